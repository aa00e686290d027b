//! Dipoles, I, K and P of a process with several terms are the sums of those of its terms.

use crate::support::{Settings, assert_close, process};
use bornite::{Dipoles, Momentum, Process};
use std::collections::BTreeMap;

const ALPHA_S: [f64; 3] = [0.3, 0.118, 0.04];
const EFFECTIVE: Settings = &[("higgs_gluon", 1.0), ("mass(5)", 4.7)];

/// Values by a key of their own, and then by point.
type Table = BTreeMap<[usize; 3], Vec<f64>>;

/// Holds `values` of the whole, at each point's α_s, against those of its terms at the model's.
/// They have `extra` powers of α_s more than |M|².
fn assert_sum_of_terms(
    text: &str,
    settings: Settings,
    extra: i32,
    values: impl Fn(&Process, &[Momentum], Option<&[f64]>) -> Table,
) {
    let whole = process(text, settings);
    assert!(whole.terms().len() > 1, "{text}");
    let point = |seed| whole.random_point(700.0, seed).unwrap();
    let momenta = [point(1), point(2), point(3)].concat();
    let mut expected = Table::new();
    // Left free, a term would choose its scheme by its own graphs.
    let settings = &[
        settings,
        &[("complex_mass", whole.get("complex_mass").unwrap())],
    ]
    .concat();
    for term in whole.terms() {
        let orders = format!("QCD^2=={} QED^2=={}", 2 * term.alpha_s, 2 * term.alpha);
        for (key, row) in values(
            &process(&format!("{text} {orders}"), settings),
            &momenta,
            None,
        ) {
            let sums = expected.entry(key).or_insert(vec![0.0; ALPHA_S.len()]);
            for ((sum, value), alpha_s) in sums.iter_mut().zip(row).zip(ALPHA_S) {
                *sum += value * (alpha_s / 0.118).powi(term.alpha_s as i32 + extra);
            }
        }
    }
    let found = values(&whole, &momenta, Some(&ALPHA_S));
    assert!(found.keys().eq(expected.keys()), "{text}");
    for point in 0..ALPHA_S.len() {
        let column = |table: &Table| Vec::from_iter(table.values().map(|row| row[point]));
        assert_close(&column(&found), &column(&expected), 1e-11, text);
    }
}

/// The columns of `values[point][column]`.
fn columns(values: &[f64]) -> impl Iterator<Item = Vec<f64>> {
    let width = values.len() / ALPHA_S.len();
    (0..width).map(move |column| values[column..].iter().step_by(width).copied().collect())
}

#[test]
fn dipoles_follow_each_term() {
    for (text, settings) in [
        ("u u > u u g QED=2", &[][..]),
        ("u g > u d d~ QED=2", &[]),
        ("u u~ > d d~ u u~ QED=4", &[]),
        ("g g > b b~ g QED=2", EFFECTIVE),
        ("u g > u t t~ h QED=1", EFFECTIVE),
    ] {
        assert_sum_of_terms(text, settings, 0, |real, momenta, alpha_s| {
            let set = Dipoles::new(real).unwrap();
            let (mut real, mut values) = ([0.0; 3], vec![0.0; 3 * set.len()]);
            (set.evaluate(momenta, alpha_s, Some(&mut real), Some(&mut values), None)).unwrap();
            let keys = set
                .list()
                .iter()
                .map(|d| [d.emitter, d.emitted, d.spectator]);
            keys.zip(columns(&values))
                .chain([([0; 3], real.to_vec())])
                .collect()
        });
    }
}

#[test]
fn insertion_operators_follow_each_term() {
    for (text, settings) in [
        ("u u > u u g QED=2", &[][..]),
        ("g g > b b~ QED=2", EFFECTIVE),
    ] {
        assert_sum_of_terms(text, settings, 1, |born, momenta, alpha_s| {
            let (mut i, mut shifted, mut unshifted) = ([0.0; 9], [0.0; 39], [0.0; 3]);
            let (mu, eta, x) = ([91.0; 3], [0.1; 3], [0.6; 3]);
            born.insertion_i(momenta, alpha_s, &mu, &mut i).unwrap();
            (born.insertion_kp(
                momenta,
                alpha_s,
                &mu,
                1,
                &eta,
                &x,
                &mut shifted,
                &mut unshifted,
            ))
            .unwrap();
            let all = columns(&i)
                .chain(columns(&shifted))
                .chain(columns(&unshifted));
            (0..).map(|index| [index; 3]).zip(all).collect()
        });
    }
}
