//! What a device must provide to take over the fresh N* counts.

use std::time::Duration;

use crate::join::nodes::{Join, Nodes};

/// Makes the fresh N* counts of one build, on a copy of its matrix.
pub trait QuartetCounter: Send {
    /// What `Quartets::against_on_cpu` gives for each of `pairs` of slots, or `None` to leave them to that.
    fn count_against(&mut self, nodes: &Nodes, pairs: &[[usize; 2]], tolerance: i32) -> Option<Vec<i64>>;

    /// How long the CPU then took for that many pairs.
    fn cpu_took(&mut self, nodes: &Nodes, pairs: usize, time: Duration);

    fn follow(&mut self, join: &Join);

    /// The matrix was rearranged.
    fn forget_slots(&mut self);
}
