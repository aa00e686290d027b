//! `bornite reweight`: an event file with a further weight for each change of parameters.

mod card;
mod edits;

use crate::events::{Cause, Evaluated, Evaluator, EventFile, EventOptions, Refusal, Summary};
use crate::lhe::{Block, NewWeights};
use crate::options::{Changes, Numerics, assignment};
use crate::output::note;
use anyhow::{Context, Result, bail};
use card::ReweightCard;
use flate2::{Compression, write::GzEncoder};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// Why events that were made at NLO are refused.
const NOT_TREES: &str =
    "no ratio of trees gives the new weights; --approximate takes it all the same";

/// The user chooses what happens to an event that has no ratio.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Unevaluated {
    /// Stop, and write no file
    Stop,
    /// Its old weight
    Keep,
    /// The weight 0
    Zero,
}

/// One new weight.
struct Variation {
    name: String,
    /// What the header says of it.
    description: String,
    changes: Changes,
}

impl Variation {
    fn new(name: &str, changes: Changes) -> Self {
        Self {
            name: NewWeights::id(name),
            description: changes.to_string(),
            changes,
        }
    }
}

#[derive(clap::Args)]
pub struct Arguments {
    /// A Les Houches event file, plain or gzipped, or - for standard input
    file: PathBuf,
    /// The file to write; it is gzipped if its name ends in .gz
    #[arg(long, short, value_name = "FILE", required_unless_present = "in_place")]
    output: Option<PathBuf>,
    /// Replace the input
    #[arg(long, conflicts_with = "output")]
    in_place: bool,
    /// The new parameters: an SLHA card, read on top of the events' own
    #[arg(long, value_name = "FILE")]
    card: Option<PathBuf>,
    /// A new parameter, as in --set 'width(23)=2.6'; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<(String, f64)>,
    /// The name of the weight that --card and --set make [default: what they change]
    #[arg(long)]
    name: Option<String>,
    /// A further weight, with a card, assignments or both: --variation wide 'width(23)=2.6 width(24)=2.2'; may be repeated
    #[arg(long, num_args = 2, value_names = ["NAME", "CHANGES"])]
    variation: Vec<String>,
    /// Take the new weights from MadGraph's reweight_card.dat
    #[arg(long, value_name = "FILE", conflicts_with_all = ["card", "set", "name", "variation", "helicities"])]
    reweight_card: Option<PathBuf>,
    /// The card that the events were made with [default: the file's own]
    #[arg(long, value_name = "FILE")]
    base_card: Option<PathBuf>,
    /// A parameter that the events were made with; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    base_set: Vec<(String, f64)>,
    /// What an event gets that cannot be evaluated
    #[arg(long, default_value = "stop")]
    unevaluated: Unevaluated,
    #[command(flatten)]
    numerics: Numerics,
    #[command(flatten)]
    events: EventOptions,
}

impl Arguments {
    /// Lists the new weights that the options name.
    fn variations(&self) -> Result<Vec<Variation>> {
        let (card, set) = (self.card.clone(), self.set.clone());
        let (first, mut all) = (
            Changes {
                card,
                set,
                entries: None,
            },
            Vec::new(),
        );
        if first.card.is_some() || !first.set.is_empty() {
            let name = self.name.clone().unwrap_or(first.to_string());
            all.push(Variation::new(&name, first));
        } else if self.variation.is_empty() && self.reweight_card.is_none() || self.name.is_some() {
            bail!(
                "nothing changes: give a weight its --card or --set, or use --variation or --reweight-card"
            );
        }
        for [name, changes] in self.variation.as_chunks().0 {
            let changes = changes
                .parse()
                .with_context(|| format!("--variation {name}"))?;
            all.push(Variation::new(name, changes));
        }
        Ok(all)
    }

    pub fn run(mut self, out: &mut impl Write) -> Result<()> {
        let (mut variations, file) = (self.variations()?, EventFile::open(&self.file)?);
        if let Some(path) = &self.reweight_card {
            let card = ReweightCard::read(path, &file.header, self.base_card.as_deref())?;
            (variations, self.events.helicities) = (card.variations, card.by_helicity);
        }
        if file.is_utf16 {
            bail!(
                "{} is UTF-16, which no generator reads; save it as UTF-8",
                self.file.display()
            );
        }
        if file.header.is_nlo() && !self.events.approximate {
            let name = self.file.display();
            bail!("the header of {name} shows events made at NLO, so {NOT_TREES}");
        }
        let target = self.target()?;
        let evaluator = self.evaluator(&file, &variations)?;
        let names = variations
            .iter()
            .map(|own| (&own.name[..], &own.description[..]));
        let (weights, header) = NewWeights::declare(&file.header, &names.collect::<Vec<_>>())?;
        // At leading order, only the interferences that MadGraph's commands name are negative.
        let may_be_negative = self.events.approximate
            || self.events.orders.is_some()
            || !file.header.banner.commands.is_empty();

        let unwritable = || format!("cannot write {}", target.display());
        let is_packed = self
            .output
            .as_ref()
            .unwrap_or(&self.file)
            .extension()
            .is_some_and(|end| end.eq_ignore_ascii_case("gz"));
        let pack = |text: Vec<u8>| if is_packed { gzipped(&text) } else { Ok(text) };
        let mut draft = draft(&target).with_context(unwritable)?;
        draft.write_all(&pack(header)?).with_context(unwritable)?;
        let work = |block: &Block| -> Result<_> {
            let evaluated = evaluator.evaluate(block);
            let mut events = block.records.iter().zip(&evaluated.outcomes);
            if !may_be_negative && let Some((record, _)) = events.find(|e| e.1.weight < 0.0) {
                let (event, line) = (record.index, record.line);
                bail!(
                    "event {event}, line {line}: its weight is negative, as at NLO, so {NOT_TREES}"
                );
            }
            let (values, summary) = self.weights(block, evaluated, variations.len())?;
            Ok((pack(weights.add(block, &values))?, summary))
        };
        let mut summary = Summary::default();
        let end = file.stream(&self.events, work, |result| {
            let (text, counts) = result?;
            summary.add(counts);
            draft.write_all(&text).with_context(unwritable)
        });
        end.flatten().context("no file is written")?;
        draft.as_file().sync_all().with_context(unwritable)?;
        draft.persist(&target).with_context(unwritable)?;

        evaluator.print_notes(&summary);
        if summary.refused() > 0 {
            let what = if self.unevaluated == Unevaluated::Keep {
                "their old weight"
            } else {
                "the weight 0"
            };
            note(&format!(
                "{} events have no ratio and get {what}{}",
                summary.refused(),
                summary.causes()
            ));
        }
        let names: Vec<&String> = variations.iter().map(|own| &own.name).collect();
        Ok(writeln!(
            out,
            "{}: {} events with the new weights {names:?}",
            target.display(),
            summary.events
        )?)
    }

    /// Gives the file that is written, behind any link.
    fn target(&self) -> Result<PathBuf> {
        let path = self.output.as_ref().unwrap_or(&self.file);
        let target = path.canonicalize().unwrap_or(path.clone());
        if path == Path::new("-") || target.metadata().is_ok_and(|data| !data.is_file()) {
            bail!(
                "cannot write {}: the output must be an ordinary file",
                path.display()
            );
        }
        let input = if self.file == Path::new("-") {
            Path::new("/dev/stdin")
        } else {
            &self.file
        };
        if !self.in_place && input.canonicalize().is_ok_and(|input| input == target) {
            bail!(
                "{} is the input; to replace it, use --in-place",
                path.display()
            );
        }
        Ok(target)
    }

    fn evaluator(&self, file: &EventFile, variations: &[Variation]) -> Result<Evaluator> {
        let (card, set) = (self.base_card.clone(), self.base_set.clone());
        let mut all = vec![file.parameters(
            &Changes {
                card,
                set,
                entries: None,
            },
            &self.numerics,
        )?];
        for Variation { name, changes, .. } in variations {
            let varied = all[0].varied(changes);
            all.push(varied.with_context(|| format!("the weight {name:?}"))?);
        }
        Evaluator::new(all, &file.header, &self.events)
    }

    /// Gives the new weights as `[event][variation]`.
    fn weights(
        &self,
        block: &Block,
        evaluated: Evaluated,
        variations: usize,
    ) -> Result<(Vec<f64>, Summary)> {
        let Evaluated {
            outcomes,
            values,
            mut summary,
        } = evaluated;
        let mut weights = Vec::with_capacity(outcomes.len() * variations);
        for ((record, outcome), values) in block
            .records
            .iter()
            .zip(outcomes)
            .zip(values.chunks(1 + variations))
        {
            let new = values[1..]
                .iter()
                .map(|value| outcome.weight * (value / values[0]));
            let refusal = match outcome.refusal {
                Some(refusal) => *refusal,
                None if new.clone().all(f64::is_finite) => {
                    weights.extend(new);
                    continue;
                }
                None => Refusal {
                    cause: Cause::NoRatio,
                    event: record.index,
                    line: record.line,
                    reason: format!(
                        "|M|^2 of \"{}\" is {:e} with the old parameters",
                        outcome.process, values[0]
                    ),
                },
            };
            let weight = match (refusal.cause, self.unevaluated) {
                (
                    Cause::MovedMass
                    | Cause::Malformed
                    | Cause::SelectedGraphs
                    | Cause::UnknownParameter,
                    _,
                ) => bail!("{refusal}"),
                (_, Unevaluated::Stop) => {
                    bail!("{refusal}\n(--unevaluated keep or zero gives such events a weight)")
                }
                (_, Unevaluated::Keep) => outcome.weight,
                (_, Unevaluated::Zero) => 0.0,
            };
            weights.extend(std::iter::repeat_n(weight, variations));
            summary.refuse(&refusal);
        }
        Ok((weights, summary))
    }
}

/// Gives a file beside `target` that vanishes unless it is given that name.
fn draft(target: &Path) -> io::Result<NamedTempFile> {
    let folder = target.parent().unwrap_or(Path::new(""));
    let mut builder = tempfile::Builder::new();
    let draft = builder
        .prefix("bornite-")
        .suffix(".part")
        .make_in(folder, |path| std::fs::File::create_new(path))?;
    if let Ok(old) = target.metadata() {
        draft.as_file().set_permissions(old.permissions())?;
    }
    Ok(draft)
}

/// Packs text as one member of a gzip file. Members follow each other, so threads can pack blocks
/// side by side.
fn gzipped(text: &[u8]) -> io::Result<Vec<u8>> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(text)?;
    encoder.finish()
}
