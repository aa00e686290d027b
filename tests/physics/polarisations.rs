//! Polarised legs, resonances and beams, against single helicities and closed forms.

use crate::common::{assert_close, born, borns, model, point, process};
use bornite::modes::Mode;
use bornite::{Model, Momentum, Process};

/// The default model with lines paired, and with lines resolved.
fn on_both_lines() -> [Model; 2] {
    [false, true].map(|resolved| {
        let mut model = Model::new();
        model.force(Mode::ResolvedLines, resolved);
        model
    })
}

/// |M|² of each configuration of helicities.
fn by_helicity(process: &Process, point: &[Momentum]) -> Vec<(Vec<i32>, f64)> {
    let states = |pdg: &i32| match pdg.abs() {
        23 | 24 => &[-1, 0, 1][..],
        25 => &[0],
        _ => &[-1, 1],
    };
    let all =
        process
            .pdg()
            .iter()
            .map(states)
            .fold(vec![Vec::new()], |all: Vec<Vec<i32>>, states| {
                all.iter()
                    .flat_map(|known| states.iter().map(|&h| [known, &[h][..]].concat()))
                    .collect()
            });
    let value = |helicities: Vec<i32>| {
        let mut value = [0.0];
        process
            .evaluate_helicity(point, None, &helicities, &mut value)
            .unwrap();
        (helicities, value[0])
    };
    all.into_iter().map(value).collect()
}

#[test]
fn a_polarised_leg_sums_its_listed_helicities() {
    for (plain, polarised, leg, listed) in [
        ("u u~ > z g g", "u u~ > z{+0} g g", 2, &[0, 1][..]),
        ("u u~ > w+ w- a", "u u~ > w+ w-{-} a", 3, &[-1]),
        ("u u~ > w+ w- a", "u u~ > w+ w- a{+}", 4, &[1]),
        ("g g > t t~ g", "g{-} g > t t~ g", 0, &[-1]),
        ("g g > t t~ g", "g g{+} > t t~ g", 1, &[1]),
        ("g g > t t~ g", "g g > t t~{L} g", 3, &[-1]),
        ("w+ d > z u", "w+{T} d > z u", 0, &[-1, 1]),
        ("e+ e- > z h", "e+{R} e- > z h", 0, &[1]),
    ] {
        for mut model in on_both_lines() {
            model.set("average", 0.0).unwrap();
            let (plain, polarised) = (process(&model, plain), process(&model, polarised));
            let point = point(&plain, 1);
            let all = by_helicity(&plain, &point);
            let kept = |(helicities, value): &(Vec<i32>, f64)| {
                value * f64::from(listed.contains(&helicities[leg]))
            };
            let expected: f64 = all.iter().map(kept).sum();
            assert_close(born(&polarised, &point), expected, 1e-11, &polarised);
            assert_close(
                borns(&polarised, &point.repeat(8))[7],
                expected,
                1e-11,
                &polarised,
            );
            for (own, plain) in by_helicity(&polarised, &point).iter().zip(&all) {
                assert!(
                    (own.1 - kept(plain)).abs() < 1e-11 * expected,
                    "{polarised}: {own:?}"
                );
            }
        }
    }
}

#[test]
fn a_beam_with_a_degree_mixes_its_two_helicities() {
    for (beams, rest) in [
        (["e-", "e+"], "t t~ g"),
        (["a", "g"], "t t~"),
        (["e-", "a"], "ve w-"),
    ] {
        let degrees = [-0.8, 0.3];
        let model = model(&[
            ("beam_polarisation(1)", degrees[0]),
            ("beam_polarisation(2)", degrees[1]),
        ]);
        let mixed = process(&model, &format!("{} {} > {rest}", beams[0], beams[1]));
        let (point, mut expected) = (point(&mixed, 1), 0.0);
        for signs in [[-1, -1], [-1, 1], [1, -1], [1, 1]] {
            let [a, b] = [0, 1].map(|beam| format!("{}{{{:+}}}", beams[beam], signs[beam]));
            let [p, q] = [0, 1].map(|beam| (1.0 + f64::from(signs[beam]) * degrees[beam]) / 2.0);
            expected += p
                * q
                * born(
                    &process(&Model::new(), &format!("{a} {b} > {rest}")),
                    &point,
                );
        }
        assert_close(born(&mixed, &point), expected, 1e-12, &mixed);
        let sum: f64 = by_helicity(&mixed, &point).iter().map(|own| own.1).sum();
        assert_close(sum, expected, 1e-11, &mixed);
    }
}

/// A resonance of one helicity is made and decays independently: |M|² = |P|² |D|²/(MΓ)² on its pole.
#[test]
fn a_resonance_of_one_helicity_factorises() {
    for (production, parent, products, states) in [
        ("u d~ > g g", "w+", "e+ ve", &["{+}", "{-}", "{0}"][..]),
        ("e+ e- > h", "z", "mu+ mu-", &["{+}", "{-}"]),
        ("u u~ > t~", "t", "b w+", &["{L}", "{R}"]),
        ("g g > t", "t~", "b~ e- ve~", &["{L}", "{R}"]),
    ] {
        for (mut model, state) in on_both_lines()
            .into_iter()
            .flat_map(|model| states.iter().map(move |state| (model.clone(), state)))
        {
            model.set("complex_mass", 0.0).unwrap();
            // A W that is a leg of the chain has no width, in its production either.
            if parent.starts_with('t') {
                model.set("width(24)", 0.0).unwrap();
            }
            let chain = process(
                &model,
                &format!("{production} {parent}{state}, {parent} > {products}"),
            );
            let (point, resonance) = (point(&chain, 4), &chain.resonances()[0]);
            let (others, decayed) = point.split_at(resonance.legs.start);
            let sum: Momentum = std::array::from_fn(|mu| decayed.iter().map(|p| p[mu]).sum());
            let made = born(
                &process(&model, &format!("{production} {parent}{state}")),
                &[others, &[sum]].concat(),
            );
            let decays = born(
                &process(&model, &format!("{parent}{state} > {products}")),
                &[&[sum], decayed].concat(),
            );
            let [mass, width] = ["mass", "width"]
                .map(|name| model.get(&format!("{name}({})", resonance.pdg)).unwrap());
            assert_close(
                born(&chain, &point),
                made * decays / (mass * width).powi(2),
                1e-10,
                &chain,
            );
        }
    }
}

#[test]
fn the_states_of_a_vector_resonance_are_complete() {
    let model = model(&[("mass(15)", 1.777)]);
    let [whole, listed] =
        ["", "{T0A}"].map(|states| process(&model, &format!("t > b w+{states}, w+ > ta+ vt")));
    let point = point(&process(&model, "t > b ta+ vt"), 1);
    assert_close(
        born(&listed, &point),
        born(&whole, &point),
        1e-12,
        "off the pole",
    );
}
