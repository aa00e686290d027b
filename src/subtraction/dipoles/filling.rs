//! Queues the dipoles of a chunk for their Born processes, with a real point in each lane.

use super::mapping::{Mapper, Wanted};
use super::queue::{Member, Queue};
use super::search::Set;
use super::selection::{Selection, Task};
use super::terms::Term;
use crate::engine::FORMS;
use crate::error::Result;
use crate::kinematics::Momentum;
use crate::simd::{Job, LaneSet, Lanes, Vectorised, each_lane, in_lane};

pub(super) struct Filling<'a, R> {
    pub set: &'a Set,
    pub task: Task<'a>,
    pub momenta: &'a [[R; 4]],
    pub alpha_s: &'a [f64],
    pub rows: &'a mut [R],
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

impl<R: Vectorised> Job<R> for Filling<'_, R> {
    type Output = Result<()>;

    fn run<V: Lanes<Scalar = R>>(mut self) -> Result<()> {
        self.set.scratch.with(|mapper: &mut Mapper<V>| {
            mapper.reserve(self.set.real.n_legs())?;
            self.all(mapper);
            Ok(())
        })
    }
}

impl<R: Vectorised> Filling<'_, R> {
    #[inline(never)]
    pub fn all<V: Lanes<Scalar = R>>(&mut self, mapper: &mut Mapper<V>) {
        let (points, width) = (self.task.points.len(), self.set.terms.len() + 1);
        for first in (0..points).step_by(V::WIDTH) {
            let count = V::WIDTH.min(points - first);
            let regular = V::enabled(
                #[inline(always)]
                || self.vector(mapper, first, count),
            );
            for lane in (0..count).filter(|lane| regular >> lane & 1 == 0) {
                self.rows[(first + lane) * width] = R::from(f64::NAN);
            }
        }
    }

    /// The `count` points from `first` on. Returns the lanes whose point is not singular.
    #[inline(always)]
    fn vector<V: Lanes<Scalar = R>>(
        &mut self,
        mapper: &mut Mapper<V>,
        first: usize,
        count: usize,
    ) -> LaneSet {
        let (set, model) = (self.set, self.set.real.model());
        let points = (&self.momenta[first * set.real.n_legs()..], count);
        let mut regular = mapper.load(points, set.real.masses(), &set.pairs);
        let mut alpha_s = V::ZERO;
        for lane in 0..V::WIDTH {
            alpha_s.set(lane, self.alpha_s[first + lane.min(count - 1)].into());
        }
        let (mut members, exported) = ([Member::<V>::default(); FORMS], self.mapped.is_some());
        for group in &set.groups {
            let (members, mut queued) = (&mut members[..group.terms.len()], 0);
            for (place, (member, &index)) in members.iter_mut().zip(&group.terms).enumerate() {
                let term = &set.terms[index];
                let wanted = Wanted {
                    selected: self.selected(index, first, regular),
                    mapped: queued != 0 || (exported && place > 0),
                    exported,
                };
                member.active = 0;
                if wanted.selected != 0 || exported {
                    let (dipole, options) = ((term.legs, term.sides), &model.subtraction);
                    member.active =
                        mapper.dipole(dipole, &term.places, options, wanted, &mut member.function);
                    queued |= member.active;
                }
                if exported {
                    regular = self.export((index, term), mapper.born(), first, regular);
                }
            }
            if queued != 0 {
                self.queue
                    .push((set, group), members, mapper.born(), (first, alpha_s));
            }
        }
        regular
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
        (index, term): (usize, &Term),
        born: &[[V; 4]],
        first: usize,
        mut lanes: LaneSet,
    ) -> LaneSet {
        let mapped = self.mapped.as_deref_mut().unwrap_or_default();
        for lane in each_lane(lanes) {
            let at = self.task.points[first + lane] * self.set.terms.len() + index;
            // Any NaN or infinity survives in the sum of the energies.
            let mut sum = 0.0;
            for (leg, out) in mapped[at * born.len()..][..born.len()]
                .iter_mut()
                .enumerate()
            {
                let real_leg = leg + usize::from(leg >= term.legs.emitted);
                *out = in_lane(&born[term.places[real_leg]], lane).map(R::to_f64);
                sum += out[0];
            }
            lanes &= !(LaneSet::from(!sum.is_finite()) << lane);
        }
        lanes
    }
}
