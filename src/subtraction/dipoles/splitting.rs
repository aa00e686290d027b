//! What all four dipole types share: the splittings, and the form of a splitting function.
//!
//! The dipoles are those of Catani and Seymour, hep-ph/9605323, with the masses of Catani,
//! Dittmaier, Seymour and Trócsányi, hep-ph/0201036, at ε = 0. In every type, i is the emitter and
//! j the emitted parton if both are outgoing; an incoming emitter is a; k and b are spectators.
//! Equation numbers marked CS and CDST are those of these two papers. A dipole has the form of
//! eq. (6) of hep-ph/0510157: −⟨M|Tₖ·Tᵢⱼ V|M⟩/(2 pᵢ·pⱼ Tᵢⱼ²).

use crate::numeric::Real;
use crate::particle::Particle;
use crate::simd::Lanes;
use crate::subtraction::production::Production;
use std::f64::consts::PI;

/// The two partons of the real process that a dipole merges, emitter first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Splitting {
    /// A quark or antiquark emits a gluon and keeps its flavour.
    QuarkGluon,
    GluonGluon,
    /// Two ends of one quark line, which merge into a gluon.
    QuarkQuark,
    /// An incoming gluon emits a quark, and its antiquark enters the Born process.
    GluonQuark,
}

impl Splitting {
    /// The splitting of this ordered pair, if it has one, and the parton that the pair becomes.
    /// An outgoing quark and gluon count only in that order.
    fn of(emitter: Particle, incoming: bool, emitted: Particle) -> Option<(Self, Particle)> {
        if !(emitter.is_parton() && emitted.is_parton()) {
            return None;
        }
        let same_line = if incoming { emitter } else { emitter.anti() };
        match (emitter.is_gluon(), emitted.is_gluon()) {
            (false, true) => Some((Self::QuarkGluon, emitter)),
            (true, true) => Some((Self::GluonGluon, emitter)),
            (false, false) if emitted == same_line => Some((Self::QuarkQuark, Particle::GLUON)),
            (true, false) if incoming => Some((Self::GluonQuark, emitted.anti())),
            _ => None,
        }
    }

    /// Every (emitter, emitted, splitting, merged parton) of a process, each pair once. The carrier of a top's colour
    /// only emits gluons.
    pub fn pairs(
        legs: &[Particle],
        n_in: usize,
        production: &Production,
    ) -> Vec<(usize, usize, Self, Particle)> {
        let mut pairs = Vec::new();
        for (i, &emitter) in legs.iter().enumerate() {
            for (j, &emitted) in legs.iter().enumerate().skip(n_in) {
                let is_decay = |leg: usize| production.hides(leg) || production.top(leg).is_some();
                match Self::of(emitter, i < n_in, emitted) {
                    _ if is_decay(j)
                        || production.hides(i)
                        || (is_decay(i) && !emitted.is_gluon()) => {}
                    Some((splitting, merged)) if i < j || splitting == Self::QuarkGluon => {
                        pairs.push((i, j, splitting, merged));
                    }
                    _ => {}
                }
            }
        }
        pairs
    }

    /// Whether the merged parton is a quark, so that the dipole has no spin correlation.
    #[inline(always)]
    pub fn merges_to_quark(self) -> bool {
        matches!(self, Self::QuarkGluon | Self::GluonQuark)
    }

    /// The constant of a dipole, given 1/N: −8π times the colour factor of the papers' V, over the Casimir Tᵢⱼ² of the
    /// merged parton. α_s comes in where the dipoles are added up. The ratio is C_F/C_F for a quark, 2 C_A/C_A for
    /// g → g g, and T_R/C_A with T_R = 1/2 for a pair of quarks.
    ///
    /// The papers average the Born over its own incoming parton. Here it is summed and the real
    /// process's average is used, which turns their T_R into C_F for an incoming gluon that splits
    /// into quarks, and C_F into T_R for an incoming quark that becomes a gluon.
    #[inline(always)]
    pub fn strength<R: Real>(self, per_colour: R) -> R {
        R::from(-8.0 * PI)
            * match self {
                Self::QuarkGluon | Self::GluonQuark => R::ONE,
                Self::GluonGluon => R::from(2.0),
                Self::QuarkQuark => R::from(0.5) * per_colour,
            }
    }
}

/// V^{μν} = −g^{μν}·`scalar` + `spin`·v^μ v^ν, without 8πα_s and the colour factor, but with the
/// propagator and, where a leg is incoming, 1/x. A quark emitter has `scalar` alone.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct SplittingFunction<V> {
    pub scalar: V,
    pub spin: V,
    pub vector: [V; 4],
}

impl<V: Lanes> SplittingFunction<V> {
    #[inline(always)]
    pub fn without_spin(scalar: V) -> Self {
        let (spin, vector) = (V::ZERO, [V::ZERO; 4]);
        Self {
            scalar,
            spin,
            vector,
        }
    }
}

/// The legs of the real process that one dipole involves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Roles {
    pub emitter: usize,
    pub emitted: usize,
    pub spectator: usize,
    pub splitting: Splitting,
}

/// Whether the emitter and the spectator are outgoing (final) or incoming (initial).
#[derive(Clone, Copy, Debug)]
pub(super) enum Sides {
    FinalFinal,
    FinalInitial,
    InitialFinal,
    InitialInitial,
}

impl Sides {
    pub fn of(legs: Roles, n_in: usize) -> Self {
        match (legs.emitter < n_in, legs.spectator < n_in) {
            (false, false) => Self::FinalFinal,
            (false, true) => Self::FinalInitial,
            (true, false) => Self::InitialFinal,
            (true, true) => Self::InitialInitial,
        }
    }
}

/// The Born point being written: `places[leg]` is where a leg of the real process goes in it.
pub(super) struct MappedPoint<'a, V> {
    pub momenta: &'a mut [[V; 4]],
    pub places: &'a [usize],
}

impl<V: Lanes> MappedPoint<'_, V> {
    #[inline(always)]
    pub fn set(&mut self, leg: usize, momentum: [V; 4]) {
        self.momenta[self.places[leg]] = momentum;
    }

    /// Copies every leg. The emitted parton shares the place of the parton that absorbs it, which is set afterwards.
    #[inline(always)]
    pub fn copy_from(&mut self, real: &[[V; 4]]) {
        for (&place, momentum) in self.places.iter().zip(real) {
            self.momenta[place] = *momentum;
        }
    }
}

/// 1 where a < b, and else 0.
#[inline(always)]
pub(super) fn is_less<V: Lanes>(a: V, b: V) -> V {
    a.if_less(b, V::constant(1.0), V::ZERO)
}

/// The variables of one dipole at the point of each lane. Each type computes them from sums of positive
/// invariants: 1 − x and 1 − z are never found by subtracting from 1.
pub(super) trait Kinematics<V> {
    /// 1 in the lanes whose point lies in the dipole's region for this `alpha`, and 0 in the others.
    fn inside(&self, alpha: f64) -> V;
    fn map(&self, born: &mut MappedPoint<V>);
    /// A mapping has at most one difference a − b that can lose digits. This is (a − b)/a, or 1 if it has none.
    fn uncancelled(&self) -> V;
    fn function(&self, kappa: f64) -> SplittingFunction<V>;
}
