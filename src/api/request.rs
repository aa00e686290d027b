//! What a generator was asked to make, and which channel of that an event is. The command line reads event
//! files with these, which are no part of the library's interface.

use super::Process;
use crate::description::{Description, Event, Leg, Leniency, Orders, Polarisation};
use crate::error::{Result, fail};
use crate::model::Model;
use crate::particle::Particle;

/// One of MadGraph's process commands, read but not compiled.
#[derive(Clone)]
pub struct Request(Description);

/// The channel that an event is.
#[derive(Clone, Debug, PartialEq)]
pub struct RequestedChannel {
    /// The text for [`Process::new`].
    pub text: String,
    /// The event's leg that each leg of that process is.
    pub legs: Vec<usize>,
    /// The place of the first request that has this channel.
    pub request: usize,
}

impl Request {
    /// Reads definitions and one process that MadGraph has run. So a decay that no leg takes is dropped.
    pub fn new(model: &Model, text: &str) -> Result<Self> {
        Description::read_record(model, text).map(Self)
    }

    /// Lets the outgoing legs take a further decay, as MadSpin does.
    pub fn add_decay(&mut self, decay: &Self) -> Result<()> {
        if decay.0.n_in != 1 || decay.0.cap.is_some() {
            fail!(
                Unsupported,
                "a decay needs one incoming leg, and no orders after its '@'"
            );
        }
        self.0.decays.push(decay.0.clone());
        Ok(())
    }

    /// The real emission of this Born: one parton and one power of g_s more in the production.
    pub fn with_emission(&self) -> Self {
        let quarks = Particle::QUARKS[..5]
            .iter()
            .flat_map(|&quark| [quark, quark.anti()]);
        let members = Vec::from_iter(quarks.chain([Particle::GLUON]));
        let mut real = self.0.clone();
        for (place, leg) in real.legs.iter_mut().enumerate() {
            let splits = |p: &Particle| p.is_gluon() || place < real.n_in && members.contains(p);
            if leg.members.iter().any(splits) {
                leg.members.extend(&members);
            }
        }
        real.legs.push(Leg {
            members,
            polarisation: Polarisation::SUMMED,
        });
        (real.orders, real.cap) = (
            real.orders.map(Orders::with_emission),
            real.cap.map(Orders::with_emission),
        );
        Self(real)
    }

    fn parts(&self) -> Vec<&Description> {
        let mut parts = vec![&self.0];
        for next in 0.. {
            let Some(&part) = parts.get(next) else { break };
            parts.extend(&part.decays);
        }
        parts
    }

    /// Whether any part names coupling orders.
    pub fn names_orders(&self) -> bool {
        self.parts()
            .iter()
            .any(|part| part.orders.or(part.cap).is_some())
    }

    /// The PDG codes of the legs and resonances that have braces.
    pub fn polarised(&self) -> Vec<i32> {
        let legs = self.parts().into_iter().flat_map(|part| &part.legs);
        let listed = legs.filter(|leg| leg.polarisation != Polarisation::SUMMED);
        listed
            .flat_map(|leg| &leg.members)
            .map(|p| p.pdg())
            .collect()
    }

    /// Whether it asks for anything but all graphs and states of the lowest order.
    pub fn selects(&self) -> bool {
        !(self.0.decays.is_empty() && self.0.filter.is_empty() && self.polarised().is_empty())
            || self.names_orders()
    }

    /// The channels of the `requests` that an event can be. More than one means that it does not tell.
    ///
    /// Each of `legs` has a PDG code and perhaps a helicity. Each of `resonances` has a PDG code and a bit for each
    /// leg that comes from it. If nothing fits otherwise, a declared resonance need not be listed, and then a
    /// light fermion may be of another generation than was asked for.
    pub fn channels_of(
        requests: &[&Self],
        n_in: usize,
        legs: &[(i32, Option<i32>)],
        resonances: &[(i32, u64)],
    ) -> Result<Vec<RequestedChannel>> {
        let leg = |&(code, helicity): &(i32, _)| Ok((Particle::from_pdg(code)?, helicity));
        let event = Event {
            n_in,
            legs: legs.iter().map(leg).collect::<Result<_>>()?,
            resonances: resonances.to_vec(),
        };
        let mut all: Vec<RequestedChannel> = Vec::new();
        for leniency in Leniency::all() {
            for (request, own) in requests.iter().enumerate() {
                for placed in event.channels(&own.0, leniency)? {
                    let (text, legs) = (placed.description.to_string(), placed.legs);
                    if !all
                        .iter()
                        .any(|known| (&known.text, &known.legs) == (&text, &legs))
                    {
                        all.push(RequestedChannel {
                            text,
                            legs,
                            request,
                        });
                    }
                }
            }
            if !all.is_empty() {
                break;
            }
        }
        Ok(all)
    }
}

impl Process {
    /// Its text with the orders that each part has, so that another model gives no other orders.
    #[doc(hidden)]
    pub fn text_with_orders(&self) -> String {
        let set = self.set();
        Description::of_channel(set.n_in, &set.channels[0], set.channel_orders).to_string()
    }
}
