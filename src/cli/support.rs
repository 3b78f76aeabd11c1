//! `starjoin support`.

use std::path::PathBuf;

use super::console::Verbosity;
use super::flags::{Threads, one_of};
use super::output::{self, Output};
use crate::bootstrap::SupportKind;
use crate::error::Result;
use crate::pipeline::{EngineOptions, Input, build_support, read_tree};

#[derive(clap::Args)]
#[command(
    about = "Label a tree's branches with their percent support among replicate trees",
    after_help = "Examples:
  starjoin support tree.nwk replicates.nwk -o supported.nwk
  starjoin support tree.nwk shards/*.nwk --kind transfer"
)]
pub struct Args {
    /// A file with the one tree to label
    tree: PathBuf,
    /// Files of trees: from --replicate-trees, or any Newick or NEXUS
    #[arg(required = true)]
    replicates: Vec<PathBuf>,
    /// What the values measure
    #[arg(long, value_name = "KIND", value_parser = one_of::<SupportKind>(), ignore_case = true, default_value_t)]
    kind: SupportKind,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    verbosity: Verbosity,
}

pub fn run(args: Args) -> Result<()> {
    let replicates = Input::from_paths(&args.replicates);
    // The labelled tree may replace the plain one, as it holds all of it.
    output::require_writable(replicates.paths(), &[("-o", Some(args.output.path()))])?;
    output::require_writable(replicates.paths().chain([&*args.tree]), &[])?;
    let tree = read_tree(&args.tree, &args.verbosity.context())?;
    let (threads, console) = (args.threads.threads, args.verbosity.console());
    let engine = EngineOptions { threads, monitor: Some(console), ..EngineOptions::default() };
    let supported = build_support(tree, replicates, args.kind, &engine)?;
    drop(engine);
    args.output.write_trees(&[supported.tree])
}
