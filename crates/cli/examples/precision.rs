//! Measures the digits that survive near the limits, for `docs/precision.md`:
//!
//!     cargo run --release -p bornite-cli --example precision -- docs
//!
//! It prints the page's tables and writes its two plots into the given directory. Each value in
//! double precision is compared with double-double at the same input.

use anyhow::{Context, Result};
use bornite::{Dipoles, LimitKind, LimitOptions, Model, Momentum, Process};
use bornite_cli::plot::{Axis, Curve, Plot};
use std::collections::BTreeMap;
use std::path::PathBuf;

const PROCESSES: [&str; 3] = ["g g > g g g", "g g > t t~ g", "u u~ > e+ e- g g"];
const SEEDS: u64 = 20;
/// s_ij/s runs from 10⁻² to 10⁻¹⁴.
const DECADES: std::ops::RangeInclusive<i32> = 2..=14;

/// One process in both precisions.
struct Pair {
    double: Dipoles,
    wide: Dipoles,
}

/// The digits that are right at one point.
struct Digits {
    /// The worse of the real value and the sum of the dipoles.
    terms: f64,
    difference: f64,
    /// What the accuracy estimate claims for the difference, in double and in double-double.
    claimed: f64,
    claimed_wide: f64,
}

/// By kind of point and decade.
type Samples = BTreeMap<String, BTreeMap<i32, Vec<Digits>>>;

fn digits(relative_error: f64) -> f64 {
    (-relative_error.abs().log10()).clamp(0.0, 16.0).abs()
}

impl Pair {
    fn new(text: &str) -> Result<Self> {
        let mut model = Model::new();
        model.set("precision", 0.0)?;
        let double = Dipoles::new(&Process::new(&model, text)?)?;
        model.set("precision", 1.0)?;
        let wide = Dipoles::new(&Process::new(&model, text)?)?;
        Ok(Self { double, wide })
    }

    fn compare(&self, point: &[Momentum], selected: &[bool]) -> Result<Digits> {
        let evaluate = |set: &Dipoles| -> Result<[f64; 4]> {
            let (mut real, mut difference, mut accuracy) = ([0.0], [0.0], [0.0]);
            let mut values = vec![0.0; set.len()];
            set.evaluate_selected(point, None, selected, Some(&mut real), Some(&mut values))?;
            set.subtracted(
                point,
                None,
                Some(selected),
                &mut difference,
                Some(&mut accuracy),
            )?;
            Ok([real[0], values.iter().sum(), difference[0], accuracy[0]])
        };
        let (double, wide) = (evaluate(&self.double)?, evaluate(&self.wide)?);
        let kept = |entry: usize| digits(double[entry] / wide[entry] - 1.0);
        Ok(Digits {
            terms: kept(0).min(kept(1)),
            difference: kept(2),
            claimed: digits(double[3]),
            claimed_wide: digits(wide[3]),
        })
    }
}

/// Boosts along the beams, through p± = E ± pz so that a beam stays exactly massless.
fn boosted(point: &[Momentum], rapidity: f64) -> Vec<Momentum> {
    let boost = |p: &Momentum| {
        let (plus, minus) = (
            (p[0] + p[3]) * rapidity.exp(),
            (p[0] - p[3]) / rapidity.exp(),
        );
        [(plus + minus) / 2.0, p[1], p[2], (plus - minus) / 2.0]
    };
    point.iter().map(boost).collect()
}

fn sample_limits(text: &str, samples: &mut Samples) -> Result<()> {
    let pair = Pair::new(text)?;
    let mut options = LimitOptions::new(pair.wide.real());
    for seed in 0..SEEDS {
        (options.seed, options.azimuth) = (seed, seed as f64);
        for limit in pair.wide.limits(&options)? {
            let kind = match limit.kind {
                LimitKind::Soft => "soft",
                LimitKind::Collinear if limit.legs[0] < 2 => "collinear to a beam",
                LimitKind::Collinear => "collinear pair",
                _ => continue,
            };
            for (decade, step) in DECADES.zip(&limit.steps) {
                for (suffix, rapidity) in [("", 0.0), (", rapidity 6", 6.0)] {
                    let mut point = boosted(&step.momenta, rapidity);
                    pair.wide.real().put_on_shell(&mut point)?;
                    let by_decade = samples.entry(format!("{kind}{suffix}")).or_default();
                    by_decade
                        .entry(decade)
                        .or_default()
                        .push(pair.compare(&point, &limit.selected)?);
                }
            }
        }
    }
    Ok(())
}

/// g g → t t̄ g where (s − 4m²)/s is the depth, and the gluon has a third of the kinetic energy.
fn sample_threshold(samples: &mut Samples) -> Result<()> {
    let pair = Pair::new(PROCESSES[1])?;
    let (real, selected) = (pair.wide.real(), vec![true; pair.wide.len()]);
    let mass = real.masses()[2];
    for (decade, seed) in DECADES.flat_map(|decade| (0..5 * SEEDS).map(move |seed| (decade, seed)))
    {
        let kinetic = mass * 10.0_f64.powi(-decade);
        let mut point = real.random_point(2.0 * mass + kinetic, seed)?;
        let directions = real.random_point(1000.0, seed)?;
        let along = |leg: usize, length: f64| {
            let p = directions[leg];
            p.map(|component| component * length / p[1].hypot(p[2]).hypot(p[3]))
        };
        let (top, gluon) = (
            along(2, (mass * kinetic * 2.0 / 3.0).sqrt()),
            along(4, kinetic / 3.0),
        );
        (point[2], point[4]) = (top, gluon);
        point[3] = std::array::from_fn(|mu| -top[mu] - gluon[mu]);
        (point[2][0], point[3][0]) = (mass + kinetic / 3.0, mass + kinetic / 3.0);
        real.put_on_shell(&mut point)?;
        let by_decade = samples.entry("top-pair threshold".into()).or_default();
        by_decade
            .entry(decade)
            .or_default()
            .push(pair.compare(&point, &selected)?);
    }
    Ok(())
}

/// The median and the smallest.
fn summary(points: &[Digits], entry: fn(&Digits) -> f64) -> (f64, f64) {
    let mut values: Vec<f64> = points.iter().map(entry).collect();
    values.sort_by(f64::total_cmp);
    (values[values.len() / 2], values[0])
}

fn print_table(samples: &Samples, title: &str, entry: fn(&Digits) -> f64) {
    println!("\n| {title} | 10⁻² | 10⁻⁶ | 10⁻¹⁰ | 10⁻¹⁴ |\n| --- | --- | --- | --- | --- |");
    for (kind, by_decade) in samples {
        let cells = [2, 6, 10, 14].map(|decade| {
            let (median, smallest) = summary(&by_decade[&decade], entry);
            format!("{median:.1} ({smallest:.1})")
        });
        println!("| {kind} | {} |", cells.join(" | "));
    }
}

fn plot(samples: &Samples, title: &str, entry: fn(&Digits) -> f64) -> Result<String> {
    let curve = |(kind, by_decade): (&String, &BTreeMap<i32, Vec<Digits>>)| Curve {
        name: kind.clone(),
        points: (by_decade.iter())
            .map(|(decade, points)| (10.0_f64.powi(-decade), summary(points, entry).0))
            .collect(),
    };
    let x = Axis {
        label: "s_ij/s",
        logarithmic: true,
    };
    let y = Axis {
        label: "digits kept (median)",
        logarithmic: false,
    };
    Plot {
        title,
        x,
        y,
        curves: samples.iter().map(curve).collect(),
    }
    .svg()
}

fn main() -> Result<()> {
    let directory = std::env::args_os()
        .nth(1)
        .context("name the directory for the plots")?;
    let directory = PathBuf::from(directory);
    let mut samples = Samples::new();
    for text in PROCESSES {
        eprintln!("{text}");
        sample_limits(text, &mut samples)?;
    }
    sample_threshold(&mut samples)?;

    let terms = plot(
        &samples,
        "The real value and the dipoles, in double",
        |point| point.terms,
    )?;
    let difference = plot(&samples, "real − dipoles, in double", |point| {
        point.difference
    })?;
    std::fs::write(directory.join("precision-terms.svg"), terms)?;
    std::fs::write(directory.join("precision-difference.svg"), difference)?;
    print_table(
        &samples,
        "Digits of the real value and of each dipole, in double",
        |point| point.terms,
    );
    print_table(
        &samples,
        "Digits of real − Σ dipoles, in double",
        |point| point.difference,
    );
    print_table(
        &samples,
        "Digits of real − Σ dipoles, in double-double (estimated)",
        |point| point.claimed_wide,
    );

    let all = || samples.values().flat_map(BTreeMap::values).flatten();
    println!(
        "\nOf {} points, the error of the difference exceeds its estimate",
        all().count()
    );
    for excess in 0..3_u32 {
        let count = all()
            .filter(|point| point.claimed > point.difference + f64::from(excess))
            .count();
        println!("by more than a factor {} at {count}", 10_i32.pow(excess));
    }
    let mut margins: Vec<f64> = all()
        .map(|point| point.difference - point.claimed)
        .collect();
    margins.sort_by(f64::total_cmp);
    println!(
        "and the median estimate is {:.1} digits too cautious.",
        margins[margins.len() / 2]
    );
    Ok(())
}
