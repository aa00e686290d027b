use crate::{assert_parameter, model_of};
use bornite::Model;

const INPUTS: &str = "Block SMINPUTS\n 1 132.507\n 2 1.16639e-5\n 3 0.13\n";
/// What MadGraph derives from those inputs and M_Z = 91.188.
const DERIVED_W_MASS: f64 = 80.419_002_445_756_16;

#[test]
fn every_spelling_of_the_top_mass_is_read() {
    for header in ["Block MASS", "BLOCK mass", " block Mass Q= 9.1E+01 # pole"] {
        for entry in [
            "6 1.8e+02 # MT",
            " 6 180",
            " 6 1.8D+02",
            "\t6\t180#MT",
            " -6 180 GeV ! top",
        ] {
            for end in ["\n", "\r\n"] {
                let model = model_of(&format!("{header}{end}{end}{entry}"));
                assert_parameter(&model, "mass(6)", 180.0, 0.0);
            }
        }
    }
}

#[test]
fn foreign_content_is_passed_over() {
    let card = "\
Block SPINFO
  1 Some calculator
  name 2.0.1
Block MODSEL
  1 1 sugra
Block MASS
  5 4.75
  15 1.777
  1000022 -96.5
  1000021 scan:[500,600]
DECAY 6 1.4
  1.0 2 5 24
  6 2 3 24
DECAY 1000021 Auto
DECAY 15 2.3e-12
Block YU Q=467
  3 3 0.89
Block ALPHA
  -0.11
Block YUKAWA
  15 1.777
Block QNUMBERS 9000001
  6 1
XSECTION 1.3e4 2212 2212 2 6 -6
  0 0 0 1.0 1.0 0 7.0e2 code 1
Block MASS
  25 126
";
    let mut expected = Model::new();
    for (name, value) in [("mass(5)", 4.75), ("width(6)", 1.4), ("mass(25)", 126.0)] {
        expected.set(name, value).unwrap();
    }
    assert_eq!(model_of(card), expected);
}

#[test]
fn what_the_card_lacks_stays() {
    let mut model = Model::new();
    model.set("mass(4)", 1.5).unwrap();
    model.set("mass(24)", 80.0).unwrap();
    let mut expected = model.clone();
    expected.set("width(23)", 2.5).unwrap();
    model.read_slha_text("DECAY 23 2.5").unwrap();
    assert_eq!(model, expected);
}

#[test]
fn sminputs_stands_in_for_missing_masses() {
    let model = model_of("Block SMINPUTS\n 4 91.2\n 5 4.2\n 6 175\n 7 1.777");
    assert_parameter(&model, "mass(23)", 91.2, 0.0);
    assert_parameter(&model, "mass(6)", 175.0, 0.0);
    assert_parameter(&model, "mass(5)", 0.0, 0.0);
    let model = model_of("Block MASS\n 23 91.1\n 6 170\nBlock SMINPUTS\n 4 0.23\n 6 175");
    assert_parameter(&model, "mass(23)", 91.1, 0.0);
    assert_parameter(&model, "mass(6)", 170.0, 0.0);
}

#[test]
fn a_missing_rounded_or_dependent_w_mass_is_derived() {
    for line in ["", " 24 80.419", " 24 79.8 # w+ : cmath.sqrt(MZ**2/2. + x)"] {
        let mut model = Model::new();
        model.set("mass(24)", 70.0).unwrap();
        let card = format!("{INPUTS}Block MASS\n 23 91.188\n{line}");
        model.read_slha_text(&card).unwrap();
        assert_parameter(&model, "mass(24)", DERIVED_W_MASS, 1e-15);
        assert_parameter(&model, "alpha", 1.0 / 132.507, 0.0);
        assert_parameter(&model, "alpha_s", 0.13, 0.0);
    }
}

#[test]
fn an_independent_w_mass_is_kept() {
    let model = model_of(&format!("{INPUTS}Block MASS\n 24 80.379"));
    assert_parameter(&model, "mass(24)", 80.379, 0.0);
    assert_parameter(&model, "alpha", 1.0 / 132.507, 0.0);
}

#[test]
fn alpha_follows_from_the_fermi_constant_if_it_is_missing() {
    let model = model_of("Block SMINPUTS\n 2 1.2e-5\nBlock MASS\n 23 91\n 24 80");
    assert_parameter(&model, "mass(24)", 80.0, 0.0);
    assert_parameter(&model, "g_fermi", 1.2e-5, 1e-14);
}

#[test]
fn the_card_in_an_event_file_is_found() {
    let events = "<header>\n<slha>\nBlock MASS\n 6 171\n</slha>\n</header>\n<event>\n 6 1";
    assert_parameter(&model_of(events), "mass(6)", 171.0, 0.0);
}
