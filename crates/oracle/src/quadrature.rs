//! Integrals in one dimension, by the tanh-sinh rule. It gives nearly all digits of a double for
//! functions that are smooth inside the range, whatever logarithms and roots they have at its ends.

use std::f64::consts::PI;
use std::sync::LazyLock;

/// The nodes and weights for the range from 0 to 1: x = 1/(1 + exp(−π sinh t)) at even steps in t.
static RULE: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| {
    let step = 0.05;
    let node = |i: i32| {
        let t = step * f64::from(i);
        let x = 1. / (1. + (-PI * t.sinh()).exp());
        (x, step * PI * t.cosh() * x * (1. - x))
    };
    (-60..=60).map(node).collect()
});

/// The nodes and weights for a range. There are none if it is empty.
fn nodes(low: f64, high: f64) -> impl Iterator<Item = (f64, f64)> {
    let scaled = move |&(x, weight): &(f64, f64)| (low + (high - low) * x, (high - low) * weight);
    let inside = move |&(x, _): &(f64, f64)| low < x && x < high;
    RULE.iter().map(scaled).filter(inside)
}

/// The nodes and weights for a range that these `edges`, in any order, cut into pieces.
pub fn piecewise_nodes(mut edges: Vec<f64>) -> Vec<(f64, f64)> {
    edges.sort_by(f64::total_cmp);
    edges.windows(2).flat_map(|x| nodes(x[0], x[1])).collect()
}

/// The integral of `f` from `low` to `high`, or zero if `high` is not above `low`.
pub fn integral(low: f64, high: f64, f: impl Fn(f64) -> f64) -> f64 {
    nodes(low, high).map(|(x, weight)| weight * f(x)).sum()
}

/// The dilogarithm Li₂(x), for x from 0 to 1.
pub fn dilogarithm(x: f64) -> f64 {
    -integral(0., x, |t| (-t).ln_1p() / t)
}
