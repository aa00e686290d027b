//! What is left of a process when crossing, leg order, flavour names and mass values are taken
//! out. Processes of equal structure run the same program.
//!
//! Every leg is outgoing. *Slots* are the legs in a fixed order: gluons, quarks, antiquarks, then
//! the boson, or the lepton and the antilepton. *Items* are the slots with a lepton pair counted
//! once, and a set of items is a bit mask.

use crate::colour::Basis;

pub(crate) type Items = u32;

/// The quarks of one flavour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Flavour {
    /// Four components: massive, or joined by a W to a massive flavour.
    pub dirac: bool,
    /// Its propagator has a width.
    pub wide: bool,
    /// The neutral boson can attach to it.
    pub couples: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Boson {
    None,
    Higgs,
    Photon,
    /// A W or Z on its shell.
    Massive,
    /// A lepton pair; `left` if the right-handed one does not couple.
    Leptons {
        left: bool,
    },
}

impl Boson {
    pub fn is_chiral(self) -> bool {
        matches!(self, Self::Massive | Self::Leptons { .. })
    }

    /// The real states of its current.
    pub fn states(self) -> usize {
        match self {
            Self::None | Self::Higgs => 1,
            Self::Photon | Self::Leptons { .. } => 2,
            Self::Massive => 3,
        }
    }

    pub fn slots(self) -> usize {
        match self {
            Self::None => 0,
            Self::Leptons { .. } => 2,
            _ => 1,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Structure {
    pub gluons: usize,
    /// The flavour of each quark and antiquark, as a place in `flavours`.
    pub quarks: Vec<usize>,
    pub antiquarks: Vec<usize>,
    pub flavours: Vec<Flavour>,
    pub boson: Boson,
    /// The flavours of the quark and the antiquark of the line that emits a W.
    pub changed: Option<(usize, usize)>,
}

impl Structure {
    pub fn lines(&self) -> usize {
        self.quarks.len()
    }

    pub fn quark(&self, line: usize) -> usize {
        self.gluons + line
    }

    pub fn antiquark(&self, index: usize) -> usize {
        self.gluons + self.lines() + index
    }

    /// The item of the boson, which is also the number of partons.
    pub fn boson_item(&self) -> usize {
        self.gluons + 2 * self.lines()
    }

    pub fn items(&self) -> usize {
        self.boson_item() + self.boson.slots().min(1)
    }

    pub fn slots(&self) -> usize {
        self.boson_item() + self.boson.slots()
    }

    pub fn line_is_dirac(&self, line: usize) -> bool {
        self.flavours[self.quarks[line]].dirac
    }

    /// The real states of a closed quark line.
    pub fn line_states(&self, line: usize) -> usize {
        if self.line_is_dirac(line) { 4 } else { 2 }
    }

    pub fn has_widths(&self) -> bool {
        self.flavours.iter().any(|flavour| flavour.wide)
    }
}

/// Which spin states a program computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spins {
    /// Any orthogonal set, for the sum over all.
    Summed,
    /// The helicities that each lane asks for.
    One,
    /// Every helicity configuration.
    Each,
}

/// Which colour flows a program computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flows {
    /// The smallest basis: chains of commutators for gluons alone.
    Fewest,
    All,
    /// All, without the U(1) exchanges that 1/N suppresses.
    Leading,
}

/// Everything that fixes a program.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Request {
    pub structure: Structure,
    pub n_colours: f64,
    pub spins: Spins,
    pub flows: Flows,
    /// This many gluons have their two polarisations in different lanes, all of one point. With
    /// none, each lane is a point.
    pub lane_gluons: usize,
    /// Four lanes hold the real and imaginary parts of one point. For [`Spins::One`] with no widths.
    pub lane_parts: bool,
}

impl Request {
    /// Whether all lanes work on the same point.
    pub fn is_for_one_point(&self) -> bool {
        self.lane_gluons > 0 || self.lane_parts
    }

    pub fn basis(&self) -> Basis {
        let (gluons, lines) = (self.structure.gluons, self.structure.lines());
        Basis {
            gluons,
            lines,
            commutators: lines == 0 && self.flows == Flows::Fewest,
        }
    }

    /// For each item, the states of its digit in a state's number. A quark's digit is that of its
    /// line, and is there only once the line is closed.
    pub fn radices(&self) -> Vec<usize> {
        let (structure, one) = (&self.structure, self.spins == Spins::One);
        let radix = |item: usize| match item {
            _ if item < structure.gluons => 2 - usize::from(one || item < self.lane_gluons),
            _ if item < structure.antiquark(0) => structure.line_states(item - structure.gluons),
            _ if item < structure.boson_item() => 1,
            _ if one && structure.boson.slots() == 1 => 1,
            _ => structure.boson.states(),
        };
        (0..structure.items()).map(radix).collect()
    }

    /// About the most bytes that building and running the program take, with vectors of
    /// `vector_bytes`. It needs no table, so a process of any size is costed at once.
    pub fn estimated_bytes(&self, vector_bytes: usize) -> f64 {
        let structure = &self.structure;
        let (orbits, order) = self.basis().dimensions();
        let (flows, items) = (orbits * order, structure.items());
        let copies = |line: usize| {
            structure.quarks[..=line]
                .iter()
                .filter(|&&f| f == structure.quarks[line])
                .count()
        };
        let mut channels: f64 = (0..structure.lines())
            .map(|line| copies(line) as f64)
            .product();
        if structure.boson != Boson::None {
            channels *= (0..structure.lines())
                .map(|line| structure.line_states(line) as f64 / 2.0)
                .sum::<f64>();
        }
        let radices = self.radices();
        let complex = structure.has_widths() || self.spins != Spins::Summed;
        let parts = if complex { 2.0 } else { 1.0 };
        let states = parts * radices.iter().map(|&radix| radix as f64).product::<f64>();
        let assembled = if channels > 1.0 || self.spins != Spins::Summed {
            2.0
        } else {
            0.0
        };
        // The largest currents hold half of the items, in any order, with ten components.
        let half = (0..structure.gluons.min(items / 2)).map(|i| (structure.gluons - i) as f64);
        let growth = if self.spins == Spins::One { 1.0 } else { 1.7 };
        let currents = 3.0 * parts * half.map(|choices| growth * choices).product::<f64>();
        let vectors = flows * ((channels + assembled) * states + 8.0) + currents;
        let building = 3e5 + 500.0 * parts * flows * channels * items as f64;
        vectors * vector_bytes as f64 + building
    }
}
