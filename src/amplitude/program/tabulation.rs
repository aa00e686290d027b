//! The values of many sets of flavours from the partial amplitudes that they share.
//!
//! A value is a quadratic form in its flavours' factors. So colour and spin are summed once, into
//! *overlaps* of the partial amplitudes, and each class of flavours is a short sum of those.

use super::emitter::Emitter;
use super::spin_states::Segment;
use crate::amplitude::currents::Summand;
use crate::amplitude::legs::LegSet;
use crate::amplitude::numbering::Numbering;
use crate::amplitude::scalars::{Multiple, Scalar};
use crate::model::{Constant, Order};
use crate::numeric::Complex;
use std::collections::BTreeMap;

/// ± the product of two segments, summed over colour and the states of the vectors.
#[derive(Clone, Copy)]
pub(crate) struct Dot {
    pub from: [u32; 2],
    pub sign: f64,
}

#[derive(Default)]
pub(crate) struct Tabulation {
    /// Each overlap is a sum of products that every class weighs alike.
    pub overlaps: Vec<Vec<Dot>>,
    /// Whether the only overlap is the plain square of the only partial amplitude.
    pub is_square: bool,
    /// For each class, its terms: the place of a weight in the arena, and an overlap.
    pub values: Vec<Vec<[u32; 2]>>,
}

impl Emitter<'_> {
    /// The weight of each product of two segments in the value of one amplitude. Only its real
    /// part counts.
    fn weights(&mut self, summands: &[Summand]) -> BTreeMap<[u32; 2], Vec<Multiple>> {
        let powers_of_i = [Complex::ONE, Complex::I, -Complex::ONE, -Complex::I];
        let (factors, flows) = (&self.currents.factors, self.program.partials.flows);
        let mut configurations: BTreeMap<LegSet, Vec<(Order, usize, Multiple)>> = BTreeMap::new();
        for summand in summands {
            for (left, segments) in self.segments(summand, flows) {
                let factor = factors.value(summand.factor, left, &mut self.scalars);
                let term = |&Segment { from, phase }: &Segment| {
                    let phase = powers_of_i[phase as usize % 4];
                    (summand.order, from, factor.clone().times(phase))
                };
                let terms = segments.iter().map(term).filter(|term| !term.2.is_zero());
                configurations.entry(left).or_default().extend(terms);
            }
        }
        let strong = self.scalars.add(Scalar::Strong);
        let mut weights = BTreeMap::<_, Vec<_>>::new();
        for terms in configurations.values() {
            for (count, &(order, from, ref factor)) in terms.iter().enumerate() {
                for (place, &(other, to, ref by)) in terms[..=count].iter().enumerate() {
                    let mut weight = self.scalars.real_overlap(factor, by);
                    if weight.is_zero() || !self.amplitude.wanted.selects(order, other) {
                        continue;
                    }
                    if place < count {
                        weight = weight.times(2.0);
                    }
                    for _ in self.amplitude.base_power() as u32..(order.qcd + other.qcd) / 2 {
                        weight = self.scalars.product(&weight, &Multiple::of(strong));
                    }
                    let pair = [from.min(to), from.max(to)].map(|at| at as u32);
                    weights.entry(pair).or_default().push(weight);
                }
            }
        }
        weights
    }

    /// Lists the overlaps and the terms of each class. Returns the factor on their sums.
    pub fn tabulate(&mut self) -> Constant {
        let (currents, partials) = (self.currents, self.program.partials);
        let mut by_pair: BTreeMap<[u32; 2], Vec<(usize, Multiple)>> = BTreeMap::new();
        for (class, summands) in currents.amplitudes.iter().enumerate() {
            for (pair, terms) in self.weights(summands) {
                let weight = self.scalars.sum(terms);
                if !weight.is_zero() {
                    by_pair.entry(pair).or_default().push((class, weight));
                }
            }
        }
        let (mut weightings, mut overlaps) = (Numbering::default(), Vec::<Vec<Dot>>::new());
        for (from, weights) in by_pair {
            let sign = weights[0].1.constant.sign();
            let signed = |(class, weight): (usize, Multiple)| (class, weight.times(sign));
            let overlap =
                weightings.number(Vec::from_iter(weights.into_iter().map(signed))) as usize;
            overlaps.resize(weightings.len(), Vec::new());
            overlaps[overlap].push(Dot { from, sign });
        }
        let mut values = vec![Vec::new(); currents.amplitudes.len()];
        for (overlap, weights) in (0..).zip(weightings.into_values()) {
            for (class, weight) in weights {
                // The negative of a scalar is stored beside it.
                let (sign, weight) = weight.split_sign();
                let id = self.scalars.stored(weight);
                let at = self.scalar(id) + 2 * usize::from(sign < 0.0);
                values[class].push([at as u32, overlap]);
            }
        }
        let vector_states = self.program.vector_states;
        let dots: usize = overlaps.iter().map(Vec::len).sum();
        let terms: usize = values.iter().map(Vec::len).sum();
        self.count(dots * (partials.flows * vector_states + 8) + 2 * terms);
        let is_diagonal = |dot: &Dot| dot.from[0] == dot.from[1] && dot.sign > 0.0;
        let is_whole = currents.partials.len() == 1 && dots * vector_states == partials.states;
        let is_square = is_whole && overlaps.len() == 1 && overlaps[0].iter().all(is_diagonal);
        // Polarisations can make every class vanish. The sums still run on one overlap, which no class takes.
        if overlaps.is_empty() {
            let (from, sign) = ([0, 0], 1.0);
            overlaps.push(vec![Dot { from, sign }]);
        }
        self.program.tabulation = Tabulation {
            is_square,
            overlaps,
            values,
        };
        // A plain square needs no separation, which only doubles it for each further unit.
        if is_square {
            return f64::from(1 << self.units().len().saturating_sub(1)).into();
        }
        self.separate_spin_states();
        1.0.into()
    }
}
