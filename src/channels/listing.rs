//! Lists the flavours that a set's labels allow and that conserve charge, baryon and lepton number.

use super::scope::check_filter;
use super::{check_scope, columns};
use crate::amplitude::{check_size, search_bytes};
use crate::description::{Channel, Conditions, Description, Leg, Selection, crossed};
use crate::error::Result;
use crate::model::Structure;
use crate::particle::Particle;
use crate::scratch::Budget;
use rustc_hash::{FxHashMap, FxHashSet};

/// Charge, quark number and the three lepton numbers.
type Charges = [i32; 5];

fn charges(particles: &[Particle]) -> Charges {
    let mut charges = [0; 5];
    for particle in particles {
        charges[0] += particle.charge_thirds();
        if particle.is_fermion() {
            let number = match particle.is_quark() {
                true => 1,
                false => 2 + particle.generation(),
            };
            charges[number] += particle.pdg().signum();
        }
    }
    charges
}

/// Visits each choice of one member for every leg. If `unordered`, legs with the same members take
/// them in one order only.
fn for_each_choice(
    legs: &[Leg],
    unordered: bool,
    mut visit: impl FnMut(&[Particle]) -> Result<()>,
) -> Result<()> {
    let twin = |leg: usize| (0..leg).rfind(|&other| unordered && legs[other] == legs[leg]);
    let twins: Vec<Option<usize>> = (0..legs.len()).map(twin).collect();
    let (mut places, mut chosen) = (vec![0; legs.len()], Vec::new());
    loop {
        chosen.clear();
        chosen.extend((0..legs.len()).map(|leg| legs[leg].members[places[leg]]));
        visit(&chosen)?;
        let Some(last) = (0..legs.len()).rfind(|&leg| places[leg] + 1 < legs[leg].members.len())
        else {
            return Ok(());
        };
        places[last] += 1;
        for leg in last + 1..legs.len() {
            places[leg] = twins[leg].map_or(0, |twin| places[twin]);
        }
    }
}

/// The number of choices that [`for_each_choice`] visits without order.
fn count_choices(legs: &[Leg]) -> f64 {
    let factor = |leg: usize| {
        let twins = (0..leg).filter(|&other| legs[other] == legs[leg]).count();
        (legs[leg].members.len() + twins) as f64 / (twins + 1) as f64
    };
    (0..legs.len()).map(factor).product()
}

/// Orders the jets so that channels which differ by flavours, or by the direction of all quark
/// lines, have gluons, quarks and antiquarks on the same legs.
fn order_jets(structure: &Structure, description: &Description, legs: &mut [Particle]) {
    let n_in = description.n_in;
    let is_fixed = |&leg: &usize| leg < n_in || description.legs[leg].members.len() == 1;
    let first_quark = (0..legs.len()).find(|leg| is_fixed(leg) && legs[*leg].is_quark());
    let reversed = first_quark.is_some_and(|leg| legs[leg].is_anti() != (leg < n_in));
    for first in n_in..legs.len() {
        let is_twin = |&leg: &usize| description.legs[leg] == description.legs[first];
        let key = |p: Particle| {
            (
                structure.mass(p),
                !p.is_gluon(),
                p.is_anti() != reversed,
                p.flavour(),
            )
        };
        let twins = (first..legs.len()).filter(is_twin);
        let least = twins.min_by_key(|&leg| key(legs[leg]));
        legs.swap(first, least.unwrap_or(first));
    }
}

/// The channels of a part before any decay, some of which may have no graph.
pub(super) fn undecayed(
    structure: &Structure,
    description: &Description,
    budget: Budget,
) -> Result<Vec<Channel>> {
    description.check_legs()?;
    let channel = |legs: Vec<Particle>| {
        check_filter(structure, &description.filter, &legs)?;
        let production = Conditions {
            orders: None,
            filter: description.filter.clone(),
        };
        let mut selection = Selection {
            production,
            ..Selection::default()
        };
        selection.polarise(legs.iter().zip(&description.legs).enumerate().map(
            |(at, (&particle, leg))| match at >= description.n_in
                && description.decays_of(particle).next().is_some()
            {
                true => leg.polarisation,
                false => leg.polarisation.of_leg(particle),
            },
        ));
        Ok(Channel { legs, selection })
    };
    candidates(structure, description, budget)?
        .into_iter()
        .map(channel)
        .collect()
}

/// Each ordered choice of incoming legs with each unordered final state, once. A set leaves out the
/// choices that plainly have no graph, and a process is refused for that.
fn candidates(
    structure: &Structure,
    description: &Description,
    budget: Budget,
) -> Result<Vec<Vec<Particle>>> {
    if description.is_process() {
        let legs = description.first_legs();
        let outgoing = crossed(description.n_in, &legs);
        check_scope(structure, &outgoing)?;
        check_size(structure, &outgoing, &Selection::default(), budget)?;
        return Ok(vec![legs]);
    }
    for legs in &description.listed {
        check_size(
            structure,
            &crossed(description.n_in, legs),
            &Selection::default(),
            budget,
        )?;
    }
    if !description.listed.is_empty() {
        return Ok(description.listed.clone());
    }
    let (incoming, outgoing) = description.legs.split_at(description.n_in);
    let bytes = 64.0 * count_choices(outgoing) + search_bytes(description.legs.len());
    budget.check("listing its channels", bytes)?;
    let mut beams: FxHashMap<Charges, Vec<Vec<Particle>>> = FxHashMap::default();
    for_each_choice(incoming, false, |chosen| {
        let alike = beams.entry(charges(chosen)).or_default();
        alike.push(chosen.to_vec());
        Ok(())
    })?;
    let (mut candidates, mut finals) = (Vec::new(), FxHashSet::default());
    for_each_choice(outgoing, true, |chosen| {
        let Some(beams) = beams.get(&charges(chosen)) else {
            return Ok(());
        };
        // Labels that share members can give a final state twice.
        let states = outgoing
            .iter()
            .zip(chosen)
            .map(|(leg, &p)| (p, leg.polarisation));
        let mut sorted = Vec::from_iter(states);
        sorted.sort_unstable();
        if !finals.insert(sorted) {
            return Ok(());
        }
        for beams in beams {
            let mut legs = [beams, chosen].concat();
            let outgoing = crossed(description.n_in, &legs);
            if check_scope(structure, &outgoing).is_ok() {
                check_size(structure, &outgoing, &Selection::default(), budget)?;
                order_jets(structure, description, &mut legs);
                candidates.push(legs);
            }
        }
        Ok(())
    })?;
    candidates.sort_by_key(|legs| columns(description.n_in, legs));
    Ok(candidates)
}
