//! Routines: the kernels' work for one small program, as straight machine code.
//!
//! The kernels run once on [`Symbol`]s, which write each step onto a `tape`. All loops, look-ups and
//! checks are over by then. The steps that the results need get `registers`, and are encoded (`x86`).
//! Nothing here knows any physics.

mod code;
mod recording;
mod registers;
mod spares;
mod symbol;
mod tape;
#[cfg(test)]
mod tests;
mod trial;
mod windows;
mod x86;

pub(crate) use recording::Work;
pub(crate) use symbol::Symbol;

use super::traps::unnoticed;
use super::{Backend, Lanes};
use crate::error::{Result, fail, quoted};
use crate::numeric::DoubleDouble;
use code::Code;
use recording::Recording;

/// Machine code for a piece of work, on four lanes and on eight.
pub(crate) struct Routine {
    codes: [Option<Code>; 2],
    steps: usize,
}

impl Routine {
    /// Whether a back end has routines, and `BORNITE_ROUTINES` allows them.
    pub fn is_available(backend: Backend) -> Result<bool> {
        let setting = std::env::var_os("BORNITE_ROUTINES").unwrap_or_default();
        match setting.to_string_lossy().trim() {
            "" | "1" => Ok(matches!(backend, Backend::Avx2 | Backend::Avx512)),
            "0" => Ok(false),
            other => fail!(
                InvalidValue,
                "BORNITE_ROUTINES is {}, not 0 or 1",
                quoted(other)
            ),
        }
    }

    /// Records the work, and makes its code for these back ends. The routine has no code if the system
    /// gives no executable memory.
    pub fn new(backends: [Backend; 2], work: Work) -> Self {
        unnoticed(|| {
            let recording = Recording::new(work);
            let code = |backend| {
                let wanted = backends.iter().find(|&&wanted| wanted == backend)?;
                let code = Code::new(&recording, *wanted)?;
                let passes = trial::passes(&recording, &code, backend);
                debug_assert!(passes, "machine code for {backend} differs from its tape");
                passes.then_some(code)
            };
            Self {
                codes: [Backend::Avx2, Backend::Avx512].map(code),
                steps: recording.order.len(),
            }
        })
    }

    pub fn bytes(&self) -> usize {
        self.codes.iter().flatten().map(Code::bytes).sum()
    }

    /// The vectors that its workspace needs.
    pub fn cells(&self) -> usize {
        let cells = self.codes.iter().flatten().map(Code::cells);
        cells.max().unwrap_or(0)
    }

    /// The time of a run in multiply-adds of the kernels, with that of the call, if the routine has code.
    pub fn cost(&self) -> Option<usize> {
        // Beyond the second cache, code arrives more slowly.
        let eighths = 7 + (self.steps / 20_000).min(7);
        (self.cells() > 0).then_some(self.steps * eighths / 8 + 200)
    }

    /// Does the work with the numbers of this `table`, unless it has no code for these vectors.
    #[inline(always)]
    pub fn run<V: Lanes>(&self, workspace: &mut [V], table: &[DoubleDouble]) -> bool {
        let code = match (V::WIDTH, size_of::<V>()) {
            (4, 32) => &self.codes[0],
            (8, 64) => &self.codes[1],
            _ => &None,
        };
        let done = code.as_ref().map(|code| code.run(workspace, table));
        done.is_some()
    }
}
