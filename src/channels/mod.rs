//! A description, compiled: its flavour channels, and the engines that compute them. A single process is
//! a set of one channel.
//!
//! `listing` finds the channels, `families` sorts them into the few programs that they need, and `scope`
//! and `notes` say what is wrong or doubtful about them.

mod families;
mod listing;
pub(crate) mod notes;
mod scope;

pub(crate) use families::{Gathering, Place};
pub(crate) use scope::check as check_scope;

use crate::amplitude::{Features, Legs};
use crate::description::{Description, Orders, crossed};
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
/// symmetry factors.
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
    /// The legs of each channel.
    pub channels: Vec<Vec<Particle>>,
    /// The orders that it has, named or not.
    pub orders: Orders,
    pub scheme: Scheme,
    pub features: Features,
    pub families: Vec<Family>,
    pub scratch: Scratch,
}

/// What a value is divided by for the initial spins and colours, and for identical final particles.
pub(crate) fn divisors(model: &Model, n_in: usize, particles: &[Particle]) -> [f64; 2] {
    let (incoming, outgoing) = particles.split_at(n_in);
    let states =
        |p: &Particle| p.helicities().len() as f64 * p.colour_states(model.parameters.n_colours);
    let copies = |i: usize| outgoing[..=i].iter().filter(|&&p| p == outgoing[i]).count() as f64;
    let (states, copies) = (incoming.iter().map(states), (0..outgoing.len()).map(copies));
    let applied = |on: bool, divisor: f64| if on { divisor } else { 1.0 };
    let average = applied(model.options.average, states.product());
    [
        average,
        applied(model.options.symmetry_factor, copies.product()),
    ]
}

impl ChannelSet {
    /// Compiles a single process. One that is a channel of a set is given the `scheme` of that.
    pub fn of_process(
        model: &Model,
        description: &Description,
        scheme: Option<Scheme>,
    ) -> Result<Self> {
        let name = description.to_string();
        Self::new(model, description, scheme, &name)
            .map_err(|e| Error::new(e.status(), format!("\"{name}\" is refused: {e}")))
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
        let channels = self.channels.len() * (96 + 8 * self.n_legs());
        self.families.iter().map(family).sum::<usize>() + channels
    }
}

impl SharedSet {
    fn compile(model: &Model, key: &Key) -> Result<Self> {
        let (description, structure, backend) = (&key.description, &key.structure, key.backend);
        description.check_legs()?;
        let (n_in, named) = (description.n_in, description.orders);
        let candidates = listing::candidates(structure, description, model.options.budget())?;
        let lowest = (0..=description.legs.len() as u32 - 2).map(Orders::exactly_qed);
        for orders in named.into_iter().chain(lowest.filter(|_| named.is_none())) {
            let mut gathering = Gathering::new(model, orders, candidates.len() > 1);
            let is_possible = |legs: &&Vec<_>| orders.may_have_graphs(legs);
            let possible = Vec::from_iter(candidates.iter().filter(is_possible));
            let placed = gathering.add_all(n_in, &possible)?;
            if placed.is_empty() {
                continue;
            }
            let is_placed = |legs: &&Vec<Particle>| placed.iter().any(|(known, _)| known == legs);
            if placed.len() < description.listed.len()
                && let Some(legs) = description.listed.iter().find(|legs| !is_placed(legs))
            {
                let channel = Description::new(n_in, legs, Some(orders));
                fail!(
                    InvalidArgument,
                    "its channel \"{channel}\" has no tree amplitude"
                );
            }
            let features = std::mem::take(&mut gathering.features);
            let scheme = key.scheme.unwrap_or_else(|| features.scheme(structure));
            let engines = gathering.finish(backend, scheme)?;
            let bytes =
                |engine: &Engine| Engine::estimated_bytes(&engine.amplitude, backend) as usize;
            let mut set = Self {
                structure: structure.clone(),
                backend,
                n_in,
                channels: Vec::new(),
                orders,
                scheme,
                features,
                scratch: Scratch::new(engines.iter().map(bytes).sum()),
                families: engines.into_iter().map(Family::new).collect(),
            };
            placed
                .into_iter()
                .for_each(|(legs, place)| set.add_channel(model, legs, place));
            return Ok(set);
        }
        // The refusal of one channel names the cause.
        let first = candidates.into_iter().next();
        let first = first.unwrap_or_else(|| description.first_legs());
        if description.is_process() {
            let legs = Legs::new(n_in, &crossed(n_in, &first), |_| ());
            return scope::explain(structure, &model.options, &legs.particles, named);
        }
        let cause = ChannelSet::of_process(model, &Description::new(n_in, &first, named), None);
        let cause = cause.map_or_else(|cause| format!("; for one, {cause}"), |_| String::new());
        fail!(
            NoTreeAmplitude,
            "none of its channels has a tree amplitude{cause}"
        )
    }

    fn add_channel(&mut self, model: &Model, legs: &[Particle], place: Place) {
        let channel = self.channels.len();
        self.channels.push(legs.to_vec());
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
            weight: (1.0 / (average * symmetry)).into(),
        }
    }
}
