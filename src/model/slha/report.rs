//! What a card did, line by line.

/// What became of a card's entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CardUse {
    /// Its number is now a parameter.
    Taken,
    /// Parameters were computed from it.
    Derived,
    /// It changed nothing.
    PassedOver,
}

/// One entry of a card, or the first line of a block that is passed over as a whole.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CardLine {
    /// The line's number in its file, from 1.
    pub number: usize,
    /// The line as it stands there.
    pub text: String,
    /// What became of it.
    pub usage: CardUse,
    /// The parameters that it set, or why it was passed over, in words for people.
    pub detail: String,
    /// The parameter whose value it states, such as `g_fermi`, unless it was passed over. For quark
    /// mixing it is one of the elements that follow from the entry.
    pub parameter: Option<String>,
}
