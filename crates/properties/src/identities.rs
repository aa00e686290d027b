//! Eight legs are too slow for the oracle. They are held to identities: a set against its
//! channels, a process against its permuted legs, and the dipoles against the limits.

use super::case::Case;
use super::check::{Check, Expected};
use super::points::Points;
use crate::common::correlators;
use bornite::{Channels, Dipoles, LimitOptions, Momentum, Process, Status};
use bornite_oracle as oracle;
use oracle::particles::Legs;

pub fn check(check: &mut Check, case: &Case) {
    let model = case.oracle_model();
    let channels = oracle::channels::Channels::from_text(&model, &case.text).processes;
    let found = Channels::new(&case.model(), &case.text);
    if channels.is_empty() {
        return check.is_refused("Channels::new, no graph", found, Status::NoTreeAmplitude);
    }
    // Eight massive quarks at all orders are more than the default limit allows.
    if matches!(&found, Err(error) if error.status() == Status::MemoryLimit) {
        return check.count("cases of eight legs that memory_limit refuses");
    }
    let Some(set) = check.succeeds("Channels::new", found) else {
        return;
    };
    check.equal("the number of channels", set.len(), channels.len());
    let random_point = |energy, seed| set.random_point(energy, seed);
    let Some(points) = Points::new(check, &channels[0], random_point) else {
        return;
    };
    let processes = (0..set.len()).map(|channel| set.process(channel)).collect();
    let Some(processes): Option<Vec<&Process>> = check.succeeds("Channels::process", processes)
    else {
        return;
    };
    let expected = points.each(|point| -> Expected {
        let mut values = vec![0.0; processes.len()];
        let (momenta, alpha_s) = (
            points.as_the_oracle_has_it(point),
            Some(&points.alpha_s[point..=point]),
        );
        for (process, value) in processes.iter().zip(values.chunks_mut(1)) {
            process.evaluate(&momenta, alpha_s, value).unwrap();
        }
        values.into_iter().map(|x| (x, x.abs())).collect()
    });
    check.call(
        "a set against its channels",
        &points.batches,
        [&expected],
        |b, [values]| set.evaluate(&b.momenta, b.alpha_s(), Some(values), None),
    );

    let legs = &channels[check.random.below(channels.len())].legs;
    let in_order = |order: &[usize]| {
        let pdg = order.iter().map(|&leg| legs.pdg[leg]).collect();
        let text = case
            .with_legs(&Legs {
                n_in: legs.n_in,
                pdg,
            })
            .text;
        Process::new(&case.model(), &text).unwrap()
    };
    let mut order = Vec::from_iter(0..legs.pdg.len());
    let process = in_order(&order);
    check.random.shuffle(&mut order[..legs.n_in]);
    check.random.shuffle(&mut order[legs.n_in..]);
    permuted_legs(check, [&process, &in_order(&order)], &order, &points);
    if case.orders().is_none() && channels.iter().all(oracle::Process::can_be_subtracted) {
        limits(check, &process);
    }
}

/// The second process has the leg `order[i]` of the first as its leg i.
fn permuted_legs(
    check: &mut Check,
    [process, permuted]: [&Process; 2],
    order: &[usize],
    points: &Points,
) {
    check.count("permuted legs");
    let (momenta, n) = (points.as_the_oracle_has_it(0), order.len());
    let moved: Vec<Momentum> = order.iter().map(|&leg| points.momenta[0][leg]).collect();
    let (expected, found) = (
        correlators(process, &momenta),
        correlators(permuted, &moved),
    );
    let size = expected
        .colour
        .iter()
        .fold(expected.born[0].abs(), |size, x| x.abs().max(size));
    check.compare(&"permuted |M|²", &found.born, &[(expected.born[0], size)]);
    let colour = (0..n * n).map(|i| (expected.colour[n * order[i / n] + order[i % n]], size));
    check.compare(
        &"permuted Ti.Tk",
        &found.colour,
        &colour.collect::<Expected>(),
    );
    let spin = (0..16 * n).map(|i| (expected.spin[16 * order[i / 16] + i % 16], size));
    check.compare(&"permuted spin", &found.spin, &spin.collect::<Expected>());

    let (Ok(set), Ok(permuted_set)) = (Dipoles::new(process), Dipoles::new(permuted)) else {
        return;
    };
    let by_legs = |set: &Dipoles, momenta: &[Momentum], leg: &dyn Fn(usize) -> usize| {
        let mut values = vec![f64::NAN; set.len()];
        set.evaluate(momenta, None, None, Some(&mut values), None)
            .unwrap();
        let legs = set
            .list()
            .iter()
            .map(|d| [d.emitter, d.emitted, d.spectator].map(leg));
        let keys = legs.map(|[i, j, k]| [i.min(j), i.max(j), k]);
        keys.zip(values)
            .collect::<std::collections::BTreeMap<_, _>>()
    };
    let expected = by_legs(&set, &momenta, &|leg| leg);
    let found = by_legs(&permuted_set, &moved, &|leg| order[leg]);
    if check.equal(
        "permuted dipoles",
        Vec::from_iter(found.keys()),
        Vec::from_iter(expected.keys()),
    ) {
        let expected = expected.values().map(|&x| (x, x.abs().max(size)));
        let found = Vec::from_iter(found.into_values());
        check.compare(&"permuted dipoles", &found, &expected.collect::<Expected>());
    }
}

fn limits(check: &mut Check, process: &Process) {
    let mut options = LimitOptions::new(process);
    options.azimuth = check.random.rounded(0.0, 3.0);
    let limits = Dipoles::new(process).and_then(|set| set.limits(&options));
    for limit in check.succeeds("limits", limits).unwrap_or_default() {
        let deviations: Vec<f64> = limit.steps.iter().map(|step| step.deviation).collect();
        let fault = || {
            format!(
                "the {} limit of {:?}: {deviations:?}",
                limit.kind, limit.legs
            )
        };
        check.require(limit.passed || limit.photon, fault);
    }
}
