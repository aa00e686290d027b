//! Gives flavours that the model cannot tell apart the same names, so that they share an amplitude.

use crate::description::Orders;
use crate::model::Structure;
use crate::numeric::pairs;
use crate::particle::{Particle, Particles};

/// Gives the quarks the lowest codes that have their mass, in the order in which they come. The strong
/// interaction cannot tell the difference. A quark with a width keeps its name, which the scheme knows it by.
fn for_qcd(structure: &Structure, particles: &[Particle], kept: Particles) -> Vec<Particle> {
    let mut names: Vec<(usize, Particle)> = Vec::new();
    let rename = |&particle: &Particle| {
        if !particle.is_quark() {
            return particle;
        }
        if names.iter().all(|name| name.0 != particle.flavour()) {
            let alike = |&q: &Particle| {
                let is_free = |p: Particle| {
                    !structure.has_width(p) && !kept.contains(p) && !kept.contains(p.anti())
                };
                structure.mass(q) == structure.mass(particle)
                    && (is_free(q) && is_free(particle) || q.flavour() == particle.flavour())
                    && names.iter().all(|&(_, taken)| taken != q)
            };
            let name = Particle::fermions().find(alike);
            names.extend(name.map(|name| (particle.flavour(), name)));
        }
        match names.iter().find(|name| name.0 == particle.flavour()) {
            Some(&(_, name)) if particle.is_anti() => name.anti(),
            Some(&(_, name)) => name,
            None => particle,
        }
    };
    particles.iter().map(rename).collect()
}

/// The legs with two generations of quarks, or of leptons, exchanged.
fn exchanged(particles: &[Particle], quarks: bool, [a, b]: [usize; 2]) -> Vec<Particle> {
    let exchange = |&p: &Particle| match () {
        () if !p.is_fermion() || p.is_quark() != quarks => p,
        () if p.generation() == a => p.in_generation(b),
        () if p.generation() == b => p.in_generation(a),
        () => p,
    };
    particles.iter().map(exchange).collect()
}

/// Flavours with the same amplitude at these orders, and the lowest codes that are easily found. The
/// species that are `kept`, since a selection names them, neither lose their names nor give them to others.
pub(crate) fn renamed(
    structure: &Structure,
    legs: &[Particle],
    orders: Orders,
    kept: Particles,
) -> Vec<Particle> {
    if orders.most().qed == 0 {
        return for_qcd(structure, legs, kept);
    }
    let mut best = legs.to_vec();
    for (quarks, generations) in pairs([true, false], [[1, 2], [0, 1], [1, 2]]) {
        let other = exchanged(&best, quarks, generations);
        let [new, old] = [&other, &best].map(|legs| legs.iter().copied().map(Particle::flavour));
        let is_moved = |p: Particle| {
            p.is_fermion() && p.is_quark() == quarks && generations.contains(&p.generation())
        };
        if new.lt(old)
            && !kept.members().any(is_moved)
            && structure.generations_are_alike(quarks, generations)
        {
            best = other;
        }
    }
    best
}
