//! The values and correlators of all channels, and the pick of one.

use super::{Arrays, CHUNK, COLUMNS, Calculation, Channels, Entry, Points, TABLE, columns};
use crate::colour::operator_of;
use crate::engine::{ClassValues, Want};
use crate::error::{Result, check_length};
use crate::kinematics::Momentum;
use crate::numeric::Real;
use crate::process::{Fault, Working, pick, spin_tensor};
use crate::scratch::grow;

/// Adds `factor` times the first result of each entry's class.
#[inline(always)]
fn spread<R: Real>(entries: &[Entry], values: ClassValues<R>, factor: f64, out: &mut [f64]) {
    for entry in entries
        .iter()
        .take(if out.is_empty() { 0 } else { usize::MAX })
    {
        out[entry.index as usize] += factor * entry.weight * values.get(0, entry.class).to_f64();
    }
}

impl Channels {
    /// The values by channel and the tables of a chunk, into the two `targets` of `arrays`.
    pub(crate) fn borns<R: Working>(
        &self,
        points: &mut Points<R>,
        arrays: &mut Arrays,
        targets: [Option<usize>; 2],
    ) -> Result<()> {
        let (rows, alpha_s) = (points.rows, points.alpha_s);
        for array in targets.into_iter().flatten() {
            rows.iter()
                .for_each(|&row| arrays.row(array, row).fill(0.0));
        }
        self.for_each_crossing(
            Want::Born,
            points,
            |point, family, _, destinations, values| {
                let coupling = family.coupling(alpha_s[point]);
                for (array, entries) in targets
                    .into_iter()
                    .zip([&destinations.channels, &destinations.table])
                {
                    if let Some(array) = array {
                        spread(entries, values, coupling, arrays.row(array, rows[point]));
                    }
                }
                Ok(())
            },
        )
    }
}

struct Borns<'a>(&'a Channels);

impl Calculation for Borns<'_> {
    fn compute<R: Working>(&self, points: &mut Points<R>, arrays: &mut Arrays) -> Result<()> {
        self.0.borns(points, arrays, [Some(0), Some(1)])
    }
}

struct Correlators<'a>(&'a Channels);

impl Calculation for Correlators<'_> {
    fn compute<R: Working>(&self, points: &mut Points<R>, arrays: &mut Arrays) -> Result<()> {
        let (set, rows, alpha_s) = (self.0, points.rows, points.alpha_s);
        let (n, spin) = (set.n_legs(), arrays.is_wanted(2));
        for array in 0..3 {
            rows.iter()
                .for_each(|&row| arrays.row(array, row).fill(0.0));
        }
        set.for_each_crossing(
            Want::Correlators { spin },
            points,
            |point, family, crossing, destinations, values| {
                let (roster, row) = (&family.engine.amplitude.roster, rows[point]);
                let legs = family.crossings[crossing]
                    .legs
                    .iter()
                    .map(|&leg| usize::from(leg))
                    .enumerate();
                let coupling = family.coupling(alpha_s[point]);
                spread(&destinations.channels, values, coupling, arrays.row(0, row));
                for entry in &destinations.channels {
                    let channel = entry.index as usize;
                    let value = |result: usize| {
                        coupling * entry.weight * values.get(result, entry.class).to_f64()
                    };
                    if let Some(colour) = arrays.row(1, row).chunks_exact_mut(n * n).nth(channel) {
                        for (i, first) in legs.clone().take(roster.partons()) {
                            let casimir =
                                set.particles()[channel][first].casimir(set.model().n_colours);
                            for (k, second) in legs.clone().take(roster.partons()) {
                                colour[first * n + second] = if i == k {
                                    casimir * value(0)
                                } else {
                                    value(operator_of(i, k))
                                };
                            }
                        }
                    }
                    if let Some(tensors) = arrays.row(2, row).chunks_exact_mut(16 * n).nth(channel)
                    {
                        for boson in roster.gauge_bosons() {
                            let leg = usize::from(family.crossings[crossing].legs[boson.position]);
                            let first = family.engine.first_tensor() + 6 * boson.number;
                            let entries = std::array::from_fn(|entry| value(first + entry));
                            tensors[16 * leg..][..16].copy_from_slice(&spin_tensor(entries));
                        }
                    }
                }
                Ok(())
            },
        )
    }
}

/// The number of the picked channel, or −1, from the densities and the random numbers.
struct Picks<'a>(&'a Channels, &'a [f64], &'a [f64]);

impl Calculation for Picks<'_> {
    fn check(&self, point: usize) -> std::result::Result<(), Fault> {
        let finite = self.1[point * 2 * COLUMNS..][..2 * COLUMNS]
            .iter()
            .all(|f| f.is_finite());
        finite
            .then_some(())
            .ok_or(Fault::Other("one of its densities is NaN or infinite"))
    }

    fn compute<R: Working>(&self, points: &mut Points<R>, arrays: &mut Arrays) -> Result<()> {
        let set = self.0;
        set.0.scratch.with(|ChannelValues(values)| {
            let count = points.rows.len();
            grow(values, count * set.len(), 0.0)?;
            let places: [usize; CHUNK] = std::array::from_fn(|place| place);
            let mut own = Points {
                rows: &places[..count],
                faults: points.faults,
                errors: points.errors,
                ..*points
            };
            let unused = || ("", None, 0);
            set.borns(
                &mut own,
                &mut Arrays([("", Some(values), set.len()), unused(), unused()]),
                [Some(0), None],
            )?;
            for ((weights, &input), &row) in values
                .chunks_exact_mut(set.len())
                .zip(points.inputs)
                .zip(points.rows)
            {
                let (densities, random) = (&self.1[input * 2 * COLUMNS..], self.2[input]);
                for (weight, legs) in weights.iter_mut().zip(set.particles()) {
                    let [a, b] = columns(set.n_incoming(), legs);
                    *weight = (*weight * densities[a] * densities[COLUMNS + b]).abs();
                }
                arrays.row(0, row)[0] =
                    pick(weights, 0.0, random).map_or(-1.0, |channel| channel as f64);
            }
            Ok(())
        })
    }
}

#[derive(Default)]
struct ChannelValues(Vec<f64>);

#[derive(Default)]
struct Picked(Vec<f64>);

impl Channels {
    /// |M|² of each channel, `values[point][channel]`, and their sums by incoming partons,
    /// `table[point][13][13]`. The cross section is Σ f_a f_b table[a][b].
    pub fn evaluate(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        values: Option<&mut [f64]>,
        table: Option<&mut [f64]>,
    ) -> Result<()> {
        let arrays = Arrays([
            ("values", values, self.len()),
            ("table", table, TABLE),
            ("", None, 0),
        ]);
        self.run(&Borns(self), momenta, alpha_s, arrays)
    }

    /// As [`Process::correlators`](crate::Process::correlators) for every channel:
    /// `born[point][channel]`, `colour[point][channel][i][k]` and `spin[point][channel][leg][μ][ν]`.
    pub fn correlators(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        born: Option<&mut [f64]>,
        colour: Option<&mut [f64]>,
        spin: Option<&mut [f64]>,
    ) -> Result<()> {
        let (count, n) = (self.len(), self.n_legs());
        let arrays = Arrays([
            ("born", born, count),
            ("colour", colour, count * n * n),
            ("spin", spin, count * n * 16),
        ]);
        self.run(&Correlators(self), momenta, alpha_s, arrays)
    }

    /// Picks a channel for each point with a probability proportional to |f_a f_b value|, from one
    /// random number in [0, 1]. `densities[point][beam][13]` are indexed as a table is; the middle
    /// one of a beam that is no parton, and of the second beam of a decay, is usually 1. A point
    /// that is bad or has no weight gets `None`. The channel's [process](Self::process) then picks
    /// helicities and a colour flow.
    pub fn pick_channel(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        densities: &[f64],
        random: &[f64],
        channels: &mut [Option<usize>],
    ) -> Result<()> {
        check_length("channels", channels.len(), random.len())?;
        self.pick_with(momenta, alpha_s, densities, random, |point, channel| {
            channels[point] = channel
        })
    }

    /// The one way into the pick, for Rust and for C. `store` gets each point and its channel.
    pub(crate) fn pick_with(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        densities: &[f64],
        random: &[f64],
        mut store: impl FnMut(usize, Option<usize>),
    ) -> Result<()> {
        self.sample().check_random(momenta, random)?;
        check_length("densities", densities.len(), 2 * COLUMNS * random.len())?;
        self.0.scratch.with(|Picked(picked)| {
            grow(picked, random.len(), 0.0)?;
            let picked = &mut picked[..random.len()];
            picked.fill(f64::NAN);
            let arrays = Arrays([
                ("channels", Some(&mut *picked), 1),
                ("", None, 0),
                ("", None, 0),
            ]);
            let outcome = self.run(&Picks(self, densities, random), momenta, alpha_s, arrays);
            for (point, &picked) in picked.iter().enumerate() {
                store(point, (picked >= 0.0).then_some(picked as usize));
            }
            outcome
        })
    }
}
