//! Ordinary inputs that are easy to misread. The values are closed forms.

use crate::support::{assert_close, assert_fails, file, input, json, printed, repeated_events};
use serde_json::Value;

/// u d > u d at point A: 164/9 g⁴.
const QUARKS: f64 = 40.066_839_032_259_5;

fn born(process: &str, momenta: &str, options: &[&str]) -> Value {
    let arguments = [&["eval", process, "--momenta", momenta], options].concat();
    json(&arguments)["points"][0]["born"].clone()
}

#[test]
fn momenta_as_programs_print_them() {
    for name in ["labelled_legs.txt", "with_masses.txt"] {
        assert_close(born("u d > u d", &input(name), &[]), QUARKS, 1e-13);
    }
}

#[test]
fn a_card_with_the_w_mass_as_an_input() {
    let (point, card) = (input("labelled_legs.txt"), input("w_mass_input.dat"));
    let value = born("u u~ > e+ e-", &point, &["--card", &card]);
    assert_close(value, 7.087_204_148_202_744e-4, 1e-12);
}

#[test]
fn a_card_with_three_angles() {
    let (point, card) = (input("labelled_legs.txt"), input("three_angles.dat"));
    let unmixed = born("c s~ > e+ ve", &point, &[]).as_f64().unwrap();
    let element = 0.04183_f64.sin() * 0.00369_f64.cos();
    let value = born("c b~ > e+ ve", &point, &["--card", &card]);
    assert_close(value, unmixed * element * element, 1e-12);
}

#[test]
fn a_missing_cell_spoils_its_own_point() {
    let path = input("missing_cell.csv");
    let arguments = ["eval", "u d > u d", "--json", "--momenta", &path];
    let document: Value = serde_json::from_str(&assert_fails(&arguments, "line 2")).unwrap();
    assert!(document["points"][1]["born"].is_null());
    assert_close(document["points"][2]["born"].clone(), QUARKS, 1e-13);
}

#[test]
fn a_boost_does_not_hide_a_mass() {
    let path = input("boosted_b_mass.txt");
    let words = "leg 1 is off shell for the mass 0: its momentum has the mass 4.80";
    assert_fails(&["eval", "u b > u b", "--momenta", &path], words);
    let value = born("u b > u b", &path, &["--set", "mass(5)=4.8"]);
    assert_close(value, 40.572_030_548_100_09, 1e-9);
}

#[test]
fn the_card_command_tells_what_a_card_did() {
    let document = json(&["card", &input("cdata_banner.lhe")]);
    assert_eq!(document["parameters"]["mass(6)"], 180.0);
    assert_eq!(document["taken"][0]["line"], 5);
    let document = json(&["card", &input("w_mass_input.dat")]);
    assert_eq!(document["derived"][0]["line"], 3);
    assert_eq!(document["passed_over"][0]["line"], 7);
    let table = printed(&["card", &file("card.lhe", repeated_events(2))]);
    assert!(table.contains("mass(6) = 180"), "{table}");
}

#[test]
fn a_width_that_is_set_stands_in_for_auto() {
    let (card, point) = (
        file("auto.dat", "DECAY 23 Auto\n"),
        input("labelled_legs.txt"),
    );
    assert_fails(
        &["eval", "u u~ > e+ e-", "--card", &card],
        "does not compute widths",
    );
    assert_eq!(
        born(
            "u u~ > e+ e-",
            &point,
            &["--card", &card, "--set", "width(23)=30"]
        ),
        born("u u~ > e+ e-", &point, &["--set", "width(23)=30"])
    );
}

#[test]
fn a_bad_point_deep_in_a_file_is_named_by_its_place_there() {
    let good = "500 0 0 500 500 0 0 -500 500 400 0 300 500 -400 0 -300\n";
    let path = file(
        "deep.txt",
        good.repeat(2000) + &good.replace("-300", "-310") + good,
    );
    let words = format!("point 2000 (points and legs count from 0): {path}: line 2001: leg 3");
    let table = assert_fails(&["eval", "u d > u d", "--momenta", &path], &words);
    assert!(table.contains("# point 2001"));
}

#[cfg(target_os = "linux")]
#[test]
fn files_larger_than_the_address_space_are_streamed() {
    let padding = format!("#{}\n", "x".repeat(100_000));
    let point = std::fs::read_to_string(input("labelled_legs.txt")).unwrap();
    let events = repeated_events(500).replace("# a generator's own remark\n", &padding);
    for (command, content, end) in [
        (
            "eval 'u d > u d' --momenta",
            (point.trim_end().to_owned() + &padding).repeat(500),
            "# point 499",
        ),
        ("events", events, "# 1500 of 1500 events"),
    ] {
        let path = file("streamed.txt", content);
        let script = format!("ulimit -v 45000 && exec \"$0\" {command} \"$1\"");
        let arguments = ["-c", &script, env!("CARGO_BIN_EXE_bornite"), &path];
        let output = std::process::Command::new("sh")
            .args(arguments)
            .output()
            .unwrap();
        std::fs::remove_file(path).unwrap();
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        assert!(String::from_utf8_lossy(&output.stdout).contains(end));
    }
}

#[test]
fn the_option_for_lepton_masses_acts_on_the_card() {
    let card = file("tau.dat", "Block MASS\n 6 172\n 15 1.777\n");
    let option = ["--set", "card_lepton_masses=1"];
    let document = json(&[&["card", &card], &option[..]].concat());
    assert_eq!(document["parameters"]["yukawa(15)"], 1.777);
    let decay = ["eval", "h > ta+ ta-", "--card", &card];
    assert_fails(&decay, "yukawa(15)");
    assert_eq!(
        json(&[&decay, &option[..]].concat()),
        json(&["eval", "h > ta+ ta-", "--set", "mass(15)=1.777"])
    );
}
