//! What sets `--backend gpu` apart from `auto`. Tests change the thresholds, to reach them with small inputs.

use std::sync::Arc;

use super::auto::{Stopwatch, Timer};
use super::device::BINDING_BYTES;

/// The CPU reads all the cells of fewer nodes within about one round trip to a device. An estimate.
const FEWEST_QUARTET_NODES: usize = 1024;

/// Several times what loading a driver, compiling shaders and timing them should take. Not measured on hardware.
const SHORTEST_PHASE_SECONDS: f64 = 3.0;

#[derive(Clone, Debug)]
pub struct Settings {
    pub adapter: Option<String>,
    /// Use the device for jobs of any size, and fail if it does.
    pub forced: bool,
    pub allow_software: bool,
    /// Unless forced: the seconds from which a phase is timed, by what, and the threads that a device must beat.
    pub shortest_phase: f64,
    pub timer: Arc<dyn Timer>,
    pub threads: usize,
    /// The fewest nodes whose N* counts go to a device.
    pub fewest_quartet_nodes: usize,
    pub binding_bytes: usize,
}

impl Settings {
    pub fn auto(adapter: Option<&str>, threads: usize) -> Self {
        Self {
            adapter: adapter.map(str::to_owned),
            forced: false,
            allow_software: false,
            shortest_phase: SHORTEST_PHASE_SECONDS,
            timer: Arc::new(Stopwatch::default()),
            threads,
            fewest_quartet_nodes: FEWEST_QUARTET_NODES,
            binding_bytes: BINDING_BYTES,
        }
    }

    pub fn forced(adapter: Option<&str>) -> Self {
        Self { forced: true, allow_software: true, ..Self::auto(adapter, 1) }
    }
}
