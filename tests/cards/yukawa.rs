//! The Yukawa masses of a card.

use crate::model_of;
use bornite::{Model, Process, Status};
use std::f64::consts::SQRT_2;

const RUNNING: &str = "Block MASS\n 5 4.7\n 6 172\nBlock YUKAWA\n 5 4.2\n 6 172.0001";

/// h → b b̄ has |M|² = 6 √2 G_F y² (M² − 4m²).
#[track_caller]
fn assert_decays_with(model: &Model, yukawa: f64) {
    let mass = model.get("mass(5)").unwrap();
    let process = Process::new(model, "h > b b~").unwrap();
    let point = process.random_point(125.0, 1).unwrap();
    let mut born = [0.0];
    process.evaluate(&point, None, &mut born).unwrap();
    let expected = 6.0 * SQRT_2 * 1.16639e-5 * yukawa * yukawa * (15625.0 - 4.0 * mass * mass);
    assert!((born[0] / expected - 1.0).abs() < 1e-12, "{born:?}");
}

#[test]
fn the_coupling_takes_the_yukawa_mass_and_the_spinors_the_mass() {
    assert_decays_with(&model_of(RUNNING), 4.2);
    assert_decays_with(&model_of("Block yukawa\n 5 4.7\nBlock mass\n 5 0"), 4.7);
    let uncoupled = model_of("Block MASS\n 4 1.5\nBlock YUKAWA\n 4 0");
    let error = Process::new(&uncoupled, "h > c c~").unwrap_err();
    assert_eq!(error.status(), Status::NoTreeAmplitude, "{error}");
}

#[test]
fn a_mass_that_is_set_or_a_card_that_agrees_gives_the_coupling() {
    let mut model = model_of(RUNNING);
    model.set("mass(5)", 4.7).unwrap();
    assert_decays_with(&model, 4.7);
    let mut model = model_of(RUNNING);
    model.read_slha_text("Block YUKAWA\n 5 4.7").unwrap();
    assert_decays_with(&model, 4.7);
}

#[test]
fn lepton_masses_are_taken_on_request_and_their_widths_never() {
    let card = "Block MASS\n 6 172\n 13 0.105\n 15 1.777\nBlock YUKAWA\n 15 1.7\nDECAY 15 2.27e-12";
    let values = |model: &Model| {
        ["mass(13)", "mass(15)", "yukawa(15)", "width(15)"].map(|name| model.get(name).unwrap())
    };
    assert_eq!(values(&model_of(card)), [0.0; 4]);
    let mut model = Model::new();
    model.set("card_lepton_masses", 1.0).unwrap();
    model.read_slha_text(card).unwrap();
    assert_eq!(values(&model), [0.105, 1.777, 1.7, 0.0]);
}
