//! One thread's memory for the terms of a chunk, in one precision.

use super::accuracy::Errors;
use super::evaluate::Wanted;
use crate::channels::CHUNK;
use crate::engine::Case;
use crate::error::Result;
use crate::numeric::Real;
use crate::scratch::grow;
use crate::simd::{Line, MOST_LANES, Routine};

/// What is known of one real point.
#[derive(Clone, Copy, Default)]
pub(super) struct RealPoint<R> {
    /// How much [further](crate::simd::Lane::further) its lane is than the first of the cells.
    pub lane: usize,
    pub row: usize,
    /// The powers of α_s in the dipoles of the family at hand.
    pub coupling: R,
    pub errors: Errors,
}

#[derive(Default)]
pub(super) struct Buffers<R> {
    /// The cells of the mapping, for one vector of real points after another.
    pub cells: Vec<Line>,
    pub points: Vec<RealPoint<R>>,
    /// For each Born point at each real point, a bit for each term that is selected and inside its α region.
    pub active: Vec<[u8; CHUNK]>,
    pub cases: Vec<Case>,
    /// real − Σ terms, as `[point][entry]`.
    pub differences: Vec<R>,
}

impl<R: Real> Buffers<R> {
    /// Makes room for a whole chunk, and says whether it has had to take more for the mapping.
    #[inline(always)]
    pub fn reserve(&mut self, wanted: &Wanted) -> Result<bool> {
        let (subtraction, real) = (wanted.subtraction, wanted.real);
        let (chunk, last) = (subtraction.chunk, subtraction.routine::<R>(real));
        let last = last
            .map_or(0, Routine::cells)
            .max(subtraction.mapping_room(real));
        let cells = chunk / MOST_LANES * subtraction.cells + last;
        let lines = cells * size_of::<R>() / size_of::<f64>();
        let is_new = self.cells.len() < lines;
        grow(&mut self.cells, lines, Line::default())?;
        grow(&mut self.points, CHUNK, RealPoint::default())?;
        grow(&mut self.active, subtraction.born_points.len(), [0; CHUNK])?;
        let cases = chunk * subtraction.most_correlations + 1;
        grow(&mut self.cases, cases, Case::default())?;
        let differences = chunk * real.width(subtraction.by);
        grow(&mut self.differences, differences, R::ZERO)?;
        Ok(is_new)
    }
}
