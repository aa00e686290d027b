//! How far a point is from cancellations and from poles; see [`Magnitudes`].
//!
//! The kernels hold momenta as p⁺ = E + p_z, p⁻ = E − p_z and p_T, so a boost along z costs them no
//! digits. All sizes here are therefore those of the *level frame*, in which the total momentum has no z
//! component.

use crate::amplitude::{Magnitudes, Poles, Program, Seed, Table, leg};
use crate::simd::Lanes;

#[inline(always)]
fn square<V: Lanes>(arena: &[V], at: usize) -> V {
    let parts = &arena[at..at + 2];
    parts[0].mul_add(parts[0], parts[1] * parts[1])
}

/// The outgoing momenta less the incoming ones, and the sum of all, which is twice either side. They are on
/// their mass shells, in the components of [`leg::MOMENTUM`].
#[inline(always)]
fn balance<V: Lanes>(vectors: &[V], legs: usize) -> [[V; 4]; 2] {
    let [mut miss, mut total] = [[-V::ZERO; 4]; 2];
    for record in &vectors.as_chunks::<{ leg::SIZE }>().0[..legs] {
        for mu in 0..4 {
            miss[mu] = miss[mu] + record[leg::MOMENTUM + mu];
            total[mu] = record[leg::CROSSING].mul_add(record[leg::MOMENTUM + mu], total[mu]);
        }
    }
    [miss, total]
}

/// p² of (p⁺, p⁻/2, p_x, p_y).
#[inline(always)]
fn light_cone_square<V: Lanes>([plus, half, x, y]: [V; 4]) -> V {
    x.neg_mul_add(x, y.neg_mul_add(y, plus * (half + half)))
}

/// The level frame of the point in each lane.
#[derive(Clone, Copy)]
pub(crate) struct LevelFrame<V> {
    /// What a leg's two stored light-cone components are multiplied by in twice its energy.
    weights: [V; 2],
    /// The square of a beam's energy: s/4.
    pub squared: V,
    /// How far the momenta, on their mass shells, miss their balance, over that energy.
    pub imbalance: V,
    /// s/(s − M²), for the sum M of the outgoing masses: how much more an imbalance means to what little
    /// energy they leave.
    pub threshold: V,
}

impl<V: Lanes> LevelFrame<V> {
    #[inline(always)]
    pub fn new(arena: &[V], program: &Program, table: Table) -> Self {
        let masses = &program.masses;
        let [miss, total] = balance(arena, masses.len());
        let [plus, minus] = [total[0], total[1] + total[1]];
        let (product, tiny) = (plus * minus, V::constant(1e-100));
        let inverse = V::constant(1.0) / (product + tiny).sqrt();
        let weights = [minus * inverse, (plus + plus) * inverse];
        let [of_plus, of_minus] = [miss[0].abs(), miss[1].abs()];
        let along = of_plus.mul_add(weights[0], of_minus * weights[1]);
        let mut threshold = V::ZERO;
        // Three legs have no denominator, and with two beams they always stand at their threshold.
        if masses.len() > 3 && program.roster.massive() != 0 {
            let mut outgoing = V::ZERO;
            for (record, &mass) in arena.as_chunks::<{ leg::SIZE }>().0.iter().zip(masses) {
                if let Some([mass, _]) = mass {
                    let twice = record[leg::CROSSING] + V::constant(1.0);
                    outgoing = twice.mul_add(table.get(mass), outgoing);
                }
            }
            let four_s = light_cone_square(total);
            let room = outgoing.neg_mul_add(outgoing, four_s).abs();
            threshold = four_s.abs() / product.mul_add(V::constant(1e-40), room + tiny);
        }
        Self {
            weights,
            squared: product * V::constant(1.0 / 16.0),
            imbalance: (along + miss[2].abs() + miss[3].abs()) * inverse * V::constant(4.0),
            threshold,
        }
    }

    /// Twice the energy of the leg at this position.
    #[inline(always)]
    fn twice_energy(&self, arena: &[V], position: u32) -> V {
        let p = &arena[position as usize * leg::SIZE + leg::MOMENTUM..][..2];
        p[0].mul_add(self.weights[0], p[1] * self.weights[1]).abs()
    }

    /// The largest K = E²/|D| of a denominator D, and the most that one multiplies an error of the momenta
    /// by. An invariant s = 2p·q changes by E √s times that error. So a lone one costs √K, or E M/|D|
    /// where it cancels a constant M². A sum of invariants, whose terms can cancel each other, costs K.
    #[inline(always)]
    pub fn nearest_poles(&self, arena: &[V], poles: &Poles, table: Table) -> [V; 2] {
        // Each is the largest of 1/|D|², and the second has a factor M² or E².
        let [mut lone, mut cancelling] = [V::ZERO; 2];
        for pole in &poles.denominators {
            let square = square(arena, pole.at);
            if pole.invariants.len() > 1 {
                cancelling = cancelling.max(square * self.squared);
                continue;
            }
            lone = lone.max(square);
            if let Some(constant) = pole.constant {
                cancelling = cancelling.max(square * table.get::<V>(constant).abs());
            }
        }
        let lone = lone.sqrt() * self.squared;
        let most = lone.max(cancelling * self.squared).sqrt();
        [lone.max(most), most]
    }
}

/// The square that the amplitude would have if nothing cancelled. `room` takes the numbers of the
/// recursion.
#[inline(always)]
pub(crate) fn magnitude<V: Lanes>(
    arena: &[V],
    program: &Program,
    table: Table,
    frame: &LevelFrame<V>,
    room: &mut [V],
) -> V {
    let (Magnitudes { seeds, terms, .. }, squared) = (&program.magnitudes, frame.squared);
    room[..Magnitudes::FIRST_SEED].copy_from_slice(&[V::ZERO, V::constant(1.0), squared]);
    for (out, &seed) in room[Magnitudes::FIRST_SEED..].iter_mut().zip(seeds) {
        *out = match seed {
            Seed::Spinor(position) => frame.twice_energy(arena, position),
            Seed::Longitudinal(position) => {
                let [_, inverse] = program.masses[position as usize].expect("the leg is massive");
                let ratio =
                    frame.twice_energy(arena, position) * (V::constant(0.5) * table.get(inverse));
                ratio * ratio
            }
            Seed::Real(at) => arena[at as usize] * arena[at as usize],
            Seed::Complex(at) => square(arena, at as usize),
            Seed::Factors(start, end) | Seed::Weights(start, end) => {
                let mut sum = V::ZERO;
                for &at in &program.magnitudes.factors[start as usize..end as usize] {
                    sum = match seed {
                        Seed::Factors(..) => sum + square(arena, at as usize),
                        _ => sum + arena[at as usize].abs(),
                    };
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
    for (out, term) in (Magnitudes::FIRST_SEED + seeds.len()..).zip(terms) {
        let [a, b, c] = term.factors;
        size = (room[a as usize] * room[b as usize])
            .mul_add(room[c as usize], room[term.addend as usize]);
        room[out] = size;
    }
    size
}
