//! The production of a chain, which is all that the subtraction sees of it.
//!
//! It is a process whose resonances are legs, so a top that decays radiates as a stable one does. Its
//! particles have *places*, which for a plain process are the legs.

use crate::chains::Part;
use crate::graphs::members;
use crate::lorentz::Momentum;
use crate::particles::{GLUON, Pdg, is_parton, is_quark};
use crate::process::Process;
use crate::square::Charges;

/// Whether this is a quark of the other weak isospin than the `parent` quark, as b is for t.
fn is_partner(parent: Pdg, pdg: Pdg) -> bool {
    is_quark(pdg) && pdg.signum() == parent.signum() && (pdg - parent) % 2 != 0
}

impl Process {
    /// The first part of its chain.
    pub fn production(&self) -> &Part {
        &self.parts[0]
    }

    /// The momentum at each place.
    pub fn production_momenta(&self, momenta: &[Momentum]) -> Vec<Momentum> {
        let sum = |&legs| members(legs).map(|leg| momenta[leg]).sum();
        self.production().members.iter().map(sum).collect()
    }

    /// Tᵢ·Tₖ for two places. The charge of a resonance is the sum of its products' charges.
    pub fn production_charges(&self, i: usize, k: usize) -> Charges {
        let members = &self.production().members;
        Charges::Sums(members[i], members[k])
    }

    /// The leg by which the library names the parton at a place. For a quark that decays, it is the
    /// product that takes its colour.
    pub fn carrier(&self, place: usize) -> usize {
        let (production, pdg) = (self.production(), &self.legs.pdg);
        let legs = production.members[place];
        let decay = Part::holding(&self.parts, legs);
        let is_direct = |&leg: &usize| decay.members.contains(&(1 << leg));
        let carries = |&leg: &usize| legs == 1 << leg || is_partner(decay.legs.pdg[0], pdg[leg]);
        members(legs)
            .filter(is_direct)
            .find(carries)
            .expect("a quark")
    }

    /// The decays of quarks.
    pub fn quark_decays(&self) -> impl Iterator<Item = &Part> {
        self.parts[1..]
            .iter()
            .filter(|part| is_quark(part.legs.pdg[0]))
    }

    /// Whether the partons in its decays are only those of t → b W and W → q q̄′, for tops of the
    /// production. Their own radiation is not subtracted.
    pub(crate) fn has_plain_decays(&self) -> bool {
        let is_plain = |decay: &Part| {
            let (&parent, products) = decay.legs.pdg.split_first().expect("a parent");
            let partons = Vec::from_iter(products.iter().filter(|&&pdg| is_parton(pdg)));
            let partners = products.iter().filter(|&&pdg| is_partner(parent, pdg));
            let is_in_top = self
                .quark_decays()
                .any(|top| decay.products & !top.products == 0);
            match (is_quark(parent), partons.len()) {
                _ if products.contains(&GLUON) => false,
                (false, count) => count == 0 || count == 2 && is_in_top,
                (true, count) => {
                    (count == 1 || count == 3 && products.len() == 3)
                        && partners.count() == 1
                        && self.production().members.contains(&decay.products)
                        && !self.model.dipole_massive_splitting
                }
            }
        };
        self.parts[1..].iter().all(is_plain)
    }
}
