//! Refusals name their cause, and a bad point spoils nothing else.

use crate::support::{assert_close, dipoles, evaluate, points, process};
use bornite::{Dipoles, Momentum, Result, Status};

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(outcome: Result<T>, status: Status, words: &str) {
    let error = outcome.unwrap_err();
    assert_eq!(error.status(), status, "{error}");
    assert!(error.to_string().contains(words), "{error}");
}

#[test]
fn massive_incoming_partons_are_refused() {
    let refused = |text, settings, words| {
        assert_refused(
            Dipoles::new(&process(text, settings)),
            Status::Unsupported,
            words,
        )
    };
    refused("t > b w+ g", &[], "incoming t has mass(6) = 173");
    refused(
        "g b~ > g b~ g",
        &[("mass(5)", 4.7)],
        "incoming b~ has mass(5) = 4.7",
    );
}

#[test]
fn a_width_is_refused_only_for_a_quark_that_is_both_a_leg_and_a_resonance() {
    assert_refused(
        Dipoles::new(&process("g g > t w- b~", &[])),
        Status::Unsupported,
        "Write the decay products",
    );
    assert_eq!(dipoles("g g > t t~ g", &[("width(6)", 1.5)]).len(), 12);
    // Each gluon with each b, for two spectators.
    assert_eq!(dipoles("g g > b w+ w- b~", &[]).len(), 8);
}

#[test]
fn an_array_of_the_wrong_length_is_named_and_nothing_is_written() {
    let set = dipoles("e+ e- > u u~ g", &[]);
    let (point, mut real) = (points(&set, 1), [7.0]);
    let refused = |outcome, words| assert_refused(outcome, Status::InvalidArgument, words);
    refused(
        set.evaluate(&point[..4], None, Some(&mut real), None, None),
        "4 momenta",
    );
    refused(
        set.evaluate(&point, Some(&[]), Some(&mut real), None, None),
        "alpha_s",
    );
    refused(
        set.evaluate(&point, None, Some(&mut real), Some(&mut [0.0; 3]), None),
        "values",
    );
    refused(
        set.evaluate(
            &point,
            None,
            Some(&mut real),
            None,
            Some(&mut [[0.0; 4]; 7]),
        ),
        "mapped",
    );
    refused(
        set.evaluate_selected(&point, None, &[true], Some(&mut real), None),
        "selected",
    );
    refused(
        set.subtracted(&point, None, None, &mut real, Some(&mut [])),
        "accuracy",
    );
    assert_eq!(real, [7.0]);
}

/// The last two gluons are exactly collinear.
const COLLINEAR: [Momentum; 5] = [
    [500.0, 0.0, 0.0, 500.0],
    [500.0, 0.0, 0.0, -500.0],
    [500.0, 400.0, 0.0, 300.0],
    [150.0, -120.0, 0.0, -90.0],
    [350.0, -280.0, 0.0, -210.0],
];

#[test]
fn a_bad_point_gets_nan_and_the_others_are_computed() {
    type Spoil = fn(&mut [Momentum], &mut f64);
    let faults: [(Spoil, &str); 6] = [
        (|point, _| point[3][2] = f64::NAN, "leg 3 is NaN"),
        (|point, _| point[4] = [0.0; 4], "leg 4 has the energy 0"),
        (
            |point, _| point[2] = point[2].map(|x| 1.01 * x),
            "not conserved",
        ),
        (
            |point, _| (point[2][0], point[3][0]) = (point[2][0] + 1.0, point[3][0] - 1.0),
            "off shell",
        ),
        (|point, _| point.copy_from_slice(&COLLINEAR), "singular"),
        (|_, alpha_s| *alpha_s = -0.1, "alpha_s = -0.1"),
    ];
    for precision in [0.0, 1.0, 2.0] {
        let set = dipoles("u u~ > g g g", &[("precision", precision)]);
        let (good, count) = (points(&set, 10), set.len());
        let expected = evaluate(&set, &good);
        for (bad, (spoil, words)) in [0, 1, 4, 7, 8, 9].into_iter().zip(faults) {
            let (mut momenta, mut alpha_s) = (good.clone(), [0.118; 10]);
            spoil(&mut momenta[5 * bad..][..5], &mut alpha_s[bad]);
            let (mut real, mut values) = ([0.0; 10], vec![0.0; 10 * count]);
            let (mut difference, mut accuracy) = (real, real);
            let mut mapped = vec![[0.0; 4]; 40 * count];
            for outcome in [
                set.evaluate(
                    &momenta,
                    Some(&alpha_s),
                    Some(&mut real),
                    Some(&mut values),
                    None,
                ),
                set.evaluate(&momenta, Some(&alpha_s), None, None, Some(&mut mapped)),
                set.subtracted(
                    &momenta,
                    Some(&alpha_s),
                    None,
                    &mut difference,
                    Some(&mut accuracy),
                ),
            ] {
                assert_refused(outcome.clone(), Status::BadPoint, &format!("point {bad} "));
                assert_refused(outcome, Status::BadPoint, words);
            }
            for index in 0..10 {
                let values = &values[index * count..][..count];
                let born_points = mapped[index * 4 * count..][..4 * count].as_flattened();
                let outputs = [
                    &[real[index], difference[index], accuracy[index]],
                    values,
                    born_points,
                ];
                assert!(
                    outputs
                        .concat()
                        .iter()
                        .all(|x| x.is_nan() == (index == bad)),
                    "{words}"
                );
                if index != bad {
                    assert_close(values, &expected.1[index * count..][..count], 1e-11, words);
                }
            }
        }
        assert_eq!(evaluate(&set, &good), expected);
    }
}
