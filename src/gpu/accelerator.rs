//! The parts of joining that a run offers its devices.

use std::hint::black_box;
use std::sync::Arc;

use super::auto::Phase;
use super::backend::Gpu;
use super::overlaps;
use super::quartets::DeviceQuartets;
use super::usage::Account;
use crate::context::Context;
use crate::error::{ErrorKind, Result};
use crate::join::{self, Accelerator, Joiner, Nodes, QuartetCounter, Scan};

/// As many rows as the CPU counts together, on one thread.
const TIMED_ROWS: usize = 16;

impl Accelerator for Gpu {
    fn advance(&self, joiners: &mut [Joiner<'_>], scan: Scan, ctx: &Context) -> Result<()> {
        let interruption = self.attempt(|| match self.scan_densely(joiners, scan, ctx) {
            Err(error) if error.kind() == ErrorKind::Interrupted => Ok(Some(error)),
            outcome => outcome.map(|()| None),
        });
        interruption.map_or_else(|| self.check(), Err)
    }

    fn least_overlaps(&self, nodes: &Nodes, slots: &[usize]) -> Option<Vec<i32>> {
        self.attempt(|| {
            if !self.wants_overlaps(nodes, slots)? {
                return Ok(None);
            }
            let floors = self
                .link(Account::Overlaps)?
                .map(|mut link| overlaps::least_overlaps(&mut link, nodes, slots));
            floors.map(|floors| overlaps::checked(floors?, nodes, slots)).transpose()
        })
    }

    fn quartet_counter(self: Arc<Self>, nodes: &Nodes, spare_memory: u64) -> Option<Box<dyn QuartetCounter>> {
        let is_large = nodes.count() >= self.settings.fewest_quartet_nodes;
        is_large.then(|| Box::new(DeviceQuartets::new(self, spare_memory)) as _)
    }

    fn check(&self) -> Result<()> {
        self.require_no_failure()
    }
}

impl Gpu {
    /// The CPU is timed on the matrix itself, as a sample's rows are too short to show its speed. The middle rows
    /// are typical: they have half the pairs of the first.
    fn wants_overlaps(&self, nodes: &Nodes, slots: &[usize]) -> Result<bool> {
        let time_cpu = || {
            let later = &slots[slots.len() / 2..];
            let rows = TIMED_ROWS.min(later.len());
            let operations = (rows * later.len() * nodes.width().div_ceil(32)) as f64;
            Ok(self
                .settings
                .timer
                .cpu_on(operations, &|| drop(black_box(join::least_overlaps(nodes, later, rows)))))
        };
        let work = overlaps::work(nodes);
        let rates = || self.referee.rates(Phase::Overlaps, work.operations, time_cpu, || self.device());
        Ok(self.settings.forced || rates()?.is_some_and(|rates| rates.favour_device(work, 1.0)))
    }
}
