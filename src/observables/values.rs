//! |M|², its colour correlators and its spin tensors.

use super::spin_colour::Tensors;
use crate::channels::{By, Entry, TABLE};
use crate::driver::{Calculation, Call, Chunk, Crossed, Output, Rows};
use crate::engine::{Colour, Observable, Spin};
use crate::error::{Error, Result, Status, fail};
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
        /// For a single process, the spin tensor of each gluon i with Tᵢ·Tₖ between the amplitudes, as
        /// `[point][i][k][μ][ν]`, with zeros for other legs i.
        spin_colour: &'a mut [f64],
    }
}

/// The outputs that need no correlator.
pub(super) struct Borns<'a> {
    born: Output<'a>,
    table: Output<'a>,
    accuracy: Output<'a>,
}

impl Borns<'_> {
    /// Clears the outputs that are sums, and lends all.
    #[inline(always)]
    pub fn cleared(&mut self, rows: Rows) -> Borns<'_> {
        Borns {
            born: self.born.borrowed(),
            table: self.table.cleared(rows),
            accuracy: self.accuracy.cleared(rows),
        }
    }

    #[inline(always)]
    pub fn store<R: Real>(&mut self, crossed: &Crossed<R>) {
        let (row, coupling) = (crossed.row, crossed.coupling.to_f64());
        let value = |entry: &Entry| {
            entry.weight.parts().0 * (coupling * crossed.values.born(entry.class).to_f64())
        };
        if self.born.is_wanted() {
            for entry in crossed.entries(By::Channel) {
                *self.born.at(row, entry.index as usize) = value(entry);
            }
        }
        if self.table.is_wanted() {
            for entry in crossed.entries(By::Partons) {
                *self.table.at(row, entry.index as usize) += value(entry);
            }
        }
        if self.accuracy.is_wanted() {
            let accuracy = self.accuracy.at(row, 0);
            *accuracy = accuracy.max(crossed.values.error()).max(ROUNDING);
        }
    }
}

impl Calculation for Borns<'_> {
    fn has_accuracy(&self) -> bool {
        self.accuracy.is_wanted()
    }

    #[inline(always)]
    fn compute<R: Vectorised>(&mut self, chunk: &mut Chunk<R>) -> Result<()> {
        let mut outputs = self.cleared(chunk.rows);
        chunk.evaluate(
            Observable::BORN,
            &(),
            #[inline(always)]
            move |crossed| outputs.store(&crossed),
        )
    }

    fn spoil(&mut self, row: usize) {
        for output in [&mut self.born, &mut self.table, &mut self.accuracy] {
            output.row(row).fill(f64::NAN);
        }
    }
}

/// The outputs with correlators: those without, ⟨Tᵢ·Tₖ⟩ and the spin tensors.
struct Correlators<'a>(Borns<'a>, Output<'a>, Output<'a>);

/// Writes the six spatial entries of a symmetric 4 × 4 tensor.
#[inline(always)]
pub(super) fn write_tensor(out: &mut [f64], entry: impl Fn(usize) -> f64) {
    let [xx, xy, xz, yy, yz, zz] = [entry(0), entry(1), entry(2), entry(3), entry(4), entry(5)];
    let out = &mut out[..16];
    out[5..8].copy_from_slice(&[xx, xy, xz]);
    out[9..12].copy_from_slice(&[xy, yy, yz]);
    out[13..].copy_from_slice(&[xz, yz, zz]);
}

/// Writes the correlators of each channel into one point's `colour` and `spin`, unless those are empty.
#[inline(always)]
fn store_correlators<R: Real>(
    crossed: &Crossed<R>,
    casimirs: [f64; 2],
    colour: &mut [f64],
    spin: &mut [f64],
) {
    let (engine, values) = (&crossed.family.engine, crossed.values);
    let legs = &engine.crossings[crossed.crossing as usize].legs[..];
    let roster = &engine.amplitude.roster;
    let (n, gluons, partons) = (legs.len(), roster.gluons, &legs[..roster.partons()]);
    for entry in crossed.entries(By::Channel) {
        let (channel, class) = (entry.index as usize, entry.class);
        let factor = crossed.coupling.to_f64() * entry.weight.parts().0;
        if !colour.is_empty() {
            let out = &mut colour[channel * n * n..];
            let born = factor * values.born(class).to_f64();
            // The operators are numbered in the order of these loops.
            let mut operator = 0;
            for (k, second) in partons.iter().map(|&leg| usize::from(leg)).enumerate() {
                out[second * n + second] = casimirs[usize::from(k < gluons)] * born;
                for first in partons[..k].iter().map(|&leg| usize::from(leg)) {
                    operator += 1;
                    let value = factor * values.correlator(operator, class).to_f64();
                    (out[first * n + second], out[second * n + first]) = (value, value);
                }
            }
            // In a singlet the two charges are opposite, and neither is correlated with any other.
            for pair in roster.sealed_pairs() {
                let ([a, b], own) = (pair.map(|at| usize::from(legs[at])), casimirs[0] * born);
                (
                    out[a * n + a],
                    out[b * n + b],
                    out[a * n + b],
                    out[b * n + a],
                ) = (own, own, -own, -own);
            }
        }
        for boson in roster.gauge_bosons().take(spin.len()) {
            let out = &mut spin[16 * (channel * n + usize::from(legs[boson.position]))..];
            write_tensor(out, |at| factor * values.tensor(boson, at, class).to_f64());
        }
    }
}

impl Calculation for Correlators<'_> {
    fn has_accuracy(&self) -> bool {
        self.0.has_accuracy()
    }

    /// Few points, so that their rows are still in the first cache after they have been cleared.
    fn chunk(&self) -> usize {
        16
    }

    #[inline(always)]
    fn compute<R: Vectorised>(&mut self, chunk: &mut Chunk<R>) -> Result<()> {
        let (mut colour, mut spin) = (self.1.cleared(chunk.rows), self.2.cleared(chunk.rows));
        let mut borns = self.0.cleared(chunk.rows);
        let observable = Observable::new(
            [Colour::Sum, Colour::Pairs][usize::from(colour.is_wanted())],
            [Spin::Sum, Spin::Tensors][usize::from(spin.is_wanted())],
        );
        let n_colours = chunk.set.model.parameters.n_colours;
        let casimirs = [(n_colours * n_colours - 1.0) / (2.0 * n_colours), n_colours];
        chunk.evaluate(
            observable,
            &(),
            #[inline(always)]
            move |crossed| {
                borns.store(&crossed);
                let (colour, spin) = (colour.row(crossed.row), spin.row(crossed.row));
                store_correlators(&crossed, casimirs, colour, spin);
            },
        )
    }

    fn spoil(&mut self, row: usize) {
        self.0.spoil(row);
        self.1.row(row).fill(f64::NAN);
        self.2.row(row).fill(f64::NAN);
    }
}

/// Computes the `values`. Messages call the array of |M|² by this `name`.
#[inline(always)]
pub(crate) fn evaluate(call: &Call, values: Values, name: &str) -> Result<()> {
    #[inline(never)]
    fn run(call: &Call, calculation: &mut impl Calculation) -> Result<()> {
        call.run(calculation)
    }
    let (channels, n) = (call.set.channels.len(), call.set.n_legs());
    let mut borns = Borns {
        born: call.output(name, values.born, channels)?,
        table: call.output("table", values.table, TABLE)?,
        accuracy: call.output("accuracy", values.accuracy, 1)?,
    };
    let is_correlated = values.colour.is_some() || values.spin.is_some();
    if !is_correlated && values.spin_colour.is_none() {
        return run(call, &mut borns);
    }
    let colour = call.output("colour", values.colour, channels * n * n)?;
    let spin = call.output("spin", values.spin, channels * n * 16)?;
    if values.spin_colour.is_some() {
        if channels > 1 {
            fail!(
                Unsupported,
                "\"{}\" is a set, and has no spin_colour; ask its channels",
                call.set.name
            );
        }
        let out = call.output("spin_colour", values.spin_colour, 16 * n * n)?;
        let outcome = run(call, &mut Tensors(&mut borns, out));
        let is_fatal = |error: &Error| error.status() != Status::BadPoint;
        if !is_correlated || outcome.as_ref().is_err_and(is_fatal) {
            return outcome;
        }
    }
    run(call, &mut Correlators(borns, colour, spin))
}

impl<R: Real> Crossed<'_, R> {
    /// The factor that takes the results of a single process to what its host gets.
    #[inline(always)]
    pub(super) fn factor(&self) -> f64 {
        self.coupling.to_f64() * self.family.entries(0, By::Channel)[0].weight.parts().0
    }
}
