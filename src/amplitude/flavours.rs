//! What the graphs of one process follow from: its particles and its selection, by position.

use super::legs::LegSet;
use crate::description::{Filter, Product, Selection};
use crate::particle::{Particle, Particles};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Flavours {
    /// The outgoing particle at each position.
    pub particles: Vec<Particle>,
    /// Whether each quark among them stands for its antiquark. A process and the one with all its
    /// quark lines reversed then differ only in their couplings.
    pub reversed: bool,
    /// Its listed helicities are those of the outgoing particles.
    pub selection: Selection,
    /// The incoming positions, if a filter has to know them. Otherwise it is 0, and all crossings are alike.
    pub incoming: LegSet,
    /// The bits of `resonance_window`, if a filter has to know it.
    pub window: u64,
}

/// The part of a chain that holds a propagator, as a process whose resonances are legs on their mass shells.
/// One position stands for each of those.
pub(super) struct OnShell {
    /// The positions on each side of the propagator.
    pub sides: [LegSet; 2],
    pub resonances: Vec<(usize, Particle)>,
    /// The position that stands for the parent, if the part is a decay.
    pub parent: LegSet,
}

impl From<&[Particle]> for Flavours {
    fn from(particles: &[Particle]) -> Self {
        Self {
            particles: particles.to_vec(),
            ..Self::default()
        }
    }
}

impl Flavours {
    /// The same chain without any filter.
    pub fn unfiltered(&self) -> Self {
        let mut plain = self.clone();
        plain.selection.production.filter = Filter::default();
        for resonance in &mut plain.selection.resonances {
            resonance.decay.filter = Filter::default();
        }
        plain
    }

    /// What flows towards the final state if `legs` act as this outgoing `particle`. That is nothing unless their
    /// propagator is in an s channel.
    pub(super) fn in_s_channel(&self, legs: LegSet, particle: Particle) -> Particles {
        match legs & self.incoming {
            0 => particle.into(),
            beams if beams == self.incoming => particle.anti().into(),
            _ => Particles::default(),
        }
    }

    /// Whether a filter takes the propagator of `legs`, which is no declared resonance, away near its pole.
    pub(super) fn is_off_pole(&self, legs: LegSet, particle: Particle) -> bool {
        let filter = &self.selection.conditions(legs).filter;
        !(filter.off_pole & self.in_s_channel(legs, particle)).is_empty()
    }

    /// The part that holds the propagator with these legs on one `side`.
    pub(super) fn on_shell(&self, side: LegSet) -> OnShell {
        let (all, selection) = ((1 << self.particles.len()) - 1, &self.selection);
        let mut inner = [side, all ^ side]
            .into_iter()
            .filter_map(|side| Some((side, selection.parent(side)?)));
        let (side, parent) = inner
            .next()
            .map_or((side, None), |(side, own)| (side, Some(own)));
        let (part, mut legs, mut resonances) = (parent.map_or(all, |own| own.legs), 0, Vec::new());
        for product in selection.products(part, parent.is_some()) {
            let position = product.legs().trailing_zeros() as usize;
            legs |= 1 << position;
            if let Product::Decaying(own) = product {
                resonances.push((position, own.particle));
            }
        }
        let outside = (all ^ part).trailing_zeros() as usize;
        resonances.extend(parent.map(|own| (outside, own.particle)));
        let parent = parent.map_or(0, |_| 1 << outside);
        let mut sides = [side & legs, legs & !side | parent];
        sides.sort_unstable();
        OnShell {
            sides,
            resonances,
            parent,
        }
    }
}
