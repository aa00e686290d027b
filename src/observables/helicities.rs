//! The helicities that a host gives for the points of a single process.

use crate::driver::{Call, Rows, point_name};
use crate::engine::{Case, Inputs, Spin};
use crate::error::{Error, Result, Status};
use crate::numeric::Real;
use crate::particle::Particle;

/// The host's helicities, `[row][leg]`, each of which its particle can have.
#[derive(Clone, Copy)]
pub(super) struct Helicities<'a> {
    values: &'a [i32],
    legs: usize,
}

impl<'a> Helicities<'a> {
    /// No helicities, which stands for their sum.
    pub const SUMMED: Self = Self {
        values: &[],
        legs: 0,
    };

    #[inline(always)]
    pub fn spin(self) -> Spin {
        [Spin::Helicity, Spin::Sum][usize::from(self.legs == 0)]
    }

    #[inline(always)]
    pub fn new(call: &Call, values: &'a [i32]) -> Result<Self> {
        let (particles, legs) = (&call.set.channels[0], call.set.n_legs());
        let values = call.input("helicities", values, legs)?;
        // One pass in vectors settles the usual case: all are ±1, and no leg is a scalar.
        let others = values.iter().fold(0, |all, h| all | h.wrapping_add(1));
        let roster = &call.set.engine().amplitude.roster;
        if others & !2 == 0 && roster.vectors | roster.spinors() == roster.all() {
            return Ok(Self { values, legs });
        }
        let mut given = values.iter().zip(particles.iter().cycle());
        let is_wrong = |(helicity, p): (&i32, &Particle)| !p.helicities().contains(helicity);
        let Some(at) = given.position(is_wrong) else {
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
