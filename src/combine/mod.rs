//! From genes to one matrix and its variances.
//!
//! Each gene becomes a [`table::Table`] over the taxa in name order, so that no result depends on the
//! order of rows. Every sum runs over the genes in their given order, whatever the number of threads.

mod average;
mod branches;
mod choice;
mod conjugate;
mod constraints;
mod entries;
mod fields;
mod from_gaps;
mod gene;
mod gene_tree;
mod internode;
mod paths;
mod rates;
mod report;
mod sdm;
mod species;
mod stack;
mod supermatrix;
mod sweep;
mod table;
mod taxa;
#[cfg(test)]
mod tests;
mod weighted;
mod weights;

pub use choice::Combine;
pub use from_gaps::{find_genes, gene_rates, rated_distances};
pub use gene::{Gene, GeneData, resample};
pub use report::Combined;
pub use species::{SpeciesMap, read_species_map, species_of};
pub use supermatrix::{CombineOptions, combine, memory_needed};
pub use taxa::warn_of_absent_taxa;
pub use weights::read_weights;
