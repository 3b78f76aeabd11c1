//! The adapters of this machine, and the choice of one.

use std::fmt;

use crate::error::{Error, Result};

/// Best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Discrete,
    Integrated,
    Virtual,
    Other,
    Software,
}

#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub struct AdapterInfo {
    pub name: String,
    /// Vulkan, Metal or Dx12.
    pub api: String,
    kind: Kind,
}

impl AdapterInfo {
    fn of(adapter: &wgpu::Adapter) -> Self {
        let info = adapter.get_info();
        let kind = match info.device_type {
            wgpu::DeviceType::DiscreteGpu => Kind::Discrete,
            wgpu::DeviceType::IntegratedGpu => Kind::Integrated,
            wgpu::DeviceType::VirtualGpu => Kind::Virtual,
            wgpu::DeviceType::Other => Kind::Other,
            wgpu::DeviceType::Cpu => Kind::Software,
        };
        Self { name: info.name, api: format!("{:?}", info.backend), kind }
    }

    /// Whether it runs shaders on the CPU, and so more slowly than the SIMD backend.
    pub fn is_software(&self) -> bool {
        self.kind == Kind::Software
    }

    pub(super) fn uses_host_memory(&self) -> bool {
        matches!(self.kind, Kind::Integrated | Kind::Software)
    }
}

impl fmt::Display for AdapterInfo {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} [{}, {}]", self.name, self.api, format!("{:?}", self.kind).to_lowercase())
    }
}

/// Best first. This loads the drivers.
pub fn adapters() -> Vec<AdapterInfo> {
    enumerate().into_iter().map(|(info, _)| info).collect()
}

fn enumerate() -> Vec<(AdapterInfo, wgpu::Adapter)> {
    let backends = wgpu::Backends::PRIMARY;
    // wgpu panics on a platform for which it has no backend.
    if !wgpu::Instance::enabled_backend_features().intersects(backends) {
        return Vec::new();
    }
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor {
        backends,
        flags: wgpu::InstanceFlags::empty().with_env(),
        // Past its budget a driver pages to host memory, which is slower than the CPU scan.
        memory_budget_thresholds: wgpu::MemoryBudgetThresholds {
            for_resource_creation: Some(99),
            for_device_loss: None,
        },
        ..wgpu::InstanceDescriptor::new_without_display_handle()
    });
    let found = pollster::block_on(instance.enumerate_adapters(backends));
    let mut found: Vec<_> = found.into_iter().map(|adapter| (AdapterInfo::of(&adapter), adapter)).collect();
    found.sort_by_key(|(info, _)| info.kind);
    found
}

/// The best adapter, or the best whose description holds `wanted`, in any case. It is an error if none does.
pub(super) fn choose(wanted: Option<&str>) -> Result<Option<(AdapterInfo, wgpu::Adapter)>> {
    let found = enumerate();
    let Some(wanted) = wanted else { return Ok(found.into_iter().next()) };
    let lines: Vec<String> = found.iter().map(|(info, _)| info.to_string()).collect();
    let place = lines.iter().position(|line| line.to_lowercase().contains(&wanted.to_lowercase()));
    let place = place.ok_or_else(|| {
        let others = if lines.is_empty() { "none".to_owned() } else { lines.join("; ") };
        Error::device(format!("no GPU adapter matches '{wanted}' (adapters here: {others}); name one of them, or use --backend auto"))
    })?;
    Ok(found.into_iter().nth(place))
}
