//! Distances between named taxa, and which of them are known.

mod bits;
mod connectivity;
mod distances;
mod estimate;
mod groups;
mod names;
mod pattern;
mod sparse;
mod stored;

pub use bits::{BitMatrix, ones, to_bits};
pub use connectivity::{
    NO_TRIANGLE, components, describe_components, disconnected, lacks_triangle, require_connected,
    require_one_group,
};
pub use distances::{DistanceMatrix, matrix_bytes, packed_index, packed_rows_mut, pair_count, pairs};
pub use estimate::Estimate;
pub use groups::Groups;
pub use names::{lookalikes, name_order, name_ranks, require_distinct, require_names};
pub use pattern::Pattern;
pub use stored::StoredMatrix;
