//! From the partial amplitudes to helicity amplitudes with their couplings.

use super::emitter::Emitter;
use super::spin_states::Segment;
use super::{Amplitudes, Spins};
use crate::amplitude::currents::{Currents, Summand};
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

impl Assembly {
    pub(super) fn bytes(&self) -> usize {
        self.contributions
            .iter()
            .map(|list| 24 + size_of_val(&list[..]))
            .sum()
    }
}

pub(super) struct Assembled {
    pub configurations: Vec<LegSet>,
    pub assemblies: Vec<Assembly>,
    pub amplitudes: Amplitudes,
    /// The factor on the sum of the squares of the `amplitudes`.
    pub weight: Constant,
}

impl Assembled {
    /// The partial amplitudes themselves, where their squares can be summed without an assembly.
    pub fn as_it_is(amplitudes: Amplitudes, weight: Constant) -> Self {
        Self {
            configurations: Vec::new(),
            assemblies: Vec::new(),
            amplitudes,
            weight,
        }
    }
}

impl Emitter<'_> {
    /// Adds `factor` times the segments to the real and the imaginary part of an amplitude.
    fn contribute(
        &mut self,
        factor: Multiple,
        segments: &[Segment],
        parts: &mut [Vec<Contribution>],
    ) {
        let (sign, factor) = factor.split_sign();
        let (id, negated) = (self.scalars.stored(factor), 2 * u32::from(sign < 0.0));
        let (at, real) = (self.scalar(id), self.scalars.is_real(id));
        for (part, list) in (0..).zip(parts) {
            for segment in segments {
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

    /// Lists the terms that make the amplitudes of the `partials`, which have an imaginary part if
    /// `complex`.
    pub fn assemble(
        &mut self,
        currents: &Currents,
        partials: Amplitudes,
        complex: bool,
    ) -> Assembled {
        let (roster, summands) = (&self.amplitude.roster, &currents.amplitudes[0]);
        let (summed, paired) = (
            self.request.spins() == Spins::Summed,
            self.representation != Representation::Resolved,
        );
        let mut terms: Vec<(&Summand, LegSet, Vec<Segment>, [Multiple; 2])> = Vec::new();
        let one = self.request.spins() == Spins::One;
        let layout = Amplitudes {
            flows: if one { 1 } else { partials.flows },
            ..partials
        };
        for summand in summands {
            for (left, segments) in self.segments(currents, summand, layout, complex) {
                let values = [left, left ^ roster.spinors()].map(|left| {
                    currents
                        .factors
                        .value(summand.factor, left, &mut self.scalars)
                });
                terms.push((summand, left, segments, values));
            }
        }
        let only = summed && summands.len() == 1 && self.amplitude.orders.len() == 1;
        let is_even = terms.iter().all(|(.., [own, mirror])| own == mirror);
        if only && is_even && terms[0].3[0].scalar.is_none() {
            let lines = if paired {
                roster.fermions.count_ones()
            } else {
                0
            };
            let factor = &terms[0].3[0].constant;
            let weight = factor.conj() * factor * f64::from(1 << lines);
            return Assembled::as_it_is(partials, weight);
        }

        self.separate_spin_states(currents, partials, complex);

        // With real currents, a partial amplitude's mirror image is its conjugate. So half of the
        // configurations do, if the factors are real and even, or if there is only one.
        let mirrors = summed && paired && !complex && roster.fermions != 0;
        let halved = mirrors
            && is_even
            && terms
                .iter()
                .all(|term| self.scalars.is_real_multiple(&term.3[0]));
        if halved || (mirrors && only) {
            terms.retain(|term| term.1 >> roster.fermions.trailing_zeros() & 1 == 0);
        }
        for (.., values) in terms.iter_mut().filter(|_| mirrors && only && !halved) {
            if values.iter().any(|value| !value.is_zero()) {
                let [own, mirror] = values
                    .clone()
                    .map(|value| self.scalars.stored(value.split_sign().1));
                values[0] = Multiple::of(self.scalars.add(Scalar::Modulus(own, mirror)));
            }
        }
        terms.retain(|term| !term.3[0].is_zero());
        let mut configurations: Vec<LegSet> = terms.iter().map(|term| term.1).collect();
        configurations.sort_unstable();
        configurations.dedup();
        configurations.resize(configurations.len().max(1), 0);

        let vector_states = self.states.count(roster.vectors);
        let states = if one {
            2
        } else {
            2 * configurations.len() * vector_states
        };
        let mut assemblies = Vec::new();
        for &order in &self.amplitude.orders {
            let mut contributions = vec![Vec::new(); 2 * configurations.len()];
            for (_, left, segments, [factor, _]) in
                terms.iter().filter(|term| term.0.order == order)
            {
                let place = configurations.partition_point(|other| other < left);
                self.contribute(
                    factor.clone(),
                    segments,
                    &mut contributions[2 * place..][..2],
                );
            }
            let count = match one {
                true => 2 * currents.partials.len() * partials.states,
                false => contributions.iter().map(Vec::len).sum(),
            };
            self.count(partials.flows * count * vector_states);
            assemblies.push(Assembly {
                at: self.allocate(partials.flows * states),
                contributions,
                chosen: one.then(|| self.allocate(count)),
            });
        }
        let at = match &assemblies[..] {
            [only] => only.at,
            _ => self.allocate(partials.flows * states),
        };
        Assembled {
            configurations,
            assemblies,
            amplitudes: Amplitudes {
                at,
                states,
                ..partials
            },
            weight: if halved { 2.0 } else { 1.0 }.into(),
        }
    }
}
