//! Required and forbidden graphs, in MadGraph's sense.
//!
//! An s-channel propagator has all incoming legs on one side. Its species is the particle that
//! flows towards the final state, so `$$ t` leaves an s-channel t̄ alone.

use crate::model::Model;
use crate::particles::{GLUON, Pdg, U1_GLUON, anti};

/// The conditions on the propagators of one production or decay.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Filters {
    /// `> A B | C >`: a graph must have each species of one of these lists in the s channel.
    pub required: Vec<Vec<Pdg>>,
    /// `/ A`: no propagator may be one of these, or its antiparticle.
    pub forbidden: Vec<Pdg>,
    /// `$$ A`: no s-channel propagator may be one of these.
    pub forbidden_in_s_channel: Vec<Pdg>,
    /// `$ A`: an s-channel propagator of these is zero near its pole.
    pub kept_off_pole: Vec<Pdg>,
}

/// A propagator, as a filter sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Propagator {
    /// The particle that flows away from the first incoming leg.
    pub species: Pdg,
    /// Whether it has only outgoing legs ahead.
    pub is_s_channel: bool,
}

impl Propagator {
    /// The propagator of a current, whose `particle` flows towards the first incoming leg.
    pub fn new(particle: Pdg, is_s_channel: bool) -> Self {
        // The U(1) gluon is a part of the gluon's propagator.
        let species = match particle {
            U1_GLUON => GLUON,
            _ => anti(particle),
        };
        Self {
            species,
            is_s_channel,
        }
    }

    fn is_s_channel_of(self, species: &[Pdg]) -> bool {
        self.is_s_channel && species.contains(&self.species)
    }
}

/// The required species that a graph has, with one bit for each entry of the lists.
pub type Found = u64;

impl Filters {
    /// Whether a graph may have this propagator.
    pub fn allow(&self, propagator: Propagator) -> bool {
        let is_its_species = |pdg: &Pdg| pdg.abs() == propagator.species.abs();
        !self.forbidden.iter().any(is_its_species)
            && !propagator.is_s_channel_of(&self.forbidden_in_s_channel)
    }

    /// The requirements that this propagator meets.
    pub fn found_in(&self, propagator: Propagator) -> Found {
        let entries = self.required.iter().flatten().enumerate();
        entries
            .map(|(bit, &pdg)| Found::from(propagator.is_s_channel_of(&[pdg])) << bit)
            .sum()
    }

    /// Whether a whole graph has what is required.
    pub fn are_met_by(&self, mut found: Found) -> bool {
        let mut is_met = self.required.is_empty();
        for list in &self.required {
            is_met |= found.trailing_ones() as usize >= list.len();
            found >>= list.len();
        }
        is_met
    }

    /// Whether `$` names this propagator.
    pub fn keep_off_pole(&self, propagator: Propagator) -> bool {
        propagator.is_s_channel_of(&self.kept_off_pole)
    }

    /// Whether `$` drops this propagator at the squared momentum `q2`, which it does for
    /// |√q² − M| < `resonance_window` × Γ. The width is the model's, even for a stable species.
    pub fn drop_at(&self, model: &Model, propagator: Propagator, q2: f64) -> bool {
        let (mass, width) = (
            model.mass(propagator.species),
            model.width(propagator.species),
        );
        self.keep_off_pole(propagator) && (q2.sqrt() - mass).abs() < model.resonance_window * width
    }

    /// Whether any filter concerns this propagator.
    pub fn concern(&self, propagator: Propagator) -> bool {
        !self.allow(propagator) || self.keep_off_pole(propagator) || self.found_in(propagator) != 0
    }

    /// All species that are named.
    pub fn species(&self) -> Vec<Pdg> {
        let mut lists = self.required.clone();
        lists.push(self.forbidden.clone());
        lists.push(self.forbidden_in_s_channel.clone());
        lists.push(self.kept_off_pole.clone());
        lists.concat()
    }
}
