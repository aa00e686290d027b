//! The numbers of one event.

use super::{Block, Record};
use crate::input::brief;
use bornite::Momentum;
use memchr::memchr2;

/// The longest line of numbers, in bytes.
const LONGEST_LINE: usize = 4096;

/// A leg is an incoming or outgoing particle of an event.
#[derive(Clone, Copy, Debug)]
pub struct Leg {
    /// The leg's PDG code.
    pub pdg: i32,
    /// The leg's momentum, (E, px, py, pz).
    pub momentum: Momentum,
    /// The mass that the file's column of masses gives the leg.
    pub mass: f64,
    /// SPINUP, if it is a helicity that the particle can have.
    pub helicity: Option<i8>,
    /// The line of the file that the leg stands on.
    pub line: u64,
    /// The place of its first mother, from 1.
    mother: f64,
}

/// A resonance is an entry with the status 2.
struct Resonance {
    pdg: i32,
    place: f64,
    mother: f64,
}

/// A resonance and the legs that come from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Decay {
    /// The resonance's PDG code.
    pub pdg: i32,
    /// Each leg that comes from the resonance has a bit here.
    pub products: u64,
}

/// An event without its beams.
#[derive(Default)]
pub struct Event {
    /// The number of the event's process, IDPRUP.
    pub number: i32,
    /// The event's α, AQEDUP.
    pub alpha: f64,
    /// The event's weight, XWGTUP.
    pub weight: f64,
    /// AQCDUP, unless it is zero or negative, which stands for none.
    pub alpha_s: Option<f64>,
    /// The incoming legs and then the outgoing ones, each in the order of the file.
    pub legs: Vec<Leg>,
    /// The number of incoming legs.
    pub n_in: usize,
    resonances: Vec<Resonance>,
    /// The most significant digits that an energy is written with.
    pub digits: usize,
}

/// The lines of numbers in an event's text.
struct Lines<'a> {
    rest: &'a [u8],
    /// This is the number of the line that was read last.
    number: u64,
}

/// A fault in an event has a line and a cause.
type LineFault = (u64, String);

impl<'a> Lines<'a> {
    /// Gives the next line that is no comment, unless a tag or the end of the event comes first.
    fn next(&mut self) -> Option<&'a [u8]> {
        let mut in_comment = false;
        while !self.rest.is_empty() {
            let length = memchr2(b'\n', b'\r', self.rest).unwrap_or(self.rest.len());
            let (line, rest) = self.rest.split_at(length);
            self.rest = rest
                .strip_prefix(b"\r\n")
                .or(rest.get(1..))
                .unwrap_or_default();
            self.number += 1;
            match line.trim_ascii() {
                line if in_comment || line.starts_with(b"<!--") => {
                    in_comment = !line.ends_with(b"-->")
                }
                [] | [b'#', ..] => {}
                [b'<', ..] => return None,
                line => return Some(line),
            }
        }
        self.number += 1;
        None
    }

    /// Gives the first `N` numbers of a line, and the text of each.
    fn numbers<const N: usize>(
        &self,
        mut line: &'a [u8],
    ) -> Result<([f64; N], [&'a [u8]; N]), LineFault> {
        if line.len() > LONGEST_LINE {
            let cause = format!("the line is longer than the limit of {LONGEST_LINE} bytes");
            return Err((self.number, cause));
        }
        let (mut values, mut words) = ([0.0; N], [line; N]);
        for place in 0..N {
            line = line.trim_ascii_start();
            if line.is_empty() {
                return Err((
                    self.number,
                    format!("the line has {place} numbers, not {N}"),
                ));
            }
            let (value, length) = number(line).map_err(|cause| (self.number, cause))?;
            values[place] = value;
            (words[place], line) = line.split_at(length);
        }
        Ok((values, words))
    }
}

/// Gives the finite number that `text` starts with, and its length.
fn number(text: &[u8]) -> Result<(f64, usize), String> {
    if let Ok((value, length)) = fast_float2::parse_partial::<f64, _>(text)
        && value.is_finite()
    {
        match text.get(length) {
            None | Some(b' ' | b'\t' | b'<') => return Ok((value, length)),
            // Fortran's columns touch where a minus sign fills the blank between them.
            Some(b'-') if text[..length].contains(&b'E') => return Ok((value, length)),
            _ => {}
        }
    }
    let length = text.iter().position(u8::is_ascii_whitespace);
    let length = length.unwrap_or(text.len());
    let word = String::from_utf8_lossy(&text[..length]);
    match bornite::parse_number(&word) {
        Some(value) => Ok((value, length)),
        None => Err(format!("{} is not a number", brief(&word))),
    }
}

fn significant_digits(word: &[u8]) -> usize {
    let mantissa = word.iter().skip_while(|byte| b"+-0.".contains(byte));
    let mantissa = mantissa.take_while(|byte| !byte.is_ascii_alphabetic());
    mantissa.filter(|byte| byte.is_ascii_digit()).count()
}

impl Event {
    /// Reads an event in place of this one. A failure gives the line and the cause.
    pub fn read(&mut self, block: &Block, record: &Record) -> Result<(), (u64, String)> {
        let (rest, number) = (&block.text[record.body.clone()], record.line - 1);
        let mut lines = Lines { rest, number };
        let line = lines
            .next()
            .ok_or_else(|| (record.line, "the event is empty".to_owned()))?;
        let ([count, number, weight, _, alpha, alpha_s], _) = lines.numbers(line)?;
        let whole = |value: f64, line: u64| match value as i32 {
            whole if f64::from(whole) == value => Ok(whole),
            _ => Err((line, format!("{value} is not a whole number"))),
        };
        let count = whole(count, lines.number)?;
        self.legs.clear();
        (self.weight, self.alpha_s) = (weight, (alpha_s > 0.0).then_some(alpha_s));
        self.resonances.clear();
        (self.number, self.alpha, self.n_in, self.digits) = (number as i32, alpha, 0, 0);
        let mut beams = Vec::new();
        for place in 0..count {
            let Some(text) = lines.next() else {
                let cause =
                    format!("the event has too few lines: {place} of its {count} particles");
                return Err((lines.number, cause));
            };
            let ([pdg, status, mother, father, _, _, x, y, z, e, mass, _, spin], words) =
                lines.numbers(text)?;
            let line = lines.number;
            let (pdg, momentum, mass) = (whole(pdg, line)?, [e, x, y, z], mass.abs());
            let leg = Leg {
                pdg,
                momentum,
                mass,
                helicity: match pdg {
                    25 => Some(0),
                    23 | 24 | -24 if spin == 0.0 => Some(0),
                    _ => (spin.abs() == 1.0).then_some(spin as i8),
                },
                line,
                mother,
            };
            self.digits = self.digits.max(significant_digits(words[9]));
            match whole(status, line)? {
                -1 => {
                    self.legs.insert(self.n_in, leg);
                    self.n_in += 1;
                }
                // A beam's remnant takes no part in the process.
                1 if beams.contains(&mother) && (father == 0.0 || father == mother) => {}
                1 => self.legs.push(leg),
                2 => {
                    let place = f64::from(place + 1);
                    self.resonances.push(Resonance { pdg, place, mother });
                }
                -9 if beams.len() < 2 => beams.push(f64::from(place + 1)),
                -9 | -2 | 3 => {}
                other => return Err((line, format!("the status {other} is none of the accord's"))),
            }
        }
        if !record.is_closed {
            return Err((record.line, "the event has no </event>".into()));
        }
        Ok(())
    }

    /// Lists the resonances that decay to two legs or more, each before those that it decays to.
    /// Photons and light partons are left out, as they have no pole.
    pub fn decays(&self, decays: &mut Vec<Decay>) {
        decays.clear();
        if self.resonances.is_empty() || self.legs.len().max(self.resonances.len()) > 64 {
            return;
        }
        let empty = |&Resonance { pdg, .. }| Decay { pdg, products: 0 };
        decays.extend(self.resonances.iter().map(empty));
        for (index, leg) in self.legs.iter().enumerate().skip(self.n_in) {
            let mut mother = leg.mother;
            // Mothers that run in a circle end where the leg has been before.
            while let Some(at) = self.resonances.iter().position(|r| r.place == mother)
                && decays[at].products >> index & 1 == 0
            {
                decays[at].products |= 1 << index;
                mother = self.resonances[at].mother;
            }
        }
        decays.retain(|d| d.products.count_ones() >= 2 && !matches!(d.pdg, -5..=5 | 21 | 22));
        decays.sort_by_key(|decay| (decay.products.count_zeros(), decay.products));
        decays.dedup_by_key(|decay| decay.products);
    }
}
