//! Parameters from a card in the format of the SUSY Les Houches Accord (hep-ph/0311123).

mod banner;
mod card;
mod inputs;
mod mixing;
mod report;

pub use report::{CardLine, CardUse};

use super::Model;
use super::parameters::Yukawa;
use crate::error::{Error, Result, Status, fail};
use crate::text::decode_text;
use card::{Block, Card, Entry};
use inputs::SmInputs;
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// A listed value this close, relatively, to the derived one is that value rounded.
const ROUNDING: f64 = 1e-5;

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
        let name = path.display();
        let read = (File::open(path).map_err(banner::unreadable))
            .and_then(|file| self.read_slha_from(file));
        read.map(drop).map_err(|error| match error.status() {
            Status::FileAccess => {
                Error::new(error.status(), format!("cannot read {name}: {error}"))
            }
            status => Error::new(status, format!("{name}: {error}")),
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
        let text = decode_text(&banner::read_head(source)?)?;
        let card = Card::parse(banner::card_lines(&text)?)?;
        if card.is_empty() {
            fail!(
                FileFormat,
                "the card has no Standard Model entry in SMINPUTS, MASS, DECAY, YUKAWA or a \
                 block of quark mixing"
            );
        }
        let mut model = self.clone();
        let inputs = SmInputs::of(&card)?;
        take_masses_and_widths(&card, &inputs, &mut model)?;
        take_yukawas(&card, &mut model);
        inputs.take_couplings(&card, &mut model)?;
        mixing::take(&card, &mut model)?;
        *self = model;
        Ok(card.report())
    }
}

/// Gives the codes of the quarks, and of the charged leptons if the model takes their masses.
fn fermions(model: &Model) -> impl Iterator<Item = u32> + use<> {
    let leptons = if model.options.card_lepton_masses {
        &[11, 13, 15][..]
    } else {
        &[]
    };
    (1..=6).chain(leptons.iter().copied())
}

fn take_masses_and_widths(card: &Card, inputs: &SmInputs, model: &mut Model) -> Result<()> {
    for code in fermions(model).chain(21..=25) {
        if let Some(entry) = inputs.mass(card, code)? {
            entry.set(model, &format!("mass({code})"), entry.value)?;
        }
        if let Some(entry) = card.get(Block::Decay, code) {
            take_width(entry, code, model)?;
        }
    }
    Ok(())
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
    for code in fermions(model) {
        let Some(entry) = card.get(Block::Yukawa, code) else {
            continue;
        };
        let mass = model.parameters.masses[code as usize];
        let differs = (entry.value - mass).abs() > ROUNDING * mass;
        let (yukawa, value) = match differs {
            true => (Yukawa::FromCard(entry.value), entry.value),
            false => (Yukawa::FollowsMass, mass),
        };
        model.parameters.yukawas[code as usize] = yukawa;
        entry.states(&format!("yukawa({code})"));
        entry.note(CardUse::Taken, format!("yukawa({code}) = {value}"));
    }
}
