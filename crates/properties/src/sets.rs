//! Holds every call of a set of channels to the oracle.

use super::case::Case;
use super::check::Check;
use super::points::{Points, Reference};
use super::{dipoles, insertion, processes, relatives, selections, values};
use bornite::{Channels, Status};
use bornite_oracle as oracle;
use oracle::chains::Chain;
use oracle::channels::Channels as OracleChannels;
use std::slice;

/// The oracle's processes in the order of each set's channels, if the sets together have just those.
fn counterparts(
    check: &mut Check,
    case: &Case,
    sets: &[Channels],
) -> Option<Vec<Vec<oracle::Process>>> {
    let (model, description) = (case.oracle_model(), case.description());
    // Which jet gets which parton is the library's choice, among the orders that the text allows.
    let allowed = description.chains(&model);
    let allowed = Vec::from_iter(allowed.iter().map(|chain| (chain.legs().pdg, chain)));
    let mut chains = vec![Vec::<Chain>::new(); sets.len()];
    for (set, chains) in sets.iter().zip(&mut chains) {
        for pdg in (0..set.len()).map(|channel| set.pdg(channel).unwrap()) {
            let chain = allowed.iter().find(|(legs, _)| legs == pdg);
            check.require(chain.is_some(), || {
                format!("the text does not allow the channel {pdg:?}")
            });
            chains.push(chain?.1.clone());
        }
    }
    let expected = OracleChannels::described(&model, &description).processes;
    let mut lists: [Vec<_>; 2] = [
        chains.iter().flatten().map(Chain::unordered).collect(),
        expected.iter().map(|p| p.chain.unordered()).collect(),
    ];
    lists.iter_mut().for_each(|list| list.sort_unstable());
    check
        .equal("the channels", &lists[0], &lists[1])
        .then_some(())?;
    let in_order = |chains: Vec<Chain>| {
        OracleChannels::new(&model, chains.into_iter(), &description.orders()).processes
    };
    Some(chains.into_iter().map(in_order).collect())
}

/// Checks the channels and the values of all sets of a text, and no other call.
pub fn check_values(check: &mut Check, case: &Case, sets: &[Channels]) -> Option<()> {
    for (set, expected) in sets.iter().zip(counterparts(check, case, sets)?) {
        let random_point = |energy, seed| set.random_point(energy, seed);
        let points = Points::new(check, &expected[0], random_point)?;
        let channels = Vec::from_iter(expected.iter().map(|p| Reference::new(p, &points)));
        check.call(
            "Channels::evaluate, of one of several sets or a relative",
            &points.batches[..1],
            [&values::borns(&channels, &points)],
            |b, [values]| set.evaluate(&b.momenta, b.alpha_s(), Some(values), None),
        );
    }
    Some(())
}

/// Whether the members of a label differ in mass, or the channels in their masses or resonances.
fn needs_several_sets(case: &Case, channels: &[oracle::Process]) -> bool {
    let (model, description) = (case.oracle_model(), case.description());
    let statements = description.production.all();
    let mut labels = statements
        .iter()
        .flat_map(|s| &s.slots)
        .map(|slot| &slot.species);
    let shape = |process: &oracle::Process| selections::shape(&model, &process.chain);
    labels.any(|label| {
        label
            .iter()
            .any(|&pdg| model.mass(pdg) != model.mass(label[0]))
    }) || channels.iter().any(|c| shape(c) != shape(&channels[0]))
}

pub fn check(check: &mut Check, case: &Case) {
    let has_relatives = case.has_selection() && check.random.chance(0.3);
    let _relatives = has_relatives.then(|| relatives::living(check, case));
    let found = Channels::new(&case.model(), &case.text);
    let expected = OracleChannels::from_text(&case.oracle_model(), &case.text).processes;
    if expected.is_empty() {
        return check.is_refused("Channels::new, no graph", found, Status::NoTreeAmplitude);
    }
    if needs_several_sets(case, &expected) {
        check.is_refused(
            "Channels::new, several shapes",
            found,
            Status::InvalidArgument,
        );
        let sets = check.makes(
            "Channels::several",
            Channels::several(&case.model(), &case.text),
        );
        sets.and_then(|sets| check_values(check, case, &sets));
        return;
    }
    let Some(set) = check.makes("Channels::new", found) else {
        return;
    };
    let found = counterparts(check, case, slice::from_ref(&set));
    let Some([expected]) = found.as_deref() else {
        return;
    };
    let random_point = |energy, seed| set.random_point(energy, seed);
    let Some(points) = Points::new(check, &expected[0], random_point) else {
        return;
    };
    let channels: Vec<_> = (expected.iter())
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
