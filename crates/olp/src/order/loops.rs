//! The loops of an order, which a second provider answers for.

use super::settings::{self, Kind};
use super::source::{Line, OrderFile, file_name};
use super::{LAST_LABEL, parse_legs};
use crate::channel::{Channel, Powers};
use crate::error::{Error, Result};
use crate::parameters::{Name, Scale, parse_name};
use crate::provider::{self, Loop, LoopRequest};
use std::path::PathBuf;

/// The keyword and the environment variable that name the provider's library.
const LIBRARY: (&str, &str) = ("LoopProvider", "BORNITE_OLP_LOOPS");
/// This keyword and this environment variable name a contract that the provider's own program has
/// signed.
const CONTRACT: (&str, &str) = ("LoopContract", "BORNITE_OLP_LOOP_CONTRACT");

pub(crate) struct LoopSource {
    library: PathBuf,
    contract: Option<PathBuf>,
    /// The settings that came from the environment, which the contract must record.
    pub unwritten: Vec<String>,
}

impl LoopSource {
    /// Finds the source of loops that the order or else the environment names.
    pub fn of(source: &OrderFile) -> Option<Self> {
        let mut unwritten = Vec::new();
        let mut named = |(keyword, variable): (&str, &str)| {
            let written = source.value(&keyword.to_ascii_lowercase());
            written.map(file_name).or_else(|| {
                let path = PathBuf::from(std::env::var_os(variable).filter(|v| !v.is_empty())?);
                unwritten.push(format!("Extra {keyword} {}", super::source::escaped(&path)));
                Some(path)
            })
        };
        Some(Self {
            library: named(LIBRARY)?,
            contract: named(CONTRACT),
            unwritten,
        })
    }

    /// Gives the provider's subprocess for each of `wanted`, which are a line's index and its
    /// channel.
    pub fn ask(
        &self,
        source: &OrderFile,
        wanted: &[(usize, &Channel)],
        start: bool,
    ) -> Result<Vec<Result<Loop>>> {
        let settings = source.requests().filter(|line| !line.is_subprocess());
        let names: Vec<Name> = settings.map(|line| parse_name(&line.setting().0)).collect();
        if names.contains(&Name::Scale(Scale::Regulator)) {
            return Err(Error::Lacks("mureg in an order; set it by a call"));
        }
        let in_context = |error: Error| error.at(self.library.display());
        let reply = provider::negotiate(&LoopRequest {
            library: &self.library,
            contract: self.contract.as_deref(),
            order: &order_of_loops(source, wanted),
            order_sets: &|name| match parse_name(name) {
                Name::Irrelevant => false,
                name => names.contains(&name),
            },
            start,
        })
        .map_err(in_context)?;
        let contract = OrderFile::parse(&self.library, &reply.contract)?;
        let offers = offers(&contract);
        let is_strong = (source.requests().map(Line::setting))
            .all(|(key, value)| key != "correctiontype" || value.eq_ignore_ascii_case("QCD"));
        let find = |&(_, channel): &(usize, &Channel)| {
            let offer = offers.iter().find(|offer| offer.0.agrees_with(channel));
            let answer = offer
                .and_then(|offer| offer.1)
                .ok_or(Error::ProviderIsSilent)?;
            let numbers: Option<Vec<i32>> =
                answer.split_whitespace().map(|n| n.parse().ok()).collect();
            match numbers.as_deref() {
                Some(&[1, label @ 0..=LAST_LABEL]) => Ok(Loop {
                    library: reply.library,
                    label,
                    is_strong,
                }),
                _ => Err(Error::ProviderRefuses(answer.into())),
            }
        };
        let loops: Vec<_> = wanted.iter().map(find).collect();
        let mut settings = contract.requests().filter(|line| !line.is_subprocess());
        match (reply.verdict, settings.find(|line| line.is_refused())) {
            (Err(_), Some(line)) => {
                let answer = line.answer.as_deref().unwrap_or_default();
                Err(Error::ProviderRefuses(answer.into()).at(&line.text))
            }
            (Err(error), None) if loops.iter().all(Result::is_ok) => Err(in_context(error)),
            _ => Ok(loops),
        }
    }
}

/// Gives the order without its trees, and without the settings that only bornite knows.
fn order_of_loops(source: &OrderFile, wanted: &[(usize, &Channel)]) -> String {
    let passed_on = |(index, line): (usize, &Line)| {
        if line.is_comment() || line.is_subprocess() {
            let is_loop = wanted.binary_search_by_key(&index, |w| w.0).is_ok();
            return is_loop.then(|| line.text.clone());
        }
        match line.setting() {
            (keyword, kind) if keyword == "amplitudetype" => {
                (settings::kind(kind) == Ok(Ok(Kind::Loop))).then(|| line.text.clone())
            }
            (keyword, name) if keyword == "modelfile" => {
                Some(format!("ModelFile {}", source.find(name).display()))
            }
            (keyword, _) => {
                let own = "loopprovider loopcontract conventions answerfile precision \
                           accuracy_target momentum_tolerance memory_limit";
                (!own.split(' ').any(|own| own == keyword)).then(|| line.text.clone())
            }
        }
    };
    let lines = source.lines.iter().enumerate().filter_map(passed_on);
    lines.map(|line| line + "\n").collect()
}

/// Lists the loops of a provider's contract, each with its answer.
fn offers(contract: &OrderFile) -> Vec<(Channel, Option<&str>)> {
    let (mut is_loop, mut powers) = (true, Powers::default());
    let mut offers = Vec::new();
    for line in contract.requests() {
        let (keyword, value) = line.setting();
        if let Ok(channel) = parse_legs(&line.text, powers) {
            offers.extend(is_loop.then_some((channel, line.answer.as_deref())));
        } else if keyword == "amplitudetype" {
            is_loop = settings::kind(value) == Ok(Ok(Kind::Loop));
        } else if let Some(Ok((coupling, power))) = settings::power(&keyword, value) {
            powers[coupling as usize] = Some(power);
        }
    }
    offers
}
