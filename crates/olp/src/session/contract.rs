//! A started contract, or the processes registered as with OpenLoops, under its parameters.

use crate::channel::{Channel, Compiled};
use crate::error::Result;
use crate::order::{Conventions, Dialect, Subprocess};
use crate::parameters::{Effect, Parameters, Value};
use crate::report;
use bornite::{Model, Process};
use once_cell::race::OnceBox;
use std::sync::Arc;

/// The part of a contract that no parameter changes.
#[derive(Clone, Default)]
pub(super) struct Terms {
    pub serial: u64,
    /// The text of the order's requests tells whether a file is this one again.
    pub requests: String,
    pub dialect: Dialect,
    pub channels: Vec<Channel>,
    pub subprocesses: Vec<Subprocess>,
}

/// The place of one channel's process under the present parameters.
#[derive(Default)]
struct Cell {
    /// The process is made on first use. Threads that race each make it, so that none ever waits.
    compiled: OnceBox<Result<Compiled>>,
    /// The channel's processes under earlier parameters stay alive here, because the library
    /// reuses a compiled program for new masses and widths only while some process holds it.
    predecessors: Vec<Process>,
}

impl Cell {
    fn filled(compiled: Result<Compiled>) -> Arc<Self> {
        Arc::new(Self {
            compiled: OnceBox::with_value(Box::new(compiled)),
            predecessors: Vec::new(),
        })
    }

    /// Gives an empty cell for other parameters.
    fn successor(&self) -> Arc<Self> {
        let predecessors = match self.compiled.get() {
            Some(Ok(compiled)) => compiled.processes().cloned().collect(),
            _ => self.predecessors.clone(),
        };
        Arc::new(Self {
            predecessors,
            ..Self::default()
        })
    }
}

#[derive(Clone)]
pub(super) struct Contract {
    pub terms: Arc<Terms>,
    pub parameters: Parameters,
    /// The model with e = 1, and 4πα, are worked out from the parameters when first needed.
    resolved: Arc<OnceBox<Result<(Model, f64)>>>,
    /// Each channel has one cell.
    cells: Arc<Vec<Arc<Cell>>>,
}

/// A meaning is the subprocess that a label stands for, with its contract.
#[derive(Clone, Copy)]
pub(crate) struct Meaning<'a> {
    pub subprocess: Subprocess,
    pub channel: &'a Channel,
    pub conventions: Conventions,
    pub(super) contract: &'a Contract,
}

impl Contract {
    pub fn new(parameters: Parameters, terms: Terms, compiled: Vec<Result<Compiled>>) -> Self {
        Self {
            terms: Arc::new(terms),
            resolved: Arc::default(),
            parameters,
            cells: Arc::new(compiled.into_iter().map(Cell::filled).collect()),
        }
    }

    #[inline]
    fn resolved(&self) -> Result<&(Model, f64)> {
        let resolve = || Box::new(self.parameters.resolve());
        (self.resolved.get_or_init(resolve).as_ref()).map_err(Clone::clone)
    }

    pub fn model(&self) -> Result<&Model> {
        Ok(&self.resolved()?.0)
    }

    /// Returns the new channel's index.
    pub fn add_channel(&mut self, channel: Channel, compiled: Result<Compiled>) -> usize {
        Arc::make_mut(&mut self.terms).channels.push(channel);
        Arc::make_mut(&mut self.cells).push(Cell::filled(compiled));
        self.cells.len() - 1
    }

    pub fn meaning(&self, subprocess: Subprocess) -> Meaning<'_> {
        Meaning {
            subprocess,
            channel: &self.terms.channels[subprocess.channel],
            conventions: self.terms.dialect.conventions,
            contract: self,
        }
    }

    pub fn meanings(&self) -> impl Iterator<Item = Meaning<'_>> {
        (self.terms.subprocesses.iter()).map(|&subprocess| self.meaning(subprocess))
    }

    /// Sets a parameter. The channels keep their processes unless the model changes.
    pub fn set(&mut self, name: &str, value: &Value) -> Result<Effect> {
        if !self.cells.is_empty() {
            // The old model is needed for the comparison below, even if no point has used it.
            let _ = self.resolved();
        }
        let effect = self.parameters.assign(name, value)?;
        let old = std::mem::take(&mut self.resolved);
        let is_kept =
            || matches!((old.get(), self.model()), (Some(Ok(old)), Ok(new)) if old.0 == *new);
        if !self.cells.is_empty() && !is_kept() {
            self.cells = Arc::new(self.cells.iter().map(|cell| cell.successor()).collect());
        }
        Ok(effect)
    }
}

impl<'a> Meaning<'a> {
    /// Gives the process under the present parameters, with e = 1, and 4πα.
    #[inline]
    pub fn compiled(&self) -> Result<(&'a Compiled, f64)> {
        let (model, charge_squared) = self.contract.resolved()?;
        let cell = &self.contract.cells[self.subprocess.channel];
        let compiled = cell.compiled.get_or_init(|| {
            (self.contract.parameters.overruled(None)).for_each(report::once);
            Box::new(self.channel.compile(model))
        });
        Ok((compiled.as_ref().map_err(Clone::clone)?, *charge_squared))
    }

    /// Gives the α_s of a point that comes without its own.
    #[inline]
    pub fn alpha_s(&self) -> f64 {
        super::alpha_s(&self.contract.parameters)
    }
}
