//! `bornite dipoles`.

use crate::support::{assert_close, assert_fails, file, json, printed, row};
use serde_json::json;

/// A Z of mass 120 at rest, with the energy fractions x = 2/3, 1/2 and 5/6.
const POINT: &str = "120 0 0 0\n40 40 0 0\n30 0 30 0\n50 -40 -30 0\n";

#[test]
fn a_z_decay_has_the_textbook_ratios() {
    // real ∝ (x₁² + x₂²)/((1 − x₁)(1 − x₂)), and real − dipoles ∝ −(1 − x₁)/x₂ − (1 − x₂)/x₁.
    let ratio = -(17.0 / 12.0) / (25.0 / 6.0);
    let path = file("dipoles-point.txt", POINT);
    let arguments = [
        "dipoles",
        "z > d d~ g",
        "--momenta",
        &path,
        "--set",
        "mass(23)=120",
        "--mapped",
    ];
    let table = printed(&arguments);
    let real = row(&table, "real")[0];
    assert_close(row(&table, "difference")[0], ratio * real, 1e-12);
    assert_close(row(&table, "dipoles")[0], (1.0 - ratio) * real, 1e-12);
    assert_eq!(
        table
            .lines()
            .filter(|line| line.contains(" FF ") && line.ends_with("z > d d~"))
            .count(),
        2
    );

    let point = &json(&arguments)["points"][0];
    assert_close(point["difference"].clone(), ratio * real, 1e-12);
    let dipole = &point["dipoles"][0];
    assert_eq!(
        [&dipole["emitter"], &dipole["emitted"], &dipole["spectator"]],
        [1, 3, 2]
    );
    assert_eq!(dipole["born_pdg"], json!([23, 1, -1]));
    // The spectator keeps its direction and takes half the energy.
    assert_close(dipole["mapped"][2][2].clone(), 60.0, 1e-14);
}

#[test]
fn a_process_without_dipoles_says_so_and_a_refusal_gives_its_reason() {
    assert!(printed(&["dipoles", "g g > t t~", "--mapped"]).contains("# dipoles: 0"));
    assert_fails(&["dipoles", "t > b w+ g"], "massless incoming partons");
    assert_fails(
        &["dipoles", "z > d d~ g", "--set", "dipole_alpha=0"],
        "above 0 and at most 1",
    );
}
