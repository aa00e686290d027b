//! Values for given helicities, and the pick of a helicity configuration.

use crate::common::momenta::Frame;
use crate::common::parke_taylor::with_negative;
use crate::common::{
    FAMILIES, Random, all_helicities, assert_all_close, assert_close, born, by_helicity, model,
    on_each_backend, point, process,
};
use bornite::Model;

#[test]
fn helicities_add_up_to_the_born() {
    for settings in [
        &[][..],
        &[
            ("complex_mass", 1.0),
            ("width(23)", 20.0),
            ("width(24)", 5.0),
        ],
        &[("complex_mass", 1.0), ("width(6)", 20.0)],
        &[("mass(5)", 4.7), ("n_colours", 4.0), ("precision", 1.0)],
    ] {
        for text in FAMILIES {
            let process = process(&model(settings), text);
            let p = point(&process, 2);
            let each = by_helicity(&process, &p, &all_helicities(&process).concat());
            let sum = born(&process, &p);
            assert!(each.iter().all(|&x| x >= -1e-14 * sum), "{text}");
            assert_close(each.iter().sum(), sum, 1e-11, text);
        }
    }
}

#[test]
fn one_helicity_alone_equals_its_place_in_a_batch() {
    for model in on_each_backend(&[]) {
        for text in FAMILIES {
            let process = process(&model, text);
            let (p, mut chosen) = (point(&process, 2), all_helicities(&process));
            Random::new(1).shuffle(&mut chosen);
            chosen.truncate(16);
            let alone: Vec<f64> = chosen
                .iter()
                .map(|h| by_helicity(&process, &p, h)[0])
                .collect();
            let batch = by_helicity(&process, &p, &chosen.concat());
            assert_all_close(&alone, &batch, born(&process, &p), 1e-12, text);
        }
    }
}

/// A call for one point packs its complex numbers into the lanes, with kernels of its own for every
/// vertex on a fermion line.
#[test]
fn helicities_taken_one_at_a_time_add_up_to_the_born() {
    let masses = [("mass(5)", 4.7), ("mass(15)", 30.0), ("yukawa(4)", 20.0)];
    let stable = [("width(23)", 0.0), ("width(24)", 0.0)];
    for (settings, text) in [
        (&[][..], "u u > u u g"),
        (&[], "u u~ > e+ e- mu+ mu-"),
        (&[], "u d~ > w+ z g"),
        (&[], "u u~ > t t~ z"),
        (&[], "u b > d t g"),
        (&masses, "ta+ ta- > b b~ g"),
        (&masses, "g g > c c~ h"),
        (&[("higgs_gluon", 1.0)], "u g > u h g"),
        (&[("precision", 1.0)], "e+ e- > t t~ g"),
        // These multiply the couplings of their helicities in: real ones, and then complex ones.
        (&stable, "c~ s~ > s~ c~ e+ e- QCD=0"),
        (&[], "w+ z > e+ ve a"),
        (&[], "u u > u u e+ e- mu+ mu- QCD=0"),
        (&[("complex_mass", 1.0)], "u u~ > t t~ e+ e- QED=4"),
    ] {
        let process = process(&model(settings), text);
        let (p, all) = (point(&process, 2), all_helicities(&process));
        let each = all.iter().map(|h| by_helicity(&process, &p, h)[0]);
        assert_close(each.sum(), born(&process, &p), 1e-11, text);
    }
}

#[test]
fn massless_helicities_are_lorentz_invariant_and_massive_ones_survive_rotations() {
    for text in FAMILIES {
        let process = process(&Model::new(), text);
        let mut frame = Frame::random(&mut Random::new(3));
        if process.masses().iter().any(|&mass| mass > 0.0) {
            frame.rapidity = 0.0;
        }
        // A decaying particle needs a direction.
        let p = Frame::random(&mut Random::new(4)).point(&point(&process, 3));
        let all = all_helicities(&process).concat();
        let (here, there) = (
            by_helicity(&process, &p, &all),
            by_helicity(&process, &frame.point(&p), &all),
        );
        assert_all_close(&there, &here, born(&process, &p), 1e-10, text);
    }
}

#[test]
fn gluon_amplitudes_with_fewer_than_two_negative_helicities_vanish() {
    let process = process(&Model::new(), "g g > g g g g");
    let p = point(&process, 1);
    // Leg 6 does not exist, so that the last configuration has no negative helicity.
    let vanishing: Vec<i32> = (0..=6)
        .flat_map(|leg| with_negative(&process, leg, leg))
        .collect();
    let found = by_helicity(&process, &p, &vanishing);
    assert_all_close(
        &found,
        &[0.0; 7],
        born(&process, &p),
        1e-24,
        "all plus, one minus",
    );
}

/// Evenly spaced random numbers hit each configuration's share to within one step.
#[test]
fn picks_follow_their_weights() {
    const PICKS: usize = 1000;
    let random: Vec<f64> = (0..PICKS).map(|i| i as f64 / (PICKS - 1) as f64).collect();
    for text in [
        "g g > g g g",
        "u u > u u",
        "g g > t t~",
        "u g > e+ ve d",
        "u u~ > z g",
        "t > b w+ g",
        "u u~ > t t~ h",
    ] {
        let process = process(&Model::new(), text);
        let (p, all) = (point(&process, 5), all_helicities(&process));
        let mut picked = vec![9; PICKS * p.len()];
        process
            .pick_helicities(&p.repeat(PICKS), &random, &mut picked)
            .unwrap();
        let sum = born(&process, &p);
        let mut seen = 0;
        for (helicities, weight) in all.iter().zip(by_helicity(&process, &p, &all.concat())) {
            let count = picked.chunks(p.len()).filter(|h| h == helicities).count();
            let what = format!("{text}, {helicities:?}: {count} picks for {}", weight / sum);
            assert!(
                (count as f64 - PICKS as f64 * weight / sum).abs() <= 2.0,
                "{what}"
            );
            assert!(count == 0 || weight > 1e-20 * sum, "{what}");
            seen += count;
        }
        assert_eq!(seen, PICKS, "{text}");
    }
}
