//! The vectors by which a polarised resonance has its helicities; see [`Frame`].

use super::algebra::{add, scaled};
use super::arena::Arena;
use super::axis::{Axis, frame};
use super::momenta::AT_REST;
use crate::amplitude::{Frame, leg, members};
use crate::simd::Lanes;

/// The light-cone components of the vector (t, `space`).
#[inline(always)]
fn vector<V: Lanes>(t: V, [x, y, z]: [V; 3]) -> [V; 4] {
    [t + z, (t - z) * V::constant(0.5), x, y]
}

/// Stores the frame of a resonance, from the momenta of its legs. One that is at rest has the caller's z axis.
#[inline(always)]
pub(super) fn store_frame<V: Lanes>(m: Arena<V>, resonance: Frame, axis: Option<&Axis<V>>) {
    let (zero, half, one) = (V::ZERO, V::constant(0.5), V::constant(1.0));
    let mut q = [-zero; 4];
    for position in members(resonance.legs) {
        q = add(q, m.load(position * leg::SIZE + leg::MOMENTUM));
    }
    let [plus, half_minus, x, y] = q;
    let (energy, z) = (
        plus.mul_add(half, half_minus),
        plus.mul_add(half, -half_minus),
    );
    let across = x.mul_add(x, y * y);
    let modulus = z.mul_add(z, across).sqrt();
    let mass = (plus * (half_minus + half_minus) - across)
        .max(V::constant(1e-100))
        .sqrt();
    let (rest, mut n) = (V::constant(AT_REST) * mass, [zero, zero, one]);
    if let Some(axis) = axis {
        n = axis.turned(n);
    }
    let moving = scaled([x, y, z], one / modulus.max(rest));
    for (component, moving) in n.iter_mut().zip(moving) {
        *component = modulus.if_less(rest, *component, moving);
    }
    let m = m.part(resonance.at, Frame::MASS + 1);
    m.set(Frame::MASS, mass);
    if resonance.is_fermion {
        m.store(Frame::TIME, vector(one, [zero; 3]));
        m.store(Frame::DIRECTION, vector(zero, n));
        m.store(Frame::CONES[0], vector(half, scaled(n, half)));
        m.store(Frame::CONES[1], vector(half, scaled(n, -half)));
        return;
    }
    let ([first, second], per_mass) = (frame(n, one / (one + n[2].abs())), one / mass);
    m.store(Frame::LINEAR[0], vector(zero, first));
    m.store(Frame::LINEAR[1], vector(zero, second));
    m.store(
        Frame::LONGITUDINAL,
        vector(modulus * per_mass, scaled(n, energy * per_mass)),
    );
    m.store(Frame::VELOCITY, scaled(q, per_mass));
}
