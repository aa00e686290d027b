//! What a host asks for, and the texts that say it. Nothing here knows of graphs or points.
//!
//! | File | Job |
//! | --- | --- |
//! | `commands`, `tokens`, `grammar` | read a card, the signs of one process, and its structure |
//! | `names`, `labels`, `order_text` | read particles, labels and coupling orders |
//! | `orders`, `filter`, `polarisation` | what selects graphs and states |
//! | `selection` | one flavour channel with all that is selected of it |
//! | `event` | the channel that a listed event is |

mod commands;
mod event;
mod filter;
mod grammar;
mod labels;
mod names;
mod order_text;
mod orders;
mod polarisation;
mod selection;
mod tokens;

pub(crate) use commands::Generated;
pub(crate) use event::{Event, Leniency};
pub(crate) use filter::Filter;
pub(crate) use labels::SEVERAL;
pub use names::particle_name;
pub use orders::CouplingPowers;
pub(crate) use orders::Orders;
pub(crate) use polarisation::Polarisation;
pub(crate) use selection::{
    Channel, Conditions, LegSet, Product, Resonance, Selection, Shape, contains, members,
};

use crate::error::{Result, fail, quoted};
use crate::model::Model;
use crate::particle::Particle;
use labels::Reading;
use std::fmt;
use tokens::Token;

/// No list of legs is read beyond this length. Memory sets a far lower limit.
const MOST_LEGS: usize = 100;

/// The particles that a leg can be, and its spin states.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Leg {
    pub members: Vec<Particle>,
    pub polarisation: Polarisation,
}

/// A process, or a set of flavour channels. Whatever selects graphs or states belongs here, since equal
/// descriptions share what is compiled for them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Description {
    /// The number of incoming legs, which come first.
    pub n_in: usize,
    /// The legs before any decay.
    pub legs: Vec<Leg>,
    /// The channels, if the host lists them. Otherwise they are all that the legs allow.
    pub listed: Vec<Vec<Particle>>,
    /// The orders before any decay. `None` asks for the lowest electroweak order that has a graph.
    pub orders: Option<Orders>,
    pub filter: Filter,
    /// The decays of the outgoing legs, each of which is described as a process is.
    pub decays: Vec<Description>,
    /// The orders of a whole chain.
    pub cap: Option<Orders>,
    /// If the channels need several sets, the one that is meant.
    pub shape: Option<Shape>,
}

/// Reads a process into its number of incoming legs and the PDG codes of all legs. Coupling orders, decays,
/// filters and polarisations are refused, as the codes cannot hold them.
///
/// ```
/// assert_eq!(bornite::parse_process("u d~ > e+ ve")?, (2, vec![2, -1, -11, 12]));
/// # Ok::<(), bornite::Error>(())
/// ```
pub fn parse_process(text: &str) -> Result<(usize, Vec<i32>)> {
    let description = Description::read_process(&Model::new(), text)?;
    let legs = description.first_legs();
    if description != Description::new(description.n_in, &legs, None) {
        fail!(
            Unsupported,
            "the coupling orders, decays, filters or polarisations of {} have no place in a list of legs",
            quoted(text)
        );
    }
    Ok((
        description.n_in,
        legs.into_iter().map(Particle::pdg).collect(),
    ))
}

impl Leg {
    fn of(members: Vec<Particle>) -> Self {
        Self {
            members,
            polarisation: Polarisation::SUMMED,
        }
    }
}

impl Description {
    /// One process with all its graphs and states.
    pub fn new(n_in: usize, legs: &[Particle], orders: Option<Orders>) -> Self {
        let legs = legs.iter().map(|&leg| Leg::of(vec![leg])).collect();
        Self {
            n_in,
            legs,
            orders,
            ..Self::default()
        }
    }

    /// One channel of a set, which has these `orders` as a whole.
    pub fn of_channel(n_in: usize, channel: &Channel, orders: Option<Orders>) -> Self {
        let (all, selection) = ((1 << channel.len()) - 1, &channel.selection);
        let mut whole = Self {
            n_in,
            ..Self::of_part(channel, all, None)
        };
        match selection.resonances.is_empty() {
            true => whole.orders = orders,
            false => whole.cap = orders,
        }
        whole
    }

    /// The production of a channel, or the decay of its resonance `parent`, which ends in these `legs`.
    fn of_part(channel: &Channel, legs: LegSet, parent: Option<&Resonance>) -> Self {
        let selection = &channel.selection;
        let conditions = parent.map_or(&selection.production, |own| &own.decay);
        let mut part = Self::new(
            1,
            &Vec::from_iter(parent.map(|own| own.particle)),
            conditions.orders,
        );
        part.filter = conditions.filter.clone();
        for product in selection.products(legs, parent.is_some()) {
            let (particle, polarisation) = match product {
                Product::Stable(leg) => (channel[leg], selection.polarisation(leg)),
                Product::Decaying(own) => {
                    part.decays
                        .push(Self::of_part(channel, own.legs, Some(own)));
                    (own.particle, own.polarisation)
                }
            };
            let is_listed = polarisation.listed().is_some();
            let polarisation = if is_listed {
                polarisation
            } else {
                Polarisation::SUMMED
            };
            part.legs.push(Leg {
                members: vec![particle],
                polarisation,
            });
        }
        part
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

    /// Reads a process such as "u u~ > z g QED=1, z > e+ e-". The model says what can be a resonance.
    pub fn read_process(model: &Model, text: &str) -> Result<Self> {
        Ok(commands::read(model, text, Reading::Process)?
            .remove(0)
            .description)
    }

    /// Reads a set such as "define q = u d; p p > q q~". The model's masses decide what `p` and `j` are.
    pub fn read_set(model: &Model, text: &str) -> Result<Self> {
        Ok(commands::read(model, text, Reading::Set)?
            .remove(0)
            .description)
    }

    /// Reads a process that MadGraph has run, whose labels may mix masses. It took `{+0}` for the number 0.
    pub fn read_record(model: &Model, text: &str) -> Result<Self> {
        let unsigned = |part: &str| match part.split_once('{') {
            Some((before, states)) => format!(
                "{before}{{{}",
                states.replace("+0", ",0").replace("-0", ",0")
            ),
            None => part.to_owned(),
        };
        let text: String = text.split_inclusive('}').map(unsigned).collect();
        Ok(commands::read(model, &text, Reading::Record)?
            .remove(0)
            .description)
    }

    /// Reads all processes of a text or a card, and gives the model that they are in.
    pub fn read_several(model: &Model, text: &str) -> Result<(Model, Vec<Generated>)> {
        let model = commands::model_of(model, text)?;
        commands::read(&model, text, Reading::Several).map(|all| (model, all))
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
        let mut whole = Self::new(n_in, &[], None);
        for (_, token) in tokens::tokens(&format!("> {orders}"))?.into_iter().skip(1) {
            match token {
                Token::Order(own) => whole.orders = Orders::both(whole.orders, Some(own)),
                Token::Sign(",") => {}
                _ => fail!(
                    MalformedProcess,
                    "{} is no coupling order",
                    quoted(orders.trim())
                ),
            }
        }
        for pdg in pdg.chunks(n_legs) {
            whole
                .listed
                .push(Self::from_pdg(n_in, pdg, None)?.first_legs());
        }
        for leg in 0..n_legs {
            let members = Vec::from_iter(whole.listed.iter().map(|legs| legs[leg]));
            labels::check_members(model, &format!("leg {leg}"), &members, leg < n_in)?;
            whole.legs.push(Leg::of(members));
        }
        Ok(whole)
    }

    /// Whether each leg, before any decay, has only one particle.
    pub fn is_process(&self) -> bool {
        self.legs.iter().all(|leg| leg.members.len() == 1)
    }

    /// The first particle of each leg.
    pub fn first_legs(&self) -> Vec<Particle> {
        self.legs.iter().map(|leg| leg.members[0]).collect()
    }

    /// The decays that are written for a particle.
    pub fn decays_of(&self, particle: Particle) -> impl Iterator<Item = &Self> {
        self.decays
            .iter()
            .filter(move |decay| decay.legs[0].members.contains(&particle))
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
        if self.legs.len() > MOST_LEGS {
            fail!(
                Unsupported,
                "it has {} legs; at most {MOST_LEGS} are read",
                self.legs.len()
            );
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
        let word = |leg: &Leg| format!("{}{}", leg.members[0], leg.polarisation);
        let mut words = Vec::from_iter(self.legs.iter().map(word));
        let arrow = format!("> {}", self.filter.requirement());
        words.insert(self.n_in.min(words.len()), arrow.trim_end().to_owned());
        let orders = self
            .orders
            .map(|orders| orders.to_string())
            .unwrap_or_default();
        let mut text = format!("{}{orders}{}", words.join(" "), self.filter);
        for decay in &self.decays {
            text += &match decay.decays.is_empty() {
                true => format!(", {decay}"),
                false => format!(", ({decay})"),
            };
        }
        f.pad(&(text + &self.cap.map(|cap| format!(" @1{cap}")).unwrap_or_default()))
    }
}
