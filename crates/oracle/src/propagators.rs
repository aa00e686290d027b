//! Propagators, which turn the source J of a current into its field.

use crate::chains::{AUXILIARY, Particle};
use crate::lorentz::{Momentum, Wave, row_slash, slash_column};
use crate::particles::{HIGGS, Pdg, W, Z, is_fermion};
use crate::wavefunctions::external;
use crate::widths::PropagatorMasses;
use num_complex::Complex64;

/// The field that a source J makes, by the field equation with the momentum `p`.
///
/// The W and Z are in the unitary gauge, and gluons and photons in the Feynman gauge.
pub fn propagate(particle: Pdg, masses: PropagatorMasses, p: Momentum, j: Wave) -> Wave {
    let denominator = p.squared() - masses.denominator * masses.denominator;
    let (mass, p) = (masses.numerator, Wave::from(p));
    let numerator = match particle.abs() {
        HIGGS => j * -Complex64::ONE,
        W | Z => j - p * (p.dot(j) / (mass * mass)),
        _ if !is_fermion(particle) => j,
        // ψ = −(p̸ + m) J/(p² − m²), and ψ̄ has the opposite momentum along its line.
        _ if particle > 0 => j * -mass - slash_column(p, j),
        _ => row_slash(j, p) - j * mass,
    };
    numerator * denominator.inv()
}

/// The same for a polarised resonance of physical momentum `q`, whose decay is the source.
///
/// As in MadGraph, the numerator is a sum over the listed states of a particle of mass √q². It goes
/// out of the production and comes into the decay. The signs are those of [`propagate`], by
/// Σ u ū = q̸ + m, Σ v v̄ = q̸ − m and Σ ε* ε + (q² − M²) q q/(q² M²) = −g + q q/M².
pub fn propagate_polarised(
    resonance: &Particle,
    masses: PropagatorMasses,
    q: Momentum,
    j: Wave,
) -> Wave {
    let (pdg, q2, m2) = (resonance.pdg, q.squared(), masses.numerator.powi(2));
    let term = |&state: &i32| {
        if state == AUXILIARY {
            return Wave::from(q) * (-j.dot(q.into()) * (q2 - m2) / (q2 * m2));
        }
        let [incoming, outgoing] = [true, false].map(|i| external(pdg, i, q, q2.sqrt(), state));
        match (is_fermion(pdg), pdg > 0) {
            (false, _) => outgoing * -j.dot(incoming),
            (true, true) => outgoing * -j.times(incoming),
            (true, false) => outgoing * incoming.times(j),
        }
    };
    let terms = resonance.states.iter().map(term);
    let numerator = terms.fold(Wave::default(), |sum, term| sum + term);
    numerator * (q2 - masses.denominator.powi(2)).inv()
}
