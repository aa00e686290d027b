//! Tree amplitudes and Catani-Seymour subtraction, as plain as a textbook.
//!
//! This is a second implementation of what bornite computes. It shares no code with the library,
//! and the library's tests hold every call to it. It is also the place to start reading:
//!
//! 1. [`particles`], [`model`] and [`lorentz`] fix the notation.
//! 2. [`lagrangian`] lists the interactions, and [`vertices`] has their Lorentz structures.
//! 3. [`graphs`] finds all tree graphs, with their [`colour`] and their coupling [`orders`].
//!    It respects the decay [`chains`] and the [`filters`], which a first reading can skip.
//! 4. [`amplitudes`] puts in the [`wavefunctions`], the [`propagators`] and the [`widths`], and gets
//!    complex numbers.
//! 5. [`square`] sums over colours and helicities, with or without correlations, and [`density`] leaves
//!    two spins open.
//! 6. [`process`] joins these steps, and [`channels`] lists the processes of a [`description`], which
//!    [`notation`] reads from a text.
//! 7. [`dipoles`] has the subtraction terms, and [`insertion`] their integrals I, K and P. Of a chain
//!    they see only the [`production`].
//!
//! ```
//! use bornite_oracle::{Model, Momentum, Process};
//!
//! let process = Process::from_text(&Model::default(), "u u~ > d d~").unwrap();
//! let momenta = [[1., 0., 0., 1.], [1., 0., 0., -1.], [1., 1., 0., 0.], [1., -1., 0., 0.]];
//! let born = process.square(&momenta.map(Momentum), 0.118).born();
//!
//! // The textbook has g⁴ (4/9) (t² + u²)/s², and here t = u = −s/2.
//! let g2 = 4. * std::f64::consts::PI * 0.118;
//! assert!((born - g2 * g2 * 4. / 9. / 2.).abs() < 1e-14);
//! ```
//!
//! It is for tests and for study: it checks no input, and panics where the library would refuse.

pub mod amplitudes;
pub mod chains;
pub mod channels;
pub mod colour;
pub mod density;
pub mod description;
pub mod dipoles;
pub mod filters;
pub mod graphs;
pub mod insertion;
pub mod lagrangian;
pub mod lorentz;
pub mod model;
pub mod notation;
pub mod orders;
pub mod particles;
pub mod process;
pub mod production;
pub mod propagators;
pub mod quadrature;
pub mod square;
pub mod vertices;
pub mod wavefunctions;
pub mod widths;

pub use description::Description;
pub use lorentz::Momentum;
pub use model::Model;
pub use process::Process;
pub use square::Square;
