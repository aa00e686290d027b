//! Input files as streams: opened, unpacked and decoded.

use anyhow::{Context, Result};
use encoding_rs::{Encoding, UTF_8};
use encoding_rs_io::DecodeReaderBytes;
use flate2::bufread::MultiGzDecoder;
use std::fs::File;
use std::io::{self, BufReader, Cursor, Read};
use std::path::Path;

const CHUNK: usize = 1 << 16;

/// The bytes of a file come as this stream.
pub type Source<'a> = Box<dyn Read + Send + 'a>;

/// Opens a file, or standard input for `-`.
pub fn open(path: &Path) -> Result<Source<'static>> {
    if path == Path::new("-") {
        return Ok(Box::new(io::stdin()));
    }
    let file = File::open(path).with_context(|| format!("cannot read {}", path.display()))?;
    Ok(Box::new(file))
}

/// Returns the first four bytes, and the stream with them still in it.
fn peek(mut source: Source) -> io::Result<(Vec<u8>, Source)> {
    let mut start = Vec::new();
    source.by_ref().take(4).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(source))))
}

/// Unpacks a stream if it is gzipped, whatever its name.
fn unpacked(source: Source) -> io::Result<Source> {
    let (start, source) = peek(source)?;
    Ok(match start[..] {
        [0x1f, 0x8b, ..] => Box::new(MultiGzDecoder::new(BufReader::with_capacity(CHUNK, source))),
        _ => source,
    })
}

/// The text of a file, as a stream in which ASCII characters are single bytes.
pub struct Decoded<'a> {
    /// The bytes are unpacked and, if they were UTF-16, recoded as UTF-8. Others are untouched.
    pub source: Source<'a>,
    /// Whether the file is UTF-16, as its byte-order mark tells.
    pub is_utf16: bool,
}

impl<'a> Decoded<'a> {
    /// Reads the first bytes, which show gzip and UTF-16.
    pub fn new(source: Source<'a>) -> io::Result<Self> {
        let (start, mut source) = peek(unpacked(source)?)?;
        let is_utf16 = Encoding::for_bom(&start).is_some_and(|(encoding, _)| encoding != UTF_8);
        if is_utf16 {
            source = Box::new(DecodeReaderBytes::new(source));
        }
        Ok(Self { source, is_utf16 })
    }
}

/// Quotes a user's text in a message, cut to a readable length.
pub(crate) fn brief(text: &str) -> String {
    format!("{:?}", text.chars().take(40).collect::<String>())
}
