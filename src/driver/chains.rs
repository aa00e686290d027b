//! Points of decay chains, which are made and repaired part by part.

use crate::description::{Channel, LegSet, Product, members};
use crate::kinematics::{self, Momentum, ROOM, dot, repair_one, total};
use crate::model::Model;
use crate::simd::Vectorised;

/// The share of the spare energy that a resonance takes if it cannot be on its pole.
const OFF_POLE_SHARE: f64 = 0.4;

/// A channel with the masses of a model.
#[derive(Clone, Copy)]
pub(crate) struct Chain<'a> {
    pub channel: &'a Channel,
    pub model: &'a Model,
    pub n_in: usize,
}

impl<'a> Chain<'a> {
    /// The sum of the masses of these legs.
    fn least(self, legs: LegSet) -> f64 {
        members(legs)
            .map(|leg| self.model.mass(self.channel[leg]))
            .sum()
    }

    fn pole(self, product: Product) -> f64 {
        match product {
            Product::Stable(leg) => self.model.mass(self.channel[leg]),
            Product::Decaying(own) => self.model.mass(own.particle),
        }
    }

    /// The outgoing legs of the production, or of the decay into the `parent` legs.
    fn products(self, parent: Option<LegSet>) -> impl Iterator<Item = Product<'a>> {
        let legs = parent.unwrap_or(self.channel.outgoing(self.n_in));
        self.channel.selection.products(legs, parent.is_some())
    }

    /// The √s of a random point: the mass of a leg or a resonance that is alone on its side, or else `wanted`.
    pub fn energy(self, wanted: f64) -> f64 {
        match (self.n_in, &Vec::from_iter(self.products(None))[..]) {
            (1, _) => self.least(1),
            (_, &[Product::Stable(leg)]) => self.least(1 << leg),
            (_, &[only]) if self.pole(only) > self.least(only.legs()) => self.pole(only),
            _ => wanted,
        }
    }

    /// The masses of a part's products at this `energy`. Each resonance in turn is on its pole if there is room.
    fn masses(self, parent: Option<LegSet>, energy: f64) -> Vec<f64> {
        let products = Vec::from_iter(self.products(parent));
        let mut spare = energy
            - products
                .iter()
                .map(|own| self.least(own.legs()))
                .sum::<f64>();
        let mass = |&product: &Product| {
            let (least, pole) = (self.least(product.legs()), self.pole(product));
            let mass = match product {
                Product::Stable(_) => pole,
                _ if products.len() == 1 => energy,
                _ if least < pole && pole - least < spare => pole,
                _ => least + OFF_POLE_SHARE * spare,
            };
            spare -= mass - least;
            mass
        };
        products.iter().map(mass).collect()
    }

    /// A random point in the rest frame at this [energy](Self::energy), the same for the same seed.
    pub fn random_point(self, energy: f64, seed: u64) -> Result<Vec<Momentum>, &'static str> {
        let beams = self.channel[..self.n_in]
            .iter()
            .map(|&beam| self.model.mass(beam));
        let masses = Vec::from_iter(beams.chain(self.masses(None, energy)));
        let production = kinematics::random_point(self.n_in, &masses, energy, seed)?;
        if self.channel.selection.resonances.is_empty() {
            return Ok(production);
        }
        let mut point = production[..self.n_in].to_vec();
        point.resize(self.channel.len(), [0.0; 4]);
        self.decay(
            None,
            (&production[self.n_in..], &masses[self.n_in..]),
            seed,
            &mut point,
        )?;
        Ok(point)
    }

    /// Stores the products of a part, which have these momenta and masses, and lets each resonance decay.
    fn decay(
        self,
        parent: Option<LegSet>,
        (momenta, masses): (&[Momentum], &[f64]),
        seed: u64,
        point: &mut [Momentum],
    ) -> Result<(), &'static str> {
        for ((product, &momentum), &mass) in self.products(parent).zip(momenta).zip(masses) {
            let legs = product.legs();
            if let Product::Stable(leg) = product {
                point[leg] = momentum;
                continue;
            }
            let masses = [vec![mass], self.masses(Some(legs), mass)].concat();
            let own_seed = seed
                .wrapping_mul(0x2545_f491_4f6c_dd1d)
                .wrapping_add(u64::from(legs) << 32);
            let mut products = kinematics::random_point(1, &masses, mass, own_seed)?;
            products[0] = momentum;
            repair_one::<f64>(&mut products, 1, &masses)?;
            self.decay(Some(legs), (&products[1..], &masses[1..]), seed, point)?;
        }
        Ok(())
    }

    /// Moves the legs of a finite point onto their mass shells and balances it, so that each resonance keeps its
    /// invariant mass, but for quarks that are to be `on_poles`. `parent` is the resonance whose decay is meant, with its new momentum and its mass.
    pub fn repair<R: Vectorised>(
        self,
        point: &mut [[R; 4]],
        parent: Option<(LegSet, [R; 4], f64)>,
        on_poles: bool,
    ) -> Result<(), &'static str> {
        let (mut momenta, mut masses) = ([[R::ZERO; 4]; ROOM], [0.0; ROOM]);
        let (n_in, legs) = (parent.map_or(self.n_in, |_| 1), parent.map(|own| own.0));
        for beam in 0..n_in {
            (momenta[beam], masses[beam]) =
                parent.map_or((point[beam], self.least(1 << beam)), |own| (own.1, own.2));
        }
        let mut count = n_in;
        for product in self.products(legs) {
            let sum =
                members(product.legs()).fold([R::ZERO; 4], |sum, leg| total(&[sum, point[leg]]));
            masses[count] = match product {
                Product::Decaying(own) if !(on_poles && own.particle.is_quark()) => {
                    dot(&sum, &sum).to_f64().max(0.0).sqrt()
                }
                _ => self.pole(product),
            };
            (momenta[count], count) = (sum, count + 1);
        }
        repair_one(&mut momenta[..count], n_in, &masses[..count])?;
        if parent.is_none() {
            point[..n_in].copy_from_slice(&momenta[..n_in]);
        }
        for (product, at) in self.products(legs).zip(n_in..) {
            match product {
                Product::Stable(leg) => point[leg] = momenta[at],
                Product::Decaying(own) => {
                    self.repair(point, Some((own.legs, momenta[at], masses[at])), on_poles)?
                }
            }
        }
        Ok(())
    }
}
