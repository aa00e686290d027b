//! Under default settings, points that double precision gets wrong are found and recomputed, and no others.

use crate::common::hard_points::{closed, decades, rounded, share_of_equal};
use crate::common::momenta::{boosted, scaled};
use crate::common::{
    FAMILIES, Random, Settings, all_helicities, assert_all_close, assert_close, born, borns,
    by_helicity, changed, model, points, process,
};
use bornite::{Channels, Complex64, Model, Momentum, Process, Status};

/// The process by default, in double and in double-double.
fn in_each_precision(settings: Settings, text: &str) -> [Process; 3] {
    let precisions: [Settings; 3] = [&[], &[("precision", 0.0)], &[("precision", 1.0)]];
    precisions.map(|precision| process(&changed(model(settings), precision), text))
}

/// The first two outgoing legs go on along the beams, with almost all of their energy.
fn two_photon_point(process: &Process, random: &mut Random) -> Vec<Momentum> {
    let mut p = process
        .random_point(1000.0, random.below(1 << 30) as u64)
        .unwrap();
    let mut product = 1.0;
    for (leg, beam) in [(2, 500.0), (3, -500.0)] {
        let x = decades(random, [-4.0, -0.1]);
        p[leg] = scaled(x * decades(random, [-9.0, -2.0]), p[leg]);
        (p[leg][3], product) = (beam * (1.0 - x), product * x);
    }
    for p in &mut p[4..] {
        *p = scaled(product.sqrt(), *p);
    }
    closed(process, p, 5)
}

#[test]
fn nearly_real_photons_are_recomputed_and_the_estimate_covers_their_error() {
    let leptons = [("mass(11)", 0.000511), ("mass(13)", 0.10566)];
    for text in ["e+ e- > e+ e- mu+ mu-", "mu+ mu- > mu+ mu- w+ w-"] {
        let ([default, double, wide], mut random) =
            (in_each_precision(&leptons, text), Random::new(1));
        let momenta: Vec<Momentum> = (0..300)
            .flat_map(|_| two_photon_point(&wide, &mut random))
            .collect();
        let (mut rough, mut accuracy) = (vec![0.0; 300], vec![0.0; 300]);
        (double.evaluate_with_accuracy(&momenta, None, &mut rough, &mut accuracy)).unwrap();
        let (found, mut misses) = (borns(&default, &momenta), 0);
        for (point, exact) in borns(&wide, &momenta).into_iter().enumerate() {
            let error = (rough[point] / exact - 1.0).abs();
            assert!(
                error.min(1.0) <= accuracy[point],
                "{text}, point {point}: {error:e}"
            );
            assert_close(found[point], exact, 1e-8, format!("{text}, point {point}"));
            misses += usize::from(error > 1e-8);
        }
        assert!(misses > 10, "{text} has only {misses} hard points");
    }
}

#[test]
fn w_pairs_in_a_set_keep_their_digits_at_high_energy() {
    let set = Channels::new(&Model::new(), "p p > w+ w-").unwrap();
    let wide = model(&[("precision", 1.0)]);
    for (seed, energy) in (0..).zip([3e3, 1e4, 3e4, 1e5, 3e5].repeat(4)) {
        let (p, mut values) = (
            set.random_point(energy, seed).unwrap(),
            vec![0.0; set.len()],
        );
        set.evaluate(&p, None, Some(&mut values), None).unwrap();
        for (channel, value) in values.into_iter().enumerate() {
            let alone = Process::from_pdg(&wide, 2, set.pdg(channel).unwrap()).unwrap();
            assert_close(
                value,
                born(&alone, &p),
                1e-8,
                format!("{alone} at {energy}"),
            );
        }
    }
}

#[test]
fn helicities_amplitudes_and_picks_are_recomputed_too() {
    let [default, double, wide] = in_each_precision(&[], "w+ w- > w+ w-");
    let (p, all) = (
        wide.random_point(9e5, 1).unwrap(),
        all_helicities(&wide).concat(),
    );
    let (sum, exact) = (born(&wide, &p), by_helicity(&wide, &p, &all));
    assert!((born(&double, &p) / sum - 1.0).abs() > 1e-4);
    assert_all_close(
        &by_helicity(&default, &p, &all),
        &exact,
        sum,
        1e-8,
        "helicities",
    );
    for (helicities, &exact) in all.chunks(4).zip(&exact) {
        let mut amplitude = [Complex64::ZERO];
        (default.amplitudes(&p, None, helicities, &mut amplitude)).unwrap();
        let found = amplitude[0].norm_sqr() / default.average_divisor();
        assert_all_close(&[found], &[exact], sum, 1e-8, format!("{helicities:?}"));
    }
    let far = wide.random_point(4e6, 1).unwrap().repeat(50);
    let picks = |process: &Process| {
        let (random, mut picked) = (
            Vec::from_iter((0..50).map(|i| f64::from(i) / 49.5)),
            vec![0; 200],
        );
        process.pick_helicities(&far, &random, &mut picked).unwrap();
        picked
    };
    assert_eq!(picks(&default), picks(&wide));
    assert_ne!(picks(&double), picks(&wide));
    // At this angle, four longitudinal bosons have a fiftieth of the weight at any high energy.
    let longitudinal = picks(&default)
        .chunks(4)
        .filter(|picked| picked == &[0; 4])
        .count();
    assert!(longitudinal <= 2, "{longitudinal}");
}

#[test]
fn a_point_beyond_the_digits_of_double_double_is_refused() {
    let process = process(&Model::new(), "w+ w- > w+ w-");
    let (p, mut value) = (process.random_point(1e12, 1).unwrap(), [0.0]);
    let error = process.evaluate(&p, None, &mut value).unwrap_err();
    assert!(error.status() == Status::BadPoint && value[0].is_nan());
    assert!(error.to_string().contains("double-double"), "{error}");
    assert!((process.evaluate_helicity(&p, None, &[0; 4], &mut value)).is_err());
    assert!(process.pick_helicities(&p, &[0.5], &mut [0; 4]).is_err());
    let set = Channels::new(&Model::new(), "p p > w+ w-").unwrap();
    let (p, mut table) = (set.random_point(1e12, 1).unwrap(), [0.0; 169]);
    let error = set.evaluate(&p, None, None, Some(&mut table)).unwrap_err();
    assert!(error.to_string().contains("double-double"), "{error}");
}

/// A value that was recomputed differs from that of double precision in its last bits.
#[test]
fn boosted_or_rounded_momenta_stay_in_double_and_keep_nearly_all_their_digits() {
    for text in FAMILIES {
        let [default, double, wide] = in_each_precision(&[], text);
        let given = Vec::from_iter(points(&wide, 40).into_iter().map(|p| boosted(p, 1.5)));
        for (digits, tolerance) in [(17, 1e-8), (12, 1e-8), (10, 1e-6), (8, 1e-4)] {
            let (momenta, what) = (
                rounded(&given, digits),
                format!("{text} with {digits} digits"),
            );
            let found = borns(&default, &momenta);
            assert!(
                share_of_equal(&found, &borns(&double, &momenta)) >= 0.8,
                "{what}"
            );
            for (found, exact) in found.into_iter().zip(borns(&wide, &momenta)) {
                assert_close(found, exact, tolerance, &what);
            }
        }
    }
}

#[test]
fn rounded_momenta_are_repaired_where_graphs_cancel_or_a_target_is_set() {
    for (text, energy, settings) in [
        ("w+ w- > h h", 1e5, &[][..]),
        ("g g > t t~ g", 1e3, &[("accuracy_target", 1e-8)]),
    ] {
        let [default, double, wide] = in_each_precision(settings, text);
        let p = rounded(&wide.random_point(energy, 1).unwrap(), 7);
        assert!(
            (born(&double, &p) / born(&wide, &p) - 1.0).abs() > 1e-8,
            "{text}"
        );
        assert_close(born(&default, &p), born(&wide, &p), 1e-8, text);
    }
}
