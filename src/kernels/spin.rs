//! The spin correlations of gluons and photons, from amplitudes in linear polarisations e₁ and e₂.
//!
//! The first few of them may have their polarisation in a bit of the lane's number, and the
//! others in a bit of the state's.

use super::polarisations::linear_polarisations;
use crate::amplitude::{GaugeBoson, LaneUse, Program};
use crate::colour::ColourSum;
use crate::simd::Lanes;

/// The two sides of a symmetric product of the amplitudes, each as `[flow][state]`.
#[derive(Clone, Copy)]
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

/// The spin density (Σ L₁R₁, Σ L₂R₂, Σ L₁R₂) of the gauge boson with this `number`, lane by lane. L and R
/// are roots of the colour sum, and `total` is Σ L R.
#[inline(always)]
fn density<V: Lanes>([left, right]: [&[V]; 2], total: V, number: usize, lanes: LaneUse) -> [V; 3] {
    let mut sums = [V::ZERO; 3];
    if let Some(bit) = number.checked_sub(lanes.massless) {
        let stretch = 2 << bit;
        for (left, right) in left.chunks_exact(stretch).zip(right.chunks_exact(stretch)) {
            for first in 0..1 << bit {
                let second = first + (1 << bit);
                sums = [
                    left[first].mul_add(right[first], sums[0]),
                    left[second].mul_add(right[second], sums[1]),
                    left[first].mul_add(right[second], sums[2]),
                ];
            }
        }
        return sums;
    }
    // Several sums at once, so that no multiply-add waits for the one before.
    let ((groups, rest), (others, others_rest)) = (left.as_chunks::<3>(), right.as_chunks::<3>());
    for (left, right) in groups.iter().zip(others) {
        for i in 0..3 {
            sums[i] = left[i].mul_add(right[i].flip(number), sums[i]);
        }
    }
    for (&left, &right) in rest.iter().zip(others_rest) {
        sums[0] = left.mul_add(right.flip(number), sums[0]);
    }
    let second = total * V::lane_bit(number);
    let first = total - second;
    let mixed = (sums[0] + sums[1] + sums[2]) * V::constant(0.5);
    [first, second, mixed]
}

/// The roots of a colour operator that is a sum of squares with signs: those that are added and those that are
/// subtracted, each with the sum of their squares.
pub(crate) struct SignedRoots<'a, V> {
    parts: [(&'a [V], V); 2],
    lanes: LaneUse,
}

impl<'a, V: Lanes> SignedRoots<'a, V> {
    /// `total` is the sum of the squares of all `roots`.
    #[inline(always)]
    pub fn new(table: &ColourSum, program: &Program, roots: &'a [V], total: V) -> Self {
        let (states, rows) = (program.amplitudes.states, table.squares.rows);
        let (added, subtracted) = roots[..rows * states].split_at((rows - table.negative) * states);
        let ((groups, rest), mut sums) = (subtracted.as_chunks::<4>(), [V::ZERO; 4]);
        for group in groups {
            for i in 0..4 {
                sums[i] = group[i].mul_add(group[i], sums[i]);
            }
        }
        for &root in rest {
            sums[0] = root.mul_add(root, sums[0]);
        }
        let less = (sums[0] + sums[1]) + (sums[2] + sums[3]);
        Self {
            parts: [(added, total - less), (subtracted, less)],
            lanes: program.lanes,
        }
    }

    /// The correlator, lane by lane.
    #[inline(always)]
    pub fn sum(&self) -> V {
        self.parts[0].1 - self.parts[1].1
    }

    /// Its [`density`] for the gluon at this position.
    #[inline(always)]
    pub fn density(&self, gluon: usize) -> [V; 3] {
        let [(added, more), (subtracted, less)] = self.parts;
        let plus = density([added; 2], more, gluon, self.lanes);
        let minus = density([subtracted; 2], less, gluon, self.lanes);
        [plus[0] - minus[0], plus[1] - minus[1], plus[2] - minus[2]]
    }
}

/// Re Σ Mⁱ Mᵏ* as (xx, xy, xz, yy, yz, zz), lane by lane, from the `roots` of the colour sum.
#[inline(always)]
pub(crate) fn spin_tensor<V: Lanes>(
    roots: &Sides<V>,
    total: V,
    boson: GaugeBoson,
    arena: &[V],
) -> [V; 6] {
    let density = density([roots.left, roots.right], total, boson.number, roots.lanes);
    tensor_of(density, boson.position, arena)
}

/// Turns a [`density`] of the gauge boson at this position into a tensor in the caller's frame.
#[inline(always)]
pub(crate) fn tensor_of<V: Lanes>(
    [first, second, mixed]: [V; 3],
    position: usize,
    arena: &[V],
) -> [V; 6] {
    const INDICES: [(usize, usize); 6] = [(0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2)];
    let [e1, e2] = linear_polarisations(arena, position);
    let mut tensor = [V::ZERO; 6];
    for (entry, (i, k)) in tensor.iter_mut().zip(INDICES) {
        let with_first = first.mul_add(e1[i], mixed * e2[i]);
        let with_second = second.mul_add(e2[i], mixed * e1[i]);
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
    let first = (weight * c1).mul_add(c1, diagonal);
    [first, (weight * c2).mul_add(c2, diagonal), weight * c1 * c2]
}

/// Applies the [`polarisation_weights`] of a `projection` to the right of `sides`.
#[inline(always)]
pub(crate) fn project<V: Lanes>(
    sides: &Sides<V>,
    GaugeBoson { number, position }: GaugeBoson,
    projection: [V; 5],
    arena: &[V],
    out: &mut [V],
) {
    let amplitudes = sides.right;
    let [first, second, mixed] = polarisation_weights(position, projection, arena);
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
