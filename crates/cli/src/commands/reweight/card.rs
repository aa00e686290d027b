//! MadGraph's `reweight_card.dat`: a weight for each `launch`, with the answers that follow it.

use super::Variation;
use super::edits::Edits;
use crate::lhe::{Header, NewWeights};
use crate::options::Changes;
use anyhow::{Context, Result, bail, ensure};
use std::path::{Path, PathBuf};

/// The weights that a card asks for.
pub struct ReweightCard {
    pub variations: Vec<Variation>,
    /// Whether the events' helicities are used, which is MadGraph's default.
    pub by_helicity: bool,
}

struct Launch {
    name: Option<String>,
    info: Option<String>,
    card: Option<PathBuf>,
    edits: Edits,
}

struct Reader<'a> {
    folder: &'a Path,
    /// The text of the parameter card that the events were made with.
    old_card: &'a str,
    launches: Vec<Launch>,
    by_helicity: bool,
    /// The setting of `by_helicity` that the launches so far had.
    launched_with: Option<bool>,
}

impl ReweightCard {
    pub fn read(path: &Path, header: &Header, base_card: Option<&Path>) -> Result<Self> {
        let old_card = match base_card {
            Some(card) => bornite::read_text(card)?,
            None => String::from_utf8_lossy(header.card().unwrap_or_default()).into_owned(),
        };
        let mut reader = Reader {
            folder: path.parent().unwrap_or(Path::new("")),
            old_card: &old_card,
            launches: Vec::new(),
            by_helicity: true,
            launched_with: None,
        };
        for (number, line) in (1..).zip(bornite::read_text(path)?.lines()) {
            let statements = line.split('#').next().unwrap_or_default().split(';');
            for statement in statements.map(str::trim) {
                let place = || format!("{}: line {number}: {statement:?}", path.display());
                reader.take(statement).with_context(place)?;
            }
        }
        let by_helicity = reader.launched_with;
        let by_helicity =
            by_helicity.with_context(|| format!("{} has no launch", path.display()))?;
        let mut number = last_number(header);
        let variation = |launch: Launch| {
            let changes = Changes {
                card: launch.card,
                set: Vec::new(),
                entries: launch.edits.card(),
            };
            let name = launch.name.unwrap_or_else(|| {
                number += 1;
                format!("rwgt_{number}")
            });
            let told = format!("{changes} {}", launch.edits).trim().to_owned();
            let told = if told.is_empty() {
                "no change".into()
            } else {
                told
            };
            Variation {
                name: NewWeights::id(&name),
                description: launch.info.unwrap_or(told),
                changes,
            }
        };
        let variations = reader.launches.into_iter().map(variation).collect();
        Ok(Self {
            variations,
            by_helicity,
        })
    }
}

/// Gives the highest N of the header's weights `rwgt_N`, after which unnamed ones count on.
fn last_number(header: &Header) -> u64 {
    let text = String::from_utf8_lossy(&header.text);
    let number = |rest: &str| rest.split_once(['\'', '"'])?.0.parse::<u32>().ok();
    text.split("rwgt_")
        .skip(1)
        .filter_map(number)
        .max()
        .unwrap_or(0)
        .into()
}

impl Reader<'_> {
    fn take(&mut self, statement: &str) -> Result<()> {
        let small = statement.to_ascii_lowercase().replace('=', " ");
        match Vec::from_iter(small.split_whitespace())[..] {
            [] | ["done" | "0"] => {}
            ["launch", ..] => self.launch(statement.get("launch".len()..).unwrap_or_default())?,
            ["change", "helicity", "true" | "t" | ".true." | "1"] => self.by_helicity = true,
            ["change", "helicity", "false" | "f" | ".false." | "0"] => self.by_helicity = false,
            ["change", "helicity", ..] => bail!("only True or False may follow"),
            // These say where and how fast MadGraph works, or name what bornite does anyway.
            ["change", "rwgt_dir" | "multicore", ..]
            | ["change", "mode", "lo"]
            | ["change", "output", "default"] => {}
            ["change", what, ..] => bail!(
                "bornite cannot change {what} so; it gives the ratio of trees for new parameters of \
                 the same process and model"
            ),
            ["set", ref words @ ..] => {
                let launch = self
                    .launches
                    .last_mut()
                    .context("it stands before any launch")?;
                launch.edits.set(words)?;
            }
            _ => self.replace_card(statement.trim_matches(['"', '\'']))?,
        }
        Ok(())
    }

    fn launch(&mut self, options: &str) -> Result<()> {
        ensure!(
            *self.launched_with.get_or_insert(self.by_helicity) == self.by_helicity,
            "an earlier launch has another \"change helicity\"; put them into two cards"
        );
        let (mut name, mut info) = (None, None);
        for option in options
            .split(" -")
            .map(str::trim)
            .filter(|own| !own.is_empty())
        {
            let (key, value) = option.split_once(['=', ' ']).unwrap_or((option, ""));
            let value = value.trim_matches([' ', '=', '"', '\'']);
            match key.to_ascii_lowercase().as_str() {
                "-rwgt_name" if !value.is_empty() => name = Some(value.to_owned()),
                "-rwgt_info" => info = Some(value.to_owned()),
                "f" => {}
                _ => bail!("launch takes only --rwgt_name=NAME and --rwgt_info=TEXT"),
            }
        }
        let edits = Edits::new(self.old_card);
        self.launches.push(Launch {
            name,
            info,
            card: None,
            edits,
        });
        Ok(())
    }

    /// Takes a line that is the path of a parameter card, from here or from the card's own folder.
    fn replace_card(&mut self, path: &str) -> Result<()> {
        let mut paths = [PathBuf::from(path), self.folder.join(path)].into_iter();
        let path = paths.find(|path| path.is_file());
        let path =
            path.context("it is none of launch, set and change, and no file has this path")?;
        let launch = self
            .launches
            .last_mut()
            .context("it stands before any launch")?;
        ensure!(
            launch.card.is_none() && launch.edits.card().is_none(),
            "this card would undo the lines before it; put it first in its launch"
        );
        launch.edits = Edits::new(&bornite::read_text(&path)?);
        launch.card = Some(path);
        Ok(())
    }
}
