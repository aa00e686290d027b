//! Finds tags in text that need not be XML.

use memchr::{memchr, memmem};
use quick_xml::events::attributes::Attributes;
use quick_xml::parser::{ElementParser, Parser};
use std::ops::Range;

/// A tag runs from its `<` to its `>`.
pub(super) struct Tag<'a> {
    /// The name includes the `/` of a closing tag.
    pub name: &'a str,
    pub span: Range<usize>,
}

/// A search for tags ends in one of these ways.
pub(super) enum Search<'a> {
    Found(Tag<'a>),
    /// The text ends within what opens here, or at its own length within nothing.
    End(usize),
}

/// Gives the first tag at or after `from` with one of these names, outside comments and CDATA
/// sections. A name in the middle of a sentence opens nothing.
pub(super) fn search<'a>(text: &[u8], mut from: usize, names: &[&'a str]) -> Search<'a> {
    while let Some(offset) = memchr(b'<', &text[from..]) {
        let start = from + offset;
        let rest = &text[start + 1..];
        from = start + 1;
        let sections = [(&b"!--"[..], &b"-->"[..]), (b"![CDATA[", b"]]>")];
        if let Some((_, close)) = sections.iter().find(|(open, _)| rest.starts_with(open)) {
            match memmem::find(rest, close) {
                Some(length) => from += length,
                None => return Search::End(start),
            }
            continue;
        }
        let is_name_end = |byte: &u8| byte.is_ascii_whitespace() || b"<>/".contains(byte);
        let Some(length) = rest.iter().skip(1).position(is_name_end) else {
            return Search::End(start);
        };
        let is_name = |name: &&&str| name.as_bytes().eq_ignore_ascii_case(&rest[..=length]);
        let Some(&name) = names.iter().find(is_name) else {
            continue;
        };
        let before = text[..start].iter().rfind(|byte| !b" \t".contains(byte));
        if name.starts_with('/')
            || !before.is_some_and(|&byte| byte.is_ascii_graphic() && byte != b'>')
        {
            let Some(end) = ElementParser::default().feed(rest) else {
                return Search::End(start);
            };
            let span = start..from + end + 1;
            return Search::Found(Tag { name, span });
        }
    }
    Search::End(text.len())
}

/// Gives every tag with one of these names.
pub(super) fn all<'a>(text: &[u8], names: &[&'a str]) -> impl Iterator<Item = Tag<'a>> {
    let mut from = 0;
    std::iter::from_fn(move || match search(text, from, names) {
        Search::Found(tag) => {
            from = tag.span.end;
            Some(tag)
        }
        Search::End(_) => None,
    })
}

/// Gives the text between the first tag `open` and the next tag `close`.
pub(super) fn content<'a>(text: &'a [u8], open: &str, close: &str) -> Option<&'a [u8]> {
    let rest = &text[all(text, &[open]).next()?.span.end..];
    Some(&rest[..all(rest, &[close]).next()?.span.start])
}

impl Tag<'_> {
    /// Gives the value of an attribute, with its entities resolved.
    pub fn attribute(&self, text: &[u8], key: &str) -> Option<String> {
        let inside = String::from_utf8_lossy(&text[self.span.start + 1..self.span.end - 1]);
        let mut attributes = Attributes::html(&inside, self.name.len()).map_while(Result::ok);
        let attribute = attributes.find(|attribute| attribute.key.as_ref() == key.as_bytes())?;
        Some(attribute.unescape_value().ok()?.into_owned())
    }
}
