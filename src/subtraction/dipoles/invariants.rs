//! The pair invariants of one point, computed once and without cancellation.

use crate::error::Result;
use crate::kinematics::spatial_dot;
use crate::numeric::Real;
use crate::scratch::grow;

/// An on-shell point with the products of all its legs.
#[derive(Debug, Default)]
pub(super) struct Invariants<R> {
    /// The arrays may be longer, after a larger process.
    pub legs: usize,
    pub momenta: Vec<[R; 4]>,
    pub masses: Vec<R>,
    /// (m, px, py, pz)/E of each leg, a unit vector in four Euclidean dimensions.
    directions: Vec<[R; 4]>,
    /// pᵢ·pⱼ − mᵢmⱼ, row by row.
    excess: Vec<R>,
    /// pᵢ·pⱼ, row by row.
    dots: Vec<R>,
}

impl<R: Real> Invariants<R> {
    pub fn reserve(&mut self, legs: usize) -> Result<()> {
        grow(&mut self.momenta, legs, [R::ZERO; 4])?;
        grow(&mut self.masses, legs, R::ZERO)?;
        grow(&mut self.directions, legs, [R::ZERO; 4])?;
        grow(&mut self.excess, legs * legs, R::ZERO)?;
        grow(&mut self.dots, legs * legs, R::ZERO)
    }

    /// Takes the three-momenta of `point`; the energies follow from the masses.
    ///
    /// With uᵢ = (mᵢ, pᵢ)/Eᵢ, pᵢ·pⱼ − mᵢmⱼ = EᵢEⱼ |uᵢ − uⱼ|²/2. This sum of squares loses only what
    /// the rounding of the momenta does: ε/θ at an opening angle θ, against ε/θ² for E E − p·p,
    /// and likewise at a threshold.
    pub fn fill(&mut self, point: &[[R; 4]], masses: &[f64]) {
        let n = point.len();
        self.legs = n;
        let (momenta, directions) = (&mut self.momenta[..n], &mut self.directions[..n]);
        let (wide_masses, masses) = (&mut self.masses[..n], &masses[..n]);
        // A loop of its own lets the roots and divisions of all legs overlap.
        for (i, p) in point.iter().enumerate() {
            let mass = R::from(masses[i]);
            let energy = (spatial_dot(p, p) + mass * mass).sqrt();
            let inverse = R::ONE / energy;
            directions[i] = [mass, p[1], p[2], p[3]].map(|x| x * inverse);
            (momenta[i], wide_masses[i]) = ([energy, p[1], p[2], p[3]], mass);
        }
        let (excess, dots) = (&mut self.excess[..n * n], &mut self.dots[..n * n]);
        for i in 0..n {
            let (direction, mass) = (directions[i], wide_masses[i]);
            let half_energy = momenta[i][0] * R::from(0.5);
            (excess[i * n + i], dots[i * n + i]) = (R::ZERO, mass * mass);
            for j in 0..i {
                let [m, x, y, z] = std::array::from_fn(|mu| direction[mu] - directions[j][mu]);
                let pair = half_energy * momenta[j][0] * ((m * m + y * y) + (x * x + z * z));
                let dot = pair + mass * wide_masses[j];
                (excess[i * n + j], excess[j * n + i]) = (pair, pair);
                (dots[i * n + j], dots[j * n + i]) = (dot, dot);
            }
        }
    }

    /// The products of one leg with every leg.
    #[inline(always)]
    pub fn dots_of(&self, i: usize) -> &[R] {
        &self.dots[i * self.legs..][..self.legs]
    }

    /// pᵢ·pⱼ.
    #[inline(always)]
    pub fn dot(&self, i: usize, j: usize) -> R {
        self.dots[i * self.legs + j]
    }

    /// pᵢ·pⱼ − mᵢmⱼ, which vanishes when the two legs move together.
    #[inline(always)]
    pub fn excess(&self, i: usize, j: usize) -> R {
        self.excess[i * self.legs + j]
    }
}

/// x·p + y·q.
#[inline(always)]
pub(super) fn combine<R: Real>(x: R, p: &[R; 4], y: R, q: &[R; 4]) -> [R; 4] {
    std::array::from_fn(|mu| x * p[mu] + y * q[mu])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_angle_keeps_its_digits() {
        // p·q = 2 E E′ sin²(θ/2), here 1e-14 of E E′.
        let (start, angle) = (0.7_f64, 2.0_f64.powi(-23));
        let leg = |energy: f64, at: f64| [energy, energy * at.sin(), 0.0, energy * at.cos()];
        let mut invariants = Invariants::default();
        invariants.reserve(2).unwrap();
        invariants.fill(&[leg(300.0, start), leg(70.0, start + angle)], &[0.0; 2]);
        let expected = 2.0 * 300.0 * 70.0 * (angle / 2.0).sin().powi(2);
        assert!((invariants.dot(0, 1) / expected - 1.0).abs() < 1e-8);
    }

    #[test]
    fn a_threshold_keeps_its_digits() {
        // Back to back with equal masses, p·q − m² = 2 p².
        let mut invariants = Invariants::default();
        invariants.reserve(2).unwrap();
        let point = [[173.0, 1e-7, 0.0, 0.0], [173.0, -1e-7, 0.0, 0.0]];
        invariants.fill(&point, &[173.0; 2]);
        assert!((invariants.excess(0, 1) / 2e-14 - 1.0).abs() < 1e-14);
    }
}
