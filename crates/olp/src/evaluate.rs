//! The results of one subprocess at one point, in the layouts that hosts read.

use crate::channel::{Compiled, Divisors, MOST_LEGS};
use crate::colour_basis;
use crate::error::{Error, Result};
use crate::order::{Conventions, Factors, Kind};
use crate::polarisation::{dot, transverse_axes};
use crate::report;
use crate::session::Meaning;
use bornite::{Complex64, Momentum, Points, Process, Values};
use std::cell::Cell;
use std::f64::consts::PI;

const GLUON: i32 = 21;
const PHOTON: i32 = 22;
/// The largest |k·p| of a spin vector, relative to the Euclidean length of k times p's energy.
const TRANSVERSE_TOLERANCE: f64 = 1e-4;

thread_local! {
    /// The spin-colour tensors of an scTree are kept here, so that no call has to clear their room.
    static TENSORS: Cell<Vec<f64>> = const { Cell::new(Vec::new()) };
}

/// Counts the doubles in the result of `OLP_EvalSubProcess2`, or of BLHA1's `OLP_EvalSubProcess`,
/// whose callers always have room for the four of a loop.
pub(crate) fn result_length(meaning: &Meaning, blha1: bool) -> usize {
    let n = meaning.channel.pdg.len();
    match meaning.subprocess.kind {
        Kind::Tree | Kind::SpinByVector if blha1 || meaning.conventions == Conventions::GoSam => 4,
        Kind::Tree | Kind::SpinByVector => 1,
        Kind::Loop => 4,
        Kind::Colour => n * (n - 1) / 2,
        Kind::SpinColour => 2 * n * n,
    }
}

/// The legs of one point, as the host gives them.
#[derive(Clone, Copy)]
pub(crate) struct HostLegs<'a> {
    pub momenta: &'a [Momentum],
    /// Hosts do not fill the masses reliably, so they are only passed on to a provider of loops.
    pub masses: &'a [f64],
}

impl HostLegs<'_> {
    /// Lays the legs out as the accord does, with E, px, py, pz and the mass of each.
    pub fn with_masses(self) -> [[f64; 5]; MOST_LEGS] {
        let mut legs = [[0.0; 5]; MOST_LEGS];
        for ((leg, &[e, x, y, z]), &mass) in legs.iter_mut().zip(self.momenta).zip(self.masses) {
            *leg = [e, x, y, z, mass];
        }
        legs
    }
}

/// A subprocess with its momenta and couplings.
pub(crate) struct Point<'a> {
    kind: Kind,
    process: &'a Process,
    vanishes: bool,
    momenta: &'a [Momentum],
    alpha_s: f64,
    /// Takes the process's values to the order's normalisation and to the host's α.
    factor: f64,
    /// The part of `factor` that is a power of α.
    couplings: f64,
    divisors: Divisors,
}

/// Stores `factor` times the entry (i, j) of an n × n matrix in `out[i + j(j−1)/2]`, for i < j.
fn pack_pairs(matrix: &[f64], n: usize, factor: f64, out: &mut [f64]) {
    let pairs = (1..n).flat_map(|j| (0..j).map(move |i| (i, j)));
    for (value, (i, j)) in out.iter_mut().zip(pairs) {
        *value = factor * matrix[i * n + j];
    }
}

impl<'a> Point<'a> {
    #[inline]
    pub fn new(meaning: &Meaning<'a>, momenta: &'a [Momentum], alpha_s: f64) -> Result<Self> {
        let (compiled, charge_squared) = meaning.compiled()?;
        let process = compiled.process_for(meaning.channel, momenta)?;
        let Compiled {
            powers,
            vanishes,
            divisors,
            ..
        } = compiled;
        let factors = meaning.subprocess.factors;
        let couplings = match factors.couplings {
            true => (0..powers[1]).fold(1.0, |product, _| product * charge_squared),
            false => 1.0,
        };
        let factor = couplings * divisors.undone_for(factors);
        if compiled.first_use.is_now() {
            (compiled.notes().iter()).for_each(|note| report::once(format_args!("note: {note}")));
        }
        if let Some(notice) = vanishes {
            if notice.is_now() {
                let text = "subprocesses whose CKM element or Yukawa coupling is 0 give zero";
                report::first(text, meaning.channel);
            }
            if !momenta.as_flattened().iter().all(|x| x.is_finite()) {
                return Err(Error::NotFinite);
            }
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
            couplings,
            divisors: *divisors,
        })
    }

    /// Gives the factor that takes an averaged value to the normalisation `factors`.
    pub fn factor_of(&self, factors: Factors) -> f64 {
        self.divisors.undone_for(factors)
    }

    /// Gives the coefficients of 1/ε² and 1/ε that a loop of QCD with this `alpha_s` has, which are
    /// minus those of the insertion operator. `None` where that does not have them all.
    pub fn poles(&self, mu: f64, alpha_s: f64) -> Result<Option<[f64; 2]>> {
        let is_coloured = |code: &&i32| code.abs() <= 6 || **code == GLUON;
        let partons = self.process.pdg().iter().filter(is_coloured).count();
        // A tree with room for more gluons shares its order with electroweak loops of another.
        if self.vanishes || self.process.alpha_s_power() + 2 < partons {
            return Ok(None);
        }
        let mut terms = [0.0; 3];
        match (self.process).insertion_i(self.momenta, Some(&[self.alpha_s]), &[mu], &mut terms) {
            Err(error) if error.status() == bornite::Status::Unsupported => return Ok(None),
            outcome => outcome?,
        }
        // Without couplings, the tree has an α_s of its own.
        let coupling = if alpha_s == self.alpha_s {
            1.0
        } else {
            alpha_s / self.alpha_s
        };
        Ok(Some(
            [terms[0], terms[1]].map(|term| -self.factor * coupling * term),
        ))
    }

    /// Fills `out`, of [`result_length`], and returns the estimated relative error of the tree
    /// if `estimate` is set.
    pub fn evaluate(&self, out: &mut [f64], estimate: bool) -> Result<f64> {
        if self.kind == Kind::SpinByVector {
            return Err(Error::NeedsSpinVector);
        }
        out.fill(0.0);
        if self.vanishes {
            return Ok(0.0);
        }
        let n = self.process.n_legs();
        let (mut born, mut accuracy) = ([0.0], [0.0]);
        let mut values = Values::new().born(&mut born);
        if estimate {
            values = values.accuracy(&mut accuracy);
        }
        if self.kind == Kind::Colour {
            let colour = &mut [0.0; MOST_LEGS * MOST_LEGS][..n * n];
            self.process.compute(self.points(), values.colour(colour))?;
            pack_pairs(colour, n, self.factor, out);
        } else if self.kind == Kind::SpinColour {
            // A thread that is ending has no buffer left, and makes one for this call.
            let mut tensors = TENSORS.try_with(Cell::take).unwrap_or_default();
            tensors.resize(tensors.len().max(16 * n * n), 0.0);
            let values = values.spin_colour(&mut tensors[..16 * n * n]);
            let outcome = self.process.compute(self.points(), values);
            let outcome = outcome.map(|()| self.flip_helicities(tensors.as_chunks().0, out));
            // The buffer goes back after a bad point too, or the next call would allocate.
            let _ = TENSORS.try_with(|kept| kept.set(tensors));
            outcome?;
        } else {
            self.process.compute(self.points(), values)?;
            out[0] = self.factor * born[0];
            out[out.len() - 1] = out[0];
        }
        Ok(accuracy[0])
    }

    #[inline]
    fn points(&self) -> Points<'_> {
        Points::new(self.momenta).alpha_s(std::slice::from_ref(&self.alpha_s))
    }

    pub fn tree(&self) -> Result<f64> {
        let mut born = [0.0];
        if !self.vanishes {
            (self.process).evaluate(self.momenta, Some(&[self.alpha_s]), &mut born)?;
        }
        Ok(self.factor * born[0])
    }

    /// Fills `out[i + nj]` = ⟨Tᵢ·Tⱼ⟩. Returns the tree.
    pub fn colour_matrix(&self, out: &mut [f64]) -> Result<f64> {
        let (mut born, alpha_s) = ([0.0], Some(&[self.alpha_s][..]));
        out.fill(0.0);
        if !self.vanishes {
            (self.process).correlators(self.momenta, alpha_s, Some(&mut born), Some(out), None)?;
        }
        out.iter_mut().for_each(|value| *value *= self.factor);
        Ok(self.factor * born[0])
    }

    /// Fills `out[i + j(j−1)/2]` = ⟨Tᵢ·Tⱼ⟩ for i < j. Returns the tree.
    pub fn colour_pairs(&self, out: &mut [f64]) -> Result<f64> {
        let n = self.process.n_legs();
        let matrix = &mut [0.0; MOST_LEGS * MOST_LEGS][..n * n];
        let tree = self.colour_matrix(matrix)?;
        pack_pairs(matrix, n, 1.0, out);
        Ok(tree)
    }

    /// Fills `out[i + nj]` = Qᵢ Qⱼ times the tree, with all legs taken as incoming. Returns the
    /// tree.
    pub fn charge_matrix(&self, out: &mut [f64]) -> Result<f64> {
        let (tree, pdg) = (self.tree()?, self.process.pdg());
        let charge = |leg: usize| {
            let thirds = match pdg[leg].abs() {
                1 | 3 | 5 => -1,
                2 | 4 | 6 => 2,
                11 | 13 | 15 => -3,
                24 => 3,
                _ => 0,
            };
            let crossing = if leg < self.process.n_incoming() {
                1
            } else {
                -1
            };
            f64::from(thirds * pdg[leg].signum() * crossing) / 3.0
        };
        for (index, value) in out.iter_mut().enumerate() {
            *value = tree * charge(index / pdg.len()) * charge(index % pdg.len());
        }
        Ok(tree)
    }

    /// Gives the factor that takes a squared colour-ordered amplitude to OpenLoops' own, which has all
    /// couplings and generators with tr TᵃTᵇ = δᵃᵇ/2.
    fn flow_factor(&self) -> f64 {
        let gluons = self.process.pdg().iter().filter(|&&code| code == GLUON);
        self.couplings * f64::from(1 << gluons.count())
    }

    /// Fills `out` with the square of each colour-ordered amplitude, summed over helicities.
    pub fn flow_squares(&self, out: &mut [f64]) -> Result<()> {
        out.fill(0.0);
        if !self.vanishes {
            self.process.flow_squares(self.points(), out)?;
        }
        let factor = self.flow_factor();
        out.iter_mut().for_each(|square| *square *= factor);
        Ok(())
    }

    /// Calls `each` with the colour-ordered amplitudes of every helicity configuration, normalised as
    /// OpenLoops has them.
    pub fn for_each_helicity(&self, mut each: impl FnMut(&[Complex64])) -> Result<()> {
        let (process, scale) = (self.process, self.flow_factor().sqrt());
        let mut amplitudes = vec![Complex64::ZERO; process.n_colour_flows()];
        for helicities in colour_basis::helicities(process.pdg()) {
            if !self.vanishes {
                let alpha_s = Some(&[self.alpha_s][..]);
                process.amplitudes(self.momenta, alpha_s, &helicities, &mut amplitudes)?;
            }
            amplitudes
                .iter_mut()
                .for_each(|amplitude| *amplitude *= scale);
            each(&amplitudes);
        }
        Ok(())
    }

    /// Fills `out[2i + 2nj]` and the next with Sᵢⱼ = e*_μ e*_ν Tᵢⱼ^μν, where e is `OLP_Polvec`'s
    /// (a + ib)/√2 for an outgoing gluon i and its conjugate for an incoming one.
    ///
    /// The `tensors` T are symmetric and have no time components, so S = (T_aa − T_bb)/2 ∓ i T_ab is a
    /// sum over six entries, with weights that depend on the gluon alone.
    fn flip_helicities(&self, tensors: &[[f64; 16]], out: &mut [f64]) {
        const ENTRIES: [[usize; 2]; 6] = [[1, 1], [1, 2], [1, 3], [2, 2], [2, 3], [3, 3]];
        let (pdg, out) = (self.process.pdg(), out.as_chunks_mut::<2>().0);
        let n = pdg.len();
        for i in (0..n).filter(|&i| pdg[i] == GLUON) {
            let [a, b] = transverse_axes(&self.momenta[i]);
            let is_incoming = i < self.process.n_incoming();
            let sign = if is_incoming { 1.0 } else { -1.0 };
            let weights = ENTRIES.map(|[mu, nu]| {
                let factor = self.factor * if mu == nu { 0.5 } else { 1.0 };
                let (real, imaginary) =
                    (a[mu] * a[nu] - b[mu] * b[nu], a[mu] * b[nu] + b[mu] * a[nu]);
                [factor * real, sign * factor * imaginary]
            });
            for j in (0..n).filter(|&j| j != i) {
                let (tensor, mut sum) = (&tensors[i * n + j], [0.0; 2]);
                for ([mu, nu], [real, imaginary]) in ENTRIES.into_iter().zip(weights) {
                    let entry = tensor[4 * mu + nu];
                    sum = [sum[0] + real * entry, sum[1] + imaginary * entry];
                }
                out[i + n * j] = sum;
            }
        }
    }

    /// Refuses a bad point.
    fn check(&self) -> Result<()> {
        self.tree().map(drop)
    }

    /// Gives the index of a leg that OpenLoops counts from 1, if it is a gluon or a photon.
    fn gauge_boson(&self, emitter: i32) -> Result<Option<usize>> {
        let leg = usize::try_from(emitter)
            .ok()
            .and_then(|leg| leg.checked_sub(1));
        match leg.and_then(|leg| self.process.pdg().get(leg)) {
            Some(&code) => Ok(leg.filter(|_| code == GLUON || code == PHOTON)),
            None => Err(Error::Emitter {
                emitter,
                legs: self.process.n_legs(),
            }),
        }
    }

    /// Fills `out[j]` = k_μ k_ν Tᵢⱼ^μν / (−k²) for the gluon i = `emitter`; zeros for another leg.
    pub fn spin_by_vector(&self, emitter: i32, k: &Momentum, out: &mut [f64]) -> Result<()> {
        let gluon = self.gauge_boson(emitter)?;
        if gluon.is_some_and(|leg| self.process.pdg()[leg] == PHOTON) {
            return Err(Error::Lacks("correlations of a photon's spin with charges"));
        }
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
            return Err(Error::SpinVector);
        }
        let v = std::array::from_fn(|mu| (along_a * a[mu] + along_b * b[mu]) / across);
        let alpha_s = Some(&[self.alpha_s][..]);
        (self.process).spin_colour_correlators(self.momenta, alpha_s, i, &[v], out)?;
        out.iter_mut().for_each(|value| *value *= self.factor);
        Ok(())
    }

    /// Gives the tree, and the spin tensor of `emitter`, or zeros if that is no gluon or photon.
    /// WHIZARD keeps the spatial entries only, and the process's gauge has no others.
    pub fn spin_tensor(&self, emitter: i32) -> Result<(f64, [f64; 16])> {
        let boson = self.gauge_boson(emitter)?;
        let (mut born, mut tensor) = ([0.0], [0.0; 16]);
        if self.vanishes {
            return Ok((0.0, tensor));
        }
        let all = &mut [0.0; 16 * MOST_LEGS][..16 * self.process.n_legs()];
        let (alpha_s, spin) = (Some(&[self.alpha_s][..]), boson.map(|_| &mut *all));
        (self.process).correlators(self.momenta, alpha_s, Some(&mut born), None, spin)?;
        if let Some(i) = boson {
            tensor = std::array::from_fn(|entry| self.factor * all[16 * i + entry]);
        }
        Ok((self.factor * born[0], tensor))
    }
}
