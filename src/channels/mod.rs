//! A whole process such as "p p > e+ e- j j": all its flavour channels at one point.
//!
//! `labels` reads the text, `listing` finds the channels, and `families` sorts them into the few
//! programs that they need. `batch` takes a host's points through any calculation on those.

mod batch;
mod evaluate;
mod families;
mod labels;
mod listing;

pub(crate) use batch::{Arrays, CHUNK, Calculation, Points};
pub(crate) use families::{Family, Gathering, Place};

use crate::amplitude::{Features, Orders};
use crate::error::{Error, Result, fail, quoted};
use crate::kinematics::Momentum;
use crate::model::Model;
use crate::particle::Particle;
use crate::process::{Process, check_legs, divisors, notes};
use crate::scratch::{Budget, Scratch};
use labels::Request;
use once_cell::race::OnceBox;
use std::fmt;
use std::sync::Arc;

/// The flavours of a parton density, from t̄ to t with the gluon in the middle.
pub(crate) const COLUMNS: usize = 13;
pub(crate) const TABLE: usize = COLUMNS * COLUMNS;
/// The column of the gluon, and of a beam that is no parton.
pub(crate) const MIDDLE: usize = COLUMNS / 2;

/// The row and the column of a channel in a table. A decay has the middle column.
pub(crate) fn columns(n_in: usize, legs: &[Particle]) -> [usize; 2] {
    [0, 1].map(|beam| match legs[beam] {
        quark if beam < n_in && quark.is_quark() => (MIDDLE as i32 + quark.pdg()) as usize,
        _ => MIDDLE,
    })
}

/// The flavour channels of a process with labels such as `p` and `j`. It never changes, any number
/// of threads may use it at once, and a clone shares everything with it.
///
/// A *table* has 13 × 13 entries: the sums of the channels with the incoming partons a and b, at
/// `13 * (6 + a) + 6 + b` for PDG codes a and b, with 0 for the gluon and for what is no parton.
/// `momenta`, `alpha_s` and bad points are as for [`Process`].
///
/// ```
/// use bornite::{Channels, Model};
///
/// let set = Channels::new(&Model::new(), "p p > e+ e- j j")?;
/// assert_eq!(set.len(), 175);
/// let mut table = [0.0; 13 * 13];
/// set.evaluate(&set.random_point(1000.0, 1)?, None, None, Some(&mut table))?;
/// assert!(table[13 * 8 + 6] > 0.0); // u g
/// # Ok::<(), bornite::Error>(())
/// ```
#[derive(Clone)]
pub struct Channels(Arc<Set>);

/// A weight with which a class of flavours enters a channel, or an entry of a table.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub index: u32,
    pub class: u32,
    pub weight: f64,
}

/// What one crossing of a family gives.
#[derive(Clone, Default)]
pub(crate) struct Destinations {
    pub channels: Vec<Entry>,
    pub table: Vec<Entry>,
}

struct Set {
    text: String,
    /// The cheapest channel, which knows what a valid point is.
    sample: Process,
    orders: Orders,
    features: Features,
    notes: Vec<String>,
    channels: Vec<Vec<Particle>>,
    /// By channel and leg.
    pdg: Vec<i32>,
    processes: Vec<OnceBox<Process>>,
    /// Each with the destinations of its crossings.
    families: Vec<(Family, Vec<Destinations>)>,
    scratch: Scratch,
}

impl Channels {
    /// Compiles a set written as in MadGraph. `p` and `j` are the gluon and the massless quarks,
    /// and `l+`, `l-`, `vl` and `vl~` the leptons of the first two generations. Definitions may
    /// come first: `"define bj = b b~; p p > z bj"`. With no coupling order named, it has the
    /// channels of the lowest electroweak order that any has.
    pub fn new(model: &Model, text: &str) -> Result<Self> {
        let request = labels::read(model, text)?;
        Self::compile(model, text.trim(), &request)
            .map_err(|e| Error::new(e.status(), format!("{} is refused: {e}", quoted(text))))
    }

    fn compile(model: &Model, text: &str, request: &Request) -> Result<Self> {
        let (n_in, n_legs) = (request.n_in, request.legs.len());
        check_legs(n_in, n_legs)?;
        let candidates = listing::candidates(model, request, Budget(model.memory_limit))?;
        let lowest = (0..=n_legs as u32 - 2).map(Orders::exactly_qed);
        for orders in request
            .orders
            .into_iter()
            .chain(lowest.filter(|_| request.orders.is_none()))
        {
            let mut gathering = Gathering::new(model, orders);
            let possible: Vec<_> = (candidates.iter())
                .filter(|legs| orders.may_have_graphs(legs))
                .collect();
            let placed = gathering.add_all(n_in, &possible)?.into_iter();
            let (channels, places): (Vec<_>, Vec<_>) =
                placed.map(|(legs, place)| (legs.clone(), place)).unzip();
            let gluons = |legs: &&Vec<Particle>| legs.iter().filter(|p| p.is_gluon()).count();
            let Some(cheapest) = channels.iter().min_by_key(gluons) else {
                continue;
            };
            let pdg = |legs: &[Particle]| legs.iter().map(|p| p.pdg()).collect::<Vec<_>>();
            let features = std::mem::take(&mut gathering.features);
            let scheme = features.scheme(model);
            let families = gathering.finish(model.chosen_backend()?, scheme)?;
            let empty = |family: Family| {
                let destinations = vec![Destinations::default(); family.crossings.len()];
                (family, destinations)
            };
            let mut families: Vec<_> = families.into_iter().map(empty).collect();
            for ((index, legs), place) in (0..).zip(&channels).zip(places) {
                let (family, destinations) = &mut families[place.family];
                let entry = Entry {
                    index,
                    class: family.class(place.member),
                    weight: 1.0 / divisors(model, n_in, legs).iter().product::<f64>(),
                };
                destinations[place.crossing as usize].add(entry, columns(n_in, legs));
            }
            return Ok(Self(Arc::new(Set {
                text: text.to_owned(),
                sample: Process::with_orders(
                    model,
                    n_in,
                    &pdg(cheapest),
                    Some(orders),
                    Some(scheme),
                )?,
                notes: notes::on_graphs(model, scheme, &features),
                features,
                orders,
                pdg: pdg(&channels.concat()),
                processes: channels.iter().map(|_| OnceBox::new()).collect(),
                scratch: Scratch::new(channels.len()),
                channels,
                families,
            })));
        }
        // One channel's refusal names the cause.
        let first = request.legs.iter().map(|members| members[0]).collect();
        let pdg: Vec<i32> = candidates
            .first()
            .unwrap_or(&first)
            .iter()
            .map(|p| p.pdg())
            .collect();
        let cause = Process::with_orders(model, n_in, &pdg, request.orders, None).err();
        let cause = cause
            .map(|cause| format!("; for one, {cause}"))
            .unwrap_or_default();
        fail!(
            NoTreeAmplitude,
            "none of its channels has a tree amplitude{cause}"
        )
    }

    /// The number of channels.
    #[inline]
    #[allow(
        clippy::len_without_is_empty,
        reason = "a set without a channel is refused"
    )]
    pub fn len(&self) -> usize {
        self.0.channels.len()
    }

    /// The number of legs, incoming and outgoing.
    #[inline]
    pub fn n_legs(&self) -> usize {
        self.0.sample.n_legs()
    }

    /// The number of incoming legs: one or two.
    pub fn n_incoming(&self) -> usize {
        self.0.sample.n_incoming()
    }

    /// The mass of each leg in GeV, which all channels share.
    pub fn masses(&self) -> &[f64] {
        self.0.sample.masses()
    }

    /// The set's copy of its model.
    pub fn model(&self) -> &Model {
        self.0.sample.model()
    }

    /// As [`Process::get`]. A set has one scheme for all its channels.
    pub fn get(&self, name: &str) -> Result<f64> {
        self.0.sample.get(name)
    }

    /// As [`Process::notes`], for all channels together.
    pub fn notes(&self) -> &[String] {
        &self.0.notes
    }

    pub(crate) fn features(&self) -> &Features {
        &self.0.features
    }

    /// The bytes of its tables, of the machine code that its calls have made, and of one thread's
    /// scratch memory in a batch.
    pub fn memory(&self) -> usize {
        let families = self
            .0
            .families
            .iter()
            .map(|(family, _)| family.engine.memory());
        families.sum::<usize>() + self.0.sample.memory() + self.len() * (64 + 8 * self.n_legs())
    }

    /// The PDG code of each leg of a channel. Named legs keep their places; which jet gets which
    /// parton is the library's choice.
    pub fn pdg(&self, channel: usize) -> Result<&[i32]> {
        match self.0.pdg.chunks_exact(self.n_legs()).nth(channel) {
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
        let (pdg, orders) = (self.pdg(channel)?, Some(self.0.orders));
        self.0.processes[channel].get_or_try_init(|| {
            let scheme = Some(self.0.sample.scheme());
            Process::with_orders(self.model(), self.n_incoming(), pdg, orders, scheme).map(Box::new)
        })
    }

    /// As [`Process::random_point`].
    pub fn random_point(&self, energy: f64, seed: u64) -> Result<Vec<Momentum>> {
        self.0.sample.random_point(energy, seed)
    }

    /// As [`Process::put_on_shell`].
    pub fn put_on_shell(&self, momenta: &mut [Momentum]) -> Result<()> {
        self.0.sample.put_on_shell(momenta)
    }

    pub(crate) fn sample(&self) -> &Process {
        &self.0.sample
    }

    /// The legs of each channel.
    pub(crate) fn particles(&self) -> &[Vec<Particle>] {
        &self.0.channels
    }
}

impl Destinations {
    fn add(&mut self, entry: Entry, [row, column]: [usize; 2]) {
        self.channels.push(entry);
        let index = (COLUMNS * row + column) as u32;
        let mut same_entry = self
            .table
            .iter_mut()
            .rev()
            .take_while(|known| known.index == index);
        match same_entry.find(|known| known.class == entry.class) {
            Some(known) => known.weight += entry.weight,
            None => self.table.push(Entry { index, ..entry }),
        }
    }
}

impl fmt::Display for Channels {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.text)
    }
}

impl fmt::Debug for Channels {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Channels(\"{self}\")")
    }
}
