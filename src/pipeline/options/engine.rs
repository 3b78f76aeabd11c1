//! What a run may use of the machine.

use std::fmt;
use std::sync::Arc;

use crate::choice::choice;
use crate::context::Monitor;
use crate::error::{Result, refuse};

choice! {
    /// What does the arithmetic. The result is the same on all.
    #[derive(Default)]
    pub enum Backend {
        /// SIMD, and a hardware GPU for each long phase at which it is measured to be faster.
        #[default]
        Auto = "auto",
        /// The CPU without vectors.
        Scalar = "scalar",
        /// The CPU's widest vectors.
        Simd = "simd",
        /// The GPU, with the dense scan unless the pruned one is asked for.
        Gpu = "gpu",
    }
}

/// What a run may use of the machine. None of it changes the result.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct EngineOptions {
    /// What does the arithmetic.
    pub backend: Backend,
    /// Picks GPUs from `starjoin devices`: one by a part of its line, or any by number, as in `1` or `0,2`.
    pub adapter: Option<String>,
    /// The number of threads. `None` is one a core.
    pub threads: Option<usize>,
    /// A job that needs more bytes than this is refused. `None` is what is available.
    pub max_memory: Option<u64>,
    /// Hears of progress and warnings as they come, and can stop the run.
    pub monitor: Option<Arc<dyn Monitor>>,
}

impl fmt::Debug for dyn Monitor {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("Monitor")
    }
}

impl EngineOptions {
    /// For work that a GPU has no part in.
    pub(crate) fn on_cpu(&self) -> Self {
        Self { backend: Backend::Simd, adapter: None, ..self.clone() }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        let on_cpu = matches!(self.backend, Backend::Scalar | Backend::Simd);
        refuse(&[(
            self.adapter.is_some() && on_cpu,
            "--adapter names a GPU, but --backend names the CPU; use --backend gpu",
        )])
    }
}
