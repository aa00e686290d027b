//! Parameters and options by name, with the range of each.

use super::Precision::{Adaptive, Double, DoubleDouble};
use super::parameters::Yukawa;
use super::values::Weak;
use super::{Evaluator, Model, Scheme};
use crate::error::{Error, Result, Status, fail, quoted};
use crate::numeric::{Complex, Real};
use crate::particle::Particle;
use Name::Plain;
use std::f64::consts::SQRT_2;

const NAMES: &str = "alpha_s, alpha, g_fermi, g_fermi_modulus, mass(N), width(N), yukawa(N), \
    complex_mass, higgs_gluon, ckm(U,D), ckm_phase(U,D), card_lepton_masses, n_colours, n_f, \
    average, symmetry_factor, dipole_alpha, dipole_alpha_ff, dipole_alpha_fi, dipole_alpha_if, \
    dipole_alpha_ii, dipole_kappa, dipole_massive_splitting, dimensional_reduction, \
    beam_polarisation(1), beam_polarisation(2), resonance_window, \
    momentum_tolerance, memory_limit, precision, accuracy_target, and the derived sin2_theta_w \
    and vev";

/// A name taken apart.
enum Name<'a> {
    Plain(&'a str),
    Mass(Particle),
    Width(Particle),
    Yukawa(Particle),
    /// A CKM element has the generations of the up-type and the down-type quark.
    Ckm(usize, usize),
    CkmPhase(usize, usize),
    BeamPolarisation(usize),
}

/// Names are read in any letter case, and Fortran pads them with blanks.
fn normalised(name: &str) -> String {
    let mut name = name.to_ascii_lowercase();
    name.retain(|c| !c.is_whitespace());
    name
}

fn parse(name: &str) -> Result<Name<'_>> {
    let call = name.strip_suffix(')').and_then(|name| name.split_once('('));
    let (head, codes) = call.unwrap_or_default();
    let refuse = |reason: String| {
        Error::new(Status::UnknownParameter, reason).within(format!("parameter {}", quoted(name)))
    };
    let particle = |code: &str| {
        let particle = code.parse().ok().and_then(|n| Particle::from_pdg(n).ok());
        let reason = "is not the PDG code of a Standard Model particle";
        particle.ok_or_else(|| refuse(format!("{} {reason}", quoted(code))))
    };
    Ok(match (head, codes.split_once(',')) {
        ("mass", None) => Name::Mass(particle(codes)?),
        ("width", None) => Name::Width(particle(codes)?),
        ("beam_polarisation" | "beam_polarization", None) if matches!(codes, "1" | "2") => {
            Name::BeamPolarisation(usize::from(codes == "2"))
        }
        ("yukawa", None) => match particle(codes)? {
            fermion if fermion.is_fermion() => Name::Yukawa(fermion),
            other => return Err(refuse(format!("{other} is no quark or lepton"))),
        },
        ("ckm" | "ckm_phase", Some((up, down))) => {
            let (up, down) = (particle(up)?, particle(down)?);
            if !matches!((up.flavour(), down.flavour()), (2 | 4 | 6, 1 | 3 | 5)) {
                let reason = format!("{head}(U,D) takes U from 2, 4, 6 and D from 1, 3, 5");
                return Err(refuse(reason));
            }
            match head {
                "ckm" => Name::Ckm(up.generation(), down.generation()),
                _ => Name::CkmPhase(up.generation(), down.generation()),
            }
        }
        _ => Plain(name),
    })
}

fn unknown(name: &str) -> Error {
    let message = format!("unknown parameter {}; the names are {NAMES}", quoted(name));
    Error::new(Status::UnknownParameter, message)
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
        let (parameters, options) = (&mut self.parameters, &mut self.options);
        let dipoles = &mut options.subtraction;
        match parse(&name)? {
            Name::Mass(particle) | Name::Width(particle) | Name::Yukawa(particle)
                if particle.is_neutrino()
                    || particle.is_gluon()
                    || particle == Particle::PHOTON =>
            {
                let range = format!("0, as {particle} is always massless");
                require(value == 0.0, &range)?;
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
            Name::BeamPolarisation(beam) => {
                parameters.beam_polarisations[beam] =
                    require(value.abs() <= 1.0, "between -1 and 1")?
            }
            Plain("resonance_window") => options.resonance_window = not_negative()?,
            Plain("alpha_s") => parameters.alpha_s = not_negative()?,
            Name::CkmPhase(up, down) => parameters.ckm_phases[up][down] = require(true, "finite")?,
            Plain("alpha") => (parameters.alpha, parameters.g_fermi) = (positive()?, None),
            Plain("g_fermi") => parameters.g_fermi = Some(positive()?),
            Plain("g_fermi_modulus") => parameters.g_fermi_modulus = switch()?,
            Plain("higgs_gluon") => parameters.higgs_gluon = switch()?,
            Plain("card_lepton_masses") => options.card_lepton_masses = switch()?,
            Plain("complex_mass") => {
                let choice = whole(-1.0, 1.0)?;
                parameters.complex_mass = (choice >= 0.0).then_some(choice == 1.0);
            }
            Plain("n_colours") => parameters.n_colours = whole(2.0, 1e9)?,
            Plain("n_f") => parameters.n_f = Some(whole(0.0, 6.0)? as usize),
            Plain("average") => options.average = switch()?,
            Plain("symmetry_factor") => options.symmetry_factor = switch()?,
            Plain("dipole_alpha") => {
                let alpha = fraction()?;
                (dipoles.alpha_ff, dipoles.alpha_fi) = (alpha, alpha);
                (dipoles.alpha_if, dipoles.alpha_ii) = (alpha, alpha);
            }
            Plain("dipole_alpha_ff") => dipoles.alpha_ff = fraction()?,
            Plain("dipole_alpha_fi") => dipoles.alpha_fi = fraction()?,
            Plain("dipole_alpha_if") => dipoles.alpha_if = fraction()?,
            Plain("dipole_alpha_ii") => dipoles.alpha_ii = fraction()?,
            Plain("dipole_kappa") => dipoles.kappa = require(true, "finite")?,
            Plain("dipole_massive_splitting") => dipoles.massive_splitting = switch()?,
            Plain("dimensional_reduction") => dipoles.dimensional_reduction = switch()?,
            Plain("momentum_tolerance") => options.momentum_tolerance = positive()?,
            Plain("memory_limit") => options.memory_limit = positive()?,
            Plain("precision") => {
                options.precision = [Double, DoubleDouble, Adaptive][whole(0.0, 2.0)? as usize];
            }
            Plain("accuracy_target") => options.accuracy_target = Some(fraction()?),
            Plain("sin2_theta_w" | "vev") => fail!(
                InvalidValue,
                "{name} cannot be set: it follows from alpha, mass(23) and mass(24)"
            ),
            Plain(other) => return Err(unknown(other)),
        }
        parameters.alpha = parameters.alpha_from_g_fermi().unwrap_or(parameters.alpha);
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
            let evaluator = Evaluator::new(parameters, &structure);
            Ok(value(evaluator.weak()).re.to_f64())
        };
        Ok(match parse(&name)? {
            Name::Mass(particle) => parameters.mass(particle),
            Name::Width(particle)
                if scheme
                    .is_some_and(|s| s.makes_stable(particle) && !s.decayed.contains(particle)) =>
            {
                0.0
            }
            Name::Width(particle) => parameters.width(particle),
            Name::Ckm(up, down) => parameters.ckm[up][down],
            Name::CkmPhase(up, down) => parameters.ckm_phases[up][down],
            Name::Yukawa(fermion) => parameters.yukawa(fermion),
            Name::BeamPolarisation(beam) => parameters.beam_polarisations[beam],
            Plain("resonance_window") => options.resonance_window,
            Plain("alpha_s") => parameters.alpha_s,
            Plain("alpha") if parameters.g_fermi.is_none() => parameters.alpha,
            Plain("alpha") => derived(&|_| parameters.alpha.into())?,
            Plain("g_fermi_modulus") => parameters.g_fermi_modulus.into(),
            Plain("higgs_gluon") => parameters.higgs_gluon.into(),
            Plain("card_lepton_masses") => options.card_lepton_masses.into(),
            Plain("complex_mass") => match scheme {
                Some(scheme) => scheme.complex_masses.into(),
                None => parameters.complex_mass.map_or(-1.0, f64::from),
            },
            Plain("n_colours") => parameters.n_colours,
            Plain("n_f") => parameters.n_f() as f64,
            Plain("average") => options.average.into(),
            Plain("symmetry_factor") => options.symmetry_factor.into(),
            Plain("dipole_alpha") => {
                if [dipoles.alpha_fi, dipoles.alpha_if, dipoles.alpha_ii] != [dipoles.alpha_ff; 3] {
                    fail!(
                        InvalidValue,
                        "dipole_alpha has no single value: ask for dipole_alpha_ff, _fi, _if or _ii"
                    );
                }
                dipoles.alpha_ff
            }
            Plain("dipole_alpha_ff") => dipoles.alpha_ff,
            Plain("dipole_alpha_fi") => dipoles.alpha_fi,
            Plain("dipole_alpha_if") => dipoles.alpha_if,
            Plain("dipole_alpha_ii") => dipoles.alpha_ii,
            Plain("dipole_kappa") => dipoles.kappa,
            Plain("dipole_massive_splitting") => dipoles.massive_splitting.into(),
            Plain("dimensional_reduction") => dipoles.dimensional_reduction.into(),
            Plain("momentum_tolerance") => options.momentum_tolerance,
            Plain("memory_limit") => options.memory_limit,
            Plain("precision") => (options.precision as u8).into(),
            Plain("accuracy_target") => options.accuracy_target(),
            Plain("sin2_theta_w") => derived(&|weak| weak.squared_sine)?,
            Plain("g_fermi") => match parameters.g_fermi {
                Some(g_fermi) => g_fermi,
                None => derived(&|weak| Complex::ONE / (weak.vev * weak.vev * SQRT_2))?,
            },
            Plain("vev") => derived(&|weak| weak.vev)?,
            Plain(other) => return Err(unknown(other)),
        })
    }
}
