//! The process that an event was made from: a channel of one of the header's commands, or else all
//! graphs of the lowest order that has its listed resonances.

use super::channels::{Key, Reason, failure};
use super::{Cause, EventOptions};
use crate::lhe::{Banner, Header, ProcessCommand, SpinMode};
use bornite::{Model, Process, Request, Status};

/// The process of an event.
pub struct Origin {
    pub process: Process,
    /// The event's leg that each leg of the process is. It is empty if their order is the same.
    pub legs: Vec<usize>,
    /// Whether a command has selected its graphs or states, which may then depend on the frame.
    pub is_selected: bool,
}

struct Command {
    text: String,
    number: Option<i32>,
    /// The Born and, at NLO, its real emission; or why the command cannot be followed.
    requests: Result<Vec<Request>, String>,
}

/// The commands of a header, read under the model of its card.
pub struct Origins {
    commands: Vec<Command>,
    /// The user's orders replace all that the file tells of its graphs.
    orders: Option<String>,
    approximate: bool,
    is_heft: bool,
    /// The PDG codes of the legs and resonances that have braces in some command.
    pub polarised: Vec<i32>,
}

fn requests(
    model: &Model,
    command: &ProcessCommand,
    banner: &Banner,
) -> Result<Vec<Request>, String> {
    if let Some(cause) = command.beyond_trees {
        return Err(cause.into());
    } else if banner.spin_mode == SpinMode::Uncorrelated && !banner.decays.is_empty() {
        return Err("MadSpin's decays have no spin correlations, with spinmode none".into());
    }
    let read = || -> bornite::Result<Vec<Request>> {
        let mut born = Request::new(model, &command.process)?;
        for decay in &banner.decays {
            born.add_decay(&Request::new(model, decay)?)?;
        }
        let real = command.is_nlo.then(|| born.with_emission());
        Ok(std::iter::once(born).chain(real).collect())
    };
    read().map_err(|error| error.to_string())
}

fn unclear<T>(why: &str) -> Result<T, Reason> {
    Err((
        Cause::SelectedGraphs,
        format!("{why}; name the event's orders with --orders"),
    ))
}

const OTHER_COUNTING: &str = "heft has an order of its own for the Higgs-gluon vertex";

impl Origins {
    pub fn new(model: &Model, header: &Header, options: &EventOptions, is_heft: bool) -> Self {
        let command = |own: &ProcessCommand| Command {
            text: own.text.clone(),
            number: own.number,
            requests: requests(model, own, &header.banner),
        };
        let followed = header
            .banner
            .commands
            .iter()
            .filter(|_| options.orders.is_none());
        let commands: Vec<Command> = followed.map(command).collect();
        let requests = commands
            .iter()
            .flat_map(|own| own.requests.iter().flatten());
        Self {
            polarised: requests.flat_map(Request::polarised).collect(),
            commands,
            orders: options.orders.clone(),
            approximate: options.approximate,
            is_heft,
        }
    }

    pub fn of(&self, key: &Key, model: &Model) -> Result<Origin, Reason> {
        let whole = |process| Origin {
            process,
            legs: Vec::new(),
            is_selected: false,
        };
        if let Some(orders) = &self.orders {
            return key.legs.process(model, orders).map(whole).map_err(failure);
        }
        let origin = match self.selected(key)? {
            Some((text, legs)) => {
                let process = Process::new(model, &text).map_err(failure)?;
                Origin {
                    process,
                    legs,
                    is_selected: true,
                }
            }
            None => whole(key.legs.resonant_process(&key.decays, model)?),
        };
        match self.is_heft && origin.process.terms().len() > 1 {
            true => unclear(OTHER_COUNTING),
            false => Ok(origin),
        }
    }

    /// Gives the text and the legs of the event's channel, if its command selects anything.
    fn selected(&self, key: &Key) -> Result<Option<(String, Vec<usize>)>, Reason> {
        let has_number = |own: &&Command| own.number.is_none_or(|number| number == key.number);
        let is_numbered = self.commands.iter().any(|own| has_number(&own));
        let (mut requests, mut texts) = (Vec::new(), Vec::new());
        for command in self
            .commands
            .iter()
            .filter(|own| !is_numbered || has_number(own))
        {
            match &command.requests {
                Ok(own) => requests.extend(own),
                Err(why) => {
                    return self.unfollowed(format!("it was made with {:?}: {why}", command.text));
                }
            }
            texts.resize(requests.len(), &command.text);
        }
        let Some(selective) = requests.iter().position(|request| request.selects()) else {
            return Ok(None);
        };
        let helicity = |leg: usize| Some(i32::from((*key.states.get(leg)?)?));
        let legs = key
            .legs
            .pdg
            .iter()
            .enumerate()
            .map(|(leg, &code)| (code, helicity(leg)));
        let resonances = key.decays.iter().map(|decay| (decay.pdg, decay.products));
        let (legs, resonances) = (Vec::from_iter(legs), Vec::from_iter(resonances));
        let found = match Request::channels_of(&requests, key.legs.n_in, &legs, &resonances) {
            Err(error) if error.status() == Status::Unsupported => {
                return self.unfollowed(error.to_string());
            }
            found => found.map_err(failure)?,
        };
        match &found[..] {
            [] => self.unfollowed(format!(
                "its legs, mothers and helicities fit none of the header's commands, such as {:?}",
                texts[selective]
            )),
            [one] if self.is_heft && requests[one.request].names_orders() => {
                unclear(OTHER_COUNTING)
            }
            [one] => Ok(requests[one.request]
                .selects()
                .then(|| (one.text.clone(), one.legs.clone()))),
            [one, other, ..] if one.request == other.request => self.unfollowed(format!(
                "its mothers and helicities do not tell which leg is which in {:?}",
                texts[one.request]
            )),
            [one, other, ..] => unclear(&format!(
                "the event does not tell whether {:?} or {:?} made it",
                texts[one.request], texts[other.request]
            )),
        }
    }

    /// Refuses an event whose command cannot be followed, unless the user is content with all graphs.
    fn unfollowed<T>(&self, why: String) -> Result<Option<T>, Reason> {
        let advice = "--approximate takes every tree graph of its lowest order instead, and --orders \
                      those of the orders that you name";
        match self.approximate {
            true => Ok(None),
            false => Err((Cause::SelectedGraphs, format!("{why}; {advice}"))),
        }
    }
}
