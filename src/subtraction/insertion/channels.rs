//! I, K and P of a set of channels. They are linear in the colour correlators, with coefficients
//! that do not depend on flavours, so each crossing needs those only once.

use super::born::resolved_invariant;
use super::kp_operator::KpSum;
use super::partons::{Parton, Theory};
use super::{OrFault, check_convolution, check_scale, finite, i_operator, other_parents};
use crate::amplitude::{Roster, contains};
use crate::channels::{Arrays, COLUMNS, Calculation, Channels, Entry, Points, TABLE};
use crate::colour::operator_of;
use crate::engine::{Crossing, Want};
use crate::error::{Result, check_length};
use crate::kinematics::Momentum;
use crate::numeric::Real;
use crate::process::Working;
use crate::scratch::grow;
use crate::subtraction::scope;
use std::f64::consts::TAU;

/// The partons of one crossing at one point, by position.
struct Partons<'a, R> {
    theory: &'a Theory,
    roster: &'a Roster,
    crossing: &'a Crossing,
    point: &'a [[R; 4]],
}

impl<R: Real> Partons<'_, R> {
    fn parton(&self, position: usize) -> Parton {
        let incoming = contains(self.crossing.incoming, position);
        match position < self.roster.gluons {
            true => self.theory.gluon(incoming),
            false => self.theory.quark(self.roster.masses[position], incoming),
        }
    }

    fn invariant(&self, j: usize, k: usize) -> OrFault<f64> {
        let [p, q] =
            [j, k].map(|at| self.point[usize::from(self.crossing.legs[at])].map(R::to_f64));
        resolved_invariant(&p, self.roster.masses[j], &q, self.roster.masses[k])
    }
}

/// For each colour operator that counts, what it is multiplied by in the three results.
#[derive(Default)]
struct Coefficients(Vec<(usize, [f64; 3])>);

enum Operator<'a> {
    I {
        mu: &'a [f64],
    },
    KP {
        mu: &'a [f64],
        beam: usize,
        eta: &'a [f64],
        x: &'a [f64],
    },
}

struct Insertion<'a> {
    set: &'a Channels,
    theory: Theory,
    operator: Operator<'a>,
}

impl Insertion<'_> {
    fn coefficients<R: Real>(
        &self,
        partons: &Partons<R>,
        input: usize,
        out: &mut Vec<(usize, [f64; 3])>,
    ) -> OrFault<()> {
        let (theory, count) = (&self.theory, partons.roster.partons());
        out.clear();
        match self.operator {
            Operator::I { mu } => {
                let log_mu2 = 2.0 * mu[input].ln();
                for (j, k) in (0..count).flat_map(|j| (0..j).map(move |k| (j, k))) {
                    let (first, second, s) = (
                        partons.parton(j),
                        partons.parton(k),
                        partons.invariant(j, k)?,
                    );
                    let pair = i_operator::both_dipoles(theory, &first, &second, s, log_mu2);
                    out.push((operator_of(j, k), pair.map(|value| -value)));
                }
            }
            Operator::KP { mu, beam, eta, x } => {
                let own = partons
                    .crossing
                    .legs
                    .iter()
                    .position(|&leg| usize::from(leg) == beam);
                let own = own.unwrap_or_default();
                for k in 0..count {
                    let born = f64::from(u8::from(k == own));
                    let mut sum = KpSum::new(
                        theory,
                        partons.parton(own),
                        born,
                        eta[input],
                        x[input],
                        mu[input],
                    );
                    if k != own {
                        sum.add(&partons.parton(k), partons.invariant(own, k)?, 1.0);
                    }
                    let (weights, operator) = (
                        sum.weights(),
                        if k == own { 0 } else { operator_of(own, k) },
                    );
                    out.push((operator, [weights.same, weights.other, weights.unshifted]));
                }
            }
        }
        Ok(())
    }

    fn add(&self, entry: &Entry, results: [f64; 3], arrays: &mut Arrays, row: usize) {
        let index = entry.index as usize;
        let Operator::KP { beam, .. } = self.operator else {
            for (table, value) in arrays.row(0, row).chunks_exact_mut(TABLE).zip(results) {
                table[index] += value;
            }
            return;
        };
        let ([same, other, unshifted], stride) = (results, [COLUMNS, 1][beam]);
        let (own, shifted) = (index / stride % COLUMNS, arrays.row(0, row));
        shifted[index] += same;
        for parent in other_parents(&self.theory, own) {
            shifted[index - own * stride + parent * stride] += other;
        }
        arrays.row(1, row)[index] += unshifted;
    }
}

impl Calculation for Insertion<'_> {
    fn check(&self, point: usize) -> OrFault<()> {
        match self.operator {
            Operator::I { mu } => check_scale("mu_r", mu[point]),
            Operator::KP { mu, eta, x, .. } => check_convolution(mu[point], eta[point], x[point]),
        }
    }

    fn compute<R: Working>(&self, points: &mut Points<R>, arrays: &mut Arrays) -> Result<()> {
        let (set, legs) = (self.set, self.set.n_legs());
        let Points {
            momenta,
            alpha_s,
            inputs,
            rows,
            ..
        } = *points;
        for array in 0..2 {
            rows.iter()
                .for_each(|&row| arrays.row(array, row).fill(0.0));
        }
        set.sample().scratch(|Coefficients(coefficients)| {
            coefficients.clear();
            grow(coefficients, legs * legs, Default::default())?;
            let want = Want::Correlators { spin: false };
            set.for_each_crossing(
                want,
                points,
                |place, family, crossing, destinations, values| {
                    let partons = Partons {
                        theory: &self.theory,
                        roster: &family.engine.amplitude.roster,
                        crossing: &family.crossings[crossing],
                        point: &momenta[place * legs..][..legs],
                    };
                    self.coefficients(&partons, inputs[place], coefficients)?;
                    let coupling = family.coupling(alpha_s[place]) * alpha_s[place] / TAU;
                    for entry in &destinations.table {
                        let mut results = [0.0; 3];
                        for &(operator, factors) in coefficients.iter() {
                            let correlator = coupling
                                * entry.weight
                                * values.get(operator, entry.class).to_f64();
                            results =
                                std::array::from_fn(|at| results[at] + correlator * factors[at]);
                        }
                        self.add(entry, finite(results)?, arrays, rows[place]);
                    }
                    Ok(())
                },
            )
        })
    }
}

impl Channels {
    fn insert(
        &self,
        operator: Operator,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        arrays: Arrays,
    ) -> Result<()> {
        scope::check(self.sample(), self, "insertion operators")?;
        let theory = Theory::new(self.model())?;
        self.run(
            &Insertion {
                set: self,
                theory,
                operator,
            },
            momenta,
            alpha_s,
            arrays,
        )
    }

    /// As [`Process::insertion_i`](crate::Process::insertion_i), summed into
    /// `tables[point][3][13][13]`.
    pub fn insertion_i(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        mu_r: &[f64],
        tables: &mut [f64],
    ) -> Result<()> {
        check_length(
            "mu_r",
            mu_r.len(),
            self.sample().count_points(momenta, alpha_s)?,
        )?;
        let arrays = Arrays([
            ("tables", Some(tables), 3 * TABLE),
            ("", None, 0),
            ("", None, 0),
        ]);
        self.insert(Operator::I { mu: mu_r }, momenta, alpha_s, arrays)
    }

    /// As [`Process::insertion_kp`](crate::Process::insertion_kp), summed into two tables for each
    /// point. In `shifted` the index of `beam` is the parton that is taken from the hadron at η/x;
    /// in `unshifted` it is the Born's own, at η.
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
        let points = self.sample().count_points(momenta, alpha_s)?;
        for (name, values) in [("mu_f", mu_f), ("eta", eta), ("x", x)] {
            check_length(name, values.len(), points)?;
        }
        self.sample().flavour_on(beam)?;
        let arrays = Arrays([
            ("shifted", Some(shifted), TABLE),
            ("unshifted", Some(unshifted), TABLE),
            ("", None, 0),
        ]);
        self.insert(
            Operator::KP {
                mu: mu_f,
                beam,
                eta,
                x,
            },
            momenta,
            alpha_s,
            arrays,
        )
    }
}
