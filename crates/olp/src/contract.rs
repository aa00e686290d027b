//! Writes a contract in the one layout that every host's reader takes: each line trimmed, with
//! single blanks, then ` | ` and the answer; no blank lines, and nothing after a label.

use crate::Outcome;
use crate::order::{Answer, FORMAT, Order, REMARK, SIGNATURE, Source};
use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

pub(crate) fn write(source: &Source, order: &Order) -> String {
    let mut text = format!("{SIGNATURE} {FORMAT}\n");
    if order.dialect.from_environment {
        text += &format!("Extra Conventions {:?} | OK\n", order.dialect.conventions);
    }
    for (line, answer) in source.lines.iter().zip(&order.answers) {
        text += &line.text;
        match answer {
            Answer::Comment => {}
            Answer::Accepted => text += " | OK",
            Answer::Label(label) => text += &format!(" | 1 {label}"),
            // The only refusal that WHIZARD understands.
            _ if order.dialect.whizard && line.is_subprocess() => text += " | Process not found",
            Answer::Refused(reason) => text += &format!(" | Error: {}", harmless(reason)),
            Answer::Withheld => text += " | Error: the order is refused as a whole",
        }
        text.push('\n');
    }
    if order.dialect.whizard || order.fault.is_some() {
        for reason in order.refusal(source).unwrap_or_default().lines() {
            text += &format!("{REMARK} {}\n", harmless(reason));
        }
    }
    text
}

/// Hosts search a contract for marks, so a reason must hold none.
fn harmless(reason: &str) -> String {
    let reason = reason.replace("->", "to").replace("OK", "ok");
    reason.replace(['|', '#', '\n', '\r'], " ")
}

/// Jobs that start at the same time write the same contract, so none may see it half written.
pub(crate) fn save(path: &Path, text: &str) -> Outcome<()> {
    static SAVED: AtomicU64 = AtomicU64::new(0);
    let existing = fs::symlink_metadata(path).ok();
    let same_length = |file: &fs::Metadata| file.is_file() && file.len() == text.len() as u64;
    if existing.as_ref().is_some_and(same_length)
        && fs::read(path).is_ok_and(|old| old == text.as_bytes())
    {
        return Ok(());
    }
    // A link, a device or a protected file is not ours to replace.
    if existing.is_none_or(|file| file.is_file() && !file.permissions().readonly()) {
        let mut draft = path.as_os_str().to_owned();
        let serial = SAVED.fetch_add(1, Ordering::Relaxed);
        draft.push(format!(".{}.{serial}.tmp", std::process::id()));
        if fs::write(&draft, text).is_ok() && fs::rename(&draft, path).is_ok() {
            return Ok(());
        }
        let _ = fs::remove_file(&draft);
    }
    fs::write(path, text).map_err(|error| format!("cannot write {}: {error}", path.display()))
}
