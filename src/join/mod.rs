//! NJ*, BIONJ*, UNJ* and MVR* (Criscuolo & Gascuel 2008). Equation numbers here are that paper's.
//!
//! Each step, a [`scan`] shortlists the best pairs by Q*, [`quartets`] picks one by N*, and
//! [`reduce`] replaces it by a new node. All of it is exact integer arithmetic, so the way a step is
//! computed cannot change the tree.

mod accelerator;
mod driver;
mod joiner;
mod kernels;
mod nodes;
mod order;
mod quartets;
mod reduce;
mod scan;
mod score;
mod square;
#[cfg(test)]
mod tests;
mod twins;
mod units;
mod variances;

use std::sync::Arc;

pub use accelerator::Accelerator;
pub use driver::{join, join_batch, memory_needed};
#[cfg(feature = "internals")]
pub use kernels::shared_sum;
#[cfg(any(feature = "gpu", feature = "internals"))]
#[allow(unused_imports, reason = "the GPU backend and the tests each use a part")]
pub use {
    joiner::Joiner,
    nodes::{Join, Nodes},
    quartets::{QuartetCounter, Quartets},
    scan::{CompleteScan, DenseScan, MOST_DENSE_NODES, PairScan, least_overlaps},
    score::{Candidate, SharedSum, Shortlist},
    units::{LIMIT, MISSING},
};

use crate::choice::choice;
use crate::memory::SparePages;
use crate::tree::Tree;

/// The paper's s.
pub const DEFAULT_CANDIDATES: usize = 15;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum JoinMethod {
    Nj,
    #[default]
    Bionj,
    Unj,
    Mvr,
}

choice! {
    /// How each step finds its best pairs. The tree is the same either way.
    #[derive(Default)]
    pub enum Scan {
        /// Pruned, turning to dense where pruning stops paying.
        #[default]
        Auto = "auto",
        /// Score every pair at every step.
        Dense = "dense",
        /// Skip the pairs that exact bounds rule out.
        Pruned = "pruned",
    }
}

#[derive(Clone, Debug)]
pub struct JoinOptions {
    pub method: JoinMethod,
    /// How many of the best pairs by Q* are compared by N*; `usize::MAX` for all.
    pub candidates: usize,
    pub scan: Scan,
    /// Offered the dense scan wherever that would run, and the dense parts of the pruned one.
    pub accelerator: Option<Arc<dyn Accelerator>>,
    /// Where builds leave their working memory for the next. It stays allocated between them.
    pub spare_pages: Option<SparePages>,
}

impl Default for JoinOptions {
    fn default() -> Self {
        Self {
            method: JoinMethod::default(),
            candidates: DEFAULT_CANDIDATES,
            scan: Scan::Auto,
            accelerator: None,
            spare_pages: None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Joined {
    /// With its negative lengths.
    pub tree: Tree,
    /// Joins made when no pair shared a neighbour, so on no evidence.
    pub stalls: usize,
    /// The scans that ran, for the report.
    pub scan: &'static str,
}
