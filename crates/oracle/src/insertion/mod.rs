//! The integrals of the dipoles: the insertion operators I, K and P.
//!
//! The formulas are those of Catani, Dittmaier, Seymour and Trócsányi, hep-ph/0201036, for dipoles
//! that fill their phase space. What a limit α cuts away has no singularity, and neither has the
//! splitting into massive quarks. So both are integrated as they stand, in four dimensions.

mod operator_i;
mod operators_kp;

pub use operators_kp::CollinearRemainder;

use crate::dipoles::kernels::{FinalPair, FinalSplitting};
use crate::lorentz::Momentum;
use crate::model::{Model, T_R};
use crate::particles::{GLUON, Pdg};
use crate::process::Process;
use crate::quadrature::integral;
use crate::square::Square;
use std::f64::consts::PI;

/// A Born process at one point, with its colour correlations.
pub struct Insertion<'a> {
    process: &'a Process,
    momenta: Vec<Momentum>,
    /// α_s/2π × |M|².
    born: f64,
    /// α_s/2π × ⟨M|Tᵢ·Tₖ|M⟩, for two different places in the production.
    colour: Vec<Vec<f64>>,
}

impl<'a> Insertion<'a> {
    /// Takes the correlations from the `square` of the process at these momenta.
    pub fn new(process: &'a Process, square: &Square, momenta: &[Momentum], alpha_s: f64) -> Self {
        let momenta = process.production_momenta(momenta);
        let (factor, legs) = (alpha_s / (2. * PI), 0..momenta.len());
        let row = |i| {
            let correlated = |k| match i == k {
                true => 0.,
                false => factor * square.correlated(process.production_charges(i, k)),
            };
            legs.clone().map(correlated).collect()
        };
        Self {
            process,
            momenta,
            born: factor * square.born(),
            colour: legs.clone().map(row).collect(),
        }
    }

    /// s_jk = 2 pⱼ·pₖ.
    fn invariant(&self, j: usize, k: usize) -> f64 {
        2. * self.momenta[j].dot(self.momenta[k])
    }

    fn mass(&self, leg: usize) -> f64 {
        self.process
            .model
            .mass(self.process.production().legs.pdg[leg])
    }
}

/// The coefficient γ of a parton's collinear pole.
fn gamma(model: &Model, parton: Pdg) -> f64 {
    let n_f = model.light_quarks().len() as f64;
    match parton {
        GLUON => 11. / 6. * model.casimir(GLUON) - 2. / 3. * T_R * n_f,
        _ => 1.5 * model.casimir(parton),
    }
}

/// The constant K of a parton.
fn constant_k(model: &Model, parton: Pdg) -> f64 {
    let n_f = model.light_quarks().len() as f64;
    match parton {
        GLUON => (67. / 18. - PI * PI / 6.) * model.casimir(GLUON) - 10. / 9. * T_R * n_f,
        _ => (3.5 - PI * PI / 6.) * model.casimir(parton),
    }
}

/// The splittings of an outgoing parton that the closed formulas hold, each with the number of
/// times that it counts.
fn singular_splittings(model: &Model, parton: Pdg) -> Vec<(f64, FinalPair)> {
    let mut pairs = vec![(1., FinalPair::new(model, parton, GLUON, model.mass(parton)))];
    if parton == GLUON {
        let n_f = model.light_quarks().len() as f64;
        pairs.push((n_f, FinalPair::new(model, 1, -1, 0.)));
    }
    pairs
}

/// The splittings of an outgoing parton into massive quarks.
fn massive_splittings(model: &Model, parton: Pdg) -> Vec<FinalPair> {
    let quarks = model.massive_quarks();
    quarks
        .filter(|_| parton == GLUON && model.dipole_massive_splitting)
        .map(|quark| FinalPair::new(model, quark, -quark, model.mass(quark)))
        .collect()
}

/// ∫ dz ⟨V⟩ over the whole range of z.
fn over_z(pair: &FinalPair, splitting: FinalSplitting) -> f64 {
    let (low, high) = splitting.z_range;
    pair.symmetry_factor() * integral(low, high, |z| splitting.averaged(z))
}

/// Number densities of partons in a toy hadron, to fold K and P with.
pub fn toy_density(parton: Pdg, x: f64) -> f64 {
    match parton {
        GLUON => 2. * x.powf(-1.1) * (1. - x).powi(5),
        -5..=-1 => 0.2 * x.powf(-1.1) * (1. - x).powi(7),
        1..=5 => [1., 2., 0.3, 0.2, 0.1][parton as usize - 1] * x.powf(-0.7) * (1. - x).powi(3),
        _ => 0.,
    }
}
