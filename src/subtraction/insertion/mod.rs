//! The insertion operators I, K and P: the dipoles integrated over the unresolved parton, with
//! the collinear counterterm of the MSbar scheme. `docs/insertion.md` has the conventions.
//!
//! Each operator is a sum over pairs of partons, of ⟨Tⱼ·Tₖ⟩ times three *coefficients*. Those depend on 2 pⱼ·pₖ
//! and on what kinds of parton j and k are, but not on flavours. So `pairs` lists the distinct ones of a set,
//! and `evaluate` computes each once for all channels. The other files hold the formulas.

mod dilog;
mod evaluate;
mod final_final_cut;
mod heavy_splitting;
mod i_operator;
mod kp_operator;
mod number;
mod pair;
mod pairs;
mod partons;
#[cfg(test)]
mod tests;

pub use evaluate::Convolution;
pub(crate) use pairs::Insertion;
