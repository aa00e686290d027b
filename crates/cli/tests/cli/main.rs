//! Runs the `bornite` command as a user does; one module for each subcommand.

mod bench;
mod channels;
mod dipoles;
mod eval;
mod event_chains;
mod event_origins;
mod events;
mod inputs;
mod limits;
mod momenta;
mod notes;
mod olp;
mod process_lines;
mod reweight;
mod reweight_cards;
mod support;
