//! Values, correlators, I, K, P and picks against those of each channel as a process.

use crate::common::{assert_all_close, assert_close, model, on_each_backend};
use crate::support::{TABLE, columns, couplings, entry, largest, points, samples, set, tables};
use bornite::{Model, Momentum};
use serde_json::{Value, from_value};

#[test]
fn tables_are_mcfms_on_every_back_end() {
    let file: Value = serde_json::from_str(include_str!("mcfm.json")).unwrap();
    let rows = file["rows"].as_array().unwrap();
    for row in rows {
        let text = row["process"].as_str().unwrap();
        let higgs_gluon = row["parameters"]["higgs_gluon"].as_f64().unwrap_or(0.0);
        let point: Vec<Momentum> = from_value(row["momenta"].clone()).unwrap();
        let first = point.len() - text.matches(" j").count();
        let mut orders = vec![point.clone()];
        for last in first + 1..point.len() {
            let exchanged = |point: &Vec<Momentum>, other| {
                let mut point = point.clone();
                point.swap(other, last);
                point
            };
            orders = orders
                .iter()
                .flat_map(|point| (first..=last).map(move |other| exchanged(point, other)))
                .collect();
        }
        let expected: Vec<Vec<f64>> = from_value(row["table"].clone()).unwrap();
        for model in on_each_backend(&[("higgs_gluon", higgs_gluon)]) {
            let found = tables(&set(&model, text), &orders.concat());
            for (at, &expected) in expected.concat().iter().enumerate() {
                let mean = found.iter().skip(at).step_by(TABLE).sum::<f64>() / orders.len() as f64;
                assert_all_close(&[mean], &[expected], largest(&[expected]), 1e-10, text);
            }
        }
    }
    assert_eq!(rows.len(), 5);
}

#[test]
fn values_and_correlators_are_those_of_the_channels() {
    for (set, count) in samples().iter().flat_map(|set| [(set, 1), (set, 3)]) {
        let (momenta, alpha_s, n, channels) = (
            points(set, count),
            couplings(count),
            set.n_legs(),
            set.len(),
        );
        let sizes = [1, n * n, 16 * n];
        let [mut born, mut colour, mut spin] =
            sizes.map(|size| vec![f64::NAN; count * channels * size]);
        (set.correlators(
            &momenta,
            Some(&alpha_s),
            Some(&mut born),
            Some(&mut colour),
            Some(&mut spin),
        ))
        .unwrap();
        let (mut values, mut table) = (
            vec![f64::NAN; count * channels],
            vec![f64::NAN; count * TABLE],
        );
        (set.evaluate(
            &momenta,
            Some(&alpha_s),
            Some(&mut values),
            Some(&mut table),
        ))
        .unwrap();
        let mut sums = vec![0.0; count * TABLE];
        for channel in 0..channels {
            let process = set.process(channel).unwrap();
            let [mut b, mut c, mut s] = sizes.map(|size| vec![f64::NAN; count * size]);
            (process.correlators(
                &momenta,
                Some(&alpha_s),
                Some(&mut b),
                Some(&mut c),
                Some(&mut s),
            ))
            .unwrap();
            for point in 0..count {
                let scale = largest(&c[point * n * n..][..n * n])
                    .max(1e-5 * largest(&values[point * channels..][..channels]));
                for (found, expected, size) in [
                    (&values, &b, 1),
                    (&born, &b, 1),
                    (&colour, &c, n * n),
                    (&spin, &s, 16 * n),
                ] {
                    let found = &found[(point * channels + channel) * size..][..size];
                    assert_all_close(
                        found,
                        &expected[point * size..][..size],
                        scale,
                        1e-9,
                        process,
                    );
                }
                sums[point * TABLE + entry(set, channel)] += b[point];
            }
        }
        assert_all_close(&table, &sums, largest(&sums), 1e-10, set);
    }
}

#[test]
fn insertion_operators_are_the_sums_of_the_channels() {
    let (alpha_s, mu, eta, x) = (couplings(2), [80.0, 300.0], [0.1, 0.3], [0.4, 0.95]);
    for set in samples() {
        let (momenta, alpha_s) = (points(&set, 2), Some(&alpha_s[..]));
        let (mut found, mut expected) = ([f64::NAN; 6 * TABLE], [0.0; 6 * TABLE]);
        set.insertion_i(&momenta, alpha_s, &mu, &mut found).unwrap();
        for channel in 0..set.len() {
            let mut poles = [f64::NAN; 6];
            set.process(channel)
                .unwrap()
                .insertion_i(&momenta, alpha_s, &mu, &mut poles)
                .unwrap();
            for (table, pole) in expected.chunks_mut(TABLE).zip(poles) {
                table[entry(&set, channel)] += pole;
            }
        }
        assert_all_close(&found, &expected, largest(&expected), 1e-10, &set);

        let is_parton = |&beam: &usize| {
            set.n_incoming() == 2 && matches!(set.pdg(0).unwrap()[beam], -6..=6 | 21)
        };
        for beam in (0..2).filter(is_parton) {
            let (mut found, mut expected) = ([[f64::NAN; 2 * TABLE]; 2], [[0.0; 2 * TABLE]; 2]);
            let [shifted, unshifted] = &mut found;
            set.insertion_kp(&momenta, alpha_s, &mu, beam, &eta, &x, shifted, unshifted)
                .unwrap();
            for channel in 0..set.len() {
                let (process, mut shifted, mut unshifted) =
                    (set.process(channel).unwrap(), [f64::NAN; 26], [f64::NAN; 2]);
                (process.insertion_kp(
                    &momenta,
                    alpha_s,
                    &mu,
                    beam,
                    &eta,
                    &x,
                    &mut shifted,
                    &mut unshifted,
                ))
                .unwrap();
                for (at, value) in shifted.into_iter().enumerate() {
                    let mut columns = columns(&set, channel);
                    columns[beam] = at % 13;
                    expected[0][at / 13 * TABLE + 13 * columns[0] + columns[1]] += value;
                }
                for (point, value) in unshifted.into_iter().enumerate() {
                    expected[1][point * TABLE + entry(&set, channel)] += value;
                }
            }
            let expected = expected.as_flattened();
            assert_all_close(
                found.as_flattened(),
                expected,
                largest(expected),
                1e-10,
                &set,
            );
        }
    }
}

/// Evenly spaced random numbers hit each channel as often as its share says, to within one.
#[test]
fn a_channel_is_picked_by_its_weight() {
    const DRAWS: usize = 2000;
    let set = set(&Model::new(), "p p > e+ e- j");
    let (point, mut values) = (points(&set, 1), vec![0.0; set.len()]);
    set.evaluate(&point, None, Some(&mut values), None).unwrap();
    let densities: Vec<f64> = (0..26).map(|at| f64::from(at % 7)).collect();
    for (channel, value) in values.iter_mut().enumerate() {
        let [a, b] = columns(&set, channel);
        *value *= densities[a] * densities[13 + b];
    }
    let random: Vec<f64> = (0..DRAWS)
        .map(|draw| (draw as f64 + 0.5) / DRAWS as f64)
        .collect();
    let mut picked = vec![None; DRAWS];
    (set.pick_channel(
        &point.repeat(DRAWS),
        None,
        &densities.repeat(DRAWS),
        &random,
        &mut picked,
    ))
    .unwrap();
    for (channel, value) in values.iter().enumerate() {
        let hits = picked
            .iter()
            .filter(|&&picked| picked == Some(channel))
            .count();
        let expected = DRAWS as f64 * value / values.iter().sum::<f64>();
        assert!(
            (hits as f64 - expected).abs() < 1.0,
            "{channel}: {hits}, not {expected}"
        );
    }
    set.pick_channel(&point, None, &[0.0; 26], &[0.5], &mut picked[..1])
        .unwrap();
    assert_eq!(picked[0], None);
}

/// At 10⁷ GeV the longitudinal W bosons cancel most of the digits of a double.
#[test]
fn the_models_precision_holds_for_a_set() {
    for precision in [1.0, 2.0] {
        let set = set(
            &model(&[("precision", precision), ("accuracy_target", 1e-13)]),
            "define q = u u~; q q > w+ w- z",
        );
        let (point, mut values, mut expected) =
            (set.random_point(1e7, 1).unwrap(), [0.0; 2], [0.0]);
        set.evaluate(&point, None, Some(&mut values), None).unwrap();
        for (channel, value) in values.into_iter().enumerate() {
            let exact = bornite::Process::from_pdg(
                &model(&[("precision", 1.0)]),
                2,
                set.pdg(channel).unwrap(),
            );
            exact
                .unwrap()
                .evaluate(&point, None, &mut expected)
                .unwrap();
            assert_close(value, expected[0], 1e-13, precision);
        }
    }
}
