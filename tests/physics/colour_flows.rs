//! Colour-ordered amplitudes with their basis and matrix, and the pick of a Les Houches flow.

use crate::common::momenta::{dot, massless_invariant};
use crate::common::{
    FAMILIES, all_helicities, assert_all_close, born, by_helicity, model, on_each_backend,
    outgoing_codes, point, process,
};
use bornite::{Complex64, Model, Momentum, Points, Process};
use std::collections::BTreeMap;

/// The colour lines of a flow with all legs outgoing, each from a colour to its anticolour.
type Lines = Vec<(usize, usize)>;

/// Reads Les Houches tags, and checks that each leg has those of its representation and that
/// each tag has exactly two ends.
fn lines(process: &Process, tags: &[[i32; 2]]) -> Lines {
    let n_in = process.n_incoming();
    let crossed = |leg: usize, side: usize| tags[leg][side ^ usize::from(leg < n_in)];
    let codes = outgoing_codes(n_in, process.pdg());
    let mut lines = Lines::new();
    for (leg, code) in codes.into_iter().enumerate() {
        let carried = [matches!(code, 1..=6 | 21), matches!(code, -6..=-1 | 21)];
        for (side, carried) in carried.into_iter().enumerate() {
            let tag = crossed(leg, side);
            assert!(
                if carried { tag >= 501 } else { tag == 0 },
                "{process}: {tags:?}"
            );
            let ends: Vec<usize> = (0..tags.len())
                .filter(|&l| crossed(l, 1 - side) == tag)
                .collect();
            assert!(
                !carried || (ends.len() == 1 && ends[0] != leg),
                "{process}: {tags:?}"
            );
            if carried && side == 0 {
                lines.push((leg, ends[0]));
            }
        }
    }
    lines
}

fn basis(process: &Process) -> Vec<Lines> {
    let mut tags = vec![[-1; 2]; process.n_colour_flows() * process.n_legs()];
    process.colour_flows(&mut tags).unwrap();
    (tags.chunks(process.n_legs()))
        .map(|flow| lines(process, flow))
        .collect()
}

fn amplitudes(process: &Process, point: &[Momentum], helicities: &[i32]) -> Vec<Complex64> {
    let count = helicities.len() / point.len();
    let mut out = vec![Complex64::from(f64::NAN); count * process.n_colour_flows()];
    (process.amplitudes(&point.repeat(count), None, helicities, &mut out)).unwrap();
    out
}

#[test]
fn the_basis_holds_distinct_valid_flows() {
    for text in FAMILIES {
        let mut flows = basis(&process(&Model::new(), text));
        let count = flows.len();
        flows.sort();
        flows.dedup();
        assert!(count > 0 && flows.len() == count, "{text}");
    }
}

#[test]
fn amplitudes_with_the_colour_matrix_give_each_helicity() {
    for settings in [
        &[][..],
        &[("n_colours", 5.0), ("alpha_s", 0.2), ("mass(5)", 4.7)],
    ] {
        for text in FAMILIES {
            let process = process(&model(settings), text);
            let (p, flows) = (point(&process, 6), process.n_colour_flows());
            let mut matrix = vec![f64::NAN; flows * flows];
            process.colour_matrix(&mut matrix).unwrap();
            let entries = || (0..flows).flat_map(|a| (0..flows).map(move |b| (a, b)));
            assert!(entries().all(|(a, b)| matrix[a * flows + b] == matrix[b * flows + a]));
            let divisor = process.average_divisor() * process.symmetry_divisor();
            let square = |amplitude: &[Complex64]| {
                let term = |(a, b): (usize, usize)| {
                    (amplitude[a].conj() * amplitude[b]).re * matrix[a * flows + b]
                };
                entries().map(term).sum::<f64>() / divisor
            };
            let all = all_helicities(&process).concat();
            let found: Vec<f64> = amplitudes(&process, &p, &all)
                .chunks(flows)
                .map(square)
                .collect();
            let expected = by_helicity(&process, &p, &all);
            assert_all_close(&found, &expected, born(&process, &p), 1e-11, text);
        }
    }
}

/// Wide lanes hold the parts of complex numbers, and a single lane cannot.
#[test]
fn amplitudes_have_the_same_phases_on_every_back_end() {
    for text in [
        "u u > u u g",
        "g g > t t~ z",
        "e+ e- > u u~ g",
        "t > b w+ g",
    ] {
        let of_back_end = |model: &Model| -> Vec<f64> {
            let process = process(model, text);
            let all = amplitudes(
                &process,
                &point(&process, 2),
                &all_helicities(&process).concat(),
            );
            all.iter().flat_map(|a| [a.re, a.im]).collect()
        };
        let all: Vec<Vec<f64>> = on_each_backend(&[]).iter().map(of_back_end).collect();
        let scalar = all.last().unwrap();
        let size = scalar.iter().fold(0.0, |size: f64, x| size.max(x.abs()));
        assert!(size > 0.0, "{text}");
        for found in &all {
            assert_all_close(found, scalar, size, 1e-12, text);
        }
    }
}

/// Up to five massless partons on one line, every helicity is a Parke-Taylor amplitude, so the
/// weight of a flow is the product of 1/sᵢⱼ over its colour lines.
fn antenna_weight(p: &[Momentum], lines: &Lines) -> f64 {
    (lines.iter())
        .map(|&(a, b)| 1.0 / massless_invariant(p[a], p[b]))
        .product()
}

#[test]
fn each_amplitude_has_the_poles_of_its_flow() {
    for (text, helicities) in [
        ("g g > g g g", [1, 1, 1, 1, 1]),
        ("u g > g u g", [1, 1, 1, 1, 1]),
        ("g g > d~ g d", [1, -1, -1, 1, 1]),
    ] {
        let process = process(&Model::new(), text);
        let p = point(&process, 2);
        let residues: Vec<f64> = (amplitudes(&process, &p, &helicities)
            .iter()
            .zip(basis(&process)))
        .map(|(amplitude, flow)| amplitude.norm_sqr() / antenna_weight(&p, &flow))
        .collect();
        assert_all_close(
            &residues,
            &vec![residues[0]; residues.len()],
            residues[0],
            1e-11,
            text,
        );
    }
}

const PICKS: usize = 1000;

/// The share of each flow among evenly spaced random numbers from 0 to 1.
fn shares(
    process: &Process,
    p: &[Momentum],
    helicities: Option<&[i32]>,
    picks: usize,
) -> BTreeMap<Lines, f64> {
    let random: Vec<f64> = (0..picks).map(|i| i as f64 / (picks - 1) as f64).collect();
    let mut tags = vec![[-1; 2]; picks * p.len()];
    let helicities = helicities.map(|h| h.repeat(picks));
    (process.pick_colour_flow(&p.repeat(picks), helicities.as_deref(), &random, &mut tags))
        .unwrap();
    let mut shares = BTreeMap::new();
    for flow in tags.chunks(p.len()) {
        *shares.entry(lines(process, flow)).or_default() += 1.0 / picks as f64;
    }
    shares
}

#[test]
fn picks_of_gluon_orders_follow_their_weights() {
    for (text, orders, helicities) in [
        ("g g > g g", 6, &[1, -1, 1, -1][..]),
        ("g g > g g g", 24, &[1, 1, 1, 1, 1]),
        ("u u~ > g g", 2, &[1, -1, 1, -1]),
        ("g d~ > g d~ g", 6, &[-1, -1, -1, -1, -1]),
    ] {
        let process = process(&Model::new(), text);
        let p = point(&process, 4);
        for helicities in [None, Some(helicities)] {
            let shares = shares(&process, &p, helicities, PICKS);
            assert_eq!(shares.len(), orders, "{text}");
            let sum: f64 = shares.keys().map(|flow| antenna_weight(&p, flow)).sum();
            let expected: Vec<f64> = shares
                .keys()
                .map(|flow| antenna_weight(&p, flow) / sum)
                .collect();
            let found: Vec<f64> = shares.into_values().collect();
            assert_all_close(&found, &expected, 1.0, 3.0 / PICKS as f64, text);
        }
    }
}

/// At leading colour a gluon between two quark lines swaps their colours.
#[test]
fn an_exchanged_gluon_carries_colour() {
    for (text, flow) in [
        ("u d > u d", vec![(2, 1), (3, 0)]),
        ("u u~ > t t~", vec![(1, 3), (2, 0)]),
        ("u d~ > u d~", vec![(1, 0), (2, 3)]),
        ("e+ e- > u u~", vec![(2, 3)]),
        ("t > b w+ g", vec![(1, 3), (3, 0)]),
    ] {
        let process = process(&Model::new(), text);
        let picked = shares(&process, &point(&process, 1), None, 50);
        assert_eq!(picked.into_keys().collect::<Vec<_>>(), [flow], "{text}");
    }
}

/// Unlike helicities tell the t channel from the u channel, so each has one flow.
#[test]
fn identical_quarks_take_the_flow_of_their_channel() {
    let process = process(&Model::new(), "u u > u u");
    let p = point(&process, 3);
    let (t_channel, u_channel) = (vec![(2, 1), (3, 0)], vec![(2, 0), (3, 1)]);
    for (helicities, flow) in [([1, -1, 1, -1], &t_channel), ([1, -1, -1, 1], &u_channel)] {
        let picked = shares(&process, &p, Some(&helicities), 50);
        assert_eq!(picked.keys().collect::<Vec<_>>(), [flow], "{helicities:?}");
    }
    // The colour-ordered amplitudes at leading colour are the two channels.
    let [s, t, u] = [1, 2, 3].map(|leg| dot(p[0], p[leg]).powi(2));
    let (of_t, of_u) = ((s + u) / t, (s + t) / u);
    let found = shares(&process, &p, None, PICKS)[&t_channel];
    assert_all_close(
        &[found],
        &[of_t / (of_t + of_u)],
        1.0,
        3.0 / PICKS as f64,
        "t channel",
    );
}

#[test]
fn every_family_picks_valid_flows_of_its_basis() {
    for text in FAMILIES {
        let process = process(&Model::new(), text);
        let basis = basis(&process);
        for flow in shares(&process, &point(&process, 1), None, 40).keys() {
            assert!(basis.contains(flow), "{text}: {flow:?}");
        }
    }
}

#[test]
fn the_squares_of_the_flows_are_those_of_the_amplitudes_over_all_helicities() {
    for text in FAMILIES {
        let process = process(&Model::new(), text);
        let (p, alpha_s) = ([1, 2].map(|seed| point(&process, seed)), [0.1, 0.2]);
        let flows = process.n_colour_flows();
        let (mut found, mut amplitudes) = (vec![f64::NAN; 2 * flows], vec![Complex64::ZERO; flows]);
        let momenta = p.concat();
        let points = Points::new(&momenta).alpha_s(&alpha_s[..]);
        process.flow_squares(points, &mut found).unwrap();
        let mut expected = vec![0.0; flows];
        for helicities in all_helicities(&process) {
            (process.amplitudes(&p[1], Some(&alpha_s[1..]), &helicities, &mut amplitudes)).unwrap();
            for (sum, amplitude) in expected.iter_mut().zip(&amplitudes) {
                *sum += amplitude.norm_sqr();
            }
        }
        let total = expected.iter().sum();
        assert_all_close(&found[flows..], &expected, total, 1e-11, text);
    }
}
