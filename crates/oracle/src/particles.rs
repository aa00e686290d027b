//! The particles of the Standard Model, named by their PDG codes, and the legs of a process.

/// A PDG code. An antiparticle has the negative code of its particle.
pub type Pdg = i32;

/// The gluon.
pub const GLUON: Pdg = 21;
/// The photon.
pub const PHOTON: Pdg = 22;
/// The Z boson.
pub const Z: Pdg = 23;
/// The W⁺ boson.
pub const W: Pdg = 24;
/// The Higgs boson.
pub const HIGGS: Pdg = 25;
/// The colourless gluon that turns U(N) into SU(N), as [`crate::colour`] tells. It is never a leg.
pub const U1_GLUON: Pdg = 9;

/// The quarks and the leptons.
pub const FERMIONS: [Pdg; 12] = [1, 2, 3, 4, 5, 6, 11, 12, 13, 14, 15, 16];

/// MadGraph's names, each with its code.
#[rustfmt::skip]
pub const NAMES: [(&str, Pdg); 30] = [
    ("d", 1), ("u", 2), ("s", 3), ("c", 4), ("b", 5), ("t", 6),
    ("d~", -1), ("u~", -2), ("s~", -3), ("c~", -4), ("b~", -5), ("t~", -6),
    ("e-", 11), ("ve", 12), ("mu-", 13), ("vm", 14), ("ta-", 15), ("vt", 16),
    ("e+", -11), ("ve~", -12), ("mu+", -13), ("vm~", -14), ("ta+", -15), ("vt~", -16),
    ("g", GLUON), ("a", PHOTON), ("z", Z), ("w+", W), ("w-", -W), ("h", HIGGS),
];

/// The particle of this name.
pub fn named(name: &str) -> Option<Pdg> {
    NAMES.iter().find(|n| n.0 == name).map(|n| n.1)
}

/// Whether this is a quark or an antiquark.
pub fn is_quark(pdg: Pdg) -> bool {
    pdg.abs() <= 6
}

/// Whether this particle has colour.
pub fn is_parton(pdg: Pdg) -> bool {
    is_quark(pdg) || pdg == GLUON
}

/// Whether this is a quark, a lepton or one of their antiparticles.
pub fn is_fermion(pdg: Pdg) -> bool {
    FERMIONS.contains(&pdg.abs())
}

/// The antiparticle.
pub fn anti(pdg: Pdg) -> Pdg {
    if is_fermion(pdg) || pdg.abs() == W {
        -pdg
    } else {
        pdg
    }
}

/// Three times the electric charge, in units of the positron's.
pub fn three_charge(pdg: Pdg) -> i32 {
    pdg.signum()
        * match pdg.abs() {
            1 | 3 | 5 => -1,
            2 | 4 | 6 => 2,
            11 | 13 | 15 => -3,
            W => 3,
            _ => 0,
        }
}

/// The helicities of a particle. Those of a fermion are doubled, so that all are whole numbers.
pub fn helicities(pdg: Pdg) -> &'static [i32] {
    match pdg.abs() {
        HIGGS => &[0],
        Z | W => &[-1, 0, 1],
        _ => &[-1, 1],
    }
}

/// The external particles of a process, the incoming ones first.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Legs {
    /// The number of incoming legs: one or two.
    pub n_in: usize,
    /// The physical particles.
    pub pdg: Vec<Pdg>,
}

impl Legs {
    /// Whether this leg is incoming.
    pub fn is_incoming(&self, leg: usize) -> bool {
        leg < self.n_in
    }

    /// The particle that flows into the graph at this leg. An outgoing particle is an incoming
    /// antiparticle of the opposite momentum.
    pub fn flowing_in(&self, leg: usize) -> Pdg {
        if self.is_incoming(leg) {
            self.pdg[leg]
        } else {
            anti(self.pdg[leg])
        }
    }

    /// The legs that have colour.
    pub fn partons(&self) -> impl Iterator<Item = usize> {
        (0..self.pdg.len()).filter(|&leg| is_parton(self.pdg[leg]))
    }

    /// Helicity configurations are numbered as digits make a number, with the first leg as the
    /// lowest digit. This is the value of a leg's digit.
    pub fn helicity_stride(&self, leg: usize) -> usize {
        let lower = &self.pdg[..leg];
        lower.iter().map(|&pdg| helicities(pdg).len()).product()
    }

    /// The number of helicity configurations.
    pub fn n_configurations(&self) -> usize {
        self.helicity_stride(self.pdg.len())
    }

    /// The helicity of each leg in the configuration of this number.
    pub fn configuration(&self, number: usize) -> Vec<i32> {
        let helicity = |leg| {
            let states = helicities(self.pdg[leg]);
            states[number / self.helicity_stride(leg) % states.len()]
        };
        (0..self.pdg.len()).map(helicity).collect()
    }

    /// The number of the configuration with these helicities.
    pub fn number(&self, configuration: &[i32]) -> usize {
        let digit =
            |leg: usize| helicities(self.pdg[leg]).partition_point(|&h| h < configuration[leg]);
        (0..self.pdg.len())
            .map(|leg| digit(leg) * self.helicity_stride(leg))
            .sum()
    }

    /// The number of spin and colour states of the incoming particles, for `n` colours.
    pub fn average_divisor(&self, n: f64) -> f64 {
        let colours = |pdg| match pdg {
            GLUON => n * n - 1.,
            _ if is_quark(pdg) => n,
            _ => 1.,
        };
        let states = |&pdg: &Pdg| helicities(pdg).len() as f64 * colours(pdg);
        self.pdg[..self.n_in].iter().map(states).product()
    }
}
