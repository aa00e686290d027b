//! The processes that the dipoles and their integrals do not cover.

use crate::error::{Result, fail};
use crate::process::Process;
use std::fmt::Display;

/// Refuses a process, or the set that it is a channel of, whose singularities the subtraction would not
/// cancel. `name` is what the host asked for, and `terms` what it would get.
pub(super) fn check(process: &Process, name: &dyn Display, terms: &str) -> Result<()> {
    let beams = process.particles().iter().zip(process.masses());
    for (particle, &mass) in beams.take(process.n_incoming()) {
        if particle.is_quark() && mass > 0.0 {
            fail!(
                Unsupported,
                "\"{name}\" has no {terms} here: the incoming {particle} has mass({}) = {mass}, and \
                 the dipole formalism takes only massless incoming partons",
                particle.flavour()
            );
        }
    }
    let resonant = process.scheme().resonant_legs;
    if let Some(quark) = resonant.members().find(|leg| leg.is_quark()) {
        fail!(
            Unsupported,
            "\"{name}\" has no {terms}: {quark} is both a leg and a resonance, and the resonance's \
             width breaks the gauge invariance that the subtraction needs. Write the decay products \
             of each such leg in its place, as in \"g g > b w+ w- b~\" for \"g g > t w- b~\""
        );
    }
    Ok(())
}
