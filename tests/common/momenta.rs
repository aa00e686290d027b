//! Four-vector algebra and Lorentz transformations, with the metric (+, −, −, −).

use super::Random;
use bornite::{Momentum, Process};
use std::array::from_fn;

pub const METRIC: [f64; 4] = [1.0, -1.0, -1.0, -1.0];

pub fn dot(a: Momentum, b: Momentum) -> f64 {
    a[0] * b[0] - spatial_dot(a, b)
}

fn spatial_dot(a: Momentum, b: Momentum) -> f64 {
    a[1] * b[1] + a[2] * b[2] + a[3] * b[3]
}

pub fn scaled(factor: f64, p: Momentum) -> Momentum {
    p.map(|x| factor * x)
}

/// a + factor · b.
pub fn shifted(a: Momentum, factor: f64, b: Momentum) -> Momentum {
    from_fn(|mu| a[mu] + factor * b[mu])
}

pub fn total(momenta: &[Momentum]) -> Momentum {
    momenta.iter().fold([0.0; 4], |a, &b| shifted(a, 1.0, b))
}

pub fn on_shell(p: Momentum, mass: f64) -> Momentum {
    [(spatial_dot(p, p) + mass * mass).sqrt(), p[1], p[2], p[3]]
}

/// 2 a·b of light-like vectors, from the difference of their directions, which does not cancel.
pub fn massless_invariant(a: Momentum, b: Momentum) -> f64 {
    let (a, b) = (on_shell(a, 0.0), on_shell(b, 0.0));
    let apart = shifted(scaled(1.0 / a[0], a), -1.0 / b[0], b);
    a[0] * b[0] * spatial_dot(apart, apart)
}

/// The momenta with those of the incoming legs reversed.
pub fn outgoing_momenta(process: &Process, point: &[Momentum]) -> Vec<Momentum> {
    let sign = |leg| {
        if leg < process.n_incoming() {
            -1.0
        } else {
            1.0
        }
    };
    (point.iter().enumerate())
        .map(|(leg, &p)| scaled(sign(leg), p))
        .collect()
}

/// A spatial unit vector orthogonal to `p`, at the given azimuth around it.
pub fn transverse(p: Momentum, azimuth: f64) -> Momentum {
    let (theta, phi) = (p[1].hypot(p[2]).atan2(p[3]), p[2].atan2(p[1]));
    let v = [0.0, azimuth.cos(), azimuth.sin(), 0.0];
    rotated(rotated(v, 2, theta), 3, phi)
}

/// A right-handed rotation about the axis 1, 2 or 3.
pub fn rotated(mut p: Momentum, axis: usize, angle: f64) -> Momentum {
    let (a, b) = (axis % 3 + 1, (axis + 1) % 3 + 1);
    let (sin, cos) = angle.sin_cos();
    (p[a], p[b]) = (cos * p[a] - sin * p[b], sin * p[a] + cos * p[b]);
    p
}

/// A boost along z, in light-cone components.
pub fn boosted(p: Momentum, rapidity: f64) -> Momentum {
    let plus = (p[0] + p[3]) * rapidity.exp();
    let minus = (p[0] - p[3]) / rapidity.exp();
    [(plus + minus) / 2.0, p[1], p[2], (plus - minus) / 2.0]
}

/// A proper Lorentz transformation: a rotation, a boost along z and another rotation.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub angles: [f64; 5],
    pub rapidity: f64,
}

impl Frame {
    pub fn random(random: &mut Random) -> Self {
        Self {
            angles: from_fn(|_| std::f64::consts::TAU * random.uniform()),
            rapidity: 0.5 + random.uniform(),
        }
    }

    pub fn vector(&self, p: Momentum) -> Momentum {
        let [a, b, c, d, e] = self.angles;
        let p = boosted(rotated(rotated(p, 3, a), 2, b), self.rapidity);
        rotated(rotated(rotated(p, 3, c), 2, d), 3, e)
    }

    pub fn point(&self, point: &[Momentum]) -> Vec<Momentum> {
        point.iter().map(|&p| self.vector(p)).collect()
    }
}

/// a_μ b_ν T^{μν} for a tensor of 16 entries.
pub fn contracted(tensor: &[f64], a: Momentum, b: Momentum) -> f64 {
    let term = |i: usize| METRIC[i / 4] * a[i / 4] * METRIC[i % 4] * b[i % 4] * tensor[i];
    (0..16).map(term).sum()
}
