//! Sets of flavour channels: their lists, and their values against those of single processes and MCFM.

#[path = "../common/mod.rs"]
mod common;

mod bad_input;
mod counterterms;
mod listed;
mod lists;
mod precision;
mod selections;
mod support;
mod values;
