//! Tables in which a row holds one leg, (E, px, py, pz), or one whole point.

use super::cells::{Splitter, comma_might_group, is_meant_as_number, number, split_comment};
use super::header::{ColumnNames, component, lacking, name};
use super::{PointCollector, Remarks};
use crate::input::brief;
use anyhow::{Result, anyhow, bail};
use std::io::BufRead;

const LONGEST_LINE: usize = 1 << 20;
const NEEDED: &str = "a leg needs all of E, px, py and pz";

/// Reads a whole table. A failure names the line.
pub(super) fn read(mut text: impl BufRead, legs: &mut PointCollector) -> Result<Remarks> {
    let mut table = RowReader::default();
    loop {
        table.line += 1;
        let read = next_line(&mut text).and_then(|line| match line {
            Some(line) => table
                .row(&line, legs)
                .map(|()| true)
                .map_err(|e| anyhow!(e)),
            None => Ok(false),
        });
        if !read.map_err(|reason| anyhow!("line {}: {reason}", table.line))? {
            let commas_might_group = table.commas_might_group == Some(true);
            return Ok(Remarks { commas_might_group });
        }
    }
}

/// Reads up to the next Unix, Windows or old Mac line end. It gives `None` after the last line.
fn next_line(text: &mut impl BufRead) -> Result<Option<String>> {
    let (mut bytes, mut end) = (Vec::new(), None);
    while end.is_none() && !text.fill_buf()?.is_empty() {
        let buffer = text.fill_buf()?;
        let length = memchr::memchr2(b'\n', b'\r', buffer).unwrap_or(buffer.len());
        bytes.extend_from_slice(&buffer[..length]);
        end = buffer.get(length).copied();
        text.consume(length + usize::from(end.is_some()));
        if bytes.len() > LONGEST_LINE {
            bail!("the line is longer than the limit of 1 MiB");
        }
    }
    if end == Some(b'\r') && text.fill_buf()?.starts_with(b"\n") {
        text.consume(1);
    }
    let line = bornite::decode_text(&bytes)?;
    match end {
        None if line.is_empty() => Ok(None),
        // Rows that were appended to UTF-16 in single bytes would otherwise pass for a title.
        None if !line.contains(|c: char| c.is_ascii()) => bail!("the file mixes encodings"),
        _ => Ok(Some(line)),
    }
}

/// The reader of rows keeps what those so far have shown about the table.
#[derive(Default)]
struct RowReader {
    /// The number of the line that is being read.
    line: u64,
    /// This is `None` until a comma has been read as a decimal mark.
    commas_might_group: Option<bool>,
    header: Option<ColumnNames>,
    splitter: Splitter,
}

impl RowReader {
    fn row(&mut self, line: &str, legs: &mut PointCollector) -> Result<(), String> {
        if line.trim_start().starts_with("{\"") {
            return Err("JSON must start the file, with no comment or title before it".into());
        }
        let (content, comment) = split_comment(line);
        let all = self.splitter.cells(content)?;
        let filled = |cells: &[String]| -> Vec<String> {
            let is_filled = |cell: &&String| !cell.is_empty() && *cell != "GeV";
            cells.iter().filter(is_filled).cloned().collect()
        };
        let fields = filled(&all);
        if fields.is_empty() {
            let names = filled(&self.splitter.cells(comment)?);
            self.header = ColumnNames::of(&names, true).or(self.header.take());
            return Ok(());
        }
        let numbers = fields
            .iter()
            .filter(|field| is_meant_as_number(field))
            .count();
        let has_words = fields.iter().any(|field| number(field).is_none());
        let components = if let Some(named) = has_words.then(|| named_components(&fields)).flatten()
        {
            named.to_vec()
        } else if let Some(header) = has_words.then(|| ColumnNames::of(&fields, false)).flatten() {
            self.header = Some(header);
            return Ok(());
        } else if let Some(absent) = (numbers == 0).then(|| lacking(&fields)).flatten() {
            return Err(format!("the header has no column {absent}; {NEEDED}"));
        } else if has_words && numbers < 3 {
            // A title or a rule has words and too few numbers to be a mistyped momentum.
            return Ok(());
        } else {
            // An empty cell is a missing value if the row is too short without it.
            let is_point = all.len() == 4 * legs.n_legs;
            let without = self.components(if is_point { &all } else { &fields }, legs);
            without.or_else(|reason| self.components(&all, legs).or(Err(reason)))?
        };
        // A label in the place of the first or the last component shows that a column is missing.
        for leg in components.chunks(4) {
            if let Some(label) = [leg[0], leg[3]].into_iter().find(|cell| is_word(cell))
                && leg.iter().filter(|cell| number(cell).is_some()).count() == 3
            {
                let label = brief(label);
                return Err(format!(
                    "a column is missing: {label} has only 3 numbers, and {NEEDED}"
                ));
            }
        }
        let read = |cell: &&String| match number(cell) {
            None if cell.is_empty() => Ok(f64::NAN),
            value => value.ok_or_else(|| format!("{} is not a number", brief(cell))),
        };
        let values: Vec<f64> = components.iter().map(read).collect::<Result<_, _>>()?;
        for might in components.iter().filter_map(|cell| comma_might_group(cell)) {
            *self.commas_might_group.get_or_insert(true) &= might;
        }
        if values.len() == 4 {
            legs.label(&fields)?;
        }
        for &momentum in values.as_chunks().0 {
            legs.push(momentum, self.line)?;
        }
        Ok(())
    }

    /// Gives the cells that hold components, for one leg or for a whole point.
    fn components<'a>(
        &self,
        fields: &'a [String],
        legs: &PointCollector,
    ) -> Result<Vec<&'a String>, String> {
        let (n_legs, count) = (legs.n_legs, fields.len());
        // A word, or the number of the leg or the point, counted from 0 or 1.
        let is_label = |field: &String| {
            let field = field.trim_end_matches(':');
            let places = [legs.count % n_legs, legs.count, legs.count / n_legs];
            let is_place = |n: usize| places.iter().any(|&place| n == place || n == place + 1);
            is_word(field) || field.is_empty() || field.parse().is_ok_and(is_place)
        };
        let pick = |fields: &'a [String], width: usize, columns: [usize; 4]| {
            let legs = fields.chunks(width);
            Ok(legs.flat_map(|leg| columns.map(|at| &leg[at])).collect())
        };
        let order = self
            .header
            .as_ref()
            .map_or([0, 1, 2, 3], ColumnNames::order);
        let labelled = &fields[usize::from(is_label(&fields[0]))..];
        if let Some(&ColumnNames { columns, width }) = self.header.as_ref() {
            for fields in [fields, labelled] {
                if fields.len() == width || fields.len() == width * n_legs {
                    return pick(fields, width, columns);
                } else if fields.len() == 4 * n_legs {
                    return pick(fields, 4, order);
                }
            }
            return Err(format!("{count} columns, but the header names {width}"));
        }
        if count == 4 || count == 4 * n_legs {
            return pick(fields, 4, order);
        } else if labelled.len() == 4 * n_legs {
            return pick(labelled, 4, order);
        } else if count == 5 * n_legs && fields.iter().step_by(5).all(|field| is_word(field)) {
            return pick(fields, 5, [1, 2, 3, 4]);
        }
        // Programs print a leg as "P[1] = ...", or as "p1 = (...) m1 = 0".
        let is_mass = |field: &String| matches!(name(field).trim_end_matches('^'), "m" | "mass");
        let end = fields
            .iter()
            .rposition(is_mass)
            .filter(|&at| at >= 4)
            .unwrap_or(count);
        match fields[..end].split_last_chunk::<4>() {
            Some((labels, leg))
                if labels.iter().all(is_label)
                    && labels
                        .iter()
                        .filter(|label| number(label).is_some())
                        .count()
                        < 2 =>
            {
                Ok(leg.iter().collect())
            }
            _ => Err(legs.wrong_count(count)),
        }
    }
}

fn is_word(field: &str) -> bool {
    field.starts_with(char::is_alphabetic) && number(field).is_none()
}

/// Gives the values in a row such as "E = 5, px = 3, py = 0, pz = 4".
fn named_components(fields: &[String]) -> Option<[&String; 4]> {
    let mut named = [None; 4];
    for pair in fields.windows(2) {
        if let Some(mu) = component(&pair[0])
            && is_meant_as_number(&pair[1])
            && named[mu].replace(&pair[1]).is_some()
        {
            return None;
        }
    }
    let [e, x, y, z] = named;
    Some([e?, x?, y?, z?])
}
