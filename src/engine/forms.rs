//! The arithmetic of the queries of dipoles: the amplitudes of a Born point, and then its forms.
//!
//! With few flows, each form sums the products of two flows over the spins, which serves all operators.
//! With many, each operator is a sum of squares, whose *densities* serve all forms.

use super::batch::Task;
use super::bound::Sensitivity;
use super::plan::{Room, Stages};
use super::sums::{sides, sum_of_squares};
use super::workspace::Workspace;
use super::{Engine, Prepared};
use crate::amplitude::GaugeBoson;
use crate::colour::{ColourSum, Correlations};
use crate::error::Result;
use crate::kernels::{self, BLOCK, sum_lanes};
use crate::modes::Mode;
use crate::simd::{Lanes, MOST_LANES, Work};

/// The cells of the workspace that follow the arena.
pub(super) mod cell {
    /// Inputs: α_s, the number of the colour operator, and the five numbers of a form.
    pub const ALPHA_S: usize = 0;
    pub const OPERATOR: usize = 1;
    pub const FORM: usize = 2;
    /// 1 if the point is singular; and the Born with its error bound, if they are wanted.
    pub const SINGULAR: usize = 7;
    pub const BORN: usize = 8;
    pub const BOUND: usize = 9;
    /// Three numbers that the bound is made of, while it waits for the densities.
    pub const SENSITIVITY: usize = 10;
    /// That of the latest form.
    pub const VALUE: usize = 13;
    /// The correlator without spin, and three entries for each of two gluons.
    pub const DENSITIES: usize = 14;
    pub const END: usize = 21;
}

/// Products are the faster up to this many flows.
pub(super) const MOST_FLOWS: usize = 12;

/// A routine for a form computes all operators, and the kernels only those that the lanes want. From
/// this many terms in the former on, the kernels are faster.
const MOST_TERMS: usize = 400;

#[derive(Clone, Copy)]
pub(super) enum Colour<'a> {
    Products(&'a Correlations),
    /// By operator.
    Squares(&'a [Option<ColourSum>]),
}

pub(super) struct Forms<'a> {
    pub engine: &'a Engine,
    pub prepared: &'a Prepared,
    pub colour: Colour<'a>,
}

impl Engine {
    #[inline(always)]
    pub(super) fn colour_of_forms(&self) -> Result<Colour<'_>> {
        if self.has_many_flows
            && let Some(sums) = self.colour.dipole_sums(self.budget())?
        {
            return Ok(Colour::Squares(sums));
        }
        Ok(Colour::Products(self.colour.correlations(self.budget())?))
    }
}

/// `own` in the lanes that ask for this operator, and `other` in the rest.
#[inline(always)]
fn if_asked<V: Lanes>(cells: &[V], operator: usize, own: V, other: V) -> V {
    let miss = (cells[cell::OPERATOR] - V::constant(operator as f64)).abs();
    miss.if_less(V::constant(0.5), own, other)
}

/// NaN where the point is singular.
#[inline(always)]
fn if_regular<V: Lanes>(cells: &[V], value: V) -> V {
    V::ZERO.if_less(cells[cell::SINGULAR], V::constant(f64::NAN), value)
}

impl Forms<'_> {
    pub const AMPLITUDES: usize = 0;

    /// The stage of a form with the spin correlation of this gluon, or with none.
    #[inline(always)]
    pub fn stage(gluon: Option<usize>) -> usize {
        gluon.map_or(1, |gluon| 2 + gluon)
    }

    /// The size of a form with the spin correlation of this gluon, or with none; see
    /// [`answer`](super::answer). The part of v along the gluon does not count, however large it is.
    #[inline(always)]
    pub fn size<V: Lanes>((arena, cells): (&[V], &[V]), gluon: Option<usize>) -> V {
        let born = cells[cell::BORN].abs();
        match gluon.zip(cells[cell::FORM..].first_chunk()) {
            Some((gluon, &[scalar, spin, x, y, z])) => {
                let form = [V::ZERO, spin, x, y, z];
                let [first, second, _] = kernels::polarisation_weights(gluon, form, arena);
                born * ((first + second).abs() + scalar.abs())
            }
            None => born,
        }
    }

    pub fn outline(&self, bounded: bool, stages: &mut Stages) -> Room {
        let (engine, program) = (self.engine, &*self.prepared.program);
        let mut room = engine.room(self.prepared, Task::SpinColour { gluon: 0 });
        room.vectors += cell::END;
        let (array, gluons) = (program.amplitudes, program.roster.gluons.min(2));
        let mut starts: Vec<usize> = program.assemblies.iter().map(|order| order.at).collect();
        starts.extend(starts.is_empty().then_some(array.at));
        let arrays = starts.iter().map(|&at| at..at + array.flows * array.states);
        let mut results: Vec<_> = arrays
            .chain((0..gluons).map(kernels::frame_cells))
            .collect();
        let last = match self.colour {
            Colour::Products(_) => cell::SENSITIVITY,
            Colour::Squares(_) => cell::VALUE,
        };
        results.push(program.size + cell::SINGULAR..program.size + last);
        stages.add(Work {
            cells: room.vectors,
            results: &results,
            steps: program.steps(),
            run: &|vectors| self.amplitudes(vectors, bounded, MOST_LANES),
        });
        let (pairs, value) = (
            array.flows * (array.flows + 1) / 2,
            program.size + cell::VALUE,
        );
        let operators: Vec<usize> = (1..engine.operators).collect();
        let is_small = pairs * operators.len() <= MOST_TERMS;
        let tables = match self.colour {
            Colour::Products(tables)
                if is_small && engine.model.modes.choose(Mode::FormRoutines, true) =>
            {
                tables
            }
            _ => return room,
        };
        for gluon in [None].into_iter().chain((0..gluons).map(Some)) {
            stages.add(Work {
                cells: room.vectors,
                results: std::slice::from_ref(&(value..value + 1)),
                steps: engine.squares.fewest.len() * pairs * (2 * array.states + operators.len()),
                run: &|vectors| {
                    let places = &mut vec![0; room.places];
                    self.form(
                        tables,
                        &mut Workspace { vectors, places },
                        gluon,
                        &operators,
                    );
                },
            });
        }
        room
    }

    /// The first `points` lanes may differ.
    pub fn amplitudes<V: Lanes>(&self, vectors: &mut [V], bounded: bool, points: usize) {
        let (engine, prepared, program) = (self.engine, self.prepared, &*self.prepared.program);
        let (arena, rest) = vectors.split_at_mut(program.size);
        let (cells, rest) = rest.split_at_mut(cell::END);
        V::enabled(
            #[inline(always)]
            || {
                cells[cell::SINGULAR] = kernels::prepare(arena, program, &prepared.poles);
                kernels::recurse(arena, program, points);
                if !bounded {
                    return;
                }
                let (alpha_s, mut born) = (cells[cell::ALPHA_S], V::ZERO);
                let point = engine.sensitivity(prepared, arena, alpha_s, rest);
                cells[cell::SENSITIVITY..cell::VALUE].copy_from_slice(&point.cells());
                if let Colour::Squares(_) = self.colour {
                    return;
                }
                for square in &engine.squares.fewest {
                    let weight = square.form(&engine.amplitude, program, arena, alpha_s);
                    let (sides, mut result) = (sides(program, arena), [V::ZERO]);
                    engine.sum(
                        program,
                        sides.left,
                        sides.states,
                        rest,
                        &mut [],
                        &mut result,
                    );
                    born = weight.mul_add(result[0], born);
                }
                self.bound(cells, born);
            },
        );
    }

    /// Stores `born`, and the bound on its error.
    #[inline(always)]
    fn bound<V: Lanes>(&self, cells: &mut [V], born: V) {
        let point = Sensitivity::from_cells(&cells[cell::SENSITIVITY..]);
        cells[cell::BORN] = if_regular(cells, born);
        cells[cell::BOUND] = if_regular(cells, self.engine.error_bound(point, born));
    }

    /// The form for each lane's operator, which is among the distinct `operators`.
    pub fn form<V: Lanes>(
        &self,
        tables: &Correlations,
        workspace: &mut Workspace<V>,
        gluon: Option<usize>,
        operators: &[usize],
    ) {
        let (engine, program) = (self.engine, &*self.prepared.program);
        let (arena, rest) = workspace.vectors.split_at_mut(program.size);
        let (cells, rest) = rest.split_at_mut(cell::END);
        let (results, rest) = rest.split_at_mut(2 * engine.results);
        let (work, room) = rest.split_at_mut(2 * BLOCK * program.amplitudes.flows);
        V::enabled(
            #[inline(always)]
            || {
                let mut value = V::ZERO;
                for square in &engine.squares.fewest {
                    let mut scale = V::exact(program.scale) * V::constant(2.0);
                    if program.assemblies.len() > 1 {
                        let alpha_s = cells[cell::ALPHA_S];
                        scale = scale * square.form(&engine.amplitude, program, arena, alpha_s);
                    }
                    let mut sides = sides(program, arena);
                    if let Some((gluon, &form)) = gluon.zip(cells[cell::FORM..].first_chunk()) {
                        kernels::weigh_polarisations(
                            &sides,
                            GaugeBoson::gluon(gluon),
                            form,
                            arena,
                            room,
                        );
                        sides.right = &room[..sides.left.len()];
                    }
                    let (wanted, places) = (Some(operators), &mut *workspace.places);
                    kernels::colour_correlators(tables, &sides, wanted, work, places, results);
                    let mut own = results[operators[0]];
                    for &operator in &operators[1..] {
                        own = if_asked(cells, operator, results[operator], own);
                    }
                    value = sum_lanes(own, sides.lanes.bits).mul_add(scale, value);
                }
                cells[cell::VALUE] = if_regular(cells, value);
            },
        );
    }

    /// Stores the densities for each lane's operator, which is among the distinct `operators`, and for the
    /// gluons that have a bit in `gluons`. If `bounded`, the sum of an operator's squares without their signs
    /// stands in for the Born, whose size it has.
    pub fn densities<V: Lanes>(
        &self,
        sums: &[Option<ColourSum>],
        vectors: &mut [V],
        (gluons, bounded): (u8, bool),
        operators: &[usize],
    ) {
        let (engine, program) = (self.engine, &*self.prepared.program);
        let (arena, rest) = vectors.split_at_mut(program.size);
        let (cells, rest) = rest.split_at_mut(cell::END);
        let (work, room) = rest.split_at_mut(2 * BLOCK * program.amplitudes.flows);
        V::enabled(
            #[inline(always)]
            || {
                cells[cell::DENSITIES..].fill(V::ZERO);
                let mut born = V::ZERO;
                for square in &engine.squares.fewest {
                    let weight =
                        square.form(&engine.amplitude, program, arena, cells[cell::ALPHA_S]);
                    let (scale, sides) = (V::exact(program.scale) * weight, sides(program, arena));
                    for &operator in operators {
                        let sum = sums[operator].as_ref().expect("its gluons stand first");
                        let (states, rows) = (sides.states, sum.squares.rows);
                        let (tables, roots) = ((sum, program), &mut room[..rows * states]);
                        let total =
                            sum_of_squares(tables, sides.left, states, work, roots, &mut [V::ZERO]);
                        let size = sum_lanes(total, sides.lanes.bits).mul_add(scale.abs(), born);
                        born = if_asked(cells, operator, size, born);
                        let roots = (&*roots, (rows - sum.negative) * states);
                        let found = kernels::signed_densities(roots, total, gluons, sides.lanes);
                        for (at, density) in (cell::DENSITIES..).zip(found) {
                            cells[at] = if_asked(
                                cells,
                                operator,
                                density.mul_add(scale, cells[at]),
                                cells[at],
                            );
                        }
                    }
                }
                if bounded {
                    self.bound(cells, born);
                }
            },
        );
    }

    /// The form from those densities.
    #[inline(always)]
    pub fn weigh<V: Lanes>(&self, vectors: &mut [V], gluon: Option<usize>) {
        let (arena, cells) = vectors.split_at_mut(self.prepared.program.size);
        let mut value = cells[cell::DENSITIES];
        if let Some((gluon, &form)) = gluon.zip(cells[cell::FORM..].first_chunk()) {
            let [first, second, mixed] = kernels::polarisation_weights(gluon, form, arena);
            let density = &cells[cell::DENSITIES + 1 + 3 * gluon..][..3];
            value = first.mul_add(
                density[0],
                second.mul_add(density[1], (mixed + mixed) * density[2]),
            );
        }
        cells[cell::VALUE] = if_regular(cells, value);
    }
}
