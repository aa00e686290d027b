//! The vertices on a fermion line. A row spinor is stored as its conjugate column, so both ends of
//! a line use the same kernels.

use super::algebra::{
    Slash, Spinor, add, add_complex_slash, add_scaled, bilinear, conjugate, scaled, times_i,
};
use super::arena::{Arena, Offsets, halves, read, so_far, write};
use super::light_cone::{entering, leaving};
use crate::amplitude::ops::LineOp;
use crate::simd::Lanes;

/// K = J̸ ψ for a right-handed ψ, or for the left-handed one that a vertex leaves if `AMPUTATED`.
#[inline(always)]
pub(super) fn weyl<V: Lanes, const AMPUTATED: bool>(
    m: Arena<V>,
    op: &LineOp,
    (of_a, of_b): Offsets,
) {
    let (spinors, out) = (
        m.groups::<4>(op.b as usize, of_b.len()),
        m.groups::<4>(op.out as usize, of_a.len() * of_b.len()),
    );
    let (vectors, factor) = (
        m.groups::<4>(op.a as usize, of_a.len()),
        V::constant(op.coefficient),
    );
    macro_rules! add {
        ($slash:ident, $psi:expr, $state:expr) => {
            let out = &out[$state as usize];
            let (sum, psi) = (so_far(out, op.first), $psi);
            write(
                out,
                if AMPUTATED {
                    $slash.add_on_left(sum, psi)
                } else {
                    $slash.add_on_right(sum, psi)
                },
            );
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
    let (real, imaginary) = (
        m.groups::<4>(op.a as usize, of_a.len()),
        m.groups::<4>(op.with.imaginary_a as usize, of_a.len()),
    );
    let (spinors, out) = (
        m.groups::<4>(op.b as usize, of_b.len()),
        m.groups::<4>(op.out as usize, of_a.len() * of_b.len()),
    );
    let (of_re, of_im) = (
        V::constant(op.coefficient),
        V::constant(op.coefficient * f64::from(sign)),
    );
    for i in 0..of_a.len() {
        let (re, im) = (
            scaled(entering(op, read(&real[i])), of_re),
            scaled(entering(op, read(&imaginary[i])), of_im),
        );
        for (psi, &state) in spinors.iter().zip(of_b) {
            let out = &out[(of_a[i] + state) as usize];
            write(
                out,
                add_complex_slash(so_far(out, op.first), [re, im], read(psi)),
            );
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
    let (spinors, out) = (
        m.groups::<4>(op.b as usize, of_b.len()),
        m.groups::<4>(op.out as usize, of_a.len() * of_b.len()),
    );
    for (at, &offset) in (op.a as usize..).zip(of_a) {
        let (re, im) = (
            m.get(at),
            if sign == 0 {
                V::ZERO
            } else {
                m.get(at + of_a.len())
            },
        );
        let (re, im) = (
            re * V::constant(op.coefficient),
            im * V::constant(op.coefficient * f64::from(sign)),
        );
        for (psi, &state) in spinors.iter().zip(of_b) {
            let out = &out[(offset + state) as usize];
            let psi = if FLIP {
                conjugate(read(psi))
            } else {
                read(psi)
            };
            write(
                out,
                add_scaled(add_scaled(so_far(out, op.first), re, psi), im, times_i(psi)),
            );
        }
    }
}

#[inline(always)]
fn times_i_gamma5<V: Lanes>(right: Spinor<V>, left: Spinor<V>) -> (Spinor<V>, Spinor<V>) {
    (times_i(right), times_i(times_i(times_i(left))))
}

/// K = J̸ ψ, or J̸ iγ₅ ψ.
#[inline(always)]
pub(super) fn dirac<V: Lanes, const AXIAL: bool>(m: Arena<V>, op: &LineOp, (of_a, of_b): Offsets) {
    let (spinors, out) = (
        m.groups::<8>(op.b as usize, of_b.len()),
        m.groups::<8>(op.out as usize, of_a.len() * of_b.len()),
    );
    for (vector, &offset) in m.groups::<4>(op.a as usize, of_a.len()).iter().zip(of_a) {
        let slash = Slash::new(scaled(
            entering(op, read(vector)),
            V::constant(op.coefficient),
        ));
        for (psi, &state) in spinors.iter().zip(of_b) {
            let (mut right, mut left) = (read(halves(psi).0), read(halves(psi).1));
            if AXIAL {
                (right, left) = times_i_gamma5(right, left);
            }
            let (out_right, out_left) = halves(&out[(offset + state) as usize]);
            write(
                out_right,
                slash.add_on_left(so_far(out_right, op.first), left),
            );
            write(
                out_left,
                slash.add_on_right(so_far(out_left, op.first), right),
            );
        }
    }
}

/// K^μ = χ̄ γ^μ ψ, in two real states.
#[inline(always)]
pub(super) fn weyl_pair<V: Lanes>(m: Arena<V>, op: &LineOp, (of_a, of_b): Offsets) {
    let (spinors, out) = (
        m.groups::<4>(op.b as usize, of_b.len()),
        m.groups::<4>(
            op.out as usize,
            of_a.len() * of_b.len() + (of_a.len() * of_b.len()).max(op.shape.line as usize),
        ),
    );
    for (chi, &offset) in m.groups::<4>(op.a as usize, of_a.len()).iter().zip(of_a) {
        let chi = scaled(read(chi), V::constant(op.coefficient));
        for (psi, &state) in spinors.iter().zip(of_b) {
            let [re, im] = bilinear::<V, true>(chi, read(psi));
            let (out_re, out_im) = (
                &out[(offset + state) as usize],
                &out[(offset + state + op.shape.line) as usize],
            );
            write(out_re, add(so_far(out_re, op.first), leaving(op, re)));
            write(out_im, add(so_far(out_im, op.first), leaving(op, im)));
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
    let (spinors, out) = (
        m.groups::<8>(op.b as usize, of_b.len()),
        m.groups::<4>(
            op.out as usize,
            (2 << u32::from(both)) * of_a.len() * of_b.len(),
        ),
    );
    let sign = V::constant(op.coefficient);
    for (chi, &offset) in m.groups::<8>(op.a as usize, of_a.len()).iter().zip(of_a) {
        let (chi_right, chi_left) = (
            scaled(read(halves(chi).0), sign),
            scaled(read(halves(chi).1), sign),
        );
        for (psi, &state) in spinors.iter().zip(of_b) {
            let (mut right, mut left) = (read(halves(psi).0), read(halves(psi).1));
            if AXIAL {
                (right, left) = times_i_gamma5(right, left);
            }
            for first_state in [0, 2] {
                let (r, l) = (
                    bilinear::<V, true>(chi_right, right),
                    bilinear::<V, false>(chi_left, left),
                );
                for part in 0..2 {
                    let out = &out
                        [(offset + state + (first_state + part as u32) * op.shape.line) as usize];
                    write(
                        out,
                        add(so_far(out, op.first), leaving(op, add(r[part], l[part]))),
                    );
                }
                if !both {
                    break;
                }
                (right, left) = (conjugate(left), conjugate(right));
            }
        }
    }
}
