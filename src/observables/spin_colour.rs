//! The colour correlators of a single process together with the spin of a gluon.

use super::values::{Borns, write_tensor};
use crate::colour::operator_of;
use crate::driver::{Calculation, Call, Chunk, Fault, Output, Rows};
use crate::engine::{Case, Colour, Inputs, Observable, Spin};
use crate::error::{Error, Result, Status, fail};
use crate::kinematics::{Momentum, dot};
use crate::numeric::Real;
use crate::simd::Vectorised;

/// The position of a gluon, and for each row the vector that its polarisation is projected on.
#[derive(Clone, Copy)]
struct Projection<'a>(usize, &'a [Momentum]);

impl<R: Real> Inputs<R> for (Projection<'_>, Rows<'_>) {
    fn gluon(&self, _: usize) -> usize {
        self.0.0
    }

    #[inline(always)]
    fn projection(&self, case: Case, _: usize) -> [R; 5] {
        let [_, x, y, z] = self.0.1[self.1.row(case.point as usize)];
        [R::ZERO, R::ONE, x.into(), y.into(), z.into()]
    }
}

struct Projected<'a> {
    call: &'a Call<'a>,
    emitter: usize,
    v: &'a [Momentum],
    out: Output<'a>,
}

impl Calculation for Projected<'_> {
    fn check(&self, row: usize) -> std::result::Result<(), Fault> {
        let (v, momenta) = (&self.v[row], self.call.point(row));
        if !v.iter().all(|component| component.abs() < 1e100) {
            return Err(Fault::Other("its v is NaN, infinite or too large"));
        }
        // Any other v has no gauge-invariant meaning. The point's own tolerance is allowed for.
        let size = v.iter().fold(0.0, |size: f64, x| size.max(x.abs()));
        let largest = momenta.iter().map(|p| p[0]).fold(0.0, f64::max);
        let tolerance = 10.0 * self.call.set.model.options.momentum_tolerance.max(1e-12);
        if dot(v, &momenta[self.emitter]).abs() > tolerance * size * largest {
            return Err(Fault::Other(
                "its v is not orthogonal to the emitter's momentum",
            ));
        }
        Ok(())
    }

    fn compute<R: Vectorised>(&mut self, chunk: &mut Chunk<R>) -> Result<()> {
        let (engine, n_colours) = (chunk.set.engine(), chunk.set.model.parameters.n_colours);
        let partons = &engine.crossings[0].legs[..engine.amplitude.roster.partons()];
        let is_emitter = |&leg: &u8| usize::from(leg) == self.emitter;
        let i = partons.iter().position(is_emitter).unwrap_or_default();
        let mut out = self.out.cleared(chunk.rows);
        let observable = Observable::new(Colour::Pairs, Spin::Projections);
        chunk.evaluate(
            observable,
            &(Projection(i, self.v), chunk.rows),
            |crossed| {
                let (out, factor) = (out.row(crossed.row), crossed.factor());
                let correlator =
                    |operator| factor * crossed.values.correlator(operator, 0).to_f64();
                for (k, &leg) in partons.iter().enumerate() {
                    out[usize::from(leg)] = match i == k {
                        true => n_colours * correlator(0),
                        false => correlator(operator_of(i, k)),
                    };
                }
            },
        )
    }

    fn spoil(&mut self, row: usize) {
        self.out.row(row).fill(f64::NAN);
    }
}

/// ⟨v·M|Tᵢ·Tₖ|v·M⟩ as `[point][k]`, for the gluon i = `emitter`.
pub(crate) fn spin_colour_correlators(
    call: &Call,
    emitter: usize,
    v: &[Momentum],
    out: &mut [f64],
) -> Result<()> {
    let (name, legs) = (&call.set.name, &call.set.channels[0]);
    let Some(particle) = legs.get(emitter) else {
        let last = legs.len() - 1;
        fail!(
            InvalidArgument,
            "emitter = {emitter} is out of range: \"{name}\" has the legs 0 to {last}"
        );
    };
    if !particle.is_gluon() {
        return Err(Error::counting(Status::InvalidArgument, |from| {
            let leg = emitter + from;
            format!(
                "the emitter, leg {leg} of \"{name}\" counted from {from}, is {particle}, not a gluon"
            )
        }));
    }
    call.run(&mut Projected {
        call,
        emitter,
        v: call.input("v", v, 1)?,
        out: call.output("out", Some(out), legs.len())?,
    })
}

/// |M|², and Re ⟨M^μ|Tᵢ·Tₖ|M^ν⟩ as `[point][i][k][μ][ν]` for every gluon i.
pub(super) struct Tensors<'a, 'b>(pub &'a mut Borns<'b>, pub Output<'a>);

impl Calculation for Tensors<'_, '_> {
    fn has_accuracy(&self) -> bool {
        self.0.has_accuracy()
    }

    fn compute<R: Vectorised>(&mut self, chunk: &mut Chunk<R>) -> Result<()> {
        let (engine, n) = (chunk.set.engine(), chunk.set.n_legs());
        let (roster, legs) = (&engine.amplitude.roster, &engine.crossings[0].legs);
        let (mut borns, mut out) = (self.0.cleared(chunk.rows), self.1.cleared(chunk.rows));
        let at = |i: usize, k: usize| 16 * (n * usize::from(legs[i]) + usize::from(legs[k]));
        let observable = Observable::new(Colour::Pairs, Spin::CorrelatedTensors);
        chunk.evaluate(observable, &(), |crossed| {
            borns.store(&crossed);
            let (out, factor, partons) = (out.row(crossed.row), crossed.factor(), roster.partons());
            for i in 0..roster.gluons {
                // Colour conservation gives Tᵢ·Tᵢ.
                let mut own = [0.0; 6];
                for k in (0..partons).filter(|&k| k != i) {
                    let value = |entry| crossed.values.correlated_tensor([i, k, partons], entry);
                    let tensor: [f64; 6] = std::array::from_fn(|e| factor * value(e).to_f64());
                    write_tensor(&mut out[at(i, k)..], |entry| tensor[entry]);
                    own = std::array::from_fn(|entry| own[entry] - tensor[entry]);
                }
                write_tensor(&mut out[at(i, i)..], |entry| own[entry]);
            }
        })
    }

    fn spoil(&mut self, row: usize) {
        self.0.spoil(row);
        self.1.row(row).fill(f64::NAN);
    }
}
