//! What event generation needs: single helicities, colour-ordered amplitudes, and picks by weight.

use super::checked::Results;
use super::points::point_name;
use super::precision::Inspection;
use super::{Fault, Faults, Process};
use crate::colour::{ColourTables, Flow, for_each_entry};
use crate::engine::{Engine, Inspected, Task, Values};
use crate::error::{Error, Result, Status, check_length, fail};
use crate::kinematics::Momentum;
use crate::numeric::Real;
use crate::scratch::{Budget, grow};
use crate::simd::Vectorised;
use num_complex::Complex64;

/// A weight below this share of the sum over helicities is a rounded zero.
const NEGLIGIBLE: f64 = 1e-24;
/// The first Les Houches colour tag.
const FIRST_TAG: i32 = 501;
/// The bits of the helicities of a scalar.
const ONLY_ZERO: u8 = 0b010;

struct Polarised<'a> {
    legs: usize,
    helicities: &'a [i32],
    out: &'a mut [f64],
}

impl Results for Polarised<'_> {
    fn helicities(&self, point: usize) -> &[i32] {
        &self.helicities[point * self.legs..][..self.legs]
    }

    fn store<R: Real>(&mut self, point: usize, factor: f64, values: &Values<R>) {
        self.out[point] = factor * values.born().to_f64();
    }

    fn spoil(&mut self, point: usize) {
        self.out[point] = f64::NAN;
    }
}

#[derive(Default)]
struct Weights(Vec<f64>);

/// The error that the weights of a pick may have: half the digits of a value are plenty.
const FOR_PICKS: fn(f64) -> f64 = f64::sqrt;

struct HelicityWeights<'a>(&'a Engine, &'a mut [f64]);

impl Inspection for HelicityWeights<'_> {
    fn at<R: Vectorised>(&mut self, point: &[[R; 4]]) -> Inspected {
        self.0.helicity_weights(point, self.1)
    }
}

/// For these helicities, or summed over all.
struct FlowWeights<'a>(&'a Engine, Option<&'a [i32]>, &'a mut [f64]);

impl Inspection for FlowWeights<'_> {
    fn at<R: Vectorised>(&mut self, point: &[[R; 4]]) -> Inspected {
        self.0.flow_weights(point, self.1, self.2)
    }
}

/// For these helicities and this α_s.
struct Amplitudes<'a>(&'a Engine, &'a [i32], f64, &'a mut [Complex64]);

impl Inspection for Amplitudes<'_> {
    fn at<R: Vectorised>(&mut self, point: &[[R; 4]]) -> Inspected {
        self.0.amplitudes(point, self.1, self.2, self.3)
    }
}

/// The place at which the running sum passes `random` of the total; `None` if nothing has weight.
pub(crate) fn pick(weights: &[f64], scale: f64, random: f64) -> Option<usize> {
    let real = || {
        weights
            .iter()
            .enumerate()
            .filter(|&(_, &weight)| weight > NEGLIGIBLE * scale)
    };
    let mut left = random * real().map(|(_, weight)| weight).sum::<f64>();
    let passed = real().find(|&(_, weight)| {
        left -= weight;
        left < 0.0
    });
    passed
        .or_else(|| real().next_back())
        .map(|(place, _)| place)
}

impl Process {
    #[inline(always)]
    fn check_helicities(&self, helicities: &[i32], points: usize) -> Result<()> {
        let legs = self.n_legs();
        check_length("helicities", helicities.len(), points * legs)?;
        // One pass in vectors settles the usual case: all are ±1, and no leg is a scalar.
        let others = helicities.iter().fold(0, |all, h| all | h.wrapping_add(1));
        if others & !2 == 0 && !self.0.helicity_bits.contains(&ONLY_ZERO) {
            return Ok(());
        }
        let mut rest = helicities;
        for point in 0..points {
            let given;
            (given, rest) = rest.split_at(legs);
            for (leg, (&helicity, &bits)) in given.iter().zip(&self.0.helicity_bits).enumerate() {
                let bit = helicity.wrapping_add(1) as u32;
                if bit > 2 || bits >> bit & 1 == 0 {
                    return Err(self.foreign_helicity(point, leg, helicity));
                }
            }
        }
        Ok(())
    }

    #[cold]
    fn foreign_helicity(&self, point: usize, leg: usize, helicity: i32) -> Error {
        let particle = self.particles()[leg];
        let allowed = particle.helicities();
        Error::counting(Status::InvalidArgument, |from| {
            format!(
                "{}: leg {} has the helicity {helicity}, but {particle} has only {allowed:?}",
                point_name(point, from),
                leg + from
            )
        })
    }

    /// Runs `work` on each valid point and its share of `out`. It gives the point's fault, if it has one.
    fn for_each_point<T: Copy>(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        out: &mut [T],
        bad: T,
        mut work: impl FnMut(usize, &[Momentum], &mut [T]) -> Result<Option<Fault>>,
    ) -> Result<()> {
        let each = out.len() / (momenta.len() / self.n_legs()).max(1);
        let mut faults = Faults::default();
        for (index, point) in momenta.chunks_exact(self.n_legs()).enumerate() {
            let out = &mut out[index * each..][..each];
            let fault = match self
                .check_point(point)
                .and_then(|()| self.alpha_s_at(alpha_s, index))
            {
                Ok(_) => work(index, point, out)?,
                Err(fault) => Some(fault),
            };
            if let Some(fault) = fault {
                faults.record(index, fault);
                out.fill(bad);
            }
        }
        faults.finish()
    }

    pub(crate) fn check_random(&self, momenta: &[Momentum], random: &[f64]) -> Result<()> {
        check_length("random", random.len(), self.count_points(momenta, None)?)?;
        if let Some(point) = random.iter().position(|r| !(0.0..=1.0).contains(r)) {
            return Err(Error::counting(Status::InvalidArgument, |from| {
                let (name, value) = (point_name(point, from), random[point]);
                format!("{name}: random = {value} is not between 0 and 1")
            }));
        }
        Ok(())
    }

    /// |M|² for `helicities[point][leg]`, with the factors of [`Self::evaluate`]: the sum over all
    /// configurations is its value. A helicity is −1 or +1, or 0 for a Higgs boson and a
    /// longitudinal W or Z. It is that of the physical particle in the frame of the momenta.
    pub fn evaluate_helicity(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        helicities: &[i32],
        out: &mut [f64],
    ) -> Result<()> {
        check_length("out", out.len(), self.count_points(momenta, alpha_s)?)?;
        self.check_helicities(helicities, out.len())?;
        self.compute(
            Task::Helicity,
            momenta,
            alpha_s,
            &mut Polarised {
                legs: self.n_legs(),
                helicities,
                out,
            },
        )
    }

    /// Picks `helicities[point][leg]` with a probability proportional to their |M|², from one
    /// random number in [0, 1] for each point. A point that is bad or has no weight gets zeros.
    pub fn pick_helicities(
        &self,
        momenta: &[Momentum],
        random: &[f64],
        helicities: &mut [i32],
    ) -> Result<()> {
        self.check_random(momenta, random)?;
        check_length("helicities", helicities.len(), momenta.len())?;
        let (engine, count) = (&self.0.engine, self.0.engine.configurations()?);
        self.scratch(|Weights(weights)| {
            grow(weights, count, 0.0)?;
            let weights = &mut weights[..count];
            self.for_each_point(momenta, None, helicities, 0, |index, point, out| {
                let fault =
                    self.inspect(point, FOR_PICKS, &mut HelicityWeights(engine, weights))?;
                match fault
                    .is_none()
                    .then(|| pick(weights, weights.iter().sum(), random[index]))
                    .flatten()
                {
                    Some(configuration) => engine.helicities_of(configuration, out)?,
                    None => out.fill(0),
                }
                Ok(fault)
            })
        })
    }

    /// Picks a colour flow by its weight at leading colour, as Les Houches `tags[point][leg]`:
    /// colour and anticolour, from 501, or 0. The weights are those of `helicities`, or summed over
    /// them. A point that is bad or has no weight gets zeros, which stand for "no flow".
    pub fn pick_colour_flow(
        &self,
        momenta: &[Momentum],
        helicities: Option<&[i32]>,
        random: &[f64],
        tags: &mut [[i32; 2]],
    ) -> Result<()> {
        self.check_random(momenta, random)?;
        check_length("tags", tags.len(), momenta.len())?;
        helicities.map_or(Ok(()), |helicities| {
            self.check_helicities(helicities, random.len())
        })?;
        let (engine, count, legs) = (&self.0.engine, self.n_colour_flows(), self.n_legs());
        let flows = self.flows()?;
        self.scratch(|Weights(weights)| {
            grow(weights, count, 0.0)?;
            let weights = &mut weights[..count];
            self.for_each_point(momenta, None, tags, [0; 2], |index, point, out| {
                let mut fault =
                    self.inspect(point, FOR_PICKS, &mut FlowWeights(engine, None, weights))?;
                let scale = weights.iter().sum();
                if let Some(helicities) = helicities.filter(|_| fault.is_none()) {
                    let own = Some(&helicities[index * legs..][..legs]);
                    fault =
                        self.inspect(point, FOR_PICKS, &mut FlowWeights(engine, own, weights))?;
                }
                match pick(weights, scale, random[index]) {
                    Some(flow) => self.write_tags(&flows[flow], out),
                    None => out.fill([0; 2]),
                }
                Ok(fault)
            })
        })
    }

    /// The colour-ordered amplitudes `out[point][flow]` for `helicities[point][leg]`, with all
    /// couplings. With the [colour matrix](Self::colour_matrix) C, Σ A* C A
    /// over the two divisors is the value of [`Self::evaluate_helicity`].
    pub fn amplitudes(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        helicities: &[i32],
        out: &mut [Complex64],
    ) -> Result<()> {
        let (points, legs) = (self.count_points(momenta, alpha_s)?, self.n_legs());
        if !self.0.engine.amplitude.is_whole_square() {
            fail!(
                Unsupported,
                "\"{self}\" is not the square of one amplitude; name the order of each amplitude instead"
            );
        }
        check_length("out", out.len(), points * self.n_colour_flows())?;
        self.check_helicities(helicities, points)?;
        self.for_each_point(
            momenta,
            alpha_s,
            out,
            Complex64::new(f64::NAN, f64::NAN),
            |index, point, out| {
                let alpha_s = alpha_s.map_or(self.model().alpha_s, |all| all[index]);
                let helicities = &helicities[index * legs..][..legs];
                let mut amplitudes = Amplitudes(&self.0.engine, helicities, alpha_s, out);
                let fault = self.inspect(point, |target| target, &mut amplitudes)?;
                let coupling = alpha_s.sqrt().powi(self.base_power() as i32);
                out.iter_mut().for_each(|amplitude| *amplitude *= coupling);
                Ok(fault)
            },
        )
    }

    /// The size of the colour basis of [`Self::amplitudes`].
    pub fn n_colour_flows(&self) -> usize {
        self.0.engine.amplitude.basis.len()
    }

    fn flows(&self) -> Result<&Vec<Flow>> {
        self.0.flows.get_or_try_init(|| {
            let bytes = (self.n_colour_flows() * size_of::<Flow>()) as f64;
            Budget(self.model().memory_limit).reserve("the colour flows", bytes)?;
            Ok(Box::new(self.0.engine.amplitude.basis.flows()))
        })
    }

    /// An incoming leg's colour is the anticolour of its crossed leg.
    fn write_tags(&self, flow: &Flow, tags: &mut [[i32; 2]]) {
        let (legs, basis) = (&self.0.engine.legs.host, self.0.engine.amplitude.basis);
        tags.fill([0; 2]);
        for (colour, &anticolour) in flow[..basis.indices()].iter().enumerate() {
            let anticolour = usize::from(anticolour);
            let end = if anticolour < basis.gluons {
                anticolour
            } else {
                anticolour + basis.lines
            };
            for (leg, side) in [(legs[colour], 0), (legs[end], 1)] {
                tags[leg][side ^ usize::from(leg < self.n_incoming())] = FIRST_TAG + colour as i32;
            }
        }
    }

    /// The colour basis of [`Self::amplitudes`], as Les Houches `tags[flow][leg]`.
    pub fn colour_flows(&self, tags: &mut [[i32; 2]]) -> Result<()> {
        check_length("tags", tags.len(), self.n_colour_flows() * self.n_legs())?;
        for (flow, tags) in self
            .flows()?
            .iter()
            .zip(tags.chunks_exact_mut(self.n_legs()))
        {
            self.write_tags(flow, tags);
        }
        Ok(())
    }

    /// The colour matrix of that basis, `matrix[flow][flow]`, for generators with tr TᵃTᵇ = δᵃᵇ.
    pub fn colour_matrix(&self, matrix: &mut [f64]) -> Result<()> {
        let basis = self.0.engine.amplitude.basis;
        check_length("matrix", matrix.len(), basis.len() * basis.len())?;
        Budget(self.model().memory_limit)
            .reserve("the colour matrix", ColourTables::estimated_bytes(basis))?;
        for_each_entry(basis, self.model().n_colours, |at, value| {
            matrix[at] = value.to_f64()
        });
        Ok(())
    }
}
