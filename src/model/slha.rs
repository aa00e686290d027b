//! Parameters from a card in the format of the SUSY Les Houches Accord (hep-ph/0311123).

mod card;
mod mixing;

use super::Model;
use crate::error::{Error, Result, fail};
use crate::text::{decode_text, read_text};
use card::{Block, Card};
use std::f64::consts::{PI, SQRT_2};
use std::path::Path;

/// A listed value this close, relatively, to the derived one is that value rounded.
const ROUNDING: f64 = 1e-5;

impl Model {
    /// Takes couplings, masses, widths and quark mixing from an SLHA card; `docs/cards.md` lists
    /// the entries. What the card lacks stays as it is, and a failure leaves the model as it was.
    pub fn read_slha(&mut self, path: &Path) -> Result<()> {
        self.take_card(&read_text(path)?)
            .map_err(|error| Error::new(error.status(), format!("{}: {error}", path.display())))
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
        self.take_card(&decode_text(text.as_bytes())?)
    }

    fn take_card(&mut self, text: &str) -> Result<()> {
        let card = Card::parse(text)?;
        if card.is_empty() {
            fail!(
                FileFormat,
                "the card has no Standard Model entry in SMINPUTS, MASS, DECAY, YUKAWA or a \
                 block of quark mixing"
            );
        }
        let mut model = self.clone();
        if let Some(entry) = card.get(Block::SmInputs, 3) {
            entry.set(&mut model, "alpha_s", entry.value)?;
        }
        take_masses_and_widths(&card, &mut model)?;
        note_yukawas(&card, &mut model);
        take_electroweak_inputs(&card, &mut model)?;
        mixing::take(&card, &mut model)?;
        *self = model;
        Ok(())
    }
}

/// Leptons are left out: they stay massless whatever the card says.
fn take_masses_and_widths(card: &Card, model: &mut Model) -> Result<()> {
    for code in (1..=6).chain(21..=25) {
        // Herwig's cards hold sin²θ in SMINPUTS 4, so MASS comes first.
        let mass = card.get(Block::Mass, code).or_else(|| match code {
            6 => card.get(Block::SmInputs, 6),
            23 => card.get(Block::SmInputs, 4),
            _ => None,
        });
        for (name, entry) in [("mass", mass), ("width", card.get(Block::Decay, code))] {
            if let Some(entry) = entry {
                entry.set(model, &format!("{name}({code})"), entry.value)?;
            }
        }
    }
    Ok(())
}

/// A Yukawa coupling is always mass/v. Only a Higgs process has to be refused for another value.
fn note_yukawas(card: &Card, model: &mut Model) {
    for (code, entry) in card.block(Block::Yukawa) {
        let mass = model.masses[code as usize];
        let differs = (entry.value - mass).abs() > ROUNDING * mass;
        model.unmet_yukawas[code as usize] = differs.then_some(entry.value);
    }
}

/// A card may hold α, G_F, M_Z and M_W, which the tree-level relation
/// M_W² (1 − M_W²/M_Z²) = π α / (√2 G_F) ties together. The model has α, M_Z and M_W.
fn take_electroweak_inputs(card: &Card, model: &mut Model) -> Result<()> {
    let inverse_alpha = card.get(Block::SmInputs, 1);
    if let Some(entry) = inverse_alpha {
        if entry.value <= 1.0 {
            return entry.refuse("SMINPUTS 1 is 1/alpha, which must be above 1");
        }
        entry.set(model, "alpha", 1.0 / entry.value)?;
    }
    let listed = card.get(Block::Mass, 24);
    let free = listed.filter(|entry| !entry.is_marked_dependent());
    let g_fermi = card.get(Block::SmInputs, 2);
    let z = model.masses[23];
    if let Some(entry) = g_fermi {
        if entry.value <= 0.0 {
            return entry.refuse("the Fermi constant must be positive");
        }
        let product = PI * model.alpha / (SQRT_2 * entry.value);
        let derived = w_mass(z, product);
        match (free, derived) {
            (Some(_), _) if inverse_alpha.is_none() => {
                check_mixing_angle(card, model)?;
                let w2 = model.masses[24] * model.masses[24];
                let alpha = SQRT_2 * entry.value * w2 * (1.0 - w2 / (z * z)) / PI;
                entry.set(model, "alpha", alpha)?;
            }
            (Some(free), Some(w)) if (free.value - w).abs() > ROUNDING * w => {}
            (_, Some(w)) => entry.set(model, "mass(24)", w)?,
            (Some(_), None) => {}
            (None, None) => {
                return entry.refuse(format_args!(
                    "no W mass follows from this Fermi constant with alpha = {} and mass(23) = {z}",
                    model.alpha
                ));
            }
        }
    }
    check_mixing_angle(card, model)
}

/// The larger root of M_W² (1 − M_W²/M_Z²) = `product`.
fn w_mass(z: f64, product: f64) -> Option<f64> {
    let discriminant = z.powi(4) / 4.0 - product * z * z;
    (discriminant >= 0.0).then(|| (z * z / 2.0 + discriminant.sqrt()).sqrt())
}

fn check_mixing_angle(card: &Card, model: &Model) -> Result<()> {
    let (z, w) = (model.masses[23], model.masses[24]);
    let sources = [
        (Block::Mass, 23),
        (Block::SmInputs, 4),
        (Block::Mass, 24),
        (Block::SmInputs, 2),
    ];
    let culprit = sources
        .iter()
        .find_map(|&(block, key)| card.get(block, key));
    match culprit {
        Some(entry) if w >= z => entry.refuse(format_args!(
            "the Z mass, {z}, must be above the W mass, {w}"
        )),
        _ => Ok(()),
    }
}
