//! Writes a description of the oracle as the text that a host would give the library.

use crate::case::name;
use bornite_oracle as oracle;
use oracle::chains::AUXILIARY;
use oracle::description::{Description, Slot, Statement};
use oracle::particles::{Pdg, is_fermion};

/// The text, with a definition for each label that is not MadGraph's own.
pub fn of(description: &Description) -> String {
    let mut writer = Writer::default();
    let mut text = writer.statement(&description.production);
    if !description.cap.is_empty() {
        text += &format!(" @1{}", description.cap);
    }
    let definitions = writer.labels.iter().enumerate();
    let definitions = definitions.map(|(i, label)| format!("define x{i} = {}; ", names(label)));
    definitions.chain([text]).collect()
}

fn names(species: &[Pdg]) -> String {
    Vec::from_iter(species.iter().map(|&pdg| name(pdg))).join(" ")
}

#[derive(Default)]
struct Writer {
    /// The members of the labels x0, x1 and so on.
    labels: Vec<Vec<Pdg>>,
}

impl Writer {
    fn statement(&mut self, statement: &Statement) -> String {
        let mut words: Vec<String> = statement.slots.iter().map(|s| self.slot(s)).collect();
        let filters = &statement.filters;
        let required = Vec::from_iter(filters.required.iter().map(|list| names(list)));
        let arrow = match required.join(" | ") {
            required if required.is_empty() => ">".into(),
            required => format!("> {required} >"),
        };
        words.insert(statement.n_in, arrow);
        for (sign, species) in [
            ("/", &filters.forbidden),
            ("$$", &filters.forbidden_in_s_channel),
            ("$", &filters.kept_off_pole),
        ] {
            if !species.is_empty() {
                words.extend([sign.into(), names(species)]);
            }
        }
        let mut text = format!("{}{}", words.join(" "), statement.orders);
        for decay in &statement.decays {
            text += &match self.statement(decay) {
                own if decay.decays.is_empty() => format!(", {own}"),
                own => format!(", ({own})"),
            };
        }
        text
    }

    fn slot(&mut self, slot: &Slot) -> String {
        let name = self.label(&slot.species);
        let letters = match (&slot.states[..], is_fermion(slot.species[0])) {
            ([], _) => return name,
            ([-1], true) => "L".into(),
            ([1], true) => "R".into(),
            (states, _) => {
                let letter = |&state: &i32| match state {
                    AUXILIARY => 'A',
                    _ => ['-', '0', '+'][(state + 1) as usize],
                };
                String::from_iter(states.iter().map(letter)).replace("-+", "T")
            }
        };
        format!("{name}{{{letters}}}")
    }

    fn label(&mut self, species: &[Pdg]) -> String {
        match species {
            &[pdg] => name(pdg).into(),
            [11, 13] => "l-".into(),
            [-11, -13] => "l+".into(),
            [12, 14] => "vl".into(),
            [-12, -14] => "vl~".into(),
            _ => {
                let known = self.labels.iter().position(|label| label == species);
                let index = known.unwrap_or_else(|| {
                    self.labels.push(species.to_vec());
                    self.labels.len() - 1
                });
                format!("x{index}")
            }
        }
    }
}
