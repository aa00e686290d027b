//! The committed C header and Fortran interface block are what the source generates.

use std::path::Path;

/// Fails unless the committed file has this text. With `BORNITE_BLESS` set, it writes the text first.
fn assert_current(file: &str, generated: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(file);
    if std::env::var_os("BORNITE_BLESS").is_some() {
        std::fs::write(&path, generated).unwrap();
    }
    assert!(
        std::fs::read_to_string(&path).unwrap() == generated,
        "{file} is stale: run BORNITE_BLESS=1 cargo test --test header"
    );
}

#[test]
fn the_fortran_interfaces_are_current() {
    let generated = include_str!(concat!(env!("OUT_DIR"), "/c_functions.inc"));
    assert_current("fortran/bornite/c_functions.inc", generated);
}

#[test]
fn the_header_is_current() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap();
    let builder = cbindgen::Builder::new()
        .with_config(config)
        .with_src(concat!(env!("OUT_DIR"), "/statuses.rs"))
        .with_src(root.join("src/ffi/mod.rs"))
        .with_src(concat!(env!("OUT_DIR"), "/fortran77.rs"));
    let mut generated = Vec::new();
    builder.generate().unwrap().write(&mut generated);
    let generated = String::from_utf8(generated).unwrap();
    assert_current("include/bornite.h", &generated);

    let lines: Vec<&str> = generated.lines().collect();
    for pair in lines.windows(2) {
        let declares = pair[1].starts_with(char::is_alphabetic) && pair[1].contains('(');
        assert!(
            !declares || pair[0].ends_with("*/"),
            "{} has no comment",
            pair[1]
        );
    }
}
