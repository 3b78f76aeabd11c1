//! Devices and inputs that the tests share.

use std::sync::{Arc, LazyLock, Mutex};

use starjoin::internals::context::Context;
use starjoin::internals::gpu::{
    AdapterInfo, Adapters, Device, DeviceRate, Gpu, Phase, Settings, Timer, Work,
};
use starjoin::internals::join::{JoinMethod, JoinOptions, Scan, join};
use starjoin::{DistanceMatrix, Result};

use crate::common::require;

pub const METHODS: [JoinMethod; 4] = [JoinMethod::Nj, JoinMethod::Bionj, JoinMethod::Unj, JoinMethod::Mvr];

/// Holds 64 rows of up to 256 nodes, or four matrices of 64.
pub const TINY_BINDING: usize = 128 << 10;

pub fn adapters() -> Vec<AdapterInfo> {
    Adapters::find().usable.into_iter().map(|(info, _)| info).collect()
}

pub fn has_adapter() -> bool {
    static PRESENT: LazyLock<bool> = LazyLock::new(|| !adapters().is_empty());
    require(*PRESENT, "a GPU adapter, such as Mesa's lavapipe")
}

/// A forced device of the test's own, so that its counters are too.
pub fn gpu() -> Option<Arc<Gpu>> {
    has_adapter().then(|| Arc::new(Gpu::open(None, &Context::default()).unwrap()))
}

/// The device itself refuses any larger binding.
pub fn gpu_with_bindings_of(binding_bytes: usize) -> Option<Arc<Gpu>> {
    let settings = Settings { binding_bytes, ..Settings::forced(None) };
    has_adapter().then(|| Arc::new(Gpu::new(settings, &Context::default())))
}

/// Stands in for the stopwatch, and notes what it was asked.
#[derive(Debug)]
pub struct GivenRates {
    cpu: f64,
    device: DeviceRate,
    asked: Mutex<Vec<(&'static str, Phase)>>,
}

impl GivenRates {
    /// Operations a second for a thread and for the device, and the seconds of a round trip. Bytes are free.
    pub fn new(cpu: f64, device: f64, round_trip: f64) -> Arc<Self> {
        let sample = Work { operations: device, bytes: f64::INFINITY, trips: 1.0 };
        Arc::new(Self {
            cpu,
            device: DeviceRate { round_trip, sample, seconds: 1.0 },
            asked: Mutex::default(),
        })
    }

    pub fn asked(&self) -> Vec<(&'static str, Phase)> {
        self.asked.lock().unwrap().clone()
    }
}

impl Timer for GivenRates {
    fn cpu(&self, phase: Phase, _: &Context) -> Result<f64> {
        self.asked.lock().unwrap().push(("cpu", phase));
        Ok(self.cpu)
    }

    fn cpu_on(&self, _: f64, _: &dyn Fn()) -> f64 {
        self.cpu
    }

    fn device(&self, phase: Phase, _: &Arc<Device>) -> Result<DeviceRate> {
        self.asked.lock().unwrap().push(("device", phase));
        Ok(self.device)
    }
}

/// `auto`, but for short phases and any adapter, which seems the faster for more pairs than those of 20 nodes.
pub fn eager() -> Settings {
    let timer = GivenRates::new(1.0, 1e9, 130.0);
    Settings { allow_software: true, shortest_phase: 0.0, timer, ..Settings::auto(None, 1) }
}

pub fn on(gpu: &Arc<Gpu>, options: &JoinOptions) -> JoinOptions {
    JoinOptions { scan: Scan::Dense, accelerator: Some(gpu.clone()), ..options.clone() }
}

pub fn joins(gpu: &Gpu) -> usize {
    gpu.usage().map_or(0, |usage| usage.joins as usize)
}

pub fn newick(matrix: &DistanceMatrix, options: &JoinOptions) -> String {
    join(matrix.clone(), None, options, &Context::default()).unwrap().tree.to_newick()
}

/// Also checks that the device made all but the last joins.
#[track_caller]
pub fn assert_same_tree(gpu: &Arc<Gpu>, matrix: &DistanceMatrix, options: &JoinOptions) {
    let (before, taxa) = (joins(gpu), matrix.taxa());
    assert!(newick(matrix, &on(gpu, options)) == newick(matrix, options), "{taxa} taxa, {options:?}");
    assert_eq!(joins(gpu) - before, taxa.saturating_sub((taxa / 2).clamp(3, 32)));
}
