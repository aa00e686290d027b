//! The colour flows of a set of partons (Weinzierl, hep-ph/0510157).
//!
//! With every leg outgoing, a quark has a colour index, an antiquark an anticolour index, and a
//! gluon one of each. A flow joins each colour to an anticolour. Both kinds are numbered with the
//! gluons first. Permuting the gluons sorts the flows into orbits, and a flow's number is its
//! orbit's, times the size of an orbit, plus its permutation's.

use super::permutation::permutations;
use crate::numeric::pairs;

/// The most colour indices that a flow holds. Memory ends far sooner.
pub(crate) const MOST_INDICES: usize = 16;

/// For each colour index, the anticolour index that it is joined to.
pub(crate) type Flow = [u8; MOST_INDICES];

/// The colour flows of so many gluons and quark lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Basis {
    pub gluons: usize,
    pub lines: usize,
    /// Whether gluons alone have the (n − 2)! chains of commutators tr(T⁰ [T, [T, … [T, T¹]]]) of Del Duca,
    /// Dixon and Maltoni (hep-ph/9910563), in place of the (n − 1)! traces. A chain's amplitude is that of
    /// its first trace.
    pub commutators: bool,
    /// Whether some gluons may form a trace of their own beside the quarks, as in g g → h → b b̄. Each
    /// rotation of that trace is listed, so that all orbits are equally long.
    pub trace: bool,
}

/// Where each quark's string of gluons ends, and how long it is. A further length is a trace's.
pub(super) struct Orbit {
    ends: Vec<u8>,
    lengths: Vec<usize>,
}

impl Basis {
    /// The basis of all flows.
    pub fn new(gluons: usize, lines: usize, trace: bool) -> Self {
        Self {
            gluons,
            lines,
            commutators: false,
            trace,
        }
    }

    /// Whether chains of commutators span the basis. Two gluons, as in a decay of the Higgs boson, have
    /// none.
    pub fn can_use_commutators(self) -> bool {
        self.lines == 0 && self.gluons > 2
    }

    /// The same partons, in chains of commutators if those are `wanted` and span the basis.
    pub fn with_commutators(mut self, wanted: bool) -> Self {
        self.commutators = wanted && self.can_use_commutators();
        self
    }

    /// The number of colour indices, which is also that of the anticolour indices.
    pub fn indices(self) -> usize {
        self.gluons + self.lines
    }

    /// The number of partons. They are numbered with the gluons first, then the quarks, then the
    /// antiquarks.
    pub fn partons(self) -> usize {
        self.gluons + 2 * self.lines
    }

    /// The number of gluons, from the first, that keep their places in a trace.
    pub fn fixed(self) -> usize {
        usize::from(self.lines == 0 && self.gluons > 0) + usize::from(self.commutators)
    }

    /// The number of gluons that the flows of an orbit permute.
    pub fn permuted(self) -> usize {
        self.gluons - self.fixed()
    }

    /// The number of orbits and the size of one, as floats so that any process can be costed.
    pub fn dimensions(self) -> (f64, f64) {
        let factorial = |n: usize| (1..=n).map(|i| i as f64).product::<f64>();
        let splits = |gluons: usize| {
            let ratios = (1..self.lines).map(|i| (gluons + i) as f64 / i as f64);
            ratios.product::<f64>().round()
        };
        let splits: f64 = self.traced().map(|k| splits(self.gluons - k)).sum();
        (splits * factorial(self.lines), factorial(self.permuted()))
    }

    pub fn len(self) -> usize {
        let (orbits, size) = self.dimensions();
        (orbits * size) as usize
    }

    /// The numbers of gluons that can stand in a trace beside the strings.
    fn traced(self) -> impl Iterator<Item = usize> {
        std::iter::once(0).chain((2..=self.gluons).filter(move |_| self.trace))
    }

    pub(super) fn orbits(self) -> Vec<Orbit> {
        let lengths = |traced: usize| match traced {
            0 => vec![self.permuted()],
            _ => vec![self.permuted() - traced, traced],
        };
        let mut splits: Vec<Vec<usize>> = self.traced().map(lengths).collect();
        for _ in 1..self.lines {
            let divide = |lengths: &Vec<usize>| {
                let (first, rest) = (lengths[0], lengths[1..].to_vec());
                (0..=first).map(move |part| [&[part, first - part], &rest[..]].concat())
            };
            splits = splits.iter().flat_map(divide).collect();
        }
        let pairings: Vec<_> = permutations(self.lines).collect();
        let orbit = |(ends, lengths): (&Vec<u8>, Vec<usize>)| Orbit {
            ends: ends.clone(),
            lengths,
        };
        pairs(&pairings, splits).map(orbit).collect()
    }

    /// The flow of `orbit` whose places hold the permuted gluons in `order`.
    pub(super) fn flow(self, orbit: &Orbit, order: &[u8]) -> Flow {
        let mut flow = Flow::default();
        let mut gluons = order.iter().map(|&place| place + self.fixed() as u8);
        for (line, &(mut length)) in orbit.lengths.iter().enumerate() {
            let (mut at, end) = match orbit.ends.get(line) {
                Some(&end) => (self.gluons + line, self.gluons as u8 + end),
                None if self.lines == 0 => (0, u8::from(self.commutators)),
                None => {
                    let first = gluons.next().unwrap_or_default();
                    length -= 1;
                    (first.into(), first)
                }
            };
            for gluon in gluons.by_ref().take(length) {
                flow[at] = gluon;
                at = gluon.into();
            }
            flow[at] = end;
        }
        flow
    }

    pub fn flows(self) -> Vec<Flow> {
        let of_orbit = |orbit| permutations(self.permuted()).map(move |p| self.flow(&orbit, &p));
        self.orbits().into_iter().flat_map(of_orbit).collect()
    }
}
