//! Somebody else's Rust library, which allocates and unwinds with a run time of its own.

/// The length of the message of a panic that it catches.
#[unsafe(no_mangle)]
pub extern "C" fn other_caught_length(length: usize) -> usize {
    let message = "x".repeat(length);
    let caught = std::panic::catch_unwind(|| std::panic::resume_unwind(Box::new(message)));
    caught.unwrap_err().downcast::<String>().unwrap().len()
}
