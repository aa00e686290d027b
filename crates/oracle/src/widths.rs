//! Where widths stand.
//!
//! A width Γ replaces M² by μ² = M² − iMΓ in the whole propagator. With fixed widths the couplings
//! keep real masses, and in the complex-mass scheme they have μ too. A leg is stable, so its
//! species has no width, except in the denominators that can reach their pole. A species that a
//! chain declares as a resonance counts as a leg, but has its width in the declared denominators.

use crate::chains::Part;
use crate::graphs::{Subset, members};
use crate::model::Model;
use crate::particles::{Legs, Pdg};
use num_complex::Complex64;
use std::collections::BTreeSet;

/// The rules of one process.
#[derive(Clone, Debug)]
pub struct Widths {
    /// Whether couplings hold complex masses.
    pub complex_mass: bool,
    /// The particles that are stable, with their antiparticles.
    pub stable: Vec<Pdg>,
    /// Those of them that are also resonances, by their positive codes. A Born process takes them
    /// from its real process, whose limits it must match.
    pub resonant: BTreeSet<Pdg>,
}

/// The two places of the mass in a propagator.
#[derive(Clone, Copy, Debug)]
pub struct PropagatorMasses {
    /// The μ of p̸ + μ, or of −g + p p/μ².
    pub numerator: Complex64,
    /// The μ of p² − μ².
    pub denominator: Complex64,
}

/// μ = √(M² − iMΓ).
fn complex_mass(mass: f64, width: f64) -> Complex64 {
    Complex64::new(mass * mass, -mass * width).sqrt()
}

impl Widths {
    /// Whether this species counts as stable.
    pub fn is_stable(&self, particle: Pdg) -> bool {
        self.stable.iter().any(|leg| leg.abs() == particle.abs())
    }

    /// The mass of a particle as it stands in couplings.
    pub fn mass_in_couplings(&self, model: &Model, particle: Pdg) -> Complex64 {
        if self.complex_mass && !self.is_stable(particle) {
            complex_mass(model.mass(particle), model.width(particle))
        } else {
            model.mass(particle).into()
        }
    }

    /// The masses in the propagator that has the legs of `side` on one side, and starts in `part`.
    pub fn masses_in_propagator(
        &self,
        model: &Model,
        part: &Part,
        side: Subset,
        particle: Pdg,
    ) -> PropagatorMasses {
        let mass = model.mass(particle);
        let with_width = complex_mass(mass, model.width(particle));
        let (numerator, denominator) = if !self.is_stable(particle) {
            (with_width, with_width)
        } else if part.resonance_of(side).is_some()
            || self.resonant.contains(&particle.abs()) && is_resonant(model, part, side, particle)
        {
            (mass.into(), with_width)
        } else {
            (mass.into(), mass.into())
        };
        PropagatorMasses {
            numerator,
            denominator,
        }
    }
}

/// Whether a propagator that is not declared can reach its pole, while the declared ones are on
/// theirs. It cannot if `$` keeps it away.
pub fn is_resonant(model: &Model, part: &Part, side: Subset, particle: Pdg) -> bool {
    part.resonance_of(side).is_none()
        && !(part.filters.keep_off_pole(part.propagator(side, particle))
            && model.resonance_window > 0.)
        && can_reach_pole(model, &part.legs, part.own(side), model.mass(particle))
}

/// Whether the momentum of the legs of `side` can have the square `mass`², at some energy.
fn can_reach_pole(model: &Model, legs: &Legs, side: Subset, mass: f64) -> bool {
    let all: Subset = (1 << legs.pdg.len()) - 1;
    let beams: Subset = (1 << legs.n_in) - 1;
    let m = |subset: Subset| -> f64 { members(subset).map(|l| model.mass(legs.pdg[l])).sum() };
    let reaches = |side: Subset| {
        let (own, other) = (side & !beams, all & !side & !beams);
        match ((side & beams).count_ones(), legs.n_in) {
            // It decays into outgoing legs, and is made in a collision or in a decay.
            (0, 2) => m(own) < mass && (other != 0 || m(beams) < mass),
            (0, _) => m(own) < mass && mass < m(beams) - m(other),
            // One beam decays into it, and it goes on to collide with the other beam.
            (1, 2) => {
                m(side & beams) > m(own) + mass
                    && (other.count_ones() > 1 || m(other) > m(beams & !side) + mass)
            }
            _ => false,
        }
    };
    reaches(side) || reaches(all ^ side)
}
