//! Tables in which a row holds one leg, (E, px, py, pz), or one whole point.

use super::Legs;
use super::cells::{cells, comma_might_group, is_meant_as_number, number, split_comment};
use super::header::{Header, component, lacking, name};
use crate::input::brief;

const LONGEST_LINE: usize = 1 << 20;
const NEEDED: &str = "a leg needs all of E, px, py and pz";

#[derive(Default)]
pub(super) struct Rows {
    /// The number of the line that was read last.
    pub line: u64,
    /// `None` until a comma has been read as a decimal mark.
    pub commas_might_group: Option<bool>,
    header: Option<Header>,
    /// The start of a line that the last piece ended in.
    started: String,
}

impl Rows {
    pub fn read(&mut self, piece: &str, is_last: bool, legs: &mut Legs) -> Result<(), String> {
        let text = std::mem::take(&mut self.started) + piece;
        let end = if is_last {
            text.len()
        } else {
            text.rfind('\n').map_or(0, |at| at + 1)
        };
        for line in text[..end].lines() {
            self.line += 1;
            self.row(line, legs)?;
        }
        self.started = text[end..].to_owned();
        if self.started.len() > LONGEST_LINE {
            self.line += 1;
            return Err("the line is longer than the limit of 1 MiB".into());
        }
        Ok(())
    }

    fn row(&mut self, line: &str, legs: &mut Legs) -> Result<(), String> {
        let (content, comment) = split_comment(line);
        let all = cells(content);
        let filled = |cells: &[String]| -> Vec<String> {
            let is_filled = |cell: &&String| !cell.is_empty() && *cell != "GeV";
            cells.iter().filter(is_filled).cloned().collect()
        };
        let fields = filled(&all);
        if fields.is_empty() {
            self.header = Header::of(&filled(&cells(comment)), true).or(self.header.take());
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
        } else if let Some(header) = has_words.then(|| Header::of(&fields, false)).flatten() {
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
            legs.push(momentum, self.line);
        }
        Ok(())
    }

    /// The cells that hold components, for one leg or for a whole point.
    fn components<'a>(&self, fields: &'a [String], legs: &Legs) -> Result<Vec<&'a String>, String> {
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
        let order = self.header.as_ref().map_or([0, 1, 2, 3], Header::order);
        let labelled = &fields[usize::from(is_label(&fields[0]))..];
        if let Some(&Header { columns, width }) = self.header.as_ref() {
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
        // As programs print a leg: "P[1] = ...", or "p1 = (...) m1 = 0".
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

/// The values in a row such as "E = 5, px = 3, py = 0, pz = 4".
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
