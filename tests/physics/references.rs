//! Values from other programs. Each file in `reference/` names its source.

use crate::common::momenta::contracted;
use crate::common::{
    assert_all_close, assert_close, born, borns, correlators, on_each_backend, process, spin_colour,
};
use bornite::modes::Mode;
use bornite::{Momentum, Process};
use serde_json::{Value, from_value};

/// Runs `check` on each row and back end, and returns the number of rows.
fn for_each_row(file: &str, check: impl Fn(&Process, &[Momentum], &Value, &str)) -> usize {
    let file: Value = serde_json::from_str(file).unwrap();
    let rows = file["rows"].as_array().unwrap();
    for row in rows {
        // The other programs had fixed widths and a stable top, unless a row sets them.
        let mut settings = match row["defaults"].as_bool() {
            Some(true) => Vec::new(),
            _ => vec![("complex_mass", 0.0), ("width(6)", 0.0)],
        };
        let parameters = row["parameters"].as_object().unwrap().iter();
        settings.extend(parameters.map(|(name, value)| (name.as_str(), number(value))));
        let point: Vec<Momentum> = from_value(row["momenta"].clone()).unwrap();
        for model in on_each_backend(&settings) {
            let process = process(&model, row["process"].as_str().unwrap());
            let what = format!("{process} on {}", process.backend());
            check(&process, &point, row, &what);
        }
    }
    rows.len()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn the_papers_table() {
    let rows = for_each_row(
        include_str!("reference/paper.json"),
        |process, point, row, what| {
            assert_close(born(process, point), number(&row["born"]), 1e-4, what);
        },
    );
    assert_eq!(rows, 17);
}

#[test]
fn borns_of_madgraph_alone_and_in_a_batch() {
    let rows = for_each_row(
        include_str!("reference/born.json"),
        |process, point, row, what| {
            let expected = number(&row["born"]);
            assert_close(born(process, point), expected, 1e-10, what);
            let batch = borns(process, &point.repeat(9));
            assert_all_close(&batch, &[expected; 9], expected, 1e-10, what);
        },
    );
    assert_eq!(rows, 35);
}

#[test]
fn the_standard_model_of_madgraph_with_orders_widths_and_the_higgs_gluon_vertex() {
    let file = include_str!("reference/standard_model.json");
    let rows = for_each_row(file, |process, point, row, what| {
        let expected = number(&row["born"]);
        assert_close(born(process, point), expected, 1e-9, what);
        let batch = borns(process, &point.repeat(9));
        assert_all_close(&batch, &[expected; 9], expected, 1e-9, what);
    });
    assert_eq!(rows, 70);
}

#[test]
fn chains_filters_and_polarisations_of_madgraph_on_paired_and_resolved_lines() {
    let file = include_str!("reference/selections.json");
    let rows = for_each_row(file, |process, point, row, what| {
        let (expected, tolerance) = (number(&row["born"]), number(&row["tolerance"]));
        for resolved in [false, true] {
            let mut model = process.model().clone();
            model.force(Mode::ResolvedLines, resolved);
            // The text that it prints is the same process.
            let again = crate::common::process(&model, &process.to_string());
            assert_close(born(&again, point), expected, tolerance, what);
        }
        let batch = borns(process, &point.repeat(9));
        assert_all_close(&batch, &[expected; 9], expected, tolerance, what);
    });
    assert_eq!(rows, 56);
}

#[test]
fn default_settings_give_the_right_value() {
    let file = include_str!("reference/defaults.json");
    let rows = for_each_row(file, |process, point, row, what| {
        let (expected, tolerance) = (number(&row["born"]), number(&row["tolerance"]));
        assert_close(born(process, point), expected, tolerance, what);
        let batch = borns(process, &point.repeat(9));
        assert_all_close(&batch, &[expected; 9], expected, tolerance, what);
    });
    assert_eq!(rows, 31);
}

#[test]
fn correlators_of_pyamplicol() {
    let file = include_str!("reference/correlators.json");
    let rows = for_each_row(file, |process, point, row, what| {
        let (found, scale) = (correlators(process, point), number(&row["born"]));
        let colour: Vec<Vec<f64>> = from_value(row["colour"].clone()).unwrap();
        assert_close(found.born[0], scale, 1e-10, what);
        assert_all_close(&found.colour, &colour.concat(), scale, 1e-10, what);
        for entry in row["spin_colour"].as_array().unwrap() {
            let leg = number(&entry["emitter"]) as usize;
            let v: Momentum = from_value(entry["v"].clone()).unwrap();
            let values: Vec<f64> = from_value(entry["values"].clone()).unwrap();
            let with_v = spin_colour(process, point, leg, &[v]);
            assert_all_close(&with_v, &values, scale, 1e-10, what);
            let tensor = contracted(&found.spin[16 * leg..], v, v);
            assert_all_close(&[tensor], &[values[leg] / 3.0], scale, 1e-10, what);
        }
    });
    assert_eq!(rows, 14);
}
