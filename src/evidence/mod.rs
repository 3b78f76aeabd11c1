//! What the known distances say about the branches of a tree.

mod agreement;
mod branches;
mod fit;
mod order;
#[cfg(test)]
mod tests;
mod unsupported;

pub use agreement::quartet_agreement;
pub use fit::{BINS, Fit};
pub use order::LeafOrder;
pub use unsupported::unsupported_branches;
