//! The species below each node of a family's tree.

use rustc_hash::FxHashMap;

use crate::combine::{SpeciesMap, species_of};
use crate::tree::Tree;

/// A bit for each of the family's species.
#[derive(Clone)]
pub struct SpeciesSet(Vec<u64>);

impl SpeciesSet {
    pub fn below_each_node(tree: &Tree, map: Option<&SpeciesMap>) -> Vec<Self> {
        let mut numbers = FxHashMap::default();
        let mut number = |leaf: usize| {
            let next = numbers.len();
            *numbers.entry(species_of(&tree.nodes()[leaf].label, map)).or_insert(next)
        };
        let leaves: Vec<(usize, usize)> = tree.leaves().map(|leaf| (leaf, number(leaf))).collect();
        let mut sets = vec![Self(vec![0; numbers.len().div_ceil(64)]); tree.nodes().len()];
        leaves.into_iter().for_each(|(leaf, species)| sets[leaf].0[species / 64] = 1 << (species % 64));
        for (index, node) in tree.nodes().iter().enumerate().skip(1).rev() {
            let (earlier, own) = sets.split_at_mut(index);
            earlier[node.parent.unwrap_or(0)].add(&own[0]);
        }
        sets
    }

    pub fn emptied(&self) -> Self {
        Self(vec![0; self.0.len()])
    }

    pub fn add(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(own, other)| *own |= other);
    }

    /// Two clades that share a species were parted by a duplication.
    pub fn overlaps(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).any(|(own, other)| own & other != 0)
    }

    pub fn lacks_some_of(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).any(|(own, other)| !own & other != 0)
    }
}
