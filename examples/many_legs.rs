//! Checks nine legs in every family, and ten gluons; see `docs/robustness.md`.
//!
//!     cargo run --release --example many_legs [PROCESS]...

#[path = "../tests/common/mod.rs"]
mod common;

use common::factorisation::each_kind_of_limit;
use common::identities::colour_violation;
use common::momenta::Frame;
use common::parke_taylor::{self, MANY_COLOURS, with_negative};
use common::{Random, SUMMED, born, by_helicity, changed, model, point, process};
use std::process::ExitCode;
use std::time::Instant;

const PROCESSES: [&str; 14] = [
    "g g > g g g g g g g",
    "u g > u g g g g g g",
    "u d > u d g g g g g",
    "u u > u u g g g g g",
    "u d > u d s s~ g g g",
    "u d > u d s s~ c c~ g",
    "u u > u u u u~ u u~ g",
    "g g > t t~ g g g g g",
    "g g > t t~ t t~ g g g",
    "u g > e+ e- u g g g g",
    "u g > w+ d g g g g g",
    "u g > a u d d~ g g g",
    "g g > t t~ h g g g g",
    "g g > g g g g g g g g",
];

/// Prints each deviation, and returns whether all are within their tolerances.
fn check(text: &str) -> bool {
    let mut passed = true;
    let mut report = |what: &str, off: f64, tolerance: f64| {
        let within = off.abs() <= tolerance;
        let verdict = if within { "" } else { "  FAILED" };
        println!("  {what:<28}{:.1e}{verdict}", off.abs());
        passed &= within;
    };
    let start = Instant::now();
    let real = process(&model(SUMMED), text);
    let p = point(&real, 1);
    let value = born(&real, &p);
    let (time, size) = (start.elapsed(), real.memory() >> 20);
    println!("{text}: first value after {time:.1?}, {size} MiB");

    let moved = Frame::random(&mut Random::new(1)).point(&p);
    report(
        "Lorentz invariance",
        born(&real, &moved) / value - 1.0,
        1e-9,
    );
    for (limit, off) in each_kind_of_limit(&real, 1) {
        report(limit, off, 1e-5);
    }
    if real.n_legs() <= 9 {
        report("colour conservation", colour_violation(&real, &p), 1e-9);
    }
    let others: Vec<usize> = (0..p.len()).filter(|&leg| real.pdg()[leg] != 21).collect();
    if others.len() <= 2 && real.masses().iter().all(|&mass| mass == 0.0) {
        let last_gluon = *common::gluons(&real).last().unwrap();
        let helicities = with_negative(&real, others.first().copied().unwrap_or(0), last_gluon);
        drop(real);
        for n in [2.0, MANY_COLOURS] {
            let process = process(&changed(model(SUMMED), &[("n_colours", n)]), text);
            let expected = parke_taylor::squared(&process, &p, &helicities);
            let off = by_helicity(&process, &p, &helicities)[0] / expected - 1.0;
            report(&format!("Parke-Taylor, N = {n:e}"), off, 1e-9);
        }
    }
    passed
}

fn main() -> ExitCode {
    let mut texts: Vec<String> = std::env::args().skip(1).collect();
    if texts.is_empty() {
        texts = PROCESSES.map(String::from).into();
    }
    let failed = texts.iter().filter(|text| !check(text)).count();
    println!("{} passed, {failed} failed", texts.len() - failed);
    ExitCode::from(u8::from(failed > 0))
}
