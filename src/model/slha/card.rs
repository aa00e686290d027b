//! The syntax of a card: the Standard Model's entries are picked out, the rest is passed over.

use super::{CardLine, CardUse};
use crate::error::{Result, fail, quoted};
use crate::model::Model;
use crate::text::parse_number;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt::Display;

/// A listed value this close, relatively, to the derived one is that value rounded.
const ROUNDING: f64 = 1e-5;

/// The blocks that are read. The `DECAY` lines count as one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Block {
    SmInputs,
    Mass,
    Decay,
    Yukawa,
    Wolfenstein,
    VckmIn,
    Vckm,
    ImVckm,
    Ckm,
    MgCkm,
}

impl Block {
    fn named(name: &str) -> Option<Self> {
        Some(match name.to_ascii_lowercase().as_str() {
            "sminputs" => Self::SmInputs,
            "mass" => Self::Mass,
            "yukawa" | "mgyukawa" => Self::Yukawa,
            "wolfenstein" => Self::Wolfenstein,
            "vckmin" => Self::VckmIn,
            "vckm" => Self::Vckm,
            "imvckm" => Self::ImVckm,
            "ckmblock" => Self::Ckm,
            "mgckm" => Self::MgCkm,
            _ => return None,
        })
    }

    /// A matrix has two indices, which make the key 10 × row + column.
    fn is_matrix(self) -> bool {
        matches!(self, Self::Vckm | Self::ImVckm | Self::MgCkm)
    }

    fn has(self, key: u32) -> bool {
        match self {
            Self::SmInputs => matches!(key, 1..=4 | 6),
            Self::Mass => matches!(key, 1..=6 | 11..=16 | 21..=25),
            Self::Decay => matches!(key, 1..=6 | 21..=25),
            Self::Yukawa => matches!(key, 1..=6 | 11 | 13 | 15),
            Self::Wolfenstein | Self::VckmIn => matches!(key, 1..=4),
            Self::Ckm => true,
            Self::Vckm | Self::ImVckm | Self::MgCkm => matches!(key, 11..=13 | 21..=23 | 31..=33),
        }
    }
}

#[derive(Clone, Copy)]
struct SourceLine<'a> {
    number: usize,
    text: &'a str,
}

impl<'a> SourceLine<'a> {
    fn words(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let content = self.text.split(['#', '!']).next().unwrap_or_default();
        content.split_whitespace()
    }

    fn comment(&self) -> &'a str {
        self.text.split_once(['#', '!']).unwrap_or_default().1
    }

    /// Reports the line as passed over, which it is until a use is found for it.
    fn unused(&self) -> CardLine {
        CardLine {
            number: self.number,
            text: self.text.trim().to_owned(),
            usage: CardUse::PassedOver,
            detail: String::new(),
            parameter: None,
        }
    }

    fn refuse<T>(&self, reason: impl Display) -> Result<T> {
        let text = quoted(self.text.trim());
        fail!(FileFormat, "line {}: {text}: {reason}", self.number)
    }
}

/// A number, with the line that it came from and what became of it.
pub(super) struct Entry<'a> {
    /// NaN for a width that is left to be computed.
    pub value: f64,
    line: SourceLine<'a>,
    report: RefCell<CardLine>,
}

impl Entry<'_> {
    pub fn refuse<T>(&self, reason: impl Display) -> Result<T> {
        self.line.refuse(reason)
    }

    /// Tells whether the entry is `value`, but for rounding.
    pub fn rounds(&self, value: f64) -> bool {
        (self.value - value).abs() <= ROUNDING * value
    }

    /// Says which parameter the entry stands for, where that is not the first one that it sets.
    pub fn states(&self, name: &str) {
        let parameter = &mut self.report.borrow_mut().parameter;
        parameter.get_or_insert(name.to_owned());
    }

    /// Sets a parameter, and blames this entry if that fails.
    pub fn set(&self, model: &mut Model, name: &str, value: f64) -> Result<()> {
        model.set(name, value).or_else(|error| self.refuse(error))?;
        self.states(name);
        let CardLine { usage, detail, .. } = &mut *self.report.borrow_mut();
        // Adding zero turns −0 into 0.
        let assignment = format!("{name} = {}", value + 0.0);
        (*usage, *detail) = match detail.contains(" = ") {
            true => (CardUse::Derived, format!("{detail}, {assignment}")),
            false if value == self.value => (CardUse::Taken, assignment),
            false => (CardUse::Derived, assignment),
        };
        Ok(())
    }

    /// Says what became of it, in place of anything said before.
    pub fn note(&self, usage: CardUse, detail: impl Into<String>) {
        let mut report = self.report.borrow_mut();
        (report.usage, report.detail) = (usage, detail.into());
    }

    /// Says why the entry has no value, if it is a width that is left to be computed.
    pub fn automatic(&self) -> Option<String> {
        let word = self.line.words().nth(2).filter(|_| self.value.is_nan());
        word.map(not_a_number)
    }

    /// Gives the first word of the comment, in small letters and without punctuation or an
    /// argument.
    pub fn label(&self) -> String {
        let comment = self.line.comment().trim_start_matches(['#', ' ']);
        let word = comment.split([' ', '(', '[', ',', ':', '=']).next();
        let mut label = word.unwrap_or_default().to_lowercase();
        label.retain(char::is_alphanumeric);
        label.trim_start_matches("mdl").to_owned()
    }

    /// MadGraph writes a dependent value's particle and expression in its comment, and ignores the
    /// number.
    pub fn is_marked_dependent(&self) -> bool {
        self.line.comment().contains(" : ")
    }

    /// Tells whether the entry's expression is the one of the W mass in terms of α and G_F.
    pub fn has_formula(&self) -> bool {
        let comment = self.line.comment().to_ascii_lowercase();
        // The effective theories add a shift, dMW, to that expression.
        comment.contains(": cmath.sqrt(") || comment.contains(": dmw")
    }
}

/// A section is the part of a card that the line being read belongs to.
#[derive(Clone, Copy)]
enum Section {
    Start,
    Read(Block),
    /// Another block, branching ratios or cross sections.
    Foreign,
}

#[derive(Default)]
pub(super) struct Card<'a> {
    entries: BTreeMap<(Block, u32), Entry<'a>>,
    /// Other entries of the blocks that are read, and the heads of other blocks.
    foreign: Vec<SourceLine<'a>>,
}

impl<'a> Card<'a> {
    pub fn parse(lines: impl Iterator<Item = (usize, &'a str)>) -> Result<Self> {
        let (mut card, mut section) = (Self::default(), Section::Start);
        for (number, text) in lines {
            section = card.read_line(SourceLine { number, text }, section)?;
        }
        if card.entries.is_empty() {
            fail!(
                FileFormat,
                "the card has no Standard Model entry in SMINPUTS, MASS, DECAY, YUKAWA or a \
                 block of quark mixing"
            );
        }
        Ok(card)
    }

    pub fn report(&self) -> Vec<CardLine> {
        let entries = self.entries.values().map(|e| e.report.borrow().clone());
        let mut lines = Vec::from_iter(entries.chain(self.foreign.iter().map(SourceLine::unused)));
        for line in &mut lines {
            let is_unused = line.usage == CardUse::PassedOver;
            line.parameter.take_if(|_| is_unused);
        }
        lines.sort_by_key(|line| line.number);
        lines
    }

    pub fn get(&self, block: Block, key: u32) -> Option<&Entry<'a>> {
        self.entries.get(&(block, key))
    }

    /// Gives the entries of a block, by rising key.
    pub fn block(&self, block: Block) -> impl Iterator<Item = (u32, &Entry<'a>)> {
        let entries = self.entries.range((block, 0)..=(block, u32::MAX));
        entries.map(|(&(_, key), entry)| (key, entry))
    }

    /// Returns the section of the next line.
    fn read_line(&mut self, line: SourceLine<'a>, section: Section) -> Result<Section> {
        let mut words = line.words();
        let Some(first) = words.next() else {
            return Ok(section);
        };
        let is = |keyword: &str| first.eq_ignore_ascii_case(keyword);
        if is("block") {
            let Some(name) = words.next() else {
                return line.refuse("the block has no name");
            };
            if !name.chars().all(|c| c.is_ascii_graphic()) {
                return line.refuse("the block's name holds a character that is not ASCII");
            }
            let block = Block::named(name);
            if block.is_some() && words.next().and_then(parse_number).is_some() {
                return line.refuse("entries belong on the lines below the block's name");
            }
            self.foreign.extend(block.is_none().then_some(line));
            return Ok(block.map_or(Section::Foreign, Section::Read));
        }
        if is("decay") {
            self.read_entry(line, Block::Decay)?;
            return Ok(Section::Foreign);
        }
        if is("xsection") || is("decay1l") || is("nlodecay") {
            self.foreign.push(line);
            return Ok(Section::Foreign);
        }
        // Passing over a mistyped header would drop the entries below it without a word.
        let mut is_like_header = || {
            parse_number(first).is_none()
                && (!line.text.starts_with(' ') || words.next().and_then(Block::named).is_some())
        };
        match section {
            Section::Read(block) => self.read_entry(line, block)?,
            Section::Foreign if !is_like_header() => {}
            _ => return line.refuse("expected BLOCK, DECAY or a comment that starts with #"),
        }
        Ok(section)
    }

    fn read_entry(&mut self, line: SourceLine<'a>, block: Block) -> Result<()> {
        // A width stands on the line of its keyword, DECAY.
        let mut words = line.words().skip((block == Block::Decay).into()).peekable();
        let mut index = || match words.next().map(str::parse::<i64>) {
            // A particle and its antiparticle share their entries.
            Some(Ok(index)) => Ok(index.unsigned_abs().min(99) as u32),
            _ if block.is_matrix() => line.refuse("expected two whole numbers and a value"),
            _ => line.refuse("expected a whole number and a value"),
        };
        let mut key = index()?;
        if block.is_matrix() {
            key = 10 * key + index()?.min(9);
        }
        // A model may keep an input of its own at any place of SMINPUTS.
        let is_input = block == Block::SmInputs
            && key < 99
            && self.get(block, key).is_none()
            && line.words().count() == 2
            && words.peek().copied().and_then(parse_number).is_some();
        if !block.has(key) && !is_input {
            self.foreign.push(line);
            return Ok(());
        }
        let Some(word) = words.next() else {
            return line.refuse("the value is missing");
        };
        let is_automatic = block == Block::Decay && word.to_ascii_lowercase().starts_with("auto");
        let Some(value) = parse_number(word).or(is_automatic.then_some(f64::NAN)) else {
            return line.refuse(not_a_number(word));
        };
        if let Some(extra) = words.find(|word| !word.eq_ignore_ascii_case("GeV")) {
            let reason = "follows the value; a comment starts with #";
            return line.refuse(format_args!("{} {reason}", quoted(extra)));
        }
        let first = self.entries.entry((block, key)).or_insert(Entry {
            value,
            line,
            report: line.unused().into(),
        });
        let is_same = first.value == value || first.value.is_nan() && is_automatic;
        // A running matrix may be listed at several scales.
        if !is_same && !matches!(block, Block::Vckm | Block::ImVckm) {
            let (number, value) = (first.line.number, first.value);
            return line.refuse(format!("line {number} already gave this entry as {value}"));
        }
        Ok(())
    }
}

fn not_a_number(word: &str) -> String {
    let advice = match word.to_ascii_lowercase().get(..4) {
        Some("auto") => "; bornite does not compute widths, so write the value",
        Some("scan") => "; a scan needs one card for each value",
        _ if word.contains(',') => "; write a decimal point and no commas",
        _ => "",
    };
    format!("{} is not a finite number{advice}", quoted(word))
}
