//! Points for a host: random ones, and the repair of rounded ones.

use super::chains::Chain;
use super::{Call, Fault, Faults, Points};
use crate::channels::ChannelSet;
use crate::error::{Result, fail};
use crate::kinematics::{self, Momentum, Repair};
use crate::numeric::DoubleDouble;
use crate::scratch::grow;
use crate::simd::Vectorised;

#[derive(Default)]
struct Copies<R>(Vec<[R; 4]>);

/// The points that are repaired together.
const GROUP: usize = 16;

/// A boost costs γ² in precision. Up to this γ², a repair in double precision keeps 11 digits.
const MILD_BOOST: f64 = 1e4;

/// What points are repaired for. The resonances of a chain keep their masses, on which a value can hang sharply.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    /// They go back to the host, and may be far from valid.
    Host,
    /// They are valid, and their energies follow from their three-momenta.
    Evaluation,
    /// The same, but the quarks that decay come onto their poles.
    Subtraction,
}

impl ChannelSet {
    fn chain(&self) -> Chain<'_> {
        Chain {
            channel: &self.channels[0],
            model: &self.model,
            n_in: self.n_in,
        }
    }

    /// A random point in the rest frame, the same for the same seed.
    pub fn random_point(&self, energy: f64, seed: u64) -> Result<Vec<Momentum>> {
        let (incoming, outgoing) = self.masses.split_at(self.n_in);
        let energy = self.chain().energy(energy);
        let threshold = |side: &[f64]| side.iter().filter(|_| side.len() > 1).sum();
        let (name, threshold) = (
            &self.name,
            f64::max(threshold(incoming), threshold(outgoing)),
        );
        if !(energy > threshold && energy <= 1e15) {
            fail!(
                InvalidArgument,
                "\"{name}\" has no point at the energy {energy} GeV; its threshold is {threshold} GeV"
            );
        }
        self.chain().random_point(energy, seed).or_else(|reason| {
            fail!(
                InvalidArgument,
                "\"{name}\" has no point at {energy} GeV: {reason}"
            )
        })
    }

    /// Repairs finite points in place.
    pub(super) fn repair_in<R: Vectorised>(
        &self,
        points: &mut [[R; 4]],
        purpose: Purpose,
        failures: &mut [Option<&'static str>],
    ) -> Result<()> {
        let on_poles = purpose == Purpose::Subtraction && self.has_decaying_quarks;
        let derive_energies = purpose != Purpose::Host;
        if !self.channels[0].selection.resonances.is_empty() {
            for (point, failure) in points.chunks_mut(self.n_legs()).zip(failures) {
                for (p, &mass) in point
                    .iter_mut()
                    .zip(&self.masses)
                    .filter(|_| derive_energies)
                {
                    p[0] = kinematics::on_shell_energy(p, mass);
                }
                *failure = self.chain().repair(point, None, on_poles).err();
            }
            return Ok(());
        }
        let backend = self.backend.narrowed(points.len() / self.n_legs());
        backend.dispatch(Repair {
            points,
            failures,
            n_in: self.n_in,
            masses: &self.masses,
            derive_energies,
            scratch: &self.scratch,
        })
    }

    /// Tries the points of `group` that are `wanted`, and tells `done` how each went.
    fn try_repair<R: Vectorised>(
        &self,
        group: &mut [Momentum],
        wanted: [bool; GROUP],
        purpose: Purpose,
        mut done: impl FnMut(usize, Option<&'static str>),
    ) -> Result<()> {
        let legs = self.n_legs();
        let offsets = || (0..GROUP).filter(|&offset| wanted[offset]);
        self.scratch.with(|Copies::<R>(room)| {
            grow(room, GROUP * legs, [R::ZERO; 4])?;
            let (room, mut failures) = (&mut room[..offsets().count() * legs], [None; GROUP]);
            let given = offsets().flat_map(|offset| &group[offset * legs..][..legs]);
            room.iter_mut()
                .zip(given)
                .for_each(|(to, p)| *to = p.map(R::from));
            self.repair_in(room, purpose, &mut failures)?;
            for ((offset, repaired), failure) in offsets().zip(room.chunks(legs)).zip(failures) {
                let is_finite = repaired.iter().flatten().all(|x| x.to_f64().is_finite());
                let overflow = (!is_finite).then_some("the momenta are too large");
                let reason = failure.or(overflow);
                let places = group[offset * legs..]
                    .iter_mut()
                    .filter(|_| reason.is_none());
                places
                    .zip(repaired)
                    .for_each(|(p, wide)| *p = wide.map(R::to_f64));
                done(offset, reason);
            }
            Ok(())
        })
    }

    /// Balances the valid points that have a bit in `wanted`, in double precision. One that fails stays as
    /// it is.
    #[inline(never)]
    pub(super) fn balance(&self, momenta: &mut [Momentum], mut wanted: u64) -> Result<()> {
        for group in momenta.chunks_mut(GROUP * self.n_legs()) {
            let own = std::array::from_fn(|offset| wanted >> offset & 1 == 1);
            self.try_repair::<f64>(group, own, Purpose::Subtraction, |_, _| ())?;
            wanted >>= GROUP;
        }
        Ok(())
    }

    /// Moves each point onto the mass shells and balances it: to the last digit, or `quickly` to 11 digits.
    pub fn repair(&self, momenta: &mut [Momentum], quickly: bool) -> Result<()> {
        Call::new(self, Points::new(momenta))?;
        let (legs, mut faults) = (self.n_legs(), Faults::default());
        for (first, group) in (0..).step_by(GROUP).zip(momenta.chunks_mut(GROUP * legs)) {
            let (mut reasons, mut open, mut mild) = ([None; GROUP], [false; GROUP], [false; GROUP]);
            for (offset, point) in group.chunks(legs).enumerate() {
                let sum = kinematics::total(&point[..self.n_in]);
                reasons[offset] = point.iter().find_map(hopeless);
                open[offset] = reasons[offset].is_none();
                mild[offset] = quickly
                    && open[offset]
                    && sum[0] * sum[0] < MILD_BOOST * kinematics::dot(&sum, &sum);
            }
            if mild.contains(&true) {
                self.try_repair::<f64>(group, mild, Purpose::Host, |offset, reason| {
                    open[offset] = reason.is_some()
                })?;
            }
            if open.contains(&true) {
                self.try_repair::<DoubleDouble>(group, open, Purpose::Host, |offset, reason| {
                    reasons[offset] = reason
                })?;
            }
            for (offset, point) in group.chunks_mut(legs).enumerate() {
                if let Some(reason) = reasons[offset] {
                    point.fill([f64::NAN; 4]);
                    faults.record(first + offset, Fault::Other(reason));
                }
            }
        }
        faults.finish()
    }
}

fn hopeless(p: &Momentum) -> Option<&'static str> {
    if !p.iter().all(|component| component.is_finite()) {
        return Some("a component is not finite");
    }
    (p[0] <= 0.0).then_some("an energy is not positive")
}
