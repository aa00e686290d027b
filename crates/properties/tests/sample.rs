//! A quick sample of the properties that hold the library to the oracle; see `docs/testing.md`.

use bornite_properties::{Case, Report};

#[test]
fn a_sample_agrees_with_the_oracle() {
    // Without optimisation, one case of seven or eight legs can take as long as all the others.
    let cases = (0..150).map(Case::new).filter(|case| case.n_legs() < 7);
    let report = Report::of(cases).without_faults();
    for call in [
        "evaluate",
        "evaluate_terms",
        "correlators",
        "spin_colour_correlators",
        "evaluate_helicity",
        "amplitudes",
        "pick_helicities",
        "pick_colour_flow",
        "Dipoles::evaluate",
        "evaluate_selected",
        "subtracted",
        "insertion_i",
        "insertion_kp",
        "Channels::evaluate",
        "Channels::correlators",
        "pick_channel",
        "Counterterms::evaluate",
        "evaluate, of a relative",
        "amplitudes in other modes",
        "Dipoles::new, out of scope",
    ] {
        assert!(report.counts.contains_key(call), "no case checks {call}");
    }
}

/// A third identical quark stands between the emitted parton and the spectator.
#[test]
fn dipoles_of_three_identical_quarks() {
    let texts = ["u u > u u u u~", "d~ d > d~ d~ d d", "g u > u u~ u u u~"];
    Report::of(texts.map(|text| Case::of(1, text, &[]))).without_faults();
}

/// Z* → d d̄ g can reach its pole, but Z* → d d̄ t t̄ of the real process cannot, and has no width.
#[test]
fn a_born_has_the_resonances_of_its_real_process() {
    let settings = [("dipole_massive_splitting", 1.0), ("mass(25)", 800.0)];
    Report::of([Case::of(1, "h > z t d~ t~ d", &settings)]).without_faults();
}

/// A species that is both leg and resonance breaks gauge invariance, so the gauge is part of the value.
#[test]
fn a_resonant_leg_keeps_the_feynman_gauge() {
    let texts = ["g g > t w- b~", "a a > w+ u~ d g g"];
    Report::of(texts.map(|text| Case::of(1, text, &[]))).without_faults();
}

#[test]
fn what_has_no_graph_is_refused() {
    let texts = [
        "u u~ > h g",
        "g g > u c~",
        "u u~ > w+ w- QED=1",
        "p p > e+ ve j QCD==3",
    ];
    let report = Report::of(texts.map(|text| Case::of(1, text, &[]))).without_faults();
    assert_eq!(report.counts["Process::new, no graph"], 3);
    assert_eq!(report.counts["Channels::new, no graph"], 1);
}

/// With such light bosons the graphs cancel to eight digits, which the oracle then lacks.
#[test]
fn the_tolerance_follows_the_rounding_of_the_oracle() {
    let settings = [("mass(24)", 1.0), ("mass(23)", 1.2), ("mass(25)", 2.0)];
    let report = Report::of([Case::of(1, "w+ w- > w+ w-", &settings)]).without_faults();
    assert_eq!(report.counts["cases with a number that rounding limits"], 1);
}

#[test]
fn eight_legs_keep_their_identities() {
    let text = "define x = u u~ d d~; x u > x u u u~ e+ e-";
    let report = Report::of([Case::of(1, text, &[])]).without_faults();
    assert!(report.counts.contains_key("limits"));
}
