//! Has each Born family correlate its amplitudes at the active Born points, and makes dipoles of that. A dipole
//! is its splitting function between those amplitudes, times α_s and the weight of its real channel.

use super::buffers::{Buffers, RealPoint};
use super::evaluate::Wanted;
use super::mapping::FUNCTION_CELLS;
use super::{Correlation, GLUONS};
use crate::channels::CHUNK;
use crate::driver::{Chunk, Output};
use crate::engine::{Case, Cases, Colour, Inputs, Momenta, Observable, Spin, Values};
use crate::error::Result;
use crate::numeric::Real;
use crate::simd::{Lane, Line, Vectorised};

/// The splitting functions of a chunk, as the engine reads them. The tag of a case is made of the numbers of
/// its correlation and of its real point, and of the bits of its active terms.
#[derive(Clone, Copy)]
struct Projections<'a, R> {
    correlations: &'a [Correlation],
    cells: Lane<'a, R>,
    /// The words from one cell to the next.
    stride: usize,
}

impl<'a, R: Real> Projections<'a, R> {
    #[inline(always)]
    fn case(self, number: usize, (point, lane): (usize, usize), active: u8) -> Case {
        let correlation = &self.correlations[number];
        Case {
            point: (lane + correlation.momenta * self.stride) as u32,
            crossing: correlation.crossing,
            asked: correlation.asked[usize::from(active & 7)],
            tag: ((number * CHUNK + point) << 3) as u32 | u32::from(active),
        }
    }

    #[inline(always)]
    fn parts(self, case: Case) -> (&'a Correlation, usize, u8) {
        let rest = case.tag as usize >> 3;
        let active = case.tag as u8 & 7;
        (&self.correlations[rest / CHUNK], rest % CHUNK, active)
    }

    /// The cells of a case's real point.
    #[inline(always)]
    fn cells(self, case: Case, correlation: &Correlation) -> Lane<'a, R> {
        self.cells
            .further(case.point as usize - correlation.momenta * self.stride)
    }
}

impl<R: Real> Inputs<R> for Projections<'_, R> {
    #[inline(always)]
    fn gluon(&self, number: usize) -> usize {
        GLUONS[number]
    }

    #[inline(always)]
    fn projection(&self, case: Case, number: usize) -> [R; 5] {
        let correlation = self.parts(case).0;
        let at = correlation.functions[number].unwrap_or_default();
        self.cells(case, correlation).several(at)
    }
}

/// Where the dipoles go.
struct Totals<'a, R> {
    points: &'a mut [RealPoint<R>; CHUNK],
    /// The [rows](super::accuracy) of the points, and the length of one.
    sums: (&'a mut [R], usize),
    values: Output<'a>,
    /// It is empty if no difference is wanted.
    differences: &'a mut [R],
    /// The entries of one term.
    width: usize,
    /// N if errors are bounded, since no Tᵢ·Tₖ exceeds it, and else 0.
    largest_operator: f64,
}

impl<R: Real> Totals<'_, R> {
    #[inline(always)]
    fn add(&mut self, inputs: Projections<R>, case: Case, projection: usize, values: Values<R>) {
        let (correlation, number, active) = inputs.parts(case);
        let (point, cells) = (&mut self.points[number], inputs.cells(case, correlation));
        let (is_identity, mut size) = (correlation.functions[projection].is_none(), 0.0);
        let shares = correlation.shares[projection].iter();
        for share in shares.filter(|share| share.bit & active != 0) {
            let mut factor = point.coupling;
            if is_identity {
                factor *= cells.get(share.function);
            }
            let value = factor * values.correlator(0, share.class);
            let total = R::rounded(share.weight);
            // A finite splitting function at a singular Born point gives 0. Every cut removes that dipole, and it
            // must not cost a valid real point the others.
            if (values.is_singular() || value.to_f64().is_nan())
                && is_finite(cells, share.function, is_identity)
            {
                continue;
            }
            self.sums.0[number * self.sums.1 + 1 + share.term] += total * value;
            if self.largest_operator > 0.0 {
                size += (total * factor * values.born(share.class)).to_f64().abs();
            }
            if self.values.is_wanted() {
                for entry in &share.entries {
                    let at = share.term * self.width + entry.index as usize;
                    *self.values.at(point.row, at) += entry.weight.parts().0 * value.to_f64();
                }
            }
            if !self.differences.is_empty() {
                for entry in &share.entries {
                    self.differences[number * self.width + entry.index as usize] -=
                        R::rounded(entry.weight) * value;
                }
            }
        }
        if size > 0.0 {
            let size = size * self.largest_operator * values.projection_size();
            let of_mapping = cells.get(correlation.error).to_f64();
            point.errors.add_dipoles(size, values.error(), of_mapping);
        }
    }
}

/// Whether the splitting function in these cells is finite.
#[cold]
fn is_finite<R: Real>(cells: Lane<R>, function: usize, is_identity: bool) -> bool {
    let count = if is_identity { 1 } else { FUNCTION_CELLS };
    (function..function + count).all(|cell| cells.get(cell).to_f64().is_finite())
}

impl Wanted<'_> {
    /// Adds the dipoles to the `sums`, the host's `values` and, if they are `subtracted`, the differences. A vector
    /// of the cells has so many `lanes`.
    #[inline(always)]
    pub fn add_dipoles<R: Vectorised>(
        &self,
        chunk: &mut Chunk<R>,
        (buffers, lanes): (&mut Buffers<R>, usize),
        sums: &mut [R],
        mut values: Output,
        subtracted: bool,
    ) -> Result<()> {
        let (subtraction, rows) = (self.subtraction, chunk.rows);
        let points: &mut [_; CHUNK] = buffers.points.first_chunk_mut().expect("they are reserved");
        let length = buffers.differences.len() * usize::from(subtracted);
        let differences = &mut buffers.differences[..length];
        for ((engine, correlations), tables) in subtraction.families.iter().zip(&subtraction.tables)
        {
            let inputs = Projections {
                correlations,
                cells: Line::lane(&buffers.cells, lanes),
                stride: lanes * size_of::<R>() / size_of::<f64>(),
            };
            for (number, point) in points[..rows.len()].iter_mut().enumerate() {
                point.coupling =
                    engine.coupling::<R>(rows.alpha_s(number)) * rows.alpha_s(number).into();
            }
            let (list, mut count) = (&mut buffers.cases[..], 0);
            for (number, correlation) in correlations.iter().enumerate() {
                let active = buffers.active[correlation.born_point].iter();
                let each = active.zip(&points[..rows.len()]);
                for (point, (&active, real)) in each.enumerate() {
                    list[count] = inputs.case(number, (point, real.lane), active);
                    count += usize::from(list[count].asked[0] != 0);
                }
            }
            let cases = Cases {
                observable: Observable::new(Colour::Pair, Spin::Projections),
                bounded: chunk.bounded,
                list: &list[..count],
                momenta: Momenta::Lanes(inputs.cells),
                parameters: &self.real.model.parameters,
                tables,
                alpha_s: &|case| rows.alpha_s(inputs.parts(case).1),
            };
            let mut totals = Totals {
                points: &mut *points,
                sums: (&mut *sums, self.row_length()),
                values: values.borrowed(),
                differences: &mut *differences,
                width: self.real.width(subtraction.by),
                largest_operator: f64::from(chunk.bounded) * self.real.model.parameters.n_colours,
            };
            engine.run(
                chunk.memory,
                &cases,
                &inputs,
                #[inline(always)]
                move |case, projection, values| totals.add(inputs, case, projection, values),
            )?;
        }
        Ok(())
    }
}
