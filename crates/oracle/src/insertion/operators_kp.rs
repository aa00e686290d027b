//! The operators K and P, which are left when the collinear poles of an incoming parton have gone
//! into its density in the MSbar scheme.
//!
//! They are distributions in the fraction x that the Born's parton has of the parton a from the
//! hadron. The formulas are those of hep-ph/0201036. Here the Born momenta are the same for each
//! x, so the paper's s_ja = 2 pⱼ·p_a is the Born's invariant over x.

use super::{Insertion, constant_k, gamma, massive_splittings, over_z, singular_splittings};
use crate::dipoles::kernels::FinalPair;
use crate::model::{Model, T_R};
use crate::particles::{GLUON, Pdg};
use crate::quadrature::{integral, piecewise_nodes};
use std::f64::consts::PI;

/// K + P for one beam. For the Born's own parton it has the form
/// `regular`(x) + [`singular`(x)]₊ + `end_point` δ(1 − x), and for others it is regular.
pub struct CollinearRemainder<'a> {
    born: &'a Insertion<'a>,
    model: &'a Model,
    beam: usize,
    /// The Born's parton on the beam.
    parton: Pdg,
    mu_f: f64,
}

/// A parton of the Born beside the one on the beam.
struct Partner {
    pdg: Pdg,
    incoming: bool,
    /// α_s/2π × ⟨M|Tⱼ·T_beam|M⟩.
    colour: f64,
    /// The Born's invariant of the two.
    s: f64,
    /// m²/s.
    mass_ratio: f64,
}

impl Insertion<'_> {
    /// K + P for a beam that holds a parton, at the factorisation scale `mu_f`.
    pub fn kp(&self, beam: usize, mu_f: f64) -> CollinearRemainder<'_> {
        CollinearRemainder {
            born: self,
            model: &self.process.model,
            beam,
            parton: self.process.production().legs.pdg[beam],
            mu_f,
        }
    }
}

impl CollinearRemainder<'_> {
    /// The partons of the hadron that can become the Born's parton.
    pub fn sources(&self) -> Vec<Pdg> {
        let mut sources = vec![GLUON];
        if self.parton == GLUON {
            sources.extend(self.model.light_quarks().iter().flat_map(|&q| [q, -q]));
        } else {
            sources.push(self.parton);
        }
        sources
    }

    /// The factor of the density f_a(η/x), at an x below 1.
    pub fn shifted(&self, a: Pdg, x: f64) -> f64 {
        let singular = if a == self.parton {
            self.singular(x, x) + self.final_initial_options(x)
        } else {
            0.
        };
        (self.regular(a, x) + singular) / x
    }

    /// The values of x, from `eta` to 1, between which K and P are smooth.
    pub fn edges(&self, eta: f64) -> Vec<f64> {
        let alpha = self.model.dipole_alpha;
        let mut edges = vec![eta, 1. - alpha.ii, 1. - alpha.fi, 1.];
        for j in self.partners().filter(|j| !j.incoming) {
            if j.mass_ratio > 0. {
                edges.push((1. - alpha.if_) / (1. - alpha.if_ + alpha.if_ * j.mass_ratio));
            }
            let pairs = massive_splittings(self.model, j.pdg);
            edges.extend(pairs.iter().map(|pair| threshold(pair, j.s)));
        }
        edges.retain(|&x| x >= eta);
        edges
    }

    /// What K + P adds to f(η) × Born, for the number densities `f`.
    pub fn fold(&self, eta: f64, f: impl Fn(Pdg, f64) -> f64) -> f64 {
        let own = f(self.parton, eta);
        let subtracted = |x| self.singular(x, 1.);
        let mut sum = own * (self.end_point() - integral(0., eta, subtracted));
        let sources = self.sources();
        for (x, weight) in piecewise_nodes(self.edges(eta)) {
            let shifted = |&a: &Pdg| self.shifted(a, x) * f(a, eta / x);
            sum += weight * (sources.iter().map(shifted).sum::<f64>() - own * subtracted(x));
        }
        sum
    }

    fn partners(&self) -> impl Iterator<Item = Partner> {
        let (born, legs) = (self.born, &self.born.process.production().legs);
        legs.partons().filter(|&j| j != self.beam).map(|j| Partner {
            pdg: legs.pdg[j],
            incoming: legs.is_incoming(j),
            colour: born.colour[j][self.beam],
            s: born.invariant(j, self.beam),
            mass_ratio: born.mass(j).powi(2) / born.invariant(j, self.beam),
        })
    }

    /// The splitting function of Altarelli and Parisi for a → Born parton without its soft pole,
    /// and minus its term of order ε.
    fn altarelli_parisi(&self, a: Pdg, x: f64) -> (f64, f64) {
        let (casimir, y) = (self.model.casimir(a), 1. - x);
        match (a, self.parton) {
            (GLUON, GLUON) => (2. * casimir * (y / x - 1. + x * y), 0.),
            (GLUON, _) => (T_R * (x * x + y * y), 2. * T_R * x * y),
            (_, GLUON) => (casimir * (1. + y * y) / x, casimir * x),
            _ => (-casimir * (1. + x), casimir * y),
        }
    }

    /// The terms that are plain functions of x.
    fn regular(&self, a: Pdg, x: f64) -> f64 {
        let (p_regular, p_epsilon) = self.altarelli_parisi(a, x);
        let (casimir, alpha, y) = (
            self.model.casimir(self.parton),
            self.model.dipole_alpha,
            1. - x,
        );
        let soft = if a == self.parton {
            2. * casimir / y
        } else {
            0.
        };
        let mut sum = self.born.born * (p_regular * (y / x).ln() + p_epsilon);
        for j in self.partners() {
            let mut term = p_regular * (self.mu_f * self.mu_f / j.s).ln();
            if j.incoming {
                // The second term takes away the region of the dipole from α to 1 − x.
                term += -p_regular * y.ln() + (p_regular + soft) * (y / alpha.ii).ln().max(0.);
            } else {
                // The variable u of the dipole ends at u₊. The first term is K's own, and the
                // second takes away the region from α to u₊.
                let mu2 = x * j.mass_ratio;
                let (most, cut) = (y / (y + mu2), alpha.if_.min(y / (y + mu2)));
                term += -p_regular * most.ln()
                    + p_regular * (most / cut).ln()
                    + soft * (most * (y + cut) / (cut * (y + most))).ln();
                // The mass of the spectator shortens the transverse vector of a Born gluon.
                if self.parton == GLUON && mu2 > 0. {
                    let one_minus_cut = (1. - alpha.if_).max(mu2 / (y + mu2));
                    term -= 2. * self.model.casimir(a) * mu2 / x * one_minus_cut.ln();
                }
            }
            sum += j.colour / casimir * term;
        }
        sum
    }

    /// The function under the plus prescription. Masses are measured by s_ja at the fraction
    /// `fraction`, which is x in the term with f(η/x) and 1 in the term that is subtracted.
    fn singular(&self, x: f64, fraction: f64) -> f64 {
        let (model, y) = (self.model, 1. - x);
        let mut sum = self.born.born * model.casimir(self.parton) * 2. / y * (y / x).ln();
        for j in self.partners() {
            let mu2 = fraction * j.mass_ratio;
            let of_k = if j.incoming {
                2. * y.ln() / y
            } else if mu2 > 0. {
                2. / y * ((y / (y + mu2)).ln() - 1.) + y / (2. * (y + mu2).powi(2))
            } else {
                -gamma(model, j.pdg) / model.casimir(j.pdg) / y
            };
            sum += j.colour * (2. / y * (self.mu_f * self.mu_f / j.s).ln() - of_k);
        }
        sum
    }

    /// The coefficient of δ(1 − x).
    fn end_point(&self) -> f64 {
        let model = self.model;
        let (casimir, own_gamma) = (model.casimir(self.parton), gamma(model, self.parton));
        let constant = own_gamma + constant_k(model, self.parton) - 5. / 6. * PI * PI * casimir;
        let mut sum = -self.born.born * constant;
        for j in self.partners() {
            let mu2 = j.mass_ratio;
            let mut of_k = if j.incoming {
                -PI * PI / 3.
            } else {
                -gamma(model, j.pdg) / model.casimir(j.pdg)
            };
            if mu2 > 0. {
                let (mu, root) = (mu2.sqrt(), (1. + mu2).sqrt());
                of_k += mu2 * (mu2 / (1. + mu2)).ln() + mu2 / (2. * (1. + mu2));
                of_k += own_gamma / casimir * (2. * (root - mu).ln() + 2. * mu / (root + mu));
            }
            sum += j.colour * (own_gamma / casimir * (self.mu_f * self.mu_f / j.s).ln() - of_k);
        }
        sum
    }

    /// What the options change in the final-initial dipoles: they lose the region 1 − x > α, and a
    /// gluon may gain those for massive quarks. Their phase space is s_ja dx dz/16π².
    fn final_initial_options(&self, x: f64) -> f64 {
        let mut sum = 0.;
        for j in self.partners().filter(|j| !j.incoming) {
            let dipole = |pair: &FinalPair| {
                let splitting = pair.with_initial_spectator(pair.mij2 + (1. - x) * j.s / x, x);
                -j.colour / self.model.casimir(j.pdg) * over_z(pair, splitting) / (1. - x)
            };
            if 1. - x > self.model.dipole_alpha.fi {
                for (count, pair) in singular_splittings(self.model, j.pdg) {
                    sum -= count * dipole(&pair);
                }
            } else {
                let pairs = massive_splittings(self.model, j.pdg);
                let open = pairs.iter().filter(|pair| x < threshold(pair, j.s));
                sum += open.map(dipole).sum::<f64>();
            }
        }
        sum
    }
}

/// The x below which a gluon can split into this massive pair, given the Born's invariant `s`.
fn threshold(pair: &FinalPair, s: f64) -> f64 {
    s / (s + 4. * pair.mi2)
}
