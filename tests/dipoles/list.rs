//! Which dipoles a process has.

use crate::support::{HEAVY, dipoles};

/// (emitter, emitted, spectator, Born) of each dipole.
fn listed(text: &str) -> Vec<(usize, usize, usize, Vec<i32>)> {
    let set = dipoles(text, &[]);
    set.list()
        .iter()
        .map(|d| (d.emitter, d.emitted, d.spectator, d.born_pdg.clone()))
        .collect()
}

#[test]
fn gluons_have_a_dipole_for_each_pair_and_spectator() {
    // Every pair but the two beams, times n − 2 spectators.
    assert_eq!(dipoles("g g > g g g", &[]).len(), (10 - 1) * 3);
    assert_eq!(dipoles("g g > g g g g", &[]).len(), (15 - 1) * 4);
}

#[test]
fn the_quark_is_the_emitter_wherever_the_gluon_stands() {
    let born = vec![-11, 11, 2, -2];
    assert_eq!(
        listed("e+ e- > g u u~"),
        [(3, 2, 4, born.clone()), (4, 2, 3, born)]
    );
}

#[test]
fn an_incoming_gluon_becomes_the_antiparticle_of_what_it_emits() {
    // The pair of the two u quarks would leave g g > e+ e-, which has no tree amplitude.
    assert_eq!(listed("u g > e+ e- u"), [(1, 4, 0, vec![2, -2, -11, 11])]);
    assert_eq!(listed("u g > w+ d"), [(1, 3, 0, vec![2, -1, 24])]);
}

#[test]
fn a_decay_has_final_state_dipoles() {
    let born = vec![24, 2, -1];
    assert_eq!(
        listed("w+ > u d~ g"),
        [(1, 3, 2, born.clone()), (2, 3, 1, born)]
    );
}

#[test]
fn a_process_with_no_born_beneath_it_has_none() {
    for text in [
        "g g > g g",
        "u u~ > e+ e-",
        "u u~ > a g",
        "z > u u~",
        "g g > t t~",
        "z u > u g",
    ] {
        assert!(dipoles(text, &[]).is_empty(), "{text}");
    }
}

#[test]
fn massive_pairs_split_only_on_request_and_only_in_the_final_state() {
    let count = |settings| dipoles("g g > t t~ b b~", settings).len();
    assert_eq!(count(&[("mass(5)", 4.7)]), 0);
    assert_eq!(count(HEAVY), 2 * 4);
}

#[test]
fn a_higgs_boson_keeps_a_massive_quark_in_its_born() {
    let set = dipoles("u u~ > h t t~ d d~", HEAVY);
    assert!(!set.is_empty());
    assert!(set.list().iter().all(|dipole| dipole.born_pdg.contains(&6)));
}
