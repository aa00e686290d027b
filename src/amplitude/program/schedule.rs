//! Orders operations so that those of one kernel follow each other. Such a run is one call with
//! one loop, where mixed operations would each cost a mispredicted jump.

use super::{Kernel, Op};
use rustc_hash::FxHashSet;

/// The vectors that one stage writes, unless a single current or row has more. They stay in the
/// first cache until the next stage reads them.
pub(super) const STAGE: usize = 256;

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
