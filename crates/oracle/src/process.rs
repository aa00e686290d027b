//! A process: its legs, its graphs, the orders that enter its value, and its widths.

use crate::graphs::{Current, Graphs};
use crate::lagrangian::{Interaction, interactions};
use crate::lorentz::Momentum;
use crate::model::Model;
use crate::orders::{Orders, Powers, Products};
use crate::particles::{Legs, Pdg, is_parton, named};
use crate::square::Square;
use crate::widths::{PropagatorMasses, Widths, can_reach_pole};
use std::collections::BTreeSet;

/// All that is known of a process before there are momenta.
#[derive(Clone, Debug)]
pub struct Process {
    /// The parameters.
    pub model: Model,
    /// The external particles.
    pub legs: Legs,
    /// The products of amplitudes that make up its value.
    pub products: Products,
    /// Its scheme and its stable particles.
    pub widths: Widths,
    pub(crate) interactions: Vec<Interaction>,
    pub(crate) graphs: Graphs,
    /// The currents that enter its value.
    pub(crate) needed: Vec<usize>,
}

/// Splits a text such as `u u~ > d d~ QED=2` into the number of incoming legs, the names of all
/// legs, and the orders.
pub fn split_text(text: &str) -> (usize, Vec<&str>, Orders) {
    let start_of_orders = text.find('Q').unwrap_or(text.len());
    let (legs, orders) = text.split_at(start_of_orders);
    let mut names: Vec<&str> = legs.split_whitespace().collect();
    let n_in = names.iter().position(|&name| name == ">").expect("a >");
    names.remove(n_in);
    (n_in, names, Orders::from_text(orders))
}

/// The interactions that these legs can have, with the couplings of a scheme.
fn interactions_for(model: &Model, legs: &Legs, widths: &Widths) -> Vec<Interaction> {
    let mass = |particle| widths.mass_in_couplings(model, particle);
    interactions(model, mass, legs.pdg.len() - 2)
}

impl Process {
    /// The process of a text such as `g g > t t~ g` or `u d > u d QED^2==2`, if it has a graph.
    pub fn from_text(model: &Model, text: &str) -> Option<Self> {
        let (n_in, names, orders) = split_text(text);
        let pdg = names
            .iter()
            .map(|n| named(n).expect("a particle"))
            .collect();
        Self::new(model, Legs { n_in, pdg }, |found| orders.select(found))
    }

    /// The process with the products that `select` chooses, given the orders that have graphs.
    /// There is none if it chooses none.
    pub fn new(
        model: &Model,
        legs: Legs,
        select: impl FnOnce(&BTreeSet<Powers>) -> Products,
    ) -> Option<Self> {
        let widths = Widths {
            complex_mass: false,
            stable: legs.pdg.clone(),
            resonant: BTreeSet::new(),
        };
        let interactions = interactions_for(model, &legs, &widths);
        let graphs = Graphs::new(&legs, &interactions);
        let mut process = Self {
            model: model.clone(),
            products: select(&graphs.orders()),
            needed: Vec::new(),
            legs,
            widths,
            interactions,
            graphs,
        };
        process.keep_products(|_, _| true);
        (!process.products.is_empty()).then_some(process)
    }

    /// Drops the products that are not `wanted`, and chooses the scheme for those that are left.
    pub fn keep_products(&mut self, wanted: impl Fn(Powers, Powers) -> bool) {
        self.products.retain(|&(bra, ket)| wanted(bra, ket));
        self.needed = self.graphs.needed_for(&self.orders());
        let by_graphs = || self.has_graphs_that_cancel();
        self.set_widths(Widths {
            complex_mass: self.model.complex_mass.unwrap_or_else(by_graphs),
            stable: self.legs.pdg.clone(),
            resonant: self.resonant_legs(),
        });
    }

    /// Imposes the rules of another process, which this one must agree with.
    pub fn set_widths(&mut self, widths: Widths) {
        self.interactions = interactions_for(&self.model, &self.legs, &widths);
        self.widths = widths;
    }

    /// Whether a graph has a vertex among electroweak bosons. Such graphs cancel against others
    /// at high energy, which needs the same masses in couplings and propagators. Beside the heavy
    /// top quark, a vertex of Higgs bosons alone does not count.
    fn has_graphs_that_cancel(&self) -> bool {
        let vertices = self.currents().flat_map(|current| &current.vertices);
        vertices
            .map(|vertex| &self.interactions[vertex.derivative.interaction])
            .filter(|term| !(self.model.higgs_gluon && term.fields.is_empty()))
            .any(Interaction::is_among_electroweak_bosons)
    }

    fn currents(&self) -> impl Iterator<Item = &Current> {
        self.needed.iter().map(|&c| &self.graphs.currents[c])
    }

    /// The masses in the propagator of a current.
    pub(crate) fn masses_in_propagator(&self, current: &Current) -> PropagatorMasses {
        let (side, particle) = (current.subset, current.kind.particle);
        self.widths
            .masses_in_propagator(&self.model, &self.legs, side, particle)
    }

    /// The species with a width that are legs, and also have a propagator that can reach its pole.
    fn resonant_legs(&self) -> BTreeSet<Pdg> {
        let (model, inner) = (&self.model, 2..self.legs.pdg.len() as u32 - 1);
        self.currents()
            .filter(|current| inner.contains(&current.subset.count_ones()))
            .map(|current| (current.subset, current.kind.particle.abs()))
            .filter(|&(_, pdg)| self.widths.is_stable(pdg) && model.width(pdg) > 0.)
            .filter(|&(side, pdg)| can_reach_pole(model, &self.legs, side, model.mass(pdg)))
            .map(|(_, pdg)| pdg)
            .collect()
    }

    /// Whether the formulas for dipoles, I, K and P hold. They have no massive incoming partons,
    /// and need the gauge invariance that the width of a coloured leg breaks.
    pub fn can_be_subtracted(&self) -> bool {
        let beams = &self.legs.pdg[..self.legs.n_in];
        let is_massive_parton = |&pdg: &Pdg| is_parton(pdg) && self.model.mass(pdg) > 0.;
        !beams.iter().any(is_massive_parton) && !self.widths.resonant.iter().copied().any(is_parton)
    }

    /// The orders of the amplitudes that enter its value.
    pub fn orders(&self) -> BTreeSet<Powers> {
        self.products.iter().map(|&(bra, _)| bra).collect()
    }

    /// The powers of g_s and e in the terms of |M|².
    pub fn terms(&self) -> BTreeSet<Powers> {
        self.products.iter().map(|&(bra, ket)| bra + ket).collect()
    }

    /// The factor of all its values: the average over initial states and the symmetry factor.
    pub fn factor(&self) -> f64 {
        let mut factor = 1.;
        if self.model.average {
            factor /= self.legs.average_divisor(self.model.n_colours);
        }
        if self.model.symmetry_factor {
            factor /= self.legs.symmetry_divisor();
        }
        factor
    }

    /// The amplitudes at these physical momenta, ready to be squared.
    pub fn square(&self, momenta: &[Momentum], alpha_s: f64) -> Square<'_> {
        Square::new(self, momenta, alpha_s)
    }
}
