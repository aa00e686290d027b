//! The table of the Standard Model's vertices, in the unitary gauge for W and Z and the Feynman
//! gauge for photons. Those of gluons hold in both gauges of `amplitude/gauge.rs`.
//!
//! All three fields of a vertex are outgoing. Its Feynman rule is i × coupling × Lorentz structure
//! × colour rule, times g_s/√2 for each order in QCD, with generators that have tr TᵃTᵇ = δᵃᵇ.
//! The covariant derivatives are ∂ − i g A. A contact vertex of four fields is two rows that meet
//! in an auxiliary field, which propagates with the factor 1.
//!
//! Signs and couplings are those of MadGraph's `sm` model, whose names (FFV, VVS, ...) stand beside
//! each Lagrangian. Equation numbers are those of Weinzierl, hep-ph/0510157.
//!
//! To add a vertex, add its row here. A new Lorentz structure also needs its operations in
//! `amplitude/currents/lorentz.rs` and a kernel in `kernels/`.

use super::Structure;
use super::constant::{Constant, Quantity, Variable};
use super::values::charge;
use crate::error::Result;
use crate::numeric::Complex;
use crate::particle::Particle;
use std::f64::consts::PI;

/// What runs along a line of a graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Field {
    Particle(Particle),
    /// The commutator in the SU(2) field strength, with this charge.
    WeakTensor(i8),
    /// So many Higgs fields at one point, two or more. Its two ends differ, and the flag marks the one that
    /// makes it.
    HiggsPower(u8, bool),
}

impl Field {
    pub fn anti(self) -> Self {
        match self {
            Self::Particle(particle) => Self::Particle(particle.anti()),
            Self::WeakTensor(charge) => Self::WeakTensor(-charge),
            Self::HiggsPower(power, is_source) => Self::HiggsPower(power, !is_source),
        }
    }

    pub fn particle(self) -> Option<Particle> {
        match self {
            Self::Particle(particle) => Some(particle),
            _ => None,
        }
    }

    /// Gives the end of hⁿ that a vertex with so many Higgs fields has.
    fn higgs(power: u8) -> Self {
        match power {
            1 => Self::Particle(Particle::HIGGS),
            _ => Self::HiggsPower(power, false),
        }
    }

    pub fn is_coloured(self) -> bool {
        self.particle().is_some_and(Particle::is_parton)
    }
}

/// The Lorentz structure of a vertex, for its fields 1, 2 and 3 with momenta p and polarisations ε.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lorentz {
    /// ū₁ ε̸₃ (g_R P_R + g_L P_L) v₂.
    FermionVector,
    /// ū₁ v₂.
    FermionScalar,
    /// (ε₁·ε₂)(p₁ − p₂)·ε₃ + cyclic.
    ThreeVectors,
    /// ε₁^μ ε₂^ν T_μν.
    VectorsTensor,
    /// `ThreeVectors` and `VectorsTensor` together, as a gluon current carries its own tensor.
    YangMills,
    /// ε₁·ε₂.
    VectorsScalar,
    /// −½ F₁^μν F₂_μν, where F = p ∧ ε − T is a gluon current's whole field strength.
    FieldStrengths,
    /// 1.
    ThreeScalars,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum ColourRule {
    /// δ between the two coloured fields, if there are any.
    Delta,
    /// Tᵃ between the quarks.
    Generator,
    /// tr([T¹, T²] T³).
    Commutator,
}

/// The powers of g_s and e in an amplitude, counted as MadGraph does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Order {
    pub qed: u32,
    pub qcd: u32,
}

impl std::ops::Add for Order {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (qed, qcd) = (self.qed + other.qed, self.qcd + other.qcd);
        Self { qed, qcd }
    }
}

const STRONG: Order = Order { qed: 0, qcd: 1 };
const WEAK: Order = Order { qed: 1, qcd: 0 };
/// The order of the Higgs-gluon vertex, which alone has more than one power.
pub(crate) const EFFECTIVE: Order = Order { qed: 1, qcd: 2 };

#[derive(Clone)]
pub(crate) struct Vertex {
    pub fields: [Field; 3],
    pub lorentz: Lorentz,
    pub colour: ColourRule,
    /// g_R and g_L. They are equal unless the vertex is chiral.
    pub couplings: [Constant; 2],
    pub order: Order,
}

impl Vertex {
    /// Whether all its fields are W, Z or Higgs bosons or photons, or auxiliary fields of those.
    pub fn is_among_electroweak_bosons(&self) -> bool {
        let mut particles = self.fields.iter().filter_map(|field| field.particle());
        particles.all(|particle| !particle.is_fermion() && !particle.is_gluon())
    }

    /// The vertex after charge conjugation of the quarks and gluons alone, which leaves QCD as it is.
    pub fn with_quarks_reversed(&self) -> Self {
        let ([first, second, boson], [right, left]) = (self.fields, &self.couplings);
        let mut reversed = self.clone();
        if self.colour == ColourRule::Delta && first.particle().is_some_and(Particle::is_quark) {
            reversed.fields = [second.anti(), first.anti(), boson];
            if self.lorentz == Lorentz::FermionVector {
                reversed.couplings = [-left, -right];
            }
        }
        reversed
    }
}

/// Equal couplings g_R and g_L.
fn vector_like(coupling: impl Into<Constant>) -> [Constant; 2] {
    let coupling = coupling.into();
    [coupling.clone(), coupling]
}

/// The kind of a vertex is all that its row has beside fields and couplings.
type Kind = (Lorentz, ColourRule, Order);

struct VertexTable<'a> {
    structure: &'a Structure,
    rows: Vec<Vertex>,
    /// The unit of charge e, g = e / sin θ, and the Higgs field's vacuum value v.
    e: Variable,
    g: Variable,
    v: Variable,
}

impl VertexTable<'_> {
    fn row(&mut self, fields: [Field; 3], kind: Kind, couplings: [Constant; 2]) {
        let (lorentz, colour, order) = kind;
        self.rows.push(Vertex {
            fields,
            lorentz,
            colour,
            couplings,
            order,
        });
    }

    fn weak(&mut self, fields: [Field; 3], lorentz: Lorentz, coupling: impl Into<Constant>) {
        let kind = (lorentz, ColourRule::Delta, WEAK);
        self.row(fields, kind, vector_like(coupling));
    }

    fn current(&mut self, particles: [Particle; 3], couplings: [Constant; 2]) {
        let kind = (Lorentz::FermionVector, ColourRule::Delta, WEAK);
        self.row(particles.map(Field::Particle), kind, couplings);
    }

    /// L = −¼ G² + q̄ iD̸ q. Its quark-gluon, three-gluon and four-gluon vertices are (72), (74) and
    /// (76), with the colour factors (73), (75) and (77).
    fn strong(&mut self) {
        let gluon = Field::Particle(Particle::GLUON);
        let kind = (Lorentz::YangMills, ColourRule::Commutator, STRONG);
        self.row([gluon; 3], kind, vector_like(1.0));
        for quark in Particle::QUARKS {
            let fields = [quark, quark.anti(), Particle::GLUON].map(Field::Particle);
            let kind = (Lorentz::FermionVector, ColourRule::Generator, STRONG);
            self.row(fields, kind, vector_like(1.0));
        }
    }

    /// L = e Q f̄ A̸ f (FFV).
    fn electromagnetic(&mut self) {
        for f in Particle::fermions() {
            let coupling = self.e * charge(f);
            self.current([f, f.anti(), Particle::PHOTON], vector_like(coupling));
        }
    }

    /// L = (g/cos θ) f̄ Z̸ (T₃ P_L − Q sin²θ) f + (g/√2) (V_ud ū W̸⁺ P_L d + h.c.) − (y/v) h f̄ f
    /// (FFV, FFS). Its field W⁺ makes an outgoing W⁻.
    fn weak_fermions(&mut self) {
        let (structure, charged) = (self.structure, self.g * Complex::from(0.5).sqrt());
        for f in Particle::fermions() {
            let right = structure.weak(Quantity::RightZ) * charge(f);
            let left = structure.weak(Quantity::LeftZ(f.in_generation(0))).into();
            self.current([f, f.anti(), Particle::Z], [right, left]);
            let fields = [f, f.anti(), Particle::HIGGS].map(Field::Particle);
            let yukawa = -structure.yukawa(f) / self.v;
            self.weak(fields, Lorentz::FermionScalar, yukawa);
        }
        for up in Particle::fermions().filter(|f| f.is_up_type()) {
            for down in Particle::fermions().filter(|f| !f.is_up_type()) {
                let mixing = match (up.is_quark(), down.is_quark()) {
                    (true, true) => structure.mixing(up, down),
                    (false, false) if up.generation() == down.generation() => 1.0.into(),
                    _ => continue,
                };
                let (minus, plus) = (Particle::W.anti(), Particle::W);
                let left = |mixing: &Constant| [Constant::ZERO, &charged * mixing];
                self.current([up, down.anti(), minus], left(&mixing));
                self.current([down, up.anti(), plus], left(&mixing.conj()));
            }
        }
    }

    /// L = −¼ Wᵃ_μν Wᵃ^μν (VVV, VVVV). Each coupling is a structure constant of SU(2), for
    /// (W⁻, W⁺, W³).
    fn weak_bosons(&mut self) {
        let [minus, plus] = [Particle::W.anti(), Particle::W].map(Field::Particle);
        let tensor = Field::WeakTensor;
        self.weak([minus, plus, tensor(0)], Lorentz::VectorsTensor, self.g);
        let to_z = self.g * self.structure.weak(Quantity::Cosine);
        for (boson, coupling) in [(Particle::PHOTON, &self.e.into()), (Particle::Z, &to_z)] {
            let neutral = Field::Particle(boson);
            self.weak([minus, plus, neutral], Lorentz::ThreeVectors, coupling);
            for fields in [[neutral, minus, tensor(1)], [plus, neutral, tensor(-1)]] {
                self.weak(fields, Lorentz::VectorsTensor, coupling);
            }
        }
    }

    /// Makes the product of so many Higgs currents from one of them and the product of the others.
    /// Beyond two, any of them can be the one.
    fn higgs_power(&mut self, power: u8) {
        let [others, one, product] = [power - 1, 1, power].map(Field::higgs);
        let ways = if power == 2 { 1.0 } else { f64::from(power) };
        let share = Complex::ONE / ways.into();
        self.weak([others, one, product.anti()], Lorentz::ThreeScalars, share);
    }

    /// L = (M_W² W⁺·W⁻ + ½ M_Z² Z·Z)(1 + h/v)² − ½ M_H² h² (1 + h/2v)² (VVS, VVSS, SSS, SSSS).
    fn higgs(&mut self) {
        let (higgs, pair, v) = (Field::higgs(1), Field::higgs(2), self.v);
        let structure = self.structure;
        let squared =
            |particle| structure.coupling_mass(particle) * structure.coupling_mass(particle);
        self.higgs_power(2);
        for boson in [Particle::W, Particle::Z] {
            let [a, b] = [boson, boson.anti()].map(Field::Particle);
            let coupling = squared(boson) * 2.0 / v;
            self.weak([a, b, higgs], Lorentz::VectorsScalar, &coupling);
            self.weak([a, b, pair], Lorentz::VectorsScalar, coupling / v);
        }
        let coupling = -squared(Particle::HIGGS) * 3.0 / v;
        self.weak([higgs; 3], Lorentz::ThreeScalars, &coupling);
        // Four Higgs fields fall into a source and the rest in six ways.
        let sixth = coupling / (v * 6.0);
        self.weak([higgs, higgs, pair], Lorentz::ThreeScalars, sixth);
    }

    /// L = α_s/(12π) Gᵃ_μν Gᵃ^μν ln(1 + h/v), up to the `most` Higgs fields. This is the low-energy
    /// theorem: a constant h raises the top's mass by the factor 1 + h/v, and with it the coupling
    /// below the top. The logarithm's n-th derivative is −(n − 1)! (−1/v)ⁿ, and the vertex's two orders
    /// in QCD bring 2πα_s.
    fn higgs_gluon(&mut self, most: u8) {
        let gluon = Field::Particle(Particle::GLUON);
        let mut coupling = (self.v * (6.0 * PI) * PI).inverse();
        for power in 1..=most {
            if power > 2 {
                self.higgs_power(power);
            }
            let kind = (Lorentz::FieldStrengths, ColourRule::Delta, EFFECTIVE);
            let fields = [gluon, gluon, Field::higgs(power)];
            self.row(fields, kind, vector_like(&coupling));
            coupling = -coupling * f64::from(power) / self.v;
        }
    }
}

/// How much of the table a process can need.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Sector {
    Strong,
    /// QCD with photons on quark lines, which need no mixing angle.
    Electromagnetic,
    Whole,
}

/// The vertices of `sector` whose couplings do not vanish in this structure, for so many `legs`.
pub(crate) fn vertices(structure: &Structure, sector: Sector, legs: usize) -> Result<Vec<Vertex>> {
    let mut table = VertexTable {
        structure,
        rows: Vec::new(),
        e: Variable::new(Quantity::UnitCharge, true),
        g: structure.weak(Quantity::WeakCoupling),
        v: structure.weak(Quantity::Vev),
    };
    table.strong();
    // α is not known without the mixing angle, if it follows from G_F.
    if sector == Sector::Whole || (sector > Sector::Strong && structure.has_g_fermi) {
        structure.check_mixing_angle()?;
        table.weak_fermions();
        table.weak_bosons();
        table.higgs();
        if structure.higgs_gluon {
            table.higgs_gluon(legs.saturating_sub(2) as u8);
        }
    }
    if sector > Sector::Strong {
        table.electromagnetic();
    }
    let is_coupled = |row: &Vertex| row.couplings != [Constant::ZERO; 2];
    Ok(table.rows.into_iter().filter(is_coupled).collect())
}
