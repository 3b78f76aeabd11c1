//! `starjoin matrix`.

use std::path::PathBuf;

use super::console::Verbosity;
use super::flags::{MatrixFlags, one_of};
use super::inputs::Inputs;
use super::output::{self, Output};
use super::summary;
use crate::context::Monitor;
use crate::error::Result;
use crate::io::MatrixFormat;
use crate::pipeline::{build_matrices, save_matrices};

#[derive(clap::Args)]
#[command(
    about = "Write the distance matrix of any input",
    after_help = "Examples:
  starjoin matrix mash-dist.tsv -o distances.phy
  starjoin matrix alignment.fasta --model tn93 --to csv
  starjoin matrix genes/ -o distances.phy --variances-out variances.phy
  starjoin matrix distances.phy --impute tree --to npy -o full.npy"
)]
pub struct Args {
    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    verbosity: Verbosity,
    /// The format to write
    #[arg(long, value_name = "FORMAT", value_parser = one_of::<MatrixFormat>(), ignore_case = true, default_value_t)]
    #[arg(help_heading = "Matrix output")]
    to: MatrixFormat,
    /// Write the distances' variances too, in the same format
    #[arg(long, value_name = "FILE", help_heading = "Matrix output")]
    variances_out: Option<PathBuf>,
    #[command(flatten)]
    flags: MatrixFlags,
}

pub fn run(args: Args) -> Result<()> {
    let Args { inputs, output, verbosity, to, variances_out, flags } = args;
    let (input, mut options) = (inputs.input(), flags.into_options());
    output::require_writable(
        input.paths().chain(options.input.paths()),
        &[("the matrix", Some(output.path())), ("--variances-out", variances_out.as_deref())],
    )?;
    let console = verbosity.console();
    options.engine.monitor = Some(console.clone());
    options.variances = variances_out.is_some();
    let built = build_matrices(input, &options)?;
    console.clear();

    if let Some(path) = variances_out {
        save_matrices(&built.variances, to, path, &options.engine)?;
    }
    save_matrices(&built.matrices, to, output.path(), &options.engine)?;
    console.note(&summary::data(&built.report));
    Ok(())
}
