//! Colour, in the double-line notation of Weinzierl, hep-ph/0510157.
//!
//! With all legs taken as outgoing, a quark has a colour, an antiquark an anticolour, and a gluon
//! both. For tr 𝒯ᵃ𝒯ᵇ = δᵃᵇ, the Fierz identity reads
//!
//! 𝒯ᵃ_ij 𝒯ᵃ_kl = δ_il δ_kj − δ_ij δ_kl / N.
//!
//! Its first term is a gluon of U(N), which carries two lines. Its second is a colourless U(1)
//! gluon. So the colour of any graph is a sum of flows, each of which joins every colour to one
//! anticolour, and a sum over colours gives a factor N for each closed line.

use crate::particles::{GLUON, Legs, Pdg, is_quark};

/// The largest number of legs.
pub const MAX_LEGS: usize = 10;

/// A product of Kronecker deltas. For each leg, it has the leg whose anticolour is joined to this
/// leg's colour. So 0 → 2 → 1 for a quark, a gluon and an antiquark stands for (𝒯^a₂)_i₀j₁.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Flow(pub [Option<u8>; MAX_LEGS]);

/// Whether a leg has a colour, given the particle that flows in there.
fn has_colour(flowing_in: Pdg) -> bool {
    flowing_in == GLUON || is_quark(flowing_in) && flowing_in < 0
}

/// Whether a leg has an anticolour, given the particle that flows in there.
fn has_anticolour(flowing_in: Pdg) -> bool {
    flowing_in == GLUON || is_quark(flowing_in) && flowing_in > 0
}

impl Flow {
    /// The leg whose colour is joined to this leg's anticolour.
    fn source(&self, leg: usize) -> usize {
        let source = self.0.iter().position(|&to| to == Some(leg as u8));
        source.expect("an anticolour")
    }

    /// The flow in which these two colours have exchanged their anticolours.
    fn exchanged(mut self, a: usize, b: usize) -> Self {
        self.0.swap(a, b);
        self
    }

    /// The product δ_ij δ_kl that a U(1) gluon leaves, applied to the colour of `from` and the
    /// anticolour of `to`. These are joined, and so are their former partners.
    fn joined(self, from: usize, to: usize, n: f64) -> (f64, Self) {
        let source = self.source(to);
        let closed_line = if source == from { n } else { 1. };
        (closed_line, self.exchanged(from, source))
    }

    /// The sum over all colours of this flow times the conjugate of another, in U(N).
    pub fn overlap(&self, other: &Self, n: f64) -> f64 {
        let mut back = [0; MAX_LEGS];
        for (leg, to) in other.0.iter().enumerate() {
            if let Some(to) = to {
                back[usize::from(*to)] = leg;
            }
        }
        let (mut unvisited, mut sum) = (self.0, 1.);
        for start in 0..MAX_LEGS {
            if unvisited[start].is_some() {
                sum *= n;
                let mut leg = start;
                while let Some(to) = unvisited[leg].take() {
                    leg = back[usize::from(to)];
                }
            }
        }
        sum
    }

    /// The Fierz identity for an external gluon, which removes its U(1) part.
    pub fn projected(self, gluon: usize, n: f64) -> [(f64, Self); 2] {
        let (factor, singlet) = self.joined(gluon, gluon, n);
        [(1., self), (-factor / n, singlet)]
    }

    /// Tᵢ·Tₖ on this flow, for two different legs, as a sum of flows.
    ///
    /// The charge of a leg is +𝒯/√2 on its colour and −𝒯/√2 on its anticolour, as in Catani and
    /// Seymour, hep-ph/9605323. Each pair of these gives the two terms of the Fierz identity.
    pub fn charged(self, legs: &Legs, i: usize, k: usize, n: f64) -> Vec<(f64, Self)> {
        let (a, b) = (legs.flowing_in(i), legs.flowing_in(k));
        let mut terms = Vec::new();
        let mut fierz = |sign: f64, (factor, flow): (f64, Self)| {
            terms.push((sign * factor / 2., flow));
            terms.push((-sign / (2. * n), self));
        };
        if has_colour(a) && has_colour(b) {
            fierz(1., (1., self.exchanged(i, k)));
        }
        if has_anticolour(a) && has_anticolour(b) {
            fierz(1., (1., self.exchanged(self.source(i), self.source(k))));
        }
        if has_colour(a) && has_anticolour(b) {
            fierz(-1., self.joined(i, k, n));
        }
        if has_anticolour(a) && has_colour(b) {
            fierz(-1., self.joined(k, i, n));
        }
        terms
    }
}

/// The colour of a field inside a graph: a matrix, a row, a column or a number. The lines that are
/// not yet joined end at external legs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Lines {
    /// The lines that are joined.
    pub flow: Flow,
    /// The leg whose anticolour is the row index of the matrix.
    left: Option<u8>,
    /// The leg whose colour is the column index of the matrix.
    right: Option<u8>,
}

impl Lines {
    /// The colour of an external leg.
    pub fn external(leg: usize, flowing_in: Pdg) -> Self {
        Self {
            flow: Flow::default(),
            left: has_anticolour(flowing_in).then_some(leg as u8),
            right: has_colour(flowing_in).then_some(leg as u8),
        }
    }

    /// The matrix product. A colourless factor only brings the lines that it has joined.
    pub fn times(mut self, next: Self) -> Self {
        for (own, other) in self.flow.0.iter_mut().zip(next.flow.0) {
            *own = own.or(other);
        }
        if self.is_colourless() {
            (self.left, self.right) = (next.left, next.right);
        } else if !next.is_colourless() {
            self.join(next.left);
            self.right = next.right;
        }
        self
    }

    /// The trace.
    pub fn traced(mut self) -> Self {
        self.join(self.left);
        (self.left, self.right) = (None, None);
        self
    }

    fn is_colourless(&self) -> bool {
        self.left.is_none() && self.right.is_none()
    }

    fn join(&mut self, anticolour: Option<u8>) {
        if let Some(colour) = self.right {
            self.flow.0[usize::from(colour)] = anticolour;
        }
    }
}
