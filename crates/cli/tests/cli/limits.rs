//! `bornite limits`.

use crate::support::{assert_close, assert_fails, json, path, printed};

#[test]
fn every_limit_is_printed_and_plotted() {
    let svg = path("limits.svg");
    let table = printed(&["limits", "g g > t t~ g", "--svg", &svg]);
    let plot = std::fs::read_to_string(svg).unwrap();
    for title in [
        "soft 4 (g)",
        "collinear 0 (g) || 4 (g)",
        "quasi-collinear 3 (t~) || 4 (g)",
    ] {
        assert!(table.contains(title) && plot.contains(title), "{title}");
    }
    assert!(table.ends_with("5 of 5 limits passed\n"), "{table}");
    assert!(plot.starts_with("<svg") && plot.matches("<circle").count() == 5 * (9 + 1));
}

#[test]
fn double_double_walks_deeper() {
    let document = json(&[
        "limits",
        "u u~ > z g",
        "--precision",
        "double-double",
        "--azimuth",
        "-1",
    ]);
    assert_eq!(document["passed"], true);
    let last = document["limits"][1]["steps"]
        .as_array()
        .unwrap()
        .last()
        .unwrap();
    assert_close(last["depth"].clone(), 1e-14, 0.5);
    assert_close(
        last["real"].clone(),
        last["dipoles"].as_f64().unwrap(),
        1e-6,
    );
}

#[test]
fn a_limit_that_fails_fails_the_run() {
    let table = assert_fails(
        &["limits", "e+ e- > u u~ g", "--set", "dipole_alpha=1e-13"],
        "in 3 of 3 limits",
    );
    assert_eq!(table.matches("FAILED").count(), 3);
}

#[test]
fn bad_input_is_named() {
    assert_fails(&["limits", "g g > t t~"], "name the real-emission process");
    assert_fails(
        &["limits", "z > d d~ g", "--depth", "0.1"],
        "depth cannot be 0.1",
    );
    assert_fails(
        &["limits", "z > d d~ g", "--svg", "missing/plot.svg"],
        "cannot write missing/plot.svg",
    );
}
