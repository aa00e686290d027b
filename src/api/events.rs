//! What event generation needs of a process: single helicities, colour flows, and picks by weight.

use super::Process;
use crate::colour::{ColourTables, for_each_entry};
use crate::driver::{Call, Points};
use crate::error::{Result, check_length};
use crate::kinematics::Momentum;
use crate::numeric::Real;
use crate::observables::{self, ColourFlows, SpinDensity};
use num_complex::Complex64;
use once_cell::race::OnceBox;

impl Process {
    /// |M|² for `helicities[point][leg]`, with the factors of [`Self::evaluate`]: the sum over all
    /// configurations is its value. A helicity is −1 or +1, or 0 for a Higgs boson and a
    /// longitudinal W or Z. It is that of the physical particle in the frame of the momenta.
    pub fn evaluate_helicity(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        helicities: &[i32],
        out: &mut [f64],
    ) -> Result<()> {
        observables::evaluate_helicity(&self.0.call(momenta, alpha_s)?, helicities, out)
    }

    /// Picks `helicities[point][leg]` with a probability proportional to their |M|², from one
    /// random number in [0, 1] for each point. A point that is bad or has no weight gets zeros.
    pub fn pick_helicities(
        &self,
        momenta: &[Momentum],
        random: &[f64],
        helicities: &mut [i32],
    ) -> Result<()> {
        observables::pick_helicities(&self.0.call(momenta, None)?, random, helicities)
    }

    /// Picks a colour flow by its weight at leading colour, as Les Houches `tags[point][leg]`:
    /// colour and anticolour, from 501, or 0. The weights are those of `helicities`, or summed over
    /// them. A point that is bad or has no weight gets zeros, which stand for "no flow".
    pub fn pick_colour_flow(
        &self,
        momenta: &[Momentum],
        helicities: Option<&[i32]>,
        random: &[f64],
        tags: &mut [[i32; 2]],
    ) -> Result<()> {
        let call = self.0.call(momenta, None)?;
        observables::pick_colour_flow(&call, self.flows()?, helicities, random, tags)
    }

    /// The colour-ordered amplitudes `out[point][flow]` for `helicities[point][leg]`, with all
    /// couplings. With the [colour matrix](Self::colour_matrix) C, Σ A* C A
    /// over the two divisors is the value of [`Self::evaluate_helicity`].
    pub fn amplitudes(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        helicities: &[i32],
        out: &mut [Complex64],
    ) -> Result<()> {
        observables::amplitudes(&self.0.call(momenta, alpha_s)?, helicities, out)
    }

    /// The squared moduli of the [amplitudes](Self::amplitudes), summed over helicities, as `out[point][flow]`.
    pub fn flow_squares(&self, points: Points, out: &mut [f64]) -> Result<()> {
        observables::flow_squares(&Call::new(self.set(), points)?, out)
    }

    /// The spin-density matrix of a `pair` of legs or resonances, `out[point][9][9]`. The number [`Self::n_legs`] + r
    /// stands for resonance r.
    ///
    /// `out[point][a][b]` = Σ M(a) M*(b) over all other spins and all colours, with the factors of [`Self::evaluate`]. The state of
    /// the helicities λ and λ′ has the index 3(λ + 1) + λ′ + 1, where a fermion has λ = ±1. A leg's states are the
    /// standard ones of a spin along z in the axes (θ̂, φ̂, p̂) of its momentum, with φ = 0 on the z axis. The trace
    /// for two legs is |M|². The amplitudes of a resonance include its decay, so on its pole all its entries add up.
    pub fn spin_density(
        &self,
        points: Points,
        pair: [usize; 2],
        out: &mut [Complex64],
    ) -> Result<()> {
        let (call, count) = (
            Call::new(self.set(), points)?,
            self.n_legs() + self.resonances().len(),
        );
        pair.iter()
            .try_for_each(|&index| self.set().check_index(index, count, "legs and resonances"))?;
        let all = self
            .0
            .densities
            .get_or_init(|| Box::new((0..count * count).map(|_| OnceBox::new()).collect()));
        let make = || SpinDensity::new(self.set(), pair).map(Box::new);
        all[pair[0] * count + pair[1]]
            .get_or_try_init(make)?
            .evaluate(&call, out)
    }

    /// The size of the colour basis of [`Self::amplitudes`].
    pub fn n_colour_flows(&self) -> usize {
        self.set().engine().amplitude.basis.len()
    }

    fn flows(&self) -> Result<&ColourFlows> {
        let make = || ColourFlows::new(self.set()).map(Box::new);
        self.0.flows.get_or_try_init(make)
    }

    /// The colour basis of [`Self::amplitudes`], as Les Houches `tags[flow][leg]`.
    pub fn colour_flows(&self, tags: &mut [[i32; 2]]) -> Result<()> {
        check_length("tags", tags.len(), self.n_colour_flows() * self.n_legs())?;
        for (flow, tags) in tags.chunks_exact_mut(self.n_legs()).enumerate() {
            self.flows()?.write_tags(self.set(), flow, tags);
        }
        Ok(())
    }

    /// The colour matrix of that basis, `matrix[flow][flow]`, for generators with tr TᵃTᵇ = δᵃᵇ.
    pub fn colour_matrix(&self, matrix: &mut [f64]) -> Result<()> {
        let basis = self.set().engine().amplitude.basis;
        check_length("matrix", matrix.len(), basis.len() * basis.len())?;
        let (budget, n_colours) = (
            self.model().options.budget(),
            self.model().parameters.n_colours,
        );
        budget.reserve("the colour matrix", ColourTables::estimated_bytes(basis))?;
        let sealed = self.set().channels[0].sealed_colours(n_colours);
        for_each_entry(basis, n_colours, |at, value| {
            matrix[at] = sealed * value.to_f64()
        });
        Ok(())
    }
}
