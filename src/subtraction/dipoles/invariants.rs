//! The pair invariants of a point in each lane, computed once and without cancellation.

use crate::kernels::{add, add_scaled, negated, scaled};
use crate::numeric::{DoubleDouble, Real};
use crate::simd::Lanes;
use crate::subtraction::production::Production;

/// On-shell points with the products of all their legs.
pub(super) struct Invariants<'a, V> {
    pub legs: usize,
    pub momenta: &'a [[V; 4]],
    masses: &'a [DoubleDouble],
    /// pᵢ·pⱼ − mᵢmⱼ, row by row.
    excess: &'a [V],
    /// pᵢ·pⱼ, row by row.
    dots: &'a [V],
}

/// The vectors that the invariants of so many legs take.
pub(super) fn room_for(legs: usize) -> usize {
    8 * legs + 2 * legs * legs
}

impl<'a, V: Lanes> Invariants<'a, V> {
    /// Takes the three-momenta of `given`, as the `production` sees them. The energies follow from the masses. A hidden leg
    /// has no momentum.
    ///
    /// With uᵢ = (mᵢ, pᵢ)/Eᵢ, pᵢ·pⱼ − mᵢmⱼ = EᵢEⱼ |uᵢ − uⱼ|²/2. This sum of squares loses only what
    /// the rounding of the momenta does: ε/θ at an opening angle θ, against ε/θ² for E E − p·p,
    /// and likewise at a threshold.
    #[inline(always)]
    pub fn new(
        given: &[[V; 4]],
        production: &Production,
        masses: &'a [DoubleDouble],
        room: &'a mut [V],
    ) -> Self {
        let n = masses.len();
        let (vectors, products) = room[..room_for(n)].split_at_mut(8 * n);
        let (momenta, directions) = vectors.as_chunks_mut().0.split_at_mut(n);
        let (excess, dots) = products.split_at_mut(n * n);
        // A loop of its own lets the roots and divisions of all legs overlap.
        for i in 0..n {
            let ([_, x, y, z], mass) = (production.momentum(given, i), mass_of::<V>(masses, i));
            let energy = square([mass, x, y, z]).sqrt();
            directions[i] = scaled([mass, x, y, z], V::constant(1.0) / energy);
            momenta[i] = if production.hides(i) {
                [V::ZERO; 4]
            } else {
                [energy, x, y, z]
            };
        }
        for i in 0..n {
            let (against, mass) = (negated(directions[i]), mass_of::<V>(masses, i));
            let half_energy = momenta[i][0] * V::constant(0.5);
            (excess[i * n + i], dots[i * n + i]) = (V::ZERO, mass * mass);
            for j in 0..i {
                let pair = match production.hides(i) || production.hides(j) {
                    true => V::ZERO,
                    false => half_energy * momenta[j][0] * square(add(directions[j], against)),
                };
                let dot = pair + mass * mass_of(masses, j);
                (excess[i * n + j], excess[j * n + i]) = (pair, pair);
                (dots[i * n + j], dots[j * n + i]) = (dot, dot);
            }
        }
        Self {
            legs: n,
            momenta,
            masses,
            excess,
            dots,
        }
    }

    #[inline(always)]
    pub fn is_massive(&self, i: usize) -> bool {
        self.masses[i] != DoubleDouble::ZERO
    }

    #[inline(always)]
    pub fn mass(&self, i: usize) -> V {
        mass_of(self.masses, i)
    }

    /// The products of one leg with every leg.
    #[inline(always)]
    pub fn dots_of(&self, i: usize) -> &[V] {
        &self.dots[i * self.legs..][..self.legs]
    }

    /// pᵢ·pⱼ.
    #[inline(always)]
    pub fn dot(&self, i: usize, j: usize) -> V {
        self.dots[i * self.legs + j]
    }

    /// pᵢ·pⱼ − mᵢmⱼ, which vanishes when the two legs move together.
    #[inline(always)]
    pub fn excess(&self, i: usize, j: usize) -> V {
        self.excess[i * self.legs + j]
    }
}

/// A routine keeps only which masses vanish, and reads the others from its table.
#[inline(always)]
fn mass_of<V: Lanes>(masses: &[DoubleDouble], leg: usize) -> V {
    match masses[leg] == DoubleDouble::ZERO {
        true => V::ZERO,
        false => V::from_table(masses, leg),
    }
}

/// In four Euclidean dimensions.
#[inline(always)]
fn square<V: Lanes>([m, x, y, z]: [V; 4]) -> V {
    z.mul_add(z, y.mul_add(y, x.mul_add(x, m * m)))
}

/// x·p + y·q.
#[inline(always)]
pub(super) fn combine<V: Lanes>(x: V, p: &[V; 4], y: V, q: &[V; 4]) -> [V; 4] {
    add_scaled(scaled(*p, x), y, *q)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::Single;

    #[test]
    fn a_small_angle_keeps_its_digits() {
        // p·q = 2 E E′ sin²(θ/2), here 1e-14 of E E′.
        let (start, angle) = (0.7_f64, 2.0_f64.powi(-23));
        let leg = |energy: f64, at: f64| [energy, energy * at.sin(), 0.0, energy * at.cos()];
        let point = [leg(300.0, start), leg(70.0, start + angle)].map(|p| p.map(Single::splat));
        let (mut room, whole) = (vec![Single::ZERO; room_for(2)], Production::default());
        let invariants = Invariants::new(&point, &whole, &[DoubleDouble::ZERO; 2], &mut room);
        let expected = 2.0 * 300.0 * 70.0 * (angle / 2.0).sin().powi(2);
        assert!((invariants.dot(0, 1).get(0) / expected - 1.0).abs() < 1e-8);
    }

    #[test]
    fn a_threshold_keeps_its_digits() {
        // Back to back with equal masses, p·q − m² = 2 p².
        let masses = [173.0.into(); 2];
        let point = [1e-7, -1e-7].map(|x| [173.0, x, 0.0, 0.0].map(Single::splat));
        let (mut room, whole) = (vec![Single::ZERO; room_for(2)], Production::default());
        let invariants = Invariants::new(&point, &whole, &masses, &mut room);
        assert!((invariants.excess(0, 1).get(0) / 2e-14 - 1.0).abs() < 1e-14);
    }
}
