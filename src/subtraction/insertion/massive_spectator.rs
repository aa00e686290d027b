//! The terms that a massive spectator adds for a massless emitter. I, K and the cuts share them.

use super::number::{Doubles, Number};
use super::pair::Pair;
use super::partons::{T_R, Theory};

/// What a massive spectator adds to V^NS of a massless emitter, in units of γ: eq. (6.23) and
/// (6.24) of hep-ph/0201036.
#[inline(always)]
pub(super) fn spectator_mass_term<V: Doubles>(pair: &Pair<V>) -> Number<V> {
    -pair.y_plus().ln() - 2.0 * pair.mu_k / (1.0 + pair.mu_k)
}

/// The coefficient of dy/(1 − y) that κ adds to the splittings of a final gluon into light partons.
#[inline(always)]
pub(super) fn kappa_term<V: Doubles>(theory: &Theory, pair: &Pair<V>) -> Number<V> {
    let flavours = 1.0 - 2.0 * T_R * theory.n_f / theory.c_a;
    (theory.options.kappa - 2.0 / 3.0) * flavours * pair.mu_k * pair.mu_k / pair.s
}
