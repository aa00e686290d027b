//! The maximally helicity-violating amplitudes of gluons with at most one massless quark pair,
//! squared and summed over colours with explicit SU(N) matrices, Tr(Tᵃ Tᵇ†) = δᵃᵇ.
//!
//! A(1…n) = ⟨ij⟩⁴ / (⟨12⟩…⟨n1⟩) for two negative gluons i and j, and has ⟨ij⟩³⟨kj⟩ on top for a
//! negative fermion i, its partner k and a negative gluon j. The colour factor is a product of
//! generators along the quark line, or for gluons a chain of commutators between two fixed legs
//! (Del Duca, Dixon and Maltoni).

use super::momenta::massless_invariant;
use bornite::{Complex64, Momentum, Process};
use std::array::from_fn;
use std::f64::consts::PI;

/// Colours enough for the leading term to be exact in double precision.
pub const MANY_COLOURS: f64 = 1e9;

/// Σ|M|² over colours for physical `helicities`, of which two are negative when all legs are
/// taken as outgoing. N is 2, 3 or [`MANY_COLOURS`].
pub fn squared(process: &Process, point: &[Momentum], helicities: &[i32]) -> f64 {
    let n = point.len();
    let is_quark = |leg: &usize| process.pdg()[*leg] != 21;
    let s = |a: usize, b: usize| massless_invariant(point[a], point[b]);
    let negative = |&leg: &usize| (helicities[leg] < 0) != (leg < process.n_incoming());
    let mut negative: Vec<usize> = (0..n).filter(negative).collect();
    negative.sort_by_key(|leg| !is_quark(leg));
    let [i, j] = negative[..] else {
        panic!("{helicities:?} is not maximally violating");
    };
    let partner = (0..n).filter(is_quark).find(|&leg| leg != i);
    let numerator = s(i, j).powi(3) * s(partner.unwrap_or(i), j);

    // The ends of the chain come last.
    let mut order: Vec<usize> = (0..n).collect();
    order.sort_by_key(is_quark);
    let ordered: Vec<Momentum> = order.iter().map(|&leg| point[leg]).collect();
    let colour_sum = match process.model().get("n_colours").unwrap() {
        2.0 => exact::<2>(&ordered, partner.is_some()),
        3.0 => exact::<3>(&ordered, partner.is_some()),
        MANY_COLOURS => leading(&ordered, partner.is_some()),
        other => panic!("no colour sum for N = {other}"),
    };
    let g2 = 4.0 * PI * process.model().get("alpha_s").unwrap();
    g2.powi(n as i32 - 2) * numerator * colour_sum
}

/// Physical helicities with the legs `a` and `b` negative when all are taken as outgoing.
pub fn with_negative(process: &Process, a: usize, b: usize) -> Vec<i32> {
    let negative = |leg| (leg == a || leg == b) != (leg < process.n_incoming());
    (0..process.n_legs())
        .map(|leg| if negative(leg) { -1 } else { 1 })
        .collect()
}

/// ⟨ab⟩ up to a phase for each leg, with the light cone along x, away from the beams.
fn angle(a: Momentum, b: Momentum) -> Complex64 {
    let slope = |p: Momentum| Complex64::new(p[2], p[3]) / (p[0] + p[1]);
    ((a[0] + a[1]) * (b[0] + b[1])).sqrt() * (slope(a) - slope(b))
}

fn members(set: usize) -> impl Iterator<Item = usize> {
    (0..usize::BITS as usize - set.leading_zeros() as usize).filter(move |leg| set >> leg & 1 == 1)
}

/// Σ 1/(s₁₂…sₙ₁) over the rings through all legs, in which two quarks are neighbours.
fn leading(p: &[Momentum], quarks: bool) -> f64 {
    let (start, free) = (p.len() - 1, p.len() - 1 - usize::from(quarks));
    let link = |a: usize, b: usize| 1.0 / massless_invariant(p[a], p[b]);
    let mut paths = vec![vec![0.0; free]; 1 << free];
    let reach = |paths: &[Vec<f64>], set: usize, next: usize| match set {
        0 => link(start, next),
        _ => members(set).map(|l| paths[set][l] * link(l, next)).sum(),
    };
    for set in 1..1 << free {
        for last in members(set) {
            paths[set][last] = reach(&paths, set ^ 1 << last, last);
        }
    }
    let closed = reach(&paths, (1 << free) - 1, free);
    if quarks {
        closed * link(free, start) * MANY_COLOURS.powi(start as i32)
    } else {
        closed * MANY_COLOURS.powi(p.len() as i32)
    }
}

type Matrix<const N: usize> = [[Complex64; N]; N];

fn matrix<const N: usize>(entry: impl Fn(usize, usize) -> Complex64) -> Matrix<N> {
    from_fn(|r| from_fn(|c| entry(r, c)))
}

/// The off-diagonal unit matrices and the traceless diagonal ones.
fn generators<const N: usize>() -> Vec<Matrix<N>> {
    let generator = |index: usize| {
        let (i, j) = (index / N, index % N);
        let diagonal = |r: usize| f64::from(r < i) - i as f64 * f64::from(r == i);
        matrix(|r, c| match (i == j, r == c) {
            (true, true) => (diagonal(r) / ((i * (i + 1)) as f64).sqrt()).into(),
            _ => f64::from((r, c) == (i, j)).into(),
        })
    };
    (1..N * N).map(generator).collect()
}

/// For each assignment of colours, the orderings are summed subset by subset.
fn exact<const N: usize>(p: &[Momentum], quarks: bool) -> f64 {
    let (free, start, end) = (p.len() - 2, p.len() - 2, p.len() - 1);
    let link: Vec<Vec<Complex64>> = (p.iter())
        .map(|&a| p.iter().map(|&b| angle(a, b).inv()).collect())
        .collect();
    let t = generators::<N>();
    // By Schur's lemma, every colour of the first gluon gives the same sum.
    let (first, copies) = match quarks {
        true => (matrix(|r, c| f64::from(r == c).into()), 1.0),
        false => (t[0], t.len() as f64),
    };
    let reach = |chains: &[Vec<Matrix<N>>], set: usize, next: usize| -> Matrix<N> {
        matrix(|r, c| match set {
            0 => first[r][c] * link[start][next],
            _ => (members(set).map(|l| chains[set][l][r][c] * link[l][next])).sum(),
        })
    };
    let mut chains = vec![vec![first; free]; 1 << free];
    let mut sum = 0.0;
    for colours in 0..t.len().pow(free as u32) {
        for set in 1..1 << free {
            for last in members(set) {
                let a = reach(&chains, set ^ 1 << last, last);
                let b = &t[colours / t.len().pow(last as u32) % t.len()];
                let reversed = f64::from(!quarks);
                chains[set][last] = matrix(|r, c| {
                    let term = |k: usize| a[r][k] * b[k][c].re - reversed * b[r][k].re * a[k][c];
                    (0..N).map(term).sum()
                });
            }
        }
        let amplitude = reach(&chains, (1 << free) - 1, end);
        sum += amplitude
            .iter()
            .flatten()
            .map(|x| x.norm_sqr())
            .sum::<f64>();
    }
    copies * sum * link[end][start].norm_sqr()
}
