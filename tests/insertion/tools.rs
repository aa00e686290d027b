//! What the tests share: one Born point with its operators, and a quadrature rule.

use bornite::{Model, Momentum, Process};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

/// α_s/2π of the default model.
pub const COUPLING: f64 = 0.118 / TAU;

pub fn model(parameters: &[(&str, f64)]) -> Model {
    let mut model = Model::new();
    for (name, value) in parameters {
        model.set(name, *value).unwrap();
    }
    model
}

pub fn dot(a: &Momentum, b: &Momentum) -> f64 {
    a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3]
}

#[track_caller]
pub fn assert_within(found: f64, expected: f64, error: f64, case: impl std::fmt::Debug) {
    assert!(
        (found - expected).abs() <= error,
        "{case:?}: {found:e}, expected {expected:e}"
    );
}

/// `n` Gauss-Legendre nodes and weights between each two `edges`, after a substitution that
/// smooths roots and logarithms at the edges. Each further `smoothing` squares the distances.
pub fn nodes(edges: &[f64], n: usize, smoothing: usize) -> Vec<(f64, f64)> {
    let unit = (0..n).map(|i| {
        let mut t = (PI * (i as f64 + 0.75) / (n as f64 + 0.5)).cos();
        let mut slope = 0.0;
        for _ in 0..6 {
            let (below, value) = (1..n).map(|k| k as f64).fold((1.0, t), |(a, b), k| {
                (b, ((2.0 * k + 1.0) * t * b - k * a) / (k + 1.0))
            });
            slope = n as f64 * (t * value - below) / (t * t - 1.0);
            t -= value / slope;
        }
        let node = (0.5 * (1.0 - t), 1.0 / ((1.0 - t * t) * slope * slope));
        (0..smoothing).fold(node, |(r, weight), _| {
            let smoothed = (FRAC_PI_2 * r).sin().powi(2);
            (smoothed, weight * FRAC_PI_2 * (PI * r).sin())
        })
    });
    let unit: Vec<(f64, f64)> = unit.collect();
    let intervals = edges.windows(2).filter(|e| e[0] < e[1]);
    intervals
        .flat_map(|e| {
            unit.iter()
                .map(|(r, w)| (e[0] + (e[1] - e[0]) * r, (e[1] - e[0]) * w))
        })
        .collect()
}

/// A Born process at one point.
pub struct Born {
    pub process: Process,
    pub point: Vec<Momentum>,
}

impl Born {
    /// At a random point of 1 TeV, which depends on the masses alone.
    pub fn new(text: &str, parameters: &[(&str, f64)]) -> Self {
        let process = Process::new(&model(parameters), text).unwrap();
        let energy = if process.n_incoming() == 1 {
            process.masses()[0]
        } else {
            1000.0
        };
        let point = process.random_point(energy, 7).unwrap();
        Self { process, point }
    }

    pub fn value(&self) -> f64 {
        let mut value = [0.0];
        self.process
            .evaluate(&self.point, None, &mut value)
            .unwrap();
        value[0]
    }

    /// 2 pⱼ·pₖ.
    pub fn s(&self, j: usize, k: usize) -> f64 {
        2.0 * dot(&self.point[j], &self.point[k])
    }

    pub fn i(&self, mu: f64) -> [f64; 3] {
        let mut out = [0.0; 3];
        self.process
            .insertion_i(&self.point, None, &[mu], &mut out)
            .unwrap();
        out
    }

    pub fn kp(&self, mu: f64, beam: usize, eta: f64, x: f64) -> ([f64; 13], f64) {
        let (mut shifted, mut unshifted) = ([0.0; 13], [0.0]);
        self.process
            .insertion_kp(
                &self.point,
                None,
                &[mu],
                beam,
                &[eta],
                &[x],
                &mut shifted,
                &mut unshifted,
            )
            .unwrap();
        (shifted, unshifted[0])
    }

    /// The flavour on a beam, with 0 for the gluon.
    pub fn flavour(&self, beam: usize) -> i32 {
        self.process.pdg()[beam] % 21
    }

    /// What K + P adds to fₐ(η) |M|². `edges` go from η to 1 by way of the integrand's steps.
    pub fn fold(&self, mu: f64, beam: usize, edges: &[f64], f: impl Fn(i32, f64) -> f64) -> f64 {
        let eta = edges[0];
        let term = |(x, weight): (f64, f64)| {
            let (shifted, unshifted) = self.kp(mu, beam, eta, x);
            let sum: f64 = (-6..).zip(shifted).map(|(b, w)| w * f(b, eta / x)).sum();
            weight * (sum + unshifted * f(self.flavour(beam), eta))
        };
        nodes(edges, 48, 2).into_iter().map(term).sum()
    }
}
