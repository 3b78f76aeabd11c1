//! What this machine offers a run.

use crate::memory;
use crate::simd::SimdLevel;

/// The SIMD level, threads, memory and GPU adapters, and what [`Backend::Auto`](crate::Backend::Auto) would pick,
/// as `starjoin devices` prints them. The wording may change between releases.
pub fn describe_devices() -> String {
    let best = SimdLevel::best().name();
    let levels: Vec<&str> = SimdLevel::supported().into_iter().map(SimdLevel::name).collect();
    let (adapters, for_long_phases) = gpus();
    format!(
        "SIMD: {best} (this processor runs {})\nthreads: {}\nmemory: {} available\n{adapters}\n\
         auto: simd ({best}){for_long_phases}\n",
        levels.join(", "),
        rayon::current_num_threads(),
        memory::describe(memory::available()),
    )
}

/// The list of adapters, and what `auto` does with them.
#[cfg(feature = "gpu")]
fn gpus() -> (String, String) {
    let adapters = crate::gpu::Adapters::find();
    let lines: String = adapters.lines().iter().map(|line| format!("\n  {line}")).collect();
    let choice = match adapters.usable.iter().map(|(info, _)| info).find(|info| !info.is_software()) {
        Some(adapter) => format!("; for each long phase at which it is measured to be faster, {adapter}"),
        None => ", as there is no hardware GPU".to_owned(),
    };
    (format!("GPU adapters:{}", if lines.is_empty() { " none" } else { &lines }), choice)
}

#[cfg(not(feature = "gpu"))]
fn gpus() -> (String, String) {
    ("GPU adapters: none, as this program was built without the gpu feature".to_owned(), String::new())
}
