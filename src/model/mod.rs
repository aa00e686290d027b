//! Parameters and options, and the couplings that follow from them.

mod electroweak;
mod parameters;
mod precision;
mod slha;
mod vertices;
mod widths;

use electroweak::Electroweak;
pub(crate) use precision::Precision;
pub use slha::{CardLine, CardUse};
pub(crate) use vertices::{ColourRule, EFFECTIVE, Field, Lorentz, Order, Sector, Vertex, vertices};
pub(crate) use widths::Scheme;

use crate::modes::{Mode, Modes};
use crate::particle::{Particle, Species};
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
    yukawas: [Yukawa; 17],
    /// Set if α follows from it.
    g_fermi: Option<f64>,
    /// Whether α then takes the modulus of the expression with complex masses.
    g_fermi_modulus: bool,
    /// `None` leaves the choice to each process.
    pub(crate) complex_mass: Option<bool>,
    /// Empty, except in the model that [`Self::in_scheme`] makes for one process.
    pub(crate) resonant_legs: Species,
    pub(crate) higgs_gluon: bool,
    /// Whether a card's lepton masses are taken.
    card_lepton_masses: bool,
    /// By generation, the up-type quark first. An element is `ckm` × exp(i `ckm_phases`).
    pub(crate) ckm: [[f64; 3]; 3],
    ckm_phases: [[f64; 3]; 3],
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
    /// `None` takes the default, which allows for rounded momenta.
    accuracy_target: Option<f64>,
    /// `None` leaves the choice to the environment and the processor.
    pub(crate) backend: Option<Backend>,
    pub(crate) modes: Modes,
}

/// The mass in a fermion's Higgs coupling.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Yukawa {
    FollowsMass,
    /// Until the fermion's mass is set.
    FromCard(f64),
    Set(f64),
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

impl Default for Model {
    fn default() -> Self {
        let (mut masses, mut widths) = ([0.0; 26], [0.0; 26]);
        masses[6] = 173.0;
        masses[23] = 91.188;
        masses[24] = 80.419_002_445_756_16;
        masses[25] = 125.0;
        widths[6] = 1.4915;
        widths[23] = 2.441404;
        widths[24] = 2.0476;
        widths[25] = 0.006382339;
        Self {
            alpha_s: 0.118,
            alpha: 1.0 / 132.507,
            masses,
            widths,
            given_widths: Default::default(),
            yukawas: [Yukawa::FollowsMass; 17],
            g_fermi: None,
            g_fermi_modulus: false,
            complex_mass: None,
            resonant_legs: Species::default(),
            higgs_gluon: false,
            card_lepton_masses: false,
            ckm_phases: [[0.0; 3]; 3],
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
            precision: Precision::Adaptive,
            accuracy_target: None,
            backend: None,
            modes: Modes::default(),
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

    /// Forces a choice of the compiler or the engine. It is for tests, and no part of the interface.
    #[doc(hidden)]
    pub fn force(&mut self, mode: Mode, taken: bool) {
        self.modes.force(mode, taken);
    }

    /// The back end that was set, or else that of the environment and the processor.
    pub(crate) fn chosen_backend(&self) -> crate::Result<Backend> {
        self.backend.map_or_else(Backend::from_environment, Ok)
    }

    pub(crate) fn mass(&self, particle: Particle) -> f64 {
        self.masses[particle.flavour()]
    }

    /// The model with the defaults for all that no amplitude depends on.
    pub(crate) fn physics(&self) -> Self {
        let default = Self::default();
        Self {
            alpha_s: default.alpha_s,
            n_f: None,
            average: true,
            symmetry_factor: true,
            subtraction: default.subtraction,
            momentum_tolerance: default.momentum_tolerance,
            memory_limit: default.memory_limit,
            precision: default.precision,
            accuracy_target: default.accuracy_target,
            backend: None,
            ..self.clone()
        }
    }

    /// The number of light flavours.
    pub(crate) fn n_f(&self) -> usize {
        let massless = || self.masses[1..=6].iter().filter(|&&m| m == 0.0).count();
        self.n_f.unwrap_or_else(massless)
    }
}
