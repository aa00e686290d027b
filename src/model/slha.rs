//! Parameters from a card in the format of the SUSY Les Houches Accord (hep-ph/0311123).

mod banner;
mod card;
mod inputs;
mod mixing;

use super::Model;
use super::parameters::Yukawa;
use crate::error::{Result, Status};
use crate::text::decode_text;
use card::{Block, Card, Entry};
use inputs::SmInputs;
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// The use that a model has made of a card's entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CardUse {
    /// The entry's number is now a parameter.
    Taken,
    /// Parameters were computed from the entry.
    Derived,
    /// The entry changed nothing.
    PassedOver,
}

/// One entry of a card, or the first line of a block that is passed over as a whole.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CardLine {
    /// The line's number in its file, from 1.
    pub number: usize,
    /// The line as it stands in the card.
    pub text: String,
    /// The use that was made of the entry.
    pub usage: CardUse,
    /// The parameters that it set, or why it was passed over, in words for people.
    pub detail: String,
    /// The parameter whose value it states, such as `g_fermi`, unless it was passed over. For quark
    /// mixing it is one of the elements that follow from the entry.
    pub parameter: Option<String>,
}

/// The widths that the user has set, which stand in for a card's `Auto`: one bit for each PDG code.
/// Where a value came from is no part of a model's equality.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct GivenWidths(pub u32);

impl PartialEq for GivenWidths {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Model {
    /// Takes couplings, masses, widths and quark mixing from an SLHA card, or from the card of an
    /// event file, plain or gzipped; `docs/cards.md` lists the entries. What the card lacks stays as
    /// it is, and a failure leaves the model as it was.
    pub fn read_slha(&mut self, path: &Path) -> Result<()> {
        let file = File::open(path).map_err(banner::unreadable);
        let read = file.and_then(|file| self.read_slha_from(file));
        read.map(drop).map_err(|error| match error.status() {
            Status::FileAccess => error.within(format!("cannot read {}", path.display())),
            _ => error.within(path.display()),
        })
    }

    /// As [`Model::read_slha`], from the card's text.
    ///
    /// ```
    /// let mut model = bornite::Model::new();
    /// model.read_slha_text("Block MASS\n  6 1.725D+02 # top\n")?;
    /// assert_eq!(model.get("mass(6)")?, 172.5);
    /// # Ok::<(), bornite::Error>(())
    /// ```
    pub fn read_slha_text(&mut self, text: &str) -> Result<()> {
        self.read_slha_from(text.as_bytes()).map(drop)
    }

    /// As [`Model::read_slha`], from a stream. It tells what became of each entry.
    ///
    /// ```
    /// use bornite::{CardUse, Model};
    ///
    /// let lines = Model::new().read_slha_from(&b"Block MASS\n 6 172.5\n 1000021 600"[..])?;
    /// assert_eq!((lines[0].usage, &*lines[0].detail), (CardUse::Taken, "mass(6) = 172.5"));
    /// assert_eq!((lines[1].usage, lines[1].number), (CardUse::PassedOver, 3));
    /// # Ok::<(), bornite::Error>(())
    /// ```
    pub fn read_slha_from(&mut self, source: impl Read) -> Result<Vec<CardLine>> {
        let text = decode_text(&banner::read_head(source).map_err(banner::unreadable)?)?;
        let card = Card::parse(banner::card_lines(&text)?)?;
        let mut model = self.clone();
        let inputs = SmInputs::of(&card)?;
        for code in fermions(&model).chain(21..=25) {
            if let Some(entry) = inputs.mass(code)? {
                entry.set(&mut model, &format!("mass({code})"), entry.value)?;
            }
            if let Some(entry) = card.get(Block::Decay, code) {
                take_width(entry, code, &mut model)?;
            }
        }
        take_yukawas(&card, &mut model);
        inputs.take_couplings(&mut model)?;
        mixing::take(&card, &mut model)?;
        *self = model;
        Ok(card.report())
    }
}

/// Gives the codes of the quarks, and of the charged leptons if the model takes their masses.
fn fermions(model: &Model) -> impl Iterator<Item = u32> + use<> {
    let takes_leptons = model.options.card_lepton_masses;
    (1..=6).chain([11, 13, 15].into_iter().filter(move |_| takes_leptons))
}

fn take_width(entry: &Entry, code: u32, model: &mut Model) -> Result<()> {
    let name = format!("width({code})");
    match entry.automatic() {
        None => {
            entry.set(model, &name, entry.value)?;
            model.parameters.given_widths.0 &= !(1 << code);
        }
        Some(_) if model.parameters.given_widths.0 & (1 << code) != 0 => {
            let width = model.get(&name)?;
            entry.note(CardUse::PassedOver, format!("{name} = {width} was given"));
        }
        Some(reason) => return entry.refuse(format_args!("{reason}, or set {name} first")),
    }
    Ok(())
}

fn take_yukawas(card: &Card, model: &mut Model) {
    let entries = fermions(model).filter_map(|code| Some((code, card.get(Block::Yukawa, code)?)));
    for (code, entry) in entries {
        let mass = model.parameters.masses[code as usize];
        let (yukawa, value) = match entry.rounds(mass) {
            true => (Yukawa::FollowsMass, mass),
            false => (Yukawa::FromCard(entry.value), entry.value),
        };
        model.parameters.yukawas[code as usize] = yukawa;
        entry.states(&format!("yukawa({code})"));
        entry.note(CardUse::Taken, format!("yukawa({code}) = {value}"));
    }
}
