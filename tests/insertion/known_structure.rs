//! I against known one-loop amplitudes, and P against the evolution of parton densities.

use crate::tools::{Born, COUPLING, assert_within, nodes};
use std::f64::consts::PI;

const MU: f64 = 70.0;
const C_F: f64 = 4.0 / 3.0;

/// Checks the leading coefficients of I, in units of α_s/2π |M|².
#[track_caller]
fn assert_i(born: &Born, expected: &[f64]) {
    let unit = COUPLING * born.value();
    for (order, (found, expected)) in born.i(MU).into_iter().zip(expected).enumerate() {
        assert_within(found / unit, *expected, 1e-10, (&born.process, order));
    }
}

/// (1 + β²)/2β ln((1 + β)/(1 − β)) of a top pair with the squared mass `s`.
fn cusp(s: f64) -> f64 {
    let beta = (1.0 - 4.0 * 173.0 * 173.0 / s).sqrt();
    (1.0 + beta * beta) / beta * beta.atanh()
}

/// The quark form factor gives C_F (μ²/s)^ε (−2/ε² − 3/ε − 8 + π²), with −7 for −8 in dimensional
/// reduction and without the π² for spacelike momenta. With I it leaves the same in both schemes.
#[test]
fn i_and_the_quark_form_factor_leave_a_constant() {
    for (text, j, k, timelike) in [
        ("e+ e- > u u~", 2, 3, true),
        ("z > d d~", 1, 2, true),
        ("u d~ > e+ ve", 0, 1, true),
        ("e- u > e- u", 1, 3, false),
    ] {
        for (reduction, constant) in [(0.0, -8.0), (1.0, -7.0)] {
            let born = Born::new(text, &[("dimensional_reduction", reduction)]);
            let log = (MU * MU / born.s(j, k)).ln();
            let pi2 = if timelike { PI * PI } else { 0.0 };
            let form_factor = [
                -2.0,
                -3.0 - 2.0 * log,
                constant + pi2 - 3.0 * log - log * log,
            ];
            let left = [0.0, 0.0, 2.0 - PI * PI + pi2];
            assert_i(
                &born,
                &[0, 1, 2].map(|order| C_F * (left[order] - form_factor[order])),
            );
        }
    }
}

#[test]
fn the_poles_are_those_of_three_jets_for_any_colours_and_flavours() {
    for (n, n_f) in [(3.0, 5.0), (4.0, 0.0), (2.0, 3.0)] {
        let born = Born::new("e+ e- > u u~ g", &[("n_colours", n), ("n_f", n_f)]);
        let log = |j, k| (MU * MU / born.s(j, k)).ln();
        let c_f = (n * n - 1.0) / (2.0 * n);
        let logs = n * (log(2, 4) + log(3, 4)) - log(2, 3) / n;
        assert_i(
            &born,
            &[2.0 * c_f + n, 3.0 * c_f + 11.0 / 6.0 * n - n_f / 3.0 + logs],
        );
    }
}

#[test]
fn the_pole_is_that_of_the_heavy_quark_form_factor() {
    let born = Born::new("e+ e- > t t~", &[]);
    assert_i(&born, &[0.0, 2.0 * C_F * (1.0 - cusp(1e6))]);
}

/// The structure is that of Catani, Dittmaier and Trócsányi, hep-ph/0011222, with the colour
/// factors of one gluon in the s channel.
#[test]
fn the_poles_are_those_of_top_pairs_from_light_quarks() {
    for n in [3.0, 5.0] {
        let born = Born::new("u u~ > t t~", &[("n_colours", n)]);
        let log = |k| (173.0 * MU / born.s(0, k)).ln();
        let c_f = (n * n - 1.0) / (2.0 * n);
        let s_channel = (cusp(1e6) - (MU * MU / 1e6).ln()) / n;
        let crossed = 2.0 * (n - 2.0 / n) * log(2) + 4.0 / n * log(3);
        assert_i(&born, &[2.0 * c_f, 5.0 * c_f + s_channel + crossed]);
    }
}

/// One-loop |M|² is larger in dimensional reduction by C_F/2 for each massless quark and C_A/6
/// for each gluon (Kunszt, Signer and Trócsányi, hep-ph/9305239). K and P stay in MSbar.
#[test]
fn dimensional_reduction_shifts_i_for_the_massless_partons() {
    let [conventional, reduced] =
        [0.0, 1.0].map(|on| Born::new("u g > t t~ u", &[("dimensional_reduction", on)]));
    let [double, single, finite] = conventional.i(MU).map(|i| i / (COUPLING * reduced.value()));
    assert_i(&reduced, &[double, single, finite - C_F - 0.5]);
    assert_eq!(
        reduced.kp(MU, 1, 0.1, 0.4),
        conventional.kp(MU, 1, 0.1, 0.4)
    );
}

/// A change of μ_F undoes the evolution of the densities. Each density 1/ξ² picks out the second
/// moment of one splitting function.
#[test]
fn p_has_the_second_moments_of_the_splitting_functions() {
    let born = Born::new("s~ g > t t~ s~", &[("n_f", 4.0), ("dipole_alpha", 0.3)]);
    let eta = 1e-10;
    for (beam, parent) in (0..2).flat_map(|beam| (-6..=6).map(move |parent| (beam, parent))) {
        let density = |flavour, xi: f64| {
            if flavour == parent {
                (eta / xi).powi(2)
            } else {
                0.0
            }
        };
        let [low, high] =
            [MU, MU * 0.5f64.exp()].map(|mu| born.fold(mu, beam, &[eta, 1.0], density));
        let moment = match (parent, born.flavour(beam)) {
            (-3, -3) => -4.0 / 3.0 * C_F,
            (0, -3) => 1.0 / 6.0,
            (0, 0) => -4.0 / 3.0,
            (-4..=4, 0) => 4.0 / 3.0 * C_F,
            _ => 0.0,
        };
        assert_within(
            (low - high) / (COUPLING * born.value()),
            moment,
            1e-7,
            (beam, parent),
        );
    }
}

/// The cut regions lie at x < 1, so the weight of the unshifted density cannot depend on them.
#[test]
fn the_end_point_does_not_depend_on_the_cuts() {
    for (name, alpha) in ["dipole_alpha_fi", "dipole_alpha_if", "dipole_alpha_ii"]
        .into_iter()
        .flat_map(|name| [0.01, 0.5, 0.9].map(|alpha| (name, alpha)))
    {
        let [cut, whole] = [alpha, 1.0].map(|alpha| Born::new("u g > t t~ u", &[(name, alpha)]));
        let steps = [
            0.0,
            173f64.powi(2) / cut.s(1, 2),
            173f64.powi(2) / cut.s(1, 3),
        ];
        let steps = steps.map(|ratio| (1.0 - alpha * (1.0 + ratio)).max(0.2));
        let mut edges = [&[0.2, 1.0][..], &steps].concat();
        edges.sort_by(f64::total_cmp);
        let change = |(x, weight)| weight * (cut.kp(MU, 1, 0.2, x).1 - whole.kp(MU, 1, 0.2, x).1);
        let integral: f64 = nodes(&edges, 40, 1).into_iter().map(change).sum();
        assert_within(integral, 0.0, 1e-8 * whole.value(), (name, alpha));
    }
}
