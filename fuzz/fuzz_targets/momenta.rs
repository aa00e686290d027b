//! A momentum file is refused with a message, or holds whole points, each with its line.

#![no_main]

use bornite_cli::input::Decoded;
use bornite_cli::momenta::Reader;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for n_legs in 3..=5 {
        let mut reader = Reader::new(Decoded::new(Box::new(bytes)).unwrap(), n_legs);
        while let Ok(Some(points)) = reader.points() {
            assert_eq!(points.momenta.len(), n_legs * points.origins.len());
        }
    }
});
