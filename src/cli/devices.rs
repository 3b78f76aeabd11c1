//! `starjoin devices`.

use super::output;
use crate::error::Result;
use crate::memory;
use crate::simd::SimdLevel;

#[derive(clap::Args)]
#[command(about = "Show the SIMD level, the GPU adapters, and what --backend auto would pick")]
pub struct Args {}

pub fn run() -> Result<()> {
    let best = SimdLevel::best().name();
    let levels: Vec<&str> = SimdLevel::supported().into_iter().map(SimdLevel::name).collect();
    let (adapters, for_large_scans) = gpus();
    output::print(&format!(
        "SIMD: {best} (this processor runs {})\nthreads: {}\nmemory: {} available\n{adapters}\n\
         auto: simd ({best}){for_large_scans}\n",
        levels.join(", "),
        rayon::current_num_threads(),
        memory::describe(memory::available()),
    ))
}

/// The list of adapters, and what `auto` does with them.
#[cfg(feature = "gpu")]
fn gpus() -> (String, String) {
    let adapters = crate::gpu::adapters();
    let lines: String = adapters.iter().map(|adapter| format!("\n  {adapter}")).collect();
    let choice = match adapters.iter().find(|adapter| !adapter.is_software()) {
        Some(adapter) => {
            format!("; for a dense scan of {} taxa or more, {adapter}", crate::gpu::SMALLEST_AUTO_JOB)
        }
        None => ", as there is no hardware GPU".to_owned(),
    };
    (format!("GPU adapters:{}", if adapters.is_empty() { " none" } else { &lines }), choice)
}

#[cfg(not(feature = "gpu"))]
fn gpus() -> (String, String) {
    ("GPU adapters: none, as this program was built without the gpu feature".to_owned(), String::new())
}
