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

pub(in crate::amplitude) struct Rules {
    pub vertices: Vec<Vertex>,
    rules: Vec<Rule>,
    /// By pair of fields, where its rules start.
    starts: Vec<u16>,
}

const FIELDS: usize = 56;

fn pair(a: Field, b: Field) -> usize {
    let number = |field: Field| match field {
        Field::Particle(particle) => 25 + particle.pdg(),
        Field::WeakTensor(charge) => 52 + i32::from(charge),
        Field::HiggsPair { source } => 54 + i32::from(source),
    } as usize;
    number(a) * FIELDS + number(b)
}

impl Rules {
    pub fn new(vertices: Vec<Vertex>) -> Self {
        let mut rules = Vec::new();
        for (vertex, Vertex { fields, .. }) in (0..).zip(&vertices) {
            for (i, k) in [(0, 1), (0, 2), (1, 2), (1, 0), (2, 0), (2, 1)] {
                let (open, swapped) = ((3 - i - k) as u8, i > k);
                let rule = Rule {
                    vertex,
                    open,
                    swapped,
                };
                rules.push((pair(fields[i], fields[k]), rule));
            }
        }
        rules.sort_by_key(|&(pair, _)| pair);
        // A Feynman rule already holds the exchanges of its equal fields.
        rules.dedup_by_key(|(pair, rule)| (*pair, rule.vertex));
        let mut starts = Vec::with_capacity(FIELDS * FIELDS + 1);
        for (at, &(pair, _)) in rules.iter().enumerate() {
            starts.resize(pair + 1, at as u16);
        }
        starts.resize(FIELDS * FIELDS + 1, rules.len() as u16);
        Self {
            vertices,
            rules: rules.into_iter().map(|(_, rule)| rule).collect(),
            starts,
        }
    }

    pub fn joining(&self, a: Field, b: Field) -> &[Rule] {
        let pair = pair(a, b);
        &self.rules[self.starts[pair].into()..self.starts[pair + 1].into()]
    }
}
