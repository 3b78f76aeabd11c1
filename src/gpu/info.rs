//! What a driver says of an adapter.

use std::fmt;

/// Best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Kind {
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
    pub(super) kind: Kind,
    /// Its PCI address, such as `0000:01:00.0`, or empty.
    pub(super) bus: String,
    #[serde(skip)]
    pub(super) vendor: u32,
}

impl AdapterInfo {
    pub(super) fn of(adapter: &wgpu::Adapter) -> Self {
        let info = adapter.get_info();
        let kind = match info.device_type {
            wgpu::DeviceType::DiscreteGpu => Kind::Discrete,
            wgpu::DeviceType::IntegratedGpu => Kind::Integrated,
            wgpu::DeviceType::VirtualGpu => Kind::Virtual,
            wgpu::DeviceType::Other => Kind::Other,
            wgpu::DeviceType::Cpu => Kind::Software,
        };
        let api = format!("{:?}", info.backend);
        Self { name: info.name, api, kind, bus: info.device_pci_bus_id, vendor: info.vendor }
    }

    #[cfg(test)]
    pub(super) fn card(name: &str, vendor: u32, bus: &str) -> Self {
        Self { name: name.into(), api: "Vulkan".into(), kind: Kind::Discrete, bus: bus.into(), vendor }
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
        write!(out, "{} [{}, {}]", self.name, self.api, format!("{:?}", self.kind).to_lowercase())?;
        if self.bus.is_empty() { Ok(()) } else { write!(out, " at {}", self.bus) }
    }
}
