//! Whether a set of flavours has graphs, at which orders, and what they ask of spinors and colour.

use super::diagrams::{Branch, Centre, Diagrams, Join, Rules, Search};
use super::extent::{Extent, most_joins, too_many_joins};
use super::flavours::Flavours;
use super::legs::{LegSet, Roster};
use crate::description::Orders;
use crate::error::Result;
use crate::model::{Field, Lorentz, Options, Order, Scheme, Sector, Structure, Vertex, vertices};
use crate::particle::Particle;
use once_cell::race::OnceBox;

/// The Feynman rules for the legs of one process, whatever their quarks' flavours.
#[derive(Clone)]
pub(crate) struct Theory {
    pub(super) structure: Structure,
    pub(super) options: Options,
    sector: Sector,
    legs: usize,
    rules: Rules,
    /// The rules with every quark line reversed, which are built at their first use.
    reversed: OnceBox<Rules>,
    pub orders: Orders,
}

fn sector(legs: &[Particle], orders: Orders) -> Sector {
    let photons = legs.iter().filter(|&&p| p == Particle::PHOTON).count();
    let partons = legs.iter().filter(|p| p.is_parton()).count();
    match orders.most().qed as usize {
        0 => Sector::Strong,
        qed if qed <= photons && photons + partons == legs.len() => Sector::Electromagnetic,
        _ => Sector::Whole,
    }
}

impl Theory {
    /// The rules with real couplings, which serve to find the graphs. Only [`Self::in_scheme`] gives
    /// those of an amplitude, since the scheme follows from the graphs.
    pub fn new(
        structure: &Structure,
        options: &Options,
        legs: &[Particle],
        orders: Orders,
    ) -> Result<Self> {
        let (mut structure, sector) = (structure.clone(), sector(legs, orders));
        structure.complex_mass = Some(false);
        Ok(Self {
            rules: Rules::new(vertices(&structure, sector, legs.len())?),
            reversed: OnceBox::new(),
            structure,
            options: *options,
            sector,
            legs: legs.len(),
            orders,
        })
    }

    pub fn in_scheme(mut self, scheme: Scheme) -> Result<Self> {
        self.structure = self.structure.in_scheme(scheme);
        if scheme.complex_masses {
            let vertices = vertices(&self.structure, self.sector, self.legs)?;
            (self.rules, self.reversed) = (Rules::new(vertices), OnceBox::new());
        }
        Ok(self)
    }

    /// Whether this theory is the one that [`Self::new`] would give for these legs.
    pub fn serves(&self, legs: &[Particle]) -> bool {
        self.sector == sector(legs, self.orders)
    }

    pub(super) fn rules(&self, reversed: bool) -> &Rules {
        let vertices = self.rules.vertices.iter().map(Vertex::with_quarks_reversed);
        let build = || Box::new(Rules::new(vertices.collect()));
        match reversed {
            true => self.reversed.get_or_init(build),
            false => &self.rules,
        }
    }

    fn vertex(&self, join: &Join) -> &Vertex {
        &self.rules.vertices[usize::from(join.vertex)]
    }

    pub(super) fn diagrams(
        &self,
        roster: &Roster,
        centre: &Centre,
        flavours: &Flavours,
        wanted: impl Fn(Order) -> bool,
    ) -> Result<Vec<Diagrams>> {
        let budget = self.options.budget();
        let search = Search {
            rules: self.rules(flavours.reversed),
            roster,
            centre,
            flavours,
            most: self.orders.most(),
            most_joins: most_joins(budget),
        };
        let graphs = search.diagrams(wanted);
        graphs.map_or_else(|| too_many_joins(budget), Ok)
    }

    /// Searches for the graphs of these flavours. The result is `None` if there is none of the wanted
    /// orders.
    pub fn survey(&self, flavours: impl Into<Flavours>) -> Result<Option<Survey>> {
        let flavours = flavours.into();
        let roster = Roster::new(&self.structure, &flavours);
        let centre = &Centre::choices(&roster)[0];
        let is_allowed = |order| self.orders.allows(order);
        let mut graphs = self.diagrams(&roster, centre, &flavours, is_allowed)?;
        let mut present: Vec<Order> = (graphs.iter())
            .flat_map(|diagrams| diagrams.contractions.iter().map(|&c| diagrams.order_of(c)))
            .collect();
        present.sort_unstable();
        present.dedup();
        let orders = self.orders.used(&present);
        if orders != present && !orders.is_empty() {
            graphs = self.diagrams(&roster, centre, &flavours, |order| orders.contains(&order))?;
        }
        let only_gluons =
            |side: LegSet| side & roster.gluon_set() != 0 && side & roster.quarks() == 0;
        let mut singlets =
            (graphs.iter().flat_map(Diagrams::needed)).filter(|b| !b.field.is_coloured());
        if orders.is_empty() {
            return Ok(None);
        }
        let [cuts_partons, breaks_gauge] =
            self.effect_of_filters(&roster, centre, &flavours, (&graphs, &orders))?;
        Ok(Some(Survey {
            depends_on_gluon_gauge: cuts_partons
                || flavours
                    .selection
                    .decayed()
                    .members()
                    .any(Particle::is_quark),
            breaks_gauge,
            extent: Extent::of(&roster, &graphs, orders.len()),
            orders,
            propagators: propagators(&self.structure, &roster, &flavours, &graphs),
            has_boson_vertex: self.has_boson_vertex(&graphs),
            needs_unitarity: graphs.iter().any(|diagrams| self.sums_flavours(diagrams)),
            dirac: self.dirac(&graphs),
            trace: roster.quark_lines > 0
                && singlets.any(|b| only_gluons(b.legs) || only_gluons(roster.all() ^ b.legs)),
            flavours,
        }))
    }

    /// Whether the filters take graphs away and name a parton, and whether those graphs may be needed for gauge
    /// invariance. The `graphs` that are left have these `orders`.
    fn effect_of_filters(
        &self,
        roster: &Roster,
        centre: &Centre,
        flavours: &Flavours,
        (graphs, orders): (&[Diagrams], &[Order]),
    ) -> Result<[bool; 2]> {
        let named = flavours.selection.filtered();
        if named.is_empty() {
            return Ok([false; 2]);
        }
        let all = self.diagrams(roster, centre, &flavours.unfiltered(), |order| {
            orders.contains(&order)
        })?;
        let count = |graphs: &[Diagrams]| graphs.iter().map(Diagrams::count).sum::<f64>();
        let is_off_pole = |branch: &Branch| {
            undeclared(flavours, branch).is_some_and(|p| flavours.is_off_pole(branch.legs, p))
        };
        let cuts = count(&all) > count(graphs)
            || graphs.iter().flat_map(Diagrams::needed).any(is_off_pole);
        let cuts_partons = cuts && named.members().any(Particle::is_parton);
        let cuts_charges = named.members().any(|p| p.charge_thirds() != 0)
            && flavours.particles.contains(&Particle::PHOTON);
        let cancel = self.has_vertex(&all, |vertex| vertex.lorentz == Lorentz::ThreeVectors);
        Ok([
            cuts_partons,
            cuts_partons && roster.gluons > 0 || cuts && (cuts_charges || cancel),
        ])
    }

    fn has_vertex(&self, graphs: &[Diagrams], counts: impl Fn(&Vertex) -> bool) -> bool {
        graphs.iter().any(|diagrams| {
            let mut joins = (diagrams.needed()).flat_map(|b| &diagrams.joins[b.joins.clone()]);
            joins.any(|join| counts(self.vertex(join)))
        })
    }

    /// Whether some vertex is among W, Z and Higgs bosons and photons alone. The theory of a heavy top has
    /// real couplings, so with it a vertex of Higgs bosons alone does not count.
    fn has_boson_vertex(&self, graphs: &[Diagrams]) -> bool {
        self.has_vertex(graphs, |vertex| {
            vertex.is_among_electroweak_bosons()
                && !(self.structure.higgs_gluon && vertex.lorentz == Lorentz::ThreeScalars)
        })
    }

    /// Whether some quark line has two W vertices, and so a sum over the flavour between them.
    fn sums_flavours(&self, diagrams: &Diagrams) -> bool {
        let is_quark = |field: Field| field.particle().is_some_and(Particle::is_quark);
        let is_w = |field: Field| field.particle().is_some_and(Particle::is_w);
        // By branch, the most W vertices on its open quark line.
        let mut changes = vec![0; diagrams.branches.len()];
        let on_line = |changes: &[u32], [a, b]: [u32; 2]| changes[a as usize] + changes[b as usize];
        for (id, branch) in diagrams.branches.iter().enumerate() {
            let joins = &diagrams.joins[branch.joins.clone()];
            for join in joins.iter().filter(|_| branch.graph_qed.is_some()) {
                let [quark, _, boson] = self.vertex(join).fields;
                let count =
                    on_line(&changes, join.branches) + u32::from(is_quark(quark) && is_w(boson));
                if count > 1 {
                    return true;
                }
                changes[id] = changes[id].max(count * u32::from(is_quark(branch.field)));
            }
        }
        (diagrams.contractions.iter()).any(|&contraction| on_line(&changes, contraction) > 1)
    }

    /// The legs whose line meets a mass or a Higgs boson, or that are paired with such a leg.
    fn dirac(&self, graphs: &[Diagrams]) -> LegSet {
        let ends = |[a, b]: [usize; 2]| -> LegSet { 1 << a | 1 << b };
        let mut dirac = 0;
        for diagrams in graphs {
            let mut mark = |legs: LegSet| {
                dirac |= diagrams.pairing.open_lines(legs).map(ends).sum::<LegSet>();
            };
            for branch in diagrams.needed() {
                let particle = branch.field.particle();
                if particle.is_some_and(|p| self.structure.is_massive(p)) {
                    mark(branch.legs);
                }
                for join in &diagrams.joins[branch.joins.clone()] {
                    if self.vertex(join).lorentz == Lorentz::FermionScalar {
                        mark(diagrams.branches[join.branches[0] as usize].legs);
                    }
                }
            }
        }
        let lines = graphs.iter().flat_map(|d| &d.pairing.lines);
        let lines = lines.copied().map(ends);
        while let Some(line) = lines.clone().find(|line| (line & dirac).count_ones() == 1) {
            dirac |= line;
        }
        dirac
    }
}

/// The particle in the propagator of a branch, unless it has none or is a declared resonance. An amputated branch
/// has that of the branch that it is contracted with.
fn undeclared(flavours: &Flavours, branch: &Branch) -> Option<Particle> {
    let has_own = !branch.amputated && branch.legs.count_ones() > 1;
    branch
        .field
        .particle()
        .filter(|_| has_own && flavours.selection.resonance(branch.legs).is_none())
}

/// Lists once each propagator of the graphs that is no declared resonance, and that no filter keeps off its pole.
fn propagators(
    structure: &Structure,
    roster: &Roster,
    flavours: &Flavours,
    graphs: &[Diagrams],
) -> Vec<(LegSet, Particle)> {
    let propagator = |branch: &Branch| {
        let particle = undeclared(flavours, branch)?;
        let is_cut = flavours.is_off_pole(branch.legs, particle)
            && structure.has_width(particle)
            && flavours.window != 0;
        (!is_cut).then(|| {
            (
                branch.legs.min(roster.all() ^ branch.legs),
                particle.species(),
            )
        })
    };
    let mut propagators = Vec::from_iter(
        graphs
            .iter()
            .flat_map(Diagrams::needed)
            .filter_map(propagator),
    );
    propagators.sort_unstable();
    propagators.dedup();
    propagators
}

/// What the graphs of one set of flavours have in common.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Survey {
    pub flavours: Flavours,
    /// The orders of the graphs that are in a wanted term of the square.
    pub orders: Vec<Order>,
    pub extent: Extent,
    /// For each propagator, the legs on one of its sides, and its species.
    pub propagators: Vec<(LegSet, Particle)>,
    /// Whether the graphs of electroweak bosons must cancel each other, which takes complex masses.
    pub has_boson_vertex: bool,
    /// Whether the graphs cancel only if the CKM matrix is unitary.
    pub needs_unitarity: bool,
    /// Whether a filter may have taken graphs away that gauge invariance needs.
    pub breaks_gauge: bool,
    /// Whether the value may depend on the gauge of the gluons, by a filter or by a quark that is off its pole.
    pub depends_on_gluon_gauge: bool,
    /// The legs whose spinor needs four components.
    pub dirac: LegSet,
    /// Whether gluons form a trace of their own beside the quarks.
    pub trace: bool,
}
