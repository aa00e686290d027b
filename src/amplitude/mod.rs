//! Compiles the recursion of a process into a program. No number of a point is seen here.
//!
//! | Step | Adds | Result |
//! | --- | --- | --- |
//! | `diagrams` | flavours and coupling orders, from the table of vertices | branches |
//! | `currents` | spin, and the factors that stand for couplings | nodes without colour |
//! | `flows` | colour | one node for each flow |
//! | `program` | places in memory | a list of operations |

mod currents;
mod diagrams;
mod factors;
mod flows;
mod graph;
mod legs;
mod numbering;
mod orders;
mod poles;
mod program;
mod scalars;
mod survey;

pub(crate) use legs::{Legs, Roster, contains, members};
pub(crate) use numbering::Numbering;
pub use orders::CouplingPowers;
pub(crate) use orders::{Bounds, FREE, Orders};
pub(crate) use poles::{Denominator, Poles};
pub(crate) use program::{
    Assembly, Flows, Kernel, Kind, LaneUse, Op, Program, Request, Spins, Wavefunction, leg,
};
pub(crate) use survey::{Flavours, Survey, Theory, check_size, renamed_for_qcd, search_bytes};

use crate::colour::Basis;
use crate::error::{Result, fail};
use crate::model::{Model, Order};
use crate::particle::Particle;
use crate::scratch::Budget;
use crate::shared::Shared;
use currents::{Builder, Currents};
use diagrams::Centre;
use graph::Lines;
use std::sync::Arc;

/// About the memory that one term of a current takes, from the search to the program.
const BYTES_PER_TERM: f64 = 400.0;

/// The recursion of one process without its colour, or of several that differ only in flavours.
pub(crate) struct Amplitude {
    pub roster: Roster,
    /// That of all colour flows.
    pub basis: Basis,
    pub n_colours: f64,
    /// What was asked for, and the orders that it leaves, from the lowest in QCD.
    pub wanted: Orders,
    pub orders: Vec<Order>,
    /// For a family, the *class* of each set of flavours: those of one class have equal couplings.
    pub classes: Vec<u32>,
    /// Ways to the same value. A program takes the one that is cheapest for it.
    choices: Vec<Currents>,
    programs: Shared<Request, Program>,
}

impl Amplitude {
    /// The amplitude of `particles`, by position, unless a living process has it already. With no
    /// `orders` it has the lowest electroweak order that has a graph. `None` if there is no graph.
    pub fn shared(
        model: &Model,
        particles: &[Particle],
        orders: Option<Orders>,
        budget: Budget,
    ) -> Result<Option<Arc<Self>>> {
        static AMPLITUDES: Shared<(Vec<Particle>, Orders, Model), Amplitude> = Shared::new();
        let lowest = orders::possible_qed(particles).map(Orders::exactly_qed);
        for orders in orders
            .into_iter()
            .chain(lowest.filter(|_| orders.is_none()))
        {
            let particles = match orders.most().qed {
                0 => renamed_for_qcd(model, particles),
                _ => particles.to_vec(),
            };
            let key = (particles, orders, model.physics());
            if let Some(known) = AMPLITUDES.find(&key) {
                return Ok(Some(known));
            }
            let theory = Theory::new(model, &key.0, orders)?;
            if let Some(survey) = theory.survey(&key.0[..]) {
                let build = || Self::new(&theory, &[&survey], budget);
                return AMPLITUDES.get(&key, build).map(Some);
            }
        }
        Ok(None)
    }

    /// One recursion for sets of flavours whose surveys agree in `dirac` and `trace`, and whose
    /// legs agree in spin, colour and mass. Its programs give the value of each class.
    pub fn of_family(theory: &Theory, surveys: &[&Survey], budget: Budget) -> Result<Self> {
        let mut amplitude = Self::new(theory, surveys, budget)?;
        let (mut classes, mut first_members) = (Numbering::default(), Vec::new());
        for member in 0..surveys.len() {
            let summands = amplitude
                .choices
                .iter()
                .map(|currents| &currents.amplitudes[member]);
            amplitude
                .classes
                .push(classes.number(summands.collect::<Vec<_>>()));
            first_members.resize(classes.len(), member);
        }
        for currents in &mut amplitude.choices {
            let kept = first_members
                .iter()
                .map(|&member| std::mem::take(&mut currents.amplitudes[member]));
            currents.amplitudes = kept.collect();
        }
        Ok(amplitude)
    }

    fn new(theory: &Theory, surveys: &[&Survey], budget: Budget) -> Result<Self> {
        let (model, first) = (&theory.model, surveys[0]);
        let roster = Roster::new(model, &first.flavours.particles);
        let room =
            (budget.0.max(survey::ALWAYS_SEARCHED.0) * 1_048_576.0 / BYTES_PER_TERM) as usize;
        let mut choices = Vec::new();
        for centre in Centre::choices(&roster) {
            let build = |lines: Lines| {
                let mut builder = Builder::new(theory, &roster, lines, room);
                for Survey {
                    flavours, orders, ..
                } in surveys
                {
                    let wanted = |order| orders.contains(&order);
                    builder.add(
                        flavours,
                        &theory.diagrams(&roster, &centre, flavours, wanted),
                    )?;
                }
                Some(builder.finish())
            };
            // Resolved lines can win only where paired ones keep many factors apart.
            let paired = build(Lines::Paired { dirac: first.dirac });
            let few = |currents: &Currents| {
                currents.partials.len() <= 2 * roster.quark_lines.max(1) * currents.pairings.len()
            };
            let resolved = (!paired.as_ref().is_some_and(few)).then(|| build(Lines::Resolved));
            choices.extend(paired.into_iter().chain(resolved.flatten()));
        }
        if choices.is_empty() {
            fail!(
                MemoryLimit,
                "its currents would need more than the memory_limit of {} MiB",
                budget.0
            );
        }
        let mut orders: Vec<Order> = surveys.iter().flat_map(|f| f.orders.clone()).collect();
        orders.sort_unstable_by_key(|order| (order.qcd, order.qed));
        orders.dedup();
        Ok(Self {
            basis: roster.basis(first.trace),
            roster,
            n_colours: model.n_colours,
            wanted: theory.orders,
            orders,
            classes: Vec::new(),
            choices,
            programs: Shared::new(),
        })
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
        let terms = |currents: &Currents| {
            let nodes = currents
                .nodes
                .iter()
                .map(|node| size_of_val(node) + size_of_val(node.terms()));
            nodes
                .chain(
                    currents
                        .partials
                        .iter()
                        .map(|terms| size_of_val(&terms[..])),
                )
                .sum::<usize>()
        };
        self.choices.iter().map(terms).sum()
    }

    pub fn basis_for(&self, flows: Flows) -> Basis {
        Basis {
            commutators: flows == Flows::Fewest && self.basis.can_use_commutators(),
            ..self.basis
        }
    }

    /// About the most bytes that building and running a program take, with vectors of `vector_bytes`.
    pub fn estimated_bytes(&self, request: Request, vector_bytes: usize) -> f64 {
        let bytes = |currents| program::Size::of(self, currents, request).bytes(vector_bytes);
        self.choices.iter().map(bytes).fold(f64::INFINITY, f64::min)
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
            survey::too_large(bytes)?;
        }
        self.programs.get(&request, || {
            let sizes = self
                .choices
                .iter()
                .map(|c| (c, program::Size::of(self, c, request)));
            let mut sizes: Vec<_> = sizes.collect();
            sizes.retain(|(_, size)| budget.check("it", size.bytes(vector_bytes)).is_ok());
            let least = sizes
                .iter()
                .map(|(_, size)| size.work)
                .fold(f64::INFINITY, f64::min);
            sizes.retain(|(_, size)| size.work <= 1.6 * least);
            let largest = sizes.iter().map(|(_, size)| size.bytes(vector_bytes));
            budget.reserve("it", largest.fold(0.0, f64::max))?;
            let programs = sizes
                .iter()
                .map(|(currents, _)| program::emit(self, currents, request));
            Ok(programs
                .min_by_key(Program::cost)
                .expect("the smallest choice fits the budget"))
        })
    }
}
