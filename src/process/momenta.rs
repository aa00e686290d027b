//! Points for a process: random ones, and the repair of rounded ones.

use super::{Fault, Faults, Process};
use crate::error::{Result, fail};
use crate::kinematics::{self, Momentum};
use crate::numeric::DoubleDouble;
use crate::scratch::grow;

#[derive(Default)]
struct Room(Vec<[DoubleDouble; 4]>, Vec<Momentum>);

/// A boost costs γ² in precision. Up to this γ², a repair in double precision keeps 11 digits.
const MILD_BOOST: f64 = 1e4;

impl Process {
    /// A random point in the rest frame, the same for the same seed. `energy` is √s in GeV; it
    /// is not used where the mass of a lone incoming or outgoing leg fixes it.
    pub fn random_point(&self, energy: f64, seed: u64) -> Result<Vec<Momentum>> {
        let (incoming, outgoing) = self.masses().split_at(self.n_incoming());
        let energy = match (incoming, outgoing) {
            (&[mass], _) | (_, &[mass]) => mass,
            _ => energy,
        };
        let threshold = |side: &[f64]| {
            if side.len() > 1 {
                side.iter().sum()
            } else {
                0.0
            }
        };
        let threshold = f64::max(threshold(incoming), threshold(outgoing));
        if !(energy > threshold && energy <= 1e15) {
            fail!(
                InvalidArgument,
                "\"{self}\" has no point at the energy {energy} GeV; its threshold is {threshold} GeV"
            );
        }
        match kinematics::random_point(self.n_incoming(), self.masses(), energy, seed) {
            Ok(point) => Ok(point),
            Err(reason) => fail!(
                InvalidArgument,
                "\"{self}\" has no point at {energy} GeV: {reason}"
            ),
        }
    }

    /// Moves each point onto the mass shells and balances it, keeping the total incoming
    /// momentum. A point that cannot be repaired becomes NaN.
    pub fn put_on_shell(&self, momenta: &mut [Momentum]) -> Result<()> {
        self.repair(momenta, false)
    }

    /// As [`Self::put_on_shell`], several times faster, and good to 11 digits rather than to the
    /// last. It is meant for event files, which hold no more.
    pub fn put_on_shell_quickly(&self, momenta: &mut [Momentum]) -> Result<()> {
        self.repair(momenta, true)
    }

    fn repair(&self, momenta: &mut [Momentum], quickly: bool) -> Result<()> {
        self.count_points(momenta, None)?;
        let (legs, n_in, masses) = (self.n_legs(), self.n_incoming(), self.masses());
        self.scratch(|Room(wide, narrow)| {
            grow(wide, legs, Default::default())?;
            grow(narrow, legs, Default::default())?;
            let mut faults = Faults::default();
            for (index, point) in momenta.chunks_exact_mut(legs).enumerate() {
                let is_mild =
                    |sum: Momentum| sum[0] * sum[0] < MILD_BOOST * kinematics::dot(&sum, &sum);
                let is_done = quickly
                    && is_mild(kinematics::total(&point[..n_in]))
                    && kinematics::put_on_shell(point, n_in, masses, &mut narrow[..legs]).is_ok();
                if !is_done
                    && let Err(reason) =
                        kinematics::put_on_shell(point, n_in, masses, &mut wide[..legs])
                {
                    point.fill([f64::NAN; 4]);
                    faults.record(index, Fault::Other(reason));
                }
            }
            faults.finish()
        })
    }
}
