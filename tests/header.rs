//! The committed C header is what cbindgen makes of the source.

use std::path::Path;

#[test]
fn the_header_is_current() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap();
    let builder = cbindgen::Builder::new().with_config(config);
    let mut generated = Vec::new();
    (builder
        .with_src(root.join("src/ffi/mod.rs"))
        .generate()
        .unwrap())
    .write(&mut generated);
    let generated = String::from_utf8(generated).unwrap();

    let path = root.join("include/bornite.h");
    if std::env::var_os("BORNITE_BLESS").is_some() {
        std::fs::write(&path, &generated).unwrap();
    }
    assert!(
        std::fs::read_to_string(&path).unwrap() == generated,
        "include/bornite.h is stale: run BORNITE_BLESS=1 cargo test --test header"
    );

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
