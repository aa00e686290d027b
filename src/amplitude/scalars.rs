//! The complex numbers that a point has one of: denominators, and couplings times denominators.

use super::legs::LegSet;
use super::numbering::Numbering;
use crate::model::{Constant, Mass};
use crate::numeric::Complex;
use std::mem::take;

/// The denominator P² − M² + iMΓ of a propagator.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Pole {
    /// The legs on one side of the propagator.
    pub legs: LegSet,
    pub mass: Mass,
    /// MΓ.
    pub width: Constant,
    /// If its species is also a leg, it has its width only in crossings that reach the pole.
    pub reach: Option<Reach<Mass>>,
    /// The propagator vanishes where √P² is closer than this to M.
    pub window: Constant,
    /// The mass in a fermion's numerator, and zero for a boson.
    pub numerator: Constant,
    pub coloured: bool,
}

/// What decides whether a propagator [reaches its pole](super::reaches_pole).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Reach<M> {
    pub sides: [LegSet; 2],
    /// The mass of the propagator, and that at each position.
    pub mass: M,
    pub masses: Vec<M>,
    /// In a decay, the position that stands for its parent, and so counts as incoming.
    pub parent: LegSet,
}

pub(crate) type ScalarId = u32;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Scalar {
    /// One over a denominator.
    Pole(Pole),
    /// g_s²/2.
    Strong,
    /// In a program of one helicity: 1 if the leg at this position has a left-handed spinor, and else 0.
    IsLeft(usize),
    Sum(Box<[Multiple]>),
    Product(ScalarId, ScalarId),
    /// a* b.
    ConjugateProduct(ScalarId, ScalarId),
    /// √(|a|² + |b|²).
    Modulus(ScalarId, ScalarId),
}

/// A constant, or a constant times a scalar.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Multiple {
    pub constant: Constant,
    pub scalar: Option<ScalarId>,
}

impl Multiple {
    pub fn of(scalar: ScalarId) -> Self {
        Self {
            constant: 1.0.into(),
            scalar: Some(scalar),
        }
    }

    /// The multiple times a number that is not zero.
    pub fn times(self, number: impl Into<Complex>) -> Self {
        Self {
            constant: self.constant.scaled(number.into()),
            ..self
        }
    }

    /// A sign, and the multiple without it. A multiple and its negative give the same second part.
    pub fn split_sign(self) -> (f64, Self) {
        let sign = self.constant.sign();
        (sign, self.times(sign))
    }

    pub fn is_zero(&self) -> bool {
        self.constant.is_zero()
    }
}

impl From<Constant> for Multiple {
    fn from(constant: Constant) -> Self {
        Self {
            constant,
            scalar: None,
        }
    }
}

/// The scalars of an amplitude. Each comes after those that it is made of.
#[derive(Clone, Default)]
pub(crate) struct Scalars {
    pub list: Numbering<Scalar>,
    real: Vec<bool>,
}

impl Scalars {
    pub fn add(&mut self, scalar: Scalar) -> ScalarId {
        let id = self.list.number(scalar);
        if id as usize == self.real.len() {
            self.real.push(match &self.list[id as usize] {
                Scalar::Pole(pole) => pole.width.is_zero(),
                Scalar::Sum(terms) => terms.iter().all(|term| self.is_real_multiple(term)),
                &Scalar::Product(a, b) => self.is_real(a) && self.is_real(b),
                &Scalar::ConjugateProduct(a, b) => a == b || (self.is_real(a) && self.is_real(b)),
                Scalar::Strong | Scalar::IsLeft(_) | Scalar::Modulus(..) => true,
            });
        }
        id
    }

    pub fn is_real(&self, id: ScalarId) -> bool {
        self.real[id as usize]
    }

    pub fn is_real_multiple(&self, value: &Multiple) -> bool {
        value.scalar.is_none_or(|id| self.is_real(id)) && value.constant.is_real()
    }

    pub fn product(&mut self, a: &Multiple, b: &Multiple) -> Multiple {
        let constant = a.constant.times(&b.constant);
        let scalar = match constant.is_zero() {
            true => None,
            false => self.product_of(a.scalar, b.scalar),
        };
        Multiple { constant, scalar }
    }

    /// The product of two scalars, where `None` stands for 1.
    pub fn product_of(&mut self, a: Option<ScalarId>, b: Option<ScalarId>) -> Option<ScalarId> {
        match (a, b) {
            (Some(a), Some(b)) => Some(self.add(Scalar::Product(a.min(b), a.max(b)))),
            _ => a.or(b),
        }
    }

    pub fn sum(&mut self, mut terms: Vec<Multiple>) -> Multiple {
        terms.sort_by_key(|term| term.scalar);
        terms.dedup_by(|later, kept| {
            let same = later.scalar == kept.scalar;
            if same {
                kept.constant = take(&mut kept.constant) + take(&mut later.constant);
            }
            same
        });
        terms.retain(|term| !term.is_zero());
        if terms.len() < 2 {
            return terms.pop().unwrap_or(Constant::ZERO.into());
        }
        let sign = terms[0].constant.sign();
        let terms = terms.into_iter().map(|term| term.times(sign));
        Multiple::of(self.add(Scalar::Sum(terms.collect()))).times(sign)
    }

    /// A multiple with the real part of a* b. Only one of each two conjugate scalars is made.
    pub fn real_overlap(&mut self, a: &Multiple, b: &Multiple) -> Multiple {
        if a.scalar > b.scalar {
            return self.real_overlap(b, a);
        }
        let scalar = match (a.scalar, b.scalar) {
            (Some(a), Some(b)) => Some(self.add(Scalar::ConjugateProduct(a, b))),
            (_, b) => b,
        };
        let mut constant = a.constant.conj().times(&b.constant);
        if scalar.is_none_or(|id| self.is_real(id)) {
            constant = constant.real_part();
        }
        Multiple { constant, scalar }
    }

    /// `value` as a scalar that is stored with its negative, which a pole and g_s²/2 are not.
    pub fn stored(&mut self, value: Multiple) -> ScalarId {
        let terms = match value.scalar.map(|id| (id, &self.list[id as usize])) {
            None | Some((_, Scalar::Pole(_) | Scalar::Strong)) => [value].into(),
            Some((id, _)) if value.constant.is_one() => return id,
            Some((_, Scalar::Sum(terms))) => (terms.iter())
                .map(|term| Multiple {
                    constant: term.constant.times(&value.constant),
                    scalar: term.scalar,
                })
                .collect(),
            Some(_) => [value].into(),
        };
        self.add(Scalar::Sum(terms))
    }
}
