//! The part of a process that radiates. Without decaying quarks it is the whole process.
//!
//! A top quark that decays radiates in production as a stable one does, if it is on its pole. Its colour goes on to
//! one quark of its decay, the *carrier*, so the carrier's leg stands for the top in the dipoles and operators, with
//! the top's mass and momentum. The other legs of the decay are *hidden* from them.

use crate::channels::ChannelSet;
use crate::description::{Channel, LegSet, Product, Resonance, contains, members};
use crate::driver::{Call, Fault};
use crate::error::{Result, fail};

use crate::kinematics::{dot, total};
use crate::numeric::Arithmetic;
use crate::particle::Particle;

/// A quark that the production makes and that decays.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Top {
    pub carrier: usize,
    /// All legs of its decay, with the carrier.
    pub legs: LegSet,
}

impl Top {
    /// The sum of its legs in a `point`.
    #[inline(always)]
    pub fn momentum<R: Arithmetic>(self, point: &[[R; 4]]) -> [R; 4] {
        let others = members(self.legs ^ 1 << self.carrier);
        others.fold(point[self.carrier], |sum, leg| total(&[sum, point[leg]]))
    }
}

#[derive(Default)]
pub(crate) struct Production {
    pub tops: Vec<Top>,
    pub hidden: LegSet,
    /// The mass of each leg, which is that of its top for a carrier, and 0 for a hidden one.
    pub masses: Vec<f64>,
}

impl Production {
    /// Refuses a set whose decays have partons that no carrier stands for. `terms` is what the host would get.
    pub fn of(set: &ChannelSet, terms: &str) -> Result<Self> {
        let tops_of = |channel| {
            tops(set, channel)
                .or_else(|reason| fail!(Unsupported, "\"{}\" has no {terms}: {reason}", set.name))
        };
        let (tops, mut masses) = (tops_of(&set.channels[0])?, set.masses.clone());
        for channel in &set.channels[1..] {
            if tops_of(channel)? != tops {
                fail!(
                    Unsupported,
                    "\"{}\" has no {terms}: the quark that takes a top's colour must have the same leg in all channels",
                    set.name
                );
            }
        }
        for top in &tops {
            let own = set.channels[0].selection.resonance(top.legs);
            members(top.legs).for_each(|leg| masses[leg] = 0.0);
            masses[top.carrier] = own.map_or(0.0, |own| set.model.mass(own.particle));
        }
        let hidden = tops.iter().map(|top| top.legs ^ 1 << top.carrier).sum();
        Ok(Self {
            tops,
            hidden,
            masses,
        })
    }

    #[inline(always)]
    pub fn hides(&self, leg: usize) -> bool {
        self.hidden != 0 && contains(self.hidden, leg)
    }

    /// The top that this leg stands for.
    #[inline(always)]
    pub fn top(&self, leg: usize) -> Option<Top> {
        self.tops.iter().copied().find(|top| top.carrier == leg)
    }

    /// The momentum that a leg stands for.
    #[inline(always)]
    pub fn momentum<R: Arithmetic>(&self, point: &[[R; 4]], leg: usize) -> [R; 4] {
        self.top(leg).map_or(point[leg], |top| top.momentum(point))
    }

    /// Checks that each top is on its pole, to within `momentum_tolerance`. Off it, soft gluons have no pole
    /// for a dipole to cancel.
    #[inline(always)]
    pub fn check(&self, call: &Call, row: usize) -> std::result::Result<(), Fault> {
        self.tops.iter().try_for_each(|top| {
            let (p, pole) = (top.momentum(call.point(row)), self.masses[top.carrier]);
            let tolerance = call.set.model.options.momentum_tolerance;
            let (leg, squared) = (top.carrier, dot(&p, &p));
            let is_on_pole = (squared - pole * pole).abs() <= 2.0 * tolerance * p[0] * p[0];
            is_on_pole
                .then_some(())
                .ok_or(Fault::OffPole { leg, pole, squared })
        })
    }
}

/// The decaying quarks of a channel's production, or why its decays cannot be left unsubtracted.
fn tops(set: &ChannelSet, channel: &Channel) -> std::result::Result<Vec<Top>, String> {
    let (selection, mut tops) = (&channel.selection, Vec::new());
    for own in &selection.resonances {
        let (particle, products) = (
            own.particle,
            Vec::from_iter(selection.products(own.legs, true)),
        );
        let coloured = |product: &Product| match *product {
            Product::Stable(leg) => channel[leg].is_parton().then_some((leg, channel[leg])),
            Product::Decaying(inner) => inner
                .particle
                .is_parton()
                .then_some((usize::MAX, inner.particle)),
        };
        let partons = Vec::from_iter(products.iter().filter_map(coloured));
        let is_in_top =
            |outer: &Resonance| outer.particle.is_quark() && own.legs & !outer.legs == 0;
        // t → b u d̄ has one graph, in which the quark of the other isospin keeps the colour.
        let is_partner = |&&(_, quark): &&(usize, Particle)| {
            quark.pdg() * particle.pdg() > 0 && (quark.pdg() + particle.pdg()) % 2 != 0
        };
        let partners = Vec::from_iter(partons.iter().filter(is_partner));
        let is_bare = partons
            .iter()
            .all(|&(leg, parton)| leg != usize::MAX && parton.is_quark());
        let is_simple = match (particle.is_quark(), &partons[..]) {
            (false, []) => true,
            (false, [_, _]) => is_bare && selection.resonances.iter().any(is_in_top),
            (true, [_]) => is_bare && partners.len() == 1,
            (true, [_, _, _]) => is_bare && partners.len() == 1 && products.len() == 3,
            _ => false,
        };
        if !is_simple || (particle.is_quark() && selection.parent(own.legs).is_some()) {
            return Err(format!(
                "the decay of {particle} has coloured products, and radiation in decays is not subtracted. Only a top \
                 of the production may have them, and only those of t > b w+ with w+ > q q~"
            ));
        } else if particle.is_quark() && set.model.options.subtraction.massive_splitting {
            return Err(format!(
                "{particle} decays, and dipole_massive_splitting needs it stable"
            ));
        } else if particle.is_quark() {
            let (carrier, legs) = (partners[0].0, own.legs);
            tops.push(Top { carrier, legs });
        }
    }
    Ok(tops)
}
