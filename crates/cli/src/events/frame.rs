//! The frame that an event's helicities and selected graphs refer to.
//!
//! The accord has helicities in the laboratory. MadGraph computes in the rest frame of the incoming
//! legs, or of the run card's `me_frame`, and lists the helicities of that frame.

use super::Cause;
use super::repair::{RepairFault, total};
use crate::lhe::{Event, Header};
use bornite::Momentum;
use std::ops::Range;

/// A particle that is slower than this is at rest, but for the rounding of the file.
const AT_REST: f64 = 1e-4;

pub enum Frame {
    Laboratory,
    Incoming,
    /// These legs, which count from 1 in the order of the file, are at rest together.
    Legs(Vec<usize>),
    /// The run card names legs that MadSpin has since replaced.
    Lost,
}

impl Frame {
    pub fn of(header: &Header) -> Self {
        let banner = &header.banner;
        match &banner.run_card {
            Some(card) if card.frame.is_empty() => Self::Incoming,
            Some(card) if banner.decays.is_empty() => Self::Legs(card.frame.clone()),
            Some(_) => Self::Lost,
            None if banner.commands.is_empty() => Self::Laboratory,
            None => Self::Incoming,
        }
    }

    /// Gives the momentum that is at rest, or `None` for the laboratory.
    pub fn momentum(&self, event: &Event) -> Result<Option<Momentum>, RepairFault> {
        let fault = |reason: &str| Err((Cause::SelectedGraphs, None, reason.to_owned()));
        let sum = match self {
            Self::Laboratory => return Ok(None),
            Self::Lost => {
                return fault("the run card's me_frame names legs from before MadSpin's decays");
            }
            Self::Incoming => total(&event.legs[..event.n_in]),
            Self::Legs(places) => {
                let mut legs = event.legs.clone();
                legs[event.n_in..].sort_by_key(|leg| leg.line);
                let named = places
                    .iter()
                    .map(|place| legs.get(place.wrapping_sub(1)).copied());
                match named.collect::<Option<Vec<_>>>() {
                    Some(named) => total(&named),
                    None => return fault("the run card's me_frame names a leg that it lacks"),
                }
            }
        };
        match speed(&sum) < 1.0 - 1e-9 {
            true => Ok(Some(sum)),
            false => fault("the legs that define its frame have no rest frame"),
        }
    }
}

fn speed(&[e, x, y, z]: &Momentum) -> f64 {
    (x * x + y * y + z * z).sqrt() / e.abs()
}

/// Boosts a point to where `rest` is at rest.
pub fn boost(point: &mut [Momentum], rest: &Momentum) {
    let mass = rest[0] * (1.0 - speed(rest).powi(2)).sqrt();
    for p in point {
        let energy = (p[0] * rest[0] - p[1] * rest[1] - p[2] * rest[2] - p[3] * rest[3]) / mass;
        let share = (p[0] + energy) / (rest[0] + mass);
        *p = [
            energy,
            p[1] - share * rest[1],
            p[2] - share * rest[2],
            p[3] - share * rest[3],
        ];
    }
}

/// Refuses a point at which a particle that ends in one of these ranges of legs is at rest, since
/// rounding would then choose the axis of its helicity.
pub fn check_axes(point: &[Momentum], particles: &[Range<usize>]) -> Result<(), RepairFault> {
    let sum = |legs: &Range<usize>| {
        std::array::from_fn(|mu| point[legs.clone()].iter().map(|p| p[mu]).sum())
    };
    if particles.iter().any(|legs| speed(&sum(legs)) < AT_REST) {
        let reason =
            "a particle whose helicity counts is at rest in the event's frame, so it has no axis";
        return Err((Cause::SelectedGraphs, None, reason.into()));
    }
    Ok(())
}
