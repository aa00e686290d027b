//! Parameters as hosts give them: under other names, redundant, and some beyond the model.

mod electroweak;
mod names;

use crate::channel::Channel;
use crate::{Outcome, quoted};
use bornite::Model;
use electroweak::{Input, Inputs};
use names::Name;
use std::f64::consts::PI;
use std::path::Path;

/// A redundant input within this relative distance of its derived value was only rounded.
const ROUNDING: f64 = 1e-4;

/// What became of a value that was not refused.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Effect {
    Set,
    /// No tree depends on it.
    None,
    /// Other inputs take precedence, as the text explains.
    Overruled(String),
    /// The model has no room for it: channels that depend on it must be refused.
    Restricts,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Parameters {
    /// Everything that needs no translation.
    model: Model,
    /// The value last given, until the session takes it.
    pub alpha_s: Option<f64>,
    electroweak: Inputs,
    /// The real and imaginary part of each element.
    ckm: [[[f64; 2]; 3]; 3],
    /// By PDG code.
    lepton_masses: [f64; 17],
    /// By PDG code, those that were given apart from the mass.
    yukawas: [Option<f64>; 7],
}

impl Default for Parameters {
    fn default() -> Self {
        let mut model = Model::new();
        (model.set("precision", 2.0)).expect("2 is the adaptive precision");
        let unit = |up| [0, 1, 2].map(|down| [f64::from(up == down), 0.0]);
        Self {
            model,
            alpha_s: None,
            electroweak: Inputs::default(),
            ckm: [0, 1, 2].map(unit),
            lepton_masses: [0.0; 17],
            yukawas: [None; 7],
        }
    }
}

fn ckm_name(up: usize, down: usize) -> String {
    format!("ckm({},{})", 2 * up + 2, 2 * down + 1)
}

fn elements() -> impl Iterator<Item = (usize, usize)> {
    (0..9).map(|i| (i / 3, i % 3))
}

pub(crate) fn is_alpha_s(name: &str) -> bool {
    // Hosts set it at every point, so their spellings are matched without allocating.
    name.eq_ignore_ascii_case("alphas") || names::parse(name) == Name::AlphaS
}

/// Whether a name may be ignored whatever its value, which need not be a number.
pub(crate) fn is_irrelevant(name: &str) -> bool {
    names::parse(name) == Name::Irrelevant
}

pub(crate) fn is_electroweak_input(name: &str) -> bool {
    matches!(names::parse(name), Name::Electroweak(_))
}

pub(crate) fn not_negative(name: &str, value: f64) -> Outcome<f64> {
    if !(0.0..f64::INFINITY).contains(&value) {
        return Err(format!(
            "{name} cannot be {value}: it must be finite and not negative"
        ));
    }
    Ok(value)
}

impl Parameters {
    /// A failure leaves everything as it was.
    pub fn set(&mut self, name: &str, value: f64, imaginary: f64) -> Outcome<Effect> {
        let parsed = names::parse(name);
        if imaginary != 0.0 && !matches!(parsed, Name::Ckm(..) | Name::Irrelevant) {
            return Err(format!("{} cannot have an imaginary part", quoted(name)));
        }
        match parsed {
            Name::AlphaS => self.alpha_s = Some(not_negative(name, value)?),
            Name::Electroweak(input) => {
                self.electroweak.give(input, value)?;
                if let Some(text) = self.electroweak.overruled(input, ROUNDING) {
                    return Ok(Effect::Overruled(text));
                }
            }
            Name::Mass(lepton @ 11..=16) => {
                self.lepton_masses[lepton] = not_negative(name, value)?;
                if value > 0.0 {
                    return Ok(Effect::Restricts);
                }
            }
            Name::Width(11..=16) | Name::Yukawa(11..=16) => {
                return not_negative(name, value).map(|_| Effect::None);
            }
            Name::Mass(code) => {
                self.set_in_model(&format!("mass({code})"), value)?;
                if let Some(yukawa) = self.yukawas.get_mut(code) {
                    yukawa.take_if(|yukawa| *yukawa == value);
                }
            }
            Name::Width(code) => self.set_in_model(&format!("width({code})"), value)?,
            Name::Yukawa(quark) => {
                let apart = not_negative(name, value)? != self.mass(quark);
                self.yukawas[quark] = apart.then_some(value);
                if apart {
                    return Ok(Effect::Restricts);
                }
            }
            Name::Ckm(..) | Name::CkmImaginary(..)
                if !(0.0..=1.0).contains(&value.hypot(imaginary)) =>
            {
                return Err(format!("the modulus of {name} must be at most 1"));
            }
            Name::Ckm(up, down) => {
                let element = &mut self.ckm[up][down];
                // OpenLoops' names set the two parts in turn.
                let keeps = imaginary == 0.0 && name.to_ascii_lowercase().contains("vckm");
                *element = [value, if keeps { element[1] } else { imaginary }];
            }
            Name::CkmImaginary(up, down) => self.ckm[up][down][1] = value,
            Name::Irrelevant => return Ok(Effect::None),
            Name::MustBeZero if value == 0.0 => {}
            Name::MustBeZero => {
                return Err(format!(
                    "{name} must be 0: bornite has Standard Model couplings only"
                ));
            }
            Name::Normalisation => {
                return Err(format!(
                    "{name} is set by MatrixElementSquareType in the order"
                ));
            }
            Name::Model(name) => self.set_in_model(&name, value)?,
        }
        Ok(Effect::Set)
    }

    fn set_in_model(&mut self, name: &str, value: f64) -> Outcome<()> {
        self.model.set(name, value).map_err(|e| match e.status() {
            bornite::Status::UnknownParameter => format!("unknown parameter {}", quoted(name)),
            _ => e.to_string(),
        })
    }

    fn mass(&self, quark: usize) -> f64 {
        (self.model.get(&format!("mass({quark})"))).expect("every quark has a mass")
    }

    /// The value in use.
    pub fn get(&self, name: &str, alpha_s: f64) -> Outcome<f64> {
        let name = match names::parse(name) {
            Name::AlphaS => return Ok(alpha_s),
            Name::Electroweak(input) => return Ok(self.electroweak.resolve()?[input as usize]),
            Name::Mass(code) | Name::Yukawa(code) => format!("mass({code})"),
            Name::Width(code) => format!("width({code})"),
            Name::Ckm(up, down) => ckm_name(up, down),
            Name::Model(name) => name,
            _ => return Err(format!("bornite has no value for {}", quoted(name))),
        };
        self.complete_model()?.get(&name).map_err(|e| e.to_string())
    }

    pub fn use_fermi_scheme(&mut self, on: bool) {
        self.electroweak.fermi_scheme = on;
    }

    /// Takes a card's values, whose α, M_Z and M_W count as given.
    pub fn read_card(&mut self, path: &Path) -> Outcome<()> {
        let mut model = self.complete_model()?;
        let mut read = || -> bornite::Result<()> {
            // A value that no card has shows whether this one sets it.
            model.set("alpha_s", f64::MAX)?;
            model.read_slha(path)?;
            let alpha_s = model.get("alpha_s")?;
            self.alpha_s = (alpha_s < f64::MAX).then_some(alpha_s).or(self.alpha_s);
            for (up, down) in elements() {
                self.ckm[up][down] = [model.get(&ckm_name(up, down))?, 0.0];
            }
            Ok(())
        };
        read().map_err(|e| e.to_string())?;
        let values = electroweak::values_of(&model)?;
        // G_F agrees with the rest, and so serves the G_μ scheme.
        for input in [Input::ZMass, Input::WMass, Input::Alpha, Input::Fermi] {
            self.electroweak.give(input, values[input as usize])?;
        }
        self.model = model;
        Ok(())
    }

    fn complete_model(&self) -> Outcome<Model> {
        let values = self.electroweak.resolve()?;
        let [z, w, ..] = values;
        if w >= z {
            return Err(format!("mass(24) = {w} must be below mass(23) = {z}"));
        }
        let mut complete = self.clone();
        for input in [Input::ZMass, Input::WMass, Input::Alpha] {
            complete.set_in_model(input.name(), values[input as usize])?;
        }
        // With one W the legs single out one element, so its phase drops out.
        for (up, down) in elements() {
            let [real, imaginary] = self.ckm[up][down];
            complete.set_in_model(&ckm_name(up, down), real.hypot(imaginary))?;
        }
        Ok(complete.model)
    }

    /// The model with e = 1, and 4πα. Every electroweak vertex is proportional to e, so a host
    /// that changes α at each point has nothing compiled anew.
    pub fn resolve(&self) -> Outcome<(Model, f64)> {
        let mut model = self.complete_model()?;
        let mut strip = || -> bornite::Result<f64> {
            let alpha = model.get("alpha")?;
            model.set("alpha", 1.0 / (4.0 * PI))?;
            model.set("alpha_s", 1.0 / (4.0 * PI))?;
            Ok(4.0 * PI * alpha)
        };
        let charge_squared = strip().map_err(|e| e.to_string())?;
        Ok((model, charge_squared))
    }

    /// A text for each electroweak input that others overrule by more than `tolerance`.
    pub fn overruled(&self, tolerance: Option<f64>) -> impl Iterator<Item = String> {
        let tolerance = tolerance.unwrap_or(ROUNDING);
        let inputs = Input::ALL.into_iter();
        inputs.filter_map(move |input| self.electroweak.overruled(input, tolerance))
    }

    /// Refuses a channel that depends on a value which the model cannot take.
    pub fn admit(&self, channel: &Channel) -> Outcome<()> {
        for (code, &mass) in self.lepton_masses.iter().enumerate() {
            if mass > 0.0 && channel.has_flavour(code) {
                return Err(format!(
                    "mass({code}) is {mass}, but bornite's leptons are massless; set it to 0 in the host"
                ));
            }
        }
        for (code, yukawa) in self.yukawas.iter().enumerate() {
            if let Some(yukawa) = yukawa
                && channel.has_flavour(code)
                && channel.has_flavour(25)
            {
                return Err(format!(
                    "yuk({code}) is {yukawa}, but bornite ties it to mass({code}) = {}",
                    self.mass(code)
                ));
            }
        }
        Ok(())
    }

    /// Whether both admit the same channels.
    pub fn restricts_like(&self, other: &Self) -> bool {
        self.lepton_masses == other.lepton_masses && self.yukawas == other.yukawas
    }

    /// The values in use, one `name value` to a line.
    pub fn listing(&self, alpha_s: f64) -> Outcome<String> {
        let plain = "alpha_s alpha g_fermi sin2_theta_w complex_mass n_colours precision \
                     accuracy_target momentum_tolerance";
        let of_particles = (1..=6).chain(23..=25);
        let names = (plain.split(' ').map(String::from))
            .chain(of_particles.flat_map(|c| [format!("mass({c})"), format!("width({c})")]))
            .chain(elements().map(|(up, down)| ckm_name(up, down)));
        names
            .map(|name| Ok(format!("{name} {}\n", self.get(&name, alpha_s)?)))
            .collect()
    }
}
