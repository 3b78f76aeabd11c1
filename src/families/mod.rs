//! Gene trees that hold several copies of a species.
//!
//! Individuals stay in their tree. A family of paralogs is rooted where it needs the fewest duplications and
//! losses, and cut at each duplication into trees of orthologs, as in DISCO (Willson et al. 2022).

mod copies;
mod rooting;
mod species_sets;
mod split;

pub use copies::{Copies, Guess, guess};
pub use split::split;

use crate::combine::{Gene, GeneData, SpeciesMap, species_of};

/// The genes, with the leaves of their trees named by species.
pub fn by_species(genes: &[Gene], map: &SpeciesMap) -> Vec<Gene> {
    let mut genes = genes.to_vec();
    for gene in &mut genes {
        if let GeneData::Tree(tree) = &mut gene.data {
            for leaf in tree.leaves().collect::<Vec<_>>() {
                tree.set_label(leaf, species_of(&tree.nodes()[leaf].label, Some(map)).to_owned());
            }
        }
    }
    genes
}
