//! The processes that the dipoles and their integrals do not cover.

use crate::channels::ChannelSet;
use crate::description::Polarisation;
use crate::error::{Result, fail};

/// Refuses a set whose singularities the subtraction would not cancel. `terms` is what the host would get.
pub(super) fn check(set: &ChannelSet, terms: &str) -> Result<()> {
    let name = &set.name;
    for (particle, &mass) in set.channels[0].iter().zip(&set.masses).take(set.n_in) {
        if particle.is_quark() && mass > 0.0 {
            fail!(
                Unsupported,
                "\"{name}\" has no {terms} here: the incoming {particle} has mass({}) = {mass}, and \
                 the dipole formalism takes only massless incoming partons",
                particle.flavour()
            );
        }
    }
    for channel in &set.channels {
        let selection = &channel.selection;

        for leg in (0..channel.len()).filter(|&leg| channel[leg].is_parton()) {
            let parton = channel[leg];
            if selection.polarisation(leg) != Polarisation::SUMMED {
                fail!(
                    Unsupported,
                    "\"{name}\" has no {terms}: {parton} is polarised, and the dipoles are those of summed spins"
                );
            }
        }
    }
    let resonant = set.scheme.resonant_legs;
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
