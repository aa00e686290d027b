//! Processes as people write them: chains, selections, several in one text, and cards.

use crate::support::{assert_close, assert_fails, file, json, path, printed};
use serde_json::{Value, json};

fn points(text: &str) -> Value {
    json(&["eval", text])["points"].clone()
}

#[test]
fn orders_may_follow_a_number_and_count_alphas() {
    assert_eq!(points("p p > z j @2 QED=1"), points("p p > z j QED=1"));
    assert_eq!(
        points("p p > t t~ aS=2 aEW=0"),
        points("p p > t t~ QCD^2<=4 QED^2<=0")
    );
}

#[test]
fn several_processes_run_one_after_the_other() {
    let text = "generate p p > z j; add process p p > a j";
    for command in ["eval", "dipoles"] {
        let each = ["p p > z j", "p p > a j"].map(|own| json(&[command, own]));
        assert_eq!(json(&[command, text]), json!({ "processes": each }));
    }
    let each = ["p p > z j", "p p > a j"].map(|own| printed(&["eval", own]));
    assert_eq!(printed(&["eval", text]), each.join("\n"));
    assert_fails(
        &["eval", text, "--momenta", "-"],
        "must be an ordinary file",
    );
    let timed = json(&["bench", text, "--time", "0.001"]);
    assert_eq!(timed["processes"][1]["process"], "p p > a j");
    let split = json(&["eval", "define v = w+ w- z; p p > v j"]);
    assert_eq!(split["processes"].as_array().unwrap().len(), 2);
}

#[test]
fn a_failure_does_not_stop_the_other_processes() {
    let text = "generate e+ e- > mu+ mu-; add process e+ e- > u u~ g";
    let (svg, second) = (path("several.svg"), path("several-2.svg"));
    let arguments = ["limits", text, "--json", "--svg", &svg];
    let document = assert_fails(&arguments, "1 of 2 processes failed");
    let document: Value = serde_json::from_str(&document).unwrap();
    assert!(document["processes"][0]["error"].is_string());
    assert_eq!(document["processes"][1]["passed"], true);
    assert!(std::fs::exists(second).unwrap());
}

#[test]
fn a_process_card_is_read_from_its_path() {
    let card = "# A card\r\nimport model sm-no_b_mass\r\ndefine q = u d\r\ngenerate q g > z q\r\noutput here\r\n";
    assert_eq!(
        points(&file("proc_card.dat", card)),
        points("define q = u d; q g > z q")
    );
    assert_fails(&["eval", &path("no_card.dat")], "cannot read");
}

#[test]
fn resonances_are_named_with_their_legs() {
    let chain = "g g > t t~, (t > b w+, w+ > e+ ve)";
    let expected = json!([{ "pdg": 6, "legs": [2, 3, 4] }, { "pdg": 24, "legs": [3, 4] }]);
    assert_eq!(json(&["eval", chain])["resonances"], expected);
    assert!(printed(&["eval", chain]).contains("# resonance w+: legs 3 4\n"));
    assert!(printed(&["bench", chain, "--time", "0.001"]).contains("# resonance t: legs 2 3 4\n"));
    let set = "define w = w+ w-; p p > w j, w > j j";
    assert!(printed(&["eval", set]).contains("# resonance w- or w+: legs 2 3\n"));
}

#[test]
fn polarised_beams_add_up() {
    let born = |text: &str| points(text)[0]["born"].as_f64().unwrap();
    let sum = born("e-{L} e+ > mu- mu+ / a") + born("e-{R} e+ > mu- mu+ / a");
    assert_close(sum / 2.0, born("e- e+ > z > mu- mu+"), 1e-12);
}
