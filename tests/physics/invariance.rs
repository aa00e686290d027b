//! Symmetries of every family of processes, at seeded points, frames and leg orders.

use crate::common::identities::{colour_violation, frame_dependence, spin_violation};
use crate::common::momenta::{Frame, boosted, scaled};
use crate::common::{
    FAMILIES, Random, Settings, anti, assert_all_close, assert_close, born, correlators, model,
    point, process,
};
use crate::properties::{for_all, frames, leg_orders};
use bornite::{Model, Momentum, Process};

const MODELS: [Settings; 4] = [
    &[],
    &[("n_colours", 2.0), ("mass(5)", 4.7)],
    &[("n_colours", 4.0), ("complex_mass", 1.0)],
    &[("n_colours", 7.0), ("mass(1)", 30.0), ("mass(2)", 10.0)],
];

/// The frame and the order of legs that come with a case.
struct Change {
    frame: Frame,
    order: Vec<usize>,
}

fn for_each_case(check: impl Fn(&Process, &[Momentum], Change, String)) {
    for (index, settings) in MODELS.into_iter().enumerate() {
        for (row, text) in FAMILIES.into_iter().enumerate() {
            let (process, seed) = (process(&model(settings), text), (100 * index + row) as u64);
            let changes = (frames(), leg_orders(process.n_incoming(), process.n_legs()));
            for_all(1, seed, changes, |(frame, order)| {
                let what = format!("{text} with {settings:?}");
                check(
                    &process,
                    &point(&process, seed),
                    Change { frame, order },
                    what,
                );
            });
        }
    }
}

/// A boost changes polarisations by gauge terms; see [`crate::common::identities`].
#[test]
fn lorentz_and_gauge_invariance_and_the_photons_ward_identity() {
    for_each_case(|process, point, Change { frame, .. }, what| {
        let off = frame_dependence(process, point, &frame);
        assert!(off < 1e-10, "{what}: {off:e}");
    });
}

/// A width for a quark that is both a leg and a resonance does break gauge invariance. That the test
/// above sees it shows that a boost changes the gauge.
#[test]
fn a_boost_exposes_an_amplitude_that_is_not_gauge_invariant() {
    for text in ["g g > t b~ w-", "u u~ > t b~ w- a"] {
        let process = process(&model(&[("width(6)", 30.0)]), text);
        let p = process.random_point(500.0, 1).unwrap();
        let moved = Frame::random(&mut Random::new(1)).point(&p);
        let change = born(&process, &moved) / born(&process, &p) - 1.0;
        assert!(change.abs() > 1e-6, "{text}: {change:e}");
    }
}

#[test]
fn boosts_along_the_beam_up_to_rapidity_six() {
    for text in FAMILIES {
        let process = process(&Model::new(), text);
        let p = point(&process, 1);
        for rapidity in [-6.0, 3.0, 6.0] {
            let moved: Vec<Momentum> = p.iter().map(|&p| boosted(p, rapidity)).collect();
            let what = format!("{text} at rapidity {rapidity}");
            assert_close(born(&process, &moved), born(&process, &p), 1e-8, what);
        }
    }
}

#[test]
fn colour_is_conserved() {
    for_each_case(|process, point, _, what| {
        let off = colour_violation(process, point);
        assert!(off < 1e-11, "{what}: {off:e}");
    });
}

#[test]
fn spin_correlators_are_transverse_complete_and_blind_to_the_emitters_momentum() {
    for_each_case(|process, point, _, what| {
        let off = spin_violation(process, point);
        assert!(off < 1e-11, "{what}: {off:e}");
    });
}

#[test]
fn reordering_the_legs_reorders_the_correlators() {
    for_each_case(|process, point, Change { order, .. }, what| {
        let (n, n_in) = (process.n_legs(), process.n_incoming());
        let pdg: Vec<i32> = order.iter().map(|&leg| process.pdg()[leg]).collect();
        let momenta: Vec<Momentum> = order.iter().map(|&leg| point[leg]).collect();
        let other = Process::from_pdg(process.model(), n_in, &pdg).unwrap();
        let (before, after) = (correlators(process, point), correlators(&other, &momenta));
        let colour: Vec<f64> = (0..n * n)
            .map(|i| before.colour[order[i / n] * n + order[i % n]])
            .collect();
        let spin: Vec<f64> = (0..n * 16)
            .map(|i| before.spin[order[i / 16] * 16 + i % 16])
            .collect();
        let (scale, what) = (before.born[0], format!("{what} as {other}"));
        assert_close(born(&other, &momenta), scale, 1e-11, &what);
        assert_all_close(&after.colour, &colour, scale, 1e-10, &what);
        assert_all_close(&after.spin, &spin, scale, 1e-10, &what);
    });
}

#[test]
fn exchanging_the_momenta_of_identical_particles_changes_nothing() {
    for_each_case(|process, point, _, what| {
        let (pdg, n_in) = (process.pdg(), process.n_incoming());
        for (a, b) in (0..pdg.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            if pdg[a] == pdg[b] && (a < n_in) == (b < n_in) {
                let mut swapped = point.to_vec();
                swapped.swap(a, b);
                assert_close(born(process, &swapped), born(process, point), 1e-11, &what);
            }
        }
    });
}

#[test]
fn cp_is_conserved() {
    for_each_case(|process, point, _, what| {
        let pdg: Vec<i32> = process.pdg().iter().map(|&code| anti(code)).collect();
        let conjugate = Process::from_pdg(process.model(), process.n_incoming(), &pdg).unwrap();
        let mirrored: Vec<Momentum> = point.iter().map(|p| [p[0], -p[1], -p[2], -p[3]]).collect();
        assert_close(
            born(&conjugate, &mirrored),
            born(process, point),
            1e-11,
            what,
        );
    });
}

/// |M|² of n legs has the mass dimension 8 − 2n.
#[test]
fn massless_values_scale_with_their_dimension() {
    for text in [
        "g g > g g g g",
        "u d > u d g",
        "u g > a u g",
        "u u~ > d d~ s s~ g",
    ] {
        let process = process(&Model::new(), text);
        let p = point(&process, 1);
        for factor in [1e-12, 1e-4, 1e9f64] {
            let moved: Vec<Momentum> = p.iter().map(|&p| scaled(factor, p)).collect();
            let expected = born(&process, &p) * factor.powi(8 - 2 * p.len() as i32);
            assert_close(born(&process, &moved), expected, 1e-11, text);
        }
    }
}
