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
mod channels;
mod colour;
mod engine;
mod error;
mod ffi;
mod kernels;
mod kinematics;
mod model;
#[doc(hidden)]
pub mod modes;
mod numeric;
mod particle;
mod process;
mod scratch;
mod shared;
mod simd;
mod subtraction;
mod text;

pub use amplitude::CouplingPowers;
pub use channels::Channels;
pub use error::{Error, Result, Status};
pub use kinematics::Momentum;
pub use model::{CardLine, CardUse, Model};
pub use num_complex::Complex64;
pub use process::{Process, parse_process, particle_name};
pub use simd::{Backend, without_traps};
pub use subtraction::dipoles::{Counterterms, Dipole, Dipoles};
pub use subtraction::limits::{Limit, LimitKind, LimitOptions, LimitStep};
#[doc(hidden)]
pub use text::{decode_text, parse_number, read_text};

/// The version of the library.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
