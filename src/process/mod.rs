//! One partonic process: what it is, and every value that a host asks of it.

mod checked;
mod evaluate;
mod events;
mod momenta;
pub(crate) mod notes;
mod orders;
mod points;
mod precision;
mod scope;
mod screening;
mod summed;
mod text;

pub(crate) use evaluate::spin_tensor;
pub(crate) use events::pick;
pub(crate) use orders::split_orders;
pub(crate) use points::{Fault, Faults};
pub(crate) use precision::Working;
pub(crate) use scope::check as check_scope;
pub(crate) use text::{LABELS, particle as particle_named, split_process};
pub use text::{parse_process, particle_name};

use crate::amplitude::{
    Amplitude, CouplingPowers, Features, GaugeBoson, Legs, Orders, Theory, check_size,
};
use crate::colour::Flow;
use crate::engine::Engine;
use crate::error::{Error, Result, fail};
use crate::model::{Model, Scheme};
use crate::particle::Particle;
use crate::scratch::Budget;
use crate::simd::Backend;
use once_cell::race::OnceBox;
use std::fmt;
use std::sync::Arc;

/// No list of legs is read beyond this length. Memory sets a far lower limit.
const MOST_LEGS: usize = 100;

/// A compiled process. It never changes, any number of threads may use it at once, and a clone
/// shares everything with it.
///
/// `momenta` always holds whole points, leg after leg in the caller's order, and `alpha_s` one
/// value for each point, or `None` for the model's. A bad point gets NaN and makes the call
/// return [`Status::BadPoint`](crate::Status::BadPoint); the other points are computed.
#[derive(Clone)]
pub struct Process(Arc<Compiled>);

struct Compiled {
    engine: Engine,
    n_in: usize,
    particles: Vec<Particle>,
    pdg: Vec<i32>,
    masses: Vec<f64>,
    colour_entries: Vec<(usize, f64)>,
    gauge_bosons: Vec<Option<GaugeBoson>>,
    /// For each leg, a bit for each of the helicities −1, 0 and 1 that it has.
    helicity_bits: Vec<u8>,
    /// The colour basis of the event functions.
    flows: OnceBox<Vec<Flow>>,
    /// As the host named them.
    orders: Option<Orders>,
    scheme: Scheme,
    features: Features,
    notes: Vec<String>,
    /// The power of α_s that the engine leaves out.
    base_power: usize,
    average_divisor: f64,
    symmetry_divisor: f64,
    inverse_divisors: f64,
    /// That at the model's α_s.
    normalisation: f64,
}

#[inline(always)]
fn times_power(factor: f64, alpha_s: f64, power: usize) -> f64 {
    (0..power).fold(factor, |factor, _| factor * alpha_s)
}

/// What a value is divided by for the initial spins and colours, and for identical final particles.
pub(crate) fn divisors(model: &Model, n_in: usize, particles: &[Particle]) -> [f64; 2] {
    let (incoming, outgoing) = particles.split_at(n_in);
    let states = |p: &Particle| p.helicities().len() as f64 * p.colour_states(model.n_colours);
    let copies = |i: usize| outgoing[..=i].iter().filter(|&&p| p == outgoing[i]).count() as f64;
    let applied = |on: bool, divisor: f64| if on { divisor } else { 1.0 };
    [
        applied(model.average, incoming.iter().map(states).product()),
        applied(
            model.symmetry_factor,
            (0..outgoing.len()).map(copies).product(),
        ),
    ]
}

/// The legs with the `n_in` first ones made outgoing.
pub(crate) fn crossed(n_in: usize, particles: &[Particle]) -> Vec<Particle> {
    let cross = |(leg, p): (usize, &Particle)| if leg < n_in { p.anti() } else { *p };
    particles.iter().enumerate().map(cross).collect()
}

/// Refuses numbers of legs that make no process.
pub(crate) fn check_legs(n_in: usize, n_legs: usize) -> Result<()> {
    if !(1..=2).contains(&n_in) {
        fail!(
            MalformedProcess,
            "it has {n_in} incoming legs, not one or two"
        );
    }
    if n_legs < 3 {
        fail!(MalformedProcess, "it has fewer than three legs");
    }
    Ok(())
}

impl Process {
    /// Compiles a process written as in MadGraph, such as `"g g > t t~ g"` or
    /// `"u u > u u QED^2==2"`. With no coupling order named, it has its lowest electroweak one.
    pub fn new(model: &Model, text: &str) -> Result<Self> {
        let (legs, orders) = orders::split_orders(text)?;
        let (n_in, pdg) = parse_process(&legs)?;
        Self::with_orders(model, n_in, &pdg, orders, None)
    }

    /// Compiles a process from the PDG codes of its legs, the `n_in` incoming ones first, at its
    /// lowest electroweak order.
    pub fn from_pdg(model: &Model, n_in: usize, pdg: &[i32]) -> Result<Self> {
        Self::with_orders(model, n_in, pdg, None, None)
    }

    /// A process that belongs to a set, or to the dipoles of a real process, is given their `scheme`.
    pub(crate) fn with_orders(
        model: &Model,
        n_in: usize,
        pdg: &[i32],
        orders: Option<Orders>,
        scheme: Option<Scheme>,
    ) -> Result<Self> {
        if pdg.len() > MOST_LEGS {
            fail!(
                Unsupported,
                "the process has {} legs; at most {MOST_LEGS} are read",
                pdg.len()
            );
        }
        let particles: Result<Vec<Particle>> = pdg.iter().map(|&c| Particle::from_pdg(c)).collect();
        let particles = particles?;
        Self::compile(model, n_in, &particles, orders, scheme).map_err(|e| {
            let name = text::write_process(n_in, &particles, orders);
            Error::new(e.status(), format!("\"{name}\" is refused: {e}"))
        })
    }

    fn compile(
        model: &Model,
        n_in: usize,
        particles: &[Particle],
        orders: Option<Orders>,
        scheme: Option<Scheme>,
    ) -> Result<Self> {
        check_legs(n_in, particles.len())?;
        let crossed = crossed(n_in, particles);
        scope::check(model, &crossed)?;
        let backend = model.chosen_backend()?;
        let budget = Budget(model.memory_limit);
        check_size(model, &crossed, budget)?;
        let legs = Legs::by_flavour(model, n_in, &crossed);
        let Some((theory, survey)) = Theory::find(model, &legs.particles, orders)? else {
            return scope::explain(model, &legs.particles, orders);
        };
        let mut features = Features::default();
        features.add(
            model,
            &survey,
            &legs.by_position(particles),
            legs.incoming(),
        );
        let scheme = scheme.unwrap_or_else(|| features.scheme(model));
        let amplitude = Amplitude::shared(theory.in_scheme(scheme)?, survey, budget)?;
        let base_power = amplitude.base_power();
        let gauge = amplitude.gauge([legs.incoming()]);
        let engine = Engine::new(model, backend, legs, amplitude, gauge)?;

        let [average_divisor, symmetry_divisor] = divisors(model, n_in, particles);
        let inverse_divisors = 1.0 / (average_divisor * symmetry_divisor);
        Ok(Self(Arc::new(Compiled {
            colour_entries: evaluate::colour_entries(&engine, particles),
            gauge_bosons: evaluate::gauge_bosons(&engine),
            engine,
            n_in,
            particles: particles.to_vec(),
            pdg: particles.iter().map(|p| p.pdg()).collect(),
            masses: particles.iter().map(|&p| model.mass(p)).collect(),
            notes: notes::on_graphs(model, scheme, &features),
            scheme,
            features,
            flows: OnceBox::new(),
            orders,
            helicity_bits: particles
                .iter()
                .map(|p| p.helicities().iter().map(|h| 1 << (h + 1)).sum())
                .collect(),
            base_power,
            average_divisor,
            symmetry_divisor,
            inverse_divisors,
            normalisation: times_power(inverse_divisors, model.alpha_s, base_power),
        })))
    }

    /// The number of legs, incoming and outgoing.
    #[inline]
    pub fn n_legs(&self) -> usize {
        self.0.particles.len()
    }

    /// The number of incoming legs: one or two.
    #[inline]
    pub fn n_incoming(&self) -> usize {
        self.0.n_in
    }

    /// The PDG code of each leg.
    pub fn pdg(&self) -> &[i32] {
        &self.0.pdg
    }

    /// The mass of each leg, in GeV.
    #[inline]
    pub fn masses(&self) -> &[f64] {
        &self.0.masses
    }

    /// The powers of α_s and α in each term of |M|², by rising power of α and then of α_s.
    pub fn terms(&self) -> &[CouplingPowers] {
        &self.0.engine.terms
    }

    /// The power of α_s in |M|², or in the first of its [terms](Self::terms) if it has several.
    pub fn alpha_s_power(&self) -> usize {
        self.terms()[0].alpha_s
    }

    /// The same for α. A Yukawa coupling counts as electroweak.
    pub fn alpha_power(&self) -> usize {
        self.terms()[0].alpha
    }

    /// The orders that it has, named or not.
    pub(crate) fn orders(&self) -> Orders {
        self.0.engine.amplitude.wanted
    }

    /// The power of α_s that [`Self::normalisation`] holds.
    pub(crate) fn base_power(&self) -> usize {
        self.0.base_power
    }

    /// What values are divided by for the initial spins and colours; 1 if `average` is off.
    pub fn average_divisor(&self) -> f64 {
        self.0.average_divisor
    }

    /// What values are divided by for identical final particles; 1 if `symmetry_factor` is off.
    pub fn symmetry_divisor(&self) -> f64 {
        self.0.symmetry_divisor
    }

    /// The process's copy of its model.
    #[inline]
    pub fn model(&self) -> &Model {
        &self.0.engine.model
    }

    /// Reads a parameter or a derived value as this process really has it. `"complex_mass"` is its
    /// scheme, 0 or 1, and `"width(6)"` is 0 if the top is a stable leg.
    pub fn get(&self, name: &str) -> Result<f64> {
        self.model().in_scheme(self.0.scheme).get(name)
    }

    /// Remarks on what is valid but cannot be made safe, such as a pole without a width. Show them to
    /// the user; most processes have none.
    pub fn notes(&self) -> &[String] {
        &self.0.notes
    }

    pub(crate) fn scheme(&self) -> Scheme {
        self.0.scheme
    }

    pub(crate) fn features(&self) -> &Features {
        &self.0.features
    }

    /// The instruction set that it runs on.
    pub fn backend(&self) -> Backend {
        self.0.engine.backend
    }

    /// The bytes of its tables, of the machine code that its calls have made, and of one thread's
    /// scratch memory in a batch.
    pub fn memory(&self) -> usize {
        self.0.engine.memory()
    }

    /// The multiply-adds for |M|² at one point of a batch; a lone product or sum counts as one.
    pub fn multiply_adds(&self) -> f64 {
        self.0.engine.multiply_adds()
    }

    /// The legs as the caller wrote them, not crossed.
    pub(crate) fn particles(&self) -> &[Particle] {
        &self.0.particles
    }

    /// The factor from [`Self::squared`] to what a host gets.
    #[inline]
    pub(crate) fn normalisation(&self, alpha_s: f64) -> f64 {
        times_power(self.0.inverse_divisors, alpha_s, self.0.base_power)
    }

    /// Lends this thread's buffers of type `T`. Calls may nest if their types differ.
    #[inline]
    pub(crate) fn scratch<T: Default + Send + 'static, O>(
        &self,
        work: impl FnMut(&mut T) -> O,
    ) -> O {
        self.0.engine.scratch.with(work)
    }

    pub(crate) fn check_leg(&self, name: &str, leg: usize) -> Result<Particle> {
        match self.particles().get(leg) {
            Some(&particle) => Ok(particle),
            None => fail!(
                InvalidArgument,
                "{name} = {leg} is out of range: \"{self}\" has the legs 0 to {}",
                self.n_legs() - 1
            ),
        }
    }
}

impl fmt::Display for Process {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&text::write_process(
            self.0.n_in,
            &self.0.particles,
            self.0.orders,
        ))
    }
}

impl fmt::Debug for Process {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Process(\"{self}\")")
    }
}
