//! The matrices of Tᵢ·Tₖ for all pairs of partons, stored once for each orbit.

use super::basis::Basis;
use super::overlap::{Operator, overlaps};
use super::permutation::{Quotients, permutations};
use super::sparse::Coefficients;
use crate::modes::Modes;
use crate::numeric::{DoubleDouble, Real};

/// The place of Tᵢ·Tₖ among the operators. Place 0 is the identity.
#[inline]
pub(crate) fn operator_of(i: usize, k: usize) -> usize {
    let (low, high) = (i.min(k), i.max(k));
    1 + high * (high - 1) / 2 + low
}

/// The partons i < k of the operator at this place.
pub(crate) fn pair_of(operator: usize) -> (usize, usize) {
    let k = (8 * operator - 7).isqrt().div_ceil(2);
    (operator - operator_of(0, k), k)
}

/// The operators of all pairs of partons, which follow the identity.
pub(crate) fn pair_operators(partons: usize) -> std::ops::Range<usize> {
    1..1 + partons * partons.saturating_sub(1) / 2
}

/// The number of operators, padded to a whole number of the widest vectors.
pub(crate) fn operator_count(partons: usize) -> usize {
    pair_operators(partons).end.next_multiple_of(8)
}

pub(crate) struct Correlations {
    pub operators: usize,
    flows: usize,
    pub quotients: Quotients,
    /// ⟨o, identity| operator |o′, π⟩ as `[o][o′][π][operator]`, from `first` on.
    pub values: Coefficients,
    pub first: usize,
    /// For each permutation σ and stored operator, this is the operator that it stands for in the rows of
    /// the flows (o, σ).
    pub renamed: Vec<u16>,
    /// The inverse of each σ's renaming.
    pub stored: Vec<u16>,
    /// The number of operators before the padding.
    pub used: usize,
}

impl Correlations {
    pub(super) fn new(basis: Basis, n_colours: f64, modes: Modes) -> Self {
        let pairs =
            (1..basis.partons()).flat_map(|high| (0..high).map(move |low| Some((low, high))));
        let list: Vec<Operator> = [None].into_iter().chain(pairs).collect();
        let operators = operator_count(basis.partons());
        let table = overlaps(basis, n_colours, &list);
        let mut values = Coefficients::aligned(table.len() / list.len() * operators);
        let first = values.high.len();
        for row in table.chunks_exact(list.len()) {
            (0..operators).for_each(|at| values.push(*row.get(at).unwrap_or(&DoubleDouble::ZERO)));
        }
        let quotients = Quotients::new(basis.permuted(), modes);
        let mut renamed = Vec::new();
        for order in permutations(basis.permuted()) {
            let rename = |parton: usize| {
                let place = parton.checked_sub(basis.fixed());
                let gluon = place.and_then(|place| order.get(place));
                gluon.map_or(parton, |&gluon| basis.fixed() + usize::from(gluon))
            };
            renamed.extend((0..operators).map(|at| match list.get(at) {
                Some(&Some((i, k))) => operator_of(rename(i), rename(k)) as u16,
                _ => at as u16,
            }));
        }
        let mut stored = renamed.clone();
        for (at, &operator) in renamed.iter().enumerate() {
            stored[at - at % operators + usize::from(operator)] = (at % operators) as u16;
        }
        Self {
            operators,
            flows: basis.len(),
            quotients,
            values,
            first,
            renamed,
            stored,
            used: list.len(),
        }
    }

    /// ⟨a| operator |b⟩ as a function of the operator. `room` is as long as an orbit.
    pub(super) fn entry(
        &self,
        a: usize,
        b: usize,
        room: &mut [u32],
    ) -> impl Fn(usize) -> DoubleDouble + use<'_> {
        let (operators, order) = (self.operators, self.quotients.order());
        let pi = self.quotients.row(a % order, room)[b % order] as usize;
        let first = self.first + (a / order * self.flows + b - b % order + pi) * operators;
        let stored = &self.stored[a % order * operators..];
        move |operator| self.values.get(first + usize::from(stored[operator]))
    }

    /// ⟨a| operator |b⟩ for all flows b.
    pub(super) fn row(&self, operator: usize, a: usize) -> Vec<DoubleDouble> {
        let (flows, operators, order) = (self.flows, self.operators, self.quotients.order());
        let mut room = vec![0; order];
        let relative = self.quotients.row(a % order, &mut room);
        let first = self.first + usize::from(self.stored[a % order * operators + operator]);
        let place = |b: usize| a / order * flows + b - b % order + relative[b % order] as usize;
        let entry = |b| self.values.get(first + place(b) * operators);
        (0..flows).map(entry).collect()
    }

    /// ⟨a| operator |b⟩ for the flows a ≤ b, row by row, with the diagonal halved.
    pub fn matrix(&self, operator: usize) -> Vec<DoubleDouble> {
        let half_row = |a: usize| {
            let mut row = self.row(operator, a).split_off(a);
            row[0] *= DoubleDouble::from(0.5);
            row
        };
        (0..self.flows).flat_map(half_row).collect()
    }
}
