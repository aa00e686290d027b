//! Parameter cards, and the text files that all readers share.

mod banners;
mod encodings;
mod entries;
mod inputs;
mod mixing;
mod refusals;
mod yukawa;

use bornite::Model;
use std::path::PathBuf;

fn model_of(card: &str) -> Model {
    let mut model = Model::new();
    model.read_slha_text(card).unwrap();
    model
}

#[track_caller]
fn assert_parameter(model: &Model, name: &str, expected: f64, tolerance: f64) {
    let found = model.get(name).unwrap();
    assert!(
        (found - expected).abs() <= tolerance * expected.abs(),
        "{name} is {found}, not {expected}"
    );
}

fn saved(name: &str, content: &[u8]) -> PathBuf {
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, content).unwrap();
    path
}
