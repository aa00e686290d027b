//! From a real point to the Born point and the splitting function of any dipole.

use super::final_final::FinalFinal;
use super::final_initial::{FinalInitial, InitialFinal};
use super::initial_initial::{InitialInitial, Remainder};
use super::invariants::Invariants;
use super::splitting::{Kinematics, MappedPoint, Roles, SplittingFunction};
use crate::error::Result;
use crate::model::SubtractionOptions;
use crate::numeric::Real;
use crate::scratch::grow;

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
    pub selected: bool,
    /// Another dipole has queued the same Born point.
    pub queued: bool,
    /// The host wants the Born point.
    pub exported: bool,
}

/// Maps one dipole if its Born point is needed, and gives its splitting function if it is to be evaluated.
#[inline(always)]
fn prepare<R: Real>(
    dipole: impl Kinematics<R>,
    (alpha, kappa): (f64, f64),
    wanted: Wanted,
    born: &mut MappedPoint<R>,
) -> Option<SplittingFunction<R>> {
    let active = wanted.selected && dipole.is_inside(alpha);
    if (active && !wanted.queued) || wanted.exported {
        dipole.map(born);
    }
    if active {
        Some(dipole.kernel(kappa))
    } else {
        None
    }
}

/// One real point, with what all its dipoles share.
#[derive(Default)]
pub(super) struct Mapper<R> {
    invariants: Invariants<R>,
    /// By emitted leg, for the initial-initial dipoles.
    remainders: Vec<Remainder<R>>,
}

impl<R: Real> Mapper<R> {
    pub fn reserve(&mut self, legs: usize) -> Result<()> {
        grow(&mut self.remainders, legs, Remainder::default())?;
        for remainder in &mut self.remainders[..legs] {
            remainder.reserve(legs)?;
        }
        self.invariants.reserve(legs)
    }

    pub fn invariants(&mut self, point: &[[R; 4]], masses: &[f64]) -> &Invariants<R> {
        self.invariants.fill(point, masses);
        &self.invariants
    }

    /// Takes the next point; false if two of its partons cannot be told apart.
    #[inline(always)]
    pub fn load(&mut self, point: &[[R; 4]], masses: &[f64], pairs: &Pairs) -> bool {
        self.invariants.fill(point, masses);
        let point = &self.invariants;
        let resolved = |&(i, j): &(usize, usize)| {
            let energies = point.momenta[i][0].to_f64() * point.momenta[j][0].to_f64();
            point.dot(i, j).to_f64() > UNRESOLVED * energies
        };
        if !pairs.collinear.iter().all(resolved) {
            return false;
        }
        for &emitted in &pairs.beam_emissions {
            self.remainders[emitted].fill(point, emitted);
        }
        true
    }

    /// Maps a dipole as `wanted`, and gives its splitting function if it is selected and inside its
    /// α region.
    #[inline(always)]
    pub fn dipole(
        &self,
        legs: Roles,
        sides: Sides,
        options: &SubtractionOptions,
        wanted: Wanted,
        born: &mut MappedPoint<R>,
    ) -> Option<SplittingFunction<R>> {
        let (point, kappa) = (&self.invariants, options.kappa);
        match sides {
            Sides::FinalFinal => prepare(
                FinalFinal::new(point, legs),
                (options.alpha_ff, kappa),
                wanted,
                born,
            ),
            Sides::FinalInitial => prepare(
                FinalInitial::new(point, legs),
                (options.alpha_fi, kappa),
                wanted,
                born,
            ),
            Sides::InitialFinal => prepare(
                InitialFinal::new(point, legs),
                (options.alpha_if, kappa),
                wanted,
                born,
            ),
            Sides::InitialInitial => {
                let dipole = InitialInitial::new(point, &self.remainders[legs.emitted], legs);
                prepare(dipole, (options.alpha_ii, kappa), wanted, born)
            }
        }
    }
}
