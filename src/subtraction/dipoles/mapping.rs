//! From a real point in each lane to every Born point and splitting function, in an array of *cells*.

use super::decays::follow;
use super::final_final::FinalFinal;
use super::final_initial::{FinalInitial, InitialFinal};
use super::initial_initial::{InitialInitial, Remainder};
use super::invariants::{Invariants, room_for};
use super::splitting::{Kinematics, MappedPoint, Sides};
use super::{BornPoint, Subtraction, Term};
use crate::channels::ChannelSet;
use crate::engine::CAUTION;
use crate::modes::Mode;
use crate::numeric::{DoubleDouble, Real};
use crate::simd::{LaneSet, Lanes, Routine, Symbol, Work};

/// 1 − cos θ below which two directions in double precision cannot be told apart.
const UNRESOLVED: f64 = 2.0 * f64::EPSILON * f64::EPSILON;

/// With more splitting functions, the mapping takes no time beside the Borns, and gets no routine.
const MOST_RECORDED: usize = 200;

/// The first cell is 1 if the partons of the real point can all be told apart. Its momenta follow.
pub(super) const RESOLVED: usize = 0;
pub(super) const MOMENTA: usize = 1;

/// The cells of a splitting function are the (d, w, vx, vy, vz) of a projection, with all constant factors.
/// That of a quark has only d.
pub(super) const FUNCTION_CELLS: usize = 5;

impl BornPoint {
    /// The cell with the [`mapping_error`].
    #[inline(always)]
    pub fn error(&self) -> usize {
        self.at
    }

    #[inline(always)]
    pub fn momenta(&self) -> std::ops::Range<usize> {
        self.at + 1..self.at + 1 + 4 * (self.places.len() - 1)
    }
}

impl Term {
    /// The cell that is 1 inside the term's α region, and 0 outside.
    #[inline(always)]
    pub fn inside(&self) -> usize {
        self.at
    }

    /// The first cell of one of its splitting functions.
    #[inline(always)]
    pub fn function(&self, number: usize) -> usize {
        self.at + 1 + FUNCTION_CELLS * number
    }
}

/// A bound on the relative error of a dipole whose mapping leaves this share of a difference; see
/// [`Kinematics::uncancelled`]. From 1 on, rounding decides whether the dipole has a Born point at all.
#[inline(always)]
fn mapping_error<V: Lanes>(uncancelled: V) -> V {
    let rounding = V::constant(V::Scalar::EPSILON);
    V::constant(CAUTION) * rounding / (uncancelled.abs() + rounding)
}

impl Subtraction {
    /// The cells, and the room after them that [`Self::map`] works in.
    pub(super) fn mapping_room(&self, real: &ChannelSet) -> usize {
        self.cells + room_for(real.n_legs()) + real.n_legs()
    }

    /// Fills the cells from the real momenta in them. It may leave out what no lane needs: `selected` gives the
    /// lanes that want a term's value, and if `exported` all want every Born point.
    #[inline(always)]
    pub(super) fn map<V: Lanes>(
        &self,
        real: &ChannelSet,
        cells: &mut [V],
        selected: &dyn Fn(usize) -> LaneSet,
        exported: bool,
    ) {
        let (cells, room) = cells.split_at_mut(self.cells);
        let (room, remainders_room) = room.split_at_mut(room_for(real.n_legs()));
        let point = &Invariants::new(
            cells[MOMENTA..].as_chunks().0,
            &self.production,
            &self.masses,
            room,
        );
        let (options, mut resolved) = (&real.model.options.subtraction, V::constant(1.0));
        for &[i, j] in &self.collinear {
            let least = point.momenta[i][0] * point.momenta[j][0] * V::constant(UNRESOLVED);
            resolved = least.if_less(point.dot(i, j), resolved, V::ZERO);
        }
        cells[RESOLVED] = resolved;
        let resolved = V::ZERO.lanes_below(resolved);
        let per_colour = DoubleDouble::ONE / real.model.parameters.n_colours.into();
        for born in &self.born_points {
            let mut is_mapped = false;
            for &number in &born.terms {
                let (term, selected) = (&self.terms[number], selected(number) & resolved);
                cells[term.inside()] = V::ZERO;
                if selected == 0 && !exported {
                    continue;
                }
                // The four types differ only in their `Kinematics`, and in their α.
                macro_rules! map {
                    ($alpha:ident, |$roles:ident| $kinematics:expr) => {
                        for (function, &$roles) in term.functions.iter().enumerate() {
                            let dipole = $kinematics;
                            let inside = dipole.inside(options.$alpha);
                            let is_active = selected & V::ZERO.lanes_below(inside) != 0;
                            if function == 0 {
                                (cells[term.inside()], cells[born.error()]) =
                                    (inside, mapping_error(dipole.uncancelled()));
                            }
                            if !is_mapped && (is_active || exported) {
                                let (momenta, places) =
                                    (cells[born.momenta()].as_chunks_mut().0, &born.places);
                                dipole.map(&mut MappedPoint { momenta, places });
                                is_mapped = true;
                            }
                            if !is_active {
                                break;
                            }
                            let found = dipole.function(options.kappa);
                            let out = &mut cells[term.function(function)..];
                            let strength = V::exact($roles.splitting.strength(per_colour));
                            out[0] = strength * found.scalar;
                            if !$roles.splitting.merges_to_quark() {
                                out[1] = strength * found.spin;
                                out[2..FUNCTION_CELLS].copy_from_slice(&found.vector[1..]);
                            }
                        }
                    };
                }
                match term.sides {
                    Sides::FinalFinal => map!(alpha_ff, |roles| FinalFinal::new(point, roles)),
                    Sides::FinalInitial => map!(alpha_fi, |roles| FinalInitial::new(point, roles)),
                    Sides::InitialFinal => map!(alpha_if, |roles| InitialFinal::new(point, roles)),
                    Sides::InitialInitial => {
                        let emitted = term.functions[0].emitted;
                        let rest = &Remainder::new(point, emitted, remainders_room);
                        map!(alpha_ii, |roles| InitialInitial::new(point, rest, roles))
                    }
                }
            }
            for &top in self.production.tops.iter().filter(|_| is_mapped) {
                let (given, mapped) = cells.split_at_mut(born.momenta().start);
                let (momenta, places) = (mapped.as_chunks_mut().0, &born.places);
                follow(
                    top,
                    given[MOMENTA..].as_chunks().0,
                    point,
                    &mut MappedPoint { momenta, places },
                );
            }
        }
    }

    /// The routine for [`Self::map`] in the precision `R`, made at the first call.
    #[inline(always)]
    pub(super) fn routine<R>(&self, real: &ChannelSet) -> Option<&Routine> {
        let record = || Box::new(self.record(real));
        (size_of::<R>() == size_of::<f64>()).then(|| self.routine.get_or_init(record).as_ref())?
    }

    #[cold]
    fn record(&self, real: &ChannelSet) -> Option<Routine> {
        let functions: usize = self.terms.iter().map(|term| term.functions.len()).sum();
        let work = Work {
            cells: self.mapping_room(real),
            results: &[RESOLVED..MOMENTA, MOMENTA + 4 * real.n_legs()..self.cells],
            steps: 100 * functions,
            run: &|cells| self.map(real, cells, &|_| Symbol::ALL, true),
        };
        (functions <= MOST_RECORDED && real.model.options.modes.choose(Mode::MappingRoutine, true))
            .then(|| real.engine().routine(work, 1))?
    }
}
