//! The block SMINPUTS, and the couplings and the W mass that follow from it.
//!
//! The accord fixes each entry's meaning by its number, but models put their own inputs there and
//! name them in the comments. So a name that is known comes before the number.

use super::card::{Block, Card, Entry};
use super::{CardUse, ROUNDING};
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
        Some(match label {
            "aewm1" | "aew" | "aem" | "alpha" | "alphaem" | "alphaew" | "alphaqed" => Self::Alpha,
            "gf" | "gfermi" | "gmu" => Self::Fermi,
            "as" | "alphas" => Self::AlphaS,
            "mz" | "mz0" | "zmass" => Self::ZMass,
            "mw" | "mw0" | "mwsm" | "wmass" | "w" => Self::WMass,
            "mt" | "mtop" => Self::TopMass,
            _ if ["sw2", "swsq", "sin2", "s2w"]
                .iter()
                .any(|stem| label.starts_with(stem)) =>
            {
                Self::Sin2Theta
            }
            _ => return None,
        })
    }

    fn of(card: &Card, key: u32, entry: &Entry) -> Result<Option<Self>> {
        let is_w_sized = W_MASSES.contains(&entry.value);
        Ok(Some(match (Self::named(&entry.label()), key) {
            (Some(Self::WMass), 1) if entry.value > 120.0 => {
                return entry
                    .refuse("the comment names the W mass, but the value looks like 1/alpha");
            }
            (Some(Self::Alpha), _) if is_w_sized => {
                return entry
                    .refuse("the comment names alpha, but the value looks like the W mass");
            }
            (Some(input), _) => input,
            (None, 1) if is_w_sized => {
                // No W mass would follow from such an α and the Fermi constant.
                let listed = card.get(Block::Mass, 24);
                if card.get(Block::SmInputs, 2).is_none()
                    && !listed.is_some_and(|w| agree(w, entry))
                {
                    return entry.refuse(
                        "SMINPUTS 1 is 1/alpha in the accord, but this looks like the W mass; if it \
                         is, add the comment \"# MW\"",
                    );
                }
                Self::WMass
            }
            (None, 1) if entry.value <= 1.0 => {
                return entry.refuse(
                    "SMINPUTS 1 is 1/alpha, which must be above 1; if this is alpha itself, add \
                     the comment \"# aEW\"",
                );
            }
            (None, 1) => Self::Alpha,
            (None, 2) => Self::Fermi,
            (None, 3) => Self::AlphaS,
            (None, 4) => Self::ZMass,
            (None, 6) => Self::TopMass,
            (None, _) => return Ok(None),
        }))
    }
}

fn agree(a: &Entry, b: &Entry) -> bool {
    (a.value - b.value).abs() <= ROUNDING * b.value
}

fn alpha_of(entry: &Entry) -> f64 {
    if entry.value > 1.0 {
        1.0 / entry.value
    } else {
        entry.value
    }
}

/// The entries of SMINPUTS by their meaning.
pub(super) struct SmInputs<'a>([Option<&'a Entry<'a>>; 7]);

impl<'a> SmInputs<'a> {
    pub fn of(card: &'a Card<'a>) -> Result<Self> {
        let mut inputs = [None; 7];
        for (key, entry) in card.block(Block::SmInputs) {
            // Of several entries for one input, such as α at two scales, the first counts.
            if let Some(input) = SmInput::of(card, key, entry)? {
                inputs[input as usize].get_or_insert(entry);
            }
        }
        Ok(Self(inputs))
    }

    fn get(&self, input: SmInput) -> Option<&'a Entry<'a>> {
        self.0[input as usize]
    }

    /// Gives the entry that gives a particle's mass.
    pub fn mass(&self, card: &'a Card<'a>, code: u32) -> Result<Option<&'a Entry<'a>>> {
        let listed = card.get(Block::Mass, code);
        // Herwig's cards hold sin²θ in SMINPUTS 4, so MASS comes first.
        Ok(match (code, listed, self.get(SmInput::WMass)) {
            (6, ..) => listed.or(self.get(SmInput::TopMass)),
            (23, ..) => listed.or(self.get(SmInput::ZMass)),
            (24, Some(listed), Some(input))
                if !listed.is_marked_dependent() && !agree(listed, input) =>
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
    pub fn take_couplings(&self, card: &'a Card<'a>, model: &mut Model) -> Result<()> {
        if let Some(entry) = self.get(SmInput::AlphaS) {
            entry.set(model, "alpha_s", entry.value)?;
        }
        let alpha = self.get(SmInput::Alpha);
        if let Some(entry) = alpha {
            entry.set(model, "alpha", alpha_of(entry))?;
        }
        let (z, fermi) = (model.parameters.masses[23], self.get(SmInput::Fermi));
        let mut listed = self.mass(card, 24)?;
        if let Some(entry) = self.get(SmInput::Sin2Theta)
            && listed.is_none()
            && (alpha.is_none() || fermi.is_none())
        {
            entry.states("sin2_theta_w");
            entry.set(model, "mass(24)", z * (1.0 - entry.value).sqrt())?;
            listed = Some(entry);
        }
        let Some(entry) = fermi else {
            return self.check_mixing_angle(card, model);
        };
        entry.states("g_fermi");
        if entry.value <= 0.0 {
            return entry.refuse("the Fermi constant must be positive");
        }
        if listed.is_some() && alpha.is_none() {
            self.check_mixing_angle(card, model)?;
            if model.parameters.g_fermi_modulus {
                return entry.set(model, "g_fermi", entry.value);
            }
            let w2 = model.parameters.masses[24] * model.parameters.masses[24];
            return entry.set(
                model,
                "alpha",
                SQRT_2 * entry.value * w2 * (1.0 - w2 / (z * z)) / PI,
            );
        }
        let free = listed.filter(|entry| !entry.has_formula());
        let derived = w_mass(z, PI * model.parameters.alpha / (SQRT_2 * entry.value));
        let is_listed = |w: &f64| free.is_none_or(|free| (free.value - w).abs() <= ROUNDING * w);
        match derived.filter(is_listed) {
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
        self.check_mixing_angle(card, model)
    }

    fn check_mixing_angle(&self, card: &'a Card<'a>, model: &Model) -> Result<()> {
        let (z, w) = (model.parameters.masses[23], model.parameters.masses[24]);
        let culprit = (self.mass(card, 23)?.or(self.mass(card, 24)?))
            .or(self.get(SmInput::Fermi))
            .or(self.get(SmInput::Sin2Theta));
        match culprit {
            Some(entry) if w >= z => entry.refuse(format_args!(
                "the Z mass, {z}, must be above the W mass, {w}"
            )),
            _ => Ok(()),
        }
    }
}

/// Gives the larger root of M_W² (1 − M_W²/M_Z²) = `product`.
fn w_mass(z: f64, product: f64) -> Option<f64> {
    let discriminant = z.powi(4) / 4.0 - product * z * z;
    (discriminant >= 0.0).then(|| (z * z / 2.0 + discriminant.sqrt()).sqrt())
}
