//! Sorts processes into *families*, which differ only by flavours and crossing and so run one program.

use super::scope;
use crate::amplitude::{
    Amplitude, Features, Flavours, Legs, Numbering, Roster, Survey, Theory, most_joins, renamed,
    too_many_joins,
};
use crate::colour::operator_of;
use crate::description::{Channel, Description, Orders, Polarisation, contains, crossed};
use crate::engine::{Crossing, Engine};
use crate::error::Result;
use crate::model::{Model, Scheme, Structure};
use crate::particle::Particle;
use crate::simd::Backend;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// The size of a set is foreseen once its members have taken one part in so many of the memory limit.
const SAMPLED_SHARE: usize = 8;

/// Where a process stands among the families.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub family: usize,
    pub crossing: u32,
    pub member: usize,
}

/// A family that is not compiled yet.
struct Draft {
    theory: usize,
    roster: Roster,
    members: Vec<Survey>,
    crossings: Numbering<Crossing>,
}

/// The families of the processes that have been added so far.
pub(crate) struct Gathering<'a> {
    /// Only the features ask for the values of the parameters, and they note what they have asked.
    model: &'a Model,
    structure: Structure,
    pub orders: Orders,
    /// Whether a family may hold different flavours. Otherwise each sums its graphs before it squares.
    shares_flavours: bool,
    theories: Vec<Theory>,
    /// The family and member, or `None` for flavours without a graph.
    known: FxHashMap<Flavours, Option<(usize, usize)>>,
    drafts: Vec<Draft>,
    /// The vertices of all members so far.
    vertices: usize,
    /// What the graphs of all its processes mean for widths and notes.
    pub features: Features,
}

/// The channels that have a graph, each with its place.
type Placed<'c> = Vec<(&'c Channel, Place)>;

/// Gathers those `candidates` of a description that have a graph at the `named` orders, or else at the lowest
/// at which any has. If there is none, it says why.
pub(super) fn gather<'a, 'c>(
    model: &'a Model,
    description: &Description,
    candidates: &'c [Channel],
    named: Option<Orders>,
) -> Result<(Gathering<'a>, Placed<'c>)> {
    let lowest = (0..=description.legs.len() as u32 - 2).map(Orders::exactly_qed);
    for orders in named.into_iter().chain(lowest.filter(|_| named.is_none())) {
        let mut gathering = Gathering::new(model, orders, candidates.len() > 1);
        let possible = Vec::from_iter(
            candidates
                .iter()
                .filter(|legs| orders.may_have_graphs(legs)),
        );
        let placed = gathering.add_all(description.n_in, &possible)?;
        if !placed.is_empty() {
            return Ok((gathering, placed));
        }
    }
    Err(scope::explain(
        model,
        description,
        candidates.first(),
        named,
    ))
}

impl<'a> Gathering<'a> {
    pub fn new(model: &'a Model, orders: Orders, shares_flavours: bool) -> Self {
        Self {
            model,
            structure: model.parameters.structure(),
            orders,
            shares_flavours,
            theories: Vec::new(),
            known: FxHashMap::default(),
            drafts: Vec::new(),
            vertices: 0,
            features: Features::default(),
        }
    }

    /// The legs in the order of a family, and their flavours. The gluons among the `leading` legs take the
    /// first positions.
    pub fn sort(&self, n_in: usize, legs: &Channel, leading: &[usize]) -> (Legs, Flavours) {
        let (mut outgoing, mut selection) = (crossed(n_in, legs), legs.selection.clone());
        for states in selection.polarisations.iter_mut().take(n_in) {
            *states = states.crossed();
        }
        let is_polarised = |leg: usize| selection.polarisation(leg) != Polarisation::SUMMED;
        let names_quarks = (selection.filtered() | selection.decayed())
            .members()
            .any(Particle::is_quark)
            || (0..legs.len()).any(|leg| is_polarised(leg) && legs[leg].is_quark());
        // Reversed or not, the first quark is then a particle, which halves the crossings.
        let first_quark = outgoing.iter().find(|p| p.is_quark());
        let reversed =
            self.shares_flavours && !names_quarks && first_quark.is_some_and(|p| p.is_anti());
        for quark in outgoing.iter_mut().filter(|p| reversed && p.is_quark()) {
            *quark = quark.anti();
        }
        let copies = |p: Particle| outgoing.iter().filter(|&&other| other == p).count();
        let sorted = Legs::new(n_in, &outgoing, selection.sealed(legs), |leg| {
            let (species, mass) = (outgoing[leg].species(), self.structure.mass(outgoing[leg]));
            let leads = |&other: &usize| other == leg && species.is_gluon();
            let rank = leading.iter().position(leads);
            // A process puts the fermions of one flavour together, so that all its crossings agree.
            let particle = [outgoing[leg], species][usize::from(species.is_fermion())];
            let counts = [particle, particle.anti()].map(copies);
            let flavour = (!self.shares_flavours).then_some((!mass.is_zero(), counts, particle));
            let part = (selection.resonances.iter()).rposition(|own| contains(own.legs, leg));
            (
                rank.unwrap_or(leading.len()),
                part,
                selection.polarisation(leg),
                flavour,
                mass,
            )
        });
        let flavours = Flavours {
            particles: sorted.particles.clone(),
            reversed: reversed && self.orders.most().qed > 0,
            incoming: sorted.incoming()
                * u32::from(!selection.production.filter.in_s_channel().is_empty()),
            window: self.model.options.resonance_window.to_bits()
                * u64::from(
                    selection
                        .parts()
                        .any(|part| !part.filter.off_pole.is_empty()),
                ),
            selection: selection.moved(&sorted.positions),
        };
        (sorted, flavours)
    }

    /// The flavours that stand for all with the same graphs.
    fn usual(&self, flavours: &Flavours) -> Flavours {
        let kept = flavours.selection.filtered() | flavours.selection.decayed();
        Flavours {
            particles: renamed(&self.structure, &flavours.particles, self.orders, kept),
            ..flavours.clone()
        }
    }

    /// Adds the channels of a set, and gives those that have a graph of the orders. A set that is far too
    /// large is refused early, from the size of its first members and the number of all.
    fn add_all<'c>(&mut self, n_in: usize, channels: &[&'c Channel]) -> Result<Placed<'c>> {
        let budget = self.model.options.budget();
        let (mut placed, mut is_foreseen) = (Vec::new(), false);
        for (done, &legs) in (1..).zip(channels) {
            placed.extend(self.add(n_in, legs, None)?.map(|place| (legs, place)));
            if !is_foreseen && self.vertices > most_joins(budget) / SAMPLED_SHARE {
                is_foreseen = true;
                let members = |channels: &[&Channel]| {
                    let usual = |legs: &&Channel| self.usual(&self.sort(n_in, legs, &[]).1);
                    channels.iter().map(usual).collect::<FxHashSet<_>>().len()
                };
                if self.vertices * members(channels)
                    > most_joins(budget) * members(&channels[..done])
                {
                    return too_many_joins(budget);
                }
            }
        }
        Ok(placed)
    }

    /// Adds a process, unless it has no graph of the orders. The Born process of a dipole comes with the
    /// `pair` of legs whose Tᵢ·Tₖ is wanted.
    pub fn add(
        &mut self,
        n_in: usize,
        legs: &Channel,
        pair: Option<[usize; 2]>,
    ) -> Result<Option<Place>> {
        let (sorted, flavours) = self.sort(n_in, legs, pair.as_slice().as_flattened());
        let operator = |[i, k]: [usize; 2]| operator_of(sorted.positions[i], sorted.positions[k]);
        let crossing = Crossing {
            legs: sorted.host.iter().map(|&leg| leg as u8).collect(),
            incoming: sorted.incoming(),
            operator: pair.map_or(0, operator) as u32,
        };
        let found = match self.known.get(&flavours) {
            Some(&found) => found,
            None => {
                let usual = self.usual(&flavours);
                let found = match self.known.get(&usual) {
                    Some(&found) => found,
                    None => self.admit(&usual)?,
                };
                self.known.insert(usual, found);
                *self.known.entry(flavours).or_insert(found)
            }
        };
        let Some((family, member)) = found else {
            return Ok(None);
        };
        let (draft, legs) = (&mut self.drafts[family], sorted.by_position(legs));
        let model = (&self.structure, &self.model.parameters);
        (self.features).add(model, &draft.members[member], &legs, crossing.incoming);
        let crossing = draft.crossings.number(crossing);
        Ok(Some(Place {
            family,
            crossing,
            member,
        }))
    }

    fn admit(&mut self, flavours: &Flavours) -> Result<Option<(usize, usize)>> {
        let (model, legs) = (self.model, &flavours.particles);
        let known = self.theories.iter().position(|theory| theory.serves(legs));
        let theory = known.unwrap_or(self.theories.len());
        if known.is_none() {
            let new = Theory::new(&self.structure, &model.options, legs, self.orders)?;
            self.theories.push(new);
        }
        let Some(survey) = self.theories[theory].survey(flavours.clone())? else {
            return Ok(None);
        };
        self.vertices += survey.extent.joins;
        if self.vertices > most_joins(model.options.budget()) {
            return too_many_joins(model.options.budget());
        }
        let roster = Roster::new(&self.structure, flavours);
        let suits = |draft: &Draft| {
            let first = &draft.members[0];
            self.shares_flavours
                && (draft.theory, &draft.roster, first.dirac, first.trace)
                    == (theory, &roster, survey.dirac, survey.trace)
        };
        let family = self.drafts.iter().position(suits);
        let family = family.unwrap_or(self.drafts.len());
        if family == self.drafts.len() {
            self.drafts.push(Draft {
                theory,
                roster,
                members: Vec::new(),
                crossings: Numbering::default(),
            });
        }
        self.drafts[family].members.push(survey);
        Ok(Some((family, self.drafts[family].members.len() - 1)))
    }

    /// Compiles an engine for each family, unless they are too large together.
    pub fn finish(self, backend: Backend, scheme: Scheme) -> Result<Vec<Engine>> {
        let in_scheme = |theory: Theory| theory.in_scheme(scheme);
        let theories = self.theories.into_iter().map(in_scheme);
        let theories = theories.collect::<Result<Vec<_>>>()?;
        let (budget, mut bytes, mut amplitudes) = (self.model.options.budget(), 0.0, Vec::new());
        for draft in &self.drafts {
            let (theory, members) = (&theories[draft.theory], Vec::from_iter(&draft.members));
            let amplitude = match members[..] {
                [only] if !only.flavours.reversed => Amplitude::shared(theory, only, budget)?,
                _ => Arc::new(Amplitude::of_family(theory, &members, budget)?),
            };
            bytes += Engine::estimated_bytes(&amplitude, backend);
            amplitudes.push(amplitude);
        }
        budget.check("it", bytes)?;
        let engines = self
            .drafts
            .into_iter()
            .zip(amplitudes)
            .map(|(draft, amplitude)| {
                let crossings = draft.crossings.into_values();
                Engine::new(&self.model.options, backend, amplitude, crossings)
            });
        engines.collect()
    }
}
