//! JSON: nested arrays, in which an object stands for its `points` or its `momenta`, or is one leg.

use super::PointCollector;
use super::cells::number;
use super::header::component;
use crate::input::brief;
use anyhow::{Result, bail};
use serde::de::{DeserializeSeed, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::Value;
use std::cell::Cell;
use std::fmt;
use std::io::{self, Read};

/// Tells whether a file that starts with these bytes is JSON. NumPy prints an array with brackets
/// too, but without commas, and that is read as a table.
pub(super) fn is_json(start: &[u8]) -> bool {
    match start.trim_ascii_start() {
        [b'{', rest @ ..] => matches!(rest.trim_ascii_start(), [b'"' | b'\'' | b'}', ..]),
        [b'[', ..] => {
            let values = serde_json::Deserializer::from_slice(start).into_iter::<IgnoredAny>();
            let fault = values.filter_map(Result::err).next();
            fault.is_none_or(|fault| fault.is_eof())
        }
        _ => false,
    }
}

/// Reads one JSON value after another, as a stream. A failure names the line.
pub(super) fn read(text: impl Read, legs: &mut PointCollector) -> Result<()> {
    let line = Cell::new(1);
    let mut json = serde_json::Deserializer::from_reader(LineCounter { text, line: &line });
    loop {
        match json.end() {
            Ok(()) => return Ok(()),
            Err(error) if error.is_io() => bail!("line {}: {error}", line.get()),
            Err(_another_value_follows) => {}
        }
        let reason = match (Momenta { legs, line: &line }).deserialize(&mut json) {
            Ok(None) => continue,
            Ok(Some(number)) => format!("{number} stands outside the brackets"),
            Err(error) if error.is_eof() => "the file ends before its brackets close".into(),
            Err(error) if error.is_syntax() => format!("this is not JSON: {error}"),
            Err(error) => {
                let place = format!(" at line {} column {}", error.line(), error.column());
                error.to_string().replace(&place, "")
            }
        };
        bail!("line {}: {reason}", line.get());
    }
}

/// Counts the lines that pass through it. The parser takes single bytes, so this is the parser's line.
struct LineCounter<'a, R> {
    text: R,
    line: &'a Cell<u64>,
}

impl<R: Read> Read for LineCounter<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.text.read(buffer)?;
        let ends = buffer[..length].iter().filter(|&&byte| byte == b'\n');
        self.line.set(self.line.get() + ends.count() as u64);
        Ok(length)
    }
}

/// Visits a value. An array or an object adds its legs, and a number is returned to the array around it.
struct Momenta<'a, 'b> {
    legs: &'a mut PointCollector<'b>,
    line: &'a Cell<u64>,
}

impl<'b> Momenta<'_, 'b> {
    fn inner(&mut self) -> Momenta<'_, 'b> {
        Momenta {
            legs: self.legs,
            line: self.line,
        }
    }

    fn push<E: Error>(&mut self, numbers: &[f64]) -> Result<(), E> {
        let mut legs = numbers.as_chunks().0.iter();
        legs.try_for_each(|&leg| self.legs.push(leg, self.line.get()))
            .map_err(E::custom)
    }
}

impl<'de> DeserializeSeed<'de> for Momenta<'_, '_> {
    type Value = Option<f64>;

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<Option<f64>, D::Error> {
        json.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Momenta<'_, '_> {
    type Value = Option<f64>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a number, an array or an object")
    }

    fn visit_f64<E>(self, value: f64) -> Result<Option<f64>, E> {
        Ok(Some(value))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Option<f64>, E> {
        Ok(Some(value as f64))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Option<f64>, E> {
        Ok(Some(value as f64))
    }

    fn visit_unit<E>(self) -> Result<Option<f64>, E> {
        Ok(Some(f64::NAN))
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Option<f64>, E> {
        let refusal = || E::custom(format!("{} is not a number", brief(text)));
        number(text).map(Some).ok_or_else(refusal)
    }

    /// An array holds further arrays or objects, or the numbers of one leg or of whole points.
    fn visit_seq<A: SeqAccess<'de>>(mut self, mut array: A) -> Result<Option<f64>, A::Error> {
        let (mut numbers, mut count) = (Vec::new(), 0);
        while let Some(element) = array.next_element_seed(self.inner())? {
            numbers.extend(element);
            count += usize::from(element.is_some());
            if numbers.len() == 4 * self.legs.n_legs {
                self.push(&numbers)?;
                numbers.clear();
            }
        }
        if !numbers.is_empty() && count != 4 {
            return Err(Error::custom(self.legs.wrong_count(count)));
        }
        self.push(&numbers).map(|()| None)
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut object: A) -> Result<Option<f64>, A::Error> {
        let (mut leg, mut has_momenta) = ([None; 4], false);
        while let Some(key) = object.next_key::<String>()? {
            if ["points", "momenta"].contains(&key.to_lowercase().as_str()) {
                has_momenta |= object.next_value_seed(self.inner())?.is_none();
            } else if let Some(mu) = component(&key) {
                leg[mu] = match object.next_value()? {
                    Value::Null => Some(f64::NAN),
                    Value::String(text) => number(&text),
                    other => other.as_f64(),
                };
            } else {
                object.next_value::<IgnoredAny>()?;
            }
        }
        match leg {
            _ if has_momenta => Ok(None),
            [Some(e), Some(x), Some(y), Some(z)] => self.push(&[e, x, y, z]).map(|()| None),
            _ => Err(Error::custom(
                "a JSON object needs the key \"momenta\" or \"points\", or E, px, py and pz",
            )),
        }
    }
}
