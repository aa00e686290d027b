//! The colour-ordered vertices and propagators, in Feynman gauge with all momenta outgoing.
//!
//! The rules are those of Weinzierl, hep-ph/0510157, with the factors of i and g/√2 taken out. The
//! four-gluon vertex is two cubic ones joined by the tensor T = J_a ∧ J_b. A row spinor is stored
//! as its conjugate column, so both ends of a line use the same kernels.

use super::algebra::{
    Slash, add, add_contraction, add_scaled, add_wedge, bilinear, conjugate, dot, scaled, times_i,
};
use super::arena::{Arena, Offsets, halves, read, so_far, write};
use crate::amplitude::Op;
use crate::simd::Lanes;

/// K = (J_a·J_b)(P_a − P_b) + J_a·(P_a + 2P_b) J_b − J_b·(2P_a + P_b) J_a + T_b J_a − T_a J_b.
#[inline(always)]
pub(super) fn gluons<V: Lanes, const A: bool, const B: bool, const OUT: bool>(
    m: Arena<V>,
    op: &Op,
    (of_a, of_b): Offsets,
) {
    let (na, nb, first) = (of_a.len(), of_b.len(), op.first);
    let momenta = m.groups::<4>(op.momenta as usize, 3);
    let (a, b, out) = (op.a as usize, op.b as usize, op.out as usize);
    let (all_a, all_b, vectors) = (
        m.groups::<4>(a, na),
        m.groups::<4>(b, nb),
        m.groups::<4>(out, na * nb),
    );
    let tensors_a = if A {
        m.groups::<6>(a + 4 * na, na)
    } else {
        &[]
    };
    let tensors_b = if B {
        m.groups::<6>(b + 4 * nb, nb)
    } else {
        &[]
    };
    let tensors = if OUT {
        m.groups::<6>(out + 4 * na * nb, na * nb)
    } else {
        &[]
    };
    for i in 0..na {
        let ja = read(&all_a[i]);
        let along_b = dot(ja, read(&momenta[1]));
        for k in 0..nb {
            let (state, jb) = ((of_a[i] + of_b[k]) as usize, read(&all_b[k]));
            let mut sum = add_scaled(so_far(&vectors[state], first), along_b, jb);
            if A {
                sum = add_contraction(sum, read(&tensors_a[i]), [-jb[0], -jb[1], -jb[2], -jb[3]]);
            }
            if B {
                sum = add_contraction(sum, read(&tensors_b[k]), ja);
            }
            sum = add_scaled(sum, dot(ja, jb), read(&momenta[0]));
            write(
                &vectors[state],
                add_scaled(sum, -dot(jb, read(&momenta[2])), ja),
            );
            if OUT {
                write(
                    &tensors[state],
                    add_wedge(so_far(&tensors[state], first), ja, jb),
                );
            }
        }
    }
}

#[inline(always)]
pub(super) fn vertex_momenta<V: Lanes>(m: Arena<V>, op: &Op) {
    let (pa, pb) = (m.load::<4>(op.a as usize), m.load::<4>(op.b as usize));
    let (out, two) = (m.groups::<4>(op.out as usize, 3), V::constant(2.0));
    write(
        &out[0],
        [pa[0] - pb[0], pa[1] - pb[1], pa[2] - pb[2], pa[3] - pb[3]],
    );
    write(&out[1], add_scaled(pa, two, pb));
    write(&out[2], add_scaled(pb, two, pa));
}

/// K = J̸ ψ.
#[inline(always)]
pub(super) fn weyl<V: Lanes>(m: Arena<V>, op: &Op, (of_a, of_b): Offsets) {
    let (spinors, out) = (
        m.groups::<4>(op.b as usize, of_b.len()),
        m.groups::<4>(op.out as usize, of_a.len() * of_b.len()),
    );
    for (vector, &offset) in m.groups::<4>(op.a as usize, of_a.len()).iter().zip(of_a) {
        let slash = Slash::new(scaled(read(vector), V::constant(op.coefficient)));
        for (psi, &state) in spinors.iter().zip(of_b) {
            let out = &out[(offset + state) as usize];
            write(out, slash.add_on_right(so_far(out, op.first), read(psi)));
        }
    }
}

/// K = J̸ ψ, or J̸ iγ₅ ψ.
#[inline(always)]
pub(super) fn dirac<V: Lanes, const AXIAL: bool>(m: Arena<V>, op: &Op, (of_a, of_b): Offsets) {
    let (spinors, out) = (
        m.groups::<8>(op.b as usize, of_b.len()),
        m.groups::<8>(op.out as usize, of_a.len() * of_b.len()),
    );
    for (vector, &offset) in m.groups::<4>(op.a as usize, of_a.len()).iter().zip(of_a) {
        let slash = Slash::new(scaled(read(vector), V::constant(op.coefficient)));
        for (psi, &state) in spinors.iter().zip(of_b) {
            let (mut right, mut left) = (read(halves(psi).0), read(halves(psi).1));
            if AXIAL {
                (right, left) = (times_i(right), times_i(times_i(times_i(left))));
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

/// K = φ ψ.
#[inline(always)]
pub(super) fn yukawa<V: Lanes>(m: Arena<V>, op: &Op) {
    let (count, field) = (
        op.shape.b_states as usize,
        V::constant(op.coefficient) * m.get(op.a as usize),
    );
    for (psi, out) in m
        .groups::<8>(op.b as usize, count)
        .iter()
        .zip(m.groups::<8>(op.out as usize, count))
    {
        write(out, add_scaled(so_far(out, op.first), field, read(psi)));
    }
}

/// K^μ = χ̄ γ^μ ψ, in two real states.
#[inline(always)]
pub(super) fn weyl_pair<V: Lanes>(m: Arena<V>, op: &Op, (of_a, of_b): Offsets) {
    let (spinors, out) = (
        m.groups::<4>(op.b as usize, of_b.len()),
        m.groups::<4>(op.out as usize, 2 * of_a.len() * of_b.len()),
    );
    for (chi, &offset) in m.groups::<4>(op.a as usize, of_a.len()).iter().zip(of_a) {
        let chi = scaled(read(chi), V::constant(op.coefficient));
        for (psi, &state) in spinors.iter().zip(of_b) {
            let [re, im] = bilinear::<V, true>(chi, read(psi));
            let (out_re, out_im) = (
                &out[(offset + state) as usize],
                &out[(offset + state + op.shape.line) as usize],
            );
            write(out_re, add(so_far(out_re, op.first), re));
            write(out_im, add(so_far(out_im, op.first), im));
        }
    }
}

/// χ̄ γ^μ ψ and χ̄ γ^μ Jψ, in four real states.
#[inline(always)]
pub(super) fn dirac_pair<V: Lanes>(m: Arena<V>, op: &Op, (of_a, of_b): Offsets) {
    let (spinors, out) = (
        m.groups::<8>(op.b as usize, of_b.len()),
        m.groups::<4>(op.out as usize, 4 * of_a.len() * of_b.len()),
    );
    let sign = V::constant(op.coefficient);
    for (chi, &offset) in m.groups::<8>(op.a as usize, of_a.len()).iter().zip(of_a) {
        let (chi_right, chi_left) = (
            scaled(read(halves(chi).0), sign),
            scaled(read(halves(chi).1), sign),
        );
        for (psi, &state) in spinors.iter().zip(of_b) {
            let (mut right, mut left) = (read(halves(psi).0), read(halves(psi).1));
            for first_state in [0, 2] {
                let (r, l) = (
                    bilinear::<V, true>(chi_right, right),
                    bilinear::<V, false>(chi_left, left),
                );
                for part in 0..2 {
                    let out = &out
                        [(offset + state + (first_state + part as u32) * op.shape.line) as usize];
                    write(out, add(so_far(out, op.first), add(r[part], l[part])));
                }
                (right, left) = (conjugate(left), conjugate(right));
            }
        }
    }
}

/// J = K / P².
#[inline(always)]
pub(super) fn propagate_gluon<V: Lanes>(m: Arena<V>, op: &Op) {
    let inverse = m.get(op.a as usize);
    for vector in m.groups::<4>(op.out as usize, op.b as usize) {
        write(vector, scaled(read(vector), inverse));
    }
}

/// ψ = −(±P̸ + m) K / (P² − m²), with + at the quark's end of the line.
#[inline(always)]
pub(super) fn propagate_quark<V: Lanes, const DIRAC: bool>(m: Arena<V>, op: &Op) {
    let [inverse, mass] = m.load(op.a as usize);
    let slash = Slash::new(scaled(
        m.load(op.momenta as usize),
        V::constant(-op.coefficient) * inverse,
    ));
    if DIRAC {
        for spinor in m.groups::<8>(op.out as usize, op.b as usize) {
            let (right, left) = (read(halves(spinor).0), read(halves(spinor).1));
            write(
                halves(spinor).0,
                slash.add_on_left(scaled(right, -mass), left),
            );
            write(
                halves(spinor).1,
                slash.add_on_right(scaled(left, -mass), right),
            );
        }
    } else {
        for spinor in m.groups::<4>(op.out as usize, op.b as usize) {
            write(spinor, slash.add_on_left([V::ZERO; 4], read(spinor)));
        }
    }
}

/// The same with a width, which mixes the two parts of the current.
#[inline(always)]
pub(super) fn propagate_wide<V: Lanes>(m: Arena<V>, op: &Op) {
    let [inverse_re, inverse_im, mass_re, mass_im] = m.load(op.a as usize);
    let slash = Slash::new(scaled(
        m.load(op.momenta as usize),
        V::constant(-op.coefficient),
    ));
    let (real, imaginary) = m
        .groups::<8>(op.out as usize, 2 * op.b as usize)
        .split_at(op.b as usize);
    let zero = [V::ZERO; 4];
    for (re, im) in real.iter().zip(imaginary) {
        let (re, im) = (halves(re), halves(im));
        let (right, left) = ([read(re.0), read(im.0)], [read(re.1), read(im.1)]);
        let to_right = [
            slash.add_on_left(zero, left[0]),
            slash.add_on_left(zero, left[1]),
        ];
        let to_left = [
            slash.add_on_right(zero, right[0]),
            slash.add_on_right(zero, right[1]),
        ];
        for (out, slashed, plain) in [
            ([re.0, im.0], to_right, right),
            ([re.1, im.1], to_left, left),
        ] {
            let sum = add_scaled(scaled(slashed[0], inverse_re), -inverse_im, slashed[1]);
            write(
                out[0],
                add_scaled(add_scaled(sum, -mass_re, plain[0]), mass_im, plain[1]),
            );
            let sum = add_scaled(scaled(slashed[1], inverse_re), inverse_im, slashed[0]);
            write(
                out[1],
                add_scaled(add_scaled(sum, -mass_re, plain[1]), -mass_im, plain[0]),
            );
        }
    }
}
