//! The spin-density matrix of two legs or resonances.

use crate::particles::helicities;
use crate::process::Process;
use crate::{Momentum, Square};
use num_complex::Complex64;

/// ρ(a, b) = Σ M(a) M*(b) over all colours and all other spins, with the factors of |M|².
///
/// With n legs, the number n + r in the `pair` is the resonance r. The state of the helicities λ and λ′
/// has the index 3 (λ + 1) + λ′ + 1. Legs have the phases of [`crate::wavefunctions`].
pub fn spin_density(
    process: &Process,
    momenta: &[Momentum],
    alpha_s: f64,
    pair: [usize; 2],
) -> [[Complex64; 9]; 9] {
    let legs = &process.legs;
    let states: [[i32; 2]; 9] = std::array::from_fn(|a| [a as i32 / 3 - 1, a as i32 % 3 - 1]);
    let processes = states.map(|state| in_state(process, pair, state));
    let squares = (processes.each_ref()).map(|p| Some(p.as_ref()?.square(momenta, alpha_s)));
    // The number of the configuration `h` with the pair's legs in another state.
    let with_state = |h: usize, state: [i32; 2]| {
        let mut configuration = legs.configuration(h);
        for (member, helicity) in pair.into_iter().zip(state) {
            if let Some(own) = configuration.get_mut(member) {
                *own = helicity;
            }
        }
        legs.number(&configuration)
    };
    let entry = |a: usize, b: usize| {
        let (ket, bra): (&Square, &Square) = (squares[a].as_ref()?, squares[b].as_ref()?);
        let sums = bra.interference(ket, |h| with_state(h, states[b]));
        let own = (0..sums.len()).filter(|&h| with_state(h, states[a]) == h);
        Some(own.map(|h| sums[h]).sum())
    };
    std::array::from_fn(|a| std::array::from_fn(|b| entry(a, b).unwrap_or_default()))
}

/// The process whose resonances in the pair have these helicities alone, if the pair has that state.
fn in_state(process: &Process, pair: [usize; 2], state: [i32; 2]) -> Option<Process> {
    let mut own = process.clone();
    for (member, helicity) in pair.into_iter().zip(state) {
        let Some(number) = member.checked_sub(process.legs.pdg.len()) else {
            helicities(process.legs.pdg[member])
                .contains(&helicity)
                .then_some(())?;
            continue;
        };
        let resonance = own.parts[1 + number].parent.as_mut().expect("a decay");
        resonance.helicities().contains(&helicity).then_some(())?;
        if helicities(resonance.pdg).len() > 1 {
            resonance.states = vec![helicity];
        }
    }
    Some(own)
}
