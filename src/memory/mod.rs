//! How much memory this process may use, and its largest allocations.

mod cgroup;
mod pages;
mod slurm;
#[cfg(test)]
mod tests;

use std::path::Path;

pub use pages::{Pages, SparePages};
use sysinfo::{MemoryRefreshKind, System};

/// Bytes available now: the least of free memory and what control groups, Slurm and `ulimit` leave.
pub fn available() -> u64 {
    let mut system = System::new();
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    // Platforms that cannot tell report zero.
    let machine = Some(system.available_memory()).filter(|&bytes| bytes > 0);
    let limited = within_limits(Path::new("/"), |name| std::env::var(name).ok());
    machine.into_iter().chain(limited).min().unwrap_or(u64::MAX)
}

/// By the file system under `root`, and the environment's variables.
fn within_limits(root: &Path, variable: impl Fn(&str) -> Option<String>) -> Option<u64> {
    let about = |file: &str, key: &str| {
        number_after(&std::fs::read_to_string(root.join("proc/self").join(file)).ok()?, key)
    };
    // A calling program may hold much of the job's memory already.
    let held = || 1024 * about("status", "RssAnon:").unwrap_or(0);
    let job = slurm::allowance(variable).map(|bytes| bytes.saturating_sub(held()));
    let ulimits = ["Max address space", "Max data size"].map(|key| about("limits", key));
    [cgroup::room(root), job].into_iter().chain(ulimits).flatten().min()
}

/// The first figure on the line that `key` starts.
fn number_after(text: &str, key: &str) -> Option<u64> {
    let rest = text.lines().find_map(|line| line.strip_prefix(key)?.strip_prefix([' ', '\t']))?;
    rest.split_whitespace().next()?.parse().ok()
}

/// A size as people read it, such as `1.5 GB`.
pub fn describe(bytes: u64) -> String {
    let units = [(1e15, "PB"), (1e12, "TB"), (1e9, "GB"), (1e6, "MB"), (1e3, "kB")];
    match units.into_iter().find(|&(size, _)| bytes as f64 >= size) {
        Some((size, unit)) => format!("{:.1} {unit}", bytes as f64 / size),
        None => format!("{bytes} bytes"),
    }
}
