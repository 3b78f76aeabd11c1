//! The GPU that `--backend` asks for, as the traits that the rest of the crate knows it by.

use std::sync::Arc;

use super::options::{Backend, EngineOptions};
use crate::context::Context;
use crate::distance::PairCounter;
use crate::error::Result;
use crate::join::Accelerator;

#[derive(Default)]
pub struct Devices {
    pub accelerator: Option<Arc<dyn Accelerator>>,
    /// Only under `--backend gpu`.
    pub counter: Option<Arc<dyn PairCounter>>,
    #[cfg(feature = "gpu")]
    gpu: Option<Arc<crate::gpu::Gpu>>,
}

#[cfg(feature = "gpu")]
impl Devices {
    /// Under `auto` no driver is loaded until a job is large enough.
    pub fn open(engine: &EngineOptions, ctx: &Context) -> Result<Self> {
        use crate::gpu::Gpu;

        let gpu = Arc::new(match engine.backend {
            Backend::Scalar | Backend::Simd => return Ok(Self::default()),
            Backend::Auto => Gpu::when_worthwhile(engine.adapter.as_deref(), ctx),
            Backend::Gpu => Gpu::open(engine.adapter.as_deref(), ctx)?,
        });
        let counter = (engine.backend == Backend::Gpu).then(|| gpu.clone() as Arc<dyn PairCounter>);
        Ok(Self { accelerator: Some(gpu.clone()), counter, gpu: Some(gpu) })
    }

    /// How many replicates of `taxa` to join at once.
    pub fn batch_size(&self, taxa: usize) -> usize {
        if self.counter.is_some() { crate::gpu::batch_size(taxa) } else { 1 }
    }

    /// What the GPU did, for the report and as a line, if one was opened.
    pub fn usage(&self) -> Option<(serde_json::Value, String)> {
        let usage = self.gpu.as_ref()?.usage()?;
        Some((serde_json::to_value(&usage).ok()?, usage.to_string()))
    }
}

#[cfg(not(feature = "gpu"))]
impl Devices {
    pub fn open(engine: &EngineOptions, _: &Context) -> Result<Self> {
        if engine.backend == Backend::Gpu || engine.adapter.is_some() {
            let message =
                "this program was built without the gpu feature; use --backend simd, or a default build";
            return Err(crate::error::Error::device(message));
        }
        Ok(Self::default())
    }

    pub fn batch_size(&self, _: usize) -> usize {
        1
    }

    pub fn usage(&self) -> Option<(serde_json::Value, String)> {
        None
    }
}
