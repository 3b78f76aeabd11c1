//! `starjoin consensus`.

use std::path::PathBuf;

use super::console::Verbosity;
use super::output::{self, Output};
use crate::error::Result;
use crate::pipeline::{EngineOptions, Input, build_consensus};

#[derive(clap::Args)]
#[command(
    about = "Build the majority-rule consensus of trees with the same leaves",
    after_help = "Examples:
  starjoin consensus replicates.nwk -o consensus.nwk
  starjoin tree replicates.phy | starjoin consensus -"
)]
pub struct Args {
    /// Files of trees: from --replicate-trees, or any Newick or NEXUS
    #[arg(required = true)]
    trees: Vec<PathBuf>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    verbosity: Verbosity,
}

pub fn run(args: Args) -> Result<()> {
    let trees = Input::from_paths(&args.trees);
    output::require_writable(trees.paths(), &[("-o", Some(args.output.path()))])?;
    let engine = EngineOptions { monitor: Some(args.verbosity.console()), ..EngineOptions::default() };
    let consensus = build_consensus(trees, &engine)?;
    drop(engine);
    args.output.write_trees(&[consensus.tree])
}
