//! Records a piece of work, and keeps the steps that its results need.

use super::symbol::{Symbol, record};
use super::tape::{Literal, Operation, Step, Tape};
use std::ops::Range;

/// Work on the first `cells` vectors of a workspace.
#[derive(Clone, Copy)]
pub(crate) struct Work<'a> {
    pub cells: usize,
    /// A routine writes only these cells, and none that it reads.
    pub results: &'a [Range<usize>],
    /// About how many steps it has.
    pub steps: usize,
    pub run: &'a dyn Fn(&mut [Symbol]),
}

impl Work<'_> {
    /// About the memory that making its routine takes.
    pub fn bytes(&self) -> f64 {
        150.0 * (self.steps + self.cells) as f64
    }
}

pub(super) struct Recording {
    pub cells: usize,
    pub steps: Vec<Step>,
    pub constants: Vec<Literal>,
    /// The steps to be done, without inputs and constants.
    pub order: Vec<u32>,
    /// The cells that change, each with the step whose result it gets.
    pub outputs: Vec<(u32, u32)>,
}

impl Recording {
    /// The length of the shortest table that has all the entries that it reads.
    pub fn entries(&self) -> usize {
        let is_entry = |step: &&Step| step.operation == Operation::Entry;
        let entries = self.steps.iter().filter(is_entry);
        entries.fold(0, |length, step| length.max(step.arguments[0] as usize + 1))
    }

    pub fn new(work: Work) -> Self {
        let mut tape = Tape::new(work.cells + work.steps);
        let inputs: Vec<_> = (0..work.cells).map(|cell| tape.input(cell)).collect();
        let mut cells: Vec<Symbol> = inputs.iter().copied().map(Symbol).collect();
        let mut tape = record(tape, || (work.run)(&mut cells));
        let mut outputs = Vec::new();
        for cell in work.results.iter().cloned().flatten() {
            let result = std::mem::replace(&mut cells[cell].0, inputs[cell]);
            if result != inputs[cell] {
                outputs.push((cell as u32, tape.signed(result)));
            }
        }
        let mut needed = vec![false; tape.steps.len()];
        let mut order = Vec::with_capacity(work.steps);
        for &(_, step) in &outputs {
            needed[step as usize] = true;
        }
        for (number, step) in tape.steps.iter().enumerate().rev() {
            if needed[number] && !step.is_given() {
                order.push(number as u32);
                for &operand in step.operands() {
                    needed[operand as usize] = true;
                }
            }
        }
        order.reverse();
        let is_read = |&(cell, _): &(u32, u32)| needed[inputs[cell as usize].step() as usize];
        assert!(!outputs.iter().any(is_read), "a result overwrites an input");
        Self {
            cells: work.cells,
            steps: tape.steps,
            constants: tape.constants,
            order,
            outputs,
        }
    }
}
