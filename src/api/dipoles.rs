//! The dipoles of a real-emission process.

use super::Process;
use crate::channels::By;
use crate::driver::{Call, Points};
use crate::error::{Result, fail};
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

impl Dipoles {
    /// Finds the dipoles of `real`, with the options of its model. A process that has no Born
    /// process beneath it gets none.
    pub fn new(real: &Process) -> Result<Self> {
        Ok(Self(Arc::new((
            real.clone(),
            Subtraction::new(real.set(), By::Channel)?,
        ))))
    }

    /// The real-emission process.
    #[inline]
    pub fn real(&self) -> &Process {
        &self.0.0
    }

    /// The dipoles in the order of their values: by emitter, then emitted parton, then spectator.
    pub fn list(&self) -> &[Dipole] {
        &self.0.1.list
    }

    /// The [notes](Process::notes) of the real process, then those on the limits that no dipole
    /// subtracts, such as a soft photon.
    pub fn notes(&self) -> &[String] {
        &self.0.1.notes
    }

    /// The number of dipoles.
    #[inline]
    pub fn len(&self) -> usize {
        self.0.1.list.len()
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub(crate) fn dipole(&self, index: usize) -> Result<&Dipole> {
        match self.list().get(index) {
            Some(dipole) => Ok(dipole),
            None => fail!(
                InvalidArgument,
                "index = {index} is out of range: \"{}\" has {} dipoles, counted from 0",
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

    /// [`Self::compute`] for the real value, the dipoles and their Born momenta. What is `None` is not computed.
    pub fn evaluate(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        real: Option<&mut [f64]>,
        values: Option<&mut [f64]>,
        mapped: Option<&mut [Momentum]>,
    ) -> Result<()> {
        self.compute(
            Points { momenta, alpha_s },
            SubtractionTerms {
                real,
                values,
                mapped,
                ..Default::default()
            },
        )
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
        let terms = SubtractionTerms {
            real,
            values,
            ..Default::default()
        };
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
        let terms = SubtractionTerms {
            selected,
            accuracy,
            ..Default::default()
        };
        self.compute(Points { momenta, alpha_s }, terms.difference(difference))
    }
}

impl fmt::Debug for Dipoles {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Dipoles(\"{}\")", self.real())
    }
}
