//! Aligned sequences: reading them, packing them into bits, and taking parts of them.

mod alphabet;
mod blocks;
#[cfg(feature = "internals")]
mod concatenate;
mod fasta;
mod nexus;
mod packed;
mod partitions;
mod phylip;
mod read;
mod rows;
#[cfg(test)]
mod tests;

pub use alphabet::Alphabet;
#[cfg(feature = "internals")]
pub use concatenate::concatenate;
pub use packed::{Alignment, Words};
pub use partitions::{Partition, read_partitions};
pub use read::read;
