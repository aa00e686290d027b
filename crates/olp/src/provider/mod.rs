//! The second provider, which has the loops. It is given every parameter that the host sets, and
//! is called by one thread at a time, as the known ones need.

mod library;

pub(crate) use library::{Library, Make, meant_instead};

use crate::error::{Error, Quoted, Result};
use crate::lock::Lock;
use crate::parameters::Value;
use crate::report;
use arc_swap::ArcSwapOption;
use std::fs;
use std::path::Path;
use std::sync::Arc;
use tempfile::TempDir;

static TURN: Lock = Lock::new();
static STATE: ArcSwapOption<State> = ArcSwapOption::const_empty();

#[derive(Clone, Default)]
struct State {
    libraries: Vec<&'static Library>,
    /// The host's last value under each name, oldest first, for libraries that are loaded later.
    calls: Vec<Arc<(String, Value)>>,
}

fn state() -> State {
    STATE.load().as_deref().cloned().unwrap_or_default()
}

/// A subprocess of a provider.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Loop {
    pub library: &'static Library,
    pub label: i32,
    /// This is true for a correction of QCD.
    pub is_strong: bool,
}

impl PartialEq for Loop {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.library, other.library) && self.label == other.label
    }
}

impl Loop {
    /// Gives the coefficients of 1/ε², 1/ε and 1 and the Born, and the provider's accuracy. `blha1`
    /// asks for the entry of that version, if there is a choice.
    pub fn evaluate(
        self,
        legs: &[[f64; 5]],
        mu: f64,
        alpha_s: f64,
        blha1: bool,
    ) -> ([f64; 4], f64) {
        let _turn = TURN.wait();
        self.library.evaluate(self.label, legs, mu, alpha_s, blha1)
    }
}

/// Tells whether the library uses the value.
fn give(library: &'static Library, name: &str, value: &Value) -> bool {
    let status = match *value {
        Value::Number(real, imaginary) => library.set_number(name, real, imaginary),
        Value::Text(ref text) => library.set_text(name, text),
    };
    if status <= 0 {
        let name = Quoted::from(name);
        report::once(format_args!("the provider of loops refuses {name}"));
    }
    status == 1
}

/// Gives a host's parameter to every provider, now or when it is loaded. True if one uses it.
pub(crate) fn pass_on(name: &str, value: &Value) -> bool {
    // The install path is where the host found the plugin, and not where the provider is.
    if name.eq_ignore_ascii_case("install_path") {
        return false;
    }
    let _turn = TURN.wait();
    let mut state = state();
    state.calls.retain(|call| call.0 != name);
    state.calls.push(Arc::new((name.to_owned(), value.clone())));
    let takers = state.libraries.iter().filter(|l| give(l, name, value));
    let used = takers.count() > 0;
    STATE.store(Some(Arc::new(state)));
    used
}

/// Has providers start from these values, ahead of all that the host has set.
pub(crate) fn presume(defaults: &[(&str, f64)]) {
    let _turn = TURN.wait();
    let mut state = state();
    for &(name, value) in defaults {
        if state.calls.iter().all(|call| call.0 != name) {
            let call = (name.to_owned(), Value::Number(value, 0.0));
            state.calls.insert(0, Arc::new(call));
        }
    }
    STATE.store(Some(Arc::new(state)));
}

pub(crate) fn forget_parameters() {
    let _turn = TURN.wait();
    let (libraries, calls) = (state().libraries, Vec::new());
    STATE.store(Some(Arc::new(State { libraries, calls })));
}

/// A request holds what is needed to order loops from a provider.
pub(crate) struct LoopRequest<'a> {
    pub library: &'a Path,
    /// A contract that its own program has signed, which takes the place of `order`.
    pub contract: Option<&'a Path>,
    pub order: &'a str,
    /// Whether the order sets a parameter, which then goes before the host's earlier call.
    pub order_sets: &'a dyn Fn(&str) -> bool,
    /// Whether its loops are about to be used, and not only signed for.
    pub start: bool,
}

/// A reply holds the provider's contract, and whether the provider accepted the order.
pub(crate) struct Reply {
    pub library: &'static Library,
    pub contract: String,
    pub verdict: Result<()>,
}

pub(crate) fn negotiate(request: &LoopRequest) -> Result<Reply> {
    let _turn = TURN.wait();
    let mut state = state();
    let loaded = state.libraries.iter().find(|l| l.path == request.library);
    let library = match loaded {
        Some(&library) => library,
        None => {
            let library = Library::load(request.library)?;
            state.libraries.push(library);
            STATE.store(Some(Arc::new(state.clone())));
            library
        }
    };
    // OpenLoops needs its parameters before the start, and GoSam after it.
    let give_parameters = || {
        for call in state.calls.iter().filter(|c| !(request.order_sets)(&c.0)) {
            give(library, &call.0, &call.1);
        }
    };
    let start = |file: &Path| library.start(file).map(|()| give_parameters());
    let start_if_needed = |file: &Path| if request.start { start(file) } else { Ok(()) };
    let reply = |contract: &Path, verdict: Result<()>| match bornite::read_text(contract) {
        Ok(contract) => Ok(Reply {
            library,
            contract,
            verdict,
        }),
        Err(error) => verdict.and(Err(error.into())),
    };
    give_parameters();
    if let Some(contract) = request.contract {
        return reply(contract, start_if_needed(contract));
    }
    // The folder is temporary, so that jobs which start together share no file.
    let folder = TempDir::with_prefix("bornite.")
        .map_err(|error| Error::write(&std::env::temp_dir(), &error))?;
    let [order, contract] = ["loops.lh", "loops.olc"].map(|name| folder.path().join(name));
    fs::write(&order, request.order).map_err(|error| Error::write(&order, &error))?;
    match library.order(&order, &contract) {
        Some(signed) => reply(&contract, signed.and_then(|()| start_if_needed(&contract))),
        // A provider without `OLP_Order`, such as OpenLoops, signs while it starts, and writes over
        // the order.
        None => reply(&order, start(&order)),
    }
}
