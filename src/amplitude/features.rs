//! What the graphs of a process, or of all channels of a set, mean for its widths and its notes.

use super::legs::{LegSet, contains, members};
use super::numbering::Numbering;
use super::reach::reaches_pole;
use super::survey::Survey;
use crate::model::{Mass, Parameters, Scheme, Structure};
use crate::particle::{Particle, Species};
use crate::simd::{Lanes, Single};
use std::collections::{BTreeMap, BTreeSet};

/// A limit in which a photon makes a process singular. No dipole of QCD subtracts it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum PhotonLimit {
    Soft,
    /// A photon that is a leg, and a massless charged fermion.
    Collinear,
    /// An outgoing quark and antiquark from a photon.
    QuarkPair,
    /// An incoming quark that emits a photon and goes on.
    ForwardQuark,
}

/// What the graphs of a process, or of all channels of a set, have that matters to its scheme and its
/// notes.
#[derive(Clone, Default)]
pub(crate) struct Features {
    /// The species of the legs and of the declared resonances, and those of the resonances alone.
    legs: Species,
    pub decayed: Species,
    /// The declared resonances that can also radiate before they decay, in a propagator without a width.
    pub radiating: Species,
    /// See [`Survey::breaks_gauge`].
    pub breaks_gauge: bool,
    has_boson_vertex: bool,
    /// Whether some graphs cancel only if the CKM matrix is unitary.
    pub needs_unitarity: bool,
    /// For each species whose pole the phase space reaches, the legs that one such propagator joins.
    pub resonances: BTreeMap<Particle, Vec<Particle>>,
    pub photon_limits: BTreeSet<PhotonLimit>,
    /// The masses of the legs and the incoming positions, for each kind of process.
    kinematics: Numbering<(Vec<Mass>, LegSet)>,
    /// Whether each propagator reaches its pole. The compiler asks nothing else about the values of the
    /// parameters.
    thresholds: BTreeMap<Threshold, bool>,
}

/// A propagator in one of [`Features::kinematics`], with the legs on its sides.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Threshold {
    kinematics: u32,
    sides: [LegSet; 2],
    mass: Mass,
}

impl Threshold {
    fn is_open(self, kinematics: &[(Vec<Mass>, LegSet)], parameters: &Parameters) -> bool {
        let (masses, incoming) = &kinematics[self.kinematics as usize];
        let value = |mass: Mass| Single::constant(mass.value(parameters));
        let sign = |at| Single::constant(if contains(*incoming, at) { -1.0 } else { 1.0 });
        reaches_pole(self.sides, value(self.mass), |at| {
            [sign(at), value(masses[at])]
        })
        .get(0)
            > 0.0
    }
}

/// The `species` of a propagator in a survey, under the names of the true `legs`. A survey may have
/// exchanged two generations that the model cannot tell apart.
fn true_name(species: Particle, survey: &Survey, legs: &[Particle]) -> Particle {
    let is_relative = |name: Particle| {
        species.is_fermion()
            && name.is_fermion()
            && (name.is_quark(), name.generation()) == (species.is_quark(), species.generation())
    };
    let mut names = survey.flavours.particles.iter().zip(legs);
    let relative = names.find(|&(&name, _)| is_relative(name));
    relative.map_or(species, |(_, leg)| species.in_generation(leg.generation()))
}

impl Features {
    /// Adds the graphs of one process. `legs` has its particles by position, not crossed.
    pub fn add(
        &mut self,
        (structure, parameters): (&Structure, &Parameters),
        survey: &Survey,
        legs: &[Particle],
        incoming: LegSet,
    ) {
        legs.iter().for_each(|&leg| self.legs.insert(leg));
        self.has_boson_vertex |= survey.has_boson_vertex;
        self.needs_unitarity |= survey.needs_unitarity;
        self.breaks_gauge |= survey.breaks_gauge;
        let masses: Vec<Mass> = legs.iter().map(|&leg| structure.mass(leg)).collect();
        let all: LegSet = (1 << legs.len()) - 1;
        let kinematics = self.kinematics.number((masses.clone(), incoming));
        for resonance in &survey.flavours.selection.resonances {
            self.legs.insert(resonance.particle);
            self.decayed.insert(resonance.particle);
        }
        for &(side, species) in &survey.propagators {
            let (mass, sides) = (structure.mass(species), [side, all ^ side]);
            let part = survey.flavours.on_shell(side);
            let resonance = |at: usize| {
                part.resonances
                    .iter()
                    .find(|own| own.0 == at)
                    .map(|own| own.1)
            };
            let particle = |at: usize| resonance(at).unwrap_or(legs[at]);
            let beams = if part.parent == 0 {
                incoming
            } else {
                part.parent
            };
            let mut threshold = Threshold {
                kinematics,
                sides: part.sides,
                mass,
            };
            if !part.resonances.is_empty() {
                let masses = (0..legs.len()).map(|at| structure.mass(particle(at)));
                threshold.kinematics = self.kinematics.number((masses.collect(), beams));
            }
            let is_open = || threshold.is_open(&self.kinematics, parameters);
            // Only the decay of a beam can make a massless particle away from the edge.
            if (!mass.is_zero() || members(beams).any(|beam| structure.is_massive(particle(beam))))
                && *self.thresholds.entry(threshold).or_insert_with(is_open)
            {
                let key = |side: &LegSet| ((side & beams).count_ones(), side.count_ones());
                let side = part.sides.into_iter().min_by_key(key).unwrap_or(side);
                let joined = || members(side).map(particle).collect();
                let name = true_name(species, survey, legs);
                self.resonances.entry(name).or_insert_with(joined);
            }
            let radiates = |&side: &LegSet| {
                let mut heavy = members(side).filter(|&at| structure.is_massive(particle(at)));
                let is_own = heavy
                    .next()
                    .and_then(resonance)
                    .is_some_and(|own| own.species() == species);
                is_own && heavy.next().is_none() && side & beams & !part.parent == 0
            };
            if part.sides.iter().any(radiates) {
                self.radiating.insert(species);
            }
            // Two beams, or two legs that are the whole final state, are never collinear.
            let is_pair = |&pair: &LegSet| {
                pair.count_ones() == 2
                    && pair != incoming
                    && pair != all ^ incoming
                    && members(pair).all(|at| masses[at].is_zero())
            };
            for pair in sides.into_iter().filter(|_| mass.is_zero()).filter(is_pair) {
                let has = |kind: fn(Particle) -> bool| members(pair).any(|at| kind(legs[at]));
                if has(|leg| leg == Particle::PHOTON) {
                    self.photon_limits.insert(PhotonLimit::Collinear);
                } else if species == Particle::PHOTON && has(Particle::is_quark) {
                    self.photon_limits.insert(match pair & incoming {
                        0 => PhotonLimit::QuarkPair,
                        _ => PhotonLimit::ForwardQuark,
                    });
                }
            }
        }
        let has_photon = members(all ^ incoming).any(|at| legs[at] == Particle::PHOTON);
        if has_photon && legs.iter().any(|leg| leg.charge_thirds() != 0) {
            self.photon_limits.insert(PhotonLimit::Soft);
        }
    }

    /// Whether other `parameters` of the same structure give the same features, as they do unless a
    /// threshold opens or closes.
    pub fn hold_for(&self, parameters: &Parameters) -> bool {
        let is_open = |threshold: &Threshold| threshold.is_open(&self.kinematics, parameters);
        (self.thresholds.iter()).all(|(threshold, &was_open)| is_open(threshold) == was_open)
    }

    /// The scheme that these graphs call for, unless the model sets one.
    pub fn scheme(&self, structure: &Structure) -> Scheme {
        let unstable = || self.legs.members().filter(|&leg| structure.has_width(leg));
        let is_resonant = |leg: &Particle| self.resonances.contains_key(leg);
        Scheme {
            complex_masses: structure.complex_mass.unwrap_or(self.has_boson_vertex),
            legs: unstable().collect(),
            decayed: self.decayed,
            resonant_legs: unstable().filter(is_resonant).collect(),
        }
    }
}
