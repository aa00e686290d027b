//! The correlators of a basis with six permuted gluons, from fewer products of flows.
//!
//! Match those gluons in pairs. The swaps within the pairs make a group of eight elements, whose
//! Walsh transform splits the flows into eight blocks. An operator that commutes with the swaps
//! does not join two blocks. Such are T_a·T_b of a pair, and T_f·(T_a + T_b) for any parton f that
//! is not permuted. The five rounds of a tournament bring every two gluons together, so they give
//! all correlators. They differ only by the gluons' names, and share one table.
//!
//! With fewer gluons the transforms cost what they save, and with more the table leaves the cache.

use super::basis::Basis;
use super::correlations::{Correlations, operator_of};
use super::permutation::{number, permutations};
use super::sparse::Sparse;

const GLUONS: usize = 6;

/// The tables of the five rounds.
pub(crate) struct Matchings {
    /// `[round][flow of a block][element]`: the flows that the transform combines.
    pub flows: Vec<u32>,
    /// The matrices of the operators that commute with the swaps, as `[block][a ≤ b][invariant]`,
    /// with the diagonal halved.
    pub values: Vec<f64>,
    /// Each row gives an operator as a sum of invariants. A column is a round times `INVARIANTS`, plus an
    /// invariant.
    pub operators: Sparse,
}

/// The gluons in the order of a round's pairs, by the circle method.
fn tournament(round: usize) -> Vec<u8> {
    let circle = Matchings::ROUNDS;
    let seat = |pair: usize| match pair {
        0 => [round, circle],
        _ => [(round + pair) % circle, (round + circle - pair) % circle],
    };
    let gluons = (0..GLUONS / 2).flat_map(seat);
    gluons.map(|gluon| gluon as u8).collect()
}

/// Lists the members of each set of flows that the swaps take into each other, in the order of the swaps'
/// bits. Gluon g is called `names[g]`.
fn cosets(names: &[u8]) -> Vec<u32> {
    let mut flows = Vec::new();
    for gluons in permutations(GLUONS) {
        let place = |gluon: usize| gluons.iter().position(|&g| usize::from(g) == gluon);
        if (0..GLUONS / 2).all(|pair| place(2 * pair) < place(2 * pair + 1)) {
            for swaps in 0..Matchings::BLOCKS as u8 {
                let rename = |&g: &u8| names[usize::from(g ^ (swaps >> (g / 2) & 1))];
                let renamed: Vec<u8> = gluons.iter().map(rename).collect();
                flows.push(number(&renamed) as u32);
            }
        }
    }
    flows
}

/// The invariants of a round, each as the operators that it is the sum of.
fn invariants(basis: Basis, names: &[u8]) -> Vec<Vec<usize>> {
    let others = match basis.lines {
        0 => [0, 1],
        _ => [basis.gluons, basis.gluons + 1],
    };
    let mut list = vec![vec![0], vec![operator_of(others[0], others[1])]];
    for pair in names.as_chunks::<2>().0 {
        let [a, b] = pair.map(|gluon| basis.fixed() + usize::from(gluon));
        list.push(vec![operator_of(a, b)]);
        let with_both = |&f: &usize| vec![operator_of(f, a), operator_of(f, b)];
        list.extend(others.iter().map(with_both));
    }
    list
}

/// Writes each operator in invariants. It is one of some round, or follows from x = ((x + y) + (x + z) − (y
/// + z))/2.
fn solve(rounds: &[Vec<Vec<usize>>], operators: usize) -> Sparse {
    let all = || {
        rounds.iter().enumerate().flat_map(|(round, list)| {
            (round * Matchings::INVARIANTS..).zip(list.iter().map(Vec::as_slice))
        })
    };
    let mut matrix = Sparse::new(rounds.len() * Matchings::INVARIANTS);
    for x in 0..operators {
        let alone = all().find(|(_, sum)| *sum == [x]);
        let mut row = Vec::from_iter(alone.map(|(column, _)| (column, 1.0)));
        let mut pairs = all().filter(|(_, sum)| sum.contains(&x));
        if let (None, Some((first, xy)), Some((second, xz))) = (alone, pairs.next(), pairs.next()) {
            let yz = [xy[0] + xy[1] - x, xz[0] + xz[1] - x];
            row = vec![(first, 0.5), (second, 0.5)];
            let third = all().find(|(_, sum)| yz.iter().all(|operator| sum.contains(operator)));
            row.extend(third.map(|(column, _)| (column, -0.5)));
        }
        matrix.push_row(row.into_iter().map(|(column, x)| (column, x.into())));
    }
    matrix
}

impl Matchings {
    pub const ROUNDS: usize = GLUONS - 1;
    pub const BLOCKS: usize = 1 << (GLUONS / 2);
    /// A round's invariants are the identity, the two other partons with each other, and three for each
    /// pair.
    pub const INVARIANTS: usize = 2 + 3 * (GLUONS / 2);

    pub(super) fn suits(basis: Basis) -> bool {
        basis.permuted() == GLUONS && basis.partons() == GLUONS + 2 && !basis.trace
    }

    /// The entries of `values`, with room to read the last ones in whole vectors.
    pub(super) fn entries(basis: Basis) -> usize {
        let size = basis.len() / Self::BLOCKS;
        (Self::BLOCKS * size * (size + 1) / 2 + 1) * Self::INVARIANTS
    }

    pub(super) fn new(basis: Basis, tables: &Correlations) -> Self {
        let plain: Vec<u8> = (0..GLUONS as u8).collect();
        let (list, members) = (invariants(basis, &plain), cosets(&plain));
        let members = members.as_chunks::<{ Self::BLOCKS }>().0;
        let size = members.len();

        // ⟨A|O|A⟩ = Σ_χ Â_χ O_χ Â_χ, with O_χ(a, b) = Σ_h χ(h) O(a, hb) over the size of the group.
        let (mut values, mut room) = (vec![0.0; Self::entries(basis)], vec![0; basis.len()]);
        let triangle = (0..size).flat_map(|a| (a..size).map(move |b| (a, b)));
        for (pair, (a, b)) in triangle.enumerate() {
            let share = if a == b { 0.5 } else { 1.0 } / Self::BLOCKS as f64;
            for (element, &ket) in members[b].iter().enumerate() {
                let entry = tables.entry(members[a][0] as usize, ket as usize, &mut room);
                for (index, operators) in list.iter().enumerate() {
                    let sum: f64 = operators.iter().map(|&op| entry(op).parts().0).sum();
                    for block in 0..Self::BLOCKS {
                        let odd = (block & element).count_ones() % 2 == 1;
                        let at = (block * size * (size + 1) / 2 + pair) * Self::INVARIANTS + index;
                        values[at] += share * if odd { -sum } else { sum };
                    }
                }
            }
        }
        let names: Vec<Vec<u8>> = (0..Self::ROUNDS).map(tournament).collect();
        let rounds: Vec<_> = names.iter().map(|names| invariants(basis, names)).collect();
        Self {
            flows: names.iter().flat_map(|n| cosets(n)).collect(),
            values,
            operators: solve(&rounds, tables.used),
        }
    }
}
