//! The wanted terms of |Σ Aₒ|² over coupling orders o, as a weighted sum of plain squares. So
//! everything that is quadratic in one array of amplitudes serves interference terms too.

use crate::amplitude::{Amplitude, Program};
use crate::description::CouplingPowers;
use crate::kernels::{add_order, size_of_order};
use crate::simd::Lanes;
use std::f64::consts::TAU;

#[derive(Clone, Copy)]
pub(super) enum Square {
    /// The square of the sum of all orders.
    Whole,
    /// The square of one order, or one of the two in 2 Re a*b = ½ |a + b|² − ½ |a − b|². `term` is a place
    /// in [`Amplitude::terms`].
    Product {
        orders: [usize; 2],
        sign: f64,
        term: usize,
    },
}

pub(super) struct Squares {
    /// The fewest squares that give the whole value.
    pub fewest: Vec<Square>,
    /// Squares that each belong to one term in α_s and α.
    pub by_term: Vec<Square>,
}

impl Squares {
    pub fn new(amplitude: &Amplitude, terms: &[CouplingPowers]) -> Self {
        let mut by_term = Vec::new();
        for orders @ [a, b] in amplitude.products() {
            let powers = CouplingPowers::of(amplitude.orders[a], amplitude.orders[b]);
            let term = terms.partition_point(|&other| other < powers);
            let signs = &[1.0, -1.0][..=usize::from(a != b)];
            let square = |&sign: &f64| Square::Product { orders, sign, term };
            by_term.extend(signs.iter().map(square));
        }
        let fewest = match amplitude.is_whole_square() {
            true => vec![Square::Whole],
            false => by_term.clone(),
        };
        Self { fewest, by_term }
    }

    #[inline(always)]
    pub fn is_whole(&self) -> bool {
        matches!(self.fewest[..], [Square::Whole])
    }
}

impl Square {
    /// Puts what is squared into `program.amplitudes`, and returns its weight for each lane's α_s.
    pub fn form<V: Lanes>(
        self,
        amplitude: &Amplitude,
        program: &Program,
        vectors: &mut [V],
        alpha_s: V,
    ) -> V {
        V::enabled(
            #[inline(always)]
            || {
                let one = V::constant(1.0);
                if program.assemblies.len() <= 1 {
                    return one;
                }
                let strong = alpha_s * V::constant(TAU);
                let Self::Product { orders, sign, .. } = self else {
                    for order in 0..amplitude.orders.len() {
                        let coupling = coupling(amplitude, order, strong);
                        add_order(vectors, program, order, coupling, order == 0);
                    }
                    return one;
                };
                let [a, b] = orders;
                let weight = coupling(amplitude, a, strong) * coupling(amplitude, b, strong);
                if a == b {
                    add_order(vectors, program, a, one, true);
                    return weight;
                }
                // Scaled to equal length, neither drowns the other.
                let ratio = size_of_order(vectors, program, b) / size_of_order(vectors, program, a);
                add_order(vectors, program, a, ratio, true);
                add_order(vectors, program, b, V::constant(sign) / ratio, false);
                weight * V::constant(0.5 * sign)
            },
        )
    }
}

/// What an order has beyond the base power, with `strong` = g²/2.
#[inline(always)]
fn coupling<V: Lanes>(amplitude: &Amplitude, order: usize, strong: V) -> V {
    let mut coupling = V::constant(1.0);
    for _ in 0..(amplitude.orders[order].qcd - amplitude.orders[0].qcd) / 2 {
        coupling = coupling * strong;
    }
    coupling
}
