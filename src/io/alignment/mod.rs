//! Reading alignments and their partitions.

mod blocks;
pub(super) mod clustal;
mod dots;
pub(super) mod fasta;
mod linked;
pub(super) mod nexus;
mod partitions;
pub(super) mod phylip;
mod read;
mod rows;
mod sets;
mod sites;
pub(super) mod stockholm;
#[cfg(test)]
mod tests;

pub use linked::read_linked_genes;
pub use partitions::read_partitions;
pub use read::read;
pub(super) use rows::{Rows, read_whole};
pub(super) use sets::links_files;
