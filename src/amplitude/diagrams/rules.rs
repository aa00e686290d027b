//! The table of vertices, looked up by the two fields that are joined.

use crate::model::{Field, Vertex};

/// One way to join two currents.
#[derive(Clone, Copy)]
pub(in crate::amplitude) struct Rule {
    pub vertex: u16,
    /// The place in the vertex of the field that is not joined.
    pub open: u8,
    /// Whether the second current stands before the first in the vertex.
    pub swapped: bool,
}

#[derive(Clone)]
pub(in crate::amplitude) struct Rules {
    pub vertices: Vec<Vertex>,
    rules: Vec<Rule>,
    /// Where the rules of each pair of fields start.
    starts: Vec<u16>,
    /// One more than the highest number of a field.
    fields: usize,
}

/// Numbers the fields: first the particles by their PDG codes, and then the auxiliary fields.
fn number(field: Field) -> usize {
    (match field {
        Field::Particle(particle) => 25 + particle.pdg(),
        Field::WeakTensor(charge) => 52 + i32::from(charge),
        Field::HiggsPower(power, source) => 50 + 2 * i32::from(power) + i32::from(source),
    }) as usize
}

impl Rules {
    pub fn new(vertices: Vec<Vertex>) -> Self {
        let all = vertices.iter().flat_map(|vertex| vertex.fields);
        let highest = all.chain([Field::WeakTensor(1)]).map(number).max();
        // The two ends of a field have neighbouring numbers.
        let (count, mut rules) = (highest.unwrap_or_default() + 2, Vec::new());
        for (vertex, Vertex { fields, .. }) in (0..).zip(&vertices) {
            for (i, k) in [(0, 1), (0, 2), (1, 2), (1, 0), (2, 0), (2, 1)] {
                let (open, swapped) = ((3 - i - k) as u8, i > k);
                let rule = Rule {
                    vertex,
                    open,
                    swapped,
                };
                rules.push((number(fields[i]) * count + number(fields[k]), rule));
            }
        }
        rules.sort_by_key(|&(pair, _)| pair);
        // A Feynman rule already holds the exchanges of its equal fields.
        rules.dedup_by_key(|(pair, rule)| (*pair, rule.vertex));
        let mut starts = Vec::with_capacity(count * count + 1);
        for (at, &(pair, _)) in rules.iter().enumerate() {
            starts.resize(pair + 1, at as u16);
        }
        starts.resize(count * count + 1, rules.len() as u16);
        Self {
            vertices,
            rules: rules.into_iter().map(|(_, rule)| rule).collect(),
            starts,
            fields: count,
        }
    }

    pub fn joining(&self, a: Field, b: Field) -> &[Rule] {
        let pair = number(a) * self.fields + number(b);
        &self.rules[self.starts[pair].into()..self.starts[pair + 1].into()]
    }
}
