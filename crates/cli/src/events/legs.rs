//! The legs of an event and its resonances, and what the graphs of such legs depend on.

use crate::lhe::Decay;
use bornite::{LimitOptions, Model, Momentum, Process};

/// Two values that differ by less, relatively, are the same to rounding.
const ROUNDING: f64 = 1e-12;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct EventLegs {
    pub n_in: usize,
    pub pdg: Vec<i32>,
}

impl EventLegs {
    /// Compiles the process of these legs. With no `orders`, it has the lowest electroweak order.
    pub fn process(&self, model: &Model, orders: &str) -> bornite::Result<Process> {
        if orders.is_empty() {
            return Process::from_pdg(model, self.n_in, &self.pdg);
        }
        let mut words: Vec<String> = self.pdg.iter().map(i32::to_string).collect();
        words.insert(self.n_in, ">".into());
        Process::new(model, &format!("{} {orders}", words.join(" ")))
    }

    pub fn has(&self, species: i32) -> bool {
        self.pdg.iter().any(|code| code.abs() == species.abs())
    }

    /// Gives the production and each decay, as processes of their own. In `decays`, a resonance
    /// comes before those that it decays to.
    pub fn parts(&self, decays: &[Decay]) -> Vec<Self> {
        let part = |mut pdg: Vec<i32>, mut left: u64, later: &[Decay]| {
            let n_in = pdg.len();
            for decay in later {
                if decay.products & !left == 0 {
                    pdg.push(decay.pdg);
                    left &= !decay.products;
                }
            }
            let outgoing = self.pdg.iter().enumerate().skip(self.n_in);
            let is_left = |leg: usize| left.checked_shr(leg as u32).is_none_or(|bit| bit & 1 == 1);
            pdg.extend(outgoing.filter(|(leg, _)| is_left(*leg)).map(|leg| leg.1));
            Self { n_in, pdg }
        };
        let production = part(self.pdg[..self.n_in].to_vec(), u64::MAX, decays);
        let of_decay =
            |(at, decay): (usize, &Decay)| part(vec![decay.pdg], decay.products, &decays[at + 1..]);
        let decays = decays.iter().enumerate().map(of_decay);
        std::iter::once(production).chain(decays).collect()
    }

    /// Gives a random point, and |M|² there in each of two models with the same masses of legs.
    pub fn compare(
        &self,
        models: [&Model; 2],
        orders: &str,
    ) -> bornite::Result<(Vec<Momentum>, [f64; 2])> {
        let first = self.process(models[0], orders)?;
        let point = first.random_point(LimitOptions::new(&first).energy, 1)?;
        let mut values = [0.0; 2];
        first.evaluate(&point, None, &mut values[..1])?;
        (self.process(models[1], orders)?).evaluate(&point, None, &mut values[1..])?;
        Ok((point, values))
    }

    /// Returns false if it is certain that |M|² does not depend on a parameter.
    pub fn may_depend_on(&self, name: &str, model: &Model, orders: &str) -> bool {
        let differs = || -> bornite::Result<bool> {
            let (old, mut other) = (model.get(name)?, model.clone());
            let new = match name.strip_prefix("width") {
                // A narrow width shows little away from its pole.
                Some(code) => old + model.get(&format!("mass{code}"))?,
                None if old == 0.0 => 0.5,
                None => 0.99 * old,
            };
            other.set(name, new)?;
            let (_, [old, new]) = self.compare([model, &other], orders)?;
            Ok((new - old).abs() > ROUNDING * old.abs())
        };
        // Three legs have no propagator, and a decay below its threshold has no point.
        !(self.pdg.len() == 3 && name.starts_with("width")) && differs().unwrap_or(true)
    }
}

/// A resonance with the mass and the width that a model gives it.
pub struct Pole {
    products: u64,
    mass: f64,
    width: f64,
}

impl Pole {
    pub fn all(decays: &[Decay], model: &Model) -> bornite::Result<Vec<Self>> {
        let pole = |decay: &Decay| {
            Ok(Self {
                products: decay.products,
                mass: model.get(&format!("mass({})", decay.pdg))?,
                width: model.get(&format!("width({})", decay.pdg))?,
            })
        };
        decays.iter().map(pole).collect()
    }

    /// Gives the product of 1/|q² − M² + iMΓ|² over `poles`.
    pub fn breit_wigners(poles: &[Self], point: &[Momentum]) -> f64 {
        let factor = |pole: &Self| {
            let legs = point.iter().enumerate();
            let legs = legs.filter(|(leg, _)| pole.products >> leg & 1 == 1);
            let [e, x, y, z]: Momentum =
                std::array::from_fn(|mu| legs.clone().map(|(_, p)| p[mu]).sum());
            let distance = e * e - x * x - y * y - z * z - pole.mass.powi(2);
            1.0 / (distance.powi(2) + (pole.mass * pole.width).powi(2))
        };
        poles.iter().map(factor).product()
    }
}
