//! The parameters that a file's events were made with, and changes to them.

use crate::input;
use crate::lhe::Header;
use crate::options::{Changes, Numerics};
use crate::output::note;
use anyhow::{Context, Result, bail};
use bornite::{CardLine, CardUse, Model};

/// MadGraph's models that have the trees of the Standard Model, with any restriction.
const STANDARD_MODELS: [&str; 5] = [
    "sm",
    "loop_sm",
    "loop_qcd_qed_sm",
    "loop_qcd_qed_sm_gmu",
    "loop_qcd_qed_sm_a0",
];

/// Blocks that no tree depends on, and that cards of the Standard Model may have.
const HARMLESS_BLOCKS: [&str; 5] = ["qnumbers", "loop", "spinfo", "dcinfo", "mgsmparam"];

/// With M_Z, any two of these fix the others, except the first two together. Where a change must
/// displace one of a card's inputs, the earlier one stays.
const ELECTROWEAK: [&str; 4] = ["mass(24)", "sin2_theta_w", "alpha", "g_fermi"];

/// An electroweak input and its value.
type StatedInput = (&'static str, f64);

#[derive(Clone)]
pub struct FileParameters {
    pub model: Model,
    /// The α_s that the user has set in place of the events' own.
    pub alpha_s: Option<f64>,
    /// The leptons whose masses come from a card.
    pub card_leptons: Vec<i32>,
    /// The notes say what the user should know about the parameters.
    pub notes: Vec<String>,
    /// The parameters that a card or the user has stated. For a variation, those of its changes.
    stated: Vec<String>,
    /// The inputs are those of [`ELECTROWEAK`] that were stated, and not derived.
    inputs: Vec<StatedInput>,
    /// Whether the header names a model, whose card leaves out only what is trivial.
    has_model: bool,
}

/// Tells whether the header's model has the Higgs-gluon vertex, if it names one.
pub fn is_heft(header: &Header) -> Result<Option<bool>> {
    let Some(path) = &header.banner.model else {
        return Ok(None);
    };
    let name = path.trim_end_matches('/').rsplit('/').next();
    let name = name.unwrap_or(path).to_ascii_lowercase();
    let unrestricted = name.split('-').next().unwrap_or_default();
    match unrestricted.trim_end_matches("_v4") {
        "heft" => Ok(Some(true)),
        name if STANDARD_MODELS.contains(&name) => Ok(Some(false)),
        _ => bail!(
            "the events were made with the model {path:?}, and bornite has only sm, loop_sm and \
             heft; use a program that has this model"
        ),
    }
}

/// Refuses a card with parameters that belong to another model.
fn check_blocks(lines: &[CardLine], advice: &str) -> Result<()> {
    for line in lines
        .iter()
        .filter(|line| line.usage == CardUse::PassedOver)
    {
        let text = line.text.to_ascii_lowercase();
        let mut words = text.split(|c: char| c.is_whitespace() || c == '#');
        if words.next() == Some("block")
            && let Some(name) = words.find(|word| !word.is_empty())
            && !HARMLESS_BLOCKS.contains(&name)
        {
            let CardLine { number, text, .. } = line;
            bail!("line {number}: {text:?} is no block of the Standard Model; {advice}");
        }
    }
    Ok(())
}

impl FileParameters {
    /// Gives the parameters of the file's own card, or of the card in `changes` in its place, with
    /// their assignments. `name` is the file's.
    pub fn of_file(
        name: &str,
        header: &Header,
        changes: &Changes,
        numerics: &Numerics,
    ) -> Result<Self> {
        let heft = is_heft(header).with_context(|| name.to_owned())?;
        let mut model = Model::new();
        model.set("card_lepton_masses", 1.0)?;
        model.set("higgs_gluon", (heft == Some(true)).into())?;
        let banner = &header.banner;
        if banner.has_complex_masses || !banner.commands.is_empty() {
            model.set("complex_mass", banner.has_complex_masses.into())?;
        }
        if let Some(card) = &banner.run_card {
            let [first, second] = card.polarisation.map(Some);
            for (parameter, value) in [
                ("beam_polarisation(1)", first),
                ("beam_polarisation(2)", second),
                ("resonance_window", card.window),
            ] {
                let set = value.map_or(Ok(()), |value| model.set(parameter, value));
                set.with_context(|| format!("the run card of {name}"))?;
            }
        }
        changes.set_ahead_of_card(&mut model)?;
        let mut parameters = Self {
            model,
            alpha_s: changes.alpha_s(),
            card_leptons: Vec::new(),
            notes: Vec::new(),
            stated: Vec::new(),
            inputs: Vec::new(),
            has_model: heft.is_some() && header.has_card(),
        };
        if let Some(card) = &changes.card {
            let read = parameters.read_card(input::open(card)?);
            read.with_context(|| card.display().to_string())?;
        } else if header.has_card() {
            let advice = "the header does not name its model, so give the parameters in a card of \
                          your own if these events do not depend on that block";
            let read = parameters
                .read_card(&header.text[..])
                .and_then(|lines| heft.map_or_else(|| check_blocks(&lines, advice), |_| Ok(())));
            read.with_context(|| format!("the card of {name}"))?;
        } else {
            note(&format!(
                "{name} has no card, so parameters that are not set have their defaults"
            ));
        }
        let is_from_card = |code: &i32| {
            let mass = format!("mass({code})");
            parameters.states(&mass) && changes.set.iter().all(|(name, _)| *name != mass)
        };
        parameters.card_leptons = [11, 13, 15].into_iter().filter(is_from_card).collect();
        parameters.assign(&changes.set)?;
        numerics.apply(&mut parameters.model)?;
        Ok(parameters)
    }

    /// Gives these parameters with `changes`, as if those lines of the card had been edited.
    pub fn varied(&self, changes: &Changes) -> Result<Self> {
        let mut new = Self {
            alpha_s: changes.alpha_s().or(self.alpha_s),
            stated: Vec::new(),
            ..self.clone()
        };
        if let Some(card) = &changes.card {
            changes.set_ahead_of_card(&mut new.model)?;
            let read = new
                .read_card(input::open(card)?)
                .and_then(|lines| check_blocks(&lines, "no weight could follow it, so remove it"));
            read.with_context(|| card.display().to_string())?;
        }
        if let Some(entries) = &changes.entries {
            new.edit_card(entries)?;
        }
        new.assign(&changes.set)?;
        // A card's Yukawa mass is an input of its own, which a new mass does not move.
        for name in self.stated.iter().filter(|name| name.starts_with("yukawa")) {
            let old = self.model.get(name)?;
            if !new.states(name) && new.model.get(name)? != old {
                new.model.set(name, old)?;
            }
        }
        Ok(new)
    }

    /// Takes new values for some entries of the card, each of which must be an input of the trees.
    fn edit_card(&mut self, entries: &str) -> Result<()> {
        let derives_w =
            self.inputs.len() >= 2 && self.inputs.iter().all(|input| input.0 != "mass(24)");
        for line in self.read_card(entries.as_bytes())? {
            if line.usage == CardUse::PassedOver {
                bail!(
                    "no tree depends on the card's {:?}, so no weight could follow it",
                    line.text
                );
            } else if derives_w && line.parameter.as_deref() == Some("mass(24)") {
                bail!("the card derives the W mass, so MadGraph would not change it; set an input");
            }
        }
        Ok(())
    }

    pub fn states(&self, name: &str) -> bool {
        self.stated.iter().any(|stated| stated == name)
    }

    /// Tells whether the value of a parameter is known, and not merely bornite's default.
    fn knows(&self, name: &str) -> bool {
        let (kind, argument) = name.split_once('(').unwrap_or((name, ""));
        match kind {
            _ if self.states(name) => true,
            _ if ELECTROWEAK.contains(&name) => self.inputs.len() >= 2 && self.states("mass(23)"),
            "ckm" | "ckm_phase" => {
                self.has_model || self.stated.iter().any(|name| name.starts_with("ckm"))
            }
            "yukawa" => self.has_model || self.states(&format!("mass({argument}")),
            "mass" | "width" => false,
            // The rest are options, apart from α_s, which is each event's own.
            _ => true,
        }
    }

    /// Gives the parameters that `variation` states and whose old values are not known.
    pub fn unknown_in(&self, variation: &Self) -> Vec<String> {
        let is_zero = |of: &Self, name: &str| of.model.get(name).is_ok_and(|value| value == 0.0);
        let names = variation.stated.iter().filter(|name| !self.knows(name));
        let names = names.filter(|name| !(is_zero(self, name) && is_zero(variation, name)));
        names
            .map(|name| name.replace("sin2_theta_w", "mass(24)"))
            .collect()
    }

    fn read_card(&mut self, card: impl std::io::Read) -> Result<Vec<CardLine>> {
        let lines = self.model.read_slha_from(card)?;
        let names: Vec<String> = lines.iter().filter_map(|l| l.parameter.clone()).collect();
        // A card's relations hold with real masses.
        let mut real = self.model.clone();
        real.set("complex_mass", 0.0)?;
        let stated = |name: &&str| names.iter().any(|stated| stated == name);
        let inputs = ELECTROWEAK.into_iter().filter(stated);
        let inputs = inputs.map(|name| Ok((name, real.get(name)?)));
        let inputs: Vec<StatedInput> = inputs.collect::<Result<_>>()?;
        match inputs.len() {
            2.. => self.inputs = inputs,
            _ => self.keep_other_inputs(inputs, &names)?,
        }
        self.stated.extend(names);
        Ok(lines)
    }

    fn assign(&mut self, assignments: &[(String, f64)]) -> Result<()> {
        let mut names = Vec::new();
        for (name, value) in assignments {
            self.model.set(name, *value)?;
            names.push(name.replace([' ', '-'], ""));
        }
        let last = |name: &'static str| {
            let mut all = names.iter().zip(assignments);
            all.rfind(|(own, _)| *own == name)
                .map(|(_, (_, value))| (name, *value))
        };
        self.keep_other_inputs(ELECTROWEAK.into_iter().filter_map(last).collect(), &names)?;
        self.stated.extend(names);
        Ok(())
    }

    /// The model holds α, M_Z and M_W. After a change of the parameters `names`, of which `changed`
    /// are electroweak inputs, this derives those anew that were no inputs of the card.
    fn keep_other_inputs(&mut self, mut changed: Vec<StatedInput>, names: &[String]) -> Result<()> {
        if changed.is_empty() && !names.iter().any(|name| name == "mass(23)") {
            return Ok(());
        }
        let is_angle = |name: &str| ELECTROWEAK[..2].contains(&name);
        for (name, value) in std::mem::take(&mut self.inputs) {
            let replaces = |new: &StatedInput| new.0 == name || is_angle(new.0) && is_angle(name);
            if changed.iter().any(replaces) {
                continue;
            }
            match changed.len() {
                0 | 1 => changed.push((name, value)),
                _ => self.notes.push(format!(
                    "{name} is no longer an input: it follows from mass(23), {} and {}",
                    changed[0].0, changed[1].0
                )),
            }
        }
        changed.sort_by_key(|(name, _)| ELECTROWEAK.iter().position(|known| known == name));
        match changed[..] {
            [("alpha", alpha), ("g_fermi", fermi)] => {
                let card = format!("BLOCK SMINPUTS\n 1 {alpha:e} # aEW\n 2 {fermi:e} # Gf");
                let derived = self.model.read_slha_text(&card);
                derived.ok().with_context(|| {
                    format!("no W mass follows from alpha = {alpha}, G_F = {fermi} and mass(23)")
                })?;
            }
            [(angle, value), (coupling, strength)] => {
                let mass = match angle {
                    "mass(24)" => value,
                    _ => self.model.get("mass(23)")? * (1.0 - value).sqrt(),
                };
                self.model.set("mass(24)", mass)?;
                self.model.set(coupling, strength)?;
            }
            _ => {}
        }
        self.inputs = changed;
        Ok(())
    }
}
