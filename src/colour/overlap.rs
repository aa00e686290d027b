//! Colour sums between two flows, as exact polynomials in N.
//!
//! Generators have tr TᵃTᵇ = δᵃᵇ, so two flows contract to N for each closed loop, and each
//! external gluon carries the projector δδ − δδ/N onto SU(N).

use super::basis::{Basis, Flow, MOST_INDICES};
use super::permutation::{cycles, factorial, inverse, number, permutation};
use crate::numeric::{DoubleDouble, Real, pairs};
use rustc_hash::FxHashMap;

/// Tᵢ·Tₖ for two partons, or the identity.
pub(super) type Operator = Option<(usize, usize)>;

/// weight × N^power × flow.
#[derive(Clone, Copy)]
struct FlowTerm {
    flow: Flow,
    weight: i64,
    power: i32,
}

impl FlowTerm {
    fn new(flow: Flow) -> Self {
        Self {
            flow,
            weight: 1,
            power: 0,
        }
    }

    fn times(mut self, weight: i64, power: i32) -> Self {
        self.weight *= weight;
        self.power += power;
        self
    }

    fn colour_joined_to(&self, anticolour: usize) -> usize {
        let found = self.flow.iter().position(|&a| usize::from(a) == anticolour);
        found.unwrap_or_default()
    }

    /// Exchanges what two colour indices are joined to; one index with itself closes a loop.
    fn exchanged(mut self, a: usize, b: usize) -> Self {
        self.flow.swap(a, b);
        self.times(1, i32::from(a == b))
    }
}

/// The traces of one chain of commutators: the gluons after gluon 0, and the sign.
fn for_each_trace(order: &[u8], mut visit: impl FnMut(&[u8], i64)) {
    let mut trace = vec![0; order.len() + 1];
    for sides in 0u32..1 << order.len() {
        let (mut left, mut right) = (0, order.len());
        for (place, &gluon) in order.iter().enumerate() {
            if sides & (1 << place) == 0 {
                trace[left] = gluon + 1;
                left += 1;
            } else {
                trace[right] = gluon + 1;
                right -= 1;
            }
        }
        trace[left] = 0;
        visit(&trace, if sides.count_ones() % 2 == 0 { 1 } else { -1 });
    }
}

/// The SU(N) tensor of each orbit's flow with the gluons in their own order.
fn representatives(basis: Basis) -> Vec<Vec<FlowTerm>> {
    let identity: Vec<u8> = (0..basis.permuted() as u8).collect();
    if basis.commutators {
        // Commutators have no U(1) part, so they need no projector.
        let traces = basis.with_commutators(false);
        let (orbit, mut terms) = (&traces.orbits()[0], Vec::new());
        for_each_trace(&identity, |trace, sign| {
            terms.push(FlowTerm::new(traces.flow(orbit, trace)).times(sign, 0))
        });
        return vec![terms];
    }
    let project = |terms: Vec<FlowTerm>, gluon: usize| {
        let traced = |term: FlowTerm| term.exchanged(gluon, term.colour_joined_to(gluon));
        let both = |term| [term, traced(term).times(-1, -1)];
        terms.into_iter().flat_map(both).collect()
    };
    let plain = |orbit| vec![FlowTerm::new(basis.flow(orbit, &identity))];
    let projected = |orbit| (0..basis.gluons).fold(plain(orbit), project);
    basis.orbits().iter().map(projected).collect()
}

/// The terms of 2 Tᵢ·Tₖ on a flow, by the Fierz identity for each index of the two partons.
fn correlate(basis: Basis, flow: Flow, i: usize, k: usize, mut visit: impl FnMut(FlowTerm)) {
    let term = FlowTerm::new(flow);
    let ends = |parton: usize| {
        let colour = (parton < basis.indices()).then_some((parton, 1));
        let anticolour = match parton {
            _ if parton < basis.gluons => Some(parton),
            _ if parton < basis.indices() => None,
            _ => Some(parton - basis.lines),
        };
        let anticolour = anticolour.map(|index| (term.colour_joined_to(index), -1));
        colour.into_iter().chain(anticolour)
    };
    let mut abelian = 0;
    for ((a, charge_a), (b, charge_b)) in pairs(ends(i), ends(k)) {
        visit(term.exchanged(a, b).times(charge_a * charge_b, 0));
        abelian -= charge_a * charge_b;
    }
    if abelian != 0 {
        visit(term.times(abelian, -1));
    }
}

/// ⟨o, identity| operator |o′, π⟩ for all orbits o and o′ and permutations π, as
/// `[o][o′][π][operator]`. Every other overlap is one of these with the gluons renamed.
pub(super) fn overlaps(basis: Basis, n_colours: f64, operators: &[Operator]) -> Vec<DoubleDouble> {
    const LOWEST: i32 = -(MOST_INDICES as i32) - 1;
    let n = DoubleDouble::from(n_colours);
    let power = |p: i32| match p {
        ..0 => DoubleDouble::ONE / n.powi(-p as usize),
        _ => n.powi(p as usize),
    };
    let powers: Vec<DoubleDouble> = (LOWEST..=-LOWEST).map(power).collect();
    let indices = basis.indices();
    let kets = basis.with_commutators(false).flows();

    let mut table = Vec::new();
    for bra in representatives(basis) {
        let overlap = |ket: &Flow| {
            let (back, mut polynomial) = (inverse(&ket[..indices]), [0; 2 * MOST_INDICES + 3]);
            for term in &bra {
                let loops = cycles(indices, |at| back[usize::from(term.flow[at])].into());
                polynomial[(term.power + loops as i32 - LOWEST) as usize] += term.weight;
            }
            let present = polynomial.iter().zip(&powers).filter(|term| *term.0 != 0);
            present.fold(DoubleDouble::ZERO, |sum, (&weight, &power)| {
                sum + power * (weight as f64).into()
            })
        };
        // The operators take many flows to the same few.
        let mut known: FxHashMap<Flow, DoubleDouble> = FxHashMap::default();
        for (ket, operator) in pairs(&kets, operators) {
            let Some((i, k)) = *operator else {
                table.push(overlap(ket));
                continue;
            };
            let mut sum = DoubleDouble::ZERO;
            correlate(basis, *ket, i, k, |term| {
                let (flow, power) = (term.flow, powers[(term.power - LOWEST) as usize]);
                let value = *known.entry(flow).or_insert_with(|| overlap(&flow));
                sum += value * power * (0.5 * term.weight as f64).into();
            });
            table.push(sum);
        }
    }
    if !basis.commutators {
        return table;
    }
    let (m, count) = (basis.permuted(), operators.len());
    let mut chains = vec![DoubleDouble::ZERO; factorial(m) * count];
    for (pi, sums) in chains.chunks_exact_mut(count).enumerate() {
        for_each_trace(&permutation(m, pi), |trace, sign| {
            for (sum, &value) in sums.iter_mut().zip(&table[number(trace) * count..]) {
                *sum += if sign > 0 { value } else { -value };
            }
        });
    }
    chains
}
