//! Invariants, the denominators of propagators, and the couplings that depend on them. No divisor
//! is ever zero, so no lane raises an exception.

use super::algebra::{add_product, scaled};
use super::arena::Arena;
use super::externals::externals;

use crate::amplitude::{Poles, Program, Table, contains, leg, reaches_pole};
use crate::simd::Lanes;

/// A denominator below this times the largest squared energy is a rounded zero.
const SINGULAR: f64 = 1e-28;

/// Stores each invariant as 2 p·q = |p||q| |n_p − n_q|² + 2 (E_p − |p|) E_q + 2 |p| (E_q − |q|), in which
/// nothing cancels.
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

/// Stores 1/D and m/D of each denominator D. Returns 1 in the lanes where one is below `least`, and so is a
/// rounded zero.
#[inline(always)]
fn invert<V: Lanes>(m: Arena<V>, program: &Program, poles: &Poles, table: Table, least: V) -> V {
    let invariants = m.cells(program.invariants, poles.pairs.len());
    let one = V::constant(1.0);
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
        let mut constant = V::ZERO;
        if let Some(entry) = pole.constant {
            constant = table.get(entry);
        }
        let (mut real, mut width) = (denominator!(pole, constant), V::ZERO);
        if let Some(entry) = pole.width {
            width = table.get(entry);
        }
        if let Some(reach) = &pole.reach {
            let is_reached = reaches_pole(
                reach.sides,
                table.get(reach.mass),
                #[inline(always)]
                |position| match contains(reach.parent, position) {
                    true => [-one, table.get(reach.masses[position])],
                    false => [
                        m.get(position * leg::SIZE + leg::CROSSING),
                        table.get(reach.masses[position]),
                    ],
                },
            );
            width = width * is_reached;
        }
        let mut numerator = one;
        if let Some([mass, window]) = pole.window {
            let (mass, window): (V, V) = (table.get(mass), table.get(window));
            let distance = (mass.mul_add(mass, real).max(V::ZERO).sqrt() - mass).abs();
            numerator = distance.if_less(window, V::ZERO, one);
            real = distance.if_less(window, mass * mass, real);
        }
        // The rounding of the momenta leaves this much of a denominator on its pole.
        let rounding = constant.abs() * V::constant(16.0 * f64::EPSILON);
        let size = real.abs() + (width - rounding);
        smallest = size.if_less(smallest, size, smallest);
        if pole.width.is_some() {
            let inverse = scaled(
                [real, -width],
                numerator / real.mul_add(real, width * width),
            );
            let [re, im] = add_product([-V::ZERO; 2], table.complex(pole.numerator), inverse);
            m.store(pole.at, [inverse[0], inverse[1], re, im]);
        } else {
            let (inverse, mass) = (numerator / real, table.get::<V>(pole.numerator[0]));
            m.store(pole.at, [inverse, V::ZERO, mass * inverse]);
        }
    }
    let is_plain_singular = one.if_less(squares * least * least, one, V::ZERO);
    smallest.if_less(least, one, is_plain_singular)
}

/// Computes the scalars of the program's formulas.
#[inline(always)]
pub(super) fn scalars<V: Lanes>(m: Arena<V>, program: &Program, table: Table) {
    #[inline(always)]
    fn store<V: Lanes>(m: Arena<V>, at: u32, [re, im]: [V; 2]) {
        m.store(at, [re, im, -re, -im]);
    }

    let zero = [-V::ZERO; 2];
    for level in &program.formulas.levels {
        for (at, constant, terms) in &level.sums {
            let mut sum = table.complex(*constant);
            let terms = terms.start as usize..terms.end as usize;
            for &(factor, scalar) in &program.formulas.terms[terms] {
                sum = add_product(sum, table.complex(factor), m.load(scalar));
            }
            store(m, *at, sum);
        }
        for &(at, [a, b]) in &level.products {
            store(m, at, add_product(zero, m.load(a), m.load(b)));
        }
        for &(at, [a, b]) in &level.conjugate_products {
            let [re, im] = m.load(a);
            store(m, at, add_product(zero, [re, -im], m.load(b)));
        }
        for &(at, [a, b]) in &level.moduli {
            let ([re, im], [x, y]) = (m.load(a), m.load(b));
            let modulus = (re.mul_add(re, im * im) + x.mul_add(x, y * y)).sqrt();
            store(m, at, [modulus, V::ZERO]);
        }
        for &(at, helicity, is_fermion) in &level.chiralities {
            let half = V::constant(f64::from(is_fermion) - 0.5);
            let is_left = m.get(helicity).mul_add(half, V::constant(0.5));
            store(m, at, [is_left, V::ZERO]);
        }
    }
}

/// Computes all that the recursion starts from: the external currents and the denominators. Returns 1 in
/// the lanes whose point is singular, and 0 in the others.
#[inline(always)]
pub(crate) fn prepare<V: Lanes>(
    vectors: &mut [V],
    program: &Program,
    poles: &Poles,
    table: Table,
) -> V {
    let m = Arena::new(vectors);
    let largest = externals(m, program, table);
    if program.roster.massive() != 0 {
        invariants::<V, true>(m, program, poles);
    } else {
        invariants::<V, false>(m, program, poles);
    }
    let least = (largest * largest).mul_add(V::constant(SINGULAR), V::constant(1e-100));
    invert(m, program, poles, table, least)
}
