//! Imports point one way: each module of `src` uses only those before it in this list.

use std::fs;
use std::path::Path;

const LAYERS: &str = "error named modes text scratch shared numeric simd particle kinematics model colour \
    description amplitude kernels engine channels driver observables subtraction api limits ffi";

/// The code of all files at or below `path`, without comments.
fn code(path: &Path) -> String {
    let Ok(entries) = fs::read_dir(path) else {
        let text = fs::read_to_string(path).unwrap();
        let lines = text.lines().filter(|line| !line.trim().starts_with("//"));
        return lines.collect();
    };
    entries.map(|entry| code(&entry.unwrap().path())).collect()
}

#[test]
fn no_import_runs_upwards() {
    let layers = Vec::from_iter(LAYERS.split_whitespace());
    let height = |name: &str| layers.iter().position(|layer| *layer == name);
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("src")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        if name == "lib" {
            continue;
        }
        let own = height(name).unwrap_or_else(|| panic!("{name} has no layer"));
        for rest in code(&path).split("crate::").skip(1) {
            let mut words = rest.split(|c: char| !c.is_alphanumeric() && c != '_');
            let used = words.next().unwrap();
            let is_below = height(used).is_some_and(|other| other <= own);
            assert!(is_below, "{name} uses crate::{used}");
        }
    }
}
