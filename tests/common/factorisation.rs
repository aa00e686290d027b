//! Soft and collinear factorisation, written out from Catani and Seymour, hep-ph/9605323, without
//! the library's dipoles. Values must be `SUMMED`. Each function returns real / limit − 1.

use super::momenta::{
    contracted, dot, massless_invariant, on_shell, scaled, shifted, total, transverse,
};
use super::{Random, born, casimir, correlators};
use bornite::{Momentum, Process};
use std::f64::consts::{PI, TAU};

fn coupling_squared(process: &Process) -> f64 {
    4.0 * PI * process.model().get("alpha_s").unwrap()
}

/// The process without the leg `emitted`, and with the leg `parent.0` turned into `parent.1`.
fn reduced(real: &Process, emitted: usize, parent: Option<(usize, i32)>) -> Process {
    let mut pdg = real.pdg().to_vec();
    if let Some((leg, code)) = parent {
        pdg[leg] = code;
    }
    pdg.remove(emitted);
    Process::from_pdg(real.model(), real.n_incoming(), &pdg).unwrap()
}

/// The outgoing gluon `soft` gets 10⁻⁹ of the energy, so that the limit holds to about 10⁻⁷:
/// |M|² → −g² Σᵢₖ pᵢ·pₖ / (pᵢ·q pₖ·q) ⟨Tᵢ·Tₖ⟩, with i = k for massive legs.
pub fn soft_limit(real: &Process, soft: usize, seed: u64) -> f64 {
    let reduced = reduced(real, soft, None);
    let hard = super::point(&reduced, seed);
    let energy = total(&hard[..real.n_incoming()])[0];
    let mut point = hard.clone();
    point.insert(soft, scaled(1e-9 * energy, Random::new(seed).direction()));
    real.put_on_shell(&mut point).unwrap();

    let (q, colour) = (point[soft], correlators(&reduced, &hard).colour);
    let term = |(index, correlator): (usize, &f64)| {
        let (a, b) = (hard[index / hard.len()], hard[index % hard.len()]);
        -dot(a, b) / (dot(a, q) * dot(b, q)) * correlator
    };
    let limit = coupling_squared(real) * colour.iter().enumerate().map(term).sum::<f64>();
    born(real, &point) / limit - 1.0
}

/// Replaces the massless `point[i]` by z p + k and inserts (1 − z) p − k at `j` > `i`.
pub fn split(point: &[Momentum], i: usize, j: usize, z: f64, k: Momentum) -> Vec<Momentum> {
    let mut longer = point.to_vec();
    longer[i] = on_shell(shifted(scaled(z, point[i]), 1.0, k), 0.0);
    longer.insert(
        j,
        on_shell(shifted(scaled(1.0 - z, point[i]), -1.0, k), 0.0),
    );
    longer
}

/// The massless outgoing legs `i` < `j` become collinear at k_T = 10⁻⁶ E, at a fixed azimuth:
/// |M|² → 2g²/sᵢⱼ ⟨P⟩ with the spin-dependent splitting functions. `j` is a gluon, or the two are
/// a quark pair. The mean over ±k_T removes the correction linear in k_T.
pub fn collinear_limit(real: &Process, i: usize, j: usize, seed: u64) -> f64 {
    let (first, second) = (real.pdg()[i], real.pdg()[j]);
    let parent = if second == 21 { first } else { 21 };
    let reduced = reduced(real, j, Some((i, parent)));
    let hard = super::point(&reduced, seed);
    let mut random = Random::new(seed);
    let z = 0.2 + 0.6 * random.uniform();
    let k = transverse(hard[i], TAU * random.uniform());

    let all = correlators(&reduced, &hard);
    let (unpolarised, along_k) = (all.born[0], contracted(&all.spin[16 * i..], k, k));
    let charge = casimir(parent, real.model().get("n_colours").unwrap());
    let kernel = match (first, second) {
        (21, 21) => {
            let soft = z / (1.0 - z) + (1.0 - z) / z;
            2.0 * charge * (soft * unpolarised + 2.0 * z * (1.0 - z) * along_k)
        }
        (_, 21) => charge * (1.0 + z * z) / (1.0 - z) * unpolarised,
        _ => 0.5 * (unpolarised - 4.0 * z * (1.0 - z) * along_k),
    };
    let residue = |sign: f64| {
        let mut point = split(&hard, i, j, z, scaled(sign * 1e-6 * hard[i][0], k));
        real.put_on_shell(&mut point).unwrap();
        born(real, &point) * massless_invariant(point[i], point[j])
    };
    (residue(1.0) + residue(-1.0)) / (4.0 * coupling_squared(real) * kernel) - 1.0
}

/// One soft limit and one collinear limit of each kind that the process has among its outgoing
/// legs, with their names. Gluons must be listed after the quarks that emit them.
pub fn each_kind_of_limit(real: &Process, seed: u64) -> Vec<(&'static str, f64)> {
    let (pdg, legs) = (real.pdg(), real.n_incoming()..real.n_legs());
    let light = |leg: usize| pdg[leg].abs() <= 6 && real.masses()[leg] == 0.0;
    let pairs = || {
        legs.clone()
            .flat_map(|i| (i + 1..legs.end).map(move |j| (i, j)))
    };
    let collinear = |(i, j)| collinear_limit(real, i, j, seed);
    let soft = legs.clone().find(|&leg| pdg[leg] == 21);
    let two_gluons = pairs().find(|&(i, j)| pdg[i] == 21 && pdg[j] == 21);
    let quark_gluon = pairs().find(|&(i, j)| light(i) && pdg[j] == 21);
    let two_quarks = pairs().find(|&(i, j)| light(i) && pdg[j] == -pdg[i]);
    [
        ("soft", soft.map(|leg| soft_limit(real, leg, seed))),
        ("g -> g g", two_gluons.map(collinear)),
        ("q -> q g", quark_gluon.map(collinear)),
        ("g -> q q~", two_quarks.map(collinear)),
    ]
    .into_iter()
    .filter_map(|(name, off)| Some((name, off?)))
    .collect()
}
