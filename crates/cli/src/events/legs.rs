//! The legs of an event and its resonances, and what the graphs of such legs depend on.

use super::Cause;
use super::channels::{Reason, failure};
use crate::lhe::Decay;
use bornite::{LimitOptions, Model, Process};

/// These species have a pole.
const UNSTABLE: [i32; 4] = [6, 23, 24, 25];
/// Two values that differ by less, relatively, are the same to rounding.
const ROUNDING: f64 = 1e-12;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct EventLegs {
    pub n_in: usize,
    pub pdg: Vec<i32>,
}

impl EventLegs {
    /// Compiles the process of these legs. With no `orders`, it has the lowest electroweak order.
    pub fn process(&self, model: &Model, orders: &str) -> bornite::Result<Process> {
        if orders.is_empty() {
            return Process::from_pdg(model, self.n_in, &self.pdg);
        }
        let mut words: Vec<String> = self.pdg.iter().map(i32::to_string).collect();
        words.insert(self.n_in, ">".into());
        Process::new(model, &format!("{} {orders}", words.join(" ")))
    }

    /// Gives the production and each decay, as processes of their own. In `decays`, a resonance
    /// comes before those that it decays to.
    fn parts(&self, decays: &[Decay]) -> Vec<Self> {
        let part = |mut pdg: Vec<i32>, mut left: u64, later: &[Decay]| {
            let n_in = pdg.len();
            for decay in later {
                if decay.products & !left == 0 {
                    pdg.push(decay.pdg);
                    left &= !decay.products;
                }
            }
            let outgoing = self.pdg.iter().enumerate().skip(self.n_in);
            let is_left = |leg: usize| left.checked_shr(leg as u32).is_none_or(|bit| bit & 1 == 1);
            pdg.extend(outgoing.filter(|(leg, _)| is_left(*leg)).map(|leg| leg.1));
            Self { n_in, pdg }
        };
        let production = part(self.pdg[..self.n_in].to_vec(), u64::MAX, decays);
        let of_decay =
            |(at, decay): (usize, &Decay)| part(vec![decay.pdg], decay.products, &decays[at + 1..]);
        let decays = decays.iter().enumerate().map(of_decay);
        std::iter::once(production).chain(decays).collect()
    }

    /// Compiles all graphs of the lowest order at which the legs have these resonances, where each
    /// part has its own lowest.
    pub fn resonant_process(&self, decays: &[Decay], model: &Model) -> Result<Process, Reason> {
        let lowest = self.process(model, "").map_err(failure)?;
        if decays.is_empty() {
            return Ok(lowest);
        }
        for &Decay { pdg, .. } in decays {
            if !UNSTABLE.contains(&pdg.abs()) {
                let reason =
                    format!("it lists the resonance {pdg}, and only t, Z, W and H can decay");
                return Err((Cause::UnknownParticle, reason));
            }
            let width = format!("width({})", pdg.abs());
            if model.get(&width).map_err(failure)? == 0.0 {
                let reason = format!(
                    "it lists the resonance {pdg}, but {width} is 0; set the width that it was made with"
                );
                return Err((Cause::UnknownParameter, reason));
            }
        }
        let order = |part: &Self| match part.process(model, "") {
            Ok(process) => Ok(process.alpha_power()),
            Err(error) => {
                let (cause, reason) = failure(error);
                Err((cause, format!("no graph has its resonances: {reason}")))
            }
        };
        match self
            .parts(decays)
            .iter()
            .map(order)
            .sum::<Result<usize, _>>()?
        {
            power if power <= lowest.alpha_power() => Ok(lowest),
            power => self
                .process(model, &format!("QED=={power}"))
                .map_err(failure),
        }
    }
}

/// Returns false if it is certain that |M|² does not depend on a parameter.
pub fn may_depend_on(process: &Process, name: &str) -> bool {
    let differs = || -> bornite::Result<bool> {
        let (old, mut other) = (process.model().get(name)?, process.model().clone());
        let new = match name.strip_prefix("width") {
            // A narrow width shows little away from its pole.
            Some(code) => old + other.get(&format!("mass{code}"))?,
            None if old == 0.0 => 0.5,
            None => 0.99 * old,
        };
        other.set(name, new)?;
        let point = process.random_point(LimitOptions::new(process).energy, 1)?;
        let (mut old, mut new) = ([0.0], [0.0]);
        process.evaluate(&point, None, &mut old)?;
        Process::new(&other, &process.text_with_orders())?.evaluate(&point, None, &mut new)?;
        Ok((new[0] - old[0]).abs() > ROUNDING * old[0].abs())
    };
    // Three legs have no propagator, and a decay below its threshold has no point.
    !(process.n_legs() == 3 && name.starts_with("width")) && differs().unwrap_or(true)
}
