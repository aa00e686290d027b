//! Runs a program's operations.

use super::algebra::add;
use super::arena::{Arena, offsets};
use super::assembly::assemble;
use super::{closings, parts, vertices};
use crate::amplitude::{Kernel, Op, Program};
use crate::simd::Lanes;

/// The first operation of `ops`, or all of its run. Returns how many that were. Each kernel is a
/// function of its own, which keeps its loops in registers.
#[inline(always)]
fn step<V: Lanes>(m: Arena<V>, table: &[u32], ops: &[Op]) -> usize {
    let op = &ops[0];
    macro_rules! one {
        (|$m:ident, $op:ident, $table:pat_param| $work:expr) => {
            V::kernel(
                #[inline(always)]
                |$m: Arena<V>, $op: &Op, $table: &[u32]| $work,
                m,
                op,
                table,
            )
        };
    }
    // For operations so short that a call for each would double their time.
    macro_rules! each {
        (|$m:ident, $op:ident, $table:pat_param| $work:expr) => {
            if V::WIDTH > 1 && op.run > 1 {
                V::kernel(
                    #[inline(always)]
                    |$m: Arena<V>, ops: &[Op], $table: &[u32]| {
                        for $op in ops {
                            $work;
                        }
                    },
                    m,
                    &ops[..op.run.into()],
                    table,
                );
                return op.run.into();
            } else {
                one!(|$m, $op, $table| $work)
            }
        };
    }
    macro_rules! run {
        ($kernel:expr) => {
            one!(|m, op, _| $kernel(m, op))
        };
        // The listed numbers of states are common enough to have code of their own.
        ($kernel:expr, $($how:ident($a:literal, $b:literal)),+) => {
            match (op.shape.a_states, op.shape.b_states) {
                $(($a, $b) if V::WIDTH > 1 => $how!(|m, op, table| {
                    let first = op.shape.offsets as usize;
                    $kernel(m, op, table[first..first + $a + $b].split_at($a))
                }),)+
                _ => run!($kernel, table),
            }
        };
        // Small processes are mostly products of single states, for which the loops fold away.
        ($kernel:expr, table) => {
            if V::WIDTH > 1 && op.shape.a_states | op.shape.b_states == 1 {
                each!(|m, op, _| $kernel(m, op, (&[0], &[0])))
            } else {
                one!(|m, op, table| $kernel(m, op, offsets(table, op)))
            }
        };
    }
    match op.kernel {
        Kernel::Gluons { a, b, out } => match (a, b, out) {
            (false, false, false) => run!(vertices::gluons::<V, false, false, false>, table),
            (false, false, true) => run!(vertices::gluons::<V, false, false, true>, table),
            (false, true, false) => run!(vertices::gluons::<V, false, true, false>, table),
            (false, true, true) => run!(vertices::gluons::<V, false, true, true>, table),
            (true, false, false) => run!(vertices::gluons::<V, true, false, false>, table),
            (true, false, true) => run!(vertices::gluons::<V, true, false, true>, table),
            (true, true, false) => run!(vertices::gluons::<V, true, true, false>, table),
            (true, true, true) => run!(vertices::gluons::<V, true, true, true>, table),
        },
        Kernel::Weyl => run!(
            vertices::weyl,
            one(1, 2),
            each(2, 1),
            each(2, 2),
            each(4, 1)
        ),
        Kernel::Dirac => run!(vertices::dirac::<V, false>, table),
        Kernel::Axial => run!(vertices::dirac::<V, true>, table),
        Kernel::Yukawa => run!(vertices::yukawa),
        Kernel::WeylPair => run!(vertices::weyl_pair, one(1, 2), one(2, 1)),
        Kernel::DiracPair => run!(vertices::dirac_pair, table),
        Kernel::CloseVector => run!(closings::vector, one(1, 4), one(2, 2), one(2, 4)),
        Kernel::CloseTensor => run!(closings::tensor, each(1, 2), each(1, 4), one(2, 2)),
        Kernel::CloseWeyl => run!(
            closings::weyl,
            each(1, 2),
            each(2, 1),
            one(2, 2),
            one(2, 4),
            one(4, 2)
        ),
        Kernel::CloseDirac => run!(closings::dirac, table),
        Kernel::PropagateGluon => run!(vertices::propagate_gluon),
        Kernel::PropagateWeyl => run!(vertices::propagate_quark::<V, false>),
        Kernel::PropagateDirac => run!(vertices::propagate_quark::<V, true>),
        Kernel::PropagateWide => run!(vertices::propagate_wide),
        Kernel::PackParts => run!(parts::pack),
        Kernel::ReduceParts => each!(|m, op, _| parts::reduce(m, op)),
        Kernel::UnpackParts => each!(|m, op, _| parts::unpack(m, op)),
        Kernel::Add => match op.b {
            1 => each!(|m, op, _| add_row(m, op, 1)),
            2 => each!(|m, op, _| add_row(m, op, 2)),
            4 => each!(|m, op, _| add_row(m, op, 4)),
            _ => one!(|m, op, _| add_row(m, op, op.b as usize)),
        },
        Kernel::Clear => clear(m, op),
        Kernel::Momentum => add_momenta(m, op),
        Kernel::VertexMomenta => vertices::vertex_momenta(m, op),
    }
    1
}

#[inline(always)]
fn clear<V: Lanes>(m: Arena<V>, op: &Op) {
    for cell in m.cells(op.out as usize, op.b as usize) {
        cell.set(V::ZERO);
    }
}

#[inline(always)]
fn add_momenta<V: Lanes>(m: Arena<V>, op: &Op) {
    let sum = add(m.load::<4>(op.a as usize), m.load(op.b as usize));
    m.store(op.out as usize, sum);
}

#[inline(always)]
fn add_row<V: Lanes>(m: Arena<V>, op: &Op, length: usize) {
    let (from, to) = (
        m.cells(op.a as usize, length),
        m.cells(op.out as usize, length),
    );
    let factor = V::constant(op.coefficient);
    if op.first {
        for (to, from) in to.iter().zip(from) {
            to.set(factor * from.get());
        }
    } else {
        for (to, from) in to.iter().zip(from) {
            to.set(factor.mul_add(from.get(), to.get()));
        }
    }
}

/// From the external currents, denominators and couplings to `program.amplitudes`.
pub(crate) fn recurse<V: Lanes>(vectors: &mut [V], program: &Program) {
    V::enabled(
        #[inline(always)]
        || {
            let m = Arena::new(vectors);
            let table = &program.offsets[..];
            let mut ops = &program.ops[..];
            while !ops.is_empty() {
                ops = &ops[step(m, table, ops)..];
            }
            assemble(m, program);
        },
    );
}
