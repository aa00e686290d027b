//! Picks by weight, from one random number for each point: a channel, helicities or a colour flow.

use super::ColourFlows;
use super::helicities::Helicities;
use crate::channels::{By, CHUNK, COLUMNS, columns};
use crate::driver::{Calculation, Call, Chunk, Fault, Output, point_name};
use crate::engine::{Colour, Engine, Observable, Spin};
use crate::error::{Error, Result, Status};
use crate::scratch::grow;
use crate::simd::Vectorised;

/// A weight below this share of the sum over helicities is a rounded zero.
const NEGLIGIBLE: f64 = 1e-24;

/// The place at which the running sum passes `random` of the total; `None` if nothing has weight.
#[inline(always)]
fn pick(weights: impl Iterator<Item = f64> + Clone, scale: f64, random: f64) -> Option<usize> {
    let real = (weights.enumerate()).filter(|&(_, weight)| weight > NEGLIGIBLE * scale);
    let total: f64 = real.clone().map(|(_, weight)| weight).sum();
    let (mut left, mut picked) = (random * total, None);
    for (place, weight) in real {
        (left, picked) = (left - weight, Some(place));
        if left < 0.0 {
            break;
        }
    }
    picked
}

fn check_random<'a>(call: &Call, random: &'a [f64]) -> Result<&'a [f64]> {
    let random = call.input("random", random, 1)?;
    let Some(row) = random.iter().position(|r| !(0.0..=1.0).contains(r)) else {
        return Ok(random);
    };
    Err(Error::counting(Status::InvalidArgument, |from| {
        let (name, value) = (point_name(row, from), random[row]);
        format!("{name}: random = {value} is not between 0 and 1")
    }))
}

struct HelicityPicks<'a>(&'a [f64], Output<'a, i32>);

impl Calculation for HelicityPicks<'_> {
    /// Half the digits of a value are plenty for a weight.
    fn tolerance(target: f64) -> f64 {
        target.sqrt()
    }

    fn compute<R: Vectorised>(&mut self, chunk: &mut Chunk<R>) -> Result<()> {
        let engine = chunk.set.engine();
        let configurations = engine.configurations::<R>(Engine::EACH_HELICITY, chunk.bounded)?;
        chunk.evaluate(Engine::EACH_HELICITY, &(), |crossed| {
            let weights = configurations.weights(crossed.values);
            let out = self.1.row(crossed.row);
            match pick(weights.clone(), weights.sum(), self.0[crossed.row]) {
                Some(number) => configurations.helicities(number, &engine.crossings[0], out),
                None => out.fill(0),
            }
        })
    }

    fn spoil(&mut self, row: usize) {
        self.1.row(row).fill(0);
    }
}

pub(crate) fn pick_helicities(call: &Call, random: &[f64], helicities: &mut [i32]) -> Result<()> {
    let random = check_random(call, random)?;
    let out = call.output("helicities", Some(helicities), call.set.n_legs())?;
    call.run(&mut HelicityPicks(random, out))
}

struct FlowPicks<'a> {
    flows: &'a ColourFlows,
    helicities: Option<Helicities<'a>>,
    random: &'a [f64],
    tags: Output<'a, [i32; 2]>,
}

impl Calculation for FlowPicks<'_> {
    fn tolerance(target: f64) -> f64 {
        HelicityPicks::tolerance(target)
    }

    fn compute<R: Vectorised>(&mut self, chunk: &mut Chunk<R>) -> Result<()> {
        let (set, mut sums) = (chunk.set, [0.0; CHUNK]);
        let count = set.engine().amplitude.basis.len();
        // The sum over helicities comes first, as it tells a rounded zero from a weight.
        for helicities in [Helicities::SUMMED].into_iter().chain(self.helicities) {
            let observable = Observable::new(Colour::LeadingFlows, helicities.spin());
            chunk.evaluate(observable, &(helicities, chunk.rows), |crossed| {
                let weights = (0..count).map(|flow| crossed.values.get(flow, 0).to_f64());
                if observable.spin == Spin::Sum {
                    sums[crossed.point] = weights.clone().sum();
                }
                let tags = self.tags.row(crossed.row);
                match pick(weights, sums[crossed.point], self.random[crossed.row]) {
                    Some(flow) => self.flows.write_tags(set, flow, tags),
                    None => tags.fill([0; 2]),
                }
            })?;
        }
        chunk.trust_where_the_sum_is_good()
    }

    fn spoil(&mut self, row: usize) {
        self.tags.row(row).fill([0; 2]);
    }
}

pub(crate) fn pick_colour_flow(
    call: &Call,
    flows: &ColourFlows,
    helicities: Option<&[i32]>,
    random: &[f64],
    tags: &mut [[i32; 2]],
) -> Result<()> {
    call.run(&mut FlowPicks {
        flows,
        random: check_random(call, random)?,
        tags: call.output("tags", Some(tags), call.set.n_legs())?,
        helicities: (helicities.map(|given| Helicities::new(call, given))).transpose()?,
    })
}

struct ChannelPicks<'a, T> {
    /// The densities as `[row][beam][flavour]`.
    densities: &'a [f64],
    random: &'a [f64],
    picked: Output<'a, T>,
    /// How the host writes a channel, or none.
    encode: fn(Option<usize>) -> T,
}

/// The weights of a chunk as `[point][channel]`.
#[derive(Default)]
struct ChannelWeights(Vec<f64>);

impl<T> Calculation for ChannelPicks<'_, T> {
    /// A set may have thousands of channels.
    fn chunk(&self) -> usize {
        16
    }

    fn check(&self, row: usize) -> std::result::Result<(), Fault> {
        let densities = &self.densities[row * 2 * COLUMNS..][..2 * COLUMNS];
        match densities.iter().all(|f| f.is_finite()) {
            true => Ok(()),
            false => Err(Fault::Other("one of its densities is NaN or infinite")),
        }
    }

    fn compute<R: Vectorised>(&mut self, chunk: &mut Chunk<R>) -> Result<()> {
        let (set, rows, count) = (chunk.set, chunk.rows, chunk.set.channels.len());
        set.scratch.with(|ChannelWeights(weights)| {
            grow(weights, self.chunk() * count, 0.0)?;
            chunk.evaluate(Observable::BORN, &(), |crossed| {
                let densities = &self.densities[crossed.row * 2 * COLUMNS..];
                for entry in crossed.entries(By::Channel) {
                    let [a, b] = columns(set.n_in, &set.channels[entry.index as usize]);
                    let value = (crossed.coupling * crossed.values.born(entry.class)).to_f64();
                    let weight =
                        entry.weight.parts().0 * value * densities[a] * densities[COLUMNS + b];
                    weights[crossed.point * count + entry.index as usize] = weight.abs();
                }
            })?;
            for (point, weights) in weights.chunks_exact(count).enumerate().take(rows.len()) {
                let picked = pick(weights.iter().copied(), 0.0, self.random[rows.row(point)]);
                self.picked.row(rows.row(point))[0] = (self.encode)(picked);
            }
            Ok(())
        })
    }

    fn spoil(&mut self, row: usize) {
        self.picked.row(row)[0] = (self.encode)(None);
    }
}

pub(crate) fn pick_channel<T>(
    call: &Call,
    densities: &[f64],
    random: &[f64],
    picked: &mut [T],
    encode: fn(Option<usize>) -> T,
) -> Result<()> {
    call.run(&mut ChannelPicks {
        random: check_random(call, random)?,
        picked: call.output("channels", Some(picked), 1)?,
        densities: call.input("densities", densities, 2 * COLUMNS)?,
        encode,
    })
}
