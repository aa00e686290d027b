//! The state that BLHA keeps between calls: the started contracts, their labels and parameters.
//!
//! A change makes a new [`Session`] and puts it in the old one's place, so an evaluation takes no
//! lock, and a forked child never finds one half changed.

mod contract;
mod registry;

pub(crate) use contract::Meaning;
pub(crate) use registry::{register, unregister};

use crate::error::{Error, Result};
use crate::lock::Lock;
use crate::order::{self, Labels, Order, OrderFile, Purpose, Subprocess};
use crate::parameters::{self, Effect, Name, Parameters, Scale, Value};
use crate::{provider, report};
use arc_swap::ArcSwapOption;
use contract::{Contract, Terms};
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

static CURRENT: ArcSwapOption<Session> = ArcSwapOption::const_empty();
static CHANGING: Lock = Lock::new();

/// α_s and the scales of loops are no part of the session, because hosts set them at every point.
static ALPHA_S: Running = Running::new();
static SCALE: Running = Running::new();
static REGULATOR: Running = Running::new();
/// The regulator's scale if it was set by itself, and so holds beside the scale of a BLHA call.
static OWN_REGULATOR: Running = Running::new();
/// OpenLoops' scale until one is set, in GeV.
const DEFAULT_SCALE: f64 = 100.0;

/// The bits of a number, or of NaN until it is set.
struct Running(AtomicU64);

impl Running {
    const fn new() -> Self {
        Self(AtomicU64::new(f64::NAN.to_bits()))
    }

    fn get(&self) -> Option<f64> {
        Some(f64::from_bits(self.0.load(Relaxed))).filter(|value| !value.is_nan())
    }

    fn set(&self, value: f64) {
        self.0.store(value.to_bits(), Relaxed);
    }
}

#[derive(Clone)]
pub(crate) struct Session {
    /// The host's calls have set these parameters, from which each contract starts.
    parameters: Parameters,
    /// The contracts stand in the order in which they were started.
    contracts: Vec<Contract>,
    /// The processes registered as with OpenLoops, which start from its defaults.
    registry: Contract,
    /// Whether the host has shown that it is written for OpenLoops' own interface.
    uses_registry: bool,
    labels: Arc<BTreeMap<i32, Slot>>,
    /// The last change is kept if it set a parameter, as Sherpa repeats one at every point.
    last_call: Option<Arc<(String, Value, Effect)>>,
}

impl Default for Session {
    fn default() -> Self {
        Self {
            parameters: Parameters::default(),
            contracts: Vec::new(),
            registry: registry::empty(Parameters::of_openloops()),
            uses_registry: false,
            labels: Arc::default(),
            last_call: None,
        }
    }
}

#[derive(Clone, Copy)]
enum Slot {
    /// A subprocess of the contract with this `Terms::serial`.
    Of(u64, Subprocess),
    /// Two contracts that are both in use gave it, or its provider's label, different meanings.
    Ambiguous,
}

impl Slot {
    fn belongs_to(&self, serial: u64) -> bool {
        matches!(self, Self::Of(own, _) if *own == serial)
    }
}

/// Gives the host's α_s, or else the default of `parameters`.
#[inline]
pub(crate) fn alpha_s(parameters: &Parameters) -> f64 {
    ALPHA_S.get().unwrap_or(parameters.default_alpha_s)
}

/// Gives a scale as the host has set it, or else OpenLoops' default.
pub(crate) fn scale(which: Scale) -> f64 {
    let value = match which {
        Scale::Regulator => REGULATOR.get(),
        _ => SCALE.get(),
    };
    value.unwrap_or(DEFAULT_SCALE)
}

/// Gives the regulator's scale for a BLHA call with the scale `mu`.
pub(crate) fn regulator_beside(mu: f64) -> f64 {
    OWN_REGULATOR.get().unwrap_or(mu)
}

fn set_scale(which: Scale, value: f64) {
    match which {
        Scale::Renormalisation => return SCALE.set(value),
        Scale::Regulator => OWN_REGULATOR.set(value),
        Scale::Both => {
            SCALE.set(value);
            OWN_REGULATOR.set(f64::NAN);
        }
    }
    REGULATOR.set(value);
}

#[inline]
pub(crate) fn with<T>(work: impl FnOnce(&Session) -> T) -> T {
    match CURRENT.load().as_deref() {
        Some(session) => work(session),
        None => work(&Session::default()),
    }
}

/// Applies a change whole, or not at all if it fails.
fn change<T>(work: impl FnOnce(&mut Session) -> Result<T>) -> Result<T> {
    let _turn = CHANGING.wait();
    let mut next = with(Session::clone);
    next.last_call = None;
    let result = work(&mut next)?;
    CURRENT.store(Some(Arc::new(next)));
    Ok(result)
}

/// Opens a contract, or signs an order and opens that, as OpenLoops does.
pub(crate) fn start(path: &Path) -> Result<()> {
    let source = OrderFile::read(path)?;
    change(|session| {
        let parameters = session.parameters.clone();
        let order = match source.is_signed() {
            true => Order::answer(&source, parameters, Labels::Recorded, Purpose::Start),
            false => session.sign(&source, parameters)?,
        };
        order.verdict(&source)?;
        Ok(session.add(order, &source))
    })?
}

/// Notes that the host uses OpenLoops' own interface, so that it reads back OpenLoops' defaults.
pub(crate) fn use_registry() -> Result<()> {
    match with(|session| session.uses_registry) {
        true => Ok(()),
        false => change(|session| {
            session.uses_registry = true;
            Ok(())
        }),
    }
}

/// Sets a parameter everywhere, and gives it to the provider of loops.
pub(crate) fn set(name: &str, value: &Value) -> Result<Effect> {
    let repeated = |session: &Session| {
        let (old_name, old_value, effect) = session.last_call.as_deref()?;
        (old_name == name && old_value == value).then(|| effect.clone())
    };
    // α_s and a repeated call, which hosts make at every point, are found without allocating.
    let parsed = if name.eq_ignore_ascii_case("alphas") {
        Name::AlphaS
    } else if let Some(effect) = with(repeated) {
        return Ok(effect);
    } else {
        parameters::parse_name(name)
    };
    let passed_on = |otherwise| match provider::pass_on(name, value) {
        true => Ok(Effect::Set),
        false => otherwise,
    };
    match (&parsed, value) {
        (Name::AlphaS, &Value::Number(real, 0.0)) => {
            ALPHA_S.set(parameters::not_negative(name, real)?);
            return Ok(Effect::Set);
        }
        (&Name::Scale(which), &Value::Number(real, _)) => {
            set_scale(which, real);
            return Ok(Effect::None);
        }
        (Name::Irrelevant, _) => return passed_on(Ok(Effect::None)),
        _ => {}
    }
    let outcome = change(|session| {
        let effect = session.set(name, value)?;
        // An order tells the provider the powers.
        if !matches!(
            parsed,
            Name::Power(_) | Name::OnlyPower(_) | Name::LoopPower(_)
        ) {
            provider::pass_on(name, value);
        }
        session.last_call = Some(Arc::new((name.to_owned(), value.clone(), effect.clone())));
        Ok(effect)
    });
    match outcome {
        Err(Error::UnknownParameter(_)) => passed_on(outcome),
        outcome => outcome,
    }
}

/// Forgets every contract and parameter.
pub(crate) fn reset() {
    let _turn = CHANGING.wait();
    CURRENT.store(None);
    ALPHA_S.set(f64::NAN);
    set_scale(Scale::Both, f64::NAN);
    provider::forget_parameters();
}

impl Session {
    /// Gives the parameters that the host's calls have set.
    pub fn host_parameters(&self) -> &Parameters {
        &self.parameters
    }

    /// Gives the parameters of the contract that was started last, or else of the registered
    /// processes.
    pub fn latest_parameters(&self) -> &Parameters {
        let registry = self.uses_registry.then_some(&self.registry);
        (self.contracts.last().or(registry)).map_or(&self.parameters, |c| &c.parameters)
    }

    /// Returns the effect on the latest parameters.
    fn set(&mut self, name: &str, value: &Value) -> Result<Effect> {
        let mut effect = self.parameters.assign(name, value)?;
        let on_registry = self.registry.set(name, value)?;
        if self.uses_registry {
            effect = on_registry;
        }
        for contract in &mut self.contracts {
            effect = contract.set(name, value)?;
        }
        Ok(effect)
    }

    fn all_contracts(&self) -> impl Iterator<Item = &Contract> {
        self.contracts.iter().chain([&self.registry])
    }

    #[inline]
    pub fn meaning(&self, label: i32) -> Result<Meaning<'_>> {
        match self.labels.get(&label) {
            Some(&Slot::Of(serial, subprocess)) => {
                let contract = self.all_contracts().find(|c| c.terms.serial == serial);
                Ok(contract
                    .expect("it is kept while it has a label")
                    .meaning(subprocess))
            }
            Some(Slot::Ambiguous) => Err(Error::AmbiguousLabel(label)),
            None => Err(Error::UnknownLabel(label)),
        }
    }

    /// Lists the meaning of every label.
    pub fn meanings(&self) -> impl Iterator<Item = Meaning<'_>> {
        self.all_contracts().flat_map(Contract::meanings)
    }

    fn next_label(&self) -> i32 {
        self.labels.keys().next_back().map_or(1, |last| last + 1)
    }

    /// A provider that numbers each of its contracts from 1 has given the labels of earlier loops
    /// to those of the contract `serial`.
    fn drop_renumbered_loops(&mut self, serial: u64) {
        let (new, old): (Vec<_>, Vec<_>) = (self.meanings())
            .filter(|meaning| meaning.subprocess.provided.is_some())
            .partition(|meaning| meaning.contract.terms.serial == serial);
        let is_lost = |old: &&Meaning| {
            let takes = |new: &Meaning| {
                new.subprocess.provided == old.subprocess.provided
                    && !new.channel.agrees_with(old.channel)
            };
            self.labels[&old.subprocess.label].belongs_to(old.contract.terms.serial)
                && new.iter().any(takes)
        };
        let lost: Vec<i32> = old
            .iter()
            .filter(is_lost)
            .map(|m| m.subprocess.label)
            .collect();
        Arc::make_mut(&mut self.labels).extend(lost.into_iter().map(|l| (l, Slot::Ambiguous)));
    }

    /// Numbers an order on from the labels in use, or as before if it was started before, and
    /// writes its contract.
    fn sign(&self, source: &OrderFile, parameters: Parameters) -> Result<Order> {
        let requests = source.request_text();
        let repeated = self.contracts.iter().find(|c| c.terms.requests == requests);
        let first = repeated.map_or(self.next_label(), |c| c.terms.subprocesses[0].label);
        let order = Order::answer(source, parameters, Labels::From(first), Purpose::Start);
        // A file without a subprocess is no order, and is not written over.
        let in_place = order::has_subprocess(source).then(|| source.path.clone());
        if let Some(path) = source.answer_file().or(in_place) {
            order::save(&path, &order.contract(source))?;
        }
        Ok(order)
    }

    /// Takes in an accepted order. An error leaves it in, with the labels at fault unusable.
    fn add(&mut self, mut order: Order, source: &OrderFile) -> Result<()> {
        if let Some(alpha_s) = order.parameters.alpha_s.take() {
            ALPHA_S.set(alpha_s);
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
                Some(Ok(old))
                    if is_repeated(&old)
                        && old.subprocess.channel == new.channel
                        && old.subprocess.kind == new.kind =>
                {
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
        let name = source.path.display();
        if let Some(doubt) = order.dialect.doubt() {
            report::once(format_args!("{name}: {doubt}"));
        }
        let terms = Terms {
            serial,
            requests,
            dialect: order.dialect,
            channels: order.channels,
            subprocesses: order.subprocesses,
        };
        (self.contracts).push(Contract::new(order.parameters, terms, order.compiled));
        self.contracts.retain(|contract| {
            let mut subprocesses = contract.terms.subprocesses.iter();
            subprocesses.any(|own| labels[&own.label].belongs_to(contract.terms.serial))
        });
        self.labels = Arc::new(labels);
        self.drop_renumbered_loops(serial);
        if let Some(label) = replaced {
            report::once(format_args!(
                "{name}: its labels, the first of them {label}, replace those of an earlier contract"
            ));
        }
        (self.latest_parameters().overruled(None)).for_each(report::once);
        ambiguous.map_or(Ok(()), |label| Err(Error::LabelClash(label).at(name)))
    }
}
