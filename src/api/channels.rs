//! A whole process such as "p p > e+ e- j j": all its flavour channels at one point.

use super::{Compiled, Process};
use crate::channels::{By, ChannelSet};
use crate::description::Description;
use crate::driver::{Call, Points};
use crate::error::{Result, fail};
use crate::kinematics::Momentum;
use crate::model::Model;
use crate::observables::{self, Values};
use crate::subtraction::insertion::Convolution;
use once_cell::race::OnceBox;
use std::fmt;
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
pub struct Channels(Arc<(Compiled, Vec<OnceBox<Process>>)>);

impl Channels {
    /// Compiles a set written as in MadGraph. `p` and `j` are the gluon and the massless quarks,
    /// and `l+`, `l-`, `vl` and `vl~` the leptons of the first two generations. Definitions may
    /// come first: `"define bj = b b~; p p > z bj"`. With no coupling order named, it has the
    /// channels of the lowest electroweak order that any has.
    pub fn new(model: &Model, text: &str) -> Result<Self> {
        Self::named(model, &Description::read_set(model, text)?, text)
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
            description.listed.len() - 1
        );
        Self::named(model, &description, &name)
    }

    fn named(model: &Model, description: &Description, name: &str) -> Result<Self> {
        let set = ChannelSet::named(model, description, name)?;
        let processes = set.channels.iter().map(|_| OnceBox::new()).collect();
        Ok(Self(Arc::new((Compiled::new(set), processes))))
    }

    #[inline(always)]
    pub(crate) fn set(&self) -> &ChannelSet {
        &self.0.0.set
    }

    /// The number of channels.
    #[inline]
    #[allow(
        clippy::len_without_is_empty,
        reason = "a set without a channel is refused"
    )]
    pub fn len(&self) -> usize {
        self.set().channels.len()
    }

    /// The number of legs, incoming and outgoing.
    #[inline]
    pub fn n_legs(&self) -> usize {
        self.set().n_legs()
    }

    /// The number of incoming legs: one or two.
    pub fn n_incoming(&self) -> usize {
        self.set().n_in
    }

    /// The mass of each leg in GeV, which all channels share.
    pub fn masses(&self) -> &[f64] {
        &self.set().masses
    }

    /// The set's copy of its model.
    pub fn model(&self) -> &Model {
        &self.set().model
    }

    /// As [`Process::get`]. A set has one scheme for all its channels.
    pub fn get(&self, name: &str) -> Result<f64> {
        self.0.0.get(name)
    }

    /// As [`Process::notes`], for all channels together.
    pub fn notes(&self) -> &[String] {
        &self.set().notes
    }

    /// As [`Process::memory`].
    pub fn memory(&self) -> usize {
        self.set().memory()
    }

    /// The PDG code of each leg of a channel. Named legs keep their places; which jet gets which
    /// parton is the library's choice.
    pub fn pdg(&self, channel: usize) -> Result<&[i32]> {
        match self.0.0.pdg.chunks_exact(self.n_legs()).nth(channel) {
            Some(pdg) => Ok(pdg),
            None => fail!(
                InvalidArgument,
                "index = {channel} is out of range: \"{self}\" has {} channels, counted from 0",
                self.len()
            ),
        }
    }

    /// One channel as a process of the set's orders and scheme, for its helicities, colour flows and all else.
    /// It is compiled at the first call, and kept.
    pub fn process(&self, channel: usize) -> Result<&Process> {
        self.pdg(channel)?;
        self.0.1[channel].get_or_try_init(|| {
            let set = self.set();
            let description = Description::new(set.n_in, &set.channels[channel], Some(set.orders));
            Process::described(&set.model, &description, Some(set.scheme)).map(Box::new)
        })
    }

    /// As [`Process::random_point`].
    pub fn random_point(&self, energy: f64, seed: u64) -> Result<Vec<Momentum>> {
        self.set().random_point(energy, seed)
    }

    /// As [`Process::put_on_shell`].
    pub fn put_on_shell(&self, momenta: &mut [Momentum]) -> Result<()> {
        self.set().repair(momenta, false)
    }

    /// Computes the `values` that are named, from one evaluation of the amplitudes. The cross section is
    /// Σ f_a f_b table[a][b].
    #[inline(always)]
    pub fn compute(&self, points: Points, values: Values) -> Result<()> {
        observables::evaluate(&Call::new(self.set(), points)?, values, "born")
    }

    /// [`Self::compute`] for |M|² of each channel and for their table. What is `None` is not computed.
    #[inline]
    pub fn evaluate(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        values: Option<&mut [f64]>,
        table: Option<&mut [f64]>,
    ) -> Result<()> {
        let outputs = Values {
            born: values,
            table,
            ..Values::new()
        };
        observables::evaluate(&self.0.0.call(momenta, alpha_s)?, outputs, "values")
    }

    /// [`Self::compute`] for |M|², ⟨Tᵢ·Tₖ⟩ and the spin tensors of each channel. What is `None` is not computed.
    pub fn correlators(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        born: Option<&mut [f64]>,
        colour: Option<&mut [f64]>,
        spin: Option<&mut [f64]>,
    ) -> Result<()> {
        self.compute(
            Points { momenta, alpha_s },
            Values {
                born,
                colour,
                spin,
                ..Values::new()
            },
        )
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
        let call = self.0.0.call(momenta, alpha_s)?;
        observables::pick_channel(&call, densities, random, channels, |channel| channel)
    }

    /// As [`Process::insertion_i`], summed into
    /// `tables[point][3][13][13]`.
    pub fn insertion_i(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        mu_r: &[f64],
        tables: &mut [f64],
    ) -> Result<()> {
        let call = self.0.0.call(momenta, alpha_s)?;
        self.0.0.insertion(By::Partons)?.i(&call, mu_r, tables)
    }

    /// K + P of all channels for one beam, summed into two tables for each point.
    pub fn k_plus_p(&self, points: Points, arrays: Convolution) -> Result<()> {
        let call = Call::new(self.set(), points)?;
        self.0.0.insertion(By::Partons)?.k_plus_p(&call, arrays)
    }

    /// [`Self::k_plus_p`] with its arrays one after the other.
    #[allow(
        clippy::too_many_arguments,
        reason = "one array for each quantity, as in C"
    )]
    pub fn insertion_kp(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        mu_f: &[f64],
        beam: usize,
        eta: &[f64],
        x: &[f64],
        shifted: &mut [f64],
        unshifted: &mut [f64],
    ) -> Result<()> {
        let arrays = Convolution {
            beam,
            mu_f,
            eta,
            x,
            shifted,
            unshifted,
        };
        self.k_plus_p(Points { momenta, alpha_s }, arrays)
    }
}

impl fmt::Display for Channels {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.set().name)
    }
}

impl fmt::Debug for Channels {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Channels(\"{self}\")")
    }
}
