//! What the text before the first event tells.

use super::tags;
use memchr::memmem;

/// Everything before the first event.
pub struct Header {
    /// As it stands in the file.
    pub text: Vec<u8>,
}

impl Header {
    fn contains(&self, word: &str) -> bool {
        memmem::find(&self.text, word.as_bytes()).is_some()
    }

    pub(super) fn card(&self) -> Option<&[u8]> {
        tags::content(&self.text, "slha", "/slha")
    }

    /// Whether it has a parameter card with anything in it.
    pub fn has_card(&self) -> bool {
        let card = self.card().unwrap_or_default().to_ascii_lowercase();
        (card.windows(5)).any(|word| word == b"block" || word == b"decay")
    }

    /// Whether it says that partons were given the masses of a parton shower.
    pub fn has_shower_masses(&self) -> bool {
        self.contains("<MonteCarloMasses")
    }

    /// MadGraph's commands that define processes.
    fn commands(&self) -> impl Iterator<Item = &str> {
        let lines = self.text.split(|byte| b"\r\n#".contains(byte));
        let lines = lines.filter_map(|line| Some(str::from_utf8(line).ok()?.trim()));
        lines.filter(|line| {
            (line.starts_with("generate ") || line.starts_with("add process "))
                && line.contains('>')
        })
    }

    /// The first of MadGraph's commands that selects graphs, by coupling orders or particles.
    pub fn selection(&self) -> Option<&str> {
        self.commands().find(|line| {
            let legs = line.split(['[', ',']).next().unwrap_or_default();
            legs.contains(['=', '/', '$', '{']) || legs.matches('>').count() > 1
        })
    }

    /// Whether it shows that the events were made at next-to-leading order.
    pub fn is_nlo(&self) -> bool {
        self.contains("POWHEG")
            || self.has_shower_masses()
            || self.commands().any(|line| line.contains('['))
    }

    /// Whether resonances were decayed in chains, if it tells.
    pub fn has_decay_chains(&self) -> Option<bool> {
        let chains = self.commands().map(|line| line.contains(','));
        let chains = chains.chain(self.contains("<madspin").then_some(true));
        chains.reduce(|a, b| a || b)
    }
}
