//! Invariants, the denominators of propagators, and the couplings that depend on them. No divisor
//! is ever zero, so no lane raises an exception.

use super::algebra::{add_product, scaled};
use super::arena::Arena;
use super::externals::externals;
use crate::amplitude::{Kind, Poles, Program, leg, reaches_pole};
use crate::simd::Lanes;

/// A denominator below this times the largest squared energy is a rounded zero.
const SINGULAR: f64 = 1e-28;

/// 2 p·q = |p||q| |n_p − n_q|² + 2 (E_p − |p|) E_q + 2 |p| (E_q − |q|), in which nothing cancels.
#[inline(always)]
fn invariants<V: Lanes, const MASSES: bool>(m: Arena<V>, program: &Program, poles: &Poles) {
    let out = m.cells(program.invariants, poles.pairs.len());
    for (&[i, k], out) in poles.pairs.iter().zip(out) {
        let p = m.load::<6>(usize::from(i) * leg::SIZE + leg::DIRECTION);
        let q = m.load::<6>(usize::from(k) * leg::SIZE + leg::DIRECTION);
        let [x, y, z] = [p[0] - q[0], p[1] - q[1], p[2] - q[2]];
        let (moduli, angle) = (p[3] * q[3], x.mul_add(x, y.mul_add(y, z * z)));
        out.set(if MASSES {
            let masses = p[5].mul_add(q[4], p[3] * q[5]);
            moduli.mul_add(angle, masses + masses)
        } else {
            moduli * angle
        });
    }
}

/// Returns 1 in the lanes where a denominator is below `least`, and so a rounded zero.
#[inline(always)]
fn invert<V: Lanes>(m: Arena<V>, program: &Program, poles: &Poles, least: V) -> V {
    let (invariants, one) = (
        m.cells(program.invariants, poles.pairs.len()),
        V::constant(1.0),
    );
    // What keeps a divisor from zero changes no other by more than its rounding.
    let (guard, mut squares, mut smallest) = (least * V::constant(1e-20), V::ZERO, least);
    macro_rules! denominator {
        ($pole:ident, $start:expr) => {{
            let mut real = $start;
            for &invariant in &$pole.invariants {
                real = real + invariants[usize::from(invariant)].get();
            }
            real + guard
        }};
    }
    let (plain, massive) = poles.denominators.split_at(poles.plain);
    for pole in plain {
        let inverse = one / denominator!(pole, -V::ZERO);
        squares = inverse.mul_add(inverse, squares);
        m.store(pole.at, [inverse, V::ZERO, V::ZERO]);
    }
    for pole in massive {
        let real = denominator!(pole, V::exact(pole.constant));
        let mut width = pole.width.map(V::exact);
        if let (Some(width), Some(resonance)) = (&mut width, pole.resonance) {
            let crossing = |position: usize| m.get(position * leg::SIZE + leg::CROSSING);
            *width = *width * reaches_pole(resonance, &program.roster.masses, crossing);
        }
        let size = real.abs() + (width.unwrap_or(V::ZERO) - V::constant(pole.rounding));
        smallest = size.if_less(smallest, size, smallest);
        let mass = V::exact(pole.mass.re);
        if let Some(width) = width {
            let inverse = scaled([real, -width], one / real.mul_add(real, width * width));
            let [re, im] = add_product([-V::ZERO; 2], [mass, V::exact(pole.mass.im)], inverse);
            m.store(pole.at, [inverse[0], inverse[1], re, im]);
        } else {
            let inverse = one / real;
            m.store(pole.at, [inverse, V::ZERO, mass * inverse]);
        }
    }
    let is_plain_singular = one.if_less(squares * least * least, one, V::ZERO);
    smallest.if_less(least, one, is_plain_singular)
}

#[inline(always)]
pub(super) fn scalars<V: Lanes>(m: Arena<V>, program: &Program) {
    macro_rules! each {
        ($group:ident, |$a:ident, $b:ident| $value:expr) => {
            for formula in $group {
                let [$a, $b] = [formula.operands[0] as usize, formula.operands[1] as usize];
                let [re, im]: [V; 2] = $value;
                m.store(formula.out as usize, [re, im, -re, -im]);
            }
        };
    }
    for ((_, kind), group) in &program.formulas.groups {
        match kind {
            Kind::Sum => each!(group, |start, end| {
                let terms = &program.formulas.terms[start..end];
                let mut sum = [V::exact(terms[0].0.re), V::exact(terms[0].0.im)];
                for &(constant, scalar) in &terms[1..] {
                    let constant = [V::exact(constant.re), V::exact(constant.im)];
                    sum = add_product(sum, constant, m.load(scalar as usize));
                }
                sum
            }),
            Kind::Product => each!(group, |a, b| add_product(
                [-V::ZERO; 2],
                m.load(a),
                m.load(b)
            )),
            Kind::ConjugateProduct => each!(group, |a, b| {
                let [re, im] = m.load(a);
                add_product([-V::ZERO; 2], [re, -im], m.load(b))
            }),
            Kind::IsLeft => each!(group, |helicity, is_fermion| {
                let half = V::constant(is_fermion as f64 - 0.5);
                [m.get(helicity).mul_add(half, V::constant(0.5)), V::ZERO]
            }),
            Kind::Modulus => each!(group, |a, b| {
                let ([re, im], [x, y]) = (m.load(a), m.load(b));
                [
                    (re.mul_add(re, im * im) + x.mul_add(x, y * y)).sqrt(),
                    V::ZERO,
                ]
            }),
        }
    }
}

/// From the three-momenta to all that the recursion starts from. Returns 1 in the lanes whose
/// point is singular, and 0 in the others.
#[inline(always)]
pub(crate) fn prepare<V: Lanes>(vectors: &mut [V], program: &Program, poles: &Poles) -> V {
    let m = Arena::new(vectors);
    let largest = externals(m, program, poles.any_mass);
    if poles.any_mass {
        invariants::<V, true>(m, program, poles);
    } else {
        invariants::<V, false>(m, program, poles);
    }
    let least = (largest * largest).mul_add(V::constant(SINGULAR), V::constant(1e-100));
    invert(m, program, poles, least)
}
