//! The CKM matrix from the blocks that cards give it in.

use super::CardUse;
use super::card::{Block, Card, Entry};
use crate::error::Result;
use crate::model::Model;
use num_complex::Complex64 as Complex;
use std::f64::consts::FRAC_PI_2;

/// The CKM matrix has the rows u, c, t and the columns d, s, b.
type Matrix = [[Complex; 3]; 3];

/// Sets the element `v` of these generations of an up-type and a down-type quark, counted from 0.
///
/// A complex element is stored as its modulus and its phase, and a real one with its sign.
fn set_element(entry: &Entry, model: &mut Model, [up, down]: [usize; 2], v: Complex) -> Result<()> {
    let (value, phase) = if v.im == 0.0 {
        (v.re, 0.0)
    } else {
        v.to_polar()
    };
    let name = format!("ckm({},{})", 2 * up + 2, 2 * down + 1);
    entry.set(model, &name, value)?;
    model.parameters.ckm_phases[up][down] = phase;
    Ok(())
}

/// Takes the first of the blocks below that the card has.
pub(super) fn take(card: &Card, model: &mut Model) -> Result<()> {
    let first = |block| card.block(block).next().map(|(_, entry)| entry);
    let (entry, matrix) = if let Some(entry) = first(Block::Wolfenstein) {
        let parameters = four_parameters(card, Block::Wolfenstein, entry)?;
        match card.block(Block::Wolfenstein).count() {
            1 => (entry, standard_form(entry.value, 0.0.into(), 0.0)),
            _ => (entry, wolfenstein_to_third_order(parameters)),
        }
    } else if let Some(entry) = first(Block::VckmIn) {
        let parameters = four_parameters(card, Block::VckmIn, entry)?;
        (entry, wolfenstein_to_all_orders(parameters))
    } else if first(Block::Vckm).is_some() {
        return take_elements(card, Block::Vckm, model);
    } else if let Some(entry) = first(Block::Ckm) {
        named_parameters(card, entry)?
    } else if card.block(Block::MgCkm).count() == 1
        && let Some(entry) = card.get(Block::MgCkm, 11)
    {
        let cos = entry.value;
        (entry, cabibbo(cos, (1.0 - cos * cos).max(0.0).sqrt()))
    } else {
        return take_elements(card, Block::MgCkm, model);
    };
    let mut places = (0..9).map(|at| [at / 3, at % 3]);
    places.try_for_each(|[up, down]| set_element(entry, model, [up, down], matrix[up][down]))
}

fn take_elements(card: &Card, block: Block, model: &mut Model) -> Result<()> {
    for (key, entry) in card.block(block) {
        let imaginary = card.get(Block::ImVckm, key).map_or(0.0, parameter);
        let element = Complex::new(entry.value, imaginary);
        let generations = [key / 10, key % 10].map(|index| index as usize - 1);
        set_element(entry, model, generations, element)?;
    }
    Ok(())
}

/// Gives the value of an entry that goes into the matrix.
fn parameter(entry: &Entry) -> f64 {
    entry.note(CardUse::Derived, "ckm");
    entry.value
}

/// Reads λ, A, ρ and η. MadGraph leaves those out that are zero.
fn four_parameters(card: &Card, block: Block, first: &Entry) -> Result<[f64; 4]> {
    if card.get(block, 1).is_none() {
        return first.refuse("this block needs its entry 1, lambda");
    }
    Ok([1, 2, 3, 4].map(|key| card.get(block, key).map_or(0.0, parameter)))
}

/// An entry of CKMBLOCK is one of these. Each model has its own order, so only the entry's comment
/// can tell.
#[derive(Clone, Copy, PartialEq)]
enum CkmEntry {
    /// θ or sin θ between two generations: 12, 13 or 23.
    Angle(u8),
    Sine(u8),
    Phase,
    /// λ, A, ρ or η, by its place in that order.
    Wolfenstein(u8),
}

impl CkmEntry {
    fn of(entry: &Entry) -> Option<Self> {
        let label = entry.label().replace("ckm", "");
        let stem = label.trim_end_matches(|c: char| c.is_ascii_digit());
        let pair = (label[stem.len()..].parse().ok()).filter(|pair| [12, 13, 23].contains(pair));
        Some(match (stem.trim_end_matches("ws"), pair) {
            ("theta" | "thetaq" | "the" | "th" | "t" | "θ", Some(pair)) => Self::Angle(pair),
            ("sintheta" | "sinth" | "sin" | "s" | "sinθ", Some(pair)) => Self::Sine(pair),
            ("cabi" | "cabibbo" | "thetac", None) => Self::Angle(12),
            ("delta" | "deltacp" | "deltaq" | "del" | "dcp" | "d" | "phase" | "δ", _) => {
                Self::Phase
            }
            ("lambda" | "lam", None) => Self::Wolfenstein(0),
            ("a", None) => Self::Wolfenstein(1),
            ("rho", None) => Self::Wolfenstein(2),
            ("eta", None) => Self::Wolfenstein(3),
            _ => return None,
        })
    }
}

/// CKMBLOCK holds the Cabibbo angle, three angles and a phase, or Wolfenstein's parameters.
/// Returns the leading entry too.
fn named_parameters<'a>(card: &'a Card, first: &'a Entry) -> Result<(&'a Entry<'a>, Matrix)> {
    let mut named: Vec<(CkmEntry, &Entry)> = Vec::new();
    for (key, entry) in card.block(Block::Ckm) {
        match CkmEntry::of(entry).or((key == 1).then_some(CkmEntry::Angle(12))) {
            Some(name) if named.iter().all(|row| row.0 != name) => named.push((name, entry)),
            _ if entry.value == 0.0 => {}
            _ => {
                return entry.refuse(
                    "CKMBLOCK can be read in several ways; name each entry once in its comment, as \
                     theta12, theta13, theta23 and delta, or as lambda, A, rho and eta",
                );
            }
        }
    }
    let find = |name| Some(named.iter().find(|row| row.0 == name)?.1);
    let value = |name| find(name).map_or(0.0, parameter);
    if let Some(lambda) = find(CkmEntry::Wolfenstein(0)) {
        let parameters = [0, 1, 2, 3].map(|place| value(CkmEntry::Wolfenstein(place)));
        return Ok((lambda, wolfenstein_to_third_order(parameters)));
    }
    for &(name, entry) in &named {
        match name {
            CkmEntry::Angle(_) if entry.value.abs() > FRAC_PI_2 + 1e-4 => {
                return entry.refuse("the angle is above pi/2; write it in radians");
            }
            CkmEntry::Wolfenstein(_) if entry.value != 0.0 => {
                return entry.refuse("Wolfenstein's parameters need an entry named lambda");
            }
            _ => {}
        }
    }
    let sine = |pair| match find(CkmEntry::Sine(pair)) {
        Some(entry) => parameter(entry),
        None => value(CkmEntry::Angle(pair)).sin(),
    };
    let s13 = Complex::from_polar(sine(13), value(CkmEntry::Phase));
    Ok((first, standard_form(sine(12), s13, sine(23))))
}

fn cabibbo(cos: f64, sin: f64) -> Matrix {
    [[cos, sin, 0.0], [-sin, cos, 0.0], [0.0, 0.0, 1.0]].map(|row| row.map(Complex::from))
}

/// Gives Wolfenstein's expansion cut off after λ³, as in MadGraph's Standard Model.
fn wolfenstein_to_third_order([lambda, a, rho, eta]: [f64; 4]) -> Matrix {
    let (second, third) = (a * lambda.powi(2), a * lambda.powi(3));
    let mut matrix = cabibbo(1.0 - lambda * lambda / 2.0, lambda);
    (matrix[1][2], matrix[2][1]) = (second.into(), (-second).into());
    matrix[0][2] = third * Complex::new(rho, -eta);
    matrix[2][0] = third * Complex::new(1.0 - rho, -eta);
    matrix
}

fn cosine(sine: f64) -> f64 {
    (1.0 - sine * sine).sqrt()
}

/// Builds the CKM matrix from λ, A, ρ̄ and η̄ as SLHA2 (arXiv:0801.0045) gives them: s₁₂ = λ, s₂₃ =
/// Aλ² and ρ̄ + iη̄ = −V_ud V_ub* / (V_cd V_cb*).
fn wolfenstein_to_all_orders([lambda, a, rho, eta]: [f64; 4]) -> Matrix {
    let (s12, s23, apex) = (lambda, a * lambda * lambda, Complex::new(rho, eta));
    let s13 = s12 * s23 * cosine(s23) * apex / (cosine(s12) * (1.0 - s23 * s23 * apex));
    standard_form(s12, s13, s23)
}

/// Gives the unitary matrix in the Particle Data Group's standard form. `s13` is sin θ₁₃ exp(iδ).
fn standard_form(s12: f64, s13: Complex, s23: f64) -> Matrix {
    let (c12, c13, c23) = (cosine(s12), cosine(s13.norm()), cosine(s23));
    let (cd, cs) = (-s12 * c23 - c12 * s23 * s13, c12 * c23 - s12 * s23 * s13);
    let (td, ts) = (s12 * s23 - c12 * c23 * s13, -c12 * s23 - s12 * c23 * s13);
    [
        [(c12 * c13).into(), (s12 * c13).into(), s13.conj()],
        [cd, cs, (s23 * c13).into()],
        [td, ts, (c23 * c13).into()],
    ]
}
