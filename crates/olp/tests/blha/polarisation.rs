use crate::host::OLP_Polvec;
use bornite::Complex64;

fn polarisation(p: &[f64; 4], q: &[f64; 4]) -> [Complex64; 4] {
    let mut eps = [0.0; 8];
    OLP_Polvec(p, q, &mut eps);
    std::array::from_fn(|mu| Complex64::new(eps[2 * mu], eps[2 * mu + 1]))
}

fn dot(a: [Complex64; 4], b: [Complex64; 4]) -> Complex64 {
    a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3]
}

#[test]
fn it_is_the_ratio_of_spinor_products() {
    // λ = (√k⁺, (k_z − i k_y)/√k⁺) with k⁺ = E + k_x.
    let spinor = |k: &[f64; 4]| {
        let root = (k[0] + k[1]).sqrt();
        [root.into(), Complex64::new(k[3], -k[2]) / root]
    };
    let (p, q) = ([7.0, 2.0, -3.0, 6.0], [9.0, -4.0, 8.0, 1.0]);
    let ([p0, p1], [q0, q1]) = (spinor(&p), spinor(&q));
    let (r0, r1) = (p0.conj(), p1.conj());
    let current = [
        q0 * r0 + q1 * r1,
        q0 * r0 - q1 * r1,
        Complex64::I * (q1 * r0 - q0 * r1),
        q1 * r0 + q0 * r1,
    ];
    let bracket = std::f64::consts::SQRT_2 * (q1 * p0 - q0 * p1);
    for (found, current) in polarisation(&p, &q).into_iter().zip(current) {
        assert!((found - current / bracket).norm() < 1e-14);
    }
}

#[test]
fn it_is_transverse_on_every_axis_and_for_any_reference() {
    let massive = [20.0, 1.0, 2.0, 3.0];
    for axis in 1..4 {
        for (sign, tilt) in [(1.0, 0.0), (-1.0, 0.0), (-1.0, 1e-9), (-1.0, 1e-200)] {
            let mut p = [1.0, tilt, tilt, tilt];
            p[axis] = sign;
            for q in [massive, p] {
                let e = polarisation(&p, &q);
                let products = [p.map(Into::into), q.map(Into::into), e].map(|k| dot(e, k));
                assert!(products.iter().all(|x| x.norm() < 1e-14), "{p:?} {q:?}");
                assert!((dot(e, e.map(|x| x.conj())) + 1.0).norm() < 1e-14);
            }
        }
    }
    assert!(polarisation(&[0.0; 4], &massive)[1].is_nan());
}
