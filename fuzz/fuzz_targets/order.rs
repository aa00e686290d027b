//! An order's contract opens with the verdict and the labels that it was signed with.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| bornite_olp::fuzzing::sign(bytes));
