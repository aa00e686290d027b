//! Parameters as hosts give them: under other names, redundant, and some beyond the model.

mod electroweak;
mod names;

pub(crate) use names::{Name, Scale, parse as parse_name};

use crate::channel::{Coupling, FERMIONS, Powers};
use crate::error::{Error, Result};
use bornite::{Complex64, Model};
use electroweak::{Input, Inputs};
use std::f64::consts::PI;
use std::path::Path;

/// A redundant input within this relative distance of its derived value was only rounded.
const ROUNDING: f64 = 1e-4;

/// Defaults of OpenLoops 2.1 that other providers need not share.
pub(crate) const OPENLOOPS_DEFAULTS: [(&str, f64); 8] = [
    ("mass(6)", 172.0),
    ("width(6)", 0.0),
    ("mass(23)", 91.1876),
    ("width(23)", 0.0),
    ("mass(24)", 80.399),
    ("width(24)", 0.0),
    ("width(25)", 0.0),
    ("use_cms", 1.0),
];

/// A host's value for a parameter.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    /// A number has a real and an imaginary part.
    Number(f64, f64),
    Text(String),
}

impl Value {
    /// Reads a number if the text is one, or two parts with `separator` between them.
    pub fn read(text: &str, separator: char) -> Self {
        let (real, imaginary) = text.trim().split_once(separator).unwrap_or((text, "0"));
        match [real, imaginary].map(|part| bornite::parse_number(part.trim())) {
            [Some(real), Some(imaginary)] => Self::Number(real, imaginary),
            _ => Self::Text(text.trim().to_owned()),
        }
    }
}

/// These settings say which processes the next subprocess lines or registrations mean.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct ProcessSettings {
    pub powers: Powers,
    /// The coupling that a registered loop has one more of.
    pub loop_coupling: Coupling,
    /// Whether a registered process may wait for its CKM element.
    pub mixing: bool,
}

/// An effect tells what became of a value that was not refused.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Effect {
    Set,
    /// No tree depends on the parameter.
    None,
    /// Other inputs take precedence, as the error explains.
    Overruled(Error),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Parameters {
    /// The model has every value that needs no translation, and the real CKM elements.
    model: Model,
    /// The value last given, until the session takes it.
    pub alpha_s: Option<f64>,
    pub default_alpha_s: f64,
    pub selection: ProcessSettings,
    electroweak: Inputs,
    /// Whether a new mass leaves a Yukawa mass that was given apart.
    free_yukawas: bool,
    /// Hosts set the two parts in turn, so a modulus may be above 1 for a while.
    ckm: [[Complex64; 3]; 3],
    /// The Yukawa masses that were given apart from the mass stand here by PDG code.
    yukawas: [Option<f64>; 17],
    /// This is true if the model's name, and not a parameter, turned on `higgs_gluon`.
    named_heft: bool,
}

impl Default for Parameters {
    fn default() -> Self {
        let mut model = Model::new();
        // A host's loops and counterterms have one scheme for all processes, so the trees do too.
        (model.set("complex_mass", 0.0)).expect("0 is fixed widths");
        let unit = |up| [0, 1, 2].map(|down| f64::from(up == down).into());
        Self {
            default_alpha_s: model.get("alpha_s").expect("a model has alpha_s"),
            model,
            alpha_s: None,
            selection: ProcessSettings::default(),
            free_yukawas: true,
            electroweak: Inputs::default(),
            ckm: [0, 1, 2].map(unit),
            yukawas: [None; 17],
            named_heft: false,
        }
    }
}

/// Gives the model's names for the size and the phase of a CKM element.
fn ckm_names(up: usize, down: usize) -> [String; 2] {
    ["ckm", "ckm_phase"].map(|name| format!("{name}({},{})", 2 * up + 2, 2 * down + 1))
}

fn elements() -> impl Iterator<Item = (usize, usize)> {
    (0..9).map(|i| (i / 3, i % 3))
}

pub(crate) fn not_negative(name: &str, value: f64) -> Result<f64> {
    if !(0.0..f64::INFINITY).contains(&value) {
        return Err(Error::out_of_range(name, value, "finite and not negative"));
    }
    Ok(value)
}

/// Reads a power of a coupling, or none for OpenLoops' −1.
fn power(name: &str, value: f64) -> Result<Option<usize>> {
    if value.fract() != 0.0 || !(-1.0..=255.0).contains(&value) {
        return Err(Error::out_of_range(name, value, "a small whole number"));
    }
    Ok((value >= 0.0).then_some(value as usize))
}

impl Parameters {
    /// Gives the defaults of OpenLoops 2.1, on which programs for its own interface rely. Sherpa,
    /// for one, sets no mass or width that is zero.
    pub fn of_openloops() -> Self {
        let mut parameters = Self {
            default_alpha_s: 0.1258086856923967,
            electroweak: Inputs::of_openloops(),
            free_yukawas: false,
            ..Self::default()
        };
        for (name, value) in [("g_fermi_modulus", 1.0)]
            .into_iter()
            .chain(OPENLOOPS_DEFAULTS)
        {
            (parameters.set(name, value, 0.0)).expect("these are good values");
        }
        parameters
    }

    /// Tells whether both differ in their selection at most.
    pub fn same_values(&self, other: &Self) -> bool {
        let selection = other.selection;
        Self {
            selection,
            ..self.clone()
        } == *other
    }

    /// A failure leaves everything as it was.
    pub fn assign(&mut self, name: &str, value: &Value) -> Result<Effect> {
        let text = match *value {
            Value::Number(real, imaginary) => return self.set(name, real, imaginary),
            Value::Text(ref text) => text,
        };
        match names::parse(name) {
            Name::Irrelevant | Name::Scale(_) => Ok(Effect::None),
            Name::Model(name) if name == "model" => self.choose_model(text),
            Name::Model(name) if name.contains("approx") && text.is_empty() => Ok(Effect::Set),
            Name::Model(name) if name.contains("approx") => Err(Error::Lacks("subsets of graphs")),
            Name::Model(known) if self.model.get(&known).is_err() => {
                Err(Error::UnknownParameter(name.into()))
            }
            _ => Err(Error::malformed(text, "a finite number")),
        }
    }

    fn choose_model(&mut self, name: &str) -> Result<Effect> {
        let names = [
            "SM",
            "SMdiag",
            "SMnondiag",
            "sm_ckm",
            "smckm",
            "heft",
            "sm+ehc",
        ];
        let Some(index) = names.iter().position(|n| n.eq_ignore_ascii_case(name)) else {
            let (found, options) = (name.into(), names.to_vec());
            return Err(Error::NoSuchOption { found, options });
        };
        self.selection.mixing |= (2..5).contains(&index);
        let heft = index >= 5;
        if heft != self.named_heft {
            self.set_in_model("higgs_gluon", heft.into())?;
            self.named_heft = heft;
        }
        Ok(Effect::Set)
    }

    /// Assigns a number, as [`Self::assign`] does.
    pub fn set(&mut self, name: &str, value: f64, imaginary: f64) -> Result<Effect> {
        let parsed = names::parse(name);
        if imaginary != 0.0 && !matches!(parsed, Name::Ckm(..) | Name::Irrelevant | Name::Scale(_))
        {
            return Err(match parsed {
                Name::Model(known) if self.model.get(&known).is_err() => {
                    Error::UnknownParameter(name.into())
                }
                _ => Error::NotReal(name.into()),
            });
        }
        match parsed {
            Name::AlphaS => self.alpha_s = Some(not_negative(name, value)?),
            Name::Electroweak(input) => {
                self.electroweak.give(input, value)?;
                if let Some(reason) = self.electroweak.overruled(input, ROUNDING) {
                    return Ok(Effect::Overruled(reason));
                }
            }
            Name::AlphaOfScheme(scheme) => match &mut self.electroweak.openloops {
                Some(schemes) => schemes.alphas[usize::from(scheme / 2)] = value,
                None => return self.set("alpha", value, 0.0),
            },
            Name::Scheme if ![0.0, 1.0, 2.0].contains(&value) => {
                return Err(Error::out_of_range(name, value, "0, 1 or 2"));
            }
            Name::Scheme => {
                self.electroweak.fermi_scheme = value == 1.0;
                if let Some(schemes) = &mut self.electroweak.openloops {
                    schemes.chosen = usize::from(value == 2.0);
                }
            }
            Name::FreeYukawas => self.free_yukawas = value != 0.0,
            Name::CkmOrder => {
                self.selection.mixing = value != 0.0;
                return Ok(Effect::None);
            }
            Name::Power(coupling) => self.selection.powers[coupling as usize] = power(name, value)?,
            Name::OnlyPower(coupling) => {
                let mut powers = Powers::default();
                powers[coupling as usize] = power(name, value)?;
                self.selection.powers = powers;
                self.selection.loop_coupling = coupling.other();
            }
            Name::LoopPower(coupling) => match power(name, value)? {
                Some(0) => self.selection.loop_coupling = coupling.other(),
                Some(_) => self.selection.loop_coupling = coupling,
                None => {}
            },
            Name::Width(11..=16) | Name::Yukawa(12 | 14 | 16) => {
                return not_negative(name, value).map(|_| Effect::None);
            }
            Name::Mass(code) => {
                self.set_in_model(&format!("mass({code})"), value)?;
                if let Some(yukawa) = self.yukawas.get_mut(code) {
                    yukawa.take_if(|yukawa| *yukawa == value || !self.free_yukawas);
                }
            }
            Name::Width(code) => self.set_in_model(&format!("width({code})"), value)?,
            Name::Yukawa(code) => {
                let implied = self.model.get(&format!("yukawa({code})"))?;
                self.yukawas[code] = (not_negative(name, value)? != implied).then_some(value);
            }
            Name::Ckm(..) | Name::CkmImaginary(..)
                if !(0.0..=1.0).contains(&value.hypot(imaginary)) =>
            {
                return Err(Error::out_of_range(name, value, "at most 1 in modulus"));
            }
            Name::Ckm(up, down) => {
                // OpenLoops' names set the two parts in turn.
                let keeps = imaginary == 0.0 && name.to_ascii_lowercase().contains("vckm");
                let kept = self.ckm[up][down].im;
                self.set_ckm(up, down, value, if keeps { kept } else { imaginary })?;
            }
            Name::CkmImaginary(up, down) => self.set_ckm(up, down, self.ckm[up][down].re, value)?,
            Name::Irrelevant | Name::Scale(_) => return Ok(Effect::None),
            Name::Fixed(fixed) if value == fixed => {}
            Name::Fixed(value) => {
                let name = name.to_owned();
                return Err(Error::Fixed { name, value });
            }
            Name::Normalisation => return Err(Error::Normalisation(name.into())),
            Name::Model(name) => self.set_in_model(&name, value)?,
        }
        Ok(Effect::Set)
    }

    /// Sets a CKM element. A real one goes into the model at once, where it keeps its sign.
    fn set_ckm(&mut self, up: usize, down: usize, real: f64, imaginary: f64) -> Result<()> {
        self.model.set(&ckm_names(up, down)[0], real)?;
        self.ckm[up][down] = Complex64::new(real, imaginary);
        Ok(())
    }

    fn set_in_model(&mut self, name: &str, value: f64) -> Result<()> {
        self.model.set(name, value).map_err(|e| match e.status() {
            bornite::Status::UnknownParameter | bornite::Status::UnknownParticle => {
                Error::UnknownParameter(name.into())
            }
            _ => e.into(),
        })?;
        self.note_widths()
    }

    fn note_widths(&mut self) -> Result<()> {
        let count = self.model.get("complex_mass")? * self.model.get("g_fermi_modulus")?;
        let widths = [self.model.get("width(23)")?, self.model.get("width(24)")?];
        self.electroweak.widths = widths.map(|width| count * width);
        Ok(())
    }

    /// Gives the value that a parameter has in use.
    pub fn get(&self, name: &str, alpha_s: f64) -> Result<f64> {
        let name = match names::parse(name) {
            Name::AlphaS => return Ok(alpha_s),
            Name::Electroweak(input) => return Ok(self.electroweak.resolve()?[input as usize]),
            Name::Mass(code) => format!("mass({code})"),
            Name::Yukawa(code) => format!("yukawa({code})"),
            Name::Width(code) => format!("width({code})"),
            Name::Ckm(up, down) => return Ok(self.ckm[up][down].norm()),
            Name::CkmImaginary(up, down) => return Ok(self.ckm[up][down].im),
            Name::AlphaOfScheme(scheme) => match &self.electroweak.openloops {
                Some(schemes) => return Ok(schemes.alphas[usize::from(scheme / 2)]),
                None => return self.get("alpha", alpha_s),
            },
            Name::Scheme if self.electroweak.fermi_scheme => return Ok(1.0),
            Name::Scheme => {
                let chosen = self.electroweak.openloops.as_ref().map_or(1, |s| s.chosen);
                return Ok(2.0 * chosen as f64);
            }
            Name::Power(coupling) | Name::OnlyPower(coupling) => {
                return Ok(self.selection.powers[coupling as usize].map_or(-1.0, |p| p as f64));
            }
            Name::Fixed(value) => return Ok(value),
            Name::Model(name) => name,
            _ => return Err(Error::UnknownParameter(name.into())),
        };
        Ok(self.complete_model()?.get(&name)?)
    }

    pub fn use_fermi_scheme(&mut self, on: bool) {
        self.electroweak.fermi_scheme = on;
    }

    /// Takes a card's values, whose α, M_Z and M_W count as given.
    pub fn read_card(&mut self, path: &Path) -> Result<()> {
        let mut model = Self {
            yukawas: [None; 17],
            ..self.clone()
        }
        .complete_model()?;
        let mut read = || -> bornite::Result<()> {
            // A value that no card has shows whether this one sets it.
            model.set("alpha_s", f64::MAX)?;
            model.read_slha(path)?;
            let alpha_s = model.get("alpha_s")?;
            self.alpha_s = (alpha_s < f64::MAX).then_some(alpha_s).or(self.alpha_s);
            for (up, down) in elements() {
                let [size, phase] = ckm_names(up, down);
                self.ckm[up][down] = Complex64::from_polar(model.get(&size)?, model.get(&phase)?);
                model.set(&phase, 0.0)?;
            }
            Ok(())
        };
        read()?;
        self.model = model;
        self.note_widths()?;
        let values = self.electroweak.values_of(&self.model)?;
        // G_F agrees with the rest, and so serves the G_μ scheme.
        for input in [Input::ZMass, Input::WMass, Input::Alpha, Input::Fermi] {
            self.electroweak.give(input, values[input as usize])?;
        }
        Ok(())
    }

    fn complete_model(&self) -> Result<Model> {
        let values = self.electroweak.resolve()?;
        let [z, w, ..] = values;
        if w >= z {
            return Err(Error::HeavyW { w, z });
        }
        let mut model = self.model.clone();
        for input in [Input::ZMass, Input::WMass, Input::Alpha] {
            model.set(input.name(), values[input as usize])?;
        }
        for (up, down) in elements().filter(|&(up, down)| self.ckm[up][down].im != 0.0) {
            let (element, [size, phase]) = (self.ckm[up][down], ckm_names(up, down));
            model.set(&size, element.norm())?;
            model.set(&phase, model.get(&phase)? + element.arg())?;
        }
        for (code, yukawa) in self.yukawas.iter().enumerate() {
            if let Some(yukawa) = *yukawa {
                model.set(&format!("yukawa({code})"), yukawa)?;
            }
        }
        Ok(model)
    }

    /// Gives the model with e = 1, and 4πα. Every electroweak vertex is proportional to e, so a
    /// host that changes α at each point has nothing compiled anew.
    pub fn resolve(&self) -> Result<(Model, f64)> {
        let mut model = self.complete_model()?;
        let mut strip = || -> bornite::Result<f64> {
            let alpha = model.get("alpha")?;
            model.set("alpha", 1.0 / (4.0 * PI))?;
            model.set("alpha_s", 1.0 / (4.0 * PI))?;
            Ok(4.0 * PI * alpha)
        };
        let charge_squared = strip()?;
        Ok((model, charge_squared))
    }

    /// Gives a message for each electroweak input that others overrule by more than `tolerance`.
    pub fn overruled(&self, tolerance: Option<f64>) -> impl Iterator<Item = Error> {
        let tolerance = tolerance.unwrap_or(ROUNDING);
        let inputs = Input::ALL.into_iter();
        inputs.filter_map(move |input| self.electroweak.overruled(input, tolerance))
    }

    /// Gives the values in use, one `name value` to a line.
    pub fn listing(&self, alpha_s: f64) -> Result<String> {
        let plain = "alpha_s alpha g_fermi sin2_theta_w complex_mass higgs_gluon n_colours precision \
                     accuracy_target momentum_tolerance";
        let of_particles = (1..=6).chain(23..=25);
        let names = (plain.split(' ').map(String::from))
            .chain(of_particles.flat_map(|c| [format!("mass({c})"), format!("width({c})")]))
            .chain([11, 13, 15].map(|code| format!("mass({code})")))
            .chain(FERMIONS.map(|code| format!("yukawa({code})")))
            .chain(elements().flat_map(|(up, down)| ckm_names(up, down)));
        names
            .map(|name| Ok(format!("{name} {}\n", self.get(&name, alpha_s)?)))
            .collect()
    }
}
