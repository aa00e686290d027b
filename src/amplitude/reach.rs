//! Whether the phase space reaches the pole of a propagator.
//!
//! On its pole a propagator is a real particle, which the legs on one side make and those on the other
//! absorb. So the pole is reached if the masses allow both steps, at some energy of the beams. A pole on
//! the edge of the phase space, as in a soft or collinear limit, does not count.

use super::legs::{LegSet, members};
use crate::simd::Lanes;

/// The legs on one side of a propagator; there are at least two.
struct Side<V> {
    legs: u32,
    beams: V,
    /// The sums of the masses of its beams, and of its outgoing legs.
    incoming: V,
    outgoing: V,
}

impl<V: Lanes> Side<V> {
    #[inline(always)]
    fn new(legs: LegSet, leg: &impl Fn(usize) -> [V; 2]) -> Self {
        let (mut beams, mut incoming, mut outgoing) = (V::ZERO, V::ZERO, V::ZERO);
        for position in members(legs) {
            let [sign, mass] = leg(position);
            beams = beams + sign.if_less(V::ZERO, V::constant(1.0), V::ZERO);
            incoming = incoming + sign.if_less(V::ZERO, mass, V::ZERO);
            outgoing = outgoing + sign.if_less(V::ZERO, V::ZERO, mass);
        }
        Self {
            legs: legs.count_ones(),
            beams,
            incoming,
            outgoing,
        }
    }

    /// The answer for this side's number of beams.
    #[inline(always)]
    fn by_beams(&self, [none, one, two]: [V; 3]) -> V {
        let some = self.beams.if_less(V::constant(1.5), one, two);
        self.beams.if_less(V::constant(0.5), none, some)
    }

    /// 1 if `light` is below `heavy`, or if a third leg on this side can take up any energy.
    #[inline(always)]
    fn can_collide(&self, light: V, heavy: V) -> V {
        match self.legs {
            2 => is_less(light, heavy),
            _ => V::constant(1.0),
        }
    }

    /// A lone beam makes the particle by decaying, and two beams by colliding.
    #[inline(always)]
    fn makes(&self, mass: V) -> V {
        let decays = is_less(self.outgoing + mass, self.incoming);
        self.by_beams([V::ZERO, decays, self.can_collide(self.incoming, mass)])
    }

    /// The particle decays into outgoing legs, or collides with a beam.
    #[inline(always)]
    fn absorbs(&self, mass: V) -> V {
        let collides = self.can_collide(self.incoming + mass, self.outgoing);
        self.by_beams([is_less(self.outgoing, mass), collides, V::ZERO])
    }
}

#[inline(always)]
fn is_less<V: Lanes>(small: V, large: V) -> V {
    small.if_less(large, V::constant(1.0), V::ZERO)
}

/// 1 in the lanes where a propagator of this `mass`, with these legs on its two `sides`, can reach its pole,
/// and else 0. For each position, `leg` gives −1 for a beam or else 1, and the leg's mass.
#[inline(always)]
pub(crate) fn reaches_pole<V: Lanes>(
    sides: [LegSet; 2],
    mass: V,
    leg: impl Fn(usize) -> [V; 2],
) -> V {
    let (a, b) = (Side::new(sides[0], &leg), Side::new(sides[1], &leg));
    (a.makes(mass) * b.absorbs(mass)).max(b.makes(mass) * a.absorbs(mass))
}
