//! The dense scan and the popcount kernel as compute shaders, on Vulkan, Metal or DX12.
//!
//! The shaders use exact integers and WebGPU's default limits, so any adapter gives the CPU's results.

mod adapter;
mod backend;
mod count;
mod device;
mod scan;
mod shaders;
mod usage;

pub use adapter::adapters;
pub use backend::{Gpu, SMALLEST_AUTO_JOB};
pub use scan::batch_size;
#[cfg(feature = "internals")]
pub use {
    adapter::AdapterInfo,
    backend::Settings,
    device::Device,
    scan::{DeviceScan, MOST_WANTED, inspect},
    usage::Usage,
};
