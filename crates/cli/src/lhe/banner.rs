//! What MadGraph's commands and run card in a header tell of how the events were made.

use super::{RunCard, tags};
use std::collections::BTreeSet;

/// MadSpin's label for every particle.
const ALL: &str = "define all = g a z w+ w- h d u s c b t d~ u~ s~ c~ b~ t~ e- mu- ta- e+ mu+ ta+ ve vm vt ve~ vm~ vt~; ";

/// A command is one `generate` or `add process` of MadGraph.
#[derive(Clone, Debug)]
pub struct ProcessCommand {
    /// The command's text is kept as it stands in the header, with MadSpin's decays.
    pub text: String,
    /// The definitions before it and its process, without square brackets and options.
    pub process: String,
    /// The command's events have this number as IDPRUP.
    pub number: Option<i32>,
    /// Whether its square brackets ask for corrections.
    pub is_nlo: bool,
    /// What it asks for that no process text can say.
    pub beyond_trees: Option<&'static str>,
}

/// How MadSpin has joined its decays to the production.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum SpinMode {
    /// As a decay chain does.
    #[default]
    Full,
    /// With spin correlations, but with the matrix element of each resonance on its pole.
    OnPole,
    /// Without spin correlations.
    Uncorrelated,
}

/// MadGraph's part of a header. It is empty for other generators.
#[derive(Default)]
pub struct Banner {
    /// The model's name follows `import model`.
    pub model: Option<String>,
    /// This is true if the banner sets `complex_mass_scheme`.
    pub has_complex_masses: bool,
    /// The commands from the last `generate` on.
    pub commands: Vec<ProcessCommand>,
    /// MadSpin's decays, each with the definitions before it.
    pub decays: Vec<String>,
    /// The mode of those decays.
    pub spin_mode: SpinMode,
    /// The settings of the run card, if there is one.
    pub run_card: Option<RunCard>,
}

/// Gives the statements of a text, without comments. MadGraph breaks long ones with a backslash.
fn statements(text: &[u8]) -> Vec<String> {
    let text = String::from_utf8_lossy(text).replace("\r\n", "\n");
    let text = (text.replace('\r', "\n").replace("\\\n", "")).replace("&gt;", ">");
    let text = text.replace("&lt;", "<").replace("<![CDATA[", "\n");
    let text = text.replace("]]>", "\n");
    let lines = text.lines().filter_map(|line| line.split('#').next());
    let tidy = |part: &str| part.split_whitespace().collect::<Vec<_>>().join(" ");
    lines.flat_map(|line| line.split(';')).map(tidy).collect()
}

/// The sections of a header that tell how the events were made, each with its closing tag.
pub(super) const SECTIONS: [(&str, &str); 3] = [
    ("MG5ProcCard", "/MG5ProcCard"),
    ("MGRunCard", "/MGRunCard"),
    ("madspin", "/madspin"),
];

/// Gives the parts of a section that bear on the values, without seeds and the like.
pub(super) fn essence(section: &[u8]) -> (Vec<String>, RunCard) {
    let starts = [
        "import model",
        "define ",
        "generate ",
        "add process ",
        "decay ",
        "set spinmode",
    ];
    let mut kept = statements(section);
    let run_card = RunCard::of(&kept);
    kept.retain(|statement| starts.iter().any(|start| statement.starts_with(start)));
    (kept, run_card)
}

/// Gives the numbers of the processes that `<init>` lists, LPRUP.
fn listed_numbers(header: &[u8]) -> BTreeSet<i32> {
    let init = tags::content(header, "init", "/init").unwrap_or_default();
    let number = |line: &String| match Vec::from_iter(line.split(' '))[..] {
        [first, _, _, last] => bornite::parse_number(first).and(last.parse().ok()),
        _ => None,
    };
    statements(init).iter().filter_map(number).collect()
}

impl Banner {
    pub(super) fn of(header: &[u8]) -> Self {
        let (mut banner, mut imported) = (Self::default(), None);
        let mut definitions = String::new();
        // Other cards of a header have commands too, such as the definitions of an analysis.
        let card = tags::content(header, "MG5ProcCard", "/MG5ProcCard");
        for statement in &statements(card.unwrap_or(header)) {
            let words: Vec<&str> = statement.split(' ').collect();
            match words[..] {
                ["import", "model" | "model_v4", ref rest @ ..] => {
                    let name = rest.iter().find(|word| !word.starts_with('-'));
                    imported = name.map(|&name| name.to_owned());
                }
                ["set", "complex_mass_scheme", ref value @ ..] => {
                    let is_on = |word: &&str| matches!(*word, "True" | "true" | "T" | "1");
                    banner.has_complex_masses = value.first().is_none_or(is_on);
                }
                ["define", ..] => definitions += &format!("{statement}; "),
                ["generate", ..] | ["add", "process", ..] if statement.contains('>') => {
                    banner.model.clone_from(&imported);
                    if words[0] == "generate" {
                        banner.commands.clear();
                    }
                    banner
                        .commands
                        .push(ProcessCommand::read(&definitions, statement));
                }
                _ => {}
            }
        }
        // The process card of MadGraph 4 has the model on a line of its own.
        let old_model = || {
            let card = tags::content(header, "MGProcCard", "/MGProcCard")?;
            let card = String::from_utf8_lossy(card);
            let mut lines = card.split_once("Begin MODEL")?.1.lines().skip(1);
            Some(lines.next()?.split_whitespace().next()?.to_owned())
        };
        banner.model = banner.model.or(imported).or_else(old_model);
        let run_card = tags::content(header, "MGRunCard", "/MGRunCard");
        banner.run_card = run_card.map(|text| RunCard::of(&statements(text)));
        banner.number_commands(&listed_numbers(header));
        banner.add_decays(header);
        banner
    }

    /// MadGraph gives a command without `@` the number of its place, though not in every version. So
    /// this does the same only if exactly the `listed` numbers result.
    fn number_commands(&mut self, listed: &BTreeSet<i32>) {
        let numbers = (1..)
            .zip(&self.commands)
            .map(|(place, own)| own.number.unwrap_or(place));
        if numbers.collect::<BTreeSet<_>>() == *listed {
            for (place, command) in (1..).zip(&mut self.commands) {
                command.number.get_or_insert(place);
            }
        }
    }

    /// Reads MadSpin's card, which also knows the labels of the process card.
    fn add_decays(&mut self, header: &[u8]) {
        let Some(madspin) = tags::content(header, "madspin", "/madspin") else {
            return;
        };
        let known = self
            .commands
            .last()
            .and_then(|last| last.process.rsplit_once("; "));
        let mut definitions = format!(
            "{ALL}{}; ",
            known.map_or("", |(definitions, _)| definitions)
        );
        for statement in statements(madspin) {
            match statement.split_once(' ').unwrap_or_default() {
                ("define", _) => definitions += &format!("{statement}; "),
                ("decay", decay) => {
                    self.decays.push(format!("{definitions}{decay}"));
                    (self.commands.iter_mut())
                        .for_each(|own| own.text += &format!("; {statement}"));
                }
                ("set", setting) => {
                    let setting = setting.to_ascii_lowercase().replace([' ', '='], "");
                    self.spin_mode = match setting.strip_prefix("spinmode") {
                        None => self.spin_mode,
                        Some("none") => SpinMode::Uncorrelated,
                        Some("full" | "madspin" | "madspin_v1") => SpinMode::Full,
                        Some(_) => SpinMode::OnPole,
                    };
                }
                _ => {}
            }
        }
    }
}

impl ProcessCommand {
    fn read(definitions: &str, text: &str) -> Self {
        let rest = text
            .trim_start_matches("generate ")
            .trim_start_matches("add process ");
        let words = rest.split(' ').filter(|word| !word.starts_with("--"));
        let mut process = Vec::from_iter(words).join(" ");
        let (mut is_nlo, mut beyond_trees) = (false, None);
        if text.contains("--diagram_filter") {
            beyond_trees = Some("the file does not hold the code of its filter");
        }
        if let Some((before, after)) = process.split_once('[') {
            let (inside, after) = after.split_once(']').unwrap_or((after, ""));
            if inside.contains("noborn") || inside.contains("sqrvirt") {
                beyond_trees = Some("bornite has no loops");
            }
            is_nlo = !inside.contains("LOonly");
            process = format!("{before} {after}");
        }
        let number = process.rsplit_once('@').and_then(|(_, after)| {
            let mut numbers = after.trim_start().split(|c: char| !c.is_ascii_digit());
            numbers.next()?.parse().ok()
        });
        Self {
            text: text.to_owned(),
            process: format!("{definitions}{process}"),
            number,
            is_nlo,
            beyond_trees,
        }
    }
}
