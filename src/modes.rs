//! The choices that the compiler and the engine make for speed, and the means for tests to force them.
//!
//! No choice may change a value beyond rounding. Most depend on the size of a process, so that a test
//! of small processes would never see what large ones get. This module is no part of the interface.
//! Choices are made while tables are built, and those are shared only between equal [`Modes`].

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::fmt;
use std::sync::atomic::{AtomicUsize, Ordering};

macro_rules! modes {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        /// A choice between two ways. Forcing it does nothing where only one of them is valid.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Mode {
            $($(#[$doc])* $name,)*
        }

        impl Mode {
            /// Every choice.
            pub const ALL: &[Self] = &[$(Self::$name),*];
        }
    };
}

modes! {
    /// Fermion lines are resolved into helicities, and not paired.
    ResolvedLines,
    /// Beside resolved lines, one helicity has paired ones with its couplings multiplied in.
    CouplingsInLines,
    /// The recursion stops at the second of the centres that are worth trying.
    SecondCentre,
    /// Gluons are in the light-cone gauge, and not in the Feynman gauge.
    LightCone,
    /// One helicity of one point has a packed complex number in four lanes.
    PackedNumbers,
    /// Contractions run in tiles, and not pair by pair.
    Tiles,
    /// A contraction takes the largest tile that fits, and not the second largest.
    LargestTiles,
    /// The colour sum uses the Fourier transform on all permutations of the gluons, and not swaps.
    FourierSum,
    /// The quotients of permutations are kept in a table.
    TabulatedQuotients,
    /// Tᵢ·Tₖ of 720 flows comes from the matchings of the gluons.
    Matchings,
    /// A dipole's Tᵢ·Tₖ is a sum of squares, and not of products of flows.
    SquaresForDipoles,
    /// A batch has a point in each lane, and not polarisations.
    PointsInLanes,
    /// A call takes the program for batches, however few its points, and not that for one point.
    BatchProgram,
    /// One point takes four lanes where there are eight.
    NarrowLanes,
    /// There are routines at all.
    Routines,
    /// There is a routine for the amplitudes, as well as for the stages after them.
    AmplitudeRoutine,
    /// There is a routine for the mappings of dipoles.
    MappingRoutine,
}

/// The choices that are forced. A host's model has none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Modes {
    forced: u32,
    taken: u32,
}

impl Modes {
    pub fn force(&mut self, mode: Mode, taken: bool) {
        let bit = 1 << mode as u32;
        self.forced |= bit;
        self.taken = self.taken & !bit | if taken { bit } else { 0 };
    }

    /// The way that is forced, if one is. Ask only where both are valid.
    pub fn forced(self, mode: Mode) -> Option<bool> {
        let bit = 1 << mode as u32;
        (self.forced & bit != 0).then(|| noted(format_args!("{mode:?}"), self.taken & bit != 0))
    }

    /// The way that is forced, or else the `usual` one.
    pub fn choose(self, mode: Mode, usual: bool) -> bool {
        self.forced(mode).unwrap_or(usual)
    }
}

/// The forced choices that were made and the kernels that ran, each with its answer.
pub type Journal = BTreeSet<(String, bool)>;

/// The number of threads that keep a journal. The others do not touch theirs, which would allocate.
static KEEPERS: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    static JOURNAL: RefCell<Option<Journal>> = const { RefCell::new(None) };
}

/// What this thread does in `work`. Only a build with debug assertions notes anything.
pub fn journal(work: impl FnOnce()) -> Journal {
    JOURNAL.set(Some(Journal::new()));
    KEEPERS.fetch_add(1, Ordering::Relaxed);
    work();
    KEEPERS.fetch_sub(1, Ordering::Relaxed);
    JOURNAL.take().unwrap_or_default()
}

/// Notes the answer to a question in the journal, if there is one, and passes it on.
#[inline(always)]
pub(crate) fn noted(question: impl fmt::Display, answer: bool) -> bool {
    if cfg!(debug_assertions) {
        note(&question, answer);
    }
    answer
}

#[inline(never)]
fn note(question: &dyn fmt::Display, answer: bool) {
    if KEEPERS.load(Ordering::Relaxed) > 0 {
        JOURNAL.with_borrow_mut(|journal| {
            if let Some(journal) = journal {
                journal.insert((question.to_string(), answer));
            }
        });
    }
}
