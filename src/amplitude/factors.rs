//! Products of couplings and denominators, kept unevaluated beside the currents.
//!
//! Terms with the same factor add up to one current. As long as a factor is not multiplied in, its
//! current stays free of flavours, chiral couplings and widths, and so often real.

use super::legs::{LegSet, contains};
use super::numbering::Numbering;
use super::scalars::{Multiple, ScalarId, Scalars};
use crate::model::Constant;
use rustc_hash::FxHashMap;

/// What a factor is a product of.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Atom {
    Constant(Constant),
    /// g_R and g_L on the line of the fermion at a position.
    Coupling(usize, [Constant; 2]),
    Scalar(ScalarId),
    Sum(Box<[Factor]>),
}

/// A product of atoms, with a sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Factor {
    /// The number of the product. It is the same for factors that differ by their sign at most.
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
    atoms: Numbering<Atom>,
    /// Each product is a sorted list of atoms.
    products: Numbering<Box<[u32]>>,
    /// The products of two products that have been worked out.
    multiplied: FxHashMap<[u32; 2], u32>,
}

impl Factors {
    pub fn new() -> Self {
        let mut products = Numbering::default();
        products.number([].into());
        Self {
            atoms: Numbering::default(),
            products,
            multiplied: FxHashMap::default(),
        }
    }

    fn of(&mut self, atoms: Vec<u32>) -> Factor {
        Factor {
            product: self.products.number(atoms.into()),
            sign: 1,
        }
    }

    fn atom(&mut self, atom: Atom) -> Factor {
        let atom = self.atoms.number(atom);
        self.of(vec![atom])
    }

    pub fn constant(&mut self, value: Constant) -> Factor {
        match value.is_one() {
            true => Factor::ONE,
            false => self.atom(Atom::Constant(value)),
        }
    }

    /// The couplings g_R and g_L on a line. The factor names its line even if g_R = g_L, so that equal
    /// charges do not merge what other flavours need apart.
    pub fn coupling(&mut self, line: usize, values: [Constant; 2]) -> Factor {
        match values.iter().all(Constant::is_one) {
            true => Factor::ONE,
            false => self.atom(Atom::Coupling(line, values)),
        }
    }

    pub fn scalar(&mut self, id: ScalarId) -> Factor {
        self.atom(Atom::Scalar(id))
    }

    pub fn times(&mut self, a: Factor, b: Factor) -> Factor {
        let product = match [a.product.min(b.product), a.product.max(b.product)] {
            [0, other] => other,
            pair => *self.multiplied.entry(pair).or_insert_with(|| {
                let mut atoms = pair.map(|id| &self.products[id as usize][..]).concat();
                atoms.sort_unstable();
                self.products.number(atoms.into())
            }),
        };
        Factor {
            product,
            sign: a.sign * b.sign,
        }
    }

    /// The sum of factors. What the terms have in common is taken out, so that equal sums are found to be
    /// equal.
    pub fn sum(&mut self, terms: &[Factor]) -> Factor {
        if let [only] = terms {
            return *only;
        }
        let atoms = |term: &Factor| self.products[term.product as usize].to_vec();
        let mut rests: Vec<Vec<u32>> = terms.iter().map(atoms).collect();
        let mut common = rests[0].clone();
        common.retain(|atom| {
            let shared = rests.iter().all(|rest| rest.contains(atom));
            for rest in rests.iter_mut().filter(|_| shared) {
                rest.remove(rest.partition_point(|other| other < atom));
            }
            shared
        });
        let signed = |(rest, term): (_, &Factor)| self.of(rest).signed(term.sign);
        let mut rests: Vec<Factor> = rests.into_iter().zip(terms).map(signed).collect();
        rests.sort_unstable();
        let sign = rests[0].sign;
        let sum = self.atom(Atom::Sum(rests.iter().map(|f| f.signed(sign)).collect()));
        let common = self.of(common);
        self.times(common, sum).signed(sign)
    }

    /// The value of `factor` when the lines of the fermions in `left` are left-handed.
    pub fn value(&self, factor: Factor, left: LegSet, scalars: &mut Scalars) -> Multiple {
        let mut value = Multiple::from(Constant::from(f64::from(factor.sign)));
        for &atom in &self.products[factor.product as usize] {
            match &self.atoms[atom as usize] {
                Atom::Constant(constant) => value.constant = value.constant.times(constant),
                Atom::Coupling(line, values) => {
                    let coupling = &values[usize::from(contains(left, *line))];
                    value.constant = value.constant.times(coupling);
                }
                &Atom::Scalar(id) => value.scalar = scalars.product_of(value.scalar, Some(id)),
                Atom::Sum(terms) => {
                    let terms = terms.iter().map(|&term| self.value(term, left, scalars));
                    let terms = terms.collect();
                    let sum = scalars.sum(terms);
                    value = scalars.product(&value, &sum);
                }
            }
            if value.is_zero() {
                return Constant::ZERO.into();
            }
        }
        value
    }
}
