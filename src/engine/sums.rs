//! From the amplitudes to results: sums over colour and spin, with an operator in between.
//!
//! A program for one class of flavours adds its graphs up and then squares the sum. One for several
//! classes keeps its partial amplitudes apart, and each class is a weighted sum of their *overlaps*. Every
//! sum is bilinear, so it is written once: for the two sides of an overlap, of which the plain
//! square is the simplest.

use super::Engine;
use super::observable::{Colour, Observable, Spin, cell};
use super::plan::Pass;
use super::squares::Square;
use super::workspace::Workspace;
use crate::amplitude::{GaugeBoson, Program};
use crate::colour::{pair_of, pair_operators};
use crate::error::Result;
use crate::kernels::{self, BLOCK, SignedRoots, sum_lanes};
use crate::numeric::DoubleDouble;
use crate::simd::Lanes;
use std::ops::Range;

/// One kind of sum. A `gluon` is the position of one whose polarisations are projected first.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sum<'a> {
    Born,
    /// |M|², and then its terms.
    Terms,
    /// |M|², and then six entries for each gluon and photon.
    Tensors,
    /// Six entries for each gluon i with each Tᵢ·Tₖ, from the sums of squares of those.
    CorrelatedTensors,
    /// The identity and each Tᵢ·Tₖ.
    Pairs {
        gluon: Option<usize>,
    },
    /// Each lane's own Tᵢ·Tₖ, from its matrix.
    Pair {
        gluon: Option<usize>,
    },
    /// Each lane's own Tᵢ·Tₖ as a sum of squares: that sum without its signs, which has the size of |M|² and
    /// stands in for it; room for a projection; the sum itself; and its spin density for two gluons.
    Densities {
        operators: &'a [u32],
        gluons: u8,
    },
    Flows,
    Amplitudes,
    /// |M|² of each configuration of helicities. Those in the lanes stay apart.
    EachHelicity,
    /// The amplitudes of each of those, in a basis of colours that is orthonormal.
    Roots,
}

impl Sum<'_> {
    /// The densities follow |M|² and the projection among the results.
    pub const FIRST_DENSITY: usize = 2;

    /// The sum whose results come before those of an observable's colour operators.
    pub fn without_operators(observable: Observable) -> Option<Sum<'static>> {
        Some(match (observable.colour, observable.spin) {
            (_, Spin::Projections | Spin::CorrelatedTensors) => Sum::Born,
            (_, Spin::Tensors) => Sum::Tensors,
            (Colour::Amplitudes, Spin::EachHelicity) => Sum::Roots,
            (_, Spin::EachHelicity) => Sum::EachHelicity,
            (Colour::Sum, _) => Sum::Born,
            (Colour::Terms, _) => Sum::Terms,
            (Colour::Flows | Colour::LeadingFlows, _) => Sum::Flows,
            (Colour::Amplitudes, _) => Sum::Amplitudes,
            (Colour::Pairs | Colour::Pair, _) => return None,
        })
    }

    /// The number of its results for one class.
    fn count(self, engine: &Engine, program: &Program) -> usize {
        match self {
            Self::Born | Self::Pair { .. } => 1,
            Self::Terms => 1 + engine.terms.len(),
            Self::Tensors => 1 + 6 * program.roster.gauge_bosons().count(),
            Self::Pairs { .. } => pair_operators(program.roster.partons()).end,
            Self::Densities { .. } => Self::FIRST_DENSITY + 7,
            Self::CorrelatedTensors => 6 * program.roster.gluons * program.roster.partons(),
            Self::Flows => program.amplitudes.flows,
            Self::Amplitudes => 2 * program.amplitudes.flows,
            Self::EachHelicity => program.amplitudes.states / 2,
            Self::Roots => engine.colour_roots() * program.amplitudes.states,
        }
    }
}

/// The operators Tᵢ·Tₖ that have a gluon.
pub(super) fn gluon_operators(program: &Program) -> impl Iterator<Item = usize> {
    pair_operators(program.roster.partons())
        .filter(|&operator| pair_of(operator).0 < program.roster.gluons)
}

/// The lengths of the arrays that follow the cells of a workspace.
pub(super) struct Layout {
    pub classes: usize,
    /// The number of the result with the first colour operator.
    pub first_operator: usize,
    pub places: usize,
    /// The room for the sums of one overlap.
    stride: usize,
    /// In the order of the fields of [`Parts`], from `results` on.
    lengths: [usize; 6],
}

/// A workspace, taken apart.
pub(super) struct Parts<'a, V> {
    pub arena: &'a mut [V],
    pub cells: &'a mut [V],
    pub results: &'a mut [V],
    /// Each lane's colour operator, for the flows a ≤ b.
    matrix: &'a [V],
    /// What a sum has found for each overlap, before weights and the sum over lanes.
    sums: &'a mut [V],
    /// The kernels' own buffers.
    pub work: &'a mut [V],
    /// The roots of the colour sum, or projected amplitudes.
    changed: &'a mut [V],
    /// The two sides of an overlap.
    gathered: &'a mut [V],
    places: &'a mut [u32],
    pub constants: &'a [DoubleDouble],
}

impl<V: Lanes> Parts<'_, V> {
    #[inline(always)]
    pub fn projection(&self) -> [V; 5] {
        self.cells[cell::PROJECTION..].as_chunks().0[0]
    }
}

impl Layout {
    pub fn new(
        engine: &Engine,
        program: &Program,
        observable: Observable,
        densities: bool,
    ) -> Self {
        let Observable { colour, spin } = observable;
        let (tabulation, array) = (&program.tabulation, program.amplitudes);
        let count = |kind: Sum| kind.count(engine, program);
        let first = Sum::without_operators(observable).map_or(0, count);
        let operators = match colour {
            Colour::Pairs if spin == Spin::CorrelatedTensors => count(Sum::CorrelatedTensors),
            Colour::Pairs => engine.operators,
            Colour::Pair => 1 + 7 * usize::from(densities),
            _ => 0,
        };
        let (classes, stride) = (tabulation.values.len().max(1), first + operators);
        let has_matrix = colour == Colour::Pair && !densities;
        let is_plain = matches!(spin, Spin::Sum | Spin::Helicity);
        let has_sides = operators > 0 || spin == Spin::Tensors;
        let gathered = kernels::largest_side(program) * usize::from(has_sides);
        let is_changed =
            !is_plain || classes > 1 || (operators > 0 && engine.colour.has_matchings());
        let changed = program.squared_arrays() * array.states * usize::from(is_changed);
        Self {
            classes,
            first_operator: if operators > 0 { first } else { 0 },
            places: 2 * array.flows * usize::from(operators > 0),
            stride,
            lengths: [
                (first + operators) * classes,
                usize::from(has_matrix) * array.flows * (array.flows + 1) / 2,
                (stride + 1) * tabulation.overlaps.len().max(1),
                (2 * BLOCK * array.flows).max(program.magnitudes.len()),
                array.flows * changed.max(gathered),
                2 * array.flows * gathered,
            ],
        }
    }

    /// The vectors that follow the arena.
    pub fn cells(&self) -> usize {
        cell::RESULTS + self.lengths.iter().sum::<usize>()
    }

    /// The number of all results of all classes.
    pub fn results(&self) -> usize {
        self.lengths[0]
    }

    /// The overlaps that make |M|², with their distance, after the sums of the first stage.
    #[inline(always)]
    pub fn born_sums<'a, V>(&self, parts: &'a Parts<V>) -> (&'a [V], usize) {
        (parts.sums, self.stride)
    }

    /// Where each lane's colour operator is, counted from the first cell.
    #[inline(always)]
    pub fn matrix(&self) -> Range<usize> {
        let start = cell::RESULTS + self.lengths[0];
        start..start + self.lengths[1]
    }

    #[inline(always)]
    pub fn parts<'a, V>(&self, arena: usize, workspace: &'a mut Workspace<V>) -> Parts<'a, V> {
        let mut rest = &mut *workspace.vectors;
        let mut take = |length: usize| rest.split_off_mut(..length).expect("the plan made room");
        let [results, matrix, sums, work, changed, gathered] = self.lengths;
        Parts {
            arena: take(arena),
            cells: take(cell::RESULTS),
            results: take(results),
            matrix: take(matrix),
            sums: take(sums),
            work: take(work),
            changed: take(changed),
            gathered: take(gathered),
            places: workspace.places,
            constants: workspace.constants,
        }
    }
}

impl Pass {
    /// The squares whose weighted sum is the wanted part of |Σ Aₒ|², over coupling orders o.
    fn squares<'a>(&self, engine: &'a Engine, kind: Sum) -> &'a [Square] {
        match kind {
            Sum::Terms => &engine.squares.by_term,
            Sum::Flows | Sum::Amplitudes | Sum::Roots => &[Square::Whole],
            // The weights of overlaps have their orders already.
            _ if self.layout.classes > 1 => &[Square::Whole],
            _ => &engine.squares.fewest,
        }
    }

    /// About how many vector instructions a sum takes.
    pub fn steps(&self, engine: &Engine, kind: Sum) -> usize {
        let (program, count) = (&*self.program, kind.count(engine, &self.program));
        let (flows, overlaps) = (program.amplitudes.flows, &program.tabulation.overlaps);
        let (pairs, arrays) = (flows * (flows + 1) / 2, program.squared_arrays());
        let states = kernels::all_sides(program);
        let sum = engine.colour.sum.multiply_adds() * program.amplitudes.states * arrays;
        let steps = match kind {
            Sum::Pairs { gluon } | Sum::Pair { gluon } => {
                let projected = 2 * flows * usize::from(gluon.is_some());
                (pairs + projected) * states + pairs * count * overlaps.len().max(1)
            }
            Sum::Tensors => sum + flows * states * count.div_ceil(4),
            Sum::CorrelatedTensors => {
                let squares = |operator| engine.colour.signed_squares(operator, engine.budget());
                let each = gluon_operators(program).flat_map(squares);
                each.map(|table| (table.multiply_adds() + 3 * flows) * states + 100)
                    .sum()
            }
            Sum::Flows | Sum::Amplitudes => flows * states,
            _ => sum + flows * states / 2,
        };
        let weights: usize = program.tabulation.values.iter().map(Vec::len).sum();
        self.squares(engine, kind).len() * (steps + count * weights)
    }

    /// Stores the results of a sum, for each class.
    #[inline(never)]
    pub fn store_sum<V: Lanes>(
        &self,
        engine: &Engine,
        parts: &mut Parts<V>,
        kind: Sum,
    ) -> Result<()> {
        let (program, layout) = (&*self.program, &self.layout);
        let (mut first, mut count) = (0, kind.count(engine, program));
        let (mut multiplicity, mut lane_bits) = (1.0, program.lanes.bits);
        match kind {
            // The products of two flows count each pair once.
            Sum::Pairs { .. } | Sum::Pair { .. } => {
                (first, multiplicity) = (layout.first_operator, 2.0);
            }
            Sum::CorrelatedTensors => first = layout.first_operator,
            Sum::EachHelicity | Sum::Roots => lane_bits = 0,
            _ => {}
        }
        V::enabled(
            #[inline(always)]
            || {
                parts.results[first * layout.classes..][..count * layout.classes].fill(-V::ZERO);
                let mut scale: V = program.constants.table(parts.constants).get(program.scale);
                scale = match kind {
                    Sum::Amplitudes | Sum::Roots => scale.sqrt(),
                    _ => scale * V::constant(multiplicity),
                };
                if kind == Sum::Terms {
                    count = 1;
                }
                for square in self.squares(engine, kind) {
                    let alpha_s = parts.cells[cell::ALPHA_S];
                    let weight = square.form(&engine.amplitude, program, parts.arena, alpha_s);
                    let weight = weight * scale;
                    self.sum_overlaps(engine, parts, kind)?;
                    let results = &mut parts.results[first * layout.classes..];
                    for result in 0..count {
                        for class in 0..layout.classes {
                            let sums = (&parts.sums[result..], layout.stride);
                            let sum = kernels::class_value(program, parts.arena, sums, class);
                            let total = &mut results[result * layout.classes + class];
                            *total = sum_lanes(sum, lane_bits).mul_add(weight, *total);
                        }
                    }
                    if let (Sum::Terms, &Square::Product { term, .. }) = (kind, square) {
                        let sum = sum_lanes(parts.sums[0], lane_bits);
                        results[1 + term] = sum.mul_add(weight, results[1 + term]);
                    }
                }
                Ok(())
            },
        )
    }

    /// Fills `parts.sums` for each overlap, lane by lane.
    #[inline(always)]
    fn sum_overlaps<V: Lanes>(
        &self,
        engine: &Engine,
        parts: &mut Parts<V>,
        kind: Sum,
    ) -> Result<()> {
        let (program, colour, budget) = (&*self.program, &engine.colour, engine.budget());
        let (array, stride, projection) =
            (program.amplitudes, self.layout.stride, parts.projection());
        let (size, rows) = (array.flows * array.states, colour.sum.squares.rows);
        let amplitudes = &parts.arena[array.at..][..program.squared_arrays() * size];
        let overlaps = program.tabulation.overlaps.len().max(1);
        let (sums, totals) = parts.sums.split_at_mut(stride * overlaps);
        let (roots, work) = (&mut *parts.changed, &mut *parts.work);
        match kind {
            Sum::Born | Sum::Terms | Sum::Tensors => {
                let has_tensors = kind == Sum::Tensors;
                let buffers = [&mut *roots, work, totals];
                kernels::square(&colour.sum, program, amplitudes, has_tensors, buffers);
                for (overlap, sums) in sums.chunks_exact_mut(stride).enumerate() {
                    sums[0] = totals[overlap];
                    if has_tensors {
                        let roots = kernels::sides(program, (roots, rows), overlap, parts.gathered);
                        let tensors = sums[1..].as_chunks_mut().0;
                        for (boson, tensor) in program.roster.gauge_bosons().zip(tensors) {
                            *tensor =
                                kernels::spin_tensor(&roots, totals[overlap], boson, parts.arena);
                        }
                    }
                }
            }
            Sum::Pairs { gluon } | Sum::Pair { gluon } => {
                let tables = colour.correlations(budget)?;
                for (overlap, sums) in sums.chunks_exact_mut(stride).enumerate() {
                    let both = (amplitudes, array.flows);
                    let mut sides = kernels::sides(program, both, overlap, parts.gathered);
                    // Matchings are the shorter way to all Tᵢ·Tₖ of one point with 720 flows.
                    if kind == (Sum::Pairs { gluon: None })
                        && program.tabulation.values.is_empty()
                        && size_of::<V::Scalar>() == 8
                        && program.lanes.bits > 0
                        && let Some(matchings) = colour.matchings(budget)?
                    {
                        kernels::matched_correlators(matchings, &sides, work, roots, sums);
                        continue;
                    }
                    if let Some(gluon) = gluon.map(GaugeBoson::gluon) {
                        kernels::project(&sides, gluon, projection, parts.arena, roots);
                        sides.right = &roots[..sides.left.len()];
                    }
                    if matches!(kind, Sum::Pair { .. }) {
                        sums[0] = kernels::own_correlator(parts.matrix, &sides, work);
                    } else {
                        kernels::colour_correlators(tables, &sides, work, parts.places, sums);
                    }
                }
            }
            Sum::CorrelatedTensors => {
                let (gluons, partons) = (program.roster.gluons, program.roster.partons());
                sums.fill(V::ZERO);
                for operator in gluon_operators(program) {
                    let (table, (i, k)) =
                        (colour.signed_squares(operator, budget)?, pair_of(operator));
                    kernels::square(table, program, amplitudes, true, [roots, work, totals]);
                    let roots = SignedRoots::new(table, program, roots, totals[0]);
                    for (gluon, other) in
                        [(i, k), (k, i)].into_iter().filter(|pair| pair.0 < gluons)
                    {
                        let tensor = kernels::tensor_of(roots.density(gluon), gluon, parts.arena);
                        sums[6 * (gluon * partons + other)..][..6].copy_from_slice(&tensor);
                    }
                }
            }
            Sum::Densities { operators, gluons } => {
                for (lane, &operator) in operators.iter().enumerate() {
                    if operators[..lane].contains(&operator) {
                        continue;
                    }
                    let table = colour.signed_squares(operator as usize, budget)?;
                    kernels::square(table, program, amplitudes, true, [roots, work, totals]);
                    let roots = SignedRoots::new(table, program, roots, totals[0]);
                    let mut found = [V::ZERO; 9];
                    (found[0], found[Sum::FIRST_DENSITY]) = (totals[0], roots.sum());
                    for gluon in (0..2).filter(|gluon| gluons >> gluon & 1 == 1) {
                        found[Sum::FIRST_DENSITY + 1 + 3 * gluon..][..3]
                            .copy_from_slice(&roots.density(gluon));
                    }
                    let miss = (parts.cells[cell::OPERATOR] - V::constant(operator.into())).abs();
                    for (sum, found) in sums.iter_mut().zip(found) {
                        *sum = miss.if_less(V::constant(0.5), found, *sum);
                    }
                }
            }
            Sum::Flows => {
                for (sum, row) in sums.iter_mut().zip(amplitudes.chunks_exact(array.states)) {
                    *sum = V::ZERO;
                    for &amplitude in row {
                        *sum = amplitude.mul_add(amplitude, *sum);
                    }
                }
            }
            Sum::Amplitudes => sums[..size].copy_from_slice(amplitudes),
            Sum::Roots => {
                kernels::square(
                    &colour.sum,
                    program,
                    amplitudes,
                    true,
                    [&mut *roots, work, totals],
                );
                sums[..rows * array.states].copy_from_slice(&roots[..rows * array.states]);
            }
            Sum::EachHelicity => {
                let buffers = [&mut *roots, work, totals];
                kernels::square(&colour.sum, program, amplitudes, true, buffers);
                // A row of roots is `[fermions' configuration][real or imaginary part][vectors' state]`.
                let states = program.vector_states;
                sums.fill(V::ZERO);
                for row in roots[..rows * array.states].chunks_exact(array.states) {
                    for (number, part) in row.chunks_exact(states).enumerate() {
                        for (sum, &root) in sums[number / 2 * states..].iter_mut().zip(part) {
                            *sum = root.mul_add(root, *sum);
                        }
                    }
                }
            }
        }
        Ok(())
    }
}
