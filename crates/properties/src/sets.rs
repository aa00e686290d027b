//! Holds every call of a set of channels to the oracle.

use super::case::Case;
use super::check::Check;
use super::points::{Points, Reference};
use super::{dipoles, insertion, processes, values};
use bornite::{Channels, Status};
use bornite_oracle as oracle;
use oracle::channels::unordered;
use oracle::particles::Legs;

pub fn check(check: &mut Check, case: &Case) {
    let (found, model) = (
        Channels::new(&case.model(), &case.text),
        case.oracle_model(),
    );
    let expected = oracle::channels::Channels::from_text(&model, &case.text).processes;
    if expected.is_empty() {
        return check.is_refused("Channels::new, no graph", found, Status::NoTreeAmplitude);
    }
    let Some(set) = check.makes("Channels::new", found) else {
        return;
    };
    let legs = |channel| Legs {
        n_in: set.n_incoming(),
        pdg: set.pdg(channel).unwrap().to_vec(),
    };
    let mut lists: [Vec<Legs>; 2] = [
        (0..set.len()).map(|c| unordered(&legs(c))).collect(),
        expected.iter().map(|p| unordered(&p.legs)).collect(),
    ];
    lists.iter_mut().for_each(|list| list.sort_unstable());
    if !check.equal("the channels", &lists[0], &lists[1]) {
        return;
    }

    // Which jet gets which parton is the library's choice.
    let (_, _, orders) = oracle::process::split_text(case.text.rsplit(';').next().unwrap());
    let expected = oracle::channels::Channels::new(&model, (0..set.len()).map(legs), &orders);
    let random_point = |energy, seed| set.random_point(energy, seed);
    let Some(points) = Points::new(check, &model, set.masses(), random_point) else {
        return;
    };
    let channels: Vec<_> = (expected.processes.iter())
        .map(|p| Reference::new(p, &points))
        .collect();
    let [born, colour, spin] = &values::correlators(&channels, &points);
    let (tables, batches) = (&values::tables(&channels, &points), &points.batches);
    check.call_with_options(
        "Channels::evaluate",
        batches,
        [born, tables],
        |b, [values, table]| set.evaluate(&b.momenta, b.alpha_s(), values, table),
    );
    let expected = [&born[..], colour, spin];
    check.call_with_options(
        "Channels::correlators",
        batches,
        expected,
        |b, [born, colour, spin]| set.correlators(&b.momenta, b.alpha_s(), born, colour, spin),
    );
    let channel = check.random.below(set.len());
    if let Some(process) = check.succeeds("Channels::process", set.process(channel)) {
        processes::squares(check, process, &channels[channel], &points);
    }
    pick(check, &set, &channels, &points);
    dipoles::check_counterterms(check, &set, &channels, &points);
    insertion::check(check, &set, &channels, &points);
}

fn pick(check: &mut Check, set: &Channels, channels: &[Reference], points: &Points) {
    let densities: Vec<f64> = (0..26).map(|_| check.random.uniform()).collect();
    let weight = |channel: &Reference| {
        let [first, second] = channel.beam_indices();
        densities[first] * densities[13 + second] * channel.squares[0].born().abs()
    };
    let total: f64 = channels.iter().map(weight).sum();
    // An interference that is zero has only rounding errors to pick from.
    if total > 1e-8 * channels.iter().map(|channel| channel.sizes[0]).sum::<f64>() {
        let pick = |random| {
            let (alpha_s, mut picked) = (Some(&points.alpha_s[..1]), [None]);
            set.pick_channel(
                &points.momenta[0],
                alpha_s,
                &densities,
                &[random],
                &mut picked,
            )?;
            Ok(picked[0])
        };
        let probability =
            |picked: &Option<usize>| picked.map_or(0.0, |c| weight(&channels[c]) / total);
        check.picks("pick_channel", pick, probability);
    }
}
