//! Orders, contracts and parameters. The hosts' own sequences of calls are in `cpp_tests/blha`.

#[path = "../../../../tests/common/allocator.rs"]
mod allocator;

mod allocation;
mod contracts;
mod host;
mod orders;
mod parameters;
mod polarisation;
mod standard_model;
mod values;
