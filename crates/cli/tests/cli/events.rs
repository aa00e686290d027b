use crate::support::{
    EVENTS, assert_close, assert_fails, file, gzipped, json, printed, repeated_events, run, text,
};
use serde_json::Value;

/// Closed forms, for the file's top mass and each event's α_s.
const VALUES: [f64; 3] = [
    40.066_839_032_259_5,
    0.558_102_003_181_956_1,
    7.060_316_913_578_268e-4,
];

#[track_caller]
fn assert_values(document: &Value, places: &[usize], tolerance: f64) {
    for &place in places {
        assert_close(
            document["events"][place]["born"].clone(),
            VALUES[place % 3],
            tolerance,
        );
    }
}

/// The document of a run that fails with these words.
#[track_caller]
fn failing(name: &str, content: impl AsRef<[u8]>, words: &str) -> Value {
    let printed = assert_fails(&["events", &file(name, content), "--json"], words);
    serde_json::from_str(&printed).unwrap()
}

#[test]
fn a_file_reads_the_same_however_it_was_written() {
    let twice = EVENTS.replace(
        "<init>",
        "<!--\n<event>\n-->\n<run>pt < 5 & see <event></run>\n<init>",
    );
    let files: [Vec<u8>; _] = [
        EVENTS.into(),
        gzipped(EVENTS),
        [gzipped(&EVENTS[..500]), gzipped(&EVENTS[500..])].concat(),
        EVENTS.replace('\n', "\r\n").into(),
        EVENTS.replace('\n', "\r").into(),
        EVENTS.replace('\n', "\n\n  ").into(),
        EVENTS.replace("  ", "\t").into(),
        EVENTS.replace("e+0", "D+0").into(),
        EVENTS
            .replace("<event>", "<event npLO=' 1 ' a=\"b>c\">\n# remark")
            .into(),
        EVENTS
            .replace("<event>", "<eventgroup>\n<event>")
            .replace("</event>", "</event></eventgroup>")
            .into(),
        format!("\u{feff}<?xml version=\"1.0\"?>\n{EVENTS}# the state of the random numbers\n")
            .into(),
        format!("\u{feff}{EVENTS}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
        twice.repeat(2).into(),
    ];
    for content in files {
        let document = json(&["events", &file("written.lhe", content)]);
        assert_values(&document, &[0, 1, 2], 1e-12);
        assert_eq!(document["events"][2]["process"], "u u~ > e+ e-");
    }
    let table = printed(&["events", &file("table.lhe", EVENTS)]);
    assert!(table.contains("e-01  u u~ > t t~\n"), "{table}");
}

#[test]
fn options_come_before_the_file() {
    let path = file("options.lhe", EVENTS);
    let document = json(&["events", &path, "--set", "alpha_s=0.2"]);
    assert_close(
        document["events"][1]["born"].clone(),
        4.0 * VALUES[1],
        1e-12,
    );
    let card = file("options.dat", "Block MASS\n 6 170\n");
    assert_fails(&["events", &path, "--card", &card], "set mass(6)=180");
    let moved = json(&["events", &path, "--card", &card, "--put-on-shell"]);
    assert_eq!(moved["summary"]["moved"], 1);
}

#[test]
fn rounding_and_a_showers_masses_are_repaired() {
    let rounded = EVENTS.replace(
        "+4.0e+02 +0.0 +3.0e+02 5.0e+02",
        "+4.0001e+02 +0.0 +3.0e+02 5.0e+02",
    );
    let document = json(&["events", &file("rounded.lhe", rounded)]);
    assert_values(&document, &[0, 1, 2], 1e-4);
    assert_eq!(document["summary"]["moved"], 0);
    // 1.5 GeV on both final legs, in the same directions.
    let shower = EVENTS.replace("4.0e+02 +0.0 ", "3.999981999959e+02 +0.0 ");
    let shower = shower.replace("3.0e+02 5.0e+02 0.0", "2.999986499970e+02 5.0e+02 1.5");
    let output = run(&["events", &file("shower.lhe", shower), "--json"]);
    assert_values(
        &serde_json::from_slice(&output.stdout).unwrap(),
        &[0, 2],
        1e-9,
    );
    assert!(text(&output.stderr).contains("2 of 3 events were moved"));
}

#[test]
fn an_event_without_a_value_keeps_its_place() {
    let last = " -6  1 1 2 0 502 -1.92e+02 +0.0 -1.44e+02 3.0e+02 1.8e+02 0.0 9.0\n";
    for (old, new, cause, words) in [
        (
            "-1.92e+02",
            "-1.9x",
            "malformed event",
            "event 1, line 25: \"-1.9x\" is not a number",
        ),
        ("-1.92e+02", "nan", "malformed event", "event 1, line 25"),
        (
            "-1.92e+02",
            "",
            "malformed event",
            "line 25: the line has 12 numbers",
        ),
        (
            "-1.92e+02",
            &"1".repeat(5000),
            "malformed event",
            "limit of 4096 bytes",
        ),
        (
            last,
            "",
            "malformed event",
            "event 1, line 25: the event has too few lines",
        ),
        ("</rwgt>\n</event>", "", "malformed event", "no </event>"),
        (
            " -6  1",
            " 1000006 1",
            "unknown particle",
            "event 1, line 20",
        ),
        (" -6  1", " 6 1", "no tree amplitude", "event 1, line 20"),
        (
            "+1.44e+02 3.0e+02 1.8e+02",
            "+1.44e+02 3.0e+02 1.7e+02",
            "other mass",
            "line 24",
        ),
        (
            "-1.44e+02 3.0e+02",
            "-1.44e+02 3.1e+02",
            "bad momenta",
            "line 25",
        ),
        ("-1.92e+02", "1.92e+02", "bad momenta", "not conserved"),
    ] {
        let document = failing("place.lhe", EVENTS.replace(old, new), words);
        assert!(document["events"][1]["born"].is_null());
        assert!(
            document["events"][1]["reason"]
                .as_str()
                .unwrap()
                .contains(words)
        );
        assert_eq!(document["summary"]["causes"][cause], 1, "{words}");
        assert_values(&document, &[0, 2], 1e-12);
    }
}

#[test]
fn a_fault_of_the_file_keeps_the_results_before_it() {
    let third = EVENTS.find(" 5 1 +1.0").unwrap();
    let other = EVENTS.replace("1.800000e+02", "1.700000e+02");
    for (content, count, words) in [
        (
            EVENTS[..third + 90].into(),
            2,
            "event 2, line 30: the file is cut short",
        ),
        (
            EVENTS.replace("</LesHouchesEvents>", ""),
            3,
            "cut short before </LesHouchesEvents>",
        ),
        (
            EVENTS[..third].to_owned() + &" ".repeat(5 << 20),
            2,
            "event 2, line 30: the event is longer than the limit of 4 MiB",
        ),
        (EVENTS.to_owned() + &other, 3, "another card"),
    ] {
        let document = failing("fault.lhe", content, words);
        assert_eq!(document["events"].as_array().unwrap().len(), count);
        assert_values(&document, &[0, 1], 1e-12);
    }
    let packed = gzipped(&repeated_events(1000));
    let document = failing(
        "fault.lhe.gz",
        &packed[..packed.len() / 2],
        "the gzip stream is cut short",
    );
    assert_values(&document, &[0, 1000], 1e-12);
    assert_fails(
        &["events", &file("other.txt", "1 0 0 1\n")],
        "not a Les Houches event file",
    );
}

#[test]
fn the_output_does_not_depend_on_the_threads() {
    let path = file(
        "threads.lhe",
        repeated_events(3000).replacen("+1.92e+02", "x", 2000),
    );
    let [one, five] =
        ["1", "5"].map(|threads| run(&["events", &path, "--json", "--threads", threads]));
    assert!(one == five);
    let document: Value = serde_json::from_slice(&one.stdout).unwrap();
    assert_values(&document, &[0, 4500, 8998, 8999], 1e-12);
    let reason = document["events"][5998]["reason"].as_str().unwrap();
    assert!(
        reason.starts_with(&format!("event 5998, line {}:", 24 + 26 * 1999)),
        "{reason}"
    );
}

#[test]
fn named_orders_hold_for_every_event() {
    let path = file("orders.lhe", EVENTS);
    let with = |orders| json(&["events", &path, "--orders", orders]);
    let (whole, weak) = (with("QED=2"), with("QCD=0"));
    for document in [&whole, &weak] {
        assert_values(document, &[2], 1e-12);
    }
    // A gluon does not interfere with a photon or Z in the same channel.
    let top_pair = weak["events"][1]["born"].as_f64().unwrap();
    assert!(top_pair > 1e-3 * VALUES[1]);
    assert_close(
        whole["events"][1]["born"].clone(),
        VALUES[1] + top_pair,
        1e-12,
    );
    assert_fails(
        &["events", &path, "--orders", "QED=0"],
        "no term at these coupling orders",
    );
    assert_fails(
        &["events", &path, "--orders", "QED=two"],
        "malformed coupling order",
    );
}
