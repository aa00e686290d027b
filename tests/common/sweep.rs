//! The checks that every process of the sweep gets, and the list of those processes.

use super::graphs::{Vertices, charge_thirds};
use super::identities::{
    colour_violation, frame_dependence, gauge_dependence, path_dependence, spin_violation,
};
use super::momenta::Frame;
use super::{Random, anti, changed, model, with_mixing};
use bornite::{Dipoles, LimitOptions, Model, Momentum, Process, Status, particle_name};
use std::collections::{BTreeMap, BTreeSet};

/// The tolerance of the identities, relative to the Born.
pub const TOLERANCE: f64 = 1e-9;

/// The default model, and one with a full CKM matrix, a massive b and the complex-mass scheme.
pub fn models() -> [(&'static str, Model); 2] {
    let mixed = with_mixing(model(&[("mass(5)", 4.7), ("complex_mass", 1.0)]));
    [("unit CKM", Model::new()), ("full CKM", mixed)]
}

/// The 30 particles and antiparticles of the Standard Model, the 12 quarks first.
pub fn particles() -> Vec<i32> {
    let paired = (1..=6).chain(11..=16).chain([24]).flat_map(|p| [p, -p]);
    paired.chain([21, 22, 23, 25]).collect()
}

/// Visits every choice of `count` of the `particles`, with repetition and without order.
pub fn for_each_content(particles: &[i32], count: usize, visit: &mut dyn FnMut(&[i32])) {
    fn extend(legs: &mut Vec<i32>, from: &[i32], count: usize, visit: &mut dyn FnMut(&[i32])) {
        if legs.len() == count {
            return visit(legs);
        }
        for (index, &code) in from.iter().enumerate() {
            legs.push(code);
            extend(legs, &from[index..], count, visit);
            legs.pop();
        }
    }
    extend(&mut Vec::new(), particles, count, visit);
}

/// Every way to make one or two of the outgoing `legs` incoming, as (n_in, PDG codes).
pub fn crossings(legs: &[i32]) -> BTreeSet<(usize, Vec<i32>)> {
    let cross = |incoming: &[usize]| {
        let others = (0..legs.len()).filter(|leg| !incoming.contains(leg));
        let mut pdg: Vec<i32> = incoming.iter().map(|&leg| anti(legs[leg])).collect();
        pdg.extend(others.map(|leg| legs[leg]));
        pdg[incoming.len()..].sort_unstable();
        (incoming.len(), pdg)
    };
    let pairs = (0..legs.len()).flat_map(|a| (0..legs.len()).map(move |b| (a, b)));
    pairs
        .map(|(a, b)| if a == b { cross(&[a]) } else { cross(&[a, b]) })
        .collect()
}

/// What the library must answer, from the Standard Model's vertices alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expected {
    /// A graph exists, with this lowest power of α.
    Accepted(usize),
    /// There is no graph, or none with phase space.
    Zero,
}

pub fn conserves_charge(legs: &[i32]) -> bool {
    legs.iter().map(|&code| charge_thirds(code)).sum::<i32>() == 0
}

pub fn expected(vertices: &Vertices, legs: &[i32]) -> Expected {
    let count = |kind: fn(i32) -> bool| legs.iter().filter(|code| kind(code.abs())).count();
    if !conserves_charge(legs) {
        return Expected::Zero;
    }
    match vertices.lowest_order(legs) {
        // The other two legs have one mass, so that the massless boson has no energy.
        Some(_) if legs.len() == 3 && count(|c| c == 21 || c == 22) > 0 => Expected::Zero,
        Some(order) => Expected::Accepted(order),
        None => Expected::Zero,
    }
}

/// The outcome of a sweep.
#[derive(Default)]
pub struct Tally {
    pub counts: BTreeMap<&'static str, u64>,
    /// The largest deviation of each kind, and the process that had it.
    pub worst: BTreeMap<&'static str, (f64, String)>,
    pub faults: Vec<String>,
}

impl Tally {
    fn count(&mut self, what: &'static str) {
        *self.counts.entry(what).or_default() += 1;
    }

    fn measure(&mut self, what: &'static str, process: &Process, off: f64, tolerance: f64) {
        let worst = self.worst.entry(what).or_default();
        if off > worst.0 {
            *worst = (off, process.to_string());
        }
        if off.is_nan() || off > tolerance {
            (self.faults).push(format!("{process}: {what} is off by {off:.1e}"));
        }
    }

    /// Makes the process, and notes a fault if it is not accepted or refused as `expected`.
    pub fn init(
        &mut self,
        model: &Model,
        n_in: usize,
        pdg: &[i32],
        expected: Expected,
    ) -> Option<Process> {
        let made = Process::from_pdg(model, n_in, pdg);
        let answer = made.as_ref().map(Process::alpha_power);
        match (answer.map_err(|error| error.status()), expected) {
            (Ok(found), Expected::Accepted(order)) if found == order => self.count("accepted"),
            (Err(Status::NoTreeAmplitude), Expected::Zero) => {
                self.count("refused: no tree amplitude");
            }
            _ => {
                let names: Vec<String> = pdg.iter().map(|&c| particle_name(c).unwrap()).collect();
                let (incoming, outgoing) = (names[..n_in].join(" "), names[n_in..].join(" "));
                (self.faults).push(format!(
                    "{incoming} > {outgoing}: {answer:?}, not {expected:?}"
                ));
            }
        }
        made.ok()
    }

    /// Lorentz and gauge invariance, colour conservation, the spin identities and every limit.
    pub fn check(&mut self, process: &Process, seed: u64) {
        // A width for the resonance of a leg's species breaks the identities, as its note says.
        let mut widths = process.pdg().iter().map(|code| format!("width({code})"));
        if let Some(width) = widths.find(|name| process.get(name).unwrap() > 0.0) {
            self.count("checked without the width of a leg's resonance");
            let model = changed(process.model().clone(), &[(&width, 0.0)]);
            return self.check(&Process::new(&model, &process.to_string()).unwrap(), seed);
        }
        let point = match process.random_point(2000.0, seed) {
            Ok(point) => point,
            Err(_) if is_closed(process) => return self.count("accepted, with no phase space"),
            Err(error) => return self.faults.push(error.to_string()),
        };
        let mut born = [0.0];
        let outcome = process.evaluate(&point, None, &mut born);
        if outcome.is_err() || born[0] <= 0.0 {
            return (self.faults).push(format!("{process}: {born:?}, {outcome:?}"));
        }
        let frame = Frame::random(&mut Random::new(seed));
        let identities = |process: &Process| {
            [
                ("two frames", frame_dependence(process, &point, &frame)),
                ("two gauges", gauge_dependence(process, &point)),
                ("colour conservation", colour_violation(process, &point)),
                ("spin identities", spin_violation(process, &point)),
                ("batches and helicities", path_dependence(process, &point)),
            ]
        };
        let mut found = identities(process);
        // Where the CKM matrix's unitarity cancels the graphs, double precision has too few digits.
        if found.iter().any(|&(_, off)| off > TOLERANCE) && lacks_digits(process, &point) {
            self.count("checked in double-double");
            let model = changed(process.model().clone(), &[("precision", 1.0)]);
            found = identities(&Process::new(&model, &process.to_string()).unwrap());
        }
        for (what, off) in found {
            self.measure(what, process, off, TOLERANCE);
        }
        self.count("checked for the identities");
        self.check_limits(process, seed);
    }

    fn check_limits(&mut self, process: &Process, seed: u64) {
        let heavy_beam = (0..process.n_incoming())
            .any(|leg| process.pdg()[leg].abs() <= 6 && process.masses()[leg] > 0.0);
        let mut options = LimitOptions::new(process);
        options.seed = seed;
        let limits = match Dipoles::new(process).and_then(|set| set.limits(&options)) {
            Ok(limits) => limits,
            Err(error) if heavy_beam && error.status() == Status::Unsupported => {
                return self.count("no dipoles: a massive incoming quark");
            }
            Err(error) => return self.faults.push(format!("{process}: {error}")),
        };
        for limit in limits {
            if limit.photon {
                self.count("limits that a photon leaves singular");
                continue;
            }
            self.count("limits walked");
            let last = limit.steps.last().unwrap();
            let off = (last.real / last.dipoles - 1.0).abs();
            self.measure("real / dipoles at the last step", process, off, 1e-2);
            if !limit.passed {
                let (kind, legs) = (limit.kind, limit.legs);
                (self.faults).push(format!("{process}: {kind:?} {legs:?} fails, seed {seed}"));
            }
        }
    }
}

/// Whether the library's own estimate of the error comes near the tolerance.
fn lacks_digits(process: &Process, point: &[Momentum]) -> bool {
    let mut accuracy = [0.0];
    (process.evaluate_with_accuracy(point, None, &mut [0.0], &mut accuracy)).unwrap();
    accuracy[0] > 0.1 * TOLERANCE
}

/// A leg that is alone on its side must be heavier than the other side.
fn is_closed(process: &Process) -> bool {
    match process.masses().split_at(process.n_incoming()) {
        ([alone], others) | (others, [alone]) => *alone <= others.iter().sum(),
        _ => false,
    }
}
