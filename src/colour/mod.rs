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
pub(crate) use correlations::{Correlations, operator_count, operator_of, pair_of, pair_operators};
pub(crate) use matchings::Matchings;
pub(crate) use panels::Panels;
pub(crate) use sparse::Sparse;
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
    /// By operator.
    signed_squares: Vec<OnceBox<ColourSum>>,
}

impl ColourTables {
    pub fn shared(basis: Basis, n_colours: f64, modes: Modes, budget: Budget) -> Result<Arc<Self>> {
        static TABLES: Shared<(Basis, f64, Modes), ColourTables> = Shared::new();
        TABLES.get(&(basis, n_colours, modes), || {
            budget.reserve("its colour tables", Self::estimated_bytes(basis))?;
            let operators = 0..operator_count(basis.partons());
            Ok(Self {
                basis,
                n_colours,
                modes,
                sum: ColourSum::new(basis, n_colours, modes),
                correlations: OnceBox::new(),
                matchings: OnceBox::new(),
                signed_squares: operators.map(|_| OnceBox::new()).collect(),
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
            let kets = self.basis.with_commutators(false).len() as f64;
            let entries = orbits * kets * operator_count(self.basis.partons()) as f64;
            budget.reserve("the colour correlators", 96.0 * entries)?;
            let tables = Correlations::new(self.basis, self.n_colours, self.modes);
            Ok(Box::new(tables))
        })
    }

    /// About the most memory that [`Self::signed_squares`] takes, with the dense blocks that it comes from.
    pub fn signed_squares_bytes(&self, operator: usize) -> f64 {
        let blocks = 1 << Swaps::available(self.basis, Some(pair_of(operator)));
        48.0 * (self.basis.len() as f64).powi(2) / f64::from(blocks)
    }

    /// One Tᵢ·Tₖ as a sum of squares with signs. It is built as the correlations are.
    #[inline]
    pub fn signed_squares(&self, operator: usize, budget: Budget) -> Result<&ColourSum> {
        self.signed_squares[operator].get_or_try_init(|| {
            let tables = self.correlations(budget)?;
            budget.reserve("a colour operator", self.signed_squares_bytes(operator))?;
            let sum = ColourSum::correlated(self.basis, tables, pair_of(operator));
            Ok(Box::new(sum))
        })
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
