//! Running the command, and files to run it on.

use serde_json::Value;
use std::path::Path;
use std::process::{Command, Output};

pub fn run(arguments: &[&str]) -> Output {
    let command = &mut Command::new(env!("CARGO_BIN_EXE_bornite"));
    command
        .args(arguments)
        .env_remove("BORNITE_BACKEND")
        .output()
        .unwrap()
}

pub fn text(bytes: &[u8]) -> String {
    String::from_utf8(bytes.to_vec()).unwrap()
}

/// What a successful run prints.
#[track_caller]
pub fn printed(arguments: &[&str]) -> String {
    let output = run(arguments);
    assert!(output.status.success(), "{}", text(&output.stderr));
    text(&output.stdout)
}

#[track_caller]
pub fn json(arguments: &[&str]) -> Value {
    serde_json::from_str(&printed(&[arguments, &["--json"]].concat())).unwrap()
}

/// Expects an orderly failure whose message has these words, and gives what was printed before it.
#[track_caller]
pub fn assert_fails(arguments: &[&str], words: &str) -> String {
    let output = run(arguments);
    let message = text(&output.stderr);
    assert!(
        matches!(output.status.code(), Some(1 | 2)),
        "{}: {message}",
        output.status
    );
    assert!(message.contains(words), "{message}");
    text(&output.stdout)
}

/// A path in the build directory at which there is no file.
pub fn path(name: &str) -> String {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    if path.exists() {
        std::fs::remove_file(&path).unwrap();
    }
    path.to_str().unwrap().to_owned()
}

pub fn file(name: &str, content: impl AsRef<[u8]>) -> String {
    let path = path(name);
    std::fs::write(&path, content).unwrap();
    path
}

/// The numbers on the first line that starts with `label`.
#[track_caller]
pub fn row(table: &str, label: &str) -> Vec<f64> {
    let line = table
        .lines()
        .find_map(|line| line.strip_prefix(label))
        .unwrap();
    line.split_whitespace()
        .filter_map(|word| word.parse().ok())
        .collect()
}

#[track_caller]
pub fn assert_close(found: impl Into<Value>, expected: f64, tolerance: f64) {
    let found = found.into().as_f64().unwrap();
    assert!(
        (found / expected - 1.0).abs() < tolerance,
        "{found:e}, expected {expected:e}"
    );
}

/// The path of a file in `tests/inputs`.
pub fn input(name: &str) -> String {
    format!("{}/tests/inputs/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// Three events: u d > u d, u u~ > t t~ with a named weight, and a lepton pair with its resonance.
pub const EVENTS: &str = include_str!("../inputs/mixed_events.lhe");

/// That file with its events this many times over.
pub fn repeated_events(times: usize) -> String {
    let (start, end) = (
        EVENTS.find("<event>").unwrap(),
        EVENTS.find("</LesH").unwrap(),
    );
    [
        &EVENTS[..start],
        &EVENTS[start..end].repeat(times),
        &EVENTS[end..],
    ]
    .concat()
}

pub fn gzipped(text: &str) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut encoder, text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}
