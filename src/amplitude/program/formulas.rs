//! How a program computes its scalars.

use super::emitter::Emitter;
use super::leg;
use crate::amplitude::legs::contains;
use crate::amplitude::scalars::{Pole, Scalar, ScalarId};
use crate::numeric::Complex;

/// Formulas of one kind stand together, so that one loop does them all.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    /// Its operands are a range of [`Formulas::terms`], after a constant.
    Sum,
    Product,
    ConjugateProduct,
    Modulus,
    /// Its operands are a leg's helicity, and 1 for a fermion or 0 for an antifermion.
    IsLeft,
}

/// A scalar is stored as Re, Im, −Re and −Im.
#[derive(Clone, Copy)]
pub(crate) struct Formula {
    pub out: u32,
    pub operands: [u32; 2],
}

#[derive(Default)]
pub(crate) struct Formulas {
    /// Four vectors each: 1/D and m/D, with their imaginary parts.
    pub(in crate::amplitude) poles: Vec<(usize, Pole)>,
    /// Where the caller puts g_s²/2, if a formula needs it.
    pub strong: Option<usize>,
    /// By depth and kind. No formula reads another of its group.
    pub groups: Vec<((u32, Kind), Vec<Formula>)>,
    /// A constant, and the place of the scalar that it multiplies.
    pub terms: Vec<(Complex, u32)>,
}

impl Formulas {
    pub(super) fn len(&self) -> usize {
        self.groups.iter().map(|(_, group)| group.len()).sum()
    }
}

impl Emitter<'_> {
    pub fn scalar(&mut self, id: ScalarId) -> usize {
        self.place_and_depth(id).0 as usize
    }

    fn place_and_depth(&mut self, id: ScalarId) -> (u32, u32) {
        if let Some(&known) = self.known.scalars.get(&id) {
            return known;
        }
        let (at, mut depth) = (self.allocate(4), 0);
        let mut operand = |emitter: &mut Self, id: ScalarId| {
            let (at, below) = emitter.place_and_depth(id);
            depth = depth.max(below + 1);
            at
        };
        let formula = match self.scalars.list[id as usize].clone() {
            Scalar::Pole(pole) => {
                self.formulas.poles.push((at, pole));
                None
            }
            Scalar::Strong => {
                self.formulas.strong = Some(at);
                None
            }
            Scalar::IsLeft(position) => {
                let helicity = position * leg::SIZE + leg::HELICITY;
                let is_fermion = contains(self.amplitude.roster.fermions, position);
                Some((Kind::IsLeft, [helicity as u32, is_fermion.into()]))
            }
            Scalar::Sum(terms) => {
                let constant = terms.iter().find(|term| term.scalar.is_none());
                let mut listed = vec![(constant.map_or(Complex::ZERO, |term| term.constant), 0)];
                listed.extend(
                    terms
                        .iter()
                        .filter_map(|t| Some((t.constant, operand(self, t.scalar?)))),
                );
                let start = self.formulas.terms.len();
                self.formulas.terms.extend(listed);
                Some((
                    Kind::Sum,
                    [start, self.formulas.terms.len()].map(|at| at as u32),
                ))
            }
            Scalar::Product(a, b) => Some((Kind::Product, [a, b].map(|id| operand(self, id)))),
            Scalar::ConjugateProduct(a, b) => {
                Some((Kind::ConjugateProduct, [a, b].map(|id| operand(self, id))))
            }
            Scalar::Modulus(a, b) => Some((Kind::Modulus, [a, b].map(|id| operand(self, id)))),
        };
        if let Some((kind, operands)) = formula {
            let groups = &mut self.formulas.groups;
            let place = groups.partition_point(|(key, _)| *key < (depth, kind));
            if groups
                .get(place)
                .is_none_or(|(key, _)| *key != (depth, kind))
            {
                groups.insert(place, ((depth, kind), Vec::new()));
            }
            groups[place].1.push(Formula {
                out: at as u32,
                operands,
            });
        }
        self.known.scalars.insert(id, (at as u32, depth));
        (at as u32, depth)
    }
}
