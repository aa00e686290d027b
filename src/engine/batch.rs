//! What a caller and the engine exchange.

use crate::amplitude::GaugeBoson;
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
    /// The Born and the colour correlators, with the gluon at this position projected on each point's
    /// vector.
    SpinColour {
        gluon: u8,
    },
    /// The Born for each point's helicities.
    Helicity,
    /// The Born, and each of its terms in α_s and α.
    Terms,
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

    /// Whether it wants [`Values::error_bound`].
    fn is_bounded(&self) -> bool {
        false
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
    #[inline(always)]
    fn deliver_lanes(&mut self, points: &[usize], first: &Values<R>) {
        for (lane, &point) in points.iter().enumerate() {
            let values = Values {
                cells: first.cells.further(lane),
                ..*first
            };
            if values.cells.get(cell::FAULTS) == R::ZERO {
                self.deliver(point, Some(&values));
            } else if values.cells.get(cell::DOUBT) == R::ZERO || self.confirm(point) {
                let is_regular = values.cells.get(cell::FAULTS) == values.cells.get(cell::DOUBT);
                self.deliver(point, is_regular.then_some(&values));
            }
        }
    }
}

/// The cells of the workspace that follow the arena.
pub(super) mod cell {
    /// Inputs: α_s, and the three components of a spin vector.
    pub const ALPHA_S: usize = 0;
    pub const VECTOR: usize = 1;
    /// 1 if the point may be invalid; that, plus 1 if it is singular; the bound on its relative
    /// error; and the relative imbalance of its momenta.
    pub const DOUBT: usize = 4;
    pub const FAULTS: usize = 5;
    pub const BOUND: usize = 6;
    pub const IMBALANCE: usize = 7;
    /// The colour operators, then six entries for each spin tensor.
    pub const RESULTS: usize = 8;
}

/// The results of one point, summed over all spins and colours, without the base power of α_s.
pub(crate) struct Values<'a, R> {
    pub(super) cells: Lane<'a, R>,
    pub(super) operators: usize,
}

impl<R: Real> Values<'_, R> {
    #[inline]
    pub fn born(&self) -> R {
        self.cells.get(cell::RESULTS)
    }

    /// On the Born's relative error, and at most 1. This and the imbalance are there if the batch is bounded.
    #[inline]
    pub fn error_bound(&self) -> f64 {
        self.cells.get(cell::BOUND).to_f64()
    }

    #[inline]
    pub fn imbalance(&self) -> f64 {
        self.cells.get(cell::IMBALANCE).to_f64()
    }

    /// A colour operator by its place, or from place 1 on a term of [`Task::Terms`].
    #[inline]
    pub fn operator(&self, place: usize) -> R {
        self.cells.get(cell::RESULTS + place)
    }

    /// A spin tensor as (xx, xy, xz, yy, yz, zz); it has no time components.
    #[inline]
    pub fn spin(&self, boson: GaugeBoson) -> [R; 6] {
        let first = self.operators + 6 * boson.number;
        std::array::from_fn(|entry| self.cells.get(cell::RESULTS + first + entry))
    }
}
