//! One partonic process: what it is, and the values that only a single process has.

use super::calls::Compiled;
use crate::channels::{ChannelSet, divisors};
use crate::description::{CouplingPowers, Description};
use crate::driver::Points;
use crate::error::Result;
use crate::kinematics::Momentum;
use crate::model::Model;
use crate::observables::{self, Values};
use crate::simd::Backend;
use std::sync::Arc;

/// A compiled process. It never changes, any number of threads may use it at once, and a clone
/// shares everything with it.
///
/// [`Self::compute`] takes its inputs and outputs by name. The calls that take `momenta` and `alpha_s` one
/// after the other mean the same by them as [`Points`] does, with `None` for the model's α_s.
///
/// ```
/// use bornite::{Model, Points, Process, Values};
///
/// let process = Process::new(&Model::new(), "g g > t t~")?;
/// let (point, mut born, mut colour) = (process.random_point(1000.0, 1)?, [0.0], [0.0; 4 * 4]);
/// let outputs = Values::new().born(&mut born).colour(&mut colour);
/// process.compute(Points::new(&point).alpha_s(&[0.1][..]), outputs)?;
/// assert!((colour[0] / born[0] - 3.0).abs() < 1e-12);
/// # Ok::<(), bornite::Error>(())
/// ```
#[derive(Clone)]
pub struct Process(pub(super) Arc<Compiled>);

impl Process {
    /// Compiles a process written as in MadGraph, such as `"g g > t t~ g"` or
    /// `"u u > u u QED^2==2"`. With no coupling order named, it has its lowest electroweak one.
    pub fn new(model: &Model, text: &str) -> Result<Self> {
        ChannelSet::of_process(model, &Description::read_process(model, text)?, None).map(Self::of)
    }

    /// Compiles a process from the PDG codes of its legs, the `n_in` incoming ones first, at its
    /// lowest electroweak order.
    pub fn from_pdg(model: &Model, n_in: usize, pdg: &[i32]) -> Result<Self> {
        ChannelSet::of_process(model, &Description::from_pdg(n_in, pdg, None)?, None).map(Self::of)
    }

    pub(super) fn of(set: ChannelSet) -> Self {
        Self(Compiled::new(set))
    }

    /// The PDG code of each leg.
    pub fn pdg(&self) -> &[i32] {
        &self.0.pdg
    }

    /// The powers of α_s and α in each term of |M|², by rising power of α and then of α_s.
    pub fn terms(&self) -> &[CouplingPowers] {
        &self.set().engine().terms
    }

    /// The power of α_s in |M|², or in the first of its [terms](Self::terms) if it has several.
    pub fn alpha_s_power(&self) -> usize {
        self.terms()[0].alpha_s
    }

    /// The same for α. A Yukawa coupling counts as electroweak.
    pub fn alpha_power(&self) -> usize {
        self.terms()[0].alpha
    }

    /// What values are divided by for the initial spins and colours; 1 if `average` is off.
    pub fn average_divisor(&self) -> f64 {
        divisors(self.model(), self.n_incoming(), &self.set().channels[0])[0]
    }

    /// What values are divided by for identical final particles; 1 if `symmetry_factor` is off.
    pub fn symmetry_divisor(&self) -> f64 {
        divisors(self.model(), self.n_incoming(), &self.set().channels[0])[1]
    }

    /// The instruction set that it runs on.
    pub fn backend(&self) -> Backend {
        self.set().backend
    }

    /// The multiply-adds for |M|² at one point of a batch; a lone product or sum counts as one.
    pub fn multiply_adds(&self) -> f64 {
        self.set().engine().multiply_adds()
    }

    /// As [`Self::put_on_shell`], several times faster, and good to 11 digits rather than to the
    /// last. It is meant for event files, which hold no more.
    pub fn put_on_shell_quickly(&self, momenta: &mut [Momentum]) -> Result<()> {
        self.set().repair(momenta, true)
    }

    /// [`Self::compute`] for |M|² alone.
    #[inline]
    pub fn evaluate(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        born: &mut [f64],
    ) -> Result<()> {
        self.compute(Points { momenta, alpha_s }, Values::new().born(born))
    }

    /// [`Self::compute`] for |M|², with a cautious bound on each value's relative error.
    #[inline]
    pub fn evaluate_with_accuracy(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        born: &mut [f64],
        accuracy: &mut [f64],
    ) -> Result<()> {
        let values = Values::new().born(born).accuracy(accuracy);
        self.compute(Points { momenta, alpha_s }, values)
    }

    /// The value of each of the [terms](Self::terms), `values[point][term]`. Their sum is |M|².
    pub fn evaluate_terms(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        values: &mut [f64],
    ) -> Result<()> {
        observables::terms(&self.0.call(momenta, alpha_s)?, values)
    }

    /// ⟨v·M|Tᵢ·Tₖ|v·M⟩ as `[point][k]` for the gluon i = `emitter`, with one real `v` for each point, and v·pᵢ = 0.
    pub fn spin_colour_correlators(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        emitter: usize,
        v: &[Momentum],
        out: &mut [f64],
    ) -> Result<()> {
        observables::spin_colour_correlators(&self.0.call(momenta, alpha_s)?, emitter, v, out)
    }
}
