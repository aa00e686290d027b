//! What the text before the first event tells.

use super::{Banner, tags};
use memchr::memmem;

/// Everything before the first event.
pub struct Header {
    /// The header's text, as it stands in the file.
    pub text: Vec<u8>,
    /// The commands and settings that MadGraph wrote into the header.
    pub banner: Banner,
}

impl Header {
    pub(super) fn new(text: Vec<u8>) -> Self {
        let banner = Banner::of(&text);
        Self { text, banner }
    }

    fn contains(&self, word: &str) -> bool {
        memmem::find(&self.text, word.as_bytes()).is_some()
    }

    /// Gives the text of the parameter card, if there is one.
    pub fn card(&self) -> Option<&[u8]> {
        tags::content(&self.text, "slha", "/slha")
    }

    /// Tells whether the header has a parameter card with anything in it.
    pub fn has_card(&self) -> bool {
        let card = self.card().unwrap_or_default().to_ascii_lowercase();
        (card.windows(5)).any(|word| word == b"block" || word == b"decay")
    }

    /// Tells whether the header says that partons were given the masses of a parton shower.
    pub fn has_shower_masses(&self) -> bool {
        self.contains("<MonteCarloMasses")
    }

    /// Tells whether the header shows that the events were made at next-to-leading order.
    pub fn is_nlo(&self) -> bool {
        self.contains("POWHEG")
            || self.has_shower_masses()
            || self.banner.commands.iter().any(|command| command.is_nlo)
    }
}
