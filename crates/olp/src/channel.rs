//! The legs of a subprocess, and the compiled process that all its amplitude types share.

use crate::error::{Error, Result};
use crate::order::Factors;
use crate::report;
use bornite::{Model, Momentum, Process};
use once_cell::race::OnceBox;
use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};

/// The longest list of legs that is read. Memory sets a lower limit.
pub(crate) const MOST_LEGS: usize = 16;

/// The codes of the fermions that can have a mass.
pub(crate) const FERMIONS: [u32; 9] = [1, 2, 3, 4, 5, 6, 11, 13, 15];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Coupling {
    #[default]
    Strong,
    Electroweak,
}

impl Coupling {
    pub fn other(self) -> Self {
        match self {
            Self::Strong => Self::Electroweak,
            Self::Electroweak => Self::Strong,
        }
    }
}

/// The power of each [`Coupling`] in |M|², α_s and α, where the host has named it.
pub(crate) type Powers = [Option<usize>; 2];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Channel {
    pub n_in: usize,
    pub pdg: Vec<i32>,
    powers: Powers,
}

/// A process divides its values by the numbers of initial colour and helicity states, and by the
/// factorials of identical final particles.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Divisors {
    colours: f64,
    helicities: f64,
    symmetry: f64,
}

impl Divisors {
    /// Gives the factor that takes the process's values to a normalisation with only these `factors`.
    #[inline]
    pub fn undone_for(self, factors: Factors) -> f64 {
        let undone = |is_kept: bool, divisor: f64| if is_kept { 1.0 } else { divisor };
        undone(factors.colour_average, self.colours)
            * undone(factors.helicity_average, self.helicities)
            * undone(factors.symmetry, self.symmetry)
    }
}

/// A channel under one set of parameters.
#[derive(Debug)]
pub(crate) struct Compiled {
    pub process: Process,
    /// The process has these powers of α_s and α.
    pub powers: [usize; 2],
    /// Set if a CKM element or Yukawa coupling of zero removes it, which the user is told once.
    /// `process` is then a stand-in that has its legs and coupling powers.
    pub vanishes: Option<FirstTime>,
    /// The process's notes go to the user at its first use.
    pub first_use: FirstTime,
    pub divisors: Divisors,
    /// The legs that are leptons with a mass.
    massive_leptons: Vec<usize>,
    /// The process without those masses, compiled when a point needs it.
    massless_leptons: OnceBox<Result<Process>>,
}

impl Compiled {
    /// Gives the processes that have been made for this channel.
    pub fn processes(&self) -> impl Iterator<Item = &Process> {
        let massless = self
            .massless_leptons
            .get()
            .and_then(|made| made.as_ref().ok());
        std::iter::once(&self.process).chain(massless)
    }

    /// A stand-in's notes are not the channel's.
    pub fn notes(&self) -> &[String] {
        match self.vanishes {
            Some(_) => &[],
            None => self.process.notes(),
        }
    }

    /// Lists the process's width scheme and the widths that it really has.
    pub fn widths(&self) -> Result<String> {
        let names = [
            "complex_mass",
            "width(6)",
            "width(23)",
            "width(24)",
            "width(25)",
        ];
        let entries = names.map(|name| Ok(format!(" {name} {}", self.process.get(name)?)));
        entries.into_iter().collect()
    }

    /// Hosts set lepton masses whether or not their phase space has them, so the momenta decide.
    #[inline]
    pub fn process_for(&self, channel: &Channel, momenta: &[Momentum]) -> Result<&Process> {
        let is_lightlike = |&leg: &usize| {
            let ([e, x, y, z], mass) = (momenta[leg], self.process.masses()[leg]);
            (e * e - x * x - y * y - z * z).abs() < mass * mass / 2.0
        };
        if self.massive_leptons.is_empty() || !self.massive_leptons.iter().all(is_lightlike) {
            return Ok(&self.process);
        }
        let compile = || {
            let text = "leptons whose momenta are lightlike are taken as massless";
            report::first(text, channel);
            let mut model = self.process.model().clone();
            for &leg in &self.massive_leptons {
                let code = channel.pdg[leg].abs();
                let yukawa = format!("yukawa({code})");
                model.set(&yukawa, model.get(&yukawa)?)?;
                model.set(&format!("mass({code})"), 0.0)?;
            }
            channel.process(&model)
        };
        let massless = self.massless_leptons.get_or_init(|| Box::new(compile()));
        massless.as_ref().map_err(Clone::clone)
    }
}

#[derive(Debug, Default)]
pub(crate) struct FirstTime(AtomicBool);

impl FirstTime {
    /// Returns true to the first caller only.
    pub fn is_now(&self) -> bool {
        !self.0.load(Ordering::Relaxed) && !self.0.swap(true, Ordering::Relaxed)
    }
}

impl Channel {
    pub fn new(n_in: usize, pdg: Vec<i32>, powers: Powers) -> Result<Self> {
        if pdg.len() > MOST_LEGS {
            return Err(Error::TooMany(MOST_LEGS, "legs"));
        }
        if !(1..=2).contains(&n_in) {
            return Err(Error::Expected("one or two incoming legs"));
        }
        Ok(Self { n_in, pdg, powers })
    }

    /// Reads a process as OpenLoops does: with codes or names, and with 0 for a gluon too.
    pub fn from_names(text: &str, powers: Powers) -> Result<Self> {
        let spaced = text.replace("->", " > ").replace('>', " > ");
        let words = spaced.split_whitespace();
        let words: Vec<&str> = words
            .map(|word| if word == "0" { "g" } else { word })
            .collect();
        let (n_in, pdg) = bornite::parse_process(&words.join(" "))?;
        Self::new(n_in, pdg, powers)
    }

    pub fn with_powers(&self, powers: Powers) -> Self {
        Self {
            powers,
            ..self.clone()
        }
    }

    /// Tells whether both have the same legs, and the same powers as far as both name them.
    pub fn agrees_with(&self, other: &Self) -> bool {
        let mut powers = self.powers.iter().zip(other.powers);
        (self.n_in, &self.pdg) == (other.n_in, &other.pdg)
            && powers.all(|(a, b)| a.zip(b).is_none_or(|(a, b)| a == b))
    }

    /// Hosts set parameters after the contract is signed, so a channel that only the present
    /// values remove is no error.
    pub fn compile(&self, model: &Model) -> Result<Compiled> {
        self.compile_or(model, || with_yukawas(with_mixing(model)?))
    }

    /// Fails for a channel that is zero, unless `mixing` says that CKM elements may yet be set.
    pub fn compile_if_present(&self, model: &Model, mixing: bool) -> Result<Compiled> {
        match mixing {
            true => self.compile_or(model, || with_mixing(model)),
            false => self.attempt(model, false),
        }
    }

    fn compile_or(&self, model: &Model, later: impl Fn() -> Result<Model>) -> Result<Compiled> {
        self.attempt(model, false)
            .or_else(|error| match error.is_no_tree() {
                true => self.attempt(&later()?, true).or(Err(error)),
                false => Err(error),
            })
    }

    /// Compiles the terms with the channel's powers, at the lowest power of α if that is not named.
    fn process(&self, model: &Model) -> Result<Process> {
        let at = |powers: Powers| {
            let named = ["QCD", "QED"].into_iter().zip(powers);
            let orders = named.filter_map(|(name, n)| Some(format!(" {name}^2=={}", 2 * n?)));
            Process::new(model, &format!("{self}{}", orders.collect::<String>()))
        };
        let process = at(self.powers)?;
        let lowest = process.alpha_power();
        match process.terms().iter().all(|term| term.alpha == lowest) {
            true => Ok(process),
            false => Ok(at([self.powers[0], Some(lowest)])?),
        }
    }

    fn attempt(&self, model: &Model, vanishes: bool) -> Result<Compiled> {
        let process = self.process(model)?;
        let is_massive_lepton =
            |&leg: &usize| (11..=16).contains(&self.pdg[leg].abs()) && process.masses()[leg] > 0.0;
        let colours = self.initial_colours(model.get("n_colours")?);
        Ok(Compiled {
            powers: [process.alpha_s_power(), process.alpha_power()],
            vanishes: vanishes.then(FirstTime::default),
            first_use: FirstTime::default(),
            divisors: Divisors {
                colours,
                helicities: process.average_divisor() / colours,
                symmetry: process.symmetry_divisor(),
            },
            massive_leptons: (0..self.pdg.len()).filter(is_massive_lepton).collect(),
            massless_leptons: OnceBox::new(),
            process,
        })
    }

    /// Gives the number of colour states of the incoming legs.
    fn initial_colours(&self, n_colours: f64) -> f64 {
        let states = |code: &i32| match code.unsigned_abs() {
            1..=6 => n_colours,
            21 => n_colours * n_colours - 1.0,
            _ => 1.0,
        };
        self.pdg[..self.n_in].iter().map(states).product()
    }
}

fn with_mixing(model: &Model) -> Result<Model> {
    let mut model = model.clone();
    for (up, down) in [2, 4, 6].into_iter().flat_map(|u| [(u, 1), (u, 3), (u, 5)]) {
        model.set(&format!("ckm({up},{down})"), 0.5)?;
    }
    Ok(model)
}

fn with_yukawas(mut model: Model) -> Result<Model> {
    for code in FERMIONS {
        model.set(&format!("yukawa({code})"), 1.0)?;
    }
    Ok(model)
}

impl fmt::Display for Channel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut words: Vec<String> = self.pdg.iter().map(i32::to_string).collect();
        words.insert(self.n_in, "->".into());
        f.write_str(&words.join(" "))
    }
}
