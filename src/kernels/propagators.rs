//! The propagators of gluons, in the Feynman gauge, and of fermions.

use super::algebra::{Slash, add_scaled, scaled};
use super::arena::{Arena, halves, read, write};
use crate::amplitude::ops::{FermionLine, PropagatorOp};
use crate::simd::Lanes;

/// J = K / P².
#[inline(always)]
pub(super) fn gluon<V: Lanes>(m: Arena<V>, op: &PropagatorOp<()>) {
    let inverse = m.get(op.denominator);
    for vector in m.groups::<4>(op.current, op.states as usize) {
        write(vector, scaled(read(vector), inverse));
    }
}

/// ψ = −(±P̸ + m) K / (P² − m²), with + at the fermion's end of the line.
#[inline(always)]
pub(super) fn fermion<V: Lanes, const DIRAC: bool>(m: Arena<V>, op: &PropagatorOp<FermionLine>) {
    let [inverse, _, mass] = m.load(op.denominator);
    let factor = V::constant(-op.numerator.direction) * inverse;
    let slash = Slash::new(scaled(m.load(op.numerator.momentum), factor));
    if DIRAC {
        for spinor in m.groups::<8>(op.current, op.states as usize) {
            let (upper, lower) = halves(spinor);
            let (right, left) = (read(upper), read(lower));
            write(upper, slash.add_on_left(scaled(right, -mass), left));
            write(lower, slash.add_on_right(scaled(left, -mass), right));
        }
    } else {
        for spinor in m.groups::<4>(op.current, op.states as usize) {
            write(spinor, slash.add_on_left([V::ZERO; 4], read(spinor)));
        }
    }
}

/// The propagator of a fermion with a width, which mixes the two parts of the current.
#[inline(always)]
pub(super) fn wide_fermion<V: Lanes>(m: Arena<V>, op: &PropagatorOp<FermionLine>) {
    let [inverse_re, inverse_im, mass_re, mass_im] = m.load(op.denominator);
    let direction = V::constant(-op.numerator.direction);
    let slash = Slash::new(scaled(m.load(op.numerator.momentum), direction));
    let (states, zero) = (op.states as usize, [V::ZERO; 4]);
    let (real, imaginary) = m.groups::<8>(op.current, 2 * states).split_at(states);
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
        let upper = ([re.0, im.0], to_right, right);
        for (out, slashed, plain) in [upper, ([re.1, im.1], to_left, left)] {
            let sum = add_scaled(scaled(slashed[0], inverse_re), -inverse_im, slashed[1]);
            let sum = add_scaled(sum, -mass_re, plain[0]);
            write(out[0], add_scaled(sum, mass_im, plain[1]));
            let sum = add_scaled(scaled(slashed[1], inverse_re), inverse_im, slashed[0]);
            let sum = add_scaled(sum, -mass_re, plain[1]);
            write(out[1], add_scaled(sum, -mass_im, plain[0]));
        }
    }
}
