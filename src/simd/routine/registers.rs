//! Gives the values of a tape their registers, and places in memory while they have none.
//!
//! The value that leaves its register is the one whose next use is furthest away, as in Belady, IBM
//! Systems Journal 5 (1966) 78.

use super::recording::Recording;
use super::spares::{GROUP, Spares};
use super::tape::{Operation, Step};

pub(super) type Register = u8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Location {
    Register(Register),
    /// A vector of the workspace.
    Cell(u32),
    Literal(u32),
    /// The table has one number for all lanes, so only [`Operation::Entry`] can read it.
    Entry(u32),
}

/// Which operand of a multiply-add is replaced by the result, and which may be in memory.
#[derive(Clone, Copy, Debug)]
pub(super) enum FmaOrder {
    /// to = to ± a b.
    Sum,
    /// to = b ± to a.
    SumInMemory,
    /// to = a ± to b.
    Factor,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Action {
    /// to = b.
    Load,
    /// b = to.
    Store,
    /// to = a ∘ b, or the operation of b alone.
    Plain(Operation),
    /// A multiply-add, whose product is subtracted if it is `negated`.
    MulAdd { negated: bool, order: FmaOrder },
    /// A selection by the mask in this register.
    Select(Register),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Instruction {
    pub action: Action,
    pub to: Register,
    pub a: Register,
    pub b: Location,
}

const NEVER: u32 = u32::MAX >> 5;
const MOST_REGISTERS: usize = 32;

#[derive(Clone, Copy)]
struct Whereabouts {
    register: Option<Register>,
    memory: Option<Location>,
    next_use: u32,
}

struct Allocation {
    values: Vec<Whereabouts>,
    /// The value in each register.
    holds: [u32; MOST_REGISTERS],
    /// The time of each register's next use. A free register has the latest.
    distance: [u32; MOST_REGISTERS],
    registers: usize,
    /// A bit for each register that the current step reads.
    pinned: u32,
    spares: Spares,
    /// The cell of the first of them.
    first_spare: u32,
    instructions: Vec<Instruction>,
}

impl Allocation {
    fn emit(&mut self, action: Action, to: Register, a: Register, b: Location) {
        self.instructions.push(Instruction { action, to, a, b });
    }

    fn place(&self, value: u32) -> Location {
        let value = self.values[value as usize];
        (value.register.map(Location::Register).or(value.memory))
            .expect("a live value is somewhere")
    }

    fn next_use(&self, value: u32) -> u32 {
        self.values[value as usize].next_use
    }

    fn is_held(&self, value: u32) -> bool {
        self.values[value as usize].register.is_some()
    }

    /// Makes sure that nothing is lost if the register is overwritten.
    fn vacate(&mut self, register: Register) {
        let held = std::mem::replace(&mut self.holds[usize::from(register)], NEVER);
        self.distance[usize::from(register)] = NEVER;
        let Some(value) = self.values.get_mut(held as usize) else {
            return;
        };
        value.register = None;
        if value.memory.is_none() && value.next_use != NEVER {
            let spare = Location::Cell(self.first_spare + self.spares.take());
            value.memory = Some(spare);
            self.emit(Action::Store, register, 0, spare);
        }
    }

    /// The register whose next use is furthest away, among those that the step does not read. Its number
    /// rides in the low bits of the distance.
    fn furthest(&self) -> Register {
        let mut best = 0;
        for (register, &distance) in self.distance[..self.registers].iter().enumerate() {
            let is_free = (self.pinned >> register & 1).wrapping_sub(1);
            best = best.max(((distance << 5) | (31 - register as u32)) & is_free);
        }
        31 - (best & 31) as Register
    }

    fn assign(&mut self, register: Register, value: u32) {
        self.holds[usize::from(register)] = value;
        self.distance[usize::from(register)] = self.next_use(value);
        self.values[value as usize].register = Some(register);
    }

    fn vacant(&mut self) -> Register {
        let register = self.furthest();
        self.vacate(register);
        self.pinned |= 1 << register;
        register
    }

    fn in_register(&mut self, value: u32) -> Register {
        self.values[value as usize].register.unwrap_or_else(|| {
            let (from, register) = (self.place(value), self.vacant());
            self.emit(Action::Load, register, 0, from);
            self.assign(register, value);
            register
        })
    }

    /// The two, with one in a register: if neither is, the one that is used again sooner.
    fn first_in_register(&mut self, [a, b]: [u32; 2]) -> (Register, Location, bool) {
        let swapped = !self.is_held(a) && (self.is_held(b) || self.next_use(b) < self.next_use(a));
        let (a, b) = if swapped { (b, a) } else { (a, b) };
        (self.in_register(a), self.place(b), swapped)
    }

    /// The result replaces the operand that is missed least: one in a register that is not used again, or
    /// else one that has to be loaded anyway, or else the one that is used latest.
    fn mul_add(&mut self, negated: bool, operands: [u32; 3]) -> Register {
        let rank = |at: usize| {
            let (next_use, is_held) = (self.next_use(operands[at]), self.is_held(operands[at]));
            let is_free = is_held & (next_use == NEVER);
            u32::from(is_free) << 30 | u32::from(!is_held) << 29 | next_use << 2 | at as u32
        };
        let replaced = (rank(0).max(rank(1)).max(rank(2)) & 3) as usize;
        let value = operands[replaced];
        let others = [[1, 2], [0, 2], [0, 1]][replaced].map(|at| operands[at]);
        let own = self.in_register(value);
        let (a, b, swapped) = self.first_in_register(others);
        let mut to = own;
        let next_use = self.next_use(value);
        if next_use != NEVER && next_use < self.distance[usize::from(self.furthest())] {
            to = self.vacant();
            self.emit(Action::Load, to, 0, Location::Register(own));
        } else {
            self.vacate(own);
        }
        let order = match (replaced, swapped) {
            (2, _) => FmaOrder::Sum,
            (_, false) => FmaOrder::SumInMemory,
            (_, true) => FmaOrder::Factor,
        };
        self.emit(Action::MulAdd { negated, order }, to, a, b);
        to
    }

    /// Emits a step, and returns the register of its result.
    fn step(&mut self, step: &Step) -> Register {
        let (operation, [a, b, c]) = (step.operation, step.arguments);
        let (action, a, b) = match operation {
            Operation::MulAdd | Operation::NegMulAdd => {
                return self.mul_add(operation == Operation::NegMulAdd, step.arguments);
            }
            Operation::Select => {
                let action = Action::Select(self.in_register(c));
                (action, self.in_register(a), self.place(b))
            }
            Operation::Entry => (Action::Plain(operation), 0, Location::Entry(a)),
            Operation::Sqrt | Operation::Flip(0 | 1) => {
                (Action::Plain(operation), 0, self.place(a))
            }
            Operation::Flip(_) => (Action::Plain(operation), self.in_register(a), self.place(a)),
            Operation::Add | Operation::Mul | Operation::And | Operation::Xor => {
                let (a, b, _) = self.first_in_register([a, b]);
                (Action::Plain(operation), a, b)
            }
            _ => (Action::Plain(operation), self.in_register(a), self.place(b)),
        };
        // The operands are read before the result is written.
        self.pinned = 0;
        let to = self.vacant();
        self.emit(action, to, a, b);
        to
    }
}

/// The instructions of a recording on so many `registers`, and the number of cells that they use: those of
/// the work, and then the spare ones.
pub(super) fn allocate(recording: &Recording, registers: usize) -> (Vec<Instruction>, usize) {
    let (steps, order, outputs) = (&recording.steps, &recording.order, &recording.outputs);
    let whereabouts = |step: &Step| Whereabouts {
        register: None,
        memory: match step.operation {
            Operation::Input => Some(Location::Cell(step.arguments[0])),
            Operation::Literal => Some(Location::Literal(step.arguments[0])),
            _ => None,
        },
        next_use: NEVER,
    };
    let mut state = Allocation {
        values: steps.iter().map(whereabouts).collect(),
        holds: [NEVER; MOST_REGISTERS],
        distance: [NEVER; MOST_REGISTERS],
        registers,
        pinned: 0,
        spares: Spares::default(),
        first_spare: recording.cells.next_multiple_of(GROUP) as u32,
        instructions: Vec::with_capacity(2 * order.len()),
    };
    let mut later_uses = vec![[NEVER; 3]; order.len()];
    for (time, &number) in order.iter().enumerate().rev() {
        let operands = steps[number as usize].operands();
        for (later, &operand) in later_uses[time].iter_mut().zip(operands) {
            *later = state.next_use(operand);
        }
        for &operand in operands {
            state.values[operand as usize].next_use = time as u32;
        }
    }
    let (mut outputs, mut is_output) = (outputs.to_vec(), vec![false; steps.len()]);
    outputs.sort_unstable_by_key(|&(_, step)| step);
    for &(cell, step) in &outputs {
        is_output[step as usize] = true;
        if let Some(from) = state.values[step as usize].memory {
            state.emit(Action::Load, 0, 0, from);
            state.emit(Action::Store, 0, 0, Location::Cell(cell));
        }
    }
    for (&number, later_uses) in order.iter().zip(later_uses) {
        let step = &steps[number as usize];
        state.pinned = 0;
        for (&operand, later) in step.operands().iter().zip(later_uses) {
            let value = &mut state.values[operand as usize];
            value.next_use = later;
            if let Some(register) = value.register {
                state.distance[usize::from(register)] = later;
                state.pinned |= 1 << register;
            }
        }
        let to = state.step(step);
        state.assign(to, number);
        for &operand in step.operands() {
            let value = &mut state.values[operand as usize];
            if let (NEVER, Some(Location::Cell(cell))) = (value.next_use, value.memory)
                && let Some(spare) = cell.checked_sub(state.first_spare)
            {
                value.memory = None;
                state.spares.release(spare);
            }
        }
        if is_output[number as usize] {
            let first = outputs.partition_point(|&(_, step)| step < number);
            for &(cell, _) in outputs[first..].iter().take_while(|out| out.1 == number) {
                state.emit(Action::Store, to, 0, Location::Cell(cell));
                state.values[number as usize].memory = Some(Location::Cell(cell));
            }
        }
    }
    let cells = state.first_spare as usize + state.spares.len();
    (state.instructions, cells)
}
