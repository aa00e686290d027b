use crate::saved;
use bornite::{Model, Status};

#[test]
fn a_fault_names_file_line_text_and_cause_and_changes_nothing() {
    // The last line of each is at fault.
    for (tail, cause) in [
        (" 6 abc", "not a finite number"),
        (" 6 nan", "not a finite number"),
        (" 6 1e999", "not a finite number"),
        (" 6 172,5", "decimal point"),
        (" 6 scan:[170,175]", "one card for each"),
        (" 6", "missing"),
        (" 6 1.73 e+02", "follows the value"),
        (" 6 0.173 TeV", "follows the value"),
        (" 6.5 173", "whole number"),
        (" 6 -173", "not negative"),
        (" 5 4.8", "line 2 already"),
        (" 21 0.5", "massless"),
        (" 24 95", "above the W mass"),
        ("DECAY 6 Auto", "does not compute widths"),
        ("decay 25 auto@NLO", "does not compute widths"),
        ("DECAY 6", "missing"),
        ("DECAY top 1.5", "whole number"),
        ("Block", "no name"),
        ("Block MASS 6 173", "lines below"),
        ("Block NMIX\nBlok MASS", "expected BLOCK"),
        ("Block NMIX\nDECAY6 1.5", "expected BLOCK"),
        ("Block YUKAWA\n 6 abc", "not a finite number"),
        ("Block SMINPUTS\n 1 0.0078", "1/alpha"),
        ("Block SMINPUTS\n 2 0", "positive"),
        ("Block SMINPUTS\n 2 1e-7", "no W mass"),
        ("Block SMINPUTS\n 2 1.166D181", "above the W mass"),
        ("Block SMINPUTS\n 4 0.23", "above the W mass"),
        ("Block SMINPUTS\n 1 80.4", "looks like the W mass"),
        ("Block SMINPUTS\n 1 80.4 # aEWM1", "looks like the W mass"),
        ("Block SMINPUTS\n 1 132.5 # MW", "looks like 1/alpha"),
        (" 24 80.3\nBlock SMINPUTS\n 1 80.4 # MW", "another W mass"),
        ("Block WOLFENSTEIN\n 2 0.8", "lambda"),
        ("Block CKMBLOCK\n 1 0.22\n 2 0.04", "several ways"),
        ("Block CKMBLOCK\n 1 13.04 # cabi", "radians"),
        ("Block MGCKM\n 1 1 1.5", "between -1 and 1"),
    ] {
        let card = format!("Block MASS\n 5 4.7\n{tail}");
        let mut model = Model::new();
        let path = saved("faulty.dat", card.as_bytes());
        let error = model.read_slha(&path).unwrap_err();
        assert_eq!(error.status(), Status::FileFormat);
        let message = error.to_string();
        let line = format!("line {}:", card.lines().count());
        let text = card.lines().last().unwrap().trim();
        for part in ["faulty.dat", &line, text, cause] {
            assert!(message.contains(part), "{part:?} is not in {message:?}");
        }
        assert_eq!(model, Model::new());
    }
}

#[test]
fn a_file_that_is_no_card_is_refused() {
    for text in ["", "# nothing\n", "6 173\n", "Block NMIX\n 1 1 0.9\n"] {
        let error = Model::new().read_slha_text(text).unwrap_err();
        assert_eq!(error.status(), Status::FileFormat, "{text:?}");
    }
}

#[test]
fn a_missing_file_or_a_folder_is_named() {
    for path in ["missing.dat", env!("CARGO_TARGET_TMPDIR")] {
        let error = Model::new().read_slha(path.as_ref()).unwrap_err();
        assert_eq!(error.status(), Status::FileAccess);
        assert!(error.to_string().contains(path), "{error}");
    }
}
