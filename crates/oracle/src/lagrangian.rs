//! The interactions of the Standard Model in the unitary gauge.
//!
//! The covariant derivative is ∂ − i g A, so a fermion couples as +g ψ̄ A̸ ψ. A field is named by
//! the particle that it annihilates: the quark field ψ is `2`, and ψ̄ is `-2`. These are terms of
//! the Lagrangian and not Feynman rules, so they have their factors 1/n! and no factor i.

use crate::model::Model;
use crate::orders::Powers;
use crate::particles::{FERMIONS, GLUON, HIGGS, PHOTON, Pdg, U1_GLUON, W, Z, three_charge};
use crate::vertices::Structure::{self, *};
use num_complex::Complex64;
use std::f64::consts::{FRAC_1_SQRT_2, PI};

/// The term `coupling` × `structure`(`fields`) × hⁿ. Colour matrices are multiplied in the order
/// of the fields, and traced if there are only gluons.
#[derive(Clone, Debug)]
pub struct Interaction {
    /// The constant in front, with g_s set to 1.
    pub coupling: Complex64,
    /// How the fields are contracted.
    pub structure: Structure,
    /// The spinors and vectors.
    pub fields: Vec<Pdg>,
    /// The power n of the Higgs field.
    pub n_higgs: usize,
    /// The powers of g_s and e in the coupling.
    pub powers: Powers,
}

impl Interaction {
    /// A term in which each field beyond the second brings one power of e.
    fn electroweak(coupling: Complex64, structure: Structure, fields: &[Pdg], n: usize) -> Self {
        let qed = (fields.len() + n - 2) as u32;
        Self {
            coupling,
            structure,
            fields: fields.to_vec(),
            n_higgs: n,
            powers: Powers { qed, qcd: 0 },
        }
    }

    /// A term in which each field beyond the second brings one power of g_s.
    fn strong(coupling: Complex64, structure: Structure, fields: &[Pdg]) -> Self {
        let qcd = fields.len() as u32 - 2;
        Self {
            powers: Powers { qed: 0, qcd },
            ..Self::electroweak(coupling, structure, fields, 0)
        }
    }

    /// Whether this is a vertex of the infinitely heavy top quark.
    pub fn is_heavy_top(&self) -> bool {
        self.n_higgs > 0 && self.powers.qcd > 0
    }

    /// Whether it has W, Z, Higgs bosons and photons alone.
    pub fn is_among_electroweak_bosons(&self) -> bool {
        let is_electroweak = |field: &Pdg| matches!(field.abs(), PHOTON | Z | W);
        self.fields.iter().all(is_electroweak)
    }
}

/// All interactions, with up to `max_higgs` Higgs fields at a vertex of the heavy top quark.
///
/// `mass` gives the masses that stand in couplings, which may be complex. Which terms there are,
/// and their order, does not depend on it.
pub fn interactions(
    model: &Model,
    mass: impl Fn(Pdg) -> Complex64,
    max_higgs: usize,
) -> Vec<Interaction> {
    let e = Complex64::from((4. * PI * model.alpha).sqrt());
    let cos = mass(W) / mass(Z);
    let sin = (1. - cos * cos).sqrt();
    let vev = 2. * mass(W) * sin / e;

    let mut terms = strong_interactions(model);
    terms.extend(fermion_currents(model, e, sin, cos));
    terms.extend(gauge_self_interactions(e, sin, cos));
    terms.extend(higgs_interactions(model, mass, vev));
    if model.higgs_gluon {
        terms.extend(heavy_top_interactions(vev, max_higgs));
    }
    terms
}

/// The terms of −¼ Gᵃ_μν Gᵃ^μν with two, three and four gluons, and that of the U(1) gluon.
///
/// The gluon field is a matrix Aᵃ 𝒯ᵃ with tr 𝒯ᵃ𝒯ᵇ = δᵃᵇ, so that its coupling is g_s/√2.
fn yang_mills() -> [Interaction; 4] {
    let g = Complex64::from(FRAC_1_SQRT_2);
    [
        Interaction::strong(0.5.into(), TwoVectors, &[U1_GLUON; 2]),
        Interaction::strong(0.5.into(), TwoVectors, &[GLUON; 2]),
        Interaction::strong(g / 3., ThreeVectors, &[GLUON; 3]),
        Interaction::strong(g * g / 4., FourVectors, &[GLUON; 4]),
    ]
}

/// QCD. The U(1) gluon has an imaginary coupling, so that its exchange gives the factor −1/N.
fn strong_interactions(model: &Model) -> Vec<Interaction> {
    let g = Complex64::from(FRAC_1_SQRT_2);
    let g_u1 = g * Complex64::I / model.n_colours.sqrt();
    let vector = Current {
        left: Complex64::ONE,
        right: Complex64::ONE,
    };
    // The terms with two gluons are the kinetic ones, and make the propagators.
    let mut terms = yang_mills()[2..].to_vec();
    for q in 1..=6 {
        terms.push(Interaction::strong(g, vector, &[-q, GLUON, q]));
        terms.push(Interaction::strong(g_u1, vector, &[-q, U1_GLUON, q]));
    }
    terms
}

/// e Q ψ̄ A̸ ψ + (g/cos θ) ψ̄ Z̸ (T₃ P_L − Q sin²θ) ψ + (g/√2) (V ū W̸⁺ P_L d + h.c.), with
/// g = e/sin θ.
fn fermion_currents(
    model: &Model,
    e: Complex64,
    sin: Complex64,
    cos: Complex64,
) -> Vec<Interaction> {
    let mut terms = Vec::new();
    let mut add = |coupling, left, right, fields: [Pdg; 3]| {
        let current = Current { left, right };
        terms.push(Interaction::electroweak(coupling, current, &fields, 0));
    };
    for f in FERMIONS {
        let charge = Complex64::from(f64::from(three_charge(f)) / 3.);
        if three_charge(f) != 0 {
            add(e, charge, charge, [-f, PHOTON, f]);
        }
        let isospin = if f % 2 == 0 { 0.5 } else { -0.5 };
        let right = -charge * sin * sin;
        add(e / (sin * cos), isospin + right, right, [-f, Z, f]);
    }
    let quarks = [2, 4, 6].map(|up| [1, 3, 5].map(|down| (up, down, model.ckm(up, down))));
    let leptons = [12, 14, 16].map(|neutrino| (neutrino, neutrino - 1, Complex64::ONE));
    for &(up, down, mixing) in quarks.as_flattened().iter().chain(&leptons) {
        if mixing != Complex64::ZERO {
            let g = e / sin * FRAC_1_SQRT_2;
            add(g, mixing, Complex64::ZERO, [-up, W, down]);
            add(g, mixing.conj(), Complex64::ZERO, [-down, -W, up]);
        }
    }
    terms
}

/// The Yang-Mills terms of SU(2), with W³ = sin θ A + cos θ Z.
fn gauge_self_interactions(e: Complex64, sin: Complex64, cos: Complex64) -> Vec<Interaction> {
    let g = e / sin;
    let term = |coupling, structure, fields: &[Pdg]| {
        Interaction::electroweak(coupling, structure, fields, 0)
    };
    let neutral = [(PHOTON, g * sin), (Z, g * cos)];
    let mut terms = vec![term(g * g / 4., FourVectors, &[W, -W, W, -W])];
    for (a, g_a) in neutral {
        terms.push(term(g_a, ThreeVectors, &[a, W, -W]));
        for (b, g_b) in neutral {
            terms.push(term(-g_a * g_b / 2., FourVectors, &[W, a, -W, b]));
        }
    }
    terms
}

/// (M_W² W⁺·W⁻ + ½ M_Z² Z·Z)(1 + h/v)² − M_H² (h³/2v + h⁴/8v²) − (y/v) h ψ̄ψ.
fn higgs_interactions(
    model: &Model,
    mass: impl Fn(Pdg) -> Complex64,
    v: Complex64,
) -> Vec<Interaction> {
    let term = Interaction::electroweak;
    let [w2, z2, h2] = [W, Z, HIGGS].map(|boson| mass(boson).powi(2));
    let mut terms = vec![
        term(2. * w2 / v, Metric, &[W, -W], 1),
        term(w2 / (v * v), Metric, &[W, -W], 2),
        term(z2 / v, Metric, &[Z, Z], 1),
        term(z2 / (2. * v * v), Metric, &[Z, Z], 2),
        term(-h2 / (2. * v), One, &[], 3),
        term(-h2 / (8. * v * v), One, &[], 4),
    ];
    for f in FERMIONS.into_iter().filter(|&f| model.yukawa(f) != 0.) {
        // A Yukawa mass that equals the fermion's mass is complex where that is.
        let y = model.yukawa(f);
        let y = if y == model.mass(f) {
            mass(f)
        } else {
            y.into()
        };
        terms.push(term(-y / v, Yukawa, &[-f, f], 1));
    }
    terms
}

/// α_s/(12π) Gᵃ_μν Gᵃ^μν ln(1 + h/v), which is the Yang-Mills Lagrangian times
/// −g_s²/(12π²) ln(1 + h/v).
fn heavy_top_interactions(v: Complex64, max_higgs: usize) -> Vec<Interaction> {
    let mut terms = Vec::new();
    for n in 1..=max_higgs {
        let of_logarithm = -(-v).powi(-(n as i32)) / n as f64;
        for mut term in yang_mills() {
            term.coupling *= -of_logarithm / (12. * PI * PI);
            term.n_higgs = n;
            term.powers.qcd += 2;
            term.powers.qed += n as u32;
            terms.push(term);
        }
    }
    terms
}
