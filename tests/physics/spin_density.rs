//! Spin-density matrices against |M|², closed forms, and the decays that analyse a spin.

use crate::common::momenta::{dot, rotated, total};
use crate::common::{assert_close, born, model, on_each_backend, point, points, process};
use bornite::{Complex64, Model, Momentum, Points, Process, Status};
use std::f64::consts::{FRAC_1_SQRT_2, PI};

fn density(process: &Process, momenta: &[Momentum], pair: [usize; 2]) -> Vec<Complex64> {
    let mut out = vec![Complex64::ZERO; momenta.len() / process.n_legs() * 81];
    process
        .spin_density(Points::new(momenta), pair, &mut out)
        .unwrap();
    out
}

/// ⟨a b|ρ|a b⟩ for a state of each of the two, by helicity.
fn projected(density: &[Complex64], [a, b]: [[Complex64; 3]; 2]) -> f64 {
    let state = |at: usize| a[at / 3] * b[at % 3];
    (0..81)
        .map(|at| (state(at / 9).conj() * density[at] * state(at % 9)).re)
        .sum()
}

/// The state of a `particle` with all its spin along the direction that `k` has in its rest frame, or against it if
/// `sign` is −1. Its components are Wigner's e^{−iλφ} d(θ) in the axes (θ̂, φ̂, p̂) of `p`.
fn aligned(is_vector: bool, p: Momentum, k: Momentum, sign: f64) -> [Complex64; 3] {
    let (theta, phi) = (p[1].hypot(p[2]).atan2(p[3]), p[2].atan2(p[1]));
    let along = |[x, y, z]: [f64; 3]| k[1] * x + k[2] * y + k[3] * z;
    let x = along([
        theta.cos() * phi.cos(),
        theta.cos() * phi.sin(),
        -theta.sin(),
    ]);
    let y = along([-phi.sin(), phi.cos(), 0.0]);
    let z = along([
        theta.sin() * phi.cos(),
        theta.sin() * phi.sin(),
        theta.cos(),
    ]);
    let z = (p[0] * z - p[1].hypot(p[2]).hypot(p[3]) * k[0]) / dot(p, p).sqrt();
    let (theta, phi) = (x.hypot(y).atan2(sign * z), (sign * y).atan2(sign * x));
    let (sin, cos) = (theta / 2.0).sin_cos();
    let entries = match is_vector {
        true => [
            (sin * sin, -1.0),
            (theta.sin() * FRAC_1_SQRT_2, 0.0),
            (cos * cos, 1.0),
        ],
        false => [(sin, -0.5), (0.0, 0.0), (cos, 0.5)],
    };
    entries.map(|(size, helicity)| Complex64::from_polar(size, -helicity * phi))
}

fn assert_constant(ratios: &[f64], what: &str) {
    ratios
        .iter()
        .for_each(|&ratio| assert_close(ratio, ratios[0], 1e-9, what));
}

#[test]
fn the_trace_of_two_legs_is_the_born() {
    for (text, pair) in [
        ("g g > t t~ g", [2, 3]),
        ("g g > t t~ g", [4, 0]),
        ("u u~ > w+ w- g g", [3, 2]),
        ("u d~ > w+{T} h", [2, 3]),
        ("e+ e- > t t~ a, t > b w+", [1, 4]),
        ("u u > u u QED<=2", [0, 2]),
    ] {
        for model in on_each_backend(&[(
            "beam_polarisation(2)",
            0.8 * f64::from(text.starts_with('e')),
        )]) {
            let process = process(&model, text);
            let momenta = points(&process, 11);
            let all = density(&process, &momenta, pair);
            for (own, point) in all.chunks(81).zip(momenta.chunks(process.n_legs())) {
                let trace = own.iter().step_by(10).map(|entry| entry.re).sum();
                assert_close(trace, born(&process, point), 1e-11, text);
                let alone = density(&process, point, pair);
                assert!((0..81).all(
                    |at| (own[at] - alone[at % 9 * 9 + at / 9].conj()).norm() <= 1e-11 * trace
                ));
            }
        }
    }
}

/// The charged lepton of a top or a W analyses its spin fully. So a chain is its production, projected on the spins
/// along the leptons, times a function of each decay's own invariants.
#[test]
fn decays_analyse_the_spins_of_outgoing_legs() {
    let model = model(&[("complex_mass", 0.0)]);
    let tops = "t t~, (t > w+ b, w+ > e+ ve), (t~ > w- b~, w- > e- ve~)";
    for (beams, stable, decaying, size) in [
        ("g g", "t t~", tops, 3),
        ("e+ e-", "t t~", tops, 3),
        ("u u~", "w+ w-", "w+ w-, w+ > e+ ve, w- > e- ve~", 2),
    ] {
        let stable = process(&model, &format!("{beams} > {stable}"));
        let chain = process(&model, &format!("{beams} > {decaying}"));
        let ratio = |seed: u64| {
            let p = point(&chain, seed);
            let decays = [&p[2..2 + size], &p[2 + size..]];
            let [one, other] = decays.map(total);
            let production = density(&stable, &[p[0], p[1], one, other], [2, 3]);
            let states = [(one, decays[0][0], 1.0), (other, decays[1][0], -1.0)];
            let states =
                states.map(|(parent, lepton, sign)| aligned(size == 2, parent, lepton, sign));
            let own = |decay: &[Momentum]| match decay {
                &[lepton, neutrino, b] => dot(total(decay), lepton) * dot(neutrino, b),
                _ => 1.0,
            };
            born(&chain, &p) / (projected(&production, states) * own(decays[0]) * own(decays[1]))
        };
        assert_constant(&Vec::from_iter((0..12).map(ratio)), decaying);
    }
}

#[test]
fn decays_analyse_the_spins_of_incoming_legs() {
    for (text, sign) in [
        ("t > e+ ve b", 1.0),
        ("t~ > e- ve~ b~", -1.0),
        ("w+ > e+ ve", 1.0),
        ("w- > e- ve~", -1.0),
    ] {
        let decay = process(&Model::new(), text);
        for seed in 0..8 {
            let turned = |p: &Momentum| {
                let moving = crate::common::momenta::boosted(*p, 0.7);
                rotated(
                    rotated(moving, 1, 0.4 * seed as f64 + 0.2),
                    3,
                    1.0 + seed as f64,
                )
            };
            let p = Vec::from_iter(point(&decay, seed).iter().map(turned));
            // The whole rate belongs to one state. The lepton has one helicity.
            let mut lepton = [Complex64::ZERO; 3];
            lepton[(1.0 + sign) as usize] = Complex64::ONE;
            let state = aligned(text.starts_with('w'), p[0], p[1], sign).map(|entry| entry.conj());
            let found = projected(&density(&decay, &p, [0, 1]), [state, lepton]);
            assert_close(found, born(&decay, &p), 1e-10, text);
        }
    }
}

#[test]
fn massless_legs_and_the_z_axis_are_limits() {
    let (massless, light) = (
        Model::new(),
        model(&[("mass(15)", 1e-7), ("mass(11)", 1e-7)]),
    );
    let text = "e+ e- > ta+ ta-";
    for seed in 0..4 {
        let p = point(&process(&massless, text), seed);
        // The first beam is tilted towards φ = 0, and the second towards φ = π.
        let tilts =
            [1e-9, -1e-9].map(|angle| Vec::from_iter(p.iter().map(|&p| rotated(p, 2, angle))));
        let tilted = |leg: usize| tilts.iter().find(|p| p[leg][1] > 0.0).unwrap();
        for pair in [[0, 1], [2, 3], [0, 2], [1, 3]] {
            let expected = density(&process(&massless, text), &p, pair);
            let mut others = vec![density(&process(&light, text), &p, pair)];
            others.extend(
                (pair[0] < 2 && pair[1] > 1)
                    .then(|| density(&process(&massless, text), tilted(pair[0]), pair)),
            );
            let size = expected.iter().map(|entry| entry.norm()).sum::<f64>();
            for found in others {
                assert!(
                    (0..81).all(|at| (found[at] - expected[at]).norm() < 1e-7 * size),
                    "{pair:?}"
                );
            }
        }
    }
}

#[test]
fn a_leg_at_rest_has_its_spin_along_z() {
    for text in ["t > e+ ve b", "w- > e- ve~"] {
        let decay = process(&Model::new(), text);
        let at_rest = point(&decay, 1);
        let moving = Vec::from_iter(
            at_rest
                .iter()
                .map(|&p| crate::common::momenta::boosted(p, 1e-9)),
        );
        let [found, expected] = [&at_rest, &moving].map(|p| density(&decay, p, [0, 1]));
        let size = born(&decay, &at_rest);
        assert!(
            (0..81).all(|at| (found[at] - expected[at]).norm() < 1e-7 * size),
            "{text}"
        );
    }
}

#[test]
fn the_gluons_of_a_scalar_have_parallel_polarisations() {
    // In the axes of each gluon, (|+ +⟩ + |− −⟩)/√2 is x x + y y up to a sign, as F F asks.
    let model = model(&[("higgs_gluon", 1.0)]);
    let decay = process(&model, "h > g g");
    let p = Vec::from_iter(point(&decay, 1).iter().map(|&p| rotated(p, 1, PI / 7.0)));
    let (found, half) = (density(&decay, &p, [1, 2]), born(&decay, &p) / 2.0);
    for at in [0, 8, 72, 80] {
        assert!(
            (found[at] - half).norm() < 1e-12 * half,
            "{at}: {}",
            found[at] / half
        );
    }
}

#[test]
fn the_entries_of_resonances_are_polarised_chains_and_add_up() {
    let decays = "z > e+ e-, z > e+ e-";
    let chain = process(&Model::new(), &format!("u u~ > z z, {decays}"));
    let p = point(&chain, 4);
    let found = density(&chain, &p, [6, 7]);
    assert_close(
        found.iter().map(|entry| entry.re).sum(),
        born(&chain, &p),
        1e-10,
        "the sum",
    );
    // Different states make the two bosons distinct.
    let polarised = process(&Model::new(), &format!("u u~ > z{{0}} z{{+}}, {decays}"));
    assert_close(
        found[10 * 5].re,
        born(&polarised, &p) / 2.0,
        1e-10,
        "{0} {+}",
    );
    let tops = process(&Model::new(), "g g > t t~, (t > b w+, w+ > e+ ve)");
    let p = point(&tops, 1);
    let found = density(&tops, &p, [6, 5]);
    let sum = (0..81)
        .filter(|at| at / 9 % 3 == at % 3)
        .map(|at| found[at].re)
        .sum();
    assert_close(sum, born(&tops, &p), 1e-10, "a resonance and a leg");
}

#[test]
fn a_pair_that_is_none_is_refused() {
    let process = process(&Model::new(), "g g > t t~");
    let (p, mut out) = (point(&process, 1), [Complex64::ZERO; 81]);
    for (pair, cause) in [([2, 2], "two different"), ([2, 4], "out of range")] {
        let error = process
            .spin_density(Points::new(&p), pair, &mut out)
            .unwrap_err();
        assert_eq!(error.status(), Status::InvalidArgument);
        assert!(error.to_string().contains(cause), "{error}");
    }
}
