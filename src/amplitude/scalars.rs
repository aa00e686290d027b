//! The complex numbers that a point has one of: denominators, and couplings times denominators.

use super::legs::LegSet;
use super::numbering::Numbering;
use crate::numeric::Complex;

/// The denominator P² − M² + iMΓ of a propagator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Pole {
    /// The legs on one side of it.
    pub legs: LegSet,
    /// M² − iMΓ.
    pub squared: Complex,
    /// Whether its species is also a leg. It then has its width only in crossings that reach the pole.
    pub is_of_leg: bool,
    /// The mass in a fermion's numerator.
    pub numerator: Complex,
    pub coloured: bool,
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Multiple {
    pub constant: Complex,
    pub scalar: Option<ScalarId>,
}

impl Multiple {
    pub fn of(scalar: ScalarId) -> Self {
        Self {
            constant: Complex::ONE,
            scalar: Some(scalar),
        }
    }

    pub fn times(self, constant: Complex) -> Self {
        Self {
            constant: self.constant * constant,
            ..self
        }
    }

    /// 1 or −1, and opposite for the negative of a multiple that is not zero.
    pub fn sign(self) -> Complex {
        let negative = (self.constant.re, self.constant.im) < Default::default();
        if negative {
            -Complex::ONE
        } else {
            Complex::ONE
        }
    }

    pub fn is_zero(self) -> bool {
        self.constant == Complex::ZERO
    }
}

impl From<Complex> for Multiple {
    fn from(constant: Complex) -> Self {
        Self {
            constant,
            scalar: None,
        }
    }
}

/// A scalar comes after those that it is made of.
#[derive(Clone, Default)]
pub(crate) struct Scalars {
    pub list: Numbering<Scalar>,
    real: Vec<bool>,
}

impl Scalars {
    pub fn add(&mut self, scalar: Scalar) -> ScalarId {
        let real = match &scalar {
            Scalar::Pole(pole) => pole.squared.is_real(),
            Scalar::Sum(terms) => terms.iter().all(|&term| self.is_real_multiple(term)),
            &Scalar::Product(a, b) => self.is_real(a) && self.is_real(b),
            &Scalar::ConjugateProduct(a, b) => a == b || (self.is_real(a) && self.is_real(b)),
            Scalar::Strong | Scalar::IsLeft(_) | Scalar::Modulus(..) => true,
        };
        let id = self.list.number(scalar);
        self.real.resize(self.list.len(), real);
        id
    }

    pub fn is_real(&self, id: ScalarId) -> bool {
        self.real[id as usize]
    }

    pub fn is_real_multiple(&self, value: Multiple) -> bool {
        value.constant.is_real() && value.scalar.is_none_or(|id| self.is_real(id))
    }

    pub fn product(&mut self, a: Multiple, b: Multiple) -> Multiple {
        let constant = a.constant * b.constant;
        let scalar = match (a.scalar, b.scalar) {
            _ if constant == Complex::ZERO => None,
            (Some(a), Some(b)) => Some(self.add(Scalar::Product(a.min(b), a.max(b)))),
            (a, b) => a.or(b),
        };
        Multiple { constant, scalar }
    }

    pub fn sum(&mut self, mut terms: Vec<Multiple>) -> Multiple {
        terms.sort_by_key(|term| term.scalar);
        terms.dedup_by(|later, kept| {
            let same = later.scalar == kept.scalar;
            if same {
                kept.constant = kept.constant + later.constant;
            }
            same
        });
        terms.retain(|term| !term.is_zero());
        match terms[..] {
            [] => Complex::ZERO.into(),
            [only] => only,
            [first, ..] => {
                let terms = terms.iter().map(|term| term.times(first.sign()));
                Multiple::of(self.add(Scalar::Sum(terms.collect()))).times(first.sign())
            }
        }
    }

    /// A multiple with the real part of a* b. Only one of each two conjugate scalars is made.
    pub fn real_overlap(&mut self, a: Multiple, b: Multiple) -> Multiple {
        if a.scalar > b.scalar {
            return self.real_overlap(b, a);
        }
        let scalar = match (a.scalar, b.scalar) {
            (Some(a), Some(b)) => Some(self.add(Scalar::ConjugateProduct(a, b))),
            (_, b) => b,
        };
        let mut constant = a.constant.conj() * b.constant;
        if scalar.is_none_or(|id| self.is_real(id)) {
            constant = constant.re.into();
        }
        Multiple { constant, scalar }
    }

    /// `value` as a scalar of its own, stored with its negative. A pole is stored differently.
    pub fn stored(&mut self, value: Multiple) -> ScalarId {
        let terms = match value.scalar.map(|id| (id, &self.list[id as usize])) {
            None | Some((_, Scalar::Pole(_) | Scalar::Strong)) => [value].into(),
            Some((id, _)) if value.constant == Complex::ONE => return id,
            Some((_, Scalar::Sum(terms))) => terms
                .iter()
                .map(|term| term.times(value.constant))
                .collect(),
            Some(_) => [value].into(),
        };
        self.add(Scalar::Sum(terms))
    }
}
