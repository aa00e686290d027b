//! The Born momenta of each dipole.

use crate::support::{HEAVY, assert_close, boosted, born, dipoles, dot, mapped, sum};
use bornite::{Dipoles, Momentum};

/// Every type of dipole with every pattern of masses.
fn sets() -> Vec<Dipoles> {
    let texts = [
        "g u > g u g",
        "g g > t g t~ g",
        "u g > t t~ u b b~",
        "w+ > u g d~ g",
        "u d~ > w+ g",
        "e- g > e- b b~ g",
    ];
    texts.iter().map(|text| dipoles(text, HEAVY)).collect()
}

fn assert_physical(set: &Dipoles, point: &[Momentum], tolerance: f64) {
    let scale = point.iter().map(|p| p[0]).fold(0.0, f64::max);
    for (index, momenta) in mapped(set, point).iter().enumerate() {
        let born = born(set, index);
        let what = format!("{:?}, {:?}", set, set.list()[index]);
        for (p, mass) in momenta.iter().zip(born.masses()) {
            let energy = (p[1] * p[1] + p[2] * p[2] + p[3] * p[3] + mass * mass).sqrt();
            assert!(
                (p[0] - energy).abs() < tolerance * scale,
                "{what}: {p:?} is off shell"
            );
        }
        let sign = |leg| if leg < born.n_incoming() { 1.0 } else { -1.0 };
        let terms: Vec<_> = momenta
            .iter()
            .enumerate()
            .map(|(leg, p)| (sign(leg), p))
            .collect();
        let balance = sum(&terms);
        assert!(
            balance.iter().all(|x| x.abs() < tolerance * scale),
            "{what}: {balance:?}"
        );
    }
}

#[test]
fn mapped_momenta_are_on_shell_and_conserved() {
    for set in sets() {
        for seed in 0..10 {
            let point = set.real().random_point(1000.0, seed).unwrap();
            assert_physical(&set, &point, 1e-13);
            assert_physical(&set, &boosted(&boosted(&point, 1, 0.7), 3, -3.0), 1e-12);
        }
    }
}

#[test]
fn they_stay_so_at_threshold() {
    // The gluon takes nearly all the kinetic energy, and the final-final mapping stretches the top
    // quarks' momenta, with their rounding errors, by 10⁴.
    let set = dipoles("u u~ > t t~ g", &[]);
    for seed in 0..10 {
        let point = set.real().random_point(346.000_001, seed).unwrap();
        assert_physical(&set, &point, 1e4 * 1e-13);
    }
}

#[test]
fn only_emitter_and_spectator_move_unless_both_are_incoming() {
    for set in sets() {
        let (point, n_in) = (
            set.real().random_point(1000.0, 3).unwrap(),
            set.real().n_incoming(),
        );
        for (dipole, mut after) in set.list().iter().zip(mapped(&set, &point)) {
            after.insert(dipole.emitted, point[dipole.emitted]);
            let involved = [dipole.emitter, dipole.emitted, dipole.spectator];
            let others: Vec<usize> = (0..point.len())
                .filter(|leg| !involved.contains(leg))
                .collect();
            if dipole.emitter >= n_in || dipole.spectator >= n_in {
                for &leg in &others {
                    assert_close(&after[leg], &point[leg], 1e-14, "a bystander");
                }
                continue;
            }
            // The spectator stays, and the others take one Lorentz transformation.
            assert_close(
                &after[dipole.spectator],
                &point[dipole.spectator],
                1e-14,
                "the spectator",
            );
            for (&i, &j) in others.iter().zip(&others[1..]) {
                assert_close(
                    &[dot(&after[i], &after[j])],
                    &[dot(&point[i], &point[j])],
                    1e-12,
                    "a product",
                );
            }
        }
    }
}

#[test]
fn a_point_with_seven_digits_maps_to_points_that_the_born_accepts() {
    let set = dipoles("g g > t t~ g g", &[]);
    let round = |x: f64| format!("{x:.6e}").parse().unwrap();
    for seed in 0..10 {
        let point = set.real().random_point(1000.0, seed).unwrap();
        let rounded: Vec<Momentum> = point.iter().map(|p| p.map(round)).collect();
        assert_physical(&set, &rounded, 1e-6);
    }
}
