//! Coupling orders in the text of a process, and what the Standard Model's processes refuse.

use crate::common::{assert_close, born, model, point, process};
use bornite::{Model, Process, Status};

fn powers(text: &str) -> Vec<(usize, usize)> {
    let process = process(&Model::new(), text);
    let again = Process::new(&Model::new(), &process.to_string()).unwrap();
    assert_eq!(again.terms(), process.terms(), "{text} as {process}");
    (process
        .terms()
        .iter()
        .map(|term| (term.alpha_s, term.alpha)))
    .collect()
}

#[test]
fn orders_select_terms_as_in_madgraph() {
    let [strong, mixed, weak] = [(2, 0), (1, 1), (0, 2)];
    for (orders, expected) in [
        ("", &[strong][..]),
        ("QED=0", &[strong]),
        ("QED=1", &[strong]),
        ("QED=2", &[strong, mixed, weak]),
        ("qed <= 2, qcd = 2 # all", &[strong, mixed, weak]),
        ("QCD=2", &[strong, mixed, weak]),
        ("QED==2", &[weak]),
        ("QCD=0", &[weak]),
        ("QED^2==2", &[mixed]),
        ("QED^2<=2", &[strong, mixed]),
        ("QED^2>0", &[mixed, weak]),
        ("QCD^2==2 QED=2", &[mixed]),
    ] {
        assert_eq!(powers(&format!("u u > u u {orders}")), expected, "{orders}");
    }
}

#[test]
fn a_bad_order_is_named() {
    let (malformed, none) = (Status::MalformedProcess, Status::NoTreeAmplitude);
    for (orders, status, cause) in [
        ("QED", malformed, "malformed coupling order"),
        ("QED=", malformed, "malformed coupling order"),
        ("QED=two", malformed, "malformed coupling order"),
        ("QED=-1", malformed, "malformed coupling order"),
        ("QED=1.5", malformed, "malformed coupling order"),
        ("QED=99999999999", malformed, "malformed coupling order"),
        ("QED===2", malformed, "malformed coupling order"),
        ("QED^3==2", malformed, "malformed coupling order"),
        ("NP=1", malformed, "unknown coupling order at \"NP=1\""),
        (
            "QED=2 HIG=1",
            malformed,
            "unknown coupling order at \"HIG=1\"",
        ),
        ("QED=2 g", malformed, "unknown coupling order"),
        (
            "QED==1",
            none,
            "its graphs have QCD==2 QED==0, or QCD==0 QED==2",
        ),
        ("QCD=0 QED=0", none, "no term at these coupling orders"),
        ("QED^2==3", none, "no term at these coupling orders"),
        ("QED==0 QED==2", none, "no term at these coupling orders"),
    ] {
        let error = Process::new(&Model::new(), &format!("u u > u u {orders}")).unwrap_err();
        assert_eq!(error.status(), status, "{error}");
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_lepton_with_a_mass_that_the_model_lacks_names_the_option() {
    let massive = process(&model(&[("mass(15)", 1.777)]), "e+ e- > ta+ ta-");
    let massless = process(&Model::new(), "e+ e- > ta+ ta-");
    for energy in [10.0, 91.0] {
        let mut value = [0.0];
        let point = massive.random_point(energy, 1).unwrap();
        let error = massless.evaluate(&point, None, &mut value).unwrap_err();
        assert!(error.status() == Status::BadPoint && value[0].is_nan());
        for option in ["mass(15)", "card_lepton_masses"] {
            assert!(error.to_string().contains(option), "{error}");
        }
    }
}

#[test]
fn a_point_on_a_pole_without_width_is_bad_and_spoils_no_other() {
    for (text, code, mass) in [
        ("e+ e- > mu+ mu-", 23, 91.188),
        ("u u~ > d d~ QED=2", 23, 91.188),
        ("u d~ > e+ ve", 24, 80.0),
        ("b b~ > ta+ ta-", 25, 125.0),
    ] {
        let settings = [("yukawa(5)", 3.0), ("yukawa(15)", 2.0), ("mass(24)", 80.0)];
        let mut model = model(&settings);
        model.set(&format!("width({code})"), 0.0).unwrap();
        let (process, e) = (process(&model, text), mass / 2.0);
        let on_pole = [
            [e, 0.0, 0.0, e],
            [e, 0.0, 0.0, -e],
            [e, e, 0.0, 0.0],
            [e, -e, 0.0, 0.0],
        ];
        let (good, mut values) = (point(&process, 1), [0.0; 2]);
        let batch = [&on_pole[..], &good].concat();
        let error = process.evaluate(&batch, None, &mut values).unwrap_err();
        assert!(
            error.status() == Status::BadPoint && values[0].is_nan(),
            "{error}"
        );
        assert!(
            error.to_string().contains("without a width is on its pole"),
            "{error}"
        );
        assert_close(values[1], born(&process, &good), 1e-12, text);

        let count = process.terms().len();
        let mut terms = vec![0.0; 2 * count];
        assert!(process.evaluate_terms(&batch, None, &mut terms).is_err());
        assert!(terms[..count].iter().all(|term| term.is_nan()));
        assert_close(terms[count..].iter().sum(), values[1], 1e-12, text);
    }
}

#[test]
fn electroweak_parameters_refuse_what_they_cannot_be() {
    for (name, value, status) in [
        ("yukawa(23)", 1.0, Status::UnknownParameter),
        ("yukawa(12)", 1.0, Status::InvalidValue),
        ("yukawa(5)", f64::NAN, Status::InvalidValue),
        ("mass(13)", -1.0, Status::InvalidValue),
        ("width(15)", 1.0, Status::InvalidValue),
        ("g_fermi", 0.0, Status::InvalidValue),
        ("g_fermi_modulus", 2.0, Status::InvalidValue),
        ("higgs_gluon", 0.5, Status::InvalidValue),
        ("card_lepton_masses", -1.0, Status::InvalidValue),
        ("ckm_phase(1,2)", 1.0, Status::UnknownParameter),
        ("ckm_phase(2,1)", f64::INFINITY, Status::InvalidValue),
    ] {
        let mut model = Model::new();
        let error = model.set(name, value).unwrap_err();
        assert!(
            error.status() == status && error.to_string().contains(name),
            "{error}"
        );
        assert_eq!(model, Model::new());
    }
}
