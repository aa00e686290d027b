//! Text files as people and Windows save them, and numbers as Fortran writes them. The command line
//! and the BLHA plugin share these functions, which are no part of the library's interface.

use crate::error::{Error, Result, Status};
use encoding_rs::UTF_8;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

const MAX_MIB: u64 = 64;
pub(crate) const MAX_BYTES: u64 = MAX_MIB << 20;

/// Reads a file of at most 64 MiB and decodes it as [`decode_text`] does. Messages name the file.
pub fn read_text(path: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes));
    if let Err(error) = read {
        let status = match error.kind() {
            io::ErrorKind::OutOfMemory => Status::OutOfMemory,
            _ => Status::FileAccess,
        };
        let message = format!("cannot read {}: {error}", path.display());
        return Err(Error::new(status, message));
    }
    decode_text(&bytes).map_err(|error| error.within(path.display()))
}

/// Turns at most 64 MiB of a file's content into text whose only white space is blanks and `\n`.
///
/// The content is UTF-8, unless a byte-order mark says that it is UTF-16. Bytes of a legacy code
/// page become U+FFFD, which is harmless in a comment and is no part of any word or number.
pub fn decode_text(bytes: &[u8]) -> Result<String> {
    let refuse = |fault: &str| Err(Error::new(Status::FileFormat, format!("the file {fault}")));
    if bytes.len() as u64 > MAX_BYTES {
        return refuse(&format!("is larger than the limit of {MAX_MIB} MiB"));
    }
    if let [0x1f, 0x8b, ..] | [b'P', b'K', 3, 4, ..] | [0xfd, b'7', b'z', b'X', b'Z', ..] = bytes {
        return refuse("is compressed; unpack it first");
    }
    if bytes.starts_with(br"{\rtf") {
        return refuse("is rich text; save it as plain text");
    }
    let (text, encoding, is_malformed) = UTF_8.decode(bytes);
    if is_malformed && encoding != UTF_8 {
        return refuse("starts as UTF-16, but is cut short or mixes encodings");
    }
    let text = text.trim_end_matches('\0');
    if text.bytes().take(4).any(|byte| byte == 0) {
        return refuse("is neither UTF-8 nor UTF-16 with a byte-order mark; save it as UTF-8");
    }
    let text = text.replace("\r\n", "\n");
    Ok(text.chars().filter_map(plain).collect())
}

/// Gives the character that the parsers take in place of one that looks the same, if it is visible at all.
fn plain(character: char) -> Option<char> {
    match character {
        '\n' | '\r' => Some('\n'),
        // Joined files have several byte-order marks, and web pages have spaces of no width.
        '\u{feff}' | '\u{200b}'..='\u{200f}' => None,
        // NUL pads fixed-width records, and U+001A ends a DOS file.
        '\0' | '\u{1a}' => Some(' '),
        '\u{2212}' => Some('-'),
        space if space.is_whitespace() => Some(' '),
        other => Some(other),
    }
}

/// Reads a finite number as C or Fortran writes it: `173`, `1.73e2`, `1.73D+02`, or `0.173-100`,
/// which is how Fortran fits an exponent of three digits.
pub fn parse_number(text: &str) -> Option<f64> {
    let value: f64 = text.parse().ok().or_else(|| {
        let (mantissa, exponent) = text.split_once(['d', 'D', 'q', 'Q']).or_else(|| {
            let (mantissa, exponent) = text.split_at_checked(text.len().checked_sub(4)?)?;
            (mantissa.contains('.') && exponent.starts_with(['+', '-']))
                .then_some((mantissa, exponent))
        })?;
        format!("{mantissa}e{exponent}").parse().ok()
    })?;
    value.is_finite().then_some(value)
}
