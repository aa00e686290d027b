//! Reads MadGraph's notation into a [`Description`], so that tests can name their processes.
//!
//! It knows one spelling only, with a space between any two words.

use crate::chains::{AUXILIARY, States};
use crate::description::{Description, Slot, Statement};
use crate::model::Model;
use crate::orders::Orders;
use crate::particles::{GLUON, Pdg, named};
use std::collections::BTreeMap;

impl Description {
    /// The description of a text, which may start with labels such as `define q = u d;`.
    pub fn from_text(model: &Model, text: &str) -> Self {
        let mut statements: Vec<&str> = text.split(';').collect();
        let process = statements.pop().expect("a process");
        let (chain, cap) = process.split_once("@1").unwrap_or((process, ""));
        Self {
            production: with_decays(&labels(model, &statements), chain),
            cap: Orders::from_text(cap),
        }
    }
}

type Labels<'a> = BTreeMap<&'a str, Vec<Pdg>>;

/// MadGraph's labels, and those of the definitions.
pub fn labels<'a>(model: &Model, definitions: &[&'a str]) -> Labels<'a> {
    let quarks = (1..=6).filter(|&quark| model.mass(quark) == 0.);
    let partons: Vec<Pdg> = quarks.flat_map(|q| [q, -q]).chain([GLUON]).collect();
    let mut labels = Labels::from([
        ("p", partons.clone()),
        ("j", partons),
        ("l-", vec![11, 13]),
        ("l+", vec![-11, -13]),
        ("vl", vec![12, 14]),
        ("vl~", vec![-12, -14]),
    ]);
    for definition in definitions {
        let words: Vec<&str> = definition.split_whitespace().collect();
        let ["define", label, "=", names @ ..] = &words[..] else {
            panic!("{definition} is no definition");
        };
        let particles = names.iter().flat_map(|name| species(&labels, name));
        labels.insert(label, particles.collect());
    }
    labels
}

fn species(labels: &Labels, name: &str) -> Vec<Pdg> {
    let single = || vec![named(name).expect("a particle or a label")];
    labels.get(name).cloned().unwrap_or_else(single)
}

/// A statement and its decays, which stand between the commas that are in no brackets.
fn with_decays(labels: &Labels, text: &str) -> Statement {
    let text = text.trim();
    let inner = text.strip_prefix('(').and_then(|t| t.strip_suffix(')'));
    let mut depth = 0;
    let mut pieces = inner.unwrap_or(text).split(|letter| {
        depth += i32::from(letter == '(') - i32::from(letter == ')');
        letter == ',' && depth == 0
    });
    let mut first = statement(labels, pieces.next().expect("a process"));
    first.decays = pieces.map(|piece| with_decays(labels, piece)).collect();
    first
}

/// A statement such as `u u~ > z | a > e+ e-{L} / h QED=2`.
fn statement(labels: &Labels, text: &str) -> Statement {
    let (text, orders) = text.split_at(text.find('Q').unwrap_or(text.len()));
    let (legs, filters) = text.split_at(text.find(['/', '$']).unwrap_or(text.len()));
    let (incoming, rest) = legs.split_once('>').expect("a >");
    let (required, outgoing) = rest.split_once('>').unwrap_or(("", rest));
    let names = incoming.split_whitespace();
    let mut statement = Statement {
        n_in: names.clone().count(),
        slots: (names.chain(outgoing.split_whitespace()))
            .map(|word| slot(labels, word))
            .collect(),
        orders: Orders::from_text(orders),
        ..Statement::default()
    };
    for list in required.split_terminator('|') {
        let names = list.split_whitespace();
        let list = names.map(|name| named(name).expect("a particle"));
        statement.filters.required.push(list.collect());
    }
    let mut list = &mut Vec::new();
    for word in filters.split_whitespace() {
        match word {
            "/" => list = &mut statement.filters.forbidden,
            "$$" => list = &mut statement.filters.forbidden_in_s_channel,
            "$" => list = &mut statement.filters.kept_off_pole,
            name => list.extend(species(labels, name)),
        }
    }
    statement
}

/// A name, and perhaps its states in braces.
fn slot(labels: &Labels, word: &str) -> Slot {
    let (name, letters) = word.split_once('{').unwrap_or((word, ""));
    let of_letter = |letter| match letter {
        'L' | '-' => vec![-1],
        'R' | '+' => vec![1],
        'T' => vec![-1, 1],
        '0' => vec![0],
        'A' => vec![AUXILIARY],
        _ => panic!("{word} has an unknown state"),
    };
    let letters = letters.trim_end_matches('}').chars();
    let mut states: States = letters.flat_map(of_letter).collect();
    states.sort_unstable();
    Slot {
        species: species(labels, name),
        states,
    }
}
