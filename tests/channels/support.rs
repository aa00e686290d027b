use crate::common::{Settings, model, with_mixing};
use bornite::{Channels, Model, Momentum};

pub const TABLE: usize = 13 * 13;

#[track_caller]
pub fn set(model: &Model, text: &str) -> Channels {
    Channels::new(model, text).unwrap()
}

/// Sets of every kind: one and several orders, massive legs, a top inside, a closed gluon trace,
/// labels for leptons, other beams and a decay.
pub fn samples() -> Vec<Channels> {
    let plain: [(&str, Settings); 12] = [
        ("p p > j j j", &[("mass(4)", 1.5), ("mass(5)", 4.7)]),
        ("p p > e+ e- j j", &[("dipole_alpha", 0.3)]),
        ("p p > j t t~", &[("n_colours", 4.0)]),
        (
            "define q = g d d~ b b~; q q > w+ w- q",
            &[("complex_mass", 1.0), ("width(6)", 1.5)],
        ),
        ("define q = g u u~ d d~; q q > q q q QED=2", &[]),
        ("define q = g u u~ d d~; q q > q q q QED^2==2", &[]),
        ("define q = g u u~; q q > h q q", &[("higgs_gluon", 1.0)]),
        (
            "define q = g u u~; q q > b b~ q QED=2",
            &[("higgs_gluon", 1.0), ("mass(5)", 4.7)],
        ),
        ("p p > l+ vl j", &[]),
        ("e- p > e- j j", &[]),
        ("a p > j j j", &[("average", 0.0)]),
        ("z > j j j j", &[("symmetry_factor", 0.0)]),
    ];
    let mut mixed = with_mixing(Model::new());
    mixed.set("ckm_phase(2,3)", 0.7).unwrap();
    let sets = plain
        .iter()
        .map(|(text, settings)| set(&model(settings), text));
    sets.chain([set(&mixed, "define q = g u u~ d d~ s s~; q q > w+ w- q")])
        .collect()
}

pub fn points(set: &Channels, count: usize) -> Vec<Momentum> {
    let point = |seed| set.random_point(1200.0, seed).unwrap();
    (0..count as u64).flat_map(point).collect()
}

/// A different α_s for each point.
pub fn couplings(count: usize) -> Vec<f64> {
    (0..count).map(|point| 0.1 + 0.01 * point as f64).collect()
}

/// The row and the column of a channel in a table.
pub fn columns(set: &Channels, channel: usize) -> [usize; 2] {
    let pdg = set.pdg(channel).unwrap();
    [0, 1].map(|beam| match pdg[beam] {
        code if code.abs() <= 6 && beam < set.n_incoming() => (6 + code) as usize,
        _ => 6,
    })
}

pub fn entry(set: &Channels, channel: usize) -> usize {
    let [row, column] = columns(set, channel);
    13 * row + column
}

pub fn largest(values: &[f64]) -> f64 {
    values
        .iter()
        .fold(f64::MIN_POSITIVE, |largest, x| largest.max(x.abs()))
}

#[track_caller]
pub fn tables(set: &Channels, momenta: &[Momentum]) -> Vec<f64> {
    let mut tables = vec![f64::NAN; TABLE * momenta.len() / set.n_legs()];
    set.evaluate(momenta, None, None, Some(&mut tables))
        .unwrap();
    tables
}
