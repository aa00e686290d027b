//! On-shell photons, Z, W and Higgs bosons: the textbook widths, and sums over CKM elements.

use crate::common::momenta::{dot, outgoing_momenta};
use crate::common::{
    MIXING, SUMMED, all_helicities, assert_all_close, assert_close, born, by_helicity, changed,
    model, point, process, with_mixing,
};
use crate::lepton_pair::{Couplings, charge};
use bornite::Model;
use std::f64::consts::{PI, SQRT_2};

const MZ: f64 = 91.188;
const MW: f64 = 80.419_002_445_756_16;
const FERMI: f64 = 1.16639e-5;

/// Källén's λ(1, a, b).
fn triangle(a: f64, b: f64) -> f64 {
    (1.0 - a - b).powi(2) - 4.0 * a * b
}

/// Γ = |M|² √λ / (16π M).
fn width(model: &Model, text: &str) -> f64 {
    let process = process(model, text);
    let m = process.masses();
    let phase_space = triangle((m[1] / m[0]).powi(2), (m[2] / m[0]).powi(2)).sqrt();
    born(&process, &point(&process, 1)) * phase_space / (16.0 * PI * m[0])
}

#[test]
fn z_widths() {
    let sin2 = 1.0 - (MW / MZ).powi(2);
    let model = model(&[("mass(5)", 20.0)]);
    for (text, axial, charge, mass) in [
        ("z > u u~", 0.5, 2.0 / 3.0, 0.0),
        ("z > s~ s", -0.5, -1.0 / 3.0, 0.0),
        ("z > b b~", -0.5, -1.0 / 3.0, 20.0),
    ] {
        let (vector, r) = (axial - 2.0 * charge * sin2, (mass / MZ).powi(2));
        let shape = vector * vector * (1.0 + 2.0 * r) + axial * axial * (1.0 - 4.0 * r);
        let expected = FERMI * MZ.powi(3) / (2.0 * SQRT_2 * PI) * shape * (1.0 - 4.0 * r).sqrt();
        assert_close(width(&model, text), expected, 1e-12, text);
    }
}

#[test]
fn w_widths_with_mixing_and_unequal_masses() {
    let model = with_mixing(model(&[("mass(5)", 20.0), ("mass(4)", 8.0)]));
    for (text, element, masses) in [
        ("w+ > u d~", MIXING[0][0], [0.0, 0.0]),
        ("w- > s u~", MIXING[0][1], [0.0, 0.0]),
        ("w+ > d~ c", MIXING[1][0], [8.0, 0.0]),
        ("w- > c~ b", MIXING[1][2], [8.0, 20.0]),
    ] {
        let [a, b] = masses.map(|m: f64| (m / MW).powi(2));
        let shape = (1.0 - (a + b) / 2.0 - (a - b).powi(2) / 2.0) * triangle(a, b).sqrt();
        let expected = FERMI * MW.powi(3) / (2.0 * SQRT_2 * PI) * element * element * shape;
        assert_close(width(&model, text), expected, 1e-12, text);
    }
}

#[test]
fn higgs_widths() {
    for (text, higgs, quark, n) in [
        ("h > b b~", 125.0, 4.7, 3.0),
        ("h > t~ t", 500.0, 173.0, 5.0),
    ] {
        let model = model(&[("mass(5)", 4.7), ("mass(25)", higgs), ("n_colours", n)]);
        let velocity = (1.0 - 4.0 * quark * quark / (higgs * higgs)).sqrt();
        let expected = n * FERMI * higgs * quark * quark / (4.0 * SQRT_2 * PI) * velocity.powi(3);
        assert_close(width(&model, text), expected, 1e-12, text);
    }
}

#[test]
fn top_widths() {
    for (text, element, mass) in [
        ("t > b w+", MIXING[2][2], 4.7),
        ("t~ > w- d~", MIXING[2][0], 0.0),
    ] {
        let model = with_mixing(model(&[("mass(5)", 4.7)]));
        let [w, b] = [MW, mass].map(|m| (m / 173.0).powi(2));
        let shape = ((1.0 - b).powi(2) + w * (1.0 + b) - 2.0 * w * w) * triangle(w, b).sqrt();
        let expected = FERMI * 173f64.powi(3) / (8.0 * SQRT_2 * PI) * element * element * shape;
        assert_close(width(&model, text), expected, 1e-12, text);
    }
}

/// With a massless b, the W⁺ is left-handed or longitudinal in the ratio 2 M_W² : m_t².
#[test]
fn w_helicity_fractions_in_top_decay() {
    let left = 2.0 * MW * MW / (2.0 * MW * MW + 173.0 * 173.0);
    for (text, expected) in [
        ("t > b w+", [left, 1.0 - left, 0.0]),
        ("t~ > b~ w-", [0.0, 1.0 - left, left]),
    ] {
        let process = process(&Model::new(), text);
        let (p, all) = (point(&process, 3), all_helicities(&process));
        let mut fractions = [0.0; 3];
        for (helicities, value) in all.iter().zip(by_helicity(&process, &p, &all.concat())) {
            fractions[(helicities[2] + 1) as usize] += value / born(&process, &p);
        }
        assert_all_close(&fractions, &expected, 1.0, 1e-13, text);
    }
}

/// 0 → V q q̄ g is 4 N C_F g² (g_L² + g_R²) (t² + u² + 2 s M²) / (t u) in the channel q q̄ → V g.
#[test]
fn a_vector_boson_with_three_partons_in_every_crossing() {
    let complex = [
        ("complex_mass", 1.0),
        ("width(23)", 20.0),
        ("width(24)", 5.0),
    ];
    check_three_partons(with_mixing(model(SUMMED)));
    check_three_partons(with_mixing(changed(model(SUMMED), &complex)));
}

fn check_three_partons(model: Model) {
    // A boson that is a leg has no width in the couplings.
    let [no_z, no_w] = ["width(23)", "width(24)"].map(|leg| changed(model.clone(), &[(leg, 0.0)]));
    let (neutral, charged) = (Couplings::new(&no_z), Couplings::new(&no_w));
    let photon = |code| 2.0 * neutral.e2 * charge(code).powi(2);
    let z = |code| neutral.z(code, -1).norm_sqr() + neutral.z(code, 1).norm_sqr();
    let w = |up, down| charged.w_squared().norm() * charged.mixing(up, down).powi(2);
    for (text, [q, anti_q, g], strength, mass) in [
        ("u u~ > a g", [0, 1, 3], photon(2), 0.0),
        ("g d > d a", [1, 2, 0], photon(1), 0.0),
        ("a g > c c~", [2, 3, 1], photon(4), 0.0),
        ("d d~ > g z", [0, 1, 2], z(1), MZ),
        ("u~ g > z u~", [0, 3, 1], z(2), MZ),
        ("z > b b~ g", [1, 2, 3], z(5), MZ),
        ("u s~ > w+ g", [0, 1, 3], w(2, 3), MW),
        ("w- c > g d", [1, 3, 2], w(4, 1), MW),
        ("w- > g u~ d", [2, 3, 1], w(2, 1), MW),
    ] {
        let process = process(&model, text);
        let p = process.random_point(200.0, 6).unwrap();
        let k = outgoing_momenta(&process, &p);
        let [s, t, u] = [(q, anti_q), (q, g), (anti_q, g)].map(|(a, b)| 2.0 * dot(k[a], k[b]));
        let shape = (t * t + u * u + 2.0 * s * mass * mass) / (t * u).abs();
        let expected = 16.0 * 4.0 * PI * 0.118 * strength * shape;
        assert_close(born(&process, &p), expected, 1e-11, text);
    }
}

#[test]
fn each_w_channel_carries_its_ckm_element_and_unitarity_restores_the_sum() {
    let (unit, mixed) = (model(SUMMED), with_mixing(model(SUMMED)));
    for pattern in [
        "u D~ > e+ ve g g",
        "g u > w+ D g",
        "e- u > ve D g",
        "u c > w+ D c",
    ] {
        let diagonal = process(&unit, &pattern.replace('D', "d"));
        let p = point(&diagonal, 8);
        let whole = born(&diagonal, &p);
        let found = ["d", "s", "b"].map(|d| born(&process(&mixed, &pattern.replace('D', d)), &p));
        assert_all_close(
            &found,
            &MIXING[0].map(|v| v * v * whole),
            whole,
            1e-12,
            pattern,
        );
        assert_close(found.iter().sum(), whole, 1e-12, pattern);
    }
}

#[test]
fn mixing_keeps_the_interference_of_identical_quarks_and_leaves_neutral_currents_alone() {
    let (unit, mixed) = (model(SUMMED), with_mixing(model(SUMMED)));
    for (text, diagonal, element) in [
        ("u s > w+ s s", "u d > w+ d d", MIXING[0][1]),
        ("c c > e+ ve c d", "u u > e+ ve u d", MIXING[1][0]),
        ("c d > w+ s d", "u s > w+ d s", MIXING[1][1]),
        ("u d > e+ e- u d", "u d > e+ e- u d", 1.0),
        ("u d > u d g", "u d > u d g", 1.0),
    ] {
        let diagonal = process(&unit, diagonal);
        let p = point(&diagonal, 9);
        let expected = element * element * born(&diagonal, &p);
        assert_close(born(&process(&mixed, text), &p), expected, 1e-12, text);
    }
}

/// Mass effects are of order m²/s, here 10⁻¹⁴, where no pair of legs is collinear.
#[test]
fn a_light_massive_quark_joins_the_massless_one() {
    let light = model(&[("mass(5)", 1e-4)]);
    for text in [
        "g g > b b~ g",
        "b b > b b g",
        "e+ e- > b b~ b b~",
        "g g > t b~ w-",
        "b g > z b g",
    ] {
        let (massless, massive) = (process(&Model::new(), text), process(&light, text));
        let expected = born(&massless, &point(&massless, 2));
        assert_close(born(&massive, &point(&massive, 2)), expected, 1e-9, text);
    }
}
