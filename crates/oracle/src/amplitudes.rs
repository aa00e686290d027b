//! The complex helicity amplitudes at one point, from the currents of [`crate::graphs`].

use crate::chains::Part;
use crate::colour::Flow;
use crate::graphs::{Current, Vertex, members};
use crate::lagrangian::Interaction;
use crate::lorentz::{Momentum, Wave};
use crate::orders::Powers;
use crate::particles::{helicities, is_fermion};
use crate::process::Process;
use crate::propagators::{propagate, propagate_polarised};
use crate::vertices::Field;
use crate::wavefunctions::external;
use num_complex::Complex64;
use std::collections::BTreeMap;
use std::f64::consts::PI;

/// A vector in colour and helicity space: for each flow, a number for each configuration.
pub type State = BTreeMap<Flow, Vec<Complex64>>;

/// The wave of a current for each configuration of its legs' helicities. The number of a whole
/// configuration is the sum of those of its parts.
type Waves = BTreeMap<usize, Wave>;

/// The waves of one leg, by rising helicity.
pub fn external_waves(process: &Process, momenta: &[Momentum], leg: usize) -> Vec<Wave> {
    let (pdg, incoming) = (process.legs.pdg[leg], process.legs.is_incoming(leg));
    let wave = |&helicity| {
        external(
            pdg,
            incoming,
            momenta[leg],
            process.model.mass(pdg),
            helicity,
        )
    };
    helicities(pdg).iter().map(wave).collect()
}

/// The waves of one leg by the numbers of their helicities, each with the root of its weight in
/// |M|². That is 1 for a listed state, and 1 + hP for a beam with a degree of polarisation.
fn weighted_waves(process: &Process, momenta: &[Momentum], leg: usize) -> Waves {
    let (legs, particle) = (&process.legs, process.chain.leaves()[leg]);
    let degree = process.beam_polarisation(leg);
    let numbers = (0..).step_by(legs.helicity_stride(leg));
    (numbers.zip(helicities(particle.pdg)))
        .zip(external_waves(process, momenta, leg))
        .filter(|((_, h), _)| particle.helicities().contains(h))
        .map(|((number, &h), wave)| (number, wave * (1. + f64::from(h) * degree).sqrt().into()))
        .collect()
}

/// The amplitude at each order that enters the process.
pub fn amplitudes(
    process: &Process,
    momenta: &[Momentum],
    alpha_s: f64,
) -> BTreeMap<Powers, State> {
    let (legs, graphs) = (&process.legs, &process.graphs);
    let flowing_in = |leg| momenta[leg] * if legs.is_incoming(leg) { 1. } else { -1. };

    let mut fields = vec![(Waves::new(), Momentum::default()); graphs.currents.len()];
    for &index in &process.needed {
        let current = &graphs.currents[index];
        let p: Momentum = members(current.subset).map(flowing_in).sum();
        let waves = match current.subset.count_ones() as usize {
            1 => weighted_waves(process, momenta, index + 1),
            n if n + 1 == legs.pdg.len() => source(process, current, p, &fields),
            _ => propagated(process, current, p, source(process, current, p, &fields)),
        };
        fields[index] = (waves, p);
    }

    let mut states = BTreeMap::<Powers, State>::new();
    let first_waves = weighted_waves(process, momenta, 0);
    for &(root, flow) in &graphs.roots {
        let powers = graphs.currents[root].kind.powers;
        if !process.orders().contains(&powers) {
            continue;
        }
        let g_s = (4. * PI * alpha_s).sqrt().powi(powers.qcd as i32);
        let values = states.entry(powers).or_default().entry(flow);
        let values = values.or_insert_with(|| vec![Complex64::ZERO; legs.n_configurations()]);
        for (number, source) in &fields[root].0 {
            for (first_number, &wave) in &first_waves {
                let product = if is_fermion(legs.pdg[0]) {
                    source.times(wave)
                } else {
                    source.dot(wave)
                };
                values[number + first_number] += g_s * product;
            }
        }
    }
    states
}

/// The field of a current whose momentum is `p`, from its source.
fn propagated(process: &Process, current: &Current, p: Momentum, mut waves: Waves) -> Waves {
    let (subset, particle) = (current.subset, current.kind.particle);
    let part = Part::holding(&process.parts, subset);
    let (resonance, propagator) = (part.resonance_of(subset), part.propagator(subset, particle));
    if resonance.is_none() && (part.filters).drop_at(&process.model, propagator, p.squared()) {
        return Waves::new();
    }
    let masses = (process.widths).masses_in_propagator(&process.model, part, subset, particle);
    for wave in waves.values_mut() {
        *wave = match resonance.filter(|resonance| !resonance.states.is_empty()) {
            Some(resonance) => propagate_polarised(resonance, masses, p * -1., *wave),
            None => propagate(particle, masses, p, *wave),
        };
    }
    waves
}

/// The sum of the vertices of a current whose momentum is `p`.
fn source(process: &Process, current: &Current, p: Momentum, known: &[(Waves, Momentum)]) -> Waves {
    let mut sum = Waves::new();
    let mut fields = Vec::new();
    for vertex in &current.vertices {
        let term = &process.interactions[vertex.derivative.interaction];
        let mut add = |number, fields: &[Field]| {
            let wave = vertex_value(term, vertex, p, fields);
            // Most helicities of a massless fermion line give exactly zero.
            if wave != Wave::default() {
                let total = sum.entry(number).or_default();
                *total = *total + wave;
            }
        };
        for_all_helicities(&vertex.inputs, known, 0, &mut fields, &mut add);
    }
    sum
}

/// Visits each choice of one wave from each of the currents `inputs`, with its number.
fn for_all_helicities(
    inputs: &[usize],
    known: &[(Waves, Momentum)],
    number: usize,
    chosen: &mut Vec<Field>,
    visit: &mut impl FnMut(usize, &[Field]),
) {
    let Some((&input, others)) = inputs.split_first() else {
        return visit(number, chosen);
    };
    let (waves, p) = &known[input];
    for (part, &wave) in waves {
        chosen.push((wave, *p));
        for_all_helicities(others, known, number + part, chosen, visit);
        chosen.pop();
    }
}

/// One vertex for one wave of each of its inputs, whose momenta add up to `p`.
fn vertex_value(term: &Interaction, vertex: &Vertex, p: Momentum, fields: &[Field]) -> Wave {
    let open = vertex.derivative.open;
    let (others, higgs) = fields.split_at(term.fields.len() - usize::from(open.is_some()));
    let mut factor = term.coupling * vertex.derivative.factor;
    for (h, _) in higgs {
        factor *= h.0[0];
    }
    match open {
        Some(open) => term.structure.derivative(open, p * -1., others) * factor,
        None => Wave::scalar(term.structure.value(others) * factor),
    }
}
