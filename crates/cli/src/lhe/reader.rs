//! Cuts a stream into its header and blocks of whole events.

use super::banner::{SECTIONS, essence};
use super::tags::{self, Search};
use super::{Header, RunCard};
use crate::input::Source;
use anyhow::{Result, anyhow, bail};
use memchr::{memchr, memchr_iter, memmem};
use std::io::{self, Read};
use std::ops::Range;

/// Blocks are cut by this size alone, so that results do not depend on the number of threads.
const BLOCK: usize = 1 << 19;
const HEADER_MIB: usize = 32;
/// An event may have this many MiB, and so may the text between two events.
const EVENT_MIB: usize = 4;

/// A record says where one event stands in its file.
pub struct Record {
    /// The event's place in the file, from 0.
    pub index: u64,
    /// The line of its opening tag, from 1.
    pub line: u64,
    /// The part of its block's text between its tags.
    pub body: Range<usize>,
    /// False if the next event opens before this one has closed.
    pub is_closed: bool,
}

/// A stretch of the file. The header and the blocks, one after the other, are the whole file.
pub struct Block {
    /// The block's text, as it stands in the file.
    pub text: Vec<u8>,
    /// The events of the block.
    pub records: Vec<Record>,
}

/// Reads an event file block by block.
pub struct Reader<'a> {
    source: Source<'a>,
    buffer: Vec<u8>,
    /// Once the stream has ended, this says whether it ended in a fault.
    end: Option<io::Result<()>>,
    /// A fault to be raised after the block before it.
    fault: Option<anyhow::Error>,
    line_end: u8,
    /// The line at the start of the buffer.
    line: u64,
    events: u64,
    /// The bytes between the last event and the buffer.
    gap: usize,
    /// Whether the file's closing tag has come since the last event.
    is_closed: bool,
    card: Vec<u8>,
    /// The essence of each of the header's [`SECTIONS`].
    origin: Vec<(Vec<String>, RunCard)>,
}

impl<'a> Reader<'a> {
    /// Reads up to the first event.
    pub fn new(source: Source<'a>) -> Result<(Header, Self)> {
        let (buffer, end, fault, card) = Default::default();
        let mut reader = Self {
            source,
            buffer,
            end,
            fault,
            line_end: b'\n',
            line: 1,
            events: 0,
            gap: 0,
            is_closed: false,
            card,
            origin: Vec::new(),
        };
        reader.fill();
        let start = &reader.buffer;
        if memchr(b'\n', start).is_none() {
            reader.line_end = b'\r';
        }
        if tags::all(start, &["LesHouchesEvents", "init", "event"])
            .next()
            .is_none()
        {
            if let Some(Err(error)) = &reader.end {
                bail!("it cannot be read: {error}");
            }
            // Decoding names other kinds of compression, other encodings and rich text.
            bornite::decode_text(start)?;
            bail!("it is not a Les Houches event file: it has no <LesHouchesEvents> tag");
        }
        let length = loop {
            match tags::search(
                &reader.buffer,
                0,
                &["event", "eventgroup", "/LesHouchesEvents"],
            ) {
                Search::Found(tag) => break tag.span.start,
                Search::End(_) if reader.end.is_some() => break reader.buffer.len(),
                Search::End(_) if reader.buffer.len() >= HEADER_MIB << 20 => {
                    bail!("the header is longer than the limit of {HEADER_MIB} MiB")
                }
                Search::End(_) => reader.fill(),
            }
        };
        reader.line += reader.lines(0..length);
        let header = Header::new(reader.take(length));
        reader.card = header.card().unwrap_or_default().to_vec();
        let sections = SECTIONS.map(|(open, close)| tags::content(&header.text, open, close));
        reader.origin = sections
            .map(|text| essence(text.unwrap_or_default()))
            .into();
        Ok((header, reader))
    }

    /// Reads one more block's worth. What came before a fault is kept.
    fn fill(&mut self) {
        if self.end.is_none() {
            self.buffer.reserve(BLOCK);
            let mut part = self.source.by_ref().take(BLOCK as u64);
            let read = part.read_to_end(&mut self.buffer);
            self.end = (!matches!(read, Ok(BLOCK))).then(|| read.map(drop));
        }
    }

    fn take(&mut self, length: usize) -> Vec<u8> {
        let rest = self.buffer.split_off(length);
        std::mem::replace(&mut self.buffer, rest)
    }

    fn lines(&self, range: Range<usize>) -> u64 {
        memchr_iter(self.line_end, &self.buffer[range]).count() as u64
    }

    /// Gives the next block, or `None` after the last. A fault names its event and line, and comes
    /// after every whole event before it.
    pub fn block(&mut self) -> Result<Option<Block>> {
        loop {
            if let Some(fault) = self.fault.take() {
                return Err(fault);
            }
            self.fill();
            let mut records = Vec::new();
            let (length, fault) = self.scan(&mut records);
            self.fault = fault.map(|fault| self.blame(&fault));
            if length > 0 {
                let text = self.take(length);
                return Ok(Some(Block { text, records }));
            }
            if self.fault.is_none() && self.end.is_some() {
                return self.finish().map(|()| None);
            }
        }
    }

    fn blame(&self, fault: &str) -> anyhow::Error {
        anyhow!("event {}, line {}: {fault}", self.events, self.line)
    }

    fn finish(&mut self) -> Result<()> {
        let is_whole = self.buffer.is_empty();
        let place = match self.lines(0..self.buffer.trim_ascii_end().len()) {
            _ if is_whole => "before </LesHouchesEvents>".to_owned(),
            lines => format!("within the event, at line {}", self.line + lines),
        };
        Err(self.blame(&match &self.end {
            Some(Err(error)) if error.kind() == io::ErrorKind::UnexpectedEof => {
                format!(
                    "the gzip stream is cut short {}",
                    if self.is_closed { "at its end" } else { &place }
                )
            }
            Some(Err(error)) => format!("the file is damaged or cannot be read: {error}"),
            _ if self.is_closed => return Ok(()),
            _ => format!("the file is cut short {place}"),
        }))
    }

    /// Lists the whole events in the buffer. Returns the length that is done with, up to which the
    /// lines are counted, and any fault that stands there.
    fn scan(&mut self, records: &mut Vec<Record>) -> (usize, Option<String>) {
        let finder = memmem::Finder::new(b"event");
        let too_long = |what: &str| {
            Some(format!(
                "{what} is longer than the limit of {EVENT_MIB} MiB"
            ))
        };
        let (mut from, mut counted, mut fault) = (0, 0, None);
        let length = loop {
            let [commands, run, decays] = SECTIONS.map(|(name, _)| name);
            let names = ["event", "/LesHouchesEvents", "slha", commands, run, decays];
            let tag = match tags::search(&self.buffer, from, &names) {
                Search::Found(tag) => tag,
                // Whatever follows the closing tag is kept, even if it opens something.
                Search::End(_) if self.is_closed && self.end.is_some() => break self.buffer.len(),
                Search::End(end) => break end,
            };
            let (start, rest) = (tag.span.start, &self.buffer[tag.span.end..]);
            if tag.name == "event" {
                let Some((length, is_closed)) = event_end(rest, &finder) else {
                    self.is_closed = false;
                    break start;
                };
                if length > EVENT_MIB << 20 {
                    fault = too_long("the event");
                    break start;
                }
                self.line += self.lines(counted..start);
                let (index, line) = (self.events, self.line);
                let body = tag.span.end..tag.span.end + length;
                (from, counted) = (body.end, start);
                records.push(Record {
                    index,
                    line,
                    body,
                    is_closed,
                });
                (self.events, self.gap, self.is_closed) = (index + 1, 0, false);
                continue;
            }
            if let Some(at) = SECTIONS.iter().position(|(name, _)| *name == tag.name) {
                match tags::all(rest, &[SECTIONS[at].1]).next() {
                    None if self.end.is_none() => break start,
                    Some(end) if essence(&rest[..end.span.start]) != self.origin[at] => {
                        let cause = "another file with other commands or beams is joined on here; \
                                     read them one by one";
                        fault = Some(cause.into());
                        break start;
                    }
                    _ => {}
                }
            } else if tag.name != "slha" {
                self.is_closed = true;
            } else if rest.len() < self.card.len() && self.end.is_none() {
                break start;
            } else if self.card.is_empty() || !rest.starts_with(&self.card) {
                fault = Some(
                    "another file with another card is joined on here; read them one by one".into(),
                );
                break start;
            }
            from = tag.span.end;
        };
        self.line += self.lines(counted..length);
        self.gap += length - records.last().map_or(0, |record| record.body.end);
        if self.buffer.len() - length > EVENT_MIB << 20 {
            fault = too_long("the event");
        } else if self.gap > EVENT_MIB << 20 {
            fault = too_long("the text before the event");
        }
        (length, fault)
    }
}

/// Gives the length of the event that `text` starts in, and whether it has its closing tag.
fn event_end(text: &[u8], finder: &memmem::Finder) -> Option<(usize, bool)> {
    finder.find_iter(text).find_map(|at| {
        let after = text.get(at + 5)?;
        match text[..at] {
            _ if *after != b'>' && !after.is_ascii_whitespace() => None,
            [.., b'<', b'/'] => Some((at - 2, true)),
            [.., b'\n' | b'\r', b'<'] => Some((at - 1, false)),
            _ => None,
        }
    })
}
