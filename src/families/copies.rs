//! Telling paralogs from individuals.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::choice::choice;
use crate::combine::{Gene, SpeciesMap, species_of};
use crate::tree::Tree;

/// Individuals recur in over this share as many trees as the commonest of their species. Evenly sampled ones
/// give nearly 1, copies numbered within each family about 1/2 or less, and genes' own names 0.
const EVEN_SAMPLING: f64 = 2.0 / 3.0;

choice! {
    /// What the several leaves of one species in a gene tree are.
    #[derive(Default)]
    pub enum Copies {
        /// Individuals if the species map's names recur from tree to tree, else paralogs.
        #[default]
        Auto = "auto",
        /// Duplicated genes: each tree is cut into trees of orthologs.
        Paralogs = "paralogs",
        /// Samples of one gene: each tree is used whole.
        Individuals = "individuals",
    }
}

/// What the leaves' names show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Guess {
    SingleCopy,
    RepeatedNames,
    /// The species map joins names that few trees share.
    MappedParalogs,
    MappedIndividuals,
}

pub fn guess(genes: &[Gene], map: Option<&SpeciesMap>) -> Guess {
    let trees: Vec<&Tree> = genes.iter().filter_map(Gene::tree).collect();
    if trees.par_iter().any(|tree| has_copies(tree, None)) {
        return Guess::RepeatedNames;
    }
    if map.is_none() || !trees.par_iter().any(|tree| has_copies(tree, map)) {
        return Guess::SingleCopy;
    }
    // For each species and each of its names, the trees after the first that hold the name.
    let mut recurrences: FxHashMap<&str, FxHashMap<&str, usize>> = FxHashMap::default();
    for name in trees.iter().flat_map(|tree| tree.leaf_names()) {
        let names = recurrences.entry(species_of(name, map)).or_default();
        names.entry(name).and_modify(|count| *count += 1).or_default();
    }
    let (mut found, mut if_even) = (0, 0);
    for names in recurrences.values().filter(|names| names.len() > 1) {
        found += names.values().sum::<usize>();
        if_even += names.len() * names.values().max().unwrap_or(&0);
    }
    let is_even = trees.len() == 1 || found as f64 > EVEN_SAMPLING * if_even as f64;
    if is_even { Guess::MappedIndividuals } else { Guess::MappedParalogs }
}

pub(super) fn has_copies(tree: &Tree, map: Option<&SpeciesMap>) -> bool {
    let mut seen = FxHashSet::default();
    tree.leaf_names().into_iter().any(|name| !seen.insert(species_of(name, map)))
}
