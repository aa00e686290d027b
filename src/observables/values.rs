//! |M|², its terms, its colour correlators and its spin tensors.

use crate::channels::{By, TABLE};
use crate::colour::operator_of;
use crate::driver::{Calculation, Call, Chunk, Crossed, Output};
use crate::engine::{Colour, Observable, Spin};
use crate::error::Result;
use crate::named::named_arrays;
use crate::numeric::Real;
use crate::simd::Vectorised;

/// The least error that is claimed, since the couplings and the result are rounded to doubles.
const ROUNDING: f64 = 2e-15;

named_arrays! {
    /// The outputs of [`Process::compute`](crate::Process::compute) and
    /// [`Channels::compute`](crate::Channels::compute). What is not named is not computed. A process
    /// has one channel.
    Values {
        /// |M|² as `[point][channel]`, with all couplings and the model's averaging and symmetry factors.
        born: &'a mut [f64],
        /// The sums of the channels by their incoming partons, as `[point][13][13]`.
        table: &'a mut [f64],
        /// For each point, a cautious bound on the error of |M|², relative to its largest channel.
        accuracy: &'a mut [f64],
        /// ⟨Tᵢ·Tₖ⟩ as `[point][channel][i][k]`.
        colour: &'a mut [f64],
        /// The spin tensors of gluons and photons as `[point][channel][leg][μ][ν]`, with zeros for other legs.
        spin: &'a mut [f64],
    }
}

/// Without `CORRELATED` it has no correlators, and is compiled without their code.
struct Borns<'a, const CORRELATED: bool> {
    born: Output<'a>,
    table: Output<'a>,
    accuracy: Output<'a>,
    colour: Output<'a>,
    spin: Output<'a>,
}

impl<const CORRELATED: bool> Borns<'_, CORRELATED> {
    #[inline(always)]
    fn store_correlators<R: Real>(&mut self, crossed: &Crossed<R>, n_colours: f64) {
        let (engine, values) = (&crossed.family.engine, crossed.values);
        let (roster, legs) = (
            &engine.amplitude.roster,
            &engine.crossings[crossed.crossing as usize].legs,
        );
        let (n, partons) = (legs.len(), &legs[..roster.partons()]);
        let (colour, spin) = (self.colour.row(crossed.row), self.spin.row(crossed.row));
        let casimirs = [0.5 * (n_colours - 1.0 / n_colours), n_colours];
        for entry in crossed.family.entries(crossed.crossing, By::Channel) {
            let (channel, class) = (entry.index as usize, entry.class);
            let factor = crossed.coupling.to_f64() * entry.weight.parts().0;
            if !colour.is_empty() {
                let (out, born) = (
                    &mut colour[channel * n * n..][..n * n],
                    factor * values.born(class).to_f64(),
                );
                for (k, second) in partons.iter().map(|&leg| usize::from(leg)).enumerate() {
                    out[second * n + second] = casimirs[usize::from(k < roster.gluons)] * born;
                    for (i, first) in partons[..k].iter().map(|&leg| usize::from(leg)).enumerate() {
                        let value = factor * values.correlator(operator_of(i, k), class).to_f64();
                        (out[first * n + second], out[second * n + first]) = (value, value);
                    }
                }
            }
            if !spin.is_empty() {
                for boson in roster.gauge_bosons() {
                    let out =
                        &mut spin[16 * (channel * n + usize::from(legs[boson.position]))..][..16];
                    for (entry, [mu, nu]) in [[1, 1], [1, 2], [1, 3], [2, 2], [2, 3], [3, 3]]
                        .into_iter()
                        .enumerate()
                    {
                        let value = factor * values.tensor(boson, entry, class).to_f64();
                        (out[4 * mu + nu], out[4 * nu + mu]) = (value, value);
                    }
                }
            }
        }
    }
}

impl<const CORRELATED: bool> Calculation for Borns<'_, CORRELATED> {
    fn has_accuracy(&self) -> bool {
        self.accuracy.is_wanted()
    }

    #[inline(always)]
    fn compute<R: Vectorised>(&mut self, chunk: &mut Chunk<R>) -> Result<()> {
        let (mut observable, n_colours) = (Observable::BORN, chunk.set.model.parameters.n_colours);
        self.table.clear(chunk.rows);
        self.accuracy.clear(chunk.rows);
        if CORRELATED {
            observable.colour = [Colour::Sum, Colour::Pairs][usize::from(self.colour.is_wanted())];
            observable.spin = [Spin::Sum, Spin::Tensors][usize::from(self.spin.is_wanted())];
            self.colour.clear(chunk.rows);
            self.spin.clear(chunk.rows);
        }
        chunk.evaluate(
            observable,
            &(),
            #[inline(always)]
            |crossed| {
                let (row, coupling) = (crossed.row, crossed.coupling.to_f64());
                let born = |class: u32| coupling * crossed.values.born(class).to_f64();
                if self.born.is_wanted() {
                    let out = self.born.row(row);
                    for entry in crossed.family.entries(crossed.crossing, By::Channel) {
                        out[entry.index as usize] = entry.weight.parts().0 * born(entry.class);
                    }
                }
                if self.table.is_wanted() {
                    let out = self.table.row(row);
                    for entry in crossed.family.entries(crossed.crossing, By::Partons) {
                        out[entry.index as usize] += entry.weight.parts().0 * born(entry.class);
                    }
                }
                if self.accuracy.is_wanted() {
                    let accuracy = &mut self.accuracy.row(row)[0];
                    *accuracy = accuracy.max(crossed.values.error()).max(ROUNDING);
                }
                if CORRELATED {
                    self.store_correlators(&crossed, n_colours);
                }
            },
        )
    }

    fn spoil(&mut self, row: usize) {
        for output in [
            &mut self.born,
            &mut self.table,
            &mut self.accuracy,
            &mut self.colour,
            &mut self.spin,
        ] {
            output.row(row).fill(f64::NAN);
        }
    }
}

/// Computes the `values`. Messages call the array of |M|² by this `name`.
#[inline(always)]
pub(crate) fn evaluate(call: &Call, values: Values, name: &str) -> Result<()> {
    #[inline(never)]
    fn with<const CORRELATED: bool>(call: &Call, values: Values, name: &str) -> Result<()> {
        let (channels, n) = (call.set.channels.len(), call.set.n_legs());
        call.run(&mut Borns::<CORRELATED> {
            born: call.output(name, values.born, channels)?,
            table: call.output("table", values.table, TABLE)?,
            accuracy: call.output("accuracy", values.accuracy, 1)?,
            colour: call.output(
                "colour",
                values.colour.filter(|_| CORRELATED),
                channels * n * n,
            )?,
            spin: call.output(
                "spin",
                values.spin.filter(|_| CORRELATED),
                channels * n * 16,
            )?,
        })
    }
    match values.colour.is_some() || values.spin.is_some() {
        true => with::<true>(call, values, name),
        false => with::<false>(call, values, name),
    }
}

impl<R: Real> Crossed<'_, R> {
    /// The factor that takes the results of a single process to what its host gets.
    #[inline(always)]
    pub(super) fn factor(&self) -> f64 {
        self.coupling.to_f64() * self.family.entries(0, By::Channel)[0].weight.parts().0
    }
}

struct Terms<'a>(Output<'a>);

impl Calculation for Terms<'_> {
    fn compute<R: Vectorised>(&mut self, chunk: &mut Chunk<R>) -> Result<()> {
        chunk.evaluate(Observable::new(Colour::Terms, Spin::Sum), &(), |crossed| {
            for (term, out) in self.0.row(crossed.row).iter_mut().enumerate() {
                *out = crossed.factor() * crossed.values.get(1 + term, 0).to_f64();
            }
        })
    }

    fn spoil(&mut self, row: usize) {
        self.0.row(row).fill(f64::NAN);
    }
}

/// The terms of a single process in α_s and α.
pub(crate) fn terms(call: &Call, values: &mut [f64]) -> Result<()> {
    let count = call.set.families[0].engine.terms.len();
    call.run(&mut Terms(call.output("values", Some(values), count)?))
}
