//! Takes a host's points through a calculation on a set: checks them, cuts them into chunks, and
//! chooses the precision.

use super::{Channels, Destinations, Family};
use crate::engine::{Case, Cases, ClassValues, Want};
use crate::error::{Result, check_length};
use crate::kinematics::Momentum;
use crate::model::Precision;
use crate::numeric::{DoubleDouble, each_bit};
use crate::process::{Fault, Faults, Process, Working};
use crate::scratch::grow;

/// The most points in a chunk: whole vectors, whatever the number of crossings.
pub(crate) const CHUNK: usize = 16;

/// The host's outputs, each with its name and its entries for one point.
pub(crate) struct Arrays<'a>(pub [(&'static str, Option<&'a mut [f64]>, usize); 3]);

impl Arrays<'_> {
    pub fn is_wanted(&self, array: usize) -> bool {
        self.0[array].1.is_some()
    }

    /// One point's entries; none if the array is not wanted.
    #[inline(always)]
    pub fn row(&mut self, array: usize, row: usize) -> &mut [f64] {
        let (_, values, size) = &mut self.0[array];
        values
            .as_mut()
            .map_or(&mut [], |values| &mut values[row * *size..][..*size])
    }
}

/// A few valid points. All lists are by the point's place in the chunk.
pub(crate) struct Points<'a, R> {
    pub momenta: &'a [[R; 4]],
    pub alpha_s: &'a [f64],
    /// Its number in the host's inputs, and its row in the arrays.
    pub inputs: &'a [usize],
    pub rows: &'a [usize],
    /// For a calculation to say why a point has no value.
    pub faults: &'a mut [Option<Fault>],
    /// Empty, or a bound on the relative error of each point's values, which each part of it may raise.
    pub errors: &'a mut [f64],
}

pub(crate) trait Calculation {
    /// Checks a point's inputs other than momenta and α_s.
    fn check(&self, _point: usize) -> std::result::Result<(), Fault> {
        Ok(())
    }

    /// Writes every entry of the points' rows.
    fn compute<R: Working>(&self, points: &mut Points<R>, arrays: &mut Arrays) -> Result<()>;
}

#[derive(Default)]
struct Momenta<R>(Vec<[R; 4]>);

#[derive(Default)]
struct CaseList(Vec<Case>);

struct Call<'a, C> {
    set: &'a Channels,
    calculation: &'a C,
    momenta: &'a [Momentum],
    alpha_s: Option<&'a [f64]>,
    faults: Faults,
}

impl<C: Calculation> Call<'_, C> {
    fn point(&self, index: usize) -> &[Momentum] {
        &self.momenta[index * self.set.n_legs()..][..self.set.n_legs()]
    }

    #[cold]
    fn reject(&mut self, index: usize, fault: Fault, arrays: &mut Arrays) {
        self.faults.record(index, fault);
        (0..3).for_each(|array| arrays.row(array, index).fill(f64::NAN));
    }

    /// Computes the points that have a bit in `wanted`, among the [`CHUNK`] from `first` on. It returns a
    /// bit for each good one that may miss the model's target, if a better precision is to follow.
    fn chunk<R: Working>(&mut self, first: usize, wanted: u64, arrays: &mut Arrays) -> Result<u64> {
        let (set, sample, legs) = (self.set, self.set.sample(), self.set.n_legs());
        let span = (u64::BITS - wanted.leading_zeros()) as usize;
        let screened = sample.screen(&self.momenta[first * legs..], span);
        let bounded = set.model().precision != Precision::Double;
        set.0.scratch.with(|Momenta::<R>(momenta)| {
            grow(momenta, CHUNK * legs, [R::ZERO; 4])?;
            let (mut inputs, mut alpha_s, mut count, mut rounded) =
                ([0; CHUNK], [0.0; CHUNK], 0, 0);
            for index in each_bit(wanted).map(|place| first + place) {
                let (point, room) = (self.point(index), &mut momenta[count * legs..][..legs]);
                let loaded = (screened.check(sample, index - first, point))
                    .and_then(|()| self.calculation.check(index))
                    .and_then(|()| sample.alpha_s_at(self.alpha_s, index));
                match loaded {
                    Ok(coupling) => {
                        room.iter_mut()
                            .zip(point)
                            .for_each(|(to, p)| *to = p.map(R::from));
                        rounded |= (screened.rounded >> (index - first) & 1) << count;
                        (inputs[count], alpha_s[count], count) = (index, coupling, count + 1)
                    }
                    Err(fault) => self.reject(index, fault, arrays),
                }
            }
            let (mut failures, mut faults, mut errors) =
                ([None; CHUNK], [None; CHUNK], [0.0; CHUNK]);
            R::make_exact(sample, &mut momenta[..count * legs], rounded, &mut failures)?;
            let mut points = Points {
                momenta: &momenta[..count * legs],
                alpha_s: &alpha_s[..count],
                inputs: &inputs[..count],
                rows: &inputs[..count],
                faults: &mut faults[..count],
                errors: &mut errors[..if bounded { count } else { 0 }],
            };
            self.calculation.compute(&mut points, arrays)?;
            let (target, mut doubtful) = (set.model().accuracy_target(), 0);
            for (place, &index) in inputs[..count].iter().enumerate() {
                let failure = failures[place].map(|failure| Fault::Other(failure.reason()));
                if let Some(fault) = failure.or(faults[place]) {
                    self.reject(index, fault, arrays);
                } else if !R::IS_LAST {
                    doubtful |= u64::from(errors[place] > target) << (index - first);
                } else if errors[place] > Process::HOPELESS
                    && sample.may_be_beyond_reach(self.point(index))
                {
                    self.reject(index, Fault::BEYOND_REACH, arrays);
                }
            }
            Ok(doubtful)
        })
    }
}

impl Channels {
    pub(crate) fn run<C: Calculation>(
        &self,
        calculation: &C,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        mut arrays: Arrays,
    ) -> Result<()> {
        let points = self.sample().count_points(momenta, alpha_s)?;
        for (name, values, size) in &arrays.0 {
            values.as_ref().map_or(Ok(()), |values| {
                check_length(name, values.len(), points * size)
            })?;
        }
        let mut call = Call {
            set: self,
            calculation,
            momenta,
            alpha_s,
            faults: Faults::default(),
        };
        for first in (0..points).step_by(CHUNK) {
            let mut wanted = (1 << CHUNK.min(points - first)) - 1;
            if self.model().precision != Precision::DoubleDouble {
                wanted = call.chunk::<f64>(first, wanted, &mut arrays)?;
            }
            if wanted != 0 {
                call.chunk::<DoubleDouble>(first, wanted, &mut arrays)?;
            }
        }
        call.faults.finish()
    }

    /// Evaluates every crossing of every family at each point. `visit` gets the point's place in
    /// the chunk, and may find a fault.
    pub(crate) fn for_each_crossing<R: Working>(
        &self,
        want: Want,
        points: &mut Points<R>,
        mut visit: impl FnMut(
            usize,
            &Family,
            usize,
            &Destinations,
            ClassValues<R>,
        ) -> std::result::Result<(), Fault>,
    ) -> Result<()> {
        self.0.scratch.with(|CaseList(cases)| {
            for (family, destinations) in &self.0.families {
                let crossings = destinations.len() as u32;
                grow(cases, CHUNK * destinations.len(), Case::default())?;
                let all = (0..points.rows.len() as u32)
                    .flat_map(|point| (0..crossings).map(move |crossing| (point, crossing)));
                let count = all
                    .zip(cases.iter_mut())
                    .map(|((point, crossing), case)| {
                        *case = Case {
                            crossing,
                            point,
                            tag: 0,
                        }
                    })
                    .count();
                family.engine.run_cases(Cases {
                    want,
                    bounded: !points.errors.is_empty(),
                    crossings: &family.crossings,
                    cases: &cases[..count],
                    momenta: points.momenta,
                    alpha_s: points.alpha_s,
                    vectors: &[],
                    deliver: &mut |case, values| {
                        let (point, crossing) = (case.point as usize, case.crossing as usize);
                        let coupling = family.coupling(points.alpha_s[point]);
                        let outcome = values.ok_or(Fault::Singular).and_then(|values| {
                            if let Some(error) = points.errors.get_mut(point) {
                                *error = error.max(values.bound);
                            }
                            if !(values
                                .get(0, destinations[crossing].table[0].class)
                                .to_f64()
                                * coupling)
                                .is_finite()
                            {
                                return Err(Fault::TOO_LARGE);
                            }
                            visit(point, family, crossing, &destinations[crossing], values)
                        });
                        if let Err(fault) = outcome {
                            points.faults[point] = Some(fault);
                        }
                    },
                })?;
            }
            Ok(())
        })
    }
}
