//! Adds named weights to a file. Only its version changes, and all else is inserted.

use super::{Block, Header, tags};
use anyhow::{Result, bail};
use quick_xml::escape::escape;
use std::collections::HashSet;
use std::fmt::Write;

/// The weights that every event gets.
pub struct NewWeights {
    /// The names of the new weights are escaped for XML.
    names: Vec<String>,
    line_end: &'static str,
    /// `<initrwgt>` declares so many weights. An event may list just those, without their names.
    declared: usize,
}

/// Gives the place for new text before a tag: the start of the tag's line, if the tag is alone
/// there.
fn before(text: &[u8], tag: usize) -> usize {
    let indent = text[..tag].iter().rposition(|byte| !b" \t".contains(byte));
    match indent {
        Some(at) if b"\r\n".contains(&text[at]) => at + 1,
        _ => tag,
    }
}

/// Gives the header with the version that has named weights, as Pythia reads them in no other.
fn as_version_three(text: &[u8]) -> Vec<u8> {
    let Some(tag) = tags::all(text, &["LesHouchesEvents"]).next() else {
        return text.to_vec();
    };
    let version = tag.attribute(text, "version").unwrap_or_default();
    if version.trim().starts_with('3') {
        return text.to_vec();
    }
    let (before, after) = (&text[..tag.span.start], &text[tag.span.end..]);
    [before, b"<LesHouchesEvents version=\"3.0\">", after].concat()
}

impl NewWeights {
    /// Gives the id of a weight with this name. Herwig ends an id at its first blank.
    pub fn id(name: &str) -> String {
        name.split_whitespace().collect::<Vec<_>>().join("_")
    }

    /// Takes each weight's id and description, and returns the header that declares them too.
    pub fn declare(header: &Header, weights: &[(&str, &str)]) -> Result<(Self, Vec<u8>)> {
        let text = &as_version_three(&header.text)[..];
        let declared = tags::all(text, &["weight", "weightinfo"]);
        let declared =
            declared.filter_map(|tag| tag.attribute(text, "id").or(tag.attribute(text, "name")));
        let mut taken: Vec<String> = declared.collect();
        let ids = tags::all(text, &["weight"]).filter_map(|tag| tag.attribute(text, "id"));
        let declared = ids.collect::<HashSet<_>>().len();
        let line_end = match text.iter().position(|byte| b"\r\n".contains(byte)) {
            Some(at) if text[at..].starts_with(b"\r\n") => "\r\n",
            Some(at) if text[at] == b'\r' => "\r",
            _ => "\n",
        };
        let mut group = String::from("<weightgroup name=\"bornite\" combine=\"none\">\n");
        for &(name, description) in weights {
            if name.trim().is_empty() || name.contains(char::is_control) {
                bail!("the name {name:?} is blank or holds a control character");
            }
            if taken.iter().any(|other| other.trim() == name.trim()) {
                bail!("there is a weight named {name:?} already; choose another name");
            }
            taken.push(name.to_owned());
            let description = escape(description.replace(char::is_control, " "));
            writeln!(
                group,
                "<weight id=\"{}\"> {description} </weight>",
                escape(name)
            )?;
        }
        group += "</weightgroup>\n";

        // The new weights come last, both here and in the events.
        let marks = ["/initrwgt", "weightinfo", "/header", "init", "/init"];
        let marks: Vec<_> = tags::all(text, &marks).collect();
        let named = |name: &str| marks.iter().find(|tag| tag.name == name);
        let last = marks
            .iter()
            .rfind(|tag| tag.name.contains("wgt") || tag.name == "weightinfo");
        let place = match last {
            Some(tag) if tag.name == "/initrwgt" => last,
            Some(_) => named("/init").or(marks.first()),
            None => marks.first(),
        };
        let addition = match place.map(|tag| tag.name) {
            Some("/initrwgt") => group,
            Some("/header" | "/init") => format!("<initrwgt>\n{group}</initrwgt>\n"),
            _ => format!("<header>\n<initrwgt>\n{group}</initrwgt>\n</header>\n"),
        };
        let at = before(text, place.map_or(text.len(), |tag| tag.span.start));
        let addition = addition.replace('\n', line_end);
        let names = weights
            .iter()
            .map(|(name, _)| escape(*name).into_owned())
            .collect();
        let new = Self {
            names,
            line_end,
            declared,
        };
        Ok((
            new,
            [&text[..at], addition.as_bytes(), &text[at..]].concat(),
        ))
    }

    /// Tells whether an event's `<weights>` has a number for each declared weight, so that further
    /// ones get the right names.
    fn lists_all(&self, body: &[u8]) -> bool {
        let listed = tags::content(body, "weights", "/weights").unwrap_or_default();
        let words = listed.split(u8::is_ascii_whitespace);
        self.declared > 0 && words.filter(|word| !word.is_empty()).count() == self.declared
    }

    /// Gives the block's text with `values`, which holds every new weight of one event after the
    /// other.
    pub fn add(&self, block: &Block, values: &[f64]) -> Vec<u8> {
        let (mut out, mut copied) = (Vec::with_capacity(block.text.len() * 5 / 4), 0);
        let end = self.line_end;
        for (record, values) in block.records.iter().zip(values.chunks(self.names.len())) {
            let body = &block.text[record.body.clone()];
            let mut insert = |tag: usize, addition: String| {
                let at = record.body.start + before(body, tag);
                out.extend_from_slice(&block.text[copied..at]);
                out.extend_from_slice(addition.as_bytes());
                copied = at;
            };
            let named = || -> String {
                let line = |(name, value)| format!("<wgt id=\"{name}\"> {value:e} </wgt>{end}");
                self.names.iter().zip(values).map(line).collect()
            };
            let (mut has_named, mut has_listed) = (false, false);
            for tag in tags::all(body, &["/rwgt", "/weights"]) {
                if tag.name == "/rwgt" && !has_named {
                    insert(tag.span.start, named());
                    has_named = true;
                } else if tag.name == "/weights" && !has_listed && self.lists_all(body) {
                    let is_alone = before(body, tag.span.start) < tag.span.start
                        || matches!(body[..tag.span.start], [.., b'\r' | b'\n']);
                    let end = if is_alone { end } else { " " };
                    let listed = values.iter().map(|value| format!(" {value:e}{end}"));
                    insert(tag.span.start, listed.collect());
                    has_listed = true;
                }
            }
            if !has_named && !has_listed {
                insert(body.len(), format!("<rwgt>{end}{}</rwgt>{end}", named()));
            }
        }
        out.extend_from_slice(&block.text[copied..]);
        out
    }
}
