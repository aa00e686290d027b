//! Draws a case with a decay chain, filters or polarisations, or several of them.
//!
//! It starts from the legs and the model of a plain case. The products of decays are often species
//! that are legs already, since faults hide where legs are alike.

use crate::case::Case;
use crate::common::Random;
use crate::draw::{draw_legs, draw_orders};
use crate::text;
use bornite_oracle as oracle;
use oracle::Model;
use oracle::chains::{AUXILIARY, Chain, Part, States};
use oracle::channels::Channels;
use oracle::description::{Description, Slot, Statement};
use oracle::orders::{Orders, products};
use oracle::particles::{GLUON, HIGGS, Legs, PHOTON, Pdg, W, Z};
use oracle::particles::{anti, helicities, is_parton, is_quark, three_charge};
use std::collections::BTreeMap;

/// What a case is to have. This is drawn first, so that what is hard to make is not rare.
#[derive(Clone, Copy)]
struct Plan {
    chain: bool,
    filters: bool,
    states: bool,
    degrees: bool,
    labels: bool,
}

pub fn case(seed: u64) -> Case {
    let random = &mut Random::new(seed);
    let chain = random.chance(0.5);
    let filters = random.chance(if chain { 0.3 } else { 0.65 });
    let degrees = random.chance(0.15);
    let plan = Plan {
        chain,
        filters,
        states: random.chance(0.35) || !(chain || filters || degrees),
        degrees,
        labels: random.chance(0.25),
    };
    loop {
        let mut draw = Draw {
            case: Case::of(seed, "", &[]),
            plan,
            random,
        };
        if draw.attempt().is_some() {
            return draw.case;
        }
    }
}

struct Draw<'a> {
    case: Case,
    plan: Plan,
    random: &'a mut Random,
}

fn statement(n_in: usize, pdg: &[Pdg]) -> Statement {
    let slot = |&pdg: &Pdg| Slot {
        species: vec![pdg],
        states: States::new(),
    };
    Statement {
        n_in,
        slots: pdg.iter().map(slot).collect(),
        ..Statement::default()
    }
}

/// The first species of each slot.
fn first_legs(statement: &Statement) -> Legs {
    Legs {
        n_in: statement.n_in,
        pdg: statement.slots.iter().map(|s| s.species[0]).collect(),
    }
}

impl Draw<'_> {
    fn attempt(&mut self) -> Option<()> {
        let sizes = [[4, 5, 5, 5, 6, 6], [3, 4, 4, 4, 5, 5]][usize::from(self.plan.chain)];
        let mut legs = draw_legs(self.random.choose(&sizes), self.random)?;
        self.case.draw_physics(&legs, self.random);
        self.case.draw_options(self.random);
        if legs.n_in == 1 {
            self.case.open_decay(&mut legs, self.random)?;
        }
        let mut production = statement(legs.n_in, &legs.pdg);
        if self.plan.chain {
            self.add_decays(&mut production, &legs.pdg, 0.8)?;
            (!production.decays.is_empty()).then_some(())?;
        }
        let model = self.case.oracle_model();
        let mut description = Description {
            production,
            cap: Orders::default(),
        };
        // The labels come later, as they make this test slower.
        is_affordable(&description.chains(&model)).then_some(())?;
        self.select(&model, &mut description.production, true)?;
        if self.plan.degrees {
            self.add_degrees(&description.production)?;
        }
        if self.plan.chain && self.random.chance(0.2) {
            description.cap = Orders::free();
            let chain = description.chains(&model).pop()?;
            description.cap = self.orders(&model, &chain)?;
        }
        self.case.text = text::of(&description);
        let read = Description::from_text(&model, &self.case.text);
        assert_eq!(read, description, "{}", self.case.text);
        let statements = description.production.all();
        let has = |feature: fn(&Statement) -> bool| statements.iter().any(|s| feature(s));
        let is_as_planned = self.plan.filters == has(|s| !s.filters.species().is_empty())
            && self.plan.states == has(|s| s.slots.iter().any(|slot| !slot.states.is_empty()));
        (is_as_planned && is_valid(&model, &description)).then_some(())
    }

    /// Gives decays to some heavy products, and to theirs. A species has one decay, one for each of
    /// its legs, or in a set another number.
    fn add_decays(&mut self, parent: &mut Statement, palette: &[Pdg], share: f64) -> Option<()> {
        let products = first_legs(parent).pdg.split_off(parent.n_in);
        let mut species = products.clone();
        species.sort_unstable();
        species.dedup();
        for pdg in species {
            let share = match pdg.abs() {
                6 | Z | W | HIGGS => share,
                5 => 0.15 * share,
                _ => 0.0,
            };
            if !self.random.chance(share) {
                continue;
            }
            let legs = products.iter().filter(|&&product| product == pdg).count();
            let other = if self.plan.labels { legs + 1 } else { legs };
            for _ in 0..self.random.choose(&[1, legs, legs, other]) {
                let mut decay = self.decay(pdg, palette);
                self.add_decays(&mut decay, palette, 0.6 * share)?;
                self.open(&decay)?;
                parent.decays.push(decay);
            }
        }
        self.random.shuffle(&mut parent.decays);
        Some(())
    }

    fn decay(&mut self, parent: Pdg, palette: &[Pdg]) -> Statement {
        let random = &mut *self.random;
        let is_light = |pdg: &Pdg| matches!(pdg, 1..=5 | 11..=16);
        let mut fermions = Vec::from_iter(palette.iter().map(|pdg| pdg.abs()).filter(is_light));
        fermions.extend([11, 11, random.choose(&[1, 2, 4, 5, 12, 13, 15])]);
        let f = random.choose(&fermions);
        // A W⁺ decays into the upper member of a doublet and the antiparticle of the lower.
        let up = if f == 5 { 4 } else { f + f % 2 };
        let (pair, doublet) = ([f, -f], [up, 1 - up]);
        let mut products = match (parent.abs(), random.below(8)) {
            (6, 0..=5) => vec![5, W],
            (6, _) => [&[5], &doublet[..]].concat(),
            (5, _) => vec![6, -W],
            (W, _) => doublet.to_vec(),
            (HIGGS, 0) => vec![W, -W],
            (HIGGS, 1) => vec![Z, Z],
            (HIGGS, 2) => [&[Z], &pair[..]].concat(),
            (HIGGS, 3) => [&[-W], &doublet[..]].concat(),
            (HIGGS, 4) => vec![GLUON, GLUON],
            (Z | HIGGS, 5) if random.chance(0.4) => vec![6, -6],
            (Z, 0) if random.chance(0.5) => [pair, pair].concat(),
            _ => pair.to_vec(),
        };
        if products == [GLUON, GLUON] {
            self.case.set("higgs_gluon", 1.0);
        } else if parent == HIGGS && products == pair && three_charge(f) != 0 {
            self.case.set(format!("yukawa({f})"), 20.0);
        }
        if random.chance(0.15) {
            let has_colour = products.iter().any(|&pdg| is_parton(pdg));
            products.push(random.choose(&[PHOTON, if has_colour { GLUON } else { PHOTON }]));
        }
        if parent < 0 {
            products.iter_mut().for_each(|pdg| *pdg = anti(*pdg));
        }
        random.shuffle(&mut products);
        statement(1, &[&[parent], &products[..]].concat())
    }

    /// Gives the parent of a decay a width, and mostly the mass that its products need.
    fn open(&mut self, decay: &Statement) -> Option<()> {
        let (model, legs) = (self.case.oracle_model(), first_legs(decay));
        let parent = legs.pdg[0].abs();
        if model.width(parent) == 0.0 {
            let width = self.random.rounded(1.0, 20.0);
            self.case.set(format!("width({parent})"), width);
        }
        if !is_open(&model, &legs) && self.random.chance(0.85) {
            (parent != W).then_some(())?;
            let products: f64 = legs.pdg[1..].iter().map(|&pdg| model.mass(pdg)).sum();
            let mass = (self.random.rounded(1.3, 2.0) * products).round() + 90.0;
            self.case.set(format!("mass({parent})"), mass);
        }
        (self.case.oracle_model().mass(parent) > 0.0).then_some(())
    }

    /// Draws the filters, orders, labels and polarisations of a statement and of its decays.
    fn select(&mut self, model: &Model, statement: &mut Statement, is_first: bool) -> Option<()> {
        let mut chain = Chain::plain(&first_legs(statement));
        if self.plan.filters && self.random.chance(if is_first { 0.9 } else { 0.5 }) {
            self.add_filters(model, &chain, statement)?;
            chain.production.filters = statement.filters.clone();
        }
        if self.random.chance(if is_first { 0.3 } else { 0.1 }) {
            statement.orders = self.orders(model, &chain)?;
        }
        for decay in &mut statement.decays {
            self.select(model, decay, false)?;
        }
        if self.plan.labels {
            self.add_labels(model, statement, is_first);
        }
        if self.plan.states {
            self.add_states(statement, is_first);
        }
        Some(())
    }

    /// Conditions that some graphs of a chain meet. Those on the square are not for chains.
    fn orders(&mut self, model: &Model, chain: &Chain) -> Option<Orders> {
        let found = oracle::Process::orders_with_graphs(model, chain);
        let found = products(&found, |_, _| true);
        (!found.is_empty()).then_some(())?;
        loop {
            let text = draw_orders(self.random.choose(&found), self.random);
            if !(self.plan.chain && text.contains('^')) {
                return Some(Orders::from_text(&text));
            }
        }
    }

    /// Names species that are propagators, and now and then their antiparticles, or those of the
    /// t channel in a filter of the s channel.
    fn add_filters(&mut self, model: &Model, chain: &Chain, own: &mut Statement) -> Option<()> {
        let whole = oracle::Process::new(model, chain.clone(), |o| products(o, |_, _| true))?;
        let (all, random) = (Vec::from_iter(whole.propagators()), &mut *self.random);
        if all.is_empty() {
            return Some(());
        }
        let list = |random: &mut Random, in_s_channel: bool| {
            let mut list = Vec::new();
            for _ in 0..random.choose(&[1, 1, 1, 2]) {
                let mut tries = [(); 3].map(|()| random.choose(&all));
                tries.sort_by_key(|propagator| in_s_channel && !propagator.is_s_channel);
                let pdg = tries[0].species;
                list.push(random.choose(&[pdg, pdg, pdg, pdg, anti(pdg)]));
            }
            list.dedup();
            list
        };
        let filters = &mut own.filters;
        for _ in 0..random.choose(&[1, 1, 2]) {
            match random.below(4) {
                0 => filters.forbidden = list(random, false),
                1 => filters.forbidden_in_s_channel = list(random, true),
                2 => {
                    filters.kept_off_pole = list(random, true);
                    filters.kept_off_pole.retain(|&pdg| model.mass(pdg) > 0.0);
                    // A wide window holds many points.
                    let window = random.choose(&[15.0, 15.0, 3.0, 40.0, 100.0, 0.0]);
                    self.case.set("resonance_window", window);
                }
                _ => {
                    let alternatives = 0..random.choose(&[1, 1, 2]);
                    filters.required = alternatives.map(|_| list(random, true)).collect();
                }
            }
        }
        Some(())
    }

    /// Puts labels for most light partons and leptons. Now and then a W may have either charge, and
    /// its decays get their conjugates. A Z may be a W too, which makes several sets.
    fn add_labels(&mut self, model: &Model, statement: &mut Statement, is_first: bool) {
        let is_light = |pdg: Pdg| is_parton(pdg) && model.mass(pdg) == 0.0;
        let legs = first_legs(statement).pdg;
        let mut quarks: Vec<Pdg> = (1..=5).filter(|&quark| is_light(quark)).collect();
        self.random.shuffle(&mut quarks);
        quarks.sort_by_key(|quark| !legs.iter().any(|leg| leg.abs() == *quark));
        let light = legs.iter().filter(|&&pdg| is_light(pdg)).count();
        quarks.truncate(if light > 3 { 2 } else { 3 });
        let partons = Vec::from_iter(quarks.iter().flat_map(|&q| [q, -q]).chain([GLUON]));
        let has_both_charges = is_first && self.random.chance(0.4);
        for slot in &mut statement.slots[usize::from(!is_first)..] {
            let pdg = slot.species[0];
            let label = match pdg.abs() {
                _ if partons.contains(&pdg) => partons.clone(),
                11 | 13 => vec![11 * pdg.signum(), 13 * pdg.signum()],
                12 | 14 => vec![12 * pdg.signum(), 14 * pdg.signum()],
                W if has_both_charges => vec![W, -W],
                Z if has_both_charges => {
                    slot.species.extend([W, -W]);
                    continue;
                }
                _ => continue,
            };
            if label.iter().all(|&p| model.mass(p) == model.mass(pdg)) && self.random.chance(0.8) {
                slot.species = label;
            }
        }
        if let ([decay], true) = (&statement.decays[..], has_both_charges)
            && decay.slots[0].species[0].abs() == W
        {
            let mut conjugate = decay.clone();
            let species = conjugate
                .slots
                .iter_mut()
                .flat_map(|slot| &mut slot.species);
            species.for_each(|pdg| *pdg = anti(*pdg));
            statement.decays.push(conjugate);
        }
    }

    /// Polarises some particles. Like products take their states from one partition, so that any
    /// two have the same states or none in common.
    fn add_states(&mut self, statement: &mut Statement, is_first: bool) {
        const A: i32 = AUXILIARY;
        let slots = statement.slots.clone();
        for (place, slot) in slots.iter().enumerate().skip(usize::from(!is_first)) {
            let (pdg, is_beam) = (slot.species[0], place < statement.n_in);
            let parents = Vec::from_iter(statement.decays.iter().map(|d| d.slots[0].species[0]));
            let decays = !is_beam && slot.species.iter().all(|pdg| parents.contains(pdg));
            // Polarised partons have no dipoles, so they are rarer.
            let share =
                [0.25, 0.1, 0.5, 0.5][usize::from(is_parton(pdg)) + 2 * usize::from(decays)];
            if pdg == HIGGS || !self.random.chance(share) {
                continue;
            }
            let partition: &[&[i32]] = match (helicities(pdg).len(), self.random.below(6)) {
                (2, _) => &[&[-1], &[1]],
                (_, 0) => &[&[0, 1], &[-1]],
                (_, 1) if decays => &[&[A], &[-1, 0, 1]],
                (_, 2) if decays => &[&[0, A], &[-1, 1]],
                (_, 1..=3) => &[&[-1, 1], &[0]],
                _ => &[&[-1], &[0], &[1]],
            };
            for (other, like) in statement.slots.iter_mut().enumerate() {
                let is_like = !is_beam && other >= statement.n_in && like.species == slot.species;
                if other == place || is_like {
                    like.states = self.random.choose(partition).to_vec();
                }
            }
        }
    }

    /// Gives a degree of polarisation to one or both of the beams that can have one.
    fn add_degrees(&mut self, production: &Statement) -> Option<()> {
        let before = self.case.settings.len();
        for (beam, slot) in production.slots[..production.n_in].iter().enumerate() {
            let can = slot.states.is_empty() && helicities(slot.species[0]).len() == 2;
            if can && self.random.chance(0.7) {
                let some = self.random.rounded(-1.0, 1.0);
                let degree = self.random.choose(&[some, some, some, 1.0, -1.0]);
                (self.case).set(format!("beam_polarisation({})", beam + 1), degree);
            }
        }
        (self.case.settings.len() > before).then_some(())
    }
}

/// Whether a particle that is alone on its side is clearly heavier than the others.
pub fn is_open(model: &Model, legs: &Legs) -> bool {
    let mass = |pdg: &[Pdg]| -> f64 { pdg.iter().map(|&pdg| model.mass(pdg)).sum() };
    match legs.pdg.split_at(legs.n_in) {
        (lone @ [_], others) | (others, lone @ [_]) => mass(lone) > 1.05 * mass(others) + 1.0,
        _ => true,
    }
}

/// Whether there are chains, and the oracle takes well under a second for them.
fn is_affordable(chains: &[Chain]) -> bool {
    let cost = |chain: &Chain| {
        let legs = chain.legs();
        let gluons = legs.pdg.iter().filter(|&&pdg| pdg == GLUON).count() as u32;
        let flows = 3usize.pow(gluons) * 2usize.pow((legs.partons().count() as u32 - gluons) / 2);
        legs.n_configurations() * flows
    };
    let has_fit_size = |chain: &Chain| (4..=9).contains(&chain.leaves().len());
    !chains.is_empty()
        && chains.iter().all(has_fit_size)
        && chains.iter().map(cost).sum::<usize>() < 60_000
}

/// Whether the rules give a description one meaning, and the library is to take it.
pub fn is_valid(model: &Model, description: &Description) -> bool {
    let chains = description.chains(model);
    let statements = description.production.all();
    let parts: Vec<Part> = chains.iter().flat_map(Chain::parts).collect();
    let is_taken = |decay: &&Statement| {
        let fits = |(pdg, slot): (&Pdg, &Slot)| slot.species.contains(pdg);
        let is_its = |legs: &Legs| {
            legs.pdg.len() == decay.slots.len() && legs.pdg.iter().zip(&decay.slots).all(fits)
        };
        (parts.iter()).any(|part| part.parent.is_some() && is_its(&part.legs))
    };
    let has_graphs = |decay: &&Statement| {
        let production = Statement::clone(decay);
        let cap = Orders::default();
        let alone = Description { production, cap };
        !Channels::described(model, &alone).processes.is_empty()
    };
    let has_phase_space = |chain: &Chain| {
        let parts = chain.parts();
        let is_free = parts[0].legs.n_in == 2 && parts[0].legs.pdg.len() > 3;
        is_free || parts.iter().all(|part| is_open(model, &part.legs))
    };
    is_affordable(&chains)
        && chains.iter().all(has_phase_space)
        && statements[1..].iter().all(|s| is_taken(s) && has_graphs(s))
        && !statements.iter().any(|s| has_overlapping_states(s))
        && !parts.iter().any(|part| may_filter_a_contact(model, part))
        && !has_rival_decays(&parts)
        && codes_tell_apart(&chains)
        && {
            let channels = Channels::described(model, description).processes;
            !channels.is_empty() && channels.iter().all(|c| c.parts_with_heavy_top() < 2)
        }
}

/// What all channels of a set must share: the masses of the legs, and the resonances' legs and masses.
pub fn shape(model: &Model, chain: &Chain) -> (Vec<f64>, Vec<(usize, f64)>) {
    let masses = chain.legs().pdg.into_iter().map(|pdg| model.mass(pdg));
    let decays = chain.parts().into_iter().skip(1);
    let resonances = decays.map(|part| (part.products, model.mass(part.legs.pdg[0])));
    (masses.collect(), resonances.collect())
}

fn has_overlapping_states(statement: &Statement) -> bool {
    let overlap = |a: &Slot, b: &Slot| {
        let is_shared = |state| b.states.is_empty() || b.states.contains(state);
        a.species.iter().any(|pdg| b.species.contains(pdg))
            && a.states != b.states
            && a.states.iter().any(is_shared)
    };
    let products = &statement.slots[statement.n_in..];
    (products.iter()).any(|a| products.iter().any(|b| overlap(a, b)))
}

/// Whether a filter names the gluon where there may be a contact vertex of gluons.
fn may_filter_a_contact(model: &Model, part: &Part) -> bool {
    let count = |kind: fn(Pdg) -> bool| part.legs.pdg.iter().filter(|&&pdg| kind(pdg)).count();
    let ends = count(|pdg| pdg == GLUON) + count(is_quark) / 2 + usize::from(model.higgs_gluon);
    ends >= 4 && part.filters.species().contains(&GLUON)
}

/// Whether the codes of its legs say which chain a channel is, as the checks of a set need.
fn codes_tell_apart(chains: &[Chain]) -> bool {
    let mut seen = BTreeMap::new();
    (chains.iter()).all(|c| *seen.entry(c.legs()).or_insert(c.unordered()) == c.unordered())
}

/// Whether two decays have the same particles but other graphs. No rule says if they are identical.
fn has_rival_decays(parts: &[Part]) -> bool {
    let mut seen = BTreeMap::new();
    parts
        .iter()
        .filter(|part| part.parent.is_some())
        .any(|part| {
            let mut pdg = part.legs.pdg.clone();
            pdg[1..].sort_unstable();
            let graphs = (&part.filters, &part.orders);
            *seen.entry(pdg).or_insert(graphs) != graphs
        })
}
