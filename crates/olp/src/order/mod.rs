//! Answers each line of an order. A contract is judged again in the same way when it is opened.

mod dialect;
mod settings;
mod source;

pub(crate) use dialect::{Conventions, Dialect};
pub(crate) use settings::{Factors, Kind};
pub(crate) use source::{FORMAT, Line, REMARK, SIGNATURE, Source};

use crate::channel::{Channel, Compiled, MOST_LEGS};
use crate::parameters::Parameters;
use crate::{Outcome, quoted};
use bornite::Model;
use rustc_hash::{FxHashMap, FxHashSet};
use settings::Settings;

/// An order's redundant input may be this far, relatively, from the value that overrules it.
/// Hosts derive sin²θ in several ways, which differ by about 10⁻³.
const CONTRADICTION: f64 = 1e-2;
/// The refusals that one message lists.
const MOST_REASONS: usize = 10;
/// The doubles in WHIZARD's buffer for results.
const SHORT_BUFFER: usize = 60;
const LAST_LABEL: i32 = 1_000_000_000;

#[derive(Clone, Copy)]
pub(crate) enum Labels {
    /// In the order of the file.
    From(i32),
    /// As the contract's answers say.
    Recorded,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Answer {
    Comment,
    Accepted,
    Label(i32),
    Refused(String),
    /// A subprocess that is refused for a fault elsewhere in the file.
    Withheld,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Subprocess {
    pub label: i32,
    pub kind: Kind,
    pub factors: Factors,
    /// An index into the order's channels.
    pub channel: usize,
}

pub(crate) struct Order {
    pub dialect: Dialect,
    /// One for each line of the source.
    pub answers: Vec<Answer>,
    /// A reason to refuse the file that belongs to none of its lines.
    pub fault: Option<String>,
    pub subprocesses: Vec<Subprocess>,
    pub parameters: Parameters,
    pub channels: Vec<Channel>,
    /// The model that `compiled` belongs to.
    pub model: Model,
    /// One for each channel.
    pub compiled: Vec<Outcome<Compiled>>,
}

/// A subprocess whose line is well formed, before its channel is compiled.
struct Request {
    line: usize,
    subprocess: Subprocess,
    powers: [Option<usize>; 2],
}

impl Order {
    /// The order's own parameters go on top of `parameters`, and hold for all of the file.
    pub fn answer(source: &Source, parameters: Parameters, labels: Labels) -> Self {
        let (dialect, complaint) = Dialect::of(source);
        let mut settings = Settings::new(parameters);
        let mut reader = Reader {
            dialect,
            labels,
            count: 0,
            taken: FxHashSet::default(),
            indices: FxHashMap::default(),
            channels: Vec::new(),
        };
        let (mut answers, mut requests) = (Vec::new(), Vec::new());
        let mut sound = true;
        for (index, line) in source.lines.iter().enumerate() {
            let answer = if line.is_comment() {
                Ok(Answer::Comment)
            } else if line.is_subprocess() {
                reader.request(index, line, &settings).map(|request| {
                    let label = request.subprocess.label;
                    requests.push(request);
                    Answer::Label(label)
                })
            } else {
                let before = (!requests.is_empty()).then(|| settings.parameters.clone());
                let applied = settings.apply(line, &source.path).and_then(|()| {
                    if before.is_some_and(|before| before != settings.parameters) {
                        return Err("parameters cannot change after the first subprocess".into());
                    }
                    reader.check_recorded_setting(line)
                });
                sound &= applied.is_ok();
                applied.map(|()| Answer::Accepted)
            };
            answers.push(answer.unwrap_or_else(Answer::Refused));
        }

        let parameters = settings.parameters;
        let model = complaint.and_then(|()| {
            if reader.count == 0 {
                return Err("it has no subprocess".into());
            }
            match parameters.overruled(Some(CONTRADICTION)).next() {
                Some(contradiction) if gives_electroweak_inputs(source) => Err(contradiction),
                _ => Ok(parameters.resolve()?.0),
            }
        });
        let mut order = Self {
            dialect,
            answers,
            fault: model.clone().err(),
            subprocesses: Vec::new(),
            parameters,
            channels: reader.channels,
            model: model.unwrap_or_default(),
            compiled: Vec::new(),
        };
        let mut withhold = !sound || order.fault.is_some();
        if !withhold {
            order.compile(requests);
            withhold = dialect.whizard && order.refused().next().is_some();
        }
        for answer in &mut order.answers {
            if withhold && matches!(answer, Answer::Label(_)) {
                *answer = Answer::Withheld;
            }
        }
        order
    }

    fn compile(&mut self, requests: Vec<Request>) {
        let compile = |channel: &Channel| {
            self.parameters.admit(channel)?;
            channel.compile(&self.model)
        };
        self.compiled = self.channels.iter().map(compile).collect();
        for request in requests {
            let index = request.subprocess.channel;
            // With two quark lines, a mass or CKM element that is still 0 leaves graphs of higher
            // electroweak order. A power shows that those are not meant, so the label can wait.
            let compiled = self.compiled[index].clone().or_else(|reason| {
                let channel = &self.channels[index];
                let waits = request.powers != [None; 2] && self.parameters.admit(channel).is_ok();
                let stand_in = waits.then(|| channel.stand_in(&self.model));
                stand_in.flatten().ok_or(reason)
            });
            match compiled.and_then(|compiled| check_powers(&compiled, request.powers)) {
                Ok(()) => self.subprocesses.push(request.subprocess),
                Err(reason) => self.answers[request.line] = Answer::Refused(reason),
            }
        }
    }

    /// The index of each refused line, and the reason.
    fn refused(&self) -> impl Iterator<Item = (usize, &str)> {
        let answers = self.answers.iter().enumerate();
        answers.filter_map(|(index, answer)| match answer {
            Answer::Refused(reason) => Some((index, reason.as_str())),
            _ => None,
        })
    }

    /// Why the order is refused, one reason to a line, if it is.
    pub fn refusal(&self, source: &Source) -> Option<String> {
        let name = source.path.display();
        let of_line = |(index, reason): (usize, &str)| {
            let Line { number, text, .. } = &source.lines[index];
            format!("{name}: line {number}: {}: {reason}", quoted(text))
        };
        let mut reasons: Vec<String> = self.refused().take(MOST_REASONS).map(of_line).collect();
        match self.refused().skip(MOST_REASONS).count() {
            0 => {}
            more => reasons.push(format!("{name}: {more} more lines are refused")),
        }
        reasons.extend(self.fault.iter().map(|fault| format!("{name}: {fault}")));
        (!reasons.is_empty()).then(|| reasons.join("\n"))
    }
}

/// Inputs from a host's calls alone may contradict each other: each call had its own status.
fn gives_electroweak_inputs(source: &Source) -> bool {
    let mut keywords = source.requests().map(|line| line.setting().0);
    keywords.any(|keyword| crate::parameters::is_electroweak_input(&keyword))
}

fn check_powers(compiled: &Compiled, ordered: [Option<usize>; 2]) -> Outcome<()> {
    let powers = [
        compiled.process.alpha_s_power(),
        compiled.process.alpha_power(),
    ];
    for ((name, power), ordered) in ["alpha_s", "alpha"].into_iter().zip(powers).zip(ordered) {
        if let Some(ordered) = ordered.filter(|&ordered| ordered != power) {
            return Err(format!(
                "bornite has this tree at {name}^{power}, not {name}^{ordered}"
            ));
        }
    }
    Ok(())
}

/// Reads subprocess lines, numbering them and their distinct channels.
struct Reader {
    dialect: Dialect,
    labels: Labels,
    count: i32,
    taken: FxHashSet<i32>,
    indices: FxHashMap<Channel, usize>,
    channels: Vec<Channel>,
}

impl Reader {
    fn request(&mut self, index: usize, line: &Line, settings: &Settings) -> Outcome<Request> {
        self.count += 1;
        let channel = parse_channel(&line.text)?;
        let kind = settings.kind?;
        if kind != Kind::Tree && !settings.qcd_corrections {
            return Err("bornite has correlators for CorrectionType QCD only".into());
        }
        let doubles = 2 * channel.pdg.len().pow(2);
        if kind == Kind::SpinColour && self.dialect.short_buffer && doubles > SHORT_BUFFER {
            return Err(format!(
                "this scTree has {doubles} doubles, and WHIZARD has room for {SHORT_BUFFER}; \
                 use its OpenLoops mode"
            ));
        }
        let label = self.label(line)?;
        let channel = *self.indices.entry(channel).or_insert_with_key(|channel| {
            self.channels.push(channel.clone());
            self.channels.len() - 1
        });
        let factors = settings.factors;
        Ok(Request {
            line: index,
            subprocess: Subprocess {
                label,
                kind,
                factors,
                channel,
            },
            powers: [settings.alpha_s_power, settings.alpha_power],
        })
    }

    fn label(&mut self, line: &Line) -> Outcome<i32> {
        let answer = match (self.labels, &line.answer) {
            (Labels::From(first), _) => return Ok(first + self.count - 1),
            (Labels::Recorded, Some(answer)) => answer,
            (Labels::Recorded, None) => return Err("the contract has no answer here".into()),
        };
        let numbers: Result<Vec<i32>, _> = answer.split_whitespace().map(str::parse).collect();
        match numbers.as_deref() {
            Ok(&[1, label @ 0..=LAST_LABEL]) if self.taken.insert(label) => Ok(label),
            Ok(&[1, label @ 0..=LAST_LABEL]) => Err(format!("label {label} is used twice")),
            _ => Err(format!(
                "signed with {}; sign the order anew",
                quoted(answer)
            )),
        }
    }

    fn check_recorded_setting(&self, line: &Line) -> Outcome<()> {
        match (self.labels, &line.answer) {
            (Labels::Recorded, Some(answer)) if !answer.to_ascii_uppercase().starts_with("OK") => {
                Err(format!(
                    "signed with {}; sign the order anew",
                    quoted(answer)
                ))
            }
            _ => Ok(()),
        }
    }
}

pub(crate) fn has_subprocess(source: &Source) -> bool {
    source
        .requests()
        .any(|line| parse_channel(&line.text).is_ok())
}

fn parse_channel(text: &str) -> Outcome<Channel> {
    let words: Vec<&str> = text.split(' ').collect();
    let arrow = words.iter().position(|&word| word == "->");
    let Some(n_in @ 1..=2) = arrow.filter(|&at| at + 1 < words.len()) else {
        return Err("a subprocess is one or two PDG codes, an arrow, and PDG codes".into());
    };
    if words.len() > MOST_LEGS + 1 {
        return Err(format!("it has more than {MOST_LEGS} legs"));
    }
    let code = |word: &&str| {
        word.parse().map_err(|_| match word.contains('(') {
            true => "polarised legs are not offered through BLHA".to_owned(),
            false => format!("{} is not a PDG code", quoted(word)),
        })
    };
    let codes = words[..n_in].iter().chain(&words[n_in + 1..]);
    let pdg = codes.map(code).collect::<Outcome<_>>()?;
    Ok(Channel { n_in, pdg })
}
