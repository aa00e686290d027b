use crate::support::{
    EVENTS, assert_close, assert_fails, file, path, printed, repeated_events, run, text,
};
use std::fs::read_to_string;
use std::io::Read;

/// The values of the weight with this escaped name.
pub fn weights(text: &str, name: &str) -> Vec<f64> {
    let tag = format!("<wgt id=\"{name}\">");
    let value = |rest: &str| rest.split_whitespace().next().unwrap().parse().unwrap();
    text.split(&tag).skip(1).map(value).collect()
}

/// The text without the lines that were added, which must leave the input.
#[track_caller]
fn added_lines(input: &str, output: &str) -> String {
    let mut old = input.split_inclusive('\n').peekable();
    let added = output
        .split_inclusive('\n')
        .filter(|line| old.next_if_eq(line).is_none());
    let added = added.collect();
    assert_eq!(old.next(), None);
    added
}

#[test]
fn several_weights_are_added_and_nothing_else_changes() {
    let input = EVENTS
        .replace("+1.0e+00 9.1e+01", "+2.5e+00 9.1e+01")
        .replace('\n', "\r\n");
    let (from, to) = (file("weights.lhe", &input), path("weights-out.lhe"));
    let card = file("weights.dat", "Block SMINPUTS\n 1 66.2535\n");
    let output = run(&[
        "reweight",
        &from,
        "-o",
        &to,
        "--set",
        "alpha_s=0.2",
        "--variation",
        "a<b & \"c\"",
        &card,
    ]);
    assert_eq!(text(&output.stderr), "");
    let output = read_to_string(to).unwrap();
    let strong = [2.5 * (0.2_f64 / 0.118).powi(2), 4.0, 2.5];
    for (name, expected) in [
        ("alpha_s=0.2", strong),
        ("a&lt;b_&amp;_&quot;c&quot;", [2.5, 1.0, 10.0]),
    ] {
        let found = weights(&output, name);
        assert_eq!(found.len(), 3);
        (0..3).for_each(|event| assert_close(found[event], expected[event], 1e-12));
        assert!(
            output.find(&format!("<weight id=\"{name}\">")).unwrap()
                < output.find("</header>").unwrap()
        );
    }
    let added = added_lines(&input, &output);
    assert_eq!(added.matches("<rwgt>\r\n").count(), 2);
    assert_eq!(added.matches('\n').count(), added.matches("\r\n").count());
}

#[test]
fn weights_join_those_that_the_file_has() {
    let declared = "<initrwgt>\n<weight id='1'>old</weight>\n</initrwgt>\n</header>";
    let input = EVENTS
        .replace("</header>", declared)
        .replace("# a generator's own remark", "<weights>\n0.5\n</weights>");
    let (from, to) = (file("join.lhe", &input), path("join-out.lhe"));
    let arguments = [
        "reweight",
        &from,
        "-o",
        &to,
        "--set",
        "width(24)=2",
        "--name",
    ];
    assert_fails(&[&arguments[..], &["1"]].concat(), "already");
    printed(&[&arguments[..], &["2"]].concat());
    let output = read_to_string(&to).unwrap();
    assert!(!added_lines(&input, &output).contains("initrwgt"));
    assert!(
        output.contains("<weights>\n0.5\n 1e0\n</weights>\n</event>"),
        "{output}"
    );

    // A further number in a list that is too long would go by no name.
    let from = file("join.lhe", input.replace("\n0.5\n", "0.5 0.6"));
    printed(&["reweight", &from, "-o", &to, "--set", "width(24)=2"]);
    assert!(
        read_to_string(&to)
            .unwrap()
            .contains("0.6</weights>\n<rwgt>")
    );

    let bare = format!(
        "<LesHouchesEvents version='3.0'>\n{}",
        &EVENTS[EVENTS.find("<init>").unwrap()..]
    );
    let from = file("join.lhe", &bare);
    printed(&[
        "reweight",
        &from,
        "-o",
        &to,
        "--set",
        "alpha=0.01",
        "--base-set",
        "mass(6)=180",
    ]);
    let output = read_to_string(&to).unwrap();
    assert!(added_lines(&bare, &output).starts_with("<header>\n<initrwgt>\n"));
}

#[test]
fn weights_are_written_as_other_programs_read_them() {
    let written = |text: &str| {
        let (from, to) = (file("readers.lhe", text), path("readers-out.lhe"));
        let changes = ["--set", "width(23)=2.6", "--set", "width(24)=2"];
        printed(&[&["reweight", &from, "-o", &to], &changes[..]].concat());
        read_to_string(to).unwrap()
    };
    // Herwig splits this line on blanks.
    let declaration =
        "<weight id=\"width(23)=2.6_width(24)=2\"> width(23)=2.6 width(24)=2 </weight>";
    // Pythia reads weights in version 3 only.
    let old = include_str!("../inputs/version_one.lhe");
    for version in ["version=\"1.0\"", "version='2.0'", ""] {
        let output = written(&old.replace("version=\"1.0\"", version));
        assert!(output.starts_with("<LesHouchesEvents version=\"3.0\">\n<header>"));
        assert!(output.contains(declaration), "{output}");
    }
    // HepMC3 pairs names and values by their places.
    let in_init = include_str!("../inputs/weights_declared_in_init.lhe");
    let output = written(in_init);
    assert!(output.find("\"down\"").unwrap() < output.find(declaration).unwrap());
    assert!(output.contains(" 1.5 2.5\n 9.9"), "{output}");
    let (start, end) = (in_init.find("<initrwgt>"), in_init.find("</init>"));
    let described = "<weightinfo name=\"up\"/>\n<weightinfo name=\"down\"/>\n";
    let output = written(&in_init.replace(&in_init[start.unwrap()..end.unwrap()], described));
    assert!(output.find("\"down\"").unwrap() < output.find(declaration).unwrap());
}

#[test]
fn a_failure_leaves_no_file() {
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let to = folder.path().join("out.lhe").display().to_string();
    let exotic = EVENTS.replace(" -6  1", " 1000006 1");
    for (input, change, words) in [
        (EVENTS, "mass(6)=175", "mass(6) goes from 180 to 175"),
        (EVENTS, "mass(1)=0.3", "external mass"),
        (&EVENTS[..EVENTS.len() - 60], "alpha=0.01", "cut short"),
        (&exotic, "alpha=0.01", "event 1, line 20"),
    ] {
        assert_fails(
            &[
                "reweight",
                &file("failure.lhe", input),
                "-o",
                &to,
                "--set",
                change,
            ],
            words,
        );
        assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    }
    let from = file("failure.lhe", exotic);
    printed(&[
        "reweight",
        &from,
        "-o",
        &to,
        "--set",
        "width(24)=2",
        "--unevaluated",
        "zero",
    ]);
    assert_eq!(
        weights(&read_to_string(to).unwrap(), "width(24)=2"),
        [1.0, 0.0, 1.0]
    );
}

#[test]
fn the_input_is_replaced_only_on_request() {
    let from = file("replace.lhe", EVENTS);
    let same = from.replace("replace.lhe", "./replace.lhe");
    assert_fails(
        &["reweight", &from, "-o", &same, "--set", "alpha=0.01"],
        "--in-place",
    );
    assert_eq!(read_to_string(&from).unwrap(), EVENTS);
    printed(&["reweight", &from, "--in-place", "--set", "alpha=0.01"]);
    assert_eq!(
        weights(&read_to_string(from).unwrap(), "alpha=0.01").len(),
        3
    );
}

#[test]
fn a_gzipped_output_does_not_depend_on_the_threads() {
    let input = repeated_events(2000);
    let from = file("packed.lhe", &input);
    let [one, three] = ["1", "3"].map(|threads| {
        let to = path("packed.lhe.gz");
        printed(&[
            "reweight",
            &from,
            "-o",
            &to,
            "--set",
            "alpha=0.01",
            "--threads",
            threads,
        ]);
        std::fs::read(to).unwrap()
    });
    assert!(one == three);
    let mut output = String::new();
    flate2::read::MultiGzDecoder::new(&one[..])
        .read_to_string(&mut output)
        .unwrap();
    assert_eq!(
        weights(&added_lines(&input, &output), "alpha=0.01").len(),
        6000
    );
}
