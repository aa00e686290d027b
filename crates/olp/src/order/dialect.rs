//! What an order shows of its writer, where hosts differ and no keyword says so.

use super::source::{Line, Source};
use crate::{Outcome, quoted};

/// Chooses the conventions for an order that has no `Conventions` line.
const VARIABLE: &str = "BORNITE_OLP_CONVENTIONS";

/// The provider that the host takes bornite for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Conventions {
    /// A Tree is one double.
    OpenLoops,
    /// A Tree is the last of four doubles.
    GoSam,
}

impl Conventions {
    pub fn named(name: &str) -> Outcome<Self> {
        match name.trim().to_ascii_lowercase().as_str() {
            "openloops" | "vbfnlo" | "njet" => Ok(Self::OpenLoops),
            "gosam" => Ok(Self::GoSam),
            _ => Err(format!(
                "the conventions are OpenLoops, GoSam, VBFNLO or NJet, not {}",
                quoted(name)
            )),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Dialect {
    pub conventions: Conventions,
    /// Whether the environment chose them, which the contract must then record.
    pub from_environment: bool,
    /// WHIZARD reads no status, and takes a subprocess without a label for zero unless all are so.
    pub whizard: bool,
    /// Whether the host is known to supply no more than 60 doubles.
    pub short_buffer: bool,
}

impl Dialect {
    /// With a complaint about the environment variable, if there is one.
    pub fn of(source: &Source) -> (Self, Outcome<()>) {
        let settings = source.requests().filter(|line| !line.is_subprocess());
        let settings: Vec<(String, &str)> = settings.map(Line::setting).collect();
        let value = |name: &str| settings.iter().rfind(|s| s.0 == name).map(|s| s.1);
        let has = |name: &str| value(name).is_some();
        let says = |start: &str| source.lines.iter().any(|line| line.text.starts_with(start));
        let whizard_to_gosam = (has("debugunstable") && has("massiveparticlescheme"))
            || says("# BLHA interface mode: GoSam");
        let herwig_to_gosam = value("interfaceversion") == Some("BLHA2")
            && value("matrixelementsquaretype") == Some("CHsummed")
            && has("irregularisation")
            && !has("answerfile");
        let whizard = whizard_to_gosam
            || (has("me_cache") && has("answerfile"))
            || says("# BLHA interface mode");

        let written = value("conventions").and_then(|name| Conventions::named(name).ok());
        let environment = (std::env::var_os(VARIABLE))
            .filter(|name| written.is_none() && !name.is_empty())
            .map(|name| Conventions::named(&name.to_string_lossy()))
            .transpose();
        let chosen = written.or(environment.clone().unwrap_or(None));
        let dialect = Self {
            conventions: chosen.unwrap_or(if whizard_to_gosam || herwig_to_gosam {
                Conventions::GoSam
            } else {
                Conventions::OpenLoops
            }),
            from_environment: chosen != written,
            whizard,
            short_buffer: whizard_to_gosam && chosen.is_none(),
        };
        let complaint = environment.map_err(|reason| format!("{VARIABLE}: {reason}"));
        (dialect, complaint.map(drop))
    }
}
