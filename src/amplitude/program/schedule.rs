//! Orders operations so that those of one kernel follow each other. Such a *run* is one call with one
//! loop, where mixed operations would each cost a mispredicted jump.

use super::kernel::{BosonKernel, ContractionKernel, FermionKernel, LineKernel};
use super::ops::{
    BosonOp, ContractionOp, FermionLine, LineOp, MomentumSum, Ops, PackBoson, PackSpinor,
    PropagatorOp, Run, Slopes, SlopesAt, Span, Target, VertexOp,
};
use super::{Program, append};
use crate::amplitude::gauge::Gauge;
use rustc_hash::FxHashSet;

/// A tier writes at most this many vectors, unless a single current has more. They then stay in the
/// first cache until the next tier reads them.
const TIER_VECTORS: usize = 256;

/// Cuts `work` into pieces whose sizes add up to at most [`TIER_VECTORS`], or that have one member.
pub(super) fn tiers<T>(work: &[T], size: impl Fn(&T) -> usize) -> Vec<&[T]> {
    let (mut tiers, mut start, mut total) = (Vec::new(), 0, 0);
    for (at, member) in work.iter().enumerate() {
        total += size(member);
        if total > TIER_VECTORS && total > size(member) && size(member) > 0 {
            tiers.push(&work[start..at]);
            (start, total) = (at, size(member));
        }
    }
    tiers.push(&work[start..]);
    tiers
}

/// The operations for some currents, of which none is made of another.
#[derive(Default)]
pub(super) struct Tier {
    /// Each momentum comes after those that it is the sum of.
    pub momenta: Vec<MomentumSum>,
    pub slopes: Vec<Slopes>,
    pub cleared: Vec<Span>,
    pub spinors_to_pack: Vec<PackSpinor>,
    pub bosons_to_pack: Vec<PackBoson>,
    pub bosons: Vec<(BosonKernel, BosonOp)>,
    pub lines: Vec<(LineKernel, LineOp)>,
    pub contractions: Vec<(ContractionKernel, ContractionOp)>,
    /// The targets of `contractions`.
    pub targets: Vec<Target>,
    pub reduced: Vec<Span>,
    pub gluon_propagators: Vec<PropagatorOp<()>>,
    pub light_cone_propagators: Vec<PropagatorOp<SlopesAt>>,
    pub fermion_propagators: Vec<(FermionKernel, PropagatorOp<FermionLine>)>,
    pub unpacked: Vec<Span>,
}

impl Program {
    /// Appends the runs of a tier. The order of the lists below is the order in which a current needs them.
    pub(super) fn add_tier(&mut self, tier: Tier) {
        // Sorting moves the terms of a sum, so whichever then comes first has to overwrite.
        let mut unwritten = tier.overwritten();
        let momenta = match self.gauge {
            Gauge::Feynman => Run::Momenta,
            Gauge::LightCone => Run::LightConeMomenta,
        };
        self.push(momenta, tier.momenta);
        self.push(Run::Slopes, tier.slopes);
        self.push(Run::Clear, tier.cleared);
        self.push(Run::PackSpinors, tier.spinors_to_pack);
        self.push(Run::PackBosons, tier.bosons_to_pack);
        // Only vertices of bosons write the tensor of a gluon current, so one of them must be its first term.
        self.vertices(Run::Bosons, tier.bosons, &mut unwritten);
        self.vertices(Run::Lines, tier.lines, &mut unwritten);
        self.contractions(tier.contractions, &tier.targets, &mut unwritten);
        self.push(Run::Reduce, tier.reduced);
        self.push(Run::GluonPropagators, tier.gluon_propagators);
        self.push(Run::LightConePropagators, tier.light_cone_propagators);
        for (kernel, ops) in groups(tier.fermion_propagators, |_| ()) {
            self.push(|ops| Run::FermionPropagators(kernel, ops), ops);
        }
        self.push(Run::Unpack, tier.unpacked);
    }

    pub(super) fn push<T>(&mut self, run: impl Fn(Ops<T>) -> Run, ops: Vec<T>) {
        if !ops.is_empty() {
            self.runs.push(run(Ops(ops.into())));
        }
    }

    fn vertices<K: Copy + Ord, T>(
        &mut self,
        run: fn(K, Ops<VertexOp<T>>) -> Run,
        vertices: Vec<(K, VertexOp<T>)>,
        unwritten: &mut FxHashSet<u32>,
    ) {
        for (kernel, mut ops) in groups(vertices, |op| (op.shape.a_states, op.shape.b_states)) {
            for op in &mut ops {
                op.first = unwritten.remove(&op.out);
            }
            // The processor then predicts the branch on `first`.
            ops.sort_by_key(|op| !op.first);
            self.push(|ops| run(kernel, ops), ops);
        }
    }

    fn contractions(
        &mut self,
        contractions: Vec<(ContractionKernel, ContractionOp)>,
        targets: &[Target],
        unwritten: &mut FxHashSet<u32>,
    ) {
        let loops = |op: &ContractionOp| (op.shape.a_states, op.shape.b_states, op.tiles);
        for (kernel, mut ops) in groups(contractions, loops) {
            // Neighbours then share their grid, and loop equally often over targets.
            ops.sort_by_key(|op| (op.grids, op.targets.len()));
            for op in &mut ops {
                let moved = targets[op.targets()].iter().map(|&target| Target {
                    first: unwritten.remove(&target.at),
                    ..target
                });
                op.targets = append(&mut self.targets, moved);
            }
            self.push(|ops| Run::Contractions(kernel, ops), ops);
        }
    }

    /// Adds the run of the formulas. They wait for the denominators and for each other. So unless an
    /// operation reads them, they come late, with just enough work after them to fill those waits.
    pub(super) fn add_formulas(&mut self, are_read: bool) {
        const OPERATIONS_AFTER: usize = 8;
        let (mut at, mut after) = (self.runs.len(), 0);
        while at > 0 && (are_read || after < OPERATIONS_AFTER) {
            at -= 1;
            after += self.runs[at].len();
        }
        self.runs.insert(at, Run::Formulas);
    }
}

impl Tier {
    /// The sums that begin in this tier.
    fn overwritten(&self) -> FxHashSet<u32> {
        let bosons = self.bosons.iter().map(|(_, op)| (op.out, op.first));
        let lines = self.lines.iter().map(|(_, op)| (op.out, op.first));
        let targets = self.targets.iter().map(|target| (target.at, target.first));
        let firsts = bosons.chain(lines).chain(targets).filter(|term| term.1);
        firsts.map(|(at, _)| at).collect()
    }
}

/// Sorts operations into groups with the same kernel and the same `key`.
fn groups<K: Copy + Ord, T, S: Ord>(
    mut ops: Vec<(K, T)>,
    key: impl Fn(&T) -> S,
) -> Vec<(K, Vec<T>)> {
    ops.sort_by_key(|(kernel, op)| (*kernel, key(op)));
    let mut groups: Vec<(K, Vec<T>)> = Vec::new();
    for (kernel, op) in ops {
        match groups.last_mut() {
            Some((own, group)) if *own == kernel && key(&group[0]) == key(&op) => group.push(op),
            _ => groups.push((kernel, vec![op])),
        }
    }
    groups
}
