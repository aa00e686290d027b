//! The calls that a process and a set both have.

use super::{Channels, Process};
use crate::channels::{By, ChannelSet};
use crate::description;
use crate::driver::{Call, Points};
use crate::error::Result;
use crate::kinematics::Momentum;
use crate::model::Model;
use crate::observables::{self, ColourFlows, SpinDensity, Values};
use crate::subtraction::insertion::{Convolution, Insertion};
use once_cell::race::OnceBox;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

/// A resonance that a decay chain declares.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Resonance {
    /// Its PDG code.
    pub pdg: i32,
    /// The legs that it ends in, through further decays too. Their momenta add up to its own.
    pub legs: Range<usize>,
}

impl Resonance {
    pub(super) fn all_of(channel: &description::Channel) -> Vec<Self> {
        let resonance = |own: &description::Resonance| Self {
            pdg: own.particle.pdg(),
            legs: own.legs.trailing_zeros() as usize..own.legs.ilog2() as usize + 1,
        };
        channel.selection.resonances.iter().map(resonance).collect()
    }
}

/// What stands behind a handle: a set, and the parts that are made at their first call.
pub(super) struct Compiled {
    set: ChannelSet,
    /// The PDG codes as `[channel][leg]`.
    pub pdg: Vec<i32>,
    resonances: Vec<Resonance>,
    insertion: OnceBox<Insertion>,
    pub flows: OnceBox<ColourFlows>,
    /// One for each pair of legs or resonances.
    pub densities: OnceBox<Vec<OnceBox<SpinDensity>>>,
    /// Each channel as a process of its own.
    pub processes: Vec<OnceBox<Process>>,
}

impl Compiled {
    pub fn new(set: ChannelSet) -> Arc<Self> {
        Arc::new(Self {
            resonances: Resonance::all_of(&set.channels[0]),
            pdg: set
                .channels
                .iter()
                .flat_map(|channel| &channel.legs)
                .map(|leg| leg.pdg())
                .collect(),
            insertion: OnceBox::new(),
            flows: OnceBox::new(),
            densities: OnceBox::new(),
            processes: set.channels.iter().map(|_| OnceBox::new()).collect(),
            set,
        })
    }

    #[inline(always)]
    pub fn call<'a>(
        &'a self,
        momenta: &'a [Momentum],
        alpha_s: Option<&'a [f64]>,
    ) -> Result<Call<'a>> {
        Call::new(&self.set, Points { momenta, alpha_s })
    }

    #[inline(always)]
    fn insertion(&self, by: By) -> Result<&Insertion> {
        let make = || Insertion::new(&self.set, by).map(Box::new);
        self.insertion.get_or_try_init(make)
    }
}

/// Gives the calls to a `$handle`, whose I, K and P are gathered `$by` channel or by partons.
macro_rules! calls {
    ($handle:ident, $by:expr) => {
        impl $handle {
            #[inline(always)]
            pub(crate) fn set(&self) -> &ChannelSet {
                &self.0.set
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

            /// The mass of each leg in GeV, which all channels of a set share.
            #[inline]
            pub fn masses(&self) -> &[f64] {
                &self.set().masses
            }

            /// The handle's own copy of its model.
            #[inline]
            pub fn model(&self) -> &Model {
                &self.set().model
            }

            /// The declared resonances of a decay chain, each before those in its decay. The channels of a set share
            /// their legs and masses, and this names the particles of the first.
            pub fn resonances(&self) -> &[Resonance] {
                &self.0.resonances
            }

            /// Reads a parameter or a derived value as this handle really has it. `"complex_mass"` is its
            /// scheme, 0 or 1, which all channels share, and `"width(6)"` is 0 if the top is a stable leg.
            pub fn get(&self, name: &str) -> Result<f64> {
                self.model().get_in_scheme(name, Some(self.set().scheme))
            }

            /// Remarks on what is valid but cannot be made safe, such as a pole without a width. Show them to
            /// the user; most processes have none.
            pub fn notes(&self) -> &[String] {
                &self.set().notes
            }

            /// The bytes of its tables, of the machine code that its calls have made, and of one thread's
            /// scratch memory in a batch.
            pub fn memory(&self) -> usize {
                self.set().memory()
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

            /// Computes the `values` that are named, from one evaluation of the amplitudes.
            #[inline(always)]
            pub fn compute(&self, points: Points, values: Values) -> Result<()> {
                observables::evaluate(&Call::new(self.set(), points)?, values, "born")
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
                let mut values = Values::new();
                (values.born, values.colour, values.spin) = (born, colour, spin);
                self.compute(Points { momenta, alpha_s }, values)
            }

            /// ⟨M|I|M⟩ of this Born process at the renormalisation scales `mu_r`, in GeV.
            ///
            /// `out[point][3]` gets the coefficients of 1/ε², 1/ε and 1, with α_s/2π included and
            /// (4π)^ε/Γ(1 − ε) taken out. A set has a table for each. A scale that is not positive makes its
            /// point a bad one.
            pub fn insertion_i(
                &self,
                momenta: &[Momentum],
                alpha_s: Option<&[f64]>,
                mu_r: &[f64],
                out: &mut [f64],
            ) -> Result<()> {
                let call = self.0.call(momenta, alpha_s)?;
                self.0.insertion($by)?.i(&call, mu_r, out)
            }

            /// K + P of this Born process for one beam. A set sums its channels into two tables for each point.
            pub fn k_plus_p(&self, points: Points, arrays: Convolution) -> Result<()> {
                let call = Call::new(self.set(), points)?;
                self.0.insertion($by)?.k_plus_p(&call, arrays)
            }

            /// [`Self::k_plus_p`] with its arrays one after the other.
            #[allow(clippy::too_many_arguments, reason = "one for each array, as in C")]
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

        impl fmt::Display for $handle {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(&self.set().name)
            }
        }

        impl fmt::Debug for $handle {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{}(\"{self}\")", stringify!($handle))
            }
        }
    };
}

calls!(Process, By::Channel);
calls!(Channels, By::Partons);
