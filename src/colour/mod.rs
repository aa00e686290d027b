//! Colour flows, and the tables that sum over them exactly for SU(N).

mod basis;
mod correlations;
mod factorise;
mod fourier;
mod matchings;
mod overlap;
mod panels;
mod permutation;
mod sparse;
mod sum;
mod swaps;

pub(crate) use basis::{Basis, Flow, MOST_INDICES};
pub(crate) use correlations::{Correlations, operator_count, operator_of, pair_operators};
pub(crate) use matchings::Matchings;
pub(crate) use panels::Panels;
pub(crate) use sparse::{Coefficients, Sparse};
pub(crate) use sum::{ColourSum, Transform, for_each_entry};
pub(crate) use swaps::Swaps;

use crate::error::Result;
use crate::modes::{Mode, Modes};
use crate::scratch::Budget;
use crate::shared::Shared;
use once_cell::race::OnceBox;
use std::sync::Arc;

/// The tables of one basis and N, shared by all processes that have them.
pub(crate) struct ColourTables {
    basis: Basis,
    n_colours: f64,
    modes: Modes,
    pub sum: ColourSum,
    correlations: OnceBox<Correlations>,
    matchings: OnceBox<Matchings>,
    /// The full matrix of each operator.
    matrices: Vec<OnceBox<Coefficients>>,
    dipole_sums: OnceBox<Vec<Option<ColourSum>>>,
    /// About the most memory that the `dipole_sums` take, with the dense blocks that they come from.
    dipole_bytes: f64,
}

/// The pairs of partons whose gluons stand first, as those of a dipole are made to.
fn dipole_pairs(basis: Basis) -> impl Iterator<Item = (usize, usize)> {
    let pairs = (1..basis.partons()).flat_map(|k| (0..k).map(move |i| (i, k)));
    pairs.filter(move |&(i, k)| k == 1 || (k >= basis.gluons && (i == 0 || i >= basis.gluons)))
}

impl ColourTables {
    pub fn shared(basis: Basis, n_colours: f64, modes: Modes, budget: Budget) -> Result<Arc<Self>> {
        static TABLES: Shared<(Basis, f64, Modes), ColourTables> = Shared::new();
        TABLES.get(&(basis, n_colours, modes), || {
            budget.reserve("its colour tables", Self::estimated_bytes(basis))?;
            let sum = ColourSum::new(basis, n_colours, modes);
            let bytes = |pair| {
                let blocks = 1 << Swaps::available(basis, Some(pair));
                48.0 * (basis.len() as f64).powi(2) / f64::from(blocks)
            };
            Ok(Self {
                basis,
                n_colours,
                modes,
                sum,
                correlations: OnceBox::new(),
                matchings: OnceBox::new(),
                dipole_sums: OnceBox::new(),
                dipole_bytes: dipole_pairs(basis).map(bytes).sum(),
                matrices: (0..operator_count(basis.partons()))
                    .map(|_| OnceBox::new())
                    .collect(),
            })
        })
    }

    /// About the most memory that building the sum takes. A block is some √m! wide for each orbit.
    pub fn estimated_bytes(basis: Basis) -> f64 {
        let (orbits, order) = basis.dimensions();
        orbits * orbits * order * (64.0 + 12.0 * order.sqrt())
    }

    /// The tables of all Tᵢ·Tₖ. They are built at the first call; threads that race each build them, and
    /// none waits.
    #[inline]
    pub fn correlations(&self, budget: Budget) -> Result<&Correlations> {
        self.correlations.get_or_try_init(|| {
            let (orbits, _) = self.basis.dimensions();
            let kets = Basis {
                commutators: false,
                ..self.basis
            }
            .len() as f64;
            let entries = orbits * kets * operator_count(self.basis.partons()) as f64;
            budget.reserve("the colour correlators", 96.0 * entries)?;
            Ok(Box::new(Correlations::new(
                self.basis,
                self.n_colours,
                self.modes,
            )))
        })
    }

    /// One operator as a full matrix of flows, built at the first call.
    #[inline]
    pub fn matrix(&self, operator: usize, budget: Budget) -> Result<&Coefficients> {
        self.matrices[operator].get_or_try_init(|| {
            let (tables, flows) = (self.correlations(budget)?, self.basis.len() as f64);
            budget.reserve("a colour operator", 16.0 * flows * flows)?;
            Ok(Box::new(tables.matrix(operator)))
        })
    }

    /// Each operator of a dipole as a sum of squares, built at the first call. The result is `None` if they
    /// do not fit the budget.
    #[inline]
    pub fn dipole_sums(&self, budget: Budget) -> Result<Option<&[Option<ColourSum>]>> {
        if !budget.holds(self.dipole_bytes) {
            return Ok(None);
        }
        let sums = self.dipole_sums.get_or_try_init(|| -> Result<_> {
            let tables = self.correlations(budget)?;
            budget.reserve("the colour sums of dipoles", self.dipole_bytes)?;
            let mut sums: Vec<_> = (0..tables.operators).map(|_| None).collect();
            for pair @ (i, k) in dipole_pairs(self.basis) {
                sums[operator_of(i, k)] = Some(ColourSum::correlated(self.basis, tables, pair));
            }
            Ok(Box::new(sums))
        })?;
        Ok(Some(sums))
    }

    pub fn has_matchings(&self) -> bool {
        Matchings::suits(self.basis)
    }

    /// The tables of a shorter way to all correlators, if this basis has one. They are built at the first
    /// call.
    pub fn matchings(&self, budget: Budget) -> Result<Option<&Matchings>> {
        let build = || {
            let bytes = 8 * Matchings::entries(self.basis);
            budget.reserve("the colour correlators", bytes as f64)?;
            let tables = self.correlations(budget)?;
            Ok(Box::new(Matchings::new(self.basis, tables)))
        };
        (self.has_matchings() && self.modes.choose(Mode::Matchings, true))
            .then(|| self.matchings.get_or_try_init(build))
            .transpose()
    }
}
