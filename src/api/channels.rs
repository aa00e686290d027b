//! A whole process such as "p p > e+ e- j j": all its flavour channels at one point.

use super::calls::Compiled;
use super::{Process, Resonance};
use crate::channels::ChannelSet;
use crate::description::Description;
use crate::error::Result;
use crate::kinematics::Momentum;
use crate::model::Model;
use crate::observables::{self, Values};
use std::sync::Arc;

/// The flavour channels of a process with labels such as `p` and `j`. It never changes, any number
/// of threads may use it at once, and a clone shares everything with it.
///
/// A *table* has 13 × 13 entries: the sums of the channels with the incoming partons a and b, at
/// `13 * (6 + a) + 6 + b` for PDG codes a and b, with 0 for the gluon and for what is no parton.
/// `momenta`, `alpha_s` and bad points are as for [`Process`].
///
/// ```
/// use bornite::{Channels, Model, Points, Values};
///
/// let set = Channels::new(&Model::new(), "p p > e+ e- j j")?;
/// assert_eq!(set.len(), 175);
/// let mut table = [0.0; 13 * 13];
/// set.compute(Points::new(&set.random_point(1000.0, 1)?), Values::new().table(&mut table))?;
/// assert!(table[13 * 8 + 6] > 0.0); // u g
/// # Ok::<(), bornite::Error>(())
/// ```
#[derive(Clone)]
pub struct Channels(pub(super) Arc<Compiled>);

impl Channels {
    /// Compiles a set written as in MadGraph. `p` and `j` are the gluon and the massless quarks,
    /// and `l+`, `l-`, `vl` and `vl~` the leptons of the first two generations. Definitions may
    /// come first: `"define bj = b b~; p p > z bj"`. With no coupling order named, it has the
    /// channels of the lowest electroweak order that any has.
    pub fn new(model: &Model, text: &str) -> Result<Self> {
        let set = ChannelSet::named(model, &Description::read_set(model, text)?, text)?;
        Ok(Self(Compiled::new(set)))
    }

    /// Compiles every process of a text with `generate` and `add process`, or of a whole MadGraph process card.
    /// A process whose channels differ in their masses, as with `define v = w+ w- z`, gives a set for each choice.
    /// The card's `import model` can change the b mass, so ask each set for its model.
    pub fn several(model: &Model, text: &str) -> Result<Vec<Self>> {
        let sets = ChannelSet::several(model, text)?.into_iter();
        Ok(sets.map(|set| Self(Compiled::new(set))).collect())
    }

    /// Compiles a set from the PDG codes of its channels, `pdg[channel][leg]`. Channels and legs keep their
    /// order, and each leg must have one mass in all. `orders` is empty, or names coupling orders as in a text.
    /// A channel that has no graph of the set's orders is refused.
    pub fn from_pdg(
        model: &Model,
        n_in: usize,
        n_legs: usize,
        pdg: &[i32],
        orders: &str,
    ) -> Result<Self> {
        let description = Description::from_list(model, n_in, n_legs, pdg, orders)?;
        let name = format!(
            "{description} and {} other channels",
            pdg.len() / n_legs - 1
        );
        let set = ChannelSet::named(model, &description, &name)?;
        Ok(Self(Compiled::new(set)))
    }

    /// The number of channels.
    #[inline]
    #[allow(clippy::len_without_is_empty, reason = "no set is empty")]
    pub fn len(&self) -> usize {
        self.set().channels.len()
    }

    /// The PDG code of each leg of a channel. Named legs keep their places; which jet gets which
    /// parton is the library's choice.
    pub fn pdg(&self, channel: usize) -> Result<&[i32]> {
        self.set().check_index(channel, self.len(), "channels")?;
        Ok(&self.0.pdg[channel * self.n_legs()..][..self.n_legs()])
    }

    /// The [resonances](Self::resonances) with the particles that one channel has.
    pub fn resonances_of(&self, channel: usize) -> Result<Vec<Resonance>> {
        self.pdg(channel)?;
        Ok(Resonance::all_of(&self.set().channels[channel]))
    }

    /// One channel as a process of the set's orders and scheme, for its helicities, colour flows and all else.
    /// It is compiled at the first call, and kept.
    pub fn process(&self, channel: usize) -> Result<&Process> {
        self.pdg(channel)?;
        self.0.processes[channel].get_or_try_init(|| {
            let set = self.set();
            let own = set.process_of(&set.channels[channel])?;
            Ok(Box::new(Process::of(own)))
        })
    }

    /// [`Self::compute`] for |M|² of each channel and for their table. What is `None` is not computed. The
    /// cross section is Σ f_a f_b table[a][b].
    #[inline]
    pub fn evaluate(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        values: Option<&mut [f64]>,
        table: Option<&mut [f64]>,
    ) -> Result<()> {
        let mut outputs = Values::new();
        (outputs.born, outputs.table) = (values, table);
        observables::evaluate(&self.0.call(momenta, alpha_s)?, outputs, "values")
    }

    /// Picks a channel for each point with a probability proportional to |f_a f_b value|, from one
    /// random number in [0, 1]. `densities[point][beam][13]` are indexed as a table is; the middle
    /// one of a beam that is no parton, and of the second beam of a decay, is usually 1. A point
    /// that is bad or has no weight gets `None`. The channel's [process](Self::process) then picks
    /// helicities and a colour flow.
    pub fn pick_channel(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        densities: &[f64],
        random: &[f64],
        channels: &mut [Option<usize>],
    ) -> Result<()> {
        let call = self.0.call(momenta, alpha_s)?;
        observables::pick_channel(&call, densities, random, channels, |channel| channel)
    }
}
