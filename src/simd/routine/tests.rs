use super::code::Code;
use super::recording::Recording;
use super::tape::Operation;
use super::{Routine, Symbol, Work, trial};
use crate::numeric::DoubleDouble;
use crate::simd::{Backend, Job, Lanes};

/// The first half of the cells are inputs, and the second results.
const HALF: usize = 60;
/// A table of this length needs both short and long offsets.
const ENTRIES: usize = 100;

/// Seeded arithmetic of every kind, with more live values than registers, and with the constants and
/// repeated operands that a tape simplifies.
#[inline(always)]
fn scramble<V: Lanes>(cells: &mut [V], table: &[DoubleDouble], mut seed: u64) {
    let mut below = |bound: usize| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (seed >> 33) as usize % bound
    };
    let (mut values, half) = (cells[..HALF].to_vec(), V::constant(0.5));
    let constants = [
        V::ZERO,
        V::constant(1.0),
        half,
        V::lane_bit(0),
        V::lane_bit(1),
    ];
    for _ in 0..300 {
        let mut operands = [V::ZERO; 4];
        for at in 0..4 {
            let operand = match below(9) {
                0 => constants[below(constants.len())],
                1 => operands[0],
                2 => V::from_table(table, below(ENTRIES)),
                _ => values[below(HALF)],
            };
            operands[at] = if below(3) == 0 { -operand } else { operand };
        }
        let [a, b, c, d] = operands;
        values[below(HALF)] = match below(14) {
            0 => a + b,
            1 => a - b,
            2 => a * b,
            3 => a / (b.abs() + half),
            4 => a.abs().sqrt(),
            5 => a.if_less(b, c, d),
            6 => a.if_less(b, a, b),
            7 => a.max(b),
            8 => a.flip(below(2)),
            9 => (a * half).mul_add(b, a * (b * half)),
            10 => c * half + c * half,
            11 => a.neg_mul_add(b, c),
            _ => a.mul_add(b, c),
        };
    }
    cells[HALF..2 * HALF].copy_from_slice(&values);
}

fn with_work<T>(seed: u64, make: impl FnOnce(Work) -> T) -> T {
    make(Work {
        cells: 2 * HALF,
        results: std::slice::from_ref(&(HALF..2 * HALF)),
        steps: 400,
        run: &|cells: &mut [Symbol]| scramble(cells, &[], seed),
    })
}

/// What the routine leaves in the cells if it runs, and what the arithmetic itself does.
struct Both<'a>(&'a Routine, u64);

impl Job<f64> for Both<'_> {
    type Output = (Option<Vec<f64>>, Vec<f64>);

    fn run<V: Lanes<Scalar = f64>>(self) -> Self::Output {
        let mut found = vec![V::ZERO; self.0.cells().max(2 * HALF)];
        for (word, number) in V::words_mut(&mut found).iter_mut().zip(1..) {
            *word = f64::from(number).sin();
        }
        let entry = |at| DoubleDouble::from_parts((at as f64 + self.1 as f64).cos(), 1e-18);
        let (mut expected, table) = (found.clone(), Vec::from_iter((0..ENTRIES).map(entry)));
        V::enabled(
            #[inline(always)]
            || scramble(&mut expected, &table, self.1),
        );
        let words = |cells: &[V]| V::words(&cells[..2 * HALF]).to_vec();
        (
            self.0.run(&mut found, &table).then(|| words(&found)),
            words(&expected),
        )
    }
}

fn wide_backends() -> impl Iterator<Item = Backend> {
    Backend::available().into_iter().filter(|b| b.lanes() >= 4)
}

#[test]
fn a_routine_gives_exactly_what_its_arithmetic_does() {
    for (backend, seed) in wide_backends().flat_map(|b| (0..200).map(move |seed| (b, seed))) {
        let routine = with_work(seed, |work| Routine::new([backend; 2], work));
        let (found, expected) = backend.dispatch(Both(&routine, seed));
        assert!(found == Some(expected), "{backend}, seed {seed}");
    }
}

#[test]
fn products_that_cancel_leave_no_step() {
    let half = || Symbol::constant(0.5);
    let recording = Recording::new(Work {
        cells: 3,
        results: std::slice::from_ref(&(2..3)),
        steps: 4,
        run: &|c| c[2] = (c[0] * half()).neg_mul_add(c[1], c[0] * (c[1] * half())),
    });
    assert_eq!((recording.order.len(), recording.outputs.len()), (0, 1));
}

#[test]
fn a_routine_leaves_other_vectors_to_the_kernels() {
    let routine = with_work(0, |work| Routine::new([Backend::available()[0]; 2], work));
    assert_eq!(Backend::Scalar.dispatch(Both(&routine, 0)).0, None);
}

#[test]
fn code_that_differs_from_its_tape_fails_its_trial() {
    for backend in wide_backends() {
        let mut recording = Recording::new(Work {
            cells: 3,
            results: std::slice::from_ref(&(2..3)),
            steps: 1,
            run: &|cells| cells[2] = cells[0] + cells[1],
        });
        let code = Code::new(&recording, backend).unwrap();
        assert!(trial::passes(&recording, &code, backend));
        recording.steps[recording.order[0] as usize].operation = Operation::Sub;
        assert!(!trial::passes(&recording, &code, backend));
    }
}
