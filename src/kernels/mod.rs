//! The arithmetic of an evaluation, generic over the lane type.
//!
//! Everything here is inlined into a function that [`Lanes::enabled`](crate::simd::Lanes) compiles
//! for one instruction set. A closure or an `array::map` may stay outside it and run slowly, so the
//! kernels use plain loops.
//!
//! | Files | Job, in the order of an evaluation |
//! | --- | --- |
//! | `externals`, `momenta`, `polarisations`, `axis`, `frames` | the legs' spinors and polarisations |
//! | `denominators` | invariants, denominators, and the factors that are made of them |
//! | `recursion` | gives each run of a program to its kernel |
//! | `bosons`, `light_cone`, `fermions`, `propagators` | vertices and propagators, from the pieces in `algebra` |
//! | `contractions`, `invariant_products` | the products of two currents that make an amplitude |
//! | `chosen`, `complex`, `parts`, `packed_lines` | vertices and contractions for one helicity |
//! | `assembly`, `orders` | helicity amplitudes with their couplings |
//! | `colour`, `correlators`, `matchings`, `spin`, `overlaps` | the sums over colour and spin |
//! | `magnitudes` | what the bound on the error needs |

#![allow(
    clippy::needless_range_loop,
    reason = "indices name components, and keep closures out"
)]

mod algebra;
mod arena;
mod assembly;
mod axis;
mod bosons;
mod chosen;
mod colour;
mod complex;
mod contractions;
mod correlators;
mod denominators;
mod externals;
mod fermions;
mod frames;
mod invariant_products;
mod light_cone;
mod magnitudes;
mod matchings;
mod momenta;
mod orders;
mod overlaps;
mod packed_lines;
mod parts;
mod polarisations;
mod propagators;
mod recursion;
mod spin;

pub(crate) use algebra::{add, add_scaled, negated, scaled};
pub(crate) use colour::BLOCK;
pub(crate) use correlators::{colour_correlators, own_correlator};
pub(crate) use denominators::prepare;
pub(crate) use magnitudes::{LevelFrame, magnitude};
pub(crate) use matchings::matched_correlators;
pub(crate) use momenta::AT_REST;
pub(crate) use orders::{add_order, size_of_order};
pub(crate) use overlaps::{all_sides, class_value, largest_side, largest_terms, sides, square};
pub(crate) use polarisations::frame_cells;
pub(crate) use recursion::recurse;
pub(crate) use spin::{
    SignedRoots, polarisation_weights, project, spin_tensor, sum_lanes, tensor_of,
};
