//! Notes on what is valid but cannot be made safe, and none on an ordinary process.

use crate::common::{FAMILIES, Settings, model, process, with_mixing};
use bornite::{Channels, Counterterms, Dipoles, Model};

/// There is one note for each entry of `words`, and it has those words.
#[track_caller]
fn assert_notes(notes: &[String], words: &[&str]) {
    assert_eq!(notes.len(), words.len(), "{notes:?}");
    for (note, words) in notes.iter().zip(words) {
        assert!(note.contains(words), "{note}");
    }
}

#[test]
fn an_ordinary_process_has_none() {
    for text in FAMILIES {
        assert_notes(process(&Model::new(), text).notes(), &[]);
    }
    for text in [
        "u u~ > e+ e- g",
        "g g > t t~ g",
        "b g > w+ w- b",
        "e- u > e- u g",
    ] {
        let dipoles = Dipoles::new(&process(&Model::new(), text)).unwrap();
        assert_notes(dipoles.notes(), &[]);
    }
}

#[test]
fn a_pole_without_a_width_is_named_if_the_phase_space_reaches_it() {
    let cases: [(&str, Settings, &[&str]); 8] = [
        (
            "b g > w+ w- b",
            &[("width(6)", 0.0)],
            &["the t that joins b w+ can reach"],
        ),
        ("b b~ > w+ w-", &[("width(6)", 0.0)], &[]),
        ("u u~ > e+ e-", &[("width(23)", 0.0)], &["Set width(23)"]),
        ("u u~ > t t~ QED=2", &[("width(23)", 0.0)], &[]),
        (
            "mu- > e- ve~ vm",
            &[("width(24)", 0.0), ("mass(13)", 0.1)],
            &[],
        ),
        ("g g > t w- b~", &[("width(6)", 0.0)], &["the t that"]),
        (
            "e+ e- > ta+ vt mu- vm~",
            &[("mass(15)", 1.777)],
            &["the ta- that"],
        ),
        // The beam decays, and one of its products goes on to the other beam.
        ("z mu- > mu- z", &[], &["the mu- that"]),
    ];
    for (text, settings, words) in cases {
        assert_notes(process(&model(settings), text).notes(), words);
    }
}

#[test]
fn a_species_that_is_both_a_leg_and_a_resonance_is_named() {
    let real = process(&Model::new(), "u u~ > w+ e- ve~ g");
    let words = ["w+ is both a leg and a resonance, which joins e- ve~"];
    assert_notes(real.notes(), &words);
    assert_notes(Dipoles::new(&real).unwrap().notes(), &words);
}

#[test]
fn a_set_has_the_notes_of_its_channels() {
    let counterterms = |settings| {
        Counterterms::new(&Channels::new(&model(settings), "p p > w+ w- j").unwrap()).unwrap()
    };
    assert_notes(counterterms(&[]).notes(), &[]);
    let stable = counterterms(&[("width(6)", 0.0)]);
    assert_notes(stable.notes(), &["Set width(6)"]);
    assert_notes(stable.real().notes(), &["Set width(6)"]);
    let photons = Channels::new(&Model::new(), "p p > a j j").unwrap();
    assert_notes(photons.notes(), &[]);
    assert_notes(
        Counterterms::new(&photons).unwrap().notes(),
        &["a soft photon"],
    );
}

#[test]
fn dipoles_name_the_limits_that_a_photon_leaves() {
    let cases: [(&str, &[&str]); 5] = [
        (
            "e+ e- > mu+ mu- a",
            &[
                "there is no dipole",
                "a soft photon; a photon that is collinear",
            ],
        ),
        (
            "u u~ > t t~ a g",
            &["a soft photon; a photon that is collinear"],
        ),
        ("a g > u u~ g", &["singular: a photon that is collinear"]),
        (
            "e+ e- > u u~ d d~ QED=4",
            &["antiquark that come from a photon", "Set complex_mass = 1"],
        ),
        (
            "u d > u d g QCD=1",
            &["an incoming quark that emits a photon"],
        ),
    ];
    for (text, words) in cases {
        let dipoles = Dipoles::new(&process(&Model::new(), text)).unwrap();
        assert_notes(dipoles.notes(), words);
    }
}

#[test]
fn a_ckm_matrix_that_is_not_unitary_is_named_where_graphs_need_it() {
    let skewed = model(&[("ckm(2,3)", 0.22)]);
    for text in [
        "u u~ > w+ w-",
        "u u~ > e+ ve mu- vm~",
        "u d > u d w+ w- QCD=0",
    ] {
        assert_notes(
            process(&skewed, text).notes(),
            &["misses unitarity by 2.2e-1"],
        );
        assert_notes(process(&with_mixing(Model::new()), text).notes(), &[]);
    }
    for text in ["u s~ > e+ ve a", "u s~ > w+ z g", "e+ e- > w+ w-"] {
        assert_notes(process(&skewed, text).notes(), &[]);
    }
}

/// Only the real process has a second quark line, and with it the fusion of W bosons.
#[test]
fn dipoles_say_if_their_born_would_choose_another_scheme() {
    let (text, words) = ("u d > u d z QED=3", ["Set complex_mass = 1"]);
    let last = |notes: &[String]| notes[notes.len() - 1..].to_vec();
    let dipoles = |model: &Model| Dipoles::new(&process(model, text)).unwrap();
    assert_notes(&last(dipoles(&Model::new()).notes()), &words);
    let set = Channels::new(&Model::new(), "p p > z j j QED=3").unwrap();
    assert_notes(&last(Counterterms::new(&set).unwrap().notes()), &words);
    let notes = dipoles(&model(&[("complex_mass", 1.0)])).notes().concat();
    assert!(!notes.contains(words[0]), "{notes}");
}
