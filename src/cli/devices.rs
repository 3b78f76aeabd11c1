//! `starjoin devices`.

use super::output;
use crate::error::Result;
use crate::pipeline::describe_devices;

#[derive(clap::Args)]
#[command(about = "Show the SIMD level, the GPU adapters, and what --backend auto would pick")]
pub struct Args {
    /// Time each phase on each backend, in under a minute, and check that they agree
    #[arg(long)]
    benchmark: bool,
}

pub fn run(args: &Args) -> Result<()> {
    output::print(&describe_devices())?;
    if args.benchmark { benchmark() } else { Ok(()) }
}

#[cfg(feature = "gpu")]
fn benchmark() -> Result<()> {
    use crate::gpu::{Adapters, Benchmark};

    let benchmark = Benchmark::run(Adapters::find(), Benchmark::PHASE_LIMIT)?;
    output::print(&format!("\n{benchmark}"))?;
    benchmark.require_agreement()
}

#[cfg(not(feature = "gpu"))]
fn benchmark() -> Result<()> {
    Err(crate::error::Error::device("--benchmark compares a GPU with the CPU, and needs a default build"))
}
