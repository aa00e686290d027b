//! The stages of a pass: from the inputs in the workspace to amplitudes, results and their error.

use super::Engine;
use super::bound::Sensitivity;
use super::observable::{Colour, Observable, SINGULAR, Spin, cell};
use super::plan::Pass;
use super::sums::Sum;
use super::workspace::Workspace;
use crate::error::Result;
use crate::kernels;
use crate::numeric::Real;
use crate::simd::{Lanes, MOST_LANES};
use std::f64::consts::TAU;

impl Pass {
    /// What the first stage makes of the amplitudes.
    fn first_sums(&self) -> impl Iterator<Item = Sum<'static>> {
        let Observable { colour, spin } = self.observable;
        // Beside projections, |M|² serves only the bound on the error.
        let is_wanted = spin != Spin::Projections || (self.bounded && !self.has_densities);
        let pairs = match spin {
            Spin::Projections => None,
            Spin::CorrelatedTensors => Some(Sum::CorrelatedTensors),
            _ => (colour == Colour::Pairs).then_some(Sum::Pairs { gluon: None }),
        };
        let first = Sum::without_operators(self.observable).filter(|_| is_wanted);
        first.into_iter().chain(pairs)
    }

    fn projected(&self, gluon: Option<usize>) -> Sum<'static> {
        match self.observable.colour {
            Colour::Pair => Sum::Pair { gluon },
            _ => Sum::Pairs { gluon },
        }
    }

    /// About how many vector instructions the first stage takes after the amplitudes.
    pub fn first_steps(&self, engine: &Engine) -> usize {
        let steps = |kind| self.steps(engine, kind);
        self.first_sums().map(steps).sum()
    }

    /// About how many vector instructions a projection takes.
    pub fn projection_steps(&self, engine: &Engine) -> usize {
        self.steps(engine, self.projected(Some(0)))
    }

    /// The first stage. Only the first `cases` lanes may differ.
    #[inline(never)]
    pub fn amplitudes<V: Lanes>(
        &self,
        engine: &Engine,
        workspace: &mut Workspace<V>,
        cases: usize,
    ) -> Result<()> {
        let program = &*self.program;
        V::enabled(
            #[inline(always)]
            || {
                let parts = &mut self.layout.parts(self.arena, workspace);
                if let Some(at) = program.formulas.strong {
                    let strong = parts.cells[cell::ALPHA_S] * V::constant(TAU);
                    parts.arena[at..][..2].copy_from_slice(&[strong, V::ZERO]);
                }
                let table = program.constants.table(parts.constants);
                let singular = kernels::prepare(parts.arena, program, &self.poles, table);
                kernels::recurse(parts.arena, program, table, cases);
                // The sensitivity needs no amplitude, so its roots can overlap the sums.
                let mut point = Sensitivity::default();
                if self.bounded {
                    point = self.sensitivity(engine, parts);
                }
                for kind in self.first_sums() {
                    self.store_sum(engine, parts, kind)?;
                }
                let mut error = V::ZERO;
                if self.has_densities {
                    point.keep(parts.cells);
                } else if self.bounded {
                    error = self.error_bound(engine, point, parts);
                }
                parts.cells[cell::ERROR] = V::ZERO.if_less(singular, V::constant(SINGULAR), error);
                parts.cells[cell::IMBALANCE] = point.imbalance;
                Ok(())
            },
        )
    }

    /// Gives each lane its colour operator for [`Colour::Pair`]: the number, or else the matrix.
    #[inline(always)]
    pub fn load_operators<V: Lanes>(&self, vectors: &mut [V], operators: &[u32; MOST_LANES]) {
        if self.has_densities {
            vectors[self.arena + cell::OPERATOR] = V::load(&operators.map(f64::from));
            return;
        }
        let entries = &mut vectors[self.arena..][self.layout.matrix()];
        let mut matrices = [&[][..]; MOST_LANES];
        for (matrix, &operator) in matrices[..V::WIDTH].iter_mut().zip(operators) {
            *matrix = &self.matrices[operator as usize];
        }
        let is_one_operator = operators[..V::WIDTH] == [operators[0]; MOST_LANES][..V::WIDTH];
        for (at, entry) in entries.iter_mut().enumerate() {
            *entry = V::exact(matrices[0][at]);
            if !is_one_operator {
                let mut numbers = [Real::ZERO; MOST_LANES];
                for (number, matrix) in numbers[..V::WIDTH].iter_mut().zip(matrices) {
                    *number = Real::rounded(matrix[at]);
                }
                *entry = V::read(&numbers);
            }
        }
    }

    /// With many flows, this follows the first stage. It stores the spin densities of each lane's operator,
    /// for those of the first two gluons that have a bit in `gluons`.
    #[inline(never)]
    pub fn densities<V: Lanes>(
        &self,
        engine: &Engine,
        workspace: &mut Workspace<V>,
        operators: &[u32],
        gluons: u8,
    ) -> Result<()> {
        let parts = &mut self.layout.parts(self.arena, workspace);
        self.store_sum(engine, parts, Sum::Densities { operators, gluons })?;
        if self.bounded {
            V::enabled(
                #[inline(always)]
                || {
                    let error = self.error_bound(engine, Sensitivity::kept(parts.cells), parts);
                    parts.cells[cell::ERROR] = parts.cells[cell::ERROR].max(error);
                },
            );
        }
        Ok(())
    }

    /// The stage of a projection on the gluon at this position, or of the identity.
    #[inline(never)]
    pub fn projection<V: Lanes>(
        &self,
        engine: &Engine,
        workspace: &mut Workspace<V>,
        gluon: Option<usize>,
    ) -> Result<()> {
        V::enabled(
            #[inline(always)]
            || {
                let parts = &mut self.layout.parts(self.arena, workspace);
                let (mut size, [d, w, x, y, z]) = (V::constant(1.0), parts.projection());
                if let Some(gluon) = gluon {
                    // The part of v along the gluon does not count, however large it is.
                    let [first, second, _] =
                        kernels::polarisation_weights(gluon, [V::ZERO, w, x, y, z], parts.arena);
                    size = (first + second).abs() + d.abs();
                }
                parts.cells[cell::PROJECTION_SIZE] = size;
                if !self.has_densities {
                    return self.store_sum(engine, parts, self.projected(gluon));
                }
                let densities = &parts.results[Sum::FIRST_DENSITY..];
                let mut value = densities[0];
                if let Some(gluon) = gluon {
                    let [first, second, mixed] =
                        kernels::polarisation_weights(gluon, [d, w, x, y, z], parts.arena);
                    let own = &densities[1 + 3 * gluon..][..3];
                    value = first.mul_add(own[0], second.mul_add(own[1], (mixed + mixed) * own[2]));
                }
                parts.results[self.layout.first_operator] = value;
                Ok(())
            },
        )
    }
}
