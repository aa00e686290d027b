//! The colour-correlated Born values that the operators multiply, a few points at a time.

use super::OrFault;
use super::partons::{Parton, Theory, invariant};
use crate::error::{Result, Status};
use crate::kinematics::Momentum;
use crate::process::{Fault, Faults, Process};
use crate::scratch::grow;
use crate::subtraction::scope;
use std::f64::consts::TAU;

/// The points whose correlators are held at once: whole vectors on every back end.
const CHUNK: usize = 64;

#[derive(Default)]
struct Buffers {
    /// The coloured legs, each with its index.
    partons: Vec<(usize, Parton)>,
    born: Vec<f64>,
    colour: Vec<f64>,
}

/// One valid point of a Born process.
pub(super) struct CorrelatedBorn<'a> {
    /// |M|².
    pub value: f64,
    /// α_s/2π.
    pub coupling: f64,
    partons: &'a [(usize, Parton)],
    momenta: &'a [Momentum],
    masses: &'a [f64],
    colour: &'a [f64],
}

impl CorrelatedBorn<'_> {
    /// The coloured legs in order, each with its index.
    pub fn partons(&self) -> impl Iterator<Item = (usize, &Parton)> {
        self.partons.iter().map(|(leg, parton)| (*leg, parton))
    }

    /// The parton on a coloured leg.
    pub fn parton(&self, leg: usize) -> Parton {
        self.partons[self.partons.partition_point(|&(other, _)| other < leg)].1
    }

    /// ⟨Tⱼ·Tₖ⟩.
    pub fn colour(&self, j: usize, k: usize) -> f64 {
        self.colour[j * self.momenta.len() + k]
    }

    /// 2 pⱼ·pₖ. It can vanish where the Born is finite, as in forward u ū → d d̄.
    pub fn invariant(&self, j: usize, k: usize) -> OrFault<f64> {
        let (p, m) = (self.momenta, self.masses);
        resolved_invariant(&p[j], m[j], &p[k], m[k])
    }
}

pub(super) fn resolved_invariant(
    p: &Momentum,
    p_mass: f64,
    q: &Momentum,
    q_mass: f64,
) -> OrFault<f64> {
    match invariant(p, p_mass, q, q_mass) {
        s if s > 0.0 => Ok(s),
        _ => Err(Fault::Other(
            "it is singular: two massless partons are exactly collinear",
        )),
    }
}

/// Calls `work` with the index of each point and its Born, or the reason that it has none, and
/// reports the faults that `work` returns. The lengths of the arrays have been checked.
pub(super) fn for_each_point(
    process: &Process,
    theory: &Theory,
    momenta: &[Momentum],
    alpha_s: Option<&[f64]>,
    mut work: impl FnMut(usize, OrFault<CorrelatedBorn>) -> OrFault<()>,
) -> Result<()> {
    let n = process.n_legs();
    process.scratch(|buffers: &mut Buffers| {
        let partons = list_partons(process, theory, &mut buffers.partons)?;
        grow(&mut buffers.born, CHUNK, 0.0)?;
        grow(&mut buffers.colour, CHUNK * n * n, 0.0)?;
        let mut faults = Faults::default();
        for (chunk, momenta) in momenta.chunks(CHUNK * n).enumerate() {
            let (first, count) = (chunk * CHUNK, momenta.len() / n);
            let born = &mut buffers.born[..count];
            let colour = &mut buffers.colour[..count * n * n];
            let couplings = alpha_s.map(|values| &values[first..first + count]);
            match process.correlators(momenta, couplings, Some(born), Some(colour), None) {
                Err(error) if error.status() != Status::BadPoint => return Err(error),
                _ => {}
            }
            for (i, momenta) in momenta.chunks_exact(n).enumerate() {
                let point = process.alpha_s_at(couplings, i).and_then(|alpha_s| {
                    if born[i].is_nan() {
                        process.check_point(momenta)?;
                        return Err(Fault::Singular);
                    }
                    Ok(CorrelatedBorn {
                        value: born[i],
                        coupling: alpha_s / TAU,
                        partons,
                        momenta,
                        masses: process.masses(),
                        colour: &colour[i * n * n..][..n * n],
                    })
                });
                if let Err(fault) = work(first + i, point) {
                    faults.record(first + i, fault);
                }
            }
        }
        faults.finish()
    })
}

fn list_partons<'a>(
    process: &Process,
    theory: &Theory,
    buffer: &'a mut Vec<(usize, Parton)>,
) -> Result<&'a [(usize, Parton)]> {
    scope::check(process, process, "insertion operators")?;
    grow(buffer, process.n_legs(), (0, theory.gluon(false)))?;
    buffer.clear();
    for (leg, (particle, &mass)) in process.particles().iter().zip(process.masses()).enumerate() {
        let incoming = leg < process.n_incoming();
        if particle.is_gluon() {
            buffer.push((leg, theory.gluon(incoming)));
        } else if particle.is_quark() {
            buffer.push((leg, theory.quark(mass, incoming)));
        }
    }
    Ok(buffer)
}
