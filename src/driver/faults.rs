//! Why a point has no value, and the report on the bad points of a call.

use crate::error::{Error, Result, Status};
use crate::particle::Particle;

/// Why one point has no value.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Fault {
    NotFinite {
        leg: usize,
    },
    Energy {
        leg: usize,
        energy: f64,
    },
    Scale {
        largest: f64,
    },
    OffShell {
        leg: usize,
        particle: Particle,
        mass: f64,
        by: f64,
        allowed: f64,
    },
    OtherMass {
        leg: usize,
        particle: Particle,
        mass: f64,
        squared: f64,
    },
    Unbalanced {
        component: usize,
        by: f64,
        allowed: f64,
    },
    /// The top quark that decays into this leg and others.
    OffPole {
        leg: usize,
        pole: f64,
        squared: f64,
    },
    AlphaS(f64),
    NoScale {
        name: &'static str,
        value: f64,
    },
    NoFraction {
        name: &'static str,
        value: f64,
    },
    BelowEta {
        x: f64,
        eta: f64,
    },
    Singular,
    Other(&'static str),
}

impl Fault {
    pub const TOO_LARGE: Self = Self::Other("its value is too large for a double");
    pub const BEYOND_REACH: Self = Self::Other(
        "its energy is so high that its graphs may cancel beyond the 31 digits of double-double",
    );

    /// The reason in words, with the first leg called `from`.
    fn describe(self, from: usize) -> String {
        match self {
            Self::NotFinite { leg } => {
                format!("the momentum of leg {} is NaN or infinite", leg + from)
            }
            Self::Energy { leg, energy } => format!(
                "leg {} has the energy {energy}, which is not positive",
                leg + from
            ),
            Self::Scale { largest } => {
                format!("its largest energy, {largest:e} GeV, is not between 1e-12 and 1e15")
            }
            Self::OffShell {
                leg,
                particle,
                mass,
                by,
                allowed,
            } => format!(
                "leg {} is off shell for the mass {mass}: E - sqrt(p^2 + m^2) = {by:.4e} GeV, \
                 and momentum_tolerance allows {allowed:.1e}{}",
                leg + from,
                lepton_advice(particle, mass)
            ),
            Self::OtherMass {
                leg,
                particle,
                mass,
                squared,
            } => format!(
                "leg {} is off shell for the mass {mass}: its momentum has the mass {:.4} GeV{}",
                leg + from,
                squared.abs().sqrt().copysign(squared),
                lepton_advice(particle, mass)
            ),
            Self::Unbalanced {
                component,
                by,
                allowed,
            } => format!(
                "momentum is not conserved: {} is off by {by:.4e} GeV, and momentum_tolerance \
                 allows {allowed:.1e}",
                ["E", "px", "py", "pz"][component]
            ),
            Self::OffPole { leg, pole, squared } => format!(
                "the quark that decays into leg {} has the mass {:.9} GeV, and its radiation is subtracted only on \
                 its pole at {pole} GeV",
                leg + from,
                squared.max(0.0).sqrt()
            ),
            Self::AlphaS(value) => format!("alpha_s = {value} is negative or not finite"),
            Self::NoScale { name, value } => {
                format!("{name} = {value:?} is not positive and finite")
            }
            Self::NoFraction { name, value } => {
                format!("{name} = {value:?} is not above 0 and below 1")
            }
            Self::BelowEta { x, eta } => {
                format!("x = {x:?} is below eta = {eta:?}, so eta/x is no momentum fraction")
            }
            Self::Singular => "it is singular: a propagator without a width is on its pole".into(),
            Self::Other(reason) => reason.into(),
        }
    }
}

/// Leptons are massless unless the model is told otherwise.
fn lepton_advice(particle: Particle, mass: f64) -> String {
    if !particle.is_lepton() || particle.is_neutrino() || mass > 0.0 {
        return String::new();
    }
    format!(
        "; for a massive {particle}, set mass({}), or card_lepton_masses = 1 before a card is read",
        particle.flavour()
    )
}

/// Names a point of a batch in a message, for a host whose first point is `from`.
pub(crate) fn point_name(point: usize, from: usize) -> String {
    format!("point {} (points and legs count from {from})", point + from)
}

/// The bad points of one call.
#[derive(Default)]
pub(super) struct Faults {
    first: Option<(usize, Fault)>,
    count: usize,
}

impl Faults {
    /// Call it once for each bad point, in any order.
    #[cold]
    pub fn record(&mut self, point: usize, fault: Fault) {
        self.count += 1;
        if self.first.is_none_or(|(first, _)| point < first) {
            self.first = Some((point, fault));
        }
    }

    #[inline(always)]
    pub fn finish(&self) -> Result<()> {
        match &self.first {
            None => Ok(()),
            Some(first) => self.report(first),
        }
    }

    #[cold]
    fn report(&self, &(point, fault): &(usize, Fault)) -> Result<()> {
        Err(Error::counting(Status::BadPoint, |from| {
            let first = format!("{}: {}", point_name(point, from), fault.describe(from));
            match self.count {
                1 => first,
                count => format!("{count} bad points; the first is {first}"),
            }
        }))
    }
}
