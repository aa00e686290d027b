//! The graphs that are required or forbidden, by MadGraph's rules.
//!
//! An *s-channel* propagator has all incoming legs on one side, and its particle is the one that flows
//! towards the final state.

use crate::particle::Particles;
use std::fmt;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Filter {
    /// `> A B | C >`: a graph must have all the s-channel particles of one of these sets, if there is any.
    pub required: Vec<Particles>,
    /// `/ A`: no propagator may have one of these. It holds each with its antiparticle.
    pub forbidden: Particles,
    /// `$$ A`: no s-channel propagator may have one of these.
    pub no_s_channel: Particles,
    /// `$ A`: an s-channel propagator of one of these vanishes near its pole.
    pub off_pole: Particles,
}

impl Filter {
    /// The particles that some alternative requires.
    pub fn sought(&self) -> Particles {
        self.required.iter().flat_map(|set| set.members()).collect()
    }

    /// The particles that it treats differently in an s channel.
    pub fn in_s_channel(&self) -> Particles {
        self.sought() | self.no_s_channel | self.off_pole
    }

    pub fn named(&self) -> Particles {
        self.in_s_channel() | self.forbidden
    }

    pub fn is_empty(&self) -> bool {
        self.named().is_empty()
    }

    /// Whether a graph with these s-channel particles has those that are required.
    pub fn is_met_by(&self, found: Particles) -> bool {
        self.required.is_empty() || self.required.iter().any(|&set| set & found == set)
    }

    /// The text between the two arrows, with the second one. It is empty if nothing is required.
    pub fn requirement(&self) -> String {
        let sets = Vec::from_iter(self.required.iter().map(Particles::to_string));
        sets.join(" | ") + if sets.is_empty() { "" } else { " > " }
    }
}

/// What follows the legs in a text, each sign after a blank.
impl fmt::Display for Filter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let species = self.forbidden.members().filter(|p| !p.is_anti()).collect();
        let lists = [
            ("/", species),
            ("$", self.off_pole),
            ("$$", self.no_s_channel),
        ];
        let mut lists = lists.into_iter().filter(|(_, list)| !list.is_empty());
        lists.try_for_each(|(sign, list)| write!(f, " {sign} {list}"))
    }
}
