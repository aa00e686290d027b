//! One partonic process: what it is, its values and correlators, and its insertion operators.

use super::Compiled;
use crate::channels::{By, ChannelSet, divisors};
use crate::description::{CouplingPowers, Description};
use crate::driver::{Call, Points};
use crate::engine::Engine;
use crate::error::Result;
use crate::kinematics::Momentum;
use crate::model::{Model, Scheme};
use crate::observables::{self, ColourFlows, Values};
use crate::simd::Backend;
use crate::subtraction::insertion::Convolution;
use once_cell::race::OnceBox;
use std::fmt;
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
pub struct Process(pub(super) Arc<(Compiled, OnceBox<ColourFlows>)>);

impl Process {
    /// Compiles a process written as in MadGraph, such as `"g g > t t~ g"` or
    /// `"u u > u u QED^2==2"`. With no coupling order named, it has its lowest electroweak one.
    pub fn new(model: &Model, text: &str) -> Result<Self> {
        Self::described(model, &Description::read_process(text)?, None)
    }

    /// Compiles a process from the PDG codes of its legs, the `n_in` incoming ones first, at its
    /// lowest electroweak order.
    pub fn from_pdg(model: &Model, n_in: usize, pdg: &[i32]) -> Result<Self> {
        Self::described(model, &Description::from_pdg(n_in, pdg, None)?, None)
    }

    pub(super) fn described(
        model: &Model,
        description: &Description,
        scheme: Option<Scheme>,
    ) -> Result<Self> {
        let set = ChannelSet::of_process(model, description, scheme)?;
        Ok(Self(Arc::new((Compiled::new(set), OnceBox::new()))))
    }

    #[inline(always)]
    pub(crate) fn set(&self) -> &ChannelSet {
        &self.0.0.set
    }

    pub(super) fn engine(&self) -> &Engine {
        &self.set().families[0].engine
    }

    /// The number of legs, incoming and outgoing.
    #[inline]
    pub fn n_legs(&self) -> usize {
        self.set().n_legs()
    }

    /// The number of incoming legs: one or two.
    #[inline]
    pub fn n_incoming(&self) -> usize {
        self.set().n_in
    }

    /// The PDG code of each leg.
    pub fn pdg(&self) -> &[i32] {
        &self.0.0.pdg
    }

    /// The mass of each leg, in GeV.
    #[inline]
    pub fn masses(&self) -> &[f64] {
        &self.set().masses
    }

    /// The powers of α_s and α in each term of |M|², by rising power of α and then of α_s.
    pub fn terms(&self) -> &[CouplingPowers] {
        &self.engine().terms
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

    /// The process's copy of its model.
    #[inline]
    pub fn model(&self) -> &Model {
        &self.set().model
    }

    /// Reads a parameter or a derived value as this process really has it. `"complex_mass"` is its
    /// scheme, 0 or 1, and `"width(6)"` is 0 if the top is a stable leg.
    pub fn get(&self, name: &str) -> Result<f64> {
        self.0.0.get(name)
    }

    /// Remarks on what is valid but cannot be made safe, such as a pole without a width. Show them to
    /// the user; most processes have none.
    pub fn notes(&self) -> &[String] {
        &self.set().notes
    }

    /// The instruction set that it runs on.
    pub fn backend(&self) -> Backend {
        self.set().backend
    }

    /// The bytes of its tables, of the machine code that its calls have made, and of one thread's
    /// scratch memory in a batch.
    pub fn memory(&self) -> usize {
        self.set().memory()
    }

    /// The multiply-adds for |M|² at one point of a batch; a lone product or sum counts as one.
    pub fn multiply_adds(&self) -> f64 {
        self.engine().multiply_adds()
    }

    /// A random point in the rest frame, the same for the same seed. `energy` is √s in GeV; it
    /// is not used where the mass of a lone incoming or outgoing leg fixes it.
    pub fn random_point(&self, energy: f64, seed: u64) -> Result<Vec<Momentum>> {
        self.set().random_point(energy, seed)
    }

    /// Moves each point onto the mass shells and balances it, keeping the total incoming
    /// momentum. A point that cannot be repaired becomes NaN.
    pub fn put_on_shell(&self, momenta: &mut [Momentum]) -> Result<()> {
        self.set().repair(momenta, false)
    }

    /// As [`Self::put_on_shell`], several times faster, and good to 11 digits rather than to the
    /// last. It is meant for event files, which hold no more.
    pub fn put_on_shell_quickly(&self, momenta: &mut [Momentum]) -> Result<()> {
        self.set().repair(momenta, true)
    }

    /// Computes the `values` that are named, from one evaluation of the amplitudes.
    #[inline(always)]
    pub fn compute(&self, points: Points, values: Values) -> Result<()> {
        observables::evaluate(&Call::new(self.set(), points)?, values, "born")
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
        self.compute(
            Points { momenta, alpha_s },
            Values::new().born(born).accuracy(accuracy),
        )
    }

    /// [`Self::compute`] for |M|², ⟨Tᵢ·Tₖ⟩ and the spin tensors. What is `None` is not computed.
    #[inline]
    pub fn correlators(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        born: Option<&mut [f64]>,
        colour: Option<&mut [f64]>,
        spin: Option<&mut [f64]>,
    ) -> Result<()> {
        self.compute(
            Points { momenta, alpha_s },
            Values {
                born,
                colour,
                spin,
                ..Values::new()
            },
        )
    }

    /// The value of each of the [terms](Self::terms), `values[point][term]`. Their sum is |M|².
    pub fn evaluate_terms(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        values: &mut [f64],
    ) -> Result<()> {
        observables::terms(&self.0.0.call(momenta, alpha_s)?, values)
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
        observables::spin_colour_correlators(&self.0.0.call(momenta, alpha_s)?, emitter, v, out)
    }

    /// ⟨M|I|M⟩ of this Born process at the renormalisation scales `mu_r`, in GeV.
    ///
    /// `out[point][3]` gets the coefficients of 1/ε², 1/ε and 1, with α_s/2π included and
    /// (4π)^ε/Γ(1 − ε) taken out. A scale that is not positive makes its point a bad one.
    pub fn insertion_i(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        mu_r: &[f64],
        out: &mut [f64],
    ) -> Result<()> {
        let call = self.0.0.call(momenta, alpha_s)?;
        self.0.0.insertion(By::Channel)?.i(&call, mu_r, out)
    }

    /// K + P of this Born process for one beam.
    pub fn k_plus_p(&self, points: Points, arrays: Convolution) -> Result<()> {
        let call = Call::new(self.set(), points)?;
        self.0.0.insertion(By::Channel)?.k_plus_p(&call, arrays)
    }

    /// [`Self::k_plus_p`] with its arrays one after the other.
    #[allow(
        clippy::too_many_arguments,
        reason = "one array for each quantity, as in C"
    )]
    pub fn insertion_kp(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        mu_f: &[f64],
        beam: usize,
        eta: &[f64],
        x: &[f64],
        shifted: &mut [f64],
        unshifted: &mut [f64],
    ) -> Result<()> {
        let arrays = Convolution {
            beam,
            mu_f,
            eta,
            x,
            shifted,
            unshifted,
        };
        self.k_plus_p(Points { momenta, alpha_s }, arrays)
    }
}

impl fmt::Display for Process {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.set().name)
    }
}

impl fmt::Debug for Process {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Process(\"{self}\")")
    }
}
