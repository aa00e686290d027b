//! How a program holds the spin states of its fermion lines and the i of its complex numbers.
//! `docs/methods.md` derives each way.
//!
//! In all of them a Weyl spinor is stored right-handed, and the row spinor at the fermion's end of a line
//! as its conjugate column. `dirac` has the legs whose spinors need four components.

use super::graph::CurrentType;
use super::legs::{LegSet, contains};

/// How the currents of an amplitude hold fermion lines, before it is known which helicities are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Lines {
    /// Each end of a line has one spinor, and charge conjugation gives its other spin state. Couplings
    /// stay outside the currents.
    Paired { dirac: LegSet },
    /// Each helicity, and each chiral half of a spinor, is a current of its own, and couplings are
    /// multiplied in. A left-handed half ψ is stored as εψ*, on which i acts as −i.
    Resolved,
}

/// The one representation of a program. It is chosen before anything is emitted, and decides every kernel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Representation {
    /// Paired lines with all their spin states. A closed line has two real states, or four if it is Dirac.
    Paired { dirac: LegSet },
    /// Paired lines for one helicity, where some line is Dirac. Such a line is given the spinors of that
    /// helicity, so every closed line has two real states.
    Given { dirac: LegSet },
    /// Resolved lines, for one helicity or for all.
    Resolved,
    /// Massless paired lines for one helicity. Each lane's chirality makes a line's own imaginary unit i
    /// or −i, so that a closed line has no states.
    Chosen,
    /// Chosen lines for one helicity of one point, with each complex number packed into four lanes. The
    /// imaginary unit of a Dirac line is i.
    Packed { dirac: LegSet },
}

impl Representation {
    /// Whether each line has an imaginary unit of its own, whose real and imaginary part are *states* of
    /// the closed line. Otherwise the i of a spinor's components is that of all other currents, up to a sign.
    pub fn lines_have_states(self) -> bool {
        matches!(self, Self::Paired { .. } | Self::Given { .. })
    }

    pub fn is_packed(self) -> bool {
        matches!(self, Self::Packed { .. })
    }

    /// Whether the line of the fermion at this position has Dirac spinors.
    pub fn is_dirac(self, fermion: usize) -> bool {
        match self {
            Self::Paired { dirac } | Self::Given { dirac } | Self::Packed { dirac } => {
                contains(dirac, fermion)
            }
            Self::Resolved | Self::Chosen => false,
        }
    }

    /// The real states that the line of this fermion has once it is closed.
    pub fn line_states(self, fermion: usize) -> usize {
        match self {
            Self::Paired { dirac } if contains(dirac, fermion) => 4,
            Self::Paired { .. } | Self::Given { .. } => 2,
            Self::Resolved | Self::Chosen | Self::Packed { .. } => 1,
        }
    }

    /// The vectors that one state of one part of a current takes, without its tensor.
    pub fn components(self, kind: CurrentType) -> usize {
        let complex = if self.is_packed() { 1 } else { 2 };
        match kind {
            CurrentType::Scalar => 1,
            CurrentType::Vector | CurrentType::Gluon => 4,
            CurrentType::Tensor => 6,
            CurrentType::Weyl => 2 * complex,
            CurrentType::Dirac => 4 * complex,
        }
    }
}
