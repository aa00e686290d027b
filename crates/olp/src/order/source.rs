//! The lines of an order, or of a contract, which is an order with an answer after each line.

use crate::error::{Error, Quoted, Result};
use std::path::{Path, PathBuf};

const MOST_MIB: usize = 16;
/// A file may have this many lines that are not blank.
const MOST_LINES: usize = 200_000;
const LONGEST_LINE: usize = 8192;

/// Opens every contract, followed by the number of its format.
pub(crate) const SIGNATURE: &str = "# bornite contract, format";
/// Opens the comments that signing adds, and that signing anew drops.
pub(crate) const REMARK: &str = "# bornite:";
/// The newest format. Every earlier one must stay readable.
pub(crate) const FORMAT: u32 = 1;

pub(crate) struct Line {
    /// Lines count from 1.
    pub number: usize,
    /// A whole comment, or else the words of the request with one blank between them.
    pub text: String,
    /// In a contract, the answer is what follows the bar.
    pub answer: Option<String>,
}

impl Line {
    pub fn is_comment(&self) -> bool {
        self.text.starts_with('#')
    }

    pub fn is_subprocess(&self) -> bool {
        let starts_with_number = |c: char| c.is_ascii_digit() || c == '-' || c == '+';
        self.text.starts_with(starts_with_number) || self.text.split(' ').any(|word| word == "->")
    }

    /// Tells whether the line has an answer other than `OK`.
    pub fn is_refused(&self) -> bool {
        (self.answer.as_ref()).is_some_and(|a| !a.to_ascii_uppercase().starts_with("OK"))
    }

    /// Gives the keyword of a setting in lower case, without an `Extra` before it, and its values.
    pub fn setting(&self) -> (String, &str) {
        let (mut keyword, mut values) = self.text.split_once(' ').unwrap_or((&self.text, ""));
        let is_prefix = |word: &&str| keyword.eq_ignore_ascii_case(word);
        if ["extra", "setparameter"].iter().any(is_prefix) {
            (keyword, values) = values.split_once(' ').unwrap_or((values, ""));
        }
        (keyword.to_ascii_lowercase(), values)
    }
}

pub(crate) struct OrderFile {
    pub path: PathBuf,
    pub lines: Vec<Line>,
}

impl OrderFile {
    pub fn read(path: &Path) -> Result<Self> {
        let size = path.metadata().map_or(0, |metadata| metadata.len());
        check_size(path, usize::try_from(size).unwrap_or(usize::MAX))?;
        let text = bornite::read_text(path)?;
        Self::parse(path, &text)
    }

    /// `text` must be clean, as `bornite::decode_text` leaves it.
    pub fn parse(path: &Path, text: &str) -> Result<Self> {
        check_size(path, text.len())?;
        let name = path.display();
        let numbered = (1..).zip(text.lines().map(str::trim));
        let filled = numbered.filter(|(_, text)| !text.is_empty());
        if filled.clone().nth(MOST_LINES).is_some() {
            return Err(Error::TooMany(MOST_LINES, "lines").at(name));
        }
        let mut lines: Vec<Line> = Vec::new();
        // The first line and the text so far of a request that `&` continues.
        let mut open: Option<(usize, String)> = None;
        for (number, text) in filled {
            if let Some(format) = text.strip_prefix(SIGNATURE) {
                if !matches!(format.trim().parse(), Ok(1..=FORMAT)) {
                    let place = format!("{name}: line {number}: {}", Quoted::from(text));
                    return Err(Error::NewerFormat(FORMAT).at(place));
                }
            } else if text.starts_with('#') {
                if !text.starts_with(REMARK) {
                    let (text, answer) = (text.to_owned(), None);
                    lines.push(Line {
                        number,
                        text,
                        answer,
                    });
                }
            } else {
                let (number, mut whole) = open.take().unwrap_or((number, String::new()));
                let content = split_outside_quotes(text, '#').0.trim_end();
                let continued = content.strip_suffix('&').filter(|_| !content.contains('|'));
                whole += continued.unwrap_or(content).trim_start_matches('&');
                if whole.len() > LONGEST_LINE {
                    let place = format!("{name}: line {number}");
                    return Err(Error::TooMany(LONGEST_LINE, "bytes").at(place));
                }
                match continued {
                    Some(_) => open = Some((number, whole + " ")),
                    None => lines.push(request(number, &whole)),
                }
            }
        }
        lines.extend(open.map(|(number, whole)| request(number, &whole)));
        let path = path.to_owned();
        Ok(Self { path, lines })
    }

    pub fn requests(&self) -> impl Iterator<Item = &Line> {
        self.lines.iter().filter(|line| !line.is_comment())
    }

    /// Gives the text of everything but comments and answers.
    pub fn request_text(&self) -> String {
        self.requests()
            .flat_map(|line| [&line.text, "\n"])
            .collect()
    }

    pub fn is_signed(&self) -> bool {
        self.requests().any(|line| line.answer.is_some())
    }

    /// Gives the last value of a keyword, which the caller names in lower case.
    pub fn value(&self, keyword: &str) -> Option<&str> {
        let settings = self.lines.iter().rev();
        let settings = settings.filter(|line| !line.is_comment() && !line.is_subprocess());
        (settings.map(Line::setting).find(|s| s.0 == keyword)).map(|s| s.1)
    }

    pub fn answer_file(&self) -> Option<PathBuf> {
        (self.value("answerfile").filter(|name| !name.is_empty())).map(file_name)
    }

    /// Gives a file that the order names, in the working directory or else beside the order.
    pub fn find(&self, name: &str) -> PathBuf {
        let name = file_name(name);
        let beside = self.path.with_file_name("").join(&name);
        if !name.exists() && beside.exists() {
            beside
        } else {
            name
        }
    }
}

fn check_size(path: &Path, bytes: usize) -> Result<()> {
    if bytes > MOST_MIB << 20 {
        return Err(Error::TooMany(MOST_MIB, "MiB").at(path.display()));
    }
    Ok(())
}

fn request(number: usize, whole: &str) -> Line {
    let (text, answer) = split_outside_quotes(whole, '|');
    let text = if text.contains("->") && !text.contains(['/', '"', '\'']) {
        let spaced = text.replace("->", " -> ");
        spaced.split_whitespace().collect::<Vec<_>>().join(" ")
    } else {
        single_blanks(text.trim())
    };
    let answer = answer.map(|answer| answer.trim().to_owned());
    Line {
        number,
        text,
        answer,
    }
}

/// Gives each character, and whether quotes or a backslash protect it. A quote opens at the start
/// of a word only, so that an apostrophe does not.
fn protected(text: &str) -> impl Iterator<Item = (usize, char, bool)> {
    let (mut quote, mut escaped, mut previous) = (None, false, ' ');
    text.char_indices().map(move |(at, c)| {
        let inside = escaped || quote.is_some();
        match c {
            _ if escaped => escaped = false,
            '\\' => escaped = true,
            _ if quote == Some(c) => quote = None,
            '"' | '\'' if quote.is_none() && previous == ' ' && text[at + 1..].contains(c) => {
                quote = Some(c);
            }
            _ => {}
        }
        previous = c;
        (at, c, inside)
    })
}

fn split_outside_quotes(text: &str, mark: char) -> (&str, Option<&str>) {
    match protected(text).find(|&(_, c, inside)| c == mark && !inside) {
        Some((at, ..)) => (&text[..at], Some(&text[at + 1..])),
        None => (text, None),
    }
}

fn single_blanks(text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    for (_, c, inside) in protected(text) {
        if inside || c != ' ' || !result.ends_with(' ') {
            result.push(c);
        }
    }
    result
}

/// Spells `path` so that [`file_name`] reads it back.
pub(super) fn escaped(path: &Path) -> String {
    let mut text = String::new();
    for c in path.to_string_lossy().chars() {
        text.extend("\\ \"'#|&>".contains(c).then_some('\\'));
        text.push(c);
    }
    text
}

/// Gives a file's name without the quotes around it and the backslashes before its special
/// characters.
pub(crate) fn file_name(values: &str) -> PathBuf {
    let unquoted = |quote: char| values.strip_prefix(quote)?.strip_suffix(quote);
    let mut characters = unquoted('"').or(unquoted('\'')).unwrap_or(values).chars();
    let mut name = String::new();
    while let Some(c) = characters.next() {
        name.extend(if c == '\\' {
            characters.next()
        } else {
            Some(c)
        });
    }
    name.into()
}
