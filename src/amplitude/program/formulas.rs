//! How a program computes the scalars of a point.

use super::constants::ConstantId;
use super::emitter::Emitter;
use super::{append, leg};
use crate::amplitude::legs::{LegSet, contains, members};
use crate::amplitude::scalars::{Pole, Reach, Scalar, ScalarId};
use crate::model::Constant;
use std::ops::Range;

/// The scalars that are computed at one depth, where none reads another. Each list pairs the place of a
/// result with its operands. A result is stored as Re, Im, −Re and −Im.
#[derive(Default)]
pub(crate) struct Level {
    /// A constant plus a range of [`Formulas::terms`].
    pub sums: Vec<(u32, [ConstantId; 2], Range<u32>)>,
    pub products: Vec<(u32, [u32; 2])>,
    /// a* b.
    pub conjugate_products: Vec<(u32, [u32; 2])>,
    /// √(|a|² + |b|²).
    pub moduli: Vec<(u32, [u32; 2])>,
    /// Whether a spinor is left-handed, from the place of its leg's helicity and whether it is a fermion.
    pub chiralities: Vec<(u32, u32, bool)>,
}

/// A denominator, before the crossing says which side of its propagator it is best computed on.
pub(in crate::amplitude) struct PoleFormula {
    /// Where 1/D and m/D go in the arena, each with its imaginary part.
    pub at: usize,
    pub pole: Pole,
    pub sides: [PoleSide; 2],
    /// MΓ, if it has a width.
    pub width: Option<ConstantId>,
    pub reach: Option<Reach<ConstantId>>,
    pub window: Option<[ConstantId; 2]>,
    pub numerator: [ConstantId; 2],
}

#[derive(Clone, Copy)]
pub(in crate::amplitude) struct PoleSide {
    pub legs: LegSet,
    /// Σ mᵢ² − M², unless that vanishes.
    pub constant: Option<ConstantId>,
}

#[derive(Default)]
pub(crate) struct Formulas {
    pub(in crate::amplitude) poles: Vec<PoleFormula>,
    /// Where the caller puts g_s²/2, if a formula needs it.
    pub strong: Option<usize>,
    pub levels: Vec<Level>,
    /// Each term of a sum is a constant, and the place of the scalar that it multiplies.
    pub terms: Vec<([ConstantId; 2], u32)>,
}

impl Formulas {
    /// The number of scalars in its levels.
    pub(super) fn len(&self) -> usize {
        let length = |level: &Level| {
            let binary = level.products.len() + level.conjugate_products.len() + level.moduli.len();
            binary + level.sums.len() + level.chiralities.len()
        };
        self.levels.iter().map(length).sum()
    }

    fn level(&mut self, depth: u32) -> &mut Level {
        let count = self.levels.len().max(depth as usize);
        self.levels.resize_with(count, Level::default);
        &mut self.levels[depth as usize - 1]
    }
}

impl Emitter<'_> {
    /// Where a scalar is in the arena.
    pub fn scalar(&mut self, id: ScalarId) -> usize {
        self.place_and_depth(id).0 as usize
    }

    /// The inputs of the formulas have the depth 0, and each formula is deeper than its operands.
    fn place_and_depth(&mut self, id: ScalarId) -> (u32, u32) {
        if let Some(&known) = self.known.scalars.get(&id) {
            return known;
        }
        let (at, mut depth) = (self.allocate(4) as u32, 1);
        let mut operand = |emitter: &mut Self, id: ScalarId| {
            let (at, below) = emitter.place_and_depth(id);
            depth = depth.max(below + 1);
            at
        };
        match self.scalars.list[id as usize].clone() {
            Scalar::Pole(pole) => {
                let formula = self.pole_formula(at as usize, pole);
                self.program.formulas.poles.push(formula);
                depth = 0;
            }
            Scalar::Strong => (self.program.formulas.strong, depth) = (Some(at as usize), 0),
            Scalar::IsLeft(position) => {
                let helicity = (position * leg::SIZE + leg::HELICITY) as u32;
                let is_fermion = contains(self.amplitude.roster.fermions, position);
                let level = self.program.formulas.level(depth);
                level.chiralities.push((at, helicity, is_fermion));
            }
            Scalar::Sum(multiples) => {
                let (mut constant, mut terms) = (&Constant::ZERO, Vec::new());
                for term in &multiples {
                    match term.scalar {
                        None => constant = &term.constant,
                        Some(id) => {
                            terms.push((self.constants.complex(&term.constant), operand(self, id)))
                        }
                    }
                }
                let constant = self.constants.complex(constant);
                let terms = append(&mut self.program.formulas.terms, terms);
                let level = self.program.formulas.level(depth);
                level.sums.push((at, constant, terms));
            }
            binary @ (Scalar::Product(a, b)
            | Scalar::ConjugateProduct(a, b)
            | Scalar::Modulus(a, b)) => {
                let operands = [a, b].map(|id| operand(self, id));
                let level = self.program.formulas.level(depth);
                match binary {
                    Scalar::Product(..) => level.products.push((at, operands)),
                    Scalar::Modulus(..) => level.moduli.push((at, operands)),
                    _ => level.conjugate_products.push((at, operands)),
                }
            }
        }
        *self.known.scalars.entry(id).or_insert((at, depth))
    }

    fn pole_formula(&mut self, at: usize, pole: Pole) -> PoleFormula {
        let (roster, constants) = (&self.amplitude.roster, &mut self.constants);
        let square = |mass| Constant::from(mass) * mass;
        let sides = [pole.legs, roster.all() ^ pole.legs].map(|legs| {
            let masses = members(legs & roster.massive()).map(|leg| roster.masses[leg]);
            let constant = masses.fold(-square(pole.mass), |sum, mass| sum + square(mass));
            PoleSide {
                legs,
                constant: (!constant.is_zero()).then(|| constants.real(constant)),
            }
        });
        PoleFormula {
            at,
            sides,
            width: (!pole.width.is_zero()).then(|| constants.real(&pole.width)),
            reach: pole.reach.as_ref().map(|own| Reach {
                sides: own.sides,
                mass: constants.real(own.mass),
                masses: own
                    .masses
                    .iter()
                    .map(|&mass| constants.real(mass))
                    .collect(),
                parent: own.parent,
            }),
            window: (!pole.window.is_zero())
                .then(|| [constants.real(pole.mass), constants.real(&pole.window)]),
            numerator: constants.complex(&pole.numerator),
            pole,
        }
    }
}
