//! Finds the dipoles of a process from its legs, and the Born processes that they share.

use super::Dipole;
use super::mapping::{Pairs, Sides};
use super::splitting::{Roles, Splitting};
use super::terms::{Born, Group, Term, share};
use crate::error::{Result, Status};
use crate::model::Model;
use crate::numeric::{DoubleDouble, Real};
use crate::particle::Particle;
use crate::process::{Process, notes};
use crate::scratch::Scratch;
use crate::simd::Routine;
use crate::subtraction::scope;
use once_cell::race::OnceBox;
use std::sync::atomic::{AtomicUsize, Ordering};

pub(super) struct Set {
    pub real: Process,
    pub dipoles: Vec<Dipole>,
    pub notes: Vec<String>,
    /// In the order of `dipoles`.
    pub terms: Vec<Term>,
    pub groups: Vec<Group>,
    pub borns: Vec<Born>,
    pub pairs: Pairs,
    pub scratch: Scratch,
    /// No other set has it.
    pub serial: usize,
    pub routine: OnceBox<Option<Routine>>,
}

/// False if a leg that is alone on its side is no heavier than the other side together.
pub(in crate::subtraction) fn has_phase_space(n_in: usize, masses: &[f64]) -> bool {
    match masses.split_at(n_in) {
        ([alone], others) | (others, [alone]) => others.len() > 1 && *alone > others.iter().sum(),
        (_, outgoing) => !outgoing.is_empty(),
    }
}

/// The pairs of [`Splitting::pairs`] that can have dipoles. A massive quark is emitted only by the
/// optional g → Q Q̄ in the final state.
pub(super) fn subtracted_pairs(
    model: &Model,
    legs: &[Particle],
    n_in: usize,
) -> Vec<(usize, usize, Splitting, Particle)> {
    let mut pairs = Splitting::pairs(legs, n_in);
    pairs.retain(|&(emitter, emitted, ..)| {
        model.mass(legs[emitted]) == 0.0 || (model.subtraction.massive_splitting && emitter >= n_in)
    });
    pairs
}

impl Set {
    pub fn new(real: &Process) -> Result<Self> {
        static SETS: AtomicUsize = AtomicUsize::new(0);
        scope::check(real, real, "dipoles")?;
        let (particles, n_in) = (real.particles(), real.n_incoming());
        let mut set = Self {
            real: real.clone(),
            dipoles: Vec::new(),
            notes: real.notes().to_vec(),
            terms: Vec::new(),
            groups: Vec::new(),
            borns: Vec::new(),
            pairs: Pairs::default(),
            routine: OnceBox::new(),
            serial: SETS.fetch_add(1, Ordering::Relaxed),
            scratch: Scratch::new(particles.len()),
        };
        let mut processes = Vec::new();
        for (emitter, emitted, splitting, merged) in subtracted_pairs(real.model(), particles, n_in)
        {
            set.add_pair(emitter, emitted, splitting, merged, &mut processes)?;
        }
        (set.groups, set.borns) = share(&mut set.terms, &processes);
        let has_another_scheme = |born: &Process| {
            born.features().scheme(real.model()).complex_masses != real.scheme().complex_masses
        };
        let another_scheme = processes.iter().any(has_another_scheme);
        set.notes.extend(notes::on_subtraction(
            real.features(),
            set.dipoles.len(),
            another_scheme,
        ));
        Ok(set)
    }

    /// Adds one dipole for each spectator, if the pair leaves a Born process.
    fn add_pair(
        &mut self,
        emitter: usize,
        emitted: usize,
        splitting: Splitting,
        merged: Particle,
        processes: &mut Vec<Process>,
    ) -> Result<()> {
        let real = self.real.clone();
        let n_in = real.n_incoming();
        let mut particles = real.particles().to_vec();
        particles[emitter] = merged;
        let kept: Vec<usize> = (0..particles.len()).filter(|&leg| leg != emitted).collect();
        let mut sorted = kept.clone();
        sorted.sort_by_key(|&leg| (leg >= n_in, particles[leg]));
        let born_legs: Vec<Particle> = sorted.iter().map(|&leg| particles[leg]).collect();
        let Some(born) = self.find_born(&born_legs, processes)? else {
            return Ok(());
        };
        let extra_power = processes[born].base_power() + 1 - real.base_power();
        for &spectator in kept
            .iter()
            .filter(|&&leg| leg != emitter && particles[leg].is_parton())
        {
            let legs = Roles {
                emitter,
                emitted,
                spectator,
                splitting,
            };
            // Among identical legs, an outgoing parton that takes up the emitted one stands where the
            // first of the two does. Dipoles with one Born point then agree in all places.
            let taker = if emitter < n_in { spectator } else { emitter };
            let rank = |leg: usize| if leg == taker { leg.min(emitted) } else { leg };
            sorted.sort_by_key(|&leg| (leg >= n_in, particles[leg], rank(leg)));
            let mut places = vec![0; particles.len()];
            for (place, &leg) in sorted.iter().enumerate() {
                places[leg] = place;
            }
            places[emitted] = places[emitter];
            let sides = Sides::of(legs, n_in);
            self.pairs.add(legs, sides, real.masses());
            self.terms.push(Term {
                legs,
                sides,
                born,
                extra_power,
                strength: splitting.strength(DoubleDouble::ONE / real.model().n_colours.into()),
                places,
                form: 0,
            });
            let born_pdg = kept.iter().map(|&leg| particles[leg].pdg()).collect();
            self.dipoles.push(Dipole {
                emitter,
                emitted,
                spectator,
                born_pdg,
            });
        }
        Ok(())
    }

    /// The place in `known` of the Born process with these legs, or `None` if it vanishes at this
    /// order.
    fn find_born(&self, legs: &[Particle], known: &mut Vec<Process>) -> Result<Option<usize>> {
        if let Some(index) = known.iter().position(|born| born.particles() == legs) {
            return Ok(Some(index));
        }
        let (model, n_in) = (self.real.model(), self.real.n_incoming());
        let masses: Vec<f64> = legs.iter().map(|&leg| model.mass(leg)).collect();
        let orders = self.real.orders().without_emission();
        if !has_phase_space(n_in, &masses) || orders.is_none() {
            return Ok(None);
        }
        let pdg: Vec<i32> = legs.iter().map(|leg| leg.pdg()).collect();
        match Process::with_orders(model, n_in, &pdg, orders, Some(self.real.scheme())) {
            Ok(process) => {
                known.push(process);
                Ok(Some(known.len() - 1))
            }
            Err(error) if error.status() == Status::NoTreeAmplitude => Ok(None),
            Err(error) => Err(error),
        }
    }
}
