//! A lepton pair and a quark pair, with or without a gluon. One formula, with all legs outgoing,
//! serves annihilation, deep inelastic scattering and Drell-Yan, so it tests their crossing.

use crate::common::graphs::charge_thirds;
use crate::common::momenta::{dot, outgoing_momenta};
use crate::common::{
    SUMMED, Settings, all_helicities, assert_all_close, assert_close, born, by_helicity, casimir,
    changed, model, outgoing_codes, process, with_mixing,
};
use bornite::{Complex64, Model, Momentum, Process};
use std::f64::consts::PI;

/// Tree-level couplings from α, M_Z and M_W. Vertices are γ^μ (g_L P_L + g_R P_R).
pub struct Couplings<'a> {
    model: &'a Model,
    pub e2: f64,
    pub sin2: Complex64,
}

impl<'a> Couplings<'a> {
    pub fn new(model: &'a Model) -> Self {
        let mut couplings = Self {
            model,
            e2: 4.0 * PI * model.get("alpha").unwrap(),
            sin2: Complex64::ZERO,
        };
        couplings.sin2 = 1.0 - couplings.mass_squared(24) / couplings.mass_squared(23);
        couplings
    }

    /// M² − iMΓ.
    pub fn pole(&self, code: i32) -> Complex64 {
        let get = |name| self.model.get(&format!("{name}({code})")).unwrap();
        get("mass") * Complex64::new(get("mass"), -get("width"))
    }

    /// The M² of couplings and numerators.
    pub fn mass_squared(&self, code: i32) -> Complex64 {
        match self.model.get("complex_mass").unwrap() {
            1.0 => self.pole(code),
            _ => self.pole(code).re.into(),
        }
    }

    /// The Z's coupling to the fermion `code` of this chirality.
    pub fn z(&self, code: i32, chirality: i32) -> Complex64 {
        let isospin = f64::from(chirality < 0) * if code % 2 == 0 { 0.5 } else { -0.5 };
        (isospin - charge(code) * self.sin2) * (self.e2 / (self.sin2 * (1.0 - self.sin2))).sqrt()
    }

    /// g²/2 of the W.
    pub fn w_squared(&self) -> Complex64 {
        self.e2 / (2.0 * self.sin2)
    }

    pub fn mixing(&self, a: i32, b: i32) -> f64 {
        let (up, down) = if a % 2 == 0 { (a, b) } else { (b, a) };
        self.model.get(&format!("ckm({up},{down})")).unwrap()
    }

    /// v² = 4 M_W² sin²θ / e².
    pub fn vev_squared(&self) -> Complex64 {
        4.0 * self.mass_squared(24) * self.sin2 / self.e2
    }
}

pub fn charge(code: i32) -> f64 {
    f64::from(charge_thirds(code)) / 3.0
}

struct ClosedForm<'a> {
    process: &'a Process,
    codes: Vec<i32>,
    p: Vec<Momentum>,
    /// The lepton, antilepton, quark and antiquark.
    legs: [usize; 4],
    gluon: Option<usize>,
}

impl<'a> ClosedForm<'a> {
    fn new(process: &'a Process, point: &[Momentum]) -> Self {
        let codes = outgoing_codes(process.n_incoming(), process.pdg());
        let find = |kind| {
            codes
                .iter()
                .position(|c| std::ops::RangeInclusive::contains(&kind, c))
        };
        Self {
            process,
            p: outgoing_momenta(process, point),
            legs: [11..=16, -16..=-11, 1..=6, -6..=-1].map(|kind| find(kind).unwrap()),
            gluon: find(21..=21),
            codes,
        }
    }

    fn s(&self, a: usize, b: usize) -> f64 {
        2.0 * dot(self.p[a], self.p[b])
    }

    /// Couplings times propagators, for the chiralities of the two lines.
    fn exchange(&self, lepton: i32, quark: i32) -> Complex64 {
        let couplings = Couplings::new(self.process.model());
        let [l, _, q, anti_q] = self.legs.map(|leg| self.codes[leg]);
        let s = self.s(self.legs[0], self.legs[1]);
        if q == -anti_q {
            let z = couplings.z(l, lepton) * couplings.z(q, quark) / (s - couplings.pole(23));
            z + couplings.e2 * charge(l) * charge(q) / s
        } else {
            let left = f64::from(lepton < 0 && quark < 0) * couplings.mixing(q, -anti_q);
            left * couplings.w_squared() / (s - couplings.pole(24))
        }
    }

    /// The term of two chiralities and a gluon helicity, which is ignored if there is no gluon.
    fn term(&self, lepton: i32, quark: i32, gluon: i32) -> f64 {
        let [mut l, mut anti_l, q, anti_q] = self.legs;
        if lepton != quark {
            (l, anti_l) = (anti_l, l);
        }
        let get = |name| self.process.model().get(name).unwrap();
        let n = get("n_colours");
        let kinematics = match self.gluon {
            None => self.s(l, q) * self.s(anti_l, anti_q),
            Some(g) => {
                let top = if gluon == quark {
                    self.s(anti_l, anti_q)
                } else {
                    self.s(l, q)
                };
                let emission = self.s(l, anti_l) / (self.s(q, g) * self.s(anti_q, g));
                8.0 * PI * get("alpha_s") * casimir(1, n) * top * top * emission.abs()
            }
        };
        4.0 * n * self.exchange(lepton, quark).norm_sqr() * kinematics
    }

    /// Massive quarks are allowed where there is no gluon.
    fn sum(&self) -> f64 {
        let [l, anti_l, q, anti_q] = self.legs;
        let (masses, n) = (
            self.process.masses(),
            self.process.model().get("n_colours").unwrap(),
        );
        let gluon: &[i32] = if self.gluon.is_some() { &[-1, 1] } else { &[0] };
        let of_lepton = |lepton: i32| {
            let flip = (self.exchange(lepton, -1) * self.exchange(lepton, 1).conj()).re;
            let terms = gluon
                .iter()
                .map(|&g| self.term(lepton, -1, g) + self.term(lepton, 1, g));
            terms.sum::<f64>() + 8.0 * n * flip * masses[q] * masses[anti_q] * self.s(l, anti_l)
        };
        // Each crossed fermion gives a sign; with a gluon, `term` has dropped it.
        let decays = self.process.n_incoming() == 1;
        (of_lepton(-1) + of_lepton(1)) * if decays { -1.0 } else { 1.0 }
    }

    fn with_helicities(&self, physical: &[i32]) -> f64 {
        let outgoing = |leg: usize| physical[leg] * self.p[leg][0].signum() as i32;
        let [l, anti_l, q, anti_q] = self.legs.map(outgoing);
        f64::from(l == -anti_l && q == -anti_q) * self.term(l, q, self.gluon.map_or(0, outgoing))
    }
}

const MASSLESS: [&str; 18] = [
    "e+ e- > u u~",
    "mu- mu+ > d~ d",
    "ta+ ta- > c c~ g",
    "e- e+ > g b b~",
    "vm vm~ > d d~ g",
    "e- u > e- u",
    "d~ e+ > e+ d~ g",
    "e- g > e- d d~",
    "vt u > vt u g",
    "u u~ > e+ e-",
    "d~ d > ve ve~ g",
    "g d > d mu+ mu-",
    "u d~ > e+ ve",
    "s u~ > ta- vt~ g",
    "g c > vm mu+ b",
    "e- u > ve s g",
    "vm~ g > mu+ c~ d",
    "e+ ve > u b~ g",
];

const SCHEMES: [Settings; 5] = [
    &[],
    &[("complex_mass", 1.0)],
    &[("width(23)", 0.0), ("width(24)", 0.0)],
    &[
        ("n_colours", 4.0),
        ("mass(23)", 100.0),
        ("mass(24)", 70.0),
        ("width(23)", 20.0),
    ],
    &[
        ("complex_mass", 1.0),
        ("width(23)", 15.0),
        ("width(24)", 25.0),
        ("alpha", 0.01),
    ],
];

fn scheme(settings: Settings) -> Model {
    with_mixing(changed(model(SUMMED), settings))
}

#[test]
fn annihilation_scattering_and_drell_yan_in_each_width_scheme() {
    for settings in SCHEMES {
        for text in MASSLESS {
            let process = process(&scheme(settings), text);
            for (seed, energy) in [10.0, 91.0, 130.0, 3000.0].into_iter().enumerate() {
                let p = process.random_point(energy, seed as u64).unwrap();
                let (expected, what) = (
                    ClosedForm::new(&process, &p).sum(),
                    (text, energy, settings),
                );
                assert_close(born(&process, &p), expected, 1e-11, format!("{what:?}"));
            }
        }
    }
}

/// Parity violation fixes the sign of every helicity, the gluon's too.
#[test]
fn each_helicity_is_that_of_the_physical_particle() {
    for text in MASSLESS {
        let process = process(&scheme(&[]), text);
        let (p, all) = (
            process.random_point(150.0, 5).unwrap(),
            all_helicities(&process),
        );
        let form = ClosedForm::new(&process, &p);
        let expected: Vec<f64> = all.iter().map(|h| form.with_helicities(h)).collect();
        let found = by_helicity(&process, &p, &all.concat());
        assert_all_close(&found, &expected, form.sum(), 1e-12, text);
    }
}

#[test]
fn massive_quarks_of_equal_and_unequal_mass() {
    for settings in SCHEMES {
        let model = changed(scheme(settings), &[("mass(5)", 4.7), ("mass(4)", 1.5)]);
        for (text, energy) in [
            ("e+ e- > t t~", 360.0),
            ("e+ e- > b~ b", 12.0),
            ("ve ve~ > t t~", 900.0),
            ("e- t > e- t", 400.0),
            ("b b~ > mu+ mu-", 20.0),
            ("e+ ve > t b~", 200.0),
            ("vm s > mu- c", 6.0),
            ("t > b e+ ve", 0.0),
            ("t~ > e- ve~ d~", 0.0),
            ("b > c ta- vt~", 0.0),
        ] {
            let process = process(&model, text);
            let p = process.random_point(energy, 2).unwrap();
            let expected = ClosedForm::new(&process, &p).sum();
            assert_close(
                born(&process, &p),
                expected,
                1e-11,
                format!("{text}, {settings:?}"),
            );
        }
    }
}

#[test]
fn derived_parameters_follow_from_alpha_and_the_masses() {
    for settings in SCHEMES {
        let model = model(settings);
        let couplings = Couplings::new(&model);
        assert_close(
            model.get("sin2_theta_w").unwrap(),
            couplings.sin2.re,
            1e-14,
            "sin²θ",
        );
        assert_close(
            model.get("vev").unwrap(),
            couplings.vev_squared().sqrt().re,
            1e-14,
            "v",
        );
    }
    // The default W mass is the one that this Fermi constant gives.
    assert_close(
        Model::new().get("g_fermi").unwrap(),
        1.16639e-5,
        1e-12,
        "G_F",
    );
}
