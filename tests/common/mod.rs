//! What the checks of physics and robustness share. Nothing here looks inside the library.

#![allow(dead_code, reason = "each program uses a part of this module")]

pub mod factorisation;
pub mod graphs;
pub mod hard_points;
pub mod identities;
pub mod momenta;
pub mod parke_taylor;
pub mod sweep;

use bornite::{Backend, Model, Momentum, Process};
use std::f64::consts::PI;
use std::fmt::Display;

/// Model settings by name.
pub type Settings<'a> = &'a [(&'a str, f64)];

/// Values summed over all spins and colours, with no factor for identical particles.
pub const SUMMED: Settings = &[("average", 0.0), ("symmetry_factor", 0.0)];

/// The α_s at which g = 1.
pub const UNIT_COUPLING: f64 = 1.0 / (4.0 * PI);

/// A few processes of every family, for properties that hold for all.
pub const FAMILIES: [&str; 26] = [
    "g g > g g",
    "g g > g g g",
    "g g > g g g g",
    "u g > g u",
    "d~ d > g g g",
    "u u > u u",
    "u d~ > g d~ u",
    "g u > u u~ u g",
    "u d > s u s~ d",
    "u u~ > u u~ u~ u",
    "g g > t t~",
    "g g > t g t~ g",
    "t g > t g g",
    "u u~ > t t~ t t~",
    "e+ e- > u u~ g g",
    "e+ e- > d d~ d d~",
    "e- g > ve u~ d g",
    "u d~ > e+ ve g g",
    "g g > t t~ mu+ mu-",
    "u g > a u g",
    "a g > t t~ g",
    "u u > w+ u d g",
    "g g > t t~ z",
    "g g > t t~ h g",
    "z > d d~ g g",
    "t > b w+ g g",
];

pub fn model(settings: Settings) -> Model {
    changed(Model::new(), settings)
}

pub fn changed(mut model: Model, settings: Settings) -> Model {
    for &(name, value) in settings {
        model.set(name, value).unwrap();
    }
    model
}

/// The same settings on each back end that this machine has.
pub fn on_each_backend(settings: Settings) -> Vec<Model> {
    let on = |backend| {
        let mut model = model(settings);
        model.set_backend(backend).unwrap();
        model
    };
    Backend::available().into_iter().map(on).collect()
}

/// An orthogonal quark mixing matrix with no small or zero entry, by generation.
pub const MIXING: [[f64; 3]; 3] = [
    [6.0 / 7.0, 3.0 / 7.0, 2.0 / 7.0],
    [-2.0 / 7.0, 6.0 / 7.0, -3.0 / 7.0],
    [-3.0 / 7.0, 2.0 / 7.0, 6.0 / 7.0],
];

pub fn with_mixing(mut model: Model) -> Model {
    for (row, up) in MIXING.iter().zip([2, 4, 6]) {
        for (&value, down) in row.iter().zip([1, 3, 5]) {
            model.set(&format!("ckm({up},{down})"), value).unwrap();
        }
    }
    model
}

#[track_caller]
pub fn process(model: &Model, text: &str) -> Process {
    Process::new(model, text).unwrap()
}

/// A seeded point well above every threshold.
#[track_caller]
pub fn point(process: &Process, seed: u64) -> Vec<Momentum> {
    process.random_point(1500.0, seed).unwrap()
}

pub fn points(process: &Process, count: usize) -> Vec<Momentum> {
    (0..count as u64).flat_map(|s| point(process, s)).collect()
}

#[track_caller]
pub fn born(process: &Process, point: &[Momentum]) -> f64 {
    borns(process, point)[0]
}

#[track_caller]
pub fn borns(process: &Process, momenta: &[Momentum]) -> Vec<f64> {
    let mut out = vec![f64::NAN; momenta.len() / process.n_legs()];
    if let Err(error) = process.evaluate(momenta, None, &mut out) {
        panic!("{process}: {error}");
    }
    out
}

/// The value of each term, for each point.
#[track_caller]
pub fn terms(process: &Process, momenta: &[Momentum], alpha_s: Option<&[f64]>) -> Vec<f64> {
    let mut out = vec![f64::NAN; momenta.len() / process.n_legs() * process.terms().len()];
    if let Err(error) = process.evaluate_terms(momenta, alpha_s, &mut out) {
        panic!("{process}: {error}");
    }
    out
}

/// Everything that `Process::correlators` gives.
#[derive(Debug, PartialEq)]
pub struct Correlators {
    pub born: Vec<f64>,
    pub colour: Vec<f64>,
    pub spin: Vec<f64>,
}

#[track_caller]
pub fn correlators(process: &Process, momenta: &[Momentum]) -> Correlators {
    let mut born = vec![f64::NAN; momenta.len() / process.n_legs()];
    let mut colour = vec![f64::NAN; momenta.len() * process.n_legs()];
    let mut spin = vec![f64::NAN; momenta.len() * 16];
    let (b, c, s) = (&mut born[..], &mut colour[..], &mut spin[..]);
    if let Err(error) = process.correlators(momenta, None, Some(b), Some(c), Some(s)) {
        panic!("{process}: {error}");
    }
    Correlators { born, colour, spin }
}

#[track_caller]
pub fn spin_colour(
    process: &Process,
    momenta: &[Momentum],
    leg: usize,
    v: &[Momentum],
) -> Vec<f64> {
    let mut out = vec![f64::NAN; momenta.len()];
    if let Err(error) = process.spin_colour_correlators(momenta, None, leg, v, &mut out) {
        panic!("{process}: {error}");
    }
    out
}

/// |M|² at one point for each of the `helicities`, which are laid end to end.
#[track_caller]
pub fn by_helicity(process: &Process, point: &[Momentum], helicities: &[i32]) -> Vec<f64> {
    let count = helicities.len() / point.len();
    let mut out = vec![f64::NAN; count];
    if let Err(e) = process.evaluate_helicity(&point.repeat(count), None, helicities, &mut out) {
        panic!("{process}: {e}");
    }
    out
}

/// Every helicity configuration of a process.
pub fn all_helicities(process: &Process) -> Vec<Vec<i32>> {
    process.pdg().iter().fold(vec![vec![]], |heads, code| {
        let states: &[i32] = match code.abs() {
            25 => &[0],
            23 | 24 => &[-1, 0, 1],
            _ => &[-1, 1],
        };
        let longer = |head: &Vec<i32>, state: &i32| [&head[..], &[*state]].concat();
        (heads.iter())
            .flat_map(|head| states.iter().map(|state| longer(head, state)))
            .collect()
    })
}

pub fn gluons(process: &Process) -> Vec<usize> {
    (0..process.n_legs())
        .filter(|&leg| process.pdg()[leg] == 21)
        .collect()
}

pub fn anti(code: i32) -> i32 {
    if matches!(code, 21 | 22 | 23 | 25) {
        code
    } else {
        -code
    }
}

/// The PDG codes with every leg taken as outgoing.
pub fn outgoing_codes(n_in: usize, pdg: &[i32]) -> Vec<i32> {
    let cross = |(leg, &code): (usize, &i32)| if leg < n_in { anti(code) } else { code };
    pdg.iter().enumerate().map(cross).collect()
}

/// T² of a particle in SU(N).
pub fn casimir(code: i32, n: f64) -> f64 {
    match code.abs() {
        21 => n,
        1..=6 => (n * n - 1.0) / (2.0 * n),
        _ => 0.0,
    }
}

/// The largest difference between two lists in units of `scale`; infinite if one holds a NaN.
pub fn deviation(found: &[f64], expected: &[f64], scale: f64) -> f64 {
    assert_eq!(found.len(), expected.len());
    let each = found.iter().zip(expected).map(|(a, b)| (a - b) / scale);
    each.map(|d| if d.is_nan() { f64::INFINITY } else { d.abs() })
        .fold(0.0, f64::max)
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64, tolerance: f64, what: impl Display) {
    assert_all_close(&[found], &[expected], expected, tolerance, what);
}

#[track_caller]
pub fn assert_all_close(
    found: &[f64],
    expected: &[f64],
    scale: f64,
    tolerance: f64,
    what: impl Display,
) {
    let off = deviation(found, expected, scale);
    assert!(
        off <= tolerance,
        "{what}: off by {off:.1e}, over {tolerance:.0e}\n   found {found:?}\nexpected {expected:?}"
    );
}

/// Knuth's 64-bit linear congruential generator, of which only the high bits are used.
pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        let mut random = Self(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        random.uniform();
        random
    }

    /// Uniform in (0, 1).
    pub fn uniform(&mut self) -> f64 {
        self.0 = (self.0.wrapping_mul(6_364_136_223_846_793_005))
            .wrapping_add(1_442_695_040_888_963_407);
        ((self.0 >> 12) as f64 + 0.5) / (1u64 << 52) as f64
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.uniform() * bound as f64) as usize
    }

    /// True with this probability.
    pub fn chance(&mut self, probability: f64) -> bool {
        self.uniform() < probability
    }

    pub fn choose<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    /// Uniform in a range, with three decimals so that it is short to print.
    pub fn rounded(&mut self, low: f64, high: f64) -> f64 {
        ((low + (high - low) * self.uniform()) * 1e3).round() / 1e3
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }

    /// An isotropic light-like vector of unit energy.
    pub fn direction(&mut self) -> Momentum {
        let cos = 2.0 * self.uniform() - 1.0;
        let sin = (1.0 - cos * cos).sqrt();
        let (y, x) = (2.0 * PI * self.uniform()).sin_cos();
        [1.0, sin * x, sin * y, cos]
    }
}
