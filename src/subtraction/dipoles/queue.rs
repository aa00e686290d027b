//! The Born points of a chunk, gathered so that each Born process gets all of its own in one batch.

use super::search::Set;
use super::splitting::SplittingFunction;
use super::terms::{Group, Term};
use crate::engine::{Field, Queries, Query, answer, input};
use crate::error::Result;
use crate::scratch::grow;
use crate::simd::{LaneSet, Lanes, MOST_LANES, Vectorised, each_lane};
use std::ops::Range;

/// A dipole at the points of one vector. Its value is a factor times one form of an entry.
#[derive(Clone, Copy, Default)]
struct Use {
    /// The lanes that have entries, from `entry` on, and those of them in which it is active.
    queued: LaneSet,
    active: LaneSet,
    entry: usize,
    /// The field of the inputs that has its factor.
    factor: usize,
    /// The first lane's point in the chunk, and its own place in the set.
    slot: usize,
    term: usize,
}

/// One dipole of a group, ready to be queued.
#[derive(Clone, Copy, Default)]
pub(super) struct Member<V> {
    pub active: LaneSet,
    pub function: SplittingFunction<V>,
}

/// An entry is a Born point with the correlations that are wanted at it.
#[derive(Default)]
pub(super) struct Queue<R> {
    /// The stretch of entries that each Born process has filled. Each starts a block.
    filled: Vec<Range<usize>>,
    /// The fields of an entry's inputs.
    fields: usize,
    inputs: Vec<Field<R>>,
    answers: Vec<Field<R>>,
    queries: Vec<Query>,
    uses: Vec<Use>,
    n_uses: usize,
}

/// The entries of one vector: the `lanes` go to the places from `entry` on.
struct Entries<'a, R> {
    inputs: &'a mut [Field<R>],
    fields: usize,
    entry: usize,
    lanes: LaneSet,
}

impl<R: Vectorised> Entries<'_, R> {
    #[inline(always)]
    fn store<V: Lanes<Scalar = R>, const N: usize>(&mut self, first: usize, values: [V; N]) {
        let (block, at) = (
            self.entry / MOST_LANES * self.fields,
            self.entry % MOST_LANES,
        );
        if V::WIDTH == 1 || (self.lanes == V::ALL && at + V::WIDTH <= MOST_LANES) {
            for (field, value) in self.inputs[block + first..][..N].iter_mut().zip(values) {
                value.write(&mut field.0[at..]);
            }
            return;
        }
        for (entry, lane) in (self.entry..).zip(each_lane(self.lanes)) {
            let fields = &mut self.inputs[entry / MOST_LANES * self.fields + first..][..N];
            for (field, value) in fields.iter_mut().zip(&values) {
                field.0[entry % MOST_LANES] = value.get(lane);
            }
        }
    }
}

impl<R: Vectorised> Queue<R> {
    pub fn reserve(&mut self, set: &Set) -> Result<()> {
        let (points, empty) = (set.chunk_points(), Field::default());
        let blocks = points / MOST_LANES * set.groups.len();
        self.fields = input::leg(set.real.n_legs() - 1);
        grow(&mut self.filled, set.borns.len(), 0..0)?;
        grow(&mut self.inputs, blocks * self.fields, empty)?;
        grow(&mut self.answers, blocks * answer::FIELDS, empty)?;
        grow(&mut self.queries, blocks * MOST_LANES, Query::default())?;
        grow(&mut self.uses, points * set.terms.len(), Use::default())
    }

    /// Empties it, leaving room for every dipole of this many real points.
    pub fn clear(&mut self, set: &Set, points: usize) {
        let mut start = 0;
        for (filled, born) in self.filled.iter_mut().zip(&set.borns) {
            *filled = start..start;
            start += (points * born.n_groups).next_multiple_of(MOST_LANES);
        }
        self.n_uses = 0;
    }

    /// Adds an entry for each lane in which a member is active. `slot` is the point of lane 0.
    #[inline(always)]
    pub fn push<V: Lanes<Scalar = R>>(
        &mut self,
        (set, group): (&Set, &Group),
        members: &[Member<V>],
        born: &[[V; 4]],
        (slot, alpha_s): (usize, V),
    ) {
        let queued = members.iter().fold(0, |all, member| all | member.active);
        let entry = self.filled[group.born].end;
        let end = entry
            + if V::WIDTH == 1 || queued == V::ALL {
                V::WIDTH
            } else {
                queued.count_ones() as usize
            };
        self.filled[group.born].end = end;
        let mut entries = Entries {
            inputs: &mut self.inputs,
            fields: self.fields,
            entry,
            lanes: queued,
        };
        entries.store(input::ALPHA_S, [alpha_s]);
        for (position, &[energy, x, y, z]) in born.iter().enumerate() {
            let crossing = V::constant(group.arrangement.crossing(position));
            entries.store(input::leg(position), [energy, x, y, z, crossing]);
        }
        let mut query = Query::new(group.arrangement);
        for (place, (member, &index)) in members.iter().zip(&group.terms).enumerate() {
            if member.active == 0 {
                continue;
            }
            let (term, function) = (&set.terms[index], &member.function);
            let mut factor = V::exact(term.strength);
            for _ in 0..term.extra_power {
                factor = factor * alpha_s;
            }
            query.ask(term.form, term.has_spin());
            if term.has_spin() {
                let [_, x, y, z] = function.vector;
                entries.store(
                    input::form(term.form),
                    [function.scalar, function.spin, x, y, z],
                );
            } else {
                factor = factor * function.scalar;
            }
            entries.store(input::SPARE + place, [factor]);
            self.uses[self.n_uses] = Use {
                queued,
                active: member.active,
                entry,
                factor: input::SPARE + place,
                slot,
                term: index,
            };
            self.n_uses += 1;
        }
        // Another entry of the same vector may need the spin correlations that this one lacks.
        for form in (0..set.borns[group.born].spin_forms).filter(|&form| !query.has_spin(form)) {
            entries.store(
                input::form(form),
                [V::constant(1.0), V::ZERO, V::ZERO, V::ZERO, V::ZERO],
            );
        }
        self.queries[entry..end].fill(query);
    }

    /// Evaluates every entry, and writes the dipoles into the `rows` of a chunk. Unless `errors` is
    /// empty, each point's gets a bound on what the Borns add to the error of its dipoles, and the size
    /// that these would have if their correlations were as large as they can be.
    pub fn evaluate(&mut self, set: &Set, rows: &mut [R], errors: &mut [[f64; 2]]) -> Result<()> {
        for (filled, born) in self.filled.iter().zip(&set.borns) {
            if !filled.is_empty() {
                born.process.engine().answer(Queries {
                    entries: filled.clone(),
                    queries: &self.queries,
                    inputs: &self.inputs,
                    answers: &mut self.answers,
                    bounded: !errors.is_empty(),
                })?;
            }
        }
        for dipole in &self.uses[..self.n_uses] {
            self.deliver(set, dipole, rows);
            if !errors.is_empty() {
                self.add_errors(set, dipole, errors);
            }
        }
        Ok(())
    }

    /// Visits the point, the inputs and answers of the block, and the place in it, wherever a
    /// dipole is active.
    #[inline(always)]
    fn for_each(&self, dipole: &Use, mut visit: impl FnMut(usize, [&[Field<R>]; 2], usize)) {
        let block = |entry: usize| {
            let block = entry / MOST_LANES;
            [
                &self.inputs[block * self.fields..],
                &self.answers[block * answer::FIELDS..],
            ]
        };
        let (first, lanes) = (
            dipole.entry % MOST_LANES,
            dipole.active.trailing_ones() as usize,
        );
        if dipole.active >> lanes == 0 && first + lanes <= MOST_LANES {
            let fields = block(dipole.entry);
            return (0..lanes)
                .for_each(|lane| visit(dipole.slot + lane, fields, (first + lane) % MOST_LANES));
        }
        for (entry, lane) in (dipole.entry..).zip(each_lane(dipole.queued)) {
            if dipole.active >> lane & 1 == 1 {
                visit(dipole.slot + lane, block(entry), entry % MOST_LANES);
            }
        }
    }

    #[inline(always)]
    fn deliver(&self, set: &Set, dipole: &Use, rows: &mut [R]) {
        let (term, width) = (&set.terms[dipole.term], set.terms.len() + 1);
        let (form, column) = (term.form, &mut rows[1 + dipole.term..]);
        self.for_each(
            dipole,
            #[inline(always)]
            |slot, [inputs, answers], at| {
                let (factor, answer) = (inputs[dipole.factor].0[at], answers[form].0[at]);
                // A finite kernel on a singular Born point gives 0: every cut removes that dipole, and
                // it must not cost a valid real point the others.
                let kernel = || factor.to_f64() * size_of_form(term, inputs, at);
                let cut_away = answer.to_f64().is_nan() && kernel().is_finite();
                column[slot * width] = if cut_away { R::ZERO } else { factor * answer };
            },
        );
    }

    fn add_errors(&self, set: &Set, dipole: &Use, errors: &mut [[f64; 2]]) {
        let (term, n_colours) = (&set.terms[dipole.term], set.real.model().n_colours);
        self.for_each(
            dipole,
            #[inline(always)]
            |slot, [inputs, answers], at| {
                let [born, bound] =
                    [answer::BORN, answer::BOUND].map(|field| answers[field].0[at].to_f64());
                let kernel = inputs[dipole.factor].0[at].to_f64() * size_of_form(term, inputs, at);
                let (largest, [error, size]) =
                    ((kernel * born).abs() * n_colours, &mut errors[slot]);
                *error += largest * bound.min(1.0);
                *size += largest;
            },
        );
    }
}

/// The most that a dipole's form can multiply its colour correlator by.
#[inline(always)]
fn size_of_form<R: Vectorised>(term: &Term, inputs: &[Field<R>], at: usize) -> f64 {
    if !term.has_spin() {
        return 1.0;
    }
    let form = &inputs[input::form(term.form)..][..5];
    let [scalar, spin, x, y, z] = std::array::from_fn(|field| form[field].0[at].to_f64());
    scalar.abs() + spin.abs() * (x * x + y * y + z * z)
}
