//! Electroweak processes against closed forms.

use crate::common::momenta::{dot, on_shell, shifted, total};
use crate::common::{
    Settings, assert_close, born, by_helicity, changed, model, point, process, terms,
};
use bornite::{Complex64, Model, Momentum, Process};
use std::f64::consts::{PI, SQRT_2};

// The default model.
const E_SQUARED: f64 = 4.0 * PI / 132.507;
const G_FERMI: f64 = 1.16639e-5;
const VEV_SQUARED: f64 = 1.0 / (SQRT_2 * G_FERMI);
const W_MASS: f64 = 80.419_002_445_756_16;
const Z_MASS: f64 = 91.188;
const SIN_SQUARED: f64 = 1.0 - W_MASS * W_MASS / (Z_MASS * Z_MASS);
const G_SQUARED: f64 = E_SQUARED / SIN_SQUARED;
const ALPHA_S: f64 = 0.118;

const NO_WIDTHS: Settings = &[("width(23)", 0.0), ("width(24)", 0.0), ("width(25)", 0.0)];

fn square(p: Momentum) -> f64 {
    dot(p, p)
}

/// s, (p₀ − p₂)² and (p₀ − p₃)².
fn mandelstam(p: &[Momentum]) -> [f64; 3] {
    [(1.0, p[1]), (-1.0, p[2]), (-1.0, p[3])].map(|(sign, q)| square(shifted(p[0], sign, q)))
}

/// A 2 → 2 point in its rest frame, with this cosine between the legs 0 and 2.
fn scattering(process: &Process, energy: f64, cos: f64) -> Vec<Momentum> {
    let (m, sin) = (process.masses(), (1.0 - cos * cos).sqrt());
    let pair = |a: f64, b: f64, sin: f64, cos: f64| {
        let s = energy * energy;
        let p = ((s - (a + b).powi(2)) * (s - (a - b).powi(2))).sqrt() / (2.0 * energy);
        [(p, a), (-p, b)].map(|(p, mass)| on_shell([0.0, p * sin, 0.0, p * cos], mass))
    };
    [pair(m[0], m[1], 0.0, 1.0), pair(m[2], m[3], sin, cos)].concat()
}

#[test]
fn bhabha_scattering_with_the_z_width_in_both_channels() {
    let process = process(&Model::new(), "e+ e- > e+ e-");
    let norm = (SIN_SQUARED * (1.0 - SIN_SQUARED)).sqrt();
    let (left, right) = ((SIN_SQUARED - 0.5) / norm, SIN_SQUARED / norm);
    let pole = Complex64::new(Z_MASS * Z_MASS, -Z_MASS * 2.441404);
    let exchange = |q2: f64, couplings: f64| 1.0 / q2 + couplings / (q2 - pole);
    for (energy, cos) in [(10.0, 0.3), (91.0, -0.6), (3000.0, 0.99)] {
        let p = scattering(&process, energy, cos);
        let [s, t, u] = mandelstam(&p);
        let alike = |g: f64| (u * (exchange(s, g * g) + exchange(t, g * g))).norm_sqr();
        let unlike = |q2: f64, other: f64| 2.0 * (other * exchange(q2, left * right)).norm_sqr();
        let expected =
            E_SQUARED.powi(2) * (alike(left) + alike(right) + unlike(s, t) + unlike(t, s));
        assert_close(born(&process, &p), expected, 1e-11, energy);
    }
}

/// Fermi's 64 G_F² (p_μ·p_ν̄)(p_e·p_ν), times the W's propagator.
#[test]
fn muon_decay_measures_the_fermi_constant() {
    let muon = changed(model(NO_WIDTHS), &[("mass(13)", 0.105_658)]);
    let other = changed(muon.clone(), &[("g_fermi", 2e-5), ("mass(24)", 60.0)]);
    for (model, g_fermi, mass) in [(muon, G_FERMI, W_MASS), (other, 2e-5, 60.0)] {
        let process = process(&model, "mu- > e- ve~ vm");
        let p = point(&process, 1);
        let propagator = 1.0 / (1.0 - square(total(&p[1..3])) / (mass * mass));
        let expected = 64.0 * (g_fermi * propagator).powi(2) * dot(p[0], p[2]) * dot(p[1], p[3]);
        assert_close(born(&process, &p), expected, 1e-11, g_fermi);
    }
}

/// The width is |M|²/(16πM) = α_s² M³/(72π³v²).
#[test]
fn the_higgs_boson_decays_to_gluons() {
    let process = process(&model(&[("higgs_gluon", 1.0)]), "h > g g");
    let width = ALPHA_S.powi(2) * 125.0_f64.powi(3) / (72.0 * PI.powi(3) * VEV_SQUARED);
    let found = born(&process, &point(&process, 1));
    assert_close(found, 16.0 * PI * 125.0 * width, 1e-11, "h > g g");
}

/// h → f f̄ has |M|² = 2 N (y/v)² (M² − 4m²).
#[test]
fn a_yukawa_mass_follows_the_mass_until_it_is_set() {
    let cases: [(Settings, &str, f64, f64); 4] = [
        (&[("mass(15)", 1.777)], "h > ta+ ta-", 1.777, 1.0),
        (&[("yukawa(13)", 0.1)], "h > mu+ mu-", 0.1, 1.0),
        (&[("yukawa(5)", 2.9)], "h > b b~", 2.9, 3.0),
        (
            &[("yukawa(5)", 2.9), ("mass(5)", 4.7)],
            "h > b b~",
            2.9,
            3.0,
        ),
    ];
    for (settings, text, yukawa, colours) in cases {
        let process = process(&model(settings), text);
        let room = 125.0 * 125.0 - 4.0 * process.masses()[1].powi(2);
        let expected = 2.0 * colours * yukawa * yukawa / VEV_SQUARED * room;
        assert_close(born(&process, &point(&process, 1)), expected, 1e-11, text);
    }
}

/// It is u d̄ → W g with the charge (Q_u t_d + Q_d t_u)/(t_u + t_d), which vanishes at cos θ = −1/3.
/// A width of the W would fill the zero.
#[test]
fn the_radiation_zero_of_w_and_photon() {
    let process = process(&model(&[("complex_mass", 0.0)]), "u d~ > a w+");
    let at = |cos: f64| scattering(&process, 300.0, cos);
    for p in [at(0.5), at(-0.3), at(-0.9)] {
        let [s, t, u] = mandelstam(&p);
        let charge = (2.0 * u - t) / (3.0 * (t + u));
        let shape = (t * t + u * u + 2.0 * s * W_MASS * W_MASS) / (t * u);
        let expected = E_SQUARED * G_SQUARED / 6.0 * charge * charge * shape;
        assert_close(born(&process, &p), expected, 1e-11, t);
    }
    assert!(born(&process, &at(-1.0 / 3.0)).abs() < 1e-14 * born(&process, &at(0.5)));
}

/// Single graphs grow as E⁴. What is left is the amplitude of the Goldstone bosons: their contact
/// term, and a W in the t and u channels.
#[test]
fn longitudinal_bosons_scatter_as_goldstone_bosons() {
    for (precision, energy, tolerance) in [(0.0, 2e4, 1e-3), (1.0, 1e5, 1e-4), (1.0, 1e7, 1e-8)] {
        for (higgs, cos) in [(125.0, 0.3), (40.0, -0.7_f64)] {
            let settings = [("precision", precision), ("mass(25)", higgs)];
            let process = process(&changed(model(NO_WIDTHS), &settings), "w+ w- > z z");
            let exchange = G_SQUARED / 2.0 * (3.0 + cos * cos) / (1.0 - cos * cos);
            let amplitude = exchange - higgs * higgs / VEV_SQUARED;
            let found = by_helicity(&process, &scattering(&process, energy, cos), &[0; 4])[0];
            assert_close(found, amplitude * amplitude / 18.0, tolerance, energy);
        }
    }
}

#[test]
fn the_accuracy_estimate_sees_the_cancellation_at_100_tev() {
    for text in ["w+ w- > w+ w-", "w+ w- > z z", "u u~ > w+ w- z"] {
        let [double, exact, adaptive] = [0.0, 1.0, 2.0].map(|precision| {
            process(
                &changed(model(NO_WIDTHS), &[("precision", precision)]),
                text,
            )
        });
        let mut errors = Vec::new();
        for seed in 0..40 {
            let p = double.random_point(1e5, seed).unwrap();
            let (mut value, mut estimate) = ([0.0], [0.0]);
            (double.evaluate_with_accuracy(&p, None, &mut value, &mut estimate)).unwrap();
            let truth = born(&exact, &p);
            errors.push(((value[0] / truth - 1.0).abs(), estimate[0]));
            assert_close(born(&adaptive, &p), truth, 1e-7, text);
        }
        let missed = errors
            .iter()
            .filter(|(error, estimate)| *error > 10.0 * estimate);
        assert!(missed.count() <= 1, "{text}: {errors:?}");
        assert!(
            errors.iter().all(|(error, _)| *error < 1e-3),
            "{text}: {errors:?}"
        );
    }
}

/// A constant Higgs field h multiplies the top's mass by 1 + h/v, and so α_s below the top by
/// 1 + α_s h/(3πv). A soft Higgs boson of momentum k therefore multiplies the amplitude of
/// u ū → t t̄ by α_s/(3πv), and by Σ m²/(v p·k) from the outgoing tops.
#[test]
fn the_low_energy_theorem_fixes_the_sign_of_the_higgs_gluon_vertex() {
    let model = model(&[("higgs_gluon", 1.0), ("mass(25)", 1e-4), ("width(25)", 0.0)]);
    let (hard, soft) = (
        process(&model, "u u~ > t t~"),
        process(&model, "u u~ > t t~ h QED=1"),
    );
    let mut p = scattering(&hard, 600.0, 0.4);
    let without = born(&hard, &p);
    p.push(on_shell([0.0, 3e-4, 5e-4, -2e-4], 1e-4));
    soft.put_on_shell(&mut p).unwrap();
    let tops = 173.0 * 173.0 * (1.0 / dot(p[2], p[4]) + 1.0 / dot(p[3], p[4]));
    let gluon = ALPHA_S / (3.0 * PI);
    let expected = [tops * tops, 2.0 * tops * gluon, gluon * gluon];
    let found = terms(&soft, &p, None);
    assert_eq!(found.len(), 3);
    for (found, expected) in found.into_iter().zip(expected) {
        assert_close(found, without * expected / VEV_SQUARED, 1e-4, "soft h");
    }
}

/// d s̄ → W⁻ W⁺ has a u and a t in the t channel, with V_ud V_us* and V_td V_ts*. The top's width
/// tells a phase from its opposite.
#[test]
fn a_ckm_phase_turns_one_graph_against_another() {
    let light = [("ckm(2,1)", 0.8), ("ckm(2,3)", 0.5), ("width(6)", 60.0)];
    let alone = process(&model(&light), "d s~ > w- w+");
    let p = scattering(&alone, 400.0, 0.2);
    let t = mandelstam(&p)[1];
    for phase in [0.0, 1.0, -1.0, PI] {
        let heavy = [
            ("ckm(6,1)", 0.6),
            ("ckm(6,3)", 0.7),
            ("ckm_phase(6,1)", phase),
        ];
        let both = process(&changed(model(&light), &heavy), "d s~ > w- w+");
        let top =
            Complex64::from_polar(0.42, phase) / Complex64::new(t - 173.0 * 173.0, 173.0 * 60.0);
        let expected = born(&alone, &p) * (1.0 + top * t / 0.4).norm_sqr();
        assert_close(born(&both, &p), expected, 1e-11, phase);
    }
}

#[test]
fn alpha_follows_from_the_fermi_constant_in_two_forms() {
    let alpha = |w: Complex64, z: Complex64| SQRT_2 * 1.2e-5 * (w * (1.0 - w / z)).norm() / PI;
    let real = alpha(6400.0.into(), (Z_MASS * Z_MASS).into());
    let complex = alpha(
        Complex64::new(6400.0, -80.0 * 2.0476),
        Complex64::new(Z_MASS * Z_MASS, -Z_MASS * 2.441404),
    );
    let (scheme, modulus) = (("complex_mass", 1.0), ("g_fermi_modulus", 1.0));
    let cases: [(Settings, f64); 5] = [
        (&[], real),
        (&[scheme], real),
        (&[modulus], real),
        (&[modulus, scheme], complex),
        (&[("alpha", 0.007), ("mass(23)", 95.0)], 0.007),
    ];
    for (settings, expected) in cases {
        let model = changed(model(&[("g_fermi", 1.2e-5), ("mass(24)", 80.0)]), settings);
        assert_close(
            model.get("alpha").unwrap(),
            expected,
            1e-14,
            format!("{settings:?}"),
        );
    }
}
