//! From three-momenta to the external currents.

use super::algebra::{conjugate, scaled};
use super::arena::Arena;
use super::axis::Axis;
use super::frames::store_frame;
use super::momenta::{leg_mass, load_leg, roots};
use super::polarisations::{choose, polarise, weigh};
use crate::amplitude::{Gauge, Program, Spins, Table, Wavefunction, contains, leg};
use crate::simd::Lanes;

/// Stores the momentum and the current of each leg, and returns the largest energy.
#[inline(always)]
pub(super) fn externals<V: Lanes>(m: Arena<V>, program: &Program, table: Table) -> V {
    let (any_mass, mut largest) = (program.roster.massive() != 0, V::ZERO);
    roots(m, program, table);
    let axis = match program.gauge {
        Gauge::Feynman => None,
        Gauge::LightCone => Some(Axis::new(m, program.roster.massless_partons())),
    };
    for (position, &(at, wavefunction)) in program.wavefunctions.iter().enumerate() {
        let mass = leg_mass(program, table, position);
        let record = m.part(position * leg::SIZE, leg::SIZE);
        let is_gluon = position < program.roster.gluons;
        let leg = load_leg(record, (position, mass, is_gluon), any_mass, axis.as_ref());
        largest = largest.max(leg.energy);
        match wavefunction {
            Wavefunction::Scalar => m.set(at, V::constant(1.0)),
            Wavefunction::Vector { lane_bit, states } => {
                let mut with_inverse = None;
                if let Some(entries) = program.masses[position] {
                    with_inverse = Some([table.get(entries[0]), table.get(entries[1])]);
                }
                let current = (at, states.into(), lane_bit);
                let boson = (with_inverse, is_gluon, axis.as_ref());
                polarise([m, record], program.spins, current, &leg, boson);
                if let Some([plus, minus, along]) = program.weights[position] {
                    let weights = [table.get(plus), table.get(minus), table.get(along)];
                    let is_chiral = program.roster.polarisation(position).is_chiral();
                    let handedness = if is_gluon {
                        leg.handedness
                    } else {
                        V::constant(1.0)
                    };
                    let boson = (mass.is_some(), is_chiral.then_some(handedness));
                    weigh([m, record], program.spins, current, weights, boson);
                }
            }
            Wavefunction::Weyl if mass.is_none() => m.store(at, leg.spinor()),
            Wavefunction::Weyl | Wavefunction::Dirac => {
                // The small half has +m in a particle's spinor and −m in an antiparticle's.
                let is_fermion = contains(program.roster.fermions, position);
                let mass = mass.unwrap_or(V::ZERO);
                let sign = if is_fermion { mass } else { -mass };
                let (spinor, ratio) = (leg.spinor(), sign * leg.crossing * leg.inverse_sum);
                record.set(leg::SMALL_HALF, ratio);
                let (mut right, mut left) = (spinor, scaled(spinor, ratio));
                if let Wavefunction::Dirac = wavefunction {
                    if program.spins == Spins::One {
                        // The left-handed spinor is the charge conjugate.
                        let sigma = record.get(leg::HELICITY);
                        let is_left = if is_fermion { sigma } else { -sigma };
                        let (from_left, from_right) = (conjugate(left), conjugate(right));
                        right = choose(is_left, right, from_left);
                        left = choose(is_left, left, from_right);
                    }
                    m.store(at + 4, left);
                }
                m.store(at, right);
            }
        }
    }
    for &resonance in &program.frames {
        store_frame(m, resonance, axis.as_ref());
    }
    largest
}
