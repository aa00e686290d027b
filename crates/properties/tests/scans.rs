//! Handles that live together and differ in their parameters share programs and routines. Each is held to
//! the oracle, also where a value meets another or vanishes.

use bornite::modes::Mode;
use bornite_properties::{Case, Report};

type Settings<'a> = &'a [(&'a str, f64)];

/// Checks each text with the `common` settings and each of the `steps`, forwards with routines and
/// backwards without. A coincidence thus comes both before and after the general case.
fn scan(texts: &[&str], common: Settings, steps: &[Settings]) {
    let mut report = Report::default();
    for text in texts {
        let case = |step: &Settings| Case::of(1, text, &[common, step].concat());
        let mut cases: Vec<Case> = steps.iter().map(case).collect();
        report.add_scan(&cases);
        cases.reverse();
        for case in &mut cases {
            case.modes.push((Mode::Routines, false));
        }
        report.add_scan(&cases);
    }
    report.without_faults();
}

#[test]
fn drawn_cases_after_others_of_their_structure() {
    let mut report = Report::default();
    for case in (1000..1100).map(Case::new).filter(|case| case.n_legs() < 6) {
        report.add_scan(&[case.with_other_values(), case]);
    }
    let counts = report.without_faults().counts;
    assert!(counts["Dipoles::evaluate"] > 0 && counts["Counterterms::evaluate"] > 0);
}

#[test]
fn quark_masses_meet_and_pass_each_other() {
    scan(
        &[
            "g g > t t~ g",
            "b b~ > t t~",
            "u u~ > c c~ b b~",
            "define q = g u u~; q q > t t~ q",
        ],
        &[("dipole_massive_splitting", 1.0), ("mass(4)", 30.0)],
        &[
            &[("mass(5)", 20.0), ("mass(6)", 150.0)],
            &[("mass(5)", 25.0), ("mass(6)", 190.0)],
            &[("mass(5)", 30.0), ("mass(6)", 30.0)],
            &[("mass(5)", 60.0), ("mass(6)", 45.0)],
            &[("mass(5)", 0.0)],
        ],
    );
}

#[test]
fn widths_vanish_and_the_scheme_changes() {
    scan(
        &[
            "u u~ > e+ e- g",
            "u u~ > w+ w- g",
            "e+ e- > w+ b~ t",
            "define q = g d d~; q q > e+ e- q",
        ],
        &[],
        &[
            &[("width(23)", 0.0), ("width(6)", 0.0)],
            &[("width(23)", 5.0), ("width(6)", 9.0)],
            &[("width(23)", 15.0), ("width(6)", 20.0), ("alpha", 0.1)],
            &[("width(23)", 5.0), ("complex_mass", 1.0)],
            &[
                ("width(23)", 15.0),
                ("width(24)", 9.0),
                ("complex_mass", 1.0),
            ],
            &[("width(23)", 0.0), ("complex_mass", 1.0)],
        ],
    );
}

/// At sin²θ = 1/4 the electron has no vector coupling, and at 1/2 no left-handed one. At 3/4 the left-handed
/// coupling of an up-type quark vanishes.
#[test]
fn couplings_of_the_z_vanish() {
    let w = |squared_sine: f64| [("mass(24)", 100.0 * (1.0 - squared_sine).sqrt())];
    scan(
        &[
            "e+ e- > t t~ g",
            "e+ e- > u u~ z",
            "define q = u d; q e- > q e-",
        ],
        &[
            ("mass(23)", 100.0),
            ("mass(11)", 10.0),
            ("complex_mass", 0.0),
        ],
        &[&w(0.75), &w(0.25), &w(0.5), &w(0.3)],
    );
}

#[test]
fn yukawa_masses_leave_and_meet_the_pole_masses() {
    scan(
        &["g g > b b~ h", "u u~ > t t~ h"],
        &[("mass(5)", 20.0), ("width(5)", 2.0), ("complex_mass", 1.0)],
        &[
            &[("yukawa(5)", 20.0), ("yukawa(6)", 173.0)],
            &[("yukawa(5)", 30.0), ("yukawa(6)", 100.0)],
            &[("yukawa(5)", -45.0), ("yukawa(6)", 240.0)],
            &[("yukawa(5)", 0.0), ("mass(6)", 125.0)],
        ],
    );
}

#[test]
fn ckm_elements_vanish_coincide_and_get_phases() {
    let matrix = |ud, us, cd, cs| {
        [
            ("ckm(2,1)", ud),
            ("ckm(2,3)", us),
            ("ckm(4,1)", cd),
            ("ckm(4,3)", cs),
        ]
    };
    let with_phase = |phase| {
        [
            &matrix(0.7, 0.5, 0.4, 0.9)[..],
            &[("ckm_phase(2,3)", phase)],
        ]
        .concat()
    };
    scan(
        &[
            "d s~ > w+ w-",
            "define q = u c; define r = d~ s~; q r > e+ ve g",
        ],
        // Without the top, the graphs of d s~ > w+ w- would cancel exactly for a unitary matrix.
        &[("ckm(6,1)", 0.3), ("ckm(6,3)", 0.35)],
        &[
            &matrix(0.8, 0.6, -0.6, 0.8),
            &matrix(0.6, 0.8, -0.8, 0.6),
            &matrix(0.5, 0.5, 0.5, 0.5),
            &matrix(0.7, 0.5, 0.4, 0.9),
            &matrix(0.3, 0.6, 0.2, 0.1),
            &matrix(1.0, 0.6, 0.0, 0.9),
            &with_phase(1.0),
            &with_phase(-2.0),
        ],
    );
}

/// The masses keep their order, so only the threshold tells the structures apart. Above it the top is both a
/// leg and a resonance, and the Higgs boson can decay to W bosons on their mass shells.
#[test]
fn thresholds_open_and_change_the_scheme() {
    let masses = |top, higgs| [("mass(6)", top), ("mass(25)", higgs)];
    scan(
        &[
            "g g > t w- b~",
            "e+ e- > h w+ w-",
            "define q = u d; define r = u~ d~; q r > t w- b~",
        ],
        &[("mass(5)", 40.0), ("width(6)", 10.0), ("width(25)", 10.0)],
        &[
            &masses(100.0, 150.0),
            &masses(130.0, 170.0),
            &masses(110.0, 155.0),
            &masses(140.0, 175.0),
        ],
    );
}
