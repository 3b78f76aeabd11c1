//! Distances between named taxa, and which of them are known.

mod bits;
mod connectivity;
mod distances;
mod estimate;
mod names;

pub use bits::{BitMatrix, ones};
pub use connectivity::{components, describe_components, require_connected};
pub use distances::{DistanceMatrix, packed_index, packed_rows_mut, pair_count};
pub use estimate::Estimate;
pub use names::{name_order, name_ranks, require_distinct};
