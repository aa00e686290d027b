//! Takes a host's points through a calculation on a set: checks them, cuts them into chunks, and
//! chooses the precision.

use super::{Channels, Destinations, Family};
use crate::engine::{Case, Cases, ClassValues, Want};
use crate::error::{Result, check_length};
use crate::kinematics::Momentum;
use crate::model::Precision;
use crate::numeric::DoubleDouble;
use crate::process::{Fault, Faults, MARGIN, Working};
use crate::scratch::grow;
use crate::simd::each_lane;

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
    /// Empty, or for it to say what it knows of each point's error.
    pub errors: &'a mut [ErrorRange],
}

/// What the relative error of a point's values is at least, and at most. Each part of a calculation may
/// raise either.
#[derive(Clone, Copy, Default)]
pub(crate) struct ErrorRange {
    pub least: f64,
    pub most: f64,
}

pub(crate) trait Calculation {
    /// How many of the first arrays are the same in every frame.
    const INVARIANT: usize;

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
struct SecondOpinion {
    momenta: Vec<Momentum>,
    arrays: [Vec<f64>; 3],
}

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

    /// Computes at most [`CHUNK`] points. If `bounded`, it returns a bit for each good one that may miss
    /// the model's target, and another for each that does.
    fn chunk<R: Working>(
        &mut self,
        indices: std::ops::Range<usize>,
        arrays: &mut Arrays,
        bounded: bool,
    ) -> Result<[u32; 2]> {
        let (set, legs) = (self.set, self.set.n_legs());
        set.0.scratch.with(|Momenta::<R>(momenta)| {
            grow(momenta, CHUNK * legs, [R::ZERO; 4])?;
            let (mut inputs, mut alpha_s, mut count) = ([0; CHUNK], [0.0; CHUNK], 0);
            for index in indices.clone() {
                let (point, room) = (self.point(index), &mut momenta[count * legs..][..legs]);
                let loaded = (set.sample().check_point(point))
                    .and_then(|()| self.calculation.check(index))
                    .and_then(|()| set.sample().alpha_s_at(self.alpha_s, index));
                match loaded {
                    Ok(coupling) => {
                        room.iter_mut()
                            .zip(point)
                            .for_each(|(to, p)| *to = p.map(R::from));
                        (inputs[count], alpha_s[count], count) = (index, coupling, count + 1)
                    }
                    Err(fault) => self.reject(index, fault, arrays),
                }
            }
            let (mut failures, mut faults) = ([None; CHUNK], [None; CHUNK]);
            let mut errors = [ErrorRange::default(); CHUNK];
            R::make_exact(set.sample(), &mut momenta[..count * legs], &mut failures)?;
            let mut points = Points {
                momenta: &momenta[..count * legs],
                alpha_s: &alpha_s[..count],
                inputs: &inputs[..count],
                rows: &inputs[..count],
                faults: &mut faults[..count],
                errors: &mut errors[..if bounded { count } else { 0 }],
            };
            self.calculation.compute(&mut points, arrays)?;
            let (target, [mut doubtful, mut poor]) = (set.model().accuracy_target, [0; 2]);
            for (place, &index) in inputs[..count].iter().enumerate() {
                let failure = failures[place].map(|failure| Fault::Other(failure.reason()));
                if let Some(fault) = failure.or(faults[place]) {
                    self.reject(index, fault, arrays);
                    continue;
                }
                let (ErrorRange { least, most }, bit) = (errors[place], index - indices.start);
                doubtful |= u32::from(most > target) << bit;
                poor |= u32::from(least > target) << bit;
            }
            Ok([doubtful, poor])
        })
    }

    /// Whether a good point's values change by more than the target in another frame, each array
    /// relative to its largest entry.
    fn is_doubtful(&self, index: usize, arrays: &mut Arrays) -> Result<bool> {
        let (sample, point) = (self.set.sample(), self.point(index));
        self.set.0.scratch.with(|room: &mut SecondOpinion| {
            grow(&mut room.momenta, point.len(), [0.0; 4])?;
            let moved = &mut room.momenta[..point.len()];
            moved.copy_from_slice(point);
            sample.move_for_estimate(moved)?;
            let mut others = Arrays(std::array::from_fn(|array| ("", None, arrays.0[array].2)));
            for (array, values) in room.arrays.iter_mut().enumerate().take(C::INVARIANT) {
                grow(values, arrays.0[array].2, 0.0)?;
                others.0[array].1 = arrays.is_wanted(array).then_some(values);
            }
            let mut points = Points {
                momenta: moved,
                alpha_s: &[self
                    .alpha_s
                    .map_or(sample.model().alpha_s, |all| all[index])],
                inputs: &[index],
                rows: &[0],
                faults: &mut [None],
                errors: &mut [],
            };
            self.calculation.compute(&mut points, &mut others)?;
            let differs = |array: usize| {
                let (first, second) = (arrays.row(array, index), others.row(array, 0));
                let largest = first
                    .iter()
                    .fold(0.0, |largest: f64, x| largest.max(x.abs()));
                let allowed = largest * sample.model().accuracy_target / MARGIN;
                !first
                    .iter()
                    .zip(second)
                    .all(|(a, b)| (a - *b).abs() <= allowed)
            };
            Ok(points.faults[0].is_some() || (0..C::INVARIANT).any(differs))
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
        let precision = self.model().precision;
        let bounded = precision == Precision::Adaptive && C::INVARIANT > 0;
        for first in (0..points).step_by(CHUNK) {
            let indices = first..points.min(first + CHUNK);
            let [doubtful, poor] = match precision {
                Precision::DoubleDouble => {
                    call.chunk::<DoubleDouble>(indices, &mut arrays, false)?
                }
                _ => call.chunk::<f64>(indices, &mut arrays, bounded)?,
            };
            for place in each_lane(doubtful | poor) {
                let index = first + place;
                if poor >> place & 1 == 1 || call.is_doubtful(index, &mut arrays)? {
                    call.chunk::<DoubleDouble>(index..index + 1, &mut arrays, false)?;
                }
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
                                error.most = error.most.max(values.bound);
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
