//! Dipole subtraction: the dipoles, their integrals, and the check of their limits.

pub(crate) mod dipoles;
mod insertion;
pub(crate) mod limits;
mod scope;
