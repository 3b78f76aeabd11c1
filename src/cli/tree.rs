//! `starjoin tree`.

use std::ffi::OsString;

use super::console::{Verbosity, say};
use super::flags::TreeFlags;
use super::inputs::{Inputs, Variances};
use super::output::Output;
use super::quoting::command_line;
use super::records::Records;
use super::summary;
use crate::context::Monitor;
use crate::error::Result;
use crate::pipeline::{NegativeLengths, build_trees};

#[derive(clap::Args)]
#[command(
    about = "Build a Newick tree from a matrix, an alignment, genotypes, several genes or gene trees",
    after_help = "Examples:
  starjoin tree distances.phy -o tree.nwk
  starjoin tree distances.csv -m bionj --outgroup Danio_rerio --html tree.html
  starjoin tree alignment.fasta --bootstrap 100 --seed 1
  starjoin tree genes/*.fasta --report report.json
  mash triangle genomes/*.fna | starjoin tree - --midpoint"
)]
pub struct Args {
    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    verbosity: Verbosity,
    #[command(flatten)]
    flags: TreeFlags,
    #[command(flatten)]
    variances: Variances,
    #[command(flatten)]
    records: Records,
}

pub fn run(args: Args, arguments: &[OsString]) -> Result<()> {
    let Args { inputs, output, verbosity, flags, variances, records } = args;
    let (input, mut options) = (variances.added_to(inputs.input()), flags.into_options());
    records.prepare(&input, Some(output.path()), &mut options)?;
    let console = verbosity.console();
    options.engine.monitor = Some(console.clone());
    options.command = command_line(arguments);
    let built = build_trees(input, &options)?;
    console.clear();

    records.write(&built)?;
    if let Some(seed) = built.report.seed.filter(|_| verbosity.quiet && options.seed.is_none()) {
        // Without it the run could not be repeated.
        say(&format!("bootstrap seed {seed}"));
    }
    output.write_trees(&built.trees)?;
    console.note(&summary::data(&built.report));
    console.note(&summary::trees(&built.report, options.negative_lengths == NegativeLengths::Keep));
    Ok(())
}
