//! Trees, and what can be done with them alone.

mod nodes;
mod unrooted;

pub use nodes::{Node, Tree};
pub use unrooted::Edge;
