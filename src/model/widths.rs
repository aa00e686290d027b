//! Where the widths stand in one process: in which propagators, and whether in the couplings too.

use super::Model;
use crate::numeric::{Complex, DoubleDouble};
use crate::particle::{Particle, Species};

/// How a process treats widths. A set chooses once for all its channels, and the Born processes of
/// dipoles take the choice of their real process.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Scheme {
    /// Whether M² − iMΓ stands for M² in the couplings too.
    pub complex_masses: bool,
    /// The species that are legs. They are stable, whatever width the model gives them.
    pub legs: Species,
    /// Those of them that have a width and can also be a resonance. They keep it in the denominators
    /// that can reach their pole, and nowhere else.
    pub resonant_legs: Species,
}

impl Model {
    /// The model that a process with this scheme is computed in. α is an input, and stays as it is.
    pub(crate) fn in_scheme(&self, scheme: Scheme) -> Self {
        let mut model = Self {
            complex_mass: Some(scheme.complex_masses),
            resonant_legs: scheme.resonant_legs,
            ..self.clone()
        };
        for leg in scheme.legs.members() {
            if !scheme.resonant_legs.contains(leg) {
                model.widths[leg.flavour()] = 0.0;
            }
        }
        model
    }

    /// The width in denominators; a massless particle has none.
    pub(crate) fn width(&self, particle: Particle) -> f64 {
        if self.mass(particle) > 0.0 {
            self.widths[particle.flavour()]
        } else {
            0.0
        }
    }

    /// M² − iMΓ, for a propagator's denominator.
    pub(crate) fn pole(&self, particle: Particle) -> Complex {
        let mass = DoubleDouble::from(self.mass(particle));
        Complex::new(mass * mass, -mass * self.width(particle).into())
    }

    /// The mass in a propagator's numerator. With a width it is the root of M² − iMΓ, or gluons and
    /// photons would lose their gauge invariance. A species that is a leg keeps its real mass.
    pub(crate) fn numerator_mass(&self, particle: Particle) -> Complex {
        if self.width(particle) > 0.0 && !self.resonant_legs.contains(particle) {
            self.pole(particle).sqrt()
        } else {
            self.mass(particle).into()
        }
    }

    /// The mass in couplings.
    pub(crate) fn coupling_mass(&self, particle: Particle) -> Complex {
        match self.complex_mass {
            Some(true) => self.numerator_mass(particle),
            _ => self.mass(particle).into(),
        }
    }
}
