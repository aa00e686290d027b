//! Maps the points of a chunk, a vector of them at a time, and queues their active dipoles.

use super::accuracy::Errors;
use super::blocks::{INSIDE, UNCANCELLED, cell};
use super::mapping::{Mapper, lost_lanes};
use super::queue::Queue;
use super::search::Set;
use super::selection::{Selection, Task};
use crate::engine::{FORMS, input};
use crate::error::Result;
use crate::kinematics::Momentum;
use crate::numeric::Real;
use crate::simd::{Job, Lane, LaneSet, Lanes, Line, each_lane};

pub(super) struct Filling<'a, R> {
    pub set: &'a Set,
    pub task: Task<'a>,
    pub momenta: &'a [[R; 4]],
    pub alpha_s: &'a [f64],
    pub rows: &'a mut [R],
    /// Empty unless the task is bounded.
    pub errors: &'a mut [Errors],
    pub queue: &'a mut Queue<R>,
    pub mapped: Option<&'a mut [Momentum]>,
}

/// Makes room for a filling, so that a batch allocates nothing after a single point.
pub(super) struct Reservation<'a>(pub &'a Set);

impl<R> Job<R> for Reservation<'_> {
    type Output = Result<()>;

    fn run<V: Lanes<Scalar = R>>(self) -> Result<()> {
        let legs = self.0.real.n_legs();
        self.0
            .scratch
            .with(|mapper: &mut Mapper<V>| mapper.reserve(legs))
    }
}

/// A filling, and the memory that gets the cells of each vector.
impl<'a, R: Real> Job<R> for (Filling<'_, R>, &'a mut [Line]) {
    type Output = Result<Lane<'a, R>>;

    #[inline(never)]
    fn run<V: Lanes<Scalar = R>>(self) -> Self::Output {
        let (mut filling, cells) = (self.0, Line::vectors::<V>(self.1));
        V::enabled(
            #[inline(always)]
            || {
                let mut first = 0;
                while first < filling.task.points.len() {
                    filling.vector(cells, first)?;
                    first += V::WIDTH;
                }
                Ok(())
            },
        )?;
        Ok(V::lane(cells, 0))
    }
}

/// Moves the bit of each lane to the lowest bit of a byte.
#[inline(always)]
fn in_bytes(lanes: LaneSet) -> u64 {
    let spread = |four: LaneSet| u64::from((four * 0x0020_4081) & 0x0101_0101);
    spread(lanes & 15) | spread(lanes >> 4) << 32
}

impl<R: Real> Filling<'_, R> {
    /// The points from `first` on, of which the last fills the lanes that are left over.
    #[inline(always)]
    fn vector<V: Lanes<Scalar = R>>(&mut self, cells: &mut [V], first: usize) -> Result<()> {
        let (set, count) = (self.set, V::WIDTH.min(self.task.points.len() - first));
        let (legs, start) = (
            set.real.n_legs(),
            first / V::WIDTH * set.block(set.groups.len()),
        );
        let (cells, all) = (&mut cells[start..], (1 << count) - 1);
        let points = V::points(&self.momenta[first * legs..], legs, count);
        let momenta = &mut cells[cell::MOMENTA..].as_chunks_mut().0[..legs];
        for (leg, momentum) in momenta.iter_mut().enumerate() {
            *momentum = V::of_leg(&points, leg);
        }
        let mut alpha_s = V::ZERO;
        for lane in 0..V::WIDTH {
            alpha_s.set(lane, self.alpha_s[first + lane.min(count - 1)].into());
        }
        cells[cell::ALPHA_S] = alpha_s;
        if !set.routine::<R>().is_some_and(|routine| routine.run(cells)) {
            self.map(cells, first, all)?;
        }
        let mut regular = V::ZERO.lanes_below(cells[cell::RESOLVED]) & all;
        let (block_start, size) = (set.block(0), input::leg(legs - 1));
        if self.mapped.is_some() {
            for (number, group) in set.groups.iter().enumerate() {
                let block = &cells[block_start + number * size..][..size];
                for index in group.terms() {
                    regular = self.export(index, block, first, regular);
                }
            }
        }
        if let Some(selection) = self.task.values {
            let mut at = block_start;
            for (number, group) in set.groups.iter().enumerate() {
                // A byte for each lane, with a bit for each of the group's dipoles.
                let (inside, mut active) = (&cells[at + INSIDE..][..FORMS], 0);
                for (place, index) in group.terms().enumerate() {
                    let mut lanes = regular & V::ZERO.lanes_below(inside[place]);
                    if !matches!(selection, Selection::All) {
                        lanes = self.selected(index, first, lanes);
                    }
                    active |= in_bytes(lanes) << place;
                }
                let lost = regular & lost_lanes(cells[at + UNCANCELLED]);
                if lost != 0 && self.task.bounded {
                    let lost = group.terms().map(|index| self.selected(index, first, lost));
                    for lane in each_lane(lost.fold(0, |all, lanes| all | lanes)) {
                        self.errors[first + lane].of_mappings = f64::INFINITY;
                    }
                }
                let inputs = (start + at) * (size_of::<V>() / size_of::<f64>());
                self.queue.push((number, group), active, inputs, first);
                at += size;
            }
        }
        for lane in each_lane(all & !regular) {
            self.rows[(first + lane) * (set.terms.len() + 1)] = R::from(f64::NAN);
        }
        Ok(())
    }

    #[inline(never)]
    fn map<V: Lanes>(&self, cells: &mut [V], first: usize, lanes: LaneSet) -> Result<()> {
        self.set.scratch.with(|mapper: &mut Mapper<V>| {
            mapper.reserve(self.set.real.n_legs())?;
            let selected = |index| self.selected(index, first, lanes);
            V::enabled(
                #[inline(always)]
                || self.set.map(mapper, cells, selected, self.mapped.is_some()),
            );
            Ok(())
        })
    }

    /// Those of the `lanes` in which the host wants a dipole's value.
    #[inline(always)]
    fn selected(&self, index: usize, first: usize, lanes: LaneSet) -> LaneSet {
        match self.task.values {
            None => 0,
            Some(Selection::All) => lanes,
            Some(selection) => each_lane(lanes).fold(0, |selected, lane| {
                let at = self.task.points[first + lane] * self.set.terms.len() + index;
                selected | LaneSet::from(selection.has(at)) << lane
            }),
        }
    }

    /// Writes a dipole's Born points in the host's leg order, and returns the lanes with finite ones.
    #[inline(always)]
    fn export<V: Lanes<Scalar = R>>(
        &mut self,
        index: usize,
        block: &[V],
        first: usize,
        mut lanes: LaneSet,
    ) -> LaneSet {
        let (term, legs) = (&self.set.terms[index], self.set.real.n_legs() - 1);
        let mapped = self.mapped.as_deref_mut().unwrap_or_default();
        for lane in each_lane(lanes) {
            let at = self.task.points[first + lane] * self.set.terms.len() + index;
            // Any NaN or infinity survives in the sum of the energies.
            let mut sum = 0.0;
            for (leg, out) in mapped[at * legs..][..legs].iter_mut().enumerate() {
                let position = term.places[leg + usize::from(leg >= term.legs.emitted)];
                let momentum = &block[input::leg(position)..][..4];
                *out = std::array::from_fn(|mu| momentum[mu].get(lane).to_f64());
                sum += out[0];
            }
            lanes &= !(LaneSet::from(!sum.is_finite()) << lane);
        }
        lanes
    }
}
