//! Input files as streams: opened, unpacked and decoded.

use anyhow::{Context, Result};
use flate2::bufread::MultiGzDecoder;
use std::fs::File;
use std::io::{self, BufReader, Cursor, Read};
use std::path::Path;

const CHUNK: usize = 1 << 16;

/// The bytes of a file.
pub type Source<'a> = Box<dyn Read + Send + 'a>;

/// Opens a file, or standard input for `-`.
pub fn open(path: &Path) -> Result<Source<'static>> {
    if path == Path::new("-") {
        return Ok(Box::new(io::stdin()));
    }
    let file = File::open(path).with_context(|| format!("cannot read {}", path.display()))?;
    Ok(Box::new(file))
}

/// The first four bytes, and the stream with them still in it.
fn peek(mut source: Source) -> io::Result<(Vec<u8>, Source)> {
    let mut start = Vec::new();
    source.by_ref().take(4).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(source))))
}

/// Unpacks a stream if it is gzipped, whatever its name.
pub fn unpacked(source: Source) -> io::Result<Source> {
    let (start, source) = peek(source)?;
    Ok(match start[..] {
        [0x1f, 0x8b, ..] => Box::new(MultiGzDecoder::new(BufReader::with_capacity(CHUNK, source))),
        _ => source,
    })
}

/// A stream as clean UTF-8, cut into pieces for [`bornite::decode_text`].
pub struct Decoded<'a> {
    source: Source<'a>,
    /// The encoding's byte-order mark, which opens each piece but the first.
    mark: &'static [u8],
    waiting: Vec<u8>,
    ready: Cursor<String>,
}

impl<'a> Decoded<'a> {
    /// Tells the encoding from the first bytes.
    pub fn new(source: Source<'a>) -> io::Result<Self> {
        let (start, source) = peek(source)?;
        let mark: &[u8] = match start[..] {
            [0xff, 0xfe, 0, 0] | [1..=0x7f, 0, 0, 0] => &[0xff, 0xfe, 0, 0],
            [0, 0, 0xfe, 0xff] | [0, 0, 0, 1..=0x7f] => &[0, 0, 0xfe, 0xff],
            [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => &[0xff, 0xfe],
            [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => &[0xfe, 0xff],
            _ => &[0xef, 0xbb, 0xbf],
        };
        let (waiting, ready) = Default::default();
        Ok(Self {
            source,
            mark,
            waiting,
            ready,
        })
    }

    /// Whether it is UTF-16 or UTF-32.
    pub fn is_wide(&self) -> bool {
        self.mark.len() != 3
    }

    /// The stream with ASCII in single bytes, and untouched if it has them so already.
    pub fn narrow(self) -> Source<'a> {
        if self.is_wide() {
            Box::new(self)
        } else {
            self.source
        }
    }

    /// The next piece of text, or `None` at the end.
    pub fn piece(&mut self) -> io::Result<Option<String>> {
        let read = (self.source.by_ref().take(CHUNK as u64)).read_to_end(&mut self.waiting)?;
        if self.waiting.is_empty() {
            return Ok(None);
        }
        // A cut after an ASCII character splits none, and one after a return might split a line end.
        let width = if self.is_wide() { self.mark.len() } else { 1 };
        let low = if self.mark[0] == 0xff { 0 } else { width - 1 };
        let is_cut = |unit: &[u8]| {
            let is_ascii = |(at, &byte): (usize, &u8)| byte == 0 || at == low && byte.is_ascii();
            unit[low] != b'\r' && unit.iter().enumerate().all(is_ascii)
        };
        // A line end splits no colour code either.
        let is_line_end = |unit: &[u8]| unit[low] == b'\n' && is_cut(unit);
        let units = || self.waiting.chunks_exact(width);
        let cut = units()
            .rposition(is_line_end)
            .or_else(|| units().rposition(is_cut));
        let cut = cut.filter(|_| read == CHUNK);
        let end = cut.map_or(self.waiting.len(), |unit| (unit + 1) * width);
        let text = bornite::decode_text(&self.waiting[..end]).map_err(io::Error::other)?;
        let mark = if read == CHUNK { self.mark } else { &[] };
        self.waiting.splice(..end, mark.iter().copied());
        Ok(Some(text))
    }
}

impl Read for Decoded<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.ready.position() == self.ready.get_ref().len() as u64 {
            match self.piece()? {
                Some(piece) => self.ready = Cursor::new(piece),
                None => break,
            }
        }
        self.ready.read(buffer)
    }
}

/// Quotes a user's text in a message, cut to a readable length.
pub(crate) fn brief(text: &str) -> String {
    format!("{:?}", text.chars().take(40).collect::<String>())
}
