//! What a device may take over. It gives the CPU's exact results, so it cannot change the tree.

use std::fmt::Debug;
use std::sync::Arc;

use super::Scan;
use super::joiner::Joiner;
use super::nodes::Nodes;
use super::quartets::QuartetCounter;
use crate::context::Context;
use crate::error::Result;

/// A device that runs the dense parts of a build.
pub trait Accelerator: Debug + Send + Sync {
    /// Advances `joiners`, which all have as many nodes left, by the dense scan, for as long as it likes, perhaps not
    /// at all. Unless `scan` is dense, it stops once no distance is missing. The CPU carries on from there.
    fn advance(&self, joiners: &mut [Joiner<'_>], scan: Scan, ctx: &Context) -> Result<()>;

    /// What `floors::least_overlaps` gives, or `None` to leave it to that.
    fn least_overlaps(&self, nodes: &Nodes, slots: &[usize]) -> Option<Vec<i32>>;

    /// For one build, which leaves `spare_memory` bytes of the host's. `None` if it is too small.
    fn quartet_counter(self: Arc<Self>, nodes: &Nodes, spare_memory: u64) -> Option<Box<dyn QuartetCounter>>;

    /// Fails if work was left to the CPU by a failure that must end the run.
    fn check(&self) -> Result<()>;
}
