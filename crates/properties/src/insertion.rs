//! Holds I, K and P to the oracle, for a process or a set.

use super::check::{Batch, Check, Expected};
use super::dipoles::have_common_carriers;
use super::points::{Points, Reference};
use super::values::{TABLE, add};
use bornite::{Channels, Process, Result, Status};
use bornite_oracle::channels::table_index;
use bornite_oracle::insertion::Insertion;
use bornite_oracle::particles::{Pdg, is_parton};
use bornite_oracle::quadrature::piecewise_nodes;
use std::f64::consts::TAU;

/// The further inputs of K + P, for each point of a batch.
pub struct Fractions {
    beam: usize,
    mu: Vec<f64>,
    eta: Vec<f64>,
    x: Vec<f64>,
}

/// The insertion operators as tables by incoming partons. A process fills those of its own beams.
pub trait Operators {
    fn i(&self, batch: &Batch, mu: &[f64], tables: &mut [f64]) -> Result<()>;
    fn kp(
        &self,
        batch: &Batch,
        f: &Fractions,
        shifted: &mut [f64],
        unshifted: &mut [f64],
    ) -> Result<()>;
}

impl Operators for Channels {
    fn i(&self, b: &Batch, mu: &[f64], tables: &mut [f64]) -> Result<()> {
        self.insertion_i(&b.momenta, b.alpha_s(), mu, tables)
    }

    fn kp(
        &self,
        b: &Batch,
        f: &Fractions,
        shifted: &mut [f64],
        unshifted: &mut [f64],
    ) -> Result<()> {
        self.insertion_kp(
            &b.momenta,
            b.alpha_s(),
            &f.mu,
            f.beam,
            &f.eta,
            &f.x,
            shifted,
            unshifted,
        )
    }
}

fn beam_indices(process: &Process) -> [usize; 2] {
    let beams = &process.pdg()[..process.n_incoming()];
    [0, 1].map(|beam| beams.get(beam).map_or(6, |&pdg| table_index(pdg)))
}

/// The entry of a table with these beams, but with the index `parton` for one of them.
fn entry(mut beams: [usize; 2], beam: usize, parton: usize) -> usize {
    beams[beam] = parton;
    13 * beams[0] + beams[1]
}

impl Operators for Process {
    fn i(&self, b: &Batch, mu: &[f64], tables: &mut [f64]) -> Result<()> {
        let (mut out, [first, second]) = (vec![f64::NAN; 3 * mu.len()], beam_indices(self));
        self.insertion_i(&b.momenta, b.alpha_s(), mu, &mut out)?;
        tables.fill(0.0);
        for (table, value) in tables.chunks_mut(TABLE).zip(out) {
            table[13 * first + second] = value;
        }
        Ok(())
    }

    fn kp(
        &self,
        b: &Batch,
        f: &Fractions,
        shifted: &mut [f64],
        unshifted: &mut [f64],
    ) -> Result<()> {
        let (mut rows, mut own) = (vec![f64::NAN; 13 * f.x.len()], vec![f64::NAN; f.x.len()]);
        self.insertion_kp(
            &b.momenta,
            b.alpha_s(),
            &f.mu,
            f.beam,
            &f.eta,
            &f.x,
            &mut rows,
            &mut own,
        )?;
        let beams = beam_indices(self);
        shifted.fill(0.0);
        unshifted.fill(0.0);
        for (point, row) in rows.chunks(13).enumerate() {
            unshifted[TABLE * point + entry(beams, f.beam, beams[f.beam])] = own[point];
            for (parton, &value) in row.iter().enumerate() {
                shifted[TABLE * point + entry(beams, f.beam, parton)] = value;
            }
        }
        Ok(())
    }
}

/// A number density that differs for each index of a table.
fn density(index: usize, x: f64) -> f64 {
    (1.0 + index as f64) * x.powf(-0.5 - 0.05 * index as f64) * (1.0 - x).powi(3)
}

/// The product of the two densities for an entry of a table, at these fractions.
fn densities(entry: usize, fractions: [f64; 2]) -> f64 {
    density(entry / 13, fractions[0]) * density(entry % 13, fractions[1])
}

/// The oracle's operators for each channel and point, and the scales of each row.
struct Expectation<'a> {
    channels: &'a [Reference<'a>],
    points: &'a Points,
    insertions: Vec<Vec<Insertion<'a>>>,
    mu: Vec<f64>,
    eta: f64,
}

pub fn check(check: &mut Check, found: &impl Operators, channels: &[Reference], points: &Points) {
    let (model, legs) = (&channels[0].process.model, &channels[0].process.legs);
    if !channels.iter().all(|c| c.process.can_be_subtracted()) || !have_common_carriers(channels) {
        let result = found.i(&points.batches[0], &[100.0], &mut [0.0; 3 * TABLE]);
        return check.is_refused("insertion_i, out of scope", result, Status::Unsupported);
    }
    if !points.suit_subtraction(channels[0].process) {
        return;
    }
    let insertions = channels.iter().map(|c| {
        let (momenta, alpha_s) = (&points.for_oracle, &points.alpha_s);
        points.each(|i| Insertion::new(c.process, &c.squares[i], &momenta[i], alpha_s[i]))
    });
    let expected = Expectation {
        channels,
        points,
        insertions: insertions.collect(),
        mu: points.each(|_| check.random.rounded(20.0, 500.0)),
        eta: check.random.rounded(0.02, 0.6),
    };
    let holds_parton = |beam: &usize| legs.n_in == 2 && is_parton(legs.pdg[*beam]);
    let beams: Vec<usize> = (0..2).filter(holds_parton).collect();
    // How g → Q Q̄ beside an incoming spectator is shared between I and K is a convention.
    let only_the_sum_is_fixed = model.dipole_massive_splitting && !beams.is_empty();

    let i = points.each(|point| expected.i(point));
    let width = TABLE * if only_the_sum_is_fixed { 2 } else { 3 };
    let fixed: Vec<Expected> = i.iter().map(|tables| tables[..width].to_vec()).collect();
    let compute_i = |b: &Batch| {
        let mut tables = vec![f64::NAN; 3 * TABLE * b.rows.len()];
        found.i(
            b,
            &b.gather(|row| [expected.mu[row % points.len()]]),
            &mut tables,
        )?;
        Ok(tables)
    };
    check.call("insertion_i", &points.batches, [&fixed], |b, [out]| {
        for (out, tables) in out.chunks_mut(width).zip(compute_i(b)?.chunks(3 * TABLE)) {
            out.copy_from_slice(&tables[..width]);
        }
        Ok(())
    });

    let (single, eta) = (&points.batches[0], [expected.eta; 2]);
    let Some(found_i) = check.succeeds("insertion_i", compute_i(single)) else {
        return;
    };
    let (mut total, mut expected_total) = (0.0, (0.0, 0.0));
    for (entry, &(value, size)) in i[single.rows[0] % points.len()][2 * TABLE..]
        .iter()
        .enumerate()
    {
        let weight = densities(entry, eta);
        total += weight * found_i[2 * TABLE + entry];
        add(&mut expected_total, (weight * value, weight * size));
    }
    for beam in beams {
        expected.check_shifted(check, found, beam);
        let Some((value, expected)) = expected.folds(check, found, beam) else {
            return;
        };
        if !only_the_sum_is_fixed {
            check.compare(&"K + P folded with densities", &[value], &[expected]);
        }
        total += value;
        add(&mut expected_total, expected);
    }
    check.compare(
        &"I + K + P folded with densities",
        &[total],
        &[expected_total],
    );
}

impl Expectation<'_> {
    /// The natural size of an operator, which has a term of order N α_s/2π |M|² for each parton.
    fn size(&self, channel: &Reference, point: usize) -> f64 {
        let partons = channel.process.legs.partons().count() as f64;
        let colours = channel.process.model.n_colours;
        partons * colours * self.points.alpha_s[point] / TAU * channel.sizes[point]
    }

    fn i(&self, point: usize) -> Expected {
        let mut tables = vec![(0.0, 0.0); 3 * TABLE];
        for (channel, insertions) in self.channels.iter().zip(&self.insertions) {
            for (table, value) in tables
                .chunks_mut(TABLE)
                .zip(insertions[point].i(self.mu[point]))
            {
                add(
                    &mut table[channel.table_entry()],
                    (value, self.size(channel, point)),
                );
            }
        }
        tables
    }

    /// The factors of the densities at η/x, which have a meaning at each x.
    fn check_shifted(&self, check: &mut Check, found: &impl Operators, beam: usize) {
        let points = self.points;
        let x = points.each_row(|_, _| self.eta + (0.99 - self.eta) * check.random.uniform());
        let expected = points.each_row(|row, point| {
            let mut table = vec![(0.0, 0.0); TABLE];
            for (channel, insertions) in self.channels.iter().zip(&self.insertions) {
                let kp = insertions[point].kp(beam, self.mu[point]);
                let size = self.size(channel, point) / (x[row] * x[row] * (1.0 - x[row]));
                for parton in kp.sources() {
                    let entry = entry(channel.beam_indices(), beam, table_index(parton));
                    add(&mut table[entry], (kp.shifted(parton, x[row]), size));
                }
            }
            table
        });
        check.call(
            "insertion_kp",
            &points.batches,
            [&expected],
            |b, [shifted]| {
                let fractions = Fractions {
                    beam,
                    mu: b.gather(|row| [self.mu[row % points.len()]]),
                    eta: vec![self.eta; b.rows.len()],
                    x: b.gather(|row| [x[row]]),
                };
                found.kp(b, &fractions, shifted, &mut vec![0.0; shifted.len()])
            },
        );
    }

    /// How `unshifted` is spread over x is the library's choice. It has a step at
    /// 1 − x = α (1 + m²/s) for each initial-final dipole.
    fn steps_of_unshifted(
        &self,
        channel: &Reference,
        point: usize,
        beam: usize,
    ) -> impl Iterator<Item = f64> {
        let (process, legs) = (channel.process, &channel.process.production().legs);
        let momenta = process.production_momenta(&self.points.for_oracle[point]);
        legs.partons().filter(|&leg| leg >= 2).map(move |leg| {
            let (mass, s) = (
                process.model.mass(legs.pdg[leg]),
                2.0 * momenta[leg].dot(momenta[beam]),
            );
            1.0 - process.model.dipole_alpha.if_ * (1.0 + mass * mass / s)
        })
    }

    /// The library's integral of K + P over x, and the oracle's, at the point of the single call.
    fn folds(
        &self,
        check: &mut Check,
        found: &impl Operators,
        beam: usize,
    ) -> Option<(f64, (f64, f64))> {
        let (single, eta) = (&self.points.batches[0], self.eta);
        let point = single.rows[0] % self.points.len();
        let (mut edges, mut expected) = (Vec::new(), (0.0, 0.0));
        for (channel, insertions) in self.channels.iter().zip(&self.insertions) {
            let kp = insertions[point].kp(beam, self.mu[point]);
            edges.extend(kp.edges(eta));
            edges.extend(
                self.steps_of_unshifted(channel, point, beam)
                    .filter(|&x| x > eta),
            );
            let other = density(channel.beam_indices()[1 - beam], eta);
            let value = kp.fold(eta, |parton: Pdg, x| density(table_index(parton), x));
            let size = self.size(channel, point) * density(12, eta) / eta;
            add(&mut expected, (other * value, other * size));
        }
        let (x, weights): (Vec<f64>, Vec<f64>) = piecewise_nodes(edges).into_iter().unzip();
        let count = x.len();
        let batch = Batch {
            rows: single.rows.repeat(count),
            momenta: single.momenta.repeat(count),
            alpha_s: single.alpha_s().map(|alpha_s| alpha_s.repeat(count)),
        };
        let fractions = Fractions {
            beam,
            mu: vec![self.mu[point]; count],
            eta: vec![eta; count],
            x,
        };
        let [mut shifted, mut unshifted] = [(); 2].map(|()| vec![f64::NAN; TABLE * count]);
        check.succeeds(
            "insertion_kp",
            found.kp(&batch, &fractions, &mut shifted, &mut unshifted),
        )?;
        let mut sum = 0.0;
        for index in (0..TABLE * count).filter(|&i| shifted[i] != 0.0 || unshifted[i] != 0.0) {
            let (node, entry, mut moved) = (index / TABLE, index % TABLE, [eta; 2]);
            moved[beam] /= fractions.x[node];
            let terms = shifted[index] * densities(entry, moved)
                + unshifted[index] * densities(entry, [eta; 2]);
            sum += weights[node] * terms;
        }
        Some((sum, expected))
    }
}
