//! The ways to join the fermions into lines.

use crate::amplitude::legs::{LegSet, Roster, contains, members};
use crate::particle::Particle;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::amplitude) struct Pairing {
    /// The positions of the fermion and the antifermion of each line. A line is known by the first.
    pub lines: Vec<[usize; 2]>,
    /// Whether Fermi statistics gives the pairing a minus sign.
    pub odd: bool,
}

impl Pairing {
    /// The lines that have exactly one end in `set`.
    pub fn open_lines(&self, set: LegSet) -> impl Iterator<Item = [usize; 2]> {
        let is_open = move |&[a, b]: &[usize; 2]| contains(set, a) != contains(set, b);
        self.lines.iter().copied().filter(is_open)
    }

    /// Whether no line leaves a resonance but that of the resonance itself.
    fn respects(&self, roster: &Roster) -> bool {
        let own = |legs: LegSet| (legs & roster.spinors()).count_ones() as usize % 2;
        roster
            .resonances
            .iter()
            .all(|&(legs, _)| self.open_lines(legs).count() <= own(legs))
    }

    /// Every pairing in which at most `changes` lines change their flavour.
    pub fn all(particles: &[Particle], roster: &Roster, changes: u32) -> Vec<Self> {
        let mut partial = vec![(Self::default(), roster.antifermions, changes)];
        for fermion in members(roster.fermions) {
            let mut longer = Vec::new();
            for (pairing, free, changes) in &partial {
                for (passed, partner) in members(*free).enumerate() {
                    let (a, b) = (particles[fermion], particles[partner].anti());
                    let related = a.is_quark() == b.is_quark()
                        && (a.is_quark() || a.generation() == b.generation());
                    if let Some(left) = changes.checked_sub(u32::from(a != b)).filter(|_| related) {
                        let pairing = Self {
                            lines: [&pairing.lines[..], &[[fermion, partner]]].concat(),
                            odd: pairing.odd ^ (passed % 2 == 1),
                        };
                        longer.extend(pairing.respects(roster).then_some((
                            pairing,
                            free ^ 1 << partner,
                            left,
                        )));
                    }
                }
            }
            partial = longer;
        }
        partial.into_iter().map(|(pairing, ..)| pairing).collect()
    }
}
