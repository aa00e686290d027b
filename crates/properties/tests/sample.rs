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
        "Process::new, no graph",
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

#[test]
fn eight_legs_keep_their_identities() {
    let text = "define x = u u~ d d~; x u > x u u u~ e+ e-";
    let report = Report::of([Case::of(1, text, &[])]).without_faults();
    assert!(report.counts.contains_key("limits"));
}
