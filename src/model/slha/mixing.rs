//! The CKM matrix from the blocks that cards give it in.
//!
//! A complex element is replaced by its modulus. With one W, the flavours of the legs single out
//! one element for the whole amplitude, so its phase drops out.

use super::card::{Block, Card, Entry};
use crate::error::Result;
use crate::model::Model;
use num_complex::Complex64;

/// Rows u, c, t and columns d, s, b.
type Matrix = [[f64; 3]; 3];

/// Takes the first of the blocks below that the card has.
pub(super) fn take(card: &Card, model: &mut Model) -> Result<()> {
    let first = |block| card.block(block).next().map(|(_, entry)| entry);
    let (entry, matrix) = if let Some(entry) = first(Block::Wolfenstein) {
        let parameters = four_parameters(card, Block::Wolfenstein, entry)?;
        (entry, wolfenstein_to_third_order(parameters))
    } else if let Some(entry) = first(Block::VckmIn) {
        let parameters = four_parameters(card, Block::VckmIn, entry)?;
        (entry, wolfenstein_to_all_orders(parameters))
    } else if first(Block::Vckm).is_some() {
        return take_elements(card, Block::Vckm, model);
    } else if let Some(entry) = first(Block::Cabibbo) {
        (entry, cabibbo(entry.value.cos(), entry.value.sin()))
    } else if card.block(Block::MgCkm).count() == 1
        && let Some(entry) = card.get(Block::MgCkm, 11)
    {
        let cos = entry.value;
        (entry, cabibbo(cos, (1.0 - cos * cos).max(0.0).sqrt()))
    } else {
        return take_elements(card, Block::MgCkm, model);
    };
    for (row, elements) in (1..).zip(matrix) {
        for (column, element) in (1..).zip(elements) {
            entry.set(model, &name(row, column), element)?;
        }
    }
    Ok(())
}

/// The model's name of an element whose generations count from 1.
fn name(row: u32, column: u32) -> String {
    format!("ckm({},{})", 2 * row, 2 * column - 1)
}

fn take_elements(card: &Card, block: Block, model: &mut Model) -> Result<()> {
    for (key, entry) in card.block(block) {
        let element = match card.get(Block::ImVckm, key) {
            Some(imaginary) if imaginary.value != 0.0 => entry.value.hypot(imaginary.value),
            _ => entry.value,
        };
        entry.set(model, &name(key / 10, key % 10), element)?;
    }
    Ok(())
}

fn four_parameters(card: &Card, block: Block, first: &Entry) -> Result<[f64; 4]> {
    let values: Vec<f64> = card.block(block).map(|(_, entry)| entry.value).collect();
    values
        .try_into()
        .or_else(|_| first.refuse("this block needs all of 1 to 4: lambda, A, rho and eta"))
}

fn cabibbo(cos: f64, sin: f64) -> Matrix {
    [[cos, sin, 0.0], [-sin, cos, 0.0], [0.0, 0.0, 1.0]]
}

/// Wolfenstein's expansion cut off after λ³, as in MadGraph's Standard Model.
fn wolfenstein_to_third_order([lambda, a, rho, eta]: [f64; 4]) -> Matrix {
    let diagonal = 1.0 - lambda * lambda / 2.0;
    let (second, third) = (a * lambda.powi(2), a * lambda.powi(3));
    [
        [diagonal, lambda, third * rho.hypot(eta)],
        [-lambda, diagonal, second],
        [third * (1.0 - rho).hypot(eta), -second, 1.0],
    ]
}

/// The unitary matrix in the Particle Data Group's standard form, from λ, A, ρ̄ and η̄ as SLHA2
/// (arXiv:0801.0045) gives them: s₁₂ = λ, s₂₃ = Aλ², ρ̄ + iη̄ = −V_ud V_ub* / (V_cd V_cb*).
fn wolfenstein_to_all_orders([lambda, a, rho, eta]: [f64; 4]) -> Matrix {
    let cosine = |sine: f64| (1.0 - sine * sine).sqrt();
    let (s12, s23) = (lambda, a * lambda * lambda);
    let (c12, c23) = (cosine(s12), cosine(s23));
    let apex = Complex64::new(rho, eta);
    // s₁₃ exp(iδ)
    let s13 = s12 * s23 * c23 * apex / (c12 * (1.0 - s23 * s23 * apex));
    let c13 = cosine(s13.norm());
    [
        [c12 * c13, s12 * c13, s13.norm()],
        [
            (s12 * c23 + c12 * s23 * s13).norm(),
            (c12 * c23 - s12 * s23 * s13).norm(),
            s23 * c13,
        ],
        [
            (s12 * s23 - c12 * c23 * s13).norm(),
            (c12 * s23 + s12 * c23 * s13).norm(),
            c23 * c13,
        ],
    ]
}
