//! Maps all dipoles of a real point in each lane. Each group gets a *block* of cells with its Born
//! point and its splitting functions, from which the Born processes read their [inputs](input).

use super::mapping::{Mapper, Member, Wanted};
use super::search::Set;
use crate::engine::{FORMS, input};
use crate::modes::Mode;
use crate::simd::{LaneSet, Lanes, Routine, Symbol, Work};

/// The cells before the first block.
pub(super) mod cell {
    /// 1 if the point's partons can all be told apart.
    pub const RESOLVED: usize = 0;
    /// Inputs.
    pub const ALPHA_S: usize = 1;
    pub const MOMENTA: usize = 2;
}

/// For each dipole of a block, 1 inside its α region, and what its form is multiplied by.
pub(super) const INSIDE: usize = input::SPARE;
pub(super) const FACTOR: usize = input::SPARE + FORMS;
/// What their common mapping leaves of a difference.
pub(super) const UNCANCELLED: usize = input::SPARE + 2 * FORMS;

/// With more dipoles, the mapping takes no time beside the Borns.
const MOST_RECORDED: usize = 100;

impl Set {
    /// The first cell of a block, or with the number of groups that of all cells.
    #[inline(always)]
    pub fn block(&self, group: usize) -> usize {
        let legs = self.real.n_legs();
        cell::MOMENTA + 4 * legs + group * input::leg(legs - 1)
    }

    /// Fills the blocks. It may leave out what no lane needs: `selected` gives the lanes that want a
    /// dipole's value, and if `exported` all want every Born point.
    #[inline(always)]
    pub fn map<V: Lanes>(
        &self,
        mapper: &mut Mapper<V>,
        cells: &mut [V],
        selected: impl Fn(usize) -> LaneSet,
        exported: bool,
    ) {
        let (legs, options) = (self.real.n_legs(), &self.real.model().subtraction);
        let (head, blocks) = cells.split_at_mut(self.block(0));
        mapper.invariants.momenta[..legs].copy_from_slice(head[cell::MOMENTA..].as_chunks().0);
        head[cell::RESOLVED] = mapper.start(self.real.masses(), &self.pairs);
        let (alpha_s, resolved) = (
            head[cell::ALPHA_S],
            V::ZERO.lanes_below(head[cell::RESOLVED]),
        );
        let blocks = blocks.chunks_exact_mut(input::leg(legs - 1));
        for (group, block) in self.groups.iter().zip(blocks) {
            // Another entry of the same vector may need a spin correlation that this one lacks.
            for form in 0..self.borns[group.born].spin_forms {
                let plain = [V::constant(1.0), V::ZERO, V::ZERO, V::ZERO, V::ZERO];
                block[input::form(form)..][..5].copy_from_slice(&plain);
            }
            let mut mapped = false;
            for (place, index) in group.terms().enumerate() {
                let (term, selected) = (&self.terms[index], selected(index) & resolved);
                let wanted = Wanted {
                    selected,
                    mapped,
                    exported,
                };
                let (dipole, mut member) = ((term.legs, term.sides), Member::default());
                let is_active = (selected != 0 || exported)
                    && mapper.dipole(dipole, &term.places, options, wanted, &mut member) != 0;
                (block[INSIDE + place], mapped) = (member.inside, mapped || is_active || exported);
                if selected != 0 {
                    block[UNCANCELLED] = member.uncancelled;
                }
                if !is_active {
                    continue;
                }
                let (function, mut factor) = (member.function, V::exact(term.strength));
                for _ in 0..term.extra_power {
                    factor = factor * alpha_s;
                }
                if term.has_spin() {
                    let [_, x, y, z] = function.vector;
                    let form = [function.scalar, function.spin, x, y, z];
                    block[input::form(term.form)..][..5].copy_from_slice(&form);
                } else {
                    factor = factor * function.scalar;
                }
                block[FACTOR + place] = factor;
            }
            if mapped {
                block[input::ALPHA_S] = alpha_s;
                for (position, &[energy, x, y, z]) in mapper.born().iter().enumerate() {
                    let crossing = V::constant(group.arrangement.crossing(position));
                    block[input::leg(position)..][..5]
                        .copy_from_slice(&[energy, x, y, z, crossing]);
                }
            }
        }
    }

    /// The routine for [`Self::map`] in the precision `R`, made at the first call.
    #[inline(always)]
    pub fn routine<R>(&self) -> Option<&Routine> {
        if size_of::<R>() > size_of::<f64>() {
            return None;
        }
        self.routine
            .get_or_init(|| Box::new(self.record()))
            .as_ref()
    }

    #[cold]
    fn record(&self) -> Option<Routine> {
        let (cells, mut mapper) = (self.block(self.groups.len()), Mapper::default());
        mapper.reserve(self.real.n_legs()).ok()?;
        let work = Work {
            cells,
            results: &[cell::RESOLVED..cell::ALPHA_S, self.block(0)..cells],
            steps: 100 * self.terms.len(),
            run: &|cells| self.map(&mut mapper.clone(), cells, |_| Symbol::ALL, true),
        };
        let modes = self.real.model().modes;
        (self.terms.len() <= MOST_RECORDED && modes.choose(Mode::MappingRoutine, true))
            .then(|| self.real.engine().routine(work, 1))?
    }
}
