//! The one way from a host's points to its outputs. It checks the points, cuts them into chunks, chooses the
//! precision and reports the faults. What is computed is a [`Calculation`], of which it knows nothing.

mod chains;
mod chunk;
mod faults;
mod precision;
mod repair;
mod validity;

pub(crate) use chains::Chain;
pub(crate) use chunk::{Chunk, Crossed, Rows};
pub(crate) use faults::{Fault, point_name};
pub(crate) use precision::working_epsilon;

use crate::channels::{CHUNK, ChannelSet};
use crate::error::{Result, check_length, fail};
use crate::kinematics::Momentum;
use crate::numeric::each_bit;
use crate::simd::Vectorised;
use faults::Faults;
use precision::Buffers;

/// The points of one call.
///
/// A bad point gets NaN and makes the call return [`Status::BadPoint`](crate::Status::BadPoint). The other
/// points are computed all the same.
#[derive(Clone, Copy, Debug)]
pub struct Points<'a> {
    pub(crate) momenta: &'a [Momentum],
    pub(crate) alpha_s: Option<&'a [f64]>,
}

impl<'a> Points<'a> {
    /// Whole points, leg after leg in the caller's order, at the model's α_s.
    #[inline(always)]
    pub fn new(momenta: &'a [Momentum]) -> Self {
        let alpha_s = None;
        Self { momenta, alpha_s }
    }

    /// Gives each point its own α_s.
    #[inline(always)]
    pub fn alpha_s(self, alpha_s: impl Into<Option<&'a [f64]>>) -> Self {
        let alpha_s = alpha_s.into();
        Self { alpha_s, ..self }
    }
}

/// What a call computes. A *row* is the number of a point in the host's arrays.
pub(crate) trait Calculation {
    /// Whether its terms cancel only at a balanced point, so that rounded momenta are balanced first.
    const NEEDS_BALANCE: bool = false;

    /// The error that its results may have, given the model's target for values.
    fn tolerance(target: f64) -> f64 {
        target
    }

    /// Whether it wants bounds on the errors even where no better precision is to follow.
    fn has_accuracy(&self) -> bool {
        false
    }

    /// The most points that it takes at once.
    fn chunk(&self) -> usize {
        CHUNK
    }

    /// Checks what it asks of a point beyond valid momenta and α_s.
    fn check(&self, _row: usize) -> std::result::Result<(), Fault> {
        Ok(())
    }

    /// Writes all outputs of the chunk's points. A point that it calls doubtful comes again in a better
    /// precision, and one that it rejects is spoilt.
    fn compute<R: Vectorised>(&mut self, chunk: &mut Chunk<R>) -> Result<()>;

    /// Marks the outputs of a bad point.
    fn spoil(&mut self, row: usize);
}

/// One of the host's output arrays. It is empty if it is not wanted.
pub(crate) struct Output<'a, T = f64> {
    values: &'a mut [T],
    /// The entries of one point.
    width: usize,
}

impl<T> Default for Output<'_, T> {
    fn default() -> Self {
        let (values, width) = (Default::default(), 0);
        Self { values, width }
    }
}

impl<T> Output<'_, T> {
    #[inline(always)]
    pub fn is_wanted(&self) -> bool {
        self.width > 0
    }

    /// The same array. A loop that owns this copy need not look up where the array is after each store.
    #[inline(always)]
    pub fn borrowed(&mut self) -> Output<'_, T> {
        Output {
            values: self.values,
            width: self.width,
        }
    }

    #[inline(always)]
    pub fn at(&mut self, row: usize, entry: usize) -> &mut T {
        &mut self.values[row * self.width + entry]
    }

    #[inline(always)]
    pub fn row(&mut self, row: usize) -> &mut [T] {
        &mut self.values[row * self.width..][..self.width]
    }
}

impl Output<'_> {
    /// Sets the rows of a chunk's points to zero, and lends the array.
    #[inline(always)]
    pub fn cleared(&mut self, rows: Rows) -> Output<'_> {
        match self.is_wanted().then(|| rows.stretch()) {
            None => {}
            // A call of `memset` would take longer than this store.
            Some(Some(rows)) if rows.len() * self.width == 1 => self.values[rows.start] = 0.0,
            Some(Some(rows)) => {
                self.values[rows.start * self.width..rows.end * self.width].fill(0.0)
            }
            Some(None) => (0..rows.len()).for_each(|point| self.row(rows.row(point)).fill(0.0)),
        }
        self.borrowed()
    }
}

/// A host's points for a set, counted.
#[derive(Clone, Copy)]
pub(crate) struct Call<'a> {
    pub set: &'a ChannelSet,
    pub points: Points<'a>,
    pub count: usize,
}

impl<'a> Call<'a> {
    #[inline(always)]
    pub fn new(set: &'a ChannelSet, points: Points<'a>) -> Result<Self> {
        let (legs, found) = (set.n_legs(), points.momenta.len());
        let count = if found == legs { 1 } else { found / legs };
        if count * legs != found {
            fail!(
                InvalidArgument,
                "{found} momenta are not a whole number of points of {legs} legs"
            );
        }
        check_length("alpha_s", points.alpha_s.map_or(count, <[_]>::len), count)?;
        Ok(Self { set, points, count })
    }

    /// Checks that an input array has `width` entries for each point.
    #[inline(always)]
    pub fn input<'b, T>(&self, name: &str, values: &'b [T], width: usize) -> Result<&'b [T]> {
        check_length(name, values.len(), self.count * width).map(|()| values)
    }

    /// Checks that an output array, if there is one, has `width` entries for each point.
    #[inline(always)]
    pub fn output<'b, T>(
        &self,
        name: &str,
        values: Option<&'b mut [T]>,
        width: usize,
    ) -> Result<Output<'b, T>> {
        let width = if values.is_some() { width } else { 0 };
        let values = values.unwrap_or_default();
        check_length(name, values.len(), self.count * width)?;
        Ok(Output { values, width })
    }

    #[inline(always)]
    pub fn point(&self, row: usize) -> &'a [Momentum] {
        &self.points.momenta[row * self.set.n_legs()..][..self.set.n_legs()]
    }

    /// Takes every point through the calculation.
    #[inline(always)]
    pub fn run<C: Calculation>(&self, calculation: &mut C) -> Result<()> {
        let faults = &mut Faults::default();
        if self.count == 1 {
            // Most hosts call with one point, and in this copy the loops and the sets of points fold away.
            self.run_chunk(calculation, 0, 1, faults)?;
        } else {
            self.run_chunks(calculation, faults)?;
        }
        faults.finish()
    }

    #[inline(never)]
    fn run_chunks<C: Calculation>(&self, calculation: &mut C, faults: &mut Faults) -> Result<()> {
        let mut firsts = (0..self.count).step_by(calculation.chunk());
        firsts.try_for_each(|first| {
            let count = calculation.chunk().min(self.count - first);
            self.run_chunk(calculation, first, count, faults)
        })
    }

    /// Takes `count` points from the row `first` on through the calculation.
    #[inline(always)]
    fn run_chunk<C: Calculation>(
        &self,
        calculation: &mut C,
        first: usize,
        count: usize,
        faults: &mut Faults,
    ) -> Result<()> {
        let (valid, rounded) = self.admit(calculation, first, count, faults);
        let attempt = &mut precision::Attempt {
            call: self,
            calculation,
            first,
            faults,
        };
        self.set.scratch.with(
            #[inline(always)]
            |buffers: &mut Buffers| {
                attempt.in_the_models_precision(buffers, count, [valid, rounded])
            },
        )
    }

    /// Spoils the bad points among `count` from the row `first` on. It gives a bit for each of the others,
    /// and for each that has to be balanced.
    #[inline(always)]
    fn admit<C: Calculation>(
        &self,
        calculation: &mut C,
        first: usize,
        count: usize,
        faults: &mut Faults,
    ) -> (u64, u64) {
        let momenta = &self.points.momenta[first * self.set.n_legs()..];
        let screened = match C::NEEDS_BALANCE {
            true => self.set.screen::<true>(momenta, count),
            false => self.set.screen::<false>(momenta, count),
        };
        let mut valid = u64::MAX >> (CHUNK - count);
        let is_coupling = |alpha_s: f64| (0.0..f64::INFINITY).contains(&alpha_s);
        let mut suspect = valid & !screened.valid;
        for place in 0..count {
            let has_coupling =
                (self.points.alpha_s).is_none_or(|all| is_coupling(all[first + place]));
            suspect |=
                u64::from(!has_coupling || calculation.check(first + place).is_err()) << place;
        }
        for place in each_bit(suspect) {
            let row = first + place;
            let alpha_s = self.points.alpha_s.map(|all| all[row]);
            let fault = (self.set.examine(self.point(row)))
                .or(alpha_s.filter(|&own| !is_coupling(own)).map(Fault::AlphaS))
                .or(calculation.check(row).err());
            if let Some(fault) = fault {
                faults.record(row, fault);
                calculation.spoil(row);
                valid ^= 1 << place;
            }
        }
        // The screening does not see whether a quark is exactly on its pole.
        let is_unknown = C::NEEDS_BALANCE && self.set.has_decaying_quarks;
        (
            valid,
            if is_unknown {
                valid
            } else {
                screened.rounded & valid
            },
        )
    }
}
