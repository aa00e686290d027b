//! Reads one process as MadGraph writes it.
//!
//! ```text
//! chain     = part { "," ( part | "(" chain ")" modifiers ) }
//! part      = legs ">" [ names { "|" names } ">" ] legs modifiers
//! legs      = { name [ "{" states "}" ] }
//! modifiers = { order | ( "/" | "$" | "$$" ) names | "[QCD]" | "@" number }
//! ```

use super::labels::{Labels, Reading};
use super::names::{ambiguous_capital, without_shaft};
use super::order_text::USAGE;
use super::tokens::{Token, fault, tokens};
use super::{Description, Leg, Orders, Polarisation};
use crate::error::Status::{InvalidArgument, MalformedProcess, Unsupported};
use crate::error::{Result, Status, fail, quoted};
use crate::particle::{Particle, Particles};

/// The most brackets of decays that may be open at once.
const DEEPEST: usize = 16;

/// The most alternatives that a requirement may have, once its labels are written out.
const MOST_ALTERNATIVES: usize = 256;

const ARROW: Token = Token::Sign(">");
const COMMA: Token = Token::Sign(",");

/// A leg as it is written, with the byte at which it starts.
type Named<'a> = (usize, &'a str, Polarisation);

struct Reader<'a> {
    text: &'a str,
    labels: &'a Labels<'a>,
    /// The tokens that are left.
    tokens: &'a [(usize, Token<'a>)],
    /// The orders after the `@` of the latest part, which cap a chain if they end its text.
    after_number: Option<Orders>,
}

pub(super) fn read(labels: &Labels, text: &str) -> Result<Description> {
    let tokens = tokens(text)?;
    let name = |&(at, token): &(usize, Token)| match token {
        Token::Name(name) if !labels.has(name) => Some(&text[at..at + name.len()]),
        _ => None,
    };
    if let Some(capital) = ambiguous_capital(&Vec::from_iter(tokens.iter().filter_map(name))) {
        let small = capital.to_ascii_lowercase();
        fail!(
            MalformedProcess,
            "in {}: {capital} is ambiguous, as a capital is the antiquark in CalcHEP and WHIZARD \
             and the quark in MadGraph; write {small}~ or {small}",
            quoted(text)
        );
    }
    let mut reader = Reader {
        text,
        labels,
        tokens: &tokens,
        after_number: None,
    };
    let mut chain = reader.chain(0)?;
    if !reader.tokens.is_empty() {
        return reader.refuse(
            reader.place(),
            MalformedProcess,
            "this bracket closes nothing",
        );
    }
    match chain.decays.is_empty() {
        true => chain.orders = Orders::both(chain.orders, reader.after_number),
        false => chain.cap = reader.after_number,
    }
    Ok(chain)
}

/// The outgoing particles of a part that take a decay.
fn parents<'a>(
    part: &'a Description,
    decay: &'a Description,
) -> impl Iterator<Item = &'a Particle> {
    let is_made =
        |p: &&Particle| (part.legs.iter().skip(part.n_in)).any(|leg| leg.members.contains(p));
    decay
        .legs
        .iter()
        .take(1)
        .flat_map(|leg| &leg.members)
        .filter(is_made)
}

impl<'a> Reader<'a> {
    fn peek(&self) -> Option<Token<'a>> {
        self.tokens.first().map(|&(_, token)| token)
    }

    /// The byte at which the next token starts.
    fn place(&self) -> usize {
        self.tokens.first().map_or(self.text.len(), |&(at, _)| at)
    }

    fn skip(&mut self) {
        self.tokens = &self.tokens[1..];
    }

    /// Passes the next token, if it is this one.
    fn takes(&mut self, token: Token) -> bool {
        (self.peek() == Some(token)).then(|| self.skip()).is_some()
    }

    fn refuse<T>(&self, at: usize, status: Status, cause: &str) -> Result<T> {
        Err(fault(self.text, at, status, cause))
    }

    /// Whether the next token is a comma before a decay, and not one between legs or orders.
    fn is_before_decay(&self) -> bool {
        let mut following = self.tokens.iter().skip(1).map(|&(_, token)| token);
        let sign = following.find(|token| matches!(token, Token::Sign(">" | "," | "(" | ")")));
        self.peek() == Some(COMMA) && matches!(sign, Some(Token::Sign(">" | "(")))
    }

    /// Whether a second arrow follows in this part, so that required particles come first.
    fn has_requirement(&self) -> bool {
        let mut following = self.tokens.iter().map(|&(_, token)| token);
        following.find(|token| !matches!(token, Token::Name(_) | Token::Sign("|"))) == Some(ARROW)
    }

    /// Reads a list of names with their states. Commas may stand between them.
    fn names(&mut self, is_incoming: bool) -> Vec<Named<'a>> {
        let mut names = Vec::new();
        loop {
            let at = self.place();
            match (self.peek(), names.last_mut()) {
                (Some(Token::Name(name)), _) => names.push((at, name, Polarisation::SUMMED)),
                (Some(Token::States(states)), Some((_, _, own @ Polarisation::SUMMED))) => {
                    *own = states
                }
                (Some(COMMA), _) if is_incoming || !self.is_before_decay() => {}
                _ => return names,
            }
            self.skip();
        }
    }

    fn members(&self, &(at, name, _): &Named) -> Result<Vec<Particle>> {
        self.labels
            .members(name)
            .or_else(|error| self.refuse(at, error.status(), &error.to_string()))
    }

    /// Reads the names after a sign of a filter, and gives the members of each.
    fn filtered(&mut self) -> Result<Vec<Vec<Particle>>> {
        let (at, names) = (self.place(), self.names(false));
        if let Some(&(at, ..)) = names.iter().find(|name| name.2 != Polarisation::SUMMED) {
            return self.refuse(
                at,
                Unsupported,
                "a filter takes no polarisation; declare a decay",
            );
        } else if names.is_empty() {
            return self.refuse(at, MalformedProcess, "the filter lacks its particles");
        }
        names.iter().map(|name| self.members(name)).collect()
    }

    /// Reads the alternatives between two arrows. A label stands for any of its members.
    fn requirement(&mut self) -> Result<Vec<Particles>> {
        let (at, mut all) = (self.place(), Vec::new());
        while !self.takes(ARROW) {
            let mut sets = vec![Particles::default()];
            for members in self.filtered()? {
                let with = |set: Particles| {
                    members
                        .iter()
                        .filter(move |&&p| !set.contains(p))
                        .map(move |&p| set | p.into())
                };
                sets = sets.into_iter().flat_map(with).collect();
                if sets.is_empty() {
                    return self.refuse(
                        at,
                        MalformedProcess,
                        "a particle is required twice; declare its decays",
                    );
                } else if sets.len() + all.len() > MOST_ALTERNATIVES {
                    let cause =
                        format!("the requirement has more than {MOST_ALTERNATIVES} alternatives");
                    return self.refuse(at, Unsupported, &cause);
                }
            }
            all.extend(sets);
            self.takes(Token::Sign("|"));
        }
        all.sort_unstable();
        all.dedup();
        Ok(all)
    }

    /// Reads the orders and the filters that follow the legs of a part.
    fn modifiers(&mut self, part: &mut Description) -> Result<()> {
        let mut has_number = false;
        while let Some(token) = self
            .peek()
            .filter(|&token| token != Token::Sign(")") && !self.is_before_decay())
        {
            let at = self.place();
            self.skip();
            match token {
                Token::Order(own) if has_number => {
                    self.after_number = Orders::both(self.after_number, Some(own))
                }
                Token::Order(own) => part.orders = Orders::both(part.orders, Some(own)),
                Token::Number => has_number = true,
                Token::Corrections(inside) => self.corrections(at, inside)?,
                Token::Sign(sign @ ("/" | "$" | "$$")) => {
                    for particle in self.filtered()?.concat() {
                        match sign {
                            "/" => {
                                part.filter.forbidden |=
                                    Particles::from(particle) | particle.anti().into()
                            }
                            "$" => part.filter.off_pole |= particle.into(),
                            _ => part.filter.no_s_channel |= particle.into(),
                        }
                    }
                }
                COMMA => {}
                Token::Name(_) => {
                    return self.refuse(
                        at,
                        MalformedProcess,
                        &format!("unknown coupling order; {USAGE}"),
                    );
                }
                ARROW => {
                    return self.refuse(
                        at,
                        MalformedProcess,
                        "one '>' too many; a comma comes before each decay",
                    );
                }
                Token::States(_) => {
                    return self.refuse(at, MalformedProcess, "the braces follow no particle");
                }
                Token::Sign(_) => {
                    return self.refuse(at, MalformedProcess, "this sign has no meaning");
                }
            }
        }
        if !self.tokens.is_empty() {
            part.orders = Orders::both(part.orders, self.after_number.take());
        }
        Ok(())
    }

    /// The process with `[QCD]` is its Born. Requests that have none are refused.
    fn corrections(&self, at: usize, inside: &str) -> Result<()> {
        let request = String::from_iter(inside.split_whitespace()).to_ascii_lowercase();
        match request.as_str() {
            "qcd" | "all=qcd" | "real=qcd" | "loonly" | "loonly=qcd" => Ok(()),
            _ => self.refuse(at, Unsupported, "there are no loops and no electroweak corrections, as asked for; [QCD] gives the Born"),
        }
    }

    /// Reads the production or one decay, and gives the place of each leg too.
    fn part(&mut self) -> Result<(Description, Vec<usize>)> {
        let mut names = self.names(true);
        if !self.takes(ARROW) {
            return self.refuse(
                self.place(),
                MalformedProcess,
                "'>' is missing; write as in \"g g > t t~ g\"",
            );
        }
        if let Some((at, last, states)) = names.pop() {
            names.extend(without_shaft(last, self.labels).map(|name| (at, name, states)));
        }
        let mut part = Description::new(names.len(), &[], None);
        if self.has_requirement() {
            part.filter.required = self.requirement()?;
        }
        names.extend(self.names(false));
        for (leg, name @ &(at, label, polarisation)) in names.iter().enumerate() {
            let members = self.members(name)?;
            let checked = self.labels.check_members(label, &members, leg < part.n_in);
            checked.or_else(|error| self.refuse(at, error.status(), &error.to_string()))?;
            part.legs.push(Leg {
                members,
                polarisation,
            });
        }
        self.modifiers(&mut part)?;
        Ok((part, names.iter().map(|name| name.0).collect()))
    }

    /// Reads a part and its decays, inside so many brackets.
    fn chain(&mut self, depth: usize) -> Result<Description> {
        let (mut chain, places) = self.part()?;
        while self.takes(COMMA) {
            let at = self.place();
            let decay = if !self.takes(Token::Sign("(")) {
                let (decay, places) = self.part()?;
                self.check_states(&decay, &places).map(|()| decay)?
            } else if depth == DEEPEST {
                return self.refuse(
                    at,
                    Unsupported,
                    &format!("more than {DEEPEST} brackets are open"),
                );
            } else {
                let mut decay = self.chain(depth + 1)?;
                if !self.takes(Token::Sign(")")) {
                    return self.refuse(at, MalformedProcess, "')' is missing for the bracket");
                }
                self.modifiers(&mut decay).map(|()| decay)?
            };
            if self.labels.reading == Reading::Record && parents(&chain, &decay).next().is_none() {
                continue;
            }
            if let Some((status, cause)) = self.fault_of(&chain, &decay) {
                return self.refuse(at, status, &cause);
            }
            chain.decays.push(decay);
        }
        if !chain.decays.is_empty() && chain.orders.is_some_and(|own| own.bounds_squares()) {
            return self.refuse(places[0], Unsupported, SQUARES);
        }
        self.check_states(&chain, &places).map(|()| chain)
    }

    /// What is wrong with a decay of this part's legs.
    fn fault_of(&self, part: &Description, decay: &Description) -> Option<(Status, String)> {
        if decay.n_in != 1 || decay.legs.len() < 3 {
            return Some((
                MalformedProcess,
                "a decay needs one particle before '>' and at least two after it".into(),
            ));
        } else if decay.legs[0].polarisation != Polarisation::SUMMED {
            return Some((
                MalformedProcess,
                "the decay has a polarised parent; write the braces where that is made".into(),
            ));
        } else if decay.orders.is_some_and(|own| own.bounds_squares()) {
            return Some((Unsupported, SQUARES.into()));
        }
        let mut parents = parents(part, decay).peekable();
        if parents.peek().is_none() {
            let advice = "a decay does not apply to the antiparticle, and that of a product goes in brackets, \
                          as in \"g g > t t~, (t > b w+, w+ > e+ ve)\"";
            return Some((
                MalformedProcess,
                format!("no leg takes the decay; {advice}"),
            ));
        }
        let stable = parents.find(|&&p| !self.labels.has_width(p))?;
        let code = stable.flavour();
        Some((
            InvalidArgument,
            format!(
                "the resonance {stable} has no width; it needs mass({code}) and width({code}) above 0"
            ),
        ))
    }

    /// Refuses a state that a particle lacks, and like outgoing particles whose states overlap.
    fn check_states(&self, part: &Description, places: &[usize]) -> Result<()> {
        for (number, (leg, &at)) in part.legs.iter().zip(places).enumerate() {
            for &particle in &leg.members {
                let decays = number >= part.n_in && part.decays_of(particle).next().is_some();
                if let Some(cause) = leg.polarisation.fault(particle, decays) {
                    return self.refuse(at, MalformedProcess, &cause);
                }
                let states = |leg: &Leg| {
                    if decays {
                        leg.polarisation
                    } else {
                        leg.polarisation.of_leg(particle)
                    }
                };
                let overlaps = |other: &Leg| {
                    other.members.contains(&particle) && states(other).overlaps(states(leg))
                };
                if part.legs[..number].iter().skip(part.n_in).any(overlaps) {
                    let cause = format!(
                        "the states of two {particle} overlap; give them the same states, or none in common"
                    );
                    return self.refuse(at, MalformedProcess, &cause);
                }
            }
        }
        Ok(())
    }
}

const SQUARES: &str = "a part of a chain has an order of the square; write that for the whole chain, after \"@1\" at its end";
