//! Coupling powers, and the parameters that only electroweak processes feel.

use crate::host::{Host, MASSIVE, MASSLESS, TWO_QUARKS, assert_close};
use std::f64::consts::PI;

const E2: f64 = 4.0 * PI / 132.507;
/// With M_W = 80 and M_Z = 100.
const G2: f64 = E2 / 0.36;
const MASSES: &str = "mZ 100\nmW 80\nwZ 0\nwW 0\n";

/// u s → d c by a W has g⁴ s² / (4 (t − M²)²). In u d → u d, a gluon and a W interfere with
/// (4/9) g_s² g² s² / (t (u − M²)).
#[test]
fn powers_select_a_term() {
    let host = Host::new();
    let block = |a: usize, b: usize| format!("AlphasPower {a}\nAlphaPower {b}\n2 1 -> 2 1\n");
    let only_strong = "AlphasPower 1\n2 1 -> 2 1\nAlphasPower 0\n2 3 -> 1 4\n";
    let blocks = [block(2, 0), block(1, 1)].concat();
    host.restart(&format!(
        "{MASSES}AmplitudeType Tree\n{only_strong}{blocks}"
    ));
    let (s, t, u) = (1e6, -2e5, -8e5);
    let interference = 4.0 / 9.0 * 4.0 * PI * 0.118 * G2 * s * s / (t * (u - 6400.0));
    assert_close(host.tree(1, &MASSLESS), interference);
    assert_close(
        host.tree(2, &MASSLESS),
        (G2 * s / (t - 6400.0)).powi(2) / 4.0,
    );
    assert_close(host.tree(3, &MASSLESS), TWO_QUARKS);
    assert_close(host.tree(4, &MASSLESS), interference);
    assert_eq!(host.set("alpha", 2.0 / 132.507), 1);
    assert_close(host.tree(4, &MASSLESS), 2.0 * interference);
}

/// γγ → ℓℓ has 2e⁴ (a/b + b/a + 4m²s/(ab) (1 − m²s/(ab))), with a = m² − t and b = m² − u.
#[test]
fn a_lepton_has_its_mass_if_its_momentum_has() {
    let host = Host::new();
    host.restart("AmplitudeType Tree\n22 22 -> 15 -15");
    assert!(host.tree(1, &MASSIVE).is_nan());
    assert_eq!(host.set("mass(15)", 180.0), 1);
    let (a, b) = (0.26, 0.74);
    let x = 0.09 / (a * b);
    let massive = 2.0 * E2 * E2 * (a / b + b / a + 4.0 * x * (1.0 - x));
    assert_close(host.tree(1, &MASSIVE), massive);
    assert_close(host.tree(1, &MASSLESS), 2.0 * E2 * E2 * 4.25);
    assert_eq!(host.set("mass(15)", 170.0), 1);
    assert!(host.tree(1, &MASSIVE).is_nan());
}

/// Two massless legs and a Higgs boson at rest.
const HIGGS: [[f64; 5]; 3] = [
    [62.5, 0.0, 0.0, 62.5, 0.0],
    [62.5, 0.0, 0.0, -62.5, 0.0],
    [125.0, 0.0, 0.0, 0.0, 125.0],
];
const VEV2: f64 = 4.0 * 6400.0 / G2;

/// b b̄ → h has y² m_h² / (6 v²).
#[test]
fn a_yukawa_mass_is_apart_from_the_mass() {
    let host = Host::new();
    host.restart(&format!("{MASSES}AmplitudeType Tree\n5 -5 -> 25"));
    assert_eq!(host.tree(1, &HIGGS), 0.0);
    assert_eq!([host.set("yuk(5)", 3.0), host.set("mass(5)", 0.0)], [1, 1]);
    assert_close(host.tree(1, &HIGGS), 9.0 * 125.0 * 125.0 / (6.0 * VEV2));
}

/// g g → h has α_s² m_h⁴ / (576 π² v²).
#[test]
fn the_heft_model_has_the_higgs_gluon_vertex() {
    let host = Host::new();
    host.restart(&format!(
        "{MASSES}model sm_ckm\nmodel heft\nCouplingPower QCD 2\nAmplitudeType Tree\n21 21 -> 25"
    ));
    let expected = (0.118 * 125.0 * 125.0 / PI).powi(2) / (576.0 * VEV2);
    assert_close(host.tree(1, &HIGGS), expected);
}

/// In u c̄ → W⁺W⁻, massless d and s quarks add up to V_ud V_cd* + V_us V_cs*.
#[test]
fn the_phase_of_a_ckm_element_counts_from_the_second_w() {
    let host = Host::new();
    host.restart("mZ 200\nmW 180\nVud 0.6\nVcd 0.5\nVcs 0.5\nAmplitudeType Tree\n2 -4 -> 24 -24");
    let one_path = host.tree(1, &MASSIVE);
    assert!(one_path > 0.0);
    for (real, imaginary, factor) in [(0.6, 0.0, 4.0), (0.0, 0.6, 2.0), (-0.3, 0.0, 0.25)] {
        assert_eq!(
            [host.set("vckmsu", real), host.set("vckmisu", imaginary)],
            [1, 1]
        );
        assert_close(host.tree(1, &MASSIVE), factor * one_path);
    }
}
