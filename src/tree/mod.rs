//! Trees, and what can be done with them alone.

mod compare;
mod nodes;
mod quartets;
mod reshape;
mod rooting;
mod splits;
mod topology;
mod unrooted;

pub use compare::{Comparison, Quartets};
#[cfg(feature = "internals")]
pub use compare::{quartet_distance, robinson_foulds};
pub use nodes::{Node, Tree};
pub use rooting::require_outgroup;
pub use splits::{Split, branch_splits, leaf_counts, leaf_set_hashes, splits};
pub use topology::{Saved, Topology};
pub use unrooted::{Edge, Renumbering, neighbours};
