//! The pairs of partons that the operators of a set sum over, and where their terms go.

use super::partons::{Parton, Theory};
use crate::amplitude::contains;
use crate::channels::{By, COLUMNS, ChannelSet, Entry, Family, MIDDLE, columns};
use crate::colour::operator_of;
use crate::error::Result;
use crate::subtraction::scope;

/// The insertion operators of a set.
pub(crate) struct Insertion {
    pub(super) theory: Theory,
    pub(super) by: By,
    pub(super) i: Operator,
    /// K + P of each beam that is a parton.
    pub(super) beams: Vec<Option<Operator>>,
}

/// The pairs of legs that hold the same two kinds of parton in some channel.
pub(super) struct Kind {
    pub partons: [Parton; 2],
    pub legs: Vec<[usize; 2]>,
}

/// What one crossing of a family adds to an operator.
pub(super) struct Sum {
    /// For each of its pairs: the number of Tⱼ·Tₖ, and that of the pair among those of all kinds.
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
    pub kinds: Vec<Kind>,
    /// The sums as `[family][crossing]`.
    pub sums: Vec<Vec<Sum>>,
}

impl Insertion {
    pub fn new(set: &ChannelSet, by: By) -> Result<Self> {
        scope::check(set, "insertion operators")?;
        let (theory, width) = (Theory::new(&set.model)?, set.width(by));
        // The three coefficients of I are those of 1/ε², 1/ε and 1.
        let i = Operator::new(set, &theory, by, None, |entry| {
            [0, 1, 2].map(|order| vec![order * width + entry])
        });
        // Those of K + P go with the density of the Born's own parton at η/x, with those of the other partons
        // that can become it, and with its own at η.
        let k_plus_p = |beam: usize| {
            Operator::new(set, &theory, by, Some(beam), |entry| {
                let (own, stride, rest) = match by {
                    By::Channel => (columns(2, &set.channels[entry])[beam], 1, COLUMNS * entry),
                    By::Partons if beam == 0 => (entry / COLUMNS, COLUMNS, entry % COLUMNS),
                    By::Partons => (entry % COLUMNS, 1, entry - entry % COLUMNS),
                };
                let others = other_parents(&theory, own).map(|parent| rest + stride * parent);
                [vec![rest + stride * own], others.collect(), vec![entry]]
            })
        };
        let beams = (0..2).filter(|_| set.n_in == 2);
        let beams = beams
            .map(|beam| set.channels[0][beam].is_parton().then(|| k_plus_p(beam)))
            .collect();
        Ok(Self {
            theory,
            by,
            i,
            beams,
        })
    }
}

/// The columns of the other partons that can radiate and become the Born's own: the light quarks
/// for a gluon, and the gluon for a quark.
fn other_parents(theory: &Theory, own: usize) -> impl Iterator<Item = usize> {
    let quarks = theory
        .light_flavours()
        .flat_map(|code| [MIDDLE - code, MIDDLE + code]);
    quarks
        .filter(move |_| own == MIDDLE)
        .chain((own != MIDDLE).then_some(MIDDLE))
}

impl Operator {
    /// The sum over all pairs, or over those with the `beam`, which then comes first. `outputs` gives the places
    /// that the three coefficients of an entry go to.
    fn new(
        set: &ChannelSet,
        theory: &Theory,
        by: By,
        beam: Option<usize>,
        outputs: impl Fn(usize) -> [Vec<usize>; 3],
    ) -> Self {
        // The pairs of one crossing, each with its partons, its legs and the number of its Tⱼ·Tₖ.
        let pairs = |family: &Family, crossing: usize| {
            let (roster, crossing) = (
                &family.engine.amplitude.roster,
                &family.engine.crossings[crossing],
            );
            let parton = |position: usize| {
                let (leg, incoming) = (
                    usize::from(crossing.legs[position]),
                    contains(crossing.incoming, position),
                );
                match position < roster.gluons {
                    true => (theory.gluon(incoming), leg),
                    false => (theory.quark(set.masses[leg], incoming), leg),
                }
            };
            let all =
                (0..roster.partons()).flat_map(|j| (0..roster.partons()).map(move |k| (j, k)));
            let counts = |&(j, k): &(usize, usize)| match beam {
                Some(beam) => j != k && parton(j).1 == beam,
                None => parton(j) < parton(k),
            };
            let describe = |(j, k)| {
                (
                    [parton(j).0, parton(k).0],
                    [parton(j).1, parton(k).1],
                    operator_of(j, k),
                )
            };
            Vec::from_iter(all.filter(counts).map(describe))
        };
        let crossings = |family: &Family| 0..family.engine.crossings.len();
        let mut kinds: Vec<Kind> = Vec::new();
        for family in &set.families {
            for (partons, legs, _) in crossings(family).flat_map(|crossing| pairs(family, crossing))
            {
                match kinds.iter_mut().find(|kind| kind.partons == partons) {
                    Some(kind) => kind
                        .legs
                        .extend(Some(legs).filter(|legs| !kind.legs.contains(legs))),
                    None => kinds.push(Kind {
                        partons,
                        legs: vec![legs],
                    }),
                }
            }
        }
        let listed = Vec::from_iter(
            kinds
                .iter()
                .flat_map(|kind| kind.legs.iter().map(|&legs| (kind.partons, legs))),
        );
        let sum = |family: &Family, crossing: usize| {
            let number = |(partons, legs, operator)| {
                let number = listed.iter().position(|&known| known == (partons, legs));
                [operator, number.expect("every pair is listed")]
            };
            let mut entries = family.entries(crossing as u32, by).to_vec();
            entries.sort_by_key(|entry| entry.class);
            let class = |same: &[Entry]| {
                let mut lists: [Vec<Addend>; 2] = Default::default();
                for &Entry { index, weight, .. } in same {
                    for (result, places) in (0..).zip(outputs(index as usize)) {
                        let addend = |place: usize| Addend {
                            entry: place as u32,
                            result,
                            weight: weight.parts().0,
                        };
                        // Only the unshifted term of K + P has an array of its own.
                        lists[usize::from(beam.is_some() && result == 2)]
                            .extend(places.into_iter().map(addend));
                    }
                }
                (same[0].class, lists)
            };
            Sum {
                pairs: pairs(family, crossing).into_iter().map(number).collect(),
                classes: entries
                    .chunk_by(|x, y| x.class == y.class)
                    .map(class)
                    .collect(),
            }
        };
        let sums = |family| {
            crossings(family)
                .map(|crossing| sum(family, crossing))
                .collect()
        };
        Self {
            sums: set.families.iter().map(sums).collect(),
            kinds,
        }
    }
}
