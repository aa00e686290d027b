//! The insertion operators I, K and P: the dipoles integrated over the unresolved parton, with
//! the collinear counterterm of the MSbar scheme. `docs/insertion.md` has the conventions.

mod born;
mod channels;
mod dilog;
mod final_final_cut;
mod heavy_splitting;
mod i_operator;
mod kp_operator;
mod massive_spectator;
mod pair;
mod partons;
#[cfg(test)]
mod tests;

use crate::channels::{COLUMNS, MIDDLE, columns};
use crate::error::{Error, Result, Status, check_length, fail};
use crate::kinematics::Momentum;
use crate::process::{Fault, Process};
use born::CorrelatedBorn;
use kp_operator::KpSum;
use partons::Theory;

impl Process {
    /// ⟨M|I|M⟩ of this Born process at the renormalisation scales `mu_r`, in GeV.
    ///
    /// `out[point][3]` gets the coefficients of 1/ε², 1/ε and 1, with α_s/2π included and
    /// (4π)^ε/Γ(1 − ε) taken out. A scale that is not positive makes its point a bad one.
    pub fn insertion_i(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        mu_r: &[f64],
        out: &mut [f64],
    ) -> Result<()> {
        let points = self.count_points(momenta, alpha_s)?;
        check_length("mu_r", mu_r.len(), points)?;
        check_length("out", out.len(), 3 * points)?;
        let theory = Theory::new(self.model())?;
        born::for_each_point(self, &theory, momenta, alpha_s, |point, born| {
            let out = &mut out[3 * point..][..3];
            out.fill(f64::NAN);
            let born = born?;
            check_scale("mu_r", mu_r[point])?;
            out.copy_from_slice(&finite(i_at(&theory, &born, mu_r[point])?)?);
            Ok(())
        })
    }

    /// K + P of this Born process for its parton a on `beam`, which carries the fraction `eta` of
    /// its hadron, at the factorisation scales `mu_f`, in GeV.
    ///
    /// With number densities f, what K + P adds to fₐ(η) |M|² is
    /// ∫ dx [Σ_b `shifted[point][6 + b]` f_b(η/x) + `unshifted[point]` fₐ(η)] over η < x < 1.
    /// b is a quark's PDG code, or 0 for the gluon. End-point terms are spread evenly over x.
    /// A point is bad unless 0 < η ≤ x < 1 and its scale is positive.
    #[allow(
        clippy::too_many_arguments,
        reason = "one array for each quantity, as in C"
    )]
    pub fn insertion_kp(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        mu_f: &[f64],
        beam: usize,
        eta: &[f64],
        x: &[f64],
        shifted: &mut [f64],
        unshifted: &mut [f64],
    ) -> Result<()> {
        let points = self.count_points(momenta, alpha_s)?;
        check_length("mu_f", mu_f.len(), points)?;
        check_length("eta", eta.len(), points)?;
        check_length("x", x.len(), points)?;
        check_length("shifted", shifted.len(), COLUMNS * points)?;
        check_length("unshifted", unshifted.len(), points)?;
        let own = self.flavour_on(beam)?;
        let theory = Theory::new(self.model())?;
        born::for_each_point(self, &theory, momenta, alpha_s, |point, born| {
            let shifted = &mut shifted[COLUMNS * point..][..COLUMNS];
            shifted.fill(f64::NAN);
            unshifted[point] = f64::NAN;
            let (born, mu, eta, x) = (born?, mu_f[point], eta[point], x[point]);
            check_convolution(mu, eta, x)?;
            let [same, other, fixed] = finite(kp_at(&theory, &born, beam, eta, x, mu)?)?;
            shifted.fill(0.0);
            other_parents(&theory, own).for_each(|parent| shifted[parent] = other);
            (shifted[own], unshifted[point]) = (same, fixed);
            Ok(())
        })
    }

    /// The place among the 13 flavours of the parton on `beam`.
    fn flavour_on(&self, beam: usize) -> Result<usize> {
        if self.n_incoming() == 1 {
            fail!(
                InvalidArgument,
                "\"{self}\" is a decay: it has no beam, and no K or P"
            );
        }
        match self.particles()[..2].get(beam) {
            None => fail!(
                InvalidArgument,
                "beam = {beam} is out of range: the beams are 0 and 1"
            ),
            Some(parton) if parton.is_parton() => Ok(columns(2, self.particles())[beam]),
            Some(other) => Err(Error::counting(Status::InvalidArgument, |from| {
                format!(
                    "beam {} (beams count from {from}) of \"{self}\" holds {other}, which is no \
                     parton: it has no K or P",
                    beam + from
                )
            })),
        }
    }
}

type OrFault<T> = std::result::Result<T, Fault>;

fn i_at(theory: &Theory, born: &CorrelatedBorn, mu: f64) -> OrFault<[f64; 3]> {
    let log_mu2 = 2.0 * mu.ln();
    let mut sum = [0.0; 3];
    for (j, first) in born.partons() {
        for (k, second) in born.partons().take_while(|&(k, _)| k < j) {
            let s = born.invariant(j, k)?;
            let pair = i_operator::both_dipoles(theory, first, second, s, log_mu2);
            let weight = born.coupling * born.colour(j, k);
            sum = std::array::from_fn(|order| sum[order] - weight * pair[order]);
        }
    }
    Ok(sum)
}

fn kp_at(
    theory: &Theory,
    born: &CorrelatedBorn,
    beam: usize,
    eta: f64,
    x: f64,
    mu: f64,
) -> OrFault<[f64; 3]> {
    let mut sum = KpSum::new(theory, born.parton(beam), born.value, eta, x, mu);
    for (k, partner) in born.partons().filter(|&(k, _)| k != beam) {
        sum.add(partner, born.invariant(beam, k)?, born.colour(beam, k));
    }
    let weights = sum.weights();
    Ok([weights.same, weights.other, weights.unshifted].map(|weight| born.coupling * weight))
}

/// The columns of the other partons that can radiate and become the Born's own: the light quarks
/// for a gluon, and the gluon for a quark.
fn other_parents(theory: &Theory, own: usize) -> impl Iterator<Item = usize> {
    let quarks = theory
        .light_flavours()
        .flat_map(|code| [MIDDLE - code, MIDDLE + code]);
    quarks
        .filter(move |_| own == MIDDLE)
        .chain((own != MIDDLE).then_some(MIDDLE))
}

fn check_convolution(mu: f64, eta: f64, x: f64) -> OrFault<()> {
    check_scale("mu_f", mu)?;
    check_fraction("eta", eta)?;
    check_fraction("x", x)?;
    require(x >= eta, Fault::BelowEta { x, eta })
}

fn check_scale(name: &'static str, value: f64) -> OrFault<()> {
    require(
        value.is_finite() && value > 0.0,
        Fault::NoScale { name, value },
    )
}

fn check_fraction(name: &'static str, value: f64) -> OrFault<()> {
    let inside = value.is_finite() && value > 0.0 && value < 1.0;
    require(inside, Fault::NoFraction { name, value })
}

fn require(holds: bool, otherwise: Fault) -> OrFault<()> {
    if holds { Ok(()) } else { Err(otherwise) }
}

fn finite(values: [f64; 3]) -> OrFault<[f64; 3]> {
    let all_finite = values.iter().all(|value| value.is_finite());
    require(
        all_finite,
        Fault::Other("its operator is beyond the range of double precision"),
    )?;
    Ok(values)
}
