//! Exchanges that commute with each other and leave the colour matrix as it is: of two gluons, of
//! two quarks' colours or two antiquarks', and the reversal of every string. The Walsh transform
//! over k of them costs k additions a flow, and splits the matrix into 2ᵏ blocks.

use super::basis::{Basis, Flow};
use super::overlap::Operator;
use super::permutation::{factorial, inverse, number, permutation};
use rustc_hash::FxHashMap;

/// With more swaps, the flows of one set would not fit the kernels' registers.
const MOST_SWAPS: usize = 4;
/// A further swap pays if it halves a block of at least this size.
const SMALLEST_HALVED: usize = 12;

/// The flows, in sets that the swaps take into each other.
pub(crate) struct Swaps {
    pub count: usize,
    /// `[set][element]`, with a bit of the element for each swap. A flow that some element leaves
    /// in place stands in its set more than once.
    pub members: Vec<u32>,
    /// The distance from one block of the transform's result to the next. It is odd, as blocks a power of
    /// two apart would evict each other from the cache.
    pub stride: usize,
}

/// An exchange of a parton with the next one, or the reversal of all strings.
#[derive(Clone, Copy)]
enum Swap {
    Gluons(usize),
    Quarks(usize),
    Antiquarks(usize),
    Reversal,
}

impl Swap {
    /// The swaps that commute with `operator`, beginning with the ones that move all flows. Gluons are
    /// paired from the last, as a dipole's operator acts on the first.
    fn all(basis: Basis, operator: Operator) -> Vec<Self> {
        let pairs = 1..=basis.permuted() / 2;
        let mut all: Vec<_> = (pairs.map(|pair| Self::Gluons(basis.gluons - 2 * pair))).collect();
        // A trace is listed once for each rotation, so its links do not name a flow.
        if !basis.trace {
            for first in (0..basis.lines / 2).map(|pair| basis.gluons + 2 * pair) {
                all.extend([Self::Quarks(first), Self::Antiquarks(first + basis.lines)]);
            }
            all.extend((basis.lines < 2 && basis.permuted() > 1).then_some(Self::Reversal));
        }
        all.retain(|swap| {
            let pair = swap.first_parton(basis).map(|first| first..first + 2);
            (pair.zip(operator)).is_none_or(|(pair, (i, k))| pair.contains(&i) == pair.contains(&k))
        });
        all.truncate(MOST_SWAPS);
        all
    }

    /// The parton that changes places with the next. A reversal exchanges the ends of a string or of a
    /// chain.
    fn first_parton(self, basis: Basis) -> Option<usize> {
        match self {
            Self::Gluons(first) | Self::Quarks(first) | Self::Antiquarks(first) => Some(first),
            Self::Reversal if basis.lines == 1 => Some(basis.gluons),
            Self::Reversal => basis.commutators.then_some(0),
        }
    }

    /// The flow that the swap makes of each flow.
    fn images(self, basis: Basis) -> Vec<u32> {
        let rename = |indices: &mut [u8], first: usize| {
            let pair = [first as u8, first as u8 + 1];
            for index in indices.iter_mut().filter(|index| pair.contains(index)) {
                *index = pair[0] + pair[1] - *index;
            }
        };
        let of_links = |change: &dyn Fn(&mut [u8])| {
            let flows = basis.flows();
            let numbers: FxHashMap<Flow, u32> = flows.iter().copied().zip(0..).collect();
            let image = |mut flow: Flow| {
                change(&mut flow[..basis.indices()]);
                numbers[&flow]
            };
            flows.into_iter().map(image).collect()
        };
        match self {
            Self::Gluons(first) => {
                let order = factorial(basis.permuted());
                let image = |flow: usize| {
                    let mut gluons = permutation(basis.permuted(), flow % order);
                    rename(&mut gluons, first - basis.fixed());
                    (flow - flow % order + number(&gluons)) as u32
                };
                (0..basis.len()).map(image).collect()
            }
            Self::Quarks(first) => of_links(&|links| links.swap(first, first + 1)),
            Self::Antiquarks(first) => of_links(&|links| rename(links, first - basis.lines)),
            Self::Reversal => of_links(&|links| {
                links.copy_from_slice(&inverse(links));
                if basis.commutators {
                    links.swap(0, 1);
                    rename(links, 0);
                }
            }),
        }
    }
}

impl Swaps {
    pub(super) fn available(basis: Basis, operator: Operator) -> usize {
        Swap::all(basis, operator).len()
    }

    /// The swaps that commute with `operator` and are worth their additions.
    pub(super) fn new(basis: Basis, operator: Operator) -> Self {
        let useful = (0..).take_while(|count| basis.len() >> count >= SMALLEST_HALVED);
        let swaps = Swap::all(basis, operator).into_iter().zip(useful);
        let images: Vec<_> = swaps.map(|(swap, _)| swap.images(basis)).collect();
        let count = images.len();
        let (mut seen, mut members) = (vec![false; basis.len()], Vec::new());
        for flow in 0..seen.len() {
            if seen[flow] {
                continue;
            }
            let first = members.len();
            members.push(flow as u32);
            for image in &images {
                for at in first..members.len() {
                    members.push(image[members[at] as usize]);
                }
            }
            members[first..]
                .iter()
                .for_each(|&flow| seen[flow as usize] = true);
        }
        Self {
            count,
            stride: (members.len() >> count) | 1,
            members,
        }
    }
}
