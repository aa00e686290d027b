//! The vertices on a fermion line. A row spinor is stored as its conjugate column, so both ends of
//! a line use the same kernels.

use super::algebra::{
    Slash, Spinor, add, add_complex_slash, add_scaled, bilinear, conjugate, scaled, times_i,
};
use super::arena::{Arena, Offsets, add_to, halves, read, so_far, write};
use super::light_cone::{entering, leaving};
use crate::amplitude::ops::LineOp;
use crate::simd::Lanes;
use std::cell::Cell;

/// K = J̸ ψ for a right-handed ψ, or for the left-handed one that a vertex leaves if `AMPUTATED`.
#[inline(always)]
pub(super) fn weyl<V: Lanes, const AMPUTATED: bool>(m: Arena<V>, op: &LineOp, offsets: Offsets) {
    let (vectors, spinors, out) = m.operands::<4, 4, 4>(op, offsets);
    let ((of_a, of_b), factor) = (offsets, V::constant(op.coefficient));
    macro_rules! add {
        ($slash:ident, $psi:expr, $state:expr) => {
            let out = &out[$state as usize];
            let (sum, psi) = (so_far(out, op.first), $psi);
            match AMPUTATED {
                true => write(out, $slash.add_on_left(sum, psi)),
                false => write(out, $slash.add_on_right(sum, psi)),
            }
        };
    }
    // The side with fewer states takes the coefficient.
    if of_a.len() > of_b.len() {
        for (psi, &state) in spinors.iter().zip(of_b) {
            let psi = scaled(read(psi), factor);
            for (vector, &offset) in vectors.iter().zip(of_a) {
                let slash = Slash::new(entering(op, read(vector)));
                add!(slash, psi, offset + state);
            }
        }
    } else {
        for (vector, &offset) in vectors.iter().zip(of_a) {
            let slash = Slash::new(scaled(entering(op, read(vector)), factor));
            for (psi, &state) in spinors.iter().zip(of_b) {
                add!(slash, read(psi), offset + state);
            }
        }
    }
}

/// K = J̸ ψ for a complex J, whose imaginary part counts with `sign`.
#[inline(always)]
pub(super) fn weyl_complex<V: Lanes>(m: Arena<V>, op: &LineOp, (of_a, of_b): Offsets, sign: i8) {
    let (real, spinors, out) = m.operands::<4, 4, 4>(op, (of_a, of_b));
    let imaginary = m.groups::<4>(op.with.imaginary_a, of_a.len());
    let of_re = V::constant(op.coefficient);
    let of_im = V::constant(op.coefficient * f64::from(sign));
    for i in 0..of_a.len() {
        let re = scaled(entering(op, read(&real[i])), of_re);
        let im = scaled(entering(op, read(&imaginary[i])), of_im);
        for (psi, &state) in spinors.iter().zip(of_b) {
            let out = &out[(of_a[i] + state) as usize];
            let sum = so_far(out, op.first);
            write(out, add_complex_slash(sum, [re, im], read(psi)));
        }
    }
}

/// K = φ ψ or φ εψ*, where the imaginary part of φ counts with `sign`.
#[inline(always)]
pub(super) fn weyl_scalar<V: Lanes, const FLIP: bool>(
    m: Arena<V>,
    op: &LineOp,
    (of_a, of_b): Offsets,
    sign: i8,
) {
    let (scalars, spinors, out) = m.operands::<1, 4, 4>(op, (of_a, of_b));
    for (i, ([re], &offset)) in scalars.iter().zip(of_a).enumerate() {
        let (re, at) = (re.get() * V::constant(op.coefficient), op.a as usize + i);
        let im = match sign {
            0 => V::ZERO,
            _ => m.get(at + of_a.len()),
        };
        let im = im * V::constant(op.coefficient * f64::from(sign));
        for (psi, &state) in spinors.iter().zip(of_b) {
            let (psi, out) = (read(psi), &out[(offset + state) as usize]);
            let psi = if FLIP { conjugate(psi) } else { psi };
            let sum = add_scaled(so_far(out, op.first), re, psi);
            write(out, add_scaled(sum, im, times_i(psi)));
        }
    }
}

/// The right-handed and the left-handed half of a Dirac spinor ψ, or of iγ₅ ψ if `axial`.
#[inline(always)]
fn read_dirac<V: Lanes>(psi: &[Cell<V>; 8], axial: bool) -> (Spinor<V>, Spinor<V>) {
    let (right, left) = (read(halves(psi).0), read(halves(psi).1));
    match axial {
        true => (times_i(right), times_i(times_i(times_i(left)))),
        false => (right, left),
    }
}

/// K = J̸ ψ, or J̸ iγ₅ ψ.
#[inline(always)]
pub(super) fn dirac<V: Lanes, const AXIAL: bool>(m: Arena<V>, op: &LineOp, (of_a, of_b): Offsets) {
    let (vectors, spinors, out) = m.operands::<4, 8, 8>(op, (of_a, of_b));
    for (vector, &offset) in vectors.iter().zip(of_a) {
        let vector = entering(op, read(vector));
        let slash = Slash::new(scaled(vector, V::constant(op.coefficient)));
        for (psi, &state) in spinors.iter().zip(of_b) {
            let (right, left) = read_dirac(psi, AXIAL);
            let (upper, lower) = halves(&out[(offset + state) as usize]);
            write(upper, slash.add_on_left(so_far(upper, op.first), left));
            write(lower, slash.add_on_right(so_far(lower, op.first), right));
        }
    }
}

/// K^μ = χ̄ γ^μ ψ, in two real states.
#[inline(always)]
pub(super) fn weyl_pair<V: Lanes>(m: Arena<V>, op: &LineOp, (of_a, of_b): Offsets) {
    let (spinors, pairs) = (m.groups::<4>(op.b, of_b.len()), of_a.len() * of_b.len());
    let out = m.groups::<4>(op.out, pairs + pairs.max(op.shape.line as usize));
    for (chi, &offset) in m.groups::<4>(op.a, of_a.len()).iter().zip(of_a) {
        let chi = scaled(read(chi), V::constant(op.coefficient));
        for (psi, &state) in spinors.iter().zip(of_b) {
            let [re, im] = bilinear::<V, true>(chi, read(psi));
            let (real, imaginary) = (offset + state, offset + state + op.shape.line);
            add_to(&out[real as usize], op.first, leaving(op, re));
            add_to(&out[imaginary as usize], op.first, leaving(op, im));
        }
    }
}

/// χ̄ γ^μ ψ and perhaps χ̄ γ^μ Jψ, in two real states each; if `AXIAL`, with iγ₅ψ for ψ.
#[inline(always)]
pub(super) fn dirac_pair<V: Lanes, const AXIAL: bool>(
    m: Arena<V>,
    op: &LineOp,
    (of_a, of_b): Offsets,
    both: bool,
) {
    let spinors = m.groups::<8>(op.b, of_b.len());
    let out = m.groups::<4>(op.out, (2 << u32::from(both)) * of_a.len() * of_b.len());
    let sign = V::constant(op.coefficient);
    for (chi, &offset) in m.groups::<8>(op.a, of_a.len()).iter().zip(of_a) {
        let chi_right = scaled(read(halves(chi).0), sign);
        let chi_left = scaled(read(halves(chi).1), sign);
        for (psi, &state) in spinors.iter().zip(of_b) {
            let (mut right, mut left) = read_dirac(psi, AXIAL);
            for first_state in [0, 2] {
                let r = bilinear::<V, true>(chi_right, right);
                let l = bilinear::<V, false>(chi_left, left);
                for part in 0..2 {
                    let at = offset + state + (first_state + part as u32) * op.shape.line;
                    let current = leaving(op, add(r[part], l[part]));
                    add_to(&out[at as usize], op.first, current);
                }
                if !both {
                    break;
                }
                (right, left) = (conjugate(left), conjugate(right));
            }
        }
    }
}
