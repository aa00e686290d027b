//! `bornite olp`: the contract phase of the Binoth Les Houches Accord.

use anyhow::Result;
use std::io::Write;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The order file that the host wrote
    order: PathBuf,
    /// Where to write the contract [default: the order's AnswerFile, or else its name with .olc]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Arguments {
    pub fn run(self, out: &mut impl Write) -> Result<()> {
        let contract = self
            .output
            .unwrap_or_else(|| bornite_olp::contract_path(&self.order));
        let count = bornite_olp::sign(&self.order, &contract)?;
        // Nobody opens an accepted contract, so its remarks are repeated here.
        let text = match contract.is_file() {
            true => std::fs::read_to_string(&contract).unwrap_or_default(),
            false => String::new(),
        };
        for remark in text.lines().filter(|line| line.starts_with("# bornite:")) {
            eprintln!("{}", remark.trim_start_matches("# "));
        }
        let plural = if count == 1 { "" } else { "es" };
        Ok(writeln!(
            out,
            "{}: {count} subprocess{plural} accepted",
            contract.display()
        )?)
    }
}
