//! Tells an event that is rounded, or carries a shower's masses, from one that is wrong, and puts
//! the first kind on shell.

use super::Cause;
use crate::lhe::{Event, Leg};
use bornite::{Momentum, Process};

/// A listed mass this close, relatively, to the model's is that mass rounded.
const SAME_MASS: f64 = 5e-5;
/// A generator leaves a massless leg, or gives an electron, at most this mass in GeV.
const NO_MASS: f64 = 1e-3;
/// A shower gives a lepton, or a parton other than b, at most this mass in GeV.
const LIGHT_MASS: f64 = 2.0;
const BOTTOM_MASSES: std::ops::Range<f64> = 4.0..5.5;
/// The share of s that p² may differ by from the square of the listed mass.
const OTHER_SHELL: f64 = 2e-3;

pub struct RepairRules {
    /// Energies and the balance may be off by this share of the largest energy.
    pub tolerance: f64,
    /// Whether the file says that its partons have a shower's masses.
    pub shower_masses: bool,
    /// If this is true, a fault of any size is repaired.
    pub always: bool,
}

/// A cause, the line if it is a leg's, and the reason.
pub type RepairFault = (Cause, Option<u64>, String);

fn energy(&[_, x, y, z]: &Momentum, mass: f64) -> f64 {
    (x * x + y * y + z * z + mass * mass).sqrt()
}

pub fn total(legs: &[Leg]) -> Momentum {
    std::array::from_fn(|mu| legs.iter().map(|leg| leg.momentum[mu]).sum())
}

impl RepairRules {
    /// Fills `point` with the event's momenta, on shell and balanced. Returns whether they were
    /// moved by more than rounding. They are boosted to where `rest`, if there is one, is at rest.
    pub fn point(
        &self,
        event: &Event,
        process: &Process,
        rest: Option<Momentum>,
        point: &mut [Momentum],
    ) -> Result<bool, RepairFault> {
        let moved = match self.judge(event, process.masses(), point) {
            Err(_) if self.always => {
                (point.iter_mut().zip(&event.legs)).for_each(|(p, leg)| *p = leg.momentum);
                true
            }
            verdict => verdict?,
        };
        if let Some(rest) = &rest {
            super::frame::boost(point, rest);
        }
        process
            .put_on_shell_quickly(point)
            .map_err(|error| (Cause::BadMomenta, None, crate::output::point_fault(&error)))?;
        Ok(moved)
    }

    /// Fills `point` with the three-momenta and the energies that follow from them, as a rounded
    /// energy would give a fast leg a mass. Returns whether a leg has a shower's mass.
    fn judge(
        &self,
        event: &Event,
        masses: &[f64],
        point: &mut [Momentum],
    ) -> Result<bool, RepairFault> {
        let (incoming, outgoing) = event.legs.split_at(event.n_in);
        let (before, after) = (total(incoming), total(outgoing));
        let s = before[0].powi(2) - energy(&before, 0.0).powi(2);
        let largest =
            (event.legs.iter()).fold(0.0, |largest: f64, leg| largest.max(leg.momentum[0]));
        let allowed = self.tolerance * largest;
        let rounding = 20.0 * largest * 0.1_f64.powi(event.digits.min(14) as i32);
        let mut moved = false;
        for ((leg, &mass), p) in event.legs.iter().zip(masses).zip(point) {
            let fault = |cause, reason| Err((cause, Some(leg.line), reason));
            // Some writers leave the column of masses at zero.
            let is_same =
                (leg.mass - mass).abs() <= (SAME_MASS * mass).max(NO_MASS) || leg.mass == 0.0;
            let (code, listed) = (leg.pdg.abs(), leg.mass);
            if !is_same && !self.is_shower_mass(leg, mass, incoming) {
                return fault(
                    Cause::OtherMass,
                    format!(
                        "particle {} has the mass {listed}, but the model's is {mass}; set \
                         mass({code})={listed}, or move the event with --put-on-shell",
                        leg.pdg
                    ),
                );
            }
            moved |= !is_same;
            let shell = if is_same { mass } else { listed };
            *p = leg.momentum;
            p[0] = energy(p, shell);
            let by = leg.momentum[0] - p[0];
            if !(..=allowed).contains(&by.abs())
                || (by.abs() - rounding) * 2.0 * p[0] > OTHER_SHELL * s.abs()
            {
                return fault(
                    Cause::BadMomenta,
                    format!(
                        "particle {} is off shell for the mass {shell}: E - sqrt(p^2 + m^2) = {by:.4e} GeV",
                        leg.pdg
                    ),
                );
            }
        }
        for (mu, name) in ["E", "px", "py", "pz"].iter().enumerate() {
            let by = after[mu] - before[mu];
            if by.abs() > allowed {
                let reason = format!("momentum is not conserved: {name} is off by {by:.4e} GeV");
                return Err((Cause::BadMomenta, None, reason));
            }
        }
        Ok(moved)
    }

    /// A b quark's mass may well be the matrix element's, so it takes a sign that it is not.
    fn is_shower_mass(&self, leg: &Leg, mass: f64, incoming: &[Leg]) -> bool {
        let is_massless_b = |leg: &Leg| leg.pdg.abs() == 5 && leg.mass <= NO_MASS;
        match leg.pdg.abs() {
            5 if BOTTOM_MASSES.contains(&leg.mass) => {
                self.shower_masses || mass == 0.0 && incoming.iter().any(is_massless_b)
            }
            1..=4 | 11..=16 | 21 | 22 => {
                leg.mass <= LIGHT_MASS && (mass == 0.0 || self.shower_masses)
            }
            _ => false,
        }
    }
}
