//! The Born points of a chunk, gathered so that each Born process gets all of its own in one batch.

use super::search::Set;
use super::splitting::SplittingFunction;
use super::terms::Term;
use crate::engine::{FORMS, Query};
use crate::error::Result;
use crate::scratch::grow;
use crate::simd::Vectorised;
use std::ops::Range;

/// A dipole's value is `factor` times one form of one entry, which several dipoles may use.
#[derive(Clone, Copy, Default)]
struct Use<R> {
    entry: usize,
    form: usize,
    factor: R,
    /// Its place in the output.
    destination: usize,
}

/// An entry is a Born point with the correlations that are wanted at it.
#[derive(Default)]
pub(super) struct Queue<R> {
    born_legs: usize,
    /// The stretch of entries that each Born process has filled. Those with one form are added at
    /// its start and the others at its end, so that few vectors mix the two.
    filled: Vec<Range<usize>>,
    momenta: Vec<[R; 4]>,
    queries: Vec<Query<R>>,
    results: Vec<[R; FORMS]>,
    uses: Vec<Use<R>>,
    n_uses: usize,
}

impl<R: Vectorised> Queue<R> {
    pub fn reserve(&mut self, set: &Set) -> Result<()> {
        let entries = set.chunk_points() * set.terms.len();
        self.born_legs = set.real.n_legs() - 1;
        grow(&mut self.filled, set.borns.len(), 0..0)?;
        grow(&mut self.momenta, entries * self.born_legs, [R::ZERO; 4])?;
        grow(&mut self.queries, entries, Query::default())?;
        grow(&mut self.results, entries, [R::ZERO; FORMS])?;
        grow(&mut self.uses, entries, Use::default())
    }

    /// Empties it, leaving room for every dipole of this many real points.
    pub fn clear(&mut self, set: &Set, points: usize) {
        let mut start = 0;
        for (filled, born) in self.filled.iter_mut().zip(&set.borns) {
            let middle = start + points * born.n_simple;
            *filled = middle..middle;
            start += points * born.n_terms;
        }
        self.n_uses = 0;
    }

    #[inline(always)]
    fn next_entry(&self, term: &Term) -> usize {
        let filled = &self.filled[term.born];
        if term.several_forms {
            filled.end
        } else {
            filled.start - 1
        }
    }

    /// The momenta of the entry that a dipole would get. Unless it is pushed, they are overwritten.
    #[inline(always)]
    pub fn next_point(&mut self, term: &Term) -> &mut [[R; 4]] {
        let entry = self.next_entry(term);
        &mut self.momenta[entry * self.born_legs..][..self.born_legs]
    }

    /// Completes that entry, with nothing asked yet, and returns it.
    #[inline(always)]
    pub fn push(&mut self, term: &Term, alpha_s: f64) -> usize {
        let (entry, filled) = (self.next_entry(term), &mut self.filled[term.born]);
        *filled = filled.start.min(entry)..filled.end.max(entry + 1);
        self.queries[entry] = Query::new(term.arrangement, alpha_s);
        entry
    }

    /// Asks an entry for a dipole, which is `factor` times its correlation with `kernel`.
    #[inline(always)]
    pub fn ask(
        &mut self,
        entry: usize,
        term: &Term,
        kernel: SplittingFunction<R>,
        mut factor: R,
        destination: usize,
    ) {
        let (query, form) = (&mut self.queries[entry], term.form);
        if term.has_spin() {
            let [_, x, y, z] = kernel.vector;
            query.ask_with_spin(form, [kernel.scalar, kernel.spin, x, y, z]);
        } else {
            query.ask_plain(form);
            factor *= kernel.scalar;
        }
        self.uses[self.n_uses] = Use {
            entry,
            form,
            factor,
            destination,
        };
        self.n_uses += 1;
    }

    /// Evaluates every entry and writes the dipoles into `out`.
    pub fn evaluate(&mut self, set: &Set, out: &mut [R]) -> Result<()> {
        for (filled, born) in self.filled.iter().zip(&set.borns) {
            if !filled.is_empty() {
                let momenta =
                    &self.momenta[filled.start * self.born_legs..filled.end * self.born_legs];
                let (queries, results) = (
                    &self.queries[filled.clone()],
                    &mut self.results[filled.clone()],
                );
                born.process.engine().answer(momenta, queries, results)?;
            }
        }
        for dipole in &self.uses[..self.n_uses] {
            let result = self.results[dipole.entry][dipole.form];
            // A finite kernel on a singular Born point gives 0: every cut removes that dipole, and
            // it must not cost a valid real point the others.
            let form = || self.queries[dipole.entry].form(dipole.form);
            let kernel = || (dipole.factor + form()[0] + form()[1]).to_f64();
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
