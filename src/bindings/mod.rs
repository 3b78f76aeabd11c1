//! What the Python and R packages share.

mod flags;
mod objects;
mod supervise;

pub use flags::{TreeJob, matrix_options, tree_options};
pub use objects::{compare, matrix_from_cells, nodes_of, tree_from_nodes};
pub use supervise::{Failure, supervise};
