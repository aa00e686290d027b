//! The denominators of a program for one crossing.

use super::legs::{LegSet, Roster, members};
use super::program::{ConstantId, PoleFormula, PoleSide, Program};
use super::scalars::Reach;

/// A denominator P² − M² + iMΓ, as a constant plus invariants 2 pᵢ·pₖ, so that no large squares of
/// components cancel.
pub(crate) struct Denominator {
    /// Where its inverse goes in the arena.
    pub at: usize,
    /// Its entries in [`Poles::pairs`].
    pub invariants: Box<[u16]>,
    /// Σ mᵢ² − M², unless that vanishes.
    pub constant: Option<ConstantId>,
    /// MΓ, if it has a width.
    pub width: Option<ConstantId>,
    /// This is there if it has that width only where it can reach its pole.
    pub reach: Option<Reach<ConstantId>>,
    /// M, and the distance from it within which the propagator vanishes, if it does.
    pub window: Option<[ConstantId; 2]>,
    /// The real and the imaginary part of the mass in a fermion's numerator.
    pub numerator: [ConstantId; 2],
}

pub(crate) struct Poles {
    /// The pairs of positions whose invariant some denominator needs.
    pub pairs: Vec<[u8; 2]>,
    pub denominators: Vec<Denominator>,
    /// So many of the first denominators are sums of invariants, with no mass anywhere.
    pub plain: usize,
}

/// The legs whose momenta flow through a propagator. Either side of it will do. One whose terms have one
/// sign is best; failing that, the one with fewer legs has less to cancel.
fn side(roster: &Roster, incoming: LegSet, formula: &PoleFormula) -> PoleSide {
    let rank = |&&PoleSide { legs, constant }: &&PoleSide| {
        // Only the order of the masses is known. M is taken to outweigh legs that are each lighter.
        let outweighs = members(legs).all(|leg| roster.masses[leg] < formula.pole.mass);
        let (count, incoming) = (legs.count_ones(), (legs & incoming).count_ones());
        let positive = (constant.is_some() && !outweighs) || incoming > 1 || count - incoming > 1;
        let negative = outweighs || (incoming > 0 && count > incoming);
        let unlike = match formula.pole.coloured {
            true => !roster.coloured(),
            false => roster.coloured(),
        };
        let (cancels, has_unlike) = (positive && negative, legs & unlike != 0);
        (cancels, count, constant.is_some(), has_unlike)
    };
    let [inside, outside] = &formula.sides;
    *std::cmp::min_by_key(inside, outside, rank)
}

impl Poles {
    pub fn new(program: &Program, incoming: LegSet) -> Self {
        let mut pairs = Vec::new();
        let denominator = |formula: &PoleFormula| {
            let PoleSide { legs, constant } = side(&program.roster, incoming, formula);
            let mut invariants = Vec::new();
            for high in members(legs) {
                for pair in members(legs & ((1 << high) - 1)).map(|low| [low as u8, high as u8]) {
                    let known = pairs.iter().position(|&other| other == pair);
                    invariants.push(known.unwrap_or(pairs.len()) as u16);
                    pairs.extend(known.is_none().then_some(pair));
                }
            }
            let has_mass = constant.is_some()
                || formula.width.is_some()
                || formula.window.is_some()
                || !formula.pole.numerator.is_zero();
            let denominator = Denominator {
                at: formula.at,
                invariants: invariants.into(),
                constant,
                width: formula.width,
                reach: formula.reach.clone(),
                window: formula.window,
                numerator: formula.numerator,
            };
            (has_mass, denominator)
        };
        let mut all: Vec<_> = program.formulas.poles.iter().map(denominator).collect();
        all.sort_by_key(|(has_mass, pole)| (*has_mass, pole.invariants.len()));
        Self {
            plain: all.partition_point(|(has_mass, _)| !has_mass),
            denominators: all.into_iter().map(|(_, pole)| pole).collect(),
            pairs,
        }
    }
}
