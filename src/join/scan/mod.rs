//! Ways to find the best pairs by Q*. All give the same shortlist.

mod ceilings;
mod changes;
mod complete;
mod dense;
mod floors;
mod moments;
mod pruned;
#[cfg(test)]
pub mod tests;
mod tracked;
mod visit;

pub use complete::CompleteScan;
pub use dense::DenseScan;
pub use pruned::PrunedScan;
#[cfg(any(feature = "gpu", feature = "internals"))]
pub use {dense::MOST_DENSE_NODES, floors::least_overlaps};

use super::joiner::Joiner;
use super::nodes::Nodes;
use super::score::Shortlist;

pub trait PairScan: Send {
    /// The best pairs now, after taking in the latest join if `joined`. `None` gives up for good.
    fn shortlist(&mut self, joiner: &Joiner<'_>, joined: bool) -> Option<Shortlist>;

    /// The node in slot `order[i]` has moved to slot `i`.
    fn rearrange(&mut self, nodes: &Nodes, order: &[u32]);
}
