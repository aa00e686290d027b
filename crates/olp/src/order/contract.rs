//! Writes a contract in the one layout that every host's reader takes: each line trimmed, with
//! single blanks, then ` | ` and the answer; no blank lines, and nothing after a label.

use super::source::{FORMAT, REMARK, SIGNATURE};
use super::{Answer, Order, OrderFile};
use crate::channel::Compiled;
use crate::error::{Error, Result};
use std::collections::BTreeSet;
use std::fs;
use std::io::{self, Write};
use std::path::Path;

pub(super) fn write(source: &OrderFile, order: &Order) -> String {
    let mut text = format!("{SIGNATURE} {FORMAT}\n");
    if order.dialect.unwritten {
        text += &format!("Extra Conventions {:?} | OK\n", order.dialect.conventions);
    }
    if let Some(doubt) = order.dialect.doubt() {
        text += &format!("{REMARK} {doubt}\n");
    }
    for setting in order.loop_source.iter().flat_map(|loops| &loops.unwritten) {
        text += &format!("{setting} | OK\n");
    }
    for (line, answer) in source.lines.iter().zip(&order.answers) {
        text += &line.text;
        match answer {
            Answer::Comment => {}
            Answer::Accepted => text += " | OK",
            Answer::Label(label) => text += &format!(" | 1 {label}"),
            // The only refusal that WHIZARD understands.
            _ if order.dialect.whizard && line.is_subprocess() => text += " | Process not found",
            Answer::Refused(reason) => {
                text += &format!(" | Error: {}", harmless(&reason.to_string()))
            }
            Answer::Withheld => text += " | Error: the order is refused as a whole",
        }
        text.push('\n');
    }
    if order.dialect.whizard || order.fault.is_some() {
        let reasons = order.verdict(source).err().map(|error| error.to_string());
        for reason in reasons.unwrap_or_default().lines() {
            text += &format!("{REMARK} {}\n", harmless(reason));
        }
    }
    let notes = order.compiled.iter().flatten().flat_map(Compiled::notes);
    for note in notes.collect::<BTreeSet<_>>() {
        text += &format!("{REMARK} note: {}\n", harmless(note));
    }
    text
}

/// Hosts search a contract for marks, so a reason must hold none.
fn harmless(reason: &str) -> String {
    let reason = reason.replace("->", "to").replace("OK", "ok");
    reason.replace(['|', '#', '\n', '\r'], " ")
}

/// Jobs that start at the same time write the same contract, so none may see it half written.
pub(crate) fn save(path: &Path, text: &str) -> Result<()> {
    let existing = fs::symlink_metadata(path).ok();
    let same_length = |file: &fs::Metadata| file.is_file() && file.len() == text.len() as u64;
    if existing.as_ref().is_some_and(same_length)
        && fs::read(path).is_ok_and(|old| old == text.as_bytes())
    {
        return Ok(());
    }
    // A link, a device or a protected file is not ours to replace.
    let may_replace = existing.is_none_or(|file| file.is_file() && !file.permissions().readonly());
    if may_replace && replace(path, text).is_ok() {
        return Ok(());
    }
    fs::write(path, text).map_err(|error| Error::write(path, &error))
}

/// Writes a draft beside `path`, with the permissions of any new file, and gives it that name.
fn replace(path: &Path, text: &str) -> io::Result<()> {
    let folder = path.parent().unwrap_or(Path::new(""));
    let mut draft = tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
    draft.write_all(text.as_bytes())?;
    draft.persist(path)?;
    Ok(())
}
