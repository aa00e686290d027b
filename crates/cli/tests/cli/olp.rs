//! `bornite olp`.

use crate::support::{assert_fails, file, path, printed, run, text};

const ORDER: &str = "InterfaceVersion BLHA2\nCorrectionType QCD\nAmplitudeType Tree\nAlphasPower 2\nAlphaPower 0\n21 21 -> 6 -6\n2 -2 -> 6 -6\n";

#[test]
fn an_order_gets_its_contract_beside_it_or_where_it_is_asked() {
    let (order, beside, asked) = (
        file("olp-tops.lh", ORDER),
        path("olp-tops.olc"),
        path("olp-asked.txt"),
    );
    assert_eq!(
        printed(&["olp", &order]),
        format!("{beside}: 2 subprocesses accepted\n")
    );
    printed(&["olp", &order, "-o", &asked]);
    for contract in [beside, asked] {
        let contract = std::fs::read_to_string(contract).unwrap();
        let answer = contract
            .lines()
            .find(|line| line.starts_with("2 -2 -> 6 -6"))
            .unwrap();
        assert!(answer.ends_with("| 1 2"), "{contract}");
    }
}

#[test]
fn an_order_that_may_be_meant_for_gosam_gets_a_hint() {
    let keywords = "MatrixElementSquareType CHsummed\nIRregularisation CDR\n";
    let output = run(&[
        "olp",
        &file("olp-doubtful.lh", format!("{keywords}{ORDER}")),
    ]);
    assert!(output.status.success());
    assert!(text(&output.stderr).contains("Extra Conventions GoSam"));
}

#[test]
fn a_note_of_several_subprocesses_is_told_once() {
    let lines = "Z_width 0\nAmplitudeType Tree\n2 -2 -> 11 -11 21\n1 -1 -> 11 -11 21\n";
    let output = run(&["olp", &file("olp-notes.lh", lines)]);
    assert!(output.status.success());
    assert_eq!(text(&output.stderr).matches("note: the z").count(), 1);
}

#[test]
fn a_refused_or_missing_order_fails_the_run() {
    assert_fails(
        &[
            "olp",
            &file("olp-unknown.lh", ORDER.replace("2 -2", "2 99")),
        ],
        "99",
    );
    assert_fails(&["olp", "missing.lh"], "missing.lh");
}
