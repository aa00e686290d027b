//! The colour correlators of a single process, with the polarisation of a gluon projected on a vector.

use crate::colour::operator_of;
use crate::driver::{Calculation, Call, Chunk, Fault, Output, Rows};
use crate::engine::{Case, Colour, Inputs, Observable, Spin};
use crate::error::{Error, Result, Status, fail};
use crate::kinematics::{Momentum, dot};
use crate::numeric::Real;
use crate::simd::Vectorised;

/// A case has a bit for each of its projections.
const MOST_PROJECTIONS: usize = u32::BITS as usize;

/// The gluons, and their vectors as `[row][projection]`.
#[derive(Clone, Copy)]
struct Vectors<'a> {
    emitters: &'a [usize],
    v: &'a [Momentum],
    /// The leg at each position.
    legs: &'a [u8],
}

impl<R: Real> Inputs<R> for (Vectors<'_>, Rows<'_>) {
    #[inline(always)]
    fn asked(&self, _: Case) -> [u32; 2] {
        [u32::MAX >> (MOST_PROJECTIONS - self.0.emitters.len()); 2]
    }

    #[inline(always)]
    fn gluon(&self, number: usize) -> usize {
        let is_emitter = |&leg: &u8| usize::from(leg) == self.0.emitters[number];
        self.0.legs.iter().position(is_emitter).unwrap_or_default()
    }

    #[inline(always)]
    fn projection(&self, case: Case, number: usize) -> [R; 5] {
        let [_, x, y, z] =
            self.0.v[self.1.row(case.point as usize) * self.0.emitters.len() + number];
        [R::ZERO, R::ONE, x.into(), y.into(), z.into()]
    }
}

struct Projected<'a> {
    call: &'a Call<'a>,
    vectors: Vectors<'a>,
    out: Output<'a>,
}

impl Calculation for Projected<'_> {
    fn check(&self, row: usize) -> std::result::Result<(), Fault> {
        let (Vectors { emitters, v, .. }, momenta) = (self.vectors, self.call.point(row));
        // The point's own tolerance is allowed for.
        let largest = momenta
            .iter()
            .fold(0.0, |largest: f64, p| largest.max(p[0]));
        let allowed = 10.0 * self.call.set.model.options.momentum_tolerance.max(1e-12) * largest;
        for (v, &emitter) in v[row * emitters.len()..].iter().zip(emitters) {
            if !v.iter().all(|component| component.abs() < 1e100) {
                return Err(Fault::Other("its v is NaN, infinite or too large"));
            }
            // Any other v has no gauge-invariant meaning.
            let size = v.iter().fold(0.0, |size: f64, x| size.max(x.abs()));
            if dot(v, &momenta[emitter]).abs() > allowed * size {
                return Err(Fault::Other(
                    "its v is not orthogonal to the emitter's momentum",
                ));
            }
        }
        Ok(())
    }

    fn compute<R: Vectorised>(&mut self, chunk: &mut Chunk<R>) -> Result<()> {
        let (set, inputs) = (chunk.set, (self.vectors, chunk.rows));
        let (legs, partons) = (
            self.vectors.legs,
            set.families[0].engine.amplitude.roster.partons(),
        );
        self.out.clear(chunk.rows);
        chunk.evaluate(
            Observable::new(Colour::Pairs, Spin::Projections),
            &inputs,
            |crossed| {
                let out = &mut self.out.row(crossed.row)[crossed.projection * legs.len()..];
                let (i, factor) = (
                    Inputs::<R>::gluon(&inputs, crossed.projection),
                    crossed.factor(),
                );
                let correlator =
                    |operator| factor * crossed.values.correlator(operator, 0).to_f64();
                for (k, &leg) in legs[..partons].iter().enumerate() {
                    out[usize::from(leg)] = match i == k {
                        true => set.model.parameters.n_colours * correlator(0),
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

/// ⟨v·M|Tᵢ·Tₖ|v·M⟩ as `[point][projection][k]`, for the gluons i in `emitters` and `v[point][projection]`.
pub(crate) fn projected_correlators(
    call: &Call,
    emitters: &[usize],
    v: &[Momentum],
    out: &mut [f64],
) -> Result<()> {
    let (set, name, count) = (call.set, &call.set.name, emitters.len());
    if !(1..=MOST_PROJECTIONS).contains(&count) {
        fail!(
            InvalidArgument,
            "there are {count} emitters, not 1 to {MOST_PROJECTIONS}"
        );
    }
    for &emitter in emitters {
        let Some(particle) = set.channels[0].get(emitter) else {
            let last = set.n_legs() - 1;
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
    }
    let vectors = Vectors {
        emitters,
        v: call.input("v", v, count)?,
        legs: &set.families[0].engine.crossings[0].legs,
    };
    let out = call.output("out", Some(out), count * set.n_legs())?;
    call.run(&mut Projected { call, vectors, out })
}
