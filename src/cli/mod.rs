//! The command line: a file for each command, and the only code that prints.

mod check;
mod compare;
mod completions;
mod consensus;
mod console;
mod devices;
mod draw;
mod examples;
pub mod flags;
mod inputs;
mod man;
mod matrix;
pub mod output;
mod pace;
mod parts;
mod phyd;
mod quoting;
pub mod records;
#[cfg(unix)]
mod signals;
mod summary;
mod support;
mod tree;

use std::ffi::OsString;

use clap::{CommandFactory, Parser};

use crate::error::{ErrorKind, Result};

/// Build phylogenetic trees from distances, also when many distances are missing
#[derive(Parser)]
#[command(name = "starjoin", version, max_term_width = 100, after_help = AFTER_HELP)]
enum Command {
    Tree(Box<tree::Args>),
    Matrix(Box<matrix::Args>),
    Check(Box<check::Args>),
    Parts(Box<parts::Args>),
    Support(support::Args),
    Consensus(consensus::Args),
    Compare(compare::Args),
    Draw(draw::Args),
    Examples(examples::Args),
    Devices(devices::Args),
    Phyd(phyd::Args),
    Completions(completions::Args),
    Man(man::Args),
}

const AFTER_HELP: &str = "Examples:
  starjoin tree distances.phy -o tree.nwk
  starjoin tree alignment.fasta --bootstrap 100
  starjoin tree gene-trees.nwk
  starjoin check distances.csv

Results go to standard output or -o, and all else to standard error. '-' is standard input.
Exit status: 0 done, 1 the input or the machine is at fault, 2 wrong usage.";

/// Runs the `starjoin` command and returns its exit status. The first argument is the program's name.
///
/// On Unix it leaves a handler for the signals that end a process, which first removes any half-written output.
pub fn run_command_line(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> u8 {
    let arguments: Vec<OsString> = arguments.into_iter().map(Into::into).collect();
    let command = match Command::try_parse_from(&arguments) {
        Ok(command) => command,
        Err(help_or_error) => {
            // A closed pipe is quiet.
            let _ = help_or_error.print();
            return if help_or_error.use_stderr() { 2 } else { 0 };
        }
    };
    #[cfg(unix)]
    signals::discard_drafts_at_end();
    match run(command, &arguments) {
        Ok(()) => 0,
        Err(error) => {
            console::say(&format!("error: {error}"));
            if error.kind() == ErrorKind::Usage { 2 } else { 1 }
        }
    }
}

fn run(command: Command, arguments: &[OsString]) -> Result<()> {
    match command {
        Command::Tree(args) => tree::run(*args, arguments),
        Command::Matrix(args) => matrix::run(*args),
        Command::Check(args) => check::run(*args),
        Command::Parts(args) => parts::run(*args),
        Command::Support(args) => support::run(args),
        Command::Consensus(args) => consensus::run(args),
        Command::Compare(args) => compare::run(args),
        Command::Draw(args) => draw::run(args, arguments),
        Command::Examples(args) => examples::run(args),
        Command::Devices(args) => devices::run(&args),
        Command::Phyd(args) => phyd::run(args),
        Command::Completions(args) => completions::run(args, Command::command()),
        Command::Man(_) => man::run(Command::command()),
    }
}
