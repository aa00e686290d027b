//! Standard error, the only way to reach a user whose host reads no status.

use parking_lot::Mutex;
use std::collections::BTreeSet;
use std::io::Write;

/// After so many different messages from [`once`], a run's log has told what it can.
const MOST_MESSAGES: usize = 200;

static SEEN: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());

pub(crate) fn always(message: &str) {
    let lines = message.lines().map(|line| format!("bornite: {line}\n"));
    // A closed standard error is no reason to disturb the host.
    let _ = std::io::stderr().write_all(lines.collect::<String>().as_bytes());
}

/// Writes a message unless it was written before. Messages that differ in measured values only,
/// as those about a run of bad points do, count as one.
#[cold]
pub(crate) fn once(message: &str) {
    let is_value = |word: &&str| word.trim_end_matches([',', ':']).parse::<f64>().is_ok();
    let (head, tail) = message.split_once(": ").unwrap_or((message, ""));
    let words = tail.split(' ').filter(|word| !is_value(word));
    let kind: String = std::iter::once(head).chain(words).collect();
    let mut seen = SEEN.lock();
    if seen.len() < MOST_MESSAGES && seen.insert(kind) {
        always(message);
        if seen.len() == MOST_MESSAGES {
            always("further messages from evaluations and parameters are left out");
        }
    }
}

/// Lets every message be written once more.
pub(crate) fn forget() {
    SEEN.lock().clear();
}
