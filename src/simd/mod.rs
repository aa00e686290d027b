//! Lane types, the choice among them, routines of machine code, and the processor's floating-point state.

#![allow(
    unsafe_code,
    reason = "intrinsics, control registers and calls of machine code have no safe form"
)]

mod backend;
mod grid;
mod groups;
mod lanes;
mod memory;
mod pairs;
mod peak;
mod routine;
mod traps;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod vectors;

pub use backend::Backend;
pub(crate) use grid::{Grid, Tile, TileSide};
pub(crate) use groups::groups;
pub(crate) use lanes::{Job, Lane, LaneSet, Lanes, MOST_LANES, Single, each_lane, in_lane};
pub(crate) use memory::Line;
pub(crate) use pairs::Vectorised;
pub(crate) use routine::{Routine, Symbol, Work};
pub use traps::without_traps;
