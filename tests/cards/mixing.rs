use crate::{assert_parameter, model_of};

#[test]
fn a_cabibbo_angle_or_cosine_mixes_two_generations() {
    for card in [
        "Block MGCKM\n 1 1 0.96",
        "Block WOLFENSTEIN\n 1 0.28",
        "Block CKMBLOCK\n 1 0.283794109208328",
    ] {
        let model = model_of(card);
        for (name, value) in [
            ("ckm(2,1)", 0.96),
            ("ckm(2,3)", 0.28),
            ("ckm(4,1)", -0.28),
            ("ckm(4,3)", 0.96),
            ("ckm(4,5)", 0.0),
            ("ckm(6,5)", 1.0),
        ] {
            assert_parameter(&model, name, value, 1e-14);
        }
    }
}

#[test]
fn wolfenstein_parameters_are_expanded_to_third_order() {
    let model = model_of("Block Wolfenstein\n 1 0.2\n 2 0.5\n 3 0.3\n 4 0.4");
    for (name, value) in [
        ("ckm(2,1)", 0.98),
        ("ckm(2,3)", 0.2),
        ("ckm(2,5)", 0.002),
        ("ckm(4,5)", 0.02),
        ("ckm(6,1)", 0.004 * 0.65_f64.sqrt()),
        ("ckm(6,3)", -0.02),
        ("ckm(6,5)", 1.0),
    ] {
        assert_parameter(&model, name, value, 1e-14);
    }
}

#[test]
fn slha2_parameters_give_a_unitary_matrix_with_their_triangle() {
    let model = model_of("Block VCKMIN\n 1 0.225\n 2 0.8\n 3 0.3\n 4 0.4");
    let v = |up: i32, down: i32| model.get(&format!("ckm({up},{down})")).unwrap();
    for i in 1..=3 {
        let row: f64 = [1, 3, 5].map(|down| v(2 * i, down).powi(2)).iter().sum();
        let column: f64 = [2, 4, 6].map(|up| v(up, 2 * i - 1).powi(2)).iter().sum();
        assert!((row - 1.0).abs() < 1e-14 && (column - 1.0).abs() < 1e-14);
    }
    let side = |up: i32| v(up, 1) * v(up, 5) / (v(4, 1) * v(4, 5));
    assert!((side(2) - 0.5).abs() < 1e-14);
    assert!((side(6) - 0.65_f64.sqrt()).abs() < 1e-14);
}

#[test]
fn listed_elements_are_taken_by_modulus() {
    let model = model_of("Block VCKM Q= 91\n 1 3 0.003\n 2 1 -0.2\nBlock IMVCKM\n 1 3 -0.004");
    assert_parameter(&model, "ckm(2,5)", 0.005, 1e-15);
    assert_parameter(&model, "ckm(4,1)", -0.2, 0.0);
}

#[test]
fn three_angles_and_a_phase_are_read_by_their_names() {
    let (t12, t13, t23) = (0.22736_f64, 0.00369_f64, 0.04183_f64);
    let (s12, s13, s23) = (t12.sin(), t13.sin(), t23.sin());
    for entries in [
        format!("1 {t12} # theta12\n2 {t13} # theta13\n3 {t23} # theta23\n4 1.144 # delta"),
        format!("1 {t12} # cabi\n2 {t23} # CKMth23\n3 {t13} # th_13\n4 1.144 # delta13"),
        format!("1 {s12} # s12\n2 {s23} # s23\n3 {s13} # s13\n4 1.144 # dCP"),
    ] {
        let model = model_of(&format!("Block ckmblock\n{entries}"));
        assert_parameter(&model, "ckm(2,3)", s12 * t13.cos(), 1e-14);
        assert_parameter(&model, "ckm(4,5)", s23 * t13.cos(), 1e-14);
        assert_parameter(&model, "ckm(6,5)", t23.cos() * t13.cos(), 1e-14);
    }
}

#[test]
fn wolfenstein_parameters_are_found_in_the_block_of_the_angle() {
    let card = "Block CKMBLOCK\n 1 0.3 # cabi\n 2 0.2 # CKMlambda\n 3 0.5 # CKMA\n 4 0.3 # CKMrho\n \
        5 0.4 # CKMeta";
    let expected = model_of("Block Wolfenstein\n 1 0.2\n 2 0.5\n 3 0.3\n 4 0.4");
    assert_eq!(model_of(card), expected);
}
