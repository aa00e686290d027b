//! What a host gets from the Born amplitudes of a set: each is a [`Calculation`](crate::driver::Calculation)
//! that names an observable of the engine, and says where its results go.

mod flows;
mod helicities;
mod lists;
mod picks;
mod spin_colour;
mod spin_density;
mod values;

pub(crate) use flows::ColourFlows;
pub(crate) use lists::{amplitudes, evaluate_helicity, flow_squares, terms};
pub(crate) use picks::{pick_channel, pick_colour_flow, pick_helicities};
pub(crate) use spin_colour::spin_colour_correlators;
pub(crate) use spin_density::{STATES, SpinDensity};
pub use values::Values;
pub(crate) use values::evaluate;
