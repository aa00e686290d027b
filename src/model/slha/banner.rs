//! Finds the card in a file, which may be gzipped, and may be a run banner or an event file.

use crate::error::{Error, Result, Status, fail};
use crate::text::MAX_BYTES;
use flate2::read::MultiGzDecoder;
use std::io::{self, ErrorKind, Read};

const CHUNK: u64 = 1 << 16;

pub(super) fn unreadable(error: io::Error) -> Error {
    match error.kind() {
        ErrorKind::InvalidInput | ErrorKind::InvalidData | ErrorKind::UnexpectedEof => {
            let message = format!("the gzip stream is damaged or cut short: {error}");
            Error::new(Status::FileFormat, message)
        }
        ErrorKind::OutOfMemory => Error::new(Status::OutOfMemory, error.to_string()),
        _ => Error::new(Status::FileAccess, error.to_string()),
    }
}

/// Gives the unpacked content: of an event file no more than holds its card, and of any file little
/// more than the limit on text.
pub(super) fn read_head(mut source: impl Read) -> io::Result<Vec<u8>> {
    let mut magic = Vec::new();
    source.by_ref().take(2).read_to_end(&mut magic)?;
    let source = magic.as_slice().chain(source);
    match magic[..] {
        [0x1f, 0x8b] => read_to_card_end(MultiGzDecoder::new(source)),
        _ => read_to_card_end(source),
    }
}

fn read_to_card_end(mut source: impl Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    loop {
        let start = head.len();
        head.try_reserve(CHUNK as usize)?;
        let read = source.by_ref().take(CHUNK).read_to_end(&mut head);
        let is_markup = head.iter().find(|byte| byte.is_ascii_graphic()) == Some(&b'<');
        let is_end = |word: &[u8]| word.eq_ignore_ascii_case(b"</slha>") || word == b"</event";
        let has_card = is_markup && head[start.saturating_sub(6)..].windows(7).any(is_end);
        // What follows the card may well be damaged, so a failure to read counts only without it.
        if has_card || read? == 0 || head.len() as u64 > MAX_BYTES {
            return Ok(head);
        }
    }
}

/// Gives the card's lines with their numbers: all lines, or those between `<slha>` and `</slha>`
/// without the marks of CDATA sections and XML comments.
pub(super) fn card_lines(text: &str) -> Result<impl Iterator<Item = (usize, &str)>> {
    let lower = text.to_ascii_lowercase();
    // A tag in a sentence opens nothing.
    let is_opening = |&at: &usize| {
        let before = lower[..at].trim_end_matches(' ');
        lower[at + 5..].starts_with(['>', ' '])
            && (before.is_empty() || before.ends_with(['\n', '>']))
    };
    let mut tags = lower.match_indices("<slha").map(|(at, _)| at);
    let opening = tags.find(is_opening);
    let start = opening.and_then(|at| Some(at + lower[at..].find('>')? + 1));
    let (start, end) = match start.map(|start| (start, lower[start..].find("</slha>"))) {
        Some((start, Some(length))) => (start, start + length),
        Some((_, None)) => fail!(
            FileFormat,
            "the card has no </slha>; is the file cut short?"
        ),
        None if lower.contains("<leshouchesevents") => {
            fail!(FileFormat, "the event file has no card between <slha> tags")
        }
        None => (0, lower.find("</slha>").unwrap_or(text.len())),
    };
    let first = 1 + text[..start].matches('\n').count();
    Ok((first..).zip(text[start..end].lines().map(without_markup)))
}

fn without_markup(line: &str) -> &str {
    let bare = line.trim();
    if bare.starts_with("<!--") && bare.ends_with("-->") {
        return "";
    }
    let opened = bare.strip_prefix("<![CDATA[").or(bare.strip_prefix("<!--"));
    let line = opened.unwrap_or(line).trim_end();
    let closed = line.strip_suffix("]]>").or(line.strip_suffix("-->"));
    closed.unwrap_or(line)
}
