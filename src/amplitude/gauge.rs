//! The gauge of the gluons.
//!
//! In the light-cone gauge n·A = 0 a gluon current has four components where the Feynman gauge has ten,
//! but it is divided by n·P. For a general n that vanishes at ordinary points. So n is the direction of a
//! massless parton, the *axis*, chosen such that one side of every gluon's propagator has no incoming leg
//! but the axis. n·P is then a sum of positive terms, and is small only near a true pole of the amplitude.

use super::Amplitude;
use super::graph::{Bilinear, CurrentType, Node};
use super::legs::LegSet;
use crate::modes::Mode;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Gauge {
    /// The Feynman gauge, with polarisations that have no time component.
    #[default]
    Feynman,
    /// The light-cone gauge. Its axis is the first massless parton that is incoming, or else the first of
    /// all.
    LightCone,
}

impl Amplitude {
    /// The cheaper gauge that is safe for each of these sets of incoming positions.
    pub fn gauge(&self, crossings: impl IntoIterator<Item = LegSet>) -> Gauge {
        let (nodes, axes) = (&self.choices[0].nodes, self.roster.massless_partons());
        let has = |bilinear| {
            let mut terms = nodes.iter().flat_map(Node::terms);
            terms.any(|term| term.bilinear == bilinear)
        };
        // Only the vertices of gluons get cheaper. That of the Higgs boson needs their whole tensors.
        let gains = has(Bilinear::YangMills) && !has(Bilinear::FieldStrength);
        let is_gluon = |node: &&Node| node.kind == CurrentType::Vector && node.propagator.is_some();
        let is_safe = |incoming: LegSet| {
            let mut beams = nodes.iter().filter(is_gluon).map(|n| n.legs & incoming);
            incoming & axes != 0 || beams.all(|beams| beams == 0 || beams == incoming)
        };
        let is_valid = self.is_gauge_invariant && axes != 0 && crossings.into_iter().all(is_safe);
        match gains && is_valid && self.modes.choose(Mode::LightCone, true) {
            true => Gauge::LightCone,
            false => Gauge::Feynman,
        }
    }
}
