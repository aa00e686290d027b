//! The external momenta, with the roots and quotients that their currents need. No divisor is ever zero
//! and no root negative, so no lane raises an exception.

use super::algebra::scaled;
use super::arena::Arena;
use super::axis::Axis;
use crate::amplitude::{Program, Table, leg};
use crate::simd::Lanes;

/// Below this |p|/m a massive particle counts as at rest, and its spin axis is z.
pub(crate) const AT_REST: f64 = 1e-12;

/// The squared angle to the axis that every gluon is given at least. A point below it is singular.
const LEAST_ANGLE: f64 = 1e-44;

/// One external momentum, in the frame of the gauge.
#[derive(Clone, Copy)]
pub(super) struct Leg<V> {
    pub crossing: V,
    pub direction: [V; 3],
    pub modulus: V,
    pub energy: V,
    /// 1/(E + |p|) if it is massive.
    pub inverse_sum: V,
    /// 1/(1 + |n_z|).
    pub chart: V,
    /// √((E + |p|) chart/2).
    norm: V,
    /// In the light-cone gauge this is 1/(1 + n_z).
    pub stretch: V,
    /// In the light-cone gauge this is −1 for the axis, and 1 for the other legs.
    pub handedness: V,
}

/// The mass of the leg at this position, unless it is massless.
#[inline(always)]
pub(super) fn leg_mass<V: Lanes>(program: &Program, table: Table, position: usize) -> Option<V> {
    let [mass, _] = program.masses[position]?;
    Some(table.get(mass))
}

/// Stores |p|, E, 1/|p| and 1/(|p| + |p_z|) of every leg. Roots and quotients are slow to arrive,
/// and in a short loop those of several legs overlap.
#[inline(always)]
pub(super) fn roots<V: Lanes>(m: Arena<V>, program: &Program, table: Table) {
    for position in 0..program.masses.len() {
        let m = m.part(position * leg::SIZE, leg::SIZE);
        let [x, y, z] = m.load(leg::THREE_MOMENTUM);
        let (squared, least) = (z.mul_add(z, x.mul_add(x, y * y)), V::constant(1e-100));
        let modulus = squared.sqrt();
        let energy = match leg_mass::<V>(program, table, position) {
            Some(mass) => mass.mul_add(mass, squared).sqrt(),
            None => modulus,
        };
        let (first, second) = (modulus + least, modulus + (z.abs() + least));
        let inverse = V::constant(1.0) / (first * second);
        let roots = [modulus, energy, second * inverse, first * inverse];
        m.store(leg::ROOTS, roots);
    }
}

/// Reads a leg from its record `m`, and stores there its momentum and the parts of its invariants.
#[inline(always)]
pub(super) fn load_leg<V: Lanes>(
    m: Arena<V>,
    (position, mass, is_gluon): (usize, Option<V>, bool),
    any_mass: bool,
    axis: Option<&Axis<V>>,
) -> Leg<V> {
    let (mut p, crossing) = (m.load(leg::THREE_MOMENTUM), m.get(leg::CROSSING));
    let [modulus, energy, inverse, mut inverse_large] = m.load(leg::ROOTS);
    let (mut direction, mut chart) = (scaled(p, inverse), modulus * inverse_large);
    let (zero, one, is_massive) = (V::ZERO, V::constant(1.0), mass.is_some());
    let mass = mass.unwrap_or(zero);
    let (mut inverse_sum, mut stretch, mut handedness) = (zero, zero, one);
    if is_massive {
        let rest = V::constant(AT_REST) * mass;
        for (component, axis) in direction.iter_mut().zip([zero, zero, one]) {
            *component = modulus.if_less(rest, axis, *component);
        }
        chart = modulus.if_less(rest, V::constant(0.5), chart);
        inverse_sum = one / (energy + modulus);
    }
    m.store(leg::DIRECTION, direction);
    m.set(leg::DIRECTION + 3, modulus * crossing);
    if any_mass {
        let gap = mass * mass * inverse_sum;
        m.store(leg::DIRECTION + 4, scaled([energy, gap], crossing));
    }
    if let Some(axis) = axis {
        let (is_other, [x, y, z]) = (axis.is_other(position), axis.turned(p));
        let [x, y] = scaled([x, y], is_other);
        p = [x, y, is_other.if_less(one, -modulus, z)];
        direction = match is_massive {
            true => axis.turned(direction),
            false => scaled(p, inverse),
        };
        let [x, y, z] = direction;
        let (large, mut transverse) = (one + z.abs(), one);
        if is_gluon {
            transverse = x.mul_add(x, y.mul_add(y, V::constant(LEAST_ANGLE)));
        }
        let quotient = one / (large * transverse);
        chart = quotient * transverse;
        (inverse_large, handedness) = (chart * inverse, is_other + is_other - one);
        stretch = z.if_less(zero, large * large * quotient, chart);
        m.set(leg::BEAM, crossing.if_less(zero, is_other, zero));
    }
    let [x, y, z] = p;
    let (transverse, large) = (x.mul_add(x, y * y), energy + z.abs());
    let small = match is_massive {
        true => (transverse + mass * mass) / large,
        false => transverse * inverse_large,
    };
    // Of E + p_z and E − p_z, the smaller comes from their product.
    let (plus, minus) = (z.if_less(zero, small, large), z.if_less(zero, large, small));
    let momentum = [plus, minus * V::constant(0.5), x, y];
    m.store(leg::MOMENTUM, scaled(momentum, crossing));
    Leg {
        crossing,
        direction,
        modulus,
        energy,
        inverse_sum,
        chart,
        // The first form does not wait for a quotient before its root.
        norm: match is_massive {
            false => large.sqrt() * chart,
            true => ((energy + modulus) * chart * V::constant(0.5)).sqrt(),
        },
        stretch,
        handedness,
    }
}

impl<V: Lanes> Leg<V> {
    /// The right-handed half of the spinor whose spin points along the momentum. It takes the
    /// chart of the nearer pole, so 1 ± n_z never cancels.
    #[inline(always)]
    pub fn spinor(&self) -> [V; 4] {
        let ([x, y, z], zero) = (self.direction, V::ZERO);
        let large = V::constant(1.0) + z.abs();
        let spinor = [
            z.if_less(zero, x, large),
            z.if_less(zero, -y, zero),
            z.if_less(zero, large, x),
            z.if_less(zero, zero, y),
        ];
        scaled(spinor, self.norm)
    }
}
