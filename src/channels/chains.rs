//! Joins the channels of a production with those of its decays, by MadGraph's rules.

use super::families::gather;
use super::listing::undecayed;
use crate::amplitude::check_size;
use crate::description::{Channel, Description, LegSet, Orders, Polarisation, Resonance, crossed};
use crate::error::{Error, Result, fail};
use crate::model::{Model, Order, Structure};
use crate::particle::Particle;
use rustc_hash::FxHashSet;

/// The most legs that a chain may end in. The search for its graphs has a table entry for each set of them.
const MOST_LEGS: usize = 22;

/// About the memory of one listed channel, in bytes.
const CHANNEL_BYTES: f64 = 1000.0;

/// The channels of a description, some of which may have no graph, and the orders that they have as a whole.
/// Those are `None` if the lowest are still to be found.
pub(super) fn channels(
    model: &Model,
    structure: &Structure,
    description: &Description,
) -> Result<(Vec<Channel>, Option<Orders>)> {
    let (n_in, budget) = (description.n_in, model.options.budget());
    let (mut all, mut orders) = (Vec::new(), description.orders);
    if description.decays.is_empty() {
        all = undecayed(structure, description, budget)?;
    } else {
        for channel in decayed(model, structure, description, description.cap)? {
            check_size(
                structure,
                &crossed(n_in, &channel),
                &channel.selection,
                budget,
            )?;
            all.push(channel);
        }
        orders = Orders::both(description.cap, Some(Orders::up_to(most(&all))));
    }
    if let Some(shape) = &description.shape {
        all.retain(|channel| channel.shape(n_in, structure) == *shape);
    }
    for beam in (0..n_in).filter(|&beam| structure.polarised_beams[beam]) {
        all.iter_mut()
            .try_for_each(|channel| polarise_beam(channel, beam))?;
    }
    Ok((all, orders))
}

/// Gives a beam the model's degree of polarisation.
fn polarise_beam(channel: &mut Channel, beam: usize) -> Result<()> {
    let (particle, name) = (channel[beam], format!("beam_polarisation({})", beam + 1));
    if particle.helicities().len() != 2 {
        fail!(
            InvalidArgument,
            "{name} is set, but {particle} has no two helicities to mix"
        );
    } else if channel.selection.polarisation(beam) != Polarisation::SUMMED {
        fail!(
            InvalidArgument,
            "{name} is set, and {particle} has its state in braces too; choose one"
        );
    }
    let mut states =
        Vec::from_iter((0..channel.len()).map(|leg| channel.selection.polarisation(leg)));
    states[beam] = Polarisation::of_beam(beam);
    channel.selection.polarise(states.into_iter());
    Ok(())
}

/// The highest powers that the parts of any channel allow together.
fn most(channels: &[Channel]) -> Order {
    let highest = |power: fn(Order) -> u32| {
        let of = |channel: &Channel| {
            let parts = channel.selection.parts();
            parts.fold(0, |sum: u32, part| {
                sum.saturating_add(power(part.orders.unwrap_or(Orders::ALL).most()))
            })
        };
        channels.iter().map(of).max().unwrap_or_default()
    };
    Order {
        qcd: highest(|order| order.qcd),
        qed: highest(|order| order.qed),
    }
}

/// The channels of a part that have a graph, with all its decays. A part that names no orders has its lowest,
/// unless the chain has a `cap`.
fn decayed(
    model: &Model,
    structure: &Structure,
    part: &Description,
    cap: Option<Orders>,
) -> Result<Vec<Channel>> {
    let alone = Description {
        decays: Vec::new(),
        cap: None,
        shape: None,
        ..part.clone()
    };
    let in_part = |e: Error| e.within(format!("in its part \"{alone}\""));
    let candidates = undecayed(structure, part, model.options.budget()).map_err(in_part)?;
    let named = part.orders.or(cap.map(|cap| Orders::up_to(cap.most())));
    let (gathering, placed) = gather(model, &alone, &candidates, named).map_err(in_part)?;
    let decays = part
        .decays
        .iter()
        .map(|decay| decayed(model, structure, decay, cap));
    let (decays, mut all) = (decays.collect::<Result<Vec<_>>>()?, Vec::new());
    for (own, _) in placed {
        let mut own = own.clone();
        own.selection.production.orders = Some(gathering.orders);
        let options = Vec::from_iter(
            (0..own.len())
                .map(|leg| options(&own[part.n_in..], leg.checked_sub(part.n_in), &decays)),
        );
        let count: f64 = options
            .iter()
            .map(|decays| decays.len().max(1) as f64)
            .product();
        (model.options.budget()).check(
            "listing its channels",
            CHANNEL_BYTES * (count + all.len() as f64),
        )?;
        // The last leg comes first, so that the earlier ones stay in their places.
        let mut joined = vec![own];
        for (leg, decays) in options
            .iter()
            .enumerate()
            .rev()
            .filter(|(_, decays)| !decays.is_empty())
        {
            let pairs = joined
                .iter()
                .flat_map(|channel| decays.iter().map(move |decay| (channel, *decay)));
            joined = pairs
                .map(|(channel, decay)| with_decay(channel, leg, decay))
                .collect::<Result<_>>()?;
        }
        // Like legs take each combination of decays in one order only.
        let mut known = FxHashSet::default();
        joined
            .retain(|channel| known.insert(channel.identities(channel.outgoing(part.n_in), false)));
        all.extend(joined);
    }
    Ok(all)
}

/// The decays that one of the `outgoing` legs takes, of the channels of each written decay. With as many
/// written decays as legs of a particle, the k-th goes to the k-th.
fn options<'a>(
    outgoing: &[Particle],
    leg: Option<usize>,
    decays: &'a [Vec<Channel>],
) -> Vec<&'a Channel> {
    let Some(leg) = leg else {
        return Vec::new();
    };
    let of_leg = |channels: &'a Vec<Channel>| {
        Vec::from_iter(channels.iter().filter(|decay| decay[0] == outgoing[leg]))
    };
    let mut written = Vec::from_iter(
        decays
            .iter()
            .map(of_leg)
            .filter(|channels| !channels.is_empty()),
    );
    let copies = |legs: &[Particle]| legs.iter().filter(|&&p| p == outgoing[leg]).count();
    match written.len() == copies(outgoing) {
        true => written.swap_remove(copies(&outgoing[..leg])),
        false => written.concat(),
    }
}

/// The channel in which the products of a `decay` take the place of a `leg`. Only later legs may have decayed.
fn with_decay(channel: &Channel, leg: usize, decay: &Channel) -> Result<Channel> {
    let (products, count) = (decay.len() - 1, channel.len() + decay.len() - 2);
    if count > MOST_LEGS {
        fail!(Unsupported, "its chain ends in more than {MOST_LEGS} legs");
    }
    let (outer, inner) = (&channel.selection, &decay.selection);
    let parent = Resonance {
        legs: ((1 << products) - 1) << leg,
        particle: channel[leg],
        polarisation: outer.polarisation(leg),
        decay: inner.production.clone(),
    };
    let moved = |own: &Resonance, legs: LegSet| Resonance {
        legs,
        ..own.clone()
    };
    let inside = inner
        .resonances
        .iter()
        .map(|own| moved(own, own.legs >> 1 << leg));
    let later = outer
        .resonances
        .iter()
        .map(|own| moved(own, own.legs << (products - 1)));
    let mut joined = channel.clone();
    joined.legs.splice(leg..=leg, decay[1..].iter().copied());
    joined.selection.resonances = [parent].into_iter().chain(inside).chain(later).collect();
    joined
        .selection
        .polarise((0..count).map(|at| match at.checked_sub(leg) {
            None => outer.polarisation(at),
            Some(product) if product < products => inner.polarisation(1 + product),
            Some(_) => outer.polarisation(at + 1 - products),
        }));
    Ok(joined)
}
