//! The numbers that one handle gives the constants of an engine's programs.

use super::plan::Plan;
use crate::model::{Evaluator, Parameters, Structure};
use crate::numeric::DoubleDouble;
use once_cell::race::OnceBox;

/// One handle's tables for one engine, as a list that grows by a plan at each first call. It must not
/// outlive that engine, as it knows a plan by its address.
#[derive(Default)]
pub(crate) struct Tables(OnceBox<Link>);

struct Link {
    plan: usize,
    /// The table of each pass of the plan.
    numbers: [Box<[DoubleDouble]>; 2],
    next: Tables,
}

impl Tables {
    /// The table of each pass of a plan. `structure` is that of the `parameters`, in the engine's scheme.
    /// Threads that race each evaluate them, and none waits.
    #[inline(always)]
    pub(super) fn of(
        &self,
        plan: &Plan,
        parameters: &Parameters,
        structure: &Structure,
    ) -> &[Box<[DoubleDouble]>; 2] {
        let mut tables = self;
        loop {
            let link = (tables.0).get_or_init(|| Link::new(plan, parameters, structure));
            if link.plan == std::ptr::from_ref(plan).addr() {
                return &link.numbers;
            }
            tables = &link.next;
        }
    }
}

impl Link {
    #[cold]
    fn new(plan: &Plan, parameters: &Parameters, structure: &Structure) -> Box<Self> {
        let values = Evaluator::new(parameters, structure);
        let mut numbers = [Box::default(), Box::default()];
        for pass in &plan.passes {
            numbers[pass.number] = pass.program.constants.evaluate(&values);
        }
        Box::new(Self {
            plan: std::ptr::from_ref(plan).addr(),
            numbers,
            next: Tables::default(),
        })
    }
}
