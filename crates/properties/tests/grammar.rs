//! Texts that are nearly right get a status or a value, and never a panic or a hang.
//!
//! `BORNITE_TEXTS` sets how many are tried.

use bornite_properties::grammar::{check, texts};
use std::sync::mpsc;
use std::time::{Duration, Instant};

/// A text that takes longer than this counts as a hang.
const PATIENCE: Duration = Duration::from_secs(60);

#[test]
fn mutated_texts_get_a_status() {
    let count: u64 = std::env::var("BORNITE_TEXTS").map_or(1000, |count| count.parse().unwrap());
    let (to_worker, jobs) = mpsc::channel::<String>();
    let (from_worker, outcomes) = mpsc::channel();
    std::thread::spawn(move || {
        for text in jobs {
            let outcome = std::panic::catch_unwind(|| check(&text));
            from_worker.send(outcome.ok()).unwrap();
        }
    });
    let (mut taken, mut faults, mut slowest) = (0, Vec::new(), Default::default());
    for text in texts((count / 50).min(500), 0..count) {
        let start = Instant::now();
        to_worker.send(text.clone()).unwrap();
        match outcomes.recv_timeout(PATIENCE) {
            Ok(Some(is_taken)) => taken += u64::from(is_taken),
            Ok(None) => faults.push(text.clone()),
            Err(_) => panic!("{text:?} hangs, after the faults {faults:#?}"),
        }
        slowest = (start.elapsed(), text).max(slowest);
    }
    println!("{taken} of {count} texts were taken, and the slowest was {slowest:?}");
    assert!(faults.is_empty(), "{faults:#?}");
    assert!((count / 50..count / 2).contains(&taken));
}
