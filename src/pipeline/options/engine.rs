//! What a run may use of the machine.

use std::fmt;
use std::sync::Arc;

use super::{count, refuse};
use crate::context::Monitor;
use crate::error::Result;

/// What does the arithmetic. The result is the same on all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Backend {
    /// SIMD, and a hardware GPU for jobs large enough to gain from one
    #[default]
    Auto,
    /// The CPU without vectors
    Scalar,
    /// The CPU's widest vectors
    Simd,
    /// The GPU, with the dense scan
    Gpu,
}

/// What a run may use of the machine. None of it changes the result.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Engine", about = None, long_about = None)]
#[non_exhaustive]
pub struct EngineOptions {
    /// What does the arithmetic; the result is the same on all
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    pub backend: Backend,
    /// The GPU whose name contains this, from `starjoin devices`
    #[arg(long, value_name = "NAME")]
    pub adapter: Option<String>,
    /// The number of threads (default: one a core)
    #[arg(short, long, value_name = "N", value_parser = count)]
    pub threads: Option<usize>,
    /// Refuse a job that needs more bytes than this, such as 500M, 8G or 8GiB (default: what is available)
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub max_memory: Option<u64>,
    /// Hears of progress and warnings as they come, and can stop the run.
    #[arg(skip)]
    pub monitor: Option<Arc<dyn Monitor>>,
}

impl fmt::Debug for dyn Monitor {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("Monitor")
    }
}

impl EngineOptions {
    pub(crate) fn validate(&self) -> Result<()> {
        let on_cpu = matches!(self.backend, Backend::Scalar | Backend::Simd);
        refuse(&[(
            self.adapter.is_some() && on_cpu,
            "--adapter names a GPU, but --backend names the CPU; use --backend gpu",
        )])
    }
}

/// K, M, G and T are powers of 1000, as sizes are printed; with an `i` they are powers of 1024.
fn size(text: &str) -> std::result::Result<u64, String> {
    let text = text.to_ascii_lowercase();
    let (number, unit) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
    let unit = unit.strip_suffix('b').unwrap_or(unit);
    let (prefix, base) = unit.strip_suffix('i').map_or((unit, 1000.0_f64), |prefix| (prefix, 1024.0));
    let power = ["", "k", "m", "g", "t"].iter().position(|&known| known == prefix);
    let bytes =
        number.trim().parse::<f64>().ok().zip(power).map(|(number, power)| number * base.powi(power as i32));
    bytes
        .filter(|&bytes| bytes >= 1.0)
        .map(|bytes| bytes as u64)
        .ok_or_else(|| "expected a size such as 500M, 8G or 8GiB".into())
}

#[cfg(test)]
mod tests {
    use super::size;

    #[test]
    fn sizes_take_decimal_and_binary_units() {
        for (text, bytes) in [
            ("123", 123),
            ("1.5 GB", 1_500_000_000),
            ("500m", 500_000_000),
            ("2GiB", 2 << 30),
            ("1e9", 1_000_000_000),
        ] {
            assert_eq!(size(text), Ok(bytes));
        }
        for text in ["", "G", "0", "-1G", "8X", "nan", "1é"] {
            assert!(size(text).is_err(), "{text}");
        }
    }
}
