//! The processes of a file, each compiled once for every model.

use super::graphs::{self, Graphs};
use super::legs::{EventLegs, Pole};
use super::parameters::{FileParameters, is_heft};
use super::value::Evaluator;
use super::{Cause, EventOptions};
use crate::lhe::{Decay, GraphSelection, Header, ProcessCommand};
use bornite::{Model, Process, Status};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

/// Beyond this many, or beyond the model's `memory_limit` in all, they are compiled anew.
const MOST_CHANNELS: usize = 10_000;
/// A parameter that changes by less, relatively, was only rounded in a card.
const SAME_VALUE: f64 = 1e-6;

/// Events with the same key are evaluated together.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Key {
    pub legs: EventLegs,
    pub decays: Vec<Decay>,
    /// IDPRUP, if the header has several commands.
    pub number: i32,
    /// The leptons that are lightlike although a card gives them a mass.
    pub lightlike: Vec<i32>,
    /// The helicities of the beams where they stand for a polarisation, and else 0.
    pub helicities: [i8; 2],
}

/// The events of one key share these processes.
pub struct EventChannel {
    /// The base process has the model that the events were made with.
    pub base: Process,
    /// Each model has one value, and the base model comes first.
    pub values: Vec<Evaluator>,
    /// Whether α changes and only the event's own AQEDUP can confirm its old value.
    pub needs_alpha: bool,
    /// Whether α_s changes and only the event can give its old value.
    pub needs_alpha_s: bool,
}

pub type Reason = (Cause, String);
pub type ChannelOrReason = Result<Arc<EventChannel>, Reason>;

pub fn failure(error: bornite::Error) -> Reason {
    let cause = match error.status() {
        Status::UnknownParticle => Cause::UnknownParticle,
        Status::NoTreeAmplitude => Cause::NoTreeAmplitude,
        _ => Cause::Unsupported,
    };
    (cause, error.to_string())
}

pub fn unknown(name: &str) -> Reason {
    let reason = format!(
        "{name} changes, but the file does not give its old value; name that with --base-set \
         '{name}=...' or --base-card"
    );
    (Cause::UnknownParameter, reason)
}

pub struct EventChannels {
    /// Each model has its parameters, and the base model comes first.
    pub parameters: Vec<FileParameters>,
    /// The parameters that change and whose old values are not known.
    unknown: Vec<String>,
    /// The user's, which replace all that the file tells of its graphs.
    orders: Option<String>,
    approximate: bool,
    commands: Vec<ProcessCommand>,
    is_heft: bool,
    polarisation: Option<[f64; 2]>,
    known: Mutex<FxHashMap<Key, Arc<OnceLock<ChannelOrReason>>>>,
    bytes: AtomicUsize,
    /// Sorted, so that their order does not depend on the threads.
    notes: Mutex<BTreeSet<String>>,
}

impl EventChannels {
    pub fn new(
        parameters: Vec<FileParameters>,
        header: &Header,
        options: &EventOptions,
    ) -> anyhow::Result<Self> {
        let (base, variations) = (&parameters[0], parameters[1..].iter());
        Ok(Self {
            unknown: variations.flat_map(|new| base.unknown_in(new)).collect(),
            notes: Mutex::new(parameters.iter().flat_map(|of| of.notes.clone()).collect()),
            parameters,
            orders: options.orders.clone(),
            approximate: options.approximate,
            commands: header.banner.commands.clone(),
            is_heft: is_heft(header)? == Some(true),
            polarisation: header.banner.polarisation,
            known: Mutex::default(),
            bytes: AtomicUsize::default(),
        })
    }

    /// Gives the distinct notes on the parameters and on all processes so far.
    pub fn notes(&self) -> MutexGuard<'_, BTreeSet<String>> {
        self.notes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn get(&self, key: &Key) -> ChannelOrReason {
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if !known.contains_key(key) {
            let mib = self.bytes.load(Ordering::Relaxed) >> 20;
            let limit = self.parameters[0].model.get("memory_limit");
            if known.len() >= MOST_CHANNELS || mib as f64 > limit.unwrap_or_default() {
                known.clear();
                self.bytes.store(0, Ordering::Relaxed);
            }
            known.insert(key.clone(), Arc::default());
        }
        let cell = Arc::clone(&known[key]);
        drop(known);
        cell.get_or_init(|| self.compile(key).map(Arc::new)).clone()
    }

    fn compile(&self, key: &Key) -> Result<EventChannel, Reason> {
        let (legs, models) = (&key.legs, self.models(key)?);
        let command = match self.orders {
            None => graphs::command_of(&self.commands, key.number, legs.pdg.len())?,
            Some(_) => None,
        };
        let (base, orders) = self.base_process(key, command, &models[0])?;
        let [needs_alpha, needs_alpha_s] = self.check_changes(key, &base, &orders)?;
        let mut fixed_widths = models[0].clone();
        fixed_widths.set("complex_mass", 0.0).map_err(failure)?;
        let graphs = Graphs {
            legs,
            decays: &key.decays,
            process: &base,
            orders: &orders,
            model: fixed_widths,
        };
        let lacking = command.and_then(|c| Some((c, graphs.lacks(&c.selection)?)));
        let chain = lacking.and_then(|(c, _)| ratios_of_chain(&graphs, &c.selection, &models));
        let values = match (chain, lacking) {
            (Some(ratios), _) => ratios,
            (None, Some((command, what))) if !self.approximate => {
                let reason = format!(
                    "it was made with {:?}, and bornite cannot evaluate {what}; --approximate \
                     takes every tree graph of its order instead",
                    command.text
                );
                return Err((Cause::SelectedGraphs, reason));
            }
            _ => self.values(key, &base, &models, &orders)?,
        };
        Ok(EventChannel {
            base,
            values,
            needs_alpha,
            needs_alpha_s,
        })
    }

    /// Gives each model with the masses that the event's leptons have.
    fn models(&self, key: &Key) -> Result<Vec<Model>, Reason> {
        let model = |parameters: &FileParameters| -> bornite::Result<Model> {
            let mut model = parameters.model.clone();
            for code in &key.lightlike {
                let yukawa = format!("yukawa({code})");
                model.set(&yukawa, model.get(&yukawa)?)?;
                model.set(&format!("mass({code})"), 0.0)?;
            }
            Ok(model)
        };
        let models = self.parameters.iter().map(model);
        models.collect::<Result<_, _>>().map_err(failure)
    }

    /// Gives the process at the orders that the event was made with, and those orders.
    fn base_process(
        &self,
        key: &Key,
        command: Option<&ProcessCommand>,
        model: &Model,
    ) -> Result<(Process, String), Reason> {
        let process = |orders: &str| key.legs.process(model, orders).map_err(failure);
        if let Some(orders) = &self.orders {
            return Ok((process(orders)?, orders.clone()));
        }
        let named = command.filter(|c| c.selection.decayed.is_empty());
        let named = named.filter(|c| !c.selection.orders.is_empty());
        let unclear = |why: &str| {
            let reason = format!("{why}; name the event's orders with --orders");
            Err((Cause::SelectedGraphs, reason))
        };
        let other_counting = "heft has an order of its own for the Higgs-gluon vertex";
        let found = match named {
            Some(_) if self.is_heft => return unclear(other_counting),
            Some(command) => match process(&command.selection.orders) {
                Err((Cause::Unsupported, reason)) => {
                    return unclear(&format!("it was made with {:?}: {reason}", command.text));
                }
                found => found?,
            },
            None => process("")?,
        };
        if self.is_heft && found.terms().len() > 1 {
            return unclear(other_counting);
        }
        let power = match key.decays[..] {
            [] => found.alpha_power(),
            _ => graphs::resonant_order(&key.legs, &key.decays, model)?,
        };
        let orders = format!("QED=={}", power.max(found.alpha_power()));
        Ok(match named {
            Some(command) => (found, command.selection.orders.clone()),
            None if power > found.alpha_power() => (process(&orders)?, orders),
            None => (found, orders),
        })
    }

    /// Refuses changes that no weight can follow. Returns whether events must give the old α, and
    /// the old α_s.
    fn check_changes(&self, key: &Key, base: &Process, orders: &str) -> Result<[bool; 2], Reason> {
        let (old, legs) = (&self.parameters[0], &key.legs);
        let is_strong = base.terms().iter().any(|term| term.alpha_s > 0);
        let mut needs_alpha_s = false;
        for new in &self.parameters[1..] {
            let moves = |name: &str| {
                let [old, new] = [old, new].map(|of| of.model.get(name).unwrap_or_default());
                ((new - old).abs() > SAME_VALUE * old).then_some((old, new))
            };
            for name in legs.pdg.iter().map(|code| format!("mass({})", code.abs())) {
                if let Some((old, new)) = moves(&name) {
                    let reason = format!(
                        "{name} goes from {old} to {new}, but it is an external mass of \"{base}\": \
                         the events' momenta lie on the old mass shell, so no weight can move it"
                    );
                    return Err((Cause::MovedMass, reason));
                }
            }
            if let Some((from, to)) = moves("alpha_s")
                && is_strong
                && new.alpha_s == old.alpha_s
            {
                let reason = format!(
                    "a card moves alpha_s from {from} to {to}, but each event has its own, and \
                     bornite does not know how that runs; keep the old value in the card, or give \
                     all events one value with --set alpha_s={to}"
                );
                return Err((Cause::UnknownParameter, reason));
            }
            needs_alpha_s |= is_strong && new.alpha_s.is_some() && !old.states("alpha_s");
        }

        let is_of = |name: &str, code: i32| name.ends_with(&format!("({})", code.abs()));
        let matters = |name: &&String| {
            let is_leg = legs.pdg.iter().any(|&code| is_of(name, code));
            // The event's own momenta confirm the mass of a leg.
            !(is_leg && name.starts_with("mass"))
                && (key.decays.iter().any(|decay| is_of(name, decay.pdg))
                    || legs.may_depend_on(name, base.model(), orders))
        };
        let mut needs_alpha = false;
        for name in self.unknown.iter().filter(matters) {
            match name.as_str() {
                "alpha" => needs_alpha = true,
                name => return Err(unknown(name)),
            }
        }
        Ok([needs_alpha, needs_alpha_s])
    }

    /// Computes |M|² with every graph, in each model.
    fn values(
        &self,
        key: &Key,
        base: &Process,
        models: &[Model],
        orders: &str,
    ) -> Result<Vec<Evaluator>, Reason> {
        let degrees = self.polarisation.unwrap_or(key.helicities.map(f64::from));
        let value = |process: Process| {
            self.bytes.fetch_add(process.memory(), Ordering::Relaxed);
            self.notes().extend(process.notes().iter().cloned());
            Evaluator::of(process, degrees)
        };
        let variations = models[1..]
            .iter()
            .map(|model| match key.legs.process(model, orders) {
                Err(error) if error.status() == Status::NoTreeAmplitude => Ok(Evaluator::Zero),
                process => value(process.map_err(failure)?),
            });
        std::iter::once(value(base.clone()))
            .chain(variations)
            .collect()
    }
}

/// A chain depends on α_s by a power, and on the widths of its declared resonances by their
/// Breit-Wigner factors. If nothing else changes, those give the exact ratios.
fn ratios_of_chain(
    graphs: &Graphs,
    selection: &GraphSelection,
    models: &[Model],
) -> Option<Vec<Evaluator>> {
    let plain = GraphSelection {
        decayed: selection.decayed.clone(),
        ..GraphSelection::default()
    };
    let (declared, &[term]) = (graphs.declared(selection)?, graphs.process.terms()) else {
        return None;
    };
    if models.len() == 1 || *selection != plain {
        return None;
    }
    let parts = graphs.legs.parts(&declared);
    let widths = declared.iter().map(|decay| format!("width({})", decay.pdg));
    let names: Vec<String> = widths.chain(["alpha_s".into()]).collect();
    let value = |model: &Model| {
        let mut restored = model.clone();
        for name in &names {
            let old = models[0].get(name).ok()?;
            let is_in_part = |part: &EventLegs| part.may_depend_on(name, &graphs.model, "");
            if name != "alpha_s" && model.get(name).ok()? != old && parts.iter().any(is_in_part) {
                return None;
            }
            restored.set(name, old).ok()?;
        }
        let poles = Pole::all(&declared, model).ok()?;
        (restored == models[0]).then_some(Evaluator::Chain(poles, term.alpha_s as i32))
    };
    models.iter().map(value).collect()
}
