//! What a host gets from the Born amplitudes of a set: each is a [`Calculation`](crate::driver::Calculation)
//! that names an observable of the engine, and says where its results go.

mod flows;
mod helicities;
mod picks;
mod spin_colour;
mod values;

pub(crate) use flows::{ColourFlows, amplitudes, flow_squares};
pub(crate) use helicities::evaluate_helicity;
pub(crate) use picks::{pick_channel, pick_colour_flow, pick_helicities};
pub(crate) use spin_colour::spin_colour_correlators;
pub use values::Values;
pub(crate) use values::{evaluate, terms};
