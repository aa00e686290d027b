//! A long run of u g → u g g with its dipoles on two threads; see `docs/robustness.md`.
//!
//!     cargo run --release --example soak [POINTS]

#[path = "../tests/common/mod.rs"]
mod common;

use bornite::{Dipoles, Model, Momentum, Process, Status};
use common::Random;
use common::momenta::{boosted, scaled, shifted, transverse};
use std::error::Error;
use std::f64::consts::TAU;
use std::time::Instant;

const THREADS: u64 = 2;
const ROUNDS: u64 = 10;
const BATCH: usize = 250;

/// What a point was made to be.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Ordinary,
    Soft(usize),
    Collinear(usize, usize),
    Invalid,
}

/// Three partons from the pair p, q by the inverse of the final-final dipole map.
fn emission(p: Momentum, q: Momentum, y: f64, z: f64, azimuth: f64) -> [Momentum; 3] {
    let k = scaled(
        2.0 * p[0] * (y * z * (1.0 - z)).sqrt(),
        transverse(p, azimuth),
    );
    let part = |z: f64, sign: f64| shifted(shifted(scaled(z, p), (1.0 - z) * y, q), sign, k);
    [part(1.0 - z, 1.0), part(z, -1.0), scaled(1.0 - y, q)]
}

/// A point between 10 GeV and 10 TeV, boosted by a rapidity of up to 3. One in ten has an
/// s_ij/s between 10⁻⁸ and 10⁻¹⁴, and one in a thousand is invalid.
fn generate(random: &mut Random, point: &mut [Momentum]) -> Kind {
    let mut legs = [2, 3, 4];
    random.shuffle(&mut legs);
    let [choice, energy, depth, mut y, mut z, azimuth, rapidity] =
        [(); 7].map(|_| random.uniform());
    let (energy, depth) = (5.0 * 1000f64.powf(energy), 10f64.powf(-8.0 - 6.0 * depth));
    let mut axis = random.direction();
    let mut kind = Kind::Ordinary;
    if choice < 0.1 {
        // Only one limit at a time, so that the real value can be held against its dipoles.
        (y, z) = (0.1 + 0.8 * y, 0.1 + 0.8 * z);
        while axis[3].abs() > 0.7 {
            axis = random.direction();
        }
        let limit = random.below(3);
        if limit == 0 {
            let beam = random.below(2);
            let (angle, side) = (2.0 * depth.sqrt(), 2.0 * beam as f64 - 1.0);
            axis = [1.0, angle * axis[1], angle * axis[2], 0.0];
            axis[3] = side * (1.0 - axis[1] * axis[1] - axis[2] * axis[2]).sqrt();
            kind = Kind::Collinear(beam, legs[2]);
        } else if limit == 1 && legs[1] != 2 {
            (y, z, kind) = (y * depth, z * depth, Kind::Soft(legs[1]));
        } else {
            (y, kind) = (depth, Kind::Collinear(legs[0], legs[1]));
        }
    }
    let p = scaled(energy, axis);
    point[..2].copy_from_slice(&[1.0, -1.0].map(|side| [energy, 0.0, 0.0, side * energy]));
    let q = [p[0], -p[1], -p[2], -p[3]];
    for (leg, momentum) in legs.into_iter().zip(emission(p, q, y, z, TAU * azimuth)) {
        point[leg] = momentum;
    }
    if choice > 0.999 {
        kind = Kind::Invalid;
        let leg = random.below(5);
        match random.below(6) {
            0 => point[leg][random.below(4)] = f64::NAN,
            1 => point[leg][random.below(4)] = f64::INFINITY,
            2 => point[leg][0] += 0.01 * energy,
            3 => point[0] = scaled(1.5, point[0]),
            4 => point[leg] = [0.0; 4],
            _ => point[2..].copy_from_slice(&[q, scaled(0.5, p), scaled(0.5, p)]),
        }
    }
    for momentum in point {
        *momentum = boosted(*momentum, 6.0 * rapidity - 3.0);
    }
    kind
}

#[derive(Debug, Default)]
struct Tally {
    points: u64,
    deep: u64,
    invalid: u64,
    /// Invalid points with a number in an output, valid ones without, and wrong statuses.
    faults: u64,
    /// The largest |real / dipoles − 1| of a deep point, over the dipoles of its limit.
    worst_ratio: f64,
}

impl Tally {
    fn judge(&mut self, set: &Dipoles, kind: Kind, real: f64, values: &[f64], point: &[Momentum]) {
        self.points += 1;
        let mut right = real > 0.0 && real.is_finite() && values.iter().all(|x| x.is_finite());
        if kind == Kind::Invalid {
            self.invalid += 1;
            right = real.is_nan() && values.iter().all(|x| x.is_nan());
        } else if kind != Kind::Ordinary {
            self.deep += 1;
            let in_limit = |pair: [usize; 2]| match kind {
                Kind::Collinear(a, b) => pair.contains(&a) && pair.contains(&b),
                _ => pair.map(Kind::Soft).contains(&kind),
            };
            let sum: f64 = (set.list().iter().zip(values))
                .filter(|(dipole, _)| in_limit([dipole.emitter, dipole.emitted]))
                .map(|(_, value)| value)
                .sum();
            let off = (real / sum - 1.0).abs();
            self.worst_ratio = self.worst_ratio.max(off);
            right &= off < 0.1;
        }
        self.faults += u64::from(!right);
        if !right && self.faults <= 3 {
            println!("{kind:?} point {point:?}: real {real}, dipoles {values:?}");
        }
    }

    fn run(&mut self, set: &Dipoles, random: &mut Random, batches: u64) {
        let (mut momenta, mut real) = (vec![[0.0; 4]; 5 * BATCH], vec![0.0; BATCH]);
        let mut values = vec![0.0; BATCH * set.len()];
        for _ in 0..batches {
            let kinds: Vec<Kind> = momenta.chunks_mut(5).map(|p| generate(random, p)).collect();
            let outcome = set.evaluate(&momenta, None, Some(&mut real), Some(&mut values), None);
            let expected = kinds.contains(&Kind::Invalid).then_some(Status::BadPoint);
            self.faults += u64::from(outcome.err().map(|error| error.status()) != expected);
            for (i, values) in values.chunks(set.len()).enumerate() {
                self.judge(set, kinds[i], real[i], values, &momenta[5 * i..][..5]);
            }
        }
    }
}

fn resident_kib() -> Result<u64, Box<dyn Error>> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"));
    Ok(line
        .ok_or("no VmRSS")?
        .trim_end_matches("kB")
        .trim()
        .parse()?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let points: f64 = std::env::args()
        .nth(1)
        .map_or(Ok(1e8), |text| text.parse())?;
    let batches = (points as u64).div_ceil(THREADS * ROUNDS * BATCH as u64);
    let mut model = Model::new();
    model.set("precision", 0.0)?;
    let set = Dipoles::new(&Process::new(&model, "u g > u g g")?)?;
    let start = Instant::now();
    let work = |seed: u64| {
        let (mut tally, mut random) = (Tally::default(), Random::new(seed));
        let round = |_| {
            tally.run(&set, &mut random, batches);
            let resident = resident_kib().expect("Linux reports the resident memory");
            println!(
                "thread {seed}, {:.0?}: {resident} KiB, {tally:?}",
                start.elapsed()
            );
            resident
        };
        let resident: Vec<u64> = (0..ROUNDS).map(round).collect();
        tally.faults == 0 && resident.iter().all(|&kib| kib <= resident[0] + 1024)
    };
    let passed = std::thread::scope(|scope| {
        let threads: Vec<_> = (0..THREADS)
            .map(|seed| scope.spawn(move || work(seed)))
            .collect();
        threads.into_iter().all(|thread| thread.join().unwrap())
    });
    if !passed {
        return Err("a point was misjudged, or memory grew by more than 1 MiB".into());
    }
    println!("exactly the invalid points were flagged, and memory stayed flat");
    Ok(())
}
