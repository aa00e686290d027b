//! Digits kept deep in the limits, in each precision, and the estimate of those that are lost.

use crate::support::{assert_close, boosted, dipoles, evaluate, points};
use bornite::{Dipoles, Limit, LimitKind, LimitOptions, Momentum};

const PROCESSES: [&str; 3] = ["g g > g g g", "g g > t t~ g", "u u~ > e+ e- g g"];
const DOUBLE: &[(&str, f64)] = &[("precision", 0.0)];
const DOUBLE_DOUBLE: &[(&str, f64)] = &[("precision", 1.0)];

/// The soft and collinear limits, whose points have the model's own masses.
fn walks(set: &Dipoles, depth: f64) -> Vec<Limit> {
    let mut options = LimitOptions::new(set.real());
    options.depth = depth;
    let mut limits = set.limits(&options).unwrap();
    limits.retain(|limit| limit.kind != LimitKind::QuasiCollinear);
    limits
}

/// real − Σ dipoles and its estimated accuracy.
fn subtracted(set: &Dipoles, point: &[Momentum], selected: &[bool]) -> (f64, f64) {
    let (mut difference, mut accuracy) = ([0.0], [0.0]);
    set.subtracted(
        point,
        None,
        Some(selected),
        &mut difference,
        Some(&mut accuracy),
    )
    .unwrap();
    (difference[0], accuracy[0])
}

/// The deviation follows its power law through the last step: s_ij/s for a soft gluon, and its root
/// or better for a collinear pair.
fn assert_keeps_approaching(settings: &[(&str, f64)], depth: f64) {
    for text in PROCESSES {
        for limit in walks(&dipoles(text, settings), depth) {
            let deviations: Vec<f64> = limit.steps.iter().map(|step| step.deviation).collect();
            let fall = if limit.kind == LimitKind::Soft {
                0.2
            } else {
                0.5
            };
            let falls = |pair: &[f64]| pair[1].abs() < fall * pair[0].abs();
            let last = &deviations[deviations.len() - 3..];
            assert!(
                last.windows(2).all(falls),
                "{text}, {:?}: {deviations:?}",
                limit.legs
            );
        }
    }
}

#[test]
fn double_precision_keeps_approaching_one_to_ten_decades() {
    assert_keeps_approaching(DOUBLE, 1e-10);
}

#[test]
fn double_double_keeps_approaching_one_to_fourteen_decades() {
    assert_keeps_approaching(DOUBLE_DOUBLE, 1e-14);
}

#[test]
fn the_precisions_agree_away_from_the_limits() {
    for text in PROCESSES {
        let (double, wide) = (dipoles(text, DOUBLE), dipoles(text, DOUBLE_DOUBLE));
        let point = points(&double, 1);
        let (found, expected) = (evaluate(&double, &point), evaluate(&wide, &point));
        assert_close(&found.0, &expected.0, 1e-12, text);
        assert_close(&found.1, &expected.1, 1e-12, text);
    }
}

#[test]
fn the_estimate_covers_the_error_and_the_adaptive_mode_meets_its_target() {
    for text in PROCESSES {
        let (double, wide) = (dipoles(text, DOUBLE), dipoles(text, DOUBLE_DOUBLE));
        let adaptive = dipoles(text, &[("precision", 2.0), ("accuracy_target", 1e-9)]);
        let (mut kept, mut recomputed) = (0, 0);
        for limit in walks(&double, 1e-12) {
            for (step, rapidity) in limit
                .steps
                .iter()
                .step_by(2)
                .zip([0.0, 3.0].into_iter().cycle())
            {
                let point = boosted(&step.momenta, 3, rapidity);
                let what = format!("{text}, {:?} at {:e}", limit.legs, step.depth);
                let (exact, wide_accuracy) = subtracted(&wide, &point, &limit.selected);
                assert!(wide_accuracy < 1e-13, "{what}: {wide_accuracy:e}");
                let (rough, accuracy) = subtracted(&double, &point, &limit.selected);
                let error = (rough / exact - 1.0).abs();
                assert!(
                    error < 10.0 * accuracy,
                    "{what}: {error:e}, estimated {accuracy:e}"
                );
                let (chosen, claimed) = subtracted(&adaptive, &point, &limit.selected);
                assert!(
                    claimed <= 1e-9 && (chosen / exact - 1.0).abs() < 1e-8,
                    "{what}"
                );
                assert_eq!(
                    chosen,
                    if accuracy <= 1e-9 { rough } else { exact },
                    "{what}"
                );
                *(if accuracy <= 1e-9 {
                    &mut kept
                } else {
                    &mut recomputed
                }) += 1;
            }
        }
        assert!(
            kept > 0 && recomputed > 0,
            "{text}: {kept} kept, {recomputed} recomputed"
        );
    }
}

/// Without `accuracy`, a bound lets points pass unchecked. The walks have no cuts, so in some
/// of their dipoles a beam keeps a share of only 10⁻⁸.
#[test]
fn the_adaptive_mode_meets_its_target_with_the_bound_too() {
    for text in PROCESSES {
        let wide = dipoles(text, DOUBLE_DOUBLE);
        let steps = walks(&wide, 1e-9).into_iter().flat_map(|limit| limit.steps);
        let momenta: Vec<Momentum> = steps
            .step_by(3)
            .flat_map(|step| step.momenta)
            .chain(points(&wide, 20))
            .collect();
        let count = momenta.len() / wide.real().n_legs();
        let differences = |set: &Dipoles, accuracy: Option<&mut [f64]>| {
            let mut differences = vec![0.0; count];
            set.subtracted(&momenta, None, None, &mut differences, accuracy)
                .unwrap();
            differences
        };
        let (exact, mut estimates) = (differences(&wide, None), vec![0.0; count]);
        differences(&dipoles(text, DOUBLE), Some(&mut estimates));
        for target in [1e-12, 1e-10, 1e-8] {
            let adaptive = dipoles(text, &[("precision", 2.0), ("accuracy_target", target)]);
            let found = differences(&adaptive, None);
            assert!(
                estimates.iter().any(|&error| error > 10.0 * target),
                "{text}"
            );
            for point in 0..count {
                assert_close(&[found[point]], &[exact[point]], target, text);
            }
        }
    }
}

#[test]
fn the_estimate_sees_that_a_point_has_few_digits() {
    let (double, wide) = (
        dipoles("g g > t t~ g", DOUBLE),
        dipoles("g g > t t~ g", DOUBLE_DOUBLE),
    );
    let round = |x: f64| format!("{x:.8e}").parse().unwrap();
    for point in points(&double, 10).chunks(5) {
        let rounded: Vec<Momentum> = point.iter().map(|p| p.map(round)).collect();
        let (rough, accuracy) = subtracted(&double, &rounded, &[true; 12]);
        let error = (rough / subtracted(&wide, &rounded, &[true; 12]).0 - 1.0).abs();
        assert!(
            error < 10.0 * accuracy && accuracy < 1e-2,
            "{error:e}, estimated {accuracy:e}"
        );
    }
}

#[test]
fn a_dipole_with_a_singular_born_point_does_not_spoil_the_others() {
    // Merging the two hard gluons leaves the soft one as a jet, with t/s = 10⁻³⁰.
    for settings in [&[], DOUBLE, DOUBLE_DOUBLE] {
        let set = dipoles("g g > g g g", settings);
        let soft = &walks(&set, 1e-15)[0];
        let (real, values) = evaluate(&set, &soft.steps.last().unwrap().momenta);
        let kept = values
            .iter()
            .zip(&soft.selected)
            .filter(|(_, selected)| **selected);
        assert_close(
            &real,
            &[kept.map(|(value, _)| value).sum()],
            1e-13,
            "the soft limit",
        );
        assert!(values.contains(&0.0));
    }
}
