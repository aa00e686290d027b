//! A process text is refused for a reason of its own, or compiles to the legs that it names and
//! has a finite value.

#![no_main]

use bornite::{Model, Process, Status, parse_process};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut model = Model::new();
    model.set("memory_limit", 1.0).unwrap();
    model.set("ckm(2,3)", 0.2).unwrap();
    let process = match Process::new(&model, text) {
        Ok(process) => process,
        Err(error) => return assert_ne!(error.status(), Status::Internal, "{error}"),
    };
    let legs = (process.n_incoming(), process.pdg().to_vec());
    assert!(
        parse_process(text).is_err_and(|e| e.status() == Status::Unsupported)
            || parse_process(text).unwrap() == legs
    );
    let again = Process::new(process.model(), &process.to_string()).unwrap();
    assert_eq!(
        (again.pdg(), again.terms()),
        (process.pdg(), process.terms())
    );
    if let Ok(point) = process.random_point(3000.0, 1) {
        let mut born = [0.0];
        match process.evaluate(&point, None, &mut born) {
            Ok(()) => assert!(born[0].is_finite() && born[0] >= 0.0, "{}", born[0]),
            Err(error) => assert_eq!(error.status(), Status::BadPoint, "{error}"),
        }
    }
});
