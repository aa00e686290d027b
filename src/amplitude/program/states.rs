//! How the spin states of a set of legs are numbered, and which of them lie in the lanes.

use super::{Request, Spins};
use crate::amplitude::currents::Currents;
use crate::amplitude::graph::{Node, Source};
use crate::amplitude::legs::{LegSet, Roster, contains, members};
use crate::amplitude::representation::{Lines, Representation};

/// Which polarisations the lanes of a vector hold. The default is none, which leaves a lane for each point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct LaneUse {
    /// The vectors whose polarisations are in different lanes, all of one point. A massless one
    /// takes one bit of the lane's number and a massive one two, in the order of their positions.
    pub legs: LegSet,
    /// The bits that they take, and how many of those are massless vectors'.
    pub bits: usize,
    pub massless: usize,
}

impl LaneUse {
    /// The most polarisations of the `vectors` that fit into `width` lanes.
    pub fn polarisations(roster: &Roster, vectors: LegSet, width: usize) -> Self {
        let (available, massless) = (width.ilog2() as usize, vectors & !roster.massive());
        let fills = (massless.count_ones() as usize) >= available || available < 2;
        let massive = members(vectors & roster.massive()).find(|_| !fills);
        let room = available - 2 * usize::from(massive.is_some());
        let positions = members(massless).take(room).chain(massive);
        let legs: LegSet = positions.map(|leg| 1 << leg).sum();
        Self {
            legs,
            bits: legs.count_ones() as usize + usize::from(massive.is_some()),
            massless: (legs & massless).count_ones() as usize,
        }
    }
}

impl Request {
    /// The representation of a program of these currents.
    pub(super) fn representation(self, currents: &Currents, roster: &Roster) -> Representation {
        // Numbers can be packed only if polarisations bring the only i, and every amputated current is a
        // product of two others. A current that takes a factor is not.
        let is_plain = |node: &Node| {
            !node.complex && !matches!(node.source, Source::Scalar(_) | Source::Frame(_))
        };
        let Lines::Paired { dirac } = currents.lines else {
            return Representation::Resolved;
        };
        let Self::OneHelicity { packed, .. } = self else {
            return Representation::Paired { dirac };
        };
        match dirac {
            _ if packed && currents.nodes.iter().all(is_plain) => Representation::Packed { dirac },
            0 if roster.fermions != 0 => Representation::Chosen,
            _ => Representation::Given { dirac },
        }
    }
}

/// The numbering of spin states. A state's number has one digit for each leg whose spin it holds: the
/// vectors first, and then the fermion of each closed line.
pub(super) struct States {
    /// The number of values that the digit of each position takes.
    pub radices: Vec<usize>,
    vectors: LegSet,
    /// The legs with a digit.
    pub all: LegSet,
}

impl States {
    pub fn new(roster: &Roster, representation: Representation, request: Request) -> Self {
        let radix = |leg: usize| match () {
            () if contains(roster.fermions, leg) => representation.line_states(leg),
            () if !contains(roster.vectors & !request.lanes().legs, leg) => 1,
            () if request.spins() == Spins::One => 1,
            () if contains(roster.massive(), leg) => 3,
            () => 2,
        };
        let lines = match representation.lines_have_states() {
            true => roster.fermions,
            false => 0,
        };
        Self {
            radices: (0..roster.len()).map(radix).collect(),
            vectors: roster.vectors,
            all: roster.vectors | lines,
        }
    }

    /// The number of spin states of these legs together.
    pub fn count(&self, legs: LegSet) -> usize {
        members(legs).map(|leg| self.radices[leg]).product()
    }

    /// The legs of a set, from the lowest digit.
    fn digits(&self, legs: LegSet) -> impl Iterator<Item = usize> + use<> {
        members(legs & self.vectors).chain(members(legs & !self.vectors))
    }

    /// What one step in the digit of `leg` adds to the number of a state of `legs`.
    pub fn stride(&self, leg: usize, legs: LegSet) -> usize {
        let lower = self.digits(legs).take_while(|&other| other != leg);
        lower.map(|other| self.radices[other]).product()
    }

    /// What each state of `inner` adds to the number of a state of `outer`.
    pub fn offsets(&self, inner: LegSet, outer: LegSet) -> Vec<u32> {
        let mut offsets = vec![0];
        for leg in self.digits(inner) {
            let (known, stride) = (offsets.len(), self.stride(leg, outer) as u32);
            for at in 0..known * (self.radices[leg] - 1) {
                offsets.push(offsets[at] + stride);
            }
        }
        offsets
    }
}
