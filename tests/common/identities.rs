//! Identities that every process obeys. Each function returns the violation over the Born.
//!
//! Photons, and gluons in the Feynman gauge, are polarised in the temporal gauge of the frame that the
//! momenta come in. A boost therefore adds a multiple of its momentum to each polarisation vector, and
//! tests their Ward identities. The light-cone gauge is the same in every frame, and is held against the
//! colour-ordered amplitudes, which are always in the Feynman gauge.

use super::momenta::{Frame, METRIC, contracted, scaled, shifted, transverse};
use super::{
    all_helicities, borns, by_helicity, casimir, correlators, deviation, gluons, spin_colour,
};
use bornite::{Complex64, Momentum, Process};

/// The Born, ⟨Tᵢ·Tₖ⟩ and the spin correlations with a transformed vector are the same in `frame`.
pub fn frame_dependence(process: &Process, point: &[Momentum], frame: &Frame) -> f64 {
    let moved = frame.point(point);
    let (here, there) = (correlators(process, point), correlators(process, &moved));
    let born = here.born[0];
    let mut worst = deviation(&[super::born(process, &moved)], &[born], born);
    worst = worst.max(deviation(&there.born, &here.born, born));
    worst = worst.max(deviation(&there.colour, &here.colour, born));
    for leg in gluons(process) {
        let v = transverse(point[leg], 0.4 + leg as f64);
        let w = frame.vector(v);
        let before = contracted(&here.spin[16 * leg..], v, v);
        let after = contracted(&there.spin[16 * leg..], w, w);
        worst = worst.max(deviation(&[after], &[before], born));
        let before = spin_colour(process, point, leg, &[v]);
        let after = spin_colour(process, &moved, leg, &[w]);
        worst = worst.max(deviation(&after, &before, born));
    }
    worst
}

/// The amplitudes with the colour matrix give each helicity, in a batch and alone, and their sum.
pub fn gauge_dependence(process: &Process, point: &[Momentum]) -> f64 {
    let (flows, all) = (process.n_colour_flows(), all_helicities(process));
    let mut matrix = vec![f64::NAN; flows * flows];
    process.colour_matrix(&mut matrix).unwrap();
    let divisor = process.average_divisor() * process.symmetry_divisor();
    let square = |helicities: &Vec<i32>| {
        let mut each = vec![Complex64::from(f64::NAN); flows];
        (process.amplitudes(point, None, helicities, &mut each)).unwrap();
        let term =
            |(at, entry): (usize, &f64)| (each[at / flows].conj() * each[at % flows]).re * entry;
        matrix.iter().enumerate().map(term).sum::<f64>() / divisor
    };
    let expected: Vec<f64> = all.iter().map(square).collect();
    let alone = all.iter().flat_map(|one| by_helicity(process, point, one));
    let sum = expected.iter().sum();
    let batch = by_helicity(process, point, &all.concat());
    deviation(&[super::born(process, point)], &[sum], sum)
        .max(deviation(&batch, &expected, sum))
        .max(deviation(&Vec::from_iter(alone), &expected, sum))
}

/// ⟨Tᵢ·Tₖ⟩ is symmetric, has Cᵢ on its diagonal and rows that sum to zero.
pub fn colour_violation(process: &Process, point: &[Momentum]) -> f64 {
    let (n, colour) = (point.len(), correlators(process, point).colour);
    let born = super::born(process, point);
    let n_colours = process.model().get("n_colours").unwrap();
    let mut worst: f64 = 0.0;
    for (i, row) in colour.chunks(n).enumerate() {
        let charge = casimir(process.pdg()[i], n_colours);
        let column: Vec<f64> = (0..n).map(|k| colour[k * n + i]).collect();
        let found = [row[i], row.iter().sum()];
        worst = worst.max(deviation(&found, &[charge * born, 0.0], born));
        worst = worst.max(deviation(row, &column, born));
        if charge == 0.0 {
            worst = worst.max(deviation(row, &vec![0.0; n], born));
        }
    }
    worst
}

/// The tensor of a gluon or photon is symmetric and transverse with the Born as its trace, other legs
/// have none, and a gluon's spin-colour correlators agree with the tensor and with ⟨Tᵢ·Tₖ⟩.
pub fn spin_violation(process: &Process, point: &[Momentum]) -> f64 {
    let (n, all) = (point.len(), correlators(process, point));
    let n_colours = process.model().get("n_colours").unwrap();
    let mut worst: f64 = 0.0;
    let mut compare = |found: &[f64], expected: &[f64]| {
        worst = worst.max(deviation(found, expected, all.born[0]));
    };
    for (leg, tensor) in all.spin.chunks(16).enumerate() {
        if ![21, 22].contains(&process.pdg()[leg]) {
            compare(tensor, &[0.0; 16]);
            continue;
        }
        let along = scaled(1.0 / point[leg][0], point[leg]);
        let transposed: Vec<f64> = (0..16).map(|i| tensor[i % 4 * 4 + i / 4]).collect();
        compare(tensor, &transposed);
        let trace: f64 = (0..4).map(|mu| -METRIC[mu] * tensor[5 * mu]).sum();
        compare(&[trace], &all.born);
        for mu in 0..4 {
            let axis = std::array::from_fn(|nu| f64::from(mu == nu));
            compare(&[contracted(tensor, along, axis)], &[0.0]);
        }
        if process.pdg()[leg] == 22 {
            continue;
        }

        let v = transverse(along, 0.7);
        let w = transverse(along, 0.7 + std::f64::consts::FRAC_PI_2);
        let with = |v| spin_colour(process, point, leg, &[v]);
        let (first, second) = (with(v), with(w));
        let both: Vec<f64> = first.iter().zip(&second).map(|(a, b)| a + b).collect();
        compare(&both, &all.colour[leg * n..][..n]);
        let diagonal = n_colours * contracted(tensor, v, v);
        compare(&[first[leg], first.iter().sum()], &[diagonal, 0.0]);
        compare(&with(shifted(v, 30.0, along)), &first);
        let quadrupled: Vec<f64> = first.iter().map(|x| 4.0 * x).collect();
        compare(&with(scaled(-2.0, v)), &quadrupled);
    }
    worst
}

/// A batch, a single call and the helicities, in a batch and alone, take four different paths.
pub fn path_dependence(process: &Process, point: &[Momentum]) -> f64 {
    let (born, all) = (super::born(process, point), all_helicities(process));
    let each = by_helicity(process, point, &all.concat());
    let largest = (0..each.len())
        .max_by(|&a, &b| each[a].total_cmp(&each[b]))
        .unwrap();
    let found = [
        borns(process, &point.repeat(8))[0],
        each.iter().sum(),
        by_helicity(process, point, &all[largest])[0],
    ];
    deviation(&found, &[born, born, each[largest]], born)
}
