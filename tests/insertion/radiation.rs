//! Real points that a dipole maps to a given Born point, from two-body decays alone.
//!
//! The emitted parton is the last leg. Each weight is the factor from the Born's phase space and
//! flux to the real ones, so that Σ weight × dipole is a term of an insertion operator.

use crate::tools::{Born, dot, nodes};
use bornite::Momentum;
use std::f64::consts::{PI, TAU};

/// A real point and its weight.
pub type Sample = (Vec<Momentum>, f64);

const NODES: usize = 24;

fn plus(a: &Momentum, factor: f64, b: &Momentum) -> Momentum {
    std::array::from_fn(|mu| a[mu] + factor * b[mu])
}

/// The decay of a momentum into the masses `first` and `second`.
struct Decay {
    total: Momentum,
    /// The unit vector of `total`, the polar axis, and two transverse vectors.
    frame: [Momentum; 4],
    energy: f64,
    momentum: f64,
    /// The two-body phase space.
    volume: f64,
}

impl Decay {
    fn new(total: Momentum, axis: &Momentum, first: f64, second: f64) -> Self {
        let mut frame = [total, *axis, [0.0, 0.8, 0.5, 0.1], [0.0, -0.3, 0.9, 0.4]];
        for i in 0..4 {
            let across = |v: Momentum, e: &Momentum| plus(&v, -dot(&v, e) / dot(e, e), e);
            let v = frame[..i].iter().fold(frame[i], across);
            frame[i] = v.map(|component| component / dot(&v, &v).abs().sqrt());
        }
        let mass = dot(&total, &total).sqrt();
        let energy = (mass * mass + first * first - second * second) / (2.0 * mass);
        let momentum = (energy * energy - first * first).sqrt();
        let volume = momentum / (4.0 * PI * mass);
        Self {
            total,
            frame,
            energy,
            momentum,
            volume,
        }
    }

    /// The products for w = (1 − cos θ)/2 of the first, which lies along the `transverse` vector.
    fn products(&self, w: f64, transverse: usize) -> [Momentum; 2] {
        let at_rest = self.frame[0].map(|component| self.energy * component);
        let along = plus(&at_rest, self.momentum * (1.0 - 2.0 * w), &self.frame[1]);
        let sin = 2.0 * (w * (1.0 - w)).sqrt();
        let first = plus(&along, self.momentum * sin, &self.frame[transverse]);
        [first, plus(&self.total, -1.0, &first)]
    }

    /// Products and weights between the `edges` in w. Spin correlations go as cos 2φ, so two
    /// azimuths at right angles give their average.
    fn samples(&self, edges: &[f64]) -> impl Iterator<Item = ([Momentum; 2], f64)> {
        let azimuths = |(w, dw)| [2, 3].map(|t| (self.products(w, t), 0.5 * dw * self.volume));
        nodes(edges, NODES, 1).into_iter().flat_map(azimuths)
    }
}

/// The edges of the region that a cut at `cut` < 1 removes, and of a strip that it must leave.
fn around(cut: f64) -> [f64; 4] {
    [0.5 * cut, cut, cut.sqrt(), 1.0].map(|edge| edge.min(1.0))
}

/// Leg `j` splits into the `masses` (emitted, emitter) and leg `k` recoils. The points cover
/// y > α y₊/2; for α = 0, everything above the threshold of a massive pair.
pub fn final_final(born: &Born, j: usize, k: usize, masses: [f64; 2], alpha: f64) -> Vec<Sample> {
    let (p, m) = (&born.point, born.process.masses());
    let total = plus(&p[j], 1.0, &p[k]);
    let born_volume = Decay::new(total, &p[j], m[j], m[k]).volume;
    let at_zero = masses[0] * masses[0] + masses[1] * masses[1];
    let largest = (dot(&total, &total).sqrt() - m[k]).powi(2);
    let threshold = (masses[0] + masses[1]).powi(2);
    let edges = if alpha > 0.0 {
        around(alpha).map(|y| threshold.max(at_zero + y * (largest - at_zero)))
    } else {
        [0.0, 0.3, 0.6, 1.0].map(|t| threshold * (largest / threshold).max(1.0).powf(t))
    };
    let mut samples = Vec::new();
    for (mass2, step) in nodes(&edges, NODES, 1) {
        let recoil = Decay::new(total, &p[j], mass2.sqrt(), m[k]);
        let [pair, spectator] = recoil.products(0.0, 2);
        let weight = step / TAU * recoil.volume / born_volume;
        let splitting = Decay::new(pair, &spectator, masses[0], masses[1]);
        for ([emitted, emitter], volume) in splitting.samples(&[0.0, 1.0]) {
            let mut point = [&p[..], &[emitted]].concat();
            (point[j], point[k]) = (emitter, spectator);
            samples.push((point, weight * volume));
        }
    }
    samples
}

/// The final leg `j` becomes the `masses` (emitted, leg `j`) and the beam `a` grows by 1/x. The
/// points cover u > α/2, with u the share of the emitted parton along the beam.
pub fn with_beam(
    born: &Born,
    j: usize,
    a: usize,
    masses: [f64; 2],
    x: f64,
    alpha: f64,
) -> Vec<Sample> {
    let p = &born.point;
    let pair = plus(&p[j], (1.0 - x) / x, &p[a]);
    let mass2 = dot(&pair, &pair);
    if mass2 <= (masses[0] + masses[1]).powi(2) {
        return Vec::new();
    }
    let largest_u = 1.0 - masses[1] * masses[1] / mass2;
    let edges = if alpha > 0.0 {
        around(alpha / largest_u)
    } else {
        [0.0, 0.2, 0.8, 1.0]
    };
    let splitting = Decay::new(pair, &p[a], masses[0], masses[1]);
    let sample = |([emitted, other], volume): ([Momentum; 2], f64)| {
        let mut point = [&p[..], &[emitted]].concat();
        (point[j], point[a]) = (other, p[a].map(|component| component / x));
        (point, volume * born.s(j, a) / TAU)
    };
    splitting.samples(&edges).map(sample).collect()
}

/// The beam `a` grows by 1/x and the whole final state recoils. The points cover v > α/2.
pub fn initial_initial(born: &Born, a: usize, x: f64, alpha: f64) -> Vec<Sample> {
    let p = &born.point;
    let beam = p[a].map(|component| component / x);
    let (old, s) = (plus(&p[0], 1.0, &p[1]), born.s(0, 1));
    let splitting = Decay::new(plus(&beam, 1.0, &p[1 - a]), &beam, 0.0, s.sqrt());
    let sample = |([emitted, new], volume): ([Momentum; 2], f64)| {
        let sum = plus(&old, 1.0, &new);
        let transform = |k: &Momentum| {
            let reflected = plus(k, -2.0 * dot(k, &sum) / dot(&sum, &sum), &sum);
            plus(&reflected, 2.0 * dot(k, &old) / s, &new)
        };
        let mut point = p[..2].to_vec();
        point[a] = beam;
        point.extend(p[2..].iter().map(transform).chain([emitted]));
        (point, volume * s / TAU)
    };
    splitting
        .samples(&around(alpha / (1.0 - x)))
        .map(sample)
        .collect()
}
