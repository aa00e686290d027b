//! Orders operations so that those of one kernel follow each other. Such a run is one call with
//! one loop, where mixed operations would each cost a mispredicted jump.

use super::program::{Kernel, Op};
use rustc_hash::FxHashSet;

/// What the operations of a run have in common.
fn kind(op: &Op) -> (Kernel, u32, u32) {
    match op.kernel {
        Kernel::Add => (op.kernel, 0, op.b),
        _ => (op.kernel, op.shape.a_states, op.shape.b_states),
    }
}

/// Sorts a stage: operations of which none reads what a later kernel, in their order, writes.
pub(super) fn sort_stage(ops: &mut [Op]) {
    let overwrites = |op: &&Op| op.first && op.kernel.accumulates();
    let mut fresh: FxHashSet<u32> = ops.iter().filter(overwrites).map(|op| op.out).collect();
    ops.sort_by_key(kind);
    for op in ops.iter_mut().filter(|op| op.kernel.accumulates()) {
        op.first = fresh.remove(&op.out);
    }
    for run in ops.chunk_by_mut(|x, y| kind(x) == kind(y)) {
        run.sort_by_key(|op| !op.first);
    }
}

/// Marks the start of each run that is long enough to pay for its loop.
pub(super) fn count_runs(ops: &mut [Op]) {
    for run in ops.chunk_by_mut(|x, y| kind(x) == kind(y)) {
        if run.len() >= 6 {
            run[0].run = run.len().try_into().unwrap_or(1);
        }
    }
}
