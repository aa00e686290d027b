//! Counterterms against the dipoles of each channel.

use crate::common::{assert_all_close, model};
use crate::support::{TABLE, couplings, entry, largest, points, samples, set, tables};
use bornite::{Channels, Counterterms, Dipole, Dipoles, Model};

fn mapping(dipole: &Dipole) -> [usize; 3] {
    let (i, j) = (dipole.emitter, dipole.emitted);
    [i.min(j), i.max(j), dipole.spectator]
}

fn assert_sums_of_dipoles(sets: impl IntoIterator<Item = Channels>) {
    for set in sets {
        let counterterms = Counterterms::new(&set).unwrap();
        let (momenta, alpha_s, count, legs) = (
            points(&set, 2),
            couplings(2),
            counterterms.len(),
            set.n_legs() - 1,
        );
        let (mut real, mut found) = ([f64::NAN; 2 * TABLE], vec![f64::NAN; 2 * count * TABLE]);
        let mut mapped = vec![[f64::NAN; 4]; 2 * count * legs];
        let outputs = (
            Some(&mut real[..]),
            Some(&mut found[..]),
            Some(&mut mapped[..]),
        );
        (counterterms.evaluate(
            &momenta,
            Some(&alpha_s),
            None,
            outputs.0,
            outputs.1,
            outputs.2,
        ))
        .unwrap();

        let (mut reals, mut expected) = ([0.0; 2 * TABLE], vec![0.0; found.len()]);
        for channel in 0..set.len() {
            let dipoles = Dipoles::new(set.process(channel).unwrap()).unwrap();
            let (mut real, mut values) = ([0.0; 2], vec![0.0; 2 * dipoles.len()]);
            let mut born = vec![[0.0; 4]; values.len() * legs];
            (dipoles.evaluate(
                &momenta,
                Some(&alpha_s),
                Some(&mut real),
                Some(&mut values),
                Some(&mut born),
            ))
            .unwrap();
            for point in 0..2 {
                reals[point * TABLE + entry(&set, channel)] += real[point];
                for (index, dipole) in dipoles.list().iter().enumerate() {
                    let place = counterterms
                        .list()
                        .iter()
                        .position(|other| mapping(other) == mapping(dipole))
                        .unwrap();
                    let (own, shared) = (point * dipoles.len() + index, point * count + place);
                    expected[shared * TABLE + entry(&set, channel)] += values[own];
                    if counterterms.list()[place].emitted == dipole.emitted {
                        let [a, b] = [&mapped[shared * legs..], &born[own * legs..]]
                            .map(|p| p[..legs].as_flattened());
                        assert_all_close(a, b, 1000.0, 1e-12, &set);
                    }
                }
            }
        }
        assert!(count > 0, "{set}");
        assert_all_close(&real, &reals, largest(&reals), 1e-10, &set);
        assert_all_close(&found, &expected, largest(&expected), 1e-10, &set);
    }
}

#[test]
fn each_is_the_sum_of_the_dipoles_of_its_mapping() {
    let split = model(&[("dipole_massive_splitting", 1.0), ("precision", 1.0)]);
    assert_sums_of_dipoles(samples());
    assert_sums_of_dipoles([set(&split, "define q = g u u~; q q > t q t~")]);
}

/// The dipoles of one process then take sums of squares, and a set takes the dense matrices.
#[test]
fn so_it_is_with_many_colour_flows() {
    let effective = model(&[("higgs_gluon", 1.0), ("mass(5)", 4.7)]);
    assert_sums_of_dipoles([
        set(&Model::new(), "define q = g u; q g > q g g g g"),
        set(&Model::new(), "define q = u d; u q > u q s s~ g g"),
        set(&Model::new(), "define q = u; u q > u q g g g g QED=2"),
        set(
            &model(&[("precision", 1.0)]),
            "define q = g; q g > t t~ g g g",
        ),
        set(&effective, "define q = g; q g > b b~ g g g QED=2"),
    ]);
}

#[test]
fn born_legs_tell_the_jets() {
    let counterterms = Counterterms::new(&set(&Model::new(), "p p > j e+ j e-")).unwrap();
    assert_eq!(counterterms.len(), 10);
    for counterterm in counterterms.list() {
        let outgoing = counterterm.born_pdg[2..].iter();
        let leptons: Vec<i32> = outgoing
            .map(|&code| if code.abs() == 11 { code } else { 0 })
            .collect();
        assert_eq!(
            leptons,
            if counterterm.emitted == 2 {
                [-11, 0, 11]
            } else {
                [0, -11, 11]
            }
        );
    }
}

#[test]
fn one_that_is_not_selected_is_zero_and_changes_no_other() {
    let set = set(&Model::new(), "p p > e+ e- j j");
    let counterterms = Counterterms::new(&set).unwrap();
    let (momenta, count) = (points(&set, 19), 19 * counterterms.len());
    let selected: Vec<bool> = (0..count).map(|at| at % 3 == 1).collect();
    let [mut all, mut some] = [0; 2].map(|_| vec![f64::NAN; count * TABLE]);
    let mut real = vec![f64::NAN; 19 * TABLE];
    counterterms
        .evaluate(&momenta, None, None, None, Some(&mut all), None)
        .unwrap();
    (counterterms.evaluate(
        &momenta,
        None,
        Some(&selected),
        Some(&mut real),
        Some(&mut some),
        None,
    ))
    .unwrap();
    assert_eq!(real, tables(&set, &momenta));
    for ((all, some), selected) in all.chunks(TABLE).zip(some.chunks(TABLE)).zip(selected) {
        assert!(largest(all) > 1e-30);
        assert_all_close(
            some,
            if selected { all } else { &[0.0; TABLE] },
            largest(all),
            if selected { 1e-12 } else { 0.0 },
            &set,
        );
    }
}
