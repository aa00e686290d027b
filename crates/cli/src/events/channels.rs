//! The processes of a file, each compiled once for every model.

use super::legs::{EventLegs, may_depend_on};
use super::origin::{Origin, Origins};
use super::parameters::{FileParameters, is_heft};
use super::{Cause, EventOptions};
use crate::lhe::{Decay, Header, SpinMode};
use bornite::{Model, Process, Status};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

/// Beyond this many, or beyond the model's `memory_limit` in all, they are compiled anew.
const MOST_CHANNELS: usize = 10_000;
/// A parameter that changes by less, relatively, was only rounded in a card.
const SAME_VALUE: f64 = 1e-6;

const HIGGS: i32 = 25;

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
    pub beams: [i8; 2],
    /// The helicities of the legs whose particles have braces in a command. It is empty if none has.
    pub states: Vec<Option<i8>>,
    /// Whether the event's own helicities take the place of the sum.
    pub by_helicity: bool,
}

/// The events of one key share these processes.
pub struct EventChannel {
    /// The base process has the model that the events were made with.
    pub base: Process,
    /// The process in each further model, unless that has no tree amplitude.
    pub variations: Vec<Option<Process>>,
    /// The event's leg that each leg of the process is. It is empty if their order is the same.
    pub legs: Vec<usize>,
    /// Whether the value depends on the frame.
    pub needs_frame: bool,
    /// The legs that each particle ends in whose helicity counts.
    pub with_axis: Vec<Range<usize>>,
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
    pub origins: Origins,
    /// Whether MadSpin has kept the resonances on their poles.
    is_on_pole: bool,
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
            origins: Origins::new(&base.model, header, options, is_heft(header)? == Some(true)),
            is_on_pole: header.banner.spin_mode == SpinMode::OnPole,
            parameters,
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
        let models = self.models(key)?;
        let Origin {
            process: base,
            legs,
            is_selected,
        } = self.origins.of(key, &models[0])?;
        let [needs_alpha, needs_alpha_s] = self.check_changes(key, &base)?;
        let varied = |model: &Model| match Process::new(model, &base.text_with_orders()) {
            Err(error) if error.status() == Status::NoTreeAmplitude => Ok(None),
            process => process.map(Some).map_err(failure),
        };
        let variations: Vec<_> = models[1..].iter().map(varied).collect::<Result<_, _>>()?;
        for process in variations.iter().flatten().chain([&base]) {
            self.bytes.fetch_add(process.memory(), Ordering::Relaxed);
            self.notes().extend(process.notes().iter().cloned());
        }
        let has_braces = |code: i32| is_selected && self.origins.polarised.contains(&code);
        let counts = |&leg: &usize| {
            let code = base.pdg()[leg];
            code != HIGGS && (key.by_helicity || has_braces(code))
        };
        let stable = (base.n_incoming()..base.n_legs())
            .filter(counts)
            .map(|leg| leg..leg + 1);
        let resonances = base.resonances().iter().filter(|own| has_braces(own.pdg));
        Ok(EventChannel {
            with_axis: stable
                .chain(resonances.map(|own| own.legs.clone()))
                .collect(),
            needs_frame: is_selected || key.by_helicity,
            base,
            variations,
            legs,
            needs_alpha,
            needs_alpha_s,
        })
    }

    /// Gives each model with the masses that the event's leptons have, and its beams' helicities.
    fn models(&self, key: &Key) -> Result<Vec<Model>, Reason> {
        let model = |parameters: &FileParameters| -> bornite::Result<Model> {
            let mut model = parameters.model.clone();
            for code in &key.lightlike {
                let yukawa = format!("yukawa({code})");
                model.set(&yukawa, model.get(&yukawa)?)?;
                model.set(&format!("mass({code})"), 0.0)?;
            }
            for (beam, &helicity) in (1..).zip(&key.beams).filter(|(_, own)| **own != 0) {
                let name = format!("beam_polarisation({beam})");
                if !(self.parameters[0].states(&name) || parameters.states(&name)) {
                    model.set(&name, helicity.into())?;
                }
            }
            Ok(model)
        };
        for (beam, code) in (1..=2).zip(&key.legs.pdg[..key.legs.n_in]) {
            let name = format!("beam_polarisation({beam})");
            let degree = self.parameters[0].model.get(&name).map_err(failure)?;
            // The partons of a polarised hadron do not have its degree.
            if degree != 0.0 && matches!(code, -6..=6 | 21) && !self.parameters[0].states(&name) {
                let reason = format!(
                    "beam {beam} has the polarisation {degree}, but that of its parton is not known"
                );
                return Err((Cause::Unsupported, reason));
            }
        }
        let models = self.parameters.iter().map(model);
        models.collect::<Result<_, _>>().map_err(failure)
    }

    /// Refuses changes that no weight can follow. Returns whether events must give the old α, and
    /// the old α_s.
    fn check_changes(&self, key: &Key, base: &Process) -> Result<[bool; 2], Reason> {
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
            for own in base.resonances().iter().filter(|_| self.is_on_pole) {
                let names = ["mass", "width"].map(|kind| format!("{kind}({})", own.pdg.abs()));
                if let Some(name) = names.iter().find(|name| moves(name).is_some()) {
                    let reason = format!(
                        "{name} changes, but MadSpin's spinmode has kept that resonance on its pole, \
                         so no weight can give it another shape"
                    );
                    return Err((Cause::MovedMass, reason));
                }
            }
            for name in ["beam_polarisation(1)", "beam_polarisation(2)"] {
                if new.states(name) && !old.states(name) && key.beams != [0; 2] {
                    return Err(unknown(name));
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
                    || may_depend_on(base, name))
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
}
