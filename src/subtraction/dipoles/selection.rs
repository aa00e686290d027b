//! What a call wants of its points.

/// Which dipoles to evaluate, `[point][dipole]`.
#[derive(Clone, Copy)]
pub(crate) enum Selection<'a> {
    All,
    Flags(&'a [bool]),
    /// C's flags, where anything but zero selects.
    Integers(&'a [i32]),
}

impl Selection<'_> {
    pub fn len(self) -> Option<usize> {
        match self {
            Self::All => None,
            Self::Flags(flags) => Some(flags.len()),
            Self::Integers(flags) => Some(flags.len()),
        }
    }

    #[inline(always)]
    pub(super) fn has(self, index: usize) -> bool {
        match self {
            Self::All => true,
            Self::Flags(flags) => flags[index],
            Self::Integers(flags) => flags[index] != 0,
        }
    }
}

/// What to compute for the points of a chunk.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    /// Where each stands in the host's batch.
    pub points: &'a [usize],
    pub real: bool,
    /// `None` if no dipole's value is needed.
    pub values: Option<Selection<'a>>,
    /// Whether to bound the errors, which takes the real value too.
    pub bounded: bool,
}
