//! The insertion operators I, K and P, through the public interface.

mod bad_input;
mod dipole_integrals;
mod known_structure;
mod radiation;
mod reference;
mod tools;
