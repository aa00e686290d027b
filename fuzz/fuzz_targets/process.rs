//! A text is refused for a reason of its own by `Process::new`, `Channels::new` and
//! `Channels::several`, or compiles to the legs that it names and has finite values. What a process
//! prints is the same process.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    bornite_properties::grammar::check(text);
});
