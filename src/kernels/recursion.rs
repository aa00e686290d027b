//! Runs a program's operations.

use super::algebra::add;
use super::arena::{Arena, apart, fixed_offsets, offsets};
use super::assembly::{assemble, separate};
use super::denominators::scalars;
use super::{
    bosons, chosen, closings, complex, fermions, light_cone, packed_lines, parts, propagators,
};
use crate::amplitude::{Kernel, Op, Program};
use crate::modes::noted;
use crate::simd::Lanes;

/// A run of operations.
#[inline(always)]
fn run<V: Lanes>(m: Arena<V>, program: &Program, ops: &[Op]) {
    let op = &ops[0];
    noted(format_args!("{:?}", op.kernel), !V::IS_SYMBOL);
    macro_rules! each_apart {
        (|$m:ident, $op:ident, $program:pat_param| $work:expr) => {
            apart(
                m,
                ops,
                program,
                #[inline(always)]
                |$m: Arena<V>, ops: &[Op], $program: &Program| {
                    for $op in ops {
                        $work;
                    }
                },
            )
        };
    }
    // A call would cost short operations a tenth of their time. Symbols, double-double and debug builds
    // make it all the same, as one large function is slow to compile. `scripts/test` therefore holds the
    // release build to the oracle too.
    macro_rules! each {
        (|$m:ident, $op:ident, $program:pat_param| $work:expr) => {{
            if const { cfg!(debug_assertions) || V::IS_SYMBOL || size_of::<V::Scalar>() > 8 } {
                each_apart!(|$m, $op, $program| $work);
            } else {
                let ($m, $program) = (m, program);
                for $op in ops {
                    $work;
                }
            }
        }};
    }
    // Small processes are mostly products of few states. For the listed numbers the loops fold away.
    macro_rules! products {
        ($kernel:expr; ($a:literal, $b:literal) $(, $rest:tt)*) => {
            if V::UNROLLED && noted(stringify!($kernel, $a, $b), (op.shape.a_states, op.shape.b_states) == ($a, $b)) {
                each!(|m, op, program| $kernel(m, op, fixed_offsets::<$a, $b>(&program.offsets, op)))
            } else {
                products!($kernel; $($rest),*)
            }
        };
        ($kernel:expr;) => {
            each_apart!(|m, op, program| $kernel(m, op, offsets(&program.offsets, op)))
        };
        ($kernel:expr) => {
            products!($kernel; (1, 1))
        };
    }
    match op.kernel {
        Kernel::Vectors { a, b, out } => match (a, b, out) {
            (false, false, false) => {
                products!(bosons::vectors::<V, false, false, false>; (1, 1), (2, 2))
            }
            (false, false, true) => {
                products!(bosons::vectors::<V, false, false, true>; (1, 1), (1, 2), (2, 2))
            }
            (false, true, false) => products!(bosons::vectors::<V, false, true, false>),
            (false, true, true) => products!(bosons::vectors::<V, false, true, true>),
            (true, false, false) => products!(bosons::vectors::<V, true, false, false>),
            (true, false, true) => products!(bosons::vectors::<V, true, false, true>),
            (true, true, false) => products!(bosons::vectors::<V, true, true, false>),
            (true, true, true) => products!(bosons::vectors::<V, true, true, true>),
        },
        Kernel::Gluons => products!(light_cone::gluons; (1, 1), (1, 2), (2, 1), (2, 2)),
        Kernel::LightConeMomentum => {
            each!(|m, op, program| light_cone::momentum(m, op, program.roster.all()))
        }
        Kernel::Slopes => each!(|m, op, _| light_cone::slopes(m, op)),
        Kernel::PropagateLightCone => each!(|m, op, _| light_cone::propagate(m, op)),
        Kernel::Weyl => {
            products!(fermions::weyl::<V, false>; (2, 1), (1, 1), (2, 2), (1, 2), (4, 1))
        }
        Kernel::Dirac => products!(fermions::dirac::<V, false>; (1, 1), (2, 1), (2, 2), (4, 1)),
        Kernel::Axial => products!(fermions::dirac::<V, true>),
        Kernel::WeylAmputated => products!(fermions::weyl::<V, true>),
        Kernel::WeylComplex { .. } => products!(fermions::weyl_complex),
        Kernel::WeylScalar { flip: false, .. } => products!(fermions::weyl_scalar::<V, false>),
        Kernel::WeylScalar { flip: true, .. } => products!(fermions::weyl_scalar::<V, true>),
        Kernel::HiggsGluon { tensor: false } => products!(bosons::higgs_gluon::<V, false>),
        Kernel::HiggsGluon { tensor: true } => products!(bosons::higgs_gluon::<V, true>),
        Kernel::FieldStrength { tensor: false } => {
            each!(|m, op, _| bosons::field_strength::<V, false>(m, op))
        }
        Kernel::FieldStrength { tensor: true } => {
            each!(|m, op, _| bosons::field_strength::<V, true>(m, op))
        }
        Kernel::Wedge => products!(bosons::wedge),
        Kernel::Contract => products!(bosons::contract),
        Kernel::Multiply { components: 1 } => products!(bosons::multiply::<V, 1>),
        Kernel::Multiply { components: 4 } => products!(bosons::multiply::<V, 4>),
        Kernel::Multiply { components: 6 } => products!(bosons::multiply::<V, 6>),
        Kernel::Multiply { .. } => products!(bosons::multiply::<V, 8>),
        Kernel::MultiplyComplex => products!(bosons::multiply_complex),
        Kernel::WeylPair => products!(fermions::weyl_pair; (1, 1), (1, 2), (2, 1)),
        Kernel::DiracPair { axial: false, .. } => products!(fermions::dirac_pair::<V, false>),
        Kernel::DiracPair { axial: true, .. } => products!(fermions::dirac_pair::<V, true>),
        Kernel::CloseScalar => closings::scalar(m, ops, program),
        Kernel::CloseTensor => closings::tensor(m, ops, program),
        Kernel::CloseVector => closings::vector(m, ops, program),
        Kernel::CloseGluon => closings::gluon(m, ops, program),
        Kernel::CloseWeyl => closings::weyl(m, ops, program),
        Kernel::CloseDirac { both: false } => closings::one_dirac(m, ops, program),
        Kernel::CloseDirac { both: true } => closings::dirac(m, ops, program),
        Kernel::ComplexVectors { .. } => each!(|m, op, _| complex::vectors(m, op)),
        Kernel::CloseComplex { .. } => {
            each!(|m, op, program| complex::close(m, op, &program.targets))
        }
        Kernel::ChosenWeyl => each!(|m, op, _| chosen::weyl(m, op)),
        Kernel::ChosenPair => each!(|m, op, _| chosen::pair(m, op)),
        Kernel::CloseChosen => each!(|m, op, program| chosen::close(m, op, &program.targets)),
        Kernel::PackSpinor => each_apart!(|m, op, program| packed_lines::pack(m, op, program)),
        Kernel::PackedSlash { .. } => {
            each_apart!(|m, op, program| packed_lines::slash(m, op, program))
        }
        Kernel::PackedPair { .. } => {
            each_apart!(|m, op, program| packed_lines::pair(m, op, program))
        }
        Kernel::ClosePacked { .. } => {
            each_apart!(|m, op, program| packed_lines::close(m, op, &program.targets))
        }
        Kernel::PropagatePacked { .. } => {
            each_apart!(|m, op, program| packed_lines::propagate(m, op, program))
        }
        Kernel::PropagateGluon => each!(|m, op, _| propagators::gluon(m, op)),
        Kernel::PropagateWeyl => each!(|m, op, _| propagators::fermion::<V, false>(m, op)),
        Kernel::PropagateDirac => each!(|m, op, _| propagators::fermion::<V, true>(m, op)),
        Kernel::PropagateWide => each!(|m, op, _| propagators::wide_fermion(m, op)),
        Kernel::PackParts => each!(|m, op, _| parts::pack(m, op)),
        Kernel::ReduceParts => each!(|m, op, _| parts::reduce(m, op)),
        Kernel::UnpackParts => each!(|m, op, _| parts::unpack(m, op)),
        Kernel::Separate => {
            each!(|m, op, program| separate(m, op, offsets(&program.offsets, op).0))
        }
        Kernel::Formulas => each!(|m, _op, program| scalars(m, program)),
        Kernel::Clear => each!(|m, op, _| clear(m, op)),
        Kernel::Momentum => each!(|m, op, _| add_momenta(m, op)),
    }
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

/// From the external currents and the denominators to the amplitude of each order. The first `points`
/// lanes may differ in their helicities.
#[inline(never)]
pub(crate) fn recurse<V: Lanes>(vectors: &mut [V], program: &Program, points: usize) {
    V::enabled(
        #[inline(always)]
        || {
            let m = Arena::new(vectors);
            let mut ops = &program.ops[..];
            while let Some(first) = ops.first() {
                let (next, rest) = ops.split_at(first.run.into());
                run(m, program, next);
                ops = rest;
            }
            assemble(m, program, points);
        },
    );
}
