//! Reads momenta as people, spreadsheets and other programs write them, as a stream.
//! `docs/command-line.md` lists the forms.

mod cells;
mod header;
mod json;
mod rows;

use crate::input::Decoded;
use anyhow::{Result, anyhow, bail};
use bornite::Momentum;
use json::Json;
use rows::Rows;

/// Where a point stands in its file.
#[derive(Clone, Copy)]
pub struct Origin {
    /// The line of its first missing value, or else its first line.
    pub line: u64,
    /// Whether a value is missing, and so is NaN.
    pub is_missing: bool,
}

/// Points, one after the other.
#[derive(Default)]
pub struct Points {
    /// The legs of all points.
    pub momenta: Vec<Momentum>,
    /// One for each point.
    pub origins: Vec<Origin>,
}

/// The legs that have been read and not yet handed out.
struct Legs {
    n_legs: usize,
    /// Of all that have been read.
    count: usize,
    waiting: Points,
    /// The particles of the process, and those of them that the rows of this point have named so far.
    names: Vec<String>,
    labels: Vec<String>,
}

impl Legs {
    /// Takes the words of the next leg's row. It refuses a point that names just the particles of the process,
    /// but in another order.
    fn label(&mut self, words: &[String]) -> Result<(), String> {
        if self.count.is_multiple_of(self.n_legs) {
            self.labels.clear();
        }
        let name_of = |word: &String| {
            self.names
                .iter()
                .find(|name| word.trim_end_matches(':') == *name)
        };
        self.labels.extend(words.iter().find_map(name_of).cloned());
        let copies = |list: &[String], name| list.iter().filter(|&other| other == name).count();
        let is_reordered = self.labels != self.names
            && (self.names.iter())
                .all(|name| copies(&self.labels, name) == copies(&self.names, name));
        match is_reordered {
            true => Err(format!(
                "the point has the legs {}, but the process {}; write them in one order",
                self.labels.join(" "),
                self.names.join(" ")
            )),
            false => Ok(()),
        }
    }

    fn push(&mut self, momentum: Momentum, line: u64) {
        let is_missing = momentum.iter().any(|component| component.is_nan());
        let (origin, origins) = (Origin { line, is_missing }, &mut self.waiting.origins);
        match origins.last_mut() {
            Some(last) if !self.count.is_multiple_of(self.n_legs) => {
                if is_missing && !last.is_missing {
                    *last = origin;
                }
            }
            _ => origins.push(origin),
        }
        self.waiting.momenta.push(momentum);
        self.count += 1;
    }

    fn whole_points(&mut self) -> Points {
        let Points { momenta, origins } = &mut self.waiting;
        let points = momenta.len() / self.n_legs;
        Points {
            momenta: momenta.drain(..points * self.n_legs).collect(),
            origins: origins.drain(..points).collect(),
        }
    }

    fn wrong_count(&self, count: usize) -> String {
        format!(
            "{count} values, but a leg has 4 and a point {}; if there are other columns, \
             name them all in a header such as \"n E px py pz m\"",
            4 * self.n_legs
        )
    }
}

enum Format {
    Rows(Rows),
    Json(Json),
}

/// Reads the points of a process.
pub struct Reader<'a> {
    source: Decoded<'a>,
    /// The piece after the one being read, which shows whether that is the last.
    next: Option<String>,
    format: Option<Format>,
    legs: Legs,
}

impl<'a> Reader<'a> {
    /// `n_legs` is not 0.
    pub fn new(source: Decoded<'a>, n_legs: usize) -> Self {
        let (next, format, count, waiting) = Default::default();
        let legs = Legs {
            n_legs,
            count,
            waiting,
            names: Vec::new(),
            labels: Vec::new(),
        };
        Self {
            source,
            next,
            format,
            legs,
        }
    }

    /// Holds the rows that name their particle to these `names`, one for each leg.
    pub fn with_names(mut self, names: Vec<String>) -> Self {
        self.legs.names = names;
        self
    }

    /// The next points, or `None` after the last. A failure names the line, but not the file.
    pub fn points(&mut self) -> Result<Option<Points>> {
        let piece = match self.format {
            None => self.source.piece()?.unwrap_or_default(),
            Some(_) => match self.next.take() {
                Some(piece) => piece,
                None => return Ok(None),
            },
        };
        if self.format.is_none() && piece.contains("<LesHouchesEvents") {
            bail!("it is an event file, which \"bornite events\" reads");
        }
        self.next = self.source.piece()?;
        let is_last = self.next.is_none();
        let format = self
            .format
            .get_or_insert_with(|| match json::is_json(&piece) {
                true => Format::Json(Json::default()),
                false => Format::Rows(Rows::default()),
            });
        let (read, line) = match format {
            Format::Rows(rows) => (rows.read(&piece, is_last, &mut self.legs), rows.line),
            Format::Json(json) => (json.read(&piece, is_last, &mut self.legs), json.lines + 1),
        };
        read.map_err(|reason| anyhow!("line {line}: {reason}"))?;
        let Legs { n_legs, count, .. } = self.legs;
        if is_last && count == 0 {
            bail!("no momenta found: write E, px, py and pz of one leg on each line");
        }
        if is_last && !count.is_multiple_of(n_legs) {
            bail!("{count} momenta do not make whole points of {n_legs} legs");
        }
        Ok(Some(self.legs.whole_points()))
    }

    /// Whether commas were read as decimal marks that might all separate thousands.
    pub fn commas_might_group(&self) -> bool {
        matches!(&self.format, Some(Format::Rows(rows)) if rows.commas_might_group == Some(true))
    }
}
