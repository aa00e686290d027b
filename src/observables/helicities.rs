//! |M|² of a single process for given helicities.

use crate::driver::{Calculation, Call, Chunk, Output, Rows, point_name};
use crate::engine::{Case, Colour, Inputs, Observable, Spin};
use crate::error::{Error, Result, Status};
use crate::numeric::Real;
use crate::simd::Vectorised;

/// The host's helicities, `[row][leg]`, each of which its particle can have.
#[derive(Clone, Copy)]
pub(super) struct Helicities<'a> {
    values: &'a [i32],
    legs: usize,
}

impl<'a> Helicities<'a> {
    #[inline(always)]
    pub fn new(call: &Call, values: &'a [i32]) -> Result<Self> {
        let (particles, legs) = (&call.set.channels[0], call.set.n_legs());
        let values = call.input("helicities", values, legs)?;
        // One pass in vectors settles the usual case: all are ±1, and no leg is a scalar.
        let others = values.iter().fold(0, |all, h| all | h.wrapping_add(1));
        let roster = &call.set.families[0].engine.amplitude.roster;
        if others & !2 == 0 && roster.vectors | roster.spinors() == roster.all() {
            return Ok(Self { values, legs });
        }
        let mut given = values.iter().zip(particles.iter().cycle());
        let Some(at) =
            given.position(|(helicity, particle)| !particle.helicities().contains(helicity))
        else {
            return Ok(Self { values, legs });
        };
        let (helicity, particle) = (values[at], particles[at % legs]);
        Err(Error::counting(Status::InvalidArgument, |from| {
            format!(
                "{}: leg {} has the helicity {helicity}, but {particle} has only {:?}",
                point_name(at / legs, from),
                at % legs + from,
                particle.helicities()
            )
        }))
    }
}

impl<R: Real> Inputs<R> for (Helicities<'_>, Rows<'_>) {
    #[inline(always)]
    fn helicities(&self, case: Case) -> &[i32] {
        &self.0.values[self.1.row(case.point as usize) * self.0.legs..]
    }
}

struct Polarised<'a>(Helicities<'a>, Output<'a>);

impl Calculation for Polarised<'_> {
    #[inline(always)]
    fn compute<R: Vectorised>(&mut self, chunk: &mut Chunk<R>) -> Result<()> {
        chunk.evaluate(
            Observable::new(Colour::Sum, Spin::Helicity),
            &(self.0, chunk.rows),
            #[inline(always)]
            |crossed| {
                self.1.row(crossed.row)[0] = crossed.factor() * crossed.values.born(0).to_f64()
            },
        )?;
        chunk.trust_where_the_sum_is_good()
    }

    fn spoil(&mut self, row: usize) {
        self.1.row(row).fill(f64::NAN);
    }
}

pub(crate) fn evaluate_helicity(call: &Call, helicities: &[i32], out: &mut [f64]) -> Result<()> {
    let out = call.output("out", Some(out), 1)?;
    call.run(&mut Polarised(Helicities::new(call, helicities)?, out))
}
