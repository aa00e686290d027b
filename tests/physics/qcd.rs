//! Closed forms of QCD for any number of colours N, with V = N² − 1 and g = 1. The 2 → 2 forms are
//! those of Ellis, Stirling and Webber, "QCD and Collider Physics", summed rather than averaged.

use crate::common::factorisation::each_kind_of_limit;
use crate::common::momenta::{dot, outgoing_momenta};
use crate::common::parke_taylor::{self, MANY_COLOURS, with_negative};
use crate::common::{
    SUMMED, UNIT_COUPLING, assert_all_close, assert_close, born, by_helicity, casimir, changed,
    correlators, model, point, process,
};
use bornite::Model;

const COLOURS: [f64; 5] = [2.0, 3.0, 4.0, 5.0, 11.0];

fn summed(n: f64) -> Model {
    changed(
        model(SUMMED),
        &[("n_colours", n), ("alpha_s", UNIT_COUPLING)],
    )
}

/// q q′ → q q′.
fn unlike(n: f64, s: f64, t: f64, u: f64) -> f64 {
    2.0 * (n * n - 1.0) * (s * s + u * u) / (t * t)
}

/// q q → q q.
fn alike(n: f64, s: f64, t: f64, u: f64) -> f64 {
    unlike(n, s, t, u) + unlike(n, s, u, t) - 4.0 * (n * n - 1.0) / n * s * s / (t * u)
}

/// q q̄ → g g.
fn annihilation(n: f64, s: f64, t: f64, u: f64) -> f64 {
    let v = n * n - 1.0;
    2.0 * v / n * (v / (t * u) - 2.0 * n * n / (s * s)) * (t * t + u * u)
}

fn four_gluons(n: f64, s: f64, t: f64, u: f64) -> f64 {
    16.0 * (n * n - 1.0) * n * n * (3.0 - t * u / (s * s) - s * u / (t * t) - s * t / (u * u))
}

#[test]
fn massless_two_to_two_in_every_crossing() {
    for n in COLOURS {
        let model = summed(n);
        let p = point(&process(&model, "g g > g g"), n as u64);
        let [s, t, u] = [
            2.0 * dot(p[0], p[1]),
            -2.0 * dot(p[0], p[2]),
            -2.0 * dot(p[0], p[3]),
        ];
        for (text, expected) in [
            ("u d > u d", unlike(n, s, t, u)),
            ("u d > d u", unlike(n, s, u, t)),
            ("c~ b > c~ b", unlike(n, u, t, s)),
            ("u u~ > d d~", unlike(n, t, s, u)),
            ("u u > u u", alike(n, s, t, u)),
            ("s~ s~ > s~ s~", alike(n, s, t, u)),
            ("u u~ > u u~", alike(n, u, t, s)),
            ("u u~ > u~ u", alike(n, t, u, s)),
            ("u u~ > g g", annihilation(n, s, t, u)),
            ("g g > d~ d", annihilation(n, s, t, u)),
            ("u g > u g", -annihilation(n, t, s, u)),
            ("g d~ > d~ g", -annihilation(n, u, t, s)),
            ("g g > g g", four_gluons(n, s, t, u)),
        ] {
            let found = born(&process(&model, text), &p);
            assert_close(found, expected, 1e-12, format!("{text}, N = {n}"));
        }
    }
}

/// `legs` names the light pair and the heavy pair of light → Q Q̄.
#[test]
fn heavy_quarks_two_to_two_in_every_crossing() {
    for n in COLOURS {
        let (model, v) = (changed(summed(n), &[("mass(5)", 4.7)]), n * n - 1.0);
        for (text, legs, sign) in [
            ("u u~ > t t~", [0, 1, 2, 3], 1.0),
            ("b~ b > d d~", [2, 3, 0, 1], 1.0),
            ("t u > t u", [1, 3, 0, 2], 1.0),
            ("g g > t t~", [0, 1, 2, 3], 1.0),
            ("g g > b~ b", [0, 1, 2, 3], 1.0),
            ("t t~ > g g", [2, 3, 0, 1], 1.0),
            ("g b~ > b~ g", [0, 3, 1, 2], -1.0),
        ] {
            let process = process(&model, text);
            let p = point(&process, 7);
            let [a, b, heavy, _] = legs.map(|leg| outgoing_momenta(&process, &p)[leg]);
            let (t1, t2) = (-dot(a, heavy) / dot(a, b), -dot(b, heavy) / dot(a, b));
            let rho = 2.0 * process.masses()[legs[2]].powi(2) / dot(a, b);
            let expected = if process.pdg().contains(&21) {
                let spins = t1 * t1 + t2 * t2 + rho - rho * rho / (4.0 * t1 * t2);
                2.0 * v / n * (v / (t1 * t2) - 2.0 * n * n) * spins
            } else {
                2.0 * v * (t1 * t1 + t2 * t2 + rho / 2.0)
            };
            assert_close(
                born(&process, &p),
                sign * expected,
                1e-11,
                format!("{text}, N = {n}"),
            );
        }
    }
}

#[test]
fn five_gluons_are_the_sum_of_their_parke_taylor_amplitudes() {
    let p = point(&process(&Model::new(), "g g > g g g"), 3);
    let three = process(&summed(3.0), "g g > g g g");
    let pairs = (0..5).flat_map(|a| (0..a).map(move |b| (a, b)));
    let mhv = pairs.map(|(a, b)| parke_taylor::squared(&three, &p, &with_negative(&three, a, b)));
    // Parity doubles the sum, and up to five gluons the colour factor is N³V.
    let per_colour = 2.0 * mhv.sum::<f64>() / (27.0 * 8.0);
    for n in COLOURS {
        let found = born(&process(&summed(n), "g g > g g g"), &p);
        assert_close(found, per_colour * n.powi(3) * (n * n - 1.0), 1e-12, n);
    }
}

#[test]
fn parke_taylor_by_helicity_with_exact_colour() {
    let all = [2.0, 3.0, MANY_COLOURS];
    for (text, negative, colours) in [
        ("g g > g g", (0, 2), &all[..]),
        ("g g > g g g", (3, 4), &all),
        ("g g > g g g g", (0, 1), &all),
        ("g g > g g g g g", (1, 5), &[2.0, MANY_COLOURS]),
        ("u u~ > g g", (1, 2), &all),
        ("g d > g d g", (3, 0), &all),
        ("g g > g u~ g u", (3, 4), &all),
        ("d~ g > g g d~ g g", (0, 6), &[2.0, MANY_COLOURS]),
    ] {
        for &n in colours {
            let process = process(&summed(n), text);
            let (p, mhv) = (
                point(&process, 11),
                with_negative(&process, negative.0, negative.1),
            );
            let mirrored: Vec<i32> = mhv.iter().map(|h| -h).collect();
            let expected = parke_taylor::squared(&process, &p, &mhv);
            let found = by_helicity(&process, &p, &[mhv, mirrored].concat());
            assert_all_close(
                &found,
                &[expected; 2],
                expected,
                1e-10,
                format!("{text}, N = {n}"),
            );
        }
    }
}

/// With three partons, colour conservation gives 2 Tᵢ·Tₖ = C_j − Cᵢ − Cₖ.
#[test]
fn three_partons_have_correlators_fixed_by_their_charges() {
    for n in COLOURS {
        for text in ["e+ e- > u u~ g", "u g > w+ d", "g t > t h", "t > b w+ g"] {
            let process = process(&summed(n), text);
            let found = correlators(&process, &point(&process, 1));
            let charges: Vec<f64> = process.pdg().iter().map(|&c| casimir(c, n)).collect();
            let (legs, sum) = (charges.len(), charges.iter().sum::<f64>());
            let entry = |index: usize| match (charges[index / legs], charges[index % legs]) {
                (0.0, _) | (_, 0.0) => 0.0,
                (own, _) if index / legs == index % legs => own,
                (a, b) => sum / 2.0 - a - b,
            };
            let expected: Vec<f64> = (0..legs * legs).map(|i| entry(i) * found.born[0]).collect();
            assert_all_close(&found.colour, &expected, found.born[0], 1e-13, text);
        }
    }
}

/// The limits tie each correlator to the |M|² of another process, which does not use it.
#[test]
fn correlators_give_the_soft_and_collinear_limits_for_any_n() {
    for n in [2.0, 3.0, 5.0] {
        for text in [
            "g g > g g g",
            "g g > g g g g g",
            "u g > u g g g",
            "u u > u u g g",
            "u u~ > u u~ d d~ g",
            "g g > t t~ u u~ g",
            "t u > t u g g",
            "e+ e- > u u~ u u~ g",
            "u g > e+ ve d g g",
            "g g > t t~ h g g",
            "z > u u~ d d~ g",
        ] {
            for (limit, off) in each_kind_of_limit(&process(&summed(n), text), 2) {
                assert!(off.abs() < 1e-5, "{text}, N = {n}, {limit}: {off:e}");
            }
        }
    }
}

#[test]
fn couplings_and_divisors_are_those_reported() {
    for (text, powers, average, symmetry) in [
        ("g g > g g g", (3, 0), 256.0, 6.0),
        ("u g > u g g", (3, 0), 96.0, 2.0),
        ("g g > t t~ t t~", (4, 0), 256.0, 4.0),
        ("e+ e- > u u~ g g", (2, 2), 4.0, 2.0),
        ("a g > u u~", (1, 1), 32.0, 1.0),
        ("u d~ > w+", (0, 1), 36.0, 1.0),
        ("g g > t t~ h", (2, 1), 256.0, 1.0),
        ("z > d d~ g", (1, 1), 3.0, 1.0),
        ("t > b w+", (0, 1), 6.0, 1.0),
    ] {
        let usual = process(&Model::new(), text);
        assert_eq!(
            (usual.alpha_s_power(), usual.alpha_power()),
            powers,
            "{text}"
        );
        assert_eq!(
            (usual.average_divisor(), usual.symmetry_divisor()),
            (average, symmetry)
        );
        let p = point(&usual, 4);
        let stronger = [("alpha_s", 2.0 * 0.118), ("alpha", 3.0 / 132.507)];
        let found = born(&process(&changed(model(SUMMED), &stronger), text), &p);
        let factor = 2f64.powi(powers.0 as i32) * 3f64.powi(powers.1 as i32) * average * symmetry;
        assert_close(found, factor * born(&usual, &p), 1e-12, text);
    }
}
