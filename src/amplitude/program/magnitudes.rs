//! A small recursion beside the real one, for the size that an amplitude would have if nothing in
//! it cancelled. It has one number for each current, without spin or colour: its square, with the
//! graphs added in quadrature as their rounding errors are.

use super::Frame;
use super::emitter::Emitter;
use super::{append, leg};
use crate::amplitude::graph::{Bilinear, CurrentType, Source, Term};
use crate::amplitude::numbering::Numbering;
use std::ops::Range;

/// A number that the recursion starts from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Seed {
    /// 2E of the leg at this position.
    Spinor(u32),
    /// E²/M² of the leg at this position.
    Longitudinal(u32),
    /// The square of the real or complex number at this place.
    Real(u32),
    Complex(u32),
    /// |1/D|² (E² + m²) of the denominator at this place.
    Fermion(u32),
    /// The sum of the squares of the complex numbers at this range of [`Magnitudes::factors`].
    Factors(u32, u32),
    /// The sum of the sizes of the real numbers at such a range: the weights of a family's overlaps.
    Weights(u32, u32),
}

/// The product of three earlier numbers, plus a fourth.
#[derive(Clone, Copy)]
pub(crate) struct MagnitudeTerm {
    pub factors: [u32; 3],
    pub addend: u32,
}

/// The recursion of the magnitudes. Its numbers are 0, 1, a beam's squared energy, the seeds, and then one
/// for each term. The last number is the amplitude's.
#[derive(Default)]
pub(crate) struct Magnitudes {
    pub seeds: Vec<Seed>,
    pub terms: Vec<MagnitudeTerm>,
    pub factors: Vec<u32>,
}

const ZERO: u32 = 0;
const ONE: u32 = 1;
const ENERGY: u32 = 2;
/// Terms are numbered from here until the seeds are counted.
const TERMS: u32 = 1 << 30;

impl Magnitudes {
    pub const FIRST_SEED: usize = 3;

    pub fn len(&self) -> usize {
        Self::FIRST_SEED + self.seeds.len() + self.terms.len()
    }
}

#[derive(Default)]
struct MagnitudesBuilder {
    seeds: Numbering<Seed>,
    terms: Numbering<([u32; 3], u32)>,
    factors: Vec<u32>,
}

impl MagnitudesBuilder {
    fn seed(&mut self, seed: Seed) -> u32 {
        Magnitudes::FIRST_SEED as u32 + self.seeds.number(seed)
    }

    fn term(&mut self, mut factors: [u32; 3], addend: u32) -> u32 {
        factors.sort_unstable();
        match (factors, addend) {
            ([ZERO, ..], _) => addend,
            ([ONE, ONE, only], ZERO) => only,
            _ => TERMS + self.terms.number((factors, addend)),
        }
    }

    fn sum(&mut self, products: &[Term], numbers: &[u32]) -> u32 {
        use Bilinear::{HiggsGluon, ThreeVectors, YangMills};
        products.iter().fold(ZERO, |sum, term| {
            let has_momentum = matches!(term.bilinear, YangMills | ThreeVectors | HiggsGluon);
            let [a, b] = [term.a, term.b].map(|id| numbers[id as usize]);
            self.term([a, b, if has_momentum { ENERGY } else { ONE }], sum)
        })
    }

    fn finish(self, total: u32) -> Magnitudes {
        let first = (Magnitudes::FIRST_SEED + self.seeds.len()) as u32;
        let place = |number: u32| match number {
            TERMS.. => first + (number - TERMS),
            _ => number,
        };
        let last = (total < TERMS || total + 1 != TERMS + self.terms.len() as u32)
            .then_some(([ONE, ONE, total], ZERO));
        let terms = self.terms.into_values().into_iter().chain(last);
        let term = |(factors, addend): ([u32; 3], u32)| MagnitudeTerm {
            factors: factors.map(place),
            addend: place(addend),
        };
        Magnitudes {
            terms: terms.map(term).collect(),
            seeds: self.seeds.into_values(),
            factors: self.factors,
        }
    }
}

impl Emitter<'_> {
    /// Builds the recursion of the magnitudes. A scalar that the program does not compute belongs to a
    /// current that colour has removed, and counts as zero.
    pub fn magnitudes(&self) -> Magnitudes {
        let (currents, partials) = (self.currents, self.program.partials);
        let (assemblies, tabulation) = (&self.program.assemblies, &self.program.tabulation);
        let (mut builder, mut numbers) = (MagnitudesBuilder::default(), Vec::new());
        let place = |id| self.known.scalars.get(&id).map(|known| known.0);
        for node in &currents.nodes {
            let position = node.legs.trailing_zeros();
            let record = position * leg::SIZE as u32;
            let is_heavy_vector = node.legs & self.amplitude.roster.massive_vectors() != 0;
            let number = match &node.source {
                Source::Leg if node.kind.is_spinor() => builder.seed(Seed::Spinor(position)),
                Source::Leg if is_heavy_vector => builder.seed(Seed::Longitudinal(position)),
                Source::Leg => ONE,
                Source::Momentum => ENERGY,
                &Source::Frame(place) => match (place, (self.frame(node.legs) + place) as u32) {
                    (Frame::MASS, at) => builder.seed(Seed::Real(at)),
                    // Its two light-cone components stand for its size.
                    (Frame::LONGITUDINAL | Frame::VELOCITY, at) => builder.seed(Seed::Complex(at)),
                    _ => ONE,
                },
                Source::SmallHalf => builder.seed(Seed::Real(record + leg::SMALL_HALF as u32)),
                &Source::Scalar(id) => place(id).map_or(ZERO, |at| builder.seed(Seed::Complex(at))),
                Source::Terms(terms) => builder.sum(terms, &numbers),
            };
            let propagator = match node.propagator.map(|propagator| place(propagator.pole)) {
                None => ONE,
                Some(None) => ZERO,
                Some(Some(at)) if node.kind == CurrentType::Vector => builder.seed(Seed::Real(at)),
                Some(Some(at)) => builder.seed(Seed::Fermion(at)),
            };
            numbers.push(builder.term([number, propagator, ONE], ZERO));
        }

        let mut factors = vec![Vec::new(); currents.partials.len()];
        for assembly in assemblies {
            let flows = assembly.chosen.map_or(partials.flows, |_| 1);
            for contribution in assembly.contributions.iter().flatten() {
                let partial = contribution.from as usize / (flows * partials.states);
                factors[partial].push(contribution.scalar);
            }
        }
        for &[weight, overlap] in tabulation.values.iter().flatten() {
            let dots = &tabulation.overlaps[overlap as usize];
            let sides = dots.iter().flat_map(|dot| dot.from);
            for partial in sides.map(|from| from as usize / (partials.flows * partials.states)) {
                if factors[partial].last() != Some(&weight) {
                    factors[partial].push(weight);
                }
            }
        }
        let (mut total, is_family) = (ZERO, !tabulation.values.is_empty());
        for (terms, factors) in currents.partials.iter().zip(&mut factors) {
            factors.sort_unstable();
            factors.dedup();
            let mut weight = ONE;
            if is_family || !assemblies.is_empty() {
                let Range { start, end } = append(&mut builder.factors, factors.drain(..));
                weight = builder.seed(match is_family {
                    true => Seed::Weights(start, end),
                    false => Seed::Factors(start, end),
                });
            }
            let size = builder.sum(terms, &numbers);
            total = builder.term([size, weight, ONE], total);
        }
        builder.finish(total)
    }
}
