//! Holds helicities, colour-ordered amplitudes, spin densities and picks to the oracle.

use super::case::Case;
use super::check::{Batch, Check, Expected};
use super::points::{Points, Reference};
use bornite::modes::Mode;
use bornite::{Complex64, Process, Status};
use bornite_oracle as oracle;
use oracle::amplitudes::{State, amplitudes};
use oracle::chains::AUXILIARY;
use oracle::colour::Flow;
use oracle::orders::Powers;
use oracle::particles::Legs;
use std::collections::BTreeMap;

pub fn check(check: &mut Check, process: &Process, reference: &Reference, points: &Points) {
    let legs = &reference.process.legs;
    let values = points.each(|point| reference.squares[point].by_helicity());
    // Most configurations of massless fermions are zero, so most rows take the largest of a few.
    let numbers = points.each_row(|row, point| {
        let candidates = (0..1 + 4 * row).map(|_| check.random.below(legs.n_configurations()));
        let size = |number: &usize| (values[point][*number].abs() / reference.sizes[point]) as f32;
        candidates
            .max_by(|a, b| (size(a) + 1e-6).total_cmp(&(size(b) + 1e-6)))
            .unwrap()
    });
    let expected = points.each_row(|row, point| -> Expected {
        vec![(values[point][numbers[row]], 0.01 * reference.sizes[point])]
    });
    check.call(
        "evaluate_helicity",
        &points.batches,
        [&expected],
        |b, [out]| {
            let helicities = b.gather(|row| legs.configuration(numbers[row]));
            process.evaluate_helicity(&b.momenta, b.alpha_s(), &helicities, out)
        },
    );
    ordered_amplitudes(check, process, reference, points, &numbers, &expected);
    if check.random.chance(0.5) {
        picks(
            check,
            process,
            reference.process,
            points,
            numbers[points.len()],
        );
    }
}

/// The flow of Les Houches tags. The colour of an incoming leg is an outgoing anticolour.
fn flow_of(legs: &Legs, tags: &[[i32; 2]]) -> Flow {
    let tag = |leg: usize, anti: bool| tags[leg][usize::from(anti != legs.is_incoming(leg))];
    let mut flow = Flow::default();
    for leg in (0..tags.len()).filter(|&leg| tag(leg, false) != 0) {
        let end = (0..tags.len()).find(|&end| tag(end, true) == tag(leg, false));
        flow.0[leg] = end.map(|end| end as u8);
    }
    flow
}

/// The amplitude of a flow and a helicity configuration, with all orders added up.
fn amplitude(states: &BTreeMap<Powers, State>, flow: &Flow, number: usize) -> Complex64 {
    let of_order = |state: &State| state.get(flow).map(|values| values[number]);
    states.values().filter_map(of_order).sum()
}

fn ordered_amplitudes(
    check: &mut Check,
    process: &Process,
    reference: &Reference,
    points: &Points,
    numbers: &[usize],
    squares: &[Expected],
) {
    let expected = reference.process;
    let (legs, n_flows) = (&expected.legs, process.n_colour_flows());
    let compute = |b: &Batch| {
        let helicities = b.gather(|row| legs.configuration(numbers[row]));
        let mut out = vec![Complex64::ZERO; b.rows.len() * n_flows];
        process.amplitudes(&b.momenta, b.alpha_s(), &helicities, &mut out)?;
        Ok(out)
    };
    if expected.products.len() < expected.orders().len().pow(2) {
        let result = compute(&points.batches[0]);
        return check.is_refused(
            "amplitudes, a part of a square",
            result,
            Status::Unsupported,
        );
    }
    let mut tags = vec![[0; 2]; n_flows * legs.pdg.len()];
    let mut matrix = vec![f64::NAN; n_flows * n_flows];
    check.succeeds("colour_flows", process.colour_flows(&mut tags));
    check.succeeds("colour_matrix", process.colour_matrix(&mut matrix));
    let flows: Vec<Flow> = tags
        .chunks(legs.pdg.len())
        .map(|t| flow_of(legs, t))
        .collect();

    // The basis lists a trace of gluons beside quarks once for each rotation, and those add up.
    let first_like: Vec<usize> = flows
        .iter()
        .map(|flow| flows.iter().position(|f| f == flow).unwrap())
        .collect();
    let merged = |amplitudes: &[Complex64]| {
        let mut sums = vec![Complex64::ZERO; n_flows];
        for (&first, amplitude) in first_like.iter().zip(amplitudes) {
            sums[first] += amplitude;
        }
        Vec::from_iter(first_like.iter().map(|&first| sums[first]))
    };
    // The overall phase is a convention, so each amplitude is multiplied by the conjugate of one
    // fixed combination of all.
    let weights: Vec<f64> = flows.iter().map(|_| check.random.uniform()).collect();
    let products = |amplitudes: &[Complex64]| -> Vec<f64> {
        let sum: Complex64 = amplitudes.iter().zip(&weights).map(|(a, w)| a * w).sum();
        let products = amplitudes.iter().map(|a| a * sum.conj());
        products.flat_map(|z| [z.re, z.im]).collect()
    };
    let sizes = points.each(|point| {
        let states = reference.squares[point].amplitudes.values();
        let all = states.flat_map(State::values).flatten();
        // The sum over colours has up to a factor N for each parton.
        let colours = expected.model.n_colours.powi(legs.partons().count() as i32);
        let least = reference.squares[point].least_size / (colours * expected.factor());
        all.map(Complex64::norm_sqr).fold(least, f64::max)
    });
    let expected_products = points.each_row(|row, point| -> Expected {
        let states = &reference.squares[point].amplitudes;
        let of_flow = |flow| amplitude(states, flow, numbers[row]);
        let products = products(&flows.iter().map(of_flow).collect::<Vec<_>>());
        products.into_iter().map(|x| (x, sizes[point])).collect()
    });
    let square = |amplitudes: &[Complex64]| -> f64 {
        let row = |(row, a): (&[f64], &Complex64)| {
            (a.conj()
                * row
                    .iter()
                    .zip(amplitudes)
                    .map(|(c, b)| c * b)
                    .sum::<Complex64>())
            .re
        };
        matrix.chunks(n_flows).zip(amplitudes).map(row).sum::<f64>() * expected.factor()
    };
    check.call(
        "amplitudes",
        &points.batches,
        [&expected_products, squares],
        |b, [out, squares]| {
            for (point, amplitudes) in compute(b)?.chunks(n_flows).enumerate() {
                out[2 * n_flows * point..][..2 * n_flows]
                    .copy_from_slice(&products(&merged(amplitudes)));
                squares[point] = square(amplitudes);
            }
            Ok(())
        },
    );
}

/// The oracle has phase conventions of its own. But the library's must not depend on any mode, or
/// a host's spin density matrices would.
pub fn phases(
    check: &mut Check,
    case: &Case,
    process: &Process,
    reference: &Reference,
    points: &Points,
) {
    let (legs, square) = (&reference.process.legs, &reference.squares[0]);
    let values = square.by_helicity();
    let largest = (0..values.len()).max_by(|&a, &b| values[a].total_cmp(&values[b]));
    // Listed states whose amplitudes vanish have only rounding errors, with no phase.
    if values[largest.unwrap()].abs() < 1e-8 * square.least_size {
        return;
    }
    let helicities = legs.configuration(largest.unwrap());
    let mut plain = case.clone();
    plain.modes = Mode::ALL.iter().map(|&mode| (mode, false)).collect();
    let amplitudes =
        |process: &Process, momenta: &[bornite::Momentum]| -> bornite::Result<Vec<f64>> {
            let mut out = vec![Complex64::ZERO; process.n_colour_flows()];
            process.amplitudes(momenta, None, &helicities, &mut out)?;
            Ok(out.iter().flat_map(|a| [a.re, a.im]).collect())
        };
    // A part of a square has no amplitudes.
    let Ok(found) = amplitudes(process, &points.momenta[0]) else {
        return;
    };
    let expected = Process::new(&plain.model(), &plain.text)
        .and_then(|plain| amplitudes(&plain, &points.as_the_oracle_has_it(0)));
    if let Some(expected) = check.succeeds("amplitudes in other modes", expected) {
        let size = expected.iter().fold(0.0, |size, x| x.abs().max(size));
        let expected: Expected = expected.into_iter().map(|x| (x, size)).collect();
        check.compare(&"amplitudes in other modes", &found, &expected);
    }
}

/// The spin-density matrix of any two legs or resonances. Its phases are part of the interface.
pub fn spin_density(check: &mut Check, process: &Process, reference: &Reference, points: &Points) {
    let (expected, n) = (reference.process, process.n_legs());
    // Resonances are fewer than legs, so they get more chances.
    let resonances = n..n + expected.parts.len() - 1;
    let mut members = Vec::from_iter((0..n).chain(resonances.clone()).chain(resonances));
    check.random.shuffle(&mut members);
    members.dedup();
    let pair = [members[0], members[1]];
    let compute = |b: &Batch| {
        let mut out = vec![Complex64::ZERO; 81 * b.rows.len()];
        let points = bornite::Points::new(&b.momenta).alpha_s(b.alpha_s());
        process.spin_density(points, pair, &mut out).map(|()| out)
    };
    let has_auxiliary = |&member: &usize| {
        let resonance = member
            .checked_sub(n)
            .and_then(|r| expected.parts[1 + r].parent.as_ref());
        resonance.is_some_and(|resonance| resonance.states.contains(&AUXILIARY))
    };
    if expected.products.len() < expected.orders().len().pow(2) || pair.iter().any(has_auxiliary) {
        let result = compute(&points.batches[0]);
        return check.is_refused("spin_density, out of scope", result, Status::Unsupported);
    }
    let matrices = points.each(|i| -> Expected {
        let matrix =
            oracle::density::spin_density(expected, &points.for_oracle[i], points.alpha_s[i], pair);
        // The states of a resonance may each be larger than their sum.
        let trace: f64 = (0..9).map(|a| matrix[a][a].re).sum();
        let parts = matrix.as_flattened().iter().flat_map(|z| [z.re, z.im]);
        parts.map(|x| (x, trace.max(reference.sizes[i]))).collect()
    });
    check.call("spin_density", &points.batches, [&matrices], |b, [out]| {
        let parts = compute(b)?.into_iter().flat_map(|z| [z.re, z.im]);
        out.copy_from_slice(&Vec::from_iter(parts));
        Ok(())
    });
}

/// Picks at the first point, which are made with the model's α_s.
fn picks(
    check: &mut Check,
    process: &Process,
    expected: &oracle::Process,
    points: &Points,
    number: usize,
) {
    let (legs, alpha_s) = (&expected.legs, expected.model.alpha_s);
    let (momenta, for_oracle) = (&points.momenta[0], &points.for_oracle[0]);
    let square = expected.square(for_oracle, alpha_s);
    let weights: Vec<f64> = square.by_helicity().into_iter().map(f64::abs).collect();
    let total: f64 = weights.iter().sum();
    // An interference that is zero has only rounding errors to pick from.
    if total > 1e-8 * square.size(None) {
        let pick = |random| {
            let mut helicities = vec![0; momenta.len()];
            process.pick_helicities(momenta, &[random], &mut helicities)?;
            Ok(helicities)
        };
        check.picks("pick_helicities", pick, |helicities| {
            let number = (0..weights.len()).find(|&n| legs.configuration(n) == *helicities);
            number.map_or(0.0, |number| weights[number] / total)
        });
    }

    if total < 1e-8 * square.least_size {
        return;
    }

    // For large N the U(1) gluon drops out.
    let mut model = expected.model.clone();
    model.n_colours = 1e40;
    let mut large_n = oracle::Process::new(&model, expected.chain.clone(), |_| {
        expected.products.clone()
    })
    .unwrap();
    large_n.set_widths(expected.widths.clone());
    let states = amplitudes(&large_n, for_oracle, alpha_s);
    let flows: std::collections::BTreeSet<&Flow> = states.values().flat_map(State::keys).collect();
    let weight = |flow: &Flow, numbers: &[usize]| -> f64 {
        numbers
            .iter()
            .map(|&n| amplitude(&states, flow, n).norm_sqr())
            .sum()
    };
    let total = |numbers: &[usize]| -> f64 { flows.iter().map(|flow| weight(flow, numbers)).sum() };
    let (all, helicities) = (Vec::from_iter(0..weights.len()), legs.configuration(number));
    for (helicities, numbers) in [(None, &all[..]), (Some(&helicities[..]), &[number][..])] {
        if total(numbers) > 1e-8 * total(&all) {
            let pick = |random| {
                let mut tags = vec![[0; 2]; momenta.len()];
                process.pick_colour_flow(momenta, helicities, &[random], &mut tags)?;
                Ok(flow_of(legs, &tags))
            };
            check.picks("pick_colour_flow", pick, |flow| {
                weight(flow, numbers) / total(numbers)
            });
        }
    }
}
