//! The `bornite` command, for its two launchers and for its tests, examples and fuzz targets. The
//! command is the stable interface; this library is not. `docs/command-line.md` is the manual.

mod commands;
mod events;
pub mod input;
pub mod lhe;
pub mod momenta;
mod options;
mod output;
pub mod plot;
mod points;
mod several;
mod subject;
mod timing;

use clap::{Parser, Subcommand};
use std::ffi::OsString;
use std::io::{self, BufWriter, Write};

/// Tree-level Standard Model matrix elements, their correlators and QCD dipole subtraction terms.
#[derive(Parser)]
#[command(name = "bornite", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Print |M|² of a process and, on request, its correlators
    Eval(commands::eval::Arguments),
    /// Print a real-emission process, each of its dipoles and their difference
    Dipoles(commands::dipoles::Arguments),
    /// Walk into every soft and collinear limit and check that real/dipoles tends to 1
    Limits(commands::limits::Arguments),
    /// Print |M|² of each event of a Les Houches event file
    Events(commands::events::Arguments),
    /// Add weights for other parameters to a Les Houches event file
    Reweight(commands::reweight::Arguments),
    /// Show which entries of a parameter card are taken, derived and passed over
    Card(commands::card::Arguments),
    /// Answer a BLHA order file with a contract file
    Olp(commands::olp::Arguments),
    /// Time processes on this machine
    Bench(commands::bench::Arguments),
}

/// Runs the command, whose name is the first of `arguments`, and gives its exit code. It ends the
/// process itself after `--help`, `--version` or a usage error.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let out = &mut BufWriter::new(io::stdout().lock());
    let outcome = match Arguments::parse_from(arguments).command {
        Command::Eval(arguments) => arguments.run(out),
        Command::Dipoles(arguments) => arguments.run(out),
        Command::Limits(arguments) => arguments.run(out),
        Command::Events(arguments) => arguments.run(out),
        Command::Reweight(arguments) => arguments.run(out),
        Command::Card(arguments) => arguments.run(out),
        Command::Olp(arguments) => arguments.run(out),
        Command::Bench(arguments) => arguments.run(out),
    };
    let flushed = out.flush();
    let Err(error) = outcome.and_then(|()| Ok(flushed?)) else {
        return 0;
    };
    // A reader that has seen enough, such as `head`, needs no message.
    let kind = error.downcast_ref().map(io::Error::kind);
    if kind != Some(io::ErrorKind::BrokenPipe) {
        eprintln!("bornite: {error:#}");
    }
    1
}
