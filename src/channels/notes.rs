//! Notes: remarks on a process that is valid, but that no choice of the library can make safe.

use super::SharedSet;
use crate::amplitude::{Features, PhotonLimit};
use crate::model::{Parameters, Scheme, Structure};
use crate::particle::Particle;

fn names(particles: &[Particle]) -> String {
    let names: Vec<String> = particles.iter().map(Particle::to_string).collect();
    names.join(" ")
}

/// Elements with five or six digits, as cards have them, leave the CKM matrix this far from unitary.
const UNITARY: f64 = 1e-4;

/// The notes of a process or a set.
pub(super) fn on_graphs(parameters: &Parameters, set: &SharedSet) -> Vec<String> {
    let mut notes = on_widths(&set.structure, set.scheme, &set.features);
    let violation = (set.features.needs_unitarity).then(|| parameters.unitarity_violation());
    if let Some(violation) = violation.filter(|&violation| violation > UNITARY) {
        notes.push(format!(
            "the CKM matrix misses unitarity by {violation:.1e}, and a quark line has two W vertices. \
             Their graphs then fail to cancel by as much, which grows with the energy as E^2/mass(24)^2"
        ));
    }
    if set.features.breaks_gauge {
        notes.push(
            "the filter takes graphs away that gauge invariance may need. The value is that of the unitary gauge for W and Z, and \
             of the Feynman gauge for gluons and photons, whose polarisations have no time component in the frame of the momenta"
                .to_owned(),
        );
    }
    notes.extend(set.features.radiating.members().filter(|&own| !set.scheme.resonant_legs.contains(own)).map(|own| {
        format!(
            "{own} has its width only where it is declared to decay, and can radiate before that. Keep it on its pole: \
             off it, the propagator before the emission has a pole without a width, and the integral is infinite"
        )
    }));
    notes
}

/// A note for each species whose pole the phase space reaches without a width, or that is also a leg.
fn on_widths(structure: &Structure, scheme: Scheme, features: &Features) -> Vec<String> {
    let note = |(&species, joined): (&Particle, &Vec<Particle>)| {
        let (joined, code) = (names(joined), species.flavour());
        if scheme.decayed.contains(species) {
            return Some(format!(
                "{species} is declared to decay, and is a resonance elsewhere too, which joins {joined}. It keeps its \
                 width in the propagators that can reach their pole, which breaks gauge invariance at the order of \
                 width({code})/mass({code}). To avoid that, declare those decays too"
            ));
        } else if scheme.resonant_legs.contains(species) {
            return Some(format!(
                "{species} is both a leg and a resonance, which joins {joined}. No scheme is exact \
                 then: it has its width only in the propagators that can reach their pole, which \
                 breaks gauge invariance at the order of width({code})/mass({code}). To avoid that, \
                 write the decay products of each such leg in its place"
            ));
        }
        let advice = match structure.is_massive(species) && !species.is_lepton() {
            true => format!("Set width({code}), or cut the pole away"),
            false => "Cut the pole away".to_owned(),
        };
        (!structure.has_width(species)).then(|| {
            format!(
                "the {species} that joins {joined} can reach its pole and has no width, so the \
                 integral over the phase space is infinite. {advice}"
            )
        })
    };
    features.resonances.iter().filter_map(note).collect()
}

/// The notes of a real process with so many `dipoles`: what stays singular after they are subtracted, and
/// whether a Born process that is made on its own has `another_scheme`.
pub(crate) fn on_subtraction(
    real: &SharedSet,
    dipoles: usize,
    another_scheme: bool,
) -> Vec<String> {
    let describe = |limit: &PhotonLimit| match limit {
        PhotonLimit::Soft => "a soft photon",
        PhotonLimit::Collinear => "a photon that is collinear to a massless charged fermion",
        PhotonLimit::QuarkPair => "a collinear quark and antiquark that come from a photon",
        PhotonLimit::ForwardQuark => "an incoming quark that emits a photon and goes on forwards",
    };
    let limits: Vec<&str> = real.features.photon_limits.iter().map(describe).collect();
    let mut notes = Vec::new();
    if dipoles == 0 {
        notes.push(
            "there is no dipole, as no pair of partons merges into a Born process that has a tree \
             amplitude and a phase space"
                .to_owned(),
        );
    }
    if real.has_decaying_quarks {
        notes.push("the dipoles are those of radiation in production, and need each decaying top on its pole".to_owned());
    }
    if !limits.is_empty() {
        notes.push(format!(
            "the dipoles are those of QCD, and leave these limits singular: {}. Cut them away, or \
             subtract them yourself",
            limits.join("; ")
        ));
    }
    if another_scheme {
        notes.push(
            "the dipoles have the complex masses of the real process, but their Born on its own takes \
             fixed widths. Set complex_mass = 1, so that I, K and P add back the same"
                .to_owned(),
        );
    }
    notes
}
