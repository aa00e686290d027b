//! Runs a program's operations and assembles the amplitudes.

use super::algebra::{add, add_scaled};
use super::arena::{Arena, offsets};
use super::{closings, parts, vertices};
use crate::amplitude::{Assembly, Kernel, Op, Program};
use crate::simd::Lanes;

/// Each kernel is a function of its own, which keeps its loops in registers.
#[inline(always)]
fn step<V: Lanes>(m: Arena<V>, table: &[u32], op: &Op) {
    macro_rules! run {
        ($kernel:expr) => {
            V::kernel(
                #[inline(always)]
                |m, op, _| $kernel(m, op),
                m,
                op,
                table,
            )
        };
        ($kernel:expr, $a:literal, $b:literal) => {
            V::kernel(
                #[inline(always)]
                |m, op: &Op, table: &[u32]| {
                    let first = op.shape.offsets as usize;
                    $kernel(m, op, table[first..first + $a + $b].split_at($a))
                },
                m,
                op,
                table,
            )
        };
        // Small processes are mostly products of single states, for which the loops fold away.
        ($kernel:expr, table) => {
            if V::WIDTH > 1 && op.shape.a_states | op.shape.b_states == 1 {
                V::kernel(
                    #[inline(always)]
                    |m, op, ()| $kernel(m, op, (&[0], &[0])),
                    m,
                    op,
                    (),
                )
            } else {
                V::kernel(
                    #[inline(always)]
                    |m, op, table| $kernel(m, op, offsets(table, op)),
                    m,
                    op,
                    table,
                )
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
        Kernel::Weyl => match (op.shape.a_states, op.shape.b_states) {
            (2, 1) if V::WIDTH > 1 => run!(vertices::weyl, 2, 1),
            (2, 2) if V::WIDTH > 1 => run!(vertices::weyl, 2, 2),
            (4, 1) if V::WIDTH > 1 => run!(vertices::weyl, 4, 1),
            _ => run!(vertices::weyl, table),
        },
        Kernel::Dirac => run!(vertices::dirac::<V, false>, table),
        Kernel::Axial => run!(vertices::dirac::<V, true>, table),
        Kernel::Yukawa => run!(vertices::yukawa),
        Kernel::WeylPair => run!(vertices::weyl_pair, table),
        Kernel::DiracPair => run!(vertices::dirac_pair, table),
        Kernel::CloseVector => run!(closings::vector, table),
        Kernel::CloseTensor => run!(closings::tensor, table),
        Kernel::CloseWeyl => run!(closings::weyl, table),
        Kernel::CloseDirac => run!(closings::dirac, table),
        Kernel::PropagateGluon => run!(vertices::propagate_gluon),
        Kernel::PropagateWeyl => run!(vertices::propagate_quark::<V, false>),
        Kernel::PropagateDirac => run!(vertices::propagate_quark::<V, true>),
        Kernel::PropagateWide => run!(vertices::propagate_wide),
        Kernel::PackParts => run!(parts::pack),
        Kernel::ReduceParts => run!(parts::reduce),
        Kernel::UnpackParts => run!(parts::unpack),
        Kernel::Add => run!(add_row),
        Kernel::Clear => m
            .cells(op.out as usize, op.b as usize)
            .iter()
            .for_each(|cell| cell.set(V::ZERO)),
        Kernel::Momentum => m.store(
            op.out as usize,
            add(m.load::<4>(op.a as usize), m.load(op.b as usize)),
        ),
        Kernel::VertexMomenta => vertices::vertex_momenta(m, op),
    }
}

#[inline(always)]
fn add_row<V: Lanes>(m: Arena<V>, op: &Op) {
    let (from, to) = (
        m.cells(op.a as usize, op.b as usize),
        m.cells(op.out as usize, op.b as usize),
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

/// Works on `K` gluon states at a time.
#[inline(always)]
fn assemble<V: Lanes, const K: usize>(m: Arena<V>, program: &Program, assembly: &Assembly) {
    let (from, factors) = (
        program.channels,
        m.cells(assembly.factors, 4 * assembly.couplings.len()),
    );
    let mut to = program.amplitudes.at;
    for flow in 0..from.flows {
        for transfers in &assembly.transfers {
            for block in 0..if K < 4 { 1 } else { assembly.gluon_states / K } {
                let (source, mut sum) = (from.at + flow * from.states + block * K, [V::ZERO; K]);
                for transfer in transfers {
                    sum = add_scaled(
                        sum,
                        factors[transfer.factor as usize].get(),
                        m.load(source + transfer.from as usize),
                    );
                }
                m.store(to, sum);
                to += K;
            }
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
            for op in &program.ops {
                step(m, table, op);
            }
            match &program.assembly {
                Some(assembly) if assembly.gluon_states >= 4 => {
                    assemble::<V, 4>(m, program, assembly)
                }
                Some(assembly) if assembly.gluon_states == 2 => {
                    assemble::<V, 2>(m, program, assembly)
                }
                Some(assembly) => assemble::<V, 1>(m, program, assembly),
                None => {}
            }
        },
    );
}
