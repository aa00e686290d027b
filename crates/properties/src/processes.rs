//! Holds every call of a single process to the oracle.

use super::case::Case;
use super::check::{Check, Expected};
use super::points::{Points, Reference};
use super::{dipoles, events, insertion, relatives, values};
use crate::common::momenta::{shifted, transverse};
use bornite::{Process, Status};
use bornite_oracle as oracle;
use oracle::graphs::members;
use oracle::particles::GLUON;
use oracle::square::Charges;
use std::slice;

pub fn check(check: &mut Check, case: &Case) {
    let share = match case.n_legs() {
        _ if case.has_selection() => 0.5,
        ..6 => 0.35,
        _ => 0.05,
    };
    let _relatives = (check.random.chance(share)).then(|| relatives::living(check, case));
    let found = match bornite::parse_process(&case.text) {
        Ok((n_in, pdg)) if check.random.chance(0.3) => Process::from_pdg(&case.model(), n_in, &pdg),
        _ => Process::new(&case.model(), &case.text),
    };
    let Some(expected) = oracle::Process::from_text(&case.oracle_model(), &case.text) else {
        return check.is_refused("Process::new, no graph", found, Status::NoTreeAmplitude);
    };
    let Some(process) = check.makes("Process::new", found) else {
        return;
    };
    let random_point = |energy, seed| process.random_point(energy, seed);
    let Some(points) = Points::new(check, &expected, random_point) else {
        return;
    };
    let reference = Reference::new(&expected, &points);
    if !squares(check, &process, &reference, &points) {
        return;
    }
    correlators(check, &process, &reference, &points);
    events::check(check, &process, &reference, &points);
    if check.random.chance(0.3) {
        events::phases(check, case, &process, &reference, &points);
    }
    dipoles::check(check, &process, &reference, &points);
    insertion::check(check, &process, slice::from_ref(&reference), &points);
    if check
        .random
        .chance(if case.has_selection() { 0.4 } else { 0.15 })
        && case.n_legs() < 7 + usize::from(expected.parts.len() > 1)
    {
        events::spin_density(check, &process, &reference, &points);
    }
}

/// Checks |M|² and its terms, and tells whether the process has the oracle's legs and terms.
pub fn squares(
    check: &mut Check,
    process: &Process,
    reference: &Reference,
    points: &Points,
) -> bool {
    let (expected, batches) = (reference.process, &points.batches);
    let terms = process.terms().iter();
    let found = terms.map(|term| (2 * term.alpha as u32, 2 * term.alpha_s as u32));
    let powers = expected
        .terms()
        .into_iter()
        .map(|term| (term.qed, term.qcd));
    if !check.equal("the legs", process.pdg(), &expected.legs.pdg)
        || !check.equal("the terms", found.collect::<Vec<_>>(), powers.collect())
    {
        return false;
    }
    let found = (process.resonances().iter()).map(|r| (r.pdg, Vec::from_iter(r.legs.clone())));
    let decays = expected.parts[1..].iter();
    let resonances = decays.map(|d| (d.legs.pdg[0], Vec::from_iter(members(d.products))));
    check.equal(
        "the resonances",
        Vec::from_iter(found),
        resonances.collect(),
    );
    let complex_mass = f64::from(expected.widths.complex_mass);
    check.equal(
        "the scheme",
        process.get("complex_mass").ok(),
        Some(complex_mass),
    );
    let divisors = [process.average_divisor() * process.symmetry_divisor()];
    check.compare(
        &"the divisors",
        &divisors,
        &[(1.0 / expected.factor(), 1.0)],
    );

    let born = values::borns(slice::from_ref(reference), points);
    check.call("evaluate", batches, [&born], |b, [born]| {
        process.evaluate(&b.momenta, b.alpha_s(), born)
    });
    check.call("evaluate_with_accuracy", batches, [&born], |b, [born]| {
        process.evaluate_with_accuracy(&b.momenta, b.alpha_s(), born, &mut vec![0.0; b.rows.len()])
    });
    let terms = points.each(|point| -> Expected {
        let square = &reference.squares[point];
        // The library gets a term from sums of squares, whose rounding has the size of the whole.
        let least = 1e-4 * reference.sizes[point];
        let term = |powers| (square.term(powers), square.size(Some(powers)).max(least));
        expected.terms().into_iter().map(term).collect()
    });
    check.call("evaluate_terms", batches, [&terms], |b, [terms]| {
        process.evaluate_terms(&b.momenta, b.alpha_s(), terms)
    });
    true
}

fn correlators(check: &mut Check, process: &Process, reference: &Reference, points: &Points) {
    let [born, colour, spin] = &values::correlators(slice::from_ref(reference), points);
    let (batches, n) = (&points.batches, process.n_legs());
    check.call_with_options(
        "correlators",
        batches,
        [born, colour, spin],
        |b, [born, colour, spin]| process.correlators(&b.momenta, b.alpha_s(), born, colour, spin),
    );

    let gluons: Vec<usize> = (0..n).filter(|&leg| process.pdg()[leg] == GLUON).collect();
    if gluons.is_empty() {
        return;
    }
    let gluon = check.random.choose(&gluons);
    // A part of v along the gluon's momentum must not matter.
    let vectors = points.each_row(|_, point| {
        let p = points.momenta[point][gluon];
        let across = transverse(p, check.random.rounded(0.0, 6.0));
        shifted(across, check.random.rounded(-2.0, 2.0) / p[0], p)
    });
    let tensors = points.each(|point| -> Vec<_> {
        let tensor = |k| reference.squares[point].spin_tensor(gluon, Charges::Pair(gluon, k));
        (0..n).map(tensor).collect()
    });
    let expected = points.each_row(|row, point| -> Expected {
        let v = oracle::Momentum(vectors[row]);
        let size = -v.squared() * reference.sizes[point] * reference.process.model.n_colours;
        tensors[point]
            .iter()
            .map(|t| (t.contract(v), size))
            .collect()
    });
    check.call(
        "spin_colour_correlators",
        batches,
        [&expected],
        |b, [out]| {
            let v = b.gather(|row| [vectors[row]]);
            process.spin_colour_correlators(&b.momenta, b.alpha_s(), gluon, &v, out)
        },
    );
    let expected = points.each(|point| -> Expected {
        let size = reference.sizes[point] * reference.process.model.n_colours;
        let entries = tensors[point]
            .iter()
            .flat_map(|tensor| tensor.0.as_flattened());
        entries.map(|&entry| (entry, size)).collect()
    });
    check.call("spin_colour", batches, [&expected], |b, [out]| {
        let (points, mut all) = (
            bornite::Points::new(&b.momenta).alpha_s(b.alpha_s()),
            vec![0.0; n * out.len()],
        );
        let outcome = process.compute(points, bornite::Values::new().spin_colour(&mut all));
        for (out, own) in out
            .chunks_mut(16 * n)
            .zip(all.chunks(16 * n).skip(gluon).step_by(n))
        {
            out.copy_from_slice(own);
        }
        outcome
    });
}
