//! The Rust API. Each handle is a view of one compiled set of channels, and each of its calls only names the
//! arrays of a calculation.

mod channels;
mod counterterms;
mod dipoles;
mod events;
mod process;

pub use channels::Channels;
pub use counterterms::Counterterms;
pub use dipoles::Dipoles;
pub use process::Process;

use crate::channels::{By, ChannelSet};
use crate::driver::{Call, Points};
use crate::error::Result;
use crate::kinematics::Momentum;
use crate::subtraction::insertion::Insertion;
use once_cell::race::OnceBox;

/// What a process and a set have in common.
struct Compiled {
    set: ChannelSet,
    /// The PDG codes as `[channel][leg]`.
    pdg: Vec<i32>,
    insertion: OnceBox<Insertion>,
}

impl Compiled {
    fn new(set: ChannelSet) -> Self {
        Self {
            pdg: set.channels.iter().flatten().map(|leg| leg.pdg()).collect(),
            insertion: OnceBox::new(),
            set,
        }
    }

    #[inline(always)]
    fn call<'a>(&'a self, momenta: &'a [Momentum], alpha_s: Option<&'a [f64]>) -> Result<Call<'a>> {
        Call::new(&self.set, Points { momenta, alpha_s })
    }

    /// The insertion operators, which are made at their first call.
    #[inline(always)]
    fn insertion(&self, by: By) -> Result<&Insertion> {
        self.insertion
            .get_or_try_init(|| Insertion::new(&self.set, by).map(Box::new))
    }

    fn get(&self, name: &str) -> Result<f64> {
        self.set.model.get_in_scheme(name, Some(self.set.scheme))
    }
}
