//! Evaluates a few valid points in one precision: maps every dipole of every point into the queue
//! of Born points, and then evaluates that, so that even one real point fills the lanes.

use super::accuracy::Errors;
use super::filling::{Filling, Reservation};
use super::invariants::Invariants;
use super::queue::Queue;
use super::search::Set;
use super::selection::Task;
use crate::error::Result;
use crate::kinematics::Momentum;
use crate::scratch::grow;
use crate::simd::{Backend, Line, MOST_LANES, Single, Vectorised};

/// The most points in a chunk.
pub(super) const MOST_POINTS: usize = 64;

impl Set {
    /// The points in a chunk: whole vectors, and few enough to keep the Born points in the cache.
    pub fn chunk_points(&self) -> usize {
        match self.terms.len() {
            0..=4 => MOST_POINTS,
            5..=8 => 32,
            9..=16 => 16,
            _ => 8,
        }
    }
}

/// One thread's working memory. Its size depends on the set alone, not on the batch.
#[derive(Default)]
pub(super) struct Chunk<R: Vectorised> {
    /// The input, `[point][leg]`.
    pub momenta: Vec<[R; 4]>,
    pub alpha_s: Vec<f64>,
    /// The output without the real process's normalisation: for each point the real value, then the
    /// dipoles.
    pub rows: Vec<R>,
    /// For the error estimate.
    pub invariants: Invariants<R::On<Single>>,
    /// The mapped points, a vector of real ones after another.
    cells: Vec<Line>,
    /// The serial number of the set that room was last made for.
    last_set: Option<usize>,
    /// The back end and the legs that the mapper of whole vectors has room for.
    reserved: Option<(Backend, usize)>,
    /// Each real value, with a bound on its relative error.
    reals: Vec<(R, f64)>,
    /// For each point of a bounded task.
    pub errors: Vec<Errors>,
    queue: Queue<R>,
}

impl<R: Vectorised> Chunk<R> {
    /// Makes room for a set, unless that was the last one.
    #[inline(always)]
    pub fn reserve(&mut self, set: &Set) -> Result<()> {
        if self.last_set != Some(set.serial) {
            self.enlarge(set)?;
            self.last_set = Some(set.serial);
        }
        Ok(())
    }

    #[inline(never)]
    fn enlarge(&mut self, set: &Set) -> Result<()> {
        let (points, legs, count) = (set.chunk_points(), set.real.n_legs(), set.terms.len());
        grow(&mut self.momenta, points * legs, [R::ZERO; 4])?;
        grow(&mut self.rows, points * (count + 1), R::ZERO)?;
        grow(&mut self.alpha_s, points, 0.0)?;
        grow(&mut self.reals, points, (R::ZERO, 0.0))?;
        grow(&mut self.errors, points, Errors::default())?;
        self.queue.reserve(set)?;
        let backend = set.real.backend();
        if self
            .reserved
            .is_none_or(|(other, room)| other != backend || room < legs)
        {
            backend.dispatch::<R, _>(Reservation(set))?;
            backend.narrowed(1).dispatch::<R, _>(Reservation(set))?;
            self.reserved = Some((backend, legs));
        }
        let routine = set.routine::<R>();
        let cells =
            points * set.block(set.groups.len()) / MOST_LANES * size_of::<R>() / size_of::<f64>();
        let spare = routine.map_or(0, |routine| routine.cells());
        grow(&mut self.cells, cells + spare, Line::default())?;
        self.invariants.reserve(legs)
    }

    /// Fills `rows` from `momenta`, and the host's `mapped` if it is given. What is not asked for
    /// is zero, and a singular point has at least one entry that is not finite.
    pub fn compute(
        &mut self,
        set: &Set,
        task: Task,
        mapped: Option<&mut [Momentum]>,
    ) -> Result<()> {
        let (points, legs, width) = (task.points.len(), set.real.n_legs(), set.terms.len() + 1);
        self.rows[..points * width].fill(R::ZERO);
        let errors = if task.bounded { points } else { 0 };
        self.errors[..errors].fill(Errors::default());
        if task.real || task.bounded {
            let (momenta, reals) = (&self.momenta[..points * legs], &mut self.reals[..points]);
            set.real
                .squared(momenta, &self.alpha_s, task.bounded, reals)?;
            for (slot, &(real, _)) in reals.iter().enumerate().filter(|_| task.real) {
                self.rows[slot * width] = real;
            }
            for (errors, &(real, bound)) in self.errors[..errors].iter_mut().zip(&*reals) {
                errors.real_bound = bound;
                errors.size = if task.real { real.to_f64().abs() } else { 0.0 };
            }
        }
        if task.values.is_none() && mapped.is_none() {
            return Ok(());
        }
        self.queue.clear(set, points);
        let filling = Filling {
            set,
            task,
            momenta: &self.momenta,
            alpha_s: &self.alpha_s,
            rows: &mut self.rows,
            errors: &mut self.errors[..errors],
            queue: &mut self.queue,
            mapped,
        };
        let backend = set.real.backend().narrowed(points);
        let inputs = backend.dispatch((filling, &mut self.cells[..]))?;
        self.queue
            .evaluate(set, inputs, &mut self.rows, &mut self.errors[..errors])
    }

    /// Moves a point's inputs and errors to an earlier slot.
    pub fn move_point(&mut self, from: usize, to: usize, legs: usize) {
        self.momenta
            .copy_within(from * legs..(from + 1) * legs, to * legs);
        (self.alpha_s[to], self.errors[to]) = (self.alpha_s[from], self.errors[from]);
    }

    /// Makes `invariants` those of one point.
    pub fn load_invariants(&mut self, set: &Set, slot: usize) {
        let legs = set.real.n_legs();
        self.invariants.load(&self.momenta[slot * legs..][..legs]);
        self.invariants.fill(set.real.masses());
    }
}
