//! What an order shows of its writer, where hosts differ.

use super::source::OrderFile;
use crate::error::{Error, Result};

/// Chooses the conventions for an order that has no `Conventions` line.
const VARIABLE: &str = "BORNITE_OLP_CONVENTIONS";

/// The provider that the host takes bornite for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Conventions {
    /// A Tree is one double.
    #[default]
    OpenLoops,
    /// A Tree is the last of four doubles.
    GoSam,
}

impl Conventions {
    pub fn named(name: &str) -> Result<Self> {
        let one = Self::OpenLoops;
        let names = [
            ("OpenLoops", one),
            ("GoSam", Self::GoSam),
            ("VBFNLO", one),
            ("NJet", one),
        ];
        super::settings::choose(name.trim(), &names)
    }

    fn gosam_if(condition: bool) -> Self {
        if condition {
            Self::GoSam
        } else {
            Self::OpenLoops
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Dialect {
    pub conventions: Conventions,
    /// Whether the contract needs a line that names them.
    pub unwritten: bool,
    /// Whether the order looks like one for GoSam, though nothing says that the host has the room.
    pub doubtful: bool,
    /// WHIZARD reads no status, and takes a subprocess without a label for zero unless all are so.
    pub whizard: bool,
    /// Whether the host is known to supply no more than 60 doubles.
    pub short_buffer: bool,
}

impl Dialect {
    /// Finds the dialect of a file, and a fault of the environment variable if it has one.
    pub fn of(source: &OrderFile) -> (Self, Result<()>) {
        let has = |keyword: &str| source.value(keyword).is_some();
        let comments = || source.lines.iter().filter(|line| line.is_comment());
        let says = |start: &str| comments().any(|line| line.text.starts_with(start));
        let whizards_keywords = has("debugunstable") && has("massiveparticlescheme");
        let herwigs_keywords = source.value("interfaceversion") == Some("BLHA2")
            && source.value("matrixelementsquaretype") == Some("CHsummed")
            && has("irregularisation")
            && !has("answerfile");
        let whizard_to_gosam = says("# BLHA interface mode: GoSam")
            || (whizards_keywords
                && source.value("massiveparticles") == Some("5 6 13 15 23 24 25"));
        let herwig_to_gosam = herwigs_keywords
            && comments().any(|line| line.text.contains("Herwig") && line.text.contains("GoSam"));
        // A contract without the line has always meant this, and must go on to.
        let of_contract =
            Conventions::gosam_if(whizard_to_gosam || whizards_keywords || herwigs_keywords);
        let unnamed = match source.is_signed() {
            true => of_contract,
            false => Conventions::gosam_if(whizard_to_gosam || herwig_to_gosam),
        };

        let written = (source.value("conventions")).and_then(|name| Conventions::named(name).ok());
        let environment = (std::env::var_os(VARIABLE))
            .filter(|name| written.is_none() && !name.is_empty())
            .map(|name| Conventions::named(&name.to_string_lossy()))
            .transpose();
        let chosen = written.or(environment.clone().unwrap_or(None));
        let doubtful = chosen.is_none() && unnamed != of_contract;
        let dialect = Self {
            conventions: chosen.unwrap_or(unnamed),
            unwritten: chosen != written || doubtful,
            doubtful,
            whizard: whizards_keywords
                || (has("me_cache") && has("answerfile"))
                || says("# BLHA interface mode"),
            short_buffer: whizard_to_gosam && chosen.is_none(),
        };
        let complaint = environment.map_err(|error: Error| error.at(VARIABLE));
        (dialect, complaint.map(drop))
    }

    /// Gives the message for the user if the order's conventions are in doubt.
    pub fn doubt(&self) -> Option<&'static str> {
        self.doubtful.then_some(
            "a Tree is one double; a host that reads the fourth, as from GoSam, needs \
             Extra Conventions GoSam or BORNITE_OLP_CONVENTIONS=GoSam",
        )
    }
}
