//! Parameters by name, with the range of each.

use super::{Electroweak, Model, Precision, Yukawa};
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
        let options = &mut self.subtraction;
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
                self.masses[fermion.flavour()] = not_negative()?;
                if let yukawa @ Yukawa::FromCard(_) = &mut self.yukawas[fermion.flavour()] {
                    *yukawa = Yukawa::FollowsMass;
                }
            }
            Name::Yukawa(fermion) => {
                self.yukawas[fermion.flavour()] = Yukawa::Set(require(true, "finite")?);
            }
            Name::Mass(boson) => self.masses[boson.flavour()] = positive()?,
            Name::Width(particle) => {
                self.widths[particle.flavour()] = not_negative()?;
                self.given_widths.0 |= 1 << particle.flavour();
            }
            Name::Ckm(up, down) => {
                self.ckm[up][down] = require(value.abs() <= 1.0, "between -1 and 1")?;
            }
            Name::Plain("alpha_s") => self.alpha_s = not_negative()?,
            Name::CkmPhase(up, down) => self.ckm_phases[up][down] = require(true, "finite")?,
            Name::Plain("alpha") => (self.alpha, self.g_fermi) = (positive()?, None),
            Name::Plain("g_fermi") => self.g_fermi = Some(positive()?),
            Name::Plain("g_fermi_modulus") => self.g_fermi_modulus = switch()?,
            Name::Plain("higgs_gluon") => self.higgs_gluon = switch()?,
            Name::Plain("card_lepton_masses") => self.card_lepton_masses = switch()?,
            Name::Plain("complex_mass") => {
                let choice = whole(-1.0, 1.0)?;
                self.complex_mass = (choice >= 0.0).then_some(choice == 1.0);
            }
            Name::Plain("n_colours") => self.n_colours = whole(2.0, 1e9)?,
            Name::Plain("n_f") => self.n_f = Some(whole(0.0, 6.0)? as usize),
            Name::Plain("average") => self.average = switch()?,
            Name::Plain("symmetry_factor") => self.symmetry_factor = switch()?,
            Name::Plain("dipole_alpha") => {
                let alpha = fraction()?;
                (options.alpha_ff, options.alpha_fi) = (alpha, alpha);
                (options.alpha_if, options.alpha_ii) = (alpha, alpha);
            }
            Name::Plain("dipole_alpha_ff") => options.alpha_ff = fraction()?,
            Name::Plain("dipole_alpha_fi") => options.alpha_fi = fraction()?,
            Name::Plain("dipole_alpha_if") => options.alpha_if = fraction()?,
            Name::Plain("dipole_alpha_ii") => options.alpha_ii = fraction()?,
            Name::Plain("dipole_kappa") => options.kappa = require(true, "finite")?,
            Name::Plain("dipole_massive_splitting") => options.massive_splitting = switch()?,
            Name::Plain("dimensional_reduction") => options.dimensional_reduction = switch()?,
            Name::Plain("momentum_tolerance") => self.momentum_tolerance = positive()?,
            Name::Plain("memory_limit") => self.memory_limit = positive()?,
            Name::Plain("precision") => {
                self.precision = match whole(0.0, 2.0)? as u8 {
                    0 => Precision::Double,
                    1 => Precision::DoubleDouble,
                    _ => Precision::Adaptive,
                };
            }
            Name::Plain("accuracy_target") => self.accuracy_target = Some(fraction()?),
            Name::Plain("sin2_theta_w" | "vev") => fail!(
                InvalidValue,
                "{name} cannot be set: it follows from alpha, mass(23) and mass(24)"
            ),
            Name::Plain(other) => return unknown(other),
        }
        if let Some(alpha) = self.g_fermi.and_then(|g_fermi| self.alpha_from(g_fermi)) {
            self.alpha = alpha;
        }
        Ok(())
    }

    /// Reads a parameter or a derived value. Of a complex one it gives the real part.
    pub fn get(&self, name: &str) -> Result<f64> {
        let name = normalised(name);
        let options = &self.subtraction;
        let derived = |value: &dyn Fn(&Electroweak) -> Complex| {
            Electroweak::new(self).map(|weak| value(&weak).re.to_f64())
        };
        Ok(match parse(&name)? {
            Name::Mass(particle) => self.masses[particle.flavour()],
            Name::Width(particle) => self.widths[particle.flavour()],
            Name::Ckm(up, down) => self.ckm[up][down],
            Name::CkmPhase(up, down) => self.ckm_phases[up][down],
            Name::Yukawa(fermion) => match self.yukawas[fermion.flavour()] {
                Yukawa::FollowsMass => self.mass(fermion),
                Yukawa::FromCard(mass) | Yukawa::Set(mass) => mass,
            },
            Name::Plain("alpha_s") => self.alpha_s,
            Name::Plain("alpha") if self.g_fermi.is_some() => derived(&|_| self.alpha.into())?,
            Name::Plain("alpha") => self.alpha,
            Name::Plain("g_fermi_modulus") => self.g_fermi_modulus.into(),
            Name::Plain("higgs_gluon") => self.higgs_gluon.into(),
            Name::Plain("card_lepton_masses") => self.card_lepton_masses.into(),
            Name::Plain("complex_mass") => self.complex_mass.map_or(-1.0, f64::from),
            Name::Plain("n_colours") => self.n_colours,
            Name::Plain("n_f") => self.n_f() as f64,
            Name::Plain("average") => self.average.into(),
            Name::Plain("symmetry_factor") => self.symmetry_factor.into(),
            Name::Plain("dipole_alpha") => {
                if [options.alpha_fi, options.alpha_if, options.alpha_ii] != [options.alpha_ff; 3] {
                    fail!(
                        InvalidValue,
                        "dipole_alpha has no single value: ask for dipole_alpha_ff, _fi, _if or _ii"
                    );
                }
                options.alpha_ff
            }
            Name::Plain("dipole_alpha_ff") => options.alpha_ff,
            Name::Plain("dipole_alpha_fi") => options.alpha_fi,
            Name::Plain("dipole_alpha_if") => options.alpha_if,
            Name::Plain("dipole_alpha_ii") => options.alpha_ii,
            Name::Plain("dipole_kappa") => options.kappa,
            Name::Plain("dipole_massive_splitting") => options.massive_splitting.into(),
            Name::Plain("dimensional_reduction") => options.dimensional_reduction.into(),
            Name::Plain("momentum_tolerance") => self.momentum_tolerance,
            Name::Plain("memory_limit") => self.memory_limit,
            Name::Plain("precision") => match self.precision {
                Precision::Double => 0.0,
                Precision::DoubleDouble => 1.0,
                Precision::Adaptive => 2.0,
            },
            Name::Plain("accuracy_target") => self.accuracy_target(),
            Name::Plain("sin2_theta_w") => derived(&|weak| weak.sin * weak.sin)?,
            Name::Plain("g_fermi") => match self.g_fermi {
                Some(g_fermi) => g_fermi,
                None => derived(&Electroweak::g_fermi)?,
            },
            Name::Plain("vev") => derived(&|weak| weak.vev)?,
            Name::Plain(other) => return unknown(other),
        })
    }
}
