//! What a caller and the engine exchange.

use crate::kinematics::Momentum;
use crate::numeric::Real;
use crate::simd::Lane;
use std::ops::Range;

/// What is computed from the amplitudes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Task {
    Born,
    /// The Born, and what is set.
    Correlators {
        colour: bool,
        spin: bool,
    },
    /// The Born and the colour correlators, with this gluon projected on each point's vector.
    SpinColour {
        emitter: usize,
    },
    /// The Born for each point's helicities.
    Helicity,
    /// The Born, and each of its terms in α_s and α.
    Terms,
}

/// What a run says of the relative error of each Born.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ErrorLimit {
    None,
    /// A cautious bound.
    Upper,
    /// What the point's angles and poles surely cost.
    Lower,
}

/// The caller's side of a call.
pub(crate) trait Batch<R: Real> {
    /// Whether to compute this point.
    fn admit(&mut self, _point: usize) -> bool {
        true
    }

    /// Whether to deliver a point that may be off shell, unbalanced or not finite.
    fn confirm(&mut self, _point: usize) -> bool {
        true
    }

    /// What [`Values::error_limit`] is to be.
    fn error_limit(&self) -> ErrorLimit {
        ErrorLimit::None
    }

    /// Asked for only if the process has several powers of it.
    fn alpha_s(&self, point: usize) -> f64;

    /// For [`Task::SpinColour`].
    fn vector(&self, _point: usize) -> Momentum {
        [0.0; 4]
    }

    /// For [`Task::Helicity`], by the caller's leg.
    fn helicities(&self, _point: usize) -> &[i32] {
        &[]
    }

    /// Takes the values of an admitted point, or `None` if it is singular.
    fn deliver(&mut self, point: usize, values: Option<&Values<R>>);

    /// Fills `waiting` with the next admitted `points`, and counts them. This and the next method
    /// save the engine an indirect call for each point.
    fn admit_next(&mut self, points: &mut Range<usize>, waiting: &mut [usize]) -> usize {
        let mut count = 0;
        while count < waiting.len()
            && let Some(point) = points.next()
        {
            waiting[count] = point;
            count += usize::from(self.admit(point));
        }
        count
    }

    /// Takes the point of each lane, given the values of lane 0.
    fn deliver_lanes(&mut self, points: &[usize], first: &Values<R>) {
        let of_lane = |lane: usize| Values {
            results: first.results.further(lane),
            notes: first.notes.further(lane),
            ..*first
        };
        if first.notes.get(ANY) == R::ZERO {
            for (lane, &point) in points.iter().enumerate() {
                self.deliver(point, Some(&of_lane(lane)));
            }
            return;
        }
        for (lane, &point) in points.iter().enumerate() {
            let values = of_lane(lane);
            if values.notes.get(DOUBT) == R::ZERO || self.confirm(point) {
                self.deliver(
                    point,
                    (values.notes.get(SINGULAR) == R::ZERO).then_some(&values),
                );
            }
        }
    }
}

/// The notes on a point: whether it is singular, whether it may be invalid, whether any lane has
/// either, and its error limit.
pub(super) const SINGULAR: usize = 0;
pub(super) const DOUBT: usize = 1;
pub(super) const ANY: usize = 2;
pub(super) const LIMIT: usize = 3;

/// The results of one point, summed over all spins and colours, without the base power of α_s.
pub(crate) struct Values<'a, R> {
    /// The colour operators, then six entries for each gluon's tensor.
    pub(super) results: Lane<'a, R>,
    pub(super) notes: Lane<'a, R>,
    pub(super) operators: usize,
    pub(super) positions: &'a [usize],
}

impl<R: Real> Values<'_, R> {
    #[inline]
    pub fn born(&self) -> R {
        self.results.get(0)
    }

    /// The one that the batch asked for.
    #[inline]
    pub fn error_limit(&self) -> f64 {
        self.notes.get(LIMIT).to_f64()
    }

    /// A colour operator by its place, or from place 1 on a term of [`Task::Terms`].
    #[inline]
    pub fn operator(&self, place: usize) -> R {
        self.results.get(place)
    }

    /// A gluon's spin tensor as (xx, xy, xz, yy, yz, zz); it has no time components.
    #[inline]
    pub fn spin(&self, leg: usize) -> [R; 6] {
        let first = self.operators + 6 * self.positions[leg];
        std::array::from_fn(|entry| self.results.get(first + entry))
    }
}
