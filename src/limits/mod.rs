//! Walks into the soft and collinear limits of a process, to see the dipoles cancel it.

mod path;
mod verdict;

use crate::amplitude::{Legs, Theory};
use crate::api::{Dipoles, Process};
use crate::channels::ChannelSet;
use crate::description::{Orders, Product, crossed};
use crate::driver::{Points, working_epsilon};
use crate::error::{Result, fail};
use crate::kinematics::Momentum;
use crate::model::Order;
use crate::particle::Particle;
use crate::subtraction::dipoles::{Dipole, Splitting, SubtractionTerms, has_phase_space};
use crate::subtraction::production::Production;
use path::Path;
use std::fmt;

/// The first step of a walk has s_ij/s = 10⁻².
const FIRST_DECADE: i32 = 2;

/// How a limit is approached.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LimitKind {
    /// An outgoing gluon loses its energy at a fixed direction.
    Soft,
    /// Two massless partons close their angle at fixed energy fraction and azimuth.
    Collinear,
    /// The same with a massive quark, whose mass in the model shrinks with the angle.
    QuasiCollinear,
}

impl fmt::Display for LimitKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Soft => "soft",
            Self::Collinear => "collinear",
            Self::QuasiCollinear => "quasi-collinear",
        })
    }
}

/// Where [`Dipoles::limits`] walks. Start from [`LimitOptions::new`] and change what you need.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LimitOptions {
    /// √s of the Born point in GeV, unless a leg that is alone on its side fixes it.
    pub energy: f64,
    /// Chooses the Born point.
    pub seed: u64,
    /// The smallest s_ij/s, from 10⁻¹⁶ to 10⁻⁸, rounded to a power of ten.
    pub depth: f64,
    /// The azimuth of the emitted parton about the collinear direction, in radians.
    pub azimuth: f64,
    /// The share of the energy that the emitter keeps: z if it is outgoing, x if incoming.
    pub fraction: f64,
}

impl LimitOptions {
    /// The defaults for a process: 1 TeV or twice the sum of its masses, and a depth of 10⁻¹⁰, or
    /// 10⁻¹⁴ if its model asks for double-double throughout.
    pub fn new(real: &Process) -> Self {
        let is_wide = working_epsilon(real.model()) < f64::EPSILON;
        Self {
            energy: (2.0 * real.masses().iter().sum::<f64>()).max(1000.0),
            seed: 1,
            depth: if is_wide { 1e-14 } else { 1e-10 },
            azimuth: 0.6,
            fraction: 0.7,
        }
    }

    fn check(&self) -> Result<()> {
        let (energy, depth, z) = (self.energy, self.depth, self.fraction);
        let is_deep = (1e-16..=1e-8).contains(&depth);
        for (name, value, is_allowed, range) in [
            ("energy", energy, energy > 0.0, "positive and finite"),
            ("depth", depth, is_deep, "from 1e-16 to 1e-8"),
            ("azimuth", self.azimuth, true, "finite"),
            ("fraction", z, z > 0.0 && z < 1.0, "between 0 and 1"),
        ] {
            if !(is_allowed && value.is_finite()) {
                fail!(
                    InvalidArgument,
                    "the {name} cannot be {value:?}: it must be {range}"
                );
            }
        }
        Ok(())
    }
}

/// One point on the way into a limit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LimitStep {
    /// s_ij/s: 2 pᵢ·pⱼ/s of a collinear pair, or 2E/√s of a soft gluon.
    pub depth: f64,
    /// The real matrix element.
    pub real: f64,
    /// The sum of the limit's dipoles.
    pub dipoles: f64,
    /// real/dipoles − 1, from the difference before rounding.
    pub deviation: f64,
    /// The point. In a quasi-collinear limit it has this step's smaller quark mass.
    pub momenta: Vec<Momentum>,
}

/// The walk into one limit, with its verdict.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Limit {
    /// Soft, collinear or quasi-collinear.
    pub kind: LimitKind,
    /// The soft gluon, or the emitter and the emitted parton, counted from 0.
    pub legs: Vec<usize>,
    /// For each dipole, whether it merges these legs. Of the others, those that are singular here
    /// have a singular Born point, so that a host's cuts remove them.
    pub selected: Vec<bool>,
    /// One step for each decade of s_ij/s.
    pub steps: Vec<LimitStep>,
    /// Whether the last deviations are below 10⁻⁷, or else below 1% and a tenth of those four
    /// decades earlier.
    pub passed: bool,
    /// Whether the pair can also come from a photon at the process's orders. No QCD dipole cancels
    /// that part, so this limit need not pass.
    pub photon: bool,
}

impl Dipoles {
    /// Walks into every soft, collinear and quasi-collinear limit of the real process.
    ///
    /// The limits are found from the legs, not from the dipoles. A massless pair that has no dipole
    /// is walked too, and is reported, as failed, only if the real process is singular there.
    /// Nor is a limit reported in which neither side is singular, as in some interference terms.
    pub fn limits(&self, options: &LimitOptions) -> Result<Vec<Limit>> {
        options.check()?;
        // A closed phase space is an error, not a process without limits.
        self.real().random_point(options.energy, options.seed)?;
        let mut limits = Vec::new();
        for path in paths(self.real(), &self.subtraction().production, options) {
            let belongs = |dipole: &Dipole| match path.kind {
                LimitKind::Soft => [dipole.emitter, dipole.emitted].contains(&path.emitted),
                _ => (dipole.emitter, dipole.emitted) == (path.emitter, path.emitted),
            };
            let selected: Vec<bool> = self.list().iter().map(belongs).collect();
            let has_dipoles = selected.contains(&true);
            if !has_dipoles && path.kind == LimitKind::QuasiCollinear {
                continue;
            }
            let steps = self.walk(path, &selected)?;
            let passed = verdict::converges(&Vec::from_iter(steps.iter().map(|s| s.deviation)));
            // A value is divided by the leading power, which is 1/s_ij for a pair and 1/E² for a soft gluon.
            let power = if path.kind == LimitKind::Soft { 2 } else { 1 };
            let is_integrable = |value: fn(&LimitStep) -> f64| {
                let scaled = |step: &LimitStep| value(step) * step.depth.powi(power);
                verdict::falls(&Vec::from_iter(steps.iter().map(scaled)))
            };
            let dipoles_are_integrable = !has_dipoles || is_integrable(|step| step.dipoles);
            if !passed && is_integrable(|step| step.real) && dipoles_are_integrable {
                continue;
            }
            let mut legs = vec![path.emitter, path.emitted];
            legs.dedup();
            limits.push(Limit {
                kind: path.kind,
                legs,
                selected,
                passed,
                photon: comes_from_photon(self.real().set(), path)?,
                steps,
            });
        }
        Ok(limits)
    }

    fn walk(&self, path: Path, selected: &[bool]) -> Result<Vec<LimitStep>> {
        let options = path.options;
        let at_depth = |depth: f64| match path.kind {
            LimitKind::QuasiCollinear => self.with_lighter_quark(path.emitter, depth, options),
            _ => Ok(self.clone()),
        };
        let seed = path.well_separated_seed(at_depth(options.depth)?.real())?;
        let last_decade = -options.depth.log10().round() as i32;
        let step = |decade: i32| {
            let depth = 10.0_f64.powi(-decade);
            let dipoles = at_depth(depth)?;
            let momenta = path.point(dipoles.real(), seed, depth)?;
            let (mut real, mut difference) = ([0.0], [0.0]);
            let terms = SubtractionTerms::new().selected(selected).real(&mut real);
            dipoles.compute(Points::new(&momenta), terms.difference(&mut difference))?;
            let ([real], [difference]) = (real, difference);
            Ok(LimitStep {
                depth: path.depth(dipoles.real(), &momenta),
                real,
                dipoles: real - difference,
                deviation: difference / (real - difference),
                momenta,
            })
        };
        (FIRST_DECADE..=last_decade).map(step).collect()
    }

    /// Gives the same dipoles with the quark on `leg` so light that 4m²/s is `depth`. Its Higgs
    /// coupling stays, or the singular part would fade with it.
    fn with_lighter_quark(&self, leg: usize, depth: f64, options: &LimitOptions) -> Result<Self> {
        let (real, code) = (self.real(), self.real().pdg()[leg]);
        let energy = match real.n_incoming() {
            1 => real.masses()[0],
            _ => options.energy,
        };
        let mass = (0.5 * energy * depth.sqrt()).min(real.masses()[leg]);
        let (mut model, yukawa) = (real.model().clone(), format!("yukawa({code})"));
        model.set(&yukawa, model.get(&yukawa)?)?;
        model.set(&format!("mass({code})"), mass)?;
        // The quark is stable, also once it is light enough to come from the decay of a beam.
        model.set(&format!("width({code})"), 0.0)?;
        Self::new(&Process::new(&model, &real.to_string())?)
    }
}

/// Tells whether the process with a photon in place of the pair has a graph of the real process's orders.
fn comes_from_photon(set: &ChannelSet, path: Path) -> Result<bool> {
    let channel = &set.channels[0];
    let (mut all, production) = (crossed(set.n_in, channel), &channel.selection.production);
    let is_pair = all[path.emitter].is_quark() && all[path.emitter] == all[path.emitted].anti();
    if !is_pair || production.filter.forbidden.contains(Particle::PHOTON) {
        return Ok(false);
    }
    all[path.emitter] = Particle::PHOTON;
    let mut legs = all[..set.n_in].to_vec();
    for product in channel
        .selection
        .products(channel.outgoing(set.n_in), false)
    {
        match product {
            Product::Stable(leg) => legs.extend((leg != path.emitted).then_some(all[leg])),
            Product::Decaying(own) => legs.push(own.particle),
        }
    }
    let legs = Legs::new(0, &legs, 0, |_| ()).particles;
    let theory = Theory::new(&set.structure, &set.model.options, &legs, Orders::ALL)?;
    let orders = theory.survey(&legs[..])?.into_iter().flat_map(|s| s.orders);
    let with_splitting = Vec::from_iter(orders.map(|order| order + Order { qed: 1, qcd: 0 }));
    Ok(!production
        .orders
        .unwrap_or(set.orders)
        .used(&with_splitting)
        .is_empty())
}

/// Lists a path for each outgoing gluon, and for each pair of partons that can come from one.
fn paths<'a>(real: &Process, production: &Production, options: &'a LimitOptions) -> Vec<Path<'a>> {
    let (legs, n_in) = (&real.set().channels[0], real.n_incoming());
    let path = |kind, emitter, emitted, merged| Path {
        kind,
        emitter,
        emitted,
        merged,
        options,
    };
    let gluons = (n_in..legs.len()).filter(|&leg| legs[leg].is_gluon());
    let mut paths: Vec<Path> = gluons
        .map(|leg| path(LimitKind::Soft, leg, leg, Particle::GLUON))
        .collect();
    for (emitter, emitted, _, merged) in Splitting::pairs(legs, n_in, production) {
        if production.masses[emitter] + production.masses[emitted] == 0.0 {
            paths.push(path(LimitKind::Collinear, emitter, emitted, merged));
        } else if emitter >= n_in && legs.len() - n_in > 2 && production.top(emitter).is_none() {
            // A quark that is the Born's only outgoing leg has m² = s, and cannot become light. Nor can one that decays.
            paths.push(path(LimitKind::QuasiCollinear, emitter, emitted, merged));
        }
    }
    paths.retain(|path| has_phase_space(n_in, &path.born_masses(real)));
    paths
}
