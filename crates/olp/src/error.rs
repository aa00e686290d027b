//! Everything that can go wrong in the plugin, with the words that the user reads.

use std::fmt;
use std::io;
use std::path::{Path, PathBuf};

pub(crate) type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Error {
    #[error(transparent)]
    Core(#[from] bornite::Error),
    #[error("an internal fault; please report it")]
    Panic,
    #[error("{0} is NULL")]
    Null(&'static str),
    /// A failure with the file, line, label or variable that it belongs to.
    #[error("{place}: {cause}")]
    At { place: String, cause: Box<Error> },
    #[error("{}", .0.iter().map(Error::to_string).collect::<Vec<_>>().join("\n"))]
    Several(Vec<Error>),

    // The first group of errors is about files.
    #[error("cannot write {}: {reason}", path.display())]
    Write { path: PathBuf, reason: String },
    #[error("it has more than {0} {1}")]
    TooMany(usize, &'static str),
    #[error("this release reads contracts up to format {0}; sign the order anew")]
    NewerFormat(u32),
    #[error("it has no subprocess")]
    NoSubprocess,
    #[error("{0} more lines are refused")]
    MoreRefusals(usize),

    // These errors are about the lines of an order or a contract.
    #[error("expected {0}")]
    Expected(&'static str),
    #[error("{found} is not {expected}")]
    Malformed {
        found: Quoted,
        expected: &'static str,
    },
    #[error("bornite takes {}, not {found}", options.join(", "))]
    NoSuchOption {
        found: Quoted,
        options: Vec<&'static str>,
    },
    #[error("unknown keyword {0}")]
    UnknownKeyword(Quoted),
    #[error("parameters cannot change after the first subprocess")]
    LateParameter,
    #[error("the contract has no answer here")]
    Unanswered,
    #[error("signed with {0}; sign the order anew")]
    RecordedRefusal(Quoted),
    #[error("label {0} is used twice")]
    RepeatedLabel(i32),
    #[error("this scTree has {0} doubles, and WHIZARD has room for {1}; use its OpenLoops mode")]
    ShortBuffer(usize, usize),
    /// A request that makes sense, for something that bornite lacks.
    #[error("bornite has no {0}")]
    Lacks(&'static str),

    // These errors are about parameters.
    #[error("unknown parameter {0}")]
    UnknownParameter(Quoted),
    #[error("{name} cannot be {value}: it must be {range}")]
    OutOfRange {
        name: String,
        value: f64,
        range: &'static str,
    },
    #[error("{name} must be {value}: bornite has the plain Standard Model only")]
    Fixed { name: String, value: f64 },
    #[error("{0} cannot have an imaginary part")]
    NotReal(Quoted),
    #[error("{0} is set by MatrixElementSquareType in the order")]
    Normalisation(Quoted),
    #[error("no real W and Z masses follow from these alpha and g_fermi")]
    NoRealMasses,
    #[error("mass(24) = {w} must be below mass(23) = {z}")]
    HeavyW { w: f64, z: f64 },
    #[error(
        "{name} is not used as given: the other electroweak inputs make it {used} and not {given}"
    )]
    Overruled {
        name: &'static str,
        used: f64,
        given: f64,
    },

    // These errors are about labels and points.
    #[error("label {0} is in no contract that OLP_Start has accepted, and no registered process")]
    UnknownLabel(i32),
    #[error("label {0} belongs to two contracts")]
    AmbiguousLabel(i32),
    #[error(
        "label {0} belongs to an earlier contract too; give each component its own copy of the \
         library, or use WHIZARD's OpenLoops mode"
    )]
    LabelClash(i32),
    #[error("a momentum is NaN or infinite")]
    NotFinite,
    #[error("an sctree_polvect needs ol_evaluate_sc or ol_evaluate_scpowheg")]
    NeedsSpinVector,
    #[error("the spin vector k must be finite, with k.p = 0 and k^2 < 0")]
    SpinVector,
    #[error("emitter {emitter} is not among the legs 1 to {legs}")]
    Emitter { emitter: i32, legs: usize },
    #[error("OLP_Polvec: the momenta must be finite, and p must have a direction")]
    NoDirection,

    // These errors are about loops.
    #[error(
        "bornite has no loops, and a subprocess with no AmplitudeType is a Loop too; name a \
         provider of loops with Extra LoopProvider or BORNITE_OLP_LOOPS"
    )]
    NoLoopProvider,
    #[error("it was not ordered as a Loop")]
    NotALoop,
    #[error("cannot load the provider of loops: {0}")]
    Load(String),
    #[error("it lacks {0}")]
    MissingFunction(&'static str),
    #[error("it is bornite, which has no loops")]
    ProviderIsBornite,
    #[error("{call} of the provider of loops gives the status {status}")]
    ProviderStatus { call: &'static str, status: i32 },
    #[error("the provider of loops answers {0}")]
    ProviderRefuses(Quoted),
    #[error(
        "the provider of loops has not answered it; if that signs with a program of its own, name \
         its contract with Extra LoopContract or BORNITE_OLP_LOOP_CONTRACT"
    )]
    ProviderIsSilent,
    #[error(
        "the provider of loops has the Born {found:e} and bornite {tree:e}, so their parameters or \
         conventions differ; set every mass, width and coupling, and the width scheme"
    )]
    OtherBorn { found: f64, tree: f64 },
    #[error(
        "the provider of loops has the poles {:e} and {:e} where {:e} and {:e} cancel the insertion \
         operator; it takes another scale or another factor of alpha_s, or the point is unstable",
        found[0], found[1], expected[0], expected[1]
    )]
    OtherPoles { found: [f64; 2], expected: [f64; 2] },
    #[error(
        "providers disagree on the factor alpha_s/(2 pi) of a loop with CouplingsStrippedOff in \
         BLHA2; call OLP_EvalSubProcess, or order the loop with its couplings"
    )]
    StrippedLoop,
}

impl Error {
    #[cold]
    pub fn at(self, place: impl fmt::Display) -> Self {
        Self::At {
            place: place.to_string(),
            cause: Box::new(self),
        }
    }

    pub fn malformed(found: &str, expected: &'static str) -> Self {
        let found = found.into();
        Self::Malformed { found, expected }
    }

    pub fn out_of_range(name: &str, value: f64, range: &'static str) -> Self {
        let name = name.to_owned();
        Self::OutOfRange { name, value, range }
    }

    pub fn write(path: &Path, error: &io::Error) -> Self {
        Self::Write {
            path: path.to_owned(),
            reason: error.to_string(),
        }
    }

    pub fn is_no_tree(&self) -> bool {
        matches!(self, Self::Core(error) if error.status() == bornite::Status::NoTreeAmplitude)
    }
}

/// A user's text, shown in quotes and cut to a readable length.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Quoted(String);

impl From<&str> for Quoted {
    fn from(text: &str) -> Self {
        Self(match text.char_indices().nth(100) {
            Some((end, _)) => format!("{:?}...", &text[..end]),
            None => format!("{text:?}"),
        })
    }
}

impl fmt::Display for Quoted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
