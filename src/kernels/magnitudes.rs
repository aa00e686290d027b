//! How far a point is from cancellations and from poles; see [`Magnitudes`].

use crate::amplitude::{Magnitudes, Poles, Program, Seed, leg};
use crate::simd::Lanes;

#[inline(always)]
fn square<V: Lanes>(arena: &[V], at: usize) -> V {
    let parts = &arena[at..at + 2];
    parts[0].mul_add(parts[0], parts[1] * parts[1])
}

/// The square that the amplitude would have if nothing cancelled, and the largest |E²/D|² of a
/// denominator D. `energy` is the point's largest, and `room` takes the numbers of the recursion.
#[inline(always)]
pub(crate) fn magnitudes<V: Lanes>(
    arena: &[V],
    program: &Program,
    poles: &Poles,
    energy: V,
    room: &mut [V],
) -> [V; 2] {
    let (
        Magnitudes {
            seeds,
            steps,
            factors,
        },
        squared,
    ) = (&program.magnitudes, energy * energy);
    room[..Magnitudes::FIRST_SEED].copy_from_slice(&[V::ZERO, V::constant(1.0), squared]);
    for (out, &seed) in room[Magnitudes::FIRST_SEED..].iter_mut().zip(seeds) {
        *out = match seed {
            Seed::Spinor(at) => arena[at as usize] + arena[at as usize],
            Seed::Longitudinal(position) => {
                let (position, mass) =
                    (position as usize, program.roster.masses[position as usize]);
                let ratio = arena[position * leg::SIZE + leg::ROOTS + 1] * V::constant(1.0 / mass);
                ratio * ratio
            }
            Seed::Real(at) => arena[at as usize] * arena[at as usize],
            Seed::Complex(at) => square(arena, at as usize),
            Seed::Factors(start, end) => {
                let mut sum = V::ZERO;
                for &at in &factors[start as usize..end as usize] {
                    sum = sum + square(arena, at as usize);
                }
                sum
            }
            Seed::Weights(start, end) => {
                let mut sum = V::ZERO;
                for &at in &factors[start as usize..end as usize] {
                    sum = sum + arena[at as usize].abs();
                }
                sum
            }
            Seed::Fermion(at) => {
                let mass = arena[at as usize + 2];
                square(arena, at as usize).mul_add(squared, mass * mass)
            }
        };
    }
    let mut size = V::ZERO;
    for (out, step) in (Magnitudes::FIRST_SEED + seeds.len()..).zip(steps) {
        let [a, b, c] = step.factors;
        size = (room[a as usize] * room[b as usize])
            .mul_add(room[c as usize], room[step.addend as usize]);
        room[out] = size;
    }
    let mut nearest = V::ZERO;
    for pole in &poles.denominators {
        nearest = nearest.max(square(arena, pole.at));
    }
    [size, nearest * squared * squared]
}

/// How many rounding errors a value has at least, though a second evaluation may repeat them: 1/θ at
/// the smallest angle θ of two massless legs, and what a denominator loses against its masses.
#[inline(always)]
pub(crate) fn least_loss<V: Lanes>(arena: &[V], program: &Program, poles: &Poles) -> V {
    let (masses, mut angle, mut loss) = (&program.roster.masses, V::constant(1.0), V::ZERO);
    for pair in &poles.pairs {
        let [i, k] = [usize::from(pair[0]), usize::from(pair[1])];
        if masses[i] == 0.0 && masses[k] == 0.0 {
            let (p, q) = (
                &arena[i * leg::SIZE + leg::DIRECTION..],
                &arena[k * leg::SIZE + leg::DIRECTION..],
            );
            let [x, y, z] = [p[0] - q[0], p[1] - q[1], p[2] - q[2]];
            let squared = x.mul_add(x, y.mul_add(y, z.mul_add(z, V::constant(1e-100))));
            angle = squared.if_less(angle, squared, angle);
        }
    }
    for pole in &poles.denominators[poles.plain..] {
        let constant = V::exact(pole.constant);
        loss = loss.max(square(arena, pole.at) * constant * constant);
    }
    (loss + V::constant(1.0) / angle).sqrt()
}
