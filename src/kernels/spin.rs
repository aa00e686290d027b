//! The spin correlations of gluons and photons, from amplitudes in linear polarisations e₁ and e₂.
//!
//! The first few of them may have their polarisation in a bit of the lane's number, and the
//! others in a bit of the state's.

use super::polarisations::linear_polarisations;
use crate::amplitude::{GaugeBoson, LaneUse};
use crate::simd::Lanes;

/// The two sides of a symmetric form in the amplitudes, each as `[flow][state]`.
pub(crate) struct Sides<'a, V> {
    pub left: &'a [V],
    pub right: &'a [V],
    pub flows: usize,
    pub states: usize,
    pub lanes: LaneUse,
}

/// Sums the lanes that hold the polarisations of one point, into each of them.
#[inline(always)]
pub(crate) fn sum_lanes<V: Lanes>(mut value: V, bits: usize) -> V {
    for bit in 0..V::WIDTH.ilog2() as usize {
        if bit < bits {
            value = value + value.flip(bit);
        }
    }
    value
}

/// (Σ M₁², Σ M₂², Σ M₁M₂) of the gauge boson with this `number`, from the `roots` of the colour sum, whose value is `total`.
#[inline(always)]
fn density<V: Lanes>(roots: &[V], total: V, number: usize, lanes: LaneUse) -> [V; 3] {
    let mut sums = [V::ZERO; 3];
    if let Some(bit) = number.checked_sub(lanes.massless) {
        for pairs in roots.chunks_exact(2 << bit) {
            let (first, second) = pairs.split_at(1 << bit);
            for (&a, &b) in first.iter().zip(second) {
                sums = [
                    a.mul_add(a, sums[0]),
                    b.mul_add(b, sums[1]),
                    a.mul_add(b, sums[2]),
                ];
            }
        }
    } else {
        // Several sums at once, so that no multiply-add waits for the one before.
        let (groups, rest) = roots.as_chunks::<3>();
        for group in groups {
            for i in 0..3 {
                sums[i] = group[i].mul_add(group[i].flip(number), sums[i]);
            }
        }
        for &root in rest {
            sums[0] = root.mul_add(root.flip(number), sums[0]);
        }
        let second = total * V::lane_bit(number);
        sums = [
            total - second,
            second,
            (sums[0] + sums[1] + sums[2]) * V::constant(0.5),
        ];
    }
    [
        sum_lanes(sums[0], lanes.bits),
        sum_lanes(sums[1], lanes.bits),
        sum_lanes(sums[2], lanes.bits),
    ]
}

/// The sum of the squares of `roots`, less that of those from `positive` on, for the lanes of each point;
/// then the same as the [`density`] of each of the first two gluons that has a bit in `gluons`. `total`
/// is the sum of all squares.
#[inline(always)]
pub(crate) fn signed_densities<V: Lanes>(
    (roots, positive): (&[V], usize),
    total: V,
    gluons: u8,
    lanes: LaneUse,
) -> [V; 7] {
    let ((added, subtracted), mut sums) = (roots.split_at(positive), [V::ZERO; 4]);
    let (groups, rest) = subtracted.as_chunks::<4>();
    for group in groups {
        for i in 0..4 {
            sums[i] = group[i].mul_add(group[i], sums[i]);
        }
    }
    for &root in rest {
        sums[0] = root.mul_add(root, sums[0]);
    }
    let (less, mut out) = ((sums[0] + sums[1]) + (sums[2] + sums[3]), [V::ZERO; 7]);
    out[0] = sum_lanes(total - less - less, lanes.bits);
    for gluon in 0..2 {
        if gluons >> gluon & 1 == 1 {
            let plus = density(added, total - less, gluon, lanes);
            let minus = density(subtracted, less, gluon, lanes);
            for i in 0..3 {
                out[1 + 3 * gluon + i] = plus[i] - minus[i];
            }
        }
    }
    out
}

/// Re Σ Mⁱ Mᵏ* as (xx, xy, xz, yy, yz, zz).
#[inline(always)]
pub(crate) fn spin_tensor<V: Lanes>(
    roots: &[V],
    total: V,
    boson: GaugeBoson,
    lanes: LaneUse,
    arena: &[V],
) -> [V; 6] {
    const INDICES: [(usize, usize); 6] = [(0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2)];
    let [first, second, mixed] = density(roots, total, boson.number, lanes);
    let [e1, e2] = linear_polarisations(arena, boson.position);
    let mut tensor = [V::ZERO; 6];
    for (entry, (i, k)) in tensor.iter_mut().zip(INDICES) {
        let (with_first, with_second) = (
            first.mul_add(e1[i], mixed * e2[i]),
            second.mul_add(e2[i], mixed * e1[i]),
        );
        *entry = with_first.mul_add(e1[k], with_second * e2[k]);
    }
    tensor
}

/// diagonal + weight (v·e)(v·e) between the polarisations of a leg, in the order of a [`density`].
#[inline(always)]
pub(crate) fn polarisation_weights<V: Lanes>(
    position: usize,
    [diagonal, weight, x, y, z]: [V; 5],
    arena: &[V],
) -> [V; 3] {
    let [e1, e2] = linear_polarisations(arena, position);
    let c1 = x.mul_add(e1[0], y.mul_add(e1[1], z * e1[2]));
    let c2 = x.mul_add(e2[0], y.mul_add(e2[1], z * e2[2]));
    [
        (weight * c1).mul_add(c1, diagonal),
        (weight * c2).mul_add(c2, diagonal),
        weight * c1 * c2,
    ]
}

/// Applies those weights to the left of `sides`.
#[inline(always)]
pub(crate) fn weigh_polarisations<V: Lanes>(
    sides: &Sides<V>,
    GaugeBoson { number, position }: GaugeBoson,
    form: [V; 5],
    arena: &[V],
    out: &mut [V],
) {
    let amplitudes = sides.left;
    let [first, second, mixed] = polarisation_weights(position, form, arena);
    match number.checked_sub(sides.lanes.massless) {
        None => {
            let own = V::lane_bit(number).if_less(V::constant(0.5), first, second);
            for (out, &a) in out.iter_mut().zip(amplitudes) {
                *out = own.mul_add(a, mixed * a.flip(number));
            }
        }
        Some(bit) => {
            let out = &mut out[..amplitudes.len()];
            for pair in 0..amplitudes.len() / 2 {
                let i = pair + (pair >> bit << bit);
                let (a, b) = (amplitudes[i], amplitudes[i + (1 << bit)]);
                out[i] = first.mul_add(a, mixed * b);
                out[i + (1 << bit)] = second.mul_add(b, mixed * a);
            }
        }
    }
}
