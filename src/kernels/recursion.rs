//! Does the runs of a program, each with its kernel.

use super::algebra::add;
use super::arena::{Arena, apart, fixed_offsets, offsets};
use super::assembly::{assemble, separate};
use super::denominators::scalars;
use super::{
    bosons, chosen, complex, contractions, fermions, light_cone, packed_lines, parts, propagators,
};
use crate::amplitude::ops::{BosonOp, ContractionOp, LineOp, MomentumSum, Run, Span};
use crate::amplitude::{BosonKernel, ContractionKernel, FermionKernel, LineKernel, Program, Table};
use crate::modes::noted;
use crate::simd::Lanes;

/// Does `work` for each operation of a run, in a function of its own.
macro_rules! each_apart {
    (($m:ident, $ops:expr, $program:ident), |$op:pat_param| $work:expr) => {
        apart!(($m, $ops, $program), |ops| for $op in ops {
            $work;
        })
    };
}

/// Does `work` for each operation of a run. A call would cost short operations a tenth of their time.
/// Symbols, double-double and debug builds make it all the same, as one large function is slow to compile.
/// `scripts/test` therefore holds the release build to the oracle too.
macro_rules! each {
    (($m:ident, $ops:expr, $program:ident), |$op:pat_param| $work:expr) => {
        if const { cfg!(debug_assertions) || V::IS_SYMBOL || size_of::<V::Scalar>() > 8 } {
            each_apart!(($m, $ops, $program), |$op| $work)
        } else {
            for $op in $ops.iter() {
                $work;
            }
        }
    };
}

/// Does a run of vertices. Small processes are mostly products of few states, so each listed pair of
/// numbers of states gets a copy of the kernel in which the loops fold away.
macro_rules! vertices {
    (($m:ident, $ops:ident, $program:ident), $kernel:expr $(, $flag:ident)?; ($a:literal, $b:literal) $(, $rest:tt)*) => {
        if V::UNROLLED && noted(stringify!($kernel, $a, $b), ($ops[0].shape.a_states, $ops[0].shape.b_states) == ($a, $b)) {
            each!(($m, $ops, $program), |op| $kernel($m, op, fixed_offsets::<$a, $b>(&$program.offsets, &op.shape) $(, $flag)?))
        } else {
            vertices!(($m, $ops, $program), $kernel $(, $flag)?; $($rest),*)
        }
    };
    (($m:ident, $ops:ident, $program:ident), $kernel:expr $(, $flag:ident)?;) => {
        each_apart!(($m, $ops, $program), |op| $kernel($m, op, offsets(&$program.offsets, &op.shape) $(, $flag)?))
    };
}

#[inline(always)]
#[rustfmt::skip]
fn boson_vertices<V: Lanes>(m: Arena<V>, kernel: BosonKernel, ops: &[BosonOp], p: &Program) {
    use BosonKernel::*;
    use bosons::{field_strength, higgs_gluon, multiply, vectors};
    match kernel {
        Vectors { a, b, out } => match (a, b, out) {
            (false, false, false) => vertices!((m, ops, p), vectors::<V, false, false, false>; (1, 1), (2, 2)),
            (false, false, true) => vertices!((m, ops, p), vectors::<V, false, false, true>; (1, 1), (1, 2), (2, 2)),
            (false, true, false) => vertices!((m, ops, p), vectors::<V, false, true, false>; (1, 1)),
            (false, true, true) => vertices!((m, ops, p), vectors::<V, false, true, true>; (1, 1)),
            (true, false, false) => vertices!((m, ops, p), vectors::<V, true, false, false>; (1, 1)),
            (true, false, true) => vertices!((m, ops, p), vectors::<V, true, false, true>; (1, 1)),
            (true, true, false) => vertices!((m, ops, p), vectors::<V, true, true, false>; (1, 1)),
            (true, true, true) => vertices!((m, ops, p), vectors::<V, true, true, true>; (1, 1)),
        },
        Gluons => vertices!((m, ops, p), light_cone::gluons; (1, 1), (1, 2), (2, 1), (2, 2)),
        ComplexVectors { a, b, out } => each!((m, ops, p), |op| complex::vectors(m, op, [a, b, out])),
        HiggsGluon { tensor: false } => vertices!((m, ops, p), higgs_gluon::<V, false>; (1, 1)),
        HiggsGluon { tensor: true } => vertices!((m, ops, p), higgs_gluon::<V, true>; (1, 1)),
        FieldStrength { tensor: false } => each!((m, ops, p), |op| field_strength::<V, false>(m, op)),
        FieldStrength { tensor: true } => each!((m, ops, p), |op| field_strength::<V, true>(m, op)),
        Wedge => vertices!((m, ops, p), bosons::wedge; (1, 1)),
        TensorVector => vertices!((m, ops, p), bosons::tensor_vector; (1, 1)),
        Multiply { components: 1 } => vertices!((m, ops, p), multiply::<V, 1>; (1, 1)),
        Multiply { components: 4 } => vertices!((m, ops, p), multiply::<V, 4>; (1, 1)),
        Multiply { components: 6 } => vertices!((m, ops, p), multiply::<V, 6>; (1, 1)),
        Multiply { .. } => vertices!((m, ops, p), multiply::<V, 8>; (1, 1)),
    }
}

#[inline(always)]
#[rustfmt::skip]
fn line_vertices<V: Lanes>(m: Arena<V>, kernel: LineKernel, ops: &[LineOp], p: &Program) {
    use LineKernel::*;
    use fermions::{dirac_pair, weyl, weyl_scalar};
    match kernel {
        Weyl => vertices!((m, ops, p), weyl::<V, false>; (2, 1), (1, 1), (2, 2), (1, 2), (4, 1)),
        WeylAmputated => vertices!((m, ops, p), weyl::<V, true>; (1, 1)),
        Dirac => vertices!((m, ops, p), fermions::dirac::<V, false>; (1, 1), (2, 1), (2, 2), (4, 1)),
        Axial => vertices!((m, ops, p), fermions::dirac::<V, true>; (1, 1)),
        WeylComplex { sign } => vertices!((m, ops, p), fermions::weyl_complex, sign; (1, 1)),
        WeylScalar { sign, flip: false } => vertices!((m, ops, p), weyl_scalar::<V, false>, sign; (1, 1)),
        WeylScalar { sign, flip: true } => vertices!((m, ops, p), weyl_scalar::<V, true>, sign; (1, 1)),
        WeylPair => vertices!((m, ops, p), fermions::weyl_pair; (1, 1), (1, 2), (2, 1)),
        DiracPair { axial: false, both } => vertices!((m, ops, p), dirac_pair::<V, false>, both; (1, 1)),
        DiracPair { axial: true, both } => vertices!((m, ops, p), dirac_pair::<V, true>, both; (1, 1)),
        ChosenWeyl => each!((m, ops, p), |op| chosen::weyl(m, op)),
        ChosenPair => each!((m, ops, p), |op| chosen::pair(m, op)),
        PackedSlash { dirac, axial } => each_apart!((m, ops, p), |op| packed_lines::slash(m, op, p, [dirac, axial])),
        PackedPair { dirac, axial } => each_apart!((m, ops, p), |op| packed_lines::pair(m, op, p, [dirac, axial])),
    }
}

#[inline(always)]
#[rustfmt::skip]
fn contract<V: Lanes>(m: Arena<V>, kernel: ContractionKernel, ops: &[ContractionOp], p: &Program) {
    use ContractionKernel::*;
    match kernel {
        Scalars => contractions::scalar(m, ops, p),
        Vectors => contractions::vector(m, ops, p),
        Gluons => contractions::gluon(m, ops, p),
        Tensors => contractions::tensor(m, ops, p),
        Weyl => contractions::weyl(m, ops, p),
        Dirac { both: false } => contractions::one_dirac(m, ops, p),
        Dirac { both: true } => contractions::dirac(m, ops, p),
        Complex { a, b } => each!((m, ops, p), |op| complex::contract(m, op, [a, b], &p.targets)),
        Chosen => each!((m, ops, p), |op| chosen::contract(m, op, &p.targets)),
        Packed { dirac } => each_apart!((m, ops, p), |op| packed_lines::contract(m, op, dirac, &p.targets)),
    }
}

#[inline(always)]
#[rustfmt::skip]
fn run<V: Lanes>(m: Arena<V>, run: &Run, p: &Program, table: Table) {
    noted(format_args!("{run:?}"), !V::IS_SYMBOL);
    match run {
        Run::Formulas => each!((m, &[()], p), |_| scalars(m, p, table)),
        Run::Momenta(ops) => each!((m, ops, p), |op| add_momenta(m, op)),
        Run::LightConeMomenta(ops) => each!((m, ops, p), |op| light_cone::momentum(m, op, p.roster.all())),
        Run::Slopes(ops) => each!((m, ops, p), |op| light_cone::slopes(m, op)),
        Run::Clear(ops) => each!((m, ops, p), |&span| clear(m, span)),
        Run::Bosons(kernel, ops) => boson_vertices(m, *kernel, ops, p),
        Run::Lines(kernel, ops) => line_vertices(m, *kernel, ops, p),
        Run::Contractions(kernel, ops) => contract(m, *kernel, ops, p),
        Run::GluonPropagators(ops) => each!((m, ops, p), |op| propagators::gluon(m, op)),
        Run::LightConePropagators(ops) => each!((m, ops, p), |op| light_cone::propagate(m, op)),
        Run::FermionPropagators(kernel, ops) => match *kernel {
            FermionKernel::Weyl => each!((m, ops, p), |op| propagators::fermion::<V, false>(m, op)),
            FermionKernel::Dirac => each!((m, ops, p), |op| propagators::fermion::<V, true>(m, op)),
            FermionKernel::Wide => each!((m, ops, p), |op| propagators::wide_fermion(m, op)),
            FermionKernel::Packed { dirac } => each_apart!((m, ops, p), |op| packed_lines::propagate(m, op, p, dirac)),
        },
        Run::PackSpinors(ops) => each_apart!((m, ops, p), |op| packed_lines::pack(m, op, p)),
        Run::PackBosons(ops) => each!((m, ops, p), |op| parts::pack(m, op)),
        Run::Reduce(ops) => each!((m, ops, p), |&span| parts::reduce(m, span)),
        Run::Unpack(ops) => each!((m, ops, p), |&span| parts::unpack(m, span)),
        Run::Separate(ops) => each!((m, ops, p), |op| separate(m, op, &p.offsets)),
    }
}

#[inline(always)]
fn clear<V: Lanes>(m: Arena<V>, span: Span) {
    for cell in m.span(span) {
        cell.set(V::ZERO);
    }
}

#[inline(always)]
fn add_momenta<V: Lanes>(m: Arena<V>, op: &MomentumSum) {
    let [a, b] = op.terms;
    m.store(op.out, add(m.load::<4>(a), m.load(b)));
}

/// Computes the amplitude of each order from the external currents and the denominators. The first
/// `points` lanes may differ in their helicities.
#[inline(never)]
pub(crate) fn recurse<V: Lanes>(vectors: &mut [V], program: &Program, table: Table, points: usize) {
    V::enabled(
        #[inline(always)]
        || {
            let m = Arena::new(vectors);
            for next in &program.runs {
                run(m, next, program, table);
            }
            assemble(m, program, points);
        },
    );
}
