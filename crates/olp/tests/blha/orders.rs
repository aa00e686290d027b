use crate::host::{Host, MASSLESS, TWO_QUARKS, assert_close};
use bornite_olp::{SignError, contract_path, sign};
use std::path::Path;

const ORDER: &str = "\
# Müller's order
  interfaceversion   blha2\t
AMPLITUDETYPE tree # the Born

21 21->6 -6
AmplitudeType  cctree
 2  -2 &
 & ->  6  -6
";

const CONTRACT: &str = "\
# bornite contract, format 1
# Müller's order
interfaceversion blha2 | OK
AMPLITUDETYPE tree | OK
21 21 -> 6 -6 | 1 1
AmplitudeType cctree | OK
2 -2 -> 6 -6 | 1 2
";

#[test]
fn an_order_gets_the_same_contract_however_it_was_saved() {
    let host = Host::new();
    let windows = format!("\u{feff}{}", ORDER.replace('\n', "\r\n"));
    let files: [Vec<u8>; _] = [
        ORDER.into(),
        ORDER.trim_end().into(),
        ORDER.replace('\n', "\r").into(),
        ORDER.replace(' ', "\u{a0}").replace(" -6", " −6").into(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.into(),
        CONTRACT.into(),
    ];
    for file in files {
        assert_eq!(host.sign(file), (Ok(2), CONTRACT.into()));
    }
}

#[test]
fn a_refused_line_is_named_with_its_cause() {
    let host = Host::new();
    // The last line of each is at fault.
    for (tail, cause) in [
        ("AmplitudeType Loop\n21 21 -> 6 -6", "no loops"),
        ("AmplitudeType LoopInduced\n21 21 -> 25", "no loops"),
        ("AmplitudeType stree", "takes Tree"),
        ("AlphasPower 3\n21 21 -> 6 -6", "QCD==2 QED==0"),
        ("CouplingPower QED 3\n2 1 -> 2 1", "no term"),
        ("AlphasPower -1", "whole number"),
        ("AlphasPower", "with its value"),
        ("21 21 -> 2 -1", "charge"),
        ("21 21 -> 99 -99", "99"),
        ("21 21 -> 25", "loop"),
        ("21 21 6 -6", "arrow"),
        ("21 21 ->", "arrow"),
        ("21 21 -> 6 -> -6", "not a PDG code"),
        ("g g -> t t~", "not a PDG code"),
        ("11(-1) -11(1) -> 2 -2", "polarised"),
        (
            "CorrectionType EW\nAmplitudeType ccTree\n2 1 -> 2 1",
            "QCD only",
        ),
        ("Model 2hdm", "takes SM"),
        ("ModelFile missing.dat", "cannot read"),
        ("Extra frobnicate yes", "unknown keyword"),
        ("Extra frobnicate 1", "unknown keyword"),
        ("Extra lambda_hhh 2", "must be 1"),
        ("Extra leading_colour 1", "must be 0"),
        ("Extra approx top", "subsets of graphs"),
        ("top_mass Auto", "not a finite number"),
        ("top_mass -1", "not negative"),
        ("MatrixElementSquareType summed", "takes CHaveraged"),
        ("Extra Conventions Recola", "GoSam"),
        ("Parameters alpha_s mu", "only alpha_s"),
        ("2 1 -> 2 1\ntop_mass 170", "after the first subprocess"),
    ] {
        let order = format!("\nAmplitudeType Tree\n{tail}");
        let (Err(SignError::Refused(message)), contract) = host.sign(&order) else {
            panic!("{tail:?} is not refused");
        };
        let (number, text) = (order.lines().count(), order.lines().last().unwrap());
        let place = format!("order.lh: line {number}: {text:?}: ");
        let reason = message.split_once(&place).expect(&message).1;
        assert!(reason.contains(cause), "{message}");
        assert!(
            contract.contains(&format!("{text} | Error: ")),
            "{contract}"
        );
        assert_eq!(host.start(&contract), 0, "{contract}");
    }
}

/// WHIZARD 3 writes the first.
#[test]
fn settings_that_cannot_change_a_tree_are_accepted() {
    let host = Host::new();
    for line in [
        "extra IR_on 0",
        "extra hp_mode 2",
        "extra stability_kill 0.01",
        "extra polenorm 1",
        "extra ew_renorm_scheme 1",
        "extra allowed_libs ppll,pptt",
        "extra lambda_hhh 1",
        "Extra PSP_chk_th1 8",
        "Extra reduction_interoperation 2",
    ] {
        host.restart(&format!("{line}\nAmplitudeType Tree\n2 1 -> 2 1"));
        assert_close(host.tree(1, &MASSLESS), TWO_QUARKS);
    }
}

#[test]
fn a_missing_type_means_a_loop() {
    let (verdict, contract) = Host::new().sign("AlphasPower 2\n21 21 -> 6 -6\n");
    assert!(verdict.unwrap_err().to_string().contains("Loop"));
    assert!(contract.contains("AlphasPower 2 | OK\n21 21 -> 6 -6 | Error: "));
}

#[test]
fn a_refused_setting_leaves_no_label_for_a_host_that_skips_settings() {
    let (_, contract) = Host::new().sign("Model 2hdm\nAmplitudeType Tree\n2 1 -> 2 1\n");
    assert!(contract.contains("2 1 -> 2 1 | Error: "), "{contract}");
}

#[test]
fn faults_of_a_whole_file_are_named() {
    let host = Host::new();
    let tree = "AmplitudeType Tree\n2 1 -> 2 1\n";
    for (order, cause) in [
        (String::new(), "no subprocess"),
        (format!("Z_mass 80\nW_mass 90\n{tree}"), "must be below"),
        (
            format!("Z_mass 91\nW_mass 80\nsin_th_2 0.3\n{tree}"),
            "not used as given",
        ),
        (format!("{tree}21 21 ->{}", " 21".repeat(15)), "16 legs"),
        (
            format!("{tree}21 21 ->{}", " 21".repeat(3000)),
            "8192 bytes",
        ),
        (tree.repeat(100_001), "200000 lines"),
        (" ".repeat((16 << 20) + 1), "16 MiB"),
    ] {
        let message = host.sign(order).0.unwrap_err().to_string();
        assert!(
            message.contains("order.lh") && message.contains(cause),
            "{message}"
        );
    }
    let (order, missing) = (
        host.save("order.lh", tree),
        host.folder.join("missing/file"),
    );
    for verdict in [sign(&missing, &order), sign(&order, &missing)] {
        assert!(matches!(verdict, Err(SignError::File(text)) if text.contains("missing/file")));
    }
}

#[test]
fn the_answer_file_keeps_its_name() {
    let host = Host::new();
    for (line, name) in [
        ("extra answerfile ./Dir/Out.LH # here", "./Dir/Out.LH"),
        ("Extra AnswerFile \"a  #1|b.olc\"", "a  #1|b.olc"),
        ("Extra AnswerFile it's\\ mine", "it's mine"),
    ] {
        assert_eq!(contract_path(&host.save("order.lh", line)), Path::new(name));
    }
    let plain = host.save("order.lh", "AlphasPower 2");
    assert_eq!(contract_path(&plain), host.folder.join("order.olc"));
}

#[test]
fn five_thousand_subprocesses_are_labelled_in_file_order() {
    let pairs = (0..5000).map(|i| (i % 5 + 1, i / 5 % 5 + 1));
    let lines: String = pairs
        .map(|(a, b)| format!("{a} {b} -> {a} {b} 21\n"))
        .collect();
    let (verdict, contract) = Host::new().sign(format!("AmplitudeType Tree\n{lines}"));
    assert_eq!(verdict, Ok(5000));
    let labels = contract.lines().filter_map(|line| line.split_once(" | 1 "));
    assert!(
        labels
            .map(|(_, label)| label.parse::<i32>().unwrap())
            .eq(1..=5000)
    );
}
