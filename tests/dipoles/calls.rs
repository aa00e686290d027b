//! The ways to ask for dipoles give the same numbers.

use crate::support::{HEAVY, assert_close, dipoles, evaluate, mapped, points, process};
use bornite::{Backend, Dipoles, Process};

#[test]
fn a_batch_of_any_length_agrees_with_single_calls() {
    for (text, alpha) in [
        ("g g > g g g", 0.2),
        ("u g > t t~ u", 1.0),
        ("e+ e- > u u~ g", 0.3),
    ] {
        let set = dipoles(text, &[("dipole_alpha", alpha)]);
        let momenta = points(&set, 70);
        let singles: Vec<_> = momenta
            .chunks(5)
            .map(|point| evaluate(&set, point))
            .collect();
        for length in [0, 2, 7, 8, 9, 17, 33, 64, 70] {
            let (real, values) = evaluate(&set, &momenta[..5 * length]);
            for (index, single) in singles[..length].iter().enumerate() {
                assert_close(&[real[index]], &single.0, 1e-11, text);
                assert_close(
                    &values[index * set.len()..][..set.len()],
                    &single.1,
                    1e-11,
                    text,
                );
            }
        }
    }
}

#[test]
fn every_back_end_gives_the_same_dipoles_and_born_points() {
    for (text, alpha) in [
        ("u g > u g g", 0.2),
        ("g g > t t~ b b~", 1.0),
        ("u g > u g g g g", 0.5),
    ] {
        let results = |backend| {
            let mut model = process(text, &[HEAVY, &[("dipole_alpha", alpha)]].concat())
                .model()
                .clone();
            model.set_backend(backend).unwrap();
            let set = Dipoles::new(&Process::new(&model, text).unwrap()).unwrap();
            let (momenta, mut values) = (points(&set, 21), vec![0.0; 21 * set.len()]);
            let mut mapped = vec![[0.0; 4]; values.len() * (set.real().n_legs() - 1)];
            set.evaluate(&momenta, None, None, Some(&mut values), Some(&mut mapped))
                .unwrap();
            (values, mapped.concat())
        };
        let expected = results(Backend::Scalar);
        for backend in Backend::available() {
            let found = results(backend);
            assert_close(&found.0, &expected.0, 1e-11, text);
            assert_close(&found.1, &expected.1, 1e-13, text);
        }
    }
}

#[test]
fn each_output_is_the_same_alone_and_with_the_others() {
    let set = dipoles("u g > u g g", &[("dipole_alpha", 0.3)]);
    let momenta = points(&set, 11);
    let (mut real, mut values) = (vec![0.0; 11], vec![0.0; 11 * set.len()]);
    let mut born_points = vec![[0.0; 4]; 4 * values.len()];
    set.evaluate(
        &momenta,
        None,
        Some(&mut real),
        Some(&mut values),
        Some(&mut born_points),
    )
    .unwrap();

    let (mut only_real, mut only_values) = (real.clone(), values.clone());
    set.real().evaluate(&momenta, None, &mut only_real).unwrap();
    assert_close(&real, &only_real, 1e-13, "the process's own value");
    only_values.fill(1.0);
    set.evaluate(&momenta, None, None, Some(&mut only_values), None)
        .unwrap();
    assert_eq!(values, only_values);
    let only_mapped = momenta
        .chunks(5)
        .flat_map(|point| mapped(&set, point).concat());
    assert_eq!(born_points, only_mapped.collect::<Vec<_>>());
}

#[test]
fn selected_dipoles_keep_their_values_and_the_others_are_zero() {
    let set = dipoles("g g > t t~ g", &[]);
    let momenta = points(&set, 20);
    let (real, all) = evaluate(&set, &momenta);
    let selected: Vec<bool> = (0..all.len()).map(|entry| entry * entry % 7 < 2).collect();
    let (mut values, mut difference) = (vec![1.0; all.len()], vec![0.0; 20]);
    set.evaluate_selected(&momenta, None, &selected, None, Some(&mut values))
        .unwrap();
    set.subtracted(&momenta, None, Some(&selected), &mut difference, None)
        .unwrap();
    for ((&found, &whole), &selected) in values.iter().zip(&all).zip(&selected) {
        assert_close(
            &[found],
            &[if selected { whole } else { 0.0 }],
            1e-9,
            "a dipole",
        );
    }
    for (index, values) in values.chunks(set.len()).enumerate() {
        let expected = real[index] - values.iter().sum::<f64>();
        assert_close(&[difference[index]], &[expected], 1e-11, "the difference");
    }
}

/// Alone, a dipole shares neither its Born point nor its lanes with another.
#[test]
fn each_dipole_alone_has_its_value_in_the_set() {
    for text in [
        "g g > g g g",
        "u g > u d d~",
        "u g > e+ e- u g",
        "g u > g t t~ u",
    ] {
        let set = dipoles(text, &[]);
        let momenta = points(&set, 1);
        let (_, all) = evaluate(&set, &momenta);
        for index in 0..set.len() {
            let selected: Vec<bool> = (0..set.len()).map(|other| other == index).collect();
            let mut values = vec![1.0; set.len()];
            set.evaluate_selected(&momenta, None, &selected, None, Some(&mut values))
                .unwrap();
            assert_close(&values[index..=index], &all[index..=index], 1e-11, text);
        }
    }
}

#[test]
fn each_point_has_its_own_alpha_s() {
    let set = dipoles("u u~ > e+ e- g g", &[]);
    let momenta = points(&set, 2);
    let (mut real, mut values) = evaluate(&set, &momenta);
    let expected = ([real[0], 4.0 * real[1]], values.clone());
    set.evaluate(
        &momenta,
        Some(&[0.118, 0.236]),
        Some(&mut real),
        Some(&mut values),
        None,
    )
    .unwrap();
    values[set.len()..]
        .iter_mut()
        .for_each(|value| *value /= 4.0);
    assert_close(
        &[real[0] / expected.0[0], real[1] / expected.0[1]],
        &[1.0; 2],
        1e-14,
        "real",
    );
    assert_close(&values, &expected.1, 1e-14, "dipoles");
}

#[test]
fn threads_with_small_stacks_get_the_same_bits() {
    for precision in [0.0, 1.0] {
        // The threads race to the first call, and a larger set has used each one's scratch memory.
        let (set, larger) = (
            dipoles("g g > t t~ g", &[("precision", precision)]),
            dipoles("g g > g g g g", &[]),
        );
        let momenta = points(&set, 3);
        let work = || {
            evaluate(&larger, &points(&larger, 1));
            evaluate(&set, &momenta)
        };
        let results: Vec<_> = std::thread::scope(|scope| {
            let spawn = |_| {
                std::thread::Builder::new()
                    .stack_size(128 << 10)
                    .spawn_scoped(scope, work)
                    .unwrap()
            };
            [0; 3]
                .map(spawn)
                .map(|thread| thread.join().unwrap())
                .into()
        });
        assert!(
            results
                .iter()
                .all(|result| *result == evaluate(&set, &momenta))
        );
    }
}

#[test]
fn dipoles_that_share_a_born_point_have_the_values_that_they_have_alone() {
    for text in [
        "u u > u g u g",
        "g u > u~ u u g",
        "u d~ > g e+ g ve g",
        "g g > u u~ d d~",
        "u u~ > t g t~",
    ] {
        let set = dipoles(text, &[("dipole_alpha_fi", 0.5)]);
        let point = points(&set, 1);
        let alone = |index: usize| {
            let selected: Vec<bool> = (0..set.len()).map(|other| other == index).collect();
            let mut values = vec![0.0; set.len()];
            set.evaluate_selected(&point, None, &selected, None, Some(&mut values))
                .unwrap();
            values[index]
        };
        assert_close(
            &evaluate(&set, &point).1,
            &(0..set.len()).map(alone).collect::<Vec<_>>(),
            1e-12,
            text,
        );
    }
}
