//! `bornite bench`: how fast processes are on this machine.

use crate::options::ModelOptions;
use crate::output;
use crate::plot::{Axis, Curve, Plot};
use crate::subject::Subject;
use crate::timing::{Figure, Measurement, Timer, Times, Timing};
use anyhow::{Context, Result};
use bornite::parse_process;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::io::Write;
use std::path::PathBuf;
use std::time::{Duration, Instant};

const MICROSECONDS: f64 = 1e6;

#[derive(clap::Args)]
pub struct Arguments {
    /// One or more processes, sets or process cards, as in "g g > g g g" "p p > t t~ j"
    #[arg(required = true, value_name = "PROCESS")]
    processes: Vec<String>,
    /// Seconds for each measurement
    #[arg(long, value_name = "SECONDS", default_value = "0.2", value_parser = duration, allow_negative_numbers = true)]
    time: Duration,
    /// Leave out measurements, as in --skip helicity,dipoles
    #[arg(long, value_delimiter = ',')]
    skip: Vec<Measurement>,
    /// Plot the time for a point in a batch against the number of legs
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Print JSON in place of tables
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    model: ModelOptions,
}

fn duration(text: &str) -> Result<Duration> {
    let seconds = text
        .parse()
        .ok()
        .filter(|&seconds| seconds > 0.0 && seconds <= 3600.0);
    seconds
        .map(Duration::from_secs_f64)
        .context("expected seconds above 0 and at most 3600")
}

impl Arguments {
    pub fn run(self, out: &mut impl Write) -> Result<()> {
        let model = &self.model.model()?;
        // A typing error in the last process is reported before the first is timed.
        for text in &self.processes {
            // Coupling orders and labels have no place in a list of legs.
            if parse_process(text).is_err() {
                Subject::all(model, text)?;
            }
        }
        let (mut timings, mut peak) = (Vec::new(), 0.0);
        for (index, text) in self.processes.iter().enumerate() {
            let place = format!("[{}/{}]", index + 1, self.processes.len());
            eprintln!("{place} {text}: start-up");
            let start = Instant::now();
            let subjects = Subject::all(model, text)?;
            let (compiled, is_alone) = (start.elapsed(), subjects.len() == 1);
            for subject in subjects {
                let name = if is_alone {
                    text.clone()
                } else {
                    subject.to_string()
                };
                let progress = &|step: &str| eprintln!("{place} {name}: {step}");
                let timer = Timer {
                    duration: self.time,
                    skip: &self.skip,
                    progress,
                };
                let timing = timer.time(subject, compiled)?;
                if timings.is_empty() {
                    progress("the core's peak");
                    peak = timing.subject.process.backend().measure_peak()?;
                }
                if !self.json {
                    write_timing(out, &timing, peak)?;
                    out.flush()?;
                }
                timings.push(timing);
            }
        }
        if self.json {
            let processes: Value = timings
                .iter()
                .map(|timing| timing_json(timing, peak))
                .collect();
            output::write_json(
                out,
                &json!({ "peak_multiply_adds_per_s": peak, "processes": processes }),
            )?;
        }
        if let Some(path) = &self.svg {
            let plot = Plot {
                title: &format!(
                    "|M|² in a batch, one core, {}",
                    timings[0].subject.process.backend()
                ),
                x: Axis {
                    label: "legs",
                    logarithmic: false,
                },
                y: Axis {
                    label: "µs for a point",
                    logarithmic: true,
                },
                curves: families(&timings)?,
            };
            output::write_plot(path, &plot)?;
        }
        Ok(())
    }
}

/// Gives the multiply-adds of a single process, and the share of the peak at which a batch does
/// them.
fn work(timing: &Timing, peak: f64) -> Option<(f64, f64)> {
    let count = timing.subject.process.multiply_adds();
    (timing.subject.set.is_none()).then_some((count, count / timing.born.batch / peak))
}

/// Gives one curve for the processes that differ only in their outgoing gluons. Where orders are
/// named, their powers of α tell curves apart. A chain or a selection has a curve of its own.
fn families(timings: &[Timing]) -> Result<Vec<Curve>> {
    let mut families: BTreeMap<String, Vec<(f64, f64)>> = BTreeMap::new();
    for Timing { subject, born, .. } in timings {
        let (process, mut incoming) = (&subject.process, subject.names()?);
        let mut outgoing = incoming.split_off(process.n_incoming());
        outgoing.retain(|name| name != "g" && name != "*");
        outgoing.push(subject.set.as_ref().map_or("gluons", |_| "jets").into());
        let mut name = format!("{} > {}", incoming.join(" "), outgoing.join(" "));
        if subject.to_string().contains(" Q") {
            let powers = process
                .terms()
                .iter()
                .map(|term| format!("α^{}", term.alpha));
            name += &format!(" ({})", powers.collect::<Vec<_>>().join(" + "));
        }
        if output::is_selective(process) {
            name = subject.to_string();
        }
        let point = (process.n_legs() as f64, born.batch * MICROSECONDS);
        families.entry(name).or_default().push(point);
    }
    let curve = |(name, mut points): (String, Vec<(f64, f64)>)| {
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        Curve { name, points }
    };
    Ok(families.into_iter().map(curve).collect())
}

/// Microseconds with at least three digits.
fn microseconds(seconds: f64) -> String {
    let value = seconds * MICROSECONDS;
    let decimals = (2.0 - value.log10().floor()).clamp(0.0, 4.0) as usize;
    format!("{value:>12.decimals$}")
}

fn write_timing(out: &mut impl Write, timing: &Timing, peak: f64) -> Result<()> {
    let process = &timing.subject.process;
    writeln!(out, "# {}", timing.subject)?;
    timing.subject.write_resonances(out)?;
    writeln!(out, "back end        {}", process.backend())?;
    writeln!(out, "start-up        {:.3} ms", timing.start_up * 1e3)?;
    writeln!(out, "memory          {:.3} MB", timing.memory as f64 / 1e6)?;
    match work(timing, peak) {
        Some((count, share)) => writeln!(
            out,
            "multiply-adds   {count:.0}, at {:.0}% of the core's {:.1}e9 a second",
            100.0 * share,
            peak / 1e9
        )?,
        None => writeln!(out, "channels        {}", timing.subject.channels().len())?,
    }
    writeln!(out, "µs for a point     one point   in a batch")?;
    let set = timing.dipoles.as_ref().map(|dipoles| &dipoles.set);
    for (name, figure) in [
        ("|M|^2", Ok(&timing.born)),
        ("correlators", timing.correlators.as_ref()),
        ("one helicity", timing.helicity.as_ref()),
        ("real + dipoles", set),
    ] {
        match figure {
            Ok(times) => writeln!(
                out,
                "{name:<15} {} {}",
                microseconds(times.one_point),
                microseconds(times.batch)
            )?,
            Err(reason) => writeln!(out, "{name:<15} {reason}")?,
        }
    }
    if let Ok(dipoles) = &timing.dipoles
        && let Some(borns) = dipoles.borns
    {
        writeln!(
            out,
            "{:<28} {}",
            format!("their {} Borns", dipoles.count),
            microseconds(borns)
        )?;
    }
    Ok(writeln!(out)?)
}

fn timing_json(timing: &Timing, peak: f64) -> Value {
    let times = |times: &Times| {
        json!({
            "one_point_us": times.one_point * MICROSECONDS,
            "batch_us": times.batch * MICROSECONDS,
            "batch_size": times.batch_size,
        })
    };
    fn or_reason<T>(figure: &Figure<T>, json: impl Fn(&T) -> Value) -> Value {
        figure
            .as_ref()
            .map_or_else(|reason| json!({ "missing": reason }), json)
    }
    let mut entry = timing.subject.describe();
    entry["start_up_ms"] = (timing.start_up * 1e3).into();
    entry["memory_bytes"] = timing.memory.into();
    if let Some((count, share)) = work(timing, peak) {
        (entry["multiply_adds"], entry["share_of_peak"]) = (count.into(), share.into());
    }
    entry["born"] = times(&timing.born);
    entry["correlators"] = or_reason(&timing.correlators, times);
    entry["helicity"] = or_reason(&timing.helicity, times);
    entry["dipoles"] = or_reason(&timing.dipoles, |dipoles| {
        let mut entry = times(&dipoles.set);
        entry["count"] = dipoles.count.into();
        entry["borns_us"] = dipoles.borns.map(|borns| borns * MICROSECONDS).into();
        entry
    });
    entry
}
