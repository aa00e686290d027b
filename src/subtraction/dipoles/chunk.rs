//! Evaluates a few valid points in one precision: maps every dipole of every point into the queue
//! of Born points, and then evaluates that, so that even one real point fills the lanes.

use super::invariants::Invariants;
use super::mapping::{Mapper, Wanted};
use super::queue::Queue;
use super::search::Set;
use super::splitting::MappedPoint;
use super::terms::Term;
use crate::error::Result;
use crate::kinematics::Momentum;
use crate::numeric::Real;
use crate::scratch::grow;
use crate::simd::Vectorised;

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

/// Which dipoles to evaluate, `[point][dipole]`.
#[derive(Clone, Copy)]
pub(crate) enum Selection<'a> {
    All,
    Flags(&'a [bool]),
    /// C's flags, where anything but zero selects.
    Integers(&'a [i32]),
}

impl Selection<'_> {
    pub fn len(self) -> Option<usize> {
        match self {
            Self::All => None,
            Self::Flags(flags) => Some(flags.len()),
            Self::Integers(flags) => Some(flags.len()),
        }
    }

    #[inline(always)]
    pub(super) fn has(self, index: usize) -> bool {
        match self {
            Self::All => true,
            Self::Flags(flags) => flags[index],
            Self::Integers(flags) => flags[index] != 0,
        }
    }
}

/// What to compute for the points of a chunk.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    /// Where each stands in the host's batch.
    pub points: &'a [usize],
    pub real: bool,
    /// `None` if no dipole's value is needed.
    pub values: Option<Selection<'a>>,
}

/// One thread's working memory. Its size depends on the set alone, not on the batch.
#[derive(Default)]
pub(super) struct Chunk<R> {
    /// The input, `[point][leg]`.
    pub momenta: Vec<[R; 4]>,
    pub alpha_s: Vec<f64>,
    /// The output without the real process's normalisation: for each point the real value, then the
    /// dipoles.
    pub rows: Vec<R>,
    mapper: Mapper<R>,
    reals: Vec<R>,
    queue: Queue<R>,
    /// By [`Term::shares_with`], the queue's entry for the current point, if it has one yet.
    entries: Vec<Option<usize>>,
}

/// Writes a Born point in the host's leg order, and says whether it is finite.
#[inline(always)]
fn export<R: Real>(term: &Term, born: &[[R; 4]], mapped: &mut [Momentum]) -> bool {
    // Any NaN or infinity survives in the sum of the energies.
    let mut sum = 0.0;
    for (leg, out) in mapped.iter_mut().enumerate() {
        let real_leg = leg + usize::from(leg >= term.legs.emitted);
        *out = born[term.places[real_leg]].map(R::to_f64);
        sum += out[0];
    }
    sum.is_finite()
}

impl<R: Vectorised> Chunk<R> {
    pub fn reserve(&mut self, set: &Set) -> Result<()> {
        let (points, legs, count) = (set.chunk_points(), set.real.n_legs(), set.terms.len());
        grow(&mut self.momenta, points * legs, [R::ZERO; 4])?;
        grow(&mut self.rows, points * (count + 1), R::ZERO)?;
        grow(&mut self.alpha_s, points, 0.0)?;
        grow(&mut self.reals, points, R::ZERO)?;
        grow(&mut self.entries, count, None)?;
        self.queue.reserve(set)?;
        self.mapper.reserve(legs)
    }

    /// Fills `rows` from `momenta`, and the host's `mapped` if it is given. What is not asked for
    /// is zero, and a singular point has at least one entry that is not finite.
    pub fn compute(
        &mut self,
        set: &Set,
        task: Task,
        mut mapped: Option<&mut [Momentum]>,
    ) -> Result<()> {
        let (points, legs, width) = (task.points.len(), set.real.n_legs(), set.terms.len() + 1);
        self.rows[..points * width].fill(R::ZERO);
        if task.real {
            set.real.squared(
                &self.momenta[..points * legs],
                &self.alpha_s,
                &mut self.reals[..points],
            )?;
            for (slot, &real) in self.reals[..points].iter().enumerate() {
                self.rows[slot * width] = real;
            }
        }
        if task.values.is_none() && mapped.is_none() {
            return Ok(());
        }
        self.queue.clear(set, points);
        for slot in 0..points {
            if !self.enqueue(set, task, slot, mapped.as_deref_mut()) {
                self.rows[slot * width] = R::from(f64::NAN);
            }
        }
        self.queue.evaluate(set, &mut self.rows)
    }

    /// The invariants of one point.
    pub fn invariants(&mut self, set: &Set, slot: usize) -> &Invariants<R> {
        let legs = set.real.n_legs();
        self.mapper
            .invariants(&self.momenta[slot * legs..][..legs], set.real.masses())
    }

    /// Queues the dipoles of one point for their Born processes; false if the point is singular.
    fn enqueue(
        &mut self,
        set: &Set,
        task: Task,
        slot: usize,
        mut mapped: Option<&mut [Momentum]>,
    ) -> bool {
        let (model, legs, count) = (set.real.model(), set.real.n_legs(), set.terms.len());
        let point = &self.momenta[slot * legs..][..legs];
        if !self.mapper.load(point, set.real.masses(), &set.pairs) {
            return false;
        }
        let per_colour = R::ONE / R::from(model.n_colours);
        let (first, mut finite) = (task.points[slot] * count, true);
        for (index, term) in set.terms.iter().enumerate() {
            let selected = task
                .values
                .is_some_and(|selection| selection.has(first + index));
            self.entries[index] = None;
            if !selected && mapped.is_none() {
                continue;
            }
            let shared = self.entries[term.shares_with];
            let wanted = Wanted {
                selected,
                queued: shared.is_some(),
                exported: mapped.is_some(),
            };
            let momenta = self.queue.next_point(term);
            let born = &mut MappedPoint {
                momenta,
                places: &term.places,
            };
            let kernel =
                self.mapper
                    .dipole(term.legs, term.sides, &model.subtraction, wanted, born);
            if let Some(mapped) = mapped.as_deref_mut() {
                let out = &mut mapped[(first + index) * (legs - 1)..][..legs - 1];
                finite &= export(term, born.momenta, out);
            }
            let Some(kernel) = kernel else {
                continue;
            };
            let alpha_s = self.alpha_s[slot];
            let factor = term.legs.splitting.strength(per_colour);
            let factor = (0..term.extra_power).fold(factor, |factor, _| factor * alpha_s.into());
            let entry = shared.unwrap_or_else(|| self.queue.push(term, alpha_s));
            self.entries[term.shares_with] = Some(entry);
            let destination = slot * (count + 1) + 1 + index;
            self.queue.ask(entry, term, kernel, factor, destination);
        }
        finite
    }
}
