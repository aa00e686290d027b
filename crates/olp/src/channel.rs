//! The legs of a subprocess, and the compiled process that all its amplitude types share.

use crate::Outcome;
use bornite::{Model, Process, Status};
use std::fmt;
use std::sync::{Arc, Once};

/// The longest list of legs that is read. Memory sets a lower limit.
pub(crate) const MOST_LEGS: usize = 16;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Channel {
    pub n_in: usize,
    pub pdg: Vec<i32>,
}

/// A channel under one set of parameters.
#[derive(Clone, Debug)]
pub(crate) struct Compiled {
    pub process: Process,
    /// Set if a CKM element or Yukawa coupling of zero removes it, which the user is told once.
    /// `process` is then a stand-in that has its legs and coupling powers.
    pub vanishes: Option<Arc<Once>>,
    pub initial_colours: f64,
}

impl Channel {
    pub fn has_flavour(&self, code: usize) -> bool {
        self.pdg.iter().any(|c| c.unsigned_abs() as usize == code)
    }

    /// Hosts set parameters after the contract is signed, so a channel that only the present
    /// values remove is no error.
    pub fn compile(&self, model: &Model) -> Outcome<Compiled> {
        let attempt = |model: &Model, vanishes: bool| -> bornite::Result<Compiled> {
            Ok(Compiled {
                process: Process::from_pdg(model, self.n_in, &self.pdg)?,
                vanishes: vanishes.then(|| Arc::new(Once::new())),
                initial_colours: self.initial_colours(model.get("n_colours")?),
            })
        };
        attempt(model, false)
            .or_else(|error| match error.status() {
                Status::NoTreeAmplitude => attempt(&all_couplings_on(model)?, true).or(Err(error)),
                _ => Err(error),
            })
            .map_err(|error| error.to_string())
    }

    /// The channel as it would be once the host has set its quark masses and CKM elements.
    pub fn stand_in(&self, model: &Model) -> Option<Compiled> {
        self.compile(&all_couplings_on(model).ok()?).ok()
    }

    /// The number of colour states of the incoming legs.
    fn initial_colours(&self, n_colours: f64) -> f64 {
        let states = |code: &i32| match code.unsigned_abs() {
            1..=6 => n_colours,
            21 => n_colours * n_colours - 1.0,
            _ => 1.0,
        };
        self.pdg[..self.n_in].iter().map(states).product()
    }
}

fn all_couplings_on(model: &Model) -> bornite::Result<Model> {
    let mut model = model.clone();
    for (up, down) in [2, 4, 6].into_iter().flat_map(|u| [(u, 1), (u, 3), (u, 5)]) {
        model.set(&format!("ckm({up},{down})"), 0.5)?;
    }
    for quark in 1..=6 {
        let name = format!("mass({quark})");
        model.set(&name, model.get(&name)?.max(1.0))?;
    }
    Ok(model)
}

impl fmt::Display for Channel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut words: Vec<String> = self.pdg.iter().map(i32::to_string).collect();
        words.insert(self.n_in, "->".into());
        f.write_str(&words.join(" "))
    }
}
