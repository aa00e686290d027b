//! The variables and the Born momenta of the four kinds of dipoles, from hep-ph/9605323 and, with
//! masses, hep-ph/0201036. The limits α are those of Nagy, hep-ph/0307268.

use super::Dipole;
use super::kernels::{FinalPair, Kernel, initial_kernel, kallen};
use crate::graphs::members;
use crate::lorentz::Momentum;
use crate::particles::{Pdg, is_quark};
use crate::process::Process;

/// All that a dipole needs besides its Born amplitude.
pub struct Splitting {
    /// The momenta of the Born's production.
    pub mapped: Vec<Momentum>,
    /// Whether the point is in the region where the dipole is kept.
    pub inside: bool,
    /// The propagator of the parton that splits, times x if the dipole has an incoming parton.
    pub denominator: f64,
    /// The splitting function.
    pub kernel: Kernel,
    /// The transverse vector that goes with the splitting function.
    pub vector: Momentum,
}

/// The splitting of a dipole at these momenta of the real production.
pub fn splitting(dipole: &Dipole, real: &Process, momenta: &[Momentum]) -> Splitting {
    let point = Point {
        dipole,
        real,
        momenta,
    };
    let incoming = |leg| real.production().legs.is_incoming(leg);
    match (incoming(dipole.emitter), incoming(dipole.spectator)) {
        (false, false) => point.final_final(),
        (false, true) => point.final_initial(),
        (true, false) => point.initial_final(),
        (true, true) => point.initial_initial(),
    }
}

/// The Lorentz transformation that takes K to K̃, applied to `p`.
fn transformed(p: Momentum, k: Momentum, k_born: Momentum) -> Momentum {
    let sum = k + k_born;
    p - sum * (2. * p.dot(sum) / sum.squared()) + k_born * (2. * p.dot(k) / k.squared())
}

/// The momenta of the Born's legs, from the real legs' and those of the Born's production.
///
/// The products of a quark follow it by the transformation of its own momentum. Those of a colourless
/// resonance move only in an initial-initial dipole, with the whole final state.
pub fn with_decays(
    dipole: &Dipole,
    real: &Process,
    momenta: &[Momentum],
    mapped: &[Momentum],
) -> Vec<Momentum> {
    let (production, before) = (real.production(), real.production_momenta(momenta));
    let (n_in, mut legs) = (production.legs.n_in, Vec::new());
    let is_initial_initial = dipole.emitter < n_in && dipole.spectator < n_in;
    for place in (0..before.len()).filter(|&place| place != dipole.emitted) {
        let (own, after) = (production.members[place], mapped[dipole.born_place(place)]);
        legs.extend(members(own).map(|leg| {
            if own == 1 << leg {
                after
            } else if is_quark(production.legs.pdg[place]) {
                transformed(momenta[leg], before[place], after)
            } else if is_initial_initial {
                let k = before[0] + before[1] - before[dipole.emitted];
                transformed(momenta[leg], k, mapped[0] + mapped[1])
            } else {
                momenta[leg]
            }
        }));
    }
    legs
}

struct Point<'a> {
    dipole: &'a Dipole,
    real: &'a Process,
    momenta: &'a [Momentum],
}

impl Point<'_> {
    /// The momenta of the emitter, the emitted parton and the spectator.
    fn three_momenta(&self) -> [Momentum; 3] {
        let d = self.dipole;
        [d.emitter, d.emitted, d.spectator].map(|leg| self.momenta[leg])
    }

    /// The Born momenta, with these for the emitter and the spectator.
    fn mapped(&self, emitter: Momentum, spectator: Momentum) -> Vec<Momentum> {
        let mut mapped = self.momenta.to_vec();
        mapped[self.dipole.emitter] = emitter;
        mapped[self.dipole.spectator] = spectator;
        mapped.remove(self.dipole.emitted);
        mapped
    }

    fn final_pair(&self) -> FinalPair {
        let (model, pdg) = (&self.real.model, &self.real.production().legs.pdg);
        let (i, j) = (pdg[self.dipole.emitter], pdg[self.dipole.emitted]);
        FinalPair::new(model, i, j, model.mass(i))
    }

    /// The incoming parton of the real process, and that of the Born.
    fn initial_pair(&self) -> (Pdg, Pdg) {
        let beam = self.dipole.emitter;
        (
            self.real.production().legs.pdg[beam],
            self.dipole.born.production().legs.pdg[beam],
        )
    }

    fn final_final(&self) -> Splitting {
        let [pi, pj, pk] = self.three_momenta();
        let (model, pair) = (&self.real.model, self.final_pair());
        let mk2 = model
            .mass(self.real.production().legs.pdg[self.dipole.spectator])
            .powi(2);
        let q = pi + pj + pk;
        let q2 = q.squared();
        let y = pi.dot(pj) / (pi.dot(pj) + pi.dot(pk) + pj.dot(pk));
        let z = pi.dot(pk) / (pi + pj).dot(pk);
        let splitting = pair.with_final_spectator(q2, mk2, y);

        // In the rest frame of Q, the spectator keeps its direction.
        let stretch = (kallen(q2, pair.mij2, mk2) / kallen(q2, splitting.pair_mass2, mk2)).sqrt();
        let spectator =
            (pk - q * (q.dot(pk) / q2)) * stretch + q * ((q2 + mk2 - pair.mij2) / (2. * q2));
        let shift = (1. - splitting.velocity) / 2.;
        Splitting {
            mapped: self.mapped(q - spectator, spectator),
            inside: y < model.dipole_alpha.ff * pair.y_range(q2, mk2).1,
            denominator: splitting.pair_mass2 - pair.mij2,
            kernel: splitting.kernel(z),
            vector: pi * (z - shift) - pj * (1. - z - shift),
        }
    }

    fn final_initial(&self) -> Splitting {
        let [pi, pj, pa] = self.three_momenta();
        let pair = self.final_pair();
        let pair_mass2 = pair.mi2 + pair.mj2 + 2. * pi.dot(pj);
        let x = 1. - (pair_mass2 - pair.mij2) / (2. * pa.dot(pi + pj));
        let z = pa.dot(pi) / pa.dot(pi + pj);
        Splitting {
            mapped: self.mapped(pi + pj - pa * (1. - x), pa * x),
            inside: 1. - x < self.real.model.dipole_alpha.fi,
            denominator: (pair_mass2 - pair.mij2) * x,
            kernel: pair.with_initial_spectator(pair_mass2, x).kernel(z),
            vector: pi * z - pj * (1. - z),
        }
    }

    fn initial_final(&self) -> Splitting {
        let [pa, pi, pk] = self.three_momenta();
        let (model, (a, born)) = (&self.real.model, self.initial_pair());
        let x = 1. - pi.dot(pk) / pa.dot(pi + pk);
        let u = pa.dot(pi) / pa.dot(pi + pk);
        Splitting {
            mapped: self.mapped(pa * x, pi + pk - pa * (1. - x)),
            // Beside a massive colourless beam, x can be negative.
            inside: u < model.dipole_alpha.if_ && x > 0.,
            denominator: 2. * pa.dot(pi) * x,
            kernel: initial_kernel(model, a, born, x, 2. / (1. - x + u)),
            vector: (pi * u.recip() - pk * (1. - u).recip()) * (u * (1. - u) / pi.dot(pk)).sqrt(),
        }
    }

    fn initial_initial(&self) -> Splitting {
        let [pa, pi, pb] = self.three_momenta();
        let (model, (a, born)) = (&self.real.model, self.initial_pair());
        let x = 1. - pi.dot(pa + pb) / pa.dot(pb);
        let v = pa.dot(pi) / pa.dot(pb);

        // The spectator stays, and a Lorentz transformation takes the final state from K to K̃.
        let (k, k_born) = (pa + pb - pi, pa * x + pb);
        let mut mapped = self.mapped(pa * x, pb);
        for p in &mut mapped[2..] {
            *p = transformed(*p, k, k_born);
        }
        Splitting {
            mapped,
            inside: v < model.dipole_alpha.ii,
            denominator: 2. * pa.dot(pi) * x,
            kernel: initial_kernel(model, a, born, x, 2. / (1. - x)),
            vector: (pi - pb * v) * (v * pi.dot(pb)).sqrt().recip(),
        }
    }
}
