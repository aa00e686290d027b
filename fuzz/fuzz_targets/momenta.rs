//! A momentum file is refused with a message, or holds whole points.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = bornite::decode_text(bytes) else {
        return;
    };
    for n_legs in 3..=5 {
        match bornite_cli::parse_momenta(&text, n_legs) {
            Ok(momenta) => assert!(momenta.len().is_multiple_of(n_legs)),
            Err(message) => assert!(!message.is_empty()),
        }
    }
});
