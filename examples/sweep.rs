//! Checks every flavour and crossing of three to six legs; see `docs/robustness.md`.
//!
//!     cargo run --release --example sweep -- [MOST_LEGS]

#[path = "../tests/common/mod.rs"]
mod common;

use common::graphs::Vertices;
use common::sweep::{self, Tally};
use std::process::ExitCode;
use std::time::Instant;

fn main() -> ExitCode {
    let Ok(most_legs) = std::env::args().nth(1).map_or(Ok(6), |legs| legs.parse()) else {
        eprintln!("the argument is the largest number of legs");
        return ExitCode::FAILURE;
    };
    let mut outcome = ExitCode::SUCCESS;
    for (name, model) in sweep::models() {
        let (start, vertices) = (Instant::now(), Vertices::new(&model));
        let (mut tally, mut seed) = (Tally::default(), 0);
        for n_legs in 3..=most_legs {
            eprintln!("{name}: {n_legs} legs");
            sweep::for_each_content(&sweep::particles(), n_legs, &mut |legs| {
                let expected = sweep::expected(&vertices, legs);
                // Most sets of legs violate charge, and one crossing of those is enough.
                let tried = if sweep::conserves_charge(legs) {
                    usize::MAX
                } else {
                    1
                };
                for (n_in, pdg) in sweep::crossings(legs).into_iter().take(tried) {
                    if let Some(process) = tally.init(&model, n_in, &pdg, expected) {
                        seed += 1;
                        tally.check(&process, seed);
                    }
                }
            });
        }
        println!("{name}, {:.0?}", start.elapsed());
        for (what, count) in &tally.counts {
            println!("{count:>10}  {what}");
        }
        for (what, (off, process)) in &tally.worst {
            println!("{off:>10.1e}  worst of {what}, in {process}");
        }
        println!("{:>10}  faults", tally.faults.len());
        for fault in &tally.faults {
            println!("{fault}");
            outcome = ExitCode::FAILURE;
        }
    }
    outcome
}
