//! From the real states of the channels to amplitudes with their couplings; see [`Assembly`].

use super::algebra::{add, add_scaled};
use super::arena::{Arena, read, so_far, write};
use crate::amplitude::{Assembly, Program};
use crate::simd::Lanes;

/// Works on `K` gluon states of `F` flows at a time.
#[inline(always)]
fn every_configuration<V: Lanes, const K: usize, const F: usize>(
    m: Arena<V>,
    program: &Program,
    assembly: &Assembly,
) {
    let (from, to) = (program.channels, program.amplitudes);
    let factors = m.cells(assembly.factors, 4 * assembly.couplings.len());
    // The flows of a step are the same stretch of the arena, a row apart.
    let reach = ((assembly.channels - 1) * from.flows + 1) * from.states;
    for flow in (0..from.flows).step_by(F) {
        let (mut sources, mut at) = ([m; F], to.at + flow * to.states);
        for f in 0..F {
            sources[f] = m.part(from.at + (flow + f) * from.states, reach);
        }
        for transfers in &assembly.transfers {
            for block in 0..if K < 4 { 1 } else { assembly.gluon_states / K } {
                let mut sums = [[V::ZERO; K]; F];
                for transfer in transfers {
                    let factor = factors[transfer.factor as usize].get();
                    for f in 0..F {
                        let states = sources[f].load(transfer.from as usize + block * K);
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
/// are ready. `None` is one that vanishes.
#[inline(always)]
pub(crate) fn choose_configurations<V: Lanes>(
    vectors: &mut [V],
    program: &Program,
    configurations: &[Option<usize>],
) {
    let Some((assembly, Some(chosen))) = program.assembly.as_ref().map(|a| (a, a.chosen)) else {
        return;
    };
    vectors[chosen..][..2 * assembly.channels * program.channels.states].fill(V::ZERO);
    let lanes = V::flatten_mut(vectors);
    for (lane, configuration) in configurations.iter().enumerate() {
        let Some(place) = configuration else {
            continue;
        };
        for part in 0..2 {
            for transfer in &assembly.transfers[2 * place + part] {
                let factor = lanes[(assembly.factors + transfer.factor as usize) * V::WIDTH + lane];
                lanes[(chosen + 2 * transfer.source as usize + part) * V::WIDTH + lane] += factor;
            }
        }
    }
}

/// With the factors at `chosen`. A channel has an even number of states, as it has two parts.
#[inline(always)]
fn one_configuration<V: Lanes>(m: Arena<V>, program: &Program, channels: usize, chosen: usize) {
    let (from, pairs) = (program.channels, program.channels.states / 2);
    let out = m.groups::<2>(program.amplitudes.at, from.flows);
    for channel in 0..channels {
        let factors = m.groups::<4>(chosen + 2 * channel * from.states, pairs);
        let rows = m.groups::<2>(
            from.at + channel * from.flows * from.states,
            from.flows * pairs,
        );
        for (out, row) in out.iter().zip(rows.chunks_exact(pairs)) {
            let (mut even, mut odd) = (so_far(out, channel == 0), [V::ZERO; 2]);
            for (factors, states) in factors.iter().zip(row) {
                let ([a, b, c, d], [x, y]) = (read(factors), read(states));
                (even, odd) = (add_scaled(even, x, [a, b]), add_scaled(odd, y, [c, d]));
            }
            write(out, add(even, odd));
        }
    }
}

/// Fills `program.amplitudes`, unless they are those of the only channel.
#[inline(always)]
pub(super) fn assemble<V: Lanes>(m: Arena<V>, program: &Program) {
    let Some(assembly) = &program.assembly else {
        return;
    };
    if let Some(chosen) = assembly.chosen {
        return one_configuration(m, program, assembly.channels, chosen);
    }
    match (assembly.gluon_states, program.channels.flows % 4) {
        (1, 0) => every_configuration::<V, 1, 4>(m, program, assembly),
        (1, 2) => every_configuration::<V, 1, 2>(m, program, assembly),
        (1, _) => every_configuration::<V, 1, 1>(m, program, assembly),
        (2, 0 | 2) => every_configuration::<V, 2, 2>(m, program, assembly),
        (2, _) => every_configuration::<V, 2, 1>(m, program, assembly),
        (_, 0 | 2) => every_configuration::<V, 4, 2>(m, program, assembly),
        (_, _) => every_configuration::<V, 4, 1>(m, program, assembly),
    }
}
