//! Numbers that depend on the parameters, as polynomials in variables.
//!
//! A polynomial is kept in one canonical form. So whatever the compiler finds of a constant, that it
//! vanishes, is real or equals another, holds for all values of the variables. The converse may fail, as
//! sin²θ + cos²θ is not known to be 1, but that only leaves a term in that could have been dropped.

use crate::numeric::Complex;
use crate::particle::Particle;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// What a variable stands for; `values.rs` computes each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
// Padding after the tag would make Valgrind report the reading of a particle.
#[repr(u32)]
pub(super) enum Quantity {
    /// The unit of charge e.
    UnitCharge,
    /// g = e / sin θ.
    WeakCoupling,
    /// cos θ = M_W / M_Z.
    Cosine,
    /// v = 2 M_W / g.
    Vev,
    /// The Z boson's coupling to right-handed fermions of unit charge, −g sin²θ / cos θ.
    RightZ,
    /// Its coupling to the left-handed fermions of this one's type, g (T₃ − Q sin²θ) / cos θ.
    LeftZ(Particle),
    /// The mass of the species with this PDG code.
    Mass(u8),
    Width(Particle),
    /// √(M² − iMΓ).
    ComplexMass(Particle),
    /// The mass in a Higgs coupling, where it is not the fermion's own.
    Yukawa(Particle),
    /// The CKM element of these generations of an up-type and a down-type quark.
    Mixing([u8; 2]),
    /// √(1 + h P) for the helicity h of a beam with the degree of polarisation P.
    BeamWeight(u8, i8),
}

/// A quantity, its complex conjugate, or the inverse of either.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Variable {
    pub(super) quantity: Quantity,
    is_real: bool,
    pub(super) is_conjugated: bool,
    pub(super) is_inverted: bool,
}

impl Variable {
    /// `is_real` must hold for all parameters of the structure that the variable is made for.
    pub(super) fn new(quantity: Quantity, is_real: bool) -> Self {
        Self {
            quantity,
            is_real,
            is_conjugated: false,
            is_inverted: false,
        }
    }

    fn conj(mut self) -> Self {
        self.is_conjugated ^= !self.is_real;
        self
    }
}

/// A sum of terms, each a sorted product of variables with a coefficient. The terms are sorted by their
/// products, which all differ, and no coefficient is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Constant(Vec<(Vec<Variable>, Complex)>);

impl Constant {
    pub const ZERO: Self = Self(Vec::new());

    fn canonical(mut terms: Vec<(Vec<Variable>, Complex)>) -> Self {
        for (product, _) in &mut terms {
            product.sort_unstable();
        }
        terms.sort_by(|a, b| a.0.cmp(&b.0));
        terms.dedup_by(|later, kept| {
            let same = later.0 == kept.0;
            if same {
                kept.1 = kept.1 + later.1;
            }
            same
        });
        terms.retain(|term| term.1 != Complex::ZERO);
        Self(terms)
    }

    pub fn terms(&self) -> &[(Vec<Variable>, Complex)] {
        &self.0
    }

    /// Gives the value of a constant that depends on no parameter.
    pub fn number(&self) -> Option<Complex> {
        match self.terms() {
            [] => Some(Complex::ZERO),
            [(product, coefficient)] if product.is_empty() => Some(*coefficient),
            _ => None,
        }
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_one(&self) -> bool {
        self.number() == Some(Complex::ONE)
    }

    fn has_real_variables(&self) -> bool {
        self.0.iter().flat_map(|term| &term.0).all(|s| s.is_real)
    }

    pub fn is_real(&self) -> bool {
        match self.has_real_variables() {
            true => self.0.iter().all(|term| term.1.is_real()),
            false => *self == self.conj(),
        }
    }

    pub fn conj(&self) -> Self {
        let conj = |(product, coefficient): &(Vec<Variable>, Complex)| {
            let product = product.iter().map(|variable| variable.conj());
            (product.collect(), coefficient.conj())
        };
        Self::canonical(self.0.iter().map(conj).collect())
    }

    pub fn real_part(mut self) -> Self {
        if !self.has_real_variables() {
            return (self.conj() + self).scaled(0.5.into());
        }
        self.0.iter_mut().for_each(|term| term.1 = term.1.re.into());
        Self::canonical(self.0)
    }

    /// Gives 1 or −1, and the opposite for the negative of a constant that is not zero. It is not the sign of the value.
    pub fn sign(&self) -> f64 {
        match self.0.first() {
            Some((_, first)) if (first.re, first.im) < Default::default() => -1.0,
            _ => 1.0,
        }
    }

    /// Multiplies the constant by a number that is not zero.
    pub fn scaled(mut self, factor: Complex) -> Self {
        if factor != Complex::ONE {
            self.0.iter_mut().for_each(|term| term.1 = term.1 * factor);
        }
        self
    }

    fn plus(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        Self::canonical(self.0)
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut terms = Vec::with_capacity(self.0.len() * other.0.len());
        for (a, x) in &self.0 {
            terms.extend(other.0.iter().map(|(b, y)| ([&a[..], b].concat(), *x * *y)));
        }
        Self::canonical(terms)
    }

    /// Gives one over a constant that has a single term.
    pub fn inverse(mut self) -> Self {
        assert!(self.0.len() == 1, "only a product has an inverse");
        let (product, coefficient) = &mut self.0[0];
        product.iter_mut().for_each(|s| s.is_inverted ^= true);
        *coefficient = Complex::ONE / *coefficient;
        Self::canonical(self.0)
    }
}

impl From<Complex> for Constant {
    fn from(number: Complex) -> Self {
        Self::canonical(vec![(Vec::new(), number)])
    }
}

impl From<f64> for Constant {
    fn from(number: f64) -> Self {
        Complex::from(number).into()
    }
}

impl From<Variable> for Constant {
    fn from(variable: Variable) -> Self {
        Self(vec![(vec![variable], Complex::ONE)])
    }
}

impl From<&Constant> for Constant {
    fn from(constant: &Self) -> Self {
        constant.clone()
    }
}

/// The operators take constants, references to them, variables and numbers alike.
macro_rules! operators {
    ($($left:ty),*) => {$(
        operators!($left: Add add, Constant::plus);
        operators!($left: Sub sub, |a: Constant, b: Constant| a.plus(-b));
        operators!($left: Mul mul, |a: Constant, b| a.times(&b));
        operators!($left: Div div, |a: Constant, b: Constant| a.times(&b.inverse()));

        impl Neg for $left {
            type Output = Constant;
            fn neg(self) -> Constant {
                Constant::from(self).scaled(-Complex::ONE)
            }
        }
    )*};
    ($left:ty: $name:ident $method:ident, $work:expr) => {
        impl<T: Into<Constant>> $name<T> for $left {
            type Output = Constant;
            fn $method(self, other: T) -> Constant {
                $work(self.into(), other.into())
            }
        }
    };
}
operators!(Constant, &Constant, Variable);

#[cfg(test)]
mod tests {
    use super::*;

    fn variables() -> [Variable; 2] {
        [(Quantity::UnitCharge, true), (Quantity::Vev, false)]
            .map(|(q, real)| Variable::new(q, real))
    }

    #[test]
    fn equal_polynomials_have_one_form() {
        let [e, v] = variables();
        assert_eq!((e + v) * (e - v), e * e - v * v);
        assert!((e * v - v * e).is_zero());
        assert_ne!(e * v, e / v);
        assert_eq!((e - v).sign(), -(v - e).sign());
    }

    #[test]
    fn a_constant_is_real_only_if_it_is_for_all_values() {
        let [e, v] = variables().map(Constant::from);
        assert!(e.is_real() && (&v * v.conj()).is_real() && (&v + v.conj()).is_real());
        assert!(!v.is_real() && !(&v * &v).is_real() && !(&e * Complex::I).is_real());
        assert!((e * Complex::I).real_part().is_zero());
        assert!(((&v - v.conj()).real_part()).is_zero());
    }
}
