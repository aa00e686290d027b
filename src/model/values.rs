//! The values of the variables for one set of parameters, in double-double. Gauge cancellations hold only as
//! far as the relations between the couplings do.
//!
//! The electroweak couplings follow from α, M_Z and M_W at tree level. The covariant derivative is
//! ∂ − i g T·W − i g′ Y B, with W³ = cos θ Z + sin θ A. In the complex-mass scheme (Denner, Dittmaier, Roth
//! and Wieders) every M² becomes M² − iMΓ, in the mixing angle and the Yukawa couplings too; α stays real.

use super::constant::{Quantity, Variable};
use super::{Parameters, Structure};
use crate::numeric::{Complex, DoubleDouble, Real};
use crate::particle::Particle;
use std::cell::OnceCell;
use std::f64::consts::{PI, SQRT_2};

pub(crate) struct Evaluator<'a> {
    parameters: &'a Parameters,
    /// The structure of those parameters, in the scheme that the variables were made in.
    structure: &'a Structure,
    /// The weak couplings are computed at their first use, as a model of QCD need have no mixing angle.
    weak: OnceCell<Weak>,
}

pub(super) struct Weak {
    pub squared_sine: Complex,
    cosine: Complex,
    g: Complex,
    pub vev: Complex,
}

impl<'a> Evaluator<'a> {
    pub fn new(parameters: &'a Parameters, structure: &'a Structure) -> Self {
        Self {
            parameters,
            structure,
            weak: OnceCell::new(),
        }
    }

    pub fn of(&self, variable: Variable) -> Complex {
        let mut value = self.quantity(variable.quantity);
        if variable.is_conjugated {
            value = value.conj();
        }
        if variable.is_inverted {
            value = Complex::ONE / value;
        }
        value
    }

    fn quantity(&self, quantity: Quantity) -> Complex {
        let (parameters, neutral) = (self.parameters, || self.weak().g / self.weak().cosine);
        match quantity {
            Quantity::UnitCharge => (4.0 * PI * parameters.alpha).sqrt().into(),
            Quantity::WeakCoupling => self.weak().g,
            Quantity::Cosine => self.weak().cosine,
            Quantity::Vev => self.weak().vev,
            Quantity::RightZ => -neutral() * self.weak().squared_sine,
            Quantity::LeftZ(fermion) => {
                let isospin = if fermion.is_up_type() { 0.5 } else { -0.5 };
                self.quantity(Quantity::RightZ) * charge(fermion) + neutral() * isospin
            }
            Quantity::Mass(code) => parameters.masses[usize::from(code)].into(),
            Quantity::Width(particle) => parameters.width(particle).into(),
            Quantity::ComplexMass(particle) => {
                let mass = DoubleDouble::from(parameters.mass(particle));
                let width = parameters.width(particle);
                Complex::new(mass * mass, -mass * width.into()).sqrt()
            }
            Quantity::BeamWeight(beam, helicity) => {
                let degree = f64::from(helicity) * parameters.beam_polarisations[usize::from(beam)];
                (DoubleDouble::ONE + degree.into()).sqrt().into()
            }
            Quantity::Yukawa(fermion) => parameters.yukawa(fermion).into(),
            Quantity::Mixing(generations) => parameters.mixing(generations.map(usize::from)),
        }
    }

    fn coupling_mass(&self, boson: Particle) -> Complex {
        match self.structure.has_complex_coupling_mass(boson) {
            true => self.quantity(Quantity::ComplexMass(boson)),
            false => self.parameters.mass(boson).into(),
        }
    }

    /// The structure must have a mixing angle.
    pub(super) fn weak(&self) -> &Weak {
        self.weak.get_or_init(|| {
            let w = self.coupling_mass(Particle::W);
            let cosine = w / self.coupling_mass(Particle::Z);
            let squared_sine = Complex::ONE - cosine * cosine;
            let g = self.quantity(Quantity::UnitCharge) / squared_sine.sqrt();
            Weak {
                squared_sine,
                cosine,
                g,
                vev: w * 2.0 / g,
            }
        })
    }
}

/// The electric charge Q.
pub(super) fn charge(fermion: Particle) -> Complex {
    Complex::from(f64::from(fermion.charge_thirds())) / 3.0.into()
}

impl Parameters {
    /// Gives α = √2 G_F M_W² sin²θ / π with real masses, or the modulus of that with complex ones. It is `None`
    /// while α is an input of its own, or there is no mixing angle.
    pub(super) fn alpha_from_g_fermi(&self) -> Option<f64> {
        let g_fermi = self.g_fermi?;
        let [w, z] = [Particle::W, Particle::Z].map(|boson| match self.g_fermi_modulus {
            true => Evaluator::new(self, &self.structure()).coupling_mass(boson),
            false => self.mass(boson).into(),
        });
        let product = w * w * (Complex::ONE - (w * w) / (z * z));
        (self.mass(Particle::W) < self.mass(Particle::Z))
            .then(|| SQRT_2 * g_fermi * product.norm_sqr().sqrt().to_f64() / PI)
    }
}
