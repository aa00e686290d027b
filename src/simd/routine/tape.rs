//! Vector arithmetic as a list of steps, simplified while it is written down.
//!
//! A step that is there already is not added again, constants are folded, and signs move into the
//! multiply-adds. None of this changes a finite result, except that a b − a b loses its rounding error.
//! Double-double needs that error, so it cannot be recorded.

use crate::simd::MOST_LANES;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operation {
    /// The vector in a cell of the workspace.
    Input,
    /// A vector that is part of the code.
    Literal,
    /// An entry of the table, in every lane.
    Entry,
    Add,
    Sub,
    Mul,
    Div,
    /// a if a < b, or if a > b, and else b.
    Min,
    Max,
    /// `And` and `Xor` act on the bits.
    And,
    Xor,
    /// A mask with all bits set in the lanes where a < b.
    Less,
    Sqrt,
    /// See [`Lanes::flip`](crate::simd::Lanes::flip).
    Flip(u8),
    /// c + a b and c − a b.
    MulAdd,
    NegMulAdd,
    /// b in the lanes where c has its bits set, and a in the others.
    Select,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Step {
    pub operation: Operation,
    /// Earlier steps.
    pub arguments: [u32; 3],
}

impl Step {
    /// Whether the step's result is in memory from the start, so that it needs no instruction.
    pub fn is_given(&self) -> bool {
        matches!(self.operation, Operation::Input | Operation::Literal)
    }

    pub fn operands(&self) -> &[u32] {
        &self.arguments[..match self.operation {
            Operation::Input | Operation::Literal | Operation::Entry => 0,
            Operation::Sqrt | Operation::Flip(_) => 1,
            Operation::MulAdd | Operation::NegMulAdd | Operation::Select => 3,
            _ => 2,
        }]
    }
}

/// Twice the number of a step, plus one for the negative of its result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Value(u32);

impl Value {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(2);
    const HALF: Self = Self(4);

    pub fn step(self) -> u32 {
        self.0 >> 1
    }

    fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    fn is(self, up_to_sign: Self) -> bool {
        self.step() == up_to_sign.step()
    }

    pub fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }
}

const HASH_BITS: u32 = 12;

pub(super) type Literal = [f64; MOST_LANES];

pub(super) struct Tape {
    pub steps: Vec<Step>,
    pub constants: Vec<Literal>,
    /// The latest steps with each hash. A step that is forgotten is only done twice.
    known_steps: Vec<[u32; 4]>,
    known_constants: FxHashMap<[u64; MOST_LANES], Value>,
}

impl Tape {
    pub fn new(capacity: usize) -> Self {
        let mut tape = Self {
            steps: Vec::with_capacity(capacity),
            constants: Vec::new(),
            known_steps: vec![[0; 4]; 1 << HASH_BITS],
            known_constants: FxHashMap::default(),
        };
        tape.bits([0.0; MOST_LANES]);
        tape.bits([1.0; MOST_LANES]);
        tape.bits([0.5; MOST_LANES]);
        tape
    }

    fn push(&mut self, operation: Operation, arguments: [u32; 3]) -> Value {
        let step = Step {
            operation,
            arguments,
        };
        let [a, b, c] = arguments.map(u64::from);
        let hash = (a | b << 21 | c << 42).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - HASH_BITS);
        let known = &mut self.known_steps[hash as usize];
        let is_it = |&number: &u32| self.steps.get(number as usize) == Some(&step);
        // Nothing has used the latest step yet.
        let is_new = arguments.contains(&(self.steps.len() as u32).wrapping_sub(1));
        let found = (!is_new).then(|| known.iter().copied().find(is_it));
        let number = found.flatten().unwrap_or_else(|| {
            *known = [self.steps.len() as u32, known[0], known[1], known[2]];
            self.steps.push(step);
            known[0]
        });
        Value(number << 1)
    }

    pub fn input(&mut self, cell: usize) -> Value {
        self.steps.push(Step {
            operation: Operation::Input,
            arguments: [cell as u32, 0, 0],
        });
        Value((self.steps.len() as u32 - 1) << 1)
    }

    pub fn entry(&mut self, entry: usize) -> Value {
        self.push(Operation::Entry, [entry as u32, 0, 0])
    }

    /// A constant with exactly these bits.
    fn bits(&mut self, lanes: Literal) -> Value {
        let key = lanes.map(f64::to_bits);
        if let Some(&known) = self.known_constants.get(&key) {
            return known;
        }
        self.constants.push(lanes);
        let value = self.push(Operation::Literal, [self.constants.len() as u32 - 1, 0, 0]);
        self.known_constants.insert(key, value);
        value
    }

    pub fn constant(&mut self, lanes: Literal) -> Value {
        let negate = lanes[0] < 0.0;
        self.bits(lanes.map(|x| if negate { 0.0 - x } else { x + 0.0 }))
            .negated_if(negate)
    }

    fn lanes(&self, value: Value) -> Option<Literal> {
        let step = self.steps[value.step() as usize];
        let sign = if value.is_negated() { -1.0 } else { 1.0 };
        (step.operation == Operation::Literal)
            .then(|| self.constants[step.arguments[0] as usize].map(|x| sign * x))
    }

    /// The result of two constants.
    fn folded(&mut self, [a, b]: [Value; 2], work: impl Fn(f64, f64) -> f64) -> Option<Value> {
        let (a, b) = (self.lanes(a)?, self.lanes(b)?);
        Some(self.constant(std::array::from_fn(|lane| work(a[lane], b[lane]))))
    }

    /// The step whose result is `value` with its sign.
    pub fn signed(&mut self, value: Value) -> u32 {
        if !value.is_negated() || value.is(Value::ZERO) {
            return value.step();
        }
        if let Some(lanes) = self.lanes(value) {
            return self.bits(lanes).step();
        }
        let sign = self.bits([-0.0; MOST_LANES]).step();
        self.push(Operation::Xor, [value.step(), sign, 0]).step()
    }

    pub fn add(&mut self, a: Value, b: Value) -> Value {
        let (a, b) = if a.0 < b.0 { (a, b) } else { (b, a) };
        if a.is(Value::ZERO) {
            return b;
        }
        if let Some(folded) = self.folded([b, a], |b, a| a + b) {
            return folded;
        }
        if let (true, (whole, factor)) = (a == b, self.halved(a))
            && factor.abs() == 0.5
        {
            return Value(whole << 1).negated_if(factor < 0.0);
        }
        let operation = match a.is_negated() == b.is_negated() {
            true => Operation::Add,
            false => Operation::Sub,
        };
        self.push(operation, [a.step(), b.step(), 0])
            .negated_if(a.is_negated())
    }

    pub fn mul(&mut self, a: Value, b: Value) -> Value {
        let (a, b) = if a.0 < b.0 { (a, b) } else { (b, a) };
        if a.is(Value::ZERO) {
            return Value::ZERO;
        }
        if a.is(Value::ONE) {
            return b.negated_if(a.is_negated());
        }
        if let Some(folded) = self.folded([b, a], |b, a| a * b) {
            return folded;
        }
        self.push(Operation::Mul, [a.step(), b.step(), 0])
            .negated_if(a.is_negated() != b.is_negated())
    }

    /// A step, and the ±1 or ±½ that makes `value` of it.
    fn halved(&self, value: Value) -> (u32, f64) {
        let sign = if value.is_negated() { -1.0 } else { 1.0 };
        let step = self.steps[value.step() as usize];
        match (step.operation, step.arguments) {
            (Operation::Mul, [half, whole, _]) if half == Value::HALF.step() => (whole, 0.5 * sign),
            _ => (value.step(), sign),
        }
    }

    /// a b + c, if c is ± a b with the halves elsewhere. The light-cone components of polarisations
    /// make many of these.
    fn twin_products(&mut self, factors: [Value; 2], c: Value) -> Option<Value> {
        let product = self.steps[c.step() as usize];
        if product.operation != Operation::Mul {
            return None;
        }
        let [p, q, _] = product.arguments.map(|step| Value(step << 1));
        let [(a, x), (b, y)] = factors.map(|factor| self.halved(factor));
        let [(p, u), (q, v)] = [p.negated_if(c.is_negated()), q].map(|factor| self.halved(factor));
        if [a, b] != [p, q] && [a, b] != [q, p] {
            return None;
        }
        let (total, a, b) = (x * y + u * v, Value(a << 1), Value(b << 1));
        match total.abs() {
            0.0 => Some(Value::ZERO),
            1.0 => Some(self.mul(a, b).negated_if(total < 0.0)),
            _ => None,
        }
    }

    /// a b + c.
    pub fn mul_add(&mut self, a: Value, b: Value, c: Value) -> Value {
        let (a, b) = if a.0 < b.0 { (a, b) } else { (b, a) };
        if a.is(Value::ZERO) || a.is(Value::ONE) || c.is(Value::ZERO) {
            let product = self.mul(a, b);
            return self.add(product, c);
        }
        if let Some(sum) = self.twin_products([a, b], c) {
            return sum;
        }
        let operation = match a.is_negated() ^ b.is_negated() ^ c.is_negated() {
            false => Operation::MulAdd,
            true => Operation::NegMulAdd,
        };
        self.push(operation, [a.step(), b.step(), c.step()])
            .negated_if(c.is_negated())
    }

    pub fn div(&mut self, a: Value, b: Value) -> Value {
        self.folded([b, a], |b, a| a / b).unwrap_or_else(|| {
            self.push(Operation::Div, [a.step(), b.step(), 0])
                .negated_if(a.is_negated() != b.is_negated())
        })
    }

    pub fn sqrt(&mut self, a: Value) -> Value {
        let a = self.signed(a);
        self.push(Operation::Sqrt, [a, 0, 0])
    }

    pub fn abs(&mut self, a: Value) -> Value {
        self.folded([a, a], |a, _| a.abs()).unwrap_or_else(|| {
            let mask = self.bits([f64::from_bits(u64::MAX >> 1); MOST_LANES]);
            self.push(Operation::And, [a.step(), mask.step(), 0])
        })
    }

    pub fn flip(&mut self, a: Value, bit: usize) -> Value {
        if let Some(lanes) = self.lanes(a) {
            return self.constant(std::array::from_fn(|lane| lanes[lane ^ 1 << bit]));
        }
        self.push(Operation::Flip(bit as u8), [a.step(), 0, 0])
            .negated_if(a.is_negated())
    }

    /// `then` in the lanes where a < b, and `otherwise` in the others.
    pub fn if_less(&mut self, [a, b]: [Value; 2], then: Value, otherwise: Value) -> Value {
        if then == otherwise || (then.is(Value::ZERO) && otherwise.is(Value::ZERO)) {
            return then;
        }
        let mask = if let Some((a, b)) = self.lanes(a).zip(self.lanes(b)) {
            let is_less: [bool; MOST_LANES] = std::array::from_fn(|lane| a[lane] < b[lane]);
            if is_less == [is_less[0]; MOST_LANES] {
                return if is_less[0] { then } else { otherwise };
            }
            self.bits(is_less.map(|is| f64::from_bits(u64::MAX * u64::from(is))))
        } else {
            let [left, right] = [a, b].map(|value| self.signed(value));
            if [then, otherwise] == [a, b] {
                return self.push(Operation::Min, [left, right, 0]);
            }
            if [then, otherwise] == [b, a] {
                return self.push(Operation::Max, [right, left, 0]);
            }
            self.push(Operation::Less, [left, right, 0])
        };
        if otherwise.is(Value::ZERO) {
            let masked = self.push(Operation::And, [then.step(), mask.step(), 0]);
            return masked.negated_if(then.is_negated());
        }
        let negate = otherwise.is_negated();
        let then = self.signed(then.negated_if(negate));
        self.push(Operation::Select, [otherwise.step(), then, mask.step()])
            .negated_if(negate)
    }
}
