//! A provider's loop in the host's conventions, and held to bornite's own tree and poles.

use crate::error::{Error, Result};
use crate::evaluate::{HostLegs, Point};
use crate::order::Factors;
use crate::provider::Make;
use crate::session::Meaning;
use std::f64::consts::PI;

/// A provider's Born that is further than this, relatively, from the tree has other parameters.
const SAME_BORN: f64 = 1e-6;
/// Poles may differ by this much, relatively. They lose digits at points that a provider still
/// calls stable.
const SAME_POLE: f64 = 1e-3;

/// A call holds the scales and the coupling with which a host asks for a loop.
#[derive(Clone, Copy)]
pub(crate) struct Call {
    /// The renormalisation scale, in GeV.
    pub mu: f64,
    /// The scale of dimensional regularisation.
    pub regulator: f64,
    pub alpha_s: f64,
    /// This is true for a call of BLHA1's `OLP_EvalSubProcess`.
    pub is_blha1: bool,
}

/// Gives the coefficients of 1/ε², 1/ε and 1 and the Born, and the provider's accuracy.
pub(crate) fn evaluate(meaning: &Meaning, legs: HostLegs, call: Call) -> Result<([f64; 4], f64)> {
    let provided = meaning.subprocess.provided.ok_or(Error::NotALoop)?;
    let is_stripped = !meaning.subprocess.factors.couplings;
    if is_stripped && !call.is_blha1 {
        return Err(Error::StrippedLoop);
    }
    let point = Point::new(meaning, legs.momenta, call.alpha_s)?;
    let tree = point.tree()?;
    // Of the two entries, only BLHA1's restores α_s/2π to a loop without couplings.
    let legs = &legs.with_masses()[..legs.momenta.len()];
    let (mut values, accuracy) = provided.evaluate(legs, call.mu, call.alpha_s, is_stripped);
    if provided.library.make == Make::Vbfnlo {
        let divisor =
            point.factor_of(Factors::SUMMED) / point.factor_of(meaning.subprocess.factors);
        values = values.map(|value| value / divisor);
    }
    let [double, single, finite, born] = values;
    if !agree(born, tree, SAME_BORN * tree.abs()) {
        return Err(Error::OtherBorn { found: born, tree });
    }
    if provided.is_strong {
        let tolerance = SAME_POLE.max(10.0 * accuracy);
        let unit = tree * call.alpha_s / (2.0 * PI);
        // A provider may have added the insertion operator itself, or compute no poles.
        let has_poles = is_stripped || !agree(double.hypot(single), 0.0, SAME_BORN * unit.abs());
        if has_poles && let Some(expected) = point.poles(call.mu, call.alpha_s)? {
            let gluons = meaning.channel.pdg.iter().filter(|&&code| code == 21);
            let per_flavour = unit * gluons.count() as f64 / 3.0;
            // The provider's number of light flavours is the host's affair.
            let matches = |flavours: i32| {
                let shifted = expected[1] + f64::from(flavours) * per_flavour;
                let margin = tolerance * (expected[0].abs() + shifted.abs());
                agree(double, expected[0], margin) && agree(single, shifted, margin)
            };
            if !(-6..=6).any(matches) {
                let found = [double, single];
                return Err(Error::OtherPoles { found, expected });
            }
        }
    }
    // The regulator's scale enters by a factor (regulator²/μ²)^ε alone.
    let log = 2.0 * (call.regulator / call.mu).ln();
    let finite = finite + log * single + log * log / 2.0 * double;
    Ok(([double, single + log * double, finite, born], accuracy))
}

/// Tells whether two values agree within the margin, which NaN never does.
fn agree(a: f64, b: f64, margin: f64) -> bool {
    (a - b).abs() <= margin
}
