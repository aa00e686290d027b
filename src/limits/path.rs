//! Points that approach one limit. They are built by opening a small angle in a Born point or adding
//! a soft gluon to it, and then restoring momentum conservation: no dipole mapping takes part.

use super::{LimitKind, LimitOptions};
use crate::api::Process;
use crate::description::Channel;
use crate::driver::Chain;
use crate::error::{Error, Result, Status};
use crate::kinematics::{Momentum, dot, on_shell_energy, spatial_dot, total};
use crate::particle::Particle;

/// The number of Born points that are drawn to find one far from every limit.
const CANDIDATES: u64 = 48;

/// One limit of a process. For a soft gluon, `emitter` and `emitted` are both that gluon.
#[derive(Clone, Copy, Debug)]
pub(super) struct Path<'a> {
    pub kind: LimitKind,
    pub emitter: usize,
    pub emitted: usize,
    /// What the two become.
    pub merged: Particle,
    pub options: &'a LimitOptions,
}

impl Path<'_> {
    /// Gives the process that remains in the limit.
    fn born(&self, real: &Process) -> Channel {
        let mut born = real.set().channels[0].clone();
        let places =
            Vec::from_iter((0..born.len()).map(|leg| leg - usize::from(leg >= self.emitted)));
        born.legs[self.emitter] = self.merged;
        born.legs.remove(self.emitted);
        born.selection = born.selection.moved(&places);
        born
    }

    pub fn born_masses(&self, real: &Process) -> Vec<f64> {
        Vec::from_iter(self.born(real).iter().map(|&leg| real.model().mass(leg)))
    }

    /// Draws the Born point with the given seed.
    fn born_point(&self, real: &Process, seed: u64) -> Result<Vec<Momentum>> {
        let chain = Chain {
            channel: &self.born(real),
            model: real.model(),
            n_in: real.n_incoming(),
        };
        let energy = chain.energy(self.options.energy);
        chain.random_point(energy, seed).map_err(|reason| {
            let message = format!("\"{real}\" has no point at {energy} GeV: {reason}");
            Error::new(Status::InvalidArgument, message)
        })
    }

    /// Finds the seed of the candidate whose smallest invariant is largest.
    pub fn well_separated_seed(&self, real: &Process) -> Result<u64> {
        let masses = self.born_masses(real);
        let mut best = (f64::NEG_INFINITY, 0);
        let first = self.options.seed.wrapping_mul(CANDIDATES);
        for seed in (0..CANDIDATES).map(|candidate| first.wrapping_add(candidate)) {
            let point = self.born_point(real, seed)?;
            let pairs = (0..point.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
            let excess = |(i, j): (usize, usize)| dot(&point[i], &point[j]) - masses[i] * masses[j];
            let smallest = pairs.map(excess).fold(f64::INFINITY, f64::min);
            if smallest > best.0 {
                best = (smallest, seed);
            }
        }
        Ok(best.1)
    }

    /// Builds the point whose s_ij/s is about `depth`.
    pub fn point(&self, real: &Process, seed: u64, depth: f64) -> Result<Vec<Momentum>> {
        let mut point = self.born_point(real, seed)?;
        let n_in = real.n_incoming();
        let energy = total(&point[..n_in])[0];
        let (z, azimuth) = (self.options.fraction, self.options.azimuth);
        let merged = self.emitter - usize::from(self.emitted < self.emitter);
        // The angle θ at which massless legs with this product of energies have s_ij/s = depth.
        let opening = |energies: f64| (depth * energy * energy / energies).sqrt().min(1.0);
        let emitted = if self.kind == LimitKind::Soft {
            let direction = isolated_direction(&point, azimuth);
            for beam in &mut point[..n_in] {
                *beam = beam.map(|component| component * (1.0 + depth / 2.0));
            }
            direction.map(|component| component * depth * energy / 2.0)
        } else if merged < n_in {
            let parent = point[merged];
            let share = (1.0 - z) / z;
            point[merged] = parent.map(|component| component / z);
            let angle = opening(share * parent[0] * parent[0]);
            tilted(&parent, share, angle, azimuth)
        } else {
            let parent = point[merged];
            let angle = opening(z * (1.0 - z) * spatial_dot(&parent, &parent));
            point[merged] = tilted(&parent, z, -(1.0 - z) * angle, azimuth);
            tilted(&parent, 1.0 - z, z * angle, azimuth)
        };
        point.insert(self.emitted, emitted);
        for (p, &mass) in point.iter_mut().zip(real.masses()) {
            p[0] = on_shell_energy(p, mass);
        }
        real.put_on_shell(&mut point)?;
        Ok(point)
    }

    /// Measures 2 pᵢ·pⱼ/s of the collinear pair, or its sum over the incoming legs i for a soft gluon j.
    pub fn depth(&self, real: &Process, point: &[Momentum]) -> f64 {
        let beams = total(&point[..real.n_incoming()]);
        let (p, q) = (&point[self.emitter], &point[self.emitted]);
        let invariant = if self.kind == LimitKind::Soft {
            2.0 * dot(&beams, q)
        } else {
            // 2 p·q = E E′ (|β − β′|² + m²/E² + m′²/E′²), in which nothing cancels.
            let masses = real.masses();
            let step: Momentum = std::array::from_fn(|mu| p[mu] / p[0] - q[mu] / q[0]);
            let slowness = (masses[self.emitter] / p[0]).hypot(masses[self.emitted] / q[0]);
            p[0] * q[0] * (spatial_dot(&step, &step) + slowness * slowness)
        };
        invariant / dot(&beams, &beams)
    }
}

/// Gives `share` of the three-momentum of `parent`, turned away from it by `angle` towards `azimuth`.
fn tilted(parent: &Momentum, share: f64, angle: f64, azimuth: f64) -> Momentum {
    let [_, x, y, z] = *parent;
    let length = share * spatial_dot(parent, parent).sqrt();
    let (sin_theta, cos_theta) = x.hypot(y).atan2(z).sin_cos();
    let (sin_phi, cos_phi) = y.atan2(x).sin_cos();
    let polar = [0.0, cos_theta * cos_phi, cos_theta * sin_phi, -sin_theta];
    let across = [0.0, -sin_phi, cos_phi, 0.0];
    std::array::from_fn(|mu| {
        let sideways = azimuth.cos() * polar[mu] + azimuth.sin() * across[mu];
        share * angle.cos() * parent[mu] + length * angle.sin() * sideways
    })
}

/// Picks the farthest from every leg of eight directions on a spiral that starts at `azimuth`.
fn isolated_direction(point: &[Momentum], azimuth: f64) -> Momentum {
    let directions = (0..8).map(|step| {
        let cos = (2.0 * f64::from(step) - 7.0) / 9.0;
        let sin = (1.0 - cos * cos).sqrt();
        let (y, x) = (azimuth + 2.4 * f64::from(step)).sin_cos();
        [1.0, sin * x, sin * y, cos]
    });
    let isolation = |direction: &Momentum| {
        let distances = point.iter().map(|p| dot(p, direction) / p[0]);
        distances.fold(f64::INFINITY, f64::min)
    };
    // Of directions that are equally far, the first is taken.
    let candidates = std::iter::once([1.0, 0.0, 0.0, 1.0]).chain(directions);
    let farthest = candidates.min_by(|a, b| isolation(b).total_cmp(&isolation(a)));
    farthest.expect("there are candidates")
}
