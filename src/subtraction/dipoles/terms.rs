//! What is kept of each dipole, and which dipoles share a Born point.

use super::mapping::Sides;
use super::splitting::Roles;
use crate::engine::{Arrangement, FORM_GLUONS, FORMS, Query};
use crate::numeric::DoubleDouble;
use crate::process::Process;
use std::collections::BTreeMap;

/// What evaluating one dipole needs.
pub(super) struct Term {
    pub legs: Roles,
    pub sides: Sides,
    /// The index of its Born process among those that the search has found.
    pub born: usize,
    /// How far that process's base power of α_s, with the dipole's own, exceeds the real one's.
    pub extra_power: usize,
    /// See [`Splitting::strength`](super::Splitting::strength).
    pub strength: DoubleDouble,
    /// For each real leg, its position in that process; the emitted parton has the emitter's.
    pub places: Vec<usize>,
    /// Its form in the query for its Born point.
    pub form: usize,
}

/// The dipoles that need the same colour operator at the same Born point, and so share one query.
pub(super) struct Group {
    /// For each of its first `size` dipoles, the index and the form.
    members: [(u32, u8); FORMS],
    size: u8,
    pub born: usize,
    pub arrangement: Arrangement,
    /// By the bits of its dipoles that are active.
    pub queries: [Query; 1 << FORMS],
    several_forms: bool,
}

impl Group {
    /// The indices of its dipoles.
    #[inline(always)]
    pub fn terms(&self) -> impl Iterator<Item = usize> {
        let members = self.members.iter().take(self.size.into());
        members.map(|member| member.0 as usize)
    }

    /// The index and the form of the dipole at this place.
    #[inline(always)]
    pub fn member(&self, place: usize) -> (usize, usize) {
        (self.members[place].0 as usize, self.members[place].1.into())
    }
}

/// A Born process. It stands for all that differ only by crossing, leg order or names of flavours.
pub(super) struct Born {
    pub process: Process,
    pub n_groups: usize,
    /// From this one on, no form has a spin correlation.
    pub spin_forms: usize,
}

impl Term {
    /// Dipoles that join the same beam and the same two outgoing partons have one mapping and one
    /// colour operator, whichever of the three emits. If they also leave the same flavours in the same
    /// places, they have the same amplitudes, and this key.
    fn born_point(&self) -> ([usize; 4], Vec<usize>) {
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
                return ([usize::MAX, emitter, emitted, spectator], Vec::new());
            }
        };
        let (first, second) = (kept.min(emitted), kept.max(emitted));
        let mut places = self.places.clone();
        places[emitted] = places[kept];
        ([self.born, beam, first, second], places)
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
pub(super) fn share(terms: &mut [Term], processes: &[Process]) -> (Vec<Group>, Vec<Born>) {
    let mut members: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (index, term) in terms.iter().enumerate() {
        members.entry(term.born_point()).or_default().push(index);
    }
    let (mut groups, mut borns) = (Vec::new(), Vec::<Born>::new());
    for mut group in members.into_values() {
        // A gluon that emits goes to position 0: the beam if it can, as that may emit either parton.
        group.sort_by_key(|&index| (!terms[index].has_spin(), !terms[index].is_incoming()));
        let leading = terms[group[0]].is_incoming();
        let (mut taken, mut plain) = ([false; FORM_GLUONS.len()], None);
        let (mut arrangement, mut spin_forms) = (Arrangement::default(), 0);
        for &index in &group {
            let term = &mut terms[index];
            let mut legs = [term.legs.emitter, term.legs.spectator];
            if term.is_incoming() != leading {
                legs.reverse();
            }
            let engine = processes[term.born].engine();
            let positions;
            (positions, arrangement) = engine.arrange(legs.map(|leg| term.places[leg]));
            term.places
                .iter_mut()
                .for_each(|place| *place = positions[*place]);

            // All dipoles with no spin correlation are multiples of one form.
            let (spin, position) = (term.has_spin(), term.places[term.legs.emitter]);
            let suits = |&form: &usize| !taken[form] && (!spin || FORM_GLUONS[form] == position);
            let form = plain.or((0..taken.len()).find(suits));
            let form = form.expect("a beam has two dipoles at a Born point, and its partner one");
            (taken[form], plain) = (true, (!spin).then_some(form));
            term.form = form;
            spin_forms = spin_forms.max(usize::from(spin) * (form + 1));
        }

        let (process, several_forms) =
            (&processes[terms[group[0]].born], taken[1..].contains(&true));
        let serves = |born: &Born| born.process.engine().answers_for(process.engine());
        let born = borns.iter().position(serves).unwrap_or(borns.len());
        if born == borns.len() {
            borns.push(Born {
                process: process.clone(),
                n_groups: 0,
                spin_forms: 0,
            });
        }
        borns[born].n_groups += 1;
        borns[born].spin_forms = borns[born].spin_forms.max(spin_forms);
        let query = |active: usize| {
            let mut query = Query::new(arrangement);
            for (_, &index) in (0..)
                .zip(&group)
                .filter(|(place, _)| active >> place & 1 == 1)
            {
                query.ask(terms[index].form, terms[index].has_spin());
            }
            query
        };
        groups.push(Group {
            queries: std::array::from_fn(query),
            members: std::array::from_fn(|place| {
                (group.get(place)).map_or((0, 0), |&index| (index as u32, terms[index].form as u8))
            }),
            size: group.len() as u8,
            born,
            arrangement,
            several_forms,
        });
    }
    // The Born points of one real point share a vector, which works for each form in it, or with many
    // flows for each operator.
    groups.sort_by_key(|group| {
        let by_forms = !borns[group.born].process.engine().has_many_flows;
        (by_forms && group.several_forms, group.arrangement.operator)
    });
    (groups, borns)
}
