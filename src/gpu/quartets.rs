//! When the fresh N* counts of one pruned build go to a device.
//!
//! The CPU rules out most cells, by a share that depends on the data. So `auto` times it on the build itself.

use std::sync::Arc;
use std::time::Duration;

use super::auto::Phase;
use super::backend::Gpu;
use super::cards::Lease;
use super::triangle::{MOST_SLOTS, Triangle};
use super::work::Work;
use crate::error::Result;
use crate::join::{Join, Nodes, QuartetCounter};

/// The steps that the CPU is timed on for each decision. A guess, not tuned.
const TIMED_STEPS: usize = 32;

#[derive(Default)]
struct Timing {
    /// The first step after a rearrangement makes the CPU's peaks, and is left out.
    is_warm: bool,
    steps: usize,
    seconds: f64,
    work: Work,
}

pub struct DeviceQuartets {
    gpu: Arc<Gpu>,
    spare_memory: u64,
    timing: Timing,
    /// Kept until the matrix is rearranged. The CPU is then timed again.
    copy: Option<(Triangle, Lease)>,
}

impl DeviceQuartets {
    pub fn new(gpu: Arc<Gpu>, spare_memory: u64) -> Self {
        Self { gpu, spare_memory, timing: Timing::default(), copy: None }
    }

    fn is_due(&mut self, nodes: &Nodes) -> Result<bool> {
        let settings = &self.gpu.settings;
        if nodes.count() < settings.fewest_quartet_nodes || nodes.width() > MOST_SLOTS {
            return Ok(false);
        }
        if settings.forced || self.timing.steps < TIMED_STEPS {
            return Ok(settings.forced);
        }
        let Timing { seconds, work, .. } =
            std::mem::replace(&mut self.timing, Timing { is_warm: true, ..Timing::default() });
        let rates =
            self.gpu.referee.rates_beside(Phase::Quartets, work.operations, seconds, || self.gpu.device())?;
        Ok(rates.is_some_and(|rates| rates.favour_device(work, 1.0)))
    }

    fn count(&mut self, nodes: &Nodes, pairs: &[[usize; 2]], tolerance: i32) -> Result<Option<Vec<i64>>> {
        if self.copy.is_none()
            && self.is_due(nodes)?
            && let Some(lease) = self.gpu.lease()?
            && (!lease.device.info.uses_host_memory() || Triangle::bytes(nodes) <= self.spare_memory)
        {
            self.copy = Some((Triangle::upload(&lease.device, nodes)?, lease));
        }
        self.copy.as_mut().map(|(copy, _)| copy.count_against(nodes, pairs, tolerance)).transpose()
    }
}

impl QuartetCounter for DeviceQuartets {
    fn count_against(&mut self, nodes: &Nodes, pairs: &[[usize; 2]], tolerance: i32) -> Option<Vec<i64>> {
        let counts = Arc::clone(&self.gpu).attempt(|| self.count(nodes, pairs, tolerance));
        self.copy.take_if(|_| counts.is_none());
        counts
    }

    fn cpu_took(&mut self, nodes: &Nodes, pairs: usize, time: Duration) {
        if std::mem::replace(&mut self.timing.is_warm, true) {
            self.timing.steps += 1;
            self.timing.seconds += time.as_secs_f64() * rayon::current_num_threads() as f64;
            self.timing.work += Triangle::work(nodes, pairs);
        }
    }

    fn follow(&mut self, join: &Join) {
        self.copy.iter_mut().for_each(|(copy, _)| copy.follow(join.slot));
    }

    fn forget_slots(&mut self) {
        (self.copy, self.timing) = (None, Timing::default());
    }
}
