//! What MadGraph's commands and run card in a header tell of how the events were made.

use super::tags;

/// The graphs that a command selects among those of its legs.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct GraphSelection {
    /// The coupling orders as they are written, with single blanks.
    pub orders: String,
    /// The names of the particles that are decayed in a chain.
    pub decayed: Vec<String>,
    /// The required particles are named between two `>`.
    pub required: Vec<String>,
    /// The excluded particles are named after `/`.
    pub excluded: Vec<String>,
    /// The particles that no s-channel may have are named after `$` or `$$`.
    pub not_in_s_channel: Vec<String>,
    /// Whether a leg has a polarisation in braces.
    pub is_polarised: bool,
    /// This is true if the command asks for the square of loops.
    pub is_loop_induced: bool,
}

/// A command is one `generate` or `add process` of MadGraph.
#[derive(Clone, Debug)]
pub struct ProcessCommand {
    /// The command's text is kept as it stands in the header.
    pub text: String,
    /// The number follows `@`, and the command's events have it as IDPRUP.
    pub number: Option<i32>,
    /// The number of legs of its events, if that is fixed.
    pub legs: Option<usize>,
    /// The corrections are what stands in the command's square brackets, if it has any.
    pub corrections: Option<String>,
    /// The command takes these graphs.
    pub selection: GraphSelection,
}

/// MadGraph's part of a header. It is empty for other generators.
#[derive(Default)]
pub struct Banner {
    /// The model's name follows `import model`.
    pub model: Option<String>,
    /// This is true if the banner sets `complex_mass_scheme`.
    pub has_complex_masses: bool,
    /// Each command includes MadSpin's decays.
    pub commands: Vec<ProcessCommand>,
    /// The degree of each beam, from −1 to 1, if there is a run card.
    pub polarisation: Option<[f64; 2]>,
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

/// Gives the degrees in a run card, whose lines read `value = name ! comment`.
fn polarisation(run_card: &[u8]) -> [f64; 2] {
    let statements = statements(run_card);
    ["polbeam1", "polbeam2"].map(|wanted| {
        let degree = |statement: &String| {
            let (value, name) = statement.split('!').next()?.split_once('=')?;
            let percent = bornite::parse_number(value.trim()).unwrap_or(f64::NAN);
            name.trim()
                .eq_ignore_ascii_case(wanted)
                .then_some(percent / 100.0)
        };
        statements.iter().find_map(degree).unwrap_or(0.0)
    })
}

/// The sections of a header that tell how the events were made, each with its closing tag.
pub(super) const SECTIONS: [(&str, &str); 3] = [
    ("MG5ProcCard", "/MG5ProcCard"),
    ("MGRunCard", "/MGRunCard"),
    ("madspin", "/madspin"),
];

/// Gives the parts of a section that bear on the values, without seeds and the like.
pub(super) fn essence(section: &[u8]) -> (Vec<String>, [f64; 2]) {
    let starts = ["import model", "generate ", "add process ", "decay "];
    let mut kept = statements(section);
    kept.retain(|statement| starts.iter().any(|start| statement.starts_with(start)));
    (kept, polarisation(section))
}

impl Banner {
    pub(super) fn of(header: &[u8]) -> Self {
        let (mut banner, mut imported) = (Self::default(), None);
        for statement in &statements(header) {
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
                ["generate", ..] | ["add", "process", ..] if statement.contains('>') => {
                    banner.model.clone_from(&imported);
                    banner.commands.push(ProcessCommand::read(statement));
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
        banner.polarisation = tags::content(header, "MGRunCard", "/MGRunCard").map(polarisation);
        banner.add_decays(tags::content(header, "madspin", "/madspin").unwrap_or_default());
        let reals: Vec<ProcessCommand> = banner
            .commands
            .iter()
            .filter_map(ProcessCommand::real)
            .collect();
        banner.commands.extend(reals);
        banner
    }

    fn add_decays(&mut self, madspin: &[u8]) {
        for statement in statements(madspin) {
            let Some(decay) = statement.strip_prefix("decay ") else {
                continue;
            };
            for command in &mut self.commands {
                command.text += &format!("; {statement}");
                command.legs = None;
                for part in decay.split(',') {
                    command.selection.read(part, true);
                }
            }
        }
    }
}

impl ProcessCommand {
    fn read(text: &str) -> Self {
        let rest = text.trim_start_matches("generate ");
        let mut rest = rest.trim_start_matches("add process ").to_owned();
        let (mut selection, mut corrections, mut number) = (GraphSelection::default(), None, None);
        if let Some((before, after)) = rest.split_once('[') {
            let (inside, after) = after.split_once(']').unwrap_or((after, ""));
            selection.is_loop_induced = inside.contains("noborn") || inside.contains("sqrvirt");
            corrections = (!inside.contains("LOonly")).then(|| inside.to_owned());
            rest = format!("{before} {after}");
        }
        if let Some((before, after)) = rest.split_once('@') {
            let after = after.trim_start();
            let others = after.trim_start_matches(|c: char| c.is_ascii_digit());
            number = after[..after.len() - others.len()].parse().ok();
            rest = format!("{before} {others}");
        }
        let parts = rest.split(',').enumerate();
        let legs: Vec<usize> = parts
            .map(|(at, part)| selection.read(part, at > 0))
            .collect();
        Self {
            text: text.to_owned(),
            number,
            legs: (legs.len() == 1).then_some(legs[0]),
            corrections,
            selection,
        }
    }

    /// The orders of a command at NLO are the Born's. This is the same for its events with a real
    /// emission, which have one more power of the coupling in the brackets.
    fn real(&self) -> Option<Self> {
        let (corrections, mut real) = (self.corrections.as_ref()?, self.clone());
        let raised = |order: &str| {
            let bound = order.trim_end_matches(|c: char| c.is_ascii_digit());
            let power: u32 = order[bound.len()..].parse().ok()?;
            let step = if bound.contains("^2") { 2 } else { 1 };
            (corrections.contains(bound.get(..3)?))
                .then(|| format!("{bound}{}", power.saturating_add(step)))
        };
        let orders = self.selection.orders.split_whitespace();
        let orders = orders.map(|order| raised(order).unwrap_or(order.to_owned()));
        real.selection.orders = orders.collect::<Vec<_>>().join(" ");
        real.legs = Some(self.legs? + 1);
        Some(real)
    }
}

impl GraphSelection {
    /// Adds what the production or one decay selects, and returns the number of its legs.
    fn read(&mut self, part: &str, is_decay: bool) -> usize {
        self.is_polarised |= part.contains('{');
        let mut text = part.replace(['(', ')'], " ");
        for sign in ["/", "$", "|"] {
            text = text.replace(sign, &format!(" {sign} "));
        }
        // An order becomes one word, and any other `>` a word of its own.
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        let text = text.replace(" =", "=").replace("= ", "=");
        let text = text.replace(" <", "<").replace("< ", "<");
        let is_bound = |word: &str| word.ends_with("^2") || matches!(word, "QCD" | "QED");
        let mut spaced = String::new();
        for (place, piece) in text.split('>').map(str::trim).enumerate() {
            if place > 0 {
                let bounds = spaced.rsplit(' ').next().is_some_and(is_bound);
                spaced += if bounds { ">" } else { " > " };
            }
            spaced += piece;
        }

        let (mut sides, mut filter) = (vec![Vec::new()], None);
        for word in spaced.split_whitespace() {
            match (word, filter) {
                (">", _) => sides.push(Vec::new()),
                ("/" | "$", _) => filter = Some(word),
                _ if word.starts_with("--") => {}
                _ if word.contains(['=', '<', '>']) => {
                    self.orders += if self.orders.is_empty() { "" } else { " " };
                    self.orders += word;
                }
                (_, Some("/")) => self.excluded.push(word.to_owned()),
                (_, Some(_)) => self.not_in_s_channel.push(word.to_owned()),
                (_, None) => sides.last_mut().expect("it has one").push(word.to_owned()),
            }
        }
        if sides.len() > 2 {
            self.required.extend(sides.remove(1));
        }
        if is_decay {
            self.decayed.extend_from_slice(&sides[0]);
        }
        sides.iter().map(Vec::len).sum()
    }
}
