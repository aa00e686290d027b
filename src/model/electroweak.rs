//! Tree-level electroweak couplings from α, M_Z and M_W.
//!
//! A vector boson's vertex is γ^μ (g_R P_R + g_L P_L), with the photon's g = eQ. In the
//! complex-mass scheme (Denner, Dittmaier, Roth and Wieders) every M² becomes M² − iMΓ, in the
//! mixing angle and the Yukawa couplings too; α stays real.

use super::Model;
use crate::error::{Result, fail};
use crate::particle::Particle;
use num_complex::Complex64;
use std::f64::consts::{PI, SQRT_2};

/// The couplings of one model.
pub(crate) struct Electroweak<'a> {
    model: &'a Model,
    sin: Complex64,
    cos: Complex64,
}

impl Model {
    /// The mass in couplings and in the numerators of propagators.
    pub(crate) fn scheme_mass(&self, particle: Particle) -> Complex64 {
        let (mass, width) = (self.mass(particle), self.width(particle));
        if self.complex_mass && width > 0.0 {
            Complex64::new(mass * mass, -mass * width).sqrt()
        } else {
            mass.into()
        }
    }

    /// The CKM element between two quarks, zero if they have the same charge.
    pub(crate) fn mixing(&self, a: Particle, b: Particle) -> f64 {
        match (a.is_up_type(), b.is_up_type()) {
            (true, false) => self.ckm[a.generation()][b.generation()],
            (false, true) => self.mixing(b, a),
            _ => 0.0,
        }
    }

    /// The unit of charge e.
    pub(crate) fn unit_charge(&self) -> f64 {
        (4.0 * PI * self.alpha).sqrt()
    }

    /// The photon's coupling to a fermion of this flavour.
    pub(crate) fn photon_coupling(&self, fermion: Particle) -> f64 {
        let thirds = fermion.charge_thirds() * fermion.pdg().signum();
        self.unit_charge() * f64::from(thirds) / 3.0
    }
}

impl<'a> Electroweak<'a> {
    pub fn new(model: &'a Model) -> Result<Self> {
        let (w, z) = (model.mass(Particle::W), model.mass(Particle::Z));
        if w >= z {
            fail!(
                InvalidValue,
                "mass(24) = {w} must be below mass(23) = {z}, or there is no weak mixing angle"
            );
        }
        let cos = model.scheme_mass(Particle::W) / model.scheme_mass(Particle::Z);
        let sin = (1.0 - cos * cos).sqrt();
        Ok(Self { model, sin, cos })
    }

    pub fn sin2_theta(&self) -> Complex64 {
        self.sin * self.sin
    }

    /// v = 2 M_W sin θ / e.
    pub fn vev(&self) -> Complex64 {
        2.0 * self.model.scheme_mass(Particle::W) * self.sin / self.model.unit_charge()
    }

    pub fn g_fermi(&self) -> Complex64 {
        1.0 / (SQRT_2 * self.vev() * self.vev())
    }

    /// (g_R, g_L) of the Z: e (T₃ − Q sin²θ) / (sin θ cos θ).
    pub fn z_couplings(&self, fermion: Particle) -> [Complex64; 2] {
        let isospin = if fermion.is_up_type() { 0.5 } else { -0.5 };
        let right = -self.model.photon_coupling(fermion) * self.sin / self.cos;
        let left = right + isospin * self.model.unit_charge() / (self.sin * self.cos);
        [right, left]
    }

    /// g_L of the W, without the CKM element.
    pub fn w_coupling(&self) -> Complex64 {
        self.model.unit_charge() / (SQRT_2 * self.sin)
    }

    /// Without the phase of v, which every graph has, so that it is real unless the quark has a width.
    pub fn yukawa(&self, quark: Particle) -> Complex64 {
        self.model.scheme_mass(quark) / self.vev().norm()
    }
}
