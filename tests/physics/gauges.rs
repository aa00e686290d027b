//! The light-cone gauge against the Feynman gauge, and at the points where its denominators could bite.

use crate::common::identities::{gauge_dependence, spin_violation};
use crate::common::momenta::{Frame, dot, on_shell, rotated, total};
use crate::common::{Random, assert_close, born, borns, model, on_each_backend, point, process};
use bornite::{Model, Momentum, Process};

/// Beams along z, with these outgoing three-momenta and a last one that has `pz` and balances them.
fn collision(process: &Process, outgoing: &[[f64; 3]], pz: f64) -> Vec<Momentum> {
    let mut point = vec![[0.0; 4]; 2];
    point.extend(outgoing.iter().map(|&[x, y, z]| [0.0, x, y, z]));
    let [_, x, y, _] = total(&point);
    point.push([0.0, -x, -y, pz]);
    for (p, &mass) in point.iter_mut().zip(process.masses()).skip(2) {
        *p = on_shell(*p, mass);
    }
    let [energy, _, _, z] = total(&point);
    let [first, second] = [(energy + z) / 2.0, (energy - z) / 2.0];
    point[..2].copy_from_slice(&[[first, 0.0, 0.0, first], [second, 0.0, 0.0, -second]]);
    point
}

fn turned(point: &[Momentum]) -> Vec<Momentum> {
    let turn = |&p| rotated(rotated(p, 0, 0.7), 1, 2.3);
    point.iter().map(turn).collect()
}

#[test]
fn every_kind_of_axis_gives_the_feynman_gauges_values() {
    for model in on_each_backend(&[("mass(5)", 4.7)]) {
        for text in [
            "g g > g g g",
            "u g > u g g",
            "u~ d > u~ d g g",
            "g b > b g g",
            "b u > b u g",
            "e- u > e- u g g",
            "e+ e- > u u~ g g",
            "e+ e- > t t~ g g",
            "t > b u d~ g g",
            "g g > t t~ z g",
            "u d~ > e+ ve h g g",
        ] {
            let process = process(&model, text);
            let mut p = point(&process, 2);
            for _ in 0..2 {
                let off = gauge_dependence(&process, &p);
                assert!(off < 1e-11, "{text} on {}: {off:e}", process.backend());
                p = Frame::random(&mut Random::new(5)).point(&p);
            }
        }
    }
}

#[test]
fn a_gluon_along_a_colourless_beam_is_an_ordinary_point() {
    for text in ["e+ e- > g u u~ g", "a a > g u u~ g", "a a > g u u~ d d~"] {
        let process = process(&Model::new(), text);
        let others = [[30.0, 5.0, -20.0], [-8.0, 41.0, 3.0], [-50.0, 1.0, 9.0]];
        for along in [60.0, -60.0] {
            let outgoing = [&[[0.0, 0.0, along]], &others[..process.n_legs() - 4]].concat();
            let p = turned(&collision(&process, &outgoing, 17.0));
            let off = gauge_dependence(&process, &p).max(spin_violation(&process, &p));
            assert!(off < 1e-11, "{text}: {off:e}");
        }
    }
}

/// With the gluon leg as the axis n, the gluon between the two lines would have n·P = 0 at this point.
#[test]
fn a_gluon_between_colourless_beams_has_no_false_pole() {
    let process = process(&Model::new(), "a a > g u u~ d d~");
    let at = |pz: f64| {
        let outgoing = [
            [25.0, 0.0, 0.0],
            [30.0, 9.0, pz],
            [4.0, 30.0, 40.0],
            [-10.0, -7.0, -70.0],
        ];
        collision(&process, &outgoing, -45.0)
    };
    let is_positive = |p: Vec<Momentum>| dot(p[2], total(&p[3..5])) > dot(p[2], p[0]);
    let [mut low, mut high] = [-500.0, 500.0];
    assert_ne!(is_positive(at(low)), is_positive(at(high)));
    for _ in 0..60 {
        let middle = (low + high) / 2.0;
        match is_positive(at(middle)) == is_positive(at(low)) {
            true => low = middle,
            false => high = middle,
        }
    }
    let off = gauge_dependence(&process, &at(low));
    assert!(off < 1e-11, "{off:e}");
}

#[test]
fn a_quark_at_rest_keeps_the_callers_spin_axis() {
    let process = process(&Model::new(), "g g > t t~ g");
    let p = turned(&collision(&process, &[[0.0; 3], [70.0, -20.0, 35.0]], 50.0));
    let off = gauge_dependence(&process, &p);
    assert!(off < 1e-11, "{off:e}");
}

/// A hard leg along one beam and the others along the second: n·P is tiny beside the beam's own.
#[test]
fn legs_along_both_beams_keep_their_digits() {
    for text in ["g g > g g g", "u g > u g g", "g u > u g g"] {
        let [double, wide] = [0.0, 1.0].map(|p| process(&model(&[("precision", p)]), text));
        for side in [1.0, -1.0] {
            let outgoing = [[3e-3, 1e-3, 200.0 * side], [-1e-3, 2e-3, -90.0 * side]];
            let mut p = collision(&double, &outgoing, -140.0 * side);
            double.put_on_shell(&mut p).unwrap();
            let expected = born(&wide, &p);
            assert_close(born(&double, &p), expected, 1e-9, text);
            assert_close(borns(&double, &p.repeat(8))[7], expected, 1e-9, text);
        }
    }
}
