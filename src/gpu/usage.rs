//! What a device did, for the summary and the report.

use std::fmt;
use std::ops::AddAssign;

use serde::Serialize;

use super::adapter::AdapterInfo;
use crate::memory;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Traffic {
    pub submits: u64,
    pub dispatches: u64,
    pub bytes_to_device: u64,
    pub bytes_from_device: u64,
}

impl AddAssign for Traffic {
    fn add_assign(&mut self, other: Self) {
        self.submits += other.submits;
        self.dispatches += other.dispatches;
        self.bytes_to_device += other.bytes_to_device;
        self.bytes_from_device += other.bytes_from_device;
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct Usage {
    pub adapter: AdapterInfo,
    /// Counting shared and differing sites.
    pub distances: Traffic,
    /// Uploading matrices and filling their caches.
    pub fill: Traffic,
    /// A submit is one step of every matrix in a batch.
    pub steps: Traffic,
    /// Steps, counted for each matrix.
    pub joins: u64,
    /// Over those joins, the sum of r.
    pub nodes_scanned: u64,
    /// Over those joins, the sum of r (r - 1) / 2, where the caches were in use.
    pub cached_pairs_scanned: u64,
    /// The same where no distance was missing.
    pub complete_pairs_scanned: u64,
    /// Why the device was given up.
    pub failure: Option<String>,
}

impl Usage {
    pub(super) fn new(adapter: AdapterInfo) -> Self {
        Self {
            adapter,
            distances: Traffic::default(),
            fill: Traffic::default(),
            steps: Traffic::default(),
            joins: 0,
            nodes_scanned: 0,
            cached_pairs_scanned: 0,
            complete_pairs_scanned: 0,
            failure: None,
        }
    }
}

impl fmt::Display for Usage {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut all = self.distances;
        all += self.fill;
        all += self.steps;
        write!(
            out,
            "{}: {} joins, {} dispatches, {} sent, {} read back",
            self.adapter,
            self.joins,
            all.dispatches,
            memory::describe(all.bytes_to_device),
            memory::describe(all.bytes_from_device)
        )
    }
}
