//! Adds up products of currents: those with equal factors in one node, and for resolved lines or one
//! helicity the others too, by multiplying their factors into a boson's current first.

use super::{Builder, Current, Helicities};
use crate::amplitude::factors::Factor;
use crate::amplitude::graph::{Bilinear, CurrentType, NodeId, Propagator, Source, Term};
use crate::amplitude::legs::LegSet;
use crate::model::ColourRule;

/// A term of a current: `coupling` × `factor` × bilinear(a, b), for the two `nodes`.
#[derive(Clone, Copy)]
pub(super) struct Product {
    pub helicities: Helicities,
    pub bilinear: Bilinear,
    pub colour: ColourRule,
    /// This part of the factor is never multiplied in, so that a photon and a Z can share their node.
    pub coupling: Factor,
    pub nodes: [NodeId; 2],
    pub factor: Factor,
    /// Which of the two nodes are colourless bosons, and so can take the factor.
    pub scalable: [bool; 2],
}

impl Product {
    /// A product that leaves colour as it is, and whose nodes cannot take the factor.
    pub fn new(helicities: Helicities, of: Bilinear, nodes: [NodeId; 2], factor: Factor) -> Self {
        Self {
            helicities,
            bilinear: of,
            colour: ColourRule::Delta,
            coupling: Factor::ONE,
            nodes,
            factor,
            scalable: [false; 2],
        }
    }

    /// What products must share if their operands are to be added before the bilinear is taken.
    fn kind(&self) -> impl Ord + use<> {
        (self.helicities, self.bilinear, self.colour, self.coupling)
    }
}

impl Builder<'_> {
    /// The product of two currents, with no coupling yet.
    pub(super) fn product(&mut self, bilinear: Bilinear, a: Current, b: Current) -> Product {
        let helicities = Helicities {
            left: a.helicities.left | b.helicities.left,
            left_half: false,
        };
        let factor = self.factors.times(a.factor, b.factor);
        Product::new(helicities, bilinear, [a.node, b.node], factor)
    }

    /// The node of one product that closes no line.
    pub(super) fn single(&mut self, kind: CurrentType, of: Bilinear, nodes: [NodeId; 2]) -> NodeId {
        let term = Term::colourless(of, nodes, 1);
        self.graph.sum(kind, [term].into(), 0, None).0
    }

    /// The node of the total momentum of `legs`.
    pub(super) fn momentum(&mut self, legs: LegSet) -> NodeId {
        self.graph
            .leaf(CurrentType::Vector, legs, Source::Momentum, false)
    }

    /// The node of a factor that depends on no helicity.
    pub(super) fn number(&mut self, factor: Factor) -> NodeId {
        let value = self.factors.value(factor, 0, &mut self.scalars);
        let id = self.scalars.stored(value);
        let complex = !self.scalars.is_real(id);
        self.graph
            .leaf(CurrentType::Scalar, 0, Source::Scalar(id), complex)
    }

    /// The node and the sign of Σ factor × node, for currents of a boson.
    pub(super) fn combine(&mut self, terms: &[(Factor, NodeId)]) -> (NodeId, i8) {
        let kind = self.graph.node(terms[0].1).kind;
        let term = |&(factor, node): &(Factor, NodeId)| {
            let number = self.number(factor.signed(factor.sign));
            Term::colourless(Bilinear::MULTIPLY, [number, node], factor.sign)
        };
        let terms = terms.iter().map(term).collect();
        self.graph.sum(kind, terms, 0, None)
    }

    /// Makes one product of those with the same nodes. That sums a photon and a Z from one lepton pair.
    fn merge(&mut self, mut products: Vec<Product>) -> Vec<Product> {
        products.sort_by_key(|p| (p.kind(), p.nodes));
        let same = |x: &Product, y: &Product| x.nodes == y.nodes && x.kind() == y.kind();
        let merged = |group: &[Product]| match group {
            [only] => *only,
            _ => {
                let factors: Vec<Factor> = group.iter().map(|p| p.factor).collect();
                Product {
                    factor: self.factors.sum(&factors),
                    scalable: [0, 1].map(|side| group.iter().all(|p| p.scalable[side])),
                    ..group[0]
                }
            }
        };
        products.chunk_by(same).map(merged).collect()
    }

    /// Multiplies the factors into the bosons, on the side that leaves the fewest products.
    fn multiply_in(&mut self, mut products: Vec<Product>) -> Vec<Product> {
        let split = |p: &Product| {
            let first = self.graph.node(p.nodes[0]);
            (p.kind(), p.scalable, first.legs, first.kind as u8)
        };
        products.sort_by_key(split);
        let groups: Vec<_> = products.chunk_by_mut(|x, y| split(x) == split(y)).collect();
        let mut out = Vec::new();
        for group in groups {
            let cost = |&side: &usize| {
                let mut others: Vec<NodeId> = group.iter().map(|p| p.nodes[1 - side]).collect();
                others.sort_unstable();
                others.dedup();
                let node = self.graph.node(group[0].nodes[side]);
                (others.len(), !node.complex, node.spins.count_ones())
            };
            let sides = (0..2).filter(|&side| group[0].scalable[side]);
            let Some(side) = sides.min_by_key(cost) else {
                out.extend_from_slice(group);
                continue;
            };
            group.sort_by_key(|p| p.nodes[1 - side]);
            for shared in group.chunk_by(|x, y| x.nodes[1 - side] == y.nodes[1 - side]) {
                let mut product = shared[0];
                if shared.len() > 1 || !product.factor.is_sign() {
                    let terms: Vec<_> = shared.iter().map(|p| (p.factor, p.nodes[side])).collect();
                    let (node, sign) = self.combine(&terms);
                    (product.nodes[side], product.factor) = (node, Factor::ONE.signed(sign));
                }
                out.push(product);
            }
        }
        out
    }

    /// Sorts products into one list of terms for each choice of helicities and each factor.
    pub(super) fn group_by_factor(
        &mut self,
        products: Vec<Product>,
    ) -> Vec<(Helicities, Factor, Box<[Term]>)> {
        let mut products = self.merge(products);
        if self.multiplies_in() {
            products = self.multiply_in(products);
        }
        for product in &mut products {
            product.factor = self.factors.times(product.factor, product.coupling);
        }
        let key = |p: &Product| (p.helicities, p.factor.product);
        products.sort_by_key(key);
        let term = |p: &Product| Term {
            bilinear: p.bilinear,
            colour: p.colour,
            a: p.nodes[0],
            b: p.nodes[1],
            sign: p.factor.sign,
        };
        let group = |group: &[Product]| {
            let (first, terms) = (group[0], group.iter().map(term).collect());
            let unsigned = first.factor.signed(first.factor.sign);
            (first.helicities, unsigned, terms)
        };
        let groups = products.chunk_by(|x, y| key(x) == key(y));
        groups.map(group).collect()
    }

    /// Adds up `products`, into one current for each choice of helicities and each factor. `closed` has the
    /// fermions of the lines that are closed in it.
    pub(super) fn collect(
        &mut self,
        products: Vec<Product>,
        kind: CurrentType,
        closed: LegSet,
        propagator: Option<Propagator>,
    ) -> Vec<Current> {
        let groups = self.group_by_factor(products).into_iter();
        let current = |(helicities, factor, terms): (Helicities, Factor, _)| {
            let (node, sign) = self.graph.sum(kind, terms, closed, propagator);
            Current {
                helicities,
                node,
                factor: factor.signed(sign),
            }
        };
        groups.map(current).collect()
    }
}
