//! A top that is a leg is stable, in u ū → t t̄ H by explicit Dirac matrices.

use crate::common::momenta::{METRIC, dot, total};
use crate::common::{SUMMED, UNIT_COUPLING, assert_close, born, changed, model, process};
use crate::lepton_pair::Couplings;
use bornite::{Complex64, Model, Momentum};
use std::array::from_fn;

type Dirac = [[Complex64; 4]; 4];

/// p̸ + m in the chiral representation.
fn slash(p: Momentum, mass: Complex64) -> Dirac {
    let (zero, across) = (Complex64::ZERO, Complex64::new(p[1], p[2]));
    let (plus, minus) = ((p[0] + p[3]).into(), (p[0] - p[3]).into());
    [
        [mass, zero, minus, -across.conj()],
        [zero, mass, -across, plus],
        [plus, across.conj(), mass, zero],
        [across, minus, zero, mass],
    ]
}

fn product(a: Dirac, b: Dirac) -> Dirac {
    from_fn(|r| from_fn(|c| (0..4).map(|k| a[r][k] * b[k][c]).sum()))
}

/// γ⁰ A† γ⁰.
fn barred(a: Dirac) -> Dirac {
    from_fn(|r| from_fn(|c| a[c ^ 2][r ^ 2].conj()))
}

/// Summed over spins and three colours, with g = 1.
fn by_traces(model: &Model, p: &[Momentum]) -> f64 {
    let couplings = Couplings::new(model);
    let mass = Complex64::from(173.0);
    let (top, antitop) = (total(&[p[2], p[4]]), total(&[p[3], p[4]]).map(|x| -x));
    let poles = [top, antitop].map(|q| dot(q, q) - mass * mass);
    let current = |mu: usize| -> Dirac {
        let gamma = slash(from_fn(|nu| f64::from(mu == nu)), Complex64::ZERO);
        let first = product(slash(top, mass), gamma);
        let second = product(gamma, slash(antitop, mass));
        from_fn(|r| from_fn(|c| first[r][c] / poles[0] + second[r][c] / poles[1]))
    };
    let term = |(mu, nu): (usize, usize)| {
        let metric = f64::from(mu == nu) * METRIC[mu];
        let light = 4.0 * (p[0][mu] * p[1][nu] + p[0][nu] * p[1][mu] - metric * dot(p[0], p[1]));
        let chain = [
            slash(p[2], mass),
            current(mu),
            slash(p[3], -mass),
            barred(current(nu)),
        ];
        let heavy = chain.into_iter().reduce(product).unwrap();
        light * (0..4).map(|i| heavy[i][i].re).sum::<f64>()
    };
    let traces: f64 = (0..16).map(|i| term((i / 4, i % 4))).sum();
    let yukawa_squared = (mass * mass / couplings.vev_squared()).norm();
    2.0 * yukawa_squared * traces / (2.0 * dot(p[0], p[1])).powi(2)
}

#[test]
fn the_width_of_a_leg_enters_no_propagator_and_no_coupling_in_either_scheme() {
    for (width, complex) in [(0.0, 0.0), (1.5, 0.0), (40.0, 0.0), (0.0, 1.0), (40.0, 1.0)] {
        let settings = [
            ("width(6)", width),
            ("complex_mass", complex),
            ("alpha_s", UNIT_COUPLING),
        ];
        let model = changed(model(SUMMED), &settings);
        let process = process(&model, "u u~ > t t~ h");
        let p = process.random_point(600.0, 1).unwrap();
        assert_close(
            born(&process, &p),
            by_traces(&model, &p),
            1e-11,
            format!("{settings:?}"),
        );
    }
}
