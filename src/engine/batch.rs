//! What a caller and the engine exchange.

use crate::kinematics::Momentum;
use crate::numeric::Real;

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

/// The caller's side of a call.
pub(crate) trait Batch<R> {
    /// Whether to compute this point.
    fn admit(&mut self, _point: usize) -> bool {
        true
    }

    /// Whether to deliver a point that may be off shell, unbalanced or not finite.
    fn confirm(&mut self, _point: usize) -> bool {
        true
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
}

/// The results of one point, summed over all spins and colours, without the base power of α_s.
pub(crate) struct Values<'a, R> {
    /// The colour operators, then six entries for each gluon's tensor, `stride` apart.
    pub(super) results: &'a [R],
    pub(super) stride: usize,
    pub(super) operators: usize,
    pub(super) positions: &'a [usize],
}

impl<R: Real> Values<'_, R> {
    #[inline]
    pub fn born(&self) -> R {
        self.results[0]
    }

    /// A colour operator by its place, or from place 1 on a term of [`Task::Terms`].
    #[inline]
    pub fn operator(&self, place: usize) -> R {
        self.results[place * self.stride]
    }

    /// A gluon's spin tensor as (xx, xy, xz, yy, yz, zz); it has no time components.
    #[inline]
    pub fn spin(&self, leg: usize) -> [R; 6] {
        let first = self.operators + 6 * self.positions[leg];
        std::array::from_fn(|entry| self.results[(first + entry) * self.stride])
    }
}
