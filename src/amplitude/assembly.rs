//! From the real states of each channel to helicity amplitudes with their couplings.
//!
//! With J the charge conjugation, let a = χ̄ Γ ψ and b = χ̄ Γ Jψ for a line. Its four spin states
//! have the amplitudes a, b, −b* and a*, and the recursion carries Re a, Im a, Re b and Im b. A
//! massless line has b = 0, with a right-handed and a* left-handed.

use super::channels::Channel;
use super::structure::{Boson, Request, Spins};
use std::collections::BTreeMap;

/// How the boson meets a quark line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Chirality {
    Right,
    Left,
    /// Also the Yukawa coupling, and the 1 of a process with no boson.
    Vector,
    /// The coupling of γ^μ γ₅ times −i, as the kernel applies iγ₅.
    Axial,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Coupling {
    pub flavour: usize,
    pub chirality: Chirality,
    pub left_lepton: bool,
}

impl Coupling {
    pub fn mirrored(self) -> Self {
        let chirality = if self.chirality == Chirality::Left {
            Chirality::Right
        } else {
            Chirality::Left
        };
        Self {
            chirality,
            left_lepton: !self.left_lepton,
            ..self
        }
    }
}

/// One term of an assembled amplitude: a factor times a run of gluon states of one channel.
#[derive(Clone, Copy)]
pub(crate) struct Transfer {
    pub from: u32,
    /// Counted from `Assembly::factors`.
    pub factor: u32,
    /// Channel × states + state.
    pub source: u32,
}

pub(crate) struct Assembly {
    /// Re c, Im c, −Re c and −Im c for each coupling c.
    pub factors: usize,
    pub couplings: Vec<Coupling>,
    /// Each amplitude stands for its mirror image too, which differs only in the coupling, so c is
    /// the root of the sum of the two |c|².
    pub mirrored: bool,
    /// One bit for each quark and then each antiquark, set for a left-handed spinor, and above
    /// them the state of the boson or the lepton's bit. An assembled state is numbered by its
    /// place here, then its real or imaginary part, then the gluons' state.
    pub configurations: Vec<u32>,
    pub gluon_states: usize,
    /// By configuration and part.
    pub transfers: Vec<Vec<Transfer>>,
    /// 2 where half of the configurations stand for their equal mirror images.
    pub weight: f64,
    /// The number of channels.
    pub channels: usize,
    /// Where each lane asks for one configuration: room for its factors, as
    /// `[channel][state][part]`. Only that configuration is assembled.
    pub chosen: Option<usize>,
}

/// A real state of a line, and the power of i with which it enters a spin state.
struct Share {
    quark_left: bool,
    antiquark_left: bool,
    state: usize,
    phase: u32,
}

const fn share(quark_left: bool, antiquark_left: bool, state: usize, phase: u32) -> Share {
    Share {
        quark_left,
        antiquark_left,
        state,
        phase,
    }
}

/// A massless line has the first four.
const SHARES: [Share; 8] = [
    share(false, false, 0, 0),
    share(false, false, 1, 1),
    share(true, true, 0, 0),
    share(true, true, 1, 3),
    share(false, true, 2, 0),
    share(false, true, 3, 1),
    share(true, false, 2, 2),
    share(true, false, 3, 1),
];

/// A configuration, a state without the gluons' digits, and the power of i between them.
type Entry = (u32, usize, u32);

/// Every entry of one channel.
fn expand(request: &Request, channel: &Channel, parts: usize) -> Vec<Entry> {
    let structure = &request.structure;
    let lines = structure.lines();
    let mut digits: Vec<(usize, Vec<Entry>)> = Vec::new();
    for (line, &partner) in channel.partners.iter().enumerate() {
        let bits = |s: &Share| {
            u32::from(s.quark_left) << line | u32::from(s.antiquark_left) << (lines + partner)
        };
        let radix = structure.line_states(line);
        digits.push((
            radix,
            SHARES[..2 * radix]
                .iter()
                .map(|s| (bits(s), s.state, s.phase))
                .collect(),
        ));
    }
    if let Boson::Leptons { .. } = structure.boson {
        let choice = |s: &Share| (u32::from(s.quark_left) << (2 * lines), s.state, s.phase);
        digits.push((2, SHARES[..4].iter().map(choice).collect()));
    } else if let Some(&radix) = request.radices().get(structure.boson_item()) {
        digits.push((
            radix,
            (0..radix)
                .map(|state| ((state as u32) << (2 * lines), state, 0))
                .collect(),
        ));
    }
    digits.push((
        parts,
        (0..parts).map(|part| (0, part, part as u32)).collect(),
    ));

    let (mut terms, mut stride) = (vec![(0, 0, if channel.sign() > 0 { 0 } else { 2 })], 1);
    for (radix, choices) in digits {
        let extend = |&(bits, state, phase): &Entry| {
            choices
                .iter()
                .map(move |choice| (bits | choice.0, state + stride * choice.1, phase + choice.2))
        };
        terms = terms.iter().flat_map(extend).collect();
        stride *= radix;
    }
    terms
}

impl Assembly {
    /// `None` if the squares of the only channel's states can be summed as they are. A channel
    /// has `flows` rows of `states` vectors, which hold `parts` parts.
    pub(super) fn new(
        request: &Request,
        channels: &[Channel],
        parts: usize,
        [flows, states]: [usize; 2],
    ) -> Option<Self> {
        let structure = &request.structure;
        let (summed, lines) = (request.spins == Spins::Summed, structure.lines());
        if summed && channels.len() == 1 && structure.boson == Boson::None {
            return None;
        }
        let chiral = structure.boson.is_chiral();
        let symmetric = summed && !structure.has_widths();
        let (halved, mirrored) = (
            symmetric && !chiral,
            symmetric && chiral && channels.len() == 1,
        );
        let real = mirrored || structure.boson == Boson::None || halved;
        let vanishes = |c: Coupling| {
            (c.chirality == Chirality::Right && structure.changed.is_some())
                || (!c.left_lepton && structure.boson == Boson::Leptons { left: true })
        };
        let gluon_states: usize = request.radices()[..structure.gluons].iter().product();

        let mut couplings = Vec::new();
        let mut sources: BTreeMap<u32, [Vec<Transfer>; 2]> = BTreeMap::new();
        for (index, channel) in channels.iter().enumerate() {
            for (bits, state, phase) in expand(request, channel, parts) {
                let line = channel.boson_line.unwrap_or_default();
                let chirality = match () {
                    () if channel.axial => Chirality::Axial,
                    () if !chiral || structure.line_is_dirac(line) => Chirality::Vector,
                    () if bits >> line & 1 == 1 => Chirality::Left,
                    () => Chirality::Right,
                };
                let flavour = channel.boson_line.map_or(0, |line| structure.quarks[line]);
                let left_lepton = structure.boson.slots() == 2 && bits >> (2 * lines) == 1;
                let coupling = Coupling {
                    flavour,
                    chirality,
                    left_lepton,
                };
                if ((halved || mirrored) && bits & 1 == 1)
                    || (vanishes(coupling) && (!mirrored || vanishes(coupling.mirrored())))
                {
                    continue;
                }
                if !couplings.contains(&coupling) {
                    couplings.push(coupling);
                }
                let place = couplings
                    .iter()
                    .position(|&c| c == coupling)
                    .unwrap_or_default() as u32;
                for (part, list) in sources.entry(bits).or_default().iter_mut().enumerate() {
                    // Re(iᵖ c) and Im(iᵖ c) are among Re c, Im c, −Re c and −Im c.
                    let which = (part as u32 + 3 * phase) % 4;
                    if !real || which.is_multiple_of(2) {
                        let from = (index * flows * states + state * gluon_states) as u32;
                        list.push(Transfer {
                            from,
                            factor: 4 * place + which,
                            source: (index * states + state) as u32,
                        });
                    }
                }
            }
        }

        let transfers = sources.values().flatten().cloned().collect();
        let (configurations, weight) = (
            sources.into_keys().collect(),
            if halved { 2.0 } else { 1.0 },
        );
        Some(Self {
            factors: 0,
            couplings,
            mirrored,
            configurations,
            gluon_states,
            transfers,
            weight,
            channels: channels.len(),
            chosen: None,
        })
    }

    pub fn states(&self) -> usize {
        self.chosen
            .map_or(2 * self.configurations.len() * self.gluon_states, |_| 2)
    }
}
