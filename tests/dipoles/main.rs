//! The dipoles: their list, mappings, values, limits and precision, and the calls that give them.

#[path = "../common/allocator.rs"]
mod allocator;
#[path = "../common/mod.rs"]
mod common;

mod allocation;
mod bad_input;
mod calls;
mod doubtful_points;
mod limits;
mod list;
mod mapping;
mod orders;
mod precision;
mod selections;
mod support;
mod values;
