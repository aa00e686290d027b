//! The Born points of a chunk, gathered so that each Born process gets all of its own in one batch.

use super::search::Set;
use crate::error::Result;
use crate::numeric::Real;
use crate::process::Correlation;
use crate::scratch::grow;
use std::ops::Range;

/// A dipole's value is `factor` times the result of one entry, which several dipoles may use.
#[derive(Clone, Copy, Default)]
pub(super) struct Use<R> {
    pub entry: usize,
    pub factor: R,
    /// Its place in the output.
    pub destination: usize,
}

/// An entry is a Born point with the correlation that is wanted at it.
#[derive(Default)]
pub(super) struct Queue<R> {
    born_legs: usize,
    /// The stretch of entries that each Born process has filled.
    filled: Vec<Range<usize>>,
    momenta: Vec<[R; 4]>,
    requests: Vec<Correlation<R>>,
    results: Vec<R>,
    uses: Vec<Use<R>>,
    n_uses: usize,
}

impl<R: Real> Queue<R> {
    pub fn reserve(&mut self, set: &Set) -> Result<()> {
        let entries = set.chunk_points() * set.terms.len();
        self.born_legs = set.real.n_legs() - 1;
        grow(&mut self.filled, set.borns.len(), 0..0)?;
        grow(&mut self.momenta, entries * self.born_legs, [R::ZERO; 4])?;
        grow(&mut self.requests, entries, Correlation::default())?;
        grow(&mut self.results, entries, R::ZERO)?;
        grow(&mut self.uses, entries, Use::default())
    }

    /// Empties it, leaving room for every dipole of this many real points.
    pub fn clear(&mut self, set: &Set, points: usize) {
        let mut start = 0;
        for (filled, born) in self.filled.iter_mut().zip(&set.borns) {
            *filled = start..start;
            start += points * born.n_terms;
        }
        self.n_uses = 0;
    }

    /// The momenta of a Born process's next entry. Unless that is pushed, they are overwritten.
    #[inline(always)]
    pub fn next_point(&mut self, born: usize) -> &mut [[R; 4]] {
        &mut self.momenta[self.filled[born].end * self.born_legs..][..self.born_legs]
    }

    /// Completes the next entry of a Born process and returns it.
    #[inline(always)]
    pub fn push(&mut self, born: usize, request: Correlation<R>) -> usize {
        let entry = self.filled[born].end;
        self.requests[entry] = request;
        self.filled[born].end += 1;
        entry
    }

    #[inline(always)]
    pub fn add_use(&mut self, dipole: Use<R>) {
        self.uses[self.n_uses] = dipole;
        self.n_uses += 1;
    }

    /// Evaluates every entry and writes the dipoles into `out`.
    pub fn evaluate(&mut self, set: &Set, out: &mut [R]) -> Result<()> {
        for (filled, born) in self.filled.iter().zip(&set.borns) {
            if !filled.is_empty() {
                let momenta =
                    &self.momenta[filled.start * self.born_legs..filled.end * self.born_legs];
                let (requests, results) = (
                    &self.requests[filled.clone()],
                    &mut self.results[filled.clone()],
                );
                born.process.correlated(momenta, requests, results)?;
            }
        }
        for dipole in &self.uses[..self.n_uses] {
            let (result, request) = (self.results[dipole.entry], &self.requests[dipole.entry]);
            // A finite kernel on a singular Born point gives 0: every cut removes that dipole, and
            // it must not cost a valid real point the others.
            let kernel = || (dipole.factor + request.diagonal + request.weight).to_f64();
            let cut_away = result.to_f64().is_nan() && kernel().is_finite();
            out[dipole.destination] = if cut_away {
                R::ZERO
            } else {
                dipole.factor * result
            };
        }
        Ok(())
    }
}
