//! Points of a chain whose resonances are near their poles, or far from them.

use crate::common::Random;
use crate::common::momenta::{dot, scaled, shifted};
use bornite::Momentum;
use bornite_oracle as oracle;
use oracle::Model;
use oracle::chains::{Chain, Particle};

/// A point in the rest frame. The `energy` is √s, unless one particle is alone on its side.
pub fn point(model: &Model, chain: &Chain, energy: f64, random: &mut Random) -> Vec<Momentum> {
    let products = &chain.production.products;
    let masses = Vec::from_iter(chain.beams.iter().map(|beam| model.mass(beam.pdg)));
    let energy = match (&masses[..], &products[..]) {
        (&[mass], _) => mass,
        (_, [lone]) => {
            let least = threshold(model, lone).max(masses.iter().sum());
            draw_mass(model, lone, [least, least + energy], random)
        }
        _ => energy,
    };
    let total = [energy, 0.0, 0.0, 0.0];
    let mut point = match masses[..] {
        [a, b] => two_bodies(total, [a, b], [1.0, 0.0, 0.0, 1.0]).to_vec(),
        _ => vec![total],
    };
    share_out(model, products, total, energy, random, &mut point);
    point
}

/// The sum of the masses of the legs that a particle ends as.
fn threshold(model: &Model, particle: &Particle) -> f64 {
    let leaves = particle.leaves().into_iter();
    leaves.map(|leg| model.mass(leg.pdg)).sum()
}

/// The mass of a leg, or one for a resonance within a range.
fn draw_mass(
    model: &Model,
    particle: &Particle,
    [low, high]: [f64; 2],
    random: &mut Random,
) -> f64 {
    let mass = model.mass(particle.pdg);
    let near = mass + model.width(particle.pdg) * random.rounded(-3.0, 3.0);
    match (particle.decay.is_some(), (near - low) / (high - low)) {
        (false, _) => mass,
        (true, 0.05..0.95) if random.chance(0.5) => near,
        _ => low + (high - low) * random.rounded(0.2, 0.8),
    }
}

/// Adds the legs of these particles, whose momenta sum to `total` of this `mass`. One after the
/// other splits off from the rest.
fn share_out(
    model: &Model,
    particles: &[Particle],
    total: Momentum,
    mass: f64,
    random: &mut Random,
    point: &mut Vec<Momentum>,
) {
    match particles {
        [Particle { decay: None, .. }] => point.push(total),
        [
            Particle {
                decay: Some(decay), ..
            },
        ] => share_out(model, &decay.products, total, mass, random, point),
        [first, rest @ ..] => {
            let least: f64 = rest.iter().map(|other| threshold(model, other)).sum();
            let range = [threshold(model, first), mass - least];
            let own = draw_mass(model, first, range, random);
            let other = match rest {
                [last] => draw_mass(model, last, [least, mass - own], random),
                _ => least + (mass - own - least) * random.rounded(0.3, 0.9),
            };
            let [p, q] = two_bodies(total, [own, other], random.direction());
            share_out(model, &particles[..1], p, own, random, point);
            share_out(model, rest, q, other, random, point);
        }
        [] => unreachable!("each step has products"),
    }
}

/// The decay of `total` into two masses, of which the first has this direction in the rest frame.
fn two_bodies(total: Momentum, [a, b]: [f64; 2], direction: Momentum) -> [Momentum; 2] {
    let s = dot(total, total);
    let mass = s.sqrt();
    let size = ((s - (a + b).powi(2)) * (s - (a - b).powi(2))).sqrt() / (2.0 * mass);
    [(a, size), (b, -size)].map(|(own, size)| {
        let (energy, mut p) = (own.hypot(size), scaled(size, direction));
        p[0] = 0.0;
        let along = -dot(total, p);
        p = shifted(p, (energy + along / (total[0] + mass)) / mass, total);
        p[0] = own.hypot(p[1].hypot(p[2]).hypot(p[3]));
        p
    })
}
