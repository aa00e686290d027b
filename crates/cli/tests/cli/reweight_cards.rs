//! MadGraph's `reweight_card.dat` gives the weights of the same changes on the command line.

use crate::event_origins::{Events, own};
use crate::reweight::weights;
use crate::support::{assert_close, file, path, printed};

fn reweighted(events: &Events, card: &str) -> String {
    let (card, to) = (
        file(&own("reweight_card.dat"), card),
        path(&own("cards.lhe")),
    );
    printed(&[
        "reweight",
        &events.saved(),
        "-o",
        &to,
        "--reweight-card",
        &card,
    ]);
    std::fs::read_to_string(to).unwrap()
}

#[test]
fn each_form_of_set_changes_its_entry() {
    let events = Events::of("top_pair_lepton_jets.lhe").with("DECAY 6 1.5", "DECAY 6 1.5 # GT");
    let expected = events.ratio(&["--set", "width(6)=3", "--set", "alpha=1/128"]);
    file(&own("wide.dat"), "DECAY 6 3\n");
    for lines in [
        "set decay 6 3\nset sminputs 1 128",
        "  SET param_card WIDTH 6 3.0d0 # wider\r\n set aEWM1 = 128\ndone",
        "set wt 7; set gt 3; set sminputs aewm1 128",
        &format!("{}\nset param_card aEWM1 128", own("wide.dat")),
    ] {
        let card = format!(
            "change rwgt_dir rwgt\nlaunch --rwgt_name=Wide --rwgt_info=a wide top\n{lines}\nlaunch\n"
        );
        let output = reweighted(&events, &card);
        assert_close(weights(&output, "Wide")[0], expected, 1e-12);
        assert!(output.contains("> a wide top </weight>"));
        // Each launch starts from the events' own card.
        assert_eq!(weights(&output, "rwgt_1"), [1.0]);
        assert_eq!(
            weights(&reweighted(&Events(output), "launch"), "rwgt_2"),
            [1.0]
        );
    }
}

#[test]
fn an_entry_of_quark_mixing_keeps_the_others() {
    let mixing = |a: &str| format!("BLOCK WOLFENSTEIN\n 1 0.2 # lamWS\n 2 {a} # AWS\n");
    let events = (Events::of("top_pair_lepton_jets.lhe")
        .with("DECAY 6", &(mixing("0.8") + "DECAY 6")))
    .with("   1  1 7 7", "   3  1 7 7");
    let output = reweighted(
        &events,
        "launch\nset aws 0.5\nlaunch\nset wolfenstein 1 0.1",
    );
    assert_close(weights(&output, "rwgt_1")[0], 1.0, 1e-12);
    assert_close(weights(&output, "rwgt_2")[0], 0.25, 1e-12);
}

#[test]
fn helicities_are_used_unless_the_card_says_otherwise() {
    let events = Events::of("polarised_beams.lhe");
    for (line, option) in [
        ("", "--helicities"),
        ("change helicity False", "--approximate"),
    ] {
        let output = reweighted(&events, &format!("{line}\nlaunch\nset mz 92"));
        assert_close(
            weights(&output, "rwgt_1")[0],
            events.ratio(&["--set", "mass(23)=92", option]),
            1e-12,
        );
    }
}

#[test]
fn what_cannot_be_done_is_refused_by_name() {
    let events = Events::of("partial_card.lhe");
    for (card, words) in [
        (
            "change model heft\nlaunch",
            "line 1: \"change model heft\": bornite cannot change model",
        ),
        ("change process p p > t t~\nlaunch", "cannot change process"),
        ("change mode NLO\nlaunch", "cannot change mode"),
        ("launch\nchange helicity False\nlaunch", "two cards"),
        ("launch\nset wt auto", "does not compute widths"),
        ("launch\nset mt scan:[170, 175]", "no scan"),
        ("launch\nset dim6 1 0.5", "no such entry"),
        ("launch\nset mt", "set NAME VALUE"),
        ("launch\nset mw 80", "derives the W mass"),
        ("launch\nset as 0.13\nnone.dat", "no file has this path"),
        ("launch --other", "only --rwgt_name"),
        ("set mt 170", "before any launch"),
        ("# nothing", "has no launch"),
    ] {
        events.has_no_ratio(&["--reweight-card", &file(&own("card.dat"), card)], words);
    }
}
