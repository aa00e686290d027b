//! Holds each dipole of a process, and each counterterm of a set, to the oracle.

use super::check::{Check, Expected};
use super::points::{Points, Reference};
use super::values::{self, TABLE, add};
use bornite::{Channels, Counterterms, Dipoles, Momentum, Process, Status};
use bornite_oracle as oracle;
use oracle::chains::Part;
use oracle::dipoles::{Dipole, DipoleValue, dipoles, filtered_pairs};
use oracle::graphs::members;
use std::collections::BTreeMap;
use std::slice;

fn evaluate(dipole: &Dipole, real: &Reference, points: &Points) -> Vec<DipoleValue> {
    points.each(|i| dipole.evaluate(real.process, &points.for_oracle[i], points.alpha_s[i]))
}

/// Whether the library is to give dipoles. It must not if a filter concerns a pair that has one. It may
/// refuse for such a pair that has none too, as it seeks Borns at all orders that the text allows.
fn has_dipoles(real: &Reference, is_refused: bool) -> bool {
    let filtered = filtered_pairs(real.process);
    let is_filtered = |d: &Dipole| filtered.contains(&[d.emitter, d.emitted]);
    real.process.can_be_subtracted()
        && (filtered.is_empty() || !is_refused && !dipoles(real.process).iter().any(is_filtered))
}

/// Whether the quark that takes a top's colour has the same leg in all channels, as a set's subtraction needs.
pub fn have_common_carriers(channels: &[Reference]) -> bool {
    let carriers = |Reference { process, .. }: &Reference| {
        let production = process.production();
        let decays = |&place: &usize| production.members[place].count_ones() > 1;
        Vec::from_iter(
            production
                .legs
                .partons()
                .filter(decays)
                .map(|place| process.carrier(place)),
        )
    };
    channels
        .iter()
        .all(|c| carriers(c) == carriers(&channels[0]))
}

/// The components of mapped momenta, with the largest energy as their size.
fn components(mapped: &[oracle::Momentum]) -> impl Iterator<Item = (f64, f64)> {
    let size = mapped.iter().map(|p| p.0[0]).fold(0.0, f64::max);
    mapped.iter().flat_map(move |p| p.0.map(|x| (x, size)))
}

fn as_momenta(numbers: &mut [f64]) -> &mut [Momentum] {
    numbers.as_chunks_mut().0
}

/// For each row, which of `count` terms are selected: a few, half or most of them.
fn selections(check: &mut Check, points: &Points, count: usize) -> Vec<Vec<bool>> {
    let share = check.random.choose(&[0.15, 0.5, 0.85]);
    points.each_row(|_, _| (0..count).map(|_| check.random.chance(share)).collect())
}

/// The expected numbers with zeros for the terms that are not selected.
fn only(selected: &[Vec<bool>], expected: &[Expected], points: &Points) -> Vec<Expected> {
    points.each_row(|row, point| {
        let mut numbers = expected[point].clone();
        let width = numbers.len() / selected[row].len().max(1);
        for term in (0..selected[row].len()).filter(|&term| !selected[row][term]) {
            numbers[term * width..][..width].fill((0.0, 0.0));
        }
        numbers
    })
}

pub fn check(check: &mut Check, process: &Process, reference: &Reference, points: &Points) {
    let found = Dipoles::new(process);
    if !has_dipoles(reference, found.is_err()) {
        return check.is_refused("Dipoles::new, out of scope", found, Status::Unsupported);
    }
    let Some(set) = check.makes("Dipoles::new", found) else {
        return;
    };
    let list = dipoles(reference.process);
    let found = (set.list().iter()).map(|d| ([d.emitter, d.emitted, d.spectator], &d.born_pdg));
    let expected = (list.iter()).map(|d| (d.legs(reference.process), &d.born.legs.pdg));
    if !check.equal("the dipoles", found.collect::<Vec<_>>(), expected.collect()) {
        return;
    }
    if !points.suit_subtraction(reference.process) {
        return refuses_tops_off_their_poles(check, &set, reference.process, points);
    }
    if reference.process.quark_decays().count() > 0 && !list.is_empty() {
        check.count("with dipoles of a decaying top");
    }
    let results: Vec<_> = list
        .iter()
        .map(|d| evaluate(d, reference, points))
        .collect();
    let (real, batches) = (
        values::borns(slice::from_ref(reference), points),
        &points.batches,
    );
    let values: Vec<Expected> =
        points.each(|i| results.iter().map(|r| (r[i].value, r[i].size)).collect());
    let mapped: Vec<Expected> = points.each(|i| {
        results
            .iter()
            .flat_map(|r| components(&r[i].mapped))
            .collect()
    });
    check.call_with_options(
        "Dipoles::evaluate",
        batches,
        [&real, &values, &mapped],
        |b, [real, values, mapped]| {
            set.evaluate(
                &b.momenta,
                b.alpha_s(),
                real,
                values,
                mapped.map(as_momenta),
            )
        },
    );

    let selected = selections(check, points, list.len());
    let chosen = only(&selected, &values, points);
    check.call_with_options(
        "evaluate_selected",
        batches,
        [&real, &chosen],
        |b, [real, values]| {
            let selected = b.gather(|row| selected[row].clone());
            set.evaluate_selected(&b.momenta, b.alpha_s(), &selected, real, values)
        },
    );
    for (values, is_selected) in [(&values, false), (&chosen, true)] {
        let difference = points.each_row(|row, point| {
            let mut sum = real[point][0];
            for &(value, size) in &values[row % values.len()] {
                add(&mut sum, (-value, size));
            }
            vec![sum]
        });
        let has_accuracy = check.random.chance(0.3);
        check.call("subtracted", batches, [&difference], |b, [difference]| {
            let selected = is_selected.then(|| b.gather(|row| selected[row].clone()));
            let mut accuracy = has_accuracy.then(|| vec![0.0; b.rows.len()]);
            let (selected, accuracy) = (selected.as_deref(), accuracy.as_deref_mut());
            set.subtracted(&b.momenta, b.alpha_s(), selected, difference, accuracy)
        });
    }
}

/// A point is bad if a top is clearly off its pole.
fn refuses_tops_off_their_poles(
    check: &mut Check,
    set: &Dipoles,
    real: &oracle::Process,
    points: &Points,
) {
    let is_off_pole = |decay: &Part| {
        let q: oracle::Momentum = members(decay.products)
            .map(|leg| points.for_oracle[0][leg])
            .sum();
        (q.squared() - real.model.mass(decay.legs.pdg[0]).powi(2)).abs() > 1e-3 * q.0[0].powi(2)
    };
    if real.quark_decays().any(is_off_pole) {
        let result = set.evaluate(
            &points.momenta[0],
            None,
            None,
            Some(&mut vec![0.0; set.len()]),
            None,
        );
        check.is_refused(
            "Dipoles::evaluate, a top off its pole",
            result,
            Status::BadPoint,
        );
    }
}

/// The unordered pair and the spectator, which make a mapping.
fn mapping(emitter: usize, emitted: usize, spectator: usize) -> [usize; 3] {
    [emitter.min(emitted), emitter.max(emitted), spectator]
}

/// A list by the Born legs of a dipole, with the pair moved to where the counterterm has it.
fn with_pair_at<T>(counterterm: &bornite::Dipole, dipole: &Dipole, mut list: Vec<T>) -> Vec<T> {
    let pair = list.remove(dipole.born.carrier(dipole.born_place(dipole.emitter)));
    let bornite::Dipole {
        emitter, emitted, ..
    } = *counterterm;
    list.insert(emitter - usize::from(emitter > emitted), pair);
    list
}

pub fn check_counterterms(
    check: &mut Check,
    set: &Channels,
    channels: &[Reference],
    points: &Points,
) {
    let found = Counterterms::new(set);
    if !channels.iter().all(|c| has_dipoles(c, found.is_err())) || !have_common_carriers(channels) {
        return check.is_refused(
            "Counterterms::new, out of scope",
            found,
            Status::Unsupported,
        );
    }
    let Some(counterterms) = check.makes("Counterterms::new", found) else {
        return;
    };
    let mut members = BTreeMap::<[usize; 3], Vec<(&Reference, Dipole)>>::new();
    for channel in channels {
        for d in dipoles(channel.process) {
            let [emitter, emitted, spectator] = d.legs(channel.process);
            let key = mapping(emitter, emitted, spectator);
            members.entry(key).or_default().push((channel, d));
        }
    }
    let list = counterterms.list();
    let keys: Vec<_> = list
        .iter()
        .map(|d| mapping(d.emitter, d.emitted, d.spectator))
        .collect();
    let mut sorted = keys.clone();
    sorted.sort_unstable();
    if !check.equal(
        "the counterterms",
        sorted,
        members.keys().copied().collect(),
    ) {
        return;
    }
    if !points.suit_subtraction(channels[0].process) {
        return;
    }

    let mut tables = points.each(|_| vec![(0.0, 0.0); TABLE * list.len()]);
    let mut mapped = points.each(|_| Expected::new());
    for (term, (found, key)) in list.iter().zip(&keys).enumerate() {
        let is_its_born = |(_, dipole): &(_, Dipole)| {
            with_pair_at(found, dipole, dipole.born.legs.pdg.clone()) == found.born_pdg
        };
        check.require(members[key].iter().any(is_its_born), || {
            format!("{found:?} has the Born of no channel")
        });
        for (member, (channel, dipole)) in members[key].iter().enumerate() {
            for (point, result) in evaluate(dipole, channel, points).into_iter().enumerate() {
                let entry = &mut tables[point][TABLE * term + channel.table_entry()];
                add(entry, (result.value, result.size));
                if member == 0 {
                    mapped[point].extend(components(&with_pair_at(found, dipole, result.mapped)));
                }
            }
        }
    }
    let (real, selected) = (
        values::tables(channels, points),
        selections(check, points, list.len()),
    );
    for (tables, is_selected) in [(&tables, false), (&only(&selected, &tables, points), true)] {
        let (what, expected) = ("Counterterms::evaluate", [&real[..], tables, &mapped]);
        check.call_with_options(
            what,
            &points.batches,
            expected,
            |b, [real, tables, mapped]| {
                let selected = is_selected.then(|| b.gather(|row| selected[row].clone()));
                let (selected, mapped) = (selected.as_deref(), mapped.map(as_momenta));
                counterterms.evaluate(&b.momenta, b.alpha_s(), selected, real, tables, mapped)
            },
        );
    }
}
