//! Squared amplitudes: sums over colours and helicities, with or without correlations.

use crate::amplitudes::{State, amplitudes, external_waves};
use crate::colour::Flow;
use crate::graphs::{Subset, members};
use crate::lorentz::{Momentum, Wave};
use crate::orders::{Powers, Products};
use crate::particles::{GLUON, is_parton};
use crate::process::Process;
use num_complex::Complex64;
use std::array::from_fn;
use std::cell::RefCell;
use std::collections::BTreeMap;

/// A real tensor with two upper indices.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tensor(pub [[f64; 4]; 4]);

impl Tensor {
    /// v_μ v_ν T^μν.
    pub fn contract(&self, v: Momentum) -> f64 {
        v.dot(Momentum(self.0.map(|row| v.dot(Momentum(row)))))
    }
}

/// An operator in colour space.
#[derive(Clone, Copy, Debug)]
pub enum Charges {
    /// The unit operator.
    None,
    /// Tᵢ·Tₖ.
    Pair(usize, usize),
    /// The same for the total charges of two sets of legs that have none in common.
    Sums(Subset, Subset),
}

/// The amplitudes of a process at one point, ready to be squared. All values have the process's
/// averaging and symmetry factors.
pub struct Square<'a> {
    process: &'a Process,
    momenta: Vec<Momentum>,
    /// The amplitude |M⟩ at each order, with the generators of SU(N) understood for the gluons.
    pub amplitudes: BTreeMap<Powers, State>,
    /// The same with the U(1) part of each gluon removed, so that the sum of U(N) is right.
    projected: BTreeMap<Powers, State>,
    /// The natural size of a polarised value that vanishes. Its graphs cancel, and leave rounding
    /// errors in proportion to the unpolarised value. For an unpolarised process this is zero.
    pub least_size: f64,
    /// The numbers ⟨M|flow⟩ that were needed so far.
    overlaps: RefCell<BTreeMap<(Powers, Flow), Vec<Complex64>>>,
}

/// Adds `factor` × `values` to `sum`.
fn add_to(sum: &mut Vec<Complex64>, factor: f64, values: &[Complex64]) {
    sum.resize(values.len(), Complex64::ZERO);
    for (sum, value) in sum.iter_mut().zip(values) {
        *sum += factor * value;
    }
}

/// Applies an operator in colour space that is given by what it makes of each flow.
fn apply<T: IntoIterator<Item = (f64, Flow)>>(
    state: &State,
    operator: impl Fn(Flow) -> T,
) -> State {
    let mut result = State::new();
    for (&flow, values) in state {
        for (factor, image) in operator(flow) {
            add_to(result.entry(image).or_default(), factor, values);
        }
    }
    result
}

impl<'a> Square<'a> {
    /// Computes the amplitudes.
    pub fn new(process: &'a Process, momenta: &[Momentum], alpha_s: f64) -> Self {
        let amplitudes = amplitudes(process, momenta, alpha_s);
        let (legs, n) = (&process.legs, process.model.n_colours);
        let mut projected = amplitudes.clone();
        for state in projected.values_mut() {
            for gluon in legs.partons().filter(|&leg| legs.pdg[leg] == GLUON) {
                *state = apply(state, |flow| flow.projected(gluon, n));
            }
        }
        let unpolarised = process.unpolarised();
        Self {
            least_size: unpolarised
                .map_or(0., |all| 1e-4 * all.square(momenta, alpha_s).size(None)),
            process,
            momenta: momenta.to_vec(),
            amplitudes,
            projected,
            overlaps: RefCell::default(),
        }
    }

    /// The sum over colours of ⟨M, h'|charges|M, h⟩, for each helicity configuration h and the
    /// configuration h' = `partner`(h). The amplitude on the right is that of `right`.
    fn colour_sum(
        &self,
        right: &Square,
        products: &Products,
        charges: Charges,
        partner: impl Fn(usize) -> usize,
    ) -> Vec<Complex64> {
        let (legs, model) = (&self.process.legs, &self.process.model);
        let (n, factor) = (model.n_colours, self.process.factor());
        let operator = |flow: Flow| match charges {
            Charges::None => vec![(1., flow)],
            Charges::Pair(i, k) if i != k => flow.charged(legs, i, k, n),
            Charges::Pair(i, _) if is_parton(legs.pdg[i]) => {
                vec![(model.casimir(legs.pdg[i]), flow)]
            }
            Charges::Pair(..) => Vec::new(),
            Charges::Sums(first, second) => members(first)
                .flat_map(|i| members(second).flat_map(move |k| flow.charged(legs, i, k, n)))
                .collect(),
        };
        let partners: Vec<usize> = (0..legs.n_configurations()).map(partner).collect();
        let mut sums = vec![Complex64::ZERO; partners.len()];
        let mut overlaps = self.overlaps.borrow_mut();
        for &(bra, ket) in products {
            for (flow, values) in apply(&right.amplitudes[&ket], operator) {
                let overlap = overlaps.entry((bra, flow)).or_insert_with(|| {
                    let mut sum = Vec::new();
                    for (other, values) in &self.projected[&bra] {
                        add_to(&mut sum, flow.overlap(other, n), values);
                    }
                    sum
                });
                for (h, sum) in sums.iter_mut().enumerate() {
                    *sum += factor * overlap[partners[h]].conj() * values[h];
                }
            }
        }
        sums
    }

    /// The sum over colours and helicities.
    fn sum(&self, products: &Products, charges: Charges) -> f64 {
        let by_helicity = self.colour_sum(self, products, charges, |h| h);
        by_helicity.iter().map(|value| value.re).sum()
    }

    /// The sum over colours of ⟨M, `partner`(h)|M′, h⟩ for each h, where M′ is the amplitude of `other`.
    pub fn interference(&self, other: &Square, partner: impl Fn(usize) -> usize) -> Vec<Complex64> {
        self.colour_sum(other, &self.process.products, Charges::None, partner)
    }

    /// |M|².
    pub fn born(&self) -> f64 {
        self.correlated(Charges::None)
    }

    /// ⟨M|charges|M⟩.
    pub fn correlated(&self, charges: Charges) -> f64 {
        self.sum(&self.process.products, charges)
    }

    /// The part of |M|² with these powers of g_s and e.
    pub fn term(&self, powers: Powers) -> f64 {
        let mut products = self.process.products.clone();
        products.retain(|&(bra, ket)| bra + ket == powers);
        self.sum(&products, Charges::None)
    }

    /// |M|² for each helicity configuration.
    pub fn by_helicity(&self) -> Vec<f64> {
        let values = self.colour_sum(self, &self.process.products, Charges::None, |h| h);
        values.iter().map(|value| value.re).collect()
    }

    /// Re ⟨M^μ|charges|M^ν⟩ for a gluon or photon.
    ///
    /// The amplitude M_λ was made with the wave w_λ, so the physical part of the amplitude with an
    /// open index is M^μ = −Σ_λ w_λ^μ* M_λ.
    pub fn spin_tensor(&self, leg: usize, charges: Charges) -> Tensor {
        let stride = self.process.legs.helicity_stride(leg);
        let digit = |h: usize| h / stride % 2;
        let waves: Vec<Wave> = external_waves(self.process, &self.momenta, leg);
        let mut tensor = Tensor::default();
        for (bra, bra_wave) in waves.iter().enumerate() {
            let partner = |h| h - digit(h) * stride + bra * stride;
            let sums = self.colour_sum(self, &self.process.products, charges, partner);
            let mut density = [Complex64::ZERO; 2];
            for (h, sum) in sums.iter().enumerate() {
                density[digit(h)] += sum;
            }
            let open = waves[0].conj() * density[0] + waves[1].conj() * density[1];
            let entry = |mu: usize, nu: usize| tensor.0[mu][nu] + (bra_wave.0[mu] * open.0[nu]).re;
            tensor.0 = from_fn(|mu| from_fn(|nu| entry(mu, nu)));
        }
        tensor
    }

    /// The natural size of |M|², or of its term with these powers: the sum of the bounds
    /// |bra| |ket| of its products. An interference can be far smaller, or zero.
    pub fn size(&self, term: Option<Powers>) -> f64 {
        let norm = |order| self.sum(&vec![(order, order)], Charges::None).abs().sqrt();
        let products = self.process.products.iter();
        products
            .filter(|&&(bra, ket)| term.is_none_or(|powers| bra + ket == powers))
            .map(|&(bra, ket)| norm(bra) * norm(ket))
            .sum::<f64>()
            .max(self.least_size)
    }
}
