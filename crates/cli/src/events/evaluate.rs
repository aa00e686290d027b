//! The values of a block's events, in batches of one process.

use super::channels::{Channel, Channels, Compiled};
use super::repair::Repair;
use super::{Cause, EventOptions, Refusal, Summary};
use crate::lhe::{Block, Event, Header, Record};
use crate::output::point_fault;
use anyhow::Result;
use bornite::{Model, Momentum, particle_name};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// The points of one call. Threads share a block's events in such parts.
const BATCH: usize = 64;

/// What is known of one event.
#[derive(Default)]
pub struct Outcome {
    /// Empty if the event cannot be read.
    pub process: String,
    pub weight: f64,
    pub alpha_s: f64,
    /// Whether it was moved by more than its rounding.
    pub moved: bool,
    pub refusal: Option<Box<Refusal>>,
}

/// A block's events.
pub struct Evaluated {
    pub outcomes: Vec<Outcome>,
    /// |M|² as `[event][model]`, and NaN for an event that is refused.
    pub values: Vec<f64>,
    /// Without the refusals.
    pub summary: Summary,
}

/// The events of one process in a block.
struct Group {
    channel: Compiled,
    /// Their places in the block.
    places: Vec<usize>,
    momenta: Vec<Momentum>,
    alpha_s: Vec<f64>,
}

pub struct Evaluator {
    channels: Channels,
    repair: Repair,
    /// For each model, the α_s that the user has set in place of the events'.
    fixed_alpha_s: Vec<Option<f64>>,
    default_alpha_s: f64,
    names: FxHashMap<i32, String>,
}

impl Evaluator {
    /// Each model comes with the α_s that replaces the events' own, if any. The first is the base.
    pub fn new(
        models: Vec<(Model, Option<f64>)>,
        header: &Header,
        options: &EventOptions,
    ) -> Result<Self> {
        if let Some(command) = header.selection().filter(|_| options.orders.is_none()) {
            crate::output::note(&format!(
                "the events were made with {command:?}, but every graph of the lowest electroweak \
                 order is taken; --orders selects other orders"
            ));
        }
        let (models, fixed_alpha_s): (Vec<Model>, _) = models.into_iter().unzip();
        Ok(Self {
            repair: Repair {
                // Five digits are enough, as the event is repaired before it is used.
                tolerance: 20.0 * models[0].get("momentum_tolerance")?,
                shower_masses: header.has_shower_masses(),
                always: options.put_on_shell,
            },
            default_alpha_s: models[0].get("alpha_s")?,
            fixed_alpha_s,
            channels: Channels::new(models, options.orders.clone()),
            names: (-25..=25)
                .filter_map(|code| Some((code, particle_name(code).ok()?)))
                .collect(),
        })
    }

    fn name(&self, event: &Event) -> String {
        let mut name = String::with_capacity(4 * event.legs.len() + 2);
        for (place, leg) in event.legs.iter().enumerate() {
            name += if place == event.n_in { "> " } else { "" };
            match self.names.get(&leg.pdg) {
                Some(known) => name += known,
                None => name += &leg.pdg.to_string(),
            }
            name.push(' ');
        }
        name.pop();
        name
    }

    pub fn evaluate(&self, block: &Block) -> Evaluated {
        let (mut event, mut key, mut summary) = (Event::default(), Vec::new(), Summary::default());
        let mut groups: FxHashMap<Vec<i32>, Group> = FxHashMap::default();
        let mut outcomes = Vec::with_capacity(block.records.len());
        for (place, record) in block.records.iter().enumerate() {
            let mut outcome = Outcome::default();
            let read = event.read(block, record);
            let read = read.map_err(|(line, reason)| (Cause::Malformed, Some(line), reason));
            let admitted = read.and_then(|()| {
                (outcome.process, outcome.weight) = (self.name(&event), event.weight);
                let alpha_s = self.fixed_alpha_s[0].or(event.alpha_s);
                outcome.alpha_s = alpha_s.unwrap_or(self.default_alpha_s);
                // Any order of the final legs has the same value, so one process serves them all.
                event.legs[event.n_in..].sort_by_key(|leg| leg.pdg);
                key.clear();
                key.push(event.n_in as i32);
                key.extend(event.legs.iter().map(|leg| leg.pdg));
                let group = match groups.get_mut(&key) {
                    Some(group) => group,
                    None => groups
                        .entry(key.clone())
                        .or_insert(Group::new(self.channels.get(&key))),
                };
                let channel = group.channel.as_ref();
                let channel = channel.map_err(|(cause, reason)| (*cause, None, reason.clone()))?;
                let start = group.momenta.len();
                group.momenta.resize(start + event.legs.len(), [0.0; 4]);
                let moved = self
                    .repair
                    .point(&event, &channel.base, &mut group.momenta[start..]);
                outcome.moved = moved.inspect_err(|_| group.momenta.truncate(start))?;
                group.places.push(place);
                group.alpha_s.push(outcome.alpha_s);
                summary.moved += u64::from(outcome.moved);
                summary.without_alpha_s += u64::from(alpha_s.is_none());
                summary.with_resonance += u64::from(event.has_resonance);
                summary.with_negative_weight += u64::from(event.weight < 0.0);
                summary.with_unstable_leg += u64::from(channel.has_unstable_leg);
                Ok(())
            });
            outcome.refusal = admitted
                .err()
                .map(|(cause, line, reason)| refusal(record, cause, line, reason));
            outcomes.push(outcome);
        }
        summary.events = outcomes.len() as u64;

        let models = self.fixed_alpha_s.len();
        let mut values = vec![f64::NAN; outcomes.len() * models];
        let batches: Vec<Batch> = groups.values().flat_map(Group::batches).collect();
        let results: Vec<_> = batches
            .par_iter()
            .map(|batch| batch.evaluate(&self.fixed_alpha_s))
            .collect();
        for (batch, (borns, faults)) in batches.iter().zip(results) {
            for (model, borns) in borns.chunks(batch.places.len()).enumerate() {
                for (place, &born) in batch.places.iter().zip(borns) {
                    values[place * models + model] = born;
                }
            }
            for (place, cause, reason) in faults {
                outcomes[place].refusal = Some(refusal(&block.records[place], cause, None, reason));
            }
        }
        Evaluated {
            outcomes,
            values,
            summary,
        }
    }
}

fn refusal(record: &Record, cause: Cause, line: Option<u64>, reason: String) -> Box<Refusal> {
    let (event, line) = (record.index, line.unwrap_or(record.line));
    Box::new(Refusal {
        cause,
        event,
        line,
        reason,
    })
}

impl Group {
    fn new(channel: Compiled) -> Self {
        let (places, momenta, alpha_s) = Default::default();
        Self {
            channel,
            places,
            momenta,
            alpha_s,
        }
    }

    fn batches(&self) -> impl Iterator<Item = Batch<'_>> {
        self.channel.iter().flat_map(|channel| {
            let momenta = self.momenta.chunks(BATCH * channel.base.n_legs());
            let parts = self
                .places
                .chunks(BATCH)
                .zip(momenta)
                .zip(self.alpha_s.chunks(BATCH));
            parts.map(|((places, momenta), alpha_s)| Batch {
                channel,
                places,
                momenta,
                alpha_s,
            })
        })
    }
}

struct Batch<'a> {
    channel: &'a Channel,
    places: &'a [usize],
    momenta: &'a [Momentum],
    alpha_s: &'a [f64],
}

impl Batch<'_> {
    /// The values as `[model][point]`, and the place, cause and reason of each that has none.
    fn evaluate(&self, fixed_alpha_s: &[Option<f64>]) -> (Vec<f64>, Vec<(usize, Cause, String)>) {
        let (count, legs) = (self.places.len(), self.channel.base.n_legs());
        let (mut values, mut faults) = (vec![0.0; count * fixed_alpha_s.len()], Vec::new());
        let variations = self.channel.variations.iter().map(Option::as_ref);
        let processes = [Some(&self.channel.base)].into_iter().chain(variations);
        for ((process, fixed), borns) in processes.zip(fixed_alpha_s).zip(values.chunks_mut(count))
        {
            let fixed = fixed.map(|alpha_s| [alpha_s; BATCH]);
            let alpha_s = fixed.as_ref().map_or(self.alpha_s, |all| &all[..count]);
            let Some(process) = process else {
                continue;
            };
            if process.evaluate(self.momenta, Some(alpha_s), borns).is_ok() {
                continue;
            }
            // A call gives the reason of its first bad point only.
            for (point, momenta) in self.momenta.chunks(legs).enumerate() {
                let born = &mut borns[point..=point];
                if let Err(error) = process.evaluate(momenta, Some(&alpha_s[point..=point]), born) {
                    let is_bad = error.status() == bornite::Status::BadPoint;
                    let cause = if is_bad {
                        Cause::BadMomenta
                    } else {
                        Cause::Unsupported
                    };
                    faults.push((self.places[point], cause, point_fault(&error)));
                }
            }
        }
        (values, faults)
    }
}
