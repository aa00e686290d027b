//! I, and K + P folded with toy densities, against Sherpa 3.0.5 (Amegic), from `sherpa.json`.

use crate::tools::{Born, assert_within, model};
use bornite::Process;
use serde_json::Value;

fn toy_density(flavour: i32, x: f64) -> f64 {
    match flavour {
        0 => 2.0 * x.powf(-1.1) * (1.0 - x).powi(5),
        -5..=-1 => 0.2 * x.powf(-1.1) * (1.0 - x).powi(7),
        1..=5 => [1.0, 2.0, 0.3, 0.2, 0.1][flavour as usize - 1] * x.powf(-0.7) * (1.0 - x).powi(3),
        _ => 0.0,
    }
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// Calls `check` with each row that has `key`, its Born, and the entries under that key.
fn for_rows_with(key: &str, check: impl Fn(&Value, &Born, &[Value])) {
    let rows: Vec<Value> = serde_json::from_str(include_str!("sherpa.json")).unwrap();
    let rows: Vec<&Value> = rows.iter().filter(|row| row.get(key).is_some()).collect();
    assert!(rows.len() >= 2, "too few rows have {key}");
    for row in rows {
        let parameters = row["parameters"].as_object().unwrap().iter();
        let parameters: Vec<_> = parameters.map(|(k, v)| (k.as_str(), number(v))).collect();
        let born = Born {
            process: Process::new(&model(&parameters), row["process"].as_str().unwrap()).unwrap(),
            point: serde_json::from_value(row["momenta"].clone()).unwrap(),
        };
        check(row, &born, row[key].as_array().unwrap());
    }
}

#[test]
fn i_agrees_with_sherpa() {
    for_rows_with("i", |row, born, expected| {
        for (order, found) in born.i(number(&row["mu_r"])).into_iter().enumerate() {
            let case = (&born.process, &row["parameters"], order);
            assert_within(
                found,
                number(&expected[order]),
                1e-9 * number(&row["born"]),
                case,
            );
        }
    });
}

#[test]
fn k_and_p_agree_with_sherpa() {
    for_rows_with("kp", |row, born, entries| {
        for entry in entries {
            let (beam, eta) = (number(&entry["beam"]) as usize, number(&entry["eta"]));
            let found = born.fold(number(&row["mu_f"]), beam, &[eta, 1.0], toy_density);
            let scale = number(&row["born"]) * toy_density(born.flavour(beam), eta);
            assert_within(
                found,
                number(&entry["value"]),
                1e-5 * scale,
                (&born.process, entry),
            );
        }
    });
}

#[test]
fn the_sum_of_i_k_and_p_with_a_cut_agrees_with_sherpa() {
    for_rows_with("finite_total", |row, born, entries| {
        let eta = number(&entries[0]["eta"]);
        let edges = [eta, 1.0 - number(&row["parameters"]["dipole_alpha"]), 1.0];
        let kp = |beam| {
            born.fold(number(&row["mu_f"]), beam, &edges, toy_density)
                / toy_density(born.flavour(beam), eta)
        };
        let found = born.i(number(&row["mu_r"]))[2] + kp(0) + kp(1);
        let error = 1e-5 * number(&row["born"]);
        assert_within(found, number(&entries[0]["value"]), error, &born.process);
    });
}
