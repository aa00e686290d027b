//! A Yukawa mass that is not the quark's mass must not give a Higgs process another coupling.

use crate::model_of;
use bornite::{Model, Process, Status};
use std::f64::consts::SQRT_2;

const RUNNING: &str = "Block MASS\n 5 4.7\n 6 172\nBlock YUKAWA\n 5 4.2\n 6 172.0001";

/// h → b b̄ has |M|² = 6 √2 G_F m² (M² − 4m²).
#[track_caller]
fn assert_decays_with(model: &Model, mass: f64) {
    let process = Process::new(model, "h > b b~").unwrap();
    let point = process.random_point(125.0, 1).unwrap();
    let mut born = [0.0];
    process.evaluate(&point, None, &mut born).unwrap();
    let expected = 6.0 * SQRT_2 * 1.16639e-5 * mass * mass * (15625.0 - 4.0 * mass * mass);
    assert!((born[0] / expected - 1.0).abs() < 1e-12, "{born:?}");
}

#[test]
fn a_process_that_depends_on_it_is_refused_and_not_called_zero() {
    for (card, text, value) in [
        (RUNNING, "h > b b~", "4.2"),
        (RUNNING, "b~ g > b~ t t~ h", "4.2"),
        ("Block MGYUKAWA\n 6 164.5", "g g > t t~ h", "164.5"),
        ("Block yukawa\n 5 4.7\nBlock mass\n 5 0", "b g > b h", "4.7"),
        (
            "Block MASS\n 4 1.5\nBlock YUKAWA\n 4 0",
            "h > c c~",
            "mass 0",
        ),
    ] {
        let error = Process::new(&model_of(card), text).unwrap_err();
        assert_eq!(error.status(), Status::Unsupported, "{error}");
        assert!(error.to_string().contains(value), "{error}");
    }
}

#[test]
fn other_processes_are_accepted() {
    for text in ["g g > b b~ z", "g g > t t~ h"] {
        Process::new(&model_of(RUNNING), text).unwrap();
    }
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
