//! Permutations and their numbers.
//!
//! A permutation of m is numbered by its last entry, times (m − 1)!, plus the number of the order
//! of the others. The cosets of S_(m−1) are then contiguous, as the Fourier transform needs.

use crate::modes::{Mode, Modes};

pub(crate) fn factorial(n: usize) -> usize {
    (1..=n).product()
}

/// The number of the order that the distinct `entries` stand in.
pub(super) fn number(entries: &[u8]) -> usize {
    let (mut seen, mut number, mut weight) = (0u32, 0, 1);
    for (place, &entry) in entries.iter().enumerate() {
        weight *= place.max(1);
        number += weight * (seen & ((1 << entry) - 1)).count_ones() as usize;
        seen |= 1 << entry;
    }
    number
}

/// The permutation of 0..m that has this number.
pub(super) fn permutation(m: usize, mut number: usize) -> Vec<u8> {
    let mut entries: Vec<u8> = Vec::with_capacity(m);
    for place in 0..m {
        let last = (number % (place + 1)) as u8;
        number /= place + 1;
        entries.iter_mut().for_each(|e| *e += u8::from(*e >= last));
        entries.push(last);
    }
    entries
}

/// All permutations of 0..m, by their numbers.
pub(super) fn permutations(m: usize) -> impl Iterator<Item = Vec<u8>> {
    (0..factorial(m)).map(move |number| permutation(m, number))
}

pub(super) fn inverse(entries: &[u8]) -> Vec<u8> {
    let mut inverse = vec![0; entries.len()];
    for (place, &entry) in entries.iter().enumerate() {
        inverse[usize::from(entry)] = place as u8;
    }
    inverse
}

/// The number of cycles of the permutation `image` of 0..m.
#[inline]
pub(super) fn cycles(m: usize, image: impl Fn(usize) -> usize) -> usize {
    let (mut left, mut count) = ((1u32 << m) - 1, 0);
    while left != 0 {
        let mut at = left.trailing_zeros() as usize;
        while left & (1 << at) != 0 {
            left &= !(1 << at);
            at = image(at);
        }
        count += 1;
    }
    count
}

/// Up to this order, all quotients are kept in a table.
const TABULATED: usize = 720;

/// Gives σ⁻¹τ for every τ. In a large group it takes no table of all products: each τ is another
/// with two neighbouring entries exchanged.
pub(crate) struct Quotients {
    m: usize,
    inverses: Vec<u32>,
    /// For each permutation and place, this is the permutation with that entry and the next exchanged.
    exchanged: Vec<u32>,
    /// For each τ but the identity, which is the last, this is a later permutation and the exchange that
    /// leads to it.
    steps: Vec<(u32, u32)>,
    table: Vec<u32>,
}

impl Quotients {
    pub(super) fn new(m: usize, modes: Modes) -> Self {
        let (mut inverses, mut exchanged, mut steps) = (Vec::new(), Vec::new(), Vec::new());
        for (tau, mut entries) in permutations(m).enumerate() {
            inverses.push(number(&inverse(&entries)) as u32);
            for place in 1..m {
                entries.swap(place - 1, place);
                exchanged.push(number(&entries) as u32);
                entries.swap(place - 1, place);
            }
            if let Some(place) = entries.windows(2).position(|pair| pair[0] > pair[1]) {
                steps.push((exchanged[tau * (m - 1) + place], place as u32));
            }
        }
        let mut quotients = Self {
            m,
            inverses,
            exchanged,
            steps,
            table: Vec::new(),
        };
        let order = quotients.order();
        if order <= TABULATED && modes.choose(Mode::TabulatedQuotients, true) {
            let mut table = vec![0; order * order];
            for (sigma, row) in table.chunks_exact_mut(order).enumerate() {
                quotients.fill(sigma, row);
            }
            quotients.table = table;
        }
        quotients
    }

    pub fn order(&self) -> usize {
        self.inverses.len()
    }

    /// The number of σ⁻¹τ for each τ. `room` has as many entries.
    #[inline]
    pub fn row<'a>(&'a self, sigma: usize, room: &'a mut [u32]) -> &'a [u32] {
        let order = self.order();
        let tabulated = self.table.get(sigma * order..(sigma + 1) * order);
        tabulated.unwrap_or_else(|| {
            self.fill(sigma, room);
            room
        })
    }

    fn fill(&self, sigma: usize, row: &mut [u32]) {
        row[self.steps.len()] = self.inverses[sigma];
        for (tau, &(later, place)) in self.steps.iter().enumerate().rev() {
            row[tau] = self.exchanged[row[later as usize] as usize * (self.m - 1) + place as usize];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotients_are_products_with_the_inverse() {
        let (quotients, mut row) = (Quotients::new(4, Modes::default()), [0; 24]);
        for sigma in 0..24 {
            assert_eq!(number(&permutation(4, sigma)), sigma);
            quotients.fill(sigma, &mut row);
            let undo = inverse(&permutation(4, sigma));
            for (tau, &found) in row.iter().enumerate() {
                let product: Vec<u8> = permutation(4, tau)
                    .iter()
                    .map(|&e| undo[e as usize])
                    .collect();
                assert_eq!(found as usize, number(&product));
            }
        }
    }
}
