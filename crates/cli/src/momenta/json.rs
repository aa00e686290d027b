//! Nested arrays, in which an object stands for its `points` or its `momenta`, or is one leg.
//!
//! This takes JSON as Python and people write it too, with NaN, comments, single quotes and spare
//! commas, and it knows each number's line. A JSON parser does neither.

use super::Legs;
use super::cells::number;
use super::header::component;
use crate::input::brief;

const DEEPEST: usize = 100;
/// Longer words are cut to this, and are neither keys nor numbers.
const LONGEST_WORD: usize = 200;

/// Whether a file that starts with this text is nested arrays or objects, rather than rows.
pub(super) fn is_json(start: &str) -> bool {
    let is_remark = |line: &&str| ["```", "//", "#"].iter().any(|mark| line.starts_with(mark));
    let lines = start.lines().map(str::trim).filter(|line| !is_remark(line));
    let mut signs = lines.flat_map(str::chars).filter(|&c| c != ' ');
    match (signs.next(), signs.next()) {
        (Some('{'), Some('"' | '\'' | '}')) | (Some('['), Some('[' | '{')) => true,
        (Some('['), _) => serde_json::from_str::<serde_json::Value>(start)
            .map_or_else(|error| error.is_eof(), |_| true),
        _ => false,
    }
}

enum Open {
    Array {
        /// Its numbers that are not yet legs, and how many it has had in all.
        numbers: Vec<f64>,
        count: usize,
    },
    Object {
        /// The key whose value comes next.
        key: Option<String>,
        leg: [Option<f64>; 4],
        has_momenta: bool,
    },
    /// Under a key that is not read.
    Foreign,
}

#[derive(Default)]
pub(super) struct Json {
    /// How many have ended.
    pub lines: u64,
    open: Vec<Open>,
    word: String,
    /// The sign that ends the string or comment being read.
    until: Option<char>,
    is_escaped: bool,
}

impl Json {
    pub fn read(&mut self, piece: &str, is_last: bool, legs: &mut Legs) -> Result<(), String> {
        for c in piece.chars() {
            match (self.until, c) {
                (Some('\n'), _) => self.until = self.until.filter(|_| c != '\n'),
                (Some(end), _) if c == end && !self.is_escaped => {
                    self.until = None;
                    self.value(legs)?;
                }
                (
                    None,
                    '"' | '\'' | '#' | '/' | '`' | '[' | '{' | ']' | '}' | ',' | ':' | ' ' | '\n',
                ) => {
                    self.sign(c, legs)?;
                }
                _ => self
                    .word
                    .extend((self.word.len() < LONGEST_WORD).then_some(c)),
            }
            self.is_escaped = c == '\\' && !self.is_escaped;
            self.lines += u64::from(c == '\n');
        }
        if is_last && !self.open.is_empty() {
            return Err("the file ends before its brackets close".into());
        }
        Ok(())
    }

    fn sign(&mut self, sign: char, legs: &mut Legs) -> Result<(), String> {
        if !self.word.is_empty() {
            self.value(legs)?;
        }
        match sign {
            '"' | '\'' => self.until = Some(sign),
            '#' | '/' | '`' => self.until = Some('\n'),
            '[' | '{' if self.open.len() == DEEPEST => {
                return Err("the brackets are nested too deeply".into());
            }
            '[' | '{' => {
                let is_read = match self.open.last_mut() {
                    Some(Open::Object {
                        key, has_momenta, ..
                    }) => {
                        let is_read = matches!(key.take().as_deref(), Some("points" | "momenta"));
                        *has_momenta |= is_read;
                        is_read
                    }
                    Some(Open::Foreign) => false,
                    _ => true,
                };
                let (numbers, count, key, leg, has_momenta) = Default::default();
                self.open.push(match sign {
                    _ if !is_read => Open::Foreign,
                    '[' => Open::Array { numbers, count },
                    _ => Open::Object {
                        key,
                        leg,
                        has_momenta,
                    },
                });
            }
            ']' | '}' => self.close(legs)?,
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self, legs: &mut Legs) -> Result<(), String> {
        match self
            .open
            .pop()
            .ok_or("a bracket closes that was not opened")?
        {
            Open::Array { numbers, count } => match numbers[..] {
                [] => {}
                [e, x, y, z] if count == 4 => legs.push([e, x, y, z], self.lines + 1),
                _ => return Err(legs.wrong_count(count)),
            },
            Open::Object {
                has_momenta: true, ..
            }
            | Open::Foreign => {}
            Open::Object {
                leg: [Some(e), Some(x), Some(y), Some(z)],
                ..
            } => legs.push([e, x, y, z], self.lines + 1),
            Open::Object { .. } => {
                return Err(
                    "a JSON object needs the key \"momenta\" or \"points\", or E, px, py and pz"
                        .into(),
                );
            }
        }
        Ok(())
    }

    /// Takes the word or string that has just ended.
    fn value(&mut self, legs: &mut Legs) -> Result<(), String> {
        let word = std::mem::take(&mut self.word);
        let read = || {
            let value = number(&word).filter(|_| word.len() < LONGEST_WORD);
            value.ok_or_else(|| format!("{} is not a number", brief(&word)))
        };
        match self.open.last_mut() {
            Some(Open::Array { numbers, count }) => {
                numbers.push(read()?);
                *count += 1;
                if numbers.len() == 4 * legs.n_legs {
                    numbers
                        .as_chunks()
                        .0
                        .iter()
                        .for_each(|&p| legs.push(p, self.lines + 1));
                    numbers.clear();
                }
            }
            Some(Open::Object { key, leg, .. }) => match key.take() {
                None => *key = Some(word.to_lowercase()),
                Some(key) => {
                    if let Some(mu) = component(&key) {
                        leg[mu] = read().ok();
                    }
                }
            },
            None if number(&word).is_some() => {
                return Err(format!("{} stands outside the brackets", brief(&word)));
            }
            _ => {}
        }
        Ok(())
    }
}
