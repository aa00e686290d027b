//! The keywords of an order. Each holds until it is repeated.

use super::dialect::Conventions;
use super::source::{Line, OrderFile};
use crate::channel::{Coupling, FERMIONS};
use crate::error::{Error, Result};
use crate::parameters::{self, Name, Parameters, Value};

/// The amplitude types that can be ordered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Tree,
    Colour,
    SpinColour,
    /// OpenLoops' `sctree_polvect`, for the `ol_evaluate_sc` functions.
    SpinByVector,
    /// The interference of one loop with the tree, from a second provider.
    Loop,
}

/// The factors that a result includes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Factors {
    pub helicity_average: bool,
    pub colour_average: bool,
    pub symmetry: bool,
    pub couplings: bool,
}

impl Factors {
    pub const ALL: Self = Self {
        helicity_average: true,
        colour_average: true,
        symmetry: true,
        couplings: true,
    };

    pub const SUMMED: Self = Self {
        helicity_average: false,
        colour_average: false,
        symmetry: false,
        couplings: true,
    };
}

pub(super) struct Settings {
    /// Or why the present type cannot be had.
    pub kind: Result<Kind>,
    pub factors: Factors,
    pub qcd_corrections: bool,
    pub parameters: Parameters,
    /// The fermions that `MassiveParticles` leaves out, which a later card must not make massive.
    massless: Vec<u32>,
}

/// Gives the option that `value` names, in any letter case.
pub(super) fn choose<T: Copy>(value: &str, options: &[(&'static str, T)]) -> Result<T> {
    let found = options.iter().find(|o| o.0.eq_ignore_ascii_case(value));
    found.map(|o| o.1).ok_or_else(|| Error::NoSuchOption {
        found: value.into(),
        options: options.iter().map(|option| option.0).collect(),
    })
}

fn one_of(value: &str, names: &'static str) -> Result<()> {
    choose(
        value,
        &names.split(' ').map(|n| (n, ())).collect::<Vec<_>>(),
    )
}

fn yes_or_no(value: &str) -> Result<bool> {
    let yes = ["yes", "true", "on", "1"].map(|word| (word, true));
    let no = ["no", "false", "off", "0"].map(|word| (word, false));
    choose(value, &[yes, no].concat())
}

/// Gives the power that a setting gives to a coupling, if it is one that does.
pub(super) fn power(keyword: &str, value: &str) -> Option<Result<(Coupling, usize)>> {
    let (coupling, value) = match keyword {
        "alphaspower" => (Ok(Coupling::Strong), value),
        "alphapower" => (Ok(Coupling::Electroweak), value),
        "couplingpower" => {
            let (name, value) = value.split_once(' ').unwrap_or((value, ""));
            (coupling(name), value)
        }
        _ => return None,
    };
    let power = value.parse::<u8>().map(usize::from);
    let power = power.map_err(|_| Error::malformed(value, "a power, a small whole number"));
    Some(coupling.and_then(|coupling| Ok((coupling, power?))))
}

fn coupling(name: &str) -> Result<Coupling> {
    let weak = Coupling::Electroweak;
    choose(
        name,
        &[("QCD", Coupling::Strong), ("QED", weak), ("EW", weak)],
    )
}

/// A kind of loop that cannot be had is refused on its subprocesses, where hosts look, and is an
/// inner error; a block without any is harmless.
pub(super) fn kind(name: &str) -> Result<Result<Kind>> {
    let kinds = [
        ("Tree", Kind::Tree),
        ("ccTree", Kind::Colour),
        ("scTree", Kind::SpinColour),
        ("sctree_polvect", Kind::SpinByVector),
        ("Loop", Kind::Loop),
    ];
    match choose(name, &kinds) {
        Err(_) if name.to_ascii_lowercase().contains("loop") => Ok(Err(Error::Lacks(
            "loops, and passes only the type Loop to another provider",
        ))),
        chosen => chosen.map(Ok),
    }
}

impl Settings {
    pub fn new(parameters: Parameters) -> Self {
        Self {
            kind: Ok(Kind::Loop),
            factors: Factors::ALL,
            qcd_corrections: true,
            parameters,
            massless: Vec::new(),
        }
    }

    /// Takes one setting of `source`.
    pub fn apply(&mut self, line: &Line, source: &OrderFile) -> Result<()> {
        let (keyword, value) = line.setting();
        if value.is_empty() && keyword != "massiveparticles" {
            return Err(Error::Expected("a keyword with its value, or a subprocess"));
        }
        if let Some((coupling, power)) = power(&keyword, value).transpose()? {
            self.parameters.selection.powers[coupling as usize] = Some(power);
            return Ok(());
        }
        let factors = &mut self.factors;
        match keyword.as_str() {
            "amplitudetype" => {
                self.kind = kind(value).flatten();
                kind(value).map(drop)?;
            }
            "correctiontype" => self.qcd_corrections = coupling(value)? == Coupling::Strong,
            "matrixelementsquaretype" => *factors = square_type(value, *factors)?,
            "helavginitial" => factors.helicity_average = yes_or_no(value)?,
            "colavginitial" => factors.colour_average = yes_or_no(value)?,
            "mcsymmetrizefinal" | "njetsymmetrizefinal" => factors.symmetry = yes_or_no(value)?,
            "operationmode" => {
                factors.couplings = choose(value, &[("CouplingsStrippedOff", false)])?;
            }
            "conventions" => drop(Conventions::named(value)?),
            "interfaceversion" => one_of(value, "BLHA1 BLHA2")?,
            "parameters" if parameters::parse_name(value) == Name::AlphaS => {}
            "parameters" => return Err(Error::Expected("only alpha_s with each point")),
            // These keywords have no effect on a tree. The files that some name are looked up
            // elsewhere.
            "irregularisation"
            | "irregularization"
            | "irsubtractionmethod"
            | "answerfile"
            | "loopprovider"
            | "loopcontract"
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
            _ => self.set_physics(&keyword, value, source)?,
        }
        Ok(())
    }

    fn clear_masses(&mut self) -> Result<()> {
        for code in &self.massless {
            self.parameters.set(&format!("mass({code})"), 0.0, 0.0)?;
        }
        Ok(())
    }

    fn set_physics(&mut self, keyword: &str, value: &str, source: &OrderFile) -> Result<()> {
        let parameters = &mut self.parameters;
        match keyword {
            "modelfile" => {
                parameters.read_card(&source.find(value))?;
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
                let code = |word: &str| word.parse().map(i32::unsigned_abs).ok();
                let listed: Option<Vec<u32>> = value.split_whitespace().map(code).collect();
                let listed = listed.ok_or(Error::Expected("a list of PDG codes"))?;
                self.massless = FERMIONS
                    .into_iter()
                    .filter(|code| !listed.contains(code))
                    .collect();
                self.clear_masses()?;
            }
            name => match parameters.assign(name, &Value::read(value, ' ')) {
                Err(Error::UnknownParameter(name)) => return Err(Error::UnknownKeyword(name)),
                outcome => drop(outcome?),
            },
        }
        Ok(())
    }
}

/// Reads a `MatrixElementSquareType` as GoSam does: only `CHaveraged` and the forms with `Symm`
/// divide for identical particles.
fn square_type(value: &str, mut factors: Factors) -> Result<Factors> {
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
