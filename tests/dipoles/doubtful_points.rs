//! Under default settings the dipoles are right where a mapping loses digits, and the estimate knows it.

use crate::common::Random;
use crate::common::hard_points::{closed, decades, rounded, share_of_equal};
use crate::common::momenta::scaled;
use crate::support::{Settings, assert_close, dipoles, evaluate, points};
use bornite::{Channels, Counterterms, Dipoles, Model, Momentum, Process};

const PRECISIONS: [Settings; 3] = [&[], &[("precision", 0.0)], &[("precision", 1.0)]];

/// real − Σ dipoles of each point.
fn differences(set: &Dipoles, momenta: &[Momentum]) -> Vec<f64> {
    let mut differences = vec![0.0; momenta.len() / set.real().n_legs()];
    (set.subtracted(momenta, None, None, &mut differences, None)).unwrap();
    differences
}

/// Holds the default precision, and the estimate of double, to double-double at 400 points.
fn assert_is_seen(text: &str, draw: impl Fn(&Process, &mut Random) -> Vec<Momentum>) {
    let [default, double, wide] = PRECISIONS.map(|settings| dipoles(text, settings));
    let (mut random, mut accuracy, mut misses) = (Random::new(2), vec![0.0; 400], 0);
    let momenta = Vec::from_iter((0..400).flat_map(|_| draw(wide.real(), &mut random)));
    // Double precision may also find no value at all, and then says so.
    let mut rough = vec![0.0; 400];
    let outcome = double.subtracted(&momenta, None, None, &mut rough, Some(&mut accuracy));
    assert_eq!(outcome.is_err(), rough.iter().any(|value| value.is_nan()));
    let found = differences(&default, &momenta);
    for (point, exact) in differences(&wide, &momenta).into_iter().enumerate() {
        let (error, what) = (
            (rough[point] / exact - 1.0).abs(),
            format!("{text}, point {point}"),
        );
        assert!(
            error.is_nan() || error.min(1.0) <= 3.0 * accuracy[point],
            "{what}: {error:e}, {:e}",
            accuracy[point]
        );
        assert_close(&[found[point]], &[exact], 1e-8, &what);
        misses += usize::from(error > 1e-11);
    }
    assert!(misses > 0, "{text} has no hard point");
}

fn flat(real: &Process, energy: f64, random: &mut Random) -> Vec<Momentum> {
    real.random_point(energy, random.below(1 << 30) as u64)
        .unwrap()
}

fn near_threshold(real: &Process, random: &mut Random) -> Vec<Momentum> {
    flat(real, 346.0 * (1.0 + decades(random, [-12.0, -1.0])), random)
}

#[test]
fn a_heavy_quark_almost_at_rest() {
    for text in ["e+ e- > t t~ g", "g g > t t~ g"] {
        assert_is_seen(text, near_threshold);
        // The other two recoil against each other, so the quark rests in the frame of its dipole.
        assert_is_seen(text, |real, random| {
            let mut p = flat(real, 1000.0, random);
            p[3] = scaled(decades(random, [-9.0, -1.0]), p[3]);
            p[4][3] = -p[2][3] - p[3][3];
            closed(real, p, 4)
        });
    }
}

/// A gluon along one beam leaves the other beam a tiny share in the dipoles of the two hard jets.
#[test]
fn a_mapped_born_point_that_is_almost_singular() {
    for text in [
        "g g > g g g",
        "u g > u g g",
        "u u > u u g",
        "u~ g > u~ u u~",
    ] {
        assert_is_seen(text, |real, random| {
            let (mut p, depth) = (flat(real, 1000.0, random), decades(random, [-11.0, -1.0]));
            p[4] = [0.0, depth * p[4][1], depth * p[4][2], p[4][3]];
            closed(real, p, 2)
        });
    }
}

#[test]
fn counterterms_see_a_threshold_without_their_real_table() {
    let [default, double, wide] = PRECISIONS.map(|settings| {
        let model = crate::common::changed(Model::new(), settings);
        Counterterms::new(&Channels::new(&model, "p p > t t~ j").unwrap()).unwrap()
    });
    let (mut random, mut misses) = (Random::new(3), 0);
    for _ in 0..60 {
        let p = near_threshold(wide.real().process(0).unwrap(), &mut random);
        let tables = |set: &Counterterms| {
            let mut tables = vec![0.0; 169 * set.len()];
            (set.evaluate(&p, None, None, None, Some(&mut tables), None)).unwrap();
            tables
        };
        assert_close(&tables(&default), &tables(&wide), 1e-8, "counterterms");
        misses += usize::from(tables(&default) != tables(&double));
    }
    assert!(misses > 0);
}

/// A value from double-double would be the same to the last bit.
#[test]
fn rounded_momenta_are_balanced_in_double() {
    for text in ["g g > t t~ g", "u u~ > e+ e- g g"] {
        let [default, _, wide] = PRECISIONS.map(|settings| dipoles(text, settings));
        let momenta = rounded(&points(&wide, 100), 7);
        let (found, exact) = (
            differences(&default, &momenta),
            differences(&wide, &momenta),
        );
        for (found, exact) in found.iter().zip(&exact) {
            assert_close(&[*found], &[*exact], 1e-8, text);
        }
        let values = [&default, &wide].map(|set| evaluate(set, &momenta).1);
        assert!(share_of_equal(&values[0], &values[1]) < 0.5, "{text}");
    }
}

#[test]
fn sets_balance_rounded_momenta_as_double_double_does() {
    for text in ["p p > j j j", "p p > t t~ j"] {
        let [default, double, wide] = PRECISIONS.map(|settings| {
            let model = crate::common::changed(Model::new(), settings);
            Counterterms::new(&Channels::new(&model, text).unwrap()).unwrap()
        });
        let mut misses = 0;
        for seed in 0..20 {
            let p = rounded(&wide.real().random_point(1000.0, seed).unwrap(), 7);
            let [found, rough, exact] = [&default, &double, &wide].map(|set| {
                let (mut real, mut tables) = (vec![0.0; 169], vec![0.0; 169 * set.len()]);
                (set.evaluate(&p, None, None, Some(&mut real), Some(&mut tables), None)).unwrap();
                [real, tables]
            });
            assert_close(&found[0], &exact[0], 1e-8, text);
            assert_close(&found[1], &exact[1], 1e-8, text);
            let differs = |(a, b): (&f64, &f64)| (a - b).abs() > 1e-8 * b.abs();
            misses += usize::from(rough[0].iter().zip(&exact[0]).any(differs));
        }
        assert!(misses > 0, "{text} needs no balancing");
    }
}
