//! From a real point in each lane to the Born point and the splitting function of any dipole.

use super::final_final::FinalFinal;
use super::final_initial::{FinalInitial, InitialFinal};
use super::initial_initial::{InitialInitial, Remainder};
use super::invariants::Invariants;
use super::splitting::{Kinematics, MappedPoint, Roles, SplittingFunction};
use crate::engine::CAUTION;
use crate::error::Result;
use crate::model::SubtractionOptions;
use crate::numeric::Real;
use crate::scratch::grow;
use crate::simd::{LaneSet, Lanes};

/// 1 − cos θ below which two directions in double precision cannot be told apart.
const UNRESOLVED: f64 = 2.0 * f64::EPSILON * f64::EPSILON;

/// Whether the emitter and the spectator are outgoing (final) or incoming (initial).
#[derive(Clone, Copy, Debug)]
pub(super) enum Sides {
    FinalFinal,
    FinalInitial,
    InitialFinal,
    InitialInitial,
}

impl Sides {
    pub fn of(legs: Roles, n_in: usize) -> Self {
        match (legs.emitter < n_in, legs.spectator < n_in) {
            (false, false) => Self::FinalFinal,
            (false, true) => Self::FinalInitial,
            (true, false) => Self::InitialFinal,
            (true, true) => Self::InitialInitial,
        }
    }
}

/// A bound on the relative error of a dipole whose mapping leaves this share of a difference; see
/// [`Kinematics::uncancelled`].
#[inline(always)]
pub(super) fn mapping_error<R: Real>(uncancelled: R) -> f64 {
    CAUTION * R::EPSILON / (uncancelled.to_f64().abs() + R::EPSILON)
}

/// Whether a mapping leaves nothing of a difference. Rounding then decides if the dipole has a Born point at
/// all, so it is in doubt even where it is 0.
#[inline(always)]
pub(super) fn lost_lanes<V: Lanes>(uncancelled: V) -> LaneSet {
    (uncancelled.abs()).lanes_below(V::constant(CAUTION * V::Scalar::EPSILON))
}

/// What the dipoles of a process need of each point.
#[derive(Default)]
pub(super) struct Pairs {
    /// The pairs of massless legs that have dipoles.
    pub collinear: Vec<(usize, usize)>,
    /// The legs that initial-initial dipoles emit.
    beam_emissions: Vec<usize>,
}

impl Pairs {
    pub fn add(&mut self, legs: Roles, sides: Sides, masses: &[f64]) {
        let pair = (legs.emitter, legs.emitted);
        if masses[legs.emitter] == 0.0 && !self.collinear.contains(&pair) {
            self.collinear.push(pair);
        }
        if matches!(sides, Sides::InitialInitial) && !self.beam_emissions.contains(&legs.emitted) {
            self.beam_emissions.push(legs.emitted);
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Wanted {
    pub selected: LaneSet,
    /// Another dipole has mapped to the same Born point.
    pub mapped: bool,
    /// The host wants the Born point.
    pub exported: bool,
}

/// One dipole at the points of a vector.
#[derive(Default)]
pub(super) struct Member<V> {
    /// See [`Kinematics::inside`].
    pub inside: V,
    /// See [`Kinematics::uncancelled`].
    pub uncancelled: V,
    pub function: SplittingFunction<V>,
}

/// Maps one dipole if its Born point is needed, and gives its splitting function if it is to be evaluated.
#[inline(always)]
fn prepare<V: Lanes>(
    dipole: impl Kinematics<V>,
    (alpha, kappa): (f64, f64),
    wanted: Wanted,
    born: &mut MappedPoint<V>,
    member: &mut Member<V>,
) -> LaneSet {
    (member.inside, member.uncancelled) = (dipole.inside(alpha), dipole.uncancelled());
    let active = wanted.selected & V::ZERO.lanes_below(member.inside);
    if (active != 0 || wanted.exported) && !wanted.mapped {
        dipole.map(born);
    }
    if active != 0 {
        member.function = dipole.kernel(kappa);
    }
    active
}

/// A real point in each lane, with what all its dipoles share.
#[derive(Clone, Default)]
pub(super) struct Mapper<V> {
    pub invariants: Invariants<V>,
    /// By emitted leg, for the initial-initial dipoles.
    remainders: Vec<Remainder<V>>,
    born: Vec<[V; 4]>,
}

impl<V: Lanes> Mapper<V> {
    pub fn reserve(&mut self, legs: usize) -> Result<()> {
        if self.born.len() >= legs {
            return Ok(());
        }
        grow(&mut self.remainders, legs, Remainder::default())?;
        for remainder in &mut self.remainders[..legs] {
            remainder.reserve(legs)?;
        }
        self.invariants.reserve(legs)?;
        grow(&mut self.born, legs, [V::ZERO; 4])
    }

    /// Takes the momenta of the invariants, and gives 1 in the lanes whose partons can all be told apart.
    #[inline(always)]
    pub fn start(&mut self, masses: &[f64], pairs: &Pairs) -> V {
        self.invariants.fill(masses);
        let (point, mut resolved) = (&self.invariants, V::constant(1.0));
        for &(i, j) in &pairs.collinear {
            let least = point.momenta[i][0] * point.momenta[j][0] * V::constant(UNRESOLVED);
            resolved = least.if_less(point.dot(i, j), resolved, V::ZERO);
        }
        for &emitted in &pairs.beam_emissions {
            self.remainders[emitted].fill(point, emitted);
        }
        resolved
    }

    /// Maps a dipole as `wanted`, with each real leg to its entry of `places`. Returns the lanes in
    /// which it is selected and inside its α region, and sets the function if there are any.
    #[inline(always)]
    pub fn dipole(
        &mut self,
        (legs, sides): (Roles, Sides),
        places: &[usize],
        options: &SubtractionOptions,
        wanted: Wanted,
        member: &mut Member<V>,
    ) -> LaneSet {
        let (point, momenta) = (&self.invariants, &mut self.born[..]);
        let born = &mut MappedPoint { momenta, places };
        macro_rules! prepare {
            ($dipole:expr, $alpha:ident) => {
                prepare(
                    $dipole,
                    (options.$alpha, options.kappa),
                    wanted,
                    born,
                    member,
                )
            };
        }
        match sides {
            Sides::FinalFinal => prepare!(FinalFinal::new(point, legs), alpha_ff),
            Sides::FinalInitial => prepare!(FinalInitial::new(point, legs), alpha_fi),
            Sides::InitialFinal => prepare!(InitialFinal::new(point, legs), alpha_if),
            Sides::InitialInitial => {
                let remainder = &self.remainders[legs.emitted];
                prepare!(InitialInitial::new(point, remainder, legs), alpha_ii)
            }
        }
    }

    /// The Born point of the last mapping.
    #[inline(always)]
    pub fn born(&self) -> &[[V; 4]] {
        &self.born[..self.invariants.legs - 1]
    }
}
