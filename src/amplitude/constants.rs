//! The masses, widths and couplings that one process puts into a shared program.

use super::assembly::{Chirality, Coupling};
use super::legs::Legs;
use super::program::Program;
use super::structure::{Boson, Items};
use crate::error::Result;
use crate::model::{Electroweak, Model};
use crate::numeric::{DoubleDouble, Real};
use crate::particle::Particle;
use num_complex::Complex64;
use std::f64::consts::PI;

/// A denominator P² − M² + iMΓ, as a constant plus invariants 2 pᵢ·pₖ, so that no large squares
/// of components cancel.
pub(crate) struct Pole {
    pub at: usize,
    /// Places in [`Constants::pairs`].
    pub invariants: Box<[u16]>,
    pub constant: DoubleDouble,
    /// MΓ, if the result is to be complex.
    pub width: Option<f64>,
    /// In the numerator.
    pub mass: Complex64,
}

pub(crate) struct Constants {
    /// By slot.
    pub masses: Vec<f64>,
    /// The pairs of slots whose invariant some pole needs.
    pub pairs: Vec<[u8; 2]>,
    pub poles: Vec<Pole>,
    /// Whether a photon joins the lepton pair to the quarks.
    pub photon: bool,
    /// For each of the assembly's couplings and its mirror image: the factors of the photon's
    /// denominator and the W's or Z's. With no lepton pair, the first is all of it.
    pub couplings: Vec<[[Complex64; 2]; 2]>,
    /// From the colour sum to |M|² at α_s = 1.
    pub scale: DoubleDouble,
}

/// The slots whose momenta flow through a propagator of this mass. Either side of it will do. One
/// whose terms have one sign is best; failing that, the one with fewer legs has less to cancel.
fn side(legs: &Legs, masses: &[f64], items: Items, mass: f64) -> (Vec<usize>, DoubleDouble) {
    let partons = legs.structure.boson_item();
    let square = |m: f64| DoubleDouble::from(m) * m.into();
    let [inside, outside] = [1, 0].map(|bit| {
        let slots: Vec<usize> = (0..masses.len())
            .filter(|&s| items >> s.min(partons) & 1 == bit)
            .collect();
        let constant = slots
            .iter()
            .fold(-square(mass), |sum, &slot| sum + square(masses[slot]));
        (slots, constant)
    });
    let rank = |(slots, constant): &(Vec<usize>, DoubleDouble)| {
        let incoming = slots
            .iter()
            .filter(|&&slot| legs.crossing[slot] < 0.0)
            .count();
        let (outgoing, constant) = (slots.len() - incoming, constant.to_f64());
        let positive = constant > 0.0 || incoming > 1 || outgoing > 1;
        let negative = constant < 0.0 || (incoming > 0 && outgoing > 0);
        (
            positive && negative,
            slots.len(),
            constant != 0.0,
            slots.iter().any(|&slot| slot >= partons),
        )
    };
    if rank(&outside) < rank(&inside) {
        outside
    } else {
        inside
    }
}

fn coupling(model: &Model, legs: &Legs, coupling: Coupling) -> Result<[Complex64; 2]> {
    let (structure, zero) = (&legs.structure, Complex64::ZERO);
    if structure.boson == Boson::None {
        return Ok([Complex64::ONE, zero]);
    }
    let quark = legs.flavours[coupling.flavour];
    let project = |[right, left]: [Complex64; 2]| match coupling.chirality {
        Chirality::Right => right,
        Chirality::Left => left,
        Chirality::Vector => (right + left) / 2.0,
        Chirality::Axial => -Complex64::I * (right - left) / 2.0,
    };
    let photon = project([model.photon_coupling(quark).into(); 2]);
    if structure.boson == Boson::Photon {
        return Ok([photon, zero]);
    }
    let weak = Electroweak::new(model)?;
    let massive = project(match structure.changed {
        Some((q, a)) => [
            zero,
            weak.w_coupling() * model.mixing(legs.flavours[q], legs.flavours[a]),
        ],
        None => weak.z_couplings(quark),
    });
    let (lepton, left) = (
        legs.particles[structure.boson_item()],
        usize::from(coupling.left_lepton),
    );
    Ok(match structure.boson {
        Boson::Higgs => [weak.yukawa(quark), zero],
        Boson::Massive => [massive, zero],
        _ if structure.changed.is_some() => [zero, massive * [zero, weak.w_coupling()][left]],
        _ => [
            photon * model.photon_coupling(lepton),
            massive * weak.z_couplings(lepton)[left],
        ],
    })
}

impl Constants {
    pub fn new(model: &Model, legs: &Legs, program: &Program) -> Result<Self> {
        let structure = &legs.structure;
        let masses: Vec<f64> = legs.particles.iter().map(|&p| model.mass(p)).collect();
        let mut pairs = Vec::new();
        let mut pole = |at: usize, items: Items, particle: Particle| {
            let (mass, width) = (model.mass(particle), model.width(particle));
            let (slots, constant) = match particle {
                p if p.is_parton() => side(legs, &masses, items, mass),
                _ => (
                    vec![masses.len() - 2, masses.len() - 1],
                    -DoubleDouble::from(mass) * mass.into(),
                ),
            };
            let mut invariants = Vec::new();
            for (place, &high) in slots.iter().enumerate() {
                for pair in slots[..place].iter().map(|&low| [low as u8, high as u8]) {
                    let known = pairs.iter().position(|&other| other == pair);
                    invariants.push(known.unwrap_or(pairs.len()) as u16);
                    pairs.extend(known.is_none().then_some(pair));
                }
            }
            Pole {
                at,
                invariants: invariants.into(),
                constant,
                width: (width > 0.0 || particle == Particle::Z || particle.is_w())
                    .then_some(mass * width),
                mass: model.scheme_mass(particle),
            }
        };
        let propagating =
            |flavour: Option<usize>| flavour.map_or(Particle::GLUON, |f| legs.flavours[f]);
        let mut poles: Vec<Pole> = program
            .denominators
            .iter()
            .map(|d| pole(d.at, d.items, propagating(d.flavour)))
            .collect();
        let photon = structure.boson == Boson::Leptons { left: false };
        if photon {
            poles.push(pole(program.leptons + 4, 0, Particle::PHOTON));
        }
        if structure.boson.slots() == 2 {
            poles.push(pole(
                program.leptons + 8,
                0,
                structure.changed.map_or(Particle::Z, |_| Particle::W),
            ));
        }

        let both = |&c: &Coupling| {
            Ok([
                coupling(model, legs, c)?,
                coupling(model, legs, c.mirrored())?,
            ])
        };
        let couplings: Result<Vec<_>> = program
            .assembly
            .iter()
            .flat_map(|a| &a.couplings)
            .map(both)
            .collect();
        // Each vertex has g/√2, and the closings carry N for each line but one.
        let strong = DoubleDouble::from(2.0 * PI).powi(structure.boson_item() - 2);
        let colours =
            DoubleDouble::from(model.n_colours).powi(2 * structure.lines().saturating_sub(1));
        let scale = strong * program.weight.into() / colours;
        Ok(Self {
            masses,
            pairs,
            poles,
            photon,
            couplings: couplings?,
            scale,
        })
    }
}
