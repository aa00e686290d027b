//! Calls for Fortran 77.
