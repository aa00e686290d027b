//! MadGraph's `set` commands, as the entries of a parameter card that they change.

use anyhow::{Context, Result, bail};
use std::fmt;

/// The entries of MadGraph's Standard Model, whose names hold where a card's comments give none.
const STANDARD_NAMES: &str = "block sminputs\n1 0 # aewm1\n2 0 # gf\n3 0 # as\n\
    block mass\n4 0 # mc\n5 0 # mb\n6 0 # mt\n11 0 # me\n13 0 # mm\n15 0 # mta\n23 0 # mz\n24 0 # mw\n25 0 # mh\n\
    block yukawa\n4 0 # ymc\n5 0 # ymb\n6 0 # ymt\n11 0 # yme\n13 0 # ymm\n15 0 # ymtau\n\
    block wolfenstein\n1 0 # lamws\n2 0 # aws\n3 0 # rhows\n4 0 # etaws\n\
    decay 6 0 # wt\ndecay 23 0 # wz\ndecay 24 0 # ww\ndecay 25 0 # wh";

/// An entry of one of these blocks means the same without the others. Quark mixing does not.
const SEPARATE: [&str; 4] = ["sminputs", "mass", "yukawa", "decay"];

/// One line of a card, in small letters. The widths count as a block `decay`.
#[derive(Clone)]
struct Entry {
    block: String,
    key: String,
    value: String,
    /// The first word of its comment.
    name: String,
}

fn entries(card: &str) -> Vec<Entry> {
    let (mut all, mut block) = (Vec::new(), String::new());
    for line in card.to_ascii_lowercase().split(['\n', '\r']) {
        let (numbers, comment) = line.split_once('#').unwrap_or((line, ""));
        let name = comment.split_whitespace().next().unwrap_or_default();
        let mut add = |block: &str, key: String, value: &str| {
            all.push(Entry {
                block: block.into(),
                key,
                value: value.into(),
                name: name.into(),
            });
        };
        match Vec::from_iter(numbers.split_whitespace())[..] {
            ["block", own, ..] => block = own.into(),
            ["decay", key, value, ..] => {
                add("decay", key.into(), value);
                block.clear();
            }
            [ref key @ .., value] if !key.is_empty() && !block.is_empty() => {
                add(&block, key.join(" "), value)
            }
            _ => {}
        }
    }
    all
}

/// The changes of one launch to a card.
pub struct Edits {
    old: Vec<Entry>,
    new: Vec<Entry>,
}

impl Edits {
    pub fn new(card: &str) -> Self {
        Self {
            old: entries(card),
            new: Vec::new(),
        }
    }

    /// Takes the words after `set`: a name or a block with its key, and then a value.
    pub fn set(&mut self, words: &[&str]) -> Result<()> {
        let words = words.strip_prefix(&["param_card"]).unwrap_or(words);
        if words.iter().any(|word| word.starts_with("scan")) {
            bail!("bornite makes no scan; write a launch for each value");
        } else if words.last().is_some_and(|word| word.starts_with("auto")) {
            bail!("bornite does not compute widths; write the value");
        }
        let (value, address) = words
            .split_last()
            .filter(|(_, address)| !address.is_empty())
            .context("write \"set NAME VALUE\" or \"set BLOCK KEY VALUE\"")?;
        let value = crate::options::number(value)?;
        let (block, key) = match address {
            [name] => (None, name.to_string()),
            ["width", key @ ..] => (Some("decay"), key.join(" ")),
            _ => (Some(address[0]), address[1..].join(" ")),
        };
        let is_meant = |own: &&Entry| match block {
            Some(block) => own.block == block && (own.key == key || own.name == key),
            None => own.name == key,
        };
        // A number of the old card may mean what the standard name does not, as SMINPUTS 1 does.
        let mut standard = entries(STANDARD_NAMES);
        standard.retain(|own| {
            let is_named = |old: &Entry| {
                (&old.block, &old.key) == (&own.block, &own.key) && !old.name.is_empty()
            };
            own.block != "sminputs" || !self.old.iter().any(is_named)
        });
        let entry = self.old.iter().chain(&standard).find(is_meant).cloned();
        let mut entry = entry.context("the parameter card has no such entry")?;
        entry.value = format!("{value:e}");
        self.new
            .retain(|own| (&own.block, &own.key) != (&entry.block, &entry.key));
        self.new.push(entry);
        Ok(())
    }

    /// Gives the changed entries as a card, if there are any.
    pub fn card(&self) -> Option<String> {
        let is_needed = |old: &&Entry| {
            let mut changed = self
                .new
                .iter()
                .filter(|new| new.block == old.block)
                .peekable();
            !SEPARATE.contains(&&*old.block)
                && changed.peek().is_some()
                && changed.all(|new| new.key != old.key)
        };
        let mut all = Vec::from_iter(self.new.iter().chain(self.old.iter().filter(is_needed)));
        all.sort_by_key(|entry| &entry.block);
        let mut text = String::new();
        for (
            at,
            Entry {
                block,
                key,
                value,
                name,
            },
        ) in all.iter().enumerate()
        {
            if block == "decay" {
                text += "decay ";
            } else if at == 0 || all[at - 1].block != *block {
                text += &format!("block {block}\n");
            }
            text += &format!("{key} {value} # {name}\n");
        }
        (!text.is_empty()).then_some(text)
    }
}

/// The changes as MadGraph tells of them in a header.
impl fmt::Display for Edits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let command =
            |own: &Entry| format!("set param_card {} {} {}", own.block, own.key, own.value);
        f.write_str(&Vec::from_iter(self.new.iter().map(command)).join("; "))
    }
}
