//! From three-momenta to what the recursion starts from: external currents, denominators and
//! couplings. No divisor or root is ever zero or negative, so no lane raises an exception.

use super::algebra::{add, bilinear, scaled};
use super::arena::Arena;
use crate::amplitude::{Assembly, Boson, Constants, Pole, Program, Spins, leg};
use crate::colour::operator_of;
use crate::simd::Lanes;
use num_complex::Complex64;

/// Below this |p|/m a massive particle counts as at rest, and its spin axis is z.
const AT_REST: f64 = 1e-12;
/// A denominator below this times the largest squared energy is a rounded zero.
const SINGULAR: f64 = 1e-28;

/// One external momentum.
#[derive(Clone, Copy)]
struct Leg<V> {
    crossing: V,
    direction: [V; 3],
    modulus: V,
    energy: V,
    /// 1/(E + |p|) if it is massive.
    inverse_sum: V,
    /// 1/(1 + |n_z|).
    chart: V,
}

/// Stores |p|, E, 1/|p| and 1/(|p| + |p_z|) of every leg. Roots and quotients are slow to arrive,
/// and in a short loop those of several legs overlap.
#[inline(always)]
fn roots<V: Lanes>(m: Arena<V>, masses: &[f64]) {
    for (slot, &mass) in masses.iter().enumerate() {
        let [x, y, z] = m.load(slot * leg::SIZE + leg::THREE_MOMENTUM);
        let (squared, least) = (z.mul_add(z, x.mul_add(x, y * y)), V::constant(1e-100));
        let modulus = squared.sqrt();
        let energy = if mass > 0.0 {
            V::constant(mass).mul_add(V::constant(mass), squared).sqrt()
        } else {
            modulus
        };
        let (first, second) = (modulus + least, modulus + (z.abs() + least));
        let inverse = V::constant(1.0) / (first * second);
        m.store(
            slot * leg::SIZE + leg::ROOTS,
            [modulus, energy, second * inverse, first * inverse],
        );
    }
}

/// Also stores the leg's momentum and the parts of its invariants.
#[inline(always)]
fn load_leg<V: Lanes>(m: Arena<V>, at: usize, mass: f64) -> Leg<V> {
    let ([x, y, z, crossing], zero, one) =
        (m.load(at + leg::THREE_MOMENTUM), V::ZERO, V::constant(1.0));
    let [modulus, energy, inverse, inverse_large] = m.load(at + leg::ROOTS);
    let (transverse, large) = (x.mul_add(x, y * y), energy + z.abs());
    let (mut direction, mut chart) = (scaled([x, y, z], inverse), modulus * inverse_large);
    let (mut inverse_sum, mut gap, mut small) = (zero, zero, transverse * inverse_large);
    if mass > 0.0 {
        let (rest, mass_squared) = (
            V::constant(AT_REST * mass),
            V::constant(mass) * V::constant(mass),
        );
        for (component, axis) in direction.iter_mut().zip([zero, zero, one]) {
            *component = modulus.if_less(rest, axis, *component);
        }
        chart = modulus.if_less(rest, V::constant(0.5), chart);
        inverse_sum = one / (energy + modulus);
        gap = mass_squared * inverse_sum;
        small = (transverse + mass_squared) / large;
    }
    // Of E + p_z and E − p_z, the smaller comes from their product.
    let (plus, minus) = (z.if_less(zero, small, large), z.if_less(zero, large, small));
    m.store(
        at + leg::MOMENTUM,
        scaled([plus, minus * V::constant(0.5), x, y], crossing),
    );
    m.store(at + leg::DIRECTION, direction);
    m.store(
        at + leg::DIRECTION + 3,
        scaled([modulus, energy, gap], crossing),
    );
    Leg {
        crossing,
        direction,
        modulus,
        energy,
        inverse_sum,
        chart,
    }
}

impl<V: Lanes> Leg<V> {
    /// The right-handed half of the spinor whose spin points along the momentum. It takes the
    /// chart of the nearer pole, so 1 ± n_z never cancels.
    #[inline(always)]
    fn spinor(&self) -> [V; 4] {
        let ([x, y, z], zero) = (self.direction, V::ZERO);
        let large = V::constant(1.0) + z.abs();
        let spinor = [
            z.if_less(zero, x, large),
            z.if_less(zero, -y, zero),
            z.if_less(zero, large, x),
            z.if_less(zero, zero, y),
        ];
        scaled(
            spinor,
            ((self.energy + self.modulus) * self.chart * V::constant(0.5)).sqrt(),
        )
    }

    /// e₁ and e₂ with e₁ × e₂ = n, by the formula of Duff and others (JCGT 6, 2017).
    #[inline(always)]
    fn frame(&self) -> [[V; 3]; 2] {
        let ([x, y, z], one) = (self.direction, V::constant(1.0));
        let sign = z.if_less(V::ZERO, -one, one);
        let mixed = -(x * y * self.chart);
        [
            [(x * x).neg_mul_add(self.chart, one), mixed, -(sign * x)],
            [
                sign * mixed,
                sign * (y * y).neg_mul_add(self.chart, one),
                -y,
            ],
        ]
    }
}

#[inline(always)]
fn light_cone<V: Lanes>(time: V, [x, y, z]: [V; 3]) -> [V; 4] {
    [time + z, (time - z) * V::constant(0.5), x, y]
}

/// The polarisations of a gluon or boson. The transverse ones have no time component.
#[inline(always)]
fn polarise<V: Lanes>(m: Arena<V>, program: &Program, slot: usize, leg: &Leg<V>, mass: f64) {
    let (request, (at, states), frame) = (&program.request, program.externals[slot], leg.frame());
    m.store(slot * leg::SIZE + leg::FRAME, frame[0]);
    m.store(slot * leg::SIZE + leg::FRAME + 3, frame[1]);
    let mut linear = [
        light_cone(V::ZERO, frame[0]),
        light_cone(V::ZERO, frame[1]),
        [V::ZERO; 4],
    ];
    if mass > 0.0 {
        let unscaled = light_cone(leg.modulus, scaled(leg.direction, leg.energy));
        linear[2] = scaled(unscaled, V::constant(1.0) / V::constant(mass));
    }
    let (one, half, in_lanes) = (
        V::constant(1.0),
        V::constant(0.5),
        slot < request.lane_gluons,
    );
    for state in 0..states {
        let mut vector = linear[state];
        if request.spins == Spins::Summed {
            if in_lanes {
                let second = V::lane_bit(slot);
                for mu in 0..4 {
                    vector[mu] = second.if_less(half, linear[0][mu], linear[1][mu]);
                }
            }
        } else {
            // √2 ε = e₁ + iσ e₂ for σ = ±1, and σ = 0 is longitudinal.
            let sigma = match request.spins {
                Spins::One => m.get(slot * leg::SIZE + leg::HELICITY),
                _ if in_lanes => V::lane_bit(slot).if_less(half, one, -one),
                _ => V::constant([1.0, -1.0, 0.0][state]),
            };
            for mu in 0..4 {
                vector[mu] = sigma.abs().if_less(
                    half,
                    linear[2][mu] * V::constant(std::f64::consts::SQRT_2),
                    linear[0][mu],
                );
            }
            m.store(at + 4 * (states + state), scaled(linear[1], sigma));
        }
        m.store(at + 4 * state, vector);
    }
}

/// Returns the largest energy.
#[inline(always)]
fn externals<V: Lanes>(m: Arena<V>, program: &Program, masses: &[f64]) -> V {
    let structure = &program.request.structure;
    let (partons, mut largest, mut lepton) = (structure.boson_item(), V::ZERO, [V::ZERO; 4]);
    for (slot, &mass) in masses.iter().enumerate() {
        let leg = load_leg(m, slot * leg::SIZE, mass);
        largest = largest.if_less(leg.energy, leg.energy, largest);
        let at = program.externals[slot.min(partons)].0;
        if slot >= structure.gluons && slot < partons {
            let (spinor, line) = (leg.spinor(), slot - structure.gluons);
            m.store(at, spinor);
            let (flavour, sign) = match structure.quarks.get(line) {
                Some(&flavour) => (flavour, mass),
                None => (structure.antiquarks[line - structure.lines()], -mass),
            };
            if structure.flavours[flavour].dirac {
                // The other half has +m in a particle's spinor and −m in an antiparticle's.
                m.store(
                    at + 4,
                    scaled(spinor, V::constant(sign) * leg.crossing * leg.inverse_sum),
                );
            }
        } else if slot < partons || matches!(structure.boson, Boson::Photon | Boson::Massive) {
            polarise(m, program, slot, &leg, mass);
        } else if slot > partons {
            let [re, im] = bilinear::<V, true>(lepton, leg.spinor());
            m.store(at, re);
            m.store(at + 4, im);
            let (first, second) = (
                partons * leg::SIZE + leg::MOMENTUM,
                slot * leg::SIZE + leg::MOMENTUM,
            );
            m.store(program.leptons, add(m.load::<4>(first), m.load(second)));
        } else if structure.boson != Boson::Higgs {
            lepton = leg.spinor();
        }
    }
    largest
}

/// 2 p·q = |p||q| |n_p − n_q|² + 2 (E_p − |p|) E_q + 2 |p| (E_q − |q|), in which nothing cancels.
#[inline(always)]
fn invariants<V: Lanes>(m: Arena<V>, program: &Program, constants: &Constants) {
    for &(i, k) in &constants.pairs {
        let (p, q) = (
            m.load::<6>(i * leg::SIZE + leg::DIRECTION),
            m.load::<6>(k * leg::SIZE + leg::DIRECTION),
        );
        let [x, y, z] = [p[0] - q[0], p[1] - q[1], p[2] - q[2]];
        let masses = p[5].mul_add(q[4], p[3] * q[5]);
        let invariant = (p[3] * q[3]).mul_add(x.mul_add(x, y.mul_add(y, z * z)), masses + masses);
        m.set(program.invariants + operator_of(i, k), invariant);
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

/// Returns 1 in the lanes whose point is singular, and 0 in the others.
#[inline(always)]
pub(crate) fn prepare<V: Lanes>(vectors: &mut [V], program: &Program, constants: &Constants) -> V {
    let m = Arena::new(vectors);
    roots(m, &constants.masses);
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
