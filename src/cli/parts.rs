//! `starjoin parts`.

use super::console::Verbosity;
use super::flags::TreeFlags;
use super::inputs::Inputs;
use crate::context::Monitor;
use crate::error::Result;
use crate::pipeline::build_parts;
use crate::wording::counted;

#[derive(clap::Args)]
#[command(
    about = "Do a share of the work on a large tree, as one job of a cluster",
    after_help = "Without --shard it only divides the taxa. With --shard I/N it builds that share of the parts.
Give every job the same input and options, and then tree, which grafts the parts and runs any
bootstrap.

Examples:
  starjoin parts big.fasta --parts work
  starjoin parts big.fasta --parts work --shard 3/20
  starjoin tree big.fasta --parts work -o tree.nwk"
)]
pub struct Args {
    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    verbosity: Verbosity,
    #[command(flatten)]
    flags: TreeFlags,
}

pub fn run(Args { inputs, verbosity, flags }: Args) -> Result<()> {
    let mut options = flags.into_options();
    let console = verbosity.console();
    options.engine.monitor = Some(console.clone());
    let parts = build_parts(inputs.input(), &options)?;
    console.clear();
    console.note(&match options.shard {
        _ if parts == 0 => "this work is not divided, so tree will do all of it".to_owned(),
        Some(shard) => format!("{} of {} are built", shard.share_of(parts as u64), counted(parts, "part")),
        None => format!("the taxa are divided into {}", counted(parts, "part")),
    });
    Ok(())
}
