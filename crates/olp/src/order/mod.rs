//! Answers each line of an order. A contract is judged again in the same way when it is opened.

mod contract;
mod dialect;
mod loops;
mod settings;
mod source;

pub(crate) use contract::save;
pub(crate) use dialect::{Conventions, Dialect};
pub(crate) use loops::LoopSource;
pub(crate) use settings::{Factors, Kind};
pub(crate) use source::OrderFile;

use crate::channel::{Channel, Compiled, Powers};
use crate::error::{Error, Quoted, Result};
use crate::parameters::{self, Name, Parameters};
use crate::provider::Loop;
use bornite::Model;
use rustc_hash::{FxHashMap, FxHashSet};
use settings::Settings;
use source::Line;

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
    /// Labels count from this number, in the order of the file.
    From(i32),
    /// Labels are those in the contract's answers.
    Recorded,
}

/// The purpose of the answers decides whether a provider of loops must be started.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Sign,
    Start,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Answer {
    Comment,
    Accepted,
    Label(i32),
    Refused(Error),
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
    /// A loop is computed by this subprocess of a provider.
    pub provided: Option<Loop>,
}

pub(crate) struct Order {
    pub dialect: Dialect,
    /// Each line of the source has one answer.
    pub answers: Vec<Answer>,
    /// A reason to refuse the file that belongs to none of its lines.
    pub fault: Option<Error>,
    /// The order's loops, if it has any, come from this provider.
    loop_source: Option<LoopSource>,
    pub subprocesses: Vec<Subprocess>,
    pub parameters: Parameters,
    pub channels: Vec<Channel>,
    /// The model that `compiled` belongs to.
    pub model: Model,
    /// Each channel has its process, or the reason why it has none.
    pub compiled: Vec<Result<Compiled>>,
}

/// A subprocess whose line is well formed, before its channel is compiled.
struct SubprocessRequest {
    line: usize,
    subprocess: Subprocess,
}

impl Order {
    /// The order's own parameters go on top of `parameters`, and hold for all of the file.
    pub fn answer(
        source: &OrderFile,
        parameters: Parameters,
        labels: Labels,
        purpose: Purpose,
    ) -> Self {
        let (dialect, complaint) = Dialect::of(source);
        let mut settings = Settings::new(parameters);
        let mut reader = OrderReader {
            dialect,
            labels,
            count: 0,
            taken: FxHashSet::default(),
            indices: FxHashMap::default(),
            channels: Vec::new(),
        };
        let (mut answers, mut requests) = (Vec::new(), Vec::new());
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
                settings.apply(line, source).and_then(|()| {
                    if before.is_some_and(|before| !before.same_values(&settings.parameters)) {
                        return Err(Error::LateParameter);
                    }
                    reader
                        .check_recorded_setting(line)
                        .map(|()| Answer::Accepted)
                })
            };
            answers.push(answer.unwrap_or_else(Answer::Refused));
        }

        let has_loops = requests.iter().any(|r| r.subprocess.kind == Kind::Loop);
        let loop_source = LoopSource::of(source).filter(|_| has_loops);
        let mut sound = true;
        for (line, answer) in source.lines.iter().zip(&mut answers) {
            match answer {
                // The provider of loops has the word on those.
                Answer::Refused(Error::UnknownKeyword(_))
                    if loop_source.is_some() && !line.is_refused() =>
                {
                    *answer = Answer::Accepted;
                }
                Answer::Refused(_) => sound &= line.is_subprocess(),
                _ => {}
            }
        }

        let parameters = settings.parameters;
        let model = complaint.and_then(|()| {
            if reader.count == 0 {
                return Err(Error::NoSubprocess);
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
            loop_source,
            subprocesses: Vec::new(),
            parameters,
            channels: reader.channels,
            model: model.unwrap_or_default(),
            compiled: Vec::new(),
        };
        let mut withhold = !sound || order.fault.is_some();
        if !withhold {
            order.fault = order.compile(requests, source, purpose).err();
            withhold =
                order.fault.is_some() || (dialect.whizard && order.refused().next().is_some());
        }
        for answer in &mut order.answers {
            if withhold && matches!(answer, Answer::Label(_)) {
                *answer = Answer::Withheld;
            }
        }
        order
    }

    /// Finds each subprocess its tree or its provider. It fails if there is no talking to that.
    fn compile(
        &mut self,
        requests: Vec<SubprocessRequest>,
        source: &OrderFile,
        purpose: Purpose,
    ) -> Result<()> {
        let compile = |channel: &Channel| channel.compile(&self.model);
        self.compiled = self.channels.iter().map(compile).collect();
        let loops = requests.iter().filter(|r| r.subprocess.kind == Kind::Loop);
        let wanted: Vec<_> = loops
            .map(|r| (r.line, &self.channels[r.subprocess.channel]))
            .collect();
        let mut provided = match &self.loop_source {
            Some(loops) => loops
                .ask(source, &wanted, purpose == Purpose::Start)?
                .into_iter(),
            None => Vec::new().into_iter(),
        };
        for SubprocessRequest { line, subprocess } in requests {
            let provided = match (subprocess.kind, &self.compiled[subprocess.channel]) {
                // A loop is checked against its tree, so it needs one.
                (Kind::Loop, tree) => (provided.next().unwrap_or(Err(Error::NoLoopProvider)))
                    .and_then(|found| tree.as_ref().map(|_| Some(found)).map_err(Clone::clone)),
                (_, Ok(_)) => Ok(None),
                (_, Err(reason)) => Err(reason.clone()),
            };
            match provided {
                Ok(provided) => self.subprocesses.push(Subprocess {
                    provided,
                    ..subprocess
                }),
                Err(reason) => self.answers[line] = Answer::Refused(reason),
            }
        }
        Ok(())
    }

    /// Gives the index of each refused line, and the reason.
    fn refused(&self) -> impl Iterator<Item = (usize, &Error)> {
        let answers = self.answers.iter().enumerate();
        answers.filter_map(|(index, answer)| match answer {
            Answer::Refused(reason) => Some((index, reason)),
            _ => None,
        })
    }

    /// Fails with the reasons if the order is refused.
    pub fn verdict(&self, source: &OrderFile) -> Result<()> {
        let of_line = |(index, reason): (usize, &Error)| {
            let Line { number, text, .. } = &source.lines[index];
            (reason.clone()).at(format_args!("line {number}: {}", Quoted::from(&**text)))
        };
        let more = self.refused().skip(MOST_REASONS).count();
        let reasons = (self.refused().take(MOST_REASONS).map(of_line))
            .chain((more > 0).then_some(Error::MoreRefusals(more)))
            .chain(self.fault.clone());
        let reasons: Vec<Error> = reasons.map(|r| r.at(source.path.display())).collect();
        if reasons.is_empty() {
            Ok(())
        } else {
            Err(Error::Several(reasons))
        }
    }

    /// Writes the text of the order's contract.
    pub fn contract(&self, source: &OrderFile) -> String {
        contract::write(source, self)
    }
}

/// Inputs from a host's calls alone may contradict each other: each call had its own status.
fn gives_electroweak_inputs(source: &OrderFile) -> bool {
    let mut names = (source.requests()).map(|line| parameters::parse_name(&line.setting().0));
    names.any(|name| matches!(name, Name::Electroweak(_) | Name::AlphaOfScheme(_)))
}

/// Reads subprocess lines, numbering them and their distinct channels.
struct OrderReader {
    dialect: Dialect,
    labels: Labels,
    count: i32,
    taken: FxHashSet<i32>,
    indices: FxHashMap<Channel, usize>,
    channels: Vec<Channel>,
}

impl OrderReader {
    fn request(
        &mut self,
        index: usize,
        line: &Line,
        settings: &Settings,
    ) -> Result<SubprocessRequest> {
        self.count += 1;
        let channel = parse_legs(&line.text, settings.parameters.selection.powers)?;
        let kind = settings.kind.clone()?;
        if !(matches!(kind, Kind::Tree | Kind::Loop) || settings.qcd_corrections) {
            return Err(Error::Lacks(
                "charge correlators, and takes CorrectionType QCD only",
            ));
        }
        let doubles = 2 * channel.pdg.len().pow(2);
        if kind == Kind::SpinColour && self.dialect.short_buffer && doubles > SHORT_BUFFER {
            return Err(Error::ShortBuffer(doubles, SHORT_BUFFER));
        }
        let label = self.label(line)?;
        let channel = *self.indices.entry(channel).or_insert_with_key(|channel| {
            self.channels.push(channel.clone());
            self.channels.len() - 1
        });
        let factors = settings.factors;
        Ok(SubprocessRequest {
            line: index,
            subprocess: Subprocess {
                label,
                kind,
                factors,
                channel,
                provided: None,
            },
        })
    }

    fn label(&mut self, line: &Line) -> Result<i32> {
        let answer = match (self.labels, &line.answer) {
            (Labels::From(first), _) => return Ok(first + self.count - 1),
            (Labels::Recorded, Some(answer)) => answer,
            (Labels::Recorded, None) => return Err(Error::Unanswered),
        };
        let numbers: Option<Vec<i32>> = answer.split_whitespace().map(|n| n.parse().ok()).collect();
        match numbers.as_deref() {
            Some(&[1, label @ 0..=LAST_LABEL]) if self.taken.insert(label) => Ok(label),
            Some(&[1, label @ 0..=LAST_LABEL]) => Err(Error::RepeatedLabel(label)),
            _ => Err(Error::RecordedRefusal(answer.as_str().into())),
        }
    }

    fn check_recorded_setting(&self, line: &Line) -> Result<()> {
        match (self.labels, &line.answer) {
            (Labels::Recorded, Some(answer)) if line.is_refused() => {
                Err(Error::RecordedRefusal(answer.as_str().into()))
            }
            _ => Ok(()),
        }
    }
}

pub(crate) fn has_subprocess(source: &OrderFile) -> bool {
    (source.requests()).any(|line| parse_legs(&line.text, Powers::default()).is_ok())
}

fn parse_legs(text: &str, powers: Powers) -> Result<Channel> {
    let words: Vec<&str> = text.split(' ').collect();
    let arrow = words.iter().position(|&word| word == "->");
    let Some(n_in @ 1..=2) = arrow.filter(|&at| at + 1 < words.len()) else {
        return Err(Error::Expected(
            "one or two PDG codes, an arrow, and PDG codes",
        ));
    };
    let code = |word: &&str| {
        word.parse().map_err(|_| match word.contains('(') {
            true => Error::Lacks("polarised legs in BLHA"),
            false => Error::malformed(word, "a PDG code"),
        })
    };
    let codes = words[..n_in].iter().chain(&words[n_in + 1..]);
    Channel::new(n_in, codes.map(code).collect::<Result<_>>()?, powers)
}
