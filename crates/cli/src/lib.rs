//! The parts of the `bornite` command that its tests, examples and fuzz targets share. The command
//! is the stable interface; this library is not.

pub mod input;
pub mod lhe;
pub mod momenta;
pub mod plot;
