//! The processes of a file, each compiled once for every model.

use super::Cause;
use bornite::{Model, Process, Status};
use rustc_hash::FxHashMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// Beyond this many, or beyond the model's `memory_limit` in all, they are compiled anew.
const MOST_CHANNELS: usize = 10_000;
/// A mass that changes by less, relatively, was only rounded in a card.
const SAME_MASS: f64 = 1e-6;

/// One list of legs.
pub struct Channel {
    /// In the model that the events were made with.
    pub base: Process,
    /// In each further model; `None` where that has no tree amplitude.
    pub variations: Vec<Option<Process>>,
    pub has_unstable_leg: bool,
}

pub type Compiled = Result<Arc<Channel>, (Cause, String)>;

pub struct Channels {
    models: Vec<Model>,
    orders: Option<String>,
    /// By the number of incoming legs and then the PDG codes.
    known: Mutex<FxHashMap<Vec<i32>, Arc<OnceLock<Compiled>>>>,
    bytes: AtomicUsize,
}

impl Channels {
    /// The first model is the base.
    pub fn new(models: Vec<Model>, orders: Option<String>) -> Self {
        let (known, bytes) = Default::default();
        Self {
            models,
            orders,
            known,
            bytes,
        }
    }

    /// `key` holds the number of incoming legs and then the PDG codes.
    pub fn get(&self, key: &[i32]) -> Compiled {
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if !known.contains_key(key) {
            let mib = self.bytes.load(Ordering::Relaxed) >> 20;
            let limit = self.models[0].get("memory_limit").unwrap_or_default();
            if known.len() >= MOST_CHANNELS || mib as f64 > limit {
                known.clear();
                self.bytes.store(0, Ordering::Relaxed);
            }
            known.insert(key.to_vec(), Arc::default());
        }
        let cell = Arc::clone(&known[key]);
        drop(known);
        cell.get_or_init(|| self.compile(key[0] as usize, &key[1..]))
            .clone()
    }

    fn process(&self, model: &Model, n_in: usize, pdg: &[i32]) -> bornite::Result<Process> {
        let process = match &self.orders {
            None => Process::from_pdg(model, n_in, pdg)?,
            Some(orders) => {
                let mut words: Vec<String> = pdg.iter().map(i32::to_string).collect();
                words.insert(n_in, ">".into());
                Process::new(model, &format!("{} {orders}", words.join(" ")))?
            }
        };
        self.bytes.fetch_add(process.memory(), Ordering::Relaxed);
        Ok(process)
    }

    fn compile(&self, n_in: usize, pdg: &[i32]) -> Compiled {
        let refusal = |error: bornite::Error| {
            let cause = match error.status() {
                Status::UnknownParticle => Cause::UnknownParticle,
                Status::NoTreeAmplitude => Cause::NoTreeAmplitude,
                _ => Cause::Unsupported,
            };
            (cause, error.to_string())
        };
        let base = self.process(&self.models[0], n_in, pdg).map_err(refusal)?;
        let mut variations = Vec::new();
        for model in &self.models[1..] {
            for (code, &old) in pdg.iter().map(|code| code.abs()).zip(base.masses()) {
                let new = model.get(&format!("mass({code})")).map_err(refusal)?;
                if (new - old).abs() > SAME_MASS * old {
                    return Err((
                        Cause::MovedMass,
                        format!(
                            "mass({code}) goes from {old} to {new}, but it is an external mass of \
                             \"{base}\": the events' momenta lie on the old mass shell, so no weight can move it"
                        ),
                    ));
                }
            }
            variations.push(match self.process(model, n_in, pdg) {
                Err(error) if error.status() == Status::NoTreeAmplitude => None,
                process => Some(process.map_err(refusal)?),
            });
        }
        let has_width = |code: &i32| {
            let width = |model: &Model| model.get(&format!("width({code})")).unwrap_or_default();
            code.abs() <= 6 && self.models.iter().any(|model| width(model) > 0.0)
        };
        let has_unstable_leg = pdg.iter().any(has_width);
        Ok(Arc::new(Channel {
            base,
            variations,
            has_unstable_leg,
        }))
    }
}
