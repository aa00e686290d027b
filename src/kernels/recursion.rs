//! Runs a program's operations and assembles the amplitudes.

use super::algebra::add;
use super::arena::Arena;
use super::{closings, vertices};
use crate::amplitude::{Assembly, Kernel, Op, Program};
use crate::simd::Lanes;
use std::cell::Cell;

/// to += factor × from, or to = factor × from.
#[inline(always)]
fn add_to<V: Lanes>(to: &[Cell<V>], factor: V, from: &[Cell<V>], first: bool) {
    if first {
        for (to, from) in to.iter().zip(from) {
            to.set(factor * from.get());
        }
    } else {
        for (to, from) in to.iter().zip(from) {
            to.set(factor.mul_add(from.get(), to.get()));
        }
    }
}

#[inline(always)]
fn step<V: Lanes>(m: Arena<V>, program: &Program, op: &Op) {
    let shape = &program.shapes[op.shape as usize];
    let (a, b, out) = (op.a as usize, op.b as usize, op.out as usize);
    match op.kernel {
        Kernel::Gluons { a, b, out } => match (a, b, out) {
            (false, false, false) => vertices::gluons::<V, false, false, false>(m, op, shape),
            (false, false, true) => vertices::gluons::<V, false, false, true>(m, op, shape),
            (false, true, false) => vertices::gluons::<V, false, true, false>(m, op, shape),
            (false, true, true) => vertices::gluons::<V, false, true, true>(m, op, shape),
            (true, false, false) => vertices::gluons::<V, true, false, false>(m, op, shape),
            (true, false, true) => vertices::gluons::<V, true, false, true>(m, op, shape),
            (true, true, false) => vertices::gluons::<V, true, true, false>(m, op, shape),
            (true, true, true) => vertices::gluons::<V, true, true, true>(m, op, shape),
        },
        Kernel::Weyl => vertices::weyl(m, op, shape),
        Kernel::Dirac => vertices::dirac::<V, false>(m, op, shape),
        Kernel::Axial => vertices::dirac::<V, true>(m, op, shape),
        Kernel::Yukawa => vertices::yukawa(m, op, shape),
        Kernel::WeylPair => vertices::weyl_pair(m, op, shape),
        Kernel::DiracPair => vertices::dirac_pair(m, op, shape),
        Kernel::CloseVector => closings::vector::<V, false>(m, op, shape),
        Kernel::CloseTensor => closings::vector::<V, true>(m, op, shape),
        Kernel::CloseWeyl => closings::weyl(m, op, shape),
        Kernel::CloseDirac => closings::dirac(m, op, shape),
        Kernel::PropagateGluon => vertices::propagate_gluon(m, op),
        Kernel::PropagateWeyl => vertices::propagate_quark::<V, false>(m, op),
        Kernel::PropagateDirac => vertices::propagate_quark::<V, true>(m, op),
        Kernel::PropagateWide => vertices::propagate_wide(m, op),
        Kernel::Add => add_to(
            m.cells(out, b),
            V::constant(op.coefficient),
            m.cells(a, b),
            op.first,
        ),
        Kernel::Clear => m.cells(out, b).iter().for_each(|cell| cell.set(V::ZERO)),
        Kernel::Momentum => m.store(out, add(m.load::<4>(a), m.load(b))),
    }
}

#[inline(always)]
fn assemble<V: Lanes>(m: Arena<V>, program: &Program, assembly: &Assembly) {
    let (from, to, length) = (program.channels, program.amplitudes, assembly.gluon_states);
    for flow in 0..to.flows {
        let (source, target) = (from.at + flow * from.states, to.at + flow * to.states);
        for transfer in &assembly.transfers {
            let factor = m.get(assembly.factors + transfer.factor as usize);
            let from = m.cells(source + transfer.from as usize, length);
            add_to(
                m.cells(target + transfer.to as usize, length),
                factor,
                from,
                transfer.first,
            );
        }
    }
}

/// From the external currents, denominators and couplings to `program.amplitudes`.
pub(crate) fn recurse<V: Lanes>(vectors: &mut [V], program: &Program) {
    V::enabled(
        #[inline(always)]
        || {
            let m = Arena::new(vectors);
            for op in &program.ops {
                step(m, program, op);
            }
            if let Some(assembly) = &program.assembly {
                assemble(m, program, assembly);
            }
        },
    );
}
