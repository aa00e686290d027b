//! From the partial amplitudes to helicity amplitudes with their couplings.

use super::Spins;
use super::emitter::Emitter;
use super::spin_states::Segment;
use crate::amplitude::currents::Summand;
use crate::amplitude::legs::LegSet;
use crate::amplitude::representation::Representation;
use crate::amplitude::scalars::{Multiple, Scalar};
use crate::model::Constant;

/// One term of an assembled amplitude: a factor times the states of all vectors in one segment of
/// a partial amplitude.
#[derive(Clone, Copy)]
pub(crate) struct Contribution {
    /// Where the segment starts, counted from the first flow of the first partial amplitude. With `chosen`,
    /// it is counted as if there were only one flow.
    pub from: u32,
    /// The place in the arena of the factor, and of the scalar that it is a part of.
    pub factor: u32,
    pub scalar: u32,
}

/// The amplitude of one order, as `[flow][configuration][real or imaginary part][vectors' state]`.
pub(crate) struct Assembly {
    pub at: usize,
    /// The terms of the real and of the imaginary part of each configuration.
    pub contributions: Vec<Vec<Contribution>>,
    /// Where each lane asks for one configuration: room for its factors, as
    /// `[partial amplitude][state][part]`. Only that configuration is assembled.
    pub chosen: Option<usize>,
}

/// One summand in one configuration.
struct Piece<'a> {
    summand: &'a Summand,
    /// The legs with a left-handed spinor.
    left: LegSet,
    segments: Vec<Segment>,
    /// The value of the summand's factor, and its value with all helicities reversed.
    factor: Multiple,
    mirror: Multiple,
}

impl Emitter<'_> {
    /// Adds a piece to the real and the imaginary part of an amplitude.
    fn contribute(&mut self, piece: &Piece, parts: &mut [Vec<Contribution>]) {
        let (sign, factor) = piece.factor.clone().split_sign();
        let (id, negated) = (self.scalars.stored(factor), 2 * u32::from(sign < 0.0));
        let (at, real) = (self.scalar(id), self.scalars.is_real(id));
        for (part, list) in (0..).zip(parts) {
            for segment in &piece.segments {
                // Re(iᵖ c) and Im(iᵖ c) are among Re c, Im c, −Re c and −Im c.
                let which = (part + 3 * segment.phase + negated) % 4;
                if !real || which.is_multiple_of(2) {
                    list.push(Contribution {
                        from: segment.from as u32,
                        factor: at as u32 + which,
                        scalar: at as u32,
                    });
                }
            }
        }
    }

    /// Lists the terms that make the helicity amplitudes of the partial ones. Returns the factor on the
    /// sum of their squares.
    pub fn assemble(&mut self) -> Constant {
        let (roster, currents) = (&self.amplitude.roster, self.currents);
        let (summands, partials) = (&currents.amplitudes[0], self.program.partials);
        let summed = self.program.spins == Spins::Summed;
        let one = self.program.spins == Spins::One;
        let paired = self.representation != Representation::Resolved;
        let (factors, mut pieces) = (&currents.factors, Vec::new());
        for summand in summands {
            for (left, segments) in self.segments(summand, if one { 1 } else { partials.flows }) {
                let value = |left| factors.value(summand.factor, left, &mut self.scalars);
                let [factor, mirror] = [left, left ^ roster.spinors()].map(value);
                pieces.push(Piece {
                    summand,
                    left,
                    segments,
                    factor,
                    mirror,
                });
            }
        }
        let only = summed && summands.len() == 1 && self.amplitude.orders.len() == 1;
        let is_even = pieces.iter().all(|piece| piece.factor == piece.mirror);
        // The squares of a lone partial amplitude with a constant factor are summed without an assembly.
        if only && is_even && pieces[0].factor.scalar.is_none() {
            let lines = u32::from(paired) * roster.fermions.count_ones();
            let factor = &pieces[0].factor.constant;
            return factor.conj() * factor * f64::from(1 << lines);
        }

        self.separate_spin_states();

        // With real currents, a partial amplitude's mirror image is its conjugate. So half of the
        // configurations do, if the factors are real and even, or if there is only one.
        let mirrors = summed && paired && !self.is_complex && roster.fermions != 0;
        let is_real = |piece: &Piece| self.scalars.is_real_multiple(&piece.factor);
        let halved = mirrors && is_even && pieces.iter().all(is_real);
        if halved || (mirrors && only) {
            pieces.retain(|piece| piece.left >> roster.fermions.trailing_zeros() & 1 == 0);
        }
        for piece in pieces.iter_mut().filter(|_| mirrors && only && !halved) {
            if !piece.factor.is_zero() || !piece.mirror.is_zero() {
                let stored = |value: &Multiple| self.scalars.stored(value.clone().split_sign().1);
                let [own, mirror] = [&piece.factor, &piece.mirror].map(stored);
                piece.factor = Multiple::of(self.scalars.add(Scalar::Modulus(own, mirror)));
            }
        }
        pieces.retain(|piece| !piece.factor.is_zero());
        let mut configurations: Vec<LegSet> = pieces.iter().map(|piece| piece.left).collect();
        configurations.sort_unstable();
        configurations.dedup();
        configurations.resize(configurations.len().max(1), 0);

        let vector_states = self.program.vector_states;
        let states = match one {
            true => 2,
            false => 2 * configurations.len() * vector_states,
        };
        for &order in &self.amplitude.orders {
            let mut contributions = vec![Vec::new(); 2 * configurations.len()];
            for piece in pieces.iter().filter(|piece| piece.summand.order == order) {
                let place = configurations.partition_point(|&other| other < piece.left);
                self.contribute(piece, &mut contributions[2 * place..][..2]);
            }
            let count = match one {
                true => 2 * currents.partials.len() * partials.states,
                false => contributions.iter().map(Vec::len).sum(),
            };
            self.count(partials.flows * count * vector_states);
            let assembly = Assembly {
                at: self.allocate(partials.flows * states),
                contributions,
                chosen: one.then(|| self.allocate(count)),
            };
            self.program.assemblies.push(assembly);
        }
        self.program.amplitudes.at = match &self.program.assemblies[..] {
            [only] => only.at,
            _ => self.allocate(partials.flows * states),
        };
        self.program.amplitudes.states = states;
        self.program.configurations = configurations;
        if halved { 2.0 } else { 1.0 }.into()
    }
}
