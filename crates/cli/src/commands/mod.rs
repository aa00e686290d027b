//! One module for each subcommand, with its arguments and its `run`.

pub mod bench;
pub mod dipoles;
pub mod eval;
pub mod limits;
pub mod olp;
