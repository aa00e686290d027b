//! Maps each counterterm once for all channels, and evaluates the Born families at all its points.

use super::search::{Born, SPLITTINGS, Set};
use crate::channels::{Arrays, CHUNK, Calculation, Points, TABLE};
use crate::engine::{Case, Cases, ClassValues, Want};
use crate::error::Result;
use crate::numeric::Real;
use crate::process::{Fault, Working};
use crate::scratch::grow;
use crate::simd::{Lanes, Single, Vectorised, in_lane};
use crate::subtraction::dipoles::Selection;
use crate::subtraction::dipoles::mapping::{Mapper, Member, Wanted, lost_lanes, mapping_error};

/// The places of the host's arrays.
const REAL: usize = 0;
const TABLES: usize = 1;
const MAPPED: usize = 2;

/// All lists but the last are by Born point, `[real point][mapping]`.
#[derive(Default)]
struct Room<R: Vectorised> {
    mapper: Mapper<R::On<Single>>,
    momenta: Vec<[R; 4]>,
    alpha_s: Vec<f64>,
    /// Whether it is selected and inside its α region.
    active: Vec<bool>,
    /// What each splitting multiplies ⟨Tᵢ·Tₖ⟩ and ⟨v·M|Tᵢ·Tₖ|v·M⟩ by, and the v that they share.
    functions: Vec<[[R; 2]; SPLITTINGS]>,
    vectors: Vec<[R; 4]>,
    cases: Vec<Case>,
}

pub(super) struct Subtraction<'a> {
    pub set: &'a Set,
    pub selection: Selection<'a>,
}

impl Subtraction<'_> {
    /// Fills `room` for one point; false if it is singular.
    fn map<R: Vectorised>(
        &self,
        points: &mut Points<R>,
        place: usize,
        room: &mut Room<R>,
        arrays: &mut Arrays,
    ) -> bool {
        let (set, model, legs) = (self.set, self.set.real.model(), self.set.real.n_legs());
        let (count, first) = (set.mappings.len(), place * set.mappings.len());
        room.active[first..first + count].fill(false);
        room.mapper
            .invariants
            .load(&points.momenta[place * legs..][..legs]);
        if room.mapper.start(set.real.masses(), &set.pairs).get(0) == R::ZERO {
            return false;
        }
        let (per_colour, alpha_s) = (R::ONE / R::from(model.n_colours), points.alpha_s[place]);
        let (evaluated, exported) = (arrays.is_wanted(TABLES), arrays.is_wanted(MAPPED));
        let mut finite = true;
        for (index, mapping) in set.mappings.iter().enumerate() {
            let selected = evaluated && self.selection.has(points.inputs[place] * count + index);
            if !selected && !exported {
                continue;
            }
            let at = first + index;
            (room.alpha_s[at], room.vectors[at]) = (alpha_s, [R::ZERO; 4]);
            for (splitting, &roles) in mapping.splittings.iter().enumerate() {
                let wanted = Wanted {
                    selected: selected.into(),
                    mapped: splitting > 0,
                    exported,
                };
                let (dipole, options) = ((roles, mapping.sides), &model.subtraction);
                let mut member = Member::default();
                let active =
                    (room.mapper).dipole(dipole, &mapping.places, options, wanted, &mut member);
                if let Some(error) = points.errors.get_mut(place).filter(|_| selected)
                    && active | lost_lanes(member.uncancelled) != 0
                {
                    *error = error.max(mapping_error(member.uncancelled.get(0)));
                }
                if active == 0 {
                    break;
                }
                let function = member.function;
                let (scalar, spin) = (function.scalar.get(0), function.spin.get(0));
                let strength = roles.splitting.strength(per_colour) * alpha_s.into();
                room.functions[at][splitting] = [strength * scalar, strength * spin];
                if !roles.splitting.merges_to_quark() {
                    room.vectors[at] = in_lane(&function.vector, 0);
                }
                finite &= (scalar + spin).to_f64().is_finite();
                room.active[at] = true;
            }
            let born = &mut room.momenta[at * (legs - 1)..][..legs - 1];
            for (out, momentum) in born.iter_mut().zip(room.mapper.born()) {
                *out = in_lane(momentum, 0);
            }
            if exported {
                let out = &mut arrays.row(MAPPED, points.rows[place])[4 * index * (legs - 1)..];
                for (out, momentum) in out.as_chunks_mut().0.iter_mut().zip(&*born) {
                    *out = momentum.map(R::to_f64);
                    finite &= out[0].is_finite();
                }
            }
        }
        finite
    }
}

/// Adds the dipoles of one Born to a table, and returns one of them.
#[inline(always)]
fn add<R: Real>(
    born: &Born,
    spin: bool,
    functions: [[R; 2]; SPLITTINGS],
    values: ClassValues<R>,
    table: &mut [f64],
) -> f64 {
    let (mut known, mut value) = (None, 0.0);
    for addend in &born.addends {
        if known != Some((addend.class, addend.splitting)) {
            let [scalar, tensor] = functions[usize::from(addend.splitting)];
            let correlated = if spin {
                tensor * values.get(1, addend.class)
            } else {
                R::ZERO
            };
            value = (scalar * values.get(0, addend.class) + correlated).to_f64();
            known = Some((addend.class, addend.splitting));
        }
        table[usize::from(addend.entry)] += addend.weight * value;
    }
    value
}

impl Calculation for Subtraction<'_> {
    fn compute<R: Working>(&self, points: &mut Points<R>, arrays: &mut Arrays) -> Result<()> {
        let (set, count, legs) = (self.set, self.set.mappings.len(), self.set.real.n_legs());
        // The kernels and mappings have the real process's poles, and only its bound covers them.
        if arrays.is_wanted(REAL) || (arrays.is_wanted(TABLES) && !points.errors.is_empty()) {
            set.real.borns(points, arrays, [None, Some(REAL)])?;
        }
        if !arrays.is_wanted(TABLES) && !arrays.is_wanted(MAPPED) {
            return Ok(());
        }
        set.scratch.with(|room: &mut Room<R>| {
            room.mapper.reserve(legs)?;
            grow(&mut room.momenta, CHUNK * count * (legs - 1), [R::ZERO; 4])?;
            grow(&mut room.alpha_s, CHUNK * count, 0.0)?;
            grow(&mut room.active, CHUNK * count, false)?;
            grow(&mut room.functions, CHUNK * count, Default::default())?;
            grow(&mut room.vectors, CHUNK * count, [R::ZERO; 4])?;
            for place in 0..points.rows.len() {
                arrays.row(TABLES, points.rows[place]).fill(0.0);
                if !self.map(points, place, room, arrays) {
                    points.faults[place] = Some(Fault::Singular);
                    room.active[place * count..][..count].fill(false);
                }
            }
            for (family, borns) in &set.families {
                grow(&mut room.cases, CHUNK * borns.len(), Case::default())?;
                let mut cases = 0;
                for (tag, born) in (0..).zip(borns) {
                    let all = (0..points.rows.len()).map(|place| place * count + born.mapping);
                    for point in all.filter(|&point| room.active[point]) {
                        room.cases[cases] = Case {
                            crossing: born.crossing,
                            point: point as u32,
                            tag,
                        };
                        cases += 1;
                    }
                }
                family.engine.run_cases(Cases {
                    want: Want::Dipole,
                    bounded: !points.errors.is_empty(),
                    crossings: &family.crossings,
                    cases: &room.cases[..cases],
                    momenta: &room.momenta,
                    alpha_s: &room.alpha_s,
                    vectors: &room.vectors,
                    // A singular Born point gives 0, as it does for a single process.
                    deliver: &mut |case, values| {
                        let (Some(values), born) = (values, &borns[case.tag as usize]) else {
                            return;
                        };
                        let (point, place) =
                            (case.point as usize, (case.point / count as u32) as usize);
                        if let Some(error) = points.errors.get_mut(place) {
                            *error = error.max(values.bound);
                        }
                        let coupling = R::from(family.coupling(room.alpha_s[point]));
                        let functions =
                            room.functions[point].map(|pair| pair.map(|x| x * coupling));
                        let table = &mut arrays.row(TABLES, points.rows[place])
                            [born.mapping * TABLE..][..TABLE];
                        let spin = family.crossings[case.crossing as usize].spin;
                        if !add(born, spin, functions, values, table).is_finite() {
                            points.faults[place] = Some(Fault::TOO_LARGE);
                        }
                    },
                })?;
            }
            Ok(())
        })
    }
}
