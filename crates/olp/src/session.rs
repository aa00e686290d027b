//! The state that BLHA keeps between calls: the started contracts, their labels and parameters.
//!
//! A change makes a new [`Session`]. Each thread holds on to the one that it saw last, so an
//! evaluation takes no lock unless something has changed.

use crate::channel::{Channel, Compiled};
use crate::order::{self, Conventions, Dialect, Labels, Order, Source, Subprocess};
use crate::parameters::{self, Effect, Parameters};
use crate::{Outcome, contract, report};
use bornite::Model;
use parking_lot::Mutex;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, LazyLock, OnceLock};

static CURRENT: LazyLock<Mutex<Arc<Session>>> = LazyLock::new(Mutex::default);
/// Counts the changes to `CURRENT`.
static GENERATION: AtomicU64 = AtomicU64::new(0);
/// The bits of α_s. It is no part of the session because hosts set it at every point.
static ALPHA_S: LazyLock<AtomicU64> = LazyLock::new(|| default_alpha_s().to_bits().into());

thread_local! {
    static SEEN: RefCell<Option<(u64, Arc<Session>)>> = const { RefCell::new(None) };
}

#[derive(Clone, Default)]
pub(crate) struct Session {
    /// What the host's calls have set. Each contract starts from it.
    parameters: Parameters,
    /// The one started last comes last.
    contracts: Vec<Contract>,
    labels: Arc<BTreeMap<i32, Slot>>,
}

#[derive(Clone, Copy)]
enum Slot {
    /// A subprocess of the contract with this `Terms::serial`.
    Of(u64, Subprocess),
    /// Two contracts that are both in use gave it different meanings.
    Ambiguous,
}

/// The part of a contract that never changes.
struct Terms {
    serial: u64,
    /// Tells whether a file is this one again.
    requests: String,
    dialect: Dialect,
    channels: Vec<Channel>,
    subprocesses: Vec<Subprocess>,
}

#[derive(Clone)]
struct Contract {
    terms: Arc<Terms>,
    parameters: Parameters,
    /// The model with e = 1, and 4πα.
    resolved: Outcome<(Model, f64)>,
    /// One for each channel, filled on first use.
    compiled: Arc<[OnceLock<Outcome<Compiled>>]>,
}

/// What a label stands for.
#[derive(Clone, Copy)]
pub(crate) struct Meaning<'a> {
    pub subprocess: Subprocess,
    pub channel: &'a Channel,
    pub conventions: Conventions,
    contract: &'a Contract,
}

fn default_alpha_s() -> f64 {
    (Model::new().get("alpha_s")).expect("a model has alpha_s")
}

pub(crate) fn alpha_s() -> f64 {
    f64::from_bits(ALPHA_S.load(Ordering::Relaxed))
}

pub(crate) fn with<T>(mut work: impl FnMut(&Session) -> T) -> T {
    let from_thread = SEEN.try_with(|seen| {
        let mut seen = seen.borrow_mut();
        let generation = GENERATION.load(Ordering::Acquire);
        seen.take_if(|seen| seen.0 != generation);
        work(
            &seen
                .get_or_insert_with(|| (generation, CURRENT.lock().clone()))
                .1,
        )
    });
    // A host's exit handlers run after the thread's own storage is gone.
    from_thread.unwrap_or_else(|_| work(&Arc::clone(&CURRENT.lock())))
}

/// Applies a change whole, or not at all if it fails.
fn change<T>(work: impl FnOnce(&mut Session) -> Outcome<T>) -> Outcome<T> {
    let mut current = CURRENT.lock();
    let mut next = Session::clone(&current);
    let result = work(&mut next)?;
    *current = Arc::new(next);
    GENERATION.fetch_add(1, Ordering::Release);
    Ok(result)
}

/// Opens a contract, or signs an order and opens that, as OpenLoops does.
pub(crate) fn start(path: &Path) -> Outcome<()> {
    let source = Source::read(path)?;
    change(|session| {
        let parameters = session.parameters.clone();
        let order = match source.is_signed() {
            true => Order::answer(&source, parameters, Labels::Recorded),
            false => session.sign(&source, parameters)?,
        };
        if let Some(reasons) = order.refusal(&source) {
            return Err(reasons);
        }
        Ok(session.add(order, &source))
    })?
}

pub(crate) fn set(name: &str, value: f64, imaginary: f64) -> Outcome<Effect> {
    if imaginary == 0.0 && parameters::is_alpha_s(name) {
        let value = parameters::not_negative(name, value)?;
        ALPHA_S.store(value.to_bits(), Ordering::Relaxed);
        return Ok(Effect::Set);
    }
    if parameters::is_irrelevant(name) {
        return Ok(Effect::None);
    }
    change(|session| {
        let mut effect = session.parameters.set(name, value, imaginary)?;
        for contract in &mut session.contracts {
            effect = contract.set(name, value, imaginary)?;
        }
        Ok(effect)
    })
}

/// Forgets every contract and parameter.
pub(crate) fn reset() {
    *CURRENT.lock() = Arc::default();
    GENERATION.fetch_add(1, Ordering::Release);
    ALPHA_S.store(default_alpha_s().to_bits(), Ordering::Relaxed);
    // Lets go of this thread's share of the old session.
    let _ = SEEN.try_with(RefCell::take);
}

impl Session {
    /// Those that the host's calls have set.
    pub fn host_parameters(&self) -> &Parameters {
        &self.parameters
    }

    /// Those of the contract that was started last.
    pub fn latest_parameters(&self) -> &Parameters {
        (self.contracts.last()).map_or(&self.parameters, |contract| &contract.parameters)
    }

    #[inline]
    pub fn meaning(&self, label: i32) -> Outcome<Meaning<'_>> {
        match self.labels.get(&label) {
            Some(&Slot::Of(serial, subprocess)) => {
                let mut contracts = self.contracts.iter();
                let contract = contracts.find(|contract| contract.terms.serial == serial);
                Ok(contract
                    .expect("it is kept while it has a label")
                    .meaning(subprocess))
            }
            Some(Slot::Ambiguous) => Err(format!("label {label} belongs to two contracts")),
            None => Err(format!(
                "label {label} is in no contract that OLP_Start has accepted"
            )),
        }
    }

    /// The meaning of every label.
    pub fn meanings(&self) -> impl Iterator<Item = Meaning<'_>> {
        self.contracts.iter().flat_map(|contract| {
            let subprocesses = contract.terms.subprocesses.iter();
            subprocesses.map(|&subprocess| contract.meaning(subprocess))
        })
    }

    /// Numbers an order on from the labels in use, or as before if it was started before, and
    /// writes its contract.
    fn sign(&self, source: &Source, parameters: Parameters) -> Outcome<Order> {
        let next = self.labels.keys().next_back().map_or(1, |last| last + 1);
        let requests = source.request_text();
        let repeated = self.contracts.iter().find(|c| c.terms.requests == requests);
        let first = repeated.map_or(next, |contract| contract.terms.subprocesses[0].label);
        let order = Order::answer(source, parameters, Labels::From(first));
        // A file without a subprocess is no order, and is not written over.
        let in_place = order::has_subprocess(source).then(|| source.path.clone());
        if let Some(path) = source.answer_file().or(in_place) {
            contract::save(&path, &contract::write(source, &order))?;
        }
        Ok(order)
    }

    /// Takes in an accepted order. An error leaves it in, with the labels at fault unusable.
    fn add(&mut self, mut order: Order, source: &Source) -> Outcome<()> {
        if let Some(alpha_s) = order.parameters.alpha_s.take() {
            ALPHA_S.store(alpha_s.to_bits(), Ordering::Relaxed);
        }
        let serial = self.contracts.last().map_or(0, |c| c.terms.serial + 1);
        let (mut replaced, mut ambiguous) = (None, None);
        let mut labels = BTreeMap::clone(&self.labels);
        let requests = source.request_text();
        let repeated = self.contracts.iter().find(|c| c.terms.requests == requests);
        let is_repeated = |old: &Meaning| repeated.is_some_and(|c| std::ptr::eq(c, old.contract));
        let is_whizards = |old: Meaning| old.contract.terms.dialect.whizard;
        for &new in &order.subprocesses {
            let old = self
                .labels
                .contains_key(&new.label)
                .then(|| self.meaning(new.label));
            let slot = match old {
                Some(Ok(old)) if is_repeated(&old) && old.subprocess == new => {
                    Slot::Of(serial, new)
                }
                // WHIZARD goes on using every contract that it has started.
                Some(old) if order.dialect.whizard && old.clone().map_or(true, is_whizards) => {
                    ambiguous = ambiguous.or(Some(new.label));
                    Slot::Ambiguous
                }
                old => {
                    replaced = replaced.or(old.map(|_| new.label));
                    Slot::Of(serial, new)
                }
            };
            labels.insert(new.label, slot);
        }
        self.contracts.push(Contract {
            terms: Arc::new(Terms {
                serial,
                requests,
                dialect: order.dialect,
                channels: order.channels,
                subprocesses: order.subprocesses,
            }),
            resolved: order.parameters.resolve(),
            parameters: order.parameters,
            compiled: order.compiled.into_iter().map(OnceLock::from).collect(),
        });
        self.contracts.retain(|contract| {
            let is_own =
                |slot: &Slot| matches!(slot, Slot::Of(s, _) if *s == contract.terms.serial);
            let mut subprocesses = contract.terms.subprocesses.iter();
            subprocesses.any(|subprocess| is_own(&labels[&subprocess.label]))
        });
        self.labels = Arc::new(labels);
        let name = source.path.display();
        if let Some(label) = replaced {
            report::once(&format!(
                "{name}: its labels, the first of them {label}, replace those of an earlier contract"
            ));
        }
        for text in self.latest_parameters().overruled(None) {
            report::once(&text);
        }
        ambiguous.map_or(Ok(()), |label| {
            Err(format!(
                "{name}: label {label} belongs to an earlier contract too; give each component \
                 its own copy of the library, or use WHIZARD's OpenLoops mode"
            ))
        })
    }
}

impl Contract {
    fn meaning(&self, subprocess: Subprocess) -> Meaning<'_> {
        Meaning {
            subprocess,
            channel: &self.terms.channels[subprocess.channel],
            conventions: self.terms.dialect.conventions,
            contract: self,
        }
    }

    fn set(&mut self, name: &str, value: f64, imaginary: f64) -> Outcome<Effect> {
        let before = self.parameters.clone();
        let effect = self.parameters.set(name, value, imaginary)?;
        if effect == Effect::Restricts {
            for channel in &self.terms.channels {
                self.parameters.admit(channel)?;
            }
        }
        let resolved = self.parameters.resolve();
        let unchanged = matches!((&self.resolved, &resolved), (Ok(old), Ok(new)) if old.0 == new.0);
        if !(unchanged && self.parameters.restricts_like(&before)) {
            self.compiled = self.compiled.iter().map(|_| OnceLock::new()).collect();
        }
        self.resolved = resolved;
        Ok(effect)
    }
}

impl<'a> Meaning<'a> {
    /// The process under the present parameters, with e = 1, and 4πα.
    #[inline]
    pub fn compiled(&self) -> Outcome<(&'a Compiled, f64)> {
        let Contract {
            parameters,
            resolved,
            compiled,
            ..
        } = self.contract;
        let (model, charge_squared) = resolved.as_ref()?;
        let compiled = compiled[self.subprocess.channel].get_or_init(|| {
            parameters
                .overruled(None)
                .for_each(|text| report::once(&text));
            parameters.admit(self.channel)?;
            self.channel.compile(model)
        });
        Ok((compiled.as_ref()?, *charge_squared))
    }
}
