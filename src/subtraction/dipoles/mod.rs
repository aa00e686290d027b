//! The dipoles of a real-emission process.
//!
//! `search` finds them and their Born processes. The three files named after the dipole types hold
//! the mappings and kernels, `blocks` runs them in the lanes, `filling` feeds the `queue` of Born points,
//! `chunk` evaluates a few valid points in one precision, and `evaluate` turns a host's call into such
//! chunks. `counterterms` has the dipoles of a set of channels.

mod accuracy;
mod blocks;
mod chunk;
mod counterterms;
mod evaluate;
mod filling;
mod final_final;
mod final_initial;
mod initial_initial;
mod invariants;
mod mapping;
mod queue;
mod search;
mod selection;
mod splitting;
mod terms;

pub use counterterms::Counterterms;
pub(crate) use evaluate::Outputs;
pub(super) use search::has_phase_space;
pub(crate) use selection::Selection;
pub(super) use splitting::Splitting;

use crate::error::{Result, fail};
use crate::kinematics::Momentum;
use crate::process::Process;
use search::Set;
use std::fmt;
use std::sync::Arc;

/// The legs of one dipole, counted from 0 in the real process.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dipole {
    /// The incoming leg of the pair if it has one; else its quark if it is a quark and a gluon;
    /// else its first leg.
    pub emitter: usize,
    /// The other leg of the pair, always outgoing.
    pub emitted: usize,
    /// The parton that takes the recoil.
    pub spectator: usize,
    /// The Born's legs: the real ones with `emitted` left out and `emitter` replaced.
    pub born_pdg: Vec<i32>,
}

/// All the dipoles of one real-emission process. It never changes, any number of threads may use
/// it at once, and a clone shares everything with it.
///
/// Dipoles carry the real process's factors and the sign that makes real − Σ dipoles finite.
/// `momenta`, `alpha_s` and bad points are as for [`Process`].
///
/// ```
/// use bornite::{Dipoles, Model, Process};
///
/// let real = Process::new(&Model::new(), "e+ e- > u u~ g")?;
/// let dipoles = Dipoles::new(&real)?;
/// assert_eq!(dipoles.len(), 2);
/// let mut difference = [0.0];
/// dipoles.subtracted(&real.random_point(91.0, 1)?, None, None, &mut difference, None)?;
/// # Ok::<(), bornite::Error>(())
/// ```
#[derive(Clone)]
pub struct Dipoles(Arc<Set>);

impl Dipoles {
    /// Finds the dipoles of `real`, with the options of its model. A process that has no Born
    /// process beneath it gets none.
    pub fn new(real: &Process) -> Result<Self> {
        Ok(Self(Arc::new(Set::new(real)?)))
    }

    /// The real-emission process.
    #[inline]
    pub fn real(&self) -> &Process {
        &self.0.real
    }

    /// The dipoles in the order of their values: by emitter, then emitted parton, then spectator.
    pub fn list(&self) -> &[Dipole] {
        &self.0.dipoles
    }

    /// The [notes](Process::notes) of the real process, then those on the limits that no dipole
    /// subtracts, such as a soft photon.
    pub fn notes(&self) -> &[String] {
        &self.0.notes
    }

    /// The number of dipoles.
    #[inline]
    pub fn len(&self) -> usize {
        self.0.terms.len()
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

    /// The real value `[point]`, the dipoles `[point][dipole]` and their Born momenta
    /// `[point][dipole][leg]`. What is not asked for is not computed: `mapped` alone needs no
    /// amplitude. A dipole outside its α region is 0, and is mapped all the same.
    pub fn evaluate(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        real: Option<&mut [f64]>,
        values: Option<&mut [f64]>,
        mapped: Option<&mut [Momentum]>,
    ) -> Result<()> {
        let outputs = Outputs {
            real,
            values,
            mapped,
            ..Outputs::default()
        };
        self.run(momenta, alpha_s, Selection::All, outputs)
    }

    /// As [`Self::evaluate`], for the dipoles that are `selected[point][dipole]`; the others are 0.
    pub fn evaluate_selected(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        selected: &[bool],
        real: Option<&mut [f64]>,
        values: Option<&mut [f64]>,
    ) -> Result<()> {
        let outputs = Outputs {
            real,
            values,
            ..Outputs::default()
        };
        self.run(momenta, alpha_s, Selection::Flags(selected), outputs)
    }

    /// real − Σ dipoles, subtracted in the working precision and then rounded, over the `selected`
    /// dipoles or all. `accuracy` estimates its relative error, at the cost of a second evaluation.
    pub fn subtracted(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        selected: Option<&[bool]>,
        difference: &mut [f64],
        accuracy: Option<&mut [f64]>,
    ) -> Result<()> {
        let difference = Some(difference);
        let outputs = Outputs {
            difference,
            accuracy,
            ..Outputs::default()
        };
        self.run(
            momenta,
            alpha_s,
            selected.map_or(Selection::All, Selection::Flags),
            outputs,
        )
    }
}

impl fmt::Debug for Dipoles {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Dipoles(\"{}\")", self.real())
    }
}
