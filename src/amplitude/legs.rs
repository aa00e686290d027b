//! Sorts a process's legs into slots, and finds its structure.

use super::structure::{Boson, Flavour, Structure};
use crate::model::Model;
use crate::particle::{Particle, unpaired};

pub(crate) struct Legs {
    pub structure: Structure,
    /// By slot: the caller's leg, its outgoing particle, and −1 if it is incoming or else +1.
    pub legs: Vec<usize>,
    pub particles: Vec<Particle>,
    pub crossing: Vec<f64>,
    /// By the caller's leg.
    pub slots: Vec<usize>,
    /// The quark of each of the structure's flavours.
    pub flavours: Vec<Particle>,
}

impl Legs {
    /// `outgoing` is a process in scope, with its `n_in` first legs crossed.
    pub fn new(model: &Model, n_in: usize, outgoing: &[Particle]) -> Self {
        let quark = |p: Particle| if p.is_anti() { p.anti() } else { p };
        let mut changed = unpaired(outgoing);
        changed.sort_by_key(|p| p.is_anti());
        let changed: Vec<Particle> = changed.into_iter().map(quark).collect();
        let boson = match outgoing.iter().find(|p| !p.is_parton()) {
            None => Boson::None,
            Some(&Particle::HIGGS) => Boson::Higgs,
            Some(&Particle::PHOTON) => Boson::Photon,
            Some(p) if p.is_lepton() => Boson::Leptons {
                left: outgoing
                    .iter()
                    .any(|p| p.charge_thirds() == 0 && p.is_lepton()),
            },
            Some(_) => Boson::Massive,
        };

        let massive = |p: &Particle| model.mass(*p) > 0.0;
        let describe = |p: &Particle| Flavour {
            dirac: massive(p) || (changed.contains(p) && changed.iter().any(massive)),
            wide: model.width(*p) > 0.0,
            couples: boson != Boson::None
                && changed.is_empty()
                && (boson != Boson::Higgs || massive(p)),
        };
        let mut flavours: Vec<Particle> = outgoing
            .iter()
            .filter(|p| p.is_quark())
            .map(|&p| quark(p))
            .collect();
        let copies = |p: Particle| outgoing.iter().filter(|&&other| other == p).count();
        flavours.sort_by_key(|p| (describe(p), copies(*p), copies(p.anti()), p.pdg()));
        flavours.dedup();
        let flavour = |p: Particle| {
            flavours
                .iter()
                .position(|&f| f == quark(p))
                .unwrap_or_default()
        };

        let mut legs: Vec<usize> = (0..outgoing.len()).collect();
        legs.sort_by_key(|&leg| match outgoing[leg] {
            p if p.is_gluon() => (0, false, 0),
            p if p.is_quark() => (1, p.is_anti(), flavour(p)),
            p => (2, p.is_anti(), 0),
        });
        let particles: Vec<Particle> = legs.iter().map(|&leg| outgoing[leg]).collect();
        let ends = |anti: bool| {
            particles
                .iter()
                .filter(|p| p.is_quark() && p.is_anti() == anti)
                .map(|&p| flavour(p))
                .collect()
        };
        let structure = Structure {
            gluons: copies(Particle::GLUON),
            quarks: ends(false),
            antiquarks: ends(true),
            flavours: flavours.iter().map(describe).collect(),
            boson,
            changed: changed
                .first()
                .zip(changed.last())
                .map(|(&q, &a)| (flavour(q), flavour(a))),
        };
        let mut slots = vec![0; legs.len()];
        legs.iter()
            .enumerate()
            .for_each(|(slot, &leg)| slots[leg] = slot);
        let crossing = legs
            .iter()
            .map(|&leg| if leg < n_in { -1.0 } else { 1.0 })
            .collect();
        Self {
            structure,
            legs,
            particles,
            crossing,
            slots,
            flavours,
        }
    }
}
