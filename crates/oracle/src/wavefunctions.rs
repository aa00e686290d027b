//! The spinors and polarisation vectors of external particles.
//!
//! All are eigenstates of helicity in the frame of the given momentum. A particle at rest has its
//! spin along the z axis. The phases are those of Jacob and Wick: a state is
//! R(φ, θ, 0) times the standard state of a spin along z, with φ = 0 on the z axis.

use crate::lorentz::{Momentum, Wave};
use crate::particles::{HIGGS, Pdg, is_fermion};
use num_complex::Complex64;
use std::f64::consts::FRAC_1_SQRT_2;

/// The wave of a leg with the physical momentum `p`: u, v̄ or ε if it is incoming, and ū, v or ε*
/// if it is outgoing.
pub fn external(pdg: Pdg, incoming: bool, p: Momentum, mass: f64, helicity: i32) -> Wave {
    let (motion, helicity) = (Motion::new(p, mass), f64::from(helicity));
    match (is_fermion(pdg), pdg > 0, incoming) {
        _ if pdg == HIGGS => Wave::scalar(Complex64::ONE),
        (true, true, true) => motion.u(helicity),
        (true, true, false) => motion.u(helicity).bar(),
        (true, false, true) => motion.v(helicity).bar(),
        (true, false, false) => motion.v(helicity),
        (false, _, true) => motion.polarisation(helicity),
        (false, _, false) => motion.polarisation(helicity).conj(),
    }
}

/// A momentum in polar coordinates.
struct Motion {
    mass: f64,
    energy: f64,
    size: f64,
    theta: f64,
    phi: f64,
}

impl Motion {
    fn new(Momentum([energy, x, y, z]): Momentum, mass: f64) -> Self {
        let size = x.hypot(y).hypot(z);
        let at_rest = size < 1e-12 * mass;
        Self {
            mass,
            energy,
            size,
            theta: if at_rest { 0. } else { x.hypot(y).atan2(z) },
            phi: if at_rest || x.hypot(y) == 0. {
                0.
            } else {
                y.atan2(x)
            },
        }
    }

    /// The two-component spinor χ_λ with σ⃗·p̂ χ_λ = λ χ_λ.
    fn chi(&self, lambda: f64) -> [Complex64; 2] {
        let (sin, cos) = (self.theta / 2.).sin_cos();
        let [upper, lower] = if lambda > 0. { [cos, sin] } else { [-sin, cos] };
        [
            Complex64::from_polar(upper, -self.phi / 2.),
            Complex64::from_polar(lower, self.phi / 2.),
        ]
    }

    /// ω_λ = √(E + λ |p⃗|). The smaller one follows from ω₊ ω₋ = m.
    fn omega(&self, lambda: f64) -> f64 {
        let large = (self.energy + self.size).sqrt();
        if lambda > 0. {
            large
        } else {
            self.mass / large
        }
    }

    /// u = (ω₋λ χ_λ, ω_λ χ_λ), which solves (p̸ − m) u = 0.
    fn u(&self, lambda: f64) -> Wave {
        let [a, b] = self.chi(lambda);
        Wave([a, b, a, b]).chiral(self.omega(-lambda).into(), self.omega(lambda).into())
    }

    /// v = λ (ω_λ χ₋λ, −ω₋λ χ₋λ), which is the charge conjugate of u and solves (p̸ + m) v = 0.
    fn v(&self, lambda: f64) -> Wave {
        let [a, b] = self.chi(-lambda).map(|entry| entry * lambda);
        Wave([a, b, a, b]).chiral(self.omega(lambda).into(), (-self.omega(-lambda)).into())
    }

    /// ε_± = (0, ∓e_θ − i e_φ)/√2, and ε₀ = (|p⃗|, E p̂)/m.
    fn polarisation(&self, lambda: f64) -> Wave {
        let (sin_t, cos_t) = self.theta.sin_cos();
        let (sin_p, cos_p) = self.phi.sin_cos();
        if lambda == 0. {
            let e = self.energy;
            let vector = [self.size, e * sin_t * cos_p, e * sin_t * sin_p, e * cos_t];
            return (Momentum(vector) * self.mass.recip()).into();
        }
        let e_theta = Momentum([0., cos_t * cos_p, cos_t * sin_p, -sin_t]) * FRAC_1_SQRT_2;
        let e_phi = Momentum([0., -sin_p, cos_p, 0.]) * FRAC_1_SQRT_2;
        Wave::from(e_theta * -lambda) - Wave::from(e_phi) * Complex64::I
    }
}
