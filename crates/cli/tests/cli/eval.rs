//! `bornite eval`.

use crate::support::{assert_close, assert_fails, file, json, printed, row};

/// t/s = −0.2 and u/s = −0.8.
const POINT: &str = "500 0 0 500\n500 0 0 -500\n500 400 0 300\n500 -400 0 -300\n";

/// Makes g_s = 1.
const UNIT_COUPLING: &str = "alpha_s=1/12.566370614359172";

/// (4/9)(s² + u²)/t² for u d → u d at that point.
const QUARKS: f64 = 164.0 / 9.0;

fn on_file<'a>(process: &'a str, path: &'a str) -> Vec<&'a str> {
    vec!["eval", process, "--momenta", path, "--set", UNIT_COUPLING]
}

#[test]
fn the_table_and_the_json_have_the_textbook_value() {
    let path = file("eval-value.txt", POINT);
    let arguments = on_file("u d > u d", &path);
    assert_close(row(&printed(&arguments), "|M|^2")[0], QUARKS, 1e-13);
    let document = json(&[&arguments[..], &["--accuracy", "--backend", "scalar"]].concat());
    assert_close(document["points"][0]["born"].clone(), QUARKS, 1e-13);
    assert!(document["points"][0]["accuracy"].as_f64().unwrap() < 1e-12);
    assert_eq!(document["backend"], "scalar");
}

#[test]
fn correlators_have_the_casimirs_and_the_trace() {
    // (9/2)(3 − tu/s² − su/t² − st/u²), halved for the identical gluons.
    let born = 104.18625 / 2.0;
    let path = file("eval-correlators.txt", POINT);
    let arguments = [&on_file("g g > g g", &path)[..], &["--correlators"]].concat();
    assert_close(row(&printed(&arguments), "i = 1")[1], 3.0 * born, 1e-13);
    let point = &json(&arguments)["points"][0];
    assert_close(point["colour"][2][2].clone(), 3.0 * born, 1e-13);
    let diagonal = |mu: usize| point["spin"][3][mu][mu].as_f64().unwrap();
    assert_close(
        diagonal(1) + diagonal(2) + diagonal(3) - diagonal(0),
        born,
        1e-13,
    );
}

#[test]
fn a_seed_names_a_point_and_the_json_reads_back() {
    let at_seed = |seed| json(&["eval", "g g > t t~ g", "--seed", seed, "--energy", "700"]);
    let document = at_seed("5");
    assert_eq!(document, at_seed("5"));
    assert_ne!(document, at_seed("6"));
    assert_close(document["points"][0]["momenta"][0][0].clone(), 350.0, 1e-14);
    let path = file("eval-saved.json", document.to_string());
    assert_eq!(
        json(&["eval", "g g > t t~ g", "--momenta", &path]),
        document
    );
}

#[test]
fn a_card_is_read_and_set_overrides_it() {
    let card = file("eval-card.dat", "Block MASS\n 6 1.8e+02\nDECAY 6 0\n");
    let path = file(
        "eval-tops.txt",
        "300 0 0 300\n300 0 0 -300\n300 192 0 144\n300 -192 0 -144\n",
    );
    let arguments = [&on_file("u u~ > t t~", &path)[..], &["--card", &card]].concat();
    // (4/9)(τ₁² + τ₂² + 2m²/s) with τ = 0.26 and 0.74.
    assert_close(
        row(&printed(&arguments), "|M|^2")[0],
        4.0 / 9.0 * 0.7952,
        1e-13,
    );
    assert_fails(
        &[&arguments[..], &["--set", "mass(6)=173"]].concat(),
        "off shell",
    );
}

#[test]
fn a_file_saved_as_utf16_is_read() {
    let text = format!("\u{feff}{}", POINT.replace('\n', "\r\n"));
    let path = file(
        "eval-utf16.txt",
        text.encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>(),
    );
    assert_close(
        row(&printed(&on_file("u d > u d", &path)), "|M|^2")[0],
        QUARKS,
        1e-13,
    );
}

#[test]
fn a_bad_point_fails_the_run_after_the_others_are_printed() {
    let path = file(
        "eval-bad.txt",
        POINT.replace("500 400", "500.1 400") + POINT,
    );
    let arguments = [&on_file("u d > u d", &path)[..], &["--json"]].concat();
    let document: serde_json::Value =
        serde_json::from_str(&assert_fails(&arguments, "point 0")).unwrap();
    assert!(document["points"][0]["born"].is_null());
    assert_close(document["points"][1]["born"].clone(), QUARKS, 1e-13);
    let repaired = printed(&[&on_file("u d > u d", &path)[..], &["--put-on-shell"]].concat());
    assert_close(row(&repaired, "|M|^2")[0], QUARKS, 1e-3);
}

#[test]
fn bad_input_is_named() {
    let typo = file("eval-typo.txt", POINT.replace("-400", "-4OO"));
    for (arguments, words) in [
        (&["g g > x x"][..], "unknown particle \"x\""),
        (&["g g > t t~", "--energy", "100"], "threshold"),
        (&["z > d d~", "--energy", "100"], "fix it at 91.188"),
        (&["g g > g g", "--set", "mass=1"], "unknown parameter"),
        (&["g g > g g", "--set", "alpha_s"], "NAME=VALUE"),
        (
            &["g g > g g", "--set", "mass(6)=-1"],
            "mass(6) cannot be -1",
        ),
        (&["g g > g g", "--backend", "sse"], "unknown back end"),
        (&["g g > g g", "--card", "missing.dat"], "missing.dat"),
        (&["g g > g g", "--momenta", "missing.txt"], "missing.txt"),
        (
            &["g g > g g", "--momenta", &typo],
            "eval-typo.txt: line 4: \"-4OO\" is not a number",
        ),
    ] {
        assert_eq!(assert_fails(&[&["eval"], arguments].concat(), words), "");
    }
}

#[test]
fn each_term_is_named_and_they_add_up() {
    let path = file("eval-terms.txt", POINT);
    let arguments = on_file("u d > u d QED=2", &path);
    let table = printed(&arguments);
    let heading = "order alpha_s^2 alpha^0 + alpha_s^1 alpha^1 + alpha_s^0 alpha^2,";
    assert!(table.contains(heading), "{table}");
    assert_close(row(&table, "term")[0], QUARKS, 1e-13);
    let document = json(&arguments);
    assert_eq!(document["terms"][2]["alpha_power"], 2);
    let point = &document["points"][0];
    let terms: Vec<f64> = serde_json::from_value(point["terms"].clone()).unwrap();
    assert_close(point["born"].clone(), terms.iter().sum(), 1e-13);
    let alone = printed(&on_file("u d > u d QED^2==2", &path));
    assert_close(row(&alone, "|M|^2")[0], terms[1], 1e-12);
    assert!(!alone.contains("term"), "{alone}");
}
