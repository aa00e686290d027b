//! A description, compiled: its flavour channels, and the engines that compute them. A single process is
//! a set of one channel.
//!
//! `listing` finds the channels, `chains` gives them their decays, and `several` splits those that need more than
//! one set. `families` sorts them into the few programs that they need, and `scope`
//! and `notes` say what is wrong or doubtful about them.

mod chains;
mod families;
mod listing;
pub(crate) mod notes;
mod scope;
mod several;

pub(crate) use families::{Gathering, Place};
pub(crate) use scope::check as check_scope;

use crate::amplitude::Features;
use crate::description::{Channel, Description, Orders, SEVERAL};
use crate::engine::{Case, Engine, Tables};
use crate::error::{Error, Result, fail, quoted};
use crate::model::{Model, Options, Scheme, Structure};
use crate::numeric::DoubleDouble;
use crate::particle::Particle;
use crate::scratch::Scratch;
use crate::shared::Shared;
use crate::simd::{Backend, MOST_LANES, Routine};
use std::ops::Deref;
use std::sync::Arc;

/// The flavours of a parton density, from t̄ to t with the gluon in the middle.
pub(crate) const COLUMNS: usize = 13;
pub(crate) const TABLE: usize = COLUMNS * COLUMNS;
/// The column of the gluon, and of a beam that is no parton.
pub(crate) const MIDDLE: usize = COLUMNS / 2;

/// The most points that are evaluated together, so that a `u64` has a bit for each.
pub(crate) const CHUNK: usize = 64;

/// The row and the column of a channel in a table. A decay has the middle column.
pub(crate) fn columns(n_in: usize, legs: &[Particle]) -> [usize; 2] {
    [0, 1].map(|beam| match legs[beam] {
        quark if beam < n_in && quark.is_quark() => (MIDDLE as i32 + quark.pdg()) as usize,
        _ => MIDDLE,
    })
}

/// What the values of the channels are gathered by.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum By {
    Channel,
    /// The incoming partons, in a table of [`TABLE`] entries.
    Partons,
}

/// The weight with which a class of flavours enters one entry of an output. It holds the averaging and
/// symmetry factors, and the colours of sealed quarks.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub index: u32,
    pub class: u32,
    pub weight: DoubleDouble,
}

/// The channels that run one program.
pub(crate) struct Family {
    pub engine: Engine,
    /// For each crossing, where its values go: by channel, and by incoming partons.
    entries: Vec<[Vec<Entry>; 2]>,
    /// Every crossing of each point of a chunk: point by point, and for whole vectors of points crossing by
    /// crossing, which is faster to load.
    cases: [Vec<Case>; 2],
}

impl Family {
    fn new(engine: Engine) -> Self {
        let crossings = engine.crossings.len() as u32;
        let case = |number: u32, together: u32| Case {
            point: number / (crossings * together) * together + number % together,
            crossing: number / together % crossings,
            // An observable with projections has one, on a gluon.
            asked: [1; 2],
            tag: 0,
        };
        let cases =
            |together| Vec::from_iter((0..crossings * CHUNK as u32).map(|n| case(n, together)));
        Self {
            entries: vec![Default::default(); crossings as usize],
            cases: [1, MOST_LANES as u32].map(cases),
            engine,
        }
    }

    #[inline(always)]
    pub fn entries(&self, crossing: u32, by: By) -> &[Entry] {
        &self.entries[crossing as usize][by as usize]
    }

    /// Every crossing of the first `points` of a chunk.
    #[inline(always)]
    pub fn cases(&self, points: usize) -> &[Case] {
        &self.cases[usize::from(points.is_multiple_of(MOST_LANES))][..points * self.entries.len()]
    }
}

/// Adds an entry to a list, or its weight to the last one that differs in nothing else. Lists are filled in
/// the order of their indices.
pub(crate) fn add_entry(entries: &mut Vec<Entry>, entry: Entry) {
    let latest = entries.iter_mut().rev();
    let mut same_index = latest.take_while(|known| known.index == entry.index);
    match same_index.find(|known| known.class == entry.class) {
        Some(known) => known.weight += entry.weight,
        None => entries.push(entry),
    }
}

/// What one handle has of a set: the values of its parameters, and what follows from those.
pub(crate) struct ChannelSet {
    /// As messages name it.
    pub name: String,
    pub model: Model,
    /// The mass of each leg, which all channels share.
    pub masses: Vec<f64>,
    pub notes: Vec<String>,
    /// The handle's tables for each family.
    pub tables: Box<[Tables]>,
    pub shared: Arc<SharedSet>,
}

impl Deref for ChannelSet {
    type Target = SharedSet;

    #[inline(always)]
    fn deref(&self) -> &SharedSet {
        &self.shared
    }
}

/// All that a [`SharedSet`] depends on, but for the thresholds in its features.
#[derive(Clone, PartialEq)]
struct Key {
    description: Description,
    structure: Structure,
    options: Options,
    /// The scheme, if it is given.
    scheme: Option<Scheme>,
    /// These two may come from the environment.
    backend: Backend,
    has_routines: bool,
}

/// What is compiled for a set. It holds no value of a parameter, so handles of equal structure share it.
pub(crate) struct SharedSet {
    pub structure: Structure,
    pub backend: Backend,
    pub n_in: usize,
    pub channels: Vec<Channel>,
    /// The orders that it has as a whole, named or not.
    pub orders: Orders,
    /// What the [description of one channel](Description::of_channel) has to name of those.
    pub channel_orders: Option<Orders>,
    pub has_decaying_quarks: bool,
    pub scheme: Scheme,
    pub features: Features,
    pub families: Vec<Family>,
    pub scratch: Scratch,
}

/// What a value is divided by for the initial spins and colours, and for identical final particles.
pub(crate) fn divisors(model: &Model, n_in: usize, channel: &Channel) -> [f64; 2] {
    let average = model
        .options
        .average
        .then(|| channel.average_divisor(n_in, model.parameters.n_colours));
    let symmetry = model
        .options
        .symmetry_factor
        .then(|| channel.symmetry_divisor(n_in));
    [average, symmetry].map(|divisor| divisor.unwrap_or(1.0))
}

impl ChannelSet {
    /// Compiles a single process. One that is a channel of a set is given the `scheme` of that.
    pub fn of_process(
        model: &Model,
        description: &Description,
        scheme: Option<Scheme>,
    ) -> Result<Self> {
        let name = description.to_string();
        let set = Self::new(model, description, scheme, &name);
        let set = set.map_err(|e| Error::new(e.status(), format!("\"{name}\" is refused: {e}")))?;
        if set.channels.len() > 1 {
            fail!(
                InvalidArgument,
                "\"{name}\" has {} channels, as each leg takes each of its decays; write one decay for each leg, or \
                 make a set with bornite_channels_init or Channels",
                set.channels.len()
            );
        }
        Ok(set)
    }

    /// Compiles a set, which messages call by this `name`.
    pub fn named(model: &Model, description: &Description, name: &str) -> Result<Self> {
        Self::new(model, description, None, name.trim())
            .map_err(|e| Error::new(e.status(), format!("{} is refused: {e}", quoted(name))))
    }

    fn new(
        model: &Model,
        description: &Description,
        scheme: Option<Scheme>,
        name: &str,
    ) -> Result<Self> {
        static SETS: Shared<Key, SharedSet> = Shared::new();
        let (parameters, backend) = (&model.parameters, model.options.backend()?);
        let key = Key {
            description: description.clone(),
            structure: parameters.structure(),
            options: model.options,
            scheme,
            backend,
            has_routines: Routine::is_available(backend)?,
        };
        let suits = |set: &SharedSet| set.features.hold_for(parameters);
        let shared = SETS.get_suitable(&key, suits, || SharedSet::compile(model, &key))?;
        Ok(Self {
            name: name.to_owned(),
            model: model.clone(),
            masses: Vec::from_iter(shared.channels[0].iter().map(|&leg| model.mass(leg))),
            notes: notes::on_graphs(parameters, &shared),
            tables: shared.families.iter().map(|_| Tables::default()).collect(),
            shared,
        })
    }

    /// Compiles a `channel` with these legs as a process of this set's orders and scheme.
    pub fn process_of(&self, channel: &Channel) -> Result<Self> {
        let description = Description::of_channel(self.n_in, channel, self.channel_orders);
        Self::of_process(&self.model, &description, Some(self.scheme))
    }

    /// Refuses a single process whose orders select only a part of a square, since that has no amplitudes.
    pub fn check_whole_square(&self) -> Result<()> {
        if !self.engine().amplitude.is_whole_square() {
            fail!(
                Unsupported,
                "\"{}\" is not the square of one amplitude; name the order of each amplitude instead",
                self.name
            );
        }
        Ok(())
    }

    /// The engine of a single process.
    #[inline(always)]
    pub fn engine(&self) -> &Engine {
        &self.families[0].engine
    }

    /// Refuses a host's `index` into so many `things` of this set, if it is out of range.
    pub fn check_index(&self, index: usize, count: usize, things: &str) -> Result<()> {
        let name = &self.name;
        if index >= count {
            fail!(
                InvalidArgument,
                "index = {index} is out of range: \"{name}\" has {count} {things}, counted from 0"
            );
        }
        Ok(())
    }

    /// The entries of an output that is gathered in this way.
    #[inline(always)]
    pub fn width(&self, by: By) -> usize {
        [self.channels.len(), TABLE][by as usize]
    }

    #[inline(always)]
    pub fn n_legs(&self) -> usize {
        self.masses.len()
    }

    /// The bytes of its tables, of the machine code that its calls have made, and of one thread's
    /// scratch memory in a batch.
    pub fn memory(&self) -> usize {
        let family =
            |family: &Family| family.engine.memory() + 2 * size_of_val(family.cases(CHUNK));
        let channels = self.channels.len() * (96 + size_of::<Channel>() + 8 * self.n_legs());
        self.families.iter().map(family).sum::<usize>() + channels
    }
}

impl SharedSet {
    fn compile(model: &Model, key: &Key) -> Result<Self> {
        let (description, structure, backend) = (&key.description, &key.structure, key.backend);
        let (n_in, (candidates, named)) = (
            description.n_in,
            chains::channels(model, structure, description)?,
        );
        let (mut gathering, placed) = families::gather(model, description, &candidates, named)?;
        let (orders, first) = (gathering.orders, placed[0].0);
        let channel_orders = if first.selection.resonances.is_empty() {
            Some(orders)
        } else {
            description.cap
        };
        let name = |channel| Description::of_channel(n_in, channel, channel_orders);
        let is_placed = |channel: &&Channel| placed.iter().any(|(known, _)| known == channel);
        if placed.len() < description.listed.len()
            && let Some(other) = candidates.iter().find(|own| !is_placed(own))
        {
            fail!(
                InvalidArgument,
                "its channel \"{}\" has no tree amplitude",
                name(other)
            );
        }
        let shape = first.shape(n_in, structure);
        if let Some((other, _)) = placed
            .iter()
            .find(|(own, _)| own.shape(n_in, structure) != shape)
        {
            let (first, other) = (name(first), name(other));
            fail!(
                InvalidArgument,
                "its channels \"{first}\" and \"{other}\" differ in their masses or resonances; {SEVERAL}"
            );
        }
        let features = std::mem::take(&mut gathering.features);
        let scheme = key.scheme.unwrap_or_else(|| features.scheme(structure));
        let engines = gathering.finish(backend, scheme)?;
        let bytes = |engine: &Engine| Engine::estimated_bytes(&engine.amplitude, backend) as usize;
        let mut set = Self {
            structure: structure.clone(),
            backend,
            n_in,
            channels: Vec::new(),
            orders,
            channel_orders,
            has_decaying_quarks: first.selection.has_decaying_quarks(),
            scheme,
            features,
            scratch: Scratch::new(engines.iter().map(bytes).sum()),
            families: engines.into_iter().map(Family::new).collect(),
        };
        placed
            .into_iter()
            .for_each(|(channel, place)| set.add_channel(model, channel, place));
        Ok(set)
    }

    fn add_channel(&mut self, model: &Model, legs: &Channel, place: Place) {
        let channel = self.channels.len();
        self.channels.push(legs.clone());
        let amplitude = &self.families[place.family].engine.amplitude;
        let class = amplitude.class(place.member);
        for by in [By::Channel, By::Partons] {
            let entry = self.entry(model, channel, class, by);
            let entries = &mut self.families[place.family].entries[place.crossing as usize];
            add_entry(&mut entries[by as usize], entry);
        }
    }

    /// Where a class of flavours goes if it stands for this channel.
    pub fn entry(&self, model: &Model, channel: usize, class: u32, by: By) -> Entry {
        let legs = &self.channels[channel];
        let [average, symmetry] = divisors(model, self.n_in, legs);
        let [row, column] = columns(self.n_in, legs);
        Entry {
            index: [channel, COLUMNS * row + column][by as usize] as u32,
            class,
            weight: (legs.sealed_colours(model.parameters.n_colours) / (average * symmetry)).into(),
        }
    }
}
