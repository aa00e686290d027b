//! Tree-level matrix elements of the Standard Model, their spin and colour correlations, and QCD
//! dipole subtraction terms, by the method of Weinzierl, hep-ph/0510157.
//!
//! ```
//! use bornite::{Model, Process};
//!
//! let process = Process::new(&Model::new(), "g g > t t~ g")?;
//! let point = process.random_point(1000.0, 1)?;
//! let mut born = [0.0];
//! process.evaluate(&point, None, &mut born)?;
//! assert!(born[0] > 0.0);
//! # Ok::<(), bornite::Error>(())
//! ```

mod amplitude;
mod api;
mod channels;
mod colour;
mod description;
mod driver;
mod engine;
mod error;
mod ffi;
mod kernels;
mod kinematics;
mod limits;
mod model;
#[doc(hidden)]
pub mod modes;
mod named;
mod numeric;
mod observables;
mod particle;
mod scratch;
mod shared;
mod simd;
mod subtraction;
mod text;

pub use api::{Channels, Counterterms, Dipoles, Process, Resonance};
#[doc(hidden)]
pub use api::{Request, RequestedChannel};
pub use description::{CouplingPowers, parse_process, particle_name};
pub use driver::Points;
pub use error::{Error, Result, Status};
pub use kinematics::Momentum;
pub use limits::{Limit, LimitKind, LimitOptions, LimitStep};
pub use model::{CardLine, CardUse, Model, Precision};
pub use num_complex::Complex64;
pub use observables::Values;
pub use simd::{Backend, without_traps};
pub use subtraction::dipoles::{Dipole, SubtractionTerms};
pub use subtraction::insertion::Convolution;
#[doc(hidden)]
pub use text::{decode_text, parse_number, read_text};

/// The version of the library.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
