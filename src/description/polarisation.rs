//! The spin states that a leg or a resonance is restricted to.

use crate::particle::Particle;
use std::fmt;

/// A set of helicities, or a beam's mixture of them. The default is the plain sum over all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Polarisation {
    #[default]
    Summed,
    /// A bit for each of the helicities −1, 0 and +1, and then [`AUXILIARY`].
    Listed(u8),
    /// This beam has the degree of polarisation that the model gives it.
    Beam(u8),
}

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
            _ => Ok(Self::Listed(states)),
        }
    }

    /// Why a `particle`, which is a resonance if it `decays`, cannot have these states.
    pub fn fault(self, particle: Particle, decays: bool) -> Option<String> {
        let Self::Listed(states) = self else {
            return None;
        };
        let has_auxiliary = decays && particle.is_vector();
        let lacking = states & !(states_of(particle) | (AUXILIARY * u8::from(has_auxiliary)));
        (lacking != 0).then(|| match lacking == AUXILIARY && particle.is_vector() {
            true => format!("{particle} has the state {{A}} only as a resonance"),
            false => format!("{particle} has no state {}", Self::Listed(lacking)),
        })
    }

    /// The same for a leg that does not decay, where all its states are the plain sum.
    pub fn of_leg(self, particle: Particle) -> Self {
        match self == Self::Listed(states_of(particle)) {
            true => Self::Summed,
            false => self,
        }
    }

    pub fn only(helicity: i32) -> Self {
        Self::Listed(1 << (helicity + 1))
    }

    pub fn has(self, helicity: i32) -> bool {
        !matches!(self, Self::Listed(states) if states >> (helicity + 1) & 1 == 0)
    }

    pub fn has_auxiliary(self) -> bool {
        matches!(self, Self::Listed(states) if states & AUXILIARY != 0)
    }

    /// Whether the helicities −1 and +1 have different weights, so that linear polarisations mix.
    pub fn is_chiral(self) -> bool {
        matches!(self, Self::Beam(_)) || self.has(-1) != self.has(1)
    }

    /// Whether two like particles have different states, but some in common.
    pub fn overlaps(self, other: Self) -> bool {
        self != other && !matches!((self, other), (Self::Listed(a), Self::Listed(b)) if a & b == 0)
    }

    /// The states of the outgoing antiparticle that an incoming leg is crossed into. A beam's degree stays
    /// that of the incoming particle.
    pub fn crossed(self) -> Self {
        match self {
            Self::Listed(states) => {
                Self::Listed(states & !5 | (states & 1) << 2 | (states & 4) >> 2)
            }
            other => other,
        }
    }
}

impl fmt::Display for Polarisation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self::Listed(mut left) = *self else {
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
