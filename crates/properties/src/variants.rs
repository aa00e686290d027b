//! The relatives of a case with a chain, filters or polarisations: descriptions that differ from it
//! in one thing, and so nearly have its keys in the library's shared tables.

use crate::common::Random;
use bornite_oracle as oracle;
use oracle::description::{Description, Slot, Statement};
use oracle::orders::Orders;
use oracle::particles::{Pdg, anti};
use std::mem::{swap, take};

/// All variants that differ from the description. The library refuses some.
pub fn of(description: &Description, random: &mut Random) -> Vec<Description> {
    let changes: [fn(&mut Statement); 10] = [
        |s| s.filters = Default::default(),
        |s| s.orders = Orders::default(),
        |s| s.slots.iter_mut().for_each(|slot| slot.states.clear()),
        |s| s.slots.iter_mut().for_each(flip_states),
        |s| {
            swap(
                &mut s.filters.forbidden,
                &mut s.filters.forbidden_in_s_channel,
            )
        },
        |s| {
            swap(
                &mut s.filters.kept_off_pole,
                &mut s.filters.forbidden_in_s_channel,
            )
        },
        conjugate_filters,
        rename_legs,
        |s| s.slots[s.n_in..].reverse(),
        |s| s.decays.reverse(),
    ];
    let mut variants = vec![description.clone(); changes.len() + 5];
    for (variant, change) in variants.iter_mut().zip(changes) {
        everywhere(&mut variant.production, change);
    }
    let [uncapped, flat, swapped, crossed @ ..] = &mut variants[changes.len()..] else {
        unreachable!("there are five more");
    };
    uncapped.cap = Orders::default();
    if flattened(&description.production).len() < 7 {
        flat.production.slots = flattened(&description.production);
        (flat.production.decays, flat.cap) = Default::default();
    }
    swapped.production.slots[..description.production.n_in].reverse();
    for Description { production, .. } in crossed {
        let (n_in, slots) = (production.n_in, &mut production.slots);
        let (beam, leg) = (random.below(n_in), n_in + random.below(slots.len() - n_in));
        slots.swap(beam, leg);
        for place in [beam, leg] {
            conjugate(&mut slots[place].species);
            flip_states(&mut slots[place]);
        }
    }
    variants.retain(|variant| variant != description);
    variants
}

fn everywhere(statement: &mut Statement, change: fn(&mut Statement)) {
    change(statement);
    for decay in &mut statement.decays {
        everywhere(decay, change);
    }
}

fn conjugate(species: &mut [Pdg]) {
    species.iter_mut().for_each(|pdg| *pdg = anti(*pdg));
}

fn flip_states(slot: &mut Slot) {
    for state in slot.states.iter_mut().filter(|state| state.abs() == 1) {
        *state = -*state;
    }
    slot.states.sort_unstable();
}

fn conjugate_filters(statement: &mut Statement) {
    let filters = &mut statement.filters;
    let others = [
        &mut filters.forbidden_in_s_channel,
        &mut filters.kept_off_pole,
    ];
    for list in filters.required.iter_mut().chain(others) {
        conjugate(list);
    }
}

/// Exchanges the first two generations among the legs, but not in the filters.
fn rename_legs(statement: &mut Statement) {
    for slot in &mut statement.slots {
        let renamed = take(&mut slot.species)
            .into_iter()
            .map(|pdg| match pdg.abs() {
                1 | 2 | 11 | 12 => pdg + 2 * pdg.signum(),
                3 | 4 | 13 | 14 => pdg - 2 * pdg.signum(),
                _ => pdg,
            });
        slot.species = renamed.collect();
    }
}

/// The slots with the products of a decay in the place of each resonance.
fn flattened(statement: &Statement) -> Vec<Slot> {
    let (beams, products) = statement.slots.split_at(statement.n_in);
    let leaves = |slot: &Slot| {
        let mut decays = statement.decays.iter();
        let decay = decays.find(|decay| decay.slots[0].species == slot.species);
        decay.map_or(vec![slot.clone()], |decay| flattened(decay).split_off(1))
    };
    let products = products.iter().flat_map(leaves);
    beams.iter().cloned().chain(products).collect()
}
