//! Les Houches event files (hep-ph/0609017), versions 1 to 3, read as a stream.
//!
//! Real files are often not well-formed XML: their headers hold run cards with bare `<` and `&`.
//! So tags are searched for rather than parsed as a tree, and every byte is kept as it came.

mod banner;
mod event;
mod header;
mod reader;
mod run_card;
mod tags;
mod weights;

pub use banner::{Banner, ProcessCommand, SpinMode};
pub use event::{Decay, Event, Leg};
pub use header::Header;
pub use reader::{Block, Reader, Record};
pub use run_card::RunCard;
pub use weights::NewWeights;
