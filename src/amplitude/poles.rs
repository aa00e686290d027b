//! The denominators of a program for one crossing.

use super::legs::{LegSet, Roster, members};
use super::program::Program;
use super::scalars::Pole;
use crate::numeric::{Complex, DoubleDouble, Real};

/// A denominator P² − M² + iMΓ, as a constant plus invariants 2 pᵢ·pₖ, so that no large squares
/// of components cancel.
pub(crate) struct Denominator {
    pub at: usize,
    /// Places in [`Poles::pairs`].
    pub invariants: Box<[u16]>,
    pub constant: DoubleDouble,
    /// MΓ, if it has a width.
    pub width: Option<DoubleDouble>,
    /// The legs on one side and the mass, if it has that width only where it can reach its pole.
    pub resonance: Option<(LegSet, f64)>,
    /// The mass in the numerator.
    pub mass: Complex,
    /// What the rounding of the momenta leaves of the denominator on its pole.
    pub rounding: f64,
}

pub(crate) struct Poles {
    /// The pairs of positions whose invariant some denominator needs.
    pub pairs: Vec<[u8; 2]>,
    pub denominators: Vec<Denominator>,
    /// The first ones, which are sums of invariants and have no mass.
    pub plain: usize,
    /// Whether some leg is massive.
    pub any_mass: bool,
}

/// The legs whose momenta flow through a propagator. Either side of it will do. One whose terms
/// have one sign is best; failing that, the one with fewer legs has less to cancel.
fn side(roster: &Roster, incoming: LegSet, pole: &Pole) -> (LegSet, DoubleDouble) {
    let square = |leg: usize| DoubleDouble::from(roster.masses[leg]).powi(2);
    let [inside, outside] = [pole.legs, roster.all() ^ pole.legs].map(|legs| {
        let massive = members(legs).filter(|&leg| roster.masses[leg] > 0.0);
        (
            legs,
            massive.fold(-pole.squared.re, |sum, leg| sum + square(leg)),
        )
    });
    let rank = |(legs, constant): (LegSet, DoubleDouble)| {
        let (constant, count) = (constant.to_f64(), legs.count_ones());
        let incoming = (legs & incoming).count_ones();
        let positive = constant > 0.0 || incoming > 1 || count - incoming > 1;
        let negative = constant < 0.0 || (incoming > 0 && count > incoming);
        let unlike = if pole.coloured {
            !roster.coloured()
        } else {
            roster.coloured()
        };
        (
            positive && negative,
            count,
            constant != 0.0,
            legs & unlike != 0,
        )
    };
    if rank(outside) < rank(inside) {
        outside
    } else {
        inside
    }
}

impl Poles {
    pub fn new(program: &Program, incoming: LegSet) -> Self {
        let mut pairs = Vec::new();
        let denominator = |(at, pole): &(usize, Pole)| {
            let (legs, constant) = side(&program.roster, incoming, pole);
            let mut invariants = Vec::new();
            for high in members(legs) {
                for pair in members(legs & ((1 << high) - 1)).map(|low| [low as u8, high as u8]) {
                    let known = pairs.iter().position(|&other| other == pair);
                    invariants.push(known.unwrap_or(pairs.len()) as u16);
                    pairs.extend(known.is_none().then_some(pair));
                }
            }
            Denominator {
                at: *at,
                invariants: invariants.into(),
                constant,
                width: (!pole.squared.is_real()).then_some(-pole.squared.im),
                mass: pole.numerator,
                resonance: (pole.is_of_leg).then(|| (legs, pole.squared.re.sqrt().to_f64())),
                rounding: 16.0 * f64::EPSILON * constant.to_f64().abs(),
            }
        };
        let mut denominators: Vec<Denominator> =
            program.formulas.poles.iter().map(denominator).collect();
        let is_plain = |pole: &Denominator| {
            pole.constant == DoubleDouble::ZERO
                && pole.width.is_none()
                && pole.mass == Complex::ZERO
        };
        denominators.sort_by_key(|pole| (!is_plain(pole), pole.invariants.len()));
        Self {
            plain: denominators.partition_point(is_plain),
            any_mass: program.roster.massive() != 0,
            denominators,
            pairs,
        }
    }
}
