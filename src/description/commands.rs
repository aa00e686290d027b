//! A text of MadGraph's commands, up to a whole process card. They end at a semicolon or at the end of a line.

use super::labels::{Labels, Reading, SEVERAL};
use super::{Description, grammar};
use crate::error::{Error, Result, fail, quoted};
use crate::model::Model;

/// The longest process, and the longest text of several, in bytes.
const LONGEST: [usize; 2] = [4096, 1 << 20];

/// The commands that change no process. All that follows `launch` answers its questions.
const PASSED_OVER: [&str; 8] = [
    "set", "output", "display", "check", "history", "save", "open", "install",
];

/// A process of a text, with the words that it was read from.
pub(crate) struct Generated {
    pub text: String,
    pub description: Description,
}

/// The first word of a statement in small letters, and the rest.
fn command(statement: &str) -> (String, &str) {
    let (word, rest) = statement
        .split_once(char::is_whitespace)
        .unwrap_or((statement, ""));
    (word.to_ascii_lowercase(), rest.trim_start())
}

fn check_length(text: &str, reading: Reading) -> Result<()> {
    let (length, longest) = (
        text.len(),
        LONGEST[usize::from(reading == Reading::Several)],
    );
    if length > longest {
        fail!(
            MalformedProcess,
            "the process text has {length} bytes; the limit is {longest}"
        );
    }
    Ok(())
}

/// The statements of a text up to `launch`, without comments. A backslash continues a line.
fn statements(text: &str) -> Vec<String> {
    let mut joined = String::new();
    for line in text
        .trim_start_matches('\u{feff}')
        .split(['\n', '\r'])
        .filter(|line| !line.is_empty())
    {
        let line = line.split('#').next().unwrap_or_default().trim();
        joined += line.trim_end_matches('\\');
        joined += if line.ends_with('\\') { "" } else { ";" };
    }
    let all = joined
        .split(';')
        .map(str::trim)
        .filter(|statement| !statement.is_empty());
    all.take_while(|statement| command(statement).0 != "launch")
        .map(String::from)
        .collect()
}

/// The model that a text is generated in: the host's, changed as the text's commands say.
///
/// MadGraph's Standard Model has a massive b unless its restriction says `no_b_mass`, which decides what `p`
/// and `j` are. A restriction's CKM matrix is not in the text, so the host must have set it.
pub(super) fn model_of(model: &Model, text: &str) -> Result<Model> {
    let mut own = model.clone();
    for statement in statements(text) {
        let small = statement.to_ascii_lowercase();
        match Vec::from_iter(small.split_whitespace())[..] {
            ["import", "model", path, ..] => {
                let name = path
                    .trim_end_matches('/')
                    .rsplit('/')
                    .next()
                    .unwrap_or(path);
                let (base, restriction) = name.split_once('-').unwrap_or((name, ""));
                let name = &statement[small.find(path).unwrap_or_default()..][..path.len()];
                if ![
                    "sm",
                    "loop_sm",
                    "loop_qcd_qed_sm",
                    "loop_qcd_qed_sm_gmu",
                    "heft",
                ]
                .contains(&base)
                {
                    fail!(
                        Unsupported,
                        "the model {} is not the Standard Model",
                        quoted(name)
                    );
                }
                own = model.clone();
                let mixes = [1, 3, 5]
                    .iter()
                    .any(|down| own.get(&format!("ckm(2,{down})")) != Ok(f64::from(*down == 1)));
                if (restriction.contains("ckm") || restriction.contains("full")) && !mixes {
                    fail!(
                        InvalidArgument,
                        "the model {} has a CKM matrix that the text does not give; set it, or read a parameter card",
                        quoted(name)
                    );
                }
                let has_b_mass = !["no_b_mass", "no_masses"]
                    .iter()
                    .any(|word| restriction.contains(word))
                    && !base.contains("qed");
                if has_b_mass != (own.get("mass(5)")? > 0.0) {
                    own.set("mass(5)", if has_b_mass { 4.7 } else { 0.0 })?;
                }
                if base == "heft" {
                    own.set("higgs_gluon", 1.0)?;
                }
            }
            ["import", ..] => fail!(Unsupported, "{} imports no model", quoted(&statement)),
            ["set", "complex_mass_scheme", ref value @ ..]
                if !matches!(value, ["false" | "f" | "0", ..]) =>
            {
                own.set("complex_mass", 1.0)?;
            }
            _ => {}
        }
    }
    Ok(own)
}

/// Reads the processes of a text. As in MadGraph, `generate` drops those before it. A process without a
/// command may run over several lines.
pub(super) fn read(model: &Model, text: &str, reading: Reading) -> Result<Vec<Generated>> {
    check_length(text, reading)?;
    let in_text = |e: Error| e.within(format!("in {}", quoted(text)));
    let (mut labels, mut all) = (Labels::new(model, reading), Vec::new());
    let mut statements = statements(text).into_iter().peekable();
    let is_command = |word: &str| {
        ["define", "generate", "add", "import"]
            .iter()
            .chain(&PASSED_OVER)
            .any(|own| *own == word)
    };
    let mut bare = None;
    while let Some(statement) = statements.next() {
        let mut process = match command(&statement) {
            (word, rest) if word == "define" => {
                labels.define(rest).map_err(in_text)?;
                continue;
            }
            (word, _) if word == "import" && reading != Reading::Several => {
                fail!(
                    Unsupported,
                    "in {}: a text that imports a model is a card; {SEVERAL}",
                    quoted(text)
                );
            }
            (word, rest) if word == "generate" => {
                (all, bare) = (Vec::new(), None);
                rest.to_owned()
            }
            (word, rest) if word == "add" && command(rest).0 == "process" => {
                command(rest).1.to_owned()
            }
            (word, _) if word == "set" && reading != Reading::Several => {
                fail!(
                    Unsupported,
                    "in {}: a text that sets options is a card; {SEVERAL}",
                    quoted(text)
                );
            }
            (word, _) if word != "add" && is_command(&word) => continue,
            _ => {
                bare = Some(bare.map_or(statement.clone(), |start| format!("{start} {statement}")));
                continue;
            }
        };
        while let Some(more) = statements.next_if(|next| !is_command(&command(next).0)) {
            process = format!("{process} {more}");
        }
        all.push(generate(&labels, process)?);
    }
    if bare.is_some() || all.is_empty() {
        all.insert(0, generate(&labels, bare.unwrap_or_default())?);
    }
    if all.len() > 1 && reading != Reading::Several {
        fail!(
            InvalidArgument,
            "{} holds {} processes; {SEVERAL}",
            quoted(text),
            all.len()
        );
    }
    Ok(all)
}

fn generate(labels: &Labels, text: String) -> Result<Generated> {
    check_length(&text, Reading::Process)?;
    let description = grammar::read(labels, &text)?;
    Ok(Generated { text, description })
}
