//! Cards whose inputs are not the accord's, and the report on a card.

use crate::{assert_parameter, model_of};
use bornite::{CardUse, Model};

const Z_MASS: &str = "Block MASS\n 23 91.1876\n";

#[test]
fn the_w_mass_as_an_input_gives_alpha() {
    for card in [
        " 24 80.387 # w+ : MW\nBlock SMINPUTS\n 1 80.387 # MW\n 2 1.166379e-5 # Gf",
        " 24 79.8 # W+ : MW\nBlock SMINPUTS\n 1 80.387 # MW\n 2 1.166379e-5",
        "Block SMINPUTS\n 1 80.387\n 2 1.166379e-5",
        "Block SMINPUTS\n 1 1.166379e-5 # Gf\n 2 0.12 # aS\n 8 80.387 # M_W (pole)",
        " 24 80.387 # w+ : cmath.sqrt(x)\nBlock SMINPUTS\n 2 1.166379e-5",
    ] {
        let model = model_of(&format!("{Z_MASS}{card}"));
        assert_parameter(&model, "mass(24)", 80.387, 0.0);
        assert_parameter(&model, "alpha", 0.007_561_461_860_735_337, 1e-14);
    }
}

#[test]
fn alpha_itself_or_the_mixing_angle_may_be_an_input() {
    let inputs = "Block SMINPUTS\n 1 7.815553e-3 # aEW\n";
    let card = format!("{Z_MASS} 24 73.2 # W+ : dMW*(1 - x) + MWsm\n{inputs} 2 1.166379e-5");
    assert_parameter(&model_of(&card), "alpha", 7.815553e-3, 0.0);
    assert_parameter(&model_of(&card), "g_fermi", 1.166379e-5, 1e-14);
    let card = format!("{Z_MASS}{inputs} 2 0.23 # sw2");
    assert_parameter(&model_of(&card), "sin2_theta_w", 0.23, 1e-14);
    let model = model_of("Block SMINPUTS\n 1 0.225 # swsqSM\n 2 128 # aewm1\n 4 0.13 # as");
    assert_parameter(&model, "alpha", 1.0 / 128.0, 0.0);
    assert_parameter(&model, "alpha_s", 0.13, 0.0);
}

#[test]
fn only_a_width_that_the_user_gave_stands_in_for_auto() {
    let mut model = Model::new();
    assert!(model.read_slha_text("DECAY 23 Auto").is_err());
    for width in [0.0, 1.4] {
        model.set("width(6)", width).unwrap();
        model.read_slha_text("DECAY 6 Auto").unwrap();
        assert_parameter(&model, "width(6)", width, 0.0);
    }
    model.read_slha_text("DECAY 6 1.5").unwrap();
    assert!(model.read_slha_text("DECAY 6 Auto").is_err());
}

#[test]
fn the_report_has_every_entry() {
    let card = "Block SMINPUTS\n 1 128\n 2 1.2e-5\n 5 4.2\nBlock MASS\n 6 170\n 24 80\n 35 400\n\
        Block NMIX\n 1 1 0.9\n";
    let lines = Model::new().read_slha_from(card.as_bytes()).unwrap();
    let expected = [
        (2, CardUse::Derived, "alpha = 0.0078125"),
        (3, CardUse::PassedOver, "G_F disagrees"),
        (4, CardUse::PassedOver, ""),
        (6, CardUse::Taken, "mass(6) = 170"),
        (7, CardUse::Taken, "mass(24) = 80"),
        (8, CardUse::PassedOver, ""),
        (9, CardUse::PassedOver, ""),
    ];
    assert_eq!(lines.len(), expected.len());
    for (line, (number, usage, detail)) in lines.iter().zip(expected) {
        assert_eq!((line.number, line.usage), (number, usage));
        assert!(line.detail.starts_with(detail), "{line:?}");
    }
}
