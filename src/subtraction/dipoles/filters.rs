//! The filters of graphs that the dipoles cannot follow.

use super::splitting::Roles;
use crate::channels::ChannelSet;
use crate::error::{Result, fail};
use crate::particle::Particle;
use crate::subtraction::production::Production;

/// Refuses a dipole if a filter concerns the propagator of the `merged` parton, which is a leg in the Born
/// process. The real process then lacks the dipole's limit, or has one that the Born does not describe.
pub(super) fn check(
    (real, production): (&ChannelSet, &Production),
    channel: usize,
    roles: Roles,
    merged: Particle,
) -> Result<()> {
    let selection = &real.channels[channel].selection;
    let filter = &selection.production.filter;
    // It is a decaying top that radiates, and not the quark that stands for it.
    let top = production.top(roles.emitter);
    let merged =
        (top.and_then(|top| selection.resonance(top.legs))).map_or(merged, |top| top.particle);
    // The splitting of a beam is in no s channel.
    let named = match roles.emitter < real.n_in {
        true => filter.forbidden,
        false => filter.named(),
    };
    if named.contains(merged) {
        fail!(
            Unsupported,
            "\"{}\" has no dipoles: its filter names {merged}, whose propagator makes a soft or collinear limit, so the dipoles would not match the graphs that are left",
            real.name
        );
    }
    Ok(())
}
