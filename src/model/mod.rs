//! The model: its physics parameters, its run options, and the Feynman rules.
//!
//! The compiler never sees the value of a mass, a width or a coupling. It gets the [`Structure`] of the
//! parameters, which says what vanishes, what is real and what is equal, and it writes each number as a
//! [`Constant`]: a polynomial in variables. [`Evaluator`] gives those variables the numbers of one model.

mod constant;
mod names;
mod options;
mod parameters;
mod slha;
mod structure;
mod values;
mod vertices;

pub(crate) use constant::{Constant, Variable};
pub use options::Precision;
pub(crate) use options::{Options, SubtractionOptions};
pub(crate) use parameters::Parameters;
pub use slha::{CardLine, CardUse};
pub(crate) use structure::{Mass, Scheme, Structure};
pub(crate) use values::Evaluator;
pub(crate) use vertices::{ColourRule, EFFECTIVE, Field, Lorentz, Order, Sector, Vertex, vertices};

use crate::modes::Mode;
use crate::particle::Particle;
use crate::simd::Backend;

/// Parameters and options. A process copies the model that it is made from.
///
/// ```
/// let mut model = bornite::Model::new();
/// model.set("mass(5)", 4.7)?;
/// assert_eq!(model.get("n_f")?, 4.0);
/// # Ok::<(), bornite::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Model {
    pub(crate) parameters: Parameters,
    pub(crate) options: Options,
}

impl Model {
    /// The model with every parameter at its default.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the arithmetic of this model's processes, as the parameter `"precision"` does.
    ///
    /// ```
    /// let mut model = bornite::Model::new();
    /// model.set_precision(bornite::Precision::DoubleDouble);
    /// assert_eq!(model.get("precision")?, 1.0);
    /// # Ok::<(), bornite::Error>(())
    /// ```
    pub fn set_precision(&mut self, precision: Precision) {
        self.options.precision = precision;
    }

    /// Makes processes of this model run on `backend` rather than on the widest one.
    pub fn set_backend(&mut self, backend: Backend) -> crate::error::Result<()> {
        self.options.backend = Some(backend.checked()?);
        Ok(())
    }

    /// Forces a choice of the compiler or the engine. It is for tests, and no part of the interface.
    #[doc(hidden)]
    pub fn force(&mut self, mode: Mode, taken: bool) {
        self.options.modes.force(mode, taken);
    }

    pub(crate) fn mass(&self, particle: Particle) -> f64 {
        self.parameters.mass(particle)
    }
}
