//! Tree-level QCD matrix elements with at most one electroweak boson, their spin and colour
//! correlations, and dipole subtraction terms, by the method of Weinzierl, hep-ph/0510157.

mod error;
mod kinematics;
mod model;
mod numeric;
mod particle;
mod simd;

pub use error::{Error, Result, Status};
pub use kinematics::Momentum;
pub use model::Model;
pub use simd::Backend;
