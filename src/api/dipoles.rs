//! The dipoles of a real-emission process, and the counterterms of a set of such.

use super::{Channels, Process};
use crate::channels::By;
use crate::driver::{Call, Points};
use crate::error::Result;
use crate::kinematics::Momentum;
use crate::subtraction::dipoles::{Dipole, Selection, Subtraction, SubtractionTerms};
use std::fmt;
use std::sync::Arc;

/// All the dipoles of one real-emission process. It never changes, any number of threads may use
/// it at once, and a clone shares everything with it.
///
/// Dipoles carry the real process's factors and the sign that makes real − Σ dipoles finite.
/// `momenta`, `alpha_s` and bad points are as for [`Process`].
///
/// ```
/// use bornite::{Dipoles, Model, Points, Process, SubtractionTerms};
///
/// let real = Process::new(&Model::new(), "e+ e- > u u~ g")?;
/// let dipoles = Dipoles::new(&real)?;
/// assert_eq!(dipoles.len(), 2);
/// let mut difference = [0.0];
/// let outputs = SubtractionTerms::new().difference(&mut difference);
/// dipoles.compute(Points::new(&real.random_point(91.0, 1)?), outputs)?;
/// # Ok::<(), bornite::Error>(())
/// ```
#[derive(Clone)]
pub struct Dipoles(Arc<(Process, Subtraction)>);

/// The counterterms of a set of real-emission channels. Each gathers the dipoles of all channels
/// that share a mapping: an unordered pair of legs and a spectator. It never changes, any number of
/// threads may use it at once, and a clone shares everything with it.
///
/// Of two outgoing legs the emitter is the massive one, or else the first. A counterterm's `born_pdg` has the
/// Born legs of one of its channels, which tells the partons among the mapped momenta from the rest.
///
/// Tables are as for [`Channels`], indexed by the partons of the real process, and have the sign
/// that makes real − Σ tables finite.
///
/// ```
/// use bornite::{Channels, Counterterms, Model, Points, SubtractionTerms};
///
/// let real = Channels::new(&Model::new(), "p p > e+ e- j")?;
/// let counterterms = Counterterms::new(&real)?;
/// assert_eq!(counterterms.len(), 2);
/// let mut tables = [0.0; 2 * 13 * 13];
/// let outputs = SubtractionTerms::new().values(&mut tables);
/// counterterms.compute(Points::new(&real.random_point(500.0, 1)?), outputs)?;
/// # Ok::<(), bornite::Error>(())
/// ```
#[derive(Clone)]
pub struct Counterterms(Arc<(Channels, Subtraction)>);

/// Gives their common calls to the `$terms` of a `$real` handle, which are gathered `$by` channel or by partons.
macro_rules! calls {
    ($terms:ident, $real:ident, $by:expr, $one:ident) => {
        impl $terms {
            /// Finds the terms of `real`, with the options of its model. A process that has no Born
            /// process beneath it gets none.
            pub fn new(real: &$real) -> Result<Self> {
                let subtraction = Subtraction::new(real.set(), $by)?;
                Ok(Self(Arc::new((real.clone(), subtraction))))
            }

            pub(crate) fn subtraction(&self) -> &Subtraction {
                &self.0.1
            }

            /// The real emission.
            #[inline]
            pub fn real(&self) -> &$real {
                &self.0.0
            }

            /// The legs of each term, in the order of the values: by emitter, then emitted parton, then spectator.
            pub fn list(&self) -> &[Dipole] {
                &self.0.1.list
            }

            /// The [notes](Process::notes) of the real emission, then those on the limits that no dipole
            /// subtracts, such as a soft photon.
            pub fn notes(&self) -> &[String] {
                &self.0.1.notes
            }

            /// The number of terms.
            #[inline]
            pub fn len(&self) -> usize {
                self.subtraction().list.len()
            }

            /// Whether there is none.
            pub fn is_empty(&self) -> bool {
                self.len() == 0
            }

            pub(crate) fn $one(&self, index: usize) -> Result<&Dipole> {
                let things = concat!(stringify!($one), "s");
                self.real().set().check_index(index, self.len(), things)?;
                Ok(&self.list()[index])
            }

            /// Computes the outputs that are named.
            #[inline]
            pub fn compute(&self, points: Points, terms: SubtractionTerms) -> Result<()> {
                self.compute_selected(points, None, terms)
            }

            /// C's `selection` stands in for that of `terms`.
            pub(crate) fn compute_selected(
                &self,
                points: Points,
                selection: Option<Selection>,
                terms: SubtractionTerms,
            ) -> Result<()> {
                let call = Call::new(self.real().set(), points)?;
                self.0.1.evaluate(&call, selection, terms)
            }
        }

        impl fmt::Debug for $terms {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{}(\"{}\")", stringify!($terms), self.real())
            }
        }
    };
}

calls!(Dipoles, Process, By::Channel, dipole);
calls!(Counterterms, Channels, By::Partons, counterterm);

impl Dipoles {
    /// [`Self::compute`] for the real value, the dipoles and their Born momenta. What is `None` is not computed.
    pub fn evaluate(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        real: Option<&mut [f64]>,
        values: Option<&mut [f64]>,
        mapped: Option<&mut [Momentum]>,
    ) -> Result<()> {
        let mut terms = SubtractionTerms::new();
        (terms.real, terms.values, terms.mapped) = (real, values, mapped);
        self.compute(Points { momenta, alpha_s }, terms)
    }

    /// [`Self::compute`] for the real value and the `selected` dipoles.
    pub fn evaluate_selected(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        selected: &[bool],
        real: Option<&mut [f64]>,
        values: Option<&mut [f64]>,
    ) -> Result<()> {
        let mut terms = SubtractionTerms::new();
        (terms.real, terms.values) = (real, values);
        self.compute(Points { momenta, alpha_s }, terms.selected(selected))
    }

    /// [`Self::compute`] for real − Σ dipoles, over the `selected` dipoles or all, and for its `accuracy`.
    pub fn subtracted(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        selected: Option<&[bool]>,
        difference: &mut [f64],
        accuracy: Option<&mut [f64]>,
    ) -> Result<()> {
        let mut terms = SubtractionTerms::new();
        (terms.selected, terms.accuracy) = (selected, accuracy);
        self.compute(Points { momenta, alpha_s }, terms.difference(difference))
    }
}

impl Counterterms {
    /// [`Self::compute`] for the real table, the tables of the `selected` counterterms or of all, and their Born
    /// momenta. What is `None` is not computed.
    pub fn evaluate(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        selected: Option<&[bool]>,
        real: Option<&mut [f64]>,
        tables: Option<&mut [f64]>,
        mapped: Option<&mut [Momentum]>,
    ) -> Result<()> {
        let mut terms = SubtractionTerms::new();
        (terms.selected, terms.real, terms.values, terms.mapped) = (selected, real, tables, mapped);
        self.compute(Points { momenta, alpha_s }, terms)
    }
}
