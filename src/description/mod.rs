//! What a host asks for, and the texts that say it. Nothing here knows of graphs or points.

mod labels;
mod order_text;
mod orders;
mod text;

pub use orders::CouplingPowers;
pub(crate) use orders::Orders;
pub use text::{parse_process, particle_name};

use crate::error::{Result, fail, quoted};
use crate::model::Model;
use crate::particle::Particle;
use std::fmt;

/// No list of legs is read beyond this length. Memory sets a far lower limit.
const MOST_LEGS: usize = 100;

/// A process, or a set of flavour channels. Whatever selects graphs or states belongs here, since equal
/// descriptions share what is compiled for them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Description {
    /// The number of incoming legs, which come first.
    pub n_in: usize,
    /// The particles that each leg can be. A process has one for each.
    pub legs: Vec<Vec<Particle>>,
    /// The channels, if the host lists them. Otherwise they are all that the legs allow.
    pub listed: Vec<Vec<Particle>>,
    /// `None` asks for the lowest electroweak order that has a graph.
    pub orders: Option<Orders>,
}

impl Description {
    /// One process.
    pub fn new(n_in: usize, legs: &[Particle], orders: Option<Orders>) -> Self {
        let legs = legs.iter().map(|&leg| vec![leg]).collect();
        Self {
            n_in,
            legs,
            listed: Vec::new(),
            orders,
        }
    }

    pub fn from_pdg(n_in: usize, pdg: &[i32], orders: Option<Orders>) -> Result<Self> {
        if pdg.len() > MOST_LEGS {
            fail!(
                Unsupported,
                "the process has {} legs; at most {MOST_LEGS} are read",
                pdg.len()
            );
        }
        let legs: Result<Vec<Particle>> =
            pdg.iter().map(|&code| Particle::from_pdg(code)).collect();
        Ok(Self::new(n_in, &legs?, orders))
    }

    /// Reads a process such as "u u~ > e+ e- g QED=2".
    pub fn read_process(text: &str) -> Result<Self> {
        let (legs, orders) = order_text::split_orders(text)?;
        let (n_in, pdg) = parse_process(&legs)?;
        Self::from_pdg(n_in, &pdg, orders)
    }

    /// Reads a set such as "define q = u d; p p > q q~". The model's masses decide what `p` and `j` are.
    pub fn read_set(model: &Model, text: &str) -> Result<Self> {
        labels::read(model, text)
    }

    /// A set of the channels `pdg[channel][leg]`, with `orders` as they follow the legs in a text.
    pub fn from_list(
        model: &Model,
        n_in: usize,
        n_legs: usize,
        pdg: &[i32],
        orders: &str,
    ) -> Result<Self> {
        if pdg.is_empty() || !pdg.len().is_multiple_of(n_legs) {
            fail!(
                InvalidArgument,
                "{} codes are not one or more channels of {n_legs} legs",
                pdg.len()
            );
        }
        let (rest, orders) = order_text::split_orders(&format!(" {orders}"))?;
        if !rest.trim().is_empty() {
            fail!(
                MalformedProcess,
                "{} is no coupling order",
                quoted(rest.trim())
            );
        }
        let channels = pdg
            .chunks(n_legs)
            .map(|pdg| Ok(Self::from_pdg(n_in, pdg, None)?.first_legs()));
        let listed = channels.collect::<Result<Vec<_>>>()?;
        let members = |leg: usize| {
            let members = Vec::from_iter(listed.iter().map(|legs| legs[leg]));
            labels::check_members(model, &format!("leg {leg}"), &members, leg < n_in)
                .map(|()| members)
        };
        let legs = (0..n_legs).map(members).collect::<Result<_>>()?;
        Ok(Self {
            n_in,
            legs,
            listed,
            orders,
        })
    }

    /// Whether each leg has only one particle.
    pub fn is_process(&self) -> bool {
        self.legs.iter().all(|members| members.len() == 1)
    }

    /// The first particle of each leg.
    pub fn first_legs(&self) -> Vec<Particle> {
        self.legs.iter().map(|members| members[0]).collect()
    }

    /// Refuses numbers of legs that make no process.
    pub fn check_legs(&self) -> Result<()> {
        if !(1..=2).contains(&self.n_in) {
            fail!(
                MalformedProcess,
                "it has {} incoming legs, not one or two",
                self.n_in
            );
        }
        if self.legs.len() < 3 {
            fail!(MalformedProcess, "it has fewer than three legs");
        }
        Ok(())
    }
}

/// The legs with the `n_in` first ones made outgoing.
pub(crate) fn crossed(n_in: usize, particles: &[Particle]) -> Vec<Particle> {
    let cross = |(leg, p): (usize, &Particle)| if leg < n_in { p.anti() } else { *p };
    particles.iter().enumerate().map(cross).collect()
}

/// The text of a process, as [`Description::read_process`] reads it.
impl fmt::Display for Description {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut words: Vec<String> = self.first_legs().iter().map(Particle::to_string).collect();
        words.insert(self.n_in.min(words.len()), ">".to_owned());
        let orders = self.orders.map(|orders| orders.to_string());
        f.pad(&(words.join(" ") + &orders.unwrap_or_default()))
    }
}
