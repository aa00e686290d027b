//! Faults that users have met in other matrix-element libraries, as inputs for this one. Values
//! are the textbook |M|²/g⁴, averaged, with no factor for identical particles.
//!
//! Traps and padding lanes are in `floating_point`, threads and small stacks in `threads`. Symbol
//! clashes and Fortran's array shapes are in `fortran/tests/`, and card variants in `tests/cards/`.

use crate::c_host::{Host, bornite_evaluate, last_error};
use crate::common::factorisation::split;
use crate::common::momenta::{rotated, scaled, transverse};
use crate::common::{
    SUMMED, UNIT_COUPLING, all_helicities, assert_all_close, assert_close, born, borns,
    by_helicity, changed, model, process,
};
use crate::own_process::alone;
use bornite::{Backend, Dipoles, Model, Momentum, Process, Status};
use std::f64::consts::PI;
use std::ptr::{null, null_mut};

/// Massless, with t/s = −0.2 and u/s = −0.8.
pub const POINT_A: [Momentum; 4] = two_to_two(500.0, 400.0, 300.0);
/// For outgoing masses of 180 GeV.
const POINT_B: [Momentum; 4] = two_to_two(300.0, 192.0, 144.0);

/// g g → g g and u d → u d at A, and u ū → t t̄ at B.
pub const FOUR_GLUONS: f64 = 104.18625;
const UNLIKE_QUARKS: f64 = 164.0 / 9.0;
const TOP_PAIR: f64 = 4.0 / 9.0 * (0.26 * 0.26 + 0.74 * 0.74 + 0.18);

const fn two_to_two(energy: f64, x: f64, z: f64) -> [Momentum; 4] {
    [
        [energy, 0.0, 0.0, energy],
        [energy, 0.0, 0.0, -energy],
        [energy, x, 0.0, z],
        [energy, -x, 0.0, -z],
    ]
}

fn textbook() -> Model {
    model(&[
        ("alpha_s", UNIT_COUPLING),
        ("symmetry_factor", 0.0),
        ("mass(6)", 180.0),
    ])
}

fn made(text: &str) -> Process {
    process(&textbook(), text)
}

/// A single call and a batch take different paths.
#[track_caller]
fn assert_value(process: &Process, point: &[Momentum], expected: f64, tolerance: f64) {
    let found = [vec![born(process, point)], borns(process, &point.repeat(8))].concat();
    assert_all_close(
        &found,
        &[expected; 9],
        expected,
        tolerance,
        format!("{process} at {point:?}"),
    );
}

#[test]
fn a_nan_point_does_not_poison_later_calls() {
    let (mut nan, mut zero) = (POINT_A, POINT_A);
    (nan[2][1], zero[3]) = (f64::NAN, [0.0; 4]);
    let unused = std::thread::spawn(|| born(&made("g g > g g"), &POINT_A))
        .join()
        .unwrap();
    assert_close(unused, FOUR_GLUONS, 1e-14, "g g > g g");
    let process = made("g g > g g");
    for bad in [nan, zero] {
        let mut out = [0.0];
        assert_eq!(
            process.evaluate(&bad, None, &mut out).unwrap_err().status(),
            Status::BadPoint
        );
        assert!(out[0].is_nan());
    }
    assert_eq!(born(&process, &POINT_A), unused);
    let mut out = [0.0; 3];
    let error = process
        .evaluate(&[nan, zero, POINT_A].concat(), None, &mut out)
        .unwrap_err();
    assert!(error.to_string().contains("2 bad points"), "{error}");
    assert!(out[0].is_nan() && out[1].is_nan());
    assert_eq!(out[2], unused);
}

#[test]
fn no_helicity_filter_drops_what_vanished_at_earlier_points() {
    let process = made("u u~ > d d~");
    for _ in 0..100 {
        assert_value(&process, &two_to_two(500.0, 0.0, 500.0), 4.0 / 9.0, 1e-14);
    }
    assert_value(&process, &POINT_A, 68.0 / 225.0, 1e-14);
}

#[test]
fn momenta_near_the_negative_z_axis_lose_no_digits() {
    for angle in [0.0, 1e-160, 1e-14, 1e-10, 1e-8, 1e-6, PI - 1e-8, PI] {
        let point = POINT_A.map(|p| rotated(p, 2, angle));
        assert_value(&made("u d > u d"), &point, UNLIKE_QUARKS, 1e-13);
        assert_value(&made("g g > g g"), &point, FOUR_GLUONS, 1e-13);
        // This turn takes an outgoing top to the axis.
        let point = POINT_B.map(|p| rotated(p, 2, angle - 0.8f64.asin()));
        assert_value(&made("u u~ > t t~"), &point, TOP_PAIR, 1e-13);
    }
}

#[test]
fn a_pick_among_zero_weights_gives_no_flow() {
    let (process, vanishing) = (made("g g > g g"), [-1, -1, 1, 1]);
    assert!(by_helicity(&process, &POINT_A, &vanishing)[0].abs() < 1e-24);
    let uncoupled = crate::common::process(&model(&[("alpha_s", 0.0)]), "g g > g g");
    assert_eq!(born(&uncoupled, &POINT_A), 0.0);
    for random in [0.0, 0.5, 1f64.next_down()] {
        // Rounding leaves the vanishing amplitudes exactly zero at A, and not after a rotation.
        for point in [
            POINT_A,
            POINT_A.map(|p| rotated(rotated(p, 1, 0.3), 3, 0.7)),
        ] {
            let mut tags = [[-1; 2]; 4];
            process
                .pick_colour_flow(&point, Some(&vanishing), &[random], &mut tags)
                .unwrap();
            assert_eq!(tags, [[0; 2]; 4]);
        }
        // The coupling is common to all weights, so a pick does not depend on it.
        let (mut usual, mut without) = ([[-1; 2]; 4], [[-2; 2]; 4]);
        process
            .pick_colour_flow(&POINT_A, None, &[random], &mut usual)
            .unwrap();
        uncoupled
            .pick_colour_flow(&POINT_A, None, &[random], &mut without)
            .unwrap();
        assert_eq!(without, usual);
    }
}

#[test]
fn a_massive_particle_at_rest_does_not_follow_the_noise() {
    for (text, expected) in [("u u~ > t t~", 4.0 / 9.0), ("g g > t t~", 7.0 / 48.0)] {
        let process = made(text);
        let all = all_helicities(&process).concat();
        let at_rest = by_helicity(&process, &two_to_two(180.0, 0.0, 0.0), &all);
        for noise in [0.0, 1e-14, -1e-14] {
            let point = two_to_two(180.0, noise, 0.0);
            assert_value(&process, &point, expected, 1e-13);
            assert_all_close(
                &by_helicity(&process, &point, &all),
                &at_rest,
                expected,
                1e-13,
                text,
            );
        }
    }
}

#[test]
fn momenta_from_event_files_are_accepted_if_rounded_and_reported_if_massive() {
    let process = made("u b > u b");
    let round = |x: f64| format!("{x:.9e}").parse().unwrap();
    assert_value(
        &process,
        &POINT_A.map(|p| rotated(p, 2, 0.3).map(round)),
        UNLIKE_QUARKS,
        1e-8,
    );

    let mut massive = POINT_A;
    massive[3][0] = 500.02304;
    let error = process.evaluate(&massive, None, &mut [0.0]).unwrap_err();
    let message = error.to_string();
    assert_eq!(error.status(), Status::BadPoint);
    assert!(
        message.contains("leg 3") && message.contains("2.304"),
        "{message}"
    );
    process.put_on_shell(&mut massive).unwrap();
    assert_value(&process, &massive, UNLIKE_QUARKS, 1e-13);
}

#[test]
fn no_flavour_order_is_a_silent_zero() {
    assert_value(&made("u d > u d"), &POINT_A, UNLIKE_QUARKS, 1e-14);
    assert_value(&made("u d > d u"), &POINT_A, 13.0 / 18.0, 1e-14);
    assert_value(&made("d u > d u"), &POINT_A, UNLIKE_QUARKS, 1e-14);
    for (pdg, status, reason) in [
        ([2, 21, 4, 21], Status::NoTreeAmplitude, "flavour"),
        ([21, 21, 2, -1], Status::NoTreeAmplitude, "charge"),
        ([21, 21, 21, 99], Status::UnknownParticle, "99"),
    ] {
        let error = Process::from_pdg(&textbook(), 2, &pdg).unwrap_err();
        assert!(
            error.status() == status && error.to_string().contains(reason),
            "{error}"
        );
    }
}

#[test]
fn each_process_has_its_own_symmetry_and_averaging_factors() {
    let full = changed(textbook(), &[("symmetry_factor", 1.0)]);
    let cases = [
        ("u u > u u", 923.0 / 54.0, 36.0, 2.0),
        ("u d > u d", UNLIKE_QUARKS, 36.0, 1.0),
        ("g g > g g", FOUR_GLUONS, 256.0, 2.0),
    ];
    let together = cases.map(|case| (process(&full, case.0), case));
    for (usual, (text, value, average, symmetry)) in together {
        assert_eq!(
            [usual.average_divisor(), usual.symmetry_divisor()],
            [average, symmetry]
        );
        assert_value(&usual, &POINT_A, value / symmetry, 1e-14);
        assert_value(&made(text), &POINT_A, value, 1e-14);
        let summed = process(&changed(textbook(), SUMMED), text);
        assert_eq!(
            [summed.average_divisor(), summed.symmetry_divisor()],
            [1.0; 2]
        );
        assert_value(&summed, &POINT_A, value * average, 1e-14);
    }
}

#[test]
fn several_models_live_in_one_program() {
    let mut model = textbook();
    let first = process(&model, "u u~ > t t~");
    model.set("mass(6)", 84.0).unwrap();
    let second = process(&model, "u u~ > t t~");
    for _ in 0..3 {
        assert_value(&first, &POINT_B, TOP_PAIR, 1e-14);
        assert_value(&second, &two_to_two(300.0, 230.4, 172.8), 0.313372, 2e-6);
    }
    drop(second);
    assert_value(&first, &POINT_B, 0.353422, 2e-6);
}

#[test]
fn the_library_neither_stops_the_host_nor_prints() {
    alone(
        "reported_faults::the_library_neither_stops_the_host_nor_prints",
        || {
            let empty = format!(
                "{}/empty-{}",
                env!("CARGO_TARGET_TMPDIR"),
                std::process::id()
            );
            std::fs::create_dir_all(&empty).unwrap();
            std::env::set_current_dir(&empty).unwrap();
            let host = Host::new(c"g g > g g", Backend::available()[0]);
            assert_eq!(host.read_card(c"missing.dat"), Status::FileAccess as i32);
            assert!(last_error().contains("missing.dat"), "{}", last_error());
            let mut out = [7.0];
            for (process, momenta, born, name) in [
                (null_mut(), POINT_A.as_ptr(), out.as_mut_ptr(), "process"),
                (host.process, null(), out.as_mut_ptr(), "momenta"),
                (host.process, POINT_A.as_ptr(), null_mut(), "born"),
            ] {
                // SAFETY: each pointer is NULL or valid for one point.
                let status = unsafe { bornite_evaluate(process, 1, momenta, null(), born) };
                assert_eq!(status, Status::NullPointer as i32);
                assert!(last_error().contains(name), "{}", last_error());
            }
            assert_eq!(out, [7.0]);
            assert_eq!(host.evaluate(&[POINT_A], &mut out), 0);
            assert_close(out[0], FOUR_GLUONS, 1e-14, "g g > g g");
            // This fails if the library has written a file.
            std::fs::remove_dir(&empty).unwrap();
        },
    );
}

#[test]
fn a_mass_from_a_card_reaches_the_matrix_element() {
    let mut model = model(&[("alpha_s", UNIT_COUPLING)]);
    (model.read_slha_text("BLOCK mass\r\n\t6\t1.8D+02 # MT")).unwrap();
    assert_value(&process(&model, "u u~ > t t~"), &POINT_B, TOP_PAIR, 1e-14);
}

#[test]
fn helicities_are_those_of_the_frame_of_the_momenta() {
    let boosted = [
        [600.0, 0.0, 0.0, 600.0],
        [150.0, 0.0, 0.0, -150.0],
        [483.0, 192.0, 0.0, 405.0],
        [267.0, -192.0, 0.0, 45.0],
    ];
    let process = made("u u~ > t t~");
    let all = all_helicities(&process);
    let equal: Vec<i32> = all
        .iter()
        .filter(|h| h[2] == h[3])
        .flatten()
        .copied()
        .collect();
    for (point, share) in [(POINT_B, 0.144869), (boosted, 0.307470)] {
        let sum = |helicities: &[i32]| {
            by_helicity(&process, &point, helicities)
                .iter()
                .sum::<f64>()
        };
        assert_close(sum(&all.concat()), TOP_PAIR, 1e-13, "the sum");
        assert_all_close(
            &[sum(&equal) / TOP_PAIR],
            &[share],
            1.0,
            1e-6,
            "equal helicities",
        );
    }
}

/// The correction to the limit is linear in k_T.
#[test]
fn spin_correlations_cancel_the_collinear_limit_at_each_azimuth() {
    let real = made("g g > g g g");
    let dipoles = Dipoles::new(&real).unwrap();
    for azimuth in [0.0, PI / 4.0, PI / 2.0] {
        for k in [1.0, 0.1, 0.01] {
            let mut point = split(
                &POINT_A,
                2,
                4,
                0.3,
                scaled(k, transverse(POINT_A[2], azimuth)),
            );
            real.put_on_shell(&mut point).unwrap();
            let (mut value, mut values) = ([0.0], vec![0.0; dipoles.len()]);
            let mut mapped = vec![[0.0; 4]; 4 * dipoles.len()];
            let (out, borns) = (Some(&mut values[..]), Some(&mut mapped[..]));
            (dipoles.evaluate(&point, None, Some(&mut value), out, borns)).unwrap();
            // As in any host, a dipole counts if its own Born point has two jets.
            let has_jets = |born: &[Momentum]| born[2][1].hypot(born[2][2]) > 100.0;
            let counted = (values.iter().zip(mapped.chunks(4))).filter(|(_, born)| has_jets(born));
            let sum = counted.map(|(value, _)| value).sum();
            assert_close(sum, value[0], 0.02 * k, format!("k_T = {k} at {azimuth}"));
        }
    }
}
