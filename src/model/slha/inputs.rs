//! The block SMINPUTS, and the couplings and the W mass that follow from it.
//!
//! The accord fixes each entry's meaning by its number, but models put their own inputs there and
//! name them in the comments. So a name that is known comes before the number.

use super::CardUse;
use super::card::{Block, Card, Entry};
use crate::error::Result;
use crate::model::Model;
use std::f64::consts::{PI, SQRT_2};
use std::ops::Range;

/// Far from any value of 1/α, which runs from 137 to 128 at the Z pole.
const W_MASSES: Range<f64> = 70.0..90.0;

#[derive(Clone, Copy, PartialEq, Eq)]
enum SmInput {
    /// The entry is α or its inverse.
    Alpha,
    Fermi,
    AlphaS,
    ZMass,
    WMass,
    TopMass,
    Sin2Theta,
}

impl SmInput {
    fn named(label: &str) -> Option<Self> {
        let has_stem = |stem: &&str| label.starts_with(stem);
        Some(match label {
            "aewm1" | "aew" | "aem" | "alpha" | "alphaem" | "alphaew" | "alphaqed" => Self::Alpha,
            "gf" | "gfermi" | "gmu" => Self::Fermi,
            "as" | "alphas" => Self::AlphaS,
            "mz" | "mz0" | "zmass" => Self::ZMass,
            "mw" | "mw0" | "mwsm" | "wmass" | "w" => Self::WMass,
            "mt" | "mtop" => Self::TopMass,
            _ if ["sw2", "swsq", "sin2", "s2w"].iter().any(has_stem) => Self::Sin2Theta,
            _ => return None,
        })
    }

    fn of(card: &Card, key: u32, entry: &Entry) -> Result<Option<Self>> {
        let is_w_sized = W_MASSES.contains(&entry.value);
        // Beside the Fermi constant, an α of that size would leave no W mass.
        let is_w = card.get(Block::SmInputs, 2).is_some()
            || (card.get(Block::Mass, 24)).is_some_and(|w| w.rounds(entry.value));
        let doubt = match (Self::named(&entry.label()), key) {
            (Some(Self::WMass), 1) if entry.value > 120.0 => {
                "the comment names the W mass, but the value looks like 1/alpha"
            }
            (Some(Self::Alpha), _) if is_w_sized => {
                "the comment names alpha, but the value looks like the W mass"
            }
            (Some(input), _) => return Ok(Some(input)),
            (None, 1) if is_w_sized && is_w => return Ok(Some(Self::WMass)),
            (None, 1) if is_w_sized => {
                "SMINPUTS 1 is 1/alpha in the accord, but this looks like the W mass; if it is, \
                 add the comment \"# MW\""
            }
            (None, 1) if entry.value <= 1.0 => {
                "SMINPUTS 1 is 1/alpha, which must be above 1; if this is alpha itself, add the \
                 comment \"# aEW\""
            }
            (None, 1) => return Ok(Some(Self::Alpha)),
            (None, 2) => return Ok(Some(Self::Fermi)),
            (None, 3) => return Ok(Some(Self::AlphaS)),
            (None, 4) => return Ok(Some(Self::ZMass)),
            (None, 6) => return Ok(Some(Self::TopMass)),
            (None, _) => return Ok(None),
        };
        entry.refuse(doubt)
    }
}

/// The entries of SMINPUTS by their meaning, and the card that they are from.
pub(super) struct SmInputs<'a>([Option<&'a Entry<'a>>; 7], &'a Card<'a>);

impl<'a> SmInputs<'a> {
    pub fn of(card: &'a Card<'a>) -> Result<Self> {
        let mut inputs = [None; 7];
        for (key, entry) in card.block(Block::SmInputs) {
            // Of several entries for one input, such as α at two scales, the first counts.
            if let Some(input) = SmInput::of(card, key, entry)? {
                inputs[input as usize].get_or_insert(entry);
            }
        }
        Ok(Self(inputs, card))
    }

    fn get(&self, input: SmInput) -> Option<&'a Entry<'a>> {
        self.0[input as usize]
    }

    /// Gives the entry that gives a particle's mass.
    pub fn mass(&self, code: u32) -> Result<Option<&'a Entry<'a>>> {
        let listed = self.1.get(Block::Mass, code);
        // Herwig's cards hold sin²θ in SMINPUTS 4, so MASS comes first.
        Ok(match (code, listed, self.get(SmInput::WMass)) {
            (6, ..) => listed.or(self.get(SmInput::TopMass)),
            (23, ..) => listed.or(self.get(SmInput::ZMass)),
            (24, Some(listed), Some(input))
                if !listed.is_marked_dependent() && !listed.rounds(input.value) =>
            {
                let other = listed.value;
                return input.refuse(format_args!("MASS 24 gives another W mass, {other}"));
            }
            (24, _, Some(input)) => Some(input),
            _ => listed,
        })
    }

    /// A card may hold α, G_F, M_Z and M_W, which the tree-level relation
    /// M_W² (1 − M_W²/M_Z²) = π α / (√2 G_F) ties together. The model has α, M_Z and M_W, and the
    /// masses are already set.
    pub fn take_couplings(&self, model: &mut Model) -> Result<()> {
        if let Some(entry) = self.get(SmInput::AlphaS) {
            entry.set(model, "alpha_s", entry.value)?;
        }
        let alpha = self.get(SmInput::Alpha);
        if let Some(entry) = alpha {
            let given = entry.value;
            let alpha = if given > 1.0 { 1.0 / given } else { given };
            entry.set(model, "alpha", alpha)?;
        }
        let (z, fermi) = (model.parameters.masses[23], self.get(SmInput::Fermi));
        let mut listed = self.mass(24)?;
        if let Some(entry) = self.get(SmInput::Sin2Theta)
            && listed.is_none()
            && (alpha.is_none() || fermi.is_none())
        {
            entry.states("sin2_theta_w");
            entry.set(model, "mass(24)", z * (1.0 - entry.value).sqrt())?;
            listed = Some(entry);
        }
        let Some(entry) = fermi else {
            return self.check_mixing_angle(model);
        };
        entry.states("g_fermi");
        if entry.value <= 0.0 {
            return entry.refuse("the Fermi constant must be positive");
        }
        if listed.is_some() && alpha.is_none() {
            self.check_mixing_angle(model)?;
            if model.parameters.g_fermi_modulus {
                return entry.set(model, "g_fermi", entry.value);
            }
            let w2 = model.parameters.masses[24] * model.parameters.masses[24];
            let alpha = SQRT_2 * entry.value * w2 * (1.0 - w2 / (z * z)) / PI;
            return entry.set(model, "alpha", alpha);
        }
        let free = listed.filter(|entry| !entry.has_formula());
        let derived = w_mass(z, PI * model.parameters.alpha / (SQRT_2 * entry.value));
        match derived.filter(|&w| free.is_none_or(|free| free.rounds(w))) {
            Some(w) => {
                entry.set(model, "mass(24)", w)?;
                if let Some(listed) = listed {
                    listed.note(CardUse::PassedOver, "mass(24) follows from alpha and G_F");
                }
            }
            None if free.is_some() => entry.note(
                CardUse::PassedOver,
                "G_F disagrees with alpha and the W and Z masses, which are taken",
            ),
            None => {
                return entry.refuse(format_args!(
                    "no W mass follows from this Fermi constant with alpha = {} and mass(23) = {z}",
                    model.parameters.alpha
                ));
            }
        }
        self.check_mixing_angle(model)
    }

    fn check_mixing_angle(&self, model: &Model) -> Result<()> {
        let (z, w) = (model.parameters.masses[23], model.parameters.masses[24]);
        let mass = self.mass(23)?.or(self.mass(24)?);
        let coupling = self.get(SmInput::Fermi).or(self.get(SmInput::Sin2Theta));
        if w >= z
            && let Some(entry) = mass.or(coupling)
        {
            return entry.refuse(format!("the Z mass, {z}, must be above the W mass, {w}"));
        }
        Ok(())
    }
}

/// Gives the larger root of M_W² (1 − M_W²/M_Z²) = `product`.
fn w_mass(z: f64, product: f64) -> Option<f64> {
    let discriminant = z.powi(4) / 4.0 - product * z * z;
    (discriminant >= 0.0).then(|| (z * z / 2.0 + discriminant.sqrt()).sqrt())
}
