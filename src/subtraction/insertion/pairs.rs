//! The pairs of partons that the operators of a set sum over, and where their terms go.

use super::partons::{Parton, Theory};
use crate::amplitude::contains;
use crate::channels::{By, COLUMNS, ChannelSet, Entry, Family, MIDDLE, columns};
use crate::colour::operator_of;
use crate::error::Result;
use crate::subtraction::production::Production;
use crate::subtraction::scope;
use std::ops::Range;

/// The insertion operators of a set.
pub(crate) struct Insertion {
    pub(super) theory: Theory,
    pub(super) production: Production,
    pub(super) by: By,
    pub(super) i: Operator,
    /// K + P of each beam that is a parton.
    pub(super) beams: Vec<Option<Operator>>,
}

/// Two legs, with the partons that they hold in some channel.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct LegPair {
    pub partons: [Parton; 2],
    pub legs: [usize; 2],
}

/// What one crossing of a family adds to an operator.
pub(super) struct Sum {
    /// For each of its pairs: the number of Tⱼ·Tₖ, and that of the pair among those of the operator.
    pub pairs: Vec<[usize; 2]>,
    /// Each class of flavours, with what it adds to each of two output arrays.
    pub classes: Vec<(u32, [Vec<Addend>; 2])>,
}

/// One of the three results of a class, which goes to an entry of an output with a weight.
pub(super) struct Addend {
    pub entry: u32,
    pub result: u8,
    pub weight: f64,
}

pub(super) struct Operator {
    pub pairs: Vec<LegPair>,
    /// A kind is a stretch of `pairs` that hold the same partons, and so can share a vector.
    pub kinds: Vec<Range<usize>>,
    /// The sums as `[family][crossing]`.
    pub sums: Vec<Vec<Sum>>,
}

impl Insertion {
    pub fn new(set: &ChannelSet, by: By) -> Result<Self> {
        scope::check(set, "insertion operators")?;
        let production = Production::of(set, "insertion operators")?;
        let (theory, width) = (Theory::new(&set.model)?, set.width(by));
        // The three coefficients of I are those of 1/ε², 1/ε and 1.
        let i = Operator::new((set, &production), &theory, by, None, |entry| {
            [0, 1, 2].map(|order| vec![order * width + entry])
        });
        // Those of K + P go with the density of the Born's own parton at η/x, with those of the other partons
        // that can become it, and with its own at η.
        let k_plus_p = |beam: usize| {
            Operator::new((set, &production), &theory, by, Some(beam), |entry| {
                let (own, stride, rest) = match by {
                    By::Channel => (columns(2, &set.channels[entry])[beam], 1, COLUMNS * entry),
                    By::Partons if beam == 0 => (entry / COLUMNS, COLUMNS, entry % COLUMNS),
                    By::Partons => (entry % COLUMNS, 1, entry - entry % COLUMNS),
                };
                let others = other_parents(&theory, own).map(|parent| rest + stride * parent);
                [vec![rest + stride * own], others.collect(), vec![entry]]
            })
        };
        let of_beam = |beam: usize| set.channels[0][beam].is_parton().then(|| k_plus_p(beam));
        let beams = (0..2).filter(|_| set.n_in == 2).map(of_beam).collect();
        Ok(Self {
            theory,
            production,
            by,
            i,
            beams,
        })
    }
}

/// Lists the columns of the other partons that can radiate and become the Born's own: the light quarks
/// for a gluon, and the gluon for a quark.
fn other_parents(theory: &Theory, own: usize) -> impl Iterator<Item = usize> {
    let light = theory.light_flavours().filter(move |_| own == MIDDLE);
    let quarks = light.flat_map(|code| [MIDDLE - code, MIDDLE + code]);
    quarks.chain((own != MIDDLE).then_some(MIDDLE))
}

impl Operator {
    /// Makes the sum over all pairs, or over those with the `beam`, which then comes first. `outputs` gives the places
    /// that the three coefficients of an entry go to.
    fn new(
        (set, production): (&ChannelSet, &Production),
        theory: &Theory,
        by: By,
        beam: Option<usize>,
        outputs: impl Fn(usize) -> [Vec<usize>; 3],
    ) -> Self {
        // This lists the pairs of one crossing, each after the number of its Tⱼ·Tₖ.
        let pairs_of = |family: &Family, crossing: usize| {
            let roster = &family.engine.amplitude.roster;
            let crossing = &family.engine.crossings[crossing];
            let leg = |position: usize| usize::from(crossing.legs[position]);
            let is_in = |position| contains(crossing.incoming, position);
            let parton = |position: usize| match position < roster.gluons {
                true => theory.gluon(is_in(position)),
                false => theory.quark(production.masses[leg(position)], is_in(position)),
            };
            let (n, mut pairs) = (roster.partons(), Vec::new());
            for (j, k) in (0..n).flat_map(|j| (0..n).map(move |k| (j, k))) {
                let (partons, legs) = ([j, k].map(parton), [j, k].map(leg));
                let is_sorted = (partons[0], legs[0]) < (partons[1], legs[1]);
                let is_hidden = legs.iter().any(|&leg| production.hides(leg));
                if !is_hidden && beam.map_or(is_sorted, |beam| j != k && legs[0] == beam) {
                    pairs.push((operator_of(j, k), LegPair { partons, legs }));
                }
            }
            pairs
        };
        let crossings = |family: &Family| 0..family.engine.crossings.len();
        let mut pairs: Vec<LegPair> = Vec::new();
        for family in &set.families {
            for (_, pair) in crossings(family).flat_map(|crossing| pairs_of(family, crossing)) {
                if !pairs.contains(&pair) {
                    let last_alike = pairs.iter().rposition(|own| own.partons == pair.partons);
                    pairs.insert(last_alike.map_or(pairs.len(), |last| last + 1), pair);
                }
            }
        }
        let mut kinds: Vec<Range<usize>> = Vec::new();
        for alike in pairs.chunk_by(|a, b| a.partons == b.partons) {
            let start = kinds.last().map_or(0, |kind| kind.end);
            kinds.push(start..start + alike.len());
        }
        let number = |(operator, pair)| {
            let number = pairs.iter().position(|&known| known == pair);
            [operator, number.expect("every pair is listed")]
        };
        let class = |same: &[Entry]| {
            let mut lists: [Vec<Addend>; 2] = Default::default();
            for &Entry { index, weight, .. } in same {
                for (result, places) in (0..).zip(outputs(index as usize)) {
                    // Only the unshifted term of K + P has an array of its own.
                    let list = &mut lists[usize::from(beam.is_some() && result == 2)];
                    list.extend(places.into_iter().map(|place| Addend {
                        entry: place as u32,
                        result,
                        weight: weight.parts().0,
                    }));
                }
            }
            (same[0].class, lists)
        };
        let sum = |family: &Family, crossing: usize| {
            let mut entries = family.entries(crossing as u32, by).to_vec();
            entries.sort_by_key(|entry| entry.class);
            let classes = entries.chunk_by(|x, y| x.class == y.class);
            let classes = classes.map(class).collect();
            let pairs = pairs_of(family, crossing).into_iter().map(number).collect();
            Sum { pairs, classes }
        };
        let sums = |family| crossings(family).map(|at| sum(family, at)).collect();
        let sums = set.families.iter().map(sums).collect();
        Self { pairs, kinds, sums }
    }
}
