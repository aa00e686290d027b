//! Parameter cards in the SUSY Les Houches format.

use super::Model;
use crate::error::{Result, fail};
use std::path::Path;

impl Model {
    /// Reads a parameter card.
    pub fn read_slha(&mut self, path: &Path) -> Result<()> {
        fail!(Unsupported, "cannot read {}", path.display())
    }
}
