//! Gathers the dipoles of all channels by their mapping, and their Born processes into families.

use crate::channels::{COLUMNS, Channels, Family, Gathering, Place, columns};
use crate::error::Result;
use crate::particle::Particle;
use crate::process::{check_scope, crossed, divisors, notes};
use crate::scratch::Scratch;
use crate::subtraction::dipoles::Dipole;
use crate::subtraction::dipoles::mapping::{Pairs, Sides};
use crate::subtraction::dipoles::search::{has_phase_space, subtracted_pairs};
use crate::subtraction::dipoles::splitting::Roles;
use crate::subtraction::scope;
use std::collections::BTreeMap;

/// The most splittings that one pair of legs has among the channels.
pub(super) const SPLITTINGS: usize = 4;

pub(super) struct Mapping {
    pub sides: Sides,
    /// For each real leg, its leg in the Born point; the emitted parton has the emitter's.
    pub places: Vec<usize>,
    pub splittings: Vec<Roles>,
}

/// What one class of Born flavours adds to an entry of a counterterm's table.
#[derive(Clone, Copy)]
pub(super) struct Addend {
    pub entry: u16,
    pub splitting: u16,
    pub class: u32,
    pub weight: f64,
}

/// One crossing of a family at the Born point of one mapping.
pub(super) struct Born {
    pub mapping: usize,
    pub crossing: u32,
    pub addends: Vec<Addend>,
}

pub(super) struct Set {
    pub real: Channels,
    pub list: Vec<Dipole>,
    pub notes: Vec<String>,
    /// In the order of `list`.
    pub mappings: Vec<Mapping>,
    pub pairs: Pairs,
    pub families: Vec<(Family, Vec<Born>)>,
    pub scratch: Scratch,
}

/// A mapping's emitter, emitted parton and spectator.
type Key = [usize; 3];

/// One dipole of one channel.
struct Found {
    key: Key,
    splitting: usize,
    place: Place,
    entry: usize,
    weight: f64,
}

impl Set {
    pub fn new(real: &Channels) -> Result<Self> {
        let (model, n_in, masses) = (real.model(), real.n_incoming(), real.masses());
        scope::check(real.sample(), real, "counterterms")?;
        let mut known: BTreeMap<Key, (Vec<i32>, Vec<Roles>)> = BTreeMap::new();
        let (mut found, orders) = (Vec::new(), real.sample().orders().without_emission());
        let mut gathering = orders.map(|orders| Gathering::new(model, orders));
        for legs in real.particles() {
            let Some(gathering) = &mut gathering else {
                break;
            };
            let [row, column] = columns(n_in, legs);
            let weight = 1.0 / divisors(model, n_in, legs).iter().product::<f64>();
            for (emitter, emitted, splitting, merged) in subtracted_pairs(model, legs, n_in) {
                // Whichever is the quark, the merged parton stands on the first of two massless legs.
                let (kept, dropped) = match masses[emitter] > masses[emitted] {
                    true => (emitter, emitted),
                    false => (emitter.min(emitted), emitter.max(emitted)),
                };
                let mut born = legs.clone();
                born[kept] = merged;
                born.remove(dropped);
                let born_masses: Vec<f64> = born.iter().map(|&p| model.mass(p)).collect();
                if !has_phase_space(n_in, &born_masses)
                    || check_scope(model, &crossed(n_in, &born)).is_err()
                {
                    continue;
                }
                let in_born = |leg: usize| leg - usize::from(leg > dropped);
                let is_spectator =
                    |&leg: &usize| leg != emitter && leg != emitted && legs[leg].is_parton();
                for spectator in (0..legs.len()).filter(is_spectator) {
                    let Some(place) =
                        gathering.add(n_in, &born, Some([kept, spectator].map(in_born)))?
                    else {
                        break;
                    };
                    let (key, roles) = (
                        [kept, dropped, spectator],
                        Roles {
                            emitter,
                            emitted,
                            spectator,
                            splitting,
                        },
                    );
                    let pdg = || {
                        (
                            born.iter().copied().map(Particle::pdg).collect(),
                            Vec::new(),
                        )
                    };
                    let splittings = &mut known.entry(key).or_insert_with(pdg).1;
                    let splitting = splittings
                        .iter()
                        .position(|&other| other == roles)
                        .unwrap_or(splittings.len());
                    splittings.resize(splittings.len().max(splitting + 1), roles);
                    found.push(Found {
                        key,
                        splitting,
                        place,
                        entry: COLUMNS * row + column,
                        weight,
                    });
                }
            }
        }
        let another_scheme = gathering.as_ref().is_some_and(|borns| {
            let complex_masses = borns.features.scheme(model).complex_masses;
            !found.is_empty() && complex_masses != real.sample().scheme().complex_masses
        });
        let families = gathering.map_or(Ok(Vec::new()), |gathering| {
            gathering.finish(real.sample().backend(), real.sample().scheme())
        })?;
        let keys: Vec<Key> = known.keys().copied().collect();
        let mut set = Self {
            real: real.clone(),
            list: Vec::new(),
            notes: [
                real.notes(),
                &notes::on_subtraction(real.features(), keys.len(), another_scheme),
            ]
            .concat(),
            mappings: Vec::new(),
            pairs: Pairs::default(),
            families: with_borns(families, found, &keys)?,
            scratch: Scratch::new(keys.len()),
        };
        for ([emitter, emitted, spectator], (born_pdg, splittings)) in known {
            let place = |leg: usize| if leg == emitted { emitter } else { leg };
            let places =
                (0..real.n_legs()).map(|leg| place(leg) - usize::from(place(leg) > emitted));
            let sides = Sides::of(splittings[0], n_in);
            set.pairs.add(splittings[0], sides, masses);
            set.mappings.push(Mapping {
                sides,
                places: places.collect(),
                splittings,
            });
            set.list.push(Dipole {
                emitter,
                emitted,
                spectator,
                born_pdg,
            });
        }
        Ok(set)
    }
}

/// Adds up the dipoles that differ only in their weight. The Borns with a spin correlation come
/// last, so that few vectors mix the two kinds.
fn with_borns(
    families: Vec<Family>,
    mut found: Vec<Found>,
    keys: &[Key],
) -> Result<Vec<(Family, Vec<Born>)>> {
    let born = |dipole: &Found| {
        let place = dipole.place;
        (
            place.family,
            families[place.family].crossings[place.crossing as usize].spin,
            place.crossing,
            dipole.key,
        )
    };
    let addend = |dipole: &Found| {
        (
            families[dipole.place.family].class(dipole.place.member),
            dipole.splitting,
            dipole.entry,
        )
    };
    found.sort_by_key(|dipole| (born(dipole), addend(dipole)));
    let mut borns: Vec<Vec<Born>> = families.iter().map(|_| Vec::new()).collect();
    for dipoles in found.chunk_by(|x, y| born(x) == born(y)) {
        let sum = |same: &[Found]| Addend {
            entry: same[0].entry as u16,
            splitting: same[0].splitting as u16,
            class: addend(&same[0]).0,
            weight: same.iter().map(|dipole| dipole.weight).sum(),
        };
        let (family, _, crossing, key) = born(&dipoles[0]);
        // No evaluation then has to build it.
        let operator = families[family].crossings[crossing as usize].operator;
        families[family].engine.operator(operator as usize)?;
        borns[family].push(Born {
            mapping: keys.partition_point(|other| *other < key),
            crossing,
            addends: dipoles
                .chunk_by(|x, y| addend(x) == addend(y))
                .map(sum)
                .collect(),
        });
    }
    Ok(families.into_iter().zip(borns).collect())
}
