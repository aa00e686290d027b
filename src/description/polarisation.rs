//! The spin states that a leg or a resonance is restricted to.

use crate::particle::Particle;
use std::fmt;

/// A set of helicities, or a beam's mixture of them. The default is the plain sum over all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Polarisation(u8);

/// The bits of listed states come first: one for each of the helicities −1, 0 and +1, and [`AUXILIARY`]. This one and
/// the next stand for a beam that has the degree of polarisation that the model gives it.
const FIRST_BEAM: u8 = 16;

/// The part of a vector's propagator that belongs to no helicity, and vanishes on its pole.
const AUXILIARY: u8 = 8;

/// MadGraph's letters, and the states of each.
const LETTERS: [(char, u8); 7] = [
    ('T', 5),
    ('L', 1),
    ('R', 4),
    ('-', 1),
    ('+', 4),
    ('0', 2),
    ('A', AUXILIARY),
];

fn states_of(particle: Particle) -> u8 {
    particle
        .helicities()
        .iter()
        .map(|helicity| 1 << (helicity + 1))
        .sum()
}

impl Polarisation {
    pub const SUMMED: Self = Self(0);

    pub fn of_beam(beam: usize) -> Self {
        Self(FIRST_BEAM << beam)
    }

    /// The beam whose degree it has, if any.
    pub fn beam(self) -> Option<u8> {
        (self.0 / FIRST_BEAM).checked_sub(1)
    }

    /// The bits of its states, if it lists them.
    pub fn listed(self) -> Option<u8> {
        (1..FIRST_BEAM).contains(&self.0).then_some(self.0)
    }

    /// Reads what stands between the braces, such as "T", "+0" or "-1, 1".
    pub fn read(text: &str) -> Result<Self, String> {
        let (mut states, text) = (
            0,
            text.replace("-1", "-").replace("+1", "+").replace('1', "+"),
        );
        for letter in text.chars().filter(|&c| !c.is_whitespace() && c != ',') {
            match LETTERS
                .iter()
                .find(|known| known.0 == letter.to_ascii_uppercase())
            {
                Some((_, bits)) => states |= bits,
                None => {
                    return Err(format!(
                        "{letter:?} is no spin state; write L or -, R or +, T, 0 or A"
                    ));
                }
            }
        }
        match states {
            0 => Err("the braces hold no spin state".into()),
            _ => Ok(Self(states)),
        }
    }

    /// Why a `particle`, which is a resonance if it `decays`, cannot have these states.
    pub fn fault(self, particle: Particle, decays: bool) -> Option<String> {
        let states = self.listed()?;
        let has_auxiliary = decays && particle.is_vector();
        let lacking = states & !(states_of(particle) | (AUXILIARY * u8::from(has_auxiliary)));
        (lacking != 0).then(|| match lacking == AUXILIARY && particle.is_vector() {
            true => format!("{particle} has the state {{A}} only as a resonance"),
            false => format!("{particle} has no state {}", Self(lacking)),
        })
    }

    /// The same for a leg that does not decay, where all its states are the plain sum.
    pub fn of_leg(self, particle: Particle) -> Self {
        match self == Self(states_of(particle)) {
            true => Self::SUMMED,
            false => self,
        }
    }

    pub fn only(helicity: i32) -> Self {
        Self(1 << (helicity + 1))
    }

    pub fn has(self, helicity: i32) -> bool {
        self.listed().is_none() || self.0 >> (helicity + 1) & 1 == 1
    }

    pub fn has_auxiliary(self) -> bool {
        self.0 & AUXILIARY != 0
    }

    /// Whether the helicities −1 and +1 have different weights, so that linear polarisations mix.
    pub fn is_chiral(self) -> bool {
        self.beam().is_some() || self.has(-1) != self.has(1)
    }

    /// Whether two like particles have different states, but some in common.
    pub fn overlaps(self, other: Self) -> bool {
        self != other
            && self
                .listed()
                .zip(other.listed())
                .is_none_or(|(a, b)| a & b != 0)
    }

    /// The states of the outgoing antiparticle that an incoming leg is crossed into. A beam's degree stays
    /// that of the incoming particle.
    pub fn crossed(self) -> Self {
        Self(self.0 & !5 | (self.0 & 1) << 2 | (self.0 & 4) >> 2)
    }
}

impl fmt::Display for Polarisation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(mut left) = self.listed() else {
            return Ok(());
        };
        let mut take = |&(letter, bits): &(char, u8)| {
            let has = left & bits == bits;
            left ^= bits * u8::from(has);
            has.then_some(letter)
        };
        write!(
            f,
            "{{{}}}",
            String::from_iter(LETTERS.iter().filter_map(&mut take))
        )
    }
}
