//! The points of a case, in the library's form and in the oracle's.

use super::check::{Batch, Check, ROWS};
use super::{off_pole, selections};
use crate::common::Random;
use crate::common::momenta::{Frame, boosted, dot, total};
use bornite::Momentum;
use bornite_oracle as oracle;

/// A few points, each with its α_s, and the calls that are made of them.
pub struct Points {
    pub momenta: Vec<Vec<Momentum>>,
    /// The same for the oracle, with other last bits in a shaken run.
    pub for_oracle: Vec<Vec<oracle::Momentum>>,
    pub alpha_s: Vec<f64>,
    /// A call with one point, and one with a batch.
    pub batches: [Batch; 2],
    are_on_poles: bool,
}

/// How far a point is from any soft or collinear limit.
fn separation(point: &[Momentum]) -> f64 {
    let pairs = (0..point.len()).flat_map(|i| (0..i).map(move |k| dot(point[i], point[k])));
    pairs.fold(f64::INFINITY, f64::min)
}

/// A random point has each resonance on its pole.
fn check_poles(check: &mut Check, process: &oracle::Process, point: &[Momentum]) {
    for decay in &process.parts[1..] {
        let legs = oracle::graphs::members(decay.products);
        let q = total(&Vec::from_iter(legs.map(|leg| point[leg])));
        let mass = process.model.mass(decay.legs.pdg[0]);
        check.compare(
            &"q² of a resonance",
            &[dot(q, q)],
            &[(mass * mass, q[0] * q[0])],
        );
    }
}

impl Points {
    /// Draws points for the legs of a process by `random_point`, at energies where the masses matter.
    /// They are in the rest frame, boosted along the beams, or in any frame. Half of those of a chain
    /// are off its poles, and all if it cannot be on them.
    pub fn new(
        check: &mut Check,
        process: &oracle::Process,
        random_point: impl Fn(f64, u64) -> bornite::Result<Vec<Momentum>>,
    ) -> Option<Self> {
        let (model, parts) = (&process.model, &process.parts);
        let masses = parts
            .iter()
            .flat_map(|part| &part.legs.pdg[usize::from(part.parent.is_some())..]);
        let masses = Vec::from_iter(masses.map(|&pdg| model.mass(pdg)));
        let is_open = parts
            .iter()
            .all(|part| selections::is_open(model, &part.legs));
        let count = if process.legs.pdg.len() < 6 { 3 } else { 2 };
        let has_own_alpha_s = check.random.chance(0.7);
        let (mut momenta, mut alpha_s) = (Vec::new(), Vec::new());
        // The subtraction needs all tops on their poles.
        let is_top_on_pole = process.quark_decays().count() > 0 && check.random.chance(0.6);
        let mut are_on_poles = true;
        for _ in 0..count {
            let random = &mut check.random;
            let energy = masses.iter().sum::<f64>() + random.rounded(100.0, 700.0);
            let seed = random.below(1 << 30) as u64;
            let is_off_pole =
                parts.len() > 1 && (!is_open || !is_top_on_pole && random.chance(0.5));
            are_on_poles &= !is_off_pole;
            let candidates = (seed..seed + 4).map(|seed| match is_off_pole {
                true => Ok(off_pole::point(
                    model,
                    &process.chain,
                    energy,
                    &mut Random::new(seed),
                )),
                false => random_point(energy, seed),
            });
            let candidates: Vec<_> = check.succeeds("random_point", candidates.collect())?;
            let by_separation = |a: &Vec<_>, b: &Vec<_>| separation(a).total_cmp(&separation(b));
            let point = candidates.into_iter().max_by(by_separation)?;
            if !is_off_pole {
                check_poles(check, process, &point);
            }
            let random = &mut check.random;
            let (frame, rapidity) = (Frame::random(random), random.rounded(-1.5, 1.5));
            momenta.push(match random.below(3) {
                0 => point,
                1 => point.iter().map(|&p| boosted(p, rapidity)).collect(),
                _ => frame.point(&point),
            });
            let own = random.rounded(0.05, 0.3);
            alpha_s.push(if has_own_alpha_s { own } else { model.alpha_s });
        }
        // A batch may leave lanes empty, fill them, or fill them and leave a rest.
        let batches = [1, 2 + check.random.below(19)].map(|length| {
            let rows: Vec<usize> = (0..length).map(|_| check.random.below(ROWS)).collect();
            let points = || rows.iter().map(|row| row % count);
            Batch {
                momenta: points().flat_map(|point| momenta[point].clone()).collect(),
                alpha_s: has_own_alpha_s.then(|| points().map(|point| alpha_s[point]).collect()),
                rows,
            }
        });
        let mut shaken = |x: f64| match &mut check.shake {
            Some(shake) => x * (1.0 + 4.0 * f64::EPSILON * (shake.uniform() - 0.5)),
            None => x,
        };
        let mut for_oracle = Vec::new();
        for point in &momenta {
            for_oracle.push(
                point
                    .iter()
                    .map(|p| oracle::Momentum(p.map(&mut shaken)))
                    .collect(),
            );
        }
        Some(Self {
            momenta,
            for_oracle,
            alpha_s,
            batches,
            are_on_poles,
        })
    }

    /// Whether the subtraction of a process takes these points.
    pub fn suit_subtraction(&self, process: &oracle::Process) -> bool {
        self.are_on_poles || process.quark_decays().count() == 0
    }

    pub fn len(&self) -> usize {
        self.momenta.len()
    }

    /// The momenta for a call of the library that stands in for the oracle.
    pub fn as_the_oracle_has_it(&self, point: usize) -> Vec<Momentum> {
        self.for_oracle[point].iter().map(|p| p.0).collect()
    }

    /// A value for each point.
    pub fn each<T>(&self, of_point: impl FnMut(usize) -> T) -> Vec<T> {
        (0..self.len()).map(of_point).collect()
    }

    /// A value for each row, from its number and that of its point.
    pub fn each_row<T>(&self, mut of_row: impl FnMut(usize, usize) -> T) -> Vec<T> {
        (0..ROWS).map(|row| of_row(row, row % self.len())).collect()
    }
}

/// A process of the oracle with its amplitudes at each point.
pub struct Reference<'a> {
    pub process: &'a oracle::Process,
    pub squares: Vec<oracle::Square<'a>>,
    /// The natural size of |M|² at each point.
    pub sizes: Vec<f64>,
}

impl<'a> Reference<'a> {
    pub fn new(process: &'a oracle::Process, points: &Points) -> Self {
        let squares = points.each(|i| process.square(&points.for_oracle[i], points.alpha_s[i]));
        Self {
            process,
            sizes: squares.iter().map(|square| square.size(None)).collect(),
            squares,
        }
    }

    /// The place of its beams in a table of 13 × 13 entries.
    pub fn table_entry(&self) -> usize {
        let [first, second] = self.beam_indices();
        13 * first + second
    }

    /// The row and the column of its beams. A decay has the middle column.
    pub fn beam_indices(&self) -> [usize; 2] {
        let legs = &self.process.legs;
        let index = |beam| oracle::channels::table_index(legs.pdg[beam]);
        [index(0), if legs.n_in == 2 { index(1) } else { 6 }]
    }
}
