//! Several Higgs bosons from the Lagrangian α_s/(12π) Gᵃ_μν Gᵃ^μν ln(1 + h/v) of a heavy top.

use crate::common::momenta::{dot, total};
use crate::common::{assert_close, born, model, point, process};
use std::f64::consts::PI;

/// The gluons couple to φ = ln(1 + h/v), so the amplitude is that of g g → h with the classical field of
/// the outgoing Higgs bosons in φ. A pair of them makes the field 3M²/(v (s − M²)), and three make it
/// through a pair and through the quartic vertex.
#[test]
fn two_and_three_higgs_bosons_from_gluons() {
    let model = model(&[("higgs_gluon", 1.0)]);
    let (v, m2) = (model.get("vev").unwrap(), 125.0 * 125.0);
    for (text, identical) in [("g g > h h", 2.0), ("g g > h h h", 6.0)] {
        let process = process(&model, text);
        let p = point(&process, 2);
        let field = |legs: &[usize]| {
            let sum = total(&Vec::from_iter(legs.iter().map(|&leg| p[leg])));
            3.0 * m2 / (v * (dot(sum, sum) - m2))
        };
        let phi = if p.len() == 4 {
            field(&[2, 3]) / v - 1.0 / (v * v)
        } else {
            let pairs = field(&[2, 3]) + field(&[2, 4]) + field(&[3, 4]);
            field(&[2, 3, 4]) * (pairs + 1.0 / v) / v - pairs / (v * v) + 2.0 / v.powi(3)
        };
        // Two helicities have (α_s/3π) φ s/2 each, for 8 colours, among 256 initial states.
        let amplitude = 0.118 / (3.0 * PI) * phi * dot(p[0], p[1]);
        let expected = 16.0 * amplitude * amplitude / (256.0 * identical);
        assert_close(born(&process, &p), expected, 1e-11, text);
    }
}
