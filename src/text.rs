//! Text files as people and Windows save them, and numbers as Fortran writes them.

use crate::error::{Error, Result, Status, fail};
use std::fs::File;
use std::io::Read;
use std::path::Path;

const MAX_MIB: u64 = 64;
pub(crate) const MAX_BYTES: u64 = MAX_MIB << 20;

/// Reads a file of at most 64 MiB and cleans it as [`decode_text`] does. Messages name the file.
pub fn read_text(path: &Path) -> Result<String> {
    let unreadable = |error: std::io::Error| {
        let status = match error.kind() {
            std::io::ErrorKind::OutOfMemory => Status::OutOfMemory,
            _ => Status::FileAccess,
        };
        Error::new(status, format!("cannot read {}: {error}", path.display()))
    };
    let named = |error: Error| Error::new(error.status(), format!("{}: {error}", path.display()));
    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    check_size(size).map_err(named)?;
    let mut bytes = Vec::new();
    bytes
        .try_reserve_exact(size as usize)
        .map_err(|error| unreadable(error.into()))?;
    // A pipe has no size to go by.
    let mut limited = file.take(MAX_BYTES + 1);
    limited.read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 <= MAX_BYTES && bytes.iter().all(|&byte| is_plain(byte)) {
        return Ok(String::from_utf8(bytes).expect("ASCII is UTF-8"));
    }
    decode_text(&bytes).map_err(named)
}

/// Turns at most 64 MiB of a file's content into clean text.
///
/// UTF-8, UTF-16 and UTF-32 are read with or without a byte-order mark. Bytes of a legacy code
/// page become U+FFFD, which is harmless in a comment and is no part of any word or number. Every
/// kind of line end becomes `\n`, every other kind of space a blank, the typographic minus `-` and
/// full-width forms ASCII; invisible characters and colour codes are dropped.
///
/// ```
/// let text = bornite::decode_text(b"\xef\xbb\xbf6\t173\r\n")?;
/// assert_eq!(text, "6 173\n");
/// # Ok::<(), bornite::Error>(())
/// ```
pub fn decode_text(bytes: &[u8]) -> Result<String> {
    check_size(bytes.len() as u64)?;
    match bytes {
        [0x1f, 0x8b, ..] | [b'P', b'K', 3, 4, ..] | [0xfd, b'7', b'z', b'X', b'Z', ..] => {
            fail!(FileFormat, "the file is compressed; unpack it first")
        }
        [b'{', b'\\', b'r', b't', b'f', ..] => {
            fail!(FileFormat, "the file is rich text; save it as plain text")
        }
        // Without a mark, the zero bytes of a first ASCII character show the encoding.
        [0xff, 0xfe, 0, 0, ..] | [1..=0x7f, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0x7f, ..] => utf32(bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => utf16(bytes, u16::from_be_bytes),
        _ => Ok(cleaned(bytes.utf8_chunks().flat_map(|chunk| {
            let legacy = chunk.invalid().iter().map(|&byte| match byte {
                0xa0 => ' ', // the no-break space of Windows' Western code pages
                _ => char::REPLACEMENT_CHARACTER,
            });
            chunk.valid().chars().chain(legacy)
        }))),
    }
}

/// Reads a finite number as C or Fortran writes it: `173`, `1.73e2`, `1.73D+02`, or `0.173-100`,
/// which is how Fortran fits an exponent of three digits.
///
/// ```
/// assert_eq!(bornite::parse_number("1.8D+02"), Some(180.0));
/// assert_eq!(bornite::parse_number("1,8"), None);
/// ```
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

fn check_size(size: u64) -> Result<()> {
    if size > MAX_BYTES {
        fail!(
            FileFormat,
            "the file is larger than the limit of {MAX_MIB} MiB"
        );
    }
    Ok(())
}

/// Whether a file of such bytes needs no cleaning. A backslash might open rich text.
fn is_plain(byte: u8) -> bool {
    matches!(byte, b'\n' | b' '..=b'~') && byte != b'\\'
}

fn code_units<const WIDTH: usize>(bytes: &[u8]) -> Result<&[[u8; WIDTH]]> {
    let (units, rest) = bytes.as_chunks();
    if !rest.is_empty() {
        fail!(
            FileFormat,
            "the file starts as UTF-{} but ends within a character; it is cut short or mixes \
             encodings",
            8 * WIDTH
        );
    }
    Ok(units)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String> {
    let units = code_units(bytes)?.iter().copied().map(unit);
    // Two ASCII bytes in one unit: a line end of single-byte text was appended to the file.
    let single_byte_line_end = |unit: u16| {
        let pair = unit.to_le_bytes();
        pair.contains(&b'\n')
            && pair
                .iter()
                .all(|b| matches!(b, b'\n' | b'\r' | b' '..=b'9'))
    };
    if units.clone().next_back().is_some_and(single_byte_line_end) {
        fail!(
            FileFormat,
            "the file starts as UTF-16 but ends in another encoding"
        );
    }
    let characters = char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER));
    Ok(cleaned(characters))
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String> {
    let character = |&bytes| char::from_u32(unit(bytes)).unwrap_or(char::REPLACEMENT_CHARACTER);
    Ok(cleaned(code_units(bytes)?.iter().map(character)))
}

fn cleaned(characters: impl Iterator<Item = char>) -> String {
    let mut text = String::new();
    let mut after_return = false;
    let mut characters = characters.peekable();
    while let Some(character) = characters.next() {
        match character {
            // A terminal's colour code, in text that was copied from a log.
            '\u{1b}' if characters.next_if_eq(&'[').is_some() => {
                while characters
                    .next_if(|c| matches!(c, '0'..='9' | ';'))
                    .is_some()
                {}
                characters.next_if(char::is_ascii_alphabetic);
            }
            '\n' if after_return => {}
            '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => text.push('\n'),
            // Byte-order marks (joined files have several), and marks of no width.
            '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{ad}' => {}
            // The padding of fixed-width records, and DOS's end-of-file mark.
            '\0' | '\u{1a}' => text.push(' '),
            '\u{2212}' => text.push('-'),
            // The full-width forms of ASCII, which East Asian keyboards type.
            '\u{ff01}'..='\u{ff5e}' => text.push(char::from((u32::from(character) - 0xfee0) as u8)),
            space if space.is_whitespace() => text.push(' '),
            other => text.push(other),
        }
        after_return = character == '\r';
    }
    text
}
