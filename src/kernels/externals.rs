//! From three-momenta to the external currents. No divisor is ever zero and no root negative, so
//! no lane raises an exception.

use super::algebra::{add_scaled, conjugate, scaled};
use super::arena::Arena;
use super::axis::{Axis, frame};
use crate::amplitude::{Gauge, Program, Spins, Wavefunction, contains, leg};
use crate::kinematics::ENERGIES;
use crate::numeric::DoubleDouble;
use crate::simd::Lanes;
use std::ops::Range;

/// Below this |p|/m a massive particle counts as at rest, and its spin axis is z.
const AT_REST: f64 = 1e-12;

/// The squared angle to the axis that every gluon is given at least. A point below it is singular.
const LEAST_ANGLE: f64 = 1e-44;

const ROOT_2: DoubleDouble =
    DoubleDouble::from_parts(std::f64::consts::SQRT_2, -9.667293313452913e-17);

/// One external momentum, in the frame of the gauge.
#[derive(Clone, Copy)]
struct Leg<V> {
    crossing: V,
    direction: [V; 3],
    modulus: V,
    energy: V,
    /// 1/(E + |p|) if it is massive.
    inverse_sum: V,
    /// 1/(1 + |n_z|).
    chart: V,
    /// √((E + |p|) chart/2).
    norm: V,
    /// In the light-cone gauge: 1/(1 + n_z), and −1 for the axis or else 1.
    stretch: V,
    handedness: V,
}

/// Stores |p|, E, 1/|p| and 1/(|p| + |p_z|) of every leg. Roots and quotients are slow to arrive,
/// and in a short loop those of several legs overlap.
#[inline(always)]
fn roots<V: Lanes>(m: Arena<V>, masses: &[f64]) {
    for (position, &mass) in masses.iter().enumerate() {
        let m = m.part(position * leg::SIZE, leg::SIZE);
        let [x, y, z] = m.load(leg::THREE_MOMENTUM);
        let (squared, least) = (z.mul_add(z, x.mul_add(x, y * y)), V::constant(1e-100));
        let modulus = squared.sqrt();
        let energy = if mass > 0.0 {
            V::constant(mass).mul_add(V::constant(mass), squared).sqrt()
        } else {
            modulus
        };
        let (first, second) = (modulus + least, modulus + (z.abs() + least));
        let inverse = V::constant(1.0) / (first * second);
        m.store(
            leg::ROOTS,
            [modulus, energy, second * inverse, first * inverse],
        );
    }
}

/// Also stores the leg's momentum and the parts of its invariants.
#[inline(always)]
fn load_leg<V: Lanes>(
    m: Arena<V>,
    (position, mass, is_gluon): (usize, f64, bool),
    any_mass: bool,
    axis: Option<&Axis<V>>,
) -> Leg<V> {
    let (mut p, crossing) = (m.load(leg::THREE_MOMENTUM), m.get(leg::CROSSING));
    let [modulus, energy, inverse, mut inverse_large] = m.load(leg::ROOTS);
    let (mut direction, mut chart) = (scaled(p, inverse), modulus * inverse_large);
    let (zero, one, mass_squared) = (
        V::ZERO,
        V::constant(1.0),
        V::constant(mass) * V::constant(mass),
    );
    let (mut inverse_sum, mut stretch, mut handedness) = (zero, zero, one);
    if mass > 0.0 {
        let rest = V::constant(AT_REST * mass);
        for (component, axis) in direction.iter_mut().zip([zero, zero, one]) {
            *component = modulus.if_less(rest, axis, *component);
        }
        chart = modulus.if_less(rest, V::constant(0.5), chart);
        inverse_sum = one / (energy + modulus);
    }
    m.store(leg::DIRECTION, direction);
    m.set(leg::DIRECTION + 3, modulus * crossing);
    if any_mass {
        let gap = mass_squared * inverse_sum;
        m.store(leg::DIRECTION + 4, scaled([energy, gap], crossing));
    }
    if let Some(axis) = axis {
        let (is_other, [x, y, z]) = (axis.is_other(position), axis.turned(p));
        p = [
            x * is_other,
            y * is_other,
            is_other.if_less(one, -modulus, z),
        ];
        direction = if mass > 0.0 {
            axis.turned(direction)
        } else {
            scaled(p, inverse)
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
    let small = if mass > 0.0 {
        (transverse + mass_squared) / large
    } else {
        transverse * inverse_large
    };
    // Of E + p_z and E − p_z, the smaller comes from their product.
    let (plus, minus) = (z.if_less(zero, small, large), z.if_less(zero, large, small));
    m.store(
        leg::MOMENTUM,
        scaled([plus, minus * V::constant(0.5), x, y], crossing),
    );
    Leg {
        crossing,
        direction,
        modulus,
        energy,
        inverse_sum,
        chart,
        // The first form does not wait for a quotient before its root.
        norm: match mass == 0.0 {
            true => large.sqrt() * chart,
            false => ((energy + modulus) * chart * V::constant(0.5)).sqrt(),
        },
        stretch,
        handedness,
    }
}

impl<V: Lanes> Leg<V> {
    /// The right-handed half of the spinor whose spin points along the momentum. It takes the
    /// chart of the nearer pole, so 1 ± n_z never cancels.
    #[inline(always)]
    fn spinor(&self) -> [V; 4] {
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

/// What [`gluon_frame`] reads of the arena.
pub(crate) fn frame_cells(gluon: usize) -> Range<usize> {
    let first = gluon * leg::SIZE + leg::FRAME;
    first..first + 6
}

/// The two linear polarisations of a gluon, as three-vectors in the caller's frame.
#[inline(always)]
pub(super) fn gluon_frame<V: Lanes>(arena: &[V], gluon: usize) -> [[V; 3]; 2] {
    let frames = arena[frame_cells(gluon)].as_chunks().0;
    [frames[0], frames[1]]
}

/// A vector with no time component.
#[inline(always)]
fn spatial_vector<V: Lanes>([x, y, z]: [V; 3]) -> [V; 4] {
    [z, z * V::constant(-0.5), x, y]
}

/// `zero` in the lanes where `switch` is 0 or less, and `one` where it is 1.
#[inline(always)]
fn choose<V: Lanes, const N: usize>(switch: V, mut zero: [V; N], one: [V; N]) -> [V; N] {
    for mu in 0..N {
        zero[mu] = switch.if_less(V::constant(0.5), zero[mu], one[mu]);
    }
    zero
}

/// The polarisations of a vector, as `states` from `at` on. The transverse ones have no time component,
/// except those of a gluon that has an `axis`. `record` is the leg's.
#[inline(always)]
fn polarise<V: Lanes>(
    [m, record]: [Arena<V>; 2],
    spins: Spins,
    (at, states, lane_bit): (usize, usize, Option<u8>),
    leg: &Leg<V>,
    (mass, axis): (f64, Option<&Axis<V>>),
) {
    let frame = if let Some(axis) = axis {
        // As (x, y, w). Without their time components they are the frame of the chart around +z.
        let ([x, y, _], zero, one) = (leg.direction, V::ZERO, V::constant(1.0));
        let [vx, vy] = scaled([x, y], leg.stretch);
        let second = if spins == Spins::Summed {
            one
        } else {
            leg.handedness
        };
        record.store(
            leg::FRAME,
            axis.returned([x.neg_mul_add(vx, one), -(y * vx), -x]),
        );
        record.store(
            leg::FRAME + 3,
            axis.returned([-(y * vx), y.neg_mul_add(vy, one), -y]),
        );
        [[one, zero, vx], [zero, second, vy]]
    } else {
        let frame = frame(leg.direction, leg.chart);
        record.store(leg::FRAME, frame[0]);
        record.store(leg::FRAME + 3, frame[1]);
        frame
    };
    macro_rules! vector {
        ($components:expr) => {
            match ($components, axis) {
                ([x, y, w], Some(_)) => [V::ZERO, w, x, y],
                (spatial, None) => spatial_vector(spatial),
            }
        };
    }
    let (first, second) = (vector!(frame[0]), vector!(frame[1]));
    let mut longitudinal = [V::ZERO; 4];
    if mass > 0.0 {
        let time = [
            leg.modulus,
            leg.modulus * V::constant(0.5),
            V::ZERO,
            V::ZERO,
        ];
        let unscaled = add_scaled(time, leg.energy, spatial_vector(leg.direction));
        longitudinal = scaled(unscaled, V::constant(1.0) / V::constant(mass));
    }
    if spins != Spins::Summed {
        for state in 0..states {
            // √2 ε = e₁ + iσ e₂ for σ = ±1, and σ = 0 is longitudinal.
            let sigma = match (spins, lane_bit) {
                (Spins::One, _) => record.get(leg::HELICITY),
                (_, Some(bit)) => {
                    V::lane_bit(bit.into()).neg_mul_add(V::constant(2.0), V::constant(1.0))
                }
                _ => V::constant([1.0, -1.0, 0.0][state]),
            };
            let mut real = first;
            if mass > 0.0 {
                real = choose(sigma.abs(), scaled(longitudinal, V::exact(ROOT_2)), first);
            }
            m.store(at + 4 * state, real);
            m.store(at + 4 * (states + state), vector!(scaled(frame[1], sigma)));
        }
    } else if let Some(bit) = lane_bit {
        let low = V::lane_bit(bit.into());
        let mut polarisation = vector!(choose(low, frame[0], frame[1]));
        if mass > 0.0 {
            let third = choose(low, longitudinal, [V::ZERO; 4]);
            polarisation = choose(V::lane_bit(usize::from(bit) + 1), polarisation, third);
        }
        m.store(at, polarisation);
    } else {
        m.store(at, first);
        m.store(at + 4, second);
        if mass > 0.0 {
            m.store(at + 8, longitudinal);
        }
    }
}

/// Returns the largest energy.
#[inline(always)]
pub(super) fn externals<V: Lanes>(m: Arena<V>, program: &Program, any_mass: bool) -> V {
    let (masses, mut largest) = (&program.roster.masses, V::ZERO);
    roots(m, masses);
    let axis = match program.request.gauge {
        Gauge::Feynman => None,
        Gauge::LightCone => Some(Axis::new(m, program.roster.massless_partons())),
    };
    for (position, (&mass, &(at, wavefunction))) in
        masses.iter().zip(&program.wavefunctions).enumerate()
    {
        let record = m.part(position * leg::SIZE, leg::SIZE);
        let is_gluon = position < program.roster.gluons;
        let leg = load_leg(record, (position, mass, is_gluon), any_mass, axis.as_ref());
        largest = largest.max(leg.energy);
        match wavefunction {
            Wavefunction::Scalar => m.set(at, V::constant(1.0)),
            Wavefunction::Vector { lane_bit, states } => {
                polarise(
                    [m, record],
                    program.request.spins,
                    (at, states.into(), lane_bit),
                    &leg,
                    (mass, axis.as_ref().filter(|_| is_gluon)),
                );
            }
            Wavefunction::Weyl if mass == 0.0 => m.store(at, leg.spinor()),
            Wavefunction::Weyl | Wavefunction::Dirac => {
                // The small half has +m in a particle's spinor and −m in an antiparticle's.
                let is_fermion = contains(program.roster.fermions, position);
                let sign = if is_fermion { mass } else { -mass };
                let (spinor, ratio) = (
                    leg.spinor(),
                    V::constant(sign) * leg.crossing * leg.inverse_sum,
                );
                record.set(leg::SMALL_HALF, ratio);
                let (mut right, mut left) = (spinor, scaled(spinor, ratio));
                if let Wavefunction::Dirac = wavefunction {
                    if program.request.spins == Spins::One {
                        // The left-handed spinor is the charge conjugate.
                        let sigma = record.get(leg::HELICITY);
                        let is_left = if is_fermion { sigma } else { -sigma };
                        (right, left) = (
                            choose(is_left, right, conjugate(left)),
                            choose(is_left, left, conjugate(right)),
                        );
                    }
                    m.store(at + 4, left);
                }
                m.store(at, right);
            }
        }
    }
    largest
}

/// How well the given points keep their masses and their balance.
#[derive(Clone, Copy)]
pub(crate) struct Validity<V> {
    /// 0 in the lanes whose point is surely valid, and 1 in those that need a closer look.
    pub doubt: V,
    /// The sum of all misses, and the largest energy.
    pub excess: V,
    pub largest: V,
}

/// It takes the energies that [`externals`] has stored.
#[inline(always)]
pub(crate) fn validity<V: Lanes>(vectors: &[V], legs: usize, tolerance: f64) -> Validity<V> {
    let (mut excess, mut balance, mut sum) = (V::ZERO, [V::ZERO; 4], [V::ZERO; 4]);
    let (mut lowest, mut largest) = (vectors[leg::GIVEN], V::ZERO);
    for record in &vectors.as_chunks::<{ leg::SIZE }>().0[..legs] {
        let energy = record[leg::GIVEN];
        excess = excess + (energy - record[leg::ROOTS + 1]).abs();
        for mu in 0..4 {
            balance[mu] = record[leg::CROSSING].mul_add(record[leg::GIVEN + mu], balance[mu]);
            sum[mu] = sum[mu] + record[leg::GIVEN + mu];
        }
        lowest = energy.if_less(lowest, energy, lowest);
        largest = largest.max(energy);
    }
    for component in balance {
        excess = excess + component.abs();
    }
    // A NaN anywhere reaches the excess, and fails its comparison.
    let doubt = V::constant(1.0);
    // p² − m² is held against s, which a boost does not raise. The sum of all legs squares to 4s,
    // and s is at most 4 E² for the largest energy E, so this bounds the excess by E × tolerance too.
    let [e, x, y, z] = sum;
    let four_s = x.neg_mul_add(x, y.neg_mul_add(y, z.neg_mul_add(z, e * e)));
    let allowed = four_s * V::constant(tolerance / 32.0);
    let verdict = (excess * largest).if_less(allowed, V::ZERO, doubt);
    let verdict = V::ZERO.if_less(lowest, verdict, doubt);
    let verdict = V::constant(*ENERGIES.start()).if_less(largest, verdict, doubt);
    let doubt = largest.if_less(V::constant(*ENERGIES.end()), verdict, doubt);
    Validity {
        doubt,
        excess,
        largest,
    }
}
