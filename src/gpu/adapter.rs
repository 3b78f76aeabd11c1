//! The adapters of this machine, and the choice among them.

use super::info::AdapterInfo;
use super::scheduler;
use crate::error::{Error, Result};

/// A number from here on is part of a card's name, as in `--adapter 4090`.
const MOST_ADAPTERS: usize = 32;

pub struct Adapters<Handle = wgpu::Adapter> {
    /// Best first. `--adapter` counts these from 0.
    pub usable: Vec<(AdapterInfo, Handle)>,
    /// A line for each card that a scheduler keeps from this job.
    pub withheld: Vec<String>,
}

/// It sets no memory budget. wgpu would hold each upload to that of the 256 MB window which a card without
/// Resizable BAR shows the host, though its allocator falls back to the host's memory.
fn instance_descriptor() -> wgpu::InstanceDescriptor {
    wgpu::InstanceDescriptor {
        backends: wgpu::Backends::PRIMARY,
        flags: wgpu::InstanceFlags::empty().with_env(),
        ..wgpu::InstanceDescriptor::new_without_display_handle()
    }
}

/// Whether loading the drivers could find a hardware GPU. Linux shows each as a device file.
pub fn may_have_hardware() -> bool {
    let is_gpu = |name: &str| ["renderD", "nvidia", "dxg"].iter().any(|start| name.starts_with(start));
    let mut files = ["/dev", "/dev/dri"].into_iter().flat_map(std::fs::read_dir).flatten().flatten();
    !cfg!(target_os = "linux") || files.any(|file| is_gpu(&file.file_name().to_string_lossy()))
}

impl Adapters {
    /// This loads the drivers.
    pub fn find() -> Self {
        let (descriptor, mut found) = (instance_descriptor(), Vec::new());
        let backends = descriptor.backends;
        // wgpu panics on a platform for which it has no backend.
        if wgpu::Instance::enabled_backend_features().intersects(backends) {
            found = pollster::block_on(wgpu::Instance::new(descriptor).enumerate_adapters(backends));
        }
        let found = found.into_iter().map(|adapter| (AdapterInfo::of(&adapter), adapter));
        Self::among(found.collect(), &|name| std::env::var(name).ok())
    }
}

impl<Handle: Clone> Adapters<Handle> {
    fn among(mut found: Vec<(AdapterInfo, Handle)>, variable: &dyn Fn(&str) -> Option<String>) -> Self {
        // By address, since a driver's own order can change from one run to the next.
        found.sort_by_key(|(info, _)| (info.kind, info.api != "Vulkan", info.bus.clone()));
        let all: Vec<AdapterInfo> = found.iter().map(|(info, _)| info.clone()).collect();
        let mut withheld = Vec::new();
        found.retain(|(info, _)| {
            let reason = scheduler::withholds(info, &all, variable, &scheduler::nvidia_uuid);
            withheld.extend(reason.iter().map(|reason| format!("{info}, which {reason} withholds")));
            reason.is_none()
        });
        Self { usable: found, withheld }
    }

    /// Those that `wanted` numbers, or the best whose line holds it in any case; it is an error if there are none.
    /// Otherwise the best adapter, and the other cards of its model.
    pub(super) fn choose(&self, wanted: Option<&str>) -> Result<Vec<(AdapterInfo, Handle)>> {
        let Some(wanted) = wanted else {
            let Some((best, _)) = self.usable.first() else { return Ok(Vec::new()) };
            let alike = self.usable.iter().filter(|(info, _)| info.name == best.name && info.api == best.api);
            return Ok(alike.take(if best.is_software() { 1 } else { MOST_ADAPTERS }).cloned().collect());
        };
        let number = |word: &str| word.trim().parse().ok().filter(|&number: &usize| number < MOST_ADAPTERS);
        let is_named = |info: &AdapterInfo| info.to_string().to_lowercase().contains(&wanted.to_lowercase());
        let places: Option<Vec<usize>> = wanted.split(',').map(number).collect();
        let places = places.or_else(|| Some(vec![self.usable.iter().position(|(info, _)| is_named(info))?]));
        let chosen =
            |places: Vec<usize>| places.iter().map(|&place| self.usable.get(place).cloned()).collect();
        places.and_then(chosen).ok_or_else(|| {
            let lines = self.lines();
            let here = if lines.is_empty() { "none".to_owned() } else { lines.join("; ") };
            Error::device(format!(
                "no GPU adapter matches '{wanted}' (adapters here: {here}); name one of them, or use --backend auto"
            ))
        })
    }

    /// A line for each, with the number that `--adapter` takes.
    pub fn lines(&self) -> Vec<String> {
        let numbered = self.usable.iter().enumerate().map(|(number, (info, _))| format!("{number}: {info}"));
        numbered.chain(self.withheld.iter().map(|line| format!("-: {line}"))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::scheduler::NVIDIA;
    use super::*;
    use crate::gpu::info::Kind;

    /// Each handle is the card's bus. The drivers list them out of order, and one of them twice.
    fn workstation(visible: Option<&str>) -> Adapters<u8> {
        let card = |name, bus: u8| (AdapterInfo::card(name, NVIDIA, &format!("0000:{bus:02x}:00.0")), bus);
        let found = vec![
            (AdapterInfo { kind: Kind::Software, ..AdapterInfo::card("llvmpipe", 0, "") }, 0),
            (AdapterInfo { api: "Dx12".into(), ..card("RTX 2080", 1).0 }, 101),
            card("RTX 2080", 65),
            (AdapterInfo { kind: Kind::Integrated, ..AdapterInfo::card("UHD 770", 1, "0000:00:02.0") }, 2),
            card("RTX 4090", 129),
            card("RTX 2080", 1),
        ];
        Adapters::among(found, &|name| visible.filter(|_| name == "CUDA_VISIBLE_DEVICES").map(str::to_owned))
    }

    fn chosen(adapters: &Adapters<u8>, wanted: Option<&str>) -> Result<Vec<u8>> {
        Ok(adapters.choose(wanted)?.into_iter().map(|(_, bus)| bus).collect())
    }

    #[test]
    fn identical_cards_are_told_apart_by_number_and_shared_by_default() {
        let adapters = workstation(None);
        assert_eq!(chosen(&adapters, None).unwrap(), [1, 65]);
        let cases: [(&str, &[u8]); 6] = [
            ("0", &[1]),
            ("1", &[65]),
            ("2, 0", &[129, 1]),
            ("4090", &[129]),
            ("41:00", &[65]),
            ("uhd", &[2]),
        ];
        for (wanted, buses) in cases {
            assert_eq!(chosen(&adapters, Some(wanted)).unwrap(), buses, "{wanted}");
        }
        // "8" is in a name, but is a number that no adapter has.
        for wanted in ["8", "0,6", "0,"] {
            let error = chosen(&adapters, Some(wanted)).unwrap_err().to_string();
            assert!(error.contains("1: RTX 2080 [Vulkan, discrete] at 0000:41:00.0"), "{error}");
        }
    }

    #[test]
    fn a_job_cannot_take_the_card_of_another() {
        let adapters = workstation(Some("1"));
        assert_eq!(chosen(&adapters, None).unwrap(), [65]);
        assert_eq!(chosen(&adapters, Some("0")).unwrap(), [65]);
        let error = chosen(&adapters, Some("4090")).unwrap_err().to_string();
        assert!(error.contains("0000:81:00.0, which CUDA_VISIBLE_DEVICES=1 withholds"), "{error}");
    }

    #[test]
    fn no_budget_is_set_that_a_card_without_resizable_bar_would_fail() {
        let budget = instance_descriptor().memory_budget_thresholds;
        assert_eq!((budget.for_resource_creation, budget.for_device_loss), (None, None));
    }
}
