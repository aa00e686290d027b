//! From the partial amplitudes to amplitudes with their couplings; see [`Assembly`].

use super::algebra::{add, add_scaled};
use super::arena::{Arena, read, so_far, write};
use crate::amplitude::ops::Separation;
use crate::amplitude::{Assembly, Program, Spins, contains, leg, members};
use crate::numeric::Real;
use crate::simd::{Lanes, MOST_LANES};

/// Sets a second imaginary unit j to ±i: w + x i + y j + z i j becomes (w ∓ z) + (x ± y) i.
#[inline(always)]
pub(super) fn separate<V: Lanes>(m: Arena<V>, op: &Separation, offsets: &[u32]) {
    let offsets = &offsets[op.real_states.start as usize..op.real_states.end as usize];
    let (i, j) = (op.units[0] as usize, op.units[1] as usize);
    let states = 4 * offsets.len();
    let rows = m.cells(op.at, op.rows as usize * states);
    for row in rows.chunks_exact(states) {
        for &at in offsets {
            let at = at as usize;
            let (z, w) = (row[at + i + j].get(), row[at].get());
            let (x, y) = (row[at + i].get(), row[at + j].get());
            row[at].set(w - z);
            row[at + i].set(x + y);
            row[at + j].set(w + z);
            row[at + i + j].set(x - y);
        }
    }
}

/// Assembles all configurations. It works on `K` states of the vectors, which has to divide their number,
/// and on `F` flows at a time.
#[inline(always)]
fn assemble_all<V: Lanes, const K: usize, const F: usize, const ONE_BLOCK: bool>(
    m: Arena<V>,
    program: &Program,
    assembly: &Assembly,
) {
    let (from, to) = (program.partials, program.amplitudes);
    let states = if ONE_BLOCK { K } else { program.vector_states };
    // The flows of a step are the same stretch of the arena, a row apart.
    let reach = (program.n_partials.saturating_sub(1) * from.flows + 1) * from.states;
    for flow in (0..from.flows).step_by(F) {
        let (mut sources, mut at) = ([m; F], assembly.at + flow * to.states);
        for f in 0..F {
            sources[f] = m.part(from.at + (flow + f) * from.states, reach);
        }
        for contributions in &assembly.contributions {
            for block in 0..states / K {
                let mut sums = [[V::ZERO; K]; F];
                for contribution in contributions {
                    let factor = m.get(contribution.factor);
                    for f in 0..F {
                        let states = sources[f].load(contribution.from as usize + block * K);
                        sums[f] = add_scaled(sums[f], factor, states);
                    }
                }
                for f in 0..F {
                    m.store(at + f * to.states, sums[f]);
                }
                at += K;
            }
        }
    }
}

/// Gives each lane the factors of its configuration, for a program of one helicity whose couplings
/// are ready. The first `lanes` may differ.
#[inline(always)]
fn choose_configurations<V: Lanes>(m: Arena<V>, program: &Program, lanes: usize) {
    // The bits of the legs with a left-handed spinor, as a number.
    let (roster, mut left) = (&program.roster, V::ZERO);
    for position in members(roster.spinors()) {
        let half = V::constant(0.5 * f64::from(1_u32 << position));
        let sigma = m.get(position * leg::SIZE + leg::HELICITY);
        let is_fermion = contains(roster.fermions, position);
        left = half.mul_add(if is_fermion { sigma } else { -sigma }, left + half);
    }
    let (all, mut present) = (&program.configurations, [0; MOST_LANES]);
    let (mut count, looks) = (all.len(), all.len() > lanes && !V::IS_SYMBOL);
    if looks {
        count = 0;
        for lane in 0..lanes {
            if let Ok(place) = all.binary_search(&(left.get(lane).to_f64() as u32))
                && !present[..count].contains(&place)
            {
                present[count] = place;
                count += 1;
            }
        }
    }
    for assembly in &program.assemblies {
        let Some(chosen) = assembly.chosen else {
            return;
        };
        let sums = m.cells(chosen, 2 * program.n_partials * program.partials.states);
        for sum in sums {
            sum.set(V::ZERO);
        }
        for index in 0..count {
            let place = if looks { present[index] } else { index };
            let miss = (left - V::constant(all[place].into())).abs();
            let is_it = miss.if_less(V::constant(0.5), V::constant(1.0), V::ZERO);
            for part in 0..2 {
                for contribution in &assembly.contributions[2 * place + part] {
                    let sum = &sums[2 * contribution.from as usize + part];
                    sum.set(is_it.mul_add(m.get(contribution.factor), sum.get()));
                }
            }
        }
    }
}

/// Assembles each lane's own configuration, with the factors at `chosen`. A partial amplitude then has an
/// even number of states.
#[inline(always)]
fn assemble_one<V: Lanes>(m: Arena<V>, program: &Program, at: usize, chosen: usize) {
    let (from, pairs) = (program.partials, program.partials.states / 2);
    let out = m.groups::<2>(at, from.flows);
    if program.n_partials == 0 {
        for out in out {
            write(out, [V::ZERO; 2]);
        }
    }
    for partial in 0..program.n_partials {
        let factors = m.groups::<4>(chosen + 2 * partial * from.states, pairs);
        let first = from.at + partial * from.flows * from.states;
        let rows = m.groups::<2>(first, from.flows * pairs);
        for (out, row) in out.iter().zip(rows.chunks_exact(pairs)) {
            let (mut even, mut odd) = (so_far(out, partial == 0), [V::ZERO; 2]);
            for (factors, states) in factors.iter().zip(row) {
                let ([a, b, c, d], [x, y]) = (read(factors), read(states));
                (even, odd) = (add_scaled(even, x, [a, b]), add_scaled(odd, y, [c, d]));
            }
            write(out, add(even, odd));
        }
    }
}

/// Computes the amplitude of each order. The first `points` lanes may differ in their helicities.
#[inline(always)]
pub(super) fn assemble<V: Lanes>(m: Arena<V>, program: &Program, points: usize) {
    if program.spins == Spins::One {
        choose_configurations(m, program, points);
    }
    for assembly in &program.assemblies {
        if let Some(chosen) = assembly.chosen {
            assemble_one(m, program, assembly.at, chosen);
            continue;
        }
        let (states, flows) = (program.vector_states, program.partials.flows);
        match (states, flows % 4) {
            (1, 0) => assemble_all::<V, 1, 4, true>(m, program, assembly),
            (1, 2) => assemble_all::<V, 1, 2, true>(m, program, assembly),
            (1, _) => assemble_all::<V, 1, 1, true>(m, program, assembly),
            (2, 0) => assemble_all::<V, 2, 4, true>(m, program, assembly),
            (2, 2) if flows.is_multiple_of(6) => {
                assemble_all::<V, 2, 6, true>(m, program, assembly)
            }
            (2, 2) => assemble_all::<V, 2, 2, true>(m, program, assembly),
            (2, _) => assemble_all::<V, 2, 1, true>(m, program, assembly),
            (_, 0 | 2) if states.is_multiple_of(4) => {
                assemble_all::<V, 4, 2, false>(m, program, assembly)
            }
            _ if states.is_multiple_of(4) => assemble_all::<V, 4, 1, false>(m, program, assembly),
            _ if states.is_multiple_of(9) => assemble_all::<V, 9, 1, false>(m, program, assembly),
            (_, 0 | 2) => assemble_all::<V, 3, 2, false>(m, program, assembly),
            _ => assemble_all::<V, 3, 1, false>(m, program, assembly),
        }
    }
}
