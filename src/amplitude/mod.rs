//! Compiles the recursion of a process into a program. It sees no number of a point, and only the structure
//! of the parameters. `docs/methods.md` derives its methods, and `docs/architecture.md` has a glossary.
//!
//! | Step | Adds | Result |
//! | --- | --- | --- |
//! | `diagrams` | flavours and coupling orders, from the table of vertices | branches |
//! | `survey`, `features` | what those graphs ask of spinors, colour and widths | a survey and a scheme |
//! | `currents` | spin, and the factors that stand for couplings | nodes without colour |
//! | `flows` | colour | one node for each flow |
//! | `gauge`, `representation` | how gluons, lines and complex numbers are held | the kinds of kernels |
//! | `program` | places in memory | runs of operations |
//! | `poles` | the crossing | the denominators |

mod choices;
mod currents;
mod diagrams;
mod extent;
mod factors;
mod features;
mod flavours;
mod flows;
mod gauge;
mod graph;
mod legs;
mod numbering;
mod poles;
mod program;
mod reach;
mod renaming;
mod representation;
mod scalars;
mod survey;

pub(crate) use extent::{check_size, most_joins, search_bytes, too_many_joins};
pub(crate) use features::{Features, PhotonLimit};
pub(crate) use flavours::Flavours;
pub(crate) use gauge::Gauge;
pub(crate) use legs::{GaugeBoson, LegSet, Legs, Roster, contains, members};
pub(crate) use numbering::Numbering;
pub(crate) use poles::Poles;
pub(crate) use program::{
    Assembly, BosonKernel, ContractionKernel, FermionKernel, Flows, Frame, LaneUse, LineKernel,
    MOST_SUMS, Magnitudes, Program, Request, Seed, Spins, Table, Wavefunction, leg, ops,
};
pub(crate) use reach::reaches_pole;
pub(crate) use renaming::renamed;
pub(crate) use survey::{Survey, Theory};

use crate::colour::Basis;
use crate::description::{CouplingPowers, Orders};
use crate::error::Result;
use crate::model::{Order, Structure};
use crate::modes::{Mode, Modes};
use crate::particle::Particle;
use crate::scratch::Budget;
use crate::shared::Shared;
use currents::Currents;
use once_cell::race::OnceBox;
use representation::Lines;
use std::sync::Arc;

/// The recursion of one process without its colour, or of several that differ only in flavours.
pub(crate) struct Amplitude {
    pub roster: Roster,
    /// The basis of all colour flows.
    pub basis: Basis,
    /// The structure of the parameters, in the scheme of its process.
    pub structure: Structure,
    pub modes: Modes,
    /// The orders that were asked for.
    pub wanted: Orders,
    /// The orders of the amplitudes that are in a wanted term, from the lowest in QCD.
    pub orders: Vec<Order>,
    /// The *class* of each set of flavours. Those of one class have equal couplings.
    classes: Vec<u32>,
    /// Gauge invariance is lost if a species that gluons or photons couple to is both a leg and a
    /// resonance, and by some filters and chains.
    pub is_gauge_invariant: bool,
    /// Whether there are longitudinal W or Z bosons, whose graphs grow with the energy and cancel.
    pub grows: bool,
    /// Several recursions for the same value. A program takes the one that is cheapest for it.
    choices: Vec<Currents>,
    /// A further recursion for one helicity, which is built from `origin` at its first use.
    one_helicity: OnceBox<Option<Currents>>,
    origin: Option<(Theory, Survey)>,
    programs: Shared<Request, Program>,
}

impl Amplitude {
    /// The amplitude of one set of flavours, unless a living process has it already. `theory` is in the
    /// process's scheme.
    pub fn shared(theory: &Theory, survey: &Survey, budget: Budget) -> Result<Arc<Self>> {
        static AMPLITUDES: Shared<(Flavours, Orders, Structure, Modes), Amplitude> = Shared::new();
        let (flavours, structure) = (survey.flavours.clone(), theory.structure.clone());
        let key = (flavours, theory.orders, structure, theory.options.modes);
        AMPLITUDES.get(&key, || {
            let mut amplitude = Self::new(theory, &[survey], budget)?;
            amplitude.origin = Some((theory.clone(), survey.clone()));
            Ok(amplitude)
        })
    }

    /// One recursion for sets of flavours whose surveys agree in `dirac` and `trace`, and whose
    /// legs agree in spin, colour and mass. Its programs give the value of each class.
    pub fn of_family(theory: &Theory, surveys: &[&Survey], budget: Budget) -> Result<Self> {
        let mut amplitude = Self::new(theory, surveys, budget)?;
        let (mut classes, mut first_members) = (Numbering::default(), Vec::new());
        for member in 0..surveys.len() {
            let summands = amplitude.choices.iter().map(|c| &c.amplitudes[member]);
            let class = classes.number(summands.collect::<Vec<_>>());
            amplitude.classes.push(class);
            first_members.resize(classes.len(), member);
        }
        for currents in &mut amplitude.choices {
            let take = |&member: &usize| std::mem::take(&mut currents.amplitudes[member]);
            currents.amplitudes = first_members.iter().map(take).collect();
        }
        Ok(amplitude)
    }

    fn new(theory: &Theory, surveys: &[&Survey], budget: Budget) -> Result<Self> {
        let (structure, first) = (&theory.structure, surveys[0]);
        let roster = Roster::new(structure, &first.flavours);
        let choices = choices::build(theory, &roster, surveys, budget)?;
        let mut orders: Vec<Order> = surveys.iter().flat_map(|f| f.orders.clone()).collect();
        orders.sort_unstable_by_key(|order| (order.qcd, order.qed));
        orders.dedup();
        let has_photon = first.flavours.particles.contains(&Particle::PHOTON);
        let radiates = |leg: Particle| leg.is_quark() || (has_photon && leg.is_w());
        Ok(Self {
            is_gauge_invariant: !structure.resonant_legs.members().any(radiates)
                && !surveys.iter().any(|survey| survey.depends_on_gluon_gauge),
            grows: roster.massive_vectors() != 0 || choices[0].has_longitudinal_propagator,
            basis: roster.basis(first.trace),
            roster,
            structure: structure.clone(),
            modes: theory.options.modes,
            wanted: theory.orders,
            orders,
            classes: Vec::new(),
            choices,
            one_helicity: OnceBox::new(),
            origin: None,
            programs: Shared::new(),
        })
    }

    /// The class of a member of a family.
    pub fn class(&self, member: usize) -> u32 {
        self.classes.get(member).copied().unwrap_or_default()
    }

    /// The wanted products of two orders, each once, as places in `orders`.
    pub fn products(&self) -> impl Iterator<Item = [usize; 2]> {
        let all = (0..self.orders.len()).flat_map(|b| (0..=b).map(move |a| [a, b]));
        all.filter(|&[a, b]| self.wanted.selects(self.orders[a], self.orders[b]))
    }

    /// Whether the value is the square of the sum of all its orders.
    pub fn is_whole_square(&self) -> bool {
        2 * self.products().count() == self.orders.len() * (self.orders.len() + 1)
    }

    /// The terms of the square, by rising power of α.
    pub fn terms(&self) -> Vec<CouplingPowers> {
        let powers = |[a, b]: [usize; 2]| CouplingPowers::of(self.orders[a], self.orders[b]);
        let mut terms: Vec<CouplingPowers> = self.products().map(powers).collect();
        terms.sort_unstable();
        terms.dedup();
        terms
    }

    /// The power of α_s that programs leave to their caller: the lowest in the whole square.
    pub fn base_power(&self) -> usize {
        self.orders[0].qcd as usize
    }

    /// The bytes of its currents.
    pub fn bytes(&self) -> usize {
        let nodes = self.choices.iter().map(|c| size_of_val(&c.nodes[..]));
        let terms = self.choices.iter().flat_map(Currents::sums);
        nodes.chain(terms.map(size_of_val)).sum()
    }

    pub fn basis_for(&self, flows: Flows) -> Basis {
        self.basis.with_commutators(flows == Flows::Fewest)
    }

    /// About the most bytes that building and running a program take, with vectors of `vector_bytes`.
    pub fn estimated_bytes(&self, request: Request, vector_bytes: usize) -> f64 {
        let bytes = |currents| program::Size::of(self, currents, request).bytes(vector_bytes);
        self.choices.iter().map(bytes).fold(f64::INFINITY, f64::min)
    }

    /// The further choice for one helicity, where factors are so many that lines were resolved.
    fn one_helicity(&self, budget: Budget) -> Option<&Currents> {
        let is_resolved = |currents: &Currents| currents.lines == Lines::Resolved;
        let gains = self.roster.fermions != 0 && self.choices.iter().any(is_resolved);
        let (theory, survey) = self.origin.as_ref().filter(|_| gains)?;
        let build = || choices::for_one_helicity(theory, &self.roster, survey, budget);
        self.one_helicity.get_or_init(|| Box::new(build())).as_ref()
    }

    /// The program for `request`, built unless a living process has it already.
    pub fn program(
        &self,
        request: Request,
        vector_bytes: usize,
        budget: Budget,
    ) -> Result<Arc<Program>> {
        let bytes = self.estimated_bytes(request, vector_bytes);
        budget.check("it", bytes)?;
        // The arena's places are 32-bit numbers.
        if bytes / vector_bytes as f64 > 2e9 {
            extent::too_large(bytes)?;
        }
        self.programs.get(&request, || {
            let further = (request.spins() == Spins::One).then(|| self.one_helicity(budget));
            let further = further.flatten();
            let forced = further.and_then(|_| self.modes.forced(Mode::CouplingsInLines));
            let usual = self.choices.iter().filter(|_| forced != Some(true));
            let choices = usual.chain(further.filter(|_| forced != Some(false)));
            let with_size = |currents| (currents, program::Size::of(self, currents, request));
            let mut sizes: Vec<_> = choices.map(with_size).collect();
            sizes.retain(|(_, size)| budget.holds(size.bytes(vector_bytes)));
            sizes.sort_by(|a, b| a.1.work.total_cmp(&b.1.work));
            // The estimate is rough, so its close rivals are built too where that is quick.
            let (best, least) = (sizes[0].0, sizes[0].1.work);
            sizes.retain(|&(currents, ref size)| {
                std::ptr::eq(currents, best)
                    || (size.work <= 1.6 * least && choices::is_quick(currents))
            });
            let largest = sizes.iter().map(|(_, size)| size.bytes(vector_bytes));
            budget.reserve("it", largest.fold(0.0, f64::max))?;
            let programs = sizes.iter().map(|(c, _)| program::emit(self, c, request));
            let cheapest = programs.min_by_key(Program::cost);
            Ok(cheapest.expect("the smallest choice fits the budget"))
        })
    }
}
