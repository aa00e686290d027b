//! Holds the graphs to their selection while they are built.
//!
//! A chain needs no more than that: its [centre](super::Centre) lets no set of legs cut across a resonance, so each
//! tree has a propagator there, which must be the declared particle.

use crate::amplitude::Flavours;
use crate::amplitude::legs::LegSet;
use crate::description::Conditions;
use crate::model::{Field, Order};
use crate::particle::Particles;

/// What the subgraphs of a branch have of that which its part of the chain asks for.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::amplitude) struct Tally {
    /// The order of the vertices outside its resonances.
    order: Order,
    /// The required particles that are in an s channel.
    found: Particles,
}

impl Tally {
    /// That of two branches and the order between them.
    pub fn joined(self, other: Self, vertex: Order) -> Self {
        Self {
            order: self.order + other.order + vertex,
            found: self.found | other.found,
        }
    }

    /// Whether a whole part with this tally is selected.
    pub fn meets(self, conditions: &Conditions) -> bool {
        conditions
            .orders
            .is_none_or(|orders| orders.allows(self.order))
            && conditions.filter.is_met_by(self.found)
    }

    /// The tally after the propagator in which `legs` act as `field`, unless no selected graph has that.
    pub fn propagated(self, flavours: &Flavours, legs: LegSet, field: Field) -> Option<Self> {
        if let Some(resonance) = flavours.selection.resonance(legs) {
            return (field.particle() == Some(resonance.particle) && self.meets(&resonance.decay))
                .then(Self::default);
        }
        let Conditions { orders, filter } = flavours.selection.conditions(legs);
        let Some(particle) = field.particle() else {
            return Some(self);
        };
        let flowing = flavours.in_s_channel(legs, particle);
        let is_dropped = filter.forbidden.contains(particle)
            || !(filter.no_s_channel & flowing).is_empty()
            || orders.is_some_and(|orders| self.order.qed > orders.most().qed);
        let found = self.found | filter.sought() & flowing;
        (!is_dropped).then_some(Self { found, ..self })
    }
}
