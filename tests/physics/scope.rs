//! Which processes exist, and a seeded sample of the sweep that `examples/sweep.rs` runs whole.

use crate::common::graphs::Vertices;
use crate::common::sweep::{self, Expected, Tally};
use crate::common::{Random, anti, model, with_mixing};
use bornite::{Model, Process, Status};

#[track_caller]
fn assert_refused(model: &Model, text: &str, status: Status, reason: &str) {
    let error = Process::new(model, text).unwrap_err();
    assert_eq!(error.status(), status, "{error}");
    assert!(error.to_string().contains(reason), "{error}");
}

#[test]
fn processes_that_may_be_taken_as_zero() {
    for (text, reason) in [
        ("u u~ > w+ g", "charge"),
        ("g g > u d~", "charge"),
        ("u u~ > e+ mu-", "lepton number"),
        ("u d~ > e+ vm", "lepton number"),
        ("u u~ > ve g", "lepton number"),
        ("g g > u d d", "baryon number"),
        ("u g > c g", "flavour"),
        ("u s~ > w+ g", "flavour"),
        ("e+ e- > d s~", "flavour"),
        ("g g > h", "loop"),
        ("g g > z g", "loop"),
        ("h > g g", "loop"),
        ("e+ e- > g g", "loop"),
        ("u u~ > h g", "massless"),
        ("h > a a", "loop"),
        ("g g > h g", "higgs_gluon"),
        ("u g > h u", "higgs_gluon"),
        ("u u~ > w+ w- QED=1", "QCD==0 QED==2"),
    ] {
        assert_refused(&Model::new(), text, Status::NoTreeAmplitude, reason);
    }
    let mixed = with_mixing(Model::new());
    assert_refused(&mixed, "u c~ > z g", Status::NoTreeAmplitude, "flavour");
}

#[test]
fn a_process_has_its_lowest_electroweak_order() {
    for (text, powers) in [
        ("u d > u d", (2, 0)),
        ("u u~ > a a", (0, 2)),
        ("u u~ > w+ w- g", (1, 2)),
        ("u u~ > e+ e- mu+ mu-", (0, 4)),
        ("u d~ > c s~", (0, 2)),
        ("u d > u d h", (0, 3)),
        ("u u > w+ w+ d d", (2, 2)),
    ] {
        let process = Process::new(&Model::new(), text).unwrap();
        assert_eq!(
            (process.alpha_s_power(), process.alpha_power()),
            powers,
            "{text}"
        );
    }
}

/// Besides the sweep's models, one in which only two generations mix.
#[test]
fn every_refusal_of_up_to_five_legs_or_six_quarks_has_a_true_reason() {
    let cabibbo = model(&[
        ("ckm(2,1)", 0.8),
        ("ckm(2,3)", 0.6),
        ("ckm(4,1)", -0.6),
        ("ckm(4,3)", 0.8),
    ]);
    for model in sweep::models()
        .map(|(_, model)| model)
        .into_iter()
        .chain([cabibbo])
    {
        let (vertices, mut tally) = (Vertices::new(&model), Tally::default());
        let mut check = |legs: &[i32]| {
            if legs.len() < 5 || sweep::conserves_charge(legs) {
                let pdg = [&[anti(legs[0])], &legs[1..]].concat();
                tally.init(&model, 1, &pdg, sweep::expected(&vertices, legs));
            }
        };
        for n_legs in 3..=5 {
            sweep::for_each_content(&sweep::particles(), n_legs, &mut check);
        }
        sweep::for_each_content(&sweep::particles()[..12], 6, &mut check);
        assert!(tally.counts["accepted"] > 200);
        assert_eq!(tally.faults[..tally.faults.len().min(10)], [""; 0]);
    }
}

#[test]
fn a_sample_of_the_sweep() {
    // Gluons come more often than their share, or few processes would have limits.
    let particles = [sweep::particles(), vec![21; 8]].concat();
    let mut random = Random::new(1);
    for (name, model) in sweep::models() {
        let (vertices, mut tally, mut checked) = (Vertices::new(&model), Tally::default(), 0);
        while checked < 100 {
            let draw = |_| particles[random.below(particles.len())];
            let legs: Vec<i32> = (0..4 + checked % 3).map(draw).collect();
            let expected = sweep::expected(&vertices, &legs);
            if expected == Expected::Zero && random.below(100) > 0 {
                continue;
            }
            let crossings = Vec::from_iter(sweep::crossings(&legs));
            let (n_in, pdg) = &crossings[random.below(crossings.len())];
            if let Some(process) = tally.init(&model, *n_in, pdg, expected) {
                checked += 1;
                tally.check(&process, checked);
            }
        }
        assert_eq!(tally.faults, [""; 0], "{name}");
        assert!(tally.counts["limits walked"] > 50, "{:?}", tally.counts);
    }
}
