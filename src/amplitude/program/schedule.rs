//! Orders operations so that those of one kernel follow each other. Such a run is one call with
//! one loop, where mixed operations would each cost a mispredicted jump.

use super::{Kernel, Op, Target};
use rustc_hash::FxHashSet;

/// The vectors that one stage writes, unless a single current has more. They stay in the
/// first cache until the next stage reads them.
const STAGE: usize = 256;

/// Cuts `work` into stretches whose sizes add up to at most [`STAGE`], or that have one member.
pub(super) fn stages<T>(work: &[T], size: impl Fn(&T) -> usize) -> Vec<&[T]> {
    let (mut stages, mut start, mut total) = (Vec::new(), 0, 0);
    for (at, member) in work.iter().enumerate() {
        total += size(member);
        if total > STAGE && total > size(member) && size(member) > 0 {
            stages.push(&work[start..at]);
            (start, total) = (at, size(member));
        }
    }
    stages.push(&work[start..]);
    stages
}

/// What the operations of a run have in common.
fn kind(op: &Op) -> (Kernel, u32, u32, [[u8; 2]; 2]) {
    let shape = &op.shape;
    (op.kernel, shape.a_states, shape.b_states, shape.tiles)
}

/// Sorts a stage: operations of which none reads what a later kernel, in their order, writes.
pub(super) fn sort_stage(ops: &mut [Op], targets: &mut [Target]) {
    let mut fresh = FxHashSet::default();
    for_each_sum(ops, targets, |at, first| fresh.extend(first.then_some(at)));
    // Closings that loop alike follow each other too.
    let loops = |op: &Op| {
        op.kernel
            .has_targets()
            .then(|| (op.grids(), op.targets().len()))
    };
    ops.sort_by_key(|op| (kind(op), loops(op)));
    for_each_sum(ops, targets, |at, first| *first = fresh.remove(&at));
    for run in ops.chunk_by_mut(|x, y| kind(x) == kind(y)) {
        if !run[0].kernel.has_targets() {
            run.sort_by_key(|op| !op.first);
        }
    }
}

/// Visits each place that is added to, with whether it is overwritten instead.
fn for_each_sum(ops: &mut [Op], targets: &mut [Target], mut visit: impl FnMut(u32, &mut bool)) {
    for op in ops.iter_mut().filter(|op| op.kernel.accumulates()) {
        if op.kernel.has_targets() {
            targets[op.targets()]
                .iter_mut()
                .for_each(|target| visit(target.at, &mut target.first));
        } else {
            visit(op.out, &mut op.first);
        }
    }
}

/// Adds the operation of the formulas. They wait for the denominators and for each other, so unless
/// an operation reads them they come late, with just enough work after them to fill the waits.
pub(super) fn place_formulas(ops: &mut Vec<Op>, are_read: bool) {
    const OPERATIONS_AFTER: usize = 8;
    let mut at = if are_read {
        0
    } else {
        ops.len().saturating_sub(OPERATIONS_AFTER)
    };
    while at > 0 && kind(&ops[at - 1]) == kind(&ops[at]) {
        at -= 1;
    }
    ops.insert(at, Op::new(Kernel::Formulas, 0, 0, 0));
}

/// Marks the start of each run with its length.
pub(super) fn count_runs(ops: &mut [Op]) {
    for run in ops.chunk_by_mut(|x, y| kind(x) == kind(y)) {
        for run in run.chunks_mut(u16::MAX.into()) {
            run[0].run = run.len() as u16;
        }
    }
}

/// Lists the targets in the order of their use.
pub(super) fn order_targets(ops: &mut [Op], targets: &[Target]) -> Vec<Target> {
    let mut ordered = Vec::with_capacity(targets.len());
    for op in ops.iter_mut().filter(|op| op.kernel.has_targets()) {
        let start = ordered.len();
        ordered.extend(&targets[op.targets()]);
        (op.out, op.momenta) = (start as u32, ordered.len() as u32);
    }
    ordered
}
