//! The ways to join quarks into lines and to attach the boson.

use super::structure::{Boson, Structure};
use crate::colour::cycles;

pub(super) struct Channel {
    /// The antiquark at the other end of each quark's line.
    pub partners: Vec<usize>,
    pub boson_line: Option<usize>,
    /// On a line of four components, a chiral vertex is split into γ^μ and γ^μ γ₅.
    pub axial: bool,
}

impl Channel {
    /// The sign from Fermi statistics.
    pub fn sign(&self) -> i32 {
        let lines = self.partners.len();
        if (lines - cycles(lines, |line| self.partners[line])).is_multiple_of(2) {
            1
        } else {
            -1
        }
    }
}

pub(super) fn channels(structure: &Structure) -> Vec<Channel> {
    let flavours =
        |line: usize, partner: usize| (structure.quarks[line], structure.antiquarks[partner]);
    let changes = |line: usize, partner: usize| Some(flavours(line, partner)) == structure.changed;
    let mut pairings: Vec<Vec<usize>> = vec![Vec::new()];
    for line in 0..structure.lines() {
        let mut longer = Vec::new();
        for partners in &pairings {
            let changed_before = partners
                .iter()
                .enumerate()
                .any(|(line, &p)| changes(line, p));
            for partner in (0..structure.lines()).filter(|partner| !partners.contains(partner)) {
                let (quark, antiquark) = flavours(line, partner);
                if quark == antiquark || (changes(line, partner) && !changed_before) {
                    longer.push([&partners[..], &[partner]].concat());
                }
            }
        }
        pairings = longer;
    }

    let mut channels = Vec::new();
    for partners in pairings {
        if structure.boson == Boson::None {
            channels.push(Channel {
                partners,
                boson_line: None,
                axial: false,
            });
            continue;
        }
        for (line, &partner) in partners.iter().enumerate() {
            if changes(line, partner) || structure.flavours[structure.quarks[line]].couples {
                let split = structure.boson.is_chiral() && structure.line_is_dirac(line);
                for &axial in &[false, true][..=usize::from(split)] {
                    channels.push(Channel {
                        partners: partners.clone(),
                        boson_line: Some(line),
                        axial,
                    });
                }
            }
        }
    }
    channels
}
