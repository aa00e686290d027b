//! Parameters and options, and the couplings that follow from them.

mod electroweak;
mod parameters;
mod slha;

pub(crate) use electroweak::Electroweak;
pub use slha::{CardLine, CardUse};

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
#[derive(Clone, Debug, PartialEq)]
pub struct Model {
    pub(crate) alpha_s: f64,
    pub(crate) alpha: f64,
    /// By PDG code.
    masses: [f64; 26],
    widths: [f64; 26],
    given_widths: slha::GivenWidths,
    /// By PDG code, a card's Yukawa mass where it is not the quark's. Setting the mass drops it.
    unmet_yukawas: [Option<f64>; 7],
    pub(crate) complex_mass: bool,
    /// By generation, the up-type quark first.
    pub(crate) ckm: [[f64; 3]; 3],
    pub(crate) n_colours: f64,
    /// `None` counts the massless quarks.
    n_f: Option<usize>,
    pub(crate) average: bool,
    pub(crate) symmetry_factor: bool,
    pub(crate) subtraction: SubtractionOptions,
    pub(crate) momentum_tolerance: f64,
    /// In MiB.
    pub(crate) memory_limit: f64,
    pub(crate) precision: Precision,
    /// The estimated relative error above which [`Precision::Adaptive`] recomputes a point.
    pub(crate) accuracy_target: f64,
    /// `None` leaves the choice to the environment and the processor.
    pub(crate) backend: Option<Backend>,
}

/// The choices that define the dipoles and their integrals.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SubtractionOptions {
    pub alpha_ff: f64,
    pub alpha_fi: f64,
    pub alpha_if: f64,
    pub alpha_ii: f64,
    pub kappa: f64,
    /// Whether g → Q Q̄ has dipoles for massive quarks.
    pub massive_splitting: bool,
    pub dimensional_reduction: bool,
}

/// The arithmetic that matrix elements and dipoles are computed in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Precision {
    Double,
    DoubleDouble,
    /// Double, and double-double for the points that miss the accuracy target.
    Adaptive,
}

impl Default for Model {
    fn default() -> Self {
        let (mut masses, mut widths) = ([0.0; 26], [0.0; 26]);
        masses[6] = 173.0;
        masses[23] = 91.188;
        masses[24] = 80.419_002_445_756_16;
        masses[25] = 125.0;
        widths[23] = 2.441404;
        widths[24] = 2.0476;
        Self {
            alpha_s: 0.118,
            alpha: 1.0 / 132.507,
            masses,
            widths,
            given_widths: Default::default(),
            unmet_yukawas: [None; 7],
            complex_mass: false,
            ckm: [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]],
            n_colours: 3.0,
            n_f: None,
            average: true,
            symmetry_factor: true,
            subtraction: SubtractionOptions {
                alpha_ff: 1.0,
                alpha_fi: 1.0,
                alpha_if: 1.0,
                alpha_ii: 1.0,
                kappa: 2.0 / 3.0,
                massive_splitting: false,
                dimensional_reduction: false,
            },
            momentum_tolerance: 1e-5,
            memory_limit: 4096.0,
            precision: Precision::Double,
            accuracy_target: 1e-8,
            backend: None,
        }
    }
}

impl Model {
    /// The model with every parameter at its default.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes processes of this model run on `backend` rather than on the widest one.
    pub fn set_backend(&mut self, backend: Backend) -> crate::Result<()> {
        self.backend = Some(backend.checked()?);
        Ok(())
    }

    pub(crate) fn mass(&self, particle: Particle) -> f64 {
        self.masses[particle.flavour()]
    }

    /// The width in propagators; a massless particle has none.
    pub(crate) fn width(&self, particle: Particle) -> f64 {
        if self.mass(particle) > 0.0 {
            self.widths[particle.flavour()]
        } else {
            0.0
        }
    }

    /// The Yukawa mass that a card asked for, if the model has another for this quark.
    pub(crate) fn unmet_yukawa(&self, quark: Particle) -> Option<f64> {
        self.unmet_yukawas[quark.flavour()]
    }

    /// The number of light flavours.
    pub(crate) fn n_f(&self) -> usize {
        let massless = || self.masses[1..=6].iter().filter(|&&m| m == 0.0).count();
        self.n_f.unwrap_or_else(massless)
    }
}
