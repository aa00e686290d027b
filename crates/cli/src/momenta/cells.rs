//! The cells of a row, and the number in a cell.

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

/// A line's content and its comment. A spreadsheet's error is content, though it looks like a comment.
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

/// Splits a row at semicolons if it has any, or else at commas and blanks. Commas that do not
/// separate are left in the cells, as decimal marks. Only those two signs make empty cells.
pub(super) fn cells(line: &str) -> Vec<String> {
    let has_labels = line.contains('=');
    let line = without_brackets(line);
    let bare_line = line.trim_matches([' ', ',', ';']);
    let decimal_comma = |word: &str| {
        word.matches(',').count() <= 1 && !word.starts_with(',') && !word.ends_with(',')
    };
    let semicolons = bare_line.contains(';') || line.matches(';').count() > 1;
    let commas = !semicolons
        && (bare_line.split_whitespace().count() < 4
            || !bare_line.split_whitespace().all(decimal_comma));
    let line = if semicolons || commas {
        &line
    } else {
        bare_line
    };
    let bare = |cell: &str| cell.trim_matches([' ', '"', '\'', ';']).to_owned();
    let mut cells = Vec::new();
    for part in split_unquoted(line, |c| c == ';' && semicolons || c == ',' && commas) {
        let before = cells.len();
        let words = split_unquoted(part, |c| c == ' ' && !semicolons).map(bare);
        for word in words.filter(|word| !word.is_empty()) {
            // A spreadsheet keeps "p1 = (500" in one cell.
            if has_labels && number(&word).is_none() {
                cells.extend(word.split_whitespace().map(String::from));
            } else {
                cells.push(word);
            }
        }
        if cells.len() == before {
            cells.push(String::new());
        }
    }
    cells
}

fn split_unquoted(text: &str, separates: impl Fn(char) -> bool) -> impl Iterator<Item = &str> {
    let mut quoted = false;
    text.split(move |c| {
        quoted ^= c == '"';
        !quoted && separates(c)
    })
}

/// Brackets become blanks, but a cell such as (1.5) is an accountant's negative number.
fn without_brackets(line: &str) -> String {
    let separator = if line.contains(';') { ';' } else { ',' };
    let signed = |cell: &str| {
        let inside = cell
            .trim_matches([' ', '"'])
            .strip_prefix('(')?
            .strip_suffix(')')?;
        (number(inside)? > 0.0).then(|| format!("\"-{inside}\""))
    };
    let cells = split_unquoted(line, |c| c == separator);
    let cells: Vec<String> = cells
        .map(|cell| signed(cell).unwrap_or(cell.into()))
        .collect();
    (cells.join(&separator.to_string())).replace(['[', ']', '(', ')', '{', '}', '|', '&', '='], " ")
}

/// Odd groups of digits and the stars of a Fortran field that overflowed are not read, but their row
/// must be refused, not skipped as a title.
pub(super) fn is_meant_as_number(cell: &str) -> bool {
    let ungrouped = || cell.replace([',', '.', ' ', '\'', '"', '*'], "");
    number(cell).is_some() || ungrouped().parse::<f64>().is_ok() || cell.starts_with("****")
}

/// Also reads Fortran's 1.5D+02 and 1.5_dp, Mathematica's 1.5*^2, a decimal comma, grouped digits
/// and a minus at the end. A missing value is NaN, so that its point alone is refused.
pub(super) fn number(cell: &str) -> Option<f64> {
    if let Ok(value) = cell.parse() {
        return Some(value);
    }
    if is_missing(cell) || is_hashes(cell) {
        return Some(f64::NAN);
    }
    let text = cell
        .trim_end_matches("_dp")
        .trim_end_matches("GeV")
        .trim_end();
    let text = text.replace('–', "-").replace("*^", "e");
    let text = match text.strip_suffix('-') {
        Some(digits) => format!("-{digits}"),
        None => text,
    };
    let plain = bornite::parse_number(&text.replace(',', "."));
    plain.or_else(|| bornite::parse_number(&ungrouped(&text)?))
}

/// 1,500.5, 1.500,5, 1 500,5 or 1'500.5 as 1500.5.
fn ungrouped(text: &str) -> Option<String> {
    let (first, rest) = text.split_at(text.find([',', '.', ' ', '\'', '’'])?);
    let mark = rest.chars().next()?;
    let decimal = rest.find(|c| c != mark && ".,".contains(c));
    let (groups, fraction) = rest.split_at(decimal.unwrap_or(rest.len()));
    let is_group =
        |group: &str| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit());
    (is_first_group(first) && groups.split(mark).skip(1).all(is_group)).then(|| {
        format!(
            "{first}{}{}",
            groups.replace(mark, ""),
            fraction.replace(',', ".")
        )
    })
}

fn is_first_group(text: &str) -> bool {
    let digits = text.trim_start_matches(['-', '+']);
    (1..=3).contains(&digits.len()) && !digits.starts_with('0')
}

/// Whether the comma of a number might separate thousands, if it is the number's only mark.
pub(super) fn comma_might_group(cell: &str) -> Option<bool> {
    let (first, rest) = cell.split_once(',').filter(|_| !cell.contains('.'))?;
    Some(is_first_group(first) && rest.len() == 3)
}
