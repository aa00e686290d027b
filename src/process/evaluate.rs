//! |M|² and its correlators.

use super::checked::Results;
use super::{Fault, Process};
use crate::amplitude::GaugeBoson;
use crate::colour::operator_of;
use crate::engine::{Engine, Task, Values};
use crate::error::{Error, Result, Status, check_length};
use crate::kinematics::{Momentum, dot};
use crate::numeric::Real;
use crate::particle::Particle;

struct Borns<'a>(&'a mut [f64]);

impl Results for Borns<'_> {
    fn store<R: Real>(&mut self, point: usize, factor: f64, values: &Values<R>) {
        self.0[point] = factor * values.born().to_f64();
    }

    fn spoil(&mut self, point: usize) {
        self.0[point] = f64::NAN;
    }
}

/// The least error that is claimed: the couplings and the result are rounded to doubles.
const ROUNDING: f64 = 2e-15;

struct Estimates<'a> {
    born: Borns<'a>,
    accuracy: &'a mut [f64],
}

impl Results for Estimates<'_> {
    const HAS_ACCURACY: bool = true;

    fn store<R: Real>(&mut self, point: usize, factor: f64, values: &Values<R>) {
        self.born.store(point, factor, values);
        self.accuracy[point] = values.error_bound().max(ROUNDING);
    }

    fn spoil(&mut self, point: usize) {
        self.born.spoil(point);
        self.accuracy[point] = f64::NAN;
    }
}

struct Terms<'a> {
    count: usize,
    values: &'a mut [f64],
}

impl Results for Terms<'_> {
    fn store<R: Real>(&mut self, point: usize, factor: f64, values: &Values<R>) {
        for (term, out) in self.values[point * self.count..][..self.count]
            .iter_mut()
            .enumerate()
        {
            *out = factor * values.operator(1 + term).to_f64();
        }
    }

    fn spoil(&mut self, point: usize) {
        self.values[point * self.count..][..self.count].fill(f64::NAN);
    }
}

/// The 4 × 4 tensor with these spatial entries.
#[inline]
pub(crate) fn spin_tensor([xx, xy, xz, yy, yz, zz]: [f64; 6]) -> [f64; 16] {
    let rows = [
        [0.0; 4],
        [0.0, xx, xy, xz],
        [0.0, xy, yy, yz],
        [0.0, xz, yz, zz],
    ];
    std::array::from_fn(|at| rows[at / 4][at % 4])
}

/// The `size` entries of one point, if the array is wanted.
fn entries<'a>(array: &'a mut Option<&mut [f64]>, point: usize, size: usize) -> &'a mut [f64] {
    array
        .as_mut()
        .map_or(&mut [], |array| &mut array[point * size..][..size])
}

/// Where an entry of the colour correlators comes from: a colour operator, and a factor that is
/// the Casimir on the diagonal and zero for a colourless leg.
pub(super) fn colour_entries(engine: &Engine, particles: &[Particle]) -> Vec<(usize, f64)> {
    let (positions, legs) = (&engine.legs.positions, 0..particles.len());
    let entry = |(i, k): (usize, usize)| match () {
        () if !(particles[i].is_parton() && particles[k].is_parton()) => (0, 0.0),
        () if i == k => (0, particles[i].casimir(engine.model.n_colours)),
        () => (operator_of(positions[i], positions[k]), 1.0),
    };
    legs.clone()
        .flat_map(|i| legs.clone().map(move |k| (i, k)))
        .map(entry)
        .collect()
}

/// By the host's leg, the gluon or photon that it is.
pub(super) fn gauge_bosons(engine: &Engine) -> Vec<Option<GaugeBoson>> {
    let bosons = || engine.amplitude.roster.gauge_bosons();
    let at = |&position: &usize| bosons().find(|boson| boson.position == position);
    engine.legs.positions.iter().map(at).collect()
}

struct Correlators<'a> {
    process: &'a Process,
    born: Option<&'a mut [f64]>,
    colour: Option<&'a mut [f64]>,
    spin: Option<&'a mut [f64]>,
}

impl Results for Correlators<'_> {
    fn store<R: Real>(&mut self, point: usize, factor: f64, values: &Values<R>) {
        let (process, legs) = (self.process, self.process.n_legs());
        entries(&mut self.born, point, 1).fill(factor * values.born().to_f64());
        for (out, &(operator, weight)) in entries(&mut self.colour, point, legs * legs)
            .iter_mut()
            .zip(&process.0.colour_entries)
        {
            *out = weight * (factor * values.operator(operator).to_f64());
        }
        let tensors = entries(&mut self.spin, point, 16 * legs).as_chunks_mut().0;
        for (tensor, boson) in tensors.iter_mut().zip(&process.0.gauge_bosons) {
            *tensor = boson.map_or([0.0; 16], |boson| {
                spin_tensor(values.spin(boson).map(|entry| factor * entry.to_f64()))
            });
        }
    }

    fn spoil(&mut self, point: usize) {
        let legs = self.process.n_legs();
        entries(&mut self.born, point, 1).fill(f64::NAN);
        entries(&mut self.colour, point, legs * legs).fill(f64::NAN);
        entries(&mut self.spin, point, 16 * legs).fill(f64::NAN);
    }
}

struct SpinColour<'a> {
    process: &'a Process,
    momenta: &'a [Momentum],
    emitter: usize,
    v: &'a [Momentum],
    out: &'a mut [f64],
}

impl Results for SpinColour<'_> {
    fn check(&self, point: usize) -> std::result::Result<(), Fault> {
        let legs = self.process.n_legs();
        let (v, momenta) = (&self.v[point], &self.momenta[point * legs..][..legs]);
        if !v.iter().all(|component| component.abs() < 1e100) {
            return Err(Fault::Other("its v is NaN, infinite or too large"));
        }
        // Anything else has no gauge-invariant meaning. The point's own tolerance is allowed for.
        let size = v.iter().fold(0.0, |size: f64, x| size.max(x.abs()));
        let largest = momenta
            .iter()
            .fold(0.0, |largest: f64, p| largest.max(p[0]));
        let tolerance = 10.0 * self.process.model().momentum_tolerance.max(1e-12);
        if dot(v, &momenta[self.emitter]).abs() > tolerance * size * largest {
            return Err(Fault::Other(
                "its v is not orthogonal to the emitter's momentum",
            ));
        }
        Ok(())
    }

    fn vector(&self, point: usize) -> Momentum {
        self.v[point]
    }

    fn store<R: Real>(&mut self, point: usize, factor: f64, values: &Values<R>) {
        let legs = self.process.n_legs();
        let entries = &self.process.0.colour_entries[self.emitter * legs..];
        for (out, &(operator, weight)) in self.out[point * legs..][..legs].iter_mut().zip(entries) {
            *out = weight * (factor * values.operator(operator).to_f64());
        }
    }

    fn spoil(&mut self, point: usize) {
        let legs = self.process.n_legs();
        self.out[point * legs..][..legs].fill(f64::NAN);
    }
}

impl Process {
    /// |M|² of each point, with all couplings and the model's averaging and symmetry factors.
    pub fn evaluate(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        born: &mut [f64],
    ) -> Result<()> {
        check_length("born", born.len(), self.count_points(momenta, alpha_s)?)?;
        self.compute(Task::Born, momenta, alpha_s, &mut Borns(born))
    }

    /// The value of each of the [terms](Self::terms), `values[point][term]`. Their sum is |M|².
    pub fn evaluate_terms(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        values: &mut [f64],
    ) -> Result<()> {
        let count = self.terms().len();
        check_length(
            "values",
            values.len(),
            count * self.count_points(momenta, alpha_s)?,
        )?;
        self.compute(Task::Terms, momenta, alpha_s, &mut Terms { count, values })
    }

    /// As [`Self::evaluate`], with a cautious bound on each value's relative error.
    pub fn evaluate_with_accuracy(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        born: &mut [f64],
        accuracy: &mut [f64],
    ) -> Result<()> {
        check_length("born", born.len(), self.count_points(momenta, alpha_s)?)?;
        check_length("accuracy", accuracy.len(), born.len())?;
        self.compute(
            Task::Born,
            momenta,
            alpha_s,
            &mut Estimates {
                born: Borns(born),
                accuracy,
            },
        )
    }

    /// |M|², ⟨Tᵢ·Tₖ⟩ as `[point][i][k]` and the spin tensors of gluons and photons as
    /// `[point][leg][μ][ν]`. What is `None` is not computed.
    pub fn correlators(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        born: Option<&mut [f64]>,
        colour: Option<&mut [f64]>,
        spin: Option<&mut [f64]>,
    ) -> Result<()> {
        let (points, legs) = (self.count_points(momenta, alpha_s)?, self.n_legs());
        for (name, array, size) in [
            ("born", &born, 1),
            ("colour", &colour, legs * legs),
            ("spin", &spin, 16 * legs),
        ] {
            array.as_ref().map_or(Ok(()), |array| {
                check_length(name, array.len(), points * size)
            })?;
        }
        let task = Task::Correlators {
            colour: colour.is_some(),
            spin: spin.is_some() && self.0.engine.tensors > 0,
        };
        self.compute(
            task,
            momenta,
            alpha_s,
            &mut Correlators {
                process: self,
                born,
                colour,
                spin,
            },
        )
    }

    /// ⟨v·M|Tᵢ·Tₖ|v·M⟩ as `[point][k]` for the gluon i = `emitter`, with one `v` for each point.
    pub fn spin_colour_correlators(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        emitter: usize,
        v: &[Momentum],
        out: &mut [f64],
    ) -> Result<()> {
        let particle = self.check_leg("emitter", emitter)?;
        if !particle.is_gluon() {
            return Err(Error::counting(Status::InvalidArgument, |from| {
                format!(
                    "the emitter, leg {} of \"{self}\" counted from {from}, is {particle}, not a gluon",
                    emitter + from
                )
            }));
        }
        let points = self.count_points(momenta, alpha_s)?;
        check_length("v", v.len(), points)?;
        check_length("out", out.len(), points * self.n_legs())?;
        self.compute(
            Task::SpinColour {
                gluon: self.0.engine.legs.positions[emitter] as u8,
            },
            momenta,
            alpha_s,
            &mut SpinColour {
                process: self,
                momenta,
                emitter,
                v,
                out,
            },
        )
    }
}
