//! Runs a program's operations.

use super::algebra::add;
use super::arena::{Arena, offsets};
use super::assembly::{assemble, separate};
use super::{bosons, closings, fermions, parts, propagators};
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
            if V::UNROLLED && op.run > 1 {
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
                $(($a, $b) if V::UNROLLED => $how!(|m, op, table| {
                    let first = op.shape.offsets as usize;
                    $kernel(m, op, table[first..first + $a + $b].split_at($a))
                }),)+
                _ => run!($kernel, table),
            }
        };
        // Small processes are mostly products of single states, for which the loops fold away.
        ($kernel:expr, table) => {
            if V::UNROLLED && op.shape.a_states | op.shape.b_states == 1 {
                each!(|m, op, _| $kernel(m, op, (&[0], &[0])))
            } else {
                one!(|m, op, table| $kernel(m, op, offsets(table, op)))
            }
        };
    }
    match op.kernel {
        Kernel::Vectors { a, b, out } => match (a, b, out) {
            (false, false, false) => run!(bosons::vectors::<V, false, false, false>, table),
            (false, false, true) => run!(bosons::vectors::<V, false, false, true>, table),
            (false, true, false) => run!(bosons::vectors::<V, false, true, false>, table),
            (false, true, true) => run!(bosons::vectors::<V, false, true, true>, table),
            (true, false, false) => run!(bosons::vectors::<V, true, false, false>, table),
            (true, false, true) => run!(bosons::vectors::<V, true, false, true>, table),
            (true, true, false) => run!(bosons::vectors::<V, true, true, false>, table),
            (true, true, true) => run!(bosons::vectors::<V, true, true, true>, table),
        },
        Kernel::Weyl => run!(
            fermions::weyl::<V, false>,
            one(1, 2),
            each(2, 1),
            each(2, 2),
            each(4, 1)
        ),
        Kernel::Dirac => run!(fermions::dirac::<V, false>, table),
        Kernel::Axial => run!(fermions::dirac::<V, true>, table),
        Kernel::WeylAmputated => run!(fermions::weyl::<V, true>, table),
        Kernel::WeylComplex { .. } => run!(fermions::weyl_complex, table),
        Kernel::WeylScalar { flip: false, .. } => run!(fermions::weyl_scalar::<V, false>, table),
        Kernel::WeylScalar { flip: true, .. } => run!(fermions::weyl_scalar::<V, true>, table),
        Kernel::HiggsGluon { tensor: false } => run!(bosons::higgs_gluon::<V, false>, table),
        Kernel::HiggsGluon { tensor: true } => run!(bosons::higgs_gluon::<V, true>, table),
        Kernel::FieldStrength { tensor: false } => run!(bosons::field_strength::<V, false>),
        Kernel::FieldStrength { tensor: true } => run!(bosons::field_strength::<V, true>),
        Kernel::Wedge => run!(bosons::wedge, table),
        Kernel::Contract => run!(bosons::contract, table),
        Kernel::Multiply { components: 1 } => run!(bosons::multiply::<V, 1>, table),
        Kernel::Multiply { components: 4 } => run!(bosons::multiply::<V, 4>, table),
        Kernel::Multiply { components: 6 } => run!(bosons::multiply::<V, 6>, table),
        Kernel::Multiply { .. } => run!(bosons::multiply::<V, 8>, table),
        Kernel::MultiplyComplex => run!(bosons::multiply_complex, table),
        Kernel::WeylPair => run!(fermions::weyl_pair, one(1, 2), one(2, 1)),
        Kernel::DiracPair { axial: false } => run!(fermions::dirac_pair::<V, false>, table),
        Kernel::DiracPair { axial: true } => run!(fermions::dirac_pair::<V, true>, table),
        Kernel::CloseTensor => run!(closings::tensor, table),
        Kernel::CloseVector => run!(closings::vector, one(1, 4), one(2, 2), one(2, 4)),
        Kernel::CloseGluon => run!(closings::gluon, each(1, 2), each(1, 4), one(2, 2)),
        Kernel::CloseWeyl => run!(
            closings::weyl,
            each(1, 2),
            each(2, 1),
            one(2, 2),
            one(2, 4),
            one(4, 2)
        ),
        Kernel::CloseDirac => run!(closings::dirac, table),
        Kernel::PropagateGluon => run!(propagators::gluon),
        Kernel::PropagateWeyl => run!(propagators::fermion::<V, false>),
        Kernel::PropagateDirac => run!(propagators::fermion::<V, true>),
        Kernel::PropagateWide => run!(propagators::wide_fermion),
        Kernel::PackParts => run!(parts::pack),
        Kernel::ReduceParts => each!(|m, op, _| parts::reduce(m, op)),
        Kernel::UnpackParts => each!(|m, op, _| parts::unpack(m, op)),
        Kernel::Add => match op.b {
            1 => each!(|m, op, _| add_row(m, op, 1)),
            2 => each!(|m, op, _| add_row(m, op, 2)),
            4 => each!(|m, op, _| add_row(m, op, 4)),
            _ => one!(|m, op, _| add_row(m, op, op.b as usize)),
        },
        Kernel::Separate => one!(|m, op, table| separate(m, op, offsets(table, op).0)),
        Kernel::Clear => clear(m, op),
        Kernel::Momentum => add_momenta(m, op),
        Kernel::VertexMomenta => bosons::vertex_momenta(m, op),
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

/// From the external currents, denominators and couplings to the amplitude of each order.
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
