//! Notes go to standard error, and the scheme and the widths into the output.

use crate::support::{json, printed, run, text};
use serde_json::json;

/// What a successful run writes to standard error.
fn remarks(arguments: &[&str]) -> String {
    let output = run(arguments);
    assert!(output.status.success(), "{}", text(&output.stderr));
    text(&output.stderr)
}

#[test]
fn dipoles_say_what_a_photon_leaves_unsubtracted() {
    let said = remarks(&["dipoles", "e+ e- > mu+ mu- a"]);
    assert!(
        said.contains("note: there is no dipole") && said.contains("a soft photon"),
        "{said}"
    );
    assert_eq!(remarks(&["dipoles", "e+ e- > u u~ g"]), "");
}

#[test]
fn the_top_has_a_width_unless_it_is_taken_away() {
    let set = "define q = g b b~; q q > w+ w- q";
    assert_eq!(json(&["limits", "p p > w+ w- j"])["widths"]["6"], 1.4915);
    for command in ["eval", "dipoles", "limits"] {
        assert_eq!(remarks(&[command, set]), "");
        let said = remarks(&[command, set, "--set", "width(6)=0"]);
        assert_eq!(
            said.matches("can reach its pole and has no width").count(),
            1,
            "{said}"
        );
    }
}

#[test]
fn the_scheme_and_the_widths_are_those_that_the_process_has() {
    let document = json(&["eval", "u u~ > w+ w-"]);
    assert_eq!(document["complex_mass"], true);
    assert_eq!(
        document["widths"],
        json!({"6": 1.4915, "23": 2.441404, "24": 0.0, "25": 0.006382339})
    );
    assert_eq!(document["notes"], json!([]));
    assert!(
        printed(&["eval", "u u~ > t t~ h"])
            .contains("# fixed widths: width(6) = 0, width(23) = 2.4")
    );
}

#[test]
fn a_photon_has_a_spin_tensor() {
    let point = &json(&["eval", "e+ e- > mu+ mu- a", "--correlators"])["points"][0];
    let trace: f64 = (1..4)
        .map(|mu| point["spin"][4][mu][mu].as_f64().unwrap())
        .sum();
    assert!((trace / point["born"].as_f64().unwrap() - 1.0).abs() < 1e-12);
    assert!(
        printed(&["eval", "e+ e- > mu+ mu- a", "--correlators"]).contains("spin tensor of leg 4")
    );
}
