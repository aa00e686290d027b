//! The dipoles of Catani and Seymour, hep-ph/9605323, with the masses of Catani, Dittmaier,
//! Seymour and Trócsányi, hep-ph/0201036.
//!
//! Where partons i and j become soft or collinear, |M|² tends to a sum over spectators k of
//!
//! D = −⟨B| Tₖ·T_ij/T_ij² V |B⟩ / denominator.
//!
//! The Born amplitude B has one parton ij for the pair, and momenta from the [`mappings`]. The
//! splitting function V is a matrix in the spin of ij, and is in [`kernels`].

pub mod kernels;
pub mod mappings;

use crate::chains::Chain;
use crate::filters::Propagator;
use crate::lorentz::Momentum;
use crate::model::Model;
use crate::orders::{Powers, products};
use crate::particles::{GLUON, Legs, Pdg};
use crate::process::Process;
use std::f64::consts::PI;
use std::rc::Rc;

/// One subtraction term of a real process.
#[derive(Clone, Debug)]
pub struct Dipole {
    /// The place in the real [production](crate::production) that the Born's parton ij takes.
    pub emitter: usize,
    /// The place that the Born lacks.
    pub emitted: usize,
    /// The place that takes the recoil.
    pub spectator: usize,
    /// The Born process.
    pub born: Rc<Process>,
}

/// A dipole at one point.
#[derive(Clone, Debug)]
pub struct DipoleValue {
    /// The value, with the factors of the real process.
    pub value: f64,
    /// What it would be without cancellations in colour, in spin and between orders.
    pub size: f64,
    /// The momenta of the Born process.
    pub mapped: Vec<Momentum>,
}

/// The Born's parton for this pair of real partons, if they have a dipole in these roles.
fn merged(model: &Model, legs: &Legs, emitter: usize, emitted: usize) -> Option<Pdg> {
    let (i, j) = (legs.pdg[emitter], legs.pdg[emitted]);
    let massless = model.mass(j) == 0.;
    if legs.is_incoming(emitter) {
        match (i, j) {
            (_, GLUON) => Some(i),
            (GLUON, _) if massless => Some(-j),
            _ => (i == j).then_some(GLUON),
        }
    } else {
        match (i, j) {
            (GLUON, GLUON) => (emitter < emitted).then_some(GLUON),
            (_, GLUON) => Some(i),
            _ if massless || model.dipole_massive_splitting => {
                (i == -j && emitter < emitted).then_some(GLUON)
            }
            _ => None,
        }
    }
}

/// The pairs of emitter and emitted parton whose common propagator a filter concerns. The real process
/// lacks their limits, or has some that no Born describes.
pub fn filtered_pairs(real: &Process) -> Vec<[usize; 2]> {
    let (legs, filters) = (&real.production().legs, &real.production().filters);
    let is_filtered = |&[emitter, emitted]: &[usize; 2]| {
        let is_s_channel = !legs.is_incoming(emitter);
        merged(&real.model, legs, emitter, emitted).is_some_and(|species| {
            filters.concern(Propagator {
                species,
                is_s_channel,
            })
        })
    };
    pairs(legs).filter(is_filtered).collect()
}

/// Each parton with each other one that is outgoing.
fn pairs(legs: &Legs) -> impl Iterator<Item = [usize; 2]> {
    let pairs = legs
        .partons()
        .flat_map(|i| legs.partons().map(move |j| [i, j]));
    pairs.filter(|&[i, j]| i != j && !legs.is_incoming(j))
}

/// Whether there are momenta for these legs. A lone leg must be heavier than the others.
fn has_phase_space(model: &Model, legs: &Legs) -> bool {
    let mass = |pdg: &[Pdg]| -> f64 { pdg.iter().map(|&pdg| model.mass(pdg)).sum() };
    match legs.pdg.split_at(legs.n_in) {
        (lone @ [_], others) | (others, lone @ [_]) => mass(lone) > mass(others),
        _ => true,
    }
}

/// The chain of a real process with one `parton` for a pair in its production, and one power of g_s
/// less there. The filters, the polarisations and the decays stay.
fn born_chain(real: &Chain, emitter: usize, emitted: usize, parton: Pdg) -> Chain {
    let mut particles = [&real.beams[..], &real.production.products].concat();
    particles[emitter].pdg = parton;
    particles.remove(emitted);
    let mut born = real.clone();
    born.production.products = particles.split_off(real.beams.len());
    born.beams = particles;
    if let Some(orders) = &mut born.production.orders {
        let lower = |&Powers { qed, qcd }| qcd.checked_sub(1).map(|qcd| Powers { qed, qcd });
        *orders = orders.iter().filter_map(lower).collect();
    }
    born
}

/// The Born process of this chain beneath a real process. It has the terms of that with one
/// power of α_s less, and its rules for widths.
fn born_process(real: &Process, chain: Chain) -> Option<Process> {
    if !has_phase_space(&real.model, &chain.legs()) {
        return None;
    }
    let g_s = Powers { qed: 0, qcd: 1 };
    let wanted = |bra, ket| real.products.contains(&(bra + g_s, ket + g_s));
    let mut born = Process::new(&real.model, chain, |found| products(found, wanted))?;
    born.set_widths(real.widths.clone());
    Some(born)
}

/// All dipoles of a real process, by emitter, then emitted parton, then spectator.
pub fn dipoles(real: &Process) -> Vec<Dipole> {
    let legs = &real.production().legs;
    let mut borns = std::collections::BTreeMap::new();
    let mut dipoles = Vec::new();
    for [emitter, emitted] in pairs(legs) {
        let Some(parton) = merged(&real.model, legs, emitter, emitted) else {
            continue;
        };
        let chain = born_chain(&real.chain, emitter, emitted, parton);
        // Equal productions are equal chains, as the resonances keep their order.
        let born = borns.entry(chain.parts().swap_remove(0).legs);
        let Some(born) = born.or_insert_with(|| born_process(real, chain).map(Rc::new)) else {
            continue;
        };
        for spectator in legs.partons().filter(|&k| k != emitter && k != emitted) {
            dipoles.push(Dipole {
                emitter,
                emitted,
                spectator,
                born: born.clone(),
            });
        }
    }
    dipoles
}

impl Dipole {
    /// The Born's place that a real one becomes.
    pub fn born_place(&self, place: usize) -> usize {
        place - usize::from(place > self.emitted)
    }

    /// The legs by which the library names the emitter, the emitted parton and the spectator.
    pub fn legs(&self, real: &Process) -> [usize; 3] {
        [self.emitter, self.emitted, self.spectator].map(|place| real.carrier(place))
    }

    /// The dipole at these momenta of its real process.
    pub fn evaluate(&self, real: &Process, momenta: &[Momentum], alpha_s: f64) -> DipoleValue {
        let splitting = mappings::splitting(self, real, &real.production_momenta(momenta));
        let mut result = DipoleValue {
            value: 0.,
            size: 0.,
            mapped: mappings::with_decays(self, real, momenta, &splitting.mapped),
        };
        if !splitting.inside {
            return result;
        }
        let (ij, k) = (
            self.born_place(self.emitter),
            self.born_place(self.spectator),
        );
        let (model, born) = (&real.model, &self.born);
        let square = born.square(&result.mapped, alpha_s);
        let (kernel, v) = (splitting.kernel, splitting.vector);
        let charges = born.production_charges(ij, k);
        let mut correlated = kernel.diagonal * square.correlated(charges);
        if kernel.along_vector != 0. {
            let tensor = square.spin_tensor(born.carrier(ij), charges);
            correlated += kernel.along_vector * tensor.contract(v);
        }

        // The splitting functions relate values that are each averaged over their own beams.
        let average = |legs: &Legs| legs.average_divisor(model.n_colours);
        let factors = real.factor() / born.factor() * average(&real.legs) / average(&born.legs);
        let scale = 8. * PI * alpha_s * factors / splitting.denominator;
        result.value = -scale * correlated / model.casimir(born.production().legs.pdg[ij]);
        let kernel_size = kernel.diagonal.abs() + (kernel.along_vector * v.squared()).abs();
        result.size = scale.abs() * kernel_size * square.size(None);
        result
    }
}
