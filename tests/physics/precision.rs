//! Double-double and adaptive precision against double, and the accuracy estimate.

use crate::common::factorisation::split;
use crate::common::momenta::{massless_invariant, on_shell, scaled, shifted, total, transverse};
use crate::common::{
    FAMILIES, Random, assert_all_close, assert_close, born, borns, correlators, gluons, model,
    on_each_backend, point, points, process, spin_colour,
};
use bornite::{Momentum, Process};

const DOUBLE: (&str, f64) = ("precision", 0.0);
const DOUBLE_DOUBLE: (&str, f64) = ("precision", 1.0);
const ADAPTIVE: (&str, f64) = ("precision", 2.0);

fn with_accuracy(process: &Process, momenta: &[Momentum]) -> (Vec<f64>, Vec<f64>) {
    let count = momenta.len() / process.n_legs();
    let (mut values, mut accuracy) = (vec![f64::NAN; count], vec![f64::NAN; count]);
    (process.evaluate_with_accuracy(momenta, None, &mut values, &mut accuracy)).unwrap();
    (values, accuracy)
}

#[test]
fn all_precisions_agree_on_ordinary_points() {
    for text in FAMILIES {
        let double = process(&model(&[DOUBLE]), text);
        let (p, batch) = (point(&double, 1), points(&double, 5));
        let expected = correlators(&double, &p);
        for model in [on_each_backend(&[DOUBLE_DOUBLE]), vec![model(&[ADAPTIVE])]].concat() {
            let other = process(&model, text);
            for (found, expected) in borns(&other, &batch)
                .into_iter()
                .zip(borns(&double, &batch))
            {
                assert_close(found, expected, 1e-11, text);
            }
            let (found, scale) = (correlators(&other, &p), expected.born[0]);
            assert_all_close(&found.colour, &expected.colour, scale, 1e-11, text);
            assert_all_close(&found.spin, &expected.spin, scale, 1e-11, text);
            if let Some(&leg) = gluons(&double).first() {
                let with = |process| spin_colour(process, &p, leg, &[transverse(p[leg], 1.0)]);
                assert_all_close(&with(&other), &with(&double), scale, 1e-11, text);
            }
        }
    }
}

/// Points of `real` whose last two legs are collinear at the angles 10⁻¹ to 10⁻⁹.
fn collinear_points(real: &Process, reduced: &str, seed: u64) -> Vec<Momentum> {
    let hard = point(&process(real.model(), reduced), seed);
    let last = hard.len() - 1;
    let at = |decade: i32| {
        let k = scaled(
            hard[last][0] * 0.1f64.powi(decade),
            transverse(hard[last], 1.0),
        );
        let mut point = split(&hard, last, last + 1, 0.3, k);
        real.put_on_shell(&mut point).unwrap();
        point
    };
    (1..=9).flat_map(at).collect()
}

const COLLINEAR: [(&str, &str); 4] = [
    ("g g > g g g", "g g > g g"),
    ("g g > t t~ g g", "g g > t t~ g"),
    ("u u~ > e+ e- g g", "u u~ > e+ e- g"),
    ("u g > u d d~", "u g > u g"),
];

#[test]
fn the_estimate_covers_the_error_and_is_small_on_ordinary_points() {
    for (text, reduced) in COLLINEAR {
        let double = process(&model(&[DOUBLE]), text);
        let wide = process(&model(&[DOUBLE_DOUBLE]), text);
        let (_, ordinary) = with_accuracy(&double, &points(&double, 20));
        assert!(
            ordinary.iter().all(|a| (0.0..1e-10).contains(a)),
            "{text}: {ordinary:?}"
        );
        for seed in 0..10 {
            let momenta = collinear_points(&double, reduced, seed);
            let (values, accuracy) = with_accuracy(&double, &momenta);
            for (i, exact) in borns(&wide, &momenta).into_iter().enumerate() {
                let what = format!("{text}, seed {seed}, step {i}");
                assert_close(values[i], exact, 10.0 * accuracy[i], what);
            }
        }
    }
}

#[test]
fn adaptive_precision_meets_its_target_in_a_mixed_batch() {
    for (text, reduced) in COLLINEAR {
        let adaptive = process(&model(&[ADAPTIVE, ("accuracy_target", 1e-11)]), text);
        let wide = process(&model(&[DOUBLE_DOUBLE]), text);
        let momenta = [collinear_points(&wide, reduced, 1), points(&wide, 3)]
            .concat()
            .repeat(2);
        let (values, accuracy) = with_accuracy(&adaptive, &momenta);
        let (plain, correlated) = (borns(&adaptive, &momenta), correlators(&adaptive, &momenta));
        for (i, exact) in borns(&wide, &momenta).into_iter().enumerate() {
            let found = [values[i], plain[i], correlated.born[i]];
            assert_all_close(
                &found,
                &[exact; 3],
                exact,
                1e-10,
                format!("{text}, point {i}"),
            );
            assert!(accuracy[i] <= 1e-11, "{text}, point {i}: {:e}", accuracy[i]);
        }
    }
}

/// Five gluons are (Σ sᵢⱼ⁴)(Σ 1/s₁₂s₂₃s₃₄s₄₅s₅₁), a sum of positive terms. At an angle θ the
/// rounding of the momenta leaves sᵢⱼ uncertain by about 10⁻¹⁶/θ; no more than that may be lost.
#[test]
fn collinear_gluons_lose_no_more_digits_than_their_momenta_do() {
    let closed_form = |p: &[Momentum]| {
        let s = |a: usize, b: usize| massless_invariant(p[a], p[b]);
        let top: f64 = (0..5)
            .flat_map(|a| (0..a).map(move |b| s(a, b).powi(4)))
            .sum();
        let rings = (0..256).map(|i| [i & 3, i >> 2 & 3, i >> 4 & 3, i >> 6]);
        let rings = rings.filter(|ring| (0..4).all(|leg| ring.contains(&leg)));
        let bottom =
            rings.map(|[a, b, c, d]| 1.0 / (s(4, a) * s(a, b) * s(b, c) * s(c, d) * s(d, 4)));
        let g2 = 4.0 * std::f64::consts::PI * 0.118;
        2.0 * 27.0 * 8.0 * g2.powi(3) * top * bottom.sum::<f64>() / (256.0 * 6.0)
    };
    for model in [model(&[DOUBLE]), model(&[DOUBLE_DOUBLE])] {
        let process = process(&model, "g g > g g g");
        for (step, p) in collinear_points(&process, "g g > g g", 3)
            .chunks(5)
            .enumerate()
        {
            let tolerance = 1e-13 + 1e-14 * 10f64.powi(step as i32 + 1);
            assert_close(born(&process, p), closed_form(p), tolerance, step);
        }
    }
}

/// Points of a process with one leg made soft, collinear to another or to the beams, to some depth.
fn hard_point(process: &Process, random: &mut Random) -> Option<Vec<Momentum>> {
    let energy = 10f64.powf(2.8 + 2.2 * random.uniform());
    let mut p = process
        .random_point(energy, random.below(1 << 30) as u64)
        .unwrap();
    let (last, depth) = (p.len() - 1, 10f64.powf(-6.0 * random.uniform()));
    p[last] = match random.below(4) {
        0 => p[last],
        1 => scaled(depth, p[last]),
        2 => shifted(p[last - 1], depth, p[last]),
        _ => [0.0, depth * p[last][1], depth * p[last][2], p[last][3]],
    };
    p[2] = scaled(-1.0, total(&p[3..]));
    for (p, &mass) in p.iter_mut().zip(process.masses()) {
        *p = on_shell(*p, mass);
    }
    let beam = total(&p[2..])[0] / 2.0;
    for (leg, sign) in [(0, 1.0), (1, -1.0)] {
        p[leg] = [
            beam,
            0.0,
            0.0,
            sign * (beam * beam - process.masses()[leg].powi(2)).sqrt(),
        ];
    }
    process.put_on_shell(&mut p).ok().map(|_| p)
}

/// Without `accuracy`, a bound lets points pass unchecked. It must let none pass that misses.
#[test]
fn adaptive_precision_keeps_no_point_that_misses_its_target() {
    let mut random = Random::new(5);
    for text in [
        "g g > g g g",
        "u u > u u g",
        "g g > t t~ g g",
        "u g > e+ ve d g",
        "u d~ > w+ g a",
        "w+ w- > z z",
        "w+ w- > w+ w-",
        "e+ e- > a a a",
        "u u~ > w+ w- z",
        "u u~ > e+ e- mu+ mu-",
        "u u > u u g QED^2==2",
    ] {
        let wide = process(&model(&[DOUBLE_DOUBLE]), text);
        let momenta: Vec<Momentum> = (0..60)
            .filter_map(|_| hard_point(&wide, &mut random))
            .flatten()
            .collect();
        let exact = borns(&wide, &momenta);
        let rough = borns(&process(&model(&[DOUBLE]), text), &momenta);
        let misses = rough
            .iter()
            .zip(&exact)
            .filter(|(a, b)| (*a / *b - 1.0).abs() > 1e-12);
        assert!(misses.count() > 0, "{text} has no hard point");
        for target in [1e-13, 1e-11, 1e-9] {
            let adaptive = process(&model(&[ADAPTIVE, ("accuracy_target", target)]), text);
            for (found, &exact) in borns(&adaptive, &momenta).into_iter().zip(&exact) {
                assert_close(found, exact, 10.0 * target, format!("{text} at {target:e}"));
            }
        }
    }
}

#[test]
fn the_estimate_sees_momenta_that_are_on_shell_but_unbalanced() {
    for text in ["g g > g g g", "u u~ > e+ e- g g", "u u~ > e+ e- g"] {
        let double = process(&model(&[DOUBLE]), text);
        let (mut momenta, mut random) = (points(&double, 20), Random::new(3));
        for p in &mut momenta {
            *p = scaled(1.0 + 1e-10 * random.uniform(), *p);
        }
        let exact = borns(&process(&model(&[DOUBLE_DOUBLE]), text), &momenta);
        let (values, accuracy) = with_accuracy(&double, &momenta);
        for ((value, accuracy), exact) in values.into_iter().zip(accuracy).zip(exact) {
            assert_close(value, exact, accuracy, text);
            assert!(accuracy < 1e-6, "{text}: {accuracy:e}");
        }
    }
}
