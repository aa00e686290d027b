//! All that the compiler knows of the parameters: which vanish, which are real, which are equal, and the
//! order of the masses. Models of equal structure share their programs and routines.

use super::constant::{Constant, Quantity, Variable};
use super::parameters::Parameters;
use crate::error::{Result, fail};
use crate::numeric::Complex;
use crate::particle::{Particle, Species};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Structure {
    /// The masses and the Yukawa masses are indexed by PDG code.
    masses: [Mass; 26],
    /// `None` stands for the fermion's own mass, and so is complex where that is.
    yukawas: [Option<Constant>; 17],
    /// The massive species that have a width.
    unstable: Species,
    /// Those that the model gives one, whatever a scheme does with it.
    given_unstable: Species,
    /// Whether each beam has a degree of polarisation.
    pub polarised_beams: [bool; 2],
    /// The CKM matrix has the generation of the up-type quark first. Equal elements share a variable.
    mixing: [[Constant; 3]; 3],
    /// Whether couplings have complex masses. `None` leaves the choice to each process.
    pub complex_mass: Option<bool>,
    /// See [`Scheme::resonant_legs`]. It is empty until a scheme is applied.
    pub resonant_legs: Species,
    pub higgs_gluon: bool,
    pub n_colours: f64,
    /// Whether α follows from G_F, and so needs the mixing angle.
    pub(super) has_g_fermi: bool,
    /// M_W and M_Z if they leave no mixing angle, for the message that says so.
    masses_without_angle: Option<[f64; 2]>,
}

/// A mass without its value. Masses compare as their values do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Mass {
    /// The number of species that are lighter, which is 0 only for no mass.
    rank: u8,
    /// The first species that has this mass.
    code: u8,
}

/// How a process treats widths. A set chooses once for all its channels, and the Born processes of
/// dipoles take the choice of their real process.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Scheme {
    /// Whether M² − iMΓ stands for M² in the couplings too.
    pub complex_masses: bool,
    /// The species with a width that are legs or declared resonances. They are stable, whatever width the model
    /// gives them, except in those resonances.
    pub legs: Species,
    pub decayed: Species,
    /// Those of them that can also be a resonance. They keep their width in the denominators that can
    /// reach their pole, and nowhere else.
    pub resonant_legs: Species,
}

impl Scheme {
    /// Whether it takes the width of this species away.
    pub(super) fn makes_stable(self, particle: Particle) -> bool {
        self.legs.contains(particle) && !self.resonant_legs.contains(particle)
    }
}

impl Mass {
    pub const ZERO: Self = Self { rank: 0, code: 0 };

    pub fn is_zero(self) -> bool {
        self == Self::ZERO
    }

    pub fn value(self, parameters: &Parameters) -> f64 {
        parameters.masses[usize::from(self.code)]
    }
}

impl From<Mass> for Constant {
    fn from(mass: Mass) -> Self {
        match mass {
            Mass::ZERO => Self::ZERO,
            _ => Variable::new(Quantity::Mass(mass.code), true).into(),
        }
    }
}

/// Gives the first place in `list` that holds `value`.
fn first_place<T: PartialEq>(list: &[T], value: T) -> u8 {
    list.iter().take_while(|&other| *other != value).count() as u8
}

impl Parameters {
    pub fn structure(&self) -> Structure {
        let (mut masses, mut yukawas) = ([Mass::ZERO; 26], [const { None }; 17]);
        let species = || Particle::fermions().chain([Particle::Z, Particle::W, Particle::HIGGS]);
        let massive = || species().filter(|&p| self.mass(p) > 0.0);
        for particle in massive() {
            let mass = self.mass(particle);
            let rank = self.masses.iter().filter(|&&other| other < mass).count() as u8;
            let code = first_place(&self.masses, mass);
            masses[particle.flavour()] = Mass { rank, code };
        }
        for fermion in Particle::fermions() {
            yukawas[fermion.flavour()] = match self.yukawa(fermion) {
                mass if mass == self.mass(fermion) => None,
                0.0 => Some(Constant::ZERO),
                _ => Some(Variable::new(Quantity::Yukawa(fermion), true).into()),
            };
        }
        let values: [Complex; 9] = std::array::from_fn(|at| self.mixing([at / 3, at % 3]));
        let element = |at: usize| match values[at] {
            Complex::ZERO => Constant::ZERO,
            Complex::ONE => 1.0.into(),
            value => {
                let first = first_place(&values, value);
                let quantity = Quantity::Mixing([first / 3, first % 3]);
                Variable::new(quantity, value.is_real()).into()
            }
        };
        let [w, z] = [Particle::W, Particle::Z].map(|boson| self.mass(boson));
        Structure {
            masses,
            yukawas,
            unstable: Species::from_iter(massive().filter(|&p| self.width(p) > 0.0)),
            mixing: [0, 3, 6].map(|row| [row, row + 1, row + 2].map(element)),
            complex_mass: self.complex_mass,
            resonant_legs: Species::default(),
            higgs_gluon: self.higgs_gluon,
            n_colours: self.n_colours,
            given_unstable: massive()
                .filter(|p| self.widths[p.flavour()] > 0.0)
                .collect(),
            polarised_beams: self.beam_polarisations.map(|degree| degree != 0.0),
            has_g_fermi: self.g_fermi.is_some(),
            masses_without_angle: (w >= z).then_some([w, z]),
        }
    }
}

impl Structure {
    /// The structure that a process with this scheme is compiled in.
    pub fn in_scheme(&self, scheme: Scheme) -> Self {
        let unstable = self.unstable.members().filter(|&p| !scheme.makes_stable(p));
        Self {
            complex_mass: Some(scheme.complex_masses),
            resonant_legs: scheme.resonant_legs,
            unstable: unstable.collect(),
            ..self.clone()
        }
    }

    pub fn mass(&self, particle: Particle) -> Mass {
        self.masses[particle.flavour()]
    }

    pub fn is_massive(&self, particle: Particle) -> bool {
        !self.mass(particle).is_zero()
    }

    /// Whether its denominators have a width. A massless particle has none.
    pub fn has_width(&self, particle: Particle) -> bool {
        self.unstable.contains(particle)
    }

    /// The model's Γ of a particle, even if a scheme has made it stable.
    pub fn given_width(&self, particle: Particle) -> Constant {
        match self.given_unstable.contains(particle) {
            true => Variable::new(Quantity::Width(particle.species()), true).into(),
            false => Constant::ZERO,
        }
    }

    /// What the amplitudes for one helicity of a polarised beam are multiplied by.
    pub fn beam_weight(beam: u8, helicity: i32) -> Constant {
        Variable::new(Quantity::BeamWeight(beam, helicity as i8), true).into()
    }

    /// MΓ, for a propagator's denominator.
    pub fn mass_times_width(&self, particle: Particle) -> Constant {
        match self.has_width(particle) {
            true => Variable::new(Quantity::Width(particle.species()), true) * self.mass(particle),
            false => Constant::ZERO,
        }
    }

    fn has_complex_mass(&self, particle: Particle) -> bool {
        self.has_width(particle) && !self.resonant_legs.contains(particle)
    }

    /// The mass in a propagator's numerator. With a width it is the root of M² − iMΓ, or gluons and
    /// photons would lose their gauge invariance. A species that is a leg keeps its real mass.
    pub fn numerator_mass(&self, particle: Particle) -> Constant {
        match self.has_complex_mass(particle) {
            true => Variable::new(Quantity::ComplexMass(particle.species()), false).into(),
            false => self.mass(particle).into(),
        }
    }

    /// Whether the mass that stands in couplings is the root of M² − iMΓ.
    pub(super) fn has_complex_coupling_mass(&self, particle: Particle) -> bool {
        self.complex_mass == Some(true) && self.has_complex_mass(particle)
    }

    /// The mass in couplings.
    pub(super) fn coupling_mass(&self, particle: Particle) -> Constant {
        match self.has_complex_coupling_mass(particle) {
            true => self.numerator_mass(particle),
            false => self.mass(particle).into(),
        }
    }

    /// The mass y in a fermion's Higgs coupling y/v.
    pub(super) fn yukawa(&self, fermion: Particle) -> Constant {
        let own = self.yukawas[fermion.flavour()].clone();
        own.unwrap_or_else(|| self.coupling_mass(fermion))
    }

    /// Whether the CKM element of these generations of an up-type and a down-type quark is not zero.
    pub fn mixes(&self, up: usize, down: usize) -> bool {
        !self.mixing[up][down].is_zero()
    }

    /// The CKM element of an up-type and a down-type quark.
    pub(super) fn mixing(&self, up: Particle, down: Particle) -> Constant {
        self.mixing[up.generation()][down.generation()].clone()
    }

    pub(super) fn check_mixing_angle(&self) -> Result<()> {
        if let Some([w, z]) = self.masses_without_angle {
            fail!(
                InvalidValue,
                "mass(24) = {w} must be below mass(23) = {z}, or there is no weak mixing angle"
            );
        }
        Ok(())
    }

    /// The variable of a quantity that depends on the mixing angle, and so is complex if M_W or M_Z is.
    pub(super) fn weak(&self, quantity: Quantity) -> Variable {
        let is_real = |boson| !self.has_complex_coupling_mass(boson);
        Variable::new(quantity, is_real(Particle::W) && is_real(Particle::Z))
    }

    /// Whether exchanging two generations of quarks, or of leptons, leaves every coupling as it is.
    /// A quark with a width is like no other, since a process gives each species its own treatment.
    pub fn generations_are_alike(&self, quarks: bool, [a, b]: [usize; 2]) -> bool {
        let mut other = [0, 1, 2];
        other.swap(a, b);
        let is_alike = |f: Particle| {
            let twin = f.in_generation(other[f.generation()]);
            let describe = |f: Particle| (self.mass(f), self.yukawa(f));
            f == twin || (describe(f) == describe(twin) && !self.has_width(f))
        };
        let mixes_alike =
            |at: usize| self.mixing[at / 3][at % 3] == self.mixing[other[at / 3]][other[at % 3]];
        let mut fermions = Particle::fermions().filter(|f| f.is_quark() == quarks);
        fermions.all(is_alike) && (!quarks || (0..9).all(mixes_alike))
    }
}
