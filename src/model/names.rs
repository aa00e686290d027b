//! Parameters and options by name, with the range of each.

use super::parameters::Yukawa;
use super::values::Weak;
use super::{Evaluator, Model, Precision, Scheme};
use crate::error::{Result, fail, quoted};
use crate::numeric::{Complex, Real};
use crate::particle::Particle;

const NAMES: &str = "alpha_s, alpha, g_fermi, g_fermi_modulus, mass(N), width(N), yukawa(N), \
    complex_mass, higgs_gluon, ckm(U,D), ckm_phase(U,D), card_lepton_masses, n_colours, n_f, \
    average, symmetry_factor, dipole_alpha, dipole_alpha_ff, dipole_alpha_fi, dipole_alpha_if, \
    dipole_alpha_ii, dipole_kappa, dipole_massive_splitting, dimensional_reduction, \
    momentum_tolerance, memory_limit, precision, accuracy_target, and the derived sin2_theta_w \
    and vev";

/// A name taken apart.
enum Name<'a> {
    Plain(&'a str),
    Mass(Particle),
    Width(Particle),
    Yukawa(Particle),
    /// Generations of the up-type and the down-type quark.
    Ckm(usize, usize),
    CkmPhase(usize, usize),
}

/// Names are read in any letter case, and Fortran pads them with blanks.
fn normalised(name: &str) -> String {
    let mut name = name.to_ascii_lowercase();
    name.retain(|c| !c.is_whitespace());
    name
}

fn parse(name: &str) -> Result<Name<'_>> {
    let Some((head, codes)) = name.strip_suffix(')').and_then(|n| n.split_once('(')) else {
        return Ok(Name::Plain(name));
    };
    let particle = |code: &str| match code.parse().map(Particle::from_pdg) {
        Ok(Ok(particle)) => Ok(particle),
        _ => fail!(
            UnknownParameter,
            "parameter {}: {} is not the PDG code of a Standard Model particle",
            quoted(name),
            quoted(code)
        ),
    };
    match (head, codes.split_once(',')) {
        ("mass", None) => Ok(Name::Mass(particle(codes)?)),
        ("width", None) => Ok(Name::Width(particle(codes)?)),
        ("yukawa", None) => match particle(codes)? {
            fermion if fermion.is_fermion() => Ok(Name::Yukawa(fermion)),
            other => fail!(
                UnknownParameter,
                "parameter {}: {other} is no quark or lepton",
                quoted(name)
            ),
        },
        ("ckm" | "ckm_phase", Some((up, down))) => {
            let (up, down) = (particle(up)?, particle(down)?);
            if !(up.is_quark() && down.is_quark() && up.is_up_type() && !down.is_up_type()) {
                fail!(
                    UnknownParameter,
                    "parameter {}: {head}(U,D) takes U from 2, 4, 6 and D from 1, 3, 5",
                    quoted(name)
                );
            }
            let name = if head == "ckm" {
                Name::Ckm
            } else {
                Name::CkmPhase
            };
            Ok(name(up.generation(), down.generation()))
        }
        _ => unknown(name),
    }
}

fn unknown<T>(name: &str) -> Result<T> {
    fail!(
        UnknownParameter,
        "unknown parameter {}; the names are {NAMES}",
        quoted(name)
    )
}

impl Model {
    /// Sets a parameter; `docs/parameters.md` lists them. A failure leaves the model as it was.
    pub fn set(&mut self, name: &str, value: f64) -> Result<()> {
        let name = normalised(name);
        let require = |allowed: bool, range: &str| {
            if !(allowed && value.is_finite()) {
                fail!(InvalidValue, "{name} cannot be {value}: it must be {range}");
            }
            Ok(value)
        };
        let positive = || require(value > 0.0, "positive and finite");
        let not_negative = || require(value >= 0.0, "finite and not negative");
        let fraction = || require(value > 0.0 && value <= 1.0, "above 0 and at most 1");
        let switch = || require(value == 0.0 || value == 1.0, "0 or 1").map(|v| v == 1.0);
        let whole = |low: f64, high: f64| {
            let allowed = value.fract() == 0.0 && (low..=high).contains(&value);
            require(allowed, &format!("a whole number from {low} to {high}"))
        };
        let always_massless =
            |p: Particle| p.is_neutrino() || p.is_gluon() || p == Particle::PHOTON;
        let (parameters, options) = (&mut self.parameters, &mut self.options);
        let dipoles = &mut options.subtraction;
        match parse(&name)? {
            Name::Mass(particle) | Name::Width(particle) | Name::Yukawa(particle)
                if always_massless(particle) =>
            {
                require(
                    value == 0.0,
                    &format!("0, as {particle} is always massless"),
                )?;
            }
            Name::Width(lepton) if lepton.is_lepton() => {
                require(value == 0.0, "0, as a lepton is stable in every graph")?;
            }
            Name::Mass(fermion) if fermion.is_fermion() => {
                parameters.masses[fermion.flavour()] = not_negative()?;
                if let yukawa @ Yukawa::FromCard(_) = &mut parameters.yukawas[fermion.flavour()] {
                    *yukawa = Yukawa::FollowsMass;
                }
            }
            Name::Yukawa(fermion) => {
                parameters.yukawas[fermion.flavour()] = Yukawa::Set(require(true, "finite")?);
            }
            Name::Mass(boson) => parameters.masses[boson.flavour()] = positive()?,
            Name::Width(particle) => {
                parameters.widths[particle.flavour()] = not_negative()?;
                parameters.given_widths.0 |= 1 << particle.flavour();
            }
            Name::Ckm(up, down) => {
                parameters.ckm[up][down] = require(value.abs() <= 1.0, "between -1 and 1")?;
            }
            Name::Plain("alpha_s") => parameters.alpha_s = not_negative()?,
            Name::CkmPhase(up, down) => parameters.ckm_phases[up][down] = require(true, "finite")?,
            Name::Plain("alpha") => (parameters.alpha, parameters.g_fermi) = (positive()?, None),
            Name::Plain("g_fermi") => parameters.g_fermi = Some(positive()?),
            Name::Plain("g_fermi_modulus") => parameters.g_fermi_modulus = switch()?,
            Name::Plain("higgs_gluon") => parameters.higgs_gluon = switch()?,
            Name::Plain("card_lepton_masses") => options.card_lepton_masses = switch()?,
            Name::Plain("complex_mass") => {
                let choice = whole(-1.0, 1.0)?;
                parameters.complex_mass = (choice >= 0.0).then_some(choice == 1.0);
            }
            Name::Plain("n_colours") => parameters.n_colours = whole(2.0, 1e9)?,
            Name::Plain("n_f") => parameters.n_f = Some(whole(0.0, 6.0)? as usize),
            Name::Plain("average") => options.average = switch()?,
            Name::Plain("symmetry_factor") => options.symmetry_factor = switch()?,
            Name::Plain("dipole_alpha") => {
                let alpha = fraction()?;
                (dipoles.alpha_ff, dipoles.alpha_fi) = (alpha, alpha);
                (dipoles.alpha_if, dipoles.alpha_ii) = (alpha, alpha);
            }
            Name::Plain("dipole_alpha_ff") => dipoles.alpha_ff = fraction()?,
            Name::Plain("dipole_alpha_fi") => dipoles.alpha_fi = fraction()?,
            Name::Plain("dipole_alpha_if") => dipoles.alpha_if = fraction()?,
            Name::Plain("dipole_alpha_ii") => dipoles.alpha_ii = fraction()?,
            Name::Plain("dipole_kappa") => dipoles.kappa = require(true, "finite")?,
            Name::Plain("dipole_massive_splitting") => dipoles.massive_splitting = switch()?,
            Name::Plain("dimensional_reduction") => dipoles.dimensional_reduction = switch()?,
            Name::Plain("momentum_tolerance") => options.momentum_tolerance = positive()?,
            Name::Plain("memory_limit") => options.memory_limit = positive()?,
            Name::Plain("precision") => {
                options.precision = match whole(0.0, 2.0)? as u8 {
                    0 => Precision::Double,
                    1 => Precision::DoubleDouble,
                    _ => Precision::Adaptive,
                };
            }
            Name::Plain("accuracy_target") => options.accuracy_target = Some(fraction()?),
            Name::Plain("sin2_theta_w" | "vev") => fail!(
                InvalidValue,
                "{name} cannot be set: it follows from alpha, mass(23) and mass(24)"
            ),
            Name::Plain(other) => return unknown(other),
        }
        if let Some(alpha) = parameters
            .g_fermi
            .and_then(|g_fermi| parameters.alpha_from(g_fermi))
        {
            parameters.alpha = alpha;
        }
        Ok(())
    }

    /// Reads a parameter or a derived value. Of a complex one it gives the real part.
    pub fn get(&self, name: &str) -> Result<f64> {
        self.get_in_scheme(name, None)
    }

    /// Reads a value as a process with this scheme has it. α is an input, and stays as it is.
    pub(crate) fn get_in_scheme(&self, name: &str, scheme: Option<Scheme>) -> Result<f64> {
        let name = normalised(name);
        let (parameters, options) = (&self.parameters, &self.options);
        let dipoles = &options.subtraction;
        let derived = |value: &dyn Fn(&Weak) -> Complex| -> Result<f64> {
            let structure = parameters.structure();
            let structure = scheme.map_or(structure.clone(), |scheme| structure.in_scheme(scheme));
            structure.check_mixing_angle()?;
            Ok(value(Evaluator::new(parameters, &structure).weak())
                .re
                .to_f64())
        };
        Ok(match parse(&name)? {
            Name::Mass(particle) => parameters.masses[particle.flavour()],
            Name::Width(particle) if scheme.is_some_and(|s| s.makes_stable(particle)) => 0.0,
            Name::Width(particle) => parameters.widths[particle.flavour()],
            Name::Ckm(up, down) => parameters.ckm[up][down],
            Name::CkmPhase(up, down) => parameters.ckm_phases[up][down],
            Name::Yukawa(fermion) => parameters.yukawa(fermion),
            Name::Plain("alpha_s") => parameters.alpha_s,
            Name::Plain("alpha") if parameters.g_fermi.is_some() => {
                derived(&|_| parameters.alpha.into())?
            }
            Name::Plain("alpha") => parameters.alpha,
            Name::Plain("g_fermi_modulus") => parameters.g_fermi_modulus.into(),
            Name::Plain("higgs_gluon") => parameters.higgs_gluon.into(),
            Name::Plain("card_lepton_masses") => options.card_lepton_masses.into(),
            Name::Plain("complex_mass") => (scheme
                .map(|scheme| scheme.complex_masses)
                .or(parameters.complex_mass))
            .map_or(-1.0, f64::from),
            Name::Plain("n_colours") => parameters.n_colours,
            Name::Plain("n_f") => parameters.n_f() as f64,
            Name::Plain("average") => options.average.into(),
            Name::Plain("symmetry_factor") => options.symmetry_factor.into(),
            Name::Plain("dipole_alpha") => {
                if [dipoles.alpha_fi, dipoles.alpha_if, dipoles.alpha_ii] != [dipoles.alpha_ff; 3] {
                    fail!(
                        InvalidValue,
                        "dipole_alpha has no single value: ask for dipole_alpha_ff, _fi, _if or _ii"
                    );
                }
                dipoles.alpha_ff
            }
            Name::Plain("dipole_alpha_ff") => dipoles.alpha_ff,
            Name::Plain("dipole_alpha_fi") => dipoles.alpha_fi,
            Name::Plain("dipole_alpha_if") => dipoles.alpha_if,
            Name::Plain("dipole_alpha_ii") => dipoles.alpha_ii,
            Name::Plain("dipole_kappa") => dipoles.kappa,
            Name::Plain("dipole_massive_splitting") => dipoles.massive_splitting.into(),
            Name::Plain("dimensional_reduction") => dipoles.dimensional_reduction.into(),
            Name::Plain("momentum_tolerance") => options.momentum_tolerance,
            Name::Plain("memory_limit") => options.memory_limit,
            Name::Plain("precision") => match options.precision {
                Precision::Double => 0.0,
                Precision::DoubleDouble => 1.0,
                Precision::Adaptive => 2.0,
            },
            Name::Plain("accuracy_target") => options.accuracy_target(),
            Name::Plain("sin2_theta_w") => derived(&|weak| weak.squared_sine)?,
            Name::Plain("g_fermi") => match parameters.g_fermi {
                Some(g_fermi) => g_fermi,
                None => derived(&Weak::g_fermi)?,
            },
            Name::Plain("vev") => derived(&|weak| weak.vev)?,
            Name::Plain(other) => return unknown(other),
        })
    }
}
