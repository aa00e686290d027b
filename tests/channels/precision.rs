//! The adaptive precision of sets, against double-double.

use crate::common::{Settings, assert_all_close, changed, model};
use crate::support::{TABLE, entry, largest, set};
use bornite::{
    Channels, Counterterms, Dipoles, LimitKind, LimitOptions, Momentum, Points, SubtractionTerms,
    Values,
};

/// Flat points up to high energies, one that misses its balance, and the walks of one channel into its
/// limits.
fn hard_points(set: &Channels) -> Vec<Momentum> {
    let energies = [1e3, 1e4, 1e5, 1e6].into_iter().cycle().take(24);
    let flat = (0..)
        .zip(energies)
        .flat_map(|(seed, energy)| set.random_point(energy, seed).unwrap());
    let dipoles = Dipoles::new(set.process(0).unwrap()).unwrap();
    let mut options = LimitOptions::new(dipoles.real());
    options.depth = 1e-9;
    let mut limits = dipoles.limits(&options).unwrap();
    limits.retain(|limit| limit.kind != LimitKind::QuasiCollinear);
    let steps = limits.into_iter().flat_map(|limit| limit.steps).step_by(2);
    let mut unbalanced = set.random_point(1e3, 30).unwrap();
    unbalanced[0] = unbalanced[0].map(|x| x * (1.0 + 1e-10));
    flat.chain(unbalanced)
        .chain(steps.flat_map(|step| step.momenta))
        .collect()
}

/// For each point the table of the real process, and those of its counterterms.
fn tables(set: &Channels, momenta: &[Momentum]) -> Vec<Vec<f64>> {
    let (counterterms, points) = (
        Counterterms::new(set).unwrap(),
        momenta.len() / set.n_legs(),
    );
    let [mut real, mut each] = [1, counterterms.len()].map(|n| vec![0.0; points * n * TABLE]);
    (counterterms.evaluate(momenta, None, None, Some(&mut real), Some(&mut each), None)).unwrap();
    let mut alone = real.clone();
    set.evaluate(momenta, None, None, Some(&mut alone)).unwrap();
    let rows = |all: &Vec<f64>| {
        all.chunks(all.len() / points)
            .map(<[_]>::to_vec)
            .collect::<Vec<_>>()
    };
    [real, each, alone].iter().flat_map(rows).collect()
}

#[test]
fn the_adaptive_mode_meets_its_target_in_every_table() {
    let sets: [(&str, Settings); 6] = [
        ("define q = g u u~; q q > q q q", &[]),
        ("define q = g u u~ d d~; q q > e+ e- q q", &[]),
        ("define q = g u u~; q q > t t~ q", &[]),
        (
            "define q = g u u~ d d~; q q > w+ w- q",
            &[("width(23)", 0.0), ("width(24)", 0.0)],
        ),
        ("define q = g u u~ d d~; q q > q q q QED<=2", &[]),
        ("define q = g u u~; q q > h q q", &[("higgs_gluon", 1.0)]),
    ];
    for (text, settings) in sets {
        let with = |precision: Settings| set(&changed(model(settings), precision), text);
        let wide = with(&[("precision", 1.0)]);
        let momenta = hard_points(&wide);
        let (exact, rough) = (
            tables(&wide, &momenta),
            tables(&with(&[("precision", 0.0)]), &momenta),
        );
        for target in [1e-13, 1e-12, 1e-9] {
            let found = tables(
                &with(&[("precision", 2.0), ("accuracy_target", target)]),
                &momenta,
            );
            // The strictest target sends some points to double-double, and the lax one not all.
            assert!(target > 1e-13 || found != rough, "{text}");
            assert!(target < 1e-9 || found != exact, "{text}");
            for (found, exact) in found.iter().zip(&exact) {
                assert_all_close(found, exact, largest(exact), target, text);
            }
        }
    }
}

const PLAIN_SETS: [&str; 3] = [
    "define q = g u u~; q q > q q q",
    "define q = g u u~ d d~; q q > e+ e- q q",
    "define q = g u u~; q q > t t~ q",
];

#[test]
fn the_accuracy_of_a_set_bounds_the_error_of_its_values() {
    for text in PLAIN_SETS {
        let [rough, wide] = [0.0, 1.0].map(|mode| set(&model(&[("precision", mode)]), text));
        let mut accuracies = Vec::new();
        for p in hard_points(&wide).chunks(wide.n_legs()) {
            let ([mut found, mut exact], mut accuracy) =
                ([0; 2].map(|_| vec![0.0; wide.len()]), [0.0]);
            let values = Values::new().born(&mut found).accuracy(&mut accuracy);
            rough.compute(Points::new(p), values).unwrap();
            wide.evaluate(p, None, Some(&mut exact), None).unwrap();
            assert_all_close(&found, &exact, largest(&exact), accuracy[0], text);
            accuracies.push(accuracy[0]);
        }
        // The bound is of use: it is small at the flat points, which come first.
        assert!(accuracies[..24].iter().all(|&bound| bound < 1e-9), "{text}");
    }
}

#[test]
fn the_subtracted_table_has_the_digits_of_the_channels_in_double_double() {
    for text in PLAIN_SETS {
        let [adaptive, wide] = [2.0, 1.0].map(|mode| set(&model(&[("precision", mode)]), text));
        let momenta = hard_points(&wide);
        let count = momenta.len() / wide.n_legs();
        let (mut exact, mut own) = (vec![0.0; count * TABLE], vec![0.0; count]);
        for channel in 0..wide.len() {
            let dipoles = Dipoles::new(wide.process(channel).unwrap()).unwrap();
            (dipoles.subtracted(&momenta, None, None, &mut own, None)).unwrap();
            for (table, value) in exact.chunks_mut(TABLE).zip(&own) {
                table[entry(&wide, channel)] += value;
            }
        }
        let (mut found, mut accuracy) = (vec![0.0; count * TABLE], vec![0.0; count]);
        let terms = SubtractionTerms::new().difference(&mut found);
        let counterterms = Counterterms::new(&adaptive).unwrap();
        (counterterms.compute(Points::new(&momenta), terms.accuracy(&mut accuracy))).unwrap();
        for ((found, exact), accuracy) in found.chunks(TABLE).zip(exact.chunks(TABLE)).zip(accuracy)
        {
            assert_all_close(found, exact, largest(exact), 1e-8, text);
            // Summing the tables here rounds too.
            let [found, sum] = [found, exact].map(|table| table.iter().sum::<f64>());
            let allowed = accuracy * sum.abs() + 1e-14 * largest(exact);
            assert!(
                accuracy <= 1e-8 && (found - sum).abs() <= allowed,
                "{text}: {found} {sum} {accuracy}"
            );
        }
    }
}
