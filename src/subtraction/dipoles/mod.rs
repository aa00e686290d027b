//! The dipoles of a real-emission process, or of all channels of a set.
//!
//! | File | Job |
//! | --- | --- |
//! | `search` | finds the dipoles, their Born points and their Born processes |
//! | `invariants`, `splitting`, `buffers` | the products of momenta, what all types share, and a thread's memory |
//! | `mapping` | maps a real point in each lane to all its Born points and splitting functions |
//! | `final_final`, `final_initial`, `initial_initial` | the formulas of each type of dipole |
//! | `decays` | carries the decay of a top quark along with its mapped momentum |
//! | `evaluate` | the calculation on a chunk of real points, with the next two as its steps |
//! | `born_points` | runs the mapping, and finds the terms that are active |
//! | `correlate` | has the engine correlate the Borns, and adds the dipoles up |
//! | `accuracy` | the error of real − Σ dipoles |
//!
//! `docs/architecture.md` follows one dipole through them.

mod accuracy;
mod born_points;
mod buffers;
mod correlate;
mod decays;
mod evaluate;
mod filters;
mod final_final;
mod final_initial;
mod initial_initial;
mod invariants;
mod mapping;
mod search;
mod splitting;

pub(crate) use evaluate::Selection;
pub use evaluate::SubtractionTerms;
pub(crate) use search::has_phase_space;
pub(crate) use splitting::Splitting;

use crate::amplitude::Features;
use crate::channels::{By, Entry, SharedSet};
use crate::engine::{Engine, Tables};
use crate::model::Mass;
use crate::numeric::DoubleDouble;
use crate::scratch::Scratch;
use crate::simd::Routine;
use crate::subtraction::production::Production;
use once_cell::race::OnceBox;
use splitting::{Roles, Sides};
use std::collections::BTreeMap;
use std::ops::Deref;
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

/// At most three terms share a Born point: those of one beam and the same two outgoing partons.
const MOST_TERMS: usize = 3;

/// The slots for the projections of a [`Correlation`], each with the position of the gluon that it acts on. Position 0
/// is the leader of the pair, which is the beam if it has one: it emits either of two partons, each as g → g g or as
/// q → g q, and so needs four. Its outgoing partner at position 1 splits into g g or q q̄, and needs two.
const GLUONS: [usize; 6] = [0, 0, 1, 0, 0, 1];

/// All subtraction terms of a real-emission set. A *term* is what the host gets a value and a Born point
/// for: one dipole of a process, or the dipoles of all channels of a set that have one mapping.
pub(crate) struct Subtraction {
    pub notes: Vec<String>,
    pub production: Production,
    /// Its masses, which are the table that the mapping reads.
    masses: Vec<DoubleDouble>,
    /// The handle's tables for each family of Born processes.
    tables: Box<[Tables]>,
    shared: Arc<SharedSubtraction>,
}

impl Deref for Subtraction {
    type Target = SharedSubtraction;

    #[inline(always)]
    fn deref(&self) -> &SharedSubtraction {
        &self.shared
    }
}

/// What is compiled for a [`Subtraction`]. It holds no value of a parameter, so handles of equal structure
/// share it.
pub(crate) struct SharedSubtraction {
    pub list: Vec<Dipole>,
    /// While the real set lives, no other gets its address, by which this is found.
    _real: Arc<SharedSet>,
    /// What the search has asked of the values: the thresholds in the Born processes, and whether Born legs
    /// of these masses have a phase space.
    born_features: Features,
    phase_spaces: BTreeMap<Vec<Mass>, bool>,
    /// What the channels of each term are gathered by.
    by: By,
    /// In the order of `list`.
    terms: Vec<Term>,
    born_points: Vec<BornPoint>,
    /// The engine of each family of Born processes, with what it is asked for.
    families: Vec<(Engine, Vec<Correlation>)>,
    /// The pairs of massless legs that have dipoles.
    collinear: Vec<[usize; 2]>,
    /// The number of cells that the [`mapping`] of one vector of real points fills.
    cells: usize,
    /// The real points of a chunk.
    chunk: usize,
    /// The most correlations that one family has.
    most_correlations: usize,
    routine: OnceBox<Option<Routine>>,
    scratch: Scratch,
}

struct Term {
    sides: Sides,
    /// The roles of the legs in each of its splitting functions. A dipole of a process has one.
    functions: Vec<Roles>,
    /// The first of its cells.
    at: usize,
}

/// The momenta that one mapping makes of a real point.
struct BornPoint {
    /// For each real leg, its leg in the Born point. The emitted parton has that of the outgoing parton that absorbs
    /// it, or that of its emitter if both partners are beams.
    places: Vec<usize>,
    terms: Vec<usize>,
    /// The first of its cells.
    at: usize,
}

/// One crossing of a Born family at one Born point. It has one Tᵢ·Tₖ and a few projections, which share its
/// amplitudes: one for each splitting function of a gluon, and the identity for all those of quarks.
struct Correlation {
    born_point: usize,
    crossing: u32,
    /// The cell of the splitting function that each projection is, unless it is the identity.
    functions: [Option<usize>; GLUONS.len()],
    /// What is made of each projection.
    shares: [Vec<Share>; GLUONS.len()],
    /// The projections that are [asked for](crate::engine::Case::asked), by the bits of the active terms.
    asked: [[u8; 2]; 1 << MOST_TERMS],
    /// The first cell of the Born point's momenta, and the cell with the error of its mapping.
    momenta: usize,
    error: usize,
}

/// The dipoles that have one splitting function and one class of Born flavours.
struct Share {
    /// The number of the term, and its bit among those of the Born point.
    term: usize,
    bit: u8,
    /// The first cell of the splitting function.
    function: usize,
    class: u32,
    /// Where it goes within the term, and the sum of those weights.
    entries: Vec<Entry>,
    weight: DoubleDouble,
}
