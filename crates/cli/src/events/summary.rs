//! Why an event has no value, and the count of such events by cause.

use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::fmt;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    Malformed,
    UnknownParticle,
    Unsupported,
    NoTreeAmplitude,
    /// The header's command for the event is not known, or cannot be followed.
    SelectedGraphs,
    /// The file does not give a value that is needed.
    UnknownParameter,
    OtherMass,
    BadMomenta,
    /// A variation changes the mass of a leg.
    MovedMass,
    NoRatio,
}

impl Cause {
    pub fn name(self) -> &'static str {
        match self {
            Self::Malformed => "malformed event",
            Self::UnknownParticle => "unknown particle",
            Self::Unsupported => "unsupported process",
            Self::NoTreeAmplitude => "no tree amplitude",
            Self::SelectedGraphs => "selected graphs",
            Self::UnknownParameter => "unknown parameter",
            Self::OtherMass => "other mass",
            Self::BadMomenta => "bad momenta",
            Self::MovedMass => "moved mass",
            Self::NoRatio => "no ratio",
        }
    }
}

/// A refusal says why an event has no value.
#[derive(Clone)]
pub struct Refusal {
    pub cause: Cause,
    pub event: u64,
    pub line: u64,
    pub reason: String,
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "event {}, line {}: {}",
            self.event, self.line, self.reason
        )
    }
}

/// A summary counts the events by what became of them.
#[derive(Default)]
pub struct Summary {
    pub events: u64,
    /// So many events were moved by more than their rounding.
    pub moved: u64,
    pub without_alpha_s: u64,
    /// So many events were summed over helicities although their own were asked for.
    pub without_helicities: u64,
    /// The number and the first of each cause.
    refused: BTreeMap<Cause, (u64, Refusal)>,
}

impl Summary {
    pub fn refuse(&mut self, refusal: &Refusal) {
        let entry = self.refused.entry(refusal.cause);
        entry.or_insert_with(|| (0, refusal.clone())).0 += 1;
    }

    /// Adds the counts of a later part of the file.
    pub fn add(&mut self, later: Self) {
        self.events += later.events;
        self.moved += later.moved;
        self.without_alpha_s += later.without_alpha_s;
        self.without_helicities += later.without_helicities;
        for (cause, (count, first)) in later.refused {
            self.refused.entry(cause).or_insert((0, first)).0 += count;
        }
    }

    pub fn refused(&self) -> u64 {
        self.refused.values().map(|(count, _)| count).sum()
    }

    /// Writes one line for each cause, with its first event.
    pub fn causes(&self) -> String {
        let line = |(cause, (count, first)): (&Cause, &(u64, Refusal))| {
            format!("\n  {}: {count}; the first is {first}", cause.name())
        };
        self.refused.iter().map(line).collect()
    }

    pub fn json(&self) -> Value {
        let causes = (self.refused.iter()).map(|(cause, (count, _))| (cause.name(), *count));
        json!({
            "events": self.events,
            "evaluated": self.events - self.refused(),
            "refused": self.refused(),
            "causes": causes.collect::<Value>(),
            "moved": self.moved,
        })
    }

    /// Tells of the events that were moved, or lack α_s or helicities.
    pub(super) fn print_notes(&self) {
        for (count, what) in [
            (
                self.moved,
                "were moved onto the model's mass shells by more than their rounding, as for the masses of a parton shower",
            ),
            (
                self.without_alpha_s,
                "have no alpha_s of their own and take the model's",
            ),
            (
                self.without_helicities,
                "do not list all their helicities, or were decayed by MadSpin, and are summed over helicities",
            ),
        ] {
            if count > 0 {
                crate::output::note(&format!("{count} of {} events {what}", self.events));
            }
        }
    }
}
