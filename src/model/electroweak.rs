//! Tree-level electroweak couplings from α, M_Z and M_W.
//!
//! The covariant derivative is ∂ − i g T·W − i g′ Y B, with W³ = cos θ Z + sin θ A. In the
//! complex-mass scheme (Denner, Dittmaier, Roth and Wieders) every M² becomes M² − iMΓ, in the
//! mixing angle and the Yukawa couplings too; α stays real.

use super::{Model, Yukawa};
use crate::error::{Result, fail};
use crate::numeric::{Complex, Real};
use crate::particle::Particle;
use std::f64::consts::{PI, SQRT_2};

/// The weak couplings of one model.
pub(crate) struct Electroweak {
    pub sin: Complex,
    pub cos: Complex,
    /// g = e / sin θ.
    pub g: Complex,
    /// v = 2 M_W / g.
    pub vev: Complex,
}

impl Model {
    /// The mass y in a fermion's Higgs coupling y/v.
    pub(crate) fn yukawa(&self, fermion: Particle) -> Complex {
        match self.yukawas[fermion.flavour()] {
            Yukawa::FromCard(mass) | Yukawa::Set(mass) if mass != self.mass(fermion) => mass.into(),
            _ => self.coupling_mass(fermion),
        }
    }

    /// The CKM element of an up-type and a down-type quark.
    pub(crate) fn mixing(&self, up: Particle, down: Particle) -> Complex {
        let (row, column) = (up.generation(), down.generation());
        let (sin, cos) = self.ckm_phases[row][column].sin_cos();
        // The double nearest to π stands for π.
        let sin = if cos.abs() == 1.0 { 0.0 } else { sin };
        Complex::new(cos.into(), sin.into()) * self.ckm[row][column]
    }

    /// The largest element of V V† − 1, for the CKM matrix V.
    pub(crate) fn unitarity_violation(&self) -> f64 {
        let quarks =
            |up: bool| Particle::fermions().filter(move |f| f.is_quark() && f.is_up_type() == up);
        let element = |(a, b): (Particle, Particle)| {
            let products =
                quarks(false).map(|down| self.mixing(a, down) * self.mixing(b, down).conj());
            let element = products.fold(-Complex::from(f64::from(a == b)), |sum, product| {
                sum + product
            });
            element.norm_sqr().to_f64().sqrt()
        };
        let pairs = quarks(true).flat_map(|a| quarks(true).map(move |b| (a, b)));
        pairs.map(element).fold(0.0, f64::max)
    }

    /// Whether exchanging two generations of quarks, or of leptons, leaves every coupling as it is.
    /// A quark with a width is like no other, since a process gives each species its own treatment.
    pub(crate) fn generations_are_alike(&self, quarks: bool, [a, b]: [usize; 2]) -> bool {
        let exchange = |f: Particle| match f.generation() {
            own if own == a => f.in_generation(b),
            own if own == b => f.in_generation(a),
            _ => f,
        };
        let fermions = || Particle::fermions().filter(|f| f.is_quark() == quarks);
        let describe = |f: Particle| (self.mass(f), self.yukawa(f));
        let is_alike = |f: Particle| {
            f == exchange(f) || (describe(f) == describe(exchange(f)) && self.width(f) == 0.0)
        };
        let mixes_alike = |up: Particle| {
            let mut downs = fermions().filter(|f| !f.is_up_type());
            downs.all(|down| self.mixing(up, down) == self.mixing(exchange(up), exchange(down)))
        };
        fermions().all(is_alike)
            && fermions()
                .filter(|f| quarks && f.is_up_type())
                .all(mixes_alike)
    }

    /// The unit of charge e.
    pub(crate) fn unit_charge(&self) -> Complex {
        (4.0 * PI * self.alpha).sqrt().into()
    }

    /// α = √2 G_F M_W² sin²θ / π with real masses, or the modulus of that with complex ones. `None`
    /// while there is no mixing angle.
    pub(super) fn alpha_from(&self, g_fermi: f64) -> Option<f64> {
        let [w, z] = [Particle::W, Particle::Z].map(|boson| match self.g_fermi_modulus {
            true => self.coupling_mass(boson),
            false => self.mass(boson).into(),
        });
        let product = w * w * (Complex::ONE - (w * w) / (z * z));
        (self.mass(Particle::W) < self.mass(Particle::Z))
            .then(|| SQRT_2 * g_fermi * product.norm_sqr().sqrt().to_f64() / PI)
    }
}

impl Electroweak {
    pub fn new(model: &Model) -> Result<Self> {
        let (w, z) = (model.mass(Particle::W), model.mass(Particle::Z));
        if w >= z {
            fail!(
                InvalidValue,
                "mass(24) = {w} must be below mass(23) = {z}, or there is no weak mixing angle"
            );
        }
        let w = model.coupling_mass(Particle::W);
        let cos = w / model.coupling_mass(Particle::Z);
        let sin = (Complex::ONE - cos * cos).sqrt();
        let g = model.unit_charge() / sin;
        let vev = w * 2.0 / g;
        Ok(Self { sin, cos, g, vev })
    }

    pub fn g_fermi(&self) -> Complex {
        Complex::ONE / (self.vev * self.vev * SQRT_2)
    }
}
