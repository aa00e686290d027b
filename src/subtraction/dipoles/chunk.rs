//! Evaluates a few valid points in one precision: maps every dipole of every point, and then sends
//! each Born process all its points as one batch, so that even one real point fills the lanes.

use super::final_final::FinalFinal;
use super::final_initial::{FinalInitial, InitialFinal};
use super::initial_initial::{InitialInitial, Remainder};
use super::invariants::Invariants;
use super::search::{Set, Sides, Term};
use super::splitting::{BornPoint, Kernel, Kinematics};
use crate::error::Result;
use crate::kinematics::Momentum;
use crate::numeric::Real;
use crate::process::Correlation;
use crate::scratch::grow;
use std::f64::consts::PI;
use std::ops::Range;

/// The most points in a chunk.
pub(super) const MOST_POINTS: usize = 64;

/// 1 − cos θ below which two directions in double precision cannot be told apart.
const UNRESOLVED: f64 = 2.0 * f64::EPSILON * f64::EPSILON;

impl Set {
    /// The points in a chunk: whole vectors, and few enough to keep the Born points in the cache.
    pub fn chunk_points(&self) -> usize {
        match self.terms.len() {
            0..=4 => MOST_POINTS,
            5..=8 => 32,
            9..=16 => 16,
            _ => 8,
        }
    }
}

/// Which dipoles to evaluate, `[point][dipole]`.
#[derive(Clone, Copy)]
pub(crate) enum Selection<'a> {
    All,
    Flags(&'a [bool]),
    /// C's flags, where anything but zero selects.
    Integers(&'a [i32]),
}

impl Selection<'_> {
    pub fn len(self) -> Option<usize> {
        match self {
            Self::All => None,
            Self::Flags(flags) => Some(flags.len()),
            Self::Integers(flags) => Some(flags.len()),
        }
    }

    #[inline(always)]
    fn has(self, index: usize) -> bool {
        match self {
            Self::All => true,
            Self::Flags(flags) => flags[index],
            Self::Integers(flags) => flags[index] != 0,
        }
    }
}

/// What to compute for the points of a chunk.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    /// Where each stands in the host's batch.
    pub points: &'a [usize],
    pub real: bool,
    /// `None` if no dipole's value is needed.
    pub values: Option<Selection<'a>>,
}

/// One thread's working memory. Its size depends on the set alone, not on the batch.
#[derive(Default)]
pub(super) struct Chunk<R> {
    /// The input, `[point][leg]`.
    pub momenta: Vec<[R; 4]>,
    /// The output at α_s = 1 and without averages: for each point the real value, then the dipoles.
    pub rows: Vec<R>,
    invariants: Invariants<R>,
    /// By emitted leg, for the initial-initial dipoles.
    remainders: Vec<Remainder<R>>,
    /// The stretch of the four queues below that each Born process has filled.
    filled: Vec<Range<usize>>,
    born_momenta: Vec<[R; 4]>,
    requests: Vec<Correlation<R>>,
    results: Vec<R>,
    /// Where in `rows` each result belongs.
    destinations: Vec<usize>,
}

/// Maps one dipole if it is to be evaluated or `always`, and gives its kernel in the first case.
#[inline(always)]
fn prepare<R: Real>(
    dipole: impl Kinematics<R>,
    (alpha, kappa): (f64, f64),
    (selected, always): (bool, bool),
    born: &mut BornPoint<R>,
) -> Option<Kernel<R>> {
    let active = selected && dipole.is_inside(alpha);
    if active || always {
        dipole.map(born);
    }
    if active {
        Some(dipole.kernel(kappa))
    } else {
        None
    }
}

/// Writes a Born point in the host's leg order, and says whether it is finite.
#[inline(always)]
fn export<R: Real>(term: &Term, born: &[[R; 4]], mapped: &mut [Momentum]) -> bool {
    // Any NaN or infinity survives in the sum of the energies.
    let mut sum = 0.0;
    for (leg, out) in mapped.iter_mut().enumerate() {
        let real_leg = leg + usize::from(leg >= term.legs.emitted);
        *out = born[term.places[real_leg]].map(R::to_f64);
        sum += out[0];
    }
    sum.is_finite()
}

impl<R: Real> Chunk<R> {
    pub fn reserve(&mut self, set: &Set) -> Result<()> {
        let (points, legs, count) = (set.chunk_points(), set.real.n_legs(), set.terms.len());
        let queue = points * count.max(1);
        grow(&mut self.momenta, points * legs, [R::ZERO; 4])?;
        grow(&mut self.rows, points * (count + 1), R::ZERO)?;
        grow(&mut self.filled, set.borns.len(), 0..0)?;
        grow(&mut self.born_momenta, queue * (legs - 1), [R::ZERO; 4])?;
        grow(&mut self.requests, queue, Correlation::default())?;
        grow(&mut self.results, queue, R::ZERO)?;
        grow(&mut self.destinations, queue, 0)?;
        grow(&mut self.remainders, legs, Remainder::default())?;
        for remainder in &mut self.remainders[..legs] {
            remainder.reserve(legs)?;
        }
        self.invariants.reserve(legs)
    }

    /// Fills `rows` from `momenta`, and the host's `mapped` if it is given. What is not asked for
    /// is zero, and a singular point has at least one entry that is not finite.
    pub fn compute(
        &mut self,
        set: &Set,
        task: Task,
        mut mapped: Option<&mut [Momentum]>,
    ) -> Result<()> {
        let (points, legs, width) = (task.points.len(), set.real.n_legs(), set.terms.len() + 1);
        self.rows[..points * width].fill(R::ZERO);
        if task.real {
            set.real
                .squared(&self.momenta[..points * legs], &mut self.results[..points])?;
            for (slot, &real) in self.results[..points].iter().enumerate() {
                self.rows[slot * width] = real;
            }
        }
        if task.values.is_none() && mapped.is_none() {
            return Ok(());
        }
        let mut start = 0;
        for (filled, born) in self.filled.iter_mut().zip(&set.borns) {
            *filled = start..start;
            start += points * born.n_terms;
        }
        for slot in 0..points {
            if !self.enqueue(set, task, slot, mapped.as_deref_mut()) {
                self.rows[slot * width] = R::from(f64::NAN);
            }
        }
        for (filled, born) in self.filled.iter().zip(&set.borns) {
            if filled.is_empty() {
                continue;
            }
            let momenta = &self.born_momenta[filled.start * (legs - 1)..filled.end * (legs - 1)];
            let results = &mut self.results[filled.clone()];
            born.process
                .correlated(momenta, &self.requests[filled.clone()], results)?;
            for entry in filled.clone() {
                // A finite kernel on a singular Born point stays 0: every cut removes that dipole,
                // and it must not cost a valid real point the others.
                let (value, request) = (self.results[entry], &self.requests[entry]);
                if !value.to_f64().is_nan()
                    || !(request.diagonal + request.weight).to_f64().is_finite()
                {
                    self.rows[self.destinations[entry]] = value;
                }
            }
        }
        Ok(())
    }

    /// The smallest opening angle of a pair with dipoles at one point, in its rest frame; at most 1.
    pub fn smallest_angle(&mut self, set: &Set, slot: usize) -> f64 {
        let (legs, n_in) = (set.real.n_legs(), set.real.n_incoming());
        let point = &mut self.invariants;
        point.fill(&self.momenta[slot * legs..][..legs], set.real.masses());
        let with_total = |leg| {
            point.dots_of(leg)[..n_in]
                .iter()
                .map(|dot| dot.to_f64())
                .sum::<f64>()
        };
        let s: f64 = (0..n_in).map(with_total).sum();
        let square = |&(i, j): &(usize, usize)| {
            2.0 * point.dot(i, j).to_f64() * s / (with_total(i) * with_total(j))
        };
        set.collinear_pairs
            .iter()
            .map(square)
            .fold(1.0, f64::min)
            .sqrt()
    }

    /// Queues the dipoles of one point for their Born processes; false if the point is singular.
    fn enqueue(
        &mut self,
        set: &Set,
        task: Task,
        slot: usize,
        mut mapped: Option<&mut [Momentum]>,
    ) -> bool {
        let (model, legs, count) = (set.real.model(), set.real.n_legs(), set.terms.len());
        self.invariants
            .fill(&self.momenta[slot * legs..][..legs], set.real.masses());
        let point = &self.invariants;
        let resolved = |&(i, j): &(usize, usize)| {
            let energies = point.momenta[i][0].to_f64() * point.momenta[j][0].to_f64();
            point.dot(i, j).to_f64() > UNRESOLVED * energies
        };
        if !set.collinear_pairs.iter().all(resolved) {
            return false;
        }
        for &emitted in &set.beam_emissions {
            self.remainders[emitted].fill(point, emitted);
        }
        // D = −8πα_s ⟨T_k·T_ij/T_ij² V⟩ times the propagator, and 8π is twice the engine's g².
        let coupling = R::from(-8.0 * PI);
        let per_colour = R::ONE / R::from(model.n_colours);
        let (first, mut finite) = (task.points[slot] * count, true);
        for (index, term) in set.terms.iter().enumerate() {
            let selected = task
                .values
                .is_some_and(|selection| selection.has(first + index));
            let wanted = (selected, mapped.is_some());
            if wanted == (false, false) {
                continue;
            }
            // An entry that is only mapped is overwritten by the next one.
            let entry = self.filled[term.born].end;
            let momenta = &mut self.born_momenta[entry * (legs - 1)..][..legs - 1];
            let born = &mut BornPoint {
                momenta,
                places: &term.places,
            };
            let (roles, options) = (term.legs, (term.alpha, model.subtraction.kappa));
            let kernel = match term.sides {
                Sides::FinalFinal => prepare(FinalFinal::new(point, roles), options, wanted, born),
                Sides::FinalInitial => {
                    prepare(FinalInitial::new(point, roles), options, wanted, born)
                }
                Sides::InitialFinal => {
                    prepare(InitialFinal::new(point, roles), options, wanted, born)
                }
                Sides::InitialInitial => prepare(
                    InitialInitial::new(point, &self.remainders[roles.emitted], roles),
                    options,
                    wanted,
                    born,
                ),
            };
            if let Some(mapped) = mapped.as_deref_mut() {
                let out = &mut mapped[(first + index) * (legs - 1)..][..legs - 1];
                finite &= export(term, born.momenta, out);
            }
            if let Some(kernel) = kernel {
                let factor = coupling * roles.splitting.colour_factor(per_colour);
                self.requests[entry] = Correlation {
                    emitter: term.places[roles.emitter],
                    spectator: term.places[roles.spectator],
                    diagonal: factor * kernel.scalar,
                    weight: factor * kernel.spin,
                    v: kernel.vector,
                };
                self.destinations[entry] = slot * (count + 1) + 1 + index;
                self.filled[term.born].end += 1;
            }
        }
        finite
    }
}
