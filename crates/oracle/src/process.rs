//! A process: its legs, its graphs, the orders that enter its value, and its widths.

use crate::chains::{Chain, Part, Particle};
use crate::channels::Channels;
use crate::filters::Propagator;
use crate::graphs::{Current, Graphs};
use crate::lagrangian::{Interaction, interactions};
use crate::lorentz::Momentum;
use crate::model::Model;
use crate::orders::{Powers, Products};
use crate::particles::{Legs, Pdg, helicities, is_parton};
use crate::square::Square;
use crate::widths::{Widths, is_resonant};
use std::collections::BTreeSet;

/// All that is known of a process before there are momenta.
#[derive(Clone, Debug)]
pub struct Process {
    /// The parameters.
    pub model: Model,
    /// The production and the decays, with their filters and polarisations.
    pub chain: Chain,
    /// The same by their places among the legs.
    pub parts: Vec<Part>,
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

/// The interactions that these legs can have, with the couplings of a scheme.
fn interactions_for(model: &Model, legs: &Legs, widths: &Widths) -> Vec<Interaction> {
    let mass = |particle| widths.mass_in_couplings(model, particle);
    interactions(model, mass, legs.pdg.len() - 2)
}

impl Process {
    /// The process of a text such as `g g > t t~ g` or `u d > u d QED^2==2`, if it has a graph.
    pub fn from_text(model: &Model, text: &str) -> Option<Self> {
        Channels::from_text(model, text).processes.pop()
    }

    /// The orders at which a chain has graphs.
    pub fn orders_with_graphs(model: &Model, chain: &Chain) -> BTreeSet<Powers> {
        let legs = chain.legs();
        let interactions = interactions(model, |pdg| model.mass(pdg).into(), legs.pdg.len() - 2);
        Graphs::new(&legs, &chain.parts(), &interactions).orders()
    }

    /// The process with the products that `select` chooses, given the orders that have graphs.
    /// There is none if it chooses none.
    pub fn new(
        model: &Model,
        chain: Chain,
        select: impl FnOnce(&BTreeSet<Powers>) -> Products,
    ) -> Option<Self> {
        let (legs, parts) = (chain.legs(), chain.parts());
        let widths = Widths {
            complex_mass: false,
            stable: parts.iter().flat_map(|p| p.legs.pdg.clone()).collect(),
            resonant: BTreeSet::new(),
        };
        let interactions = interactions_for(model, &legs, &widths);
        let graphs = Graphs::new(&legs, &parts, &interactions);
        let mut process = Self {
            model: model.clone(),
            products: select(&graphs.orders()),
            needed: Vec::new(),
            chain,
            parts,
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
            stable: self.widths.stable.clone(),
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

    /// The currents that have a propagator, as all do but the legs and those that meet the first leg.
    fn inner_currents(&self) -> impl Iterator<Item = &Current> {
        let inner = 2..self.legs.pdg.len() as u32 - 1;
        (self.currents()).filter(move |current| inner.contains(&current.subset.count_ones()))
    }

    /// The kinds of propagators in its graphs.
    pub fn propagators(&self) -> BTreeSet<Propagator> {
        let of = |c: &Current| {
            Part::holding(&self.parts, c.subset).propagator(c.subset, c.kind.particle)
        };
        self.inner_currents().map(of).collect()
    }

    /// The same process with no polarisations, if it has any.
    pub fn unpolarised(&self) -> Option<Self> {
        let chain = self.chain.unpolarised();
        if chain.unordered() == self.chain.unordered() && self.model.beam_polarisation == [0.; 2] {
            return None;
        }
        let mut process = self.clone();
        (process.parts, process.chain) = (chain.parts(), chain);
        process.model.beam_polarisation = [0.; 2];
        Some(process)
    }

    /// The number of parts that have a vertex of the heavy top quark in some graph.
    pub fn parts_with_heavy_top(&self) -> usize {
        let is_heavy_top = |interaction: usize| self.interactions[interaction].is_heavy_top();
        let parts = self
            .currents()
            .filter(|c| (c.vertices.iter()).any(|v| is_heavy_top(v.derivative.interaction)))
            .map(|c| std::ptr::from_ref(Part::holding(&self.parts, c.subset)));
        parts.collect::<BTreeSet<_>>().len()
    }

    /// The species with a width that count as stable, and have a propagator that can reach its pole.
    fn resonant_legs(&self) -> BTreeSet<Pdg> {
        let model = &self.model;
        self.inner_currents()
            .map(|current| (current.subset, current.kind.particle))
            .filter(|&(_, pdg)| self.widths.is_stable(pdg) && model.width(pdg) > 0.)
            .filter(|&(side, pdg)| is_resonant(model, Part::holding(&self.parts, side), side, pdg))
            .map(|(_, pdg)| pdg.abs())
            .collect()
    }

    /// The degree of polarisation of a leg, which only a beam can have.
    pub fn beam_polarisation(&self, leg: usize) -> f64 {
        let degrees = &self.model.beam_polarisation[..self.legs.n_in];
        degrees.get(leg).copied().unwrap_or(0.)
    }

    /// Whether the formulas for dipoles, I, K and P hold. They have no massive incoming partons, no
    /// polarised partons and no decays that radiate. And they need the gauge invariance that the
    /// width of a coloured leg breaks.
    pub fn can_be_subtracted(&self) -> bool {
        let leaves = self.chain.leaves();
        let is_out_of_scope = |leg: usize| {
            self.legs.is_incoming(leg) && self.model.mass(leaves[leg].pdg) > 0.
                || leaves[leg].helicities().len() < 2
                || self.beam_polarisation(leg) != 0.
        };
        !self.legs.partons().any(is_out_of_scope)
            && self.has_plain_decays()
            && !self.widths.resonant.iter().copied().any(is_parton)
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
            // A beam is averaged over its listed states alone.
            let share = |b: &Particle| b.helicities().len() as f64 / helicities(b.pdg).len() as f64;
            factor /= self.chain.beams.iter().map(share).product::<f64>();
        }
        if self.model.symmetry_factor {
            factor /= self.chain.production.symmetry_divisor();
        }
        factor
    }

    /// The amplitudes at these physical momenta, ready to be squared.
    pub fn square(&self, momenta: &[Momentum], alpha_s: f64) -> Square<'_> {
        Square::new(self, momenta, alpha_s)
    }
}
