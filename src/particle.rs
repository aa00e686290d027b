//! The Standard Model's particles: PDG codes, MadGraph's names and quantum numbers.

use crate::error::{Result, fail, quoted};
use crate::numeric::each_bit;
use std::fmt;
use std::ops::{BitAnd, BitOr, BitOrAssign};

/// PDG code, name, and the antiparticle's name where it has one.
const NAMES: [(i32, &str, Option<&str>); 17] = [
    (1, "d", Some("d~")),
    (2, "u", Some("u~")),
    (3, "s", Some("s~")),
    (4, "c", Some("c~")),
    (5, "b", Some("b~")),
    (6, "t", Some("t~")),
    (11, "e-", Some("e+")),
    (12, "ve", Some("ve~")),
    (13, "mu-", Some("mu+")),
    (14, "vm", Some("vm~")),
    (15, "ta-", Some("ta+")),
    (16, "vt", Some("vt~")),
    (21, "g", None),
    (22, "a", None),
    (23, "z", None),
    (24, "w+", Some("w-")),
    (25, "h", None),
];

/// A particle, held as a PDG code that is known to be valid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Particle(i32);

impl Particle {
    pub const QUARKS: [Self; 6] = [Self(1), Self(2), Self(3), Self(4), Self(5), Self(6)];
    pub const GLUON: Self = Self(21);
    pub const PHOTON: Self = Self(22);
    pub const Z: Self = Self(23);
    pub const W: Self = Self(24);
    pub const HIGGS: Self = Self(25);

    fn all() -> impl Iterator<Item = (Self, &'static str)> {
        NAMES.into_iter().flat_map(|(code, name, anti)| {
            std::iter::once((Self(code), name)).chain(anti.map(|name| (Self(-code), name)))
        })
    }

    /// The quarks and leptons, without their antiparticles.
    pub fn fermions() -> impl Iterator<Item = Self> {
        (1..=6).chain(11..=16).map(Self)
    }

    pub fn from_pdg(code: i32) -> Result<Self> {
        match Self::all().find(|(particle, _)| particle.0 == code) {
            Some((particle, _)) => Ok(particle),
            None if code == 0 => fail!(UnknownParticle, "unknown PDG code 0; the gluon is 21"),
            None => fail!(UnknownParticle, "unknown PDG code {code}"),
        }
    }

    /// Reads a name in any letter case, or a PDG code.
    pub fn from_name(name: &str) -> Result<Self> {
        if let Some((particle, _)) = Self::all().find(|(_, n)| n.eq_ignore_ascii_case(name)) {
            return Ok(particle);
        }
        if let Ok(code) = name.parse() {
            return Self::from_pdg(code);
        }
        let known = Vec::from_iter(Self::all().map(|(_, name)| name)).join(" ");
        let message = format!("unknown particle {}; name each leg as one of", quoted(name));
        fail!(UnknownParticle, "{message} {known}")
    }

    pub fn pdg(self) -> i32 {
        self.0
    }

    /// The PDG code without its sign.
    pub fn flavour(self) -> usize {
        self.0.unsigned_abs() as usize
    }

    pub fn anti(self) -> Self {
        let has_antiparticle = self.is_fermion() || self.is_w();
        Self(if has_antiparticle { -self.0 } else { self.0 })
    }

    /// The particle itself, or the particle of an antiparticle.
    pub fn species(self) -> Self {
        Self(self.0.abs())
    }

    pub fn is_anti(self) -> bool {
        self.0 < 0
    }

    /// A quark or an antiquark.
    pub fn is_quark(self) -> bool {
        self.flavour() <= 6
    }

    pub fn is_gluon(self) -> bool {
        self == Self::GLUON
    }

    pub fn is_parton(self) -> bool {
        self.is_quark() || self.is_gluon()
    }

    pub fn is_lepton(self) -> bool {
        (11..=16).contains(&self.flavour())
    }

    pub fn is_fermion(self) -> bool {
        self.is_quark() || self.is_lepton()
    }

    pub fn is_w(self) -> bool {
        self.flavour() == 24
    }

    /// A gluon, photon, Z or W.
    pub fn is_vector(self) -> bool {
        (21..=24).contains(&self.flavour())
    }

    pub fn is_neutrino(self) -> bool {
        self.is_lepton() && self.is_up_type()
    }

    /// Whether a fermion is the upper member of its weak doublet.
    pub fn is_up_type(self) -> bool {
        self.flavour().is_multiple_of(2)
    }

    /// The generation of a fermion, from 0.
    pub fn generation(self) -> usize {
        (self.flavour() % 10 - 1) / 2
    }

    /// The fermion's counterpart in a generation.
    pub fn in_generation(self, generation: usize) -> Self {
        Self(self.0 + 2 * self.0.signum() * (generation as i32 - self.generation() as i32))
    }

    /// Three times the electric charge.
    pub fn charge_thirds(self) -> i32 {
        let charge = match self.flavour() {
            1 | 3 | 5 => -1,
            2 | 4 | 6 => 2,
            11 | 13 | 15 => -3,
            24 => 3,
            _ => 0,
        };
        charge * self.0.signum()
    }

    /// The helicities, twice their value for a fermion. A neutrino has two, as in MadGraph.
    pub fn helicities(self) -> &'static [i32] {
        match self.flavour() {
            23 | 24 => &[-1, 0, 1],
            25 => &[0],
            _ => &[-1, 1],
        }
    }

    /// The dimension of its representation of SU(N).
    pub fn colour_states(self, n_colours: f64) -> f64 {
        match self.flavour() {
            21 => n_colours * n_colours - 1.0,
            1..=6 => n_colours,
            _ => 1.0,
        }
    }
}

/// A set of species. A particle and its antiparticle are one species.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Species(u32);

impl Species {
    pub fn insert(&mut self, particle: Particle) {
        self.0 |= 1 << particle.flavour();
    }

    pub fn contains(self, particle: Particle) -> bool {
        self.0 >> particle.flavour() & 1 == 1
    }

    /// The particle of each species, by rising PDG code.
    pub fn members(self) -> impl Iterator<Item = Particle> {
        each_bit(self.0.into()).map(|code| Particle(code as _))
    }
}

impl FromIterator<Particle> for Species {
    fn from_iter<I: IntoIterator<Item = Particle>>(particles: I) -> Self {
        let mut species = Self::default();
        particles.into_iter().for_each(|p| species.insert(p));
        species
    }
}

/// A set of particles, in which an antiparticle is one of its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Particles(u64);

impl Particles {
    pub fn contains(self, particle: Particle) -> bool {
        !(self & particle.into()).is_empty()
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// The members by flavour, each particle before its antiparticle.
    pub fn members(self) -> impl Iterator<Item = Particle> + Clone {
        each_bit(self.0).map(|bit| Particle((bit / 2) as i32 * [1, -1][bit % 2]))
    }
}

impl From<Particle> for Particles {
    fn from(particle: Particle) -> Self {
        Self(1 << (2 * particle.flavour() + usize::from(particle.is_anti())))
    }
}

impl FromIterator<Particle> for Particles {
    fn from_iter<I: IntoIterator<Item = Particle>>(particles: I) -> Self {
        (particles.into_iter()).fold(Self::default(), |set, p| set | p.into())
    }
}

impl BitOr for Particles {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Particles {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl BitAnd for Particles {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl fmt::Display for Particles {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Vec::from_iter(self.members().map(|p| p.to_string())).join(" "))
    }
}

impl fmt::Display for Particle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entry = Self::all().find(|(particle, _)| particle == self);
        f.write_str(entry.map_or("?", |(_, name)| name))
    }
}
