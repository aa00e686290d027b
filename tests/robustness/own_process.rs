//! Runs a test alone in a new process, for what other tests would disturb or be disturbed by.

use std::process::Command;

const CASE: &str = "BORNITE_TEST_CASE";

/// Runs `work` in a new process, where it must pass and print nothing. `test` is the full name
/// of the calling test.
pub fn alone(test: &str, work: impl FnOnce()) {
    alone_for_each(test, 1, |_| work());
}

/// As [`alone`], with a new process for each of the cases `0..count`.
pub fn alone_for_each(test: &str, count: usize, work: impl FnOnce(usize)) {
    if let Ok(case) = std::env::var(CASE) {
        print!("<start>");
        std::io::Write::flush(&mut std::io::stdout()).unwrap();
        work(case.parse().unwrap());
        return println!("<end>");
    }
    for case in 0..count {
        let output = Command::new(std::env::current_exe().unwrap())
            .args([test, "--exact", "--nocapture"])
            .env(CASE, case.to_string())
            // glibc's further arenas reserve address space in advance, which hides a limit on it.
            .env("MALLOC_ARENA_MAX", "1")
            .output()
            .unwrap();
        let [out, err] = [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
        assert!(
            output.status.success() && out.contains("<start><end>") && err.is_empty(),
            "case {case}: {}\n{out}\n{err}",
            output.status
        );
    }
}
