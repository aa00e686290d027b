//! Sets of channels in `eval`, `dipoles`, `limits` and `bench`.

use crate::support::{assert_close, assert_fails, file, json, printed, row};

/// t/s = −0.2, where u d > u d is (4/9) (s² + u²)/t² for g_s = 1.
const POINT: &str = "500 0 0 500\n500 0 0 -500\n500 400 0 300\n500 -400 0 -300\n";
const UP_DOWN: f64 = 4.0 / 9.0 * 1.64 / 0.04;

#[test]
fn eval_prints_channels_and_their_table() {
    let momenta = file("set_point.txt", POINT);
    let coupling = format!("alpha_s={}", 0.25 / std::f64::consts::PI);
    let text = "define q = u c; q d > q d";
    let arguments = ["eval", text, "--momenta", &momenta, "--set", &coupling];
    let table = printed(&arguments);
    assert_close(row(&table, "c d ")[0], UP_DOWN, 1e-13);
    assert_close(row(&table, "sum")[0], 2.0 * UP_DOWN, 1e-13);
    let document = json(&[&arguments[..], &["--correlators"]].concat());
    assert_eq!(document["channels"][1], serde_json::json!([4, 1, 4, 1]));
    let point = &document["points"][0];
    assert_close(point["table"][8][7].clone(), UP_DOWN, 1e-13);
    assert_close(point["colour"][1][0][0].clone(), UP_DOWN * 4.0 / 3.0, 1e-13);
    let arguments = [&arguments[..], &["--accuracy"]].concat();
    let point = &json(&arguments)["points"][0];
    let accuracy = point["accuracy"].as_f64().unwrap();
    assert_close(point["values"][0].clone(), UP_DOWN, accuracy);
    assert!(accuracy < 1e-11 && row(&printed(&arguments), "accuracy")[0] < 1e-11);
}

#[test]
fn a_bad_point_of_a_set_spoils_no_other() {
    let momenta = file(
        "set_bad.txt",
        POINT.replace("400 0 300", "400 0 30") + POINT,
    );
    let table = assert_fails(&["eval", "p p > j j", "--momenta", &momenta], "point 0");
    let (bad, good) = table.split_once("# point 1").unwrap();
    assert!(row(bad, "sum")[0].is_nan() && row(good, "sum")[0] > 0.0);
}

#[test]
fn counterterms_add_up_to_the_dipoles_of_a_channel() {
    let own = &json(&["dipoles", "u u~ > z g"])["points"][0];
    let set = &json(&["dipoles", "p p > z j"])["points"][0];
    let expected = own["difference"].as_f64().unwrap();
    assert_close(set["difference"][8][4].clone(), expected, 1e-10);
    assert!((1e-17..1e-8).contains(&set["accuracy"].as_f64().unwrap()));
    let table = printed(&["dipoles", "p p > z j", "--mapped"]);
    assert_close(row(&table, "u u~ ")[2], expected, 1e-10);
}

#[test]
fn limits_walks_every_channel() {
    // Ten q q̄ channels with a soft and two collinear limits, and twenty q g ones with one.
    assert!(printed(&["limits", "p p > e+ e- j"]).ends_with("50 of 50 limits passed\n"));
}

#[test]
fn bench_times_a_set_with_its_counterterms() {
    let document = json(&["bench", "p p > e+ e- j", "--time", "0.001"]);
    let entry = &document["processes"][0];
    assert_eq!(entry["channels"].as_array().unwrap().len(), 30);
    assert_eq!(entry["dipoles"]["count"], 2);
}

#[test]
fn what_a_set_cannot_do_is_refused() {
    assert_fails(&["eval", "p p > e+ e+"], "channel");
    assert_fails(&["eval", "p p > x j"], "\"x\"");
}
