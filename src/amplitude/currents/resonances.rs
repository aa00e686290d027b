//! The numerators of declared resonances, with the momentum q and the direction n of their [`Frame`].
//!
//! A polarised one has Σ ε ε* or Σ u ū over its listed helicities, at the mass √q². For a fermion that is
//! (q̸ + √q²) (1 + h Σ·n)/2, where Σ·n = γ₅ γ⁰ γ·n measures twice the helicity.

use super::collect::Product;
use super::propagators::direction;
use super::{Builder, Current};
use crate::amplitude::Frame;
use crate::amplitude::graph::{Bilinear, CurrentType, NodeId, Source};
use crate::amplitude::legs::LegSet;
use crate::description::Polarisation;
use crate::model::Constant;
use crate::numeric::Complex;
use crate::particle::Particle;

const SLASH: Bilinear = Bilinear::Slash { conjugate: false };

/// The one helicity of ±1 that is listed, or 0 if both or none is.
fn excess(states: Polarisation) -> f64 {
    f64::from(states.has(1)) - f64::from(states.has(-1))
}

impl Builder<'_> {
    /// The node of what stands at this `place` in the frame of a polarised resonance.
    pub(super) fn in_frame(&mut self, legs: LegSet, place: usize) -> NodeId {
        let kind = if place == Frame::MASS {
            CurrentType::Scalar
        } else {
            CurrentType::Vector
        };
        self.graph.leaf(kind, legs, Source::Frame(place), false)
    }

    /// A current times a constant, on a new node.
    fn scaled(&mut self, current: Current, by: Constant, node: NodeId) -> Current {
        let by = self.factors.constant(by);
        Current {
            node,
            factor: self.factors.times(current.factor, by),
            ..current
        }
    }

    /// Applies −Σ ε*^μ ε^ν to the amputated `currents`. With √2 ε = e₁ + i h e₂, a transverse state gives
    /// −(e₁e₁ + e₂e₂ + i h (e₁e₂ − e₂e₁))/2. The auxiliary state gives q q/q² − q q/M².
    pub(super) fn polarised_vector(
        &mut self,
        legs: LegSet,
        particle: Particle,
        states: Polarisation,
        currents: Vec<Current>,
    ) -> Vec<Current> {
        let [first, second] = Frame::LINEAR.map(|place| self.in_frame(legs, place));
        let [along, velocity] =
            [Frame::LONGITUDINAL, Frame::VELOCITY].map(|place| self.in_frame(legs, place));
        let (momentum, mass) = (self.momentum(legs), self.structure.numerator_mass(particle));
        let even = Constant::from(-0.5 * (f64::from(states.has(1)) + f64::from(states.has(-1))));
        let odd = Constant::from(-0.5 * excess(states)) * Complex::I;
        let auxiliary = Constant::from(f64::from(states.has_auxiliary()));
        let terms = [
            ([first, first], even.clone(), 1),
            ([second, second], even, 1),
            ([first, second], odd.clone(), 1),
            ([second, first], odd, -1),
            ([along, along], f64::from(states.has(0)).into(), -1),
            (
                [momentum, momentum],
                &auxiliary * &(&mass * &mass).inverse(),
                -1,
            ),
            ([velocity, velocity], auxiliary, 1),
        ];
        self.has_longitudinal_propagator |= states.has(0) || states.has_auxiliary();
        let mut products = Vec::new();
        for ([outer, inner], weight, sign) in terms.into_iter().filter(|term| !term.1.is_zero()) {
            for &current in &currents {
                let dot = self.single(CurrentType::Scalar, Bilinear::DOT, [inner, current.node]);
                let factor = self
                    .scaled(current, weight.clone(), dot)
                    .factor
                    .signed(sign);
                products.push(Product::new(
                    current.helicities,
                    Bilinear::MULTIPLY,
                    [dot, outer],
                    factor,
                ));
            }
        }
        self.collect(products, CurrentType::Vector, 0, None)
    }

    /// Applies the numerator to the amputated `currents` of a paired line. Its mass is real, and its denominator
    /// stays a factor, so the currents stay real.
    pub(super) fn decaying_fermion(
        &mut self,
        legs: LegSet,
        particle: Particle,
        states: Polarisation,
        mut currents: Vec<Current>,
    ) -> Vec<Current> {
        for current in std::mem::take(&mut currents) {
            if !states.is_chiral() {
                currents.push(current);
                continue;
            }
            let [time, along] =
                [Frame::TIME, Frame::DIRECTION].map(|place| self.in_frame(legs, place));
            let slashed = self.single(CurrentType::Dirac, SLASH, [along, current.node]);
            let helicity = self.single(CurrentType::Dirac, Bilinear::AxialSlash, [time, slashed]);
            let weight = Constant::from(0.5 * excess(states)) * Complex::I;
            currents.push(self.scaled(current, 0.5.into(), current.node));
            currents.push(self.scaled(current, weight, helicity));
        }
        let mass = match states {
            Polarisation::SUMMED => {
                let mass = self
                    .factors
                    .constant(self.structure.numerator_mass(particle));
                self.number(mass)
            }
            _ => self.in_frame(legs, Frame::MASS),
        };
        let terms = [
            (SLASH, self.momentum(legs), -direction(particle)),
            (Bilinear::MULTIPLY, mass, -1),
        ];
        let numerator = |own: Current| {
            terms.map(|(bilinear, node, sign)| {
                Product::new(
                    own.helicities,
                    bilinear,
                    [node, own.node],
                    own.factor.signed(sign),
                )
            })
        };
        self.collect(
            currents.into_iter().flat_map(numerator).collect(),
            CurrentType::Dirac,
            0,
            None,
        )
    }

    /// Applies (1 + h Σ·n)/2 to the amputated `halves` of a resolved line. On each that is the product of the slashed
    /// vectors (1, 0) and (1, ±n)/2, whose sign follows the chirality.
    pub(super) fn project_halves(
        &mut self,
        legs: LegSet,
        particle: Particle,
        states: Polarisation,
        mut halves: Vec<Current>,
    ) -> Vec<Current> {
        for half in halves.iter_mut().filter(|_| states.is_chiral()) {
            let is_against = states.has(-1) ^ half.helicities.left_half ^ particle.is_anti();
            let [time, cone] = [Frame::TIME, Frame::CONES[usize::from(is_against)]]
                .map(|place| self.in_frame(legs, place));
            let slashed = self.single(
                CurrentType::Weyl,
                Bilinear::SlashAmputated,
                [cone, half.node],
            );
            half.node = self.single(CurrentType::Weyl, SLASH, [time, slashed]);
        }
        halves
    }
}
