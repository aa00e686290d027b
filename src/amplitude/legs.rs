//! The legs in the order that programs are written for.
//!
//! Every leg is outgoing. A leg's *position* is its place in that order: gluons, quarks,
//! antiquarks, colourless bosons, leptons, antileptons. So processes that differ by crossing or by
//! the host's order of legs run the same program. [Sealed](crate::description::Selection::sealed) quarks stand among
//! the leptons.

use super::Flavours;
use crate::colour::Basis;
use crate::description::Polarisation;
pub(crate) use crate::description::{LegSet, contains, members};
use crate::model::{Constant, Mass, Structure};
use crate::particle::Particle;

/// Sorts particles into the groups of the order above.
pub(crate) fn group(particle: Particle, is_sealed: bool) -> u8 {
    match particle {
        p if p.is_gluon() => 0,
        p if p.is_quark() && !is_sealed => 1 + u8::from(p.is_anti()),
        Particle::PHOTON => 3,
        p if p.is_vector() => 4,
        Particle::HIGGS => 5,
        p => 6 + u8::from(p.is_anti()),
    }
}

/// Where the host's legs stand.
#[derive(Clone)]
pub(crate) struct Legs {
    /// The host's leg at each position.
    pub host: Vec<usize>,
    /// The outgoing particle at each position.
    pub particles: Vec<Particle>,
    /// −1 at the positions of incoming legs, and +1 at the others.
    pub crossing: Vec<f64>,
    /// The position of each of the host's legs.
    pub positions: Vec<usize>,
}

impl Legs {
    /// `outgoing` has its `n_in` first legs crossed. Within a group, `key` orders the legs.
    pub fn new<K: Ord>(
        n_in: usize,
        outgoing: &[Particle],
        sealed: LegSet,
        key: impl Fn(usize) -> K,
    ) -> Self {
        let mut host: Vec<usize> = (0..outgoing.len()).collect();
        host.sort_by_cached_key(|&leg| {
            (
                group(outgoing[leg], sealed != 0 && contains(sealed, leg)),
                key(leg),
            )
        });
        let mut positions = vec![0; host.len()];
        for (position, &leg) in host.iter().enumerate() {
            positions[leg] = position;
        }
        let crossing = |&leg: &usize| if leg < n_in { -1.0 } else { 1.0 };
        Self {
            particles: host.iter().map(|&leg| outgoing[leg]).collect(),
            crossing: host.iter().map(crossing).collect(),
            host,
            positions,
        }
    }

    /// A list by the host's leg, in the order of the positions.
    pub fn by_position<T: Copy>(&self, list: &[T]) -> Vec<T> {
        self.host.iter().map(|&leg| list[leg]).collect()
    }

    pub fn incoming(&self) -> LegSet {
        let bits = self.crossing.iter().enumerate();
        bits.map(|(at, &sign)| u32::from(sign < 0.0) << at).sum()
    }
}

/// A gluon or a photon among the legs.
#[derive(Clone, Copy)]
pub(crate) struct GaugeBoson {
    /// The boson's index among the gluons and photons, which is also that of its polarisation among the
    /// digits of a spin state.
    pub number: usize,
    pub position: usize,
}

impl GaugeBoson {
    /// The gluon at a position. Gluons have the first positions, so that is also its number.
    #[inline(always)]
    pub fn gluon(position: usize) -> Self {
        Self {
            number: position,
            position,
        }
    }
}

/// The spin, colour and mass at each position: all that is left of the legs without their flavours.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Roster {
    pub masses: Vec<Mass>,
    massive: LegSet,
    pub gluons: usize,
    pub quark_lines: usize,
    pub vectors: LegSet,
    /// Quarks and leptons, whose spinor is a row, and their antiparticles.
    pub fermions: LegSet,
    pub antifermions: LegSet,
    /// The leptons, with the sealed quarks.
    pub leptons: LegSet,
    sealed: LegSet,
    /// The outgoing states of each leg, unless none is polarised.
    polarisations: Vec<Polarisation>,
    /// The legs and the states of each declared resonance, before those in its decay.
    pub resonances: Vec<(LegSet, Polarisation)>,
    /// See [`Flavours::incoming`].
    incoming: LegSet,
}

impl Roster {
    /// The flavours have fewer legs than a [`LegSet`] has bits.
    pub fn new(structure: &Structure, flavours: &Flavours) -> Self {
        let (particles, selection) = (&flavours.particles, &flavours.selection);
        let set = |kind: &dyn Fn(Particle) -> bool| -> LegSet {
            let bits = particles.iter().enumerate();
            bits.map(|(at, &p)| u32::from(kind(p)) << at).sum()
        };
        let sealed = selection.sealed(particles);
        Self {
            masses: particles.iter().map(|&p| structure.mass(p)).collect(),
            massive: set(&|p| structure.is_massive(p)),
            gluons: set(&Particle::is_gluon).count_ones() as usize,
            quark_lines: (set(&Particle::is_quark) ^ sealed).count_ones() as usize / 2,
            vectors: set(&Particle::is_vector),
            fermions: set(&|p| p.is_fermion() && !p.is_anti()),
            antifermions: set(&|p| p.is_fermion() && p.is_anti()),
            leptons: set(&Particle::is_lepton) | sealed,
            sealed,
            polarisations: selection.polarisations.clone(),
            resonances: selection
                .resonances
                .iter()
                .map(|own| (own.legs, own.polarisation))
                .collect(),
            incoming: flavours.incoming,
        }
    }

    pub fn polarisation(&self, position: usize) -> Polarisation {
        self.polarisations
            .get(position)
            .copied()
            .unwrap_or_default()
    }

    /// The positions of the quark and the antiquark of each sealed pair. A pair may come more than once.
    #[inline(always)]
    pub fn sealed_pairs(&self) -> impl Iterator<Item = [usize; 2]> {
        let pairs = self.resonances.iter().map(|own| own.0 & self.sealed);
        pairs
            .filter(|pair| pair.count_ones() == 2)
            .map(|pair| [pair.trailing_zeros(), pair.ilog2()].map(|at| at as usize))
    }

    /// Whether a leg or a resonance is polarised.
    pub fn is_polarised(&self) -> bool {
        !self.polarisations.is_empty()
            || self
                .resonances
                .iter()
                .any(|own| own.1 != Polarisation::SUMMED)
    }

    /// What the amplitude is multiplied by if the leg at this position has this outgoing helicity.
    pub(super) fn weight(&self, position: usize, helicity: i32) -> Constant {
        let states = self.polarisation(position);
        match states.beam() {
            Some(beam) => Structure::beam_weight(beam, -helicity),
            None => f64::from(states.has(helicity)).into(),
        }
    }

    pub fn len(&self) -> usize {
        self.masses.len()
    }

    pub fn all(&self) -> LegSet {
        (1 << self.len()) - 1
    }

    /// The number of partons, which have the first positions.
    pub fn partons(&self) -> usize {
        self.gluons + 2 * self.quark_lines
    }

    pub fn coloured(&self) -> LegSet {
        (1 << self.partons()) - 1
    }

    pub fn gluon_set(&self) -> LegSet {
        (1 << self.gluons) - 1
    }

    /// The gluons and then the photons, which have spin tensors.
    pub fn gauge_bosons(&self) -> impl Iterator<Item = GaugeBoson> + use<> {
        let positions = members(self.vectors & !self.massive()).enumerate();
        positions.map(|(number, position)| GaugeBoson { number, position })
    }

    pub fn massless_partons(&self) -> LegSet {
        self.coloured() & !self.massive()
    }

    pub fn quarks(&self) -> LegSet {
        self.coloured() & !self.gluon_set()
    }

    pub fn spinors(&self) -> LegSet {
        self.fermions | self.antifermions
    }

    pub fn massive(&self) -> LegSet {
        self.massive
    }

    /// The W and Z bosons.
    pub fn massive_vectors(&self) -> LegSet {
        self.vectors & self.massive
    }

    /// The basis of all colour flows.
    pub fn basis(&self, trace: bool) -> Basis {
        Basis::new(self.gluons, self.quark_lines, trace)
    }
}
