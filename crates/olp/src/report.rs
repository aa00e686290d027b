//! Standard error, the only way to reach a user whose host reads no status. Nothing here takes a
//! lock, which a forked child could find taken.

use std::fmt::Display;
use std::fs::File;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Write;
use std::os::fd::AsFd;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// After so many different messages from [`once`], a run's log has told what it can.
const MOST_MESSAGES: usize = 200;

/// A hash for each kind of message so far, and then zeros.
static SEEN: [AtomicU64; MOST_MESSAGES] = [const { AtomicU64::new(0) }; MOST_MESSAGES];

pub(crate) fn always(message: impl Display) {
    let message = message.to_string();
    let lines = message.lines().map(|line| format!("bornite: {line}\n"));
    // A closed standard error is no reason to disturb the host.
    if let Ok(descriptor) = std::io::stderr().as_fd().try_clone_to_owned() {
        let _ = File::from(descriptor).write_all(lines.collect::<String>().as_bytes());
    }
}

/// Writes a message unless it was written before. Messages that differ in measured values only,
/// as those about a run of bad points do, count as one.
#[cold]
pub(crate) fn once(message: impl Display) {
    let message = message.to_string();
    let is_value = |word: &&str| word.trim_end_matches([',', ':']).parse::<f64>().is_ok();
    let (head, tail) = message.split_once(": ").unwrap_or((&message, ""));
    let words = tail.split(' ').filter(|word| !is_value(word));
    if is_new(&std::iter::once(head).chain(words).collect::<String>()) {
        always(&message);
    }
}

/// Writes what holds for many subprocesses, with the first of them as the example.
#[cold]
pub(crate) fn first(text: &str, example: impl Display) {
    if is_new(text) {
        always(format_args!("{text}: the first is {example}"));
    }
}

fn is_new(kind: &str) -> bool {
    let mut hasher = DefaultHasher::new();
    kind.hash(&mut hasher);
    let hash = hasher.finish() | 1;
    for (index, slot) in SEEN.iter().enumerate() {
        match slot.compare_exchange(0, hash, Relaxed, Relaxed) {
            Ok(_) if index + 1 == MOST_MESSAGES => {
                always("further messages from evaluations and parameters are left out");
            }
            Ok(_) => return true,
            Err(other) if other == hash => return false,
            Err(_) => {}
        }
    }
    false
}

/// Lets every message be written once more.
pub(crate) fn forget() {
    SEEN.iter().for_each(|slot| slot.store(0, Relaxed));
}
