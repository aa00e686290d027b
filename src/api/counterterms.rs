//! The dipoles of all channels of a set, gathered by their mapping.

use super::Channels;
use crate::channels::By;
use crate::driver::{Call, Points};
use crate::error::{Result, fail};
use crate::kinematics::Momentum;
use crate::subtraction::dipoles::{Dipole, Selection, Subtraction, SubtractionTerms};
use std::fmt;
use std::sync::Arc;

/// The counterterms of a set of real-emission channels. Each gathers the dipoles of all channels
/// that share a mapping: an unordered pair of legs and a spectator. It never changes, any number of
/// threads may use it at once, and a clone shares everything with it.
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

impl Counterterms {
    /// Finds the counterterms of `real`, with the options of its model.
    pub fn new(real: &Channels) -> Result<Self> {
        Ok(Self(Arc::new((
            real.clone(),
            Subtraction::new(real.set(), By::Partons)?,
        ))))
    }

    /// The real-emission channels.
    pub fn real(&self) -> &Channels {
        &self.0.0
    }

    /// The legs of each counterterm, by emitter, then emitted parton, then spectator. Of two
    /// outgoing legs the emitter is the massive one, or else the first. `born_pdg` has the Born legs
    /// of one of its channels, which tells the partons among the mapped momenta from the rest.
    pub fn list(&self) -> &[Dipole] {
        &self.0.1.list
    }

    /// As [`Dipoles::notes`](super::Dipoles::notes), for all channels together.
    pub fn notes(&self) -> &[String] {
        &self.0.1.notes
    }

    /// The number of counterterms.
    #[inline]
    pub fn len(&self) -> usize {
        self.0.1.list.len()
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub(crate) fn counterterm(&self, index: usize) -> Result<&Dipole> {
        match self.list().get(index) {
            Some(counterterm) => Ok(counterterm),
            None => fail!(
                InvalidArgument,
                "index = {index} is out of range: \"{}\" has {} counterterms, counted from 0",
                self.real(),
                self.len()
            ),
        }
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
        self.0
            .1
            .evaluate(&Call::new(self.real().set(), points)?, selection, terms)
    }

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
        let terms = SubtractionTerms {
            selected,
            real,
            values: tables,
            mapped,
            ..Default::default()
        };
        self.compute(Points { momenta, alpha_s }, terms)
    }
}

impl fmt::Debug for Counterterms {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Counterterms(\"{}\")", self.real())
    }
}
