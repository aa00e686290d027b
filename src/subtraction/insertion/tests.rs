//! The integrated dipoles against quadratures of the splitting functions of hep-ph/0201036.

use super::heavy_splitting;
use super::i_operator;
use super::kp_operator::KpSum;
use super::number::Number;
use super::pair::Pair;
use super::partons::{Parton, T_R, Theory};
use crate::model::Model;
use crate::simd::Single;
use std::f64::consts::{FRAC_PI_2, PI};

fn both_dipoles(theory: &Theory, j: &Parton, k: &Parton, s: f64, log_mu2: f64) -> [f64; 3] {
    i_operator::both_dipoles(theory, j, k, s.into(), log_mu2.into()).map(Number::get)
}

fn non_singular(theory: &Theory, emitter: &Parton, pair: &Pair<Single>) -> f64 {
    pair.non_singular(theory, emitter).get()
}

fn theory(parameters: &[(&str, f64)]) -> Theory {
    let mut model = Model::new();
    for (name, value) in parameters {
        model.set(name, *value).unwrap();
    }
    Theory::new(&model).unwrap()
}

/// The tanh-sinh rule, which does not mind logarithms and roots at the ends.
fn integrate(low: f64, high: f64, f: impl Fn(f64) -> f64) -> f64 {
    let step = 1.0 / 32.0;
    let node = |i: i32| {
        let t = step * f64::from(i);
        let u = FRAC_PI_2 * t.sinh();
        let x = low + (high - low) / (1.0 + (-2.0 * u).exp());
        (x > low && x < high).then(|| f(x) * t.cosh() / u.cosh().powi(2))
    };
    (-110..=110).filter_map(node).sum::<f64>() * step * FRAC_PI_2 * 0.5 * (high - low)
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64, case: impl std::fmt::Debug) {
    assert!(
        (found - expected).abs() <= tolerance * expected.abs().max(1.0),
        "{case:?}: {found}, expected {expected}"
    );
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Splitting {
    QuarkGluon,
    GluonGluon,
    QuarkAntiquark,
}

/// ∫ [dpᵢ] ⟨V⟩/((pᵢ + pⱼ)² − mᵢⱼ²) over `from` < y/y₊ < `to`, without its colour factor and in
/// units of α_s/2π. `mu` is the quark's mass and `mu_k` the spectator's, in units of Q.
fn final_final(splitting: Splitting, mu: f64, mu_k: f64, kappa: f64, from: f64, to: f64) -> f64 {
    let (i2, j2, ij2) = match splitting {
        Splitting::QuarkGluon => (0.0, mu * mu, mu * mu),
        Splitting::GluonGluon => (0.0, 0.0, 0.0),
        Splitting::QuarkAntiquark => (mu * mu, mu * mu, 0.0),
    };
    let k2 = mu_k * mu_k;
    let s = 1.0 - i2 - j2 - k2;
    let root = ((1.0 - ij2 - k2).powi(2) - 4.0 * ij2 * k2).sqrt();
    let (y_minus, y_plus) = (2.0 * i2 / s, 1.0 - 2.0 * mu_k * (1.0 - mu_k) / s);
    let over_z = |y: f64| {
        let v = ((2.0 * k2 + s * (1.0 - y)).powi(2) - 4.0 * k2)
            .max(0.0)
            .sqrt()
            / (s * (1.0 - y));
        let v_i = ((s * y).powi(2) - 4.0 * i2 * j2).max(0.0).sqrt() / (s * y + 2.0 * i2);
        let middle = (2.0 * i2 + s * y) / (2.0 * (i2 + j2 + s * y));
        let (low, high) = (middle * (1.0 - v * v_i), middle * (1.0 + v * v_i));
        let kernel = |z: f64| {
            let spin = z * (1.0 - z) - (1.0 - kappa) * low * high;
            let eikonal = |z: f64| 1.0 / (1.0 - z * (1.0 - y));
            match splitting {
                Splitting::QuarkGluon => {
                    let v_born = root / (1.0 - ij2 - k2);
                    2.0 * eikonal(1.0 - z) - v_born / v * (2.0 - z + 2.0 * j2 / (s * y))
                }
                Splitting::GluonGluon => 2.0 * (eikonal(z) + eikonal(1.0 - z) + (spin - 2.0) / v),
                Splitting::QuarkAntiquark => {
                    (1.0 - 2.0 * (spin - kappa * i2 / (2.0 * i2 + s * y))) / v
                }
            }
        };
        (1.0 - y) / (s * y + i2 + j2 - ij2) * integrate(low, high, kernel)
    };
    s * s / root * integrate((from * y_plus).max(y_minus), to * y_plus, over_z)
}

fn pair_of(mu_j: f64, mu_k: f64) -> Pair<Single> {
    let q = 1000.0;
    Pair::new(
        (q * q * (1.0 - mu_j * mu_j - mu_k * mu_k)).into(),
        q * mu_j,
        q * mu_k,
    )
}

#[test]
fn the_cut_on_a_quark_removes_the_integral_of_its_dipole() {
    let theory = theory(&[]);
    for mu_j in [0.0, 1e-6, 0.02, 0.3, 0.59] {
        for mu_k in [0.0, 1e-6, 0.02, 0.4] {
            for alpha in [1e-3, 0.2, 0.99] {
                let quark = theory.quark(1000.0 * mu_j, false);
                let found = pair_of(mu_j, mu_k).removed(&theory, &quark, alpha).get();
                let expected = final_final(Splitting::QuarkGluon, mu_j, mu_k, 0.0, alpha, 1.0);
                assert_close(found, expected, 1e-8, (mu_j, mu_k, alpha));
            }
        }
    }
}

#[test]
fn the_cut_on_a_gluon_removes_the_integral_of_its_dipoles() {
    for kappa in [0.0, 2.0 / 3.0, 1.3] {
        let theory = theory(&[("dipole_kappa", kappa), ("n_f", 4.0)]);
        for mu_k in [0.0, 1e-3, 0.3, 0.95] {
            for alpha in [1e-3, 0.2, 0.99] {
                let gluon = theory.gluon(false);
                let found = pair_of(0.0, mu_k).removed(&theory, &gluon, alpha).get();
                let dipole = |splitting| final_final(splitting, 0.0, mu_k, kappa, alpha, 1.0);
                let expected = 0.5 * dipole(Splitting::GluonGluon)
                    + 4.0 * T_R / 3.0 * dipole(Splitting::QuarkAntiquark);
                assert_close(found, expected, 1e-8, (kappa, mu_k, alpha));
            }
        }
    }
}

#[test]
fn a_heavy_pair_adds_the_whole_integral_of_its_dipole() {
    for kappa in [0.0, 2.0 / 3.0] {
        for mass in [4.7, 173.0, 400.0] {
            let options = [("dipole_kappa", kappa), ("dipole_massive_splitting", 1.0)];
            let theory = theory(&[options[0], options[1], ("mass(6)", mass)]);
            for mu_k in [0.0, 0.01, 0.3] {
                for alpha in [0.01, 0.5, 1.0] {
                    let found =
                        heavy_splitting::final_final(&theory, &pair_of(0.0, mu_k), alpha).get();
                    let splitting = Splitting::QuarkAntiquark;
                    let dipole = final_final(splitting, mass / 1000.0, mu_k, kappa, 0.0, alpha);
                    assert_close(found, T_R / 3.0 * dipole, 1e-8, (kappa, mass, mu_k, alpha));
                }
            }
        }
    }
}

/// As α → 0 only gluons below some energy in the emitter's rest frame are left. Their integral in
/// 4 − 2ε dimensions fixes the pole and the constant, which differences between two α do not see.
#[test]
fn a_narrow_cut_leaves_the_soft_integral_of_two_massive_quarks() {
    let (alpha, mu) = (1e-11, 91.0_f64);
    let theory = theory(&[("dipole_alpha", alpha)]);
    for (s, m_1, m_2) in [
        (9e5, 173.0, 173.0),
        (4e4, 173.0, 20.0),
        (2.1e3, 10.0, 100.0),
    ] {
        let (mut pole, mut finite) = (0.0, 0.0);
        for (m_j, m_k) in [(m_1, m_2), (m_2, m_1)] {
            let q = f64::sqrt(s + m_j * m_j + m_k * m_k);
            let cut = alpha * ((q - m_k).powi(2) - m_j * m_j) / (2.0 * m_j);
            let energy = s / (2.0 * m_j);
            let momentum = (energy * energy - m_k * m_k).sqrt();
            let eikonal = |cos: f64| s / m_j / (m_j + energy - momentum * cos) - 1.0;
            let log = |cos: f64| ((1.0 - cos) * (1.0 + cos) * (cut / mu).powi(2)).ln();
            pole -= 0.5 * integrate(-1.0, 1.0, eikonal);
            finite += 0.5 * integrate(-1.0, 1.0, |cos| eikonal(cos) * log(cos));
        }
        let [j, k] = [m_1, m_2].map(|mass| theory.quark(mass, false));
        let found = both_dipoles(&theory, &j, &k, s, 2.0 * mu.ln());
        assert_eq!(found[0], 0.0);
        assert_close(found[1], pole, 1e-10, (s, m_1, m_2));
        assert_close(found[2], finite, 1e-8, (s, m_1, m_2));
    }
}

/// Two quarks at relative rest do not radiate: the pole vanishes, and the constant has a limit.
#[test]
fn i_is_smooth_at_threshold() {
    for alpha in [1.0, 0.1] {
        let theory = theory(&[("dipole_alpha", alpha)]);
        let [j, k] = [173.0, 4.7].map(|mass| theory.quark(mass, false));
        let at =
            |excess: f64| both_dipoles(&theory, &j, &k, 2.0 * 173.0 * 4.7 * (1.0 + excess), 9.0);
        for excess in [1e-12, 1e-15, 0.0, -1e-15] {
            assert_close(at(excess)[1], 0.0, 1e-8, (alpha, excess));
            assert_close(at(excess)[2], at(1e-10)[2], 1e-7, (alpha, excess));
        }
    }
}

/// Two terms of V^NS are a logarithm that vanishes as s, over s.
#[test]
fn a_soft_gluon_beside_a_massive_quark_loses_no_digits() {
    let pair = Pair::new(1e-9.into(), 173.0, 0.0);
    let [plain, shifted] =
        [2.0 / 3.0, 5.0 / 3.0].map(|k| theory(&[("dipole_kappa", k), ("n_f", 0.0)]));
    let quark = non_singular(&plain, &plain.quark(173.0, false), &pair);
    assert_close(
        quark + 0.5 * pair.s.get().ln(),
        1.0 + PI * PI / 6.0,
        1e-12,
        "quark",
    );
    let gluon = |theory: &Theory| non_singular(theory, &theory.gluon(false), &pair.swapped());
    assert_close(gluon(&shifted) - gluon(&plain), 0.25, 1e-12, "gluon");
}

/// A small mass multiplies a one-loop amplitude by the factor Z of Mitov and Moch, hep-ph/0612149.
/// I must change by the opposite amount, whatever the partner is.
#[test]
fn a_small_mass_changes_i_by_the_universal_factor() {
    let (s, mass, log_mu2) = (1e6, 1e-6_f64, 9.0);
    let log = log_mu2 - 2.0 * mass.ln();
    let z = [
        1.0,
        log + 0.5,
        0.5 * log * log + 0.5 * log + 2.0 + PI * PI / 6.0,
    ];
    for alpha in [1.0, 0.03] {
        let theory = theory(&[("dipole_alpha", alpha), ("dipole_kappa", 0.0)]);
        let quarks = [(0.0, false), (0.0, true), (173.0, false)].map(|(m, i)| theory.quark(m, i));
        for partner in quarks
            .into_iter()
            .chain([false, true].map(|i| theory.gluon(i)))
        {
            let [massive, massless] = [mass, 0.0]
                .map(|m| both_dipoles(&theory, &theory.quark(m, false), &partner, s, log_mu2));
            for order in 0..3 {
                let case = (alpha, partner, order);
                assert_close(massive[order] + z[order], massless[order], 1e-6, case);
            }
        }
    }
}

/// K + P of an incoming parton with one final partner, folded with the density (1 − ξ)³/ξ.
fn folded(theory: &Theory, parton: Parton, partner: Parton, steps: &[f64]) -> f64 {
    let (eta, density) = (0.1_f64, |xi: f64| (1.0 - xi).powi(3) / xi);
    let integrand = |x: f64| {
        let mut sum = KpSum::new(theory, parton, eta.into(), x.into());
        sum.add(&partner, 1e6.into(), (2.0 * 91_f64.ln()).into());
        let [same, other, unshifted] = sum.weights().map(Number::get);
        -parton.casimir * ((same + other) * density(eta / x) / density(eta) + unshifted)
    };
    let edges: Vec<f64> = [&[eta], steps, &[1.0 - 1e-12]].concat();
    edges
        .windows(2)
        .map(|e| integrate(e[0], e[1], integrand))
        .sum()
}

#[test]
fn k_is_continuous_as_a_quark_loses_its_mass() {
    for alpha in [1.0, 0.05] {
        let theory = theory(&[("dipole_alpha", alpha)]);
        let steps: &[f64] = if alpha < 1.0 { &[1.0 - alpha] } else { &[] };
        for parton in [theory.quark(0.0, true), theory.gluon(true)] {
            let [massive, massless] =
                [1e-5, 0.0].map(|mass| folded(&theory, parton, theory.quark(mass, false), steps));
            assert_close(massive, massless, 1e-6, (alpha, parton));
        }
    }
}

/// In K, where no logarithm of its mass is left, a very light heavy quark is one more light one.
#[test]
fn k_is_continuous_as_a_heavy_flavour_becomes_light() {
    for alpha in [1.0, 0.05] {
        let common = [("dipole_alpha", alpha), ("dipole_massive_splitting", 1.0)];
        let steps: &[f64] = if alpha < 1.0 { &[1.0 - alpha] } else { &[] };
        let [heavy, light] = [0.05, 0.0].map(|mass| {
            let theory = theory(&[common[0], common[1], ("mass(6)", mass)]);
            folded(&theory, theory.quark(0.0, true), theory.gluon(false), steps)
        });
        assert_close(heavy, light, 1e-6, alpha);
    }
}
