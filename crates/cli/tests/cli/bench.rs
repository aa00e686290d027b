//! `bornite bench`. Times are checked to exist, never to be short.

use crate::support::{assert_fails, json, path, run, text};

#[test]
fn every_figure_is_measured() {
    let document = json(&["bench", "g g > t t~ g", "--time", "0.001"]);
    let entry = &document["processes"][0];
    assert_eq!(entry["dipoles"]["count"], 12);
    let times = ["born", "correlators", "helicity", "dipoles"]
        .map(|part| [&entry[part]["one_point_us"], &entry[part]["batch_us"]]);
    let others = [
        "start_up_ms",
        "memory_bytes",
        "multiply_adds",
        "share_of_peak",
    ]
    .map(|key| &entry[key]);
    for figure in times.as_flattened().iter().chain(&others) {
        assert!(figure.as_f64().is_some_and(|value| value > 0.0), "{entry}");
    }
}

#[test]
fn progress_goes_to_standard_error_and_each_family_gets_a_curve() {
    let svg = path("bench.svg");
    let processes = ["g g > g g", "t > b w+ g", "g g > g g g"];
    let output = run(&[
        &[
            "bench", "--time", "0.001", "--skip", "helicity", "--svg", &svg,
        ],
        &processes[..],
    ]
    .concat());
    let (table, progress) = (text(&output.stdout), text(&output.stderr));
    assert!(output.status.success(), "{progress}");
    assert!(progress.contains("[3/3] g g > g g g: dipoles") && !table.contains("[3/3]"));
    assert!(
        table.contains("one helicity    skipped") && table.contains("massless incoming partons"),
        "{table}"
    );
    let plot = std::fs::read_to_string(svg).unwrap();
    assert_eq!(plot.matches(" gluons").count(), 2);
}

#[test]
fn bad_input_is_named_before_anything_is_timed() {
    assert_eq!(
        assert_fails(&["bench", "g g > g g", "g g > q"], "unknown particle"),
        ""
    );
    assert_fails(&["bench", "g g > g g", "--time", "-1"], "seconds above 0");
}

#[test]
fn interference_terms_and_sums_of_terms_are_timed() {
    let processes = [
        "u u > u u g QED^2==2",
        "u u > u u g QED=2",
        "u c > u c QED^2==2",
    ];
    let document = json(&[&["bench", "--time", "0.001"], &processes[..]].concat());
    for (index, terms) in [1, 3].into_iter().enumerate() {
        let entry = &document["processes"][index];
        assert_eq!(entry["terms"].as_array().unwrap().len(), terms);
        assert!(entry["helicity"]["batch_us"].is_f64() && entry["dipoles"]["borns_us"].is_f64());
    }
    // This term is zero at every point.
    assert!(document["processes"][2]["helicity"]["batch_us"].is_f64());
}
