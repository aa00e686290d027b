//! Reads momenta from text as people, spreadsheets and other programs write it.
//!
//! A row holds one leg, (E, px, py, pz), or one whole point. `docs/command-line.md` lists the forms.

use bornite::Momentum;
use serde_json::Value;

/// Reads the points of a process with `n_legs` legs, one after the other.
///
/// The message of a failure names the line, but not the file.
pub fn parse_momenta(text: &str, n_legs: usize) -> Result<Vec<Momentum>, String> {
    let text = text.trim_start_matches('\u{feff}');
    let mut momenta = Vec::new();
    match serde_json::from_str::<Value>(text) {
        Ok(json) if json.is_array() || json.is_object() => {
            collect_json(&json, n_legs, &mut momenta)?
        }
        _ => collect_rows(text, n_legs, &mut momenta)?,
    }
    if momenta.is_empty() {
        return Err("no momenta found: write E, px, py and pz of one leg on each line".into());
    }
    if !momenta.len().is_multiple_of(n_legs) {
        let found = momenta.len();
        return Err(format!(
            "{found} momenta do not make whole points of {n_legs} legs"
        ));
    }
    Ok(momenta)
}

/// Nested arrays, in which an object stands for its `points` or its `momenta`.
fn collect_json(json: &Value, n_legs: usize, momenta: &mut Vec<Momentum>) -> Result<(), String> {
    match json {
        Value::Object(map) => match map.get("points").or_else(|| map.get("momenta")) {
            Some(inner) => collect_json(inner, n_legs, momenta),
            None => Err("a JSON object needs the key \"momenta\" or \"points\"".into()),
        },
        Value::Array(items) => match items.iter().map(Value::as_f64).collect::<Option<Vec<_>>>() {
            None => (items.iter()).try_for_each(|item| collect_json(item, n_legs, momenta)),
            Some(numbers) if numbers.len() == 4 || numbers.len().is_multiple_of(4 * n_legs) => {
                momenta.extend(numbers.as_chunks::<4>().0);
                Ok(())
            }
            Some(numbers) => Err(wrong_count(numbers.len(), n_legs)),
        },
        other => Err(format!(
            "expected an array of four numbers, found {}",
            brief(&other.to_string())
        )),
    }
}

fn collect_rows(text: &str, n_legs: usize, momenta: &mut Vec<Momentum>) -> Result<(), String> {
    let mut header: Option<Header> = None;
    for (index, line) in text.lines().flat_map(|line| line.split('\r')).enumerate() {
        let (content, comment) = line.split_once(['#', '!', '%']).unwrap_or((line, ""));
        let fields = fields(content);
        let names = if fields.is_empty() {
            &self::fields(comment)
        } else {
            &fields
        };
        if let Some(found) = Header::of(names, fields.is_empty()) {
            header = Some(found);
            continue;
        }
        // A title or a rule has words and too few numbers to be a mistyped momentum.
        let numbers = fields
            .iter()
            .filter(|field| is_meant_as_number(field))
            .count();
        if fields.is_empty() || (numbers < 3 && fields.iter().any(|f| number(f).is_none())) {
            continue;
        }
        let leg = momenta.len() % n_legs.max(1);
        let row = row(&fields, header.as_ref(), leg, n_legs);
        let row = row.map_err(|reason| format!("line {}: {reason}", index + 1))?;
        momenta.extend(row.as_chunks::<4>().0);
    }
    Ok(())
}

/// The components that one row holds, for one leg or for a whole point.
fn row(
    fields: &[String],
    header: Option<&Header>,
    leg: usize,
    n_legs: usize,
) -> Result<Vec<f64>, String> {
    let is_label = |field: &str| {
        let field = field.trim_end_matches(':');
        field.starts_with(char::is_alphabetic) && number(field).is_none()
            || field
                .parse()
                .is_ok_and(|count: usize| count == leg || count == leg + 1)
    };
    let components = match (header, fields.len()) {
        (_, count) if count == 4 * n_legs && header.is_none_or(|h| h.width != count) => {
            let order = header.map_or([0, 1, 2, 3], Header::order);
            let legs = fields.as_chunks::<4>().0.iter();
            legs.flat_map(|leg| order.map(|at| &leg[at])).collect()
        }
        (Some(header), count) if count == header.width => {
            header.columns.map(|at| &fields[at]).to_vec()
        }
        (Some(header), count) if count == header.width + 1 && is_label(&fields[0]) => {
            header.columns.map(|at| &fields[at + 1]).to_vec()
        }
        (Some(header), count) => {
            return Err(format!(
                "{count} columns, but the header names {}",
                header.width
            ));
        }
        (None, 4) => fields.iter().collect(),
        (None, 5) if is_label(&fields[0]) => fields[1..].iter().collect(),
        (None, count) => return Err(wrong_count(count, n_legs)),
    };
    let read =
        |field: &String| number(field).ok_or_else(|| format!("{} is not a number", brief(field)));
    components.into_iter().map(read).collect()
}

fn wrong_count(count: usize, n_legs: usize) -> String {
    format!(
        "{count} values, but a leg has 4 and a point {}; if there are other columns, \
         name them all in a header such as \"n E px py pz m\"",
        4 * n_legs
    )
}

fn brief(text: &str) -> String {
    format!("{:?}", text.chars().take(40).collect::<String>())
}

/// A row of column names.
struct Header {
    /// Where E, px, py and pz stand.
    columns: [usize; 4],
    width: usize,
}

impl Header {
    /// A comment counts only if it is nothing but names, since it may well be a sentence.
    fn of(fields: &[String], is_comment: bool) -> Option<Self> {
        const NAMES: [[&str; 3]; 4] = [
            ["e", "energy", "p0"],
            ["px", "x", "p1"],
            ["py", "y", "p2"],
            ["pz", "z", "p3"],
        ];
        const OTHERS: [&str; 7] = ["n", "i", "leg", "id", "pdg", "m", "mass"];
        let name = |field: &String| {
            let name = field.to_lowercase().replace(['_', ' ', '/'], "");
            name.trim_end_matches("gev").to_owned()
        };
        let names: Vec<String> = fields
            .iter()
            .map(name)
            .filter(|name| !name.is_empty())
            .collect();
        let known = |name: &String| {
            NAMES
                .as_flattened()
                .iter()
                .chain(&OTHERS)
                .any(|known| known == name)
        };
        if is_comment && !names.iter().all(known) {
            return None;
        }
        // A header that repeats its names for each leg of a point is read from its first leg.
        let position = |spellings: [&str; 3]| {
            names
                .iter()
                .position(|name| spellings.contains(&name.as_str()))
        };
        let [e, x, y, z] = NAMES.map(position);
        let columns = [e?, x?, y?, z?];
        let repeats = names
            .iter()
            .filter(|&name| *name == names[columns[0]])
            .count();
        let width = names.len() / repeats;
        columns
            .iter()
            .all(|&at| at < width)
            .then_some(Self { columns, width })
    }

    /// Where E, px, py and pz stand among themselves.
    fn order(&self) -> [usize; 4] {
        self.columns
            .map(|at| self.columns.iter().filter(|&&other| other < at).count())
    }
}

/// Splits a row at semicolons if it has any, or else at commas and blanks. Commas that do not
/// separate are left in the fields, as decimal marks.
fn fields(line: &str) -> Vec<String> {
    let line = line.replace(['[', ']', '(', ')', '{', '}', '|', '&', '='], " ");
    let line = line.trim_matches(|c: char| c.is_whitespace() || c == ',' || c == ';');
    let decimal_comma = |word: &str| {
        word.matches(',').count() <= 1 && !word.starts_with(',') && !word.ends_with(',')
    };
    let semicolons = line.contains(';');
    let commas = !semicolons
        && (line.split_whitespace().count() < 4 || !line.split_whitespace().all(decimal_comma));
    let mut quoted = false;
    let separates = |c: char| {
        quoted ^= c == '"';
        !quoted
            && if semicolons {
                c == ';'
            } else {
                c.is_whitespace() || (commas && c == ',')
            }
    };
    let bare = |field: &str| {
        field
            .trim_matches(|c: char| c.is_whitespace() || c == '"' || c == '\'')
            .to_owned()
    };
    line.split(separates)
        .map(bare)
        .filter(|field| !field.is_empty())
        .collect()
}

/// Grouped digits and the stars of a Fortran field that overflowed are not read, but their row must
/// be refused, not skipped as a title.
fn is_meant_as_number(field: &str) -> bool {
    let ungrouped = field.replace([',', '.', ' ', '\'', '"', '*'], "");
    number(field).is_some() || number(&ungrouped).is_some() || field.starts_with("****")
}

/// Also reads Fortran's 1.5D+02 and 1.5_dp, a decimal comma and a typographic minus.
fn number(field: &str) -> Option<f64> {
    let digits = field.strip_suffix("_dp").unwrap_or(field);
    let plain = digits.replace(',', ".").replace(['−', '–'], "-");
    // NaN is read too, so that its point alone is refused.
    bornite::parse_number(&plain).or_else(|| plain.parse().ok())
}
