//! Times one process or set: every figure of `bornite bench`.

use crate::subject::{Subject, TABLE};
use crate::{options, output};
use anyhow::Result;
use bornite::{Channels, Counterterms, Dipoles, Momentum, Process, Status};
use std::collections::BTreeMap;
use std::hint::black_box;
use std::time::{Duration, Instant};

/// The PDG code from which on a particle has the helicity 0.
const FIRST_MASSIVE_BOSON: i32 = 23;

/// The shortest batch, which is one vector of the widest back end, and the longest.
const BATCH: (usize, usize) = (8, 256);

/// The least length of a round of calls. It is shorter than a time slice, so that on a busy machine
/// some rounds still run undisturbed.
const ROUND: Duration = Duration::from_micros(250);

/// A measurement that may be left out.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Measurement {
    Correlators,
    Helicity,
    Dipoles,
}

/// Seconds for a point, when it is alone in its call and when it is in a batch.
#[derive(Clone, Copy)]
pub struct Times {
    pub one_point: f64,
    pub batch: f64,
    /// The number of points in the batch.
    pub batch_size: usize,
}

pub struct DipoleTimes {
    pub count: usize,
    /// The real process and all its dipoles.
    pub set: Times,
    /// The time of one Born value for each dipole of a process that has all its graphs, at batch speed.
    pub borns: Option<f64>,
}

/// A figure, or the reason why there is none.
pub type Figure<T> = std::result::Result<T, String>;

pub struct Timing {
    pub subject: Subject,
    /// Seconds to compile the process and get its first value.
    pub start_up: f64,
    /// Bytes, before any correlator table is built.
    pub memory: usize,
    pub born: Times,
    pub correlators: Figure<Times>,
    pub helicity: Figure<Times>,
    pub dipoles: Figure<DipoleTimes>,
}

pub struct Timer<'a> {
    /// The time that each measurement takes.
    pub duration: Duration,
    pub skip: &'a [Measurement],
    /// Told the name of each measurement as it starts.
    pub progress: &'a dyn Fn(&str),
}

fn random_points(process: &Process, count: usize) -> Result<Vec<Momentum>> {
    let energy = options::energy(process, None)?;
    let points = (0..count as u64).map(|seed| process.random_point(energy, seed));
    Ok(points.collect::<bornite::Result<Vec<_>>>()?.concat())
}

/// Gives the process with these legs whose terms have one power of α_s less than those of `real`.
fn born_beneath(real: &Process, pdg: &[i32]) -> Result<Process> {
    let mut words = vec![output::process_text(real.n_incoming(), pdg)?];
    let strong = real
        .terms()
        .iter()
        .map(|term| term.alpha_s.saturating_sub(1));
    let weak = real.terms().iter().map(|term| term.alpha);
    for (name, powers) in [("QCD", Vec::from_iter(strong)), ("QED", weak.collect())] {
        let (least, most) = (powers.iter().min(), powers.iter().max());
        words.extend(most.map(|most| format!("{name}^2<={}", 2 * most)));
        let below = least.and_then(|least| (2 * least).checked_sub(1));
        words.extend(below.map(|below| format!("{name}^2>{below}")));
    }
    Ok(Process::new(real.model(), &words.join(" "))?)
}

/// Gives a batch of a few rounds' length, given the seconds for a point.
fn batch_size(point: f64) -> usize {
    let affordable = (2.0 * ROUND.as_secs_f64() / point) as usize;
    affordable.clamp(BATCH.0, BATCH.1).next_power_of_two()
}

impl Timer<'_> {
    /// Times a subject whose text was `compiled` in so much time.
    pub fn time(&self, subject: Subject, compiled: Duration) -> Result<Timing> {
        let (process, set) = (&subject.process, subject.set.as_ref());
        let mut values = vec![0.0; BATCH.1 * TABLE];
        let mut evaluate = |momenta: &[Momentum]| {
            let count = momenta.len() / process.n_legs();
            match set {
                Some(set) => set.evaluate(momenta, None, None, Some(&mut values[..count * TABLE])),
                None => process.evaluate(momenta, None, &mut values[..count]),
            }
        };
        let point = random_points(process, 1)?;
        let start = Instant::now();
        evaluate(&point)?;
        let start_up = (compiled + start.elapsed()).as_secs_f64();

        (self.progress)("|M|^2");
        let count = batch_size(self.fastest(|| evaluate(&point))?);
        let momenta = &random_points(process, count)?;
        Ok(Timing {
            start_up,
            born: self.both(process, momenta, |momenta, _| evaluate(momenta))?,
            memory: set.map_or(process.memory(), Channels::memory),
            correlators: self.part(Measurement::Correlators, "correlators", || {
                self.correlators(&subject, momenta)
            })?,
            helicity: match set {
                Some(_) => Err("only for one channel".into()),
                None => self.part(Measurement::Helicity, "one helicity", || {
                    self.helicity(process, momenta)
                })?,
            },
            dipoles: self.part(Measurement::Dipoles, "dipoles", || match set {
                Some(set) => self.counterterms(set, process, momenta),
                None => self.dipoles(process, momenta),
            })?,
            subject,
        })
    }

    /// Runs one measurement, unless the user skips it or the library refuses it.
    fn part<T>(
        &self,
        part: Measurement,
        name: &str,
        measure: impl Fn() -> Result<T>,
    ) -> Result<Figure<T>> {
        if self.skip.contains(&part) {
            return Ok(Err("skipped".into()));
        }
        (self.progress)(name);
        let refused = |error: &bornite::Error| {
            matches!(error.status(), Status::Unsupported | Status::MemoryLimit)
        };
        match measure() {
            Err(error) if error.downcast_ref().is_some_and(refused) => Ok(Err(error.to_string())),
            outcome => outcome.map(Ok),
        }
    }

    /// Seconds for one call of `work` in the fastest round, after a call that warms it up.
    fn fastest(&self, mut work: impl FnMut() -> bornite::Result<()>) -> Result<f64> {
        work()?;
        let (begin, mut calls, mut best) = (Instant::now(), 1_u32, f64::INFINITY);
        loop {
            let start = Instant::now();
            for _ in 0..calls {
                black_box(work())?;
            }
            let elapsed = start.elapsed();
            let over = begin.elapsed() >= self.duration;
            if elapsed < ROUND && !over {
                calls = calls.saturating_mul(2);
                continue;
            }
            best = best.min(elapsed.as_secs_f64() / f64::from(calls));
            if over {
                return Ok(best);
            }
        }
    }

    /// Times `work`, which gets some points and their indices, on each point in turn and on a batch.
    fn both(
        &self,
        process: &Process,
        momenta: &[Momentum],
        mut work: impl FnMut(&[Momentum], std::ops::Range<usize>) -> bornite::Result<()>,
    ) -> Result<Times> {
        let (legs, count) = (process.n_legs(), momenta.len() / process.n_legs());
        let mut index = 0;
        let one_point = self.fastest(|| {
            index = if index + 1 == count { 0 } else { index + 1 };
            work(&momenta[index * legs..][..legs], index..index + 1)
        })?;
        let batch_size = batch_size(one_point).min(count);
        let batch = self.fastest(|| work(&momenta[..batch_size * legs], 0..batch_size))?
            / batch_size as f64;
        Ok(Times {
            one_point,
            batch,
            batch_size,
        })
    }

    fn correlators(&self, subject: &Subject, momenta: &[Momentum]) -> Result<Times> {
        let (process, channels) = (&subject.process, subject.channels().len());
        let legs = process.n_legs();
        let sizes = |points: usize| [1, legs * legs, legs * 16].map(|n| n * points * channels);
        let [mut born, mut colour, mut spin] = sizes(momenta.len() / legs).map(|n| vec![0.0; n]);
        self.both(process, momenta, |momenta, range| {
            let [a, b, c] = sizes(range.len());
            let [born, colour, spin] = [&mut born[..a], &mut colour[..b], &mut spin[..c]].map(Some);
            match &subject.set {
                Some(set) => set.correlators(momenta, None, born, colour, spin),
                None => process.correlators(momenta, None, born, colour, spin),
            }
        })
    }

    fn counterterms(
        &self,
        set: &Channels,
        channel: &Process,
        momenta: &[Momentum],
    ) -> Result<DipoleTimes> {
        let counterterms = Counterterms::new(set)?;
        let (count, all) = (counterterms.len(), momenta.len() / set.n_legs() * TABLE);
        let (mut real, mut tables) = (vec![0.0; all], vec![0.0; all * count]);
        let set = self.both(channel, momenta, |momenta, range| {
            let size = range.len() * TABLE;
            let (real, tables) = (&mut real[..size], &mut tables[..size * count]);
            counterterms.evaluate(momenta, None, None, Some(real), Some(tables), None)
        })?;
        let borns = None;
        Ok(DipoleTimes { count, set, borns })
    }

    /// Times one helicity configuration. Each point has its own, picked by weight, as in a host
    /// that samples.
    fn helicity(&self, process: &Process, momenta: &[Momentum]) -> Result<Times> {
        let (legs, count) = (process.n_legs(), momenta.len() / process.n_legs());
        let random: Vec<f64> = (0..count)
            .map(|index| (index as f64 + 0.5) / count as f64)
            .collect();
        let (mut helicities, mut values) = (vec![0; momenta.len()], vec![0.0; count]);
        process.pick_helicities(momenta, &random, &mut helicities)?;
        // A term may vanish for every configuration, and then nothing is picked.
        for (helicity, code) in helicities.iter_mut().zip(process.pdg().iter().cycle()) {
            if *helicity == 0 && code.abs() < FIRST_MASSIVE_BOSON {
                *helicity = 1;
            }
        }
        self.both(process, momenta, |momenta, range| {
            let helicities = &helicities[range.start * legs..range.end * legs];
            process.evaluate_helicity(momenta, None, helicities, &mut values[range])
        })
    }

    fn dipoles(&self, process: &Process, momenta: &[Momentum]) -> Result<DipoleTimes> {
        let dipoles = Dipoles::new(process)?;
        let (n_in, count) = (process.n_incoming(), momenta.len() / process.n_legs());
        let (mut real, mut values) = (vec![0.0; count], vec![0.0; count * dipoles.len()]);
        let set = self.both(process, momenta, |momenta, range| {
            let values = &mut values[..range.len() * dipoles.len()];
            dipoles.evaluate(momenta, None, Some(&mut real[range]), Some(values), None)
        })?;
        if output::is_selective(process) {
            let (count, borns) = (dipoles.len(), None);
            return Ok(DipoleTimes { count, set, borns });
        }
        let mut uses: BTreeMap<Vec<i32>, f64> = BTreeMap::new();
        for dipole in dipoles.list() {
            let mut pdg = dipole.born_pdg.clone();
            pdg[..n_in].sort_unstable();
            pdg[n_in..].sort_unstable();
            *uses.entry(pdg).or_default() += 1.0;
        }
        let mut borns = 0.0;
        for (pdg, uses) in uses {
            let born = born_beneath(process, &pdg)?;
            let times = self.both(&born, &random_points(&born, count)?, |momenta, range| {
                born.evaluate(momenta, None, &mut real[range])
            })?;
            borns += uses * times.batch;
        }
        Ok(DipoleTimes {
            count: dipoles.len(),
            set,
            borns: Some(borns),
        })
    }
}
