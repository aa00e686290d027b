//! Maps the real points of a chunk, a vector of them at a time, and finds the terms that are active at each.

use super::buffers::Buffers;
use super::evaluate::{Selection, Wanted};
use super::mapping::{MOMENTA, RESOLVED};
use crate::driver::{Chunk, Output, Rows};
use crate::kinematics::Momentum;
use crate::numeric::Real;
use crate::simd::{Job, LaneSet, Lanes, Line, each_lane, in_lane};

/// As a job it gives the number of lanes in a vector of the cells, and a bit for each singular point.
pub(super) struct Mapping<'a, 'b, 'c, R> {
    pub wanted: &'a Wanted<'a>,
    pub chunk: &'a Chunk<'b, R>,
    pub mapped: &'a mut Output<'c, Momentum>,
    pub buffers: &'a mut Buffers<R>,
}

impl<R: Real> Job<R> for Mapping<'_, '_, '_, R> {
    type Output = (usize, u64);

    #[inline(always)]
    fn run<V: Lanes<Scalar = R>>(mut self) -> Self::Output {
        V::enabled(
            #[inline(always)]
            || {
                let (mut first, mut singular) = (0, 0);
                while first < self.chunk.rows.len() {
                    singular |= u64::from(self.vector::<V>(first)) << first;
                    first += V::WIDTH;
                }
                (V::WIDTH, singular)
            },
        )
    }
}

impl Wanted<'_> {
    /// Those of the `lanes`, which hold the points from `first` on, in which the host wants a term's value.
    #[inline(always)]
    fn selected(&self, term: usize, (rows, first): (Rows, usize), lanes: LaneSet) -> LaneSet {
        let at = |lane: usize| rows.row(first + lane) * self.subtraction.terms.len() + term;
        let those = |has: &dyn Fn(usize) -> bool| {
            each_lane(lanes).fold(0, |all, lane| all | LaneSet::from(has(at(lane))) << lane)
        };
        match self.terms {
            None => 0,
            Some(Selection::All) => lanes,
            Some(Selection::Flags(flags)) => those(&|at| flags[at]),
            Some(Selection::Integers(flags)) => those(&|at| flags[at] != 0),
        }
    }

    /// [`Subtraction::map`] by the kernels, in a function of its own.
    #[inline(never)]
    fn map<V: Lanes>(&self, cells: &mut [V], selected: &dyn Fn(usize) -> LaneSet, exported: bool) {
        V::enabled(
            #[inline(always)]
            || self.subtraction.map(self.real, cells, selected, exported),
        )
    }
}

/// Moves the bit of each lane to the lowest bit of a byte.
#[inline(always)]
fn in_bytes(lanes: LaneSet) -> u64 {
    let spread = |four: LaneSet| u64::from((four * 0x0020_4081) & 0x0101_0101);
    spread(lanes & 15) | spread(lanes >> 4) << 32
}

impl<R: Real> Mapping<'_, '_, '_, R> {
    /// Maps the points from `first` on, of which the last fills the lanes that are left over. It gives the lanes
    /// that are singular.
    #[inline(always)]
    fn vector<V: Lanes<Scalar = R>>(&mut self, first: usize) -> LaneSet {
        let (wanted, rows, buffers) = (self.wanted, self.chunk.rows, &mut *self.buffers);
        let (subtraction, legs) = (wanted.subtraction, wanted.real.n_legs());
        let count = V::WIDTH.min(rows.len() - first);
        let (start, all) = (first / V::WIDTH * subtraction.cells, (1 << count) - 1);
        let cells = &mut Line::vectors::<V>(&mut buffers.cells)[start..];
        let momenta = V::points(&self.chunk.momenta[first * legs..], legs, count);
        let real = &mut cells[MOMENTA..].as_chunks_mut().0[..legs];
        for (leg, momentum) in real.iter_mut().enumerate() {
            *momentum = V::of_leg(&momenta, leg);
        }
        let points = &mut buffers.points[first..][..count];
        for (lane, point) in points.iter_mut().enumerate() {
            point.lane = start * (size_of::<V>() / size_of::<f64>()) + lane;
        }
        let (exported, routine) = (
            self.mapped.is_wanted(),
            subtraction.routine::<R>(wanted.real),
        );
        if !routine.is_some_and(|routine| routine.run(cells, &subtraction.masses)) {
            let selected = |term| wanted.selected(term, (rows, first), all);
            wanted.map(cells, &selected, exported);
        }
        let mut regular = V::ZERO.lanes_below(cells[RESOLVED]) & all;
        for (born, out) in subtraction.born_points.iter().zip(&mut buffers.active) {
            let (mut selected, mut active) = (0, 0);
            for (bit, &term) in born.terms.iter().enumerate() {
                let lanes = wanted.selected(term, (rows, first), regular);
                let inside = lanes & V::ZERO.lanes_below(cells[subtraction.terms[term].inside()]);
                (selected, active) = (selected | lanes, active | in_bytes(inside) << bit);
            }
            out[first..][..V::WIDTH].copy_from_slice(&active.to_le_bytes()[..V::WIDTH]);
            // A dipole whose Born point is in doubt is so even where it is 0.
            let in_doubt = selected & V::constant(0.9).lanes_below(cells[born.error()]);
            for lane in each_lane(if self.chunk.bounded { in_doubt } else { 0 }) {
                points[lane].errors.of_mappings = f64::INFINITY;
            }
            for lane in each_lane(if exported { regular } else { 0 }) {
                let momenta = cells[born.momenta()].as_chunks().0;
                let out = self.mapped.row(rows.row(first + lane));
                for &term in &born.terms {
                    // Any NaN or infinity survives in the sum of the energies.
                    let (emitted, mut sum) = (subtraction.list[term].emitted, 0.0);
                    for (leg, out) in out[term * (legs - 1)..][..legs - 1].iter_mut().enumerate() {
                        let place = born.places[leg + usize::from(leg >= emitted)];
                        *out = in_lane(&momenta[place], lane).map(R::to_f64);
                        sum += out[0];
                    }
                    regular &= !(LaneSet::from(!sum.is_finite()) << lane);
                }
            }
        }
        all & !regular
    }
}
