//! A started contract, or the processes registered as with OpenLoops, under its parameters.

use crate::channel::{Channel, Compiled};
use crate::error::Result;
use crate::order::{Conventions, Dialect, Subprocess};
use crate::parameters::{Effect, Parameters, Value};
use crate::report;
use bornite::Model;
use once_cell::race::OnceBox;
use std::sync::Arc;

/// The part of a contract that no parameter changes.
#[derive(Clone, Default)]
pub(super) struct Terms {
    pub serial: u64,
    /// Tells whether a file is this one again.
    pub requests: String,
    pub dialect: Dialect,
    pub channels: Vec<Channel>,
    pub subprocesses: Vec<Subprocess>,
}

/// Filled on first use. Threads that race each compile, so that none ever waits for another.
type Cell = Arc<OnceBox<Result<Compiled>>>;

#[derive(Clone)]
pub(super) struct Contract {
    pub terms: Arc<Terms>,
    pub parameters: Parameters,
    /// The model with e = 1, and 4πα.
    resolved: Result<(Model, f64)>,
    /// One for each channel.
    compiled: Arc<Vec<Cell>>,
}

/// What a label stands for.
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
            resolved: parameters.resolve(),
            parameters,
            compiled: Arc::new(compiled.into_iter().map(filled).collect()),
        }
    }

    pub fn model(&self) -> Result<&Model> {
        self.resolved.as_ref().map(|r| &r.0).map_err(Clone::clone)
    }

    /// Returns the new channel's index.
    pub fn add_channel(&mut self, channel: Channel, compiled: Result<Compiled>) -> usize {
        Arc::make_mut(&mut self.terms).channels.push(channel);
        Arc::make_mut(&mut self.compiled).push(filled(compiled));
        self.compiled.len() - 1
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

    pub fn set(&mut self, name: &str, value: &Value) -> Result<Effect> {
        let effect = self.parameters.assign(name, value)?;
        let resolved = self.parameters.resolve();
        let unchanged = matches!((&self.resolved, &resolved), (Ok(old), Ok(new)) if old.0 == new.0);
        if !unchanged {
            self.compiled = Arc::new(self.compiled.iter().map(|_| Cell::default()).collect());
        }
        self.resolved = resolved;
        Ok(effect)
    }
}

fn filled(compiled: Result<Compiled>) -> Cell {
    Arc::new(OnceBox::with_value(Box::new(compiled)))
}

impl<'a> Meaning<'a> {
    /// The process under the present parameters, with e = 1, and 4πα.
    #[inline]
    pub fn compiled(&self) -> Result<(&'a Compiled, f64)> {
        let Contract {
            parameters,
            resolved,
            compiled,
            ..
        } = self.contract;
        let (model, charge_squared) = resolved.as_ref().map_err(Clone::clone)?;
        let compiled = compiled[self.subprocess.channel].get_or_init(|| {
            parameters.overruled(None).for_each(report::once);
            Box::new(self.channel.compile(model))
        });
        Ok((compiled.as_ref().map_err(Clone::clone)?, *charge_squared))
    }

    /// The α_s of a point that comes without its own.
    #[inline]
    pub fn alpha_s(&self) -> f64 {
        super::alpha_s(&self.contract.parameters)
    }
}
