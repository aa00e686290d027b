//! Lane types, the choice among them, and the processor's floating-point state.

mod backend;
mod traps;

pub use backend::Backend;
pub use traps::without_traps;
