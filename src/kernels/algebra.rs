//! Vectors, antisymmetric tensors and spinors, in lanes.
//!
//! A vector is (u, w, x, y) with u = v⁰ + v³ and w = (v⁰ − v³)/2, so that a·b = a_u b_w + a_w b_u
//! − a_x b_x − a_y b_y. A tensor is (uw, ux, uy, wx, wy, xy). A Weyl spinor is two complex numbers,
//! each as its real and imaginary part. A Dirac spinor, in the chiral representation, is its
//! right-handed half and then its left-handed half.

use crate::simd::Lanes;

pub(super) type Vector<V> = [V; 4];
pub(super) type Tensor<V> = [V; 6];
pub(super) type Spinor<V> = [V; 4];

#[inline(always)]
pub(crate) fn scaled<V: Lanes, const N: usize>(mut a: [V; N], factor: V) -> [V; N] {
    for x in &mut a {
        *x = *x * factor;
    }
    a
}

#[inline(always)]
pub(crate) fn negated<V: Lanes, const N: usize>(mut a: [V; N]) -> [V; N] {
    for x in &mut a {
        *x = -*x;
    }
    a
}

/// sum + s a.
#[inline(always)]
pub(crate) fn add_scaled<V: Lanes, const N: usize>(mut sum: [V; N], s: V, a: [V; N]) -> [V; N] {
    for i in 0..N {
        sum[i] = s.mul_add(a[i], sum[i]);
    }
    sum
}

#[inline(always)]
pub(crate) fn add<V: Lanes, const N: usize>(mut sum: [V; N], a: [V; N]) -> [V; N] {
    for i in 0..N {
        sum[i] = sum[i] + a[i];
    }
    sum
}

/// sum + a b for complex numbers.
#[inline(always)]
pub(super) fn add_product<V: Lanes>([re, im]: [V; 2], a: [V; 2], b: [V; 2]) -> [V; 2] {
    [
        a[1].neg_mul_add(b[1], a[0].mul_add(b[0], re)),
        a[1].mul_add(b[0], a[0].mul_add(b[1], im)),
    ]
}

#[inline(always)]
pub(super) fn dot<V: Lanes>(a: Vector<V>, b: Vector<V>) -> V {
    let longitudinal = a[1].mul_add(b[0], a[0] * b[1]);
    a[3].neg_mul_add(b[3], a[2].neg_mul_add(b[2], longitudinal))
}

/// sum^μ + t^μν j_ν. Each round has one term of every component, so that none waits for another.
#[inline(always)]
pub(super) fn add_contraction<V: Lanes>(sum: Vector<V>, t: Tensor<V>, j: Vector<V>) -> Vector<V> {
    let ([uw, ux, uy, wx, wy, xy], [u, w, x, y]) = (t, j);
    let sum = add_each(sum, [uw, -uw, -ux, -uy], [u, w, w, w]);
    let sum = add_each(sum, [-ux, -wx, -wx, -wy], [x, x, u, u]);
    add_each(sum, [-uy, -wy, -xy, xy], [y, y, y, x])
}

/// sum^μ + t^μν j_ν + s j^μ.
#[inline(always)]
pub(super) fn add_rotation<V: Lanes>(
    sum: Vector<V>,
    t: Tensor<V>,
    s: V,
    j: Vector<V>,
) -> Vector<V> {
    let ([uw, ux, uy, wx, wy, xy], [u, w, x, y]) = (t, j);
    let sum = add_each(sum, [-ux, -wx, -wx, -wy], [x, x, u, u]);
    let sum = add_each(sum, [-uy, -wy, -xy, xy], [y, y, y, x]);
    let [a, b, c, d] = add_each(sum, [s + uw, s - uw, s, s], j);
    [a, b, ux.neg_mul_add(w, c), uy.neg_mul_add(w, d)]
}

#[inline(always)]
fn add_each<V: Lanes>(mut sum: [V; 4], a: [V; 4], b: [V; 4]) -> [V; 4] {
    for i in 0..4 {
        sum[i] = a[i].mul_add(b[i], sum[i]);
    }
    sum
}

/// sum^μν + a^μ b^ν − a^ν b^μ.
#[inline(always)]
pub(super) fn add_wedge<V: Lanes>(mut sum: Tensor<V>, a: Vector<V>, b: Vector<V>) -> Tensor<V> {
    const INDICES: [(usize, usize); 6] = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)];
    for i in 0..6 {
        let (mu, nu) = INDICES[i];
        sum[i] = a[nu].neg_mul_add(b[mu], a[mu].mul_add(b[nu], sum[i]));
    }
    sum
}

/// A slashed real vector.
#[derive(Clone, Copy)]
pub(super) struct Slash<V>([V; 4]);

impl<V: Lanes> Slash<V> {
    #[inline(always)]
    pub fn new([u, w, x, y]: Vector<V>) -> Self {
        Self([u, w + w, x, y])
    }

    /// sum + (v⁰ + v·σ) ψ: from a left-handed spinor to a right-handed one.
    #[inline(always)]
    pub fn add_on_left(self, sum: Spinor<V>, psi: Spinor<V>) -> Spinor<V> {
        let ([plus, minus, x, y], [r1, i1, r2, i2]) = (self.0, psi);
        let sum = add_each(sum, [plus, plus, minus, minus], psi);
        let sum = add_each(sum, [x; 4], [r2, i2, r1, i1]);
        add_each(sum, [y, -y, -y, y], [i2, r2, i1, r1])
    }

    /// sum + (v⁰ − v·σ) ψ: from a right-handed spinor to a left-handed one.
    #[inline(always)]
    pub fn add_on_right(self, sum: Spinor<V>, psi: Spinor<V>) -> Spinor<V> {
        let [plus, minus, x, y] = self.0;
        Self([minus, plus, -x, -y]).add_on_left(sum, psi)
    }
}

/// sum + (v⁰ − v·σ) ψ for the real and the imaginary part of v.
#[inline(always)]
pub(super) fn add_complex_slash<V: Lanes>(
    [a, b, c, d]: Spinor<V>,
    [[u, w, x, y], [ui, wi, xi, yi]]: [Vector<V>; 2],
    [r1, i1, r2, i2]: Spinor<V>,
) -> Spinor<V> {
    let upper = add_product([a, b], [w + w, wi + wi], [r1, i1]);
    let lower = add_product([c, d], [u, ui], [r2, i2]);
    let [a, b] = add_product(upper, [-(x + yi), y - xi], [r2, i2]);
    let [c, d] = add_product(lower, [yi - x, -(y + xi)], [r1, i1]);
    [a, b, c, d]
}

/// ε ψ*, which has the other chirality. On both halves it is the charge conjugation J.
#[inline(always)]
pub(super) fn conjugate<V: Lanes>([r1, i1, r2, i2]: Spinor<V>) -> Spinor<V> {
    [r2, -i2, -r1, i1]
}

#[inline(always)]
pub(super) fn times_i<V: Lanes>([r1, i1, r2, i2]: Spinor<V>) -> Spinor<V> {
    [-i1, r1, -i2, r2]
}

/// The real and imaginary part of χ† σ^μ ψ for right-handed spinors, or of χ† σ̄^μ ψ.
#[inline(always)]
pub(super) fn bilinear<V: Lanes, const RIGHT: bool>(
    chi: Spinor<V>,
    psi: Spinor<V>,
) -> [Vector<V>; 2] {
    #[inline(always)]
    fn product<V: Lanes>(chi: &Spinor<V>, i: usize, psi: &Spinor<V>, k: usize) -> [V; 2] {
        [
            chi[i + 1].mul_add(psi[k + 1], chi[i] * psi[k]),
            chi[i + 1].neg_mul_add(psi[k], chi[i] * psi[k + 1]),
        ]
    }
    let (c11, c12) = (product(&chi, 0, &psi, 0), product(&chi, 0, &psi, 2));
    let (c21, c22) = (product(&chi, 2, &psi, 0), product(&chi, 2, &psi, 2));
    let (x, y) = (add(c12, c21), [c12[1] - c21[1], c21[0] - c12[0]]);
    let (u, w, x, y) = match RIGHT {
        true => (c11, c22, x, y),
        false => (c22, c11, negated(x), negated(y)),
    };
    [
        [u[0] + u[0], w[0], x[0], y[0]],
        [u[1] + u[1], w[1], x[1], y[1]],
    ]
}
