//! What the oracle expects of |M|² and its correlators, for one process or all channels of a set.

use super::check::Expected;
use super::points::{Points, Reference};
use bornite_oracle::particles::{GLUON, PHOTON};
use bornite_oracle::square::{Charges, Tensor};

/// The number of entries in a table of a set.
pub const TABLE: usize = 13 * 13;

/// Adds a number and its size to an entry of a sum.
pub fn add(sum: &mut (f64, f64), (value, size): (f64, f64)) {
    *sum = (sum.0 + value, sum.1 + size);
}

/// For each point, the numbers of one channel after those of the other.
fn by_channel<T: IntoIterator<Item = (f64, f64)>>(
    channels: &[Reference],
    points: &Points,
    numbers: impl Fn(&Reference, usize) -> T,
) -> Vec<Expected> {
    points.each(|point| channels.iter().flat_map(|c| numbers(c, point)).collect())
}

pub fn borns(channels: &[Reference], points: &Points) -> Vec<Expected> {
    by_channel(channels, points, |c, i| [(c.squares[i].born(), c.sizes[i])])
}

pub fn tables(channels: &[Reference], points: &Points) -> Vec<Expected> {
    let table = |borns: Expected| {
        let mut table = vec![(0.0, 0.0); TABLE];
        for (channel, born) in channels.iter().zip(borns) {
            add(&mut table[channel.table_entry()], born);
        }
        table
    };
    borns(channels, points).into_iter().map(table).collect()
}

/// |M|², ⟨Tᵢ·Tₖ⟩ and the spin tensors.
pub fn correlators(channels: &[Reference], points: &Points) -> [Vec<Expected>; 3] {
    let n = points.momenta[0].len();
    let colour = by_channel(channels, points, |c, point| -> Expected {
        let size = c.sizes[point] * c.process.model.n_colours;
        let correlated = |i| {
            (
                c.squares[point].correlated(Charges::Pair(i / n, i % n)),
                size,
            )
        };
        (0..n * n).map(correlated).collect()
    });
    let spin = by_channel(channels, points, |c, point| -> Expected {
        let tensor = |leg: usize| match c.process.legs.pdg[leg] {
            GLUON | PHOTON => c.squares[point].spin_tensor(leg, Charges::None),
            _ => Tensor::default(),
        };
        let entries = (0..n).flat_map(|leg| tensor(leg).0).flatten();
        entries.map(|entry| (entry, c.sizes[point])).collect()
    });
    [borns(channels, points), colour, spin]
}
