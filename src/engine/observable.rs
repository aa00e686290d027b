//! What the engine computes from the amplitudes of a case, and how a caller reads it.

use crate::amplitude::GaugeBoson;
use crate::numeric::Real;
use crate::simd::Lane;

/// A quantity ⟨M| C ⊗ S |M⟩, with a colour operator C and a spin projector S.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Observable {
    pub colour: Colour,
    pub spin: Spin,
}

/// What stands between the amplitudes in colour space.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Colour {
    /// The identity, which sums over colours.
    Sum,
    /// The identity, for the whole square and then for each of its terms in α_s and α.
    Terms,
    /// The identity, and Tᵢ·Tₖ of each pair of partons.
    Pairs,
    /// The one Tᵢ·Tₖ that the case's crossing names. It goes with [`Spin::Projections`].
    Pair,
    /// The projector on each colour flow.
    Flows,
    /// The projector on each colour flow, without the exchanges that 1/N suppresses.
    LeadingFlows,
    /// Nothing is squared: the results are the real and imaginary part of each flow's amplitude. With
    /// [`Spin::EachHelicity`] they are those of an orthonormal basis of colours.
    Amplitudes,
}

/// What stands between the amplitudes in spin space.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spin {
    /// The identity, which sums over spins.
    Sum,
    /// The identity, and the open Lorentz indices of each gluon and photon in turn.
    Tensors,
    /// The open Lorentz indices of each gluon i together with each Tᵢ·Tₖ. It goes with [`Colour::Pairs`].
    CorrelatedTensors,
    /// Each [projection](super::Inputs::projection) that the case asks for, from one set of amplitudes.
    Projections,
    /// The projector on the [helicities](super::Inputs::helicities) of the case.
    Helicity,
    /// The projector on each configuration of helicities.
    EachHelicity,
}

impl Observable {
    pub const BORN: Self = Self::new(Colour::Sum, Spin::Sum);
    pub(super) const COUNT: usize = (Colour::Amplitudes as usize + 1) * Self::SPINS;
    const SPINS: usize = Spin::EachHelicity as usize + 1;

    pub const fn new(colour: Colour, spin: Spin) -> Self {
        Self { colour, spin }
    }

    #[inline(always)]
    pub(super) fn number(self) -> usize {
        self.colour as usize * Self::SPINS + self.spin as usize
    }
}

/// The cells of the workspace that follow the arena.
pub(super) mod cell {
    /// These are inputs: α_s, the number of the colour operator, and the five numbers of a projection.
    pub const ALPHA_S: usize = 0;
    pub const OPERATOR: usize = 1;
    pub const PROJECTION: usize = 2;
    /// The bound on the relative error, which is at most 1, or [`SINGULAR`](super::SINGULAR).
    pub const ERROR: usize = 7;
    pub const IMBALANCE: usize = 8;
    pub const PROJECTION_SIZE: usize = 9;
    /// Two numbers of the error bound wait here for a sum that follows the first stage.
    pub const SENSITIVITY: usize = 10;
    /// The results are stored as `[result][class]`.
    pub const RESULTS: usize = 12;
}

/// This stands for the error of a case in which a propagator without a width is on its pole.
pub(super) const SINGULAR: f64 = 2.0;

/// The results of one case for each class of flavours, without the base power of α_s.
#[derive(Clone, Copy)]
pub(crate) struct Values<'a, R> {
    pub(super) cells: Lane<'a, R>,
    pub(super) classes: usize,
    pub(super) first_operator: usize,
}

impl<R: Real> Values<'_, R> {
    #[inline(always)]
    pub fn get(self, result: usize, class: u32) -> R {
        (self.cells).get(cell::RESULTS + result * self.classes + class as usize)
    }

    /// |M|². With [`Spin::Projections`] it is there only if the run is bounded.
    #[inline(always)]
    pub fn born(self, class: u32) -> R {
        self.get(0, class)
    }

    /// The correlator of the colour operator with this number. That of [`Colour::Pair`] is at 0.
    #[inline(always)]
    pub fn correlator(self, operator: usize, class: u32) -> R {
        self.get(self.first_operator + operator, class)
    }

    /// Component `entry` of (xx, xy, xz, yy, yz, zz) of a spin tensor, which has no time components.
    #[inline(always)]
    pub fn tensor(self, boson: GaugeBoson, entry: usize, class: u32) -> R {
        self.get(1 + 6 * boson.number + entry, class)
    }

    /// The same with Tᵢ·Tₖ, for the gluon i and the parton k among so many `partons`.
    #[inline(always)]
    pub fn correlated_tensor(self, [i, k, partons]: [usize; 3], entry: usize) -> R {
        self.get(1 + 6 * (i * partons + k) + entry, 0)
    }

    /// The results in a later lane, where one case has its polarisations in several.
    #[inline(always)]
    pub(super) fn further(self, lanes: usize) -> Self {
        let cells = self.cells.further(lanes);
        Self { cells, ..self }
    }

    #[inline(always)]
    pub fn is_singular(self) -> bool {
        self.error() >= SINGULAR
    }

    /// A bound on the error, relative to the largest |M|² of a class. It is 0 unless the run is bounded.
    #[inline(always)]
    pub fn error(self) -> f64 {
        self.cells.get(cell::ERROR).to_f64()
    }

    /// How far the momenta miss their balance, relative to their size, if the run is bounded.
    #[inline(always)]
    pub fn imbalance(self) -> f64 {
        self.cells.get(cell::IMBALANCE).to_f64()
    }

    /// The most that the latest projection can multiply a correlator by, if the run is bounded.
    #[inline(always)]
    pub fn projection_size(self) -> f64 {
        self.cells.get(cell::PROJECTION_SIZE).to_f64()
    }
}
