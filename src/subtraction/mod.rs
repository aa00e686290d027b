//! Dipole subtraction: the dipoles of real emission, and their integrals.

pub(crate) mod dipoles;
pub(crate) mod insertion;
pub(crate) mod production;
mod scope;
