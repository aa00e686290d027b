//! Holds the library to the oracle on many random processes; see `docs/testing.md`.
//!
//!     cargo run --release --bin oracle-sweep -- COUNT [FIRST_SEED]
//!
//! Each seed makes one case, so a count of 1 with the seed of a fault repeats it. A longer run of
//! plain cases is followed by a quarter as many with chains, filters or polarisations.

use bornite_properties::{Case, Report};
use std::process::ExitCode;
use std::time::Instant;

fn main() -> ExitCode {
    let numbers: Result<Vec<u64>, _> = std::env::args().skip(1).map(|word| word.parse()).collect();
    let (count, first) = match numbers.as_deref() {
        Ok(&[count]) => (count, 0),
        Ok(&[count, first]) => (count, first),
        _ => {
            eprintln!("the arguments are the number of cases, and the first seed");
            return ExitCode::FAILURE;
        }
    };
    let (start, mut report, mut faults) = (Instant::now(), Report::default(), 0);
    let mut seeds = Vec::from_iter(first..first + count);
    if first < Case::FIRST_SELECTION {
        let start = Case::FIRST_SELECTION + first / 4;
        seeds.extend(start..start + count / 4);
    }
    for &seed in &seeds {
        let case = Case::new(seed);
        match seed % 4 == 0 && case.n_legs() < 7 {
            true => report.add_scan(&[case.with_other_values(), case]),
            false => report.add(&case),
        }
        for fault in report.faults.drain(..) {
            println!("{fault}");
            faults += 1;
        }
    }
    for (what, count) in &report.counts {
        println!("{count:>10}  {what}");
    }
    println!(
        "{faults} of {} cases have faults, after {:.0?}",
        seeds.len(),
        start.elapsed()
    );
    ExitCode::from(u8::from(faults > 0))
}
