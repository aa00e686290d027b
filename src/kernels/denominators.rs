//! Invariants, the denominators of propagators, and the couplings that depend on them. No divisor
//! is ever zero, so no lane raises an exception.

use super::algebra::scaled;
use super::arena::Arena;
use super::externals::externals;
use crate::amplitude::{Assembly, Constants, Pole, Program, leg};
use crate::simd::Lanes;
use num_complex::Complex64;

/// A denominator below this times the largest squared energy is a rounded zero.
const SINGULAR: f64 = 1e-28;

/// 2 p·q = |p||q| |n_p − n_q|² + 2 (E_p − |p|) E_q + 2 |p| (E_q − |q|), in which nothing cancels.
#[inline(always)]
fn invariants<V: Lanes>(m: Arena<V>, program: &Program, constants: &Constants) {
    let out = m.cells(program.invariants, constants.pairs.len());
    for (&[i, k], out) in constants.pairs.iter().zip(out) {
        let p = m.load::<6>(usize::from(i) * leg::SIZE + leg::DIRECTION);
        let q = m.load::<6>(usize::from(k) * leg::SIZE + leg::DIRECTION);
        let [x, y, z] = [p[0] - q[0], p[1] - q[1], p[2] - q[2]];
        let masses = p[5].mul_add(q[4], p[3] * q[5]);
        out.set((p[3] * q[3]).mul_add(x.mul_add(x, y.mul_add(y, z * z)), masses + masses));
    }
}

/// Returns the size of the denominator. One below `least` is replaced.
#[inline(always)]
fn invert<V: Lanes>(m: Arena<V>, program: &Program, pole: &Pole, least: V) -> V {
    let mut real = V::exact(pole.constant);
    for &invariant in &pole.invariants {
        real = real + m.get(program.invariants + usize::from(invariant));
    }
    let (one, mass) = (V::constant(1.0), V::constant(pole.mass.re));
    let size = real.abs() + V::constant(pole.width.unwrap_or(0.0));
    // A sum, as the compiler may turn the quotient of a choice into a choice of quotients.
    let real = real + size.if_less(least, one, V::ZERO);
    if let Some(width) = pole.width {
        let (width, mass_im) = (V::constant(width), V::constant(pole.mass.im));
        let [re, im] = scaled([real, -width], one / real.mul_add(real, width * width));
        m.store(
            pole.at,
            [
                re,
                im,
                mass_im.neg_mul_add(im, mass * re),
                mass_im.mul_add(re, mass * im),
            ],
        );
    } else {
        let inverse = one / real;
        m.store(pole.at, [inverse, mass * inverse]);
    }
    size
}

#[inline(always)]
fn couplings<V: Lanes>(m: Arena<V>, program: &Program, assembly: &Assembly, constants: &Constants) {
    #[inline(always)]
    fn combine<V: Lanes>([a, b]: &[Complex64; 2], photon: V, [re, im]: [V; 2]) -> [V; 2] {
        let (b_re, b_im) = (V::constant(b.re), V::constant(b.im));
        [
            b_im.neg_mul_add(im, b_re.mul_add(re, V::constant(a.re) * photon)),
            b_im.mul_add(re, b_re.mul_add(im, V::constant(a.im) * photon)),
        ]
    }
    let photon = if constants.photon {
        m.get(program.leptons + 4)
    } else {
        V::constant(1.0)
    };
    let leptons = program.request.structure.boson.slots() == 2;
    let massive = if leptons {
        m.load(program.leptons + 8)
    } else {
        [V::ZERO; 2]
    };
    for (place, [own, mirror]) in constants.couplings.iter().enumerate() {
        let [mut re, mut im] = combine(own, photon, massive);
        if assembly.mirrored {
            let [x, y] = combine(mirror, photon, massive);
            (re, im) = (
                re.mul_add(re, im.mul_add(im, x.mul_add(x, y * y))).sqrt(),
                V::ZERO,
            );
        }
        m.store(assembly.factors + 4 * place, [re, im, -re, -im]);
    }
}

/// From the three-momenta to all that the recursion starts from. Returns 1 in the lanes whose
/// point is singular, and 0 in the others.
#[inline(always)]
pub(crate) fn prepare<V: Lanes>(vectors: &mut [V], program: &Program, constants: &Constants) -> V {
    let m = Arena::new(vectors);
    let largest = externals(m, program, &constants.masses);
    invariants(m, program, constants);
    let least = (largest * largest).mul_add(V::constant(SINGULAR), V::constant(1e-100));
    let mut singular = V::ZERO;
    for pole in &constants.poles {
        singular = invert(m, program, pole, least).if_less(least, V::constant(1.0), singular);
    }
    if let Some(assembly) = &program.assembly {
        couplings(m, program, assembly, constants);
    }
    singular
}
