//! What is checked: a process or a set, its model, and the modes that are forced.

use bornite::modes::Mode;
use bornite::{Backend, Model};
use bornite_oracle as oracle;
use oracle::Description;
use oracle::description::Statement;
use oracle::particles::{Legs, NAMES, Pdg};
use std::fmt;

/// A process or a set with its model. Everything about it follows from its seed.
#[derive(Clone)]
pub struct Case {
    /// It also gives the points, and all other inputs of the calls.
    pub seed: u64,
    /// The process or set, as a host writes it.
    pub text: String,
    /// The parameters that are set, in this order.
    pub settings: Vec<(String, f64)>,
    /// The instruction set.
    pub backend: Backend,
    /// The choices that are forced.
    pub modes: Vec<(Mode, bool)>,
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "seed {}: \"{}\" on {}",
            self.seed, self.text, self.backend
        )?;
        (self.settings.iter()).try_for_each(|(name, value)| write!(f, " {name}={value}"))?;
        (self.modes.iter()).try_for_each(|(mode, taken)| write!(f, " {mode:?}={taken}"))
    }
}

impl Case {
    /// A given process or set, with default parameters but for these. The seed gives its points.
    pub fn of(seed: u64, text: &str, settings: &[(&str, f64)]) -> Self {
        Self {
            seed,
            text: text.into(),
            settings: settings.iter().map(|&(n, v)| (n.into(), v)).collect(),
            backend: Backend::available()[0],
            modes: Vec::new(),
        }
    }

    /// The case with other values of all masses, widths and couplings, but the same zeros, equalities and
    /// thresholds.
    pub fn with_other_values(&self) -> Self {
        let defaults = [6, 23, 24, 25].map(|pdg| [format!("mass({pdg})"), format!("width({pdg})")]);
        let defaults = defaults.into_iter().flatten().chain(["alpha".into()]);
        let default = |name: String| (name.clone(), Model::new().get(&name).unwrap());
        let mut settings: Vec<_> = defaults.map(default).chain(self.settings.clone()).collect();
        for (name, value) in &mut settings {
            *value *= match name.split('(').next().unwrap() {
                "mass" | "yukawa" => 1.125,
                "width" => 1.3,
                "alpha" | "alpha_s" | "ckm" | "ckm_phase" => 0.9,
                "beam_polarisation" | "resonance_window" => 0.6,
                _ => 1.0,
            };
        }
        Self {
            settings,
            ..self.clone()
        }
    }

    /// The process of other legs, with the same orders and model.
    pub(crate) fn with_legs(&self, legs: &Legs) -> Self {
        let mut words: Vec<&str> = legs.pdg.iter().map(|&pdg| name(pdg)).collect();
        words.insert(legs.n_in, ">");
        words.extend(self.orders());
        Self {
            text: words.join(" "),
            ..self.clone()
        }
    }

    /// The text of its orders, if it names any.
    pub(crate) fn orders(&self) -> Option<&str> {
        self.text.find('Q').map(|start| &self.text[start..])
    }

    /// What the text means to the oracle.
    pub(crate) fn description(&self) -> Description {
        Description::from_text(&self.oracle_model(), &self.text)
    }

    /// Whether it has labels, or its decays make several channels.
    pub(crate) fn is_set(&self) -> bool {
        let description = self.description();
        let statements = description.production.all();
        let mut slots = statements.iter().flat_map(|statement| &statement.slots);
        self.text.contains(';')
            || slots.any(|slot| slot.species.len() > 1)
            || description.chains(&self.oracle_model()).len() > 1
    }

    /// The names under which the report counts what it has beyond a plain process.
    pub(crate) fn selections(&self) -> Vec<&'static str> {
        let description = self.description();
        let statements = description.production.all();
        let any = |has: fn(&Statement) -> bool| statements.iter().any(|statement| has(statement));
        let has_polarised_resonance = |s: &Statement| {
            let mut polarised = s.slots[s.n_in..]
                .iter()
                .filter(|slot| !slot.states.is_empty());
            polarised.any(|slot| s.decays.iter().any(|d| d.slots[0].species == slot.species))
        };
        let kinds = [
            ("with a chain", statements.len() > 1),
            (
                "with a decay in a decay",
                any(|s| s.decays.iter().any(|d| !d.decays.is_empty())),
            ),
            ("with a cap on the orders", !description.cap.is_empty()),
            ("with > A >", any(|s| !s.filters.required.is_empty())),
            ("with / A", any(|s| !s.filters.forbidden.is_empty())),
            (
                "with $$ A",
                any(|s| !s.filters.forbidden_in_s_channel.is_empty()),
            ),
            ("with $ A", any(|s| !s.filters.kept_off_pole.is_empty())),
            ("with listed states", self.text.contains('{')),
            ("with a polarised resonance", any(has_polarised_resonance)),
            (
                "with a degree of polarisation",
                self.oracle_model().beam_polarisation != [0.0; 2],
            ),
        ];
        kinds
            .into_iter()
            .filter(|kind| kind.1)
            .map(|kind| kind.0)
            .collect()
    }

    pub(crate) fn has_selection(&self) -> bool {
        !self.selections().is_empty()
    }

    /// The number of legs, incoming and outgoing.
    pub fn n_legs(&self) -> usize {
        let description = self.description();
        let chain = match description.production.decays.is_empty() {
            true => None,
            false => description.chains(&self.oracle_model()).pop(),
        };
        chain.map_or(description.production.slots.len(), |c| c.leaves().len())
    }

    pub(crate) fn model(&self) -> Model {
        let mut model = Model::new();
        for (name, value) in &self.settings {
            model.set(name, *value).unwrap();
        }
        model.set_backend(self.backend).unwrap();
        for &(mode, taken) in &self.modes {
            model.force(mode, taken);
        }
        model
    }

    pub(crate) fn oracle_model(&self) -> oracle::Model {
        let mut model = oracle::Model::default();
        for (name, value) in &self.settings {
            model.set(name, *value);
        }
        model
    }
}

pub(crate) fn name(pdg: Pdg) -> &'static str {
    NAMES.iter().find(|entry| entry.1 == pdg).unwrap().0
}
