//! real/dipoles tends to 1 in every limit, at fixed azimuth.

use crate::support::{HEAVY, Settings, dipoles, evaluate};
use bornite::{Limit, LimitKind, LimitOptions, Status};

fn walk(text: &str, settings: Settings, azimuth: f64) -> Vec<Limit> {
    let set = dipoles(text, settings);
    let mut options = LimitOptions::new(set.real());
    options.azimuth = azimuth;
    set.limits(&options).unwrap()
}

/// Walks at three azimuths, and expects this many soft, collinear and quasi-collinear limits.
fn assert_cancels(text: &str, settings: Settings, expected: [usize; 3]) {
    for azimuth in [0.0, 0.8, 1.6] {
        let limits = walk(text, settings, azimuth);
        let kinds = [
            LimitKind::Soft,
            LimitKind::Collinear,
            LimitKind::QuasiCollinear,
        ];
        assert_eq!(
            kinds.map(|kind| limits.iter().filter(|l| l.kind == kind).count()),
            expected,
            "{text}"
        );
        for limit in limits {
            let deviations: Vec<f64> = limit.steps.iter().map(|step| step.deviation).collect();
            let what = format!(
                "{text}, {} {:?} at {azimuth}: {deviations:?}",
                limit.kind, limit.legs
            );
            let last = limit.steps.last().unwrap();
            let bound = if limit.kind == LimitKind::Soft {
                1e-7
            } else {
                1e-3
            };
            assert!(limit.passed && last.deviation.abs() < bound, "{what}");
            assert!(
                (0.3e-10..3e-10).contains(&last.depth),
                "{what}: ends at {}",
                last.depth
            );
        }
    }
}

#[test]
fn massless_partons() {
    assert_cancels("g g > g g g", &[], [3, 9, 0]);
    assert_cancels("u g > u d d~", &[], [0, 5, 0]);
    assert_cancels("u~ g > g u~ g", &[], [2, 9, 0]);
    assert_cancels("u u > u u g g", &[], [2, 13, 0]);
}

/// A third identical quark stands between the emitted parton and the spectator.
#[test]
fn three_identical_quarks() {
    assert_cancels("u u > u u u u~", &[], [0, 9, 0]);
}

#[test]
fn massive_emitters_and_spectators() {
    assert_cancels("g g > t t~ g", &[], [1, 2, 2]);
    assert_cancels("g g > t t~ g g", &[], [2, 5, 4]);
    assert_cancels("g u > t t~ u d d~", &[], [0, 5, 0]);
    assert_cancels(
        "g g > t t~ g g",
        &[("dipole_kappa", 0.0), ("dipole_alpha", 0.05)],
        [2, 5, 4],
    );
}

#[test]
fn gluons_that_split_into_massive_quarks() {
    assert_cancels("u u~ > t t~ g", HEAVY, [1, 2, 3]);
    assert_cancels("g g > t t~ b b~", HEAVY, [0, 0, 2]);
}

#[test]
fn electroweak_processes_and_decays() {
    assert_cancels("u u~ > e+ e- g g", &[], [2, 5, 0]);
    assert_cancels("e- g > e- u u~", &[], [0, 2, 0]);
    assert_cancels("u d~ > w+ g", &[], [1, 2, 0]);
    assert_cancels("u g > z u", &[], [0, 1, 0]);
    assert_cancels("b w+ > t g", &[], [1, 1, 0]);
    assert_cancels("w- g > b t~", &[], [0, 1, 0]);
    assert_cancels("u g > a u g", &[], [1, 4, 0]);
    assert_cancels("h > b b~ g", &[("mass(5)", 4.7)], [1, 0, 2]);
    assert_cancels("e+ ve > t b~ g", &[("mass(5)", 4.7)], [1, 0, 2]);
}

#[test]
fn other_numbers_of_colours_and_no_averages() {
    let settings = [
        ("n_colours", 5.0),
        ("average", 0.0),
        ("symmetry_factor", 0.0),
    ];
    assert_cancels("u g > u g g", &settings, [2, 9, 0]);
    assert_cancels("u g > u u u~", &[("n_colours", 2.0)], [0, 7, 0]);
}

#[test]
fn the_azimuth_matters_so_the_spin_correlations_are_tested() {
    // In g → q q̄ the real process depends on the azimuth at leading power.
    let weight = |azimuth| {
        let limits = walk("e+ e- > u u~ d d~", &[], azimuth);
        let last = limits
            .iter()
            .find(|limit| limit.legs == [4, 5])
            .unwrap()
            .steps
            .last()
            .unwrap()
            .clone();
        last.real * last.depth
    };
    let weights = [0.0, 0.8, 1.6].map(weight);
    assert!(
        weights
            .iter()
            .any(|weight| (weight / weights[0] - 1.0).abs() > 0.02),
        "{weights:?}"
    );
}

#[test]
fn the_other_dipoles_are_finite_or_have_a_singular_born_point() {
    let set = dipoles("g g > g g g", &[]);
    for limit in set.limits(&LimitOptions::new(set.real())).unwrap() {
        let point = &limit.steps.last().unwrap().momenta;
        let (real, values) = evaluate(&set, point);
        let has_jets = |born: &Vec<[f64; 4]>| born[2][1].hypot(born[2][2]) > 20.0;
        let born_points = crate::support::mapped(&set, point);
        let kept = values
            .iter()
            .zip(&born_points)
            .filter(|(_, born)| has_jets(born));
        let ratio = real[0] / kept.map(|(value, _)| value).sum::<f64>();
        assert!(
            (ratio - 1.0).abs() < 1e-3,
            "{} {:?}: {ratio}",
            limit.kind,
            limit.legs
        );
    }
}

#[test]
fn dipoles_that_do_not_cancel_fail() {
    // An α region that ends beyond the last step leaves the real process unsubtracted.
    let limits = walk("u u~ > e+ e- g", &[("dipole_alpha_ii", 1e-12)], 0.6);
    assert_eq!(
        limits.iter().map(|limit| limit.passed).collect::<Vec<_>>(),
        [false; 3]
    );
    // Without the final-final dipoles, the incoming legs' limits alone are right.
    for limit in walk("u u~ > d d~ g", &[("dipole_alpha_ff", 1e-14)], 0.6) {
        assert_eq!(limit.passed, limit.legs[0] < 2, "{:?}", limit.legs);
    }
}

#[test]
fn bad_options_are_refused_by_name() {
    let set = dipoles("g g > t t~ g", &[]);
    let refused = |change: fn(&mut LimitOptions), word: &str| {
        let mut options = LimitOptions::new(set.real());
        change(&mut options);
        let error = set.limits(&options).unwrap_err();
        assert_eq!(error.status(), Status::InvalidArgument);
        assert!(error.to_string().contains(word), "{error}");
    };
    refused(|options| options.energy = 300.0, "threshold");
    refused(|options| options.depth = 1e-3, "depth");
    refused(|options| options.fraction = 1.0, "fraction");
    refused(|options| options.azimuth = f64::NAN, "azimuth");
}

/// Expects this many limits, and that all pass but those of the pairs that a photon joins.
fn assert_passes(text: &str, settings: Settings, count: usize, through_a_photon: &[[usize; 2]]) {
    let limits = walk(text, settings, 0.6);
    let open = Vec::from_iter(limits.iter().filter(|limit| !limit.passed));
    assert!(open.iter().all(|limit| limit.photon), "{text}");
    let legs = Vec::from_iter(open.iter().map(|limit| limit.legs.clone()));
    assert_eq!(
        (limits.len(), legs),
        (
            count,
            Vec::from_iter(through_a_photon.iter().map(Vec::from))
        ),
        "{text}"
    );
}

#[test]
fn several_bosons_interference_terms_and_the_higgs_gluon_vertex() {
    assert_passes("u u~ > w+ w- g g", &[], 7, &[]);
    assert_passes("u d > u d h g", &[], 5, &[]);
    assert_passes("u g > d t b~ g", &[], 8, &[]);
    assert_passes("u u > w+ w+ d d g QED^2==6", &[], 5, &[]);
    assert_passes("g g > h g g", &[("higgs_gluon", 1.0)], 7, &[]);
    let effective = [("higgs_gluon", 1.0), ("mass(5)", 4.7)];
    assert_passes("g g > b b~ g QED=2", &effective, 5, &[]);
    assert_passes("g g > b b~ g QED==2", &effective, 5, &[]);
}

#[test]
fn an_interference_is_not_singular_where_its_born_vanishes() {
    // By colour, unless it is correlated: only the soft limit is left.
    assert_passes("u c > u c g QED^2==2", &[], 1, &[]);
    // With the b's mass: the two quasi-collinear limits go.
    let effective = [("higgs_gluon", 1.0), ("mass(5)", 4.7)];
    assert_passes("g g > b b~ g QED^2==2", &effective, 3, &[]);
}

#[test]
fn decaying_tops_with_complex_masses() {
    let settings = [("complex_mass", 1.0), ("width(6)", 1.5)];
    assert_passes("g g > b b~ e+ ve mu- vm~ g", &settings, 9, &[]);
}

#[test]
fn a_quark_pair_from_a_photon_stays_singular() {
    assert_passes("e+ e- > u u~ d d~ QED=4", &[], 2, &[[2, 3], [4, 5]]);
}
