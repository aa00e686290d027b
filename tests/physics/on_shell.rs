//! The repair of momenta that were rounded or carry the masses of a shower.

use crate::common::momenta::{Frame, on_shell, total};
use crate::common::{
    FAMILIES, Random, assert_all_close, assert_close, born, model, point, process,
};
use crate::properties::for_all;
use bornite::{Model, Momentum, Process, Status};

/// Repairs `given`, checks the shells and the balance, and returns the point.
fn repaired(process: &Process, given: &[Momentum]) -> Vec<Momentum> {
    let (mut p, n_in) = (given.to_vec(), process.n_incoming());
    process.put_on_shell(&mut p).unwrap();
    let sum = total(&p[..n_in]);
    assert_all_close(&total(&p[n_in..]), &sum, sum[0], 1e-15, process);
    for (leg, &mass) in p.iter().zip(process.masses()) {
        assert_close(leg[0], on_shell(*leg, mass)[0], 1e-15, process);
    }
    // A decaying particle keeps its three-momentum and gets the energy of its shell.
    let kept = usize::from(n_in == 1);
    assert_all_close(
        &sum[kept..],
        &total(&given[..n_in])[kept..],
        sum[0],
        1e-15,
        process,
    );
    p
}

#[test]
fn rounded_points_move_no_more_than_their_rounding_and_good_ones_stay() {
    for text in FAMILIES {
        let process = process(&Model::new(), text);
        let exact = Frame::random(&mut Random::new(1)).point(&point(&process, 1));
        let scale = total(&exact)[0];
        let same = repaired(&process, &exact);
        assert_all_close(
            same.as_flattened(),
            exact.as_flattened(),
            scale,
            1e-14,
            text,
        );
        let round = |x: f64| format!("{x:.4e}").parse().unwrap();
        let rounded: Vec<Momentum> = exact.iter().map(|p| p.map(round)).collect();
        let p = repaired(&process, &rounded);
        assert_all_close(p.as_flattened(), exact.as_flattened(), scale, 1e-3, text);
        assert_close(born(&process, &p), born(&process, &exact), 0.05, text);
    }
}

#[test]
fn shower_masses_come_off_and_the_beams_stay_on_their_axis() {
    let text = "u g > u b b~";
    let shower = process(&model(&[("mass(5)", 4.8), ("mass(2)", 0.33)]), text);
    let massless = process(&Model::new(), text);
    let given = shower.random_point(100.0, 1).unwrap();
    let refusal = massless.evaluate(&given, None, &mut [0.0]).unwrap_err();
    assert_eq!(refusal.status(), Status::BadPoint);
    let p = repaired(&massless, &given);
    assert_eq!([p[0][1], p[0][2], p[1][1], p[1][2]], [0.0; 4]);
    assert!(born(&massless, &p) > 0.0);
    // In the rest frame only the lengths of the three-momenta change, so the way back is exact.
    let back = repaired(&shower, &p);
    assert_all_close(
        back.as_flattened(),
        given.as_flattened(),
        100.0,
        1e-14,
        text,
    );
}

#[test]
fn a_point_beyond_repair_is_flagged_alone() {
    let tops = process(&Model::new(), "g g > t t~");
    let good = point(&tops, 1);
    let below_threshold = process(&Model::new(), "g g > u u~")
        .random_point(300.0, 1)
        .unwrap();
    for bad in [below_threshold, vec![[f64::NAN; 4]; 4], vec![[0.0; 4]; 4]] {
        let mut batch = [&good[..], &bad, &good].concat();
        let error = tops.put_on_shell(&mut batch).unwrap_err();
        assert_eq!(error.status(), Status::BadPoint);
        assert!(error.to_string().contains("point 1"), "{error}");
        assert!(batch[4..8].as_flattened().iter().all(|x| x.is_nan()));
        for kept in [&batch[..4], &batch[8..]] {
            assert_all_close(
                kept.as_flattened(),
                good.as_flattened(),
                1500.0,
                1e-15,
                &error,
            );
        }
    }
}

/// `point` boosted along z by a rapidity, and then turned about y.
fn moved(point: &[Momentum], rapidity: f64, angle: f64) -> Vec<Momentum> {
    let (cosh, sinh, (sin, cos)) = (rapidity.cosh(), rapidity.sinh(), angle.sin_cos());
    let boost = |&[e, x, y, z]: &Momentum| [cosh * e + sinh * z, x, y, sinh * e + cosh * z];
    let turn = |[e, x, y, z]: Momentum| [e, cos * x + sin * z, y, cos * z - sin * x];
    point.iter().map(boost).map(turn).collect()
}

#[test]
fn a_leg_with_another_mass_is_refused_in_every_frame() {
    let massive = process(&model(&[("mass(5)", 4.8)]), "u b > u b");
    let massless = process(&Model::new(), "u b > u b");
    for_all(
        40,
        1,
        (0..1000u64, -10.0..9.5, 0.0..2.0),
        |(seed, rapidity, angle)| {
            let at_rest = massive.random_point(60.0, seed).unwrap();
            let given = moved(&at_rest, rapidity, angle);
            assert_close(born(&massive, &given), born(&massive, &at_rest), 1e-5, seed);
            // Alone, and in full lanes.
            for count in [1, 16] {
                let mut values = vec![0.0; count];
                let error = massless.evaluate(&given.repeat(count), None, &mut values);
                let message = error.unwrap_err().to_string();
                assert!(message.contains("off shell for the mass 0"), "{message}");
                assert!(values.iter().all(|value| value.is_nan()));
            }
        },
    );
}

#[test]
fn rounding_is_not_taken_for_another_mass() {
    let process = process(&Model::new(), "u g > u g g");
    let roundings: [fn(f64) -> f64; 4] = [
        |x| format!("{x:.6e}").parse().unwrap(),
        |x| format!("{x:.7e}").parse::<f64>().unwrap() * 1e3,
        |x| format!("{x:.4}").parse().unwrap(),
        |x| f64::from(x as f32),
    ];
    for_all(
        200,
        2,
        (0..1000u64, 4.0..6.0, 0..2),
        |(seed, rapidity, angle)| {
            let at_rest = process.random_point(60.0, seed).unwrap();
            let exact = moved(&at_rest, rapidity, f64::from(angle));
            for round in roundings {
                let rounded: Vec<Momentum> = exact.iter().map(|p| p.map(round)).collect();
                assert!(born(&process, &rounded) > 0.0);
            }
        },
    );
}

#[test]
fn the_quick_repair_agrees_with_the_exact_one() {
    let shower = process(&model(&[("mass(2)", 0.33)]), "u g > u t t~");
    let process = process(&Model::new(), "u g > u t t~");
    for_all(100, 3, (0..1000u64, 0.0..9.9), |(seed, rapidity)| {
        let at_rest = shower.random_point(500.0, seed).unwrap();
        let mut quick = moved(&at_rest, rapidity, 0.0);
        let mut exact = quick.clone();
        process.put_on_shell(&mut exact).unwrap();
        process.put_on_shell_quickly(&mut quick).unwrap();
        let scale = total(&exact)[0];
        assert_all_close(
            quick.as_flattened(),
            exact.as_flattened(),
            scale,
            1e-11,
            seed,
        );
        assert_close(born(&process, &quick), born(&process, &exact), 1e-10, seed);
    });
}

#[test]
fn random_points_are_on_shell_and_balanced_to_the_last_digits() {
    for (text, energy) in [
        ("g g > g g", 1000.0),
        ("g g > g g g g g", 1e-3),
        ("g g > t t~", 346.000_000_1),
        ("g g > t t~ h g", 471.001),
        ("e+ e- > w+ w- z", 1e7),
        ("w+ z > w+ h", 300.0),
        ("t > b e+ ve g", 0.0),
    ] {
        let process = process(&Model::new(), text);
        for seed in 0..3000 {
            let p = process.random_point(energy, seed).unwrap();
            let (incoming, outgoing) = p.split_at(process.n_incoming());
            let at_rest = [if energy > 0.0 { energy } else { 173.0 }, 0.0, 0.0, 0.0];
            for side in [incoming, outgoing] {
                assert_all_close(&total(side), &at_rest, at_rest[0], 1e-15, text);
            }
            for (leg, &mass) in p.iter().zip(process.masses()) {
                assert_close(leg[0], on_shell(*leg, mass)[0], 1e-15, text);
            }
        }
    }
}

/// The momenta are those of release 0.1.0, which made its points in double-double.
#[test]
fn a_seed_names_the_same_point_in_every_release() {
    for (text, energy, seed, last_leg) in [
        (
            "g g > g g g",
            1000.0,
            1,
            [
                465.87627107322993,
                201.74330706128939,
                111.42712484545984,
                -404.875701732947,
            ],
        ),
        (
            "g g > t t~",
            350.0,
            2,
            [
                175.0,
                -6.825307820439738,
                24.32672703870887,
                -7.591147788074926,
            ],
        ),
        (
            "g g > t t~ h g",
            800.0,
            3,
            [
                164.27380244650809,
                -6.5360926951408596,
                142.58668065148782,
                81.31543619329311,
            ],
        ),
    ] {
        let p = process(&Model::new(), text).random_point(energy, seed);
        let last = *p.unwrap().last().unwrap();
        assert_all_close(&last, &last_leg, energy, 1e-15, text);
    }
}
