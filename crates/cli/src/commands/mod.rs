//! One module for each subcommand, with its arguments and its `run`.

pub mod bench;
pub mod card;
pub mod dipoles;
pub mod eval;
pub mod events;
pub mod limits;
pub mod olp;
pub mod reweight;
