//! What a set refuses, and that a bad point spoils no other.

use crate::common::{assert_all_close, model};
use crate::support::{TABLE, largest, points, set, tables};
use bornite::{Channels, Counterterms, Model, Process, Result, Status};
use std::fmt::Debug;

#[track_caller]
fn assert_fails<T: Debug>(outcome: Result<T>, status: Status, cause: &str) {
    let error = outcome.unwrap_err();
    assert!(
        error.status() == status && error.to_string().contains(cause),
        "{error}"
    );
}

#[test]
fn texts() {
    let many = format!("p p >{}", " j".repeat(40));
    for (text, status, cause) in [
        (
            "p p > e+ e+ j",
            Status::NoTreeAmplitude,
            "none of its channels",
        ),
        ("p p > h j", Status::NoTreeAmplitude, "higgs_gluon"),
        ("p p > e+ e- j QED=1", Status::NoTreeAmplitude, "QED==2"),
        (
            "define q = u t; p p > q j",
            Status::InvalidArgument,
            "differ in mass",
        ),
        (
            "define p = g a; p p > j j",
            Status::Unsupported,
            "no column",
        ),
        (
            "define u = d; p p > u j",
            Status::MalformedProcess,
            "name of a particle",
        ),
        (
            "define x =; p p > x j",
            Status::MalformedProcess,
            "needs members",
        ),
        ("p p > x j", Status::UnknownParticle, "\"x\""),
        ("p p p > j j", Status::MalformedProcess, "incoming"),
        ("p > j", Status::MalformedProcess, "three legs"),
        (
            "p p > j j QED=x",
            Status::MalformedProcess,
            "coupling order",
        ),
        (
            "p p > j j j j j j j j j j",
            Status::MemoryLimit,
            "memory_limit",
        ),
        (&many, Status::MemoryLimit, "memory_limit"),
    ] {
        assert_fails(Channels::new(&Model::new(), text), status, cause);
    }
    let massive = model(&[("mass(13)", 0.1)]);
    assert_fails(
        Channels::new(&massive, "p p > l+ l-"),
        Status::InvalidArgument,
        "mu+ has 0.1",
    );
    let small = model(&[("memory_limit", 1.0)]);
    assert_fails(
        Channels::new(&small, "p p > j j j j"),
        Status::MemoryLimit,
        "memory_limit",
    );
    for text in ["p p > t t~", "u u~ > l+ l-", "g g > j j"] {
        assert_fails(
            Process::new(&Model::new(), text),
            Status::UnknownParticle,
            "bornite_channels_init",
        );
    }
}

#[test]
fn arguments() {
    let set = set(&Model::new(), "e- p > e- j");
    let (point, [mut a, mut b]) = (points(&set, 1), [[0.0; TABLE]; 2]);
    assert_fails(set.pdg(set.len()), Status::InvalidArgument, "out of range");
    assert_fails(
        set.evaluate(&point, None, Some(&mut a), None),
        Status::InvalidArgument,
        "values",
    );
    let mut kp =
        |beam, x| set.insertion_kp(&point, None, &[90.0], beam, &[0.5], &[x], &mut a, &mut b);
    assert_fails(kp(0, 0.7), Status::InvalidArgument, "no parton");
    assert_fails(kp(1, 0.3), Status::BadPoint, "below eta");
    assert_fails(
        set.pick_channel(&point, None, &[f64::NAN; 26], &[0.5], &mut [None]),
        Status::BadPoint,
        "densities",
    );
    let resonant = crate::support::set(&model(&[]), "p p > t w- j");
    assert_fails(
        Counterterms::new(&resonant),
        Status::Unsupported,
        "t is both a leg and a resonance",
    );
}

#[test]
fn a_bad_point_gets_nan_and_spoils_no_other() {
    for precision in [0.0, 2.0] {
        let set = set(&model(&[("precision", precision)]), "p p > j j j");
        let counterterms = Counterterms::new(&set).unwrap();
        let (good, size) = (points(&set, 20), counterterms.len() * TABLE);
        let (mut momenta, mut alpha_s) = (good.clone(), [0.118; 20]);
        momenta[5 + 2][1] = f64::NAN;
        momenta[5 * 4 + 3][0] *= 1.1;
        alpha_s[9] = -1.0;
        // Two jets exactly collinear.
        let [e, half] = [500.0, 250.0];
        let collinear = [
            [e, 0.0, 0.0, e],
            [e, 0.0, 0.0, -e],
            [e, e, 0.0, 0.0],
            [half, -half, 0.0, 0.0],
            [half, -half, 0.0, 0.0],
        ];
        momenta[5 * 17..][..5].copy_from_slice(&collinear);

        let [mut expected, mut found] = [0; 2].map(|_| vec![0.0; 20 * size]);
        counterterms
            .evaluate(&good, None, None, None, Some(&mut expected), None)
            .unwrap();
        let outcome =
            counterterms.evaluate(&momenta, Some(&alpha_s), None, None, Some(&mut found), None);
        assert_fails(
            outcome,
            Status::BadPoint,
            "4 bad points; the first is point 1",
        );
        let mut table = vec![0.0; 20 * TABLE];
        assert_fails(
            set.evaluate(&momenta, Some(&alpha_s), None, Some(&mut table)),
            Status::BadPoint,
            "4 bad points",
        );
        for (found, expected, size) in
            [(found, expected, size), (table, tables(&set, &good), TABLE)]
        {
            for (point, (found, expected)) in
                found.chunks(size).zip(expected.chunks(size)).enumerate()
            {
                if [1, 4, 9, 17].contains(&point) {
                    assert!(found.iter().all(|x| x.is_nan()), "{point}");
                } else {
                    assert_all_close(found, expected, largest(expected), 1e-12, point);
                }
            }
        }
    }
}
