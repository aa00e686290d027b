use crate::host::{Host, MASSIVE, MASSLESS, TOP_PAIR, TWO_QUARKS, assert_close};
use std::f64::consts::{PI, SQRT_2};

#[test]
fn a_mass_takes_effect_before_or_after_the_start() {
    let host = Host::new();
    assert_eq!(host.set("mass(6)", 180.0), 1);
    assert_eq!(host.start("AmplitudeType Tree\n2 -2 -> 6 -6"), 1);
    assert_close(host.tree(1, &MASSIVE), TOP_PAIR);
    assert_eq!(host.option("mT = 173"), 1);
    assert!(host.tree(1, &MASSIVE).is_nan());
    assert_eq!(host.set("MASS(6) ", 180.0), 1);
    assert_close(host.tree(1, &MASSIVE), TOP_PAIR);
}

#[test]
fn quarks_missing_from_massive_particles_are_massless() {
    let host = Host::new();
    host.set("mass(5)", 4.7);
    assert_eq!(
        host.start("MassiveParticles 5 23\nAmplitudeType Tree\n2 1 -> 2 1"),
        1
    );
    assert_eq!([host.get("mass(5)"), host.get("mass(6)")], [4.7, 0.0]);
}

#[test]
fn massive_particles_holds_wherever_the_card_stands() {
    let host = Host::new();
    host.save("b.dat", "Block MASS\n 5 4.7\n 6 180");
    for lines in [
        "MassiveParticles 6\nModelFile b.dat",
        "ModelFile b.dat\nMassiveParticles 6",
    ] {
        host.restart(&format!("{lines}\nAmplitudeType Tree\n2 5 -> 2 5"));
        assert_eq!(host.get("mass(6)"), 180.0);
        assert_close(host.tree(1, &MASSLESS), TWO_QUARKS);
    }
}

#[test]
fn any_three_independent_electroweak_inputs_fix_the_rest() {
    let (z, w, alpha) = (100.0, 90.0, 0.01);
    let sin2 = 0.19;
    let fermi = PI * alpha / (SQRT_2 * w * w * sin2);
    let inputs = [
        ("mZ", z),
        ("mW", w),
        ("alpha", alpha),
        ("Gf", fermi),
        ("sw2", sin2),
    ];
    let dependent = 0b10011;
    for chosen in (0..32_u32).filter(|&set| set.count_ones() >= 3 && set != dependent) {
        let host = Host::new();
        for (index, (name, value)) in inputs.into_iter().enumerate() {
            if chosen >> index & 1 == 1 {
                assert_eq!(host.set(name, value), 1, "{name} of {chosen:b}");
            }
        }
        for (name, value) in inputs {
            assert_close(host.get(name), value);
        }
    }
}

#[test]
fn a_redundant_input_that_disagrees_is_not_called_set() {
    let host = Host::new();
    for (name, value) in [("mass(23)", 100.0), ("mass(24)", 90.0), ("alpha", 0.01)] {
        assert_eq!(host.set(name, value), 1);
    }
    assert_eq!([host.set("sw2", 0.23), host.set("Gf", 1e-5)], [2, 2]);
    assert_close(host.get("sw2"), 0.19);
    assert_close(host.get("alpha"), 0.01);
    assert_eq!(
        host.start("EWScheme alphaGF\nAmplitudeType Tree\n2 1 -> 2 1"),
        1
    );
    assert_close(host.get("Gf"), 1e-5);
}

#[test]
fn what_cannot_be_honoured_is_refused_and_changes_nothing() {
    let host = Host::new();
    host.restart("AmplitudeType Tree\n2 -2 -> 13 -13\n21 21 -> 6 -6 25");
    let before = host.tree(1, &MASSLESS);
    for (name, value) in [
        ("mass(12)", 0.1),
        ("yuk(6)", -160.0),
        ("mass(23)", -1.0),
        ("mass(21)", 1.0),
        ("width(23)", f64::NAN),
        ("alphas", -0.1),
        ("sw2", 1.5),
        ("Vus", 2.0),
        ("anomcoupl", 1.0),
        ("Nc", -1.0),
        ("average", 0.0),
        ("lambda_hhh", 2.0),
    ] {
        assert_eq!(host.set(name, value), 0, "{name}");
    }
    assert_eq!(host.set_complex("mass(23)", 91.0, -1.2), 0);
    assert_eq!([host.option("mZ"), host.option("mZ=Auto")], [0, 0]);
    assert_eq!(
        [host.set("mass(15)", 1.777), host.set("yuk(6)", 173.0)],
        [1, 1]
    );
    assert!(before > 0.0 && host.tree(1, &MASSLESS) == before);
    assert!(host.get("kappa_top").is_nan());
}

#[test]
fn an_unknown_name_does_not_stop_a_host() {
    let host = Host::new();
    assert_eq!(
        [host.set("kappa_top", 1.0), host.set("mass(99)", 1.0)],
        [2, 2]
    );
    assert_eq!(host.set_complex("kappa_top", 1.0, 1.0), 2);
    assert_eq!(host.option("kappa_top=1"), 0);
}

/// Herwig gives GoSam the b mass after the start. Until then there is no graph at this order.
#[test]
fn a_higgs_channel_with_two_quark_lines_waits_for_its_mass() {
    let host = Host::new();
    let order = "AmplitudeType Tree\n2 -2 -> 5 -5 25";
    host.restart(&format!("AlphasPower 2\nMassiveParticles 5 6\n{order}"));

    let mut model = bornite::Model::new();
    model.set("mass(5)", 4.7).unwrap();
    let process = bornite::Process::new(&model, "u u~ > b b~ h").unwrap();
    let point = process.random_point(500.0, 1).unwrap();
    let mut expected = [0.0];
    process.evaluate(&point, None, &mut expected).unwrap();
    let legs: [_; 5] = std::array::from_fn(|i| {
        let [e, x, y, z] = point[i];
        [e, x, y, z, 0.0]
    });
    assert_eq!(host.tree(1, &legs), 0.0);
    assert_eq!(host.set("mass(5)", 4.7), 1);
    assert_close(host.tree(1, &legs), expected[0]);
}

/// u d̄ → e⁺ν has |M|² = g⁴ |V|² t² / (12 |s − M² + iMΓ|²), with t between u and e⁺.
#[test]
fn a_channel_that_needs_mixing_is_zero_until_it_has_some() {
    let host = Host::new();
    host.restart("AmplitudeType Tree\n2 -3 -> -11 12");
    assert_eq!(host.tree(1, &MASSLESS), 0.0);
    assert_eq!(host.set_complex("Vus", 0.3, 0.4), 1);
    for (name, value) in [("mZ", 100.0), ("mW", 80.0), ("wW", 2.0)] {
        assert_eq!(host.set(name, value), 1);
    }
    for alpha in [0.01, 0.02] {
        assert_eq!(host.set("alpha", alpha), 1);
        let g2 = 4.0 * PI * alpha / 0.36;
        let propagator = (1e6_f64 - 6400.0).powi(2) + 160.0 * 160.0;
        assert_close(
            host.tree(1, &MASSLESS),
            g2 * g2 * 0.25 * 4e10 / (12.0 * propagator),
        );
    }
}
