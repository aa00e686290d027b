//! I, or K + P, at the points of a chunk: the coefficients of all pairs, and then their sums with ⟨Tⱼ·Tₖ⟩.

use super::i_operator::both_dipoles;
use super::kp_operator::KpSum;
use super::number::{Doubles, Number};
use super::pairs::{Insertion, Kind, Operator, Sum};
use super::partons::{Theory, invariant};
use crate::channels::{By, COLUMNS};
use crate::driver::{Calculation, Call, Chunk, Fault, Output};
use crate::engine::{Colour, Observable, Spin, Values};
use crate::error::{Error, Result, Status, fail};
use crate::numeric::{Real, each_bit};
use crate::scratch::grow;
use crate::simd::{Job, MOST_LANES, Vectorised, each_lane};
use std::f64::consts::TAU;

/// The points of a chunk: whole vectors, and few enough to keep their tables in the first cache.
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

/// What the coefficients depend on beside the momenta, by row.
#[derive(Clone, Copy)]
enum Scales<'a> {
    I {
        mu: &'a [f64],
    },
    KP {
        mu: &'a [f64],
        eta: &'a [f64],
        x: &'a [f64],
    },
}

struct Inserted<'a> {
    theory: &'a Theory,
    operator: &'a Operator,
    scales: Scales<'a>,
    outputs: [Output<'a>; 2],
}

impl Insertion {
    /// The coefficients of 1/ε², 1/ε and 1 in ⟨M|I|M⟩, as `[point][3][entry]`.
    pub fn i(&self, call: &Call, mu_r: &[f64], out: &mut [f64]) -> Result<()> {
        let (name, width) = (["out", "tables"][self.by as usize], call.set.width(self.by));
        call.run(&mut Inserted {
            theory: &self.theory,
            operator: &self.i,
            scales: Scales::I {
                mu: call.input("mu_r", mu_r, 1)?,
            },
            outputs: [call.output(name, Some(out), 3 * width)?, Output::default()],
        })
    }

    pub fn k_plus_p(&self, call: &Call, arrays: Convolution) -> Result<()> {
        let (name, beam, width) = (&call.set.name, arrays.beam, call.set.width(self.by));
        let scales = Scales::KP {
            mu: call.input("mu_f", arrays.mu_f, 1)?,
            eta: call.input("eta", arrays.eta, 1)?,
            x: call.input("x", arrays.x, 1)?,
        };
        let parents = if self.by == By::Channel { COLUMNS } else { 1 };
        let outputs = [
            call.output("shifted", Some(arrays.shifted), parents * width)?,
            call.output("unshifted", Some(arrays.unshifted), width)?,
        ];
        match self.beams.get(beam) {
            Some(Some(operator)) => call.run(&mut Inserted {
                theory: &self.theory,
                operator,
                scales,
                outputs,
            }),
            Some(None) => Err(Error::counting(Status::InvalidArgument, |from| {
                format!(
                    "beam {} (beams count from {from}) of \"{name}\" holds {}, which is no parton: it has no K or P",
                    beam + from,
                    call.set.channels[0][beam]
                )
            })),
            None if self.beams.is_empty() => {
                fail!(
                    InvalidArgument,
                    "\"{name}\" is a decay: it has no beam, and no K or P"
                )
            }
            None => fail!(
                InvalidArgument,
                "beam = {beam} is out of range: the beams are 0 and 1"
            ),
        }
    }
}

/// The three coefficients as `[pair][point]`, with a fourth number that makes them a whole vector.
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
        first: &mut [f64],
        second: &mut [f64],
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
            for (out, addends) in [&mut *first, &mut *second].into_iter().zip(addends) {
                for addend in addends {
                    out[addend.entry as usize] +=
                        addend.weight * results[usize::from(addend.result) % 4];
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
        let require = |holds: bool, otherwise: Fault| holds.then_some(()).ok_or(otherwise);
        let scale = |name, value: f64| {
            require(
                value.is_finite() && value > 0.0,
                Fault::NoScale { name, value },
            )
        };
        let fraction = |name, value: f64| {
            require(
                value.is_finite() && value > 0.0 && value < 1.0,
                Fault::NoFraction { name, value },
            )
        };
        match self.scales {
            Scales::I { mu } => scale("mu_r", mu[row]),
            Scales::KP { mu, eta, x } => {
                let (eta, x) = (eta[row], x[row]);
                scale("mu_f", mu[row])?;
                fraction("eta", eta)?;
                fraction("x", x)?;
                require(x >= eta, Fault::BelowEta { x, eta })
            }
        }
    }

    fn compute<R: Vectorised>(&mut self, chunk: &mut Chunk<R>) -> Result<()> {
        let (set, rows, count) = (chunk.set, chunk.rows, chunk.rows.len());
        set.scratch.with(|Coefficients(coefficients)| {
            let pairs: usize = self.operator.kinds.iter().map(|kind| kind.legs.len()).sum();
            grow(coefficients, pairs.max(1) * CHUNK, [0.0; 4])?;
            let job = (&*self, &*chunk, &mut coefficients[..]);
            let (collinear, mut overflowing) =
                (set.backend.narrowed(count).dispatch::<f64, _>(job), 0_u64);
            self.outputs
                .iter_mut()
                .for_each(|output| _ = output.cleared(rows));
            let ([first, second], operator) = (&mut self.outputs, self.operator);
            chunk.evaluate(
                Observable::new(Colour::Pairs, Spin::Sum),
                &(),
                #[inline(always)]
                |crossed| {
                    let sum = &operator.sums[crossed.family_number][crossed.crossing as usize];
                    let coupling =
                        crossed.coupling.to_f64() * rows.alpha_s(crossed.point) * (1.0 / TAU);
                    let own = &coefficients[crossed.point..];
                    let is_finite = sum.add(
                        crossed.values,
                        own,
                        coupling,
                        first.row(crossed.row),
                        second.row(crossed.row),
                    );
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
        self.outputs
            .iter_mut()
            .for_each(|output| output.row(row).fill(f64::NAN));
    }
}

/// Computes the coefficients, in double precision. Each lane has one pair at one point. It gives a bit for each
/// point with a vanishing 2 pⱼ·pₖ, which can have a finite Born, as in forward u ū → d d̄.
impl<R: Real> Job<f64> for (&Inserted<'_>, &Chunk<'_, R>, &mut [[f64; 4]]) {
    type Output = u64;

    fn run<V: Doubles>(self) -> u64 {
        let (inserted, chunk, coefficients) = self;
        let (rows, legs, mut collinear) = (chunk.rows, chunk.set.n_legs(), 0);
        V::enabled(
            #[inline(always)]
            || {
                let mut first_pair = 0;
                for kind in &inserted.operator.kinds {
                    let (mut pair, mut point) = (0, 0);
                    while pair < kind.legs.len() {
                        // The last pair at the last point fills the lanes that are left over.
                        let (mut momenta, mut places, mut own_rows) = (
                            [[[0.0; 4]; MOST_LANES]; 2],
                            [0; MOST_LANES],
                            [0; MOST_LANES],
                        );
                        for lane in 0..V::WIDTH {
                            let (own, at) = if pair < kind.legs.len() {
                                (pair, point)
                            } else {
                                (pair - 1, rows.len() - 1)
                            };
                            let [j, k] = kind.legs[own];
                            momenta[0][lane] = chunk.momenta[at * legs + j].map(R::to_f64);
                            momenta[1][lane] = chunk.momenta[at * legs + k].map(R::to_f64);
                            (places[lane], own_rows[lane]) =
                                ((first_pair + own) * CHUNK + at, rows.row(at));
                            (pair, point) = if at + 1 < rows.len() {
                                (own, at + 1)
                            } else {
                                (own + 1, 0)
                            };
                        }
                        let (p, q) = (
                            V::transposed(momenta[0].each_ref()),
                            V::transposed(momenta[1].each_ref()),
                        );
                        let s = invariant(&p, kind.partons[0].mass, &q, kind.partons[1].mass);
                        for lane in each_lane(V::ALL & !V::ZERO.lanes_below(s.0)) {
                            collinear |= 1 << (places[lane] % CHUNK);
                        }
                        let found =
                            inserted.coefficients(kind, s.above(0.0).select(s, 1.0), &own_rows);
                        for (lane, &place) in places[..V::WIDTH].iter().enumerate() {
                            coefficients[place] = [
                                found[0].0.get(lane),
                                found[1].0.get(lane),
                                found[2].0.get(lane),
                                0.0,
                            ];
                        }
                    }
                    first_pair += kind.legs.len();
                }
            },
        );
        collinear
    }
}

/// The entry of an input for the row in each lane.
#[inline(always)]
fn gathered<V: Doubles>(input: &[f64], rows: &[usize; MOST_LANES]) -> Number<V> {
    let mut numbers = [0.0; MOST_LANES];
    for (number, &row) in numbers[..V::WIDTH].iter_mut().zip(rows) {
        *number = input[row];
    }
    Number(V::load(&numbers))
}

impl Inserted<'_> {
    /// What multiplies α_s/2π ⟨Tⱼ·Tₖ⟩ for a pair with s = 2 pⱼ·pₖ. It is compiled once for both precisions.
    #[inline(never)]
    fn coefficients<V: Doubles>(
        &self,
        kind: &Kind,
        s: Number<V>,
        rows: &[usize; MOST_LANES],
    ) -> [Number<V>; 3] {
        let [first, second] = &kind.partons;
        V::enabled(
            #[inline(always)]
            || match self.scales {
                Scales::I { mu } => {
                    let [double, single, finite] =
                        both_dipoles(self.theory, first, second, s, 2.0 * gathered(mu, rows).ln());
                    [-double, -single, -finite]
                }
                Scales::KP { mu, eta, x } => {
                    // Colour conservation, |M|² = −Σₖ ⟨Tₐ·Tₖ⟩/Tₐ², shares the uncorrelated term among the pairs.
                    let (eta, x, mu) = (gathered(eta, rows), gathered(x, rows), gathered(mu, rows));
                    let mut sum = KpSum::new(self.theory, *first, -1.0 / first.casimir, eta, x, mu);
                    sum.add(second, s, 1.0);
                    let weights = sum.weights();
                    [weights.same, weights.other, weights.unshifted]
                }
            },
        )
    }
}
