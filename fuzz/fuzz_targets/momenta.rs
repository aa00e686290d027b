//! A momentum file is refused with a message, or holds whole points, each with its line.

#![no_main]

use bornite_cli::input::Decoded;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for n_legs in 3..=5 {
        let Ok(Decoded { source, .. }) = Decoded::new(Box::new(bytes)) else {
            return;
        };
        let particles = vec!["g".to_owned(); n_legs];
        let _ =
            bornite_cli::momenta::read("fuzzed", source, &particles, &mut |momenta, origins| {
                assert_eq!(momenta.len(), n_legs * origins.len());
                Ok(())
            });
    }
});
