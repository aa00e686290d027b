//! Holds decay chains, filters and polarisations to the oracle; see `docs/testing.md`.

use bornite_properties::{Case, Report};

fn report(texts: &[&str], settings: &[(&str, f64)]) -> Report {
    Report::of(texts.iter().map(|text| Case::of(1, text, settings))).without_faults()
}

#[test]
fn a_sample_agrees_with_the_oracle() {
    let cases = (Case::FIRST_SELECTION..).take(150).map(Case::new);
    let report = Report::of(cases.filter(|case| case.n_legs() < 8)).without_faults();
    for what in [
        "with a decay in a decay",
        "with a cap on the orders",
        "with > A >",
        "with / A",
        "with $$ A",
        "with $ A",
        "with listed states",
        "with a polarised resonance",
        "with a degree of polarisation",
        "evaluate, of a relative",
        "Channels::evaluate, of one of several sets or a relative",
        "amplitudes",
        "spin_density",
        "pick_helicities",
        "pick_colour_flow",
        "pick_channel",
        "Dipoles::evaluate",
        "Counterterms::evaluate",
        "insertion_kp",
    ] {
        assert!(report.counts.contains_key(what), "no case has {what}");
    }
}

#[test]
fn identical_particles_in_and_across_decays() {
    let texts = [
        "u u~ > z g, z > u u~ g",
        "e+ e- > z z, z > e+ e-, z > e- e+",
        "u u~ > z z, z > l+ l-",
        "u u~ > z{0} z{T}, z > l+ l-",
        "u u~ > z z, z > e+ e-, z > mu+ mu-, z > u u~",
        "g g > t t~, (t > b w+, w+ > u d~), t~ > b~ w-",
    ];
    report(&texts, &[]);
}

#[test]
fn sealed_quarks_beside_like_ones_with_masses_and_in_every_crossing() {
    let texts = [
        "u g > z u, z > u u~",
        "u~ u > z z, z > u u~, z > u~ u",
        "u u~ > h b b~, h > b b~",
        "u u~ > z g, z > b b~ a",
        "p p > w+ j, w+ > j j",
    ];
    report(&texts, &[("mass(5)", 4.7)]);
}

#[test]
fn channels_of_other_masses_or_resonances_make_several_sets() {
    let texts = [
        "define v = w+ w- z; p p > v h",
        "define v = w+ w- z; u p > v j, z > l+ l-, w+ > l+ vl",
        "u u~ > z z, z > e+ e-, z > u u~ g, z > t t~",
    ];
    assert_eq!(report(&texts, &[]).counts["Channels::several"], 3);
}

#[test]
fn a_filter_that_leaves_no_graph_is_refused() {
    let texts = [
        "u u~ > e+ e- / z a",
        "u d~ > w- > e+ ve",
        "e- u > z > e- u",
        "p p > l+ vl $$ w+",
    ];
    report(&texts, &[]);
}

/// Each case runs beside the living handles of those before it.
#[test]
fn windows_and_degrees_are_not_shared() {
    for (name, values) in [
        ("resonance_window", [15.0, 300.0, 0.0, 100.0]),
        ("beam_polarisation(1)", [0.3, 1.0, 0.0, -1.0]),
    ] {
        for text in ["e+ e- > u u~ g $ z", "e+ e- > j j j $ z"] {
            let mut report = Report::default();
            report.add_scan(&values.map(|value| Case::of(1, text, &[(name, value)])));
            report.without_faults();
        }
    }
}

#[test]
fn decaying_tops_radiate_in_production() {
    let texts = [
        "u u~ > t t~ g, t > b w+, t~ > w- b~",
        "u u~ > g t t~, (t > w+ b, w+ > u d~)",
        "u b > t{L} d g, t > d~ b u",
        "g b > t w- g $$ t~, t > b w+, w- > e- ve~",
        "e+ e- > t~ g t, t > b w+",
        "u p > t j j $$ w+ w-, t > b l+ vl",
    ];
    let cases = (1..4).flat_map(|seed| texts.map(|text| Case::of(seed, text, &[])));
    let counts = Report::of(cases).without_faults().counts;
    assert!(counts["with dipoles of a decaying top"] > 5);
    assert!(counts.contains_key("Counterterms::evaluate"));
    assert!(counts.contains_key("Dipoles::evaluate, a top off its pole"));
}

/// No class of flavours has a term, so a family has no overlap of its own.
#[test]
fn a_set_whose_listed_states_all_vanish() {
    report(&["l- e+{R} > l-{L} e+{L}", "l+ vl{R} > vl~ vl w+"], &[]);
}

/// The W keeps its width in the production, where it can reach its pole, but not in the decay.
#[test]
fn a_propagator_that_is_kept_off_its_pole_has_no_width_of_a_leg() {
    for window in [3.0, 0.0] {
        let texts = [
            "t w+ > u t d~ QED=3, t > b ve e+ $ w+",
            "u u~ > w- e+ ve $ w+",
        ];
        report(&texts, &[("resonance_window", window)]);
    }
}

/// Without a gluon's propagator, nothing in the first is singular where g g → b b̄ has its dipoles.
#[test]
fn a_filter_on_the_propagator_of_a_splitting_has_no_dipoles() {
    let texts = [
        "c~ g > c~ b b~ / g QED=2",
        "g b > t w- g $$ t",
        "u g > z u g $$ u",
        "u u~ > t t~ g $$ t, t > b w+",
    ];
    let counts = report(&texts, &[]).counts;
    assert_eq!(counts["Dipoles::new, out of scope"], 4);
    let texts = [
        "g g > t w- b~ $$ t~",
        "g b > w+ w- b $$ t t~",
        "u u~ > t t~ g / b, t > b w+",
    ];
    let counts = report(&texts, &[]).counts;
    assert_eq!(counts["Dipoles::new"], 3);
}
