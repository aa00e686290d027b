//! Refuses a process that is too large, before any step that would take long.
//!
//! [`check_size`] needs only the legs. The search for graphs is quick for its size, and stops at the
//! budget. What it has counted, the [`Extent`], then tells what the currents and their program will take.

use super::diagrams::Diagrams;
use super::legs::{LegSet, Roster, contains, group};
use super::representation::Lines;
use crate::colour::{Basis, ColourTables, MOST_INDICES};
use crate::description::Selection;
use crate::error::{Result, fail};
use crate::model::Structure;
use crate::particle::Particle;
use crate::scratch::{Budget, MEBIBYTE};

/// What the search for graphs may take whatever the budget, so that a refusal can give a true size.
const ALWAYS_SEARCHED: Budget = Budget(256.0);

/// About the memory that the search for the graphs of this many legs takes.
pub(crate) fn search_bytes(legs: usize) -> f64 {
    16.0 * 3f64.powi(legs as i32)
}

/// Refuses legs whose graphs cannot fit the budget. It needs no table, so a process of any size is
/// costed at once.
pub(crate) fn check_size(
    structure: &Structure,
    legs: &[Particle],
    selection: &Selection,
    budget: Budget,
) -> Result<()> {
    let sealed = selection.sealed(legs);
    let count = |kind: u8| {
        (0..legs.len())
            .filter(|&at| group(legs[at], sealed != 0 && contains(sealed, at)) == kind)
            .count()
    };
    let basis = Basis::new(count(0), count(1), false).with_commutators(true);
    let (orbits, order) = basis.dimensions();
    let part = |at: usize| {
        selection
            .resonances
            .iter()
            .rposition(|own| contains(own.legs, at))
    };
    let copies = |at: usize| {
        (0..=at)
            .filter(|&other| (legs[other], part(other)) == (legs[at], part(at)))
            .count() as f64
    };
    let is_fermion = |&at: &usize| legs[at].is_fermion() && !legs[at].is_anti();
    let pairings: f64 = (0..legs.len()).filter(is_fermion).map(copies).product();
    let states = |&p: &Particle| match p.helicities().len() as f64 {
        _ if p.is_fermion() && p.is_anti() && !structure.is_massive(p) => 1.0,
        states => states,
    };
    let states: f64 = legs.iter().map(states).product();
    let amplitudes = orbits * order * pairings * (8.0 * states + 500.0 * legs.len() as f64);
    // The parts of a chain have been costed, and what is left are tables with an entry for each set of legs.
    let search = match selection.resonances.is_empty() {
        true => search_bytes(legs.len()),
        false => 16.0 * 2f64.powi(legs.len() as i32),
    };
    let bytes = amplitudes + search + ColourTables::estimated_bytes(basis);
    if ALWAYS_SEARCHED.check("it", bytes).is_err() {
        budget.check("its amplitudes alone", bytes)?;
    }
    if basis.indices() > MOST_INDICES || bytes > 1.6e10 {
        return too_large(bytes);
    }
    // The search itself holds a few words for each join.
    let search = search.min(40.0 * most_joins(budget) as f64);
    Budget(budget.0.max(ALWAYS_SEARCHED.0)).reserve("it", search)
}

pub(super) fn too_large(bytes: f64) -> Result<()> {
    let size = bytes / MEBIBYTE;
    fail!(
        OutOfMemory,
        "it would need about {size:.1e} MiB, more than bornite can address"
    )
}

/// About the memory that a vertex of the recursion takes from the search to the program, and that each of
/// its products of two currents takes beside that.
const BYTES_PER_JOIN: f64 = 400.0;
const BYTES_PER_PRODUCT: f64 = 400.0;

/// So many products are built in a fraction of a second. Their program then gives a truer size.
const QUICK_PRODUCTS: f64 = 3e5;

/// The most vertices that the searches for one process or set may find. Each has a product at least.
pub(crate) fn most_joins(budget: Budget) -> usize {
    (budget.0.max(ALWAYS_SEARCHED.0) * MEBIBYTE / (BYTES_PER_JOIN + BYTES_PER_PRODUCT)) as usize
}

pub(crate) fn too_many_joins<T>(budget: Budget) -> Result<T> {
    fail!(
        MemoryLimit,
        "its graphs alone would need more than the memory_limit of {} MiB",
        budget.0
    )
}

/// The size of the recursion of one set of flavours.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Extent {
    /// The vertices of the wanted graphs.
    pub joins: usize,
    /// The vertices, each counted for all helicities of the lines that it meets.
    resolved_joins: f64,
    /// The polarisations of the vectors, summed over the currents that are stored.
    states: f64,
    /// The number of pairings times the number of coupling orders.
    partials: f64,
}

impl Extent {
    pub(super) fn of(roster: &Roster, graphs: &[Diagrams], orders: usize) -> Self {
        let mut extent = Self {
            partials: (graphs.len() * orders) as f64,
            ..Self::default()
        };
        let heavy = roster.massive_vectors();
        let power = |base: f64, legs: LegSet| base.powi(legs.count_ones() as i32);
        for diagrams in graphs {
            for branch in diagrams.needed() {
                let open = diagrams.pairing.open_lines(branch.legs).count() as u32;
                let lines = ((branch.legs & roster.spinors()).count_ones() + open) / 2;
                extent.joins += branch.joins.len();
                extent.resolved_joins += (branch.joins.len() << lines) as f64;
                if !branch.amputated {
                    let vectors = branch.legs & roster.vectors;
                    extent.states += power(2.0, vectors & !heavy) * power(3.0, vectors & heavy);
                }
            }
        }
        extent
    }

    /// Refuses currents with these `lines` for all `members` of a family, if they would take long to build
    /// and their program is unlikely to fit. The factors are fitted to processes of 10 to 14 legs.
    pub(super) fn check(
        members: impl Iterator<Item = Self>,
        (roster, lines): (&Roster, Lines),
        vector_bytes: usize,
        budget: Budget,
    ) -> Result<()> {
        let (orbits, order) = roster.basis(false).dimensions();
        let is_resolved = lines == Lines::Resolved;
        let helicities = 1 << (u32::from(is_resolved) * roster.fermions.count_ones());
        let per_partial =
            500.0 * orbits * order * (roster.len() << usize::from(is_resolved)) as f64;
        // A current of W and Z bosons is several complex vectors and tensors.
        let has_heavy_vectors = roster.massive_vectors() != 0;
        let per_state = if has_heavy_vectors { 30 } else { 3 };
        let (mut products, mut largest) = (0.0, 0.0_f64);
        for member in members {
            let joins = member.joins as f64;
            products += match is_resolved {
                true => member.resolved_joins,
                false => joins,
            };
            let currents =
                BYTES_PER_JOIN * joins + member.states * (per_state * vector_bytes) as f64;
            largest = largest.max(currents + member.partials * f64::from(helicities) * per_partial);
        }
        match products > QUICK_PRODUCTS {
            true => budget.reserve("it", BYTES_PER_PRODUCT * products + largest),
            false => Ok(()),
        }
    }
}
