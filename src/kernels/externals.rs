//! From three-momenta to the external currents. No divisor is ever zero and no root negative, so
//! no lane raises an exception.

use super::algebra::{add_scaled, conjugate, scaled};
use super::arena::Arena;
use crate::amplitude::{Program, Spins, Wavefunction, contains, leg};
use crate::kinematics::ENERGIES;
use crate::numeric::DoubleDouble;
use crate::simd::Lanes;
use std::ops::Range;

/// Below this |p|/m a massive particle counts as at rest, and its spin axis is z.
const AT_REST: f64 = 1e-12;

const ROOT_2: DoubleDouble =
    DoubleDouble::from_parts(std::f64::consts::SQRT_2, -9.667293313452913e-17);

/// One external momentum.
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
fn load_leg<V: Lanes>(m: Arena<V>, mass: f64, any_mass: bool) -> Leg<V> {
    let ([x, y, z, crossing], zero, one) = (m.load(leg::THREE_MOMENTUM), V::ZERO, V::constant(1.0));
    let [modulus, energy, inverse, inverse_large] = m.load(leg::ROOTS);
    let (transverse, large) = (x.mul_add(x, y * y), energy + z.abs());
    let (mut direction, mut chart) = (scaled([x, y, z], inverse), modulus * inverse_large);
    let (mut inverse_sum, mut gap, mut small) = (zero, zero, transverse * inverse_large);
    if mass > 0.0 {
        let (rest, mass_squared) = (
            V::constant(AT_REST * mass),
            V::constant(mass) * V::constant(mass),
        );
        for (component, axis) in direction.iter_mut().zip([zero, zero, one]) {
            *component = modulus.if_less(rest, axis, *component);
        }
        chart = modulus.if_less(rest, V::constant(0.5), chart);
        inverse_sum = one / (energy + modulus);
        gap = mass_squared * inverse_sum;
        small = (transverse + mass_squared) / large;
    }
    // Of E + p_z and E − p_z, the smaller comes from their product.
    let (plus, minus) = (z.if_less(zero, small, large), z.if_less(zero, large, small));
    m.store(
        leg::MOMENTUM,
        scaled([plus, minus * V::constant(0.5), x, y], crossing),
    );
    m.store(leg::DIRECTION, direction);
    m.set(leg::DIRECTION + 3, modulus * crossing);
    if any_mass {
        m.store(leg::DIRECTION + 4, scaled([energy, gap], crossing));
    }
    Leg {
        crossing,
        direction,
        modulus,
        energy,
        inverse_sum,
        chart,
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
        scaled(
            spinor,
            ((self.energy + self.modulus) * self.chart * V::constant(0.5)).sqrt(),
        )
    }
}

/// e₁ and e₂ with e₁ × e₂ = n, by the formula of Duff and others (JCGT 6, 2017). `chart` is
/// 1/(1 + |n_z|).
#[inline(always)]
fn frame<V: Lanes>([x, y, z]: [V; 3], chart: V) -> [[V; 3]; 2] {
    let one = V::constant(1.0);
    let (sign, mixed) = (z.if_less(V::ZERO, -one, one), -(x * y * chart));
    [
        [(x * x).neg_mul_add(chart, one), mixed, -(sign * x)],
        [sign * mixed, sign * (y * y).neg_mul_add(chart, one), -y],
    ]
}

/// What [`gluon_frame`] reads of the arena.
pub(crate) fn frame_cells(gluon: usize) -> [Range<usize>; 3] {
    let [direction, roots] = [leg::DIRECTION, leg::ROOTS].map(|at| gluon * leg::SIZE + at);
    [
        direction..direction + 3,
        roots..roots + 1,
        roots + 3..roots + 4,
    ]
}

/// The two linear polarisations of a gluon, as three-vectors.
#[inline(always)]
pub(super) fn gluon_frame<V: Lanes>(arena: &[V], gluon: usize) -> [[V; 3]; 2] {
    let record = &arena.as_chunks::<{ leg::SIZE }>().0[gluon];
    let (n, roots) = (&record[leg::DIRECTION..], &record[leg::ROOTS..]);
    frame([n[0], n[1], n[2]], roots[0] * roots[3])
}

/// A vector with no time component.
#[inline(always)]
fn light_cone<V: Lanes>([x, y, z]: [V; 3]) -> [V; 4] {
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

/// The polarisations of a vector, as `states` from `at` on. The transverse ones have no time
/// component. `record` is the leg's.
#[inline(always)]
fn polarise<V: Lanes>(
    [m, record]: [Arena<V>; 2],
    spins: Spins,
    (at, states, lane_bit): (usize, usize, Option<u8>),
    leg: &Leg<V>,
    mass: f64,
) {
    let frame = frame(leg.direction, leg.chart);
    let (first, second) = (light_cone(frame[0]), light_cone(frame[1]));
    let mut longitudinal = [V::ZERO; 4];
    if mass > 0.0 {
        let time = [
            leg.modulus,
            leg.modulus * V::constant(0.5),
            V::ZERO,
            V::ZERO,
        ];
        let unscaled = add_scaled(time, leg.energy, light_cone(leg.direction));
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
            m.store(
                at + 4 * (states + state),
                light_cone(scaled(frame[1], sigma)),
            );
        }
    } else if let Some(bit) = lane_bit {
        let low = V::lane_bit(bit.into());
        let mut polarisation = light_cone(choose(low, frame[0], frame[1]));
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
    for (position, (&mass, &(at, wavefunction))) in
        masses.iter().zip(&program.wavefunctions).enumerate()
    {
        let record = m.part(position * leg::SIZE, leg::SIZE);
        let leg = load_leg(record, mass, any_mass);
        largest = largest.max(leg.energy);
        match wavefunction {
            Wavefunction::Scalar => m.set(at, V::constant(1.0)),
            Wavefunction::Vector { lane_bit, states } => {
                polarise(
                    [m, record],
                    program.request.spins,
                    (at, states.into(), lane_bit),
                    &leg,
                    mass,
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
