//! The colour and flavour constants of the operators, and the partons of a Born point.

use super::dilog::ZETA_2;
use super::number::{Doubles, Number};
use crate::error::{Result, fail};
use crate::kinematics::spatial_dot;
use crate::model::{Model, SubtractionOptions};
use crate::particle::Particle;

pub(super) const T_R: f64 = 0.5;

/// What the operators need to know of the model.
#[derive(Clone, Copy, Debug)]
pub(super) struct Theory {
    pub c_a: f64,
    pub c_f: f64,
    pub n_f: f64,
    pub options: SubtractionOptions,
    /// By PDG code less one.
    quark_masses: [f64; 6],
}

impl Theory {
    pub fn new(model: &Model) -> Result<Self> {
        let quark_masses = Particle::QUARKS.map(|quark| model.mass(quark));
        let n_f = model.parameters.n_f();
        let massless = quark_masses.iter().filter(|&&mass| mass == 0.0).count();
        if model.options.subtraction.massive_splitting && n_f > massless {
            fail!(
                InvalidValue,
                "n_f is {n_f} but only {massless} quarks are massless: with \
                 dipole_massive_splitting a massive quark would count as both light and heavy"
            );
        }
        Ok(Self {
            c_a: model.parameters.n_colours,
            c_f: (model.parameters.n_colours.powi(2) - 1.0) / (2.0 * model.parameters.n_colours),
            n_f: n_f as f64,
            options: model.options.subtraction,
            quark_masses,
        })
    }

    /// The PDG codes of the n_f light quarks: the massless ones first, each kind in order of code.
    pub fn light_flavours(&self) -> impl Iterator<Item = usize> {
        let of_kind = move |massless: bool| {
            (1..=6).filter(move |code| (self.quark_masses[code - 1] == 0.0) == massless)
        };
        of_kind(true).chain(of_kind(false)).take(self.n_f as usize)
    }

    /// Lists the masses of the quarks for which g → Q Q̄ has dipoles, if `massive_splitting` is on.
    pub fn heavy_masses(&self) -> impl Iterator<Item = f64> {
        self.quark_masses.into_iter().filter(|&mass| mass > 0.0)
    }

    pub fn quark(&self, mass: f64, incoming: bool) -> Parton {
        Parton {
            gluon: false,
            incoming,
            mass,
            casimir: self.c_f,
            gamma: 1.5,
            k: 3.5 - ZETA_2,
        }
    }

    pub fn gluon(&self, incoming: bool) -> Parton {
        let flavours = T_R * self.n_f / self.c_a;
        Parton {
            gluon: true,
            incoming,
            mass: 0.0,
            casimir: self.c_a,
            gamma: 11.0 / 6.0 - 2.0 / 3.0 * flavours,
            k: 67.0 / 18.0 - ZETA_2 - 10.0 / 9.0 * flavours,
        }
    }
}

/// A coloured leg of the Born process.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) struct Parton {
    pub gluon: bool,
    pub incoming: bool,
    pub mass: f64,
    /// T².
    pub casimir: f64,
    /// γ/T² and K/T², with the constants of eq. (5.91) and (6.17) of hep-ph/0201036.
    pub gamma: f64,
    pub k: f64,
}

/// 2 p·q of two momenta with the given masses, as a sum of terms that are not negative.
///
/// It keeps its digits at small angles and does not see energies that are slightly off shell.
#[inline(always)]
pub(super) fn invariant<V: Doubles>(p: &[V; 4], p_mass: f64, q: &[V; 4], q_mass: f64) -> Number<V> {
    let (p2, q2) = (Number(spatial_dot(p, p)), Number(spatial_dot(q, q)));
    let along = Number(spatial_dot(p, q));
    let (lengths, mut across) = ((p2 * q2).sqrt(), Number::ZERO);
    for (i, j) in [(1, 2), (2, 3), (3, 1)] {
        across += Number(p[i] * q[j] - p[j] * q[i]).squared();
    }
    let sum = lengths + Number(along.0.abs());
    let at_small_angle = across / sum.max(f64::MIN_POSITIVE);
    let angular = along.above(0.0).select(at_small_angle, sum);
    let (a, b) = (p_mass * p_mass, q_mass * q_mass);
    if a + b == 0.0 {
        return 2.0 * angular;
    }
    let energies = ((p2 + a) * (q2 + b)).sqrt();
    2.0 * (angular + (a * q2 + b * p2 + a * b) / (energies + lengths))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kinematics::Momentum;
    use crate::simd::{Lanes, Single};

    fn invariant(p: &Momentum, p_mass: f64, q: &Momentum, q_mass: f64) -> f64 {
        super::invariant(&p.map(Single::splat), p_mass, &q.map(Single::splat), q_mass).get()
    }

    #[test]
    fn invariants_keep_their_digits_at_small_angles() {
        let angle = 1e-9_f64;
        let p = [100.0, 0.0, 0.0, 100.0];
        let q = [50.0, 50.0 * angle.sin(), 0.0, 50.0 * angle.cos()];
        let expected = 100.0 * 50.0 * angle * angle;
        assert!((invariant(&p, 0.0, &q, 0.0) / expected - 1.0).abs() < 1e-14);
        let (fast, at_rest) = ([5.0, 0.0, 3.0, 0.0], [7.0, 0.0, 0.0, 0.0]);
        assert!((invariant(&fast, 4.0, &at_rest, 7.0) - 70.0).abs() < 1e-13);
        assert!((invariant(&fast, 4.0, &[13.0, 3.0, 4.0, 0.0], 12.0) - 106.0).abs() < 1e-13);
    }

    #[test]
    fn massless_quarks_are_the_first_light_flavours() {
        let mut model = Model::new();
        model.set("mass(4)", 1.5).unwrap();
        let light = |model: &Model| Theory::new(model).unwrap().light_flavours().collect();
        let found: Vec<usize> = light(&model);
        assert_eq!(found, [1, 2, 3, 5]);
        model.set("n_f", 5.0).unwrap();
        assert_eq!(light(&model), [1, 2, 3, 5, 4]);
        model.set("n_f", 2.0).unwrap();
        assert_eq!(light(&model), [1, 2]);
    }
}
