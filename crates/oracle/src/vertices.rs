//! The Lorentz structures of the interactions.
//!
//! Each field is a plane wave e^(−ip·x) whose momentum flows into the vertex, so ∂ is −ip. A
//! structure is a product of such waves. With one field left open, it is the source of that
//! field's antiparticle.

use crate::lorentz::{Momentum, Wave, row_slash, slash_column, vector_current};
use num_complex::Complex64;

/// How the spinors and vectors of an interaction are contracted. Those of vectors alone do not
/// change when the fields are rotated in a cycle.
#[derive(Clone, Copy, Debug)]
pub enum Structure {
    /// There are only Higgs fields.
    One,
    /// ψ̄ ψ.
    Yukawa,
    /// ψ̄ A̸ (`left` P_L + `right` P_R) ψ.
    Current {
        /// The coupling of the left-handed fermion.
        left: Complex64,
        /// The coupling of the right-handed fermion.
        right: Complex64,
    },
    /// A₀·A₁.
    Metric,
    /// (p₀·p₁)(A₀·A₁) − (p₀·A₁)(p₁·A₀), which is −½ of the product of two abelian field strengths.
    TwoVectors,
    /// (A₀·A₁) (p₁ − p₀)·A₂ + (A₁·A₂) (p₂ − p₁)·A₀ + (A₂·A₀) (p₀ − p₂)·A₁.
    ThreeVectors,
    /// 2 (A₀·A₂)(A₁·A₃) − (A₀·A₁)(A₂·A₃) − (A₀·A₃)(A₁·A₂).
    FourVectors,
}

/// A wave, and the momentum with which it flows into a vertex.
pub type Field = (Wave, Momentum);

impl Structure {
    /// The derivative by the field at position `open`, whose momentum is `p0`. The `others` are
    /// in cyclic order, from the one that follows it.
    pub fn derivative(self, open: usize, p0: Momentum, others: &[Field]) -> Wave {
        match (self, open, others) {
            (Self::Yukawa | Self::Metric, _, &[(other, _)]) => other,
            (Self::Current { left, right }, 0, &[(a, _), (column, _)]) => {
                slash_column(a, column.chiral(left, right))
            }
            (Self::Current { left, right }, 1, &[(column, _), (row, _)]) => {
                vector_current(row, column.chiral(left, right))
            }
            (Self::Current { left, right }, 2, &[(row, _), (a, _)]) => {
                row_slash(row, a).chiral(left, right)
            }
            (Self::TwoVectors, _, &[(a1, p1)]) => {
                a1 * p0.dot(p1).into() - Wave::from(p1) * a1.dot(p0.into())
            }
            (Self::ThreeVectors, _, &[(a1, p1), (a2, p2)]) => {
                a1 * a2.dot((p1 - p0).into())
                    + Wave::from(p2 - p1) * a1.dot(a2)
                    + a2 * a1.dot((p0 - p2).into())
            }
            (Self::FourVectors, _, &[(a1, _), (a2, _), (a3, _)]) => {
                a2 * (2. * a1.dot(a3)) - a1 * a2.dot(a3) - a3 * a1.dot(a2)
            }
            _ => unreachable!("{self:?} has another number of fields"),
        }
    }

    /// The product of all its fields, which is the source of a Higgs field beside them.
    pub fn value(self, fields: &[Field]) -> Complex64 {
        let Some((&(first, p0), others)) = fields.split_first() else {
            return Complex64::ONE;
        };
        let rest = self.derivative(0, p0, others);
        match self {
            Self::Yukawa | Self::Current { .. } => first.times(rest),
            _ => first.dot(rest),
        }
    }
}
