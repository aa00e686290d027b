//! What is kept of each dipole, and which dipoles share a Born point.

use super::mapping::Sides;
use super::splitting::Roles;
use crate::engine::{Arrangement, FORM_GLUONS};
use crate::process::Process;
use std::collections::BTreeMap;

/// What evaluating one dipole needs.
pub(super) struct Term {
    pub legs: Roles,
    pub sides: Sides,
    /// The index of its Born process in the set.
    pub born: usize,
    /// How far that process's base power of α_s, with the dipole's own, exceeds the real one's.
    pub extra_power: usize,
    /// For each real leg, its position in that process; the emitted parton has the emitter's.
    pub places: Vec<usize>,
    pub arrangement: Arrangement,
    /// The first dipole that needs the same colour operator at the same Born point; often itself.
    pub shares_with: usize,
    /// Its form in the query for that point, and whether that query has others.
    pub form: usize,
    pub several_forms: bool,
}

/// A Born process. It stands for all that differ only by crossing, leg order or names of flavours.
pub(super) struct Born {
    pub process: Process,
    /// Its dipoles, and those of them whose query has one form.
    pub n_terms: usize,
    pub n_simple: usize,
}

impl Term {
    /// Dipoles that join the same beam and the same two outgoing partons have one mapping and one
    /// colour operator, whichever of the three emits. If they also leave the same flavours, they
    /// have the same amplitudes, and this key.
    fn born_point(&self) -> [usize; 5] {
        let Roles {
            emitter,
            emitted,
            spectator,
            ..
        } = self.legs;
        let (beam, kept) = match self.sides {
            Sides::FinalInitial => (spectator, emitter),
            Sides::InitialFinal => (emitter, spectator),
            Sides::FinalFinal | Sides::InitialInitial => {
                return [usize::MAX, 0, emitter, emitted, spectator];
            }
        };
        let (first, second) = (kept.min(emitted), kept.max(emitted));
        [self.born, self.places[beam], beam, first, second]
    }

    #[inline(always)]
    pub fn has_spin(&self) -> bool {
        !self.legs.splitting.merges_to_quark()
    }

    fn is_incoming(&self) -> bool {
        matches!(self.sides, Sides::InitialFinal | Sides::InitialInitial)
    }
}

/// Gives the dipoles of each Born point one query, and turns their `places` from legs into positions.
/// Their `born` goes from a place in `processes` to one in the result.
pub(super) fn share(terms: &mut [Term], processes: &[Process]) -> Vec<Born> {
    let mut groups: BTreeMap<[usize; 5], Vec<usize>> = BTreeMap::new();
    for (index, term) in terms.iter().enumerate() {
        groups.entry(term.born_point()).or_default().push(index);
    }
    for mut group in groups.into_values() {
        // A gluon that emits goes to position 0: the beam if it can, as that may emit either parton.
        let shares_with = group[0];
        group.sort_by_key(|&index| (!terms[index].has_spin(), !terms[index].is_incoming()));
        let leading = terms[group[0]].is_incoming();
        let (mut taken, mut plain) = ([false; FORM_GLUONS.len()], None);
        for &index in &group {
            let term = &mut terms[index];
            let mut legs = [term.legs.emitter, term.legs.spectator];
            if term.is_incoming() != leading {
                legs.reverse();
            }
            let engine = processes[term.born].engine();
            let (positions, arrangement) = engine.arrange(legs.map(|leg| term.places[leg]));
            term.places
                .iter_mut()
                .for_each(|place| *place = positions[*place]);

            // All dipoles with no spin correlation are multiples of one form.
            let (spin, position) = (term.has_spin(), term.places[term.legs.emitter]);
            let suits = |&form: &usize| !taken[form] && (!spin || FORM_GLUONS[form] == position);
            let form = plain.or((0..taken.len()).find(suits));
            let form = form.expect("a beam has two dipoles at a Born point, and its partner one");
            (taken[form], plain) = (true, (!spin).then_some(form));
            (term.arrangement, term.shares_with, term.form) = (arrangement, shares_with, form);
        }
        let several = taken[1..].contains(&true);
        for &index in &group {
            terms[index].several_forms = several;
        }
    }

    let mut borns: Vec<Born> = Vec::new();
    for term in terms {
        let process = &processes[term.born];
        let serves = |born: &Born| born.process.engine().answers_for(process.engine());
        term.born = borns.iter().position(serves).unwrap_or(borns.len());
        if term.born == borns.len() {
            borns.push(Born {
                process: process.clone(),
                n_terms: 0,
                n_simple: 0,
            });
        }
        borns[term.born].n_terms += 1;
        borns[term.born].n_simple += usize::from(!term.several_forms);
    }
    borns
}
