//! Products of couplings and denominators, kept as symbols beside the currents.
//!
//! Terms with the same factor add up to one current. As long as a factor is not multiplied in, its
//! current stays free of flavours, chiral couplings and widths, and so often real.

use super::legs::{LegSet, contains};
use super::numbering::Numbering;
use super::scalars::{Multiple, ScalarId, Scalars};
use crate::numeric::Complex;
use rustc_hash::FxHashMap;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Symbol {
    Constant(Complex),
    /// g_R and g_L on the line of the fermion at a position.
    Coupling(usize, [Complex; 2]),
    Scalar(ScalarId),
    Sum(Box<[Factor]>),
}

/// A product of symbols, with a sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Factor {
    /// Equal for factors that differ by their sign at most.
    pub product: u32,
    pub sign: i8,
}

impl Factor {
    pub const ONE: Self = Self {
        product: 0,
        sign: 1,
    };

    pub fn signed(self, sign: i8) -> Self {
        Self {
            sign: self.sign * sign,
            ..self
        }
    }

    pub fn is_sign(self) -> bool {
        self.product == 0
    }
}

pub(crate) struct Factors {
    symbols: Numbering<Symbol>,
    /// Sorted lists of symbols.
    products: Numbering<Box<[u32]>>,
    multiplied: FxHashMap<[u32; 2], u32>,
}

impl Factors {
    pub fn new() -> Self {
        let mut products = Numbering::default();
        products.number([].into());
        Self {
            symbols: Numbering::default(),
            products,
            multiplied: FxHashMap::default(),
        }
    }

    fn of(&mut self, symbols: Vec<u32>) -> Factor {
        Factor {
            product: self.products.number(symbols.into()),
            sign: 1,
        }
    }

    fn symbol(&mut self, symbol: Symbol) -> Factor {
        let symbol = self.symbols.number(symbol);
        self.of(vec![symbol])
    }

    pub fn constant(&mut self, value: Complex) -> Factor {
        match value {
            Complex::ONE => Factor::ONE,
            _ => self.symbol(Symbol::Constant(value)),
        }
    }

    /// It names its line even if g_R = g_L, so that equal charges do not merge what other flavours
    /// need apart.
    pub fn coupling(&mut self, line: usize, values: [Complex; 2]) -> Factor {
        match values {
            [Complex::ONE, Complex::ONE] => Factor::ONE,
            _ => self.symbol(Symbol::Coupling(line, values)),
        }
    }

    pub fn scalar(&mut self, id: ScalarId) -> Factor {
        self.symbol(Symbol::Scalar(id))
    }

    pub fn times(&mut self, a: Factor, b: Factor) -> Factor {
        let product = match [a.product.min(b.product), a.product.max(b.product)] {
            [0, other] => other,
            pair => *self.multiplied.entry(pair).or_insert_with(|| {
                let mut symbols = pair.map(|id| &self.products[id as usize][..]).concat();
                symbols.sort_unstable();
                self.products.number(symbols.into())
            }),
        };
        Factor {
            product,
            sign: a.sign * b.sign,
        }
    }

    /// What the terms have in common is taken out, so that equal sums are found to be equal.
    pub fn sum(&mut self, terms: &[Factor]) -> Factor {
        if let [only] = terms {
            return *only;
        }
        let symbols = |term: &Factor| self.products[term.product as usize].to_vec();
        let mut rests: Vec<Vec<u32>> = terms.iter().map(symbols).collect();
        let mut common = rests[0].clone();
        common.retain(|symbol| {
            let shared = rests.iter().all(|rest| rest.contains(symbol));
            for rest in rests.iter_mut().filter(|_| shared) {
                rest.remove(rest.partition_point(|other| other < symbol));
            }
            shared
        });
        let rests = rests.into_iter().zip(terms);
        let mut rests: Vec<Factor> = rests
            .map(|(rest, term)| self.of(rest).signed(term.sign))
            .collect();
        rests.sort_unstable();
        let sign = rests[0].sign;
        let sum = self.symbol(Symbol::Sum(rests.iter().map(|f| f.signed(sign)).collect()));
        let common = self.of(common);
        self.times(common, sum).signed(sign)
    }

    /// The value of `factor` when the lines of the fermions in `left` are left-handed.
    pub fn value(&self, factor: Factor, left: LegSet, scalars: &mut Scalars) -> Multiple {
        let mut value = Multiple::from(Complex::from(f64::from(factor.sign)));
        for &symbol in &self.products[factor.product as usize] {
            let next = match &self.symbols[symbol as usize] {
                &Symbol::Constant(constant) => constant.into(),
                &Symbol::Coupling(line, values) => values[usize::from(contains(left, line))].into(),
                &Symbol::Scalar(id) => Multiple::of(id),
                Symbol::Sum(terms) => {
                    let terms = terms.iter().map(|&term| self.value(term, left, scalars));
                    let terms = terms.collect();
                    scalars.sum(terms)
                }
            };
            value = scalars.product(value, next);
        }
        value
    }
}
