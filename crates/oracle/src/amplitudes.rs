//! The complex helicity amplitudes at one point, from the currents of [`crate::graphs`].

use crate::colour::Flow;
use crate::graphs::{Current, Vertex, members};
use crate::lagrangian::Interaction;
use crate::lorentz::{Momentum, Wave, row_slash, slash_column};
use crate::orders::Powers;
use crate::particles::{HIGGS, Pdg, W, Z, helicities, is_fermion};
use crate::process::Process;
use crate::vertices::Field;
use crate::wavefunctions::external;
use crate::widths::PropagatorMasses;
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

/// The amplitude at each order that enters the process.
pub fn amplitudes(
    process: &Process,
    momenta: &[Momentum],
    alpha_s: f64,
) -> BTreeMap<Powers, State> {
    let (legs, graphs) = (&process.legs, &process.graphs);
    let last = legs.pdg.len() - 1;
    let numbered = |leg| -> Waves {
        let numbers = (0..).step_by(legs.helicity_stride(leg));
        numbers.zip(external_waves(process, momenta, leg)).collect()
    };
    let flowing_in = |leg| momenta[leg] * if legs.is_incoming(leg) { 1. } else { -1. };

    let mut fields = vec![(Waves::new(), Momentum::default()); graphs.currents.len()];
    for &index in &process.needed {
        let current = &graphs.currents[index];
        let p: Momentum = members(current.subset).map(flowing_in).sum();
        let waves = match current.subset.count_ones() as usize {
            1 => numbered(index),
            n if n == last => source(process, current, p, &fields),
            _ => {
                let masses = process.masses_in_propagator(current);
                let mut waves = source(process, current, p, &fields);
                for wave in waves.values_mut() {
                    *wave = propagate(current.kind.particle, masses, p, *wave);
                }
                waves
            }
        };
        fields[index] = (waves, p);
    }

    let mut states = BTreeMap::<Powers, State>::new();
    let last_waves = numbered(last);
    for &(root, flow) in &graphs.roots {
        let powers = graphs.currents[root].kind.powers;
        if !process.orders().contains(&powers) {
            continue;
        }
        let g_s = (4. * PI * alpha_s).sqrt().powi(powers.qcd as i32);
        let values = states.entry(powers).or_default().entry(flow);
        let values = values.or_insert_with(|| vec![Complex64::ZERO; legs.n_configurations()]);
        for (number, source) in &fields[root].0 {
            for (last_number, &wave) in &last_waves {
                let product = if is_fermion(legs.pdg[last]) {
                    source.times(wave)
                } else {
                    source.dot(wave)
                };
                values[number + last_number] += g_s * product;
            }
        }
    }
    states
}

/// The field that a source J makes, by the field equation with the momentum `p`.
///
/// The W and Z are in the unitary gauge, and gluons and photons in the Feynman gauge.
fn propagate(particle: Pdg, masses: PropagatorMasses, p: Momentum, j: Wave) -> Wave {
    let denominator = p.squared() - masses.denominator * masses.denominator;
    let (mass, p) = (masses.numerator, Wave::from(p));
    let numerator = match particle.abs() {
        HIGGS => j * -Complex64::ONE,
        W | Z => j - p * (p.dot(j) / (mass * mass)),
        _ if !is_fermion(particle) => j,
        // ψ = −(p̸ + m) J/(p² − m²), and ψ̄ has the opposite momentum along its line.
        _ if particle > 0 => j * -mass - slash_column(p, j),
        _ => row_slash(j, p) - j * mass,
    };
    numerator * denominator.inv()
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
