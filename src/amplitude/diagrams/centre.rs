//! Where the recursion stops.
//!
//! Give the legs weights with an odd total. Every tree then has exactly one vertex, its *centre*,
//! whose three branches each weigh less than half. So only such light currents are built, and an
//! amplitude is a sum over centres: two branches make an amputated current, which is contracted with the
//! third. The weights change the cost, and of the value only its rounding. That can matter with several W
//! and Z bosons: with quarks of weight 4, `u u~ > w+ w- z` loses five more digits at 100 TeV.

use crate::amplitude::legs::{LegSet, Roster, contains, members};

/// One choice of weights, and with it of the vertex at which each graph is cut.
pub(in crate::amplitude) struct Centre {
    /// The sets of legs that weigh less than half and cut across no resonance, each after its subsets.
    pub light: Vec<LegSet>,
    is_chain: bool,
    /// The rank of each set of legs. Of the three branches at the centre, the two lower ones make the
    /// amputated current, which is contracted with the highest.
    ranks: Vec<u16>,
}

/// The weight of each leg. A gluon weighs 8. The `heavy` leg weighs 1 more, which makes the total odd.
/// A resonance weighs what one leg does, so that its decay is a light current. Its first leg carries that weight.
fn weights(roster: &Roster, [quark, lepton, massive]: [u16; 3], heavy: usize) -> Vec<u16> {
    let weight = |leg: usize| match () {
        () if contains(roster.quarks(), leg) => quark,
        () if contains(roster.leptons, leg) => lepton,
        () if contains(roster.vectors & roster.massive(), leg) => massive,
        () => 8,
    } + u16::from(leg == heavy);
    let mut weights = Vec::from_iter((0..roster.len()).map(weight));
    for &(legs, _) in &roster.resonances {
        // One that is inside another has no weight left.
        let carried: u16 = members(legs)
            .map(|leg| std::mem::take(&mut weights[leg]))
            .sum();
        weights[legs.trailing_zeros() as usize] = carried.min(8 + carried % 2);
    }
    weights
}

impl Centre {
    /// The centres that are worth trying. The smallest and the largest processes have only one.
    pub fn choices(roster: &Roster) -> Vec<Self> {
        let (legs, lepton_lines) = (roster.len(), roster.leptons.count_ones() as usize / 2);
        let first = roster.gluons.max(1) - 1;
        let mut choices = vec![weights(roster, [8, 4, 8], first)];
        if roster.gluons == legs && legs > 6 {
            // The ends of a chain of commutators are neighbours in every flow, and count as one leg.
            choices[0] = [vec![6, 3], vec![8; legs - 2]].concat();
        }
        let weighing = choices[0].iter().filter(|&&weight| weight > 0).count();
        let size = if weighing < legs {
            weighing
        } else {
            legs - lepton_lines
        };
        if roster.spinors() != 0 && (5..=9).contains(&size) {
            // Beside many gluons, a lepton pair's few orderings make it cheap to carry along.
            let lepton = if roster.gluons > 3 { 2 } else { 4 };
            choices.push(weights(roster, [6, lepton, 8], legs - 1));
        }
        choices.retain(|weights| weights.iter().all(|&w| 2 * w < weights.iter().sum()));
        if choices.is_empty() {
            choices.push(weights(roster, [8; 3], first));
        }
        choices.iter().map(|w| Self::new(roster, w)).collect()
    }

    fn new(roster: &Roster, weights: &[u16]) -> Self {
        let mut ranks = vec![0];
        for weight in weights {
            ranks.extend_from_within(..);
            let half = ranks.len() / 2;
            ranks[half..].iter_mut().for_each(|sum| *sum += weight);
        }
        let total: u16 = weights.iter().sum();
        let is_light = |&set: &LegSet| 2 * ranks[set as usize] < total;
        let is_whole = |set: &LegSet| {
            roster
                .resonances
                .iter()
                .all(|&(legs, _)| [0, legs, *set].contains(&(set & legs)))
        };
        let light = (1..roster.all())
            .filter(is_light)
            .filter(is_whole)
            .collect();
        // Contraction on a lone boson or lepton pair would need the current of all the other legs.
        for leg in members(roster.all() & !roster.coloured() & !roster.leptons) {
            ranks[1 << leg] = 0;
        }
        for lepton in members(roster.leptons & roster.fermions) {
            for antilepton in members(roster.leptons & roster.antifermions) {
                ranks[1 << lepton | 1 << antilepton] = 0;
            }
        }
        for &(legs, _) in &roster.resonances {
            ranks[legs as usize] *= (legs & roster.quarks()).count_ones() as u16 % 2;
        }
        Self {
            light,
            is_chain: !roster.resonances.is_empty(),
            ranks,
        }
    }

    /// Visits the subsets of `legs` that are not empty. In a chain, few are light, and it visits only those.
    pub fn for_each_subset(&self, legs: LegSet, mut visit: impl FnMut(LegSet)) {
        if self.is_chain {
            return self
                .light
                .iter()
                .copied()
                .filter(|set| set & !legs == 0)
                .for_each(visit);
        }
        let mut subset = legs;
        while subset != 0 {
            visit(subset);
            subset = (subset - 1) & legs;
        }
    }

    pub fn rank(&self, set: LegSet) -> (u16, LegSet) {
        (self.ranks[set as usize], set)
    }
}
