//! The splitting functions V of the dipoles in four dimensions, in units of 8π α_s.
//!
//! They are those of Catani, Dittmaier, Seymour and Trócsányi, hep-ph/0201036, which for massless
//! partons are those of Catani and Seymour, hep-ph/9605323.

use crate::model::{Model, T_R};
use crate::particles::{GLUON, Pdg};

/// For a quark, V is `diagonal`. For a gluon, V^μν = −g^μν `diagonal` + v^μ v^ν `along_vector`,
/// where v is the transverse vector of the splitting.
#[derive(Clone, Copy, Debug)]
pub struct Kernel {
    /// The part that does not see the spin.
    pub diagonal: f64,
    /// The part that correlates the spin with the plane of the splitting.
    pub along_vector: f64,
}

impl Kernel {
    fn new(diagonal: f64, along_vector: f64) -> Self {
        Self {
            diagonal,
            along_vector,
        }
    }

    /// The average over the two polarisations, given −v².
    fn averaged(self, transverse: f64) -> f64 {
        self.diagonal + self.along_vector * transverse / 2.
    }
}

/// Källén's function λ(a, b, c).
pub fn kallen(a: f64, b: f64, c: f64) -> f64 {
    (a - b - c).powi(2) - 4. * b * c
}

/// Two outgoing partons i and j that come from one. If there is a gluon, j is one.
#[derive(Clone, Copy, Debug)]
pub struct FinalPair {
    i: Pdg,
    j: Pdg,
    /// The squared mass of i.
    pub mi2: f64,
    /// The squared mass of j.
    pub mj2: f64,
    /// The squared mass of the parton that splits.
    pub mij2: f64,
    /// The Casimir of i.
    casimir: f64,
    kappa: f64,
}

/// What a final splitting depends on, besides the momentum fraction z of i.
#[derive(Clone, Copy, Debug)]
pub struct FinalSplitting {
    pair: FinalPair,
    /// (pᵢ + pⱼ)².
    pub pair_mass2: f64,
    /// The soft pole is at z × `soft_slope` = `soft_offset`.
    soft_offset: f64,
    soft_slope: f64,
    /// The relative velocity v of the pair and the spectator.
    pub velocity: f64,
    /// The relative velocity ṽ of the Born's emitter and spectator.
    born_velocity: f64,
    /// The range z₋, z₊ of z.
    pub z_range: (f64, f64),
}

impl FinalPair {
    /// The pair q g, g g or q q̄, for partons of these masses. A quark that counts as light may
    /// be given the mass 0.
    pub fn new(model: &Model, i: Pdg, j: Pdg, mass_of_i: f64) -> Self {
        let mi2 = mass_of_i * mass_of_i;
        Self {
            i,
            j,
            mi2,
            mj2: if j == GLUON { 0. } else { mi2 },
            mij2: if j == GLUON { mi2 } else { 0. },
            casimir: model.casimir(i),
            kappa: model.dipole_kappa,
        }
    }

    /// ½ for two gluons, which are identical, and otherwise 1.
    pub fn symmetry_factor(&self) -> f64 {
        if self.i == GLUON { 0.5 } else { 1. }
    }

    /// The range y₋, y₊ of y, beside a final spectator and with the total momentum Q.
    pub fn y_range(&self, q2: f64, mk2: f64) -> (f64, f64) {
        let products = q2 - self.mi2 - self.mj2 - mk2;
        let mk = mk2.sqrt();
        let least = 2. * (self.mi2 * self.mj2).sqrt() / products;
        (least, 1. - 2. * mk * (q2.sqrt() - mk) / products)
    }

    /// The splitting beside a final spectator, at y = pᵢ·pⱼ/(pᵢ·pⱼ + pᵢ·pₖ + pⱼ·pₖ).
    pub fn with_final_spectator(self, q2: f64, mk2: f64, y: f64) -> FinalSplitting {
        let pair_mass2 = self.mi2 + self.mj2 + y * (q2 - self.mi2 - self.mj2 - mk2);
        let velocity = |m2: f64| kallen(q2, m2, mk2).max(0.).sqrt() / (q2 - m2 - mk2);
        FinalSplitting {
            pair: self,
            pair_mass2,
            soft_offset: 1.,
            soft_slope: 1. - y,
            velocity: velocity(pair_mass2),
            born_velocity: velocity(self.mij2),
            z_range: self.z_range(pair_mass2, velocity(pair_mass2)),
        }
    }

    /// The splitting beside an incoming spectator, which keeps the fraction `x` of its momentum.
    pub fn with_initial_spectator(self, pair_mass2: f64, x: f64) -> FinalSplitting {
        FinalSplitting {
            pair: self,
            pair_mass2,
            soft_offset: 2. - x,
            soft_slope: 1.,
            velocity: 1.,
            born_velocity: 1.,
            z_range: self.z_range(pair_mass2, 1.),
        }
    }

    /// In the rest frame of the pair, z = (Eᵢ − v |p⃗ᵢ| cos θ)/√s.
    fn z_range(&self, s: f64, velocity: f64) -> (f64, f64) {
        let centre = (s + self.mi2 - self.mj2) / (2. * s);
        let half = velocity * kallen(s, self.mi2, self.mj2).max(0.).sqrt() / (2. * s);
        (centre - half, centre + half)
    }
}

impl FinalSplitting {
    /// V at the momentum fraction z of parton i. With an incoming spectator the velocities are 1,
    /// and the terms with κ vanish.
    pub fn kernel(&self, z: f64) -> Kernel {
        let (pair, v, s) = (&self.pair, self.velocity, self.pair_mass2);
        let soft = |z: f64| 2. / (self.soft_offset - z * self.soft_slope);
        let z_product = self.z_range.0 * self.z_range.1;
        match (pair.i, pair.j) {
            (GLUON, _) => {
                let collinear = 2. * (2. - pair.kappa * z_product) / v;
                let diagonal = soft(z) + soft(1. - z) - collinear;
                Kernel::new(pair.casimir * diagonal, pair.casimir * 4. / (v * s))
            }
            (_, GLUON) => {
                let collinear = 1. + z + 2. * pair.mi2 / (s - pair.mi2);
                let diagonal = soft(z) - self.born_velocity / v * collinear;
                Kernel::new(pair.casimir * diagonal, 0.)
            }
            _ => {
                let diagonal = 1. - 2. * pair.kappa * (z_product - pair.mi2 / s);
                Kernel::new(T_R * diagonal / v, -T_R * 4. / (v * s))
            }
        }
    }

    /// V averaged over the spin. The transverse vector has −v² = (pᵢ + pⱼ)² (z − z₋)(z₊ − z).
    pub fn averaged(&self, z: f64) -> f64 {
        let transverse = self.pair_mass2 * (z - self.z_range.0) * (self.z_range.1 - z);
        self.kernel(z).averaged(transverse)
    }
}

/// V for an incoming parton `a` that becomes the Born's parton `born`, with the fraction `x`.
///
/// `soft` is 2/(1 − x + u) beside a final spectator, and 2/(1 − x) beside an incoming one. The
/// transverse vector is normalised to −v² = 2 where the spectator is massless.
pub fn initial_kernel(model: &Model, a: Pdg, born: Pdg, x: f64, soft: f64) -> Kernel {
    let casimir = model.casimir(a);
    let along_vector = 2. * casimir * (1. - x) / x;
    match (a, born) {
        (GLUON, GLUON) => Kernel::new(casimir * (soft - 2. + 2. * x * (1. - x)), along_vector),
        (GLUON, _) => Kernel::new(T_R * (1. - 2. * x * (1. - x)), 0.),
        (_, GLUON) => Kernel::new(casimir * x, along_vector),
        _ => Kernel::new(casimir * (soft - 1. - x), 0.),
    }
}
