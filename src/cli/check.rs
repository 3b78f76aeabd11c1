//! `starjoin check`.

use std::sync::Arc;

use super::console::{Console, Verbosity, printable};
use super::flags::TreeFlags;
use super::inputs::{Inputs, Variances};
use super::output::{self, Output};
use crate::context::Monitor;
use crate::error::Result;
use crate::pipeline::check;

#[derive(clap::Args)]
#[command(
    about = "Say what the data hold and lack, and what tree would do, without building",
    after_help = "Examples:
  starjoin check distances.csv
  starjoin check alignment.fasta --min-overlap 100
  starjoin check genes/ --json"
)]
pub struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// Write one JSON object, not text
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    verbosity: Verbosity,
    #[command(flatten)]
    flags: TreeFlags,
    #[command(flatten)]
    variances: Variances,
}

/// Leaves out the warnings, which the diagnosis holds.
struct WithoutWarnings(Arc<Console>);

impl Monitor for WithoutWarnings {
    fn progress(&self, phase: &str, done: u64, total: u64) {
        self.0.progress(phase, done, total);
    }

    fn note(&self, message: &str) {
        self.0.note(message);
    }
}

pub fn run(args: Args) -> Result<()> {
    let Args { inputs, json, output, verbosity, flags, variances } = args;
    let (input, mut options) = (variances.added_to(inputs.input()), flags.into_options());
    output::require_writable(input.paths().chain(options.paths()), &[("-o", Some(output.path()))])?;
    let console = verbosity.console();
    options.engine.monitor = Some(Arc::new(WithoutWarnings(console.clone())));
    let found = check(input, &options)?;
    console.clear();
    output.write_text(&if json { found.to_json() + "\n" } else { printable(&found.to_string()) })
}
