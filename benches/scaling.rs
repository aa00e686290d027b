//! The time to make every flavour channel of p p → 4 jets, and the gain of a second thread.
//!
//! Run with `cargo bench -p bornite --bench scaling`.

use bornite::{Model, Process, Result, Status};
use std::time::{Duration, Instant};

const PARTONS: [i32; 11] = [21, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5];

/// Every ordered pair of beams with every set of four jets, made, evaluated once and kept.
fn four_jets() -> Result<()> {
    let mut jets: Vec<Vec<usize>> = vec![Vec::new()];
    for _ in 0..4 {
        let longer = |set: Vec<usize>| {
            (set.last().copied().unwrap_or(0)..PARTONS.len())
                .map(move |next| [&set[..], &[next]].concat())
        };
        jets = jets.into_iter().flat_map(longer).collect();
    }
    let model = Model::new();
    let point = Process::new(&model, "g g > g g g g")?.random_point(1000.0, 1)?;
    let (start, mut channels, mut refused) = (Instant::now(), Vec::new(), 0);
    for beams in PARTONS.iter().flat_map(|&a| PARTONS.map(|b| [a, b])) {
        for set in &jets {
            let pdg: Vec<i32> = beams
                .into_iter()
                .chain(set.iter().map(|&jet| PARTONS[jet]))
                .collect();
            match Process::from_pdg(&model, 2, &pdg) {
                Ok(process) => {
                    process.evaluate(&point, None, &mut [0.0])?;
                    channels.push(process);
                }
                Err(e) if matches!(e.status(), Status::NoTreeAmplitude | Status::Unsupported) => {
                    refused += 1
                }
                Err(e) => return Err(e),
            }
        }
    }
    let (count, seconds) = (channels.len(), start.elapsed().as_secs_f64());
    println!(
        "p p > 4 jets: {count} channels made and evaluated, and {refused} refused, in {seconds:.3} s"
    );
    Ok(())
}

/// Single-point calls a second, with all threads on one handle.
fn rate(process: &Process, threads: usize) -> Result<f64> {
    let point = process.random_point(1000.0, 1)?;
    let work = || {
        let (start, mut calls) = (Instant::now(), 0.0);
        while start.elapsed() < Duration::from_millis(200) {
            (0..16).try_for_each(|_| process.evaluate(&point, None, &mut [0.0]))?;
            calls += 16.0;
        }
        Ok(calls / start.elapsed().as_secs_f64())
    };
    std::thread::scope(|scope| {
        let workers: Vec<_> = (0..threads).map(|_| scope.spawn(work)).collect();
        workers
            .into_iter()
            .map(|worker| worker.join().expect("no panic"))
            .sum()
    })
}

fn main() -> Result<()> {
    four_jets()?;
    for text in ["g g > t t~", "g g > g g g g", "g g > g g g g g g"] {
        let process = Process::new(&Model::new(), text)?;
        let mut best = [0.0f64; 2];
        for threads in [1, 2].repeat(10) {
            best[threads - 1] = best[threads - 1].max(rate(&process, threads)?);
        }
        println!(
            "{text}: two threads give {:.2} times one",
            best[1] / best[0]
        );
    }
    Ok(())
}
