//! A contract is refused, or each of its subprocesses has a label of its own.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| bornite_olp::fuzzing::open(bytes));
