//! The values of a block's events, in batches of one process.

use super::channels::{ChannelOrReason, EventChannel, EventChannels, Key, unknown};
use super::frame::{self, Frame};
use super::repair::{RepairFault, RepairRules};
use super::{Cause, EventOptions, FileParameters, Refusal, Summary};
use crate::lhe::{Block, Event, Header, Leg, Record};
use crate::output::{note, point_fault};
use anyhow::Result;
use bornite::{Momentum, Process, particle_name};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// The points of one call. Threads share a block's events in such parts.
const BATCH: usize = 64;
/// An event's α that is this close, relatively, to the model's is that value rounded.
const SAME_ALPHA: f64 = 1e-5;

/// An outcome holds what is known of one event.
#[derive(Default)]
pub struct Outcome {
    /// Empty if the event cannot be read.
    pub process: String,
    pub weight: f64,
    pub alpha_s: f64,
    /// This is true if the event was moved by more than its rounding.
    pub moved: bool,
    pub refusal: Option<Box<Refusal>>,
}

/// The events of one block have these outcomes.
pub struct Evaluated {
    pub outcomes: Vec<Outcome>,
    /// |M|² as `[event][model]`, and NaN for an event that is refused.
    pub values: Vec<f64>,
    /// The summary does not count the refusals.
    pub summary: Summary,
}

/// The events of one process in a block.
struct Group {
    channel: ChannelOrReason,
    /// The events have these places in the block.
    places: Vec<usize>,
    momenta: Vec<Momentum>,
    alpha_s: Vec<f64>,
    /// This is empty if the helicities are summed over.
    helicities: Vec<i32>,
}

pub struct Evaluator {
    channels: EventChannels,
    repair: RepairRules,
    /// The user may set an α_s for each model, in place of the events'.
    fixed_alpha_s: Vec<Option<f64>>,
    default_alpha_s: f64,
    alpha: f64,
    /// The leptons that a card makes massive, with their masses.
    card_leptons: Vec<(i32, f64)>,
    has_several_commands: bool,
    /// Whether only the events can tell of the beams' polarisation.
    events_tell_beams: bool,
    frame: Frame,
    wants_helicities: bool,
    /// MadSpin does not say which frame its helicities refer to.
    trusts_helicities: bool,
    names: FxHashMap<i32, String>,
}

impl Evaluator {
    /// The first of `parameters` are those that the events were made with.
    pub fn new(
        parameters: Vec<FileParameters>,
        header: &Header,
        options: &EventOptions,
    ) -> Result<Self> {
        let base = &parameters[0];
        let with_mass = |&code: &i32| Ok((code, base.model.get(&format!("mass({code})"))?));
        Ok(Self {
            repair: RepairRules {
                // Five digits are enough, as the event is repaired before it is used.
                tolerance: 20.0 * base.model.get("momentum_tolerance")?,
                shower_masses: header.has_shower_masses(),
                always: options.put_on_shell,
            },
            default_alpha_s: base.model.get("alpha_s")?,
            alpha: base.model.get("alpha")?,
            card_leptons: (base.card_leptons.iter().map(with_mass)).collect::<Result<_>>()?,
            has_several_commands: header.banner.commands.len() > 1,
            events_tell_beams: header.banner.run_card.is_none(),
            frame: Frame::of(header),
            wants_helicities: options.helicities,
            trusts_helicities: header.banner.decays.is_empty(),
            fixed_alpha_s: parameters.iter().map(|of| of.alpha_s).collect(),
            channels: EventChannels::new(parameters, header, options)?,
            names: (-25..=25)
                .filter_map(|code| Some((code, particle_name(code).ok()?)))
                .collect(),
        })
    }

    /// Says once what a user should know about the values, when all events are done.
    pub fn print_notes(&self, summary: &Summary) {
        self.channels.notes().iter().for_each(|text| note(text));
        summary.print_notes();
    }

    /// Makes `key` that of the event.
    fn classify(&self, event: &Event, key: &mut Key) {
        key.legs.n_in = event.n_in;
        key.legs.pdg.clear();
        key.legs.pdg.extend(event.legs.iter().map(|leg| leg.pdg));
        event.decays(&mut key.decays);
        key.number = event.number * i32::from(self.has_several_commands);
        key.lightlike.clear();
        for &(code, mass) in &self.card_leptons {
            // Some writers leave the column of masses at zero, so the momentum must agree.
            let is_lightlike = |leg: &Leg| {
                let [e, x, y, z] = leg.momentum;
                leg.pdg.abs() == code
                    && leg.mass < mass / 2.0
                    && e * e - x * x - y * y - z * z < mass * mass / 2.0
            };
            if event.legs.iter().any(is_lightlike) {
                key.lightlike.push(code);
            }
        }
        // Without a run card, lepton beams may be polarised. The helicities that an event lists for
        // them are right whether they are or not.
        let polarised = &self.channels.origins.polarised;
        let helicity = |leg: &Leg| match leg.pdg.abs() {
            11..=16 if !polarised.contains(&leg.pdg) => leg.helicity.unwrap_or(0),
            _ => 0,
        };
        key.beams = match &event.legs[..event.n_in] {
            [first, second] if self.events_tell_beams => [first, second].map(helicity),
            _ => [0; 2],
        };
        key.states.clear();
        if self.trusts_helicities && !polarised.is_empty() {
            let state = |leg: &Leg| leg.helicity.filter(|_| polarised.contains(&leg.pdg));
            key.states.extend(event.legs.iter().map(state));
        }
        key.by_helicity = self.wants_helicities
            && self.trusts_helicities
            && event.legs.iter().all(|leg| leg.helicity.is_some());
    }

    /// Fills `point` with the event's momenta as its process takes them, and gives the event's legs
    /// that order. Returns whether they were moved by more than rounding.
    fn point(
        &self,
        event: &mut Event,
        channel: &EventChannel,
        point: &mut [Momentum],
    ) -> Result<bool, RepairFault> {
        if !channel.legs.is_sorted() {
            event.legs = channel.legs.iter().map(|&leg| event.legs[leg]).collect();
        }
        let rest = match channel.needs_frame {
            true => self.frame.momentum(event)?,
            false => None,
        };
        let moved = self.repair.point(event, &channel.base, rest, point)?;
        frame::check_axes(point, &channel.with_axis).map(|()| moved)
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
        let (mut event, mut key, mut summary) =
            (Event::default(), Key::default(), Summary::default());
        let mut groups: FxHashMap<Key, Group> = FxHashMap::default();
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
                self.classify(&event, &mut key);
                let group = match groups.get_mut(&key) {
                    Some(group) => group,
                    None => groups
                        .entry(key.clone())
                        .or_insert(Group::new(self.channels.get(&key))),
                };
                let channel = group.channel.as_ref();
                let channel = channel.map_err(|(cause, reason)| (*cause, None, reason.clone()))?;
                let lacks_alpha = (event.alpha - self.alpha).abs() > SAME_ALPHA * self.alpha;
                for (name, is_missing) in [
                    ("alpha", channel.needs_alpha && lacks_alpha),
                    ("alpha_s", channel.needs_alpha_s && alpha_s.is_none()),
                ] {
                    if is_missing {
                        let (cause, reason) = unknown(name);
                        return Err((cause, None, reason));
                    }
                }
                let start = group.momenta.len();
                group.momenta.resize(start + event.legs.len(), [0.0; 4]);
                let moved = self.point(&mut event, channel, &mut group.momenta[start..]);
                outcome.moved = moved.inspect_err(|_| group.momenta.truncate(start))?;
                group.places.push(place);
                group.alpha_s.push(outcome.alpha_s);
                if key.by_helicity {
                    let helicities = event.legs.iter().filter_map(|leg| leg.helicity);
                    group.helicities.extend(helicities.map(i32::from));
                }
                summary.without_helicities += u64::from(self.wants_helicities && !key.by_helicity);
                summary.moved += u64::from(outcome.moved);
                summary.without_alpha_s += u64::from(alpha_s.is_none());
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
        let batches: Vec<EventBatch> = groups.values().flat_map(Group::batches).collect();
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
    fn new(channel: ChannelOrReason) -> Self {
        let (places, momenta, alpha_s, helicities) = Default::default();
        Self {
            channel,
            places,
            momenta,
            alpha_s,
            helicities,
        }
    }

    fn batches(&self) -> impl Iterator<Item = EventBatch<'_>> {
        self.channel.iter().flat_map(|channel| {
            let momenta = self.momenta.chunks(BATCH * channel.base.n_legs());
            let parts = self
                .places
                .chunks(BATCH)
                .zip(momenta)
                .zip(self.alpha_s.chunks(BATCH));
            let mut helicities = self.helicities.chunks(BATCH * channel.base.n_legs());
            parts.map(move |((places, momenta), alpha_s)| EventBatch {
                helicities: helicities.next(),
                channel,
                places,
                momenta,
                alpha_s,
            })
        })
    }
}

struct EventBatch<'a> {
    channel: &'a EventChannel,
    places: &'a [usize],
    momenta: &'a [Momentum],
    alpha_s: &'a [f64],
    helicities: Option<&'a [i32]>,
}

impl EventBatch<'_> {
    /// Computes |M|² of as many points as `out` has room for, from the `first` on.
    fn compute(
        &self,
        process: &Process,
        first: usize,
        alpha_s: &[f64],
        out: &mut [f64],
    ) -> bornite::Result<()> {
        let legs = first * process.n_legs()..(first + out.len()) * process.n_legs();
        let (momenta, alpha_s) = (
            &self.momenta[legs.clone()],
            Some(&alpha_s[first..][..out.len()]),
        );
        match self.helicities {
            Some(helicities) => process.evaluate_helicity(momenta, alpha_s, &helicities[legs], out),
            None => process.evaluate(momenta, alpha_s, out),
        }
    }

    /// Gives the values as `[model][point]`, and the place, cause and reason of each that has none.
    fn evaluate(&self, fixed_alpha_s: &[Option<f64>]) -> (Vec<f64>, Vec<(usize, Cause, String)>) {
        let (count, channel) = (self.places.len(), self.channel);
        let (mut values, mut faults) = (vec![0.0; count * fixed_alpha_s.len()], Vec::new());
        let variations = channel.variations.iter().map(Option::as_ref);
        let models = [Some(&channel.base)]
            .into_iter()
            .chain(variations)
            .zip(fixed_alpha_s);
        for ((process, fixed), borns) in models.zip(values.chunks_mut(count)) {
            let Some(process) = process else { continue };
            let fixed = fixed.map(|alpha_s| [alpha_s; BATCH]);
            let alpha_s = fixed.as_ref().map_or(self.alpha_s, |all| &all[..count]);
            if self.compute(process, 0, alpha_s, borns).is_ok() {
                continue;
            }
            // A call gives the reason of its first bad point only.
            for point in 0..count {
                let born = &mut borns[point..=point];
                if let Err(error) = self.compute(process, point, alpha_s, born) {
                    born[0] = f64::NAN;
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
