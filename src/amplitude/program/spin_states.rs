//! From the real states of paired lines to their spin states.
//!
//! With J the charge conjugation, let a = χ̄ Γ ψ and b = χ̄ Γ Jψ for a line. Its four spin states
//! have the amplitudes a, b, −b* and a*, and the recursion carries Re a, Im a, Re b and Im b. A
//! massless line has b = 0, with a right-handed and a* left-handed. For one helicity, a Dirac line
//! gets the spinors that are asked for, and carries only their a.
//!
//! So each line has an imaginary unit of its own, which a spin state sets to i or −i. One pass of
//! sums and differences for each further unit leaves two real numbers for each configuration.

use super::append;
use super::emitter::Emitter;
use super::ops::{Run, Separation};
use crate::amplitude::currents::Summand;
use crate::amplitude::legs::{LegSet, members};
use crate::amplitude::representation::Representation;

/// The states of all vectors in one real state of a partial amplitude, and the power of i with
/// which they enter a configuration.
#[derive(Clone, Copy)]
pub(super) struct Segment {
    /// Where the segment starts, counted from the first flow of the first partial amplitude.
    pub from: usize,
    pub phase: u32,
}

/// For each spin state of a line: whether the fermion and the antifermion are left-handed, and
/// whether it is b rather than a. A left-handed fermion has the conjugate, and b* a minus sign. A
/// massless line has the first two.
const SPIN_STATES: [[bool; 3]; 4] = [
    [false, false, false],
    [true, true, false],
    [false, true, true],
    [true, false, true],
];

impl Emitter<'_> {
    /// What each imaginary unit adds to the number of a state: the true i first, if there is one.
    pub fn units(&self) -> Vec<usize> {
        let fermions = self.amplitude.roster.fermions & self.states.all;
        let lines = members(fermions).map(|fermion| self.states.stride(fermion, self.states.all));
        let true_i = self.is_complex.then_some(self.program.partials.states / 2);
        true_i.into_iter().chain(lines).collect()
    }

    /// Turns each unit but the first into a choice of ± the first, in place.
    pub fn separate_spin_states(&mut self) {
        let (units, partials) = (self.units(), self.program.partials);
        let rows = self.program.n_partials * partials.flows;
        for &unit in units.iter().skip(1) {
            let lacks = |state: usize, unit: usize| (state / unit).is_multiple_of(2);
            let real = (0..partials.states).filter(|&s| lacks(s, units[0]) && lacks(s, unit));
            let op = Separation {
                at: partials.at as u32,
                rows: rows as u32,
                units: [units[0] as u32, unit as u32],
                real_states: append(&mut self.program.offsets, real.map(|state| state as u32)),
            };
            self.program.push(Run::Separate, vec![op]);
            self.count(rows * partials.states);
        }
    }

    /// Each configuration of a summand, as its legs with a left-handed spinor, and the segments
    /// that it is made of once the spin states are separated. A partial amplitude counts as
    /// this many `flows`.
    pub fn segments(&self, summand: &Summand, flows: usize) -> Vec<(LegSet, Vec<Segment>)> {
        let (pairing, units) = (&self.currents.pairings[summand.pairing], self.units());
        let start = Segment {
            from: summand.partial * flows * self.program.partials.states,
            // A resolved left-handed spinor is minus the charge conjugate of the right-handed one.
            phase: 2 * (u32::from(pairing.odd) + summand.left.count_ones()),
        };
        // The configuration, its real segment, and whether the first unit is −i, once that is known.
        let mut all = vec![(summand.left, start, self.is_complex.then_some(false))];
        let is_paired = self.representation != Representation::Resolved;
        for &[fermion, antifermion] in pairing.lines.iter().filter(|_| is_paired) {
            let is_dirac = self.representation.is_dirac(fermion);
            let is_given = is_dirac && self.representation.line_states(fermion) < 4;
            let unit = match self.representation.lines_have_states() {
                true => self.states.stride(fermion, self.states.all),
                false => 0,
            };
            let extend = |&(left, real, conjugate): &(LegSet, Segment, Option<bool>)| {
                let states = SPIN_STATES[..2 << u32::from(is_dirac)].iter();
                states.map(move |&[first, second, is_b]| {
                    let bits = u32::from(first) << fermion | u32::from(second) << antifermion;
                    let (first, is_b) = (first && !is_given, is_b && !is_given);
                    let conjugate = conjugate.unwrap_or(first);
                    let real = Segment {
                        from: real.from
                            + unit * (2 * usize::from(is_b) + usize::from(first != conjugate)),
                        phase: real.phase + 2 * u32::from(first && is_b),
                    };
                    (left | bits, real, Some(conjugate))
                })
            };
            all = all.iter().flat_map(extend).collect();
        }
        let both = |(left, real, conjugate): (LegSet, Segment, Option<bool>)| {
            let imaginary = conjugate.map(|conjugate| Segment {
                from: real.from + units[0],
                phase: real.phase + if conjugate { 3 } else { 1 },
            });
            (left, [real].into_iter().chain(imaginary).collect())
        };
        all.into_iter().map(both).collect()
    }
}
