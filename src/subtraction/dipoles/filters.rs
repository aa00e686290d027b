//! The filters of graphs that the dipoles cannot follow.

use super::splitting::Roles;
use crate::channels::ChannelSet;
use crate::error::{Result, fail};
use crate::particle::Particle;

/// Refuses a dipole if a filter concerns the propagator of the `merged` parton, which is a leg in the Born
/// process. The real process then lacks the dipole's limit, or has one that the Born does not describe.
pub(super) fn check(
    real: &ChannelSet,
    channel: usize,
    roles: Roles,
    merged: Particle,
) -> Result<()> {
    let filter = &real.channels[channel].selection.production.filter;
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
