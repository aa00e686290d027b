//! Every evaluation of a process and its dipoles, with all arrays made beforehand.

use crate::common::momenta::transverse;
use crate::common::{Random, gluons, points};
use bornite::{Complex64, Dipoles, Momentum, Process, Result};

pub const CALLS: [&str; 14] = [
    "evaluate",
    "evaluate_with_accuracy",
    "correlators",
    "spin_colour_correlators",
    "evaluate_helicity",
    "pick_helicities",
    "pick_colour_flow",
    "pick_colour_flow with helicities",
    "amplitudes",
    "put_on_shell",
    "dipoles",
    "subtracted",
    "insertion_i",
    "insertion_kp",
];

pub struct EveryCall {
    process: Process,
    dipoles: Dipoles,
    momenta: Vec<Momentum>,
    v: Vec<Momentum>,
    random: Vec<f64>,
    scales: Vec<f64>,
    fractions: Vec<f64>,
    helicities: Vec<i32>,
    tags: Vec<[i32; 2]>,
    numbers: [Vec<f64>; 3],
    amplitudes: Vec<Complex64>,
    mapped: Vec<Momentum>,
}

impl EveryCall {
    /// The process must have a gluon.
    pub fn new(process: &Process, count: usize) -> Self {
        Self::at(process, points(process, count))
    }

    pub fn at(process: &Process, momenta: Vec<Momentum>) -> Self {
        let (n, dipoles) = (process.n_legs(), Dipoles::new(process).unwrap());
        let (gluon, count, mut random) = (gluons(process)[0], momenta.len() / n, Random::new(1));
        let helicity = |&code: &i32| i32::from(code != 25);
        Self {
            v: momenta
                .chunks(n)
                .map(|p| transverse(p[gluon], 1.0))
                .collect(),
            random: (0..count).map(|_| 0.1 + 0.9 * random.uniform()).collect(),
            scales: vec![91.0; count],
            fractions: vec![0.05; count],
            helicities: Vec::from_iter(process.pdg().iter().map(helicity)).repeat(count),
            tags: vec![[0; 2]; count * n],
            numbers: [1, (n * n).max(dipoles.len()), 16 * n].map(|width| vec![0.0; count * width]),
            amplitudes: vec![Complex64::ZERO; count * process.n_colour_flows()],
            mapped: vec![[0.0; 4]; count * (n * dipoles.len()).max(n)],
            process: process.clone(),
            dipoles,
            momenta,
        }
    }

    /// Makes one of the [`CALLS`] on the first `count` points.
    pub fn call(&mut self, name: &str, count: usize) -> Result<()> {
        let (process, set) = (&self.process, &self.dipoles);
        let n = process.n_legs();
        let (p, random) = (&self.momenta[..count * n], &self.random[..count]);
        let (helicities, tags) = (
            &mut self.helicities[..count * n],
            &mut self.tags[..count * n],
        );
        let [first, second, third] = &mut self.numbers;
        let first = &mut first[..count];
        match name {
            "evaluate" => process.evaluate(p, None, first),
            "evaluate_with_accuracy" => {
                process.evaluate_with_accuracy(p, None, first, &mut second[..count])
            }
            "correlators" => {
                let (colour, spin) = (&mut second[..count * n * n], &mut third[..count * n * 16]);
                process.correlators(p, None, Some(first), Some(colour), Some(spin))
            }
            "spin_colour_correlators" => {
                let gluon = process.pdg().iter().position(|&code| code == 21).unwrap();
                process.spin_colour_correlators(
                    p,
                    None,
                    gluon,
                    &self.v[..count],
                    &mut second[..count * n],
                )
            }
            "evaluate_helicity" => process.evaluate_helicity(p, None, helicities, first),
            "pick_helicities" => process.pick_helicities(p, random, helicities),
            "pick_colour_flow" => process.pick_colour_flow(p, None, random, tags),
            "pick_colour_flow with helicities" => {
                process.pick_colour_flow(p, Some(helicities), random, tags)
            }
            "amplitudes" => {
                let out = &mut self.amplitudes[..count * process.n_colour_flows()];
                process.amplitudes(p, None, helicities, out)
            }
            "put_on_shell" => {
                self.mapped[..count * n].copy_from_slice(p);
                process.put_on_shell(&mut self.mapped[..count * n])
            }
            "dipoles" => {
                let values = &mut second[..count * set.len()];
                let mapped = &mut self.mapped[..count * set.len() * (n - 1)];
                set.evaluate(p, None, Some(first), Some(values), Some(mapped))
            }
            "subtracted" => set.subtracted(p, None, None, first, Some(&mut second[..count])),
            "insertion_i" => {
                process.insertion_i(p, None, &self.scales[..count], &mut second[..3 * count])
            }
            "insertion_kp" if process.n_incoming() == 1 => Ok(()),
            "insertion_kp" => {
                let (mu, eta) = (&self.scales[..count], &self.fractions[..count]);
                process.insertion_kp(p, None, mu, 0, eta, random, &mut third[..13 * count], first)
            }
            _ => panic!("no call {name}"),
        }
    }

    /// Makes each call, and panics if one fails.
    pub fn call_all(&mut self, count: usize) {
        for name in CALLS {
            if let Err(error) = self.call(name, count) {
                panic!("{name} of {}: {error}", self.process);
            }
        }
    }
}
