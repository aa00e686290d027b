//! The `bornite` command.

fn main() -> std::process::ExitCode {
    bornite_cli::run(std::env::args_os()).into()
}
