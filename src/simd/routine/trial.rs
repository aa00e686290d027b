//! Tries new machine code before it is trusted: on arbitrary numbers, it has to give exactly what the
//! steps of its tape give in the arithmetic of the kernels.

use super::code::Code;
use super::recording::Recording;
use super::tape::Operation;
use crate::numeric::DoubleDouble;
use crate::simd::{Backend, Job, Lanes, MOST_LANES};

struct Trial<'a>(&'a Recording, &'a Code);

pub(super) fn passes(recording: &Recording, code: &Code, backend: Backend) -> bool {
    backend.dispatch::<f64, _>(Trial(recording, code))
}

#[inline(always)]
fn bitwise<V: Lanes>(vectors: [V; 3], work: impl Fn([u64; 3]) -> u64) -> V {
    let (words, mut lanes) = (V::words(&vectors), [0.0; MOST_LANES]);
    for (lane, out) in lanes[..V::WIDTH].iter_mut().enumerate() {
        let bits = [0, 1, 2].map(|at| words[at * V::WIDTH + lane].to_bits());
        *out = f64::from_bits(work(bits));
    }
    V::load(&lanes)
}

#[inline(always)]
fn result<V: Lanes>(operation: Operation, operands @ [a, b, c]: [V; 3]) -> V {
    match operation {
        Operation::Input | Operation::Literal | Operation::Entry => a,
        Operation::Add => a + b,
        Operation::Sub => a - b,
        Operation::Mul => a * b,
        Operation::Div => a / b,
        Operation::Min => a.if_less(b, a, b),
        Operation::Max => b.if_less(a, a, b),
        Operation::And => bitwise(operands, |[a, b, _]| a & b),
        Operation::Xor => bitwise(operands, |[a, b, _]| a ^ b),
        Operation::Less => a.if_less(b, V::constant(f64::from_bits(u64::MAX)), V::ZERO),
        Operation::Sqrt => a.sqrt(),
        Operation::Flip(bit) => a.flip(bit.into()),
        Operation::MulAdd => a.mul_add(b, c),
        Operation::NegMulAdd => a.neg_mul_add(b, c),
        Operation::Select => bitwise(operands, |[a, b, mask]| a & !mask | b & mask),
    }
}

fn arbitrary(seed: u32) -> f64 {
    f64::from(seed.wrapping_mul(seed).wrapping_mul(0x9e37_79b9) as i32) * 1e-7
}

impl Job<f64> for Trial<'_> {
    type Output = bool;

    fn run<V: Lanes<Scalar = f64>>(self) -> bool {
        let Self(recording, code) = self;
        let mut workspace = vec![V::ZERO; code.cells()];
        let inputs = V::words_mut(&mut workspace[..recording.cells]);
        for (word, number) in inputs.iter_mut().zip(1_u32..) {
            *word = arbitrary(number);
        }
        let entry = |at: u32| DoubleDouble::from_parts(arbitrary(!at), arbitrary(at));
        let table: Vec<_> = (0..recording.entries() as u32).map(entry).collect();
        let mut values = vec![V::ZERO; recording.steps.len()];
        V::enabled(
            #[inline(always)]
            || {
                for (number, step) in recording.steps.iter().enumerate() {
                    let [a, b, c] = step.arguments.map(|argument| argument as usize);
                    values[number] = match step.operation {
                        Operation::Input => workspace[a],
                        Operation::Literal => V::load(&recording.constants[a]),
                        Operation::Entry => V::from_table(&table, a),
                        operation => result(operation, [values[a], values[b], values[c]]),
                    };
                }
            },
        );
        code.run(&mut workspace, &table);
        recording.outputs.iter().all(|&(cell, step)| {
            let both = [workspace[cell as usize], values[step as usize]];
            let (found, expected) = V::words(&both).split_at(V::WIDTH);
            let agree = |(a, b): (&f64, &f64)| a == b || (a.is_nan() && b.is_nan());
            found.iter().zip(expected).all(agree)
        })
    }
}
