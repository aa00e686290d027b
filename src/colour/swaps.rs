//! Exchanges that commute with each other and leave the colour matrix as it is: of two gluons, of
//! two quarks' colours or two antiquarks', and the reversal of every string. The Walsh transform
//! over k of them costs k additions a flow, and splits the matrix into 2ᵏ blocks.

use super::basis::{Basis, Flow};
use super::permutation::{factorial, inverse, number, permutation};
use rustc_hash::FxHashMap;

/// The kernels hold the flows of a set in their registers.
const MOST_SWAPS: usize = 4;

/// The flows, in sets that the swaps take into each other.
pub(crate) struct Swaps {
    pub count: usize,
    /// `[set][element]`, with a bit of the element for each swap. A flow that some element leaves
    /// in place stands in its set more than once.
    pub members: Vec<u32>,
    /// From one block of the transform's result to the next. It is odd, as blocks a power of two apart
    /// would evict each other from the cache.
    pub stride: usize,
}

/// Each swap as the image of every flow. Those that move all flows come first.
fn images(basis: Basis) -> Vec<Vec<u32>> {
    let (m, order, mut all) = (basis.permuted(), factorial(basis.permuted()), Vec::new());
    for pair in 0..m as u8 / 2 {
        let image = |flow: usize| {
            let mut gluons = permutation(m, flow % order);
            gluons
                .iter_mut()
                .for_each(|g| *g ^= u8::from(*g / 2 == pair));
            (flow - flow % order + number(&gluons)) as u32
        };
        all.push((0..basis.len()).map(image).collect());
    }
    // A trace is listed once for each rotation, so its links do not name a flow.
    if basis.trace {
        return all;
    }
    let (flows, size) = (basis.flows(), basis.indices());
    let numbers: FxHashMap<Flow, u32> = flows.iter().copied().zip(0..).collect();
    let mut add = |change: &dyn Fn(&mut [u8])| {
        let image = |&(mut flow): &Flow| {
            change(&mut flow[..size]);
            numbers[&flow]
        };
        all.push(flows.iter().map(image).collect());
    };
    let rename = |links: &mut [u8], first: usize| {
        let pair = [first as u8, first as u8 + 1];
        for link in links.iter_mut().filter(|link| pair.contains(link)) {
            *link = pair[0] + pair[1] - *link;
        }
    };
    for first in (0..basis.lines / 2).map(|pair| basis.gluons + 2 * pair) {
        add(&|links| links.swap(first, first + 1));
        add(&|links| rename(links, first));
    }
    if basis.lines < 2 && m > 1 {
        add(&|links| {
            links.copy_from_slice(&inverse(links));
            if basis.commutators {
                links.swap(0, 1);
                rename(links, 0);
            }
        });
    }
    all
}

impl Swaps {
    pub(super) fn available(basis: Basis) -> usize {
        let others = match basis.lines {
            _ if basis.trace => 0,
            0 | 1 => usize::from(basis.permuted() > 1),
            lines => lines / 2 * 2,
        };
        (basis.permuted() / 2 + others).min(MOST_SWAPS)
    }

    pub(super) fn new(basis: Basis, count: usize) -> Self {
        let images = if count > 0 { images(basis) } else { Vec::new() };
        let (mut seen, mut members) = (vec![false; basis.len()], Vec::new());
        for flow in 0..seen.len() {
            if seen[flow] {
                continue;
            }
            let first = members.len();
            members.push(flow as u32);
            for image in &images[..count] {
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
