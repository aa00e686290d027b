//! The keywords of an order. Each holds until it is repeated.

use super::dialect::Conventions;
use super::source::{Line, file_name};
use crate::parameters::{self, Parameters};
use crate::{Outcome, quoted};
use std::path::Path;

/// The amplitude types that bornite has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Tree,
    Colour,
    SpinColour,
    /// OpenLoops' `sctree_polvect`, for the `ol_evaluate_sc` functions.
    SpinByVector,
}

/// The factors that a result includes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Factors {
    pub helicity_average: bool,
    pub colour_average: bool,
    pub symmetry: bool,
    pub couplings: bool,
}

pub(super) struct Settings {
    /// Or why the present type cannot be had.
    pub kind: Result<Kind, &'static str>,
    pub factors: Factors,
    pub alpha_s_power: Option<usize>,
    pub alpha_power: Option<usize>,
    pub qcd_corrections: bool,
    pub parameters: Parameters,
    /// The quarks that `MassiveParticles` leaves out, which a later card must not make massive.
    massless: Vec<u32>,
}

/// The option that `value` names, in any letter case.
fn choose<T: Copy>(value: &str, options: &[(&str, T)]) -> Outcome<T> {
    let found = options.iter().find(|o| o.0.eq_ignore_ascii_case(value));
    found.map(|option| option.1).ok_or_else(|| {
        let names: Vec<&str> = options.iter().map(|option| option.0).collect();
        format!("bornite takes {}, not {}", names.join(", "), quoted(value))
    })
}

fn one_of(value: &str, names: &str) -> Outcome<()> {
    choose(
        value,
        &names.split(' ').map(|n| (n, ())).collect::<Vec<_>>(),
    )
}

fn yes_or_no(value: &str) -> Outcome<bool> {
    let yes = ["yes", "true", "on", "1"].map(|word| (word, true));
    let no = ["no", "false", "off", "0"].map(|word| (word, false));
    choose(value, &[yes, no].concat())
}

fn power(value: &str) -> Outcome<Option<usize>> {
    let power = value.parse().map(Some);
    power.map_err(|_| format!("a power is a whole number, not {}", quoted(value)))
}

impl Settings {
    pub fn new(parameters: Parameters) -> Self {
        Self {
            kind: Err("with no AmplitudeType a Loop is meant, and bornite has trees only"),
            factors: Factors {
                helicity_average: true,
                colour_average: true,
                symmetry: true,
                couplings: true,
            },
            alpha_s_power: None,
            alpha_power: None,
            qcd_corrections: true,
            parameters,
            massless: Vec::new(),
        }
    }

    /// Takes one setting of the order at `path`.
    pub fn apply(&mut self, line: &Line, path: &Path) -> Outcome<()> {
        let (keyword, value) = line.setting();
        if value.is_empty() && keyword != "massiveparticles" {
            return Err("expected a keyword with its value, or a subprocess".into());
        }
        let factors = &mut self.factors;
        match keyword.as_str() {
            "amplitudetype" => self.set_kind(value)?,
            "alphaspower" => self.alpha_s_power = power(value)?,
            "alphapower" => self.alpha_power = power(value)?,
            "couplingpower" => {
                let (coupling, value) = value.split_once(' ').unwrap_or((value, ""));
                match choose(coupling, &[("QCD", true), ("QED", false), ("EW", false)])? {
                    true => self.alpha_s_power = power(value)?,
                    false => self.alpha_power = power(value)?,
                }
            }
            "correctiontype" => {
                let types = [("QCD", true), ("QED", false), ("EW", false)];
                self.qcd_corrections = choose(value, &types)?;
            }
            "matrixelementsquaretype" => *factors = square_type(value, *factors)?,
            "helavginitial" => factors.helicity_average = yes_or_no(value)?,
            "colavginitial" => factors.colour_average = yes_or_no(value)?,
            "mcsymmetrizefinal" | "njetsymmetrizefinal" => factors.symmetry = yes_or_no(value)?,
            "operationmode" => {
                factors.couplings = choose(value, &[("CouplingsStrippedOff", false)])?;
            }
            "conventions" => drop(Conventions::named(value)?),
            "interfaceversion" => one_of(value, "BLHA1 BLHA2")?,
            "parameters" if parameters::is_alpha_s(value) => {}
            "parameters" => return Err("only alpha_s can be passed with each point".into()),
            // Without effect on a tree. `AnswerFile` is looked up apart.
            "irregularisation"
            | "irregularization"
            | "irsubtractionmethod"
            | "answerfile"
            | "massiveparticlescheme"
            | "lightmassiveparticles"
            | "subdividesubprocess"
            | "successivemultiplicities"
            | "accuracytarget"
            | "debugunstable"
            | "precisiontest"
            | "njetreturnaccuracy"
            | "njetrenormalize"
            | "njettype" => {}
            _ => self.set_physics(&keyword, value, path)?,
        }
        Ok(())
    }

    fn set_kind(&mut self, value: &str) -> Outcome<()> {
        let lacking = Err("bornite has no loops, only trees");
        let types = [
            ("Tree", Ok(Kind::Tree)),
            ("ccTree", Ok(Kind::Colour)),
            ("scTree", Ok(Kind::SpinColour)),
            ("sctree_polvect", Ok(Kind::SpinByVector)),
        ];
        // A loop is refused on its subprocesses, where hosts look; a block without any is harmless.
        let chosen = match value.to_ascii_lowercase().contains("loop") {
            true => Ok(lacking),
            false => choose(value, &types),
        };
        self.kind = (chosen.clone()).unwrap_or(Err("its AmplitudeType is not one of bornite's"));
        chosen.map(drop)
    }

    fn clear_masses(&mut self) -> Outcome<()> {
        for quark in &self.massless {
            self.parameters.set(&format!("mass({quark})"), 0.0, 0.0)?;
        }
        Ok(())
    }

    fn set_physics(&mut self, keyword: &str, value: &str, path: &Path) -> Outcome<()> {
        let parameters = &mut self.parameters;
        match keyword {
            "model" => one_of(value, "SM SMdiag SMnondiag sm_ckm")?,
            "modelfile" => {
                let name = file_name(value);
                let beside = path.with_file_name("").join(&name);
                let elsewhere = !name.exists() && beside.exists();
                parameters.read_card(if elsewhere { &beside } else { &name })?;
                self.clear_masses()?;
            }
            "resonancetreatment" | "widthscheme" => {
                let schemes = [
                    ("FixedWidthScheme", 0.0),
                    ("FixedWidth", 0.0),
                    ("ComplexMassScheme", 1.0),
                    ("ComplexMass", 1.0),
                ];
                parameters.set("complex_mass", choose(value, &schemes)?, 0.0)?;
            }
            "ewscheme" | "ewrenormalisationscheme" => {
                let fermi = ["alphaGF", "Gmu"].map(|name| (name, true));
                let others = ["alphaMZ", "alpha0", "alphaMSbar", "alphaRUN", "OLPDefined"];
                let schemes = [&fermi[..], &others.map(|name| (name, false))].concat();
                parameters.use_fermi_scheme(choose(value, &schemes)?);
            }
            "massiveparticles" => {
                let code = |word: &str| word.parse().map(i32::unsigned_abs);
                let listed: Result<Vec<u32>, _> = value.split_whitespace().map(code).collect();
                let listed = listed.map_err(|_| "expected a list of PDG codes")?;
                self.massless = (1..=6).filter(|quark| !listed.contains(quark)).collect();
                self.clear_masses()?;
            }
            name if parameters::is_irrelevant(name) => {}
            name => {
                let numbers: Option<Vec<f64>> =
                    value.split(' ').map(bornite::parse_number).collect();
                match numbers.as_deref() {
                    Some(&[real]) => parameters.set(name, real, 0.0)?,
                    Some(&[real, imaginary]) => parameters.set(name, real, imaginary)?,
                    _ if parameters.get(name, 0.0).is_ok() => {
                        return Err(format!("{} is not a finite number", quoted(value)));
                    }
                    _ => return Err(format!("unknown keyword {}", quoted(name))),
                };
            }
        }
        Ok(())
    }
}

/// As GoSam reads them: only `CHaveraged` and the forms with `Symm` divide for identical particles.
fn square_type(value: &str, mut factors: Factors) -> Outcome<Factors> {
    // Whether colours and helicities are averaged, where the word says, and the symmetry factor.
    let words = [
        ("CHaveraged", (Some(true), Some(true), true)),
        ("CHaveragedSymm", (Some(true), Some(true), true)),
        ("CHsummed", (Some(false), Some(false), false)),
        ("CHsummedSymm", (Some(false), Some(false), true)),
        ("Caveraged", (Some(true), None, false)),
        ("Csummed", (Some(false), None, false)),
        ("Haveraged", (None, Some(true), false)),
        ("Hsummed", (None, Some(false), false)),
    ];
    for word in value.split(' ') {
        let (colour, helicity, symmetry) = choose(word, &words)?;
        factors.colour_average = colour.unwrap_or(factors.colour_average);
        factors.helicity_average = helicity.unwrap_or(factors.helicity_average);
        factors.symmetry = symmetry;
    }
    Ok(factors)
}
