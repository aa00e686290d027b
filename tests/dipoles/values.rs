//! The value of each dipole, against another program and against the formulas as they are printed.

use crate::support::{
    HEAVY, assert_close, boosted, born, dipoles, dot, evaluate, mapped, points, process, sum,
};
use bornite::{Dipoles, Momentum};
use serde_json::{Value, from_value};
use std::f64::consts::PI;

const ALPHA_S: f64 = 0.118;

#[test]
fn every_dipole_agrees_with_sherpa() {
    let file: Value = serde_json::from_str(include_str!("sherpa.json")).unwrap();
    for row in file["rows"].as_array().unwrap() {
        let text = row["process"].as_str().unwrap();
        let settings = row["parameters"].as_object().unwrap().iter();
        let settings: Vec<_> = settings
            .map(|(name, value)| (name.as_str(), value.as_f64().unwrap()))
            .collect();
        let set = dipoles(text, &settings);
        let (real, values) = evaluate(
            &set,
            &from_value::<Vec<Momentum>>(row["momenta"].clone()).unwrap(),
        );
        let expected: Vec<(usize, usize, usize, f64)> = from_value(row["dipoles"].clone()).unwrap();
        let legs: Vec<_> = set
            .list()
            .iter()
            .map(|d| (d.emitter, d.emitted, d.spectator))
            .collect();
        assert_eq!(
            legs,
            expected.iter().map(|d| (d.0, d.1, d.2)).collect::<Vec<_>>(),
            "{text}"
        );
        assert_close(
            &values,
            &expected.iter().map(|d| d.3).collect::<Vec<_>>(),
            1e-9,
            text,
        );
        assert_close(&real, &[row["real"].as_f64().unwrap()], 1e-9, text);
    }
}

#[test]
fn a_z_decay_has_the_dipoles_of_the_two_jet_example() {
    // hep-ph/9605323, for e⁺e⁻ → 2 jets: real − dipoles = 8πα_s C_F/s · Born ·
    // (−(1 − x₁)/x₂ − (1 − x₂)/x₁), where the Z's average over spins removes the orientation.
    let set = dipoles("z > d d~ g", &[]);
    let (two_body, mut width) = (process("z > d d~", &[]), [0.0]);
    two_body
        .evaluate(&two_body.random_point(0.0, 0).unwrap(), None, &mut width)
        .unwrap();
    for point in points(&set, 5).chunks(4) {
        let mass = point[0][0];
        let [x_1, x_2] = [1, 2].map(|leg| 2.0 * point[leg][0] / mass);
        let factor = 8.0 * PI * ALPHA_S * (4.0 / 3.0) / (mass * mass) * width[0];
        let mut difference = [0.0];
        set.subtracted(point, None, None, &mut difference, None)
            .unwrap();
        let expected = -factor * ((1.0 - x_1) / x_2 + (1.0 - x_2) / x_1);
        assert_close(&difference, &[expected], 1e-11, "z > d d~ g");
    }
}

/// A final-final dipole's variables as hep-ph/0201036 defines them.
struct Printed {
    y: f64,
    y_plus: f64,
    v: f64,
    z_plus_z_minus: f64,
}

fn printed(p: [&Momentum; 3], masses: [f64; 3]) -> Printed {
    let q = sum(&p.map(|p| (1.0, p)));
    let [i, j, k] = masses.map(|mass| mass * mass / dot(&q, &q));
    let rest = 1.0 - i - j - k;
    let y = dot(p[0], p[1]) / (dot(p[0], p[1]) + dot(p[0], p[2]) + dot(p[1], p[2]));
    let v = ((2.0 * k + rest * (1.0 - y)).powi(2) - 4.0 * k).sqrt() / (rest * (1.0 - y));
    let v_i = (rest * rest * y * y - 4.0 * i * j).sqrt() / (rest * y + 2.0 * i);
    let middle = (2.0 * i + rest * y) / (2.0 * (i + j + rest * y));
    Printed {
        y,
        y_plus: 1.0 - 2.0 * k.sqrt() * (1.0 - k.sqrt()) / rest,
        v,
        z_plus_z_minus: middle * middle * (1.0 - (v_i * v).powi(2)),
    }
}

/// The dipole g → Q Q̄ of hep-ph/0201036, from the Born's public correlators.
fn printed_heavy_pair(set: &Dipoles, index: usize, point: &[Momentum], kappa: f64) -> f64 {
    let dipole = &set.list()[index];
    let legs = [dipole.emitter, dipole.emitted, dipole.spectator];
    let ([p_i, p_j, p_k], masses) = (
        legs.map(|leg| &point[leg]),
        legs.map(|leg| set.real().masses()[leg]),
    );
    let pair = 2.0 * (dot(p_i, p_j) + masses[0] * masses[0]);
    let z = dot(p_i, p_k) / (dot(p_i, p_k) + dot(p_j, p_k));
    let (front, diagonal, shift) = if dipole.spectator < 2 {
        let x = 1.0 - pair / (2.0 * (dot(p_i, p_k) + dot(p_j, p_k)));
        (1.0 / x, 1.0, 0.0)
    } else {
        let Printed {
            v, z_plus_z_minus, ..
        } = printed([p_i, p_j, p_k], masses);
        (
            1.0 / v,
            1.0 - 2.0 * kappa * (z_plus_z_minus - masses[0] * masses[0] / pair),
            (1.0 - v) / 2.0,
        )
    };
    let vector = sum(&[(z - shift, p_i), (-(1.0 - z - shift), p_j)]);
    let (born, momenta, n) = (
        born(set, index),
        &mapped(set, point)[index],
        point.len() - 1,
    );
    let (mut colour, mut spin) = (vec![0.0; n * n], vec![0.0; n]);
    let [emitter, _, spectator] = legs.map(|leg| leg - usize::from(leg > dipole.emitted));
    born.correlators(momenta, None, None, Some(&mut colour), None)
        .unwrap();
    born.spin_colour_correlators(momenta, None, emitter, &[vector], &mut spin)
        .unwrap();
    let contracted = diagonal * colour[emitter * n + spectator] - 4.0 / pair * spin[spectator];
    -8.0 * PI * ALPHA_S * 0.5 / 3.0 * front / pair * contracted
}

#[test]
fn heavy_pairs_have_the_printed_dipoles() {
    for kappa in [2.0 / 3.0, 0.0] {
        let set = dipoles(
            "u d > b b~ u t t~ d",
            &[HEAVY, &[("dipole_kappa", kappa)]].concat(),
        );
        let point = points(&set, 1);
        let (_, values) = evaluate(&set, &point);
        let heavy = |index: &usize| set.real().masses()[set.list()[*index].emitted] > 0.0;
        assert_eq!((0..set.len()).filter(heavy).count(), 12);
        for index in (0..set.len()).filter(heavy) {
            let expected = printed_heavy_pair(&set, index, &point, kappa);
            assert_close(
                &[values[index]],
                &[expected],
                1e-9,
                &format!("{:?}", set.list()[index]),
            );
        }
    }
}

#[test]
fn each_alpha_cuts_its_own_variable_with_masses() {
    let alphas = [0.3, 0.2, 0.4, 0.1];
    let names = [
        "dipole_alpha_ff",
        "dipole_alpha_fi",
        "dipole_alpha_if",
        "dipole_alpha_ii",
    ];
    let settings: Vec<_> = names
        .into_iter()
        .zip(alphas)
        .chain(HEAVY.iter().copied())
        .collect();
    let (cut, whole) = (
        dipoles("g g > t t~ g g", &settings),
        dipoles("g g > t t~ g g", HEAVY),
    );
    let mut seen = [[false; 2]; 4];
    for point in points(&cut, 40).chunks(6) {
        let (found, uncut) = (evaluate(&cut, point).1, evaluate(&whole, point).1);
        for (index, dipole) in cut.list().iter().enumerate() {
            let legs = [dipole.emitter, dipole.emitted, dipole.spectator];
            let ([i, j, k], masses) = (
                legs.map(|leg| &point[leg]),
                legs.map(|leg| cut.real().masses()[leg]),
            );
            let kind = 2 * usize::from(dipole.emitter < 2) + usize::from(dipole.spectator < 2);
            let variable = match kind {
                0 => printed([i, j, k], masses).y / printed([i, j, k], masses).y_plus,
                1 => (dot(i, j) + masses[1] * masses[1]) / (dot(i, k) + dot(j, k)),
                2 => dot(i, j) / (dot(i, j) + dot(i, k)),
                _ => dot(i, j) / dot(i, k),
            };
            let inside = variable < alphas[kind];
            seen[kind][usize::from(inside)] = true;
            assert_close(
                &[found[index]],
                &[if inside { uncut[index] } else { 0.0 }],
                1e-9,
                names[kind],
            );
        }
    }
    assert_eq!(seen, [[true; 2]; 4]);
}

#[test]
fn massive_dipoles_tend_to_the_massless_ones() {
    let massless = dipoles("u u~ > b b~ g g", &[]);
    let light = dipoles(
        "u u~ > b b~ g g",
        &[("mass(5)", 1e-4), ("dipole_massive_splitting", 1.0)],
    );
    let point = points(&massless, 1);
    assert_eq!(light.list(), massless.list());
    assert_close(
        &evaluate(&light, &point).1,
        &evaluate(&massless, &point).1,
        1e-9,
        "m → 0",
    );
}

#[test]
fn values_are_the_same_in_any_frame_and_leg_order() {
    let set = dipoles("u g > t t~ u g", &[]);
    let point = points(&set, 1);
    let (_, expected) = evaluate(&set, &point);
    let moved = boosted(&boosted(&point, 2, 1.1), 3, 2.0);
    assert_close(&evaluate(&set, &moved).1, &expected, 1e-11, "boosted");

    let (other, order) = (dipoles("g u > g t~ u t", &[]), [1, 0, 5, 3, 4, 2]);
    let (_, found) = evaluate(&other, &order.map(|leg| point[leg]));
    let partner = |dipole: &bornite::Dipole| {
        let legs = [dipole.emitter, dipole.emitted, dipole.spectator].map(|leg| order[leg]);
        expected[set
            .list()
            .iter()
            .position(|d| [d.emitter, d.emitted, d.spectator] == legs)
            .unwrap()]
    };
    assert_close(
        &found,
        &other.list().iter().map(partner).collect::<Vec<_>>(),
        1e-11,
        "reordered",
    );
}

#[test]
fn a_massive_beam_leaves_no_dipole_where_x_is_negative() {
    // With an incoming Z, the momentum transfer to the quark line can be timelike.
    let set = dipoles("z u > u g g", &[]);
    let mut outside = 0;
    for seed in 0..20 {
        let point = set.real().random_point(100.0, seed).unwrap();
        for (value, born_point) in evaluate(&set, &point)
            .1
            .into_iter()
            .zip(mapped(&set, &point))
        {
            assert_eq!(value == 0.0, born_point[1][0] < 0.0);
            outside += usize::from(value == 0.0);
        }
    }
    assert!(outside > 0);
}
