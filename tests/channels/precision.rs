//! The adaptive precision of sets, against double-double.

use crate::common::{Settings, assert_all_close, changed, model};
use crate::support::{TABLE, largest, set};
use bornite::{Channels, Counterterms, Dipoles, LimitKind, LimitOptions, Momentum};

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
