//! The polarisations of external vectors.

use super::algebra::scaled;
use super::arena::Arena;
use super::axis::{Axis, frame};
use super::momenta::Leg;
use crate::amplitude::{Spins, leg};
use crate::numeric::DoubleDouble;
use crate::simd::Lanes;
use std::ops::Range;

const ROOT_2: DoubleDouble =
    DoubleDouble::from_parts(std::f64::consts::SQRT_2, -9.667293313452913e-17);

/// What [`linear_polarisations`] reads of the arena.
pub(crate) fn frame_cells(position: usize) -> Range<usize> {
    let first = position * leg::SIZE + leg::FRAME;
    first..first + 6
}

/// The two linear polarisations of a gluon or photon, as three-vectors in the caller's frame.
#[inline(always)]
pub(super) fn linear_polarisations<V: Lanes>(arena: &[V], position: usize) -> [[V; 3]; 2] {
    let frames = arena[frame_cells(position)].as_chunks().0;
    [frames[0], frames[1]]
}

/// A vector with no time component.
#[inline(always)]
fn spatial_vector<V: Lanes>([x, y, z]: [V; 3]) -> [V; 4] {
    [z, z * V::constant(-0.5), x, y]
}

/// `zero` in the lanes where `switch` is 0 or less, and `one` where it is 1.
#[inline(always)]
pub(super) fn choose<V: Lanes, const N: usize>(switch: V, mut zero: [V; N], one: [V; N]) -> [V; N] {
    for mu in 0..N {
        zero[mu] = switch.if_less(V::constant(0.5), zero[mu], one[mu]);
    }
    zero
}

/// The polarisations of a vector, as `states` from `at` on. The transverse ones have no time component,
/// except those of a gluon in the light-cone gauge, whose frame has this `turn`. `record` is the leg's
/// part of the arena, and its `mass` comes with its inverse.
#[inline(always)]
pub(super) fn polarise<V: Lanes>(
    [m, record]: [Arena<V>; 2],
    spins: Spins,
    (at, states, lane_bit): (usize, usize, Option<u8>),
    leg: &Leg<V>,
    (mass, is_gluon, turn): (Option<[V; 2]>, bool, Option<&Axis<V>>),
) {
    let axis = turn.filter(|_| is_gluon);
    let frame = if let Some(axis) = axis {
        // As (x, y, w). Without their time components they are the frame of the chart around +z.
        let ([x, y, _], zero, one) = (leg.direction, V::ZERO, V::constant(1.0));
        let [vx, vy] = scaled([x, y], leg.stretch);
        let second = match spins {
            Spins::Summed => one,
            _ => leg.handedness,
        };
        let e1 = axis.returned([x.neg_mul_add(vx, one), -(y * vx), -x]);
        let e2 = axis.returned([-(y * vx), y.neg_mul_add(vy, one), -y]);
        record.store(leg::FRAME, e1);
        record.store(leg::FRAME + 3, e2);
        [[one, zero, vx], [zero, second, vy]]
    } else {
        let frame = frame(leg.direction, leg.chart);
        for (at, vector) in [(leg::FRAME, frame[0]), (leg::FRAME + 3, frame[1])] {
            match turn {
                Some(turn) if mass.is_none() => record.store(at, turn.returned(vector)),
                _ => record.store(at, vector),
            }
        }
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
    if let Some([mass, inverse_mass]) = mass {
        // M ε = (|p|, E n). Of its components |p| ± E n_z the smaller comes from their product, so that a
        // boost along z costs no digits.
        let ([x, y, z], squared_mass) = (leg.direction, mass * mass);
        let large = leg.energy.mul_add(z.abs(), leg.modulus);
        let across = leg.modulus * leg.modulus * x.mul_add(x, y * y);
        let small = (z * z).neg_mul_add(squared_mass, across) / large;
        let plus = z.if_less(V::ZERO, small, large);
        let half = z.if_less(V::ZERO, large, small) * V::constant(0.5);
        longitudinal = scaled([plus, half, leg.energy * x, leg.energy * y], inverse_mass);
    }
    if spins != Spins::Summed {
        for state in 0..states {
            let sigma = sigma(record, spins, state, lane_bit);
            let mut real = first;
            if mass.is_some() {
                real = choose(sigma.abs(), scaled(longitudinal, V::exact(ROOT_2)), first);
            }
            m.store(at + 4 * state, real);
            m.store(at + 4 * (states + state), vector!(scaled(frame[1], sigma)));
        }
    } else if let Some(bit) = lane_bit {
        let low = V::lane_bit(bit.into());
        let mut polarisation = vector!(choose(low, frame[0], frame[1]));
        if mass.is_some() {
            let third = choose(low, longitudinal, [V::ZERO; 4]);
            polarisation = choose(V::lane_bit(usize::from(bit) + 1), polarisation, third);
        }
        m.store(at, polarisation);
    } else {
        m.store(at, first);
        m.store(at + 4, second);
        if mass.is_some() {
            m.store(at + 8, longitudinal);
        }
    }
}

/// The σ of a state that has a helicity. It is √2 ε = e₁ + iσ e₂ for σ = ±1, and longitudinal for σ = 0.
#[inline(always)]
fn sigma<V: Lanes>(record: Arena<V>, spins: Spins, state: usize, lane_bit: Option<u8>) -> V {
    match (spins, lane_bit) {
        (Spins::One, _) => record.get(leg::HELICITY),
        (_, Some(bit)) => V::lane_bit(bit.into()).neg_mul_add(V::constant(2.0), V::constant(1.0)),
        _ => V::constant([1.0, -1.0, 0.0][state]),
    }
}

/// Multiplies the states σ = 1, −1 and 0 of a polarised vector by their `weights`, in what [`polarise`] has stored.
///
/// Of linear polarisations that makes a e₁ + i b e₂ and a e₂ − i b e₁, where a and b are half the sum and half the
/// difference of the first two weights. The imaginary parts are there only with a `handedness` of e₁, e₂ and p.
#[inline(always)]
pub(super) fn weigh<V: Lanes>(
    [m, record]: [Arena<V>; 2],
    spins: Spins,
    (at, states, lane_bit): (usize, usize, Option<u8>),
    [plus, minus, along]: [V; 3],
    (is_massive, handedness): (bool, Option<V>),
) {
    let (a, b) = (
        (plus + minus) * V::constant(0.5),
        (plus - minus) * V::constant(0.5),
    );
    let (first, second): ([V; 4], [V; 4]) = (m.load(at), m.load(at + 4 * usize::from(states > 1)));
    for state in 0..states {
        let (real, imaginary) = (at + 4 * state, at + 4 * (states + state));
        let mut sigma = sigma(record, spins, state, lane_bit);
        if let Some(bit) = lane_bit.filter(|_| is_massive) {
            sigma = V::lane_bit(usize::from(bit) + 1).if_less(V::constant(0.5), sigma, V::ZERO);
        }
        let even = sigma.abs().if_less(V::constant(0.5), along, a);
        if spins != Spins::Summed {
            let weight = sigma.mul_add(b, even);
            m.store::<4>(real, scaled(m.load(real), weight));
            m.store::<4>(imaginary, scaled(m.load(imaginary), weight));
            continue;
        }
        m.store::<4>(real, scaled(m.load(real), even));
        if let Some(handedness) = handedness {
            let mut other = if state == 0 { second } else { first };
            if let Some(bit) = lane_bit {
                for component in &mut other {
                    *component = component.flip(bit.into());
                }
            }
            m.store(imaginary, scaled(other, sigma * b * handedness));
        }
    }
}
