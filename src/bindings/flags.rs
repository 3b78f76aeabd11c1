//! Options from flags alone, by which keywords cannot drift from the command line.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use crate::cli::flags::{MatrixFlags, TreeFlags};
use crate::cli::output;
use crate::cli::records::Records;
use crate::context::Monitor;
use crate::error::{Error, Result};
use crate::pipeline::{BuiltTrees, Input, MatrixOptions, TreeOptions, build_trees};

/// `starjoin tree`, less its input and its printing.
#[derive(clap::Args)]
pub struct TreeJob {
    #[command(flatten)]
    flags: TreeFlags,
    #[command(flatten)]
    records: Records,
    #[arg(long)]
    output: Option<PathBuf>,
}

impl TreeJob {
    pub fn parse(flags: Vec<OsString>) -> Result<Self> {
        parse(flags)
    }

    pub fn run(self, input: Input<'_>, monitor: Arc<dyn Monitor>) -> Result<BuiltTrees> {
        let mut options = self.flags.into_options();
        options.engine.monitor = Some(monitor);
        self.records.prepare(&input, self.output.as_deref(), &mut options)?;
        let built = build_trees(input, &options)?;
        self.records.write(&built)?;
        self.output.map_or(Ok(()), |path| output::write_trees(&path, &built.trees))?;
        Ok(built)
    }
}

pub fn tree_options(flags: Vec<OsString>) -> Result<TreeOptions> {
    parse(flags).map(TreeFlags::into_options)
}

pub fn matrix_options(flags: Vec<OsString>) -> Result<MatrixOptions> {
    parse(flags).map(MatrixFlags::into_options)
}

fn parse<Flags: clap::Args>(flags: Vec<OsString>) -> Result<Flags> {
    let command = clap::Command::new("starjoin").no_binary_name(true).disable_help_flag(true);
    let matches = Flags::augment_args(command).try_get_matches_from(flags);
    matches.and_then(|matches| Flags::from_arg_matches(&matches)).map_err(|error| {
        // What follows the first paragraph is advice about the command line.
        let text = error.to_string();
        let cause = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
        Error::usage(cause.split_whitespace().collect::<Vec<_>>().join(" "))
    })
}
