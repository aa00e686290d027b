//! Runs a command on each process of a text, one after the other.

use crate::subject::Subject;
use anyhow::{Result, ensure};
use serde_json::json;
use std::io::{self, Write};

/// The output of one process, which remembers whether anything was written to it.
pub struct Section<'a, W> {
    out: &'a mut W,
    is_empty: bool,
    /// The place of the process, from 1, if there are several.
    pub number: Option<usize>,
}

impl<W: Write> Write for Section<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.is_empty &= bytes.is_empty();
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// Prints what `run` prints of each subject. Several JSON documents become the list `processes`.
/// One that fails does not stop the others, and fails the call at the end.
pub fn each<W: Write>(
    out: &mut W,
    subjects: &[Subject],
    json: bool,
    mut run: impl FnMut(&mut Section<W>, &Subject) -> Result<()>,
) -> Result<()> {
    let (count, mut failed) = (subjects.len(), 0);
    let mut section = Section {
        out,
        is_empty: true,
        number: None,
    };
    if let [subject] = subjects {
        return run(&mut section, subject);
    }
    for (number, subject) in (1..).zip(subjects) {
        let lead = match (json, number) {
            (true, 1) => "{\"processes\":[\n",
            (true, _) => ",",
            (false, 1) => "",
            (false, _) => "\n",
        };
        write!(section, "{lead}")?;
        (section.is_empty, section.number) = (true, Some(number));
        let Err(error) = run(&mut section, subject) else {
            continue;
        };
        if error.downcast_ref().map(io::Error::kind) == Some(io::ErrorKind::BrokenPipe) {
            return Err(error);
        }
        let error = format!("{error:#}");
        if json && section.is_empty {
            writeln!(
                section,
                "{}",
                json!({ "process": subject.to_string(), "error": error })
            )?;
        }
        section.flush()?;
        eprintln!("bornite: \"{subject}\": {error}");
        failed += 1;
    }
    if json {
        writeln!(section, "]}}")?;
    }
    ensure!(failed == 0, "{failed} of {count} processes failed");
    Ok(())
}
