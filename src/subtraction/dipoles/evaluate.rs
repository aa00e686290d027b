//! The terms of a chunk of real points. All their Born points are mapped first, so that even one real point
//! fills the lanes of each Born family.

use super::accuracy::{self, Conditioning, Errors, MOST_CAUTION};
use super::invariants::Invariants;
use super::mapping::{FUNCTION_CELLS, MOMENTA, RESOLVED, lost_lanes, mapping_error};
use super::{Correlation, GLUONS, Subtraction};
use crate::channels::{By, CHUNK, ChannelSet};
use crate::driver::{Calculation, Call, Chunk, Fault, Output, Rows};
use crate::engine::{Case, Cases, Colour, Inputs, Observable, Spin};
use crate::error::Result;
use crate::kinematics::Momentum;
use crate::named::named_arrays;
use crate::numeric::{Real, each_bit};
use crate::scratch::grow;
use crate::simd::{
    Job, Lane, LaneSet, Lanes, Line, MOST_LANES, Single, Vectorised, each_lane, in_lane,
};

named_arrays! {
    /// The outputs of [`Dipoles::compute`](crate::Dipoles::compute) and
    /// [`Counterterms::compute`](crate::Counterterms::compute), and the terms that count in them. What is not
    /// named is not computed. Each value of a process is one number, and each of a set a table `[13][13]`.
    SubtractionTerms {
        /// The terms to evaluate, as `[point][term]`. The others cost no amplitude and are 0. By default
        /// all are evaluated.
        selected: &'a [bool],
        /// The real value of each point.
        real: &'a mut [f64],
        /// The value of each term, as `[point][term]`. It is 0 outside the term's α region.
        values: &'a mut [f64],
        /// The Born momenta as `[point][term][leg]`, of every term. They need no amplitude.
        mapped: &'a mut [Momentum],
        /// real − Σ terms for each point, subtracted in the working precision and then rounded.
        difference: &'a mut [f64],
        /// For each point, an estimate of the error of `difference`, relative to the sum of its entries. It
        /// costs a second evaluation.
        accuracy: &'a mut [f64],
    }
}

/// Which terms to evaluate, as `[point][term]`.
#[derive(Clone, Copy)]
pub(crate) enum Selection<'a> {
    All,
    Flags(&'a [bool]),
    /// C's flags, where anything but zero selects.
    Integers(&'a [i32]),
}

/// The host's arrays. The default has none.
#[derive(Default)]
struct Outputs<'a> {
    real: Output<'a>,
    values: Output<'a>,
    mapped: Output<'a, Momentum>,
    difference: Output<'a>,
    accuracy: Output<'a>,
}

/// What is evaluated, whichever outputs get it.
#[derive(Clone, Copy)]
struct Wanted<'a> {
    subtraction: &'a Subtraction,
    real: &'a ChannelSet,
    has_real: bool,
    /// `None` if no term's value is needed.
    terms: Option<Selection<'a>>,
    /// The most points in a chunk, which is a power of two.
    chunk: usize,
}

/// One thread's memory for one precision. A Born point has the number `born_point * chunk + point`.
#[derive(Default)]
struct Buffers<R> {
    /// The cells of the mapping, for one vector of real points after another.
    cells: Vec<Line>,
    /// Where each real point has its lane among the cells.
    lanes: Vec<usize>,
    /// The momenta of each Born point, and a bit for each of its terms that is selected and inside its region.
    born_momenta: Vec<[R; 4]>,
    active: Vec<u8>,
    cases: Vec<Case>,
    /// For each real point: real − Σ terms in each entry, and what is known of its errors.
    differences: Vec<R>,
    errors: Vec<Errors>,
}

/// The buffers, and for each of two evaluations the [rows](accuracy) of the points.
#[derive(Default)]
struct Memory<R>(Buffers<R>, [Vec<R>; 2]);

impl Subtraction {
    /// Evaluates the terms of the real points of a call. C's `selection` stands in for that of `arrays`.
    #[inline(always)]
    pub fn evaluate(
        &self,
        call: &Call,
        selection: Option<Selection>,
        arrays: SubtractionTerms,
    ) -> Result<()> {
        let (real, count) = (call.set, self.terms.len());
        let selection = selection.or(arrays.selected.map(Selection::Flags));
        match selection {
            Some(Selection::Flags(flags)) => drop(call.input("selected", flags, count)?),
            Some(Selection::Integers(flags)) => drop(call.input("selected", flags, count)?),
            _ => {}
        }
        let (width, is_subtracted) = (
            real.width(self.by),
            arrays.difference.is_some() || arrays.accuracy.is_some(),
        );
        let wanted = Wanted {
            subtraction: self,
            real,
            has_real: arrays.real.is_some() || is_subtracted,
            terms: (arrays.values.is_some() || is_subtracted)
                .then_some(selection.unwrap_or(Selection::All)),
            // Whole vectors of real points, and few enough to keep their Born points and tables in the cache.
            chunk: (CHUNK
                >> (count * width.min(4))
                    .div_ceil(4)
                    .next_power_of_two()
                    .ilog2()
                    .min(3)),
        };
        let outputs = Outputs {
            real: call.output("real", arrays.real, width)?,
            values: call.output(
                ["values", "tables"][self.by as usize],
                arrays.values,
                count * width,
            )?,
            mapped: call.output("mapped", arrays.mapped, count * (real.n_legs() - 1))?,
            difference: call.output("difference", arrays.difference, width)?,
            accuracy: call.output("accuracy", arrays.accuracy, 1)?,
        };
        call.run(&mut (wanted, outputs))
    }
}

impl Calculation for (Wanted<'_>, Outputs<'_>) {
    const NEEDS_BALANCE: bool = true;

    fn has_accuracy(&self) -> bool {
        self.1.accuracy.is_wanted()
    }

    fn chunk(&self) -> usize {
        self.0.chunk
    }

    fn compute<R: Vectorised>(&mut self, chunk: &mut Chunk<R>) -> Result<()> {
        let (wanted, outputs) = (self.0, &mut self.1);
        chunk.bounded &= wanted.has_real || wanted.terms.is_some();
        wanted
            .subtraction
            .scratch
            .with(|Memory(buffers, [sums, again])| {
                let length = wanted.chunk * (1 + wanted.subtraction.terms.len());
                if buffers.reserve(wanted)? || sums.len() < length {
                    grow(sums, length, R::ZERO)?;
                    grow(again, length, R::ZERO)?;
                    chunk.reserve_trial()?;
                }
                wanted.evaluate(chunk, buffers, sums, outputs)?;
                wanted.judge(chunk, buffers, [sums, again], &mut outputs.accuracy)
            })
    }

    fn spoil(&mut self, row: usize) {
        let out = &mut self.1;
        for output in [
            &mut out.real,
            &mut out.values,
            &mut out.difference,
            &mut out.accuracy,
        ] {
            output.row(row).fill(f64::NAN);
        }
        out.mapped.row(row).fill([f64::NAN; 4]);
    }
}

impl<R: Real> Buffers<R> {
    /// Makes room for a whole chunk, and says whether it has had to take more for the mapping.
    #[inline(always)]
    fn reserve(
        &mut self,
        Wanted {
            subtraction,
            real,
            chunk,
            ..
        }: Wanted,
    ) -> Result<bool> {
        let born_points = chunk * subtraction.born_points.len();
        let last = subtraction
            .routine::<R>(real)
            .map_or(0, |routine| routine.cells());
        let cells =
            chunk / MOST_LANES * subtraction.cells + last.max(subtraction.mapping_room(real));
        let (lines, cases) = (
            cells * size_of::<R>() / size_of::<f64>(),
            chunk * subtraction.most_correlations,
        );
        let is_new = self.cells.len() < lines;
        grow(&mut self.cells, lines, Line::default())?;
        grow(&mut self.lanes, CHUNK, 0)?;
        grow(
            &mut self.born_momenta,
            born_points * (real.n_legs() - 1),
            [R::ZERO; 4],
        )?;
        grow(&mut self.active, born_points, 0)?;
        grow(&mut self.cases, cases + 1, Case::default())?;
        grow(
            &mut self.differences,
            chunk * real.width(subtraction.by),
            R::ZERO,
        )?;
        grow(&mut self.errors, CHUNK, Errors::default())?;
        Ok(is_new)
    }
}

impl Wanted<'_> {
    /// Fills the outputs, and the rows of `sums`. What is not wanted is zero there, and a singular point has an
    /// entry that is not finite.
    #[inline(never)]
    fn evaluate<R: Vectorised>(
        self,
        chunk: &mut Chunk<R>,
        buffers: &mut Buffers<R>,
        sums: &mut [R],
        outputs: &mut Outputs,
    ) -> Result<()> {
        let (rows, by, length) = (
            chunk.rows,
            self.subtraction.by,
            1 + self.subtraction.terms.len(),
        );
        let (width, is_subtracted) = (self.real.width(by), outputs.difference.is_wanted());
        sums[..rows.len() * length].fill(R::ZERO);
        outputs.real.clear(rows);
        outputs.values.clear(rows);
        buffers.differences[..rows.len() * width * usize::from(is_subtracted)].fill(R::ZERO);
        buffers.errors[..rows.len() * usize::from(chunk.bounded)].fill(Errors::default());
        let mut cells = None;
        if self.terms.is_some() || outputs.mapped.is_wanted() {
            let mapping = Mapping {
                wanted: self,
                chunk,
                sums,
                mapped: &mut outputs.mapped,
                buffers,
            };
            cells = Some(self.real.backend.narrowed(rows.len()).dispatch(mapping));
        }
        // The splitting functions and mappings have the poles of the real process, and only its bound covers them.
        if self.has_real || chunk.bounded {
            let bounded = chunk.bounded;
            chunk.evaluate(
                Observable::BORN,
                &(),
                #[inline(always)]
                |crossed| {
                    let (point, errors) = (crossed.point, &mut buffers.errors[crossed.point]);
                    let (real, mut sum, mut size) = (outputs.real.row(crossed.row), R::ZERO, 0.0);
                    for entry in crossed
                        .family
                        .entries(crossed.crossing, by)
                        .iter()
                        .filter(|_| self.has_real)
                    {
                        let value = R::rounded(entry.weight)
                            * (crossed.coupling * crossed.values.born(entry.class));
                        (sum, size) = (sum + value, size + value.to_f64().abs());
                        if !real.is_empty() {
                            real[entry.index as usize] += value.to_f64();
                        }
                        if is_subtracted {
                            buffers.differences[point * width + entry.index as usize] += value;
                        }
                    }
                    sums[point * length] += sum;
                    if bounded {
                        errors.real_bound = errors.real_bound.max(crossed.values.error());
                        errors.size += size;
                    }
                },
            )?;
        }
        if let Some(lanes) = cells.filter(|_| self.terms.is_some()) {
            self.add_dipoles(chunk, (buffers, lanes), sums, outputs)?;
        }
        for point in (0..rows.len()).filter(|_| is_subtracted) {
            let differences = &buffers.differences[point * width..];
            for (out, difference) in outputs
                .difference
                .row(rows.row(point))
                .iter_mut()
                .zip(differences)
            {
                *out = difference.to_f64();
            }
        }
        Ok(())
    }

    /// Has each Born family correlate its amplitudes at the active Born points. A dipole is its splitting
    /// function between those amplitudes, times α_s and the real process's weight.
    #[inline(always)]
    fn add_dipoles<R: Vectorised>(
        self,
        chunk: &mut Chunk<R>,
        (buffers, lanes): (&mut Buffers<R>, usize),
        sums: &mut [R],
        outputs: &mut Outputs,
    ) -> Result<()> {
        let (subtraction, rows, bounded) = (self.subtraction, chunk.rows, chunk.bounded);
        let (width, length) = (self.real.width(subtraction.by), 1 + subtraction.terms.len());
        let (is_subtracted, n_colours) = (
            outputs.difference.is_wanted(),
            self.real.model.parameters.n_colours,
        );
        for ((engine, correlations), tables) in subtraction.families.iter().zip(&subtraction.tables)
        {
            let mut count = 0;
            for (tag, correlation) in (0..).zip(correlations) {
                let first = correlation.born_point * self.chunk;
                for (point, &active) in (first as u32..).zip(&buffers.active[first..][..rows.len()])
                {
                    let crossing = correlation.crossing;
                    buffers.cases[count] = Case {
                        point,
                        crossing,
                        tag,
                    };
                    count += usize::from(correlation.asked[usize::from(active & 7)][0] != 0);
                }
            }
            let inputs = Projections {
                correlations,
                cells: Line::lane(&buffers.cells, lanes),
                lanes: &buffers.lanes[..self.chunk],
                active: &buffers.active,
            };
            let cases = Cases {
                observable: Observable::new(Colour::Pair, Spin::Projections),
                bounded,
                list: &buffers.cases[..count],
                momenta: &buffers.born_momenta,
                parameters: &self.real.model.parameters,
                tables,
                alpha_s: &|case| rows.alpha_s(inputs.point(case)),
            };
            engine.run(
                chunk.memory,
                &cases,
                &inputs,
                #[inline(always)]
                |case, projection, values| {
                    let (point, correlation) =
                        (inputs.point(case), &correlations[case.tag as usize]);
                    let (cells, active, alpha_s) = (
                        inputs.cells(case),
                        inputs.active[case.point as usize],
                        rows.alpha_s(point),
                    );
                    let (coupling, is_identity) = (
                        engine.coupling::<R>(alpha_s) * alpha_s.into(),
                        correlation.functions[projection].is_none(),
                    );
                    let (out, mut size) = (outputs.values.row(rows.row(point)), 0.0);
                    for share in correlation.shares[projection]
                        .iter()
                        .filter(|share| share.bit & active != 0)
                    {
                        let factor = if is_identity {
                            coupling * cells.get(share.function)
                        } else {
                            coupling
                        };
                        let value = factor * values.correlator(0, share.class);
                        // A finite splitting function at a singular Born point gives 0. Every cut removes that
                        // dipole, and it must not cost a valid real point the others.
                        if (values.is_singular() || value.to_f64().is_nan())
                            && is_finite(cells, share.function, is_identity)
                        {
                            continue;
                        }
                        let total = R::rounded(share.weight);
                        sums[point * length + 1 + share.term] += total * value;
                        if bounded {
                            size += (total * factor * values.born(share.class)).to_f64().abs();
                        }
                        let entries = &correlation.entries[share.entries.clone()];
                        if !out.is_empty() {
                            let out = &mut out[share.term * width..];
                            for entry in entries {
                                out[entry.index as usize] +=
                                    entry.weight.parts().0 * value.to_f64();
                            }
                        }
                        for entry in entries.iter().filter(|_| is_subtracted) {
                            buffers.differences[point * width + entry.index as usize] -=
                                R::rounded(entry.weight) * value;
                        }
                    }
                    if size > 0.0 {
                        // No Tᵢ·Tₖ exceeds N.
                        let (size, errors) = (
                            size * n_colours * values.projection_size(),
                            &mut buffers.errors[point],
                        );
                        let uncancelled =
                            subtraction.born_points[correlation.born_point].uncancelled();
                        errors.size += size;
                        errors.of_borns += size * values.error();
                        let of_mapping = mapping_error(cells.get(uncancelled));
                        errors.of_mappings += size * of_mapping;
                        errors.worst_part = errors.worst_part.max(of_mapping).max(values.error());
                    }
                },
            )?;
        }
        Ok(())
    }

    /// Says which points are doubtful or singular. The bound settles most. Those that it misses by little, and
    /// all whose `accuracy` is wanted, are evaluated again with other rounding errors.
    #[inline(always)]
    fn judge<R: Vectorised>(
        self,
        chunk: &mut Chunk<R>,
        buffers: &mut Buffers<R>,
        [sums, again]: [&mut [R]; 2],
        accuracy: &mut Output,
    ) -> Result<()> {
        let (rows, length, tolerance) = (
            chunk.rows,
            1 + self.subtraction.terms.len(),
            chunk.verdicts.tolerance,
        );
        let (mut doubtful, mut open) = (0, 0);
        for point in 0..rows.len() {
            let row = &sums[point * length..][..length];
            // Any entry that is not finite shows in the difference, and makes the bound infinite.
            let bound = match chunk.bounded {
                true => accuracy::relative(buffers.errors[point].bound(), row, self.has_real),
                false => 0.0,
            };
            // The bound is for the sum over a table, in which a large entry can hide the error of another.
            let errors = &buffers.errors[point];
            let is_hidden = self.subtraction.by == By::Partons
                && errors.worst_part.max(errors.real_bound) > tolerance;
            if bound > MOST_CAUTION * tolerance || (chunk.bounded && is_hidden) {
                doubtful |= 1 << point;
            } else if !accuracy::difference(row).to_f64().is_finite() {
                chunk.verdicts.reject(rows, point, Fault::Singular);
            } else if bound > tolerance || accuracy.is_wanted() {
                open |= 1 << point;
            }
        }
        if open != 0 {
            chunk.trial(open, true, &mut |turned| {
                self.evaluate(turned, buffers, again, &mut Outputs::default())?;
                let legs = self.real.n_legs();
                for (slot, point) in each_bit(open).enumerate() {
                    let (given, room) =
                        Line::vectors::<R::On<Single>>(&mut buffers.cells).split_at_mut(4 * legs);
                    for (given, &x) in given
                        .iter_mut()
                        .zip(turned.momenta[slot * legs..].as_flattened())
                    {
                        *given = Lanes::splat(x);
                    }
                    let invariants =
                        Invariants::new(given.as_chunks().0, &self.subtraction.masses, room);
                    let conditioning =
                        Conditioning::of(&invariants, self.real.n_in, &self.subtraction.collinear);
                    let both = [
                        &sums[point * length..][..length],
                        &again[slot * length..][..length],
                    ];
                    let error =
                        conditioning.relative_error(both, &buffers.errors[point], self.has_real);
                    accuracy.row(rows.row(point)).fill(error);
                    doubtful |= u64::from(error > tolerance) << point;
                }
                Ok(())
            })?;
        }
        chunk.verdicts.doubtful = doubtful;
        Ok(())
    }
}

/// Whether the splitting function in these cells is finite.
#[cold]
fn is_finite<R: Real>(cells: Lane<R>, function: usize, is_identity: bool) -> bool {
    let count = if is_identity { 1 } else { FUNCTION_CELLS };
    (function..function + count).all(|cell| cells.get(cell).to_f64().is_finite())
}

/// The splitting functions of a chunk, as the engine reads them.
struct Projections<'a, R> {
    correlations: &'a [Correlation],
    cells: Lane<'a, R>,
    lanes: &'a [usize],
    active: &'a [u8],
}

impl<R: Real> Projections<'_, R> {
    /// The real point of a case.
    #[inline(always)]
    fn point(&self, case: Case) -> usize {
        case.point as usize & (self.lanes.len() - 1)
    }

    #[inline(always)]
    fn cells(&self, case: Case) -> Lane<'_, R> {
        self.cells.further(self.lanes[self.point(case)])
    }
}

impl<R: Real> Inputs<R> for Projections<'_, R> {
    #[inline(always)]
    fn asked(&self, case: Case) -> [u32; 2] {
        let active = usize::from(self.active[case.point as usize] & 7);
        let [asked, with_gluon] = self.correlations[case.tag as usize].asked[active];
        [asked.into(), with_gluon.into()]
    }

    #[inline(always)]
    fn gluon(&self, number: usize) -> usize {
        GLUONS[number]
    }

    #[inline(always)]
    fn projection(&self, case: Case, number: usize) -> [R; 5] {
        let (cells, at) = (
            self.cells(case),
            self.correlations[case.tag as usize].functions[number].unwrap_or_default(),
        );
        [
            cells.get(at),
            cells.get(at + 1),
            cells.get(at + 2),
            cells.get(at + 3),
            cells.get(at + 4),
        ]
    }
}

/// Maps the points of a chunk, a vector of them at a time. It gives the number of lanes in a vector.
struct Mapping<'a, 'b, 'c, R> {
    wanted: Wanted<'a>,
    chunk: &'a Chunk<'b, R>,
    sums: &'a mut [R],
    mapped: &'a mut Output<'c, Momentum>,
    buffers: &'a mut Buffers<R>,
}

impl<R: Real> Job<R> for Mapping<'_, '_, '_, R> {
    type Output = usize;

    #[inline(always)]
    fn run<V: Lanes<Scalar = R>>(mut self) -> usize {
        V::enabled(
            #[inline(always)]
            || {
                for first in (0..self.chunk.rows.len()).step_by(V::WIDTH) {
                    self.vector::<V>(first);
                }
            },
        );
        V::WIDTH
    }
}

impl Wanted<'_> {
    /// Those of the `lanes`, which hold the points from `first` on, in which the host wants a term's value.
    #[inline(always)]
    fn selected(self, term: usize, (rows, first): (Rows, usize), lanes: LaneSet) -> LaneSet {
        let at = |lane: usize| rows.row(first + lane) * self.subtraction.terms.len() + term;
        let those = |has: &dyn Fn(usize) -> bool| {
            each_lane(lanes)
                .map(|lane| LaneSet::from(has(at(lane))) << lane)
                .sum()
        };
        match self.terms {
            None => 0,
            Some(Selection::All) => lanes,
            Some(Selection::Flags(flags)) => those(&|at| flags[at]),
            Some(Selection::Integers(flags)) => those(&|at| flags[at] != 0),
        }
    }

    /// [`Subtraction::map`] by the kernels, in a function of its own.
    #[inline(never)]
    fn map<V: Lanes>(self, cells: &mut [V], selected: &dyn Fn(usize) -> LaneSet, exported: bool) {
        V::enabled(
            #[inline(always)]
            || self.subtraction.map(self.real, cells, selected, exported),
        )
    }
}

/// Moves the bit of each lane to the lowest bit of a byte.
#[inline(always)]
fn in_bytes(lanes: LaneSet) -> u64 {
    let spread = |four: LaneSet| u64::from((four * 0x0020_4081) & 0x0101_0101);
    spread(lanes & 15) | spread(lanes >> 4) << 32
}

impl<R: Real> Mapping<'_, '_, '_, R> {
    /// Maps the points from `first` on, of which the last fills the lanes that are left over.
    #[inline(always)]
    fn vector<V: Lanes<Scalar = R>>(&mut self, first: usize) {
        let (
            wanted @ Wanted {
                subtraction, real, ..
            },
            rows,
            buffers,
        ) = (self.wanted, self.chunk.rows, &mut *self.buffers);
        let (legs, count, start) = (
            real.n_legs(),
            V::WIDTH.min(rows.len() - first),
            first / V::WIDTH * subtraction.cells,
        );
        let (cells, all) = (
            &mut Line::vectors::<V>(&mut buffers.cells)[start..],
            (1 << count) - 1,
        );
        let points = V::points(&self.chunk.momenta[first * legs..], legs, count);
        for (leg, momentum) in cells[MOMENTA..].as_chunks_mut().0[..legs]
            .iter_mut()
            .enumerate()
        {
            *momentum = V::of_leg(&points, leg);
        }
        for (lane, place) in buffers.lanes[first..][..V::WIDTH].iter_mut().enumerate() {
            *place = start * (size_of::<V>() / size_of::<f64>()) + lane;
        }
        let exported = self.mapped.is_wanted();
        if !subtraction
            .routine::<R>(real)
            .is_some_and(|routine| routine.run(cells, &subtraction.masses))
        {
            wanted.map(
                cells,
                &|term| wanted.selected(term, (rows, first), all),
                exported,
            );
        }
        let mut regular = V::ZERO.lanes_below(cells[RESOLVED]) & all;
        for (number, born) in subtraction.born_points.iter().enumerate() {
            let (mut selected, mut used, mut active) = (0, 0, 0);
            for (bit, &term) in born.terms.iter().enumerate() {
                let lanes = wanted.selected(term, (rows, first), regular);
                let inside = lanes & V::ZERO.lanes_below(cells[subtraction.terms[term].inside()]);
                (selected, used, active) = (
                    selected | lanes,
                    used | inside,
                    active | in_bytes(inside) << bit,
                );
            }
            let at = number * wanted.chunk + first;
            buffers.active[at..][..V::WIDTH].copy_from_slice(&active.to_le_bytes()[..V::WIDTH]);
            if self.chunk.bounded {
                for lane in each_lane(selected & lost_lanes(cells[born.uncancelled()])) {
                    buffers.errors[first + lane].of_mappings = f64::INFINITY;
                }
            }
            let momenta = cells[born.momenta()].as_chunks().0;
            for lane in each_lane(if exported { regular } else { used }) {
                let own = &mut buffers.born_momenta[(at + lane) * (legs - 1)..][..legs - 1];
                for (own, momentum) in own.iter_mut().zip(momenta) {
                    *own = in_lane(momentum, lane);
                }
                for &term in born.terms.iter().filter(|_| exported) {
                    let (emitted, out) = (
                        subtraction.list[term].emitted,
                        self.mapped.row(rows.row(first + lane)),
                    );
                    // Any NaN or infinity survives in the sum of the energies.
                    let mut sum = 0.0;
                    for (leg, out) in out[term * (legs - 1)..][..legs - 1].iter_mut().enumerate() {
                        *out = own[born.places[leg + usize::from(leg >= emitted)]].map(R::to_f64);
                        sum += out[0];
                    }
                    regular &= !(LaneSet::from(!sum.is_finite()) << lane);
                }
            }
        }
        for lane in each_lane(all & !regular) {
            self.sums[(first + lane) * (1 + subtraction.terms.len())] = f64::NAN.into();
        }
    }
}
