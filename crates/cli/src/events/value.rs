//! What an event is worth in one model.

use super::Cause;
use super::channels::Reason;
use super::legs::Pole;
use bornite::{Momentum, Process};

pub enum Evaluator {
    /// The model has no tree amplitude.
    Zero,
    /// The value is |M|², summed over helicities.
    Summed(Process),
    /// |M|² for polarised beams: each configuration of helicities with its weight.
    Polarised(Process, Vec<(Vec<i32>, f64)>),
    /// The value has only the factors of a decay chain that differ between the models: its poles,
    /// and its power of α_s.
    Chain(Vec<Pole>, i32),
}

impl Evaluator {
    /// Computes |M|² for beams with these degrees of polarisation.
    pub fn of(process: Process, degrees: [f64; 2]) -> Result<Self, Reason> {
        if degrees == [0.0; 2] {
            return Ok(Self::Summed(process));
        }
        let mut configurations = vec![(Vec::new(), 1.0)];
        for (leg, code) in process.pdg().iter().enumerate() {
            let states: &[i32] = match code.abs() {
                23 | 24 => &[-1, 0, 1],
                25 => &[0],
                _ => &[-1, 1],
            };
            let degree = degrees[..process.n_incoming()].get(leg).unwrap_or(&0.0);
            if *degree != 0.0 && !(degree.abs() <= 1.0 && (11..=16).contains(&code.abs())) {
                let reason = format!(
                    "beam {} has the polarisation {degree}, and only leptons can have one, from -1 to 1",
                    leg + 1
                );
                return Err((Cause::Unsupported, reason));
            }
            let extended = |(known, weight): &(Vec<i32>, f64)| {
                let with = |&state: &i32| {
                    let weight = weight * (1.0 + degree * f64::from(state));
                    ([known, &[state][..]].concat(), weight)
                };
                states.iter().map(with).collect::<Vec<_>>()
            };
            configurations = configurations.iter().flat_map(extended).collect();
            configurations.retain(|(_, weight)| *weight > 0.0);
        }
        Ok(Self::Polarised(process, configurations))
    }

    pub fn evaluate(
        &self,
        momenta: &[Momentum],
        alpha_s: &[f64],
        out: &mut [f64],
    ) -> bornite::Result<()> {
        out.fill(0.0);
        match self {
            Self::Zero => {}
            Self::Summed(process) => process.evaluate(momenta, Some(alpha_s), out)?,
            Self::Polarised(process, configurations) => {
                let mut terms = vec![0.0; out.len()];
                for (helicities, weight) in configurations {
                    let helicities = helicities.repeat(out.len());
                    process.evaluate_helicity(momenta, Some(alpha_s), &helicities, &mut terms)?;
                    (out.iter_mut().zip(&terms)).for_each(|(sum, term)| *sum += weight * term);
                }
            }
            Self::Chain(poles, power) => {
                let points = momenta.chunks(momenta.len() / out.len());
                for ((value, point), alpha_s) in out.iter_mut().zip(points).zip(alpha_s) {
                    *value = alpha_s.powi(*power) * Pole::breit_wigners(poles, point);
                }
            }
        }
        Ok(())
    }
}
