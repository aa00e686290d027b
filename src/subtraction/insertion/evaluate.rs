//! I, or K + P, at the points of a chunk: the coefficients of all pairs, and then their sums with ⟨Tⱼ·Tₖ⟩.

use super::i_operator::both_dipoles;
use super::kp_operator::KpSum;
use super::number::{Doubles, Number};
use super::pairs::{Insertion, Operator, Sum};
use super::partons::{Parton, invariant};
use crate::channels::{By, COLUMNS, ChannelSet};
use crate::driver::{Calculation, Call, Chunk, Fault, Output};
use crate::engine::{Colour, Observable, Spin, Values};
use crate::error::{Error, Result, Status};
use crate::numeric::{Real, each_bit};
use crate::scratch::grow;
use crate::simd::{Job, MOST_LANES, Vectorised, each_lane};
use std::f64::consts::TAU;

/// A chunk has this many points: whole vectors, and few enough to keep their tables in the first cache.
const CHUNK: usize = 8;

/// The inputs and outputs of K + P for the parton a on one beam, with an entry or a row for each point.
///
/// With number densities f, what K + P adds to fₐ(η) |M|² is ∫ dx [Σ_b `shifted[6 + b]` f_b(η/x) + `unshifted`
/// fₐ(η)] over η < x < 1. b is a quark's PDG code, or 0 for the gluon. End-point terms are spread evenly over x.
/// A point is bad unless 0 < η ≤ x < 1 and its scale is positive.
#[derive(Debug)]
pub struct Convolution<'a> {
    /// The beam, 0 or 1.
    pub beam: usize,
    /// The factorisation scale, in GeV.
    pub mu_f: &'a [f64],
    /// The fraction of its hadron's momentum that the Born's parton carries.
    pub eta: &'a [f64],
    /// The variable of the integral.
    pub x: &'a [f64],
    /// For a process, 13 entries. For a set, a table in which the index of the beam is the parton that is taken
    /// from the hadron at η/x.
    pub shifted: &'a mut [f64],
    /// For a process, one entry. For a set, a table in which the index of the beam is the Born's own parton.
    pub unshifted: &'a mut [f64],
}

/// One call of an operator. Its inputs have an entry for each row.
struct Inserted<'a> {
    insertion: &'a Insertion,
    call: &'a Call<'a>,
    operator: &'a Operator,
    /// The scale is μ_R for I, and μ_F for K + P.
    mu: &'a [f64],
    /// Only K + P has the momentum fractions η and x.
    fractions: Option<[&'a [f64]; 2]>,
    outputs: [Output<'a>; 2],
}

impl Insertion {
    /// Computes the coefficients of 1/ε², 1/ε and 1 in ⟨M|I|M⟩, as `[point][3][entry]`.
    pub fn i(&self, call: &Call, mu_r: &[f64], out: &mut [f64]) -> Result<()> {
        let (name, width) = (["out", "tables"][self.by as usize], call.set.width(self.by));
        call.run(&mut Inserted {
            insertion: self,
            call,
            operator: &self.i,
            mu: call.input("mu_r", mu_r, 1)?,
            fractions: None,
            outputs: [call.output(name, Some(out), 3 * width)?, Output::default()],
        })
    }

    pub fn k_plus_p(&self, call: &Call, arrays: Convolution) -> Result<()> {
        let width = call.set.width(self.by);
        let parents = if self.by == By::Channel { COLUMNS } else { 1 };
        let mu = call.input("mu_f", arrays.mu_f, 1)?;
        let eta = call.input("eta", arrays.eta, 1)?;
        let x = call.input("x", arrays.x, 1)?;
        let shifted = call.output("shifted", Some(arrays.shifted), parents * width)?;
        let unshifted = call.output("unshifted", Some(arrays.unshifted), width)?;
        let Some(Some(operator)) = self.beams.get(arrays.beam) else {
            return Err(no_operator(call.set, arrays.beam));
        };
        call.run(&mut Inserted {
            insertion: self,
            call,
            operator,
            mu,
            fractions: Some([eta, x]),
            outputs: [shifted, unshifted],
        })
    }
}

/// Says why a beam has no K + P.
fn no_operator(set: &ChannelSet, beam: usize) -> Error {
    let name = &set.name;
    Error::counting(Status::InvalidArgument, |from| match (set.n_in, beam) {
        (1, _) => format!("\"{name}\" is a decay: it has no beam, and no K or P"),
        (_, 2..) => format!("beam = {beam} is out of range: the beams are 0 and 1"),
        _ => format!(
            "beam {} (beams count from {from}) of \"{name}\" holds {}, which is no parton: it has no K or P",
            beam + from,
            set.channels[0][beam]
        ),
    })
}

/// Each thread keeps the three coefficients here as `[pair][point]`, with a fourth number that makes them a whole vector.
#[derive(Default)]
struct Coefficients(Vec<[f64; 4]>);

impl Sum {
    /// Adds one case to the rows of its point, and says whether all was finite. The `coefficients` start at that point.
    #[inline(always)]
    fn add<R: Real>(
        &self,
        values: Values<R>,
        coefficients: &[[f64; 4]],
        coupling: f64,
        mut outputs: [&mut [f64]; 2],
    ) -> bool {
        let mut total = 0.0;
        for (class, addends) in &self.classes {
            let mut results = [0.0; 4];
            for &[operator, pair] in &self.pairs {
                let correlator = values.correlator(operator, *class).to_f64();
                for (result, coefficient) in results.iter_mut().zip(coefficients[pair * CHUNK]) {
                    *result += correlator * coefficient;
                }
            }
            let results = results.map(|result| coupling * result);
            for (out, addends) in outputs.iter_mut().zip(addends) {
                for addend in addends {
                    let result = results[usize::from(addend.result) % 4];
                    out[addend.entry as usize] += addend.weight * result;
                }
            }
            total += results[0].abs() + results[1].abs() + results[2].abs();
        }
        total.is_finite()
    }
}

impl Calculation for Inserted<'_> {
    fn chunk(&self) -> usize {
        CHUNK
    }

    #[inline(always)]
    fn check(&self, row: usize) -> std::result::Result<(), Fault> {
        self.insertion.production.check(self.call, row)?;
        let (name, value) = (self.fractions.map_or("mu_r", |_| "mu_f"), self.mu[row]);
        if !(value.is_finite() && value > 0.0) {
            return Err(Fault::NoScale { name, value });
        }
        let Some([eta, x]) = self.fractions else {
            return Ok(());
        };
        let (eta, x) = (eta[row], x[row]);
        for (name, value) in [("eta", eta), ("x", x)] {
            if !(value > 0.0 && value < 1.0) {
                return Err(Fault::NoFraction { name, value });
            }
        }
        (x >= eta).then_some(()).ok_or(Fault::BelowEta { x, eta })
    }

    fn compute<R: Vectorised>(&mut self, chunk: &mut Chunk<R>) -> Result<()> {
        let (set, rows, operator) = (chunk.set, chunk.rows, self.operator);
        set.scratch.with(|Coefficients(coefficients)| {
            grow(coefficients, operator.pairs.len().max(1) * CHUNK, [0.0; 4])?;
            let job = (&*self, &*chunk, &mut coefficients[..]);
            let collinear = set.backend.narrowed(rows.len()).dispatch::<f64, _>(job);
            let ([first, second], mut overflowing) = (&mut self.outputs, 0_u64);
            first.cleared(rows);
            second.cleared(rows);
            chunk.evaluate(
                Observable::new(Colour::Pairs, Spin::Sum),
                &(),
                #[inline(always)]
                |crossed| {
                    let sum = &operator.sums[crossed.family_number][crossed.crossing as usize];
                    let coupling =
                        crossed.coupling.to_f64() * rows.alpha_s(crossed.point) * (1.0 / TAU);
                    let own = &coefficients[crossed.point..];
                    let outputs = [first.row(crossed.row), second.row(crossed.row)];
                    let is_finite = sum.add(crossed.values, own, coupling, outputs);
                    overflowing |= u64::from(!is_finite) << crossed.point;
                },
            )?;
            for point in each_bit(collinear | overflowing) {
                let reason = match collinear >> point & 1 {
                    1 => "it is singular: two massless partons are exactly collinear",
                    _ => "its operator is beyond the range of double precision",
                };
                chunk.verdicts.reject(rows, point, Fault::Other(reason));
            }
            Ok(())
        })
    }

    fn spoil(&mut self, row: usize) {
        for output in &mut self.outputs {
            output.row(row).fill(f64::NAN);
        }
    }
}

/// Computes the coefficients, in double precision. Each lane has one pair at one point. It gives a bit for each
/// point with a vanishing 2 pⱼ·pₖ, which can have a finite Born, as in forward u ū → d d̄.
impl<R: Real> Job<f64> for (&Inserted<'_>, &Chunk<'_, R>, &mut [[f64; 4]]) {
    type Output = u64;

    fn run<V: Doubles>(self) -> u64 {
        let (inserted, chunk, coefficients) = self;
        let (rows, legs, mut collinear) = (chunk.rows, chunk.set.n_legs(), 0);
        let (Operator { pairs, kinds, .. }, production) =
            (inserted.operator, &inserted.insertion.production);
        V::enabled(
            #[inline(always)]
            || {
                for kind in kinds {
                    let partons = &pairs[kind.start].partons;
                    let (mut pair, mut point) = (kind.start, 0);
                    while pair < kind.end {
                        let [mut p, mut q] = [[[0.0; 4]; MOST_LANES]; 2];
                        let [mut places, mut own_rows] = [[0; MOST_LANES]; 2];
                        for lane in 0..V::WIDTH {
                            // The last pair at the last point fills the lanes that are left over.
                            if pair == kind.end {
                                (pair, point) = (pair - 1, rows.len() - 1);
                            }
                            let [j, k] = pairs[pair].legs;
                            let momenta = &chunk.momenta[point * legs..];
                            p[lane] = production.momentum(momenta, j).map(R::to_f64);
                            q[lane] = production.momentum(momenta, k).map(R::to_f64);
                            places[lane] = pair * CHUNK + point;
                            own_rows[lane] = rows.row(point);
                            point += 1;
                            if point == rows.len() {
                                (pair, point) = (pair + 1, 0);
                            }
                        }
                        let (p, q) = (V::transposed(p.each_ref()), V::transposed(q.each_ref()));
                        let s = invariant(&p, partons[0].mass, &q, partons[1].mass);
                        for lane in each_lane(V::ALL & !V::ZERO.lanes_below(s.0)) {
                            collinear |= 1 << (places[lane] % CHUNK);
                        }
                        let s = s.above(0.0).select(s, 1.0);
                        let [a, b, c] = inserted.coefficients(partons, s, &own_rows);
                        for (lane, &place) in places[..V::WIDTH].iter().enumerate() {
                            coefficients[place] =
                                [a.0.get(lane), b.0.get(lane), c.0.get(lane), 0.0];
                        }
                    }
                }
            },
        );
        collinear
    }
}

/// Loads the entry of an input for the row in each lane.
#[inline(always)]
fn gathered<V: Doubles>(input: &[f64], rows: &[usize; MOST_LANES]) -> Number<V> {
    let mut numbers = [0.0; MOST_LANES];
    for (number, &row) in numbers[..V::WIDTH].iter_mut().zip(rows) {
        *number = input[row];
    }
    Number(V::load(&numbers))
}

impl Inserted<'_> {
    /// Gives what multiplies α_s/2π ⟨Tⱼ·Tₖ⟩ for a pair with s = 2 pⱼ·pₖ. It is compiled once for both precisions.
    #[inline(never)]
    fn coefficients<V: Doubles>(
        &self,
        [first, second]: &[Parton; 2],
        s: Number<V>,
        rows: &[usize; MOST_LANES],
    ) -> [Number<V>; 3] {
        V::enabled(
            #[inline(always)]
            || {
                let (theory, log_mu2) =
                    (&self.insertion.theory, 2.0 * gathered(self.mu, rows).ln());
                let Some([eta, x]) = self.fractions else {
                    let [double, single, finite] = both_dipoles(theory, first, second, s, log_mu2);
                    return [-double, -single, -finite];
                };
                let mut sum = KpSum::new(theory, *first, gathered(eta, rows), gathered(x, rows));
                sum.add(second, s, log_mu2);
                sum.weights()
            },
        )
    }
}
