//! Aligned sequences packed into bits, and parts of them.

mod alphabet;
mod draws;
mod gene_bounds;
mod iupac;
mod packed;
mod partition;
#[cfg(test)]
mod tests;

pub use alphabet::{Alphabet, Composition};
pub use draws::{draw_sites, gather_sites};
pub use iupac::bases_of;
pub use packed::{Alignment, SITES_PER_WORD, Words, gather_taxa, not_aligned};
pub use partition::Partition;
