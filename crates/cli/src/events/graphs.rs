//! Which graphs an event was made from.
//!
//! A process has every graph of its orders. So the orders are chosen to hold the event's
//! resonances, and a command that selects graphs is honoured only where it removes none.

use super::Cause;
use super::channels::{Reason, failure};
use super::legs::{EventLegs, Pole};
use crate::lhe::{Decay, GraphSelection, ProcessCommand};
use bornite::{Model, Process};

/// These species have a pole.
const UNSTABLE: [i32; 4] = [6, 23, 24, 25];
/// A width of so many GeV leaves nothing of a propagator.
const OVERWHELMING: f64 = 1e15;
/// The share of a value that graphs may have and still count as absent.
const NEGLIGIBLE: f64 = 1e-9;
/// Beyond this many outgoing legs, there are too many subsets to try.
const MOST_PRODUCTS: usize = 8;

/// Gives the command that made the events with this IDPRUP and number of legs, or one that selects
/// the same graphs.
pub fn command_of(
    commands: &[ProcessCommand],
    number: i32,
    legs: usize,
) -> Result<Option<&ProcessCommand>, Reason> {
    let mut found: Vec<&ProcessCommand> = commands.iter().collect();
    let mut narrow = |fits: &dyn Fn(&ProcessCommand) -> bool| {
        if found.iter().any(|command| fits(command)) {
            found.retain(|command| fits(command));
        }
    };
    narrow(&|command| command.legs.is_none_or(|own| own == legs));
    narrow(&|command| command.number.is_none_or(|own| own == number));
    match (found.iter()).find(|other| other.selection != found[0].selection) {
        None => Ok(found.first().copied()),
        Some(other) => Err((
            Cause::SelectedGraphs,
            format!(
                "the event does not tell whether {:?} or {:?} made it; name its orders with --orders",
                found[0].text, other.text
            ),
        )),
    }
}

/// Gives the lowest power of α at which the legs have these resonances: each part has its own
/// lowest.
pub fn resonant_order(legs: &EventLegs, decays: &[Decay], model: &Model) -> Result<usize, Reason> {
    for &Decay { pdg, .. } in decays {
        if !UNSTABLE.contains(&pdg.abs()) {
            let reason = format!("it lists the resonance {pdg}, and only t, Z, W and H can decay");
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
    let order = |part: &EventLegs| match part.process(model, "") {
        Ok(process) => Ok(process.alpha_power()),
        Err(error) => {
            let (cause, reason) = failure(error);
            Err((cause, format!("no graph has its resonances: {reason}")))
        }
    };
    legs.parts(decays).iter().map(order).sum()
}

/// Gives the code of a name in a command, if that is one particle with a pole.
fn unstable(name: &str) -> Option<i32> {
    let (_, pdg) = bornite::parse_process(&format!("g > {name}")).ok()?;
    Some(pdg[1]).filter(|code| UNSTABLE.contains(&code.abs()))
}

/// The graphs of one event's legs at their orders.
pub struct Graphs<'a> {
    pub legs: &'a EventLegs,
    pub decays: &'a [Decay],
    pub process: &'a Process,
    pub orders: &'a str,
    /// The model has fixed widths, so that a width stands in its own propagators alone.
    pub model: Model,
}

impl Graphs<'_> {
    /// Names what `selection` asks for, if these graphs cannot be shown to satisfy it.
    pub fn lacks(&self, selection: &GraphSelection) -> Option<&'static str> {
        let all = |names: &[String], holds: &dyn Fn(i32) -> bool| {
            names.iter().all(|name| unstable(name).is_some_and(holds))
        };
        let is_absent = |code: i32| {
            let width = format!("width({code})");
            !self.legs.has(code) && !self.legs.may_depend_on(&width, &self.model, self.orders)
        };
        if selection.is_loop_induced {
            Some("loops")
        } else if selection.is_polarised {
            Some("polarised legs")
        } else if !all(&selection.excluded, &is_absent) {
            Some("graphs without a particle")
        } else if !all(&selection.not_in_s_channel, &|c| {
            !self.may_have_s_channel(c)
        }) {
            Some("graphs without an s-channel particle")
        } else if !all(&selection.required, &|code| self.all_have(code)) {
            Some("graphs with a required particle")
        } else if !selection.decayed.is_empty() && !self.is_chain(selection) {
            Some("a decay chain")
        } else {
            None
        }
    }

    /// Gives the listed resonances that a chain declares. `None` if it lacks one of them, or has
    /// orders that belong to one of its parts.
    pub fn declared(&self, selection: &GraphSelection) -> Option<Vec<Decay>> {
        let codes = selection.decayed.iter().map(|name| unstable(name));
        let codes: Vec<i32> = codes.collect::<Option<_>>()?;
        let is_declared = |decay: &&Decay| codes.contains(&decay.pdg);
        let declared: Vec<Decay> = self.decays.iter().filter(is_declared).copied().collect();
        (selection.orders.is_empty() && !declared.is_empty()).then_some(declared)
    }

    /// Tells whether every graph has the declared resonances, so that |M|² follows their widths as
    /// the Breit-Wigner factors do.
    fn is_chain(&self, selection: &GraphSelection) -> bool {
        let follows = |declared: Vec<Decay>| -> bornite::Result<bool> {
            let mut wide = self.model.clone();
            for Decay { pdg, .. } in &declared {
                let mass = wide.get(&format!("mass({pdg})"))?;
                wide.set(&format!("width({pdg})"), mass)?;
            }
            let (point, values) = self.legs.compare([&self.model, &wide], self.orders)?;
            let residue = |value: f64, model| -> bornite::Result<f64> {
                Ok(value / Pole::breit_wigners(&Pole::all(&declared, model)?, &point))
            };
            let ratio = residue(values[0], &self.model)? / residue(values[1], &wide)?;
            Ok((ratio - 1.0).abs() < NEGLIGIBLE)
        };
        (self.declared(selection)).is_some_and(|declared| follows(declared).unwrap_or(false))
    }

    /// Tells whether every graph has a propagator of this species.
    fn all_have(&self, code: i32) -> bool {
        let mut without = self.model.clone();
        let compared = (without.set(&format!("width({code})"), OVERWHELMING))
            .and_then(|()| self.legs.compare([&self.model, &without], self.orders));
        compared.is_ok_and(|(_, [all, rest])| rest.abs() < NEGLIGIBLE * all.abs())
    }

    /// Tells whether some outgoing legs can come from this particle, within the orders.
    fn may_have_s_channel(&self, pdg: i32) -> bool {
        let (legs, terms) = (self.legs, self.process.terms());
        let outgoing = legs.pdg.len() - legs.n_in;
        // An interference has amplitudes of a higher order than the term itself.
        let most = terms.iter().map(|term| term.alpha).max().unwrap_or(0)
            * if self.orders.contains('^') { 2 } else { 1 };
        let fits = |subset: u64| {
            let products = subset << legs.n_in;
            let parts = legs.parts(&[Decay { pdg, products }]).into_iter().rev();
            let orders = parts.map(|part| Some(part.process(&self.model, "").ok()?.alpha_power()));
            orders.sum::<Option<usize>>().is_some_and(|sum| sum <= most)
        };
        legs.pdg[legs.n_in..].contains(&pdg)
            || outgoing > MOST_PRODUCTS
            || (0..1_u64 << outgoing).any(|subset| subset.count_ones() >= 2 && fits(subset))
    }
}
