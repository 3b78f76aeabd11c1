//! The dense parts of counting and joining as compute shaders, on Vulkan, Metal or DX12.
//!
//! The shaders use exact integers and WebGPU's default limits, so any adapter gives the CPU's results.

mod accelerator;
mod adapter;
mod auto;
mod backend;
mod benchmark;
mod cards;
mod counter;
mod dense;
mod device;
mod info;
mod link;
mod overlaps;
mod quartets;
mod scan;
mod scheduler;
mod settings;
mod shaders;
mod tiles;
mod triangle;
mod usage;
mod work;

pub use adapter::Adapters;
pub use backend::Gpu;
pub use benchmark::Benchmark;
pub use scan::batch_size;
#[cfg(feature = "internals")]
pub use {
    auto::{DeviceRate, Phase, Stopwatch, Timer},
    device::Device,
    info::AdapterInfo,
    scan::{DeviceScan, MOST_WANTED, inspect},
    settings::Settings,
    triangle::Triangle,
    work::Work,
};
