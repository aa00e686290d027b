//! The Born points of a chunk, listed so that each Born process gets all of its own in one batch.

use super::accuracy::Errors;
use super::blocks::{FACTOR, UNCANCELLED};
use super::mapping::mapping_error;
use super::search::Set;
use super::terms::{Group, Term};
use crate::engine::{Answers, FORMS, Queries, Query, answer, input};
use crate::error::Result;
use crate::numeric::Real;
use crate::scratch::grow;
use crate::simd::{Lane, MOST_LANES, Vectorised, each_lane};
use std::ops::Range;

/// Whom the answers to a query are for.
#[derive(Clone, Copy, Default)]
struct Sender {
    group: u32,
    /// The point in the chunk, and a bit for each dipole of the group that is active at it.
    slot: u8,
    active: u8,
}

/// An entry is a Born point with the correlations that are wanted at it.
#[derive(Default)]
pub(super) struct Queue<R> {
    /// The stretch of entries that each Born process has filled.
    filled: Vec<Range<usize>>,
    queries: Vec<Query>,
    senders: Vec<Sender>,
    /// Those of one Born process at a time.
    answers: Vec<Answers<R>>,
}

impl<R: Real> Queue<R> {
    pub fn reserve(&mut self, set: &Set) -> Result<()> {
        let entries = set.chunk_points() * set.groups.len();
        grow(&mut self.filled, set.borns.len(), 0..0)?;
        grow(&mut self.queries, entries, Query::default())?;
        grow(&mut self.senders, entries, Sender::default())?;
        grow(&mut self.answers, entries / MOST_LANES, Answers::default())
    }

    /// Empties it, leaving room for every dipole of this many real points.
    pub fn clear(&mut self, set: &Set, points: usize) {
        let mut start = 0;
        for (filled, born) in self.filled.iter_mut().zip(&set.borns) {
            *filled = start..start;
            start += points * born.n_groups;
        }
    }

    /// Adds an entry for each lane in which a dipole of the group is `active`, which has a byte for each
    /// lane. Lane 0 has its inputs `at` that place, and the point `slot`.
    #[inline(always)]
    pub fn push(
        &mut self,
        (number, group): (usize, &Group),
        mut active: u64,
        at: usize,
        slot: usize,
    ) {
        let (filled, mut lane) = (&mut self.filled[group.born], 0);
        let mut end = filled.end;
        while active != 0 {
            let dipoles = active as u8 & ((1 << FORMS) - 1);
            if dipoles != 0 {
                self.queries[end] = group.queries[usize::from(dipoles)].at(at + lane);
                self.senders[end] = Sender {
                    group: number as u32,
                    slot: (slot + lane) as u8,
                    active: dipoles,
                };
                end += 1;
            }
            (active, lane) = (active >> 8, lane + 1);
        }
        filled.end = end;
    }

    /// Evaluates every entry, and writes the dipoles into the `rows` of a chunk. Unless `errors` is
    /// empty, each point's gets the share of its dipoles.
    pub fn evaluate(
        &mut self,
        set: &Set,
        inputs: Lane<R>,
        rows: &mut [R],
        errors: &mut [Errors],
    ) -> Result<()>
    where
        R: Vectorised,
    {
        let (width, n_colours) = (set.terms.len() + 1, set.real.model().n_colours);
        for (filled, born) in self.filled.iter().zip(&set.borns) {
            if filled.is_empty() {
                continue;
            }
            let queries = &self.queries[filled.clone()];
            born.process.engine().answer(Queries {
                queries,
                inputs,
                answers: &mut self.answers,
                bounded: !errors.is_empty(),
            })?;
            let entries = queries.iter().zip(&self.senders[filled.clone()]);
            for (entry, (query, sender)) in entries.enumerate() {
                let (block, slot) = (query.inputs(inputs), usize::from(sender.slot));
                let (group, answers) = (
                    &set.groups[sender.group as usize],
                    &self.answers[entry / MOST_LANES],
                );
                let answer = |field: usize| answers.0[field][entry % MOST_LANES];
                let mut largest = 0.0;
                for place in each_lane(sender.active.into()) {
                    let ((index, form), factor) = (group.member(place), block.get(FACTOR + place));
                    // A finite kernel on a singular Born point gives 0: every cut removes that dipole,
                    // and it must not cost a valid real point the others.
                    let value = answer(form);
                    let cut_away =
                        value.to_f64().is_nan() && is_finite(&set.terms[index], factor, block);
                    rows[slot * width + 1 + index] =
                        if cut_away { R::ZERO } else { factor * value };
                    if !errors.is_empty() {
                        largest += factor.to_f64().abs() * answer(answer::SIZES + form).to_f64();
                    }
                }
                if let Some(errors) = errors.get_mut(slot) {
                    // A singular Born point has no size, and its dipoles are exactly 0.
                    let size = (largest * n_colours).max(0.0);
                    errors.size += size;
                    errors.of_borns += size * answer(answer::BOUND).to_f64().min(1.0);
                    errors.of_mappings += size * mapping_error(block.get(UNCANCELLED));
                }
            }
        }
        Ok(())
    }
}

/// Whether a dipole's kernel is: its `factor`, and the form in its block.
#[cold]
fn is_finite<R: Real>(term: &Term, factor: R, block: Lane<R>) -> bool {
    let fields = 0..if term.has_spin() { 5 } else { 0 };
    let form = fields.map(|field| block.get(input::form(term.form) + field));
    form.chain([factor]).all(|x| x.to_f64().is_finite())
}
