//! The dipoles of all channels of a set, gathered by their mapping.

mod evaluate;
mod search;

use super::{Dipole, Selection};
use crate::channels::{Arrays, Channels, TABLE};
use crate::error::{Result, check_length, fail};
use crate::kinematics::Momentum;
use evaluate::Subtraction;
use search::Set;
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
/// use bornite::{Channels, Counterterms, Model};
///
/// let real = Channels::new(&Model::new(), "p p > e+ e- j")?;
/// let counterterms = Counterterms::new(&real)?;
/// assert_eq!(counterterms.len(), 2);
/// let mut tables = [0.0; 2 * 13 * 13];
/// counterterms.evaluate(&real.random_point(500.0, 1)?, None, None, None, Some(&mut tables), None)?;
/// # Ok::<(), bornite::Error>(())
/// ```
#[derive(Clone)]
pub struct Counterterms(Arc<Set>);

impl Counterterms {
    /// Finds the counterterms of `real`, with the options of its model.
    pub fn new(real: &Channels) -> Result<Self> {
        Ok(Self(Arc::new(Set::new(real)?)))
    }

    /// The real-emission channels.
    pub fn real(&self) -> &Channels {
        &self.0.real
    }

    /// The legs of each counterterm, by emitter, then emitted parton, then spectator. Of two
    /// outgoing legs the emitter is the massive one, or else the first. `born_pdg` has the Born legs
    /// of one of its channels, which tells the partons among the mapped momenta from the rest.
    pub fn list(&self) -> &[Dipole] {
        &self.0.list
    }

    /// As [`Dipoles::notes`](super::Dipoles::notes), for all channels together.
    pub fn notes(&self) -> &[String] {
        &self.0.notes
    }

    /// The number of counterterms.
    #[inline]
    pub fn len(&self) -> usize {
        self.0.list.len()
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

    /// The real table `[point][13][13]`, the counterterms' `tables[point][counterterm][13][13]` and
    /// their Born momenta `mapped[point][counterterm][leg]`. What is not asked for is not computed.
    /// A counterterm that is not `selected[point][counterterm]`, or lies outside its α region, costs
    /// no amplitude and has a table of zeros; it is mapped all the same.
    pub fn evaluate(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        selected: Option<&[bool]>,
        real: Option<&mut [f64]>,
        tables: Option<&mut [f64]>,
        mapped: Option<&mut [Momentum]>,
    ) -> Result<()> {
        let selection = selected.map_or(Selection::All, Selection::Flags);
        self.run(
            momenta,
            alpha_s,
            selection,
            real,
            tables,
            mapped.map(<[_]>::as_flattened_mut),
        )
    }

    /// The one way into the evaluation, for Rust and for C.
    pub(crate) fn run(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        selection: Selection,
        real: Option<&mut [f64]>,
        tables: Option<&mut [f64]>,
        mapped: Option<&mut [f64]>,
    ) -> Result<()> {
        let (set, count) = (self.real(), self.len());
        let needed = count * set.sample().count_points(momenta, alpha_s)?;
        check_length("selected", selection.len().unwrap_or(needed), needed)?;
        let arrays = Arrays([
            ("real", real, TABLE),
            ("tables", tables, count * TABLE),
            ("mapped", mapped, count * (set.n_legs() - 1) * 4),
        ]);
        set.run(
            &Subtraction {
                set: &self.0,
                selection,
            },
            momenta,
            alpha_s,
            arrays,
        )
    }
}

impl fmt::Debug for Counterterms {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Counterterms(\"{}\")", self.real())
    }
}
