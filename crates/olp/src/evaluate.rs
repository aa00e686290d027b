//! The results of one subprocess at one point, in the layouts that hosts read.

use crate::channel::{Compiled, MOST_LEGS};
use crate::order::{Conventions, Kind};
use crate::polarisation::{dot, transverse_axes};
use crate::session::Meaning;
use crate::{Outcome, report};
use bornite::{Momentum, Process};
use std::f64::consts::PI;

const GLUON: i32 = 21;
const PHOTON: i32 = 22;
/// The largest |k·p| of a spin vector, relative to the Euclidean length of k times p's energy.
const TRANSVERSE_TOLERANCE: f64 = 1e-4;

/// The doubles in the result of `OLP_EvalSubProcess2`, or of BLHA1's `OLP_EvalSubProcess`, whose
/// callers always have room for the four of a loop.
pub(crate) fn result_length(meaning: &Meaning, blha1: bool) -> usize {
    let n = meaning.channel.pdg.len();
    match meaning.subprocess.kind {
        Kind::Tree | Kind::SpinByVector if blha1 || meaning.conventions == Conventions::GoSam => 4,
        Kind::Tree | Kind::SpinByVector => 1,
        Kind::Colour => n * (n - 1) / 2,
        Kind::SpinColour => 2 * n * n,
    }
}

/// A subprocess with its momenta and couplings.
pub(crate) struct Point<'a> {
    kind: Kind,
    process: &'a Process,
    vanishes: bool,
    momenta: [Momentum; MOST_LEGS],
    alpha_s: f64,
    /// Takes the process's values to the order's normalisation and to the host's α.
    factor: f64,
}

fn message(error: bornite::Error) -> String {
    error.to_string()
}

impl<'a> Point<'a> {
    /// `legs` holds E, px, py, pz and a mass, which hosts do not fill reliably.
    pub fn new(meaning: &Meaning<'a>, legs: &[[f64; 5]], alpha_s: f64) -> Outcome<Self> {
        let (compiled, charge_squared) = meaning.compiled()?;
        let Compiled {
            process,
            vanishes,
            initial_colours,
        } = compiled;
        let factors = meaning.subprocess.factors;
        let undone = |included: bool, divisor: f64| if included { 1.0 } else { divisor };
        let mut factor = undone(factors.colour_average, *initial_colours)
            * undone(
                factors.helicity_average,
                process.average_divisor() / initial_colours,
            )
            * undone(factors.symmetry, process.symmetry_divisor());
        if factors.couplings {
            factor *= charge_squared.powi(process.alpha_power() as i32);
        }
        if let Some(notice) = vanishes {
            let text = "subprocesses whose CKM element or Yukawa coupling is 0 give zero";
            notice.call_once(|| report::once(&format!("{text}: the first is {}", meaning.channel)));
            if !legs.iter().flat_map(|leg| &leg[..4]).all(|x| x.is_finite()) {
                return Err("a momentum is NaN or infinite".into());
            }
        }
        let mut momenta = [[0.0; 4]; MOST_LEGS];
        for (p, &[e, x, y, z, _]) in momenta.iter_mut().zip(legs) {
            *p = [e, x, y, z];
        }
        Ok(Self {
            kind: meaning.subprocess.kind,
            process,
            vanishes: vanishes.is_some(),
            momenta,
            alpha_s: if factors.couplings {
                alpha_s
            } else {
                1.0 / (4.0 * PI)
            },
            factor,
        })
    }

    fn momenta(&self) -> &[Momentum] {
        &self.momenta[..self.process.n_legs()]
    }

    /// Fills `out`, of [`result_length`], and returns the estimated relative error of the tree
    /// if `estimate` is set.
    pub fn evaluate(&self, out: &mut [f64], estimate: bool) -> Outcome<f64> {
        if self.kind == Kind::SpinByVector {
            return Err("an sctree_polvect needs ol_evaluate_sc or ol_evaluate_scpowheg".into());
        }
        out.fill(0.0);
        if self.vanishes {
            return Ok(0.0);
        }
        let (momenta, alpha_s) = (self.momenta(), Some(&[self.alpha_s][..]));
        let (mut born, mut accuracy) = ([0.0], [0.0]);
        if estimate {
            (self
                .process
                .evaluate_with_accuracy(momenta, alpha_s, &mut born, &mut accuracy))
            .map_err(message)?;
        } else if self.kind == Kind::Tree {
            (self.process.evaluate(momenta, alpha_s, &mut born)).map_err(message)?;
        }
        match self.kind {
            Kind::Colour => self.colour(out)?,
            Kind::SpinColour => self.spin_colour(out)?,
            _ => {
                out[0] = self.factor * born[0];
                out[out.len() - 1] = out[0];
            }
        }
        Ok(accuracy[0])
    }

    /// `out[i + j(j−1)/2]` = ⟨Tᵢ·Tⱼ⟩ for i < j.
    fn colour(&self, out: &mut [f64]) -> Outcome<()> {
        let n = self.process.n_legs();
        let matrix = &mut [0.0; MOST_LEGS * MOST_LEGS][..n * n];
        let alpha_s = Some(&[self.alpha_s][..]);
        (self
            .process
            .correlators(self.momenta(), alpha_s, None, Some(matrix), None))
        .map_err(message)?;
        let pairs = (1..n).flat_map(|j| (0..j).map(move |i| (i, j)));
        for (value, (i, j)) in out.iter_mut().zip(pairs) {
            *value = self.factor * matrix[i * n + j];
        }
        Ok(())
    }

    /// `out[2i + 2nj]` and the next are Sᵢⱼ = e*_μ e*_ν Tᵢⱼ^μν, where e is `OLP_Polvec`'s
    /// (a + ib)/√2 for an outgoing gluon i and its conjugate for an incoming one. T is symmetric,
    /// so S = (T_aa − T_bb)/2 ∓ i T_ab, with 2 T_ab = T_(a+b)(a+b) − T_aa − T_bb.
    fn spin_colour(&self, out: &mut [f64]) -> Outcome<()> {
        let n = self.process.n_legs();
        let gluons = (0..n).filter(|&i| self.process.pdg()[i] == GLUON);
        if gluons.clone().next().is_none() {
            return self.check();
        }
        let mut thrice = [[0.0; 4]; 3 * MOST_LEGS];
        for copy in thrice[..3 * n].chunks_mut(n) {
            copy.copy_from_slice(self.momenta());
        }
        let values = &mut [0.0; 3 * MOST_LEGS][..3 * n];
        for i in gluons {
            let [a, b] = transverse_axes(&self.momenta[i]);
            let v = [a, b, std::array::from_fn(|mu| a[mu] + b[mu])];
            let alpha_s = Some(&[self.alpha_s; 3][..]);
            (self
                .process
                .spin_colour_correlators(&thrice[..3 * n], alpha_s, i, &v, values))
            .map_err(|error| self.check().err().unwrap_or(message(error)))?;
            let sign = if i < self.process.n_incoming() {
                1.0
            } else {
                -1.0
            };
            for j in (0..n).filter(|&j| j != i) {
                let (aa, bb, sum) = (values[j], values[n + j], values[2 * n + j]);
                out[2 * (i + n * j)] = self.factor * (aa - bb) / 2.0;
                out[2 * (i + n * j) + 1] = sign * self.factor * (sum - aa - bb) / 2.0;
            }
        }
        Ok(())
    }

    /// Refuses a bad point.
    fn check(&self) -> Outcome<()> {
        let alpha_s = Some(&[self.alpha_s][..]);
        (self.process.evaluate(self.momenta(), alpha_s, &mut [0.0])).map_err(message)
    }

    /// The index of a leg that OpenLoops counts from 1, if it is a gluon.
    fn gluon(&self, emitter: i32) -> Outcome<Option<usize>> {
        let leg = usize::try_from(emitter)
            .ok()
            .and_then(|leg| leg.checked_sub(1));
        match leg.and_then(|leg| self.process.pdg().get(leg)) {
            Some(&PHOTON) => Err("bornite has spin correlations for gluons, not photons".into()),
            Some(&code) => Ok(leg.filter(|_| code == GLUON)),
            None => Err(format!(
                "emitter {emitter} is not among the legs 1 to {}",
                self.process.n_legs()
            )),
        }
    }

    /// `out[j]` = k_μ k_ν Tᵢⱼ^μν / (−k²) for the gluon i = `emitter`; zeros for another leg.
    pub fn spin_by_vector(&self, emitter: i32, k: &Momentum, out: &mut [f64]) -> Outcome<()> {
        let gluon = self.gluon(emitter)?;
        out.fill(0.0);
        if self.vanishes {
            return Ok(());
        }
        let Some(i) = gluon else {
            return self.check();
        };
        // Only the part of k across p counts, and its length is −k² without the cancellation.
        let p = &self.momenta[i];
        let [a, b] = transverse_axes(p);
        let (along_a, along_b) = (dot(k, &a), dot(k, &b));
        let across = along_a.hypot(along_b);
        let length = k.iter().map(|x| x * x).sum::<f64>().sqrt();
        let transverse = dot(k, p).abs() <= TRANSVERSE_TOLERANCE * length * p[0];
        if !(transverse && across > 4.0 * f64::EPSILON * length) {
            self.check()?;
            return Err("the spin vector k must be finite, with k.p = 0 and k^2 < 0".into());
        }
        let v = std::array::from_fn(|mu| (along_a * a[mu] + along_b * b[mu]) / across);
        let alpha_s = Some(&[self.alpha_s][..]);
        (self
            .process
            .spin_colour_correlators(self.momenta(), alpha_s, i, &[v], out))
        .map_err(message)?;
        out.iter_mut().for_each(|value| *value *= self.factor);
        Ok(())
    }

    /// The tree, and the spin tensor of `emitter`, or zeros if that is no gluon. WHIZARD keeps the
    /// spatial entries only, and the process's gauge has no others.
    pub fn spin_tensor(&self, emitter: i32) -> Outcome<(f64, [f64; 16])> {
        let gluon = self.gluon(emitter)?;
        let (mut born, mut tensor) = ([0.0], [0.0; 16]);
        if self.vanishes {
            return Ok((0.0, tensor));
        }
        let all = &mut [0.0; 16 * MOST_LEGS][..16 * self.process.n_legs()];
        let (alpha_s, spin) = (Some(&[self.alpha_s][..]), gluon.map(|_| &mut *all));
        (self
            .process
            .correlators(self.momenta(), alpha_s, Some(&mut born), None, spin))
        .map_err(message)?;
        if let Some(i) = gluon {
            tensor = std::array::from_fn(|entry| self.factor * all[16 * i + entry]);
        }
        Ok((self.factor * born[0], tensor))
    }
}
