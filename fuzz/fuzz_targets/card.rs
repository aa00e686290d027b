//! A card either fails and leaves the model as it was, or gives finite parameters.

#![no_main]

use bornite::{Model, decode_text};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = decode_text(bytes) else {
        return;
    };
    assert!(!text.contains(['\r', '\t', '\0']));
    let mut model = Model::new();
    if model.read_slha_text(&text).is_err() {
        assert_eq!(model, Model::new());
        return;
    }
    for name in ["alpha", "alpha_s", "mass(6)", "width(24)", "ckm(2,5)"] {
        assert!(model.get(name).unwrap().is_finite(), "{name}");
    }
    assert!(model.get("mass(24)").unwrap() < model.get("mass(23)").unwrap());
});
