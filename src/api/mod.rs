//! The Rust API. Each handle is a view of one compiled set of channels, and each of its calls only names the
//! arrays of a calculation. `calls` has what a process and a set have in common.

mod calls;
mod channels;
mod dipoles;
mod events;
mod process;
mod request;

pub use calls::Resonance;
pub use channels::Channels;
pub use dipoles::{Counterterms, Dipoles};
pub use process::Process;
pub use request::{Request, RequestedChannel};
