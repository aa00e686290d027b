//! The parts of the `bornite` command that its tests, examples and fuzz targets share. The command
//! is the stable interface; this library is not.

mod momenta;
pub mod plot;

pub use momenta::parse_momenta;
