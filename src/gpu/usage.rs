//! What the devices did, for the summary and the report.

use std::fmt;
use std::ops::AddAssign;

use serde::Serialize;

use super::info::AdapterInfo;
use crate::memory;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Traffic {
    pub submits: u64,
    pub waits: u64,
    pub dispatches: u64,
    /// Those made, for staging too.
    pub buffers: u64,
    pub bytes_to_device: u64,
    pub bytes_from_device: u64,
}

impl AddAssign for Traffic {
    fn add_assign(&mut self, other: Self) {
        self.submits += other.submits;
        self.waits += other.waits;
        self.dispatches += other.dispatches;
        self.buffers += other.buffers;
        self.bytes_to_device += other.bytes_to_device;
        self.bytes_from_device += other.bytes_from_device;
    }
}

/// One of the [`Traffic`]s of [`Usage`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Account {
    Distances,
    Overlaps,
    Quartets,
    Fill,
    Steps,
}

#[derive(Clone, Debug, Serialize)]
pub struct CardUsage {
    #[serde(flatten)]
    pub adapter: AdapterInfo,
    pub submits: u64,
    pub joins: u64,
}

#[derive(Clone, Debug, Serialize)]
pub struct Usage {
    /// The first of `cards`.
    pub adapter: AdapterInfo,
    /// All that were chosen, used or not.
    pub cards: Vec<CardUsage>,
    /// Counting sites, genotypes and pairs of residues.
    pub distances: Traffic,
    /// Counting the |S| that the pruned scan's floors come from.
    pub overlaps: Traffic,
    /// The pruned scan's fresh N* counts.
    pub quartets: Traffic,
    /// Uploading matrices for the dense scan, and filling their caches.
    pub fill: Traffic,
    /// A submit is one step of every matrix in a batch.
    pub steps: Traffic,
    /// The batches of the dense scan. A lone matrix is one.
    pub batches: u64,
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
    /// `cards` are at least one.
    pub(super) fn new(cards: Vec<AdapterInfo>) -> Self {
        Self {
            adapter: cards[0].clone(),
            cards: cards.into_iter().map(|adapter| CardUsage { adapter, submits: 0, joins: 0 }).collect(),
            distances: Traffic::default(),
            overlaps: Traffic::default(),
            quartets: Traffic::default(),
            fill: Traffic::default(),
            steps: Traffic::default(),
            batches: 0,
            joins: 0,
            nodes_scanned: 0,
            cached_pairs_scanned: 0,
            complete_pairs_scanned: 0,
            failure: None,
        }
    }

    pub(super) fn of(&mut self, account: Account) -> &mut Traffic {
        match account {
            Account::Distances => &mut self.distances,
            Account::Overlaps => &mut self.overlaps,
            Account::Quartets => &mut self.quartets,
            Account::Fill => &mut self.fill,
            Account::Steps => &mut self.steps,
        }
    }

    pub(super) fn total(&self) -> Traffic {
        let mut all = self.distances;
        [self.overlaps, self.quartets, self.fill, self.steps].into_iter().for_each(|more| all += more);
        all
    }
}

impl fmt::Display for Usage {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (all, others) = (self.total(), self.cards[1..].iter().filter(|card| card.submits > 0));
        let others: String = others.map(|card| format!(" and {}", card.adapter)).collect();
        write!(
            out,
            "{}{others}: {} joins, {} dispatches, {} sent, {} read back",
            self.adapter,
            self.joins,
            all.dispatches,
            memory::describe(all.bytes_to_device),
            memory::describe(all.bytes_from_device)
        )
    }
}
