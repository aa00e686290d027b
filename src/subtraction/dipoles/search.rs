//! Finds the dipoles of each channel from its legs, and gathers them: by what the host sees as one term, by
//! Born point, and by what the Born processes are asked for.

use super::mapping::MOMENTA;
use super::splitting::{Roles, Sides, Splitting};
use super::{BornPoint, Correlation, Dipole, GLUONS, Share, SharedSubtraction, Subtraction, Term};
use crate::amplitude::Features;
use crate::channels::{By, CHUNK, ChannelSet, Gathering, Place, add_entry, check_scope, notes};
use crate::description::{Channel, crossed};
use crate::engine::Tables;
use crate::error::Result;
use crate::model::{Mass, Parameters};
use crate::numeric::{DoubleDouble, Real};
use crate::particle::Particle;
use crate::scratch::Scratch;
use crate::shared::Shared;
use crate::subtraction::production::Production;
use crate::subtraction::scope;
use once_cell::race::OnceBox;
use std::collections::BTreeMap;
use std::sync::Arc;

/// False if a leg that is alone on its side is no heavier than the other side together.
pub(crate) fn has_phase_space(n_in: usize, masses: &[f64]) -> bool {
    match masses.split_at(n_in) {
        ([alone], others) | (others, [alone]) => others.len() > 1 && *alone > others.iter().sum(),
        (_, outgoing) => !outgoing.is_empty(),
    }
}

fn is_open(n_in: usize, masses: &[Mass], parameters: &Parameters) -> bool {
    let masses = masses.iter().map(|mass| mass.value(parameters));
    has_phase_space(n_in, &Vec::from_iter(masses))
}

/// One dipole of one channel.
struct Found {
    channel: usize,
    roles: Roles,
    /// The parton that the emitter and the emitted one merge into.
    merged: Particle,
    /// Where its Born process stands among the families.
    born: Place,
}

/// Three real legs: one that takes up a second, which is dropped, and one that takes the recoil.
type Legs = [usize; 3];

impl Roles {
    /// What names its Born point. Dipoles that join one beam and the same two outgoing partons have one
    /// mapping and one Tᵢ·Tₖ, whichever of the three emits.
    fn born_point(self, n_in: usize) -> Legs {
        let (kept, recoiling) = match Sides::of(self, n_in) {
            Sides::InitialFinal => (self.spectator, self.emitter),
            _ => (self.emitter, self.spectator),
        };
        [kept.min(self.emitted), kept.max(self.emitted), recoiling]
    }

    /// What names its term. In a set, the merged parton stands on the first of two massless legs, whichever
    /// of them is the quark.
    fn term(self, by: By, masses: &[f64]) -> Legs {
        let (i, j) = (self.emitter, self.emitted);
        match by == By::Channel || masses[i] > masses[j] {
            true => [i, j, self.spectator],
            false => [i.min(j), i.max(j), self.spectator],
        }
    }
}

/// For each of so many real legs, its leg in a Born point.
fn places([kept, dropped, _]: Legs, count: usize) -> Vec<usize> {
    let place = |leg: usize| if leg == dropped { kept } else { leg };
    (0..count)
        .map(|leg| place(leg) - usize::from(place(leg) > dropped))
        .collect()
}

/// The Born process of a dipole, with its legs in these `places`.
fn born_legs(real: &[Particle], roles: Roles, merged: Particle, places: &[usize]) -> Vec<Particle> {
    let mut born = real[1..].to_vec();
    for leg in (0..real.len()).filter(|&leg| leg != roles.emitted) {
        born[places[leg]] = real[leg];
    }
    born[places[roles.emitter]] = merged;
    born
}

/// Every dipole of every channel whose Born process has a phase space and a graph, which joins `borns`.
fn find(
    (real, production): (&ChannelSet, &Production),
    borns: &mut Gathering,
    phase_spaces: &mut BTreeMap<Vec<Mass>, bool>,
) -> Result<Vec<Found>> {
    let (model, n_in, mut found) = (&real.model, real.n_in, Vec::new());
    for (channel, legs) in real.channels.iter().enumerate() {
        for (emitter, emitted, splitting, merged) in Splitting::pairs(legs, n_in, production) {
            // A massive quark is emitted only by the optional g → Q Q̄ in the final state.
            if real.masses[emitted] > 0.0
                && !(model.options.subtraction.massive_splitting && emitter >= n_in)
            {
                continue;
            }
            let is_spectator = |&leg: &usize| {
                leg != emitter && leg != emitted && legs[leg].is_parton() && !production.hides(leg)
            };
            for (count, spectator) in (0..legs.len()).filter(is_spectator).enumerate() {
                let roles = Roles {
                    emitter,
                    emitted,
                    spectator,
                    splitting,
                };
                let point @ [kept, _, recoiling] = roles.born_point(n_in);
                let places = places(point, legs.len());
                let born = born_legs(legs, roles, merged, &places);
                // Whether there is a Born process does not depend on the spectator.
                let mut exists = || {
                    let masses = born.iter().map(|&leg| real.structure.mass(leg)).collect();
                    *phase_spaces
                        .entry(masses)
                        .or_insert_with_key(|masses| is_open(n_in, masses, &model.parameters))
                        && check_scope(&real.structure, &crossed(n_in, &born)).is_ok()
                };
                if count == 0 && !exists() {
                    break;
                }
                // A beam comes first in the pair, since `GLUONS` has the most slots for the first.
                let pair = match recoiling < n_in && kept >= n_in {
                    true => [places[recoiling], places[kept]],
                    false => [places[kept], places[recoiling]],
                };
                let Some(selection) = legs.selection.without_emission(&places) else {
                    break;
                };
                let Some(born) = borns.add(
                    n_in,
                    &Channel {
                        legs: born,
                        selection,
                    },
                    Some(pair),
                )?
                else {
                    break;
                };
                super::filters::check((real, production), channel, roles, merged)?;
                found.push(Found {
                    channel,
                    roles,
                    merged,
                    born,
                });
            }
        }
    }
    Ok(found)
}

/// A dipole, with the numbers of all that it is gathered by. They sort in the order of the fields.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Gathered {
    family: usize,
    born_point: usize,
    crossing: u32,
    term: usize,
    function: usize,
    class: u32,
    channel: usize,
}

impl Subtraction {
    /// Finds the terms of `real`, with the options of its model.
    pub fn new(real: &ChannelSet, by: By) -> Result<Self> {
        static SUBTRACTIONS: Shared<(usize, By), SharedSubtraction> = Shared::new();
        let terms = ["dipoles", "counterterms"][by as usize];
        scope::check(real, terms)?;
        let production = Production::of(real, terms)?;
        let (key, parameters) = (Arc::as_ptr(&real.shared).addr(), &real.model.parameters);
        let suits = |known: &SharedSubtraction| {
            let holds =
                |(masses, &was): (&Vec<Mass>, &bool)| is_open(real.n_in, masses, parameters) == was;
            known.born_features.hold_for(parameters) && known.phase_spaces.iter().all(holds)
        };
        let make = || SharedSubtraction::new(real, &production, by);
        let shared = SUBTRACTIONS.get_suitable(&(key, by), suits, make)?;
        let count = shared.list.len();
        let borns = shared.born_features.scheme(&real.structure);
        let has_another_scheme = count > 0 && borns.complex_masses != real.scheme.complex_masses;
        let notes = notes::on_subtraction(real, count, has_another_scheme);
        Ok(Self {
            notes: [real.notes.clone(), notes].concat(),
            masses: production.masses.iter().map(|&mass| mass.into()).collect(),
            production,
            tables: shared.families.iter().map(|_| Tables::default()).collect(),
            shared,
        })
    }
}

impl SharedSubtraction {
    fn new(real: &ChannelSet, production: &Production, by: By) -> Result<Self> {
        let (mut found, mut engines) = (Vec::new(), Vec::new());
        let (mut born_features, mut phase_spaces) = (Features::default(), BTreeMap::new());
        if let Some(orders) = real.orders.without_emission() {
            let mut borns = Gathering::new(&real.model, orders, real.channels.len() > 1);
            found = find((real, production), &mut borns, &mut phase_spaces)?;
            born_features = std::mem::take(&mut borns.features);
            engines = borns.finish(real.backend, real.scheme)?;
        }
        let mut subtraction = Self {
            list: Vec::new(),
            _real: real.shared.clone(),
            born_features,
            phase_spaces,
            by,
            terms: Vec::new(),
            born_points: Vec::new(),
            families: Vec::from_iter(engines.into_iter().map(|engine| (engine, Vec::new()))),
            collinear: Vec::new(),
            cells: MOMENTA + 4 * real.n_legs(),
            chunk: CHUNK,
            most_correlations: 0,
            routine: OnceBox::new(),
            scratch: Scratch::new(real.scratch.size()),
        };
        let mut gathered = subtraction.add_terms(real, &production.masses, found);
        // A chunk is whole vectors of real points, and few enough to keep their cells and tables in the cache.
        let load = subtraction.terms.len() * real.width(by).min(4);
        subtraction.chunk >>= load.div_ceil(4).next_power_of_two().ilog2().min(3);
        gathered.sort_unstable();
        let born = |x: &Gathered| (x.family, x.born_point, x.crossing);
        for dipoles in gathered.chunk_by(|x, y| born(x) == born(y)) {
            let correlation = subtraction.correlation(real, dipoles);
            subtraction.families[dipoles[0].family].1.push(correlation);
        }
        // The Born points of one real point share a vector, which works for each projection that a lane asks
        // for, or with many flows for each operator. So those that are alike come together.
        for (engine, correlations) in &mut subtraction.families {
            let each = u8::from(!engine.has_many_flows());
            correlations.sort_by_key(|own| {
                let projections = own.asked[own.asked.len() - 1].map(|bits| bits * each);
                (
                    projections,
                    engine.crossings[own.crossing as usize].operator,
                )
            });
            subtraction.most_correlations = subtraction.most_correlations.max(correlations.len());
        }
        Ok(subtraction)
    }

    /// Makes the terms and the Born points, and gives them their cells.
    fn add_terms(
        &mut self,
        real: &ChannelSet,
        masses: &[f64],
        mut found: Vec<Found>,
    ) -> Vec<Gathered> {
        let (by, mut born_points, mut gathered) = (self.by, BTreeMap::new(), Vec::new());
        let key = |dipole: &Found| dipole.roles.term(by, masses);
        found.sort_by_key(key);
        for dipoles in found.chunk_by(|x, y| key(x) == key(y)) {
            let (first, number) = (&dipoles[0], self.terms.len());
            let legs @ [emitter, emitted, spectator] = key(first);
            let (channel, own) = (&real.channels[first.channel], places(legs, real.n_legs()));
            let born = born_legs(channel, first.roles, first.merged, &own);
            self.list.push(Dipole {
                emitter,
                emitted,
                spectator,
                born_pdg: born.into_iter().map(Particle::pdg).collect(),
            });
            if masses[emitter] == 0.0 && !self.collinear.contains(&[emitter, emitted]) {
                self.collinear.push([emitter, emitted]);
            }
            let born_point = *born_points
                .entry(first.roles.born_point(real.n_in))
                .or_insert_with_key(|&legs| {
                    let born = BornPoint {
                        places: places(legs, real.n_legs()),
                        terms: Vec::new(),
                        at: self.cells,
                    };
                    self.cells = born.momenta().end;
                    self.born_points.push(born);
                    self.born_points.len() - 1
                });
            self.born_points[born_point].terms.push(number);
            let mut functions = Vec::new();
            for dipole in dipoles {
                let function = functions.iter().position(|&known| known == dipole.roles);
                let amplitude = &self.families[dipole.born.family].0.amplitude;
                gathered.push(Gathered {
                    family: dipole.born.family,
                    born_point,
                    crossing: dipole.born.crossing,
                    term: number,
                    function: function.unwrap_or(functions.len()),
                    class: amplitude.class(dipole.born.member),
                    channel: dipole.channel,
                });
                functions.extend(function.is_none().then_some(dipole.roles));
            }
            let term = Term {
                sides: Sides::of(first.roles, real.n_in),
                functions,
                at: self.cells,
            };
            self.cells = term.function(term.functions.len());
            self.terms.push(term);
        }
        gathered
    }

    /// What these `dipoles` ask of the Born process that they share.
    fn correlation(&self, real: &ChannelSet, dipoles: &[Gathered]) -> Correlation {
        let born = &self.born_points[dipoles[0].born_point];
        let (engine, _) = &self.families[dipoles[0].family];
        let mut own = Correlation {
            born_point: dipoles[0].born_point,
            crossing: dipoles[0].crossing,
            functions: Default::default(),
            shares: Default::default(),
            asked: Default::default(),
            momenta: born.momenta().start,
            error: born.error(),
        };
        let roles = |dipole: &Gathered| self.terms[dipole.term].functions[dipole.function];
        let mut shares = Vec::from_iter(
            dipoles.chunk_by(|x, y| (x.term, x.function, x.class) == (y.term, y.function, y.class)),
        );
        // The identity takes the first projection that no gluon needs.
        shares.sort_by_key(|same| roles(&same[0]).splitting.merges_to_quark());
        for same in shares {
            let (first, roles) = (same[0], roles(&same[0]));
            let cell = self.terms[first.term].function(first.function);
            let function = (!roles.splitting.merges_to_quark()).then_some(cell);
            let emitter =
                |gluon: usize| usize::from(engine.crossings[first.crossing as usize].legs[gluon]);
            let suits = |&number: &usize| match own.shares[number].is_empty() {
                true => function.is_none() || emitter(GLUONS[number]) == born.places[roles.emitter],
                false => own.functions[number] == function,
            };
            let number = (0..GLUONS.len()).find(suits);
            let number = number.expect("each gluon has enough projections");
            let (mut entries, mut weight) = (Vec::new(), DoubleDouble::ZERO);
            for dipole in same {
                let entry = real.entry(&real.model, dipole.channel, first.class, self.by);
                add_entry(&mut entries, entry);
                weight += entry.weight;
            }
            let bit = 1 << born.terms.partition_point(|&term| term < first.term);
            let each = (0..).zip(&mut own.asked);
            for (_, asked) in each.filter(|(active, _)| active & bit != 0) {
                asked[0] |= 1 << number;
                asked[1] |= u8::from(function.is_some()) << number;
            }
            own.functions[number] = function;
            own.shares[number].push(Share {
                term: first.term,
                bit,
                function: cell,
                class: first.class,
                weight,
                entries,
            });
        }
        own
    }
}
