//! Lane types.
mod backend;
pub use backend::Backend;
