//! A small recursion beside the real one, for the size that an amplitude would have if nothing in
//! it cancelled. It has one number for each current, without spin or colour: its square, with the
//! graphs added in quadrature as their rounding errors are.

use super::emitter::Emitter;
use super::{Amplitudes, Assembly, Tabulation, leg};
use crate::amplitude::currents::Currents;
use crate::amplitude::graph::{Bilinear, CurrentType, Source, Term};
use crate::amplitude::numbering::Numbering;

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
        let place = |number: u32| {
            number
                .checked_sub(TERMS)
                .map_or(number, |term| first + term)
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
    pub fn magnitudes(
        &self,
        currents: &Currents,
        partials: Amplitudes,
        assemblies: &[Assembly],
        tabulation: &Tabulation,
    ) -> Magnitudes {
        let (mut builder, mut numbers) = (MagnitudesBuilder::default(), Vec::new());
        let place = |id| self.known.scalars.get(&id).map(|known| known.0);
        for node in &currents.nodes {
            let position = node.legs.trailing_zeros();
            let record = position * leg::SIZE as u32;
            let number = match (&node.source, node.kind) {
                (Source::Leg, CurrentType::Weyl | CurrentType::Dirac) => {
                    builder.seed(Seed::Spinor(position))
                }
                (Source::Leg, CurrentType::Vector)
                    if !self.amplitude.roster.masses[position as usize].is_zero() =>
                {
                    builder.seed(Seed::Longitudinal(position))
                }
                (Source::Leg, _) => ONE,
                (Source::Momentum, _) => ENERGY,
                (Source::SmallHalf, _) => builder.seed(Seed::Real(record + leg::SMALL_HALF as u32)),
                (&Source::Scalar(id), _) => {
                    place(id).map_or(ZERO, |at| builder.seed(Seed::Complex(at)))
                }
                (Source::Terms(terms), _) => builder.sum(terms, &numbers),
            };
            let propagator =
                node.propagator
                    .map_or(ONE, |propagator| match place(propagator.pole) {
                        None => ZERO,
                        Some(at) if node.kind == CurrentType::Vector => {
                            builder.seed(Seed::Real(at))
                        }
                        Some(at) => builder.seed(Seed::Fermion(at)),
                    });
            numbers.push(builder.term([number, propagator, ONE], ZERO));
        }

        let mut factors = vec![Vec::new(); currents.partials.len()];
        for assembly in assemblies {
            let flows = if assembly.chosen.is_some() {
                1
            } else {
                partials.flows
            };
            for contribution in assembly.contributions.iter().flatten() {
                let partial = contribution.from as usize / (flows * partials.states);
                factors[partial].push(contribution.scalar);
            }
        }
        for &[weight, overlap] in tabulation.values.iter().flatten() {
            let sides = tabulation.overlaps[overlap as usize]
                .iter()
                .flat_map(|dot| dot.from);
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
                let start = builder.factors.len() as u32;
                builder.factors.extend(&*factors);
                let seed = if is_family {
                    Seed::Weights
                } else {
                    Seed::Factors
                };
                weight = builder.seed(seed(start, builder.factors.len() as u32));
            }
            let size = builder.sum(terms, &numbers);
            total = builder.term([size, weight, ONE], total);
        }
        builder.finish(total)
    }
}
