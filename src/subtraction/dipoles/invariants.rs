//! The pair invariants of a point in each lane, computed once and without cancellation.

use crate::error::Result;
use crate::kernels::{add, add_scaled, negated, scaled};
use crate::scratch::grow;
use crate::simd::Lanes;

/// On-shell points with the products of all their legs.
#[derive(Clone, Default)]
pub(super) struct Invariants<V> {
    /// The arrays may be longer, after a larger process.
    pub legs: usize,
    pub momenta: Vec<[V; 4]>,
    masses: Vec<f64>,
    /// (m, px, py, pz)/E of each leg, a unit vector in four Euclidean dimensions.
    directions: Vec<[V; 4]>,
    /// pᵢ·pⱼ − mᵢmⱼ, row by row.
    excess: Vec<V>,
    /// pᵢ·pⱼ, row by row.
    dots: Vec<V>,
}

impl<V: Lanes> Invariants<V> {
    pub fn reserve(&mut self, legs: usize) -> Result<()> {
        grow(&mut self.momenta, legs, [V::ZERO; 4])?;
        grow(&mut self.masses, legs, 0.0)?;
        grow(&mut self.directions, legs, [V::ZERO; 4])?;
        grow(&mut self.excess, legs * legs, V::ZERO)?;
        grow(&mut self.dots, legs * legs, V::ZERO)
    }

    /// Puts one point into every lane of `momenta`.
    #[inline(always)]
    pub fn load(&mut self, point: &[[V::Scalar; 4]]) {
        for (to, momentum) in self.momenta.iter_mut().zip(point) {
            *to = momentum.map(V::splat);
        }
    }

    /// Takes the three-momenta in `momenta`. The energies follow from the masses.
    ///
    /// With uᵢ = (mᵢ, pᵢ)/Eᵢ, pᵢ·pⱼ − mᵢmⱼ = EᵢEⱼ |uᵢ − uⱼ|²/2. This sum of squares loses only what
    /// the rounding of the momenta does: ε/θ at an opening angle θ, against ε/θ² for E E − p·p,
    /// and likewise at a threshold.
    #[inline(always)]
    pub fn fill(&mut self, masses: &[f64]) {
        let n = masses.len();
        self.legs = n;
        let (momenta, directions) = (&mut self.momenta[..n], &mut self.directions[..n]);
        // A loop of its own lets the roots and divisions of all legs overlap.
        for (i, kept) in self.masses[..n].iter_mut().enumerate() {
            let ([_, x, y, z], mass) = (momenta[i], V::constant(masses[i]));
            let energy = square([mass, x, y, z]).sqrt();
            directions[i] = scaled([mass, x, y, z], V::constant(1.0) / energy);
            (momenta[i], *kept) = ([energy, x, y, z], masses[i]);
        }
        let (excess, dots) = (&mut self.excess[..n * n], &mut self.dots[..n * n]);
        for i in 0..n {
            let (against, mass) = (negated(directions[i]), V::constant(masses[i]));
            let half_energy = momenta[i][0] * V::constant(0.5);
            (excess[i * n + i], dots[i * n + i]) = (V::ZERO, mass * mass);
            for j in 0..i {
                let pair = half_energy * momenta[j][0] * square(add(directions[j], against));
                let dot = pair + mass * V::constant(masses[j]);
                (excess[i * n + j], excess[j * n + i]) = (pair, pair);
                (dots[i * n + j], dots[j * n + i]) = (dot, dot);
            }
        }
    }

    #[inline(always)]
    pub fn is_massive(&self, i: usize) -> bool {
        self.masses[i] > 0.0
    }

    #[inline(always)]
    pub fn mass(&self, i: usize) -> V {
        V::constant(self.masses[i])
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
        let mut invariants = Invariants::<Single>::default();
        invariants.reserve(2).unwrap();
        invariants.load(&[leg(300.0, start), leg(70.0, start + angle)]);
        invariants.fill(&[0.0; 2]);
        let expected = 2.0 * 300.0 * 70.0 * (angle / 2.0).sin().powi(2);
        assert!((invariants.dot(0, 1).get(0) / expected - 1.0).abs() < 1e-8);
    }

    #[test]
    fn a_threshold_keeps_its_digits() {
        // Back to back with equal masses, p·q − m² = 2 p².
        let mut invariants = Invariants::<Single>::default();
        invariants.reserve(2).unwrap();
        let point = [[173.0, 1e-7, 0.0, 0.0], [173.0, -1e-7, 0.0, 0.0]];
        invariants.load(&point);
        invariants.fill(&[173.0; 2]);
        assert!((invariants.excess(0, 1).get(0) / 2e-14 - 1.0).abs() < 1e-14);
    }
}
