//! Whether the Standard Model has a tree graph for a process, by trying all of its vertices.

use super::anti;
use bornite::Model;
use std::collections::HashMap;

/// The particles that a set of legs can merge into, each with its fewest electroweak vertices.
type Currents = Vec<(i32, usize)>;

/// The three-point vertices of one model. Each four-point vertex joins legs that two three-point
/// ones join too, at the same order, so it adds no process.
pub struct Vertices(HashMap<(i32, i32), Currents>);

impl Vertices {
    pub fn new(model: &Model) -> Self {
        let get = |name: String| model.get(&name).unwrap();
        let mut all = vec![[21, 21, 21], [25, 25, 25], [23, 23, 25]];
        all.extend([22, 23, 25].map(|neutral| [24, -24, neutral]));
        for f in (1..=6).chain(11..=16) {
            let couples = |boson: &i32| match boson {
                21 => f <= 6,
                22 => charge_thirds(f) != 0,
                25 => get(format!("mass({f})")) > 0.0,
                _ => true,
            };
            let bosons = [21, 22, 23, 25].into_iter().filter(couples);
            all.extend(bosons.map(|boson| [f, -f, boson]));
        }
        let quarks = [2, 4, 6]
            .into_iter()
            .flat_map(|u| [1, 3, 5].map(|d| (u, d)));
        let mixed = quarks.filter(|(u, d)| get(format!("ckm({u},{d})")) != 0.0);
        for (up, down) in mixed.chain([(12, 11), (14, 13), (16, 15)]) {
            all.extend([[up, -down, -24], [-up, down, 24]]);
        }
        let mut table: HashMap<_, Currents> = HashMap::new();
        for [a, b, c] in all {
            let order = usize::from(c != 21);
            for [x, y, z] in [[a, b, c], [b, c, a], [c, a, b]] {
                for pair in [(x, y), (y, x)] {
                    keep_lowest(table.entry(pair).or_default(), anti(z), order);
                }
            }
        }
        Self(table)
    }

    /// The lowest power of α in |M|² for these outgoing legs, or `None` if there is no graph.
    pub fn lowest_order(&self, legs: &[i32]) -> Option<usize> {
        let (&last, others) = legs.split_last()?;
        let mut currents = vec![Currents::new(); 1 << others.len()];
        for set in 1..currents.len() {
            let mut merged = Currents::new();
            if set.is_power_of_two() {
                merged.push((others[set.ilog2() as usize], 0));
            }
            for part in (1..set).filter(|&part| part & set == part && part < set ^ part) {
                for &(a, left) in &currents[part] {
                    for &(b, right) in &currents[set ^ part] {
                        for &(c, order) in self.0.get(&(a, b)).into_iter().flatten() {
                            keep_lowest(&mut merged, c, left + right + order);
                        }
                    }
                }
            }
            currents[set] = merged;
        }
        let closing = currents.last()?.iter().find(|c| c.0 == anti(last));
        closing.map(|current| current.1)
    }
}

fn keep_lowest(currents: &mut Currents, particle: i32, order: usize) {
    match currents.iter_mut().find(|current| current.0 == particle) {
        Some(current) => current.1 = current.1.min(order),
        None => currents.push((particle, order)),
    }
}

/// Three times the electric charge.
pub fn charge_thirds(code: i32) -> i32 {
    let of_particle = match code.abs() {
        1 | 3 | 5 => -1,
        2 | 4 | 6 => 2,
        11 | 13 | 15 => -3,
        24 => 3,
        _ => 0,
    };
    of_particle * code.signum()
}
