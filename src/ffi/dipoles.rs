//! The dipole functions.
