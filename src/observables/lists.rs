//! Lists of results of a single process that go to the host as they are: the terms of |M|², |M|² of given
//! helicities, the colour-ordered amplitudes and their squares.

use super::helicities::Helicities;
use crate::driver::{Calculation, Call, Chunk, Output};
use crate::engine::{Colour, Observable};
use crate::error::Result;

use crate::simd::Vectorised;
use num_complex::Complex64;

/// A number that a host's array holds.
trait Listed {
    /// Makes entry `index` of a list from the results.
    fn of(index: usize, result: impl Fn(usize) -> f64) -> Self;
}

impl Listed for f64 {
    #[inline(always)]
    fn of(index: usize, result: impl Fn(usize) -> f64) -> Self {
        result(index)
    }
}

impl Listed for Complex64 {
    #[inline(always)]
    fn of(index: usize, result: impl Fn(usize) -> f64) -> Self {
        Self::new(result(2 * index), result(2 * index + 1))
    }
}

/// The colour operator of a list, its helicities unless they are summed, and the host's array.
struct List<'a, T>(Colour, Helicities<'a>, Output<'a, T>);

impl<T: Listed> Calculation for List<'_, T> {
    #[inline(always)]
    fn compute<R: Vectorised>(&mut self, chunk: &mut Chunk<R>) -> Result<()> {
        let (colour, mut out) = (self.0, self.2.borrowed());
        chunk.evaluate(
            Observable::new(colour, self.1.spin()),
            &(self.1, chunk.rows),
            #[inline(always)]
            move |crossed| {
                let (factor, first) = match colour {
                    Colour::Amplitudes => (crossed.coupling.to_f64().sqrt(), 0),
                    Colour::Flows => (crossed.coupling.to_f64(), 0),
                    _ => (crossed.factor(), usize::from(colour == Colour::Terms)),
                };
                let result = |at: usize| factor * crossed.values.get(first + at, 0).to_f64();
                for (index, out) in out.row(crossed.row).iter_mut().enumerate() {
                    *out = T::of(index, result);
                }
            },
        )?;
        match colour {
            Colour::Terms => Ok(()),
            _ => chunk.trust_where_the_sum_is_good(),
        }
    }

    fn spoil(&mut self, row: usize) {
        self.2.row(row).fill_with(|| T::of(0, |_| f64::NAN));
    }
}

/// The terms of |M|² in α_s and α.
pub(crate) fn terms(call: &Call, values: &mut [f64]) -> Result<()> {
    let out = call.output("values", Some(values), call.set.engine().terms.len())?;
    call.run(&mut List(Colour::Terms, Helicities::SUMMED, out))
}

pub(crate) fn evaluate_helicity(call: &Call, helicities: &[i32], out: &mut [f64]) -> Result<()> {
    let out = call.output("out", Some(out), 1)?;
    call.run(&mut List(
        Colour::Sum,
        Helicities::new(call, helicities)?,
        out,
    ))
}

/// An output with an entry for each flow, which only the square of one amplitude has.
fn of_flows<'a, T>(call: &Call, out: &'a mut [T]) -> Result<Output<'a, T>> {
    call.set.check_whole_square()?;
    let amplitude = &call.set.engine().amplitude;
    call.output("out", Some(out), amplitude.basis.len())
}

pub(crate) fn amplitudes(call: &Call, helicities: &[i32], out: &mut [Complex64]) -> Result<()> {
    let (out, helicities) = (of_flows(call, out)?, Helicities::new(call, helicities)?);
    call.run(&mut List(Colour::Amplitudes, helicities, out))
}

pub(crate) fn flow_squares(call: &Call, out: &mut [f64]) -> Result<()> {
    let out = of_flows(call, out)?;
    call.run(&mut List(Colour::Flows, Helicities::SUMMED, out))
}
