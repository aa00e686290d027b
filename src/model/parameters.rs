//! The physics parameters of a model, as the user has given them.

use super::slha::GivenWidths;
use crate::numeric::{Complex, Real};
use crate::particle::Particle;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Parameters {
    pub alpha_s: f64,
    pub(super) alpha: f64,
    /// The masses, widths and Yukawa masses are indexed by PDG code.
    pub(super) masses: [f64; 26],
    pub(super) widths: [f64; 26],
    pub(super) yukawas: [Yukawa; 17],
    pub(super) given_widths: GivenWidths,
    /// The Fermi constant, if α follows from it.
    pub(super) g_fermi: Option<f64>,
    /// Whether α then takes the modulus of the expression with complex masses.
    pub(super) g_fermi_modulus: bool,
    /// Whether couplings have complex masses. `None` leaves the choice to each process.
    pub(super) complex_mass: Option<bool>,
    pub(super) higgs_gluon: bool,
    /// An element of the CKM matrix is `ckm` × exp(i `ckm_phases`). The first index is the generation of
    /// the up-type quark.
    pub(super) ckm: [[f64; 3]; 3],
    pub(super) ckm_phases: [[f64; 3]; 3],
    /// The degree of polarisation of each beam, from −1 for the helicity −1 to 1.
    pub(super) beam_polarisations: [f64; 2],
    pub n_colours: f64,
    /// The number of light flavours. `None` counts the massless quarks.
    pub(super) n_f: Option<usize>,
}

/// The mass y in a fermion's Higgs coupling y/v.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Yukawa {
    FollowsMass,
    /// A card's value holds until the fermion's mass is set.
    FromCard(f64),
    Set(f64),
}

impl Default for Parameters {
    fn default() -> Self {
        let (mut masses, mut widths) = ([0.0; 26], [0.0; 26]);
        (masses[6], widths[6]) = (173.0, 1.4915);
        (masses[23], widths[23]) = (91.188, 2.441404);
        (masses[24], widths[24]) = (80.419_002_445_756_16, 2.0476);
        (masses[25], widths[25]) = (125.0, 0.006382339);
        Self {
            alpha_s: 0.118,
            alpha: 1.0 / 132.507,
            masses,
            widths,
            yukawas: [Yukawa::FollowsMass; 17],
            given_widths: GivenWidths::default(),
            g_fermi: None,
            g_fermi_modulus: false,
            complex_mass: None,
            higgs_gluon: false,
            ckm: [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]],
            ckm_phases: [[0.0; 3]; 3],
            beam_polarisations: [0.0; 2],
            n_colours: 3.0,
            n_f: None,
        }
    }
}

impl Parameters {
    pub fn mass(&self, particle: Particle) -> f64 {
        self.masses[particle.flavour()]
    }

    pub(super) fn width(&self, particle: Particle) -> f64 {
        self.widths[particle.flavour()]
    }

    /// Gives the mass y in a fermion's Higgs coupling y/v, before any scheme makes it complex.
    pub(super) fn yukawa(&self, fermion: Particle) -> f64 {
        match self.yukawas[fermion.flavour()] {
            Yukawa::FollowsMass => self.mass(fermion),
            Yukawa::FromCard(mass) | Yukawa::Set(mass) => mass,
        }
    }

    /// The CKM element of these generations of an up-type and a down-type quark.
    pub(super) fn mixing(&self, [up, down]: [usize; 2]) -> Complex {
        let (sin, cos) = self.ckm_phases[up][down].sin_cos();
        // The double nearest to π stands for π.
        let sin = if cos.abs() == 1.0 { 0.0 } else { sin };
        Complex::new(cos.into(), sin.into()) * self.ckm[up][down]
    }

    /// The largest element of V V† − 1, for the CKM matrix V.
    pub fn unitarity_violation(&self) -> f64 {
        let element = |(a, b): (usize, usize)| {
            let product = |down| self.mixing([a, down]) * self.mixing([b, down]).conj();
            let element = -Complex::from(f64::from(a == b)) + product(0) + product(1) + product(2);
            element.norm_sqr().to_f64().sqrt()
        };
        let pairs = (0..3).flat_map(|a| (0..=a).map(move |b| (a, b)));
        pairs.map(element).fold(0.0, f64::max)
    }

    /// The number of light flavours.
    pub fn n_f(&self) -> usize {
        let massless = || self.masses[1..=6].iter().filter(|&&m| m == 0.0).count();
        self.n_f.unwrap_or_else(massless)
    }
}
