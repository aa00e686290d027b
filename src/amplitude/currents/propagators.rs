//! Propagators. Those of gluons and fermions belong to a node, since they differ between the
//! orderings of gluons. The denominator of a colourless boson is a factor.

use super::collect::Product;
use super::lorentz::flip_sign;
use super::{Builder, Current, fermion};
use crate::amplitude::Frame;
use crate::amplitude::diagrams::Branch;
use crate::amplitude::factors::Factor;
use crate::amplitude::flavours::OnShell;
use crate::amplitude::graph::{Bilinear, CurrentType, Propagator};
use crate::amplitude::legs::LegSet;
use crate::amplitude::scalars::{Pole, Reach, Scalar, ScalarId};
use crate::description::Polarisation;
use crate::model::Constant;
use crate::particle::Particle;

/// −1 where the momentum of a propagator runs against its fermion line, and else 1.
pub(super) fn direction(particle: Particle) -> i8 {
    if particle.is_anti() { -1 } else { 1 }
}

impl Builder<'_> {
    /// The sum of `products` times the branch's propagator.
    pub(super) fn propagate(
        &mut self,
        branch: &Branch,
        products: Vec<Product>,
        kind: CurrentType,
        closed: LegSet,
    ) -> Vec<Current> {
        let Some(particle) = branch.field.particle() else {
            let currents = self.collect(products, kind, closed, None);
            return self.shortened(currents);
        };
        let pole = self.pole(branch.legs, particle);
        let is_fermion = fermion(branch.field).is_some();
        let resonance = self.flavours.selection.resonance(branch.legs);
        let states = resonance.map(|own| own.polarisation).unwrap_or_default();
        if is_fermion && !self.is_paired() && self.structure.is_massive(particle) {
            let halves = self.collect(products, kind, closed, None);
            let halves = self.project_halves(branch.legs, particle, states, halves);
            return self.mix_halves(branch, (particle, states), pole, halves);
        }
        if is_fermion && resonance.is_none() || particle.is_gluon() {
            let propagator = Propagator {
                pole,
                has_width: !self.scalars.is_real(pole),
                direction: direction(particle),
            };
            return self.collect(products, kind, closed, Some(propagator));
        }
        let currents = self.collect(products, kind, closed, None);
        let mut currents = if is_fermion {
            currents
        } else {
            self.shortened(currents)
        };
        if is_fermion {
            currents = self.decaying_fermion(branch.legs, particle, states, currents);
        } else if kind == CurrentType::Vector && states != Polarisation::SUMMED {
            currents = self.polarised_vector(branch.legs, particle, states, currents);
            currents = self.shortened(currents);
        } else if kind == CurrentType::Vector
            && particle != Particle::PHOTON
            && !self.is_conserved(branch)
        {
            self.has_longitudinal_propagator = true;
            let mass = self.structure.numerator_mass(particle);
            let inverse = self.factors.constant(-(&mass * &mass).inverse());
            for index in 0..currents.len() {
                currents.push(self.along_momentum(branch.legs, currents[index], inverse));
            }
            currents = self.shortened(currents);
        }
        let sign = if kind == CurrentType::Scalar { -1 } else { 1 };
        let denominator = self.factors.scalar(pole).signed(sign);
        for current in &mut currents {
            current.factor = self.factors.times(current.factor, denominator);
        }
        currents
    }

    /// The scalar 1/(P² − M² + iMΓ) of a particle that carries the momentum of `legs`.
    fn pole(&mut self, legs: LegSet, particle: Particle) -> ScalarId {
        let (structure, flavours) = (self.structure, self.flavours);
        let is_declared = flavours.selection.resonance(legs).is_some();
        let reach = || {
            let OnShell {
                sides,
                resonances,
                parent,
            } = flavours.on_shell(legs);
            let mut masses = self.roster.masses.clone();
            resonances
                .into_iter()
                .for_each(|(at, own)| masses[at] = structure.mass(own));
            Reach {
                sides,
                mass: structure.mass(particle),
                masses,
                parent,
            }
        };
        let is_of_leg = structure.resonant_legs.contains(particle) && !is_declared;
        let is_cut = !is_declared && flavours.is_off_pole(legs, particle) && flavours.window != 0;
        let reach = (is_of_leg && !is_cut).then(reach);
        self.scalars.add(Scalar::Pole(Pole {
            legs: match particle.is_parton() || particle.is_fermion() {
                true => legs,
                // The same factor, from whichever side the recursion comes.
                false => legs.min(self.roster.all() ^ legs),
            },
            mass: self.structure.mass(particle),
            width: match is_declared {
                true => structure.given_width(particle) * structure.mass(particle),
                // A leg's species has its width only where it can reach its pole, which `$` prevents.
                false if is_of_leg && is_cut => Constant::ZERO,
                false => structure.mass_times_width(particle),
            },
            reach,
            window: match is_cut {
                true => structure.given_width(particle) * f64::from_bits(flavours.window),
                false => Constant::ZERO,
            },
            numerator: match particle.is_fermion() {
                true => self.structure.numerator_mass(particle),
                false => Constant::ZERO,
            },
            coloured: particle.is_parton(),
        }))
    }

    /// Where factors are multiplied in, this adds up the currents of each choice of helicities in one node.
    fn shortened(&mut self, mut currents: Vec<Current>) -> Vec<Current> {
        if !self.multiplies_in() {
            return currents;
        }
        currents.sort_by_key(|current| current.helicities);
        let one = |group: &[Current]| match group {
            [only] => *only,
            _ => {
                let terms: Vec<_> = group.iter().map(|c| (c.factor, c.node)).collect();
                let (node, sign) = self.combine(&terms);
                Current {
                    node,
                    factor: Factor::ONE.signed(sign),
                    ..group[0]
                }
            }
        };
        let groups = currents.chunk_by(|x, y| x.helicities == y.helicities);
        groups.map(one).collect()
    }

    /// Whether a side of a boson's propagator is a conserved current, so that PP/M² drops out: one
    /// of massless partons and leptons, with no other electroweak vertex.
    fn is_conserved(&self, branch: &Branch) -> bool {
        let light = (self.roster.spinors() | self.roster.gluon_set()) & !self.roster.massive();
        // A filter on such fields may have taken some of that current's graphs away.
        if self
            .flavours
            .selection
            .filtered()
            .members()
            .any(|p| p != Particle::PHOTON && !self.structure.is_massive(p))
        {
            return false;
        }
        let outside = branch.graph_qed.map(|qed| qed - branch.order.qed);
        (branch.legs & !light == 0 && branch.order.qed == 1)
            || ((self.roster.all() ^ branch.legs) & !light == 0 && outside == Some(1))
    }

    /// The current `factor` × P (P·J), which is the longitudinal part of a W or Z propagator.
    fn along_momentum(&mut self, legs: LegSet, current: Current, factor: Factor) -> Current {
        let momentum = self.momentum(legs);
        let divergence = self.single(CurrentType::Scalar, Bilinear::DOT, [momentum, current.node]);
        let nodes = [divergence, momentum];
        Current {
            node: self.single(CurrentType::Vector, Bilinear::MULTIPLY, nodes),
            factor: self.factors.times(current.factor, factor),
            ..current
        }
    }

    /// A massive propagator on resolved lines: P̸ keeps each half of the spinor, and m exchanges them.
    fn mix_halves(
        &mut self,
        branch: &Branch,
        (particle, states): (Particle, Polarisation),
        pole: ScalarId,
        halves: Vec<Current>,
    ) -> Vec<Current> {
        let momentum = self.momentum(branch.legs);
        let inverse = self.factors.scalar(pole);
        let mass = self.structure.numerator_mass(particle);
        let mass = self.factors.constant(mass);
        let mass = self.factors.times(mass, inverse);
        let (inverse, mass) = (self.number(inverse), self.number(mass));
        let (is_row, mut products) = (!particle.is_anti(), Vec::new());
        for half in halves {
            let nodes = [momentum, half.node];
            let slashed = self.single(CurrentType::Weyl, Bilinear::SlashAmputated, nodes);
            for flips in [false, true] {
                let mut helicities = half.helicities;
                helicities.left_half ^= flips;
                let conjugate = helicities.left_half != is_row;
                let (bilinear, nodes) = match flips {
                    // The numerator of a polarised resonance has √P² for m.
                    true if states != Polarisation::SUMMED => {
                        let nodes = [self.in_frame(branch.legs, Frame::MASS), half.node];
                        let flipped = self.single(CurrentType::Weyl, Bilinear::FLIP, nodes);
                        (Bilinear::Multiply { conjugate }, [inverse, flipped])
                    }
                    true => (Bilinear::Flip { conjugate }, [mass, half.node]),
                    false => (Bilinear::Multiply { conjugate }, [inverse, slashed]),
                };
                let sign = match flips {
                    true => flip_sign(helicities.left_half),
                    false => direction(particle),
                };
                let factor = half.factor.signed(-sign);
                products.push(Product::new(helicities, bilinear, nodes, factor));
            }
        }
        self.collect(products, CurrentType::Weyl, 0, None)
    }
}
