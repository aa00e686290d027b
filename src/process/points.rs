//! What makes a point valid, and the report on those that are not.

use super::Process;
use crate::error::{Error, Result, Status, check_length, fail};
use crate::kinematics::{ENERGIES, Momentum, dot, on_shell_energy, rounding, total};
use crate::particle::Particle;
use crate::simd::Single;

/// A leg is on another mass shell if p² − m² exceeds the first share of s, or the second share of
/// its smallest 2p·q with another leg. Either moves a value by about a part in a thousand.
const OTHER_MASS: [f64; 2] = [2e-3, 1e-2];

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
pub(super) fn point_name(point: usize, from: usize) -> String {
    format!("point {} (points and legs count from {from})", point + from)
}

/// The bad points of one call.
#[derive(Default)]
pub(crate) struct Faults {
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

    #[inline]
    pub fn finish(self) -> Result<()> {
        let Some((point, fault)) = self.first else {
            return Ok(());
        };
        Err(Error::counting(Status::BadPoint, |from| {
            let first = format!("{}: {}", point_name(point, from), fault.describe(from));
            match self.count {
                1 => first,
                count => format!("{count} bad points; the first is {first}"),
            }
        }))
    }
}

impl Process {
    /// The number of points in `momenta`; `alpha_s` must have as many.
    #[inline]
    pub(crate) fn count_points(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
    ) -> Result<usize> {
        let (legs, found) = (self.n_legs(), momenta.len());
        let points = if found == legs { 1 } else { found / legs };
        if points * legs != found {
            fail!(
                InvalidArgument,
                "{found} momenta are not a whole number of points of {legs} legs"
            );
        }
        if let Some(alpha_s) = alpha_s {
            check_length("alpha_s", alpha_s.len(), points)?;
        }
        Ok(points)
    }

    /// The strong coupling of one point.
    #[inline]
    pub(crate) fn alpha_s_at(
        &self,
        alpha_s: Option<&[f64]>,
        point: usize,
    ) -> std::result::Result<f64, Fault> {
        let Some(values) = alpha_s else {
            return Ok(self.model().alpha_s);
        };
        match values[point] {
            value if (0.0..f64::INFINITY).contains(&value) => Ok(value),
            value => Err(Fault::AlphaS(value)),
        }
    }

    /// Accepts a point that is on shell and balanced to within `momentum_tolerance`.
    #[inline]
    pub(crate) fn check_point(&self, point: &[Momentum]) -> std::result::Result<(), Fault> {
        match self.screen_lanes::<Single>(point, 1).valid {
            0 => self.examine(point).map_or(Ok(()), Err),
            _ => Ok(()),
        }
    }

    #[cold]
    fn examine(&self, point: &[Momentum]) -> Option<Fault> {
        let largest = point.iter().fold(0.0, |largest: f64, p| largest.max(p[0]));
        let mut balance = [0.0; 4];
        for (leg, p) in point.iter().enumerate() {
            let sign = if leg < self.n_incoming() { -1.0 } else { 1.0 };
            balance = std::array::from_fn(|mu| balance[mu] + sign * p[mu]);
        }
        if let Some(leg) = point.iter().position(|p| !p.iter().all(|x| x.is_finite())) {
            return Some(Fault::NotFinite { leg });
        }
        if let Some(leg) = point.iter().position(|p| p[0] <= 0.0) {
            let energy = point[leg][0];
            return Some(Fault::Energy { leg, energy });
        }
        if !ENERGIES.contains(&largest) {
            return Some(Fault::Scale { largest });
        }
        let allowed = self.model().momentum_tolerance * largest;
        let worst = |a: &(usize, f64), b: &(usize, f64)| a.1.abs().total_cmp(&b.1.abs());
        let excess = |(p, &mass): (&Momentum, &f64)| p[0] - on_shell_energy(p, mass);
        let excesses = point.iter().zip(self.masses()).map(excess);
        let (leg, off_shell) = excesses.enumerate().max_by(worst).unwrap_or_default();
        let (component, by) = balance
            .into_iter()
            .enumerate()
            .max_by(worst)
            .unwrap_or_default();
        if off_shell.abs() > allowed {
            Some(Fault::OffShell {
                leg,
                particle: self.particles()[leg],
                mass: self.masses()[leg],
                by: off_shell,
                allowed,
            })
        } else if by.abs() > allowed {
            Some(Fault::Unbalanced {
                component,
                by,
                allowed,
            })
        } else {
            self.other_mass(point, largest, by.abs())
        }
    }

    /// A boost shrinks E − √(p² + m²) below any tolerance, but leaves p² − m² as it is. What the
    /// rounding of the components explains is harmless, since energies are recomputed.
    fn other_mass(&self, point: &[Momentum], largest: f64, imbalance: f64) -> Option<Fault> {
        let incoming = total(&point[..self.n_incoming()]);
        let s = dot(&incoming, &incoming);
        // The rest frame's test lets this much pass.
        let floor = 2.0 * self.model().momentum_tolerance * s;
        (point.iter().zip(self.masses()).enumerate()).find_map(|(leg, (p, &mass))| {
            let others = point.iter().enumerate().filter(|&(other, _)| other != leg);
            let smallest = others.fold(s, |least, (_, q)| least.min(2.0 * dot(p, q).abs()));
            let bound = floor.max((OTHER_MASS[0] * s).min(OTHER_MASS[1] * smallest));
            let energy = on_shell_energy(p, mass);
            let unexplained = (p[0] - energy).abs() - bound / (p[0] + energy);
            let is_other =
                unexplained > 10.0 * imbalance && unexplained > 3.0 * rounding(point, largest);
            let squared = dot(p, p);
            is_other.then_some(Fault::OtherMass {
                leg,
                particle: self.particles()[leg],
                mass,
                squared,
            })
        })
    }
}
