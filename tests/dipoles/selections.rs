//! Dipoles and their integrals with decay chains, filters and polarisations.

use crate::support::{assert_close, dipoles, evaluate, mapped, process, sum};
use bornite::{Channels, Counterterms, Dipoles, LimitOptions, Momentum, Process, Status};

const DECAYS: &str = "(t > b w+, w+ > e+ ve), (t~ > b~ w-, w- > d u~)";

/// The point of the production: each top in place of its decay.
fn undecayed(chain: &Process, point: &[Momentum]) -> Vec<Momentum> {
    let mut point = point.to_vec();
    for top in chain
        .resonances()
        .iter()
        .rev()
        .filter(|own| own.pdg.abs() == 6)
    {
        let terms = Vec::from_iter(point[top.legs.clone()].iter().map(|p| (1.0, p)));
        let momentum = sum(&terms);
        point.splice(top.legs.clone(), [momentum]);
    }
    point
}

#[test]
fn every_limit_of_a_selection_cancels() {
    for (text, count) in [
        ("g b > t w- g $$ t~".to_owned(), 4),
        ("g g > t w- b~ $$ t~".to_owned(), 0),
        (
            "u u~ > w+ w- g $$ t t~, w+ > e+ ve, w- > mu- vm~".to_owned(),
            3,
        ),
        ("e-{L} e+{R} > t t~ g".to_owned(), 3),
        ("u u~ > w+{0} w- g, w+ > e+ ve".to_owned(), 3),
        (format!("g g > t t~ g, {DECAYS}"), 3),
        (format!("g u > u t t~, {DECAYS}"), 2),
        ("e+ e- > g t t~, t > b u d~, t~ > b~ w-".to_owned(), 1),
        ("u b > t d g, t > w+ b".to_owned(), 4),
    ] {
        let set = dipoles(&text, &[]);
        let limits = set.limits(&LimitOptions::new(set.real())).unwrap();
        assert!(limits.len() >= count.max(1), "{text}: {}", limits.len());
        for limit in limits {
            let last = limit.steps.last().unwrap().deviation;
            assert!(
                limit.passed,
                "{text}: {} {:?} ends at {last}",
                limit.kind, limit.legs
            );
        }
    }
}

#[test]
fn decaying_tops_are_mapped_as_stable_ones() {
    let chain = dipoles(&format!("g g > g t t~, {DECAYS}"), &[]);
    let stable = dipoles("g g > g t t~", &[]);
    let born = process(&format!("g g > t t~, {DECAYS}"), &[]);
    assert_eq!(chain.len(), stable.len());
    let point = chain.real().random_point(1000.0, 5).unwrap();
    let expected = mapped(&stable, &undecayed(chain.real(), &point));
    for (found, expected) in mapped(&chain, &point).iter().zip(expected) {
        assert_close(
            undecayed(&born, found).as_flattened(),
            expected.as_flattened(),
            1e-12,
            "tops",
        );
        // The decay is only moved, so it stays on shell and keeps the mass of its W.
        let mut repaired = found.clone();
        born.put_on_shell(&mut repaired).unwrap();
        assert_close(
            found.as_flattened(),
            repaired.as_flattened(),
            1e-11,
            "shells",
        );
        let w = sum(&[(1.0, &found[3]), (1.0, &found[4])]);
        assert_close(
            &[crate::support::dot(&w, &w).sqrt()],
            &[born.get("mass(24)").unwrap()],
            1e-11,
            "W",
        );
    }
    assert!(
        chain
            .notes()
            .iter()
            .any(|note| note.contains("in production"))
    );
}

#[test]
fn the_operators_of_decaying_tops_are_those_of_stable_ones() {
    // With one colour structure, each operator is a number times the Born.
    let per_born = |born: &Process, point: &[Momentum]| {
        let (mut value, mut all) = ([0.0], [0.0; 3 + 13 + 1]);
        let (i, rest) = all.split_at_mut(3);
        let (shifted, unshifted) = rest.split_at_mut(13);
        born.evaluate(point, None, &mut value).unwrap();
        born.insertion_i(point, None, &[200.0], i).unwrap();
        born.insertion_kp(point, None, &[150.0], 0, &[0.1], &[0.4], shifted, unshifted)
            .unwrap();
        all.map(|x| x / value[0])
    };
    let (chain, stable) = (
        process(&format!("u u~ > t t~, {DECAYS}"), &[]),
        process("u u~ > t t~", &[]),
    );
    let point = chain.random_point(700.0, 2).unwrap();
    let expected = per_born(&stable, &undecayed(&chain, &point));
    assert_close(&per_born(&chain, &point), &expected, 1e-11, "I, K and P");
}

#[test]
fn the_counterterms_of_decaying_tops_are_the_dipoles_of_their_channels() {
    let text = "p p > t t~ j, (t > b w+, w+ > j j), t~ > b~ w-";
    let set = Channels::new(&bornite::Model::new(), text).unwrap();
    let (terms, point) = (
        Counterterms::new(&set).unwrap(),
        set.random_point(900.0, 1).unwrap(),
    );
    let mut tables = vec![0.0; terms.len() * 169];
    let outputs = bornite::SubtractionTerms::new().values(&mut tables);
    terms
        .compute(bornite::Points::new(&point), outputs)
        .unwrap();
    let of_channel = |channel| {
        evaluate(
            &Dipoles::new(set.process(channel).unwrap()).unwrap(),
            &point,
        )
        .1
    };
    let expected: f64 = (0..set.len()).flat_map(of_channel).sum();
    assert_close(&[tables.iter().sum()], &[expected], 1e-10, text);
}

#[test]
fn a_top_off_its_pole_is_a_bad_point() {
    let text = "u u~ > t t~ g, t > b w+";
    let mut point = process(text, &[("mass(6)", 173.1)])
        .random_point(900.0, 1)
        .unwrap();
    let set = dipoles(text, &[("mass(6)", 173.0)]);
    set.real().put_on_shell(&mut point).unwrap();
    let error = set
        .evaluate(&point, None, Some(&mut [0.0]), None, None)
        .unwrap_err();
    assert_eq!(error.status(), Status::BadPoint);
    assert!(error.to_string().contains("173.1000"), "{error}");
}

#[test]
fn what_is_not_subtracted_is_refused() {
    for (text, cause) in [
        ("u u~ > z g, z > d d~", "radiation in decays"),
        ("u u~ > t t~, t > b w+ g", "radiation in decays"),
        (
            "u u~ > t t~ g, (t > b w+, w+ > u d~ g)",
            "radiation in decays",
        ),
        ("u{L} u~ > z g", "polarised"),
    ] {
        let error = Dipoles::new(&process(text, &[])).map(drop).unwrap_err();
        assert_eq!(error.status(), Status::Unsupported, "{text}");
        assert!(error.to_string().contains(cause), "{error}");
    }
}
