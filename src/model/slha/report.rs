//! What a card did, line by line.

/// The use that a model has made of a card's entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CardUse {
    /// The entry's number is now a parameter.
    Taken,
    /// Parameters were computed from the entry.
    Derived,
    /// The entry changed nothing.
    PassedOver,
}

/// One entry of a card, or the first line of a block that is passed over as a whole.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CardLine {
    /// The line's number in its file, from 1.
    pub number: usize,
    /// The line as it stands in the card.
    pub text: String,
    /// The use that was made of the entry.
    pub usage: CardUse,
    /// The parameters that it set, or why it was passed over, in words for people.
    pub detail: String,
    /// The parameter whose value it states, such as `g_fermi`, unless it was passed over. For quark
    /// mixing it is one of the elements that follow from the entry.
    pub parameter: Option<String>,
}
