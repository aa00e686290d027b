//! The parameters of the Standard Model and of the subtraction, under the library's names.

use crate::particles::{GLUON, HIGGS, Pdg, W, Z};
use num_complex::Complex64;

/// The trace of a squared generator: tr TᵃTᵇ = T_R δᵃᵇ.
pub const T_R: f64 = 0.5;

/// The limits α on the phase space of the four kinds of dipoles, named by emitter and spectator.
#[derive(Clone, Copy, Debug)]
pub struct DipoleAlpha {
    /// Both are in the final state.
    pub ff: f64,
    /// The emitter is in the final state and the spectator in the initial state.
    pub fi: f64,
    /// The emitter is in the initial state and the spectator in the final state.
    pub if_: f64,
    /// Both are in the initial state.
    pub ii: f64,
}

/// All parameters. Masses and widths are in GeV, and are indexed by PDG codes.
#[derive(Clone, Debug)]
pub struct Model {
    masses: [f64; 26],
    widths: [f64; 26],
    yukawas: [Option<f64>; 26],
    ckm: [[f64; 7]; 7],
    ckm_phases: [[f64; 7]; 7],
    n_f: Option<usize>,
    /// The strong coupling, for a caller that has no other.
    pub alpha_s: f64,
    /// The electromagnetic coupling.
    pub alpha: f64,
    /// Whether couplings hold complex masses. With `None`, each process decides.
    pub complex_mass: Option<bool>,
    /// Whether Higgs bosons couple to gluons through an infinitely heavy top quark.
    pub higgs_gluon: bool,
    /// N of SU(N).
    pub n_colours: f64,
    /// Whether values are averaged over the initial spins and colours.
    pub average: bool,
    /// Whether values are divided by the symmetry factor of the final state.
    pub symmetry_factor: bool,
    /// The number of widths around its pole in which `$` drops a propagator.
    pub resonance_window: f64,
    /// The degree of polarisation P of each beam, whose helicity h has the weight (1 + hP)/2.
    pub beam_polarisation: [f64; 2],
    /// The limits on the phase space of the dipoles.
    pub dipole_alpha: DipoleAlpha,
    /// The free parameter κ of the dipoles in which a final gluon splits.
    pub dipole_kappa: f64,
    /// Whether there are dipoles for g → Q Q̄ with massive quarks.
    pub dipole_massive_splitting: bool,
    /// Whether I is for dimensional reduction.
    pub dimensional_reduction: bool,
}

impl Default for Model {
    fn default() -> Self {
        let mut model = Self {
            masses: [0.; 26],
            widths: [0.; 26],
            yukawas: [None; 26],
            ckm: [[0.; 7]; 7],
            ckm_phases: [[0.; 7]; 7],
            n_f: None,
            alpha_s: 0.118,
            alpha: 1. / 132.507,
            complex_mass: None,
            higgs_gluon: false,
            n_colours: 3.,
            average: true,
            symmetry_factor: true,
            resonance_window: 15.,
            beam_polarisation: [0.; 2],
            dipole_alpha: DipoleAlpha {
                ff: 1.,
                fi: 1.,
                if_: 1.,
                ii: 1.,
            },
            dipole_kappa: 2. / 3.,
            dipole_massive_splitting: false,
            dimensional_reduction: false,
        };
        for (pdg, mass, width) in [
            (6, 173., 1.4915),
            (Z, 91.188, 2.441404),
            (W, 80.419_002_445_756_16, 2.0476),
            (HIGGS, 125., 0.006382339),
        ] {
            model.masses[pdg as usize] = mass;
            model.widths[pdg as usize] = width;
        }
        for up in [2, 4, 6] {
            model.ckm[up][up - 1] = 1.;
        }
        model
    }
}

impl Model {
    /// Sets a parameter by its name in the library's manual, such as `mass(5)` or `ckm(2,3)`.
    pub fn set(&mut self, name: &str, value: f64) {
        let mut words = name.split(['(', ',', ')']).filter(|word| !word.is_empty());
        let stem = words.next().expect("a name");
        let codes: Vec<usize> = words.map(|w| w.parse().expect("a PDG code")).collect();
        let on = value == 1.;
        match (stem, &codes[..]) {
            ("mass", &[pdg]) => self.masses[pdg] = value,
            ("width", &[pdg]) => self.widths[pdg] = value,
            ("yukawa", &[pdg]) => self.yukawas[pdg] = Some(value),
            ("ckm", &[up, down]) => self.ckm[up][down] = value,
            ("ckm_phase", &[up, down]) => self.ckm_phases[up][down] = value,
            ("n_f", []) => self.n_f = Some(value as usize),
            ("alpha_s", []) => self.alpha_s = value,
            ("alpha", []) => self.alpha = value,
            ("complex_mass", []) => self.complex_mass = (value >= 0.).then_some(on),
            ("higgs_gluon", []) => self.higgs_gluon = on,
            ("n_colours", []) => self.n_colours = value,
            ("average", []) => self.average = on,
            ("symmetry_factor", []) => self.symmetry_factor = on,
            ("resonance_window", []) => self.resonance_window = value,
            ("beam_polarisation", &[beam]) => self.beam_polarisation[beam - 1] = value,
            ("dipole_alpha", []) => {
                for kind in ["ff", "fi", "if", "ii"] {
                    self.set(&format!("dipole_alpha_{kind}"), value);
                }
            }
            ("dipole_alpha_ff", []) => self.dipole_alpha.ff = value,
            ("dipole_alpha_fi", []) => self.dipole_alpha.fi = value,
            ("dipole_alpha_if", []) => self.dipole_alpha.if_ = value,
            ("dipole_alpha_ii", []) => self.dipole_alpha.ii = value,
            ("dipole_kappa", []) => self.dipole_kappa = value,
            ("dipole_massive_splitting", []) => self.dipole_massive_splitting = on,
            ("dimensional_reduction", []) => self.dimensional_reduction = on,
            // These tell the library how to compute, and have no part in the physics.
            ("precision" | "accuracy_target", []) => {}
            _ => panic!("the oracle has no parameter {name}"),
        }
    }

    /// The mass of a particle.
    pub fn mass(&self, pdg: Pdg) -> f64 {
        self.masses[pdg.unsigned_abs() as usize]
    }

    /// The width of a particle. A massless one has none.
    pub fn width(&self, pdg: Pdg) -> f64 {
        if self.mass(pdg) > 0. {
            self.widths[pdg.unsigned_abs() as usize]
        } else {
            0.
        }
    }

    /// The mass y in the coupling y/v of a fermion to the Higgs boson.
    pub fn yukawa(&self, pdg: Pdg) -> f64 {
        self.yukawas[pdg as usize].unwrap_or(self.mass(pdg))
    }

    /// The element of the CKM matrix that stands in ū W̸⁺ P_L d.
    pub fn ckm(&self, up: Pdg, down: Pdg) -> Complex64 {
        let (up, down) = (up as usize, down as usize);
        Complex64::from_polar(self.ckm[up][down], self.ckm_phases[up][down])
    }

    /// The Casimir T² of a parton: C_A for the gluon and C_F for quarks.
    pub fn casimir(&self, parton: Pdg) -> f64 {
        let n = self.n_colours;
        if parton == GLUON {
            n
        } else {
            T_R * (n * n - 1.) / n
        }
    }

    /// The quarks that have a mass.
    pub fn massive_quarks(&self) -> impl Iterator<Item = Pdg> {
        (1..=6).filter(|&quark| self.mass(quark) > 0.)
    }

    /// The `n_f` quarks that count as light in I, K and P. The massless ones come first.
    pub fn light_quarks(&self) -> Vec<Pdg> {
        let mut quarks: Vec<Pdg> = (1..=6).filter(|&quark| self.mass(quark) == 0.).collect();
        let n_f = self.n_f.unwrap_or(quarks.len());
        quarks.extend(self.massive_quarks());
        quarks.truncate(n_f);
        quarks
    }
}
