//! Shorthands for the tests.

use bornite::{Dipoles, Model, Momentum, Process};

pub type Settings<'a> = &'a [(&'a str, f64)];

/// A massive bottom quark, with dipoles for g → b b̄ and g → t t̄.
pub const HEAVY: Settings = &[("mass(5)", 20.0), ("dipole_massive_splitting", 1.0)];

pub fn process(text: &str, settings: Settings) -> Process {
    let mut model = Model::new();
    for &(name, value) in settings {
        model.set(name, value).unwrap();
    }
    Process::new(&model, text).unwrap()
}

pub fn dipoles(text: &str, settings: Settings) -> Dipoles {
    Dipoles::new(&process(text, settings)).unwrap()
}

/// The Born process of one dipole, in the real process's leg order.
pub fn born(set: &Dipoles, index: usize) -> Process {
    let real = set.real();
    Process::from_pdg(real.model(), real.n_incoming(), &set.list()[index].born_pdg).unwrap()
}

pub fn points(set: &Dipoles, count: u64) -> Vec<Momentum> {
    (0..count)
        .flat_map(|seed| set.real().random_point(1000.0, seed).unwrap())
        .collect()
}

/// The real values and the dipoles.
pub fn evaluate(set: &Dipoles, momenta: &[Momentum]) -> (Vec<f64>, Vec<f64>) {
    let count = momenta.len() / set.real().n_legs();
    let (mut real, mut values) = (vec![0.0; count], vec![0.0; count * set.len()]);
    set.evaluate(momenta, None, Some(&mut real), Some(&mut values), None)
        .unwrap();
    (real, values)
}

/// Each dipole's Born point, for one real point.
pub fn mapped(set: &Dipoles, point: &[Momentum]) -> Vec<Vec<Momentum>> {
    let mut mapped = vec![[0.0; 4]; set.len() * (point.len() - 1)];
    set.evaluate(point, None, None, None, Some(&mut mapped))
        .unwrap();
    mapped.chunks(point.len() - 1).map(<[_]>::to_vec).collect()
}

pub fn dot(p: &Momentum, q: &Momentum) -> f64 {
    p[0] * q[0] - p[1] * q[1] - p[2] * q[2] - p[3] * q[3]
}

/// Σ weight·momentum.
pub fn sum(terms: &[(f64, &Momentum)]) -> Momentum {
    std::array::from_fn(|mu| terms.iter().map(|(weight, p)| weight * p[mu]).sum())
}

/// Boosts along x (`axis` 1), y or z.
pub fn boosted(point: &[Momentum], axis: usize, rapidity: f64) -> Vec<Momentum> {
    let (sinh, cosh) = (rapidity.sinh(), rapidity.cosh());
    let boost = |p: &Momentum| {
        let mut q = *p;
        (q[0], q[axis]) = (cosh * p[0] + sinh * p[axis], sinh * p[0] + cosh * p[axis]);
        q
    };
    point.iter().map(boost).collect()
}

/// Every entry agrees to `tolerance` times the largest expected one.
#[track_caller]
pub fn assert_close(found: &[f64], expected: &[f64], tolerance: f64, what: &str) {
    assert_eq!(found.len(), expected.len(), "{what}");
    let scale = expected.iter().fold(0.0, |largest, x| x.abs().max(largest));
    for (index, (found, expected)) in found.iter().zip(expected).enumerate() {
        let close = (found - expected).abs() <= tolerance * scale;
        assert!(
            close,
            "{what}, entry {index}: {found:e}, expected {expected:e}"
        );
    }
}
