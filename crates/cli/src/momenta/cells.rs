//! The cells of a row, and the number in a cell.

use csv::{Position, ReaderBuilder};
use std::io::{Cursor, SeekFrom};

/// What programs write for a value that they do not have, in small letters. Those with `#` are
/// spreadsheets' "not available" in several languages.
const MISSING: [&str; 14] = [
    "n/a", "na", "<na>", "null", "none", "missing", "#n/a", "#na", "#nv", "#n/v", "#n/d", "#n/b",
    "#н/д", "#saknas",
];

fn is_missing(cell: &str) -> bool {
    // Spreadsheets' errors: #DIV/0!, #NAME?, Err:502, and ##### for a column that is too narrow.
    let is_error = cell.strip_prefix('#').is_some_and(|name| {
        name.ends_with(['!', '?'])
            && name.contains(char::is_uppercase)
            && !name.contains(char::is_lowercase)
    });
    is_error || cell.starts_with("Err:") || MISSING.contains(&cell.to_lowercase().as_str())
}

/// Gives a line's content and its comment. A spreadsheet's error is content, though it looks like a
/// comment.
pub(super) fn split_comment(line: &str) -> (&str, &str) {
    let mut from = 0;
    while let Some(offset) = line[from..].find(['#', '!', '%']) {
        let (content, rest) = line.split_at(from + offset);
        let (word, after) = rest.split_at(rest.find([' ', ',', ';', '"']).unwrap_or(rest.len()));
        let is_cell = after.starts_with([',', ';', '"']) || content.ends_with([',', ';']);
        if !(is_missing(word) || is_hashes(word) && is_cell) {
            return (content, &rest[1..]);
        }
        from = content.len() + word.len();
    }
    (line, "")
}

fn is_hashes(word: &str) -> bool {
    word.len() >= 3 && word.bytes().all(|byte| byte == b'#')
}

/// Splits rows into cells. Each row has its own separator, as a title need not have the table's.
pub(super) struct Splitter {
    /// There is one reader for each of `SEPARATORS`, which is set to each row in turn.
    readers: [csv::Reader<Cursor<String>>; 3],
}

const SEPARATORS: [u8; 3] = [b';', b',', b' '];

impl Default for Splitter {
    fn default() -> Self {
        let reader = |separator| {
            let mut builder = ReaderBuilder::new();
            builder.delimiter(separator).has_headers(false);
            builder.flexible(true).from_reader(Cursor::default())
        };
        let readers = SEPARATORS.map(reader);
        Self { readers }
    }
}

impl Splitter {
    /// Splits a row at semicolons, commas or blanks. Only the first two make empty cells.
    pub fn cells(&mut self, row: &str) -> Result<Vec<String>, String> {
        let separator = separator(row);
        let index = SEPARATORS.iter().position(|&known| known == separator);
        let reader = &mut self.readers[index.unwrap_or_default()];
        // The reader takes a quote for one only at the very start of a cell.
        *reader.get_mut() = Cursor::new(row.trim().replace(", \"", ",\""));
        let mut record = csv::StringRecord::new();
        (reader.seek_raw(SeekFrom::Start(0), Position::new()))
            .and_then(|()| reader.read_record(&mut record))
            .map_err(|error| error.to_string())?;
        let mut cells = Vec::new();
        for cell in &record {
            let before = cells.len();
            // A cell such as "p1 = (500" holds labels beside its number.
            let has_labels = separator == b' ' || row.contains(['=', ':', '[', '(']);
            let words = cell.split(|c| has_labels && " =".contains(c)).map(bare);
            cells.extend(words.filter(|word| !word.is_empty()).map(String::from));
            if cells.len() == before && separator != b' ' {
                cells.push(String::new());
            }
        }
        Ok(cells)
    }
}

/// A row is separated by semicolons if it has any. Otherwise commas separate it, unless it has four
/// words or more, in which commas can only be decimal marks.
fn separator(row: &str) -> u8 {
    let inner = row.trim_matches([' ', ',', ';']);
    let has_decimal_comma_at_most = |word: &str| {
        word.matches(',').count() <= 1 && !word.starts_with(',') && !word.ends_with(',')
    };
    let words = || inner.split_whitespace();
    if inner.contains(';') || row.matches(';').count() > 1 {
        b';'
    } else if inner.contains(',')
        && (words().count() < 4 || !words().all(has_decimal_comma_at_most))
    {
        b','
    } else {
        b' '
    }
}

/// Takes brackets and rules off a word. A lone number in round brackets keeps them and so is refused,
/// as it may be an accountant's negative number.
fn bare(word: &str) -> &str {
    let word = word.trim_matches([' ', '"', '\'', ';', ',']);
    let inside = word
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'));
    match inside.and_then(number) {
        Some(_) => word,
        None => word.trim_matches([' ', '[', ']', '(', ')', '{', '}', '|', '&']),
    }
}

/// A number that is spelt in an unknown way, or the stars of a Fortran field that overflowed, are not
/// read. Their row must be refused all the same, and not skipped as a title.
pub(super) fn is_meant_as_number(cell: &str) -> bool {
    let unsigned = cell.trim_start_matches(|c: char| !c.is_alphanumeric());
    let starts_with_digit = unsigned.starts_with(char::is_numeric) && !cell.contains(':');
    starts_with_digit || number(cell).is_some() || cell.starts_with("****")
}

/// Reads a number, also as Fortran's 1.5D+02 or Mathematica's 1.5*^2, or with a decimal comma. A
/// missing value is NaN, so that its point alone is refused.
pub(super) fn number(cell: &str) -> Option<f64> {
    if let Ok(value) = cell.parse() {
        return Some(value);
    }
    if is_missing(cell) || is_hashes(cell) {
        return Some(f64::NAN);
    }
    let text = cell.trim_end_matches("GeV").trim_end();
    bornite::parse_number(&text.replace("*^", "e").replace(',', "."))
}

fn is_first_group(text: &str) -> bool {
    let digits = text.trim_start_matches(['-', '+']);
    (1..=3).contains(&digits.len()) && !digits.starts_with('0')
}

/// Tells whether the comma of a number might separate thousands, if it is the number's only mark.
pub(super) fn comma_might_group(cell: &str) -> Option<bool> {
    let (first, rest) = cell.split_once(',').filter(|_| !cell.contains('.'))?;
    Some(is_first_group(first) && rest.len() == 3)
}
