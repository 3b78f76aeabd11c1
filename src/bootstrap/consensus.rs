//! The majority-rule consensus.
//!
//! Two splits that each occur in more than half the trees occur together in one. So a majority clade's
//! parent is the smallest majority clade above it in any tree, and no sets of leaves need be kept.

use rustc_hash::FxHashMap;

use super::labels::{label_branches, percent, warn_of_fallen};
use super::read::{SavedTree, read_replicates};
use crate::context::Context;
use crate::error::Result;
use crate::io::InputFile;
use crate::matrix::require_distinct;
use crate::tree::{Edge, Split, Tree, leaf_counts, leaf_set_hashes};
use crate::wording::counted;

/// The unrooted tree of the splits in more than half the trees of `sources`, labelled with their percent.
/// A branch's length is its mean over the trees that have it and have lengths.
pub fn consensus(sources: impl IntoIterator<Item = Result<InputFile>>, ctx: &Context) -> Result<Tree> {
    let mut forest = Forest::default();
    read_replicates(sources, ctx, &mut |replicate| {
        forest.add(&replicate).map_err(|error| replicate.locate(error))?;
        ctx.require_memory(forest.bytes(), "the consensus of these trees")
    })?;
    let trees = forest.trees.len() as u64;
    ctx.note(format!("majority-rule consensus of {}", counted(trees, "tree")));
    warn_of_fallen(forest.fallen_apart, trees, ctx);
    Ok(forest.majority())
}

/// The leaves below a node, when the tree hangs from the neighbour of the first name.
struct Clade {
    hash: u128,
    leaves: usize,
    trees: u64,
}

/// A node of one tree, in preorder.
struct Occurrence {
    clade: u32,
    parent: u32,
    /// NaN in a tree with no lengths.
    length: f64,
}

#[derive(Default)]
struct Forest {
    names: Vec<String>,
    /// The first tree's come first, starting with the whole.
    clades: Vec<Clade>,
    clade_of: FxHashMap<u128, u32>,
    trees: Vec<Vec<Occurrence>>,
    fallen_apart: u64,
}

impl Forest {
    fn bytes(&self) -> u64 {
        /// An occurrence, and its length again while the means are taken.
        const BYTES_A_NODE: usize = 24;
        /// Its entries in the lists and the map, rounded up.
        const BYTES_A_CLADE: usize = 160;
        (self.trees.len() * 2 * self.names.len() * BYTES_A_NODE + self.clades.len() * BYTES_A_CLADE) as u64
    }

    fn add(&mut self, replicate: &SavedTree) -> Result<()> {
        if self.trees.is_empty() {
            self.names = replicate.tree.leaf_names().into_iter().map(String::from).collect();
            require_distinct(&self.names)?;
        }
        let has_lengths = replicate.tree.nodes()[1..].iter().any(|node| node.length.is_some());
        let tree = Tree::from_edges(&self.names, &replicate.tree.edges(&self.names)?);
        let mut occurrences = Vec::with_capacity(tree.nodes().len());
        for ((node, hash), leaves) in tree.nodes().iter().zip(leaf_set_hashes(&tree)).zip(leaf_counts(&tree))
        {
            let clade = *self.clade_of.entry(hash).or_insert_with(|| {
                self.clades.push(Clade { hash, leaves, trees: 0 });
                self.clades.len() as u32 - 1
            });
            self.clades[clade as usize].trees += 1;
            let length = node.length.filter(|_| has_lengths).unwrap_or(f64::NAN);
            occurrences.push(Occurrence { clade, parent: node.parent.unwrap_or(0) as u32, length });
        }
        if self.trees.is_empty() {
            // From here on, the taxa are numbered as their clades are met.
            self.names = tree.leaf_names().into_iter().map(String::from).collect();
        }
        self.trees.push(occurrences);
        self.fallen_apart += u64::from(replicate.fell_apart);
        Ok(())
    }

    fn majority(&self) -> Tree {
        let total = self.trees.len() as u64;
        let is_kept = |clade: usize| 2 * self.clades[clade].trees > total;
        let (mut parents, mut lengths) = (vec![0; self.clades.len()], vec![Vec::new(); self.clades.len()]);
        for tree in &self.trees {
            // For each node, the nearest kept clade at or above it.
            let mut kept = vec![0; tree.len()];
            for (index, node) in tree.iter().enumerate().skip(1) {
                let (clade, above) = (node.clade as usize, kept[node.parent as usize]);
                kept[index] = if is_kept(clade) { clade } else { above };
                if is_kept(clade) {
                    parents[clade] =
                        std::cmp::min_by_key(parents[clade], above, |&clade| self.clades[clade].leaves);
                    lengths[clade].extend(Some(node.length).filter(|length| !length.is_nan()));
                }
            }
        }

        let mut kept: Vec<usize> = (0..self.clades.len()).filter(|&clade| is_kept(clade)).collect();
        kept.sort_by_key(|&clade| self.clades[clade].leaves > 1);
        let end_of: FxHashMap<usize, usize> = kept.iter().copied().zip(0..).collect();
        let mut edge = |clade: usize| {
            // Sorted, so that the order of the trees cannot change the sum.
            lengths[clade].sort_by(f64::total_cmp);
            let length = lengths[clade].iter().sum::<f64>() / lengths[clade].len() as f64;
            Edge { ends: [end_of[&clade], end_of[&parents[clade]]], length }
        };
        let edges: Vec<Edge> = kept.iter().filter(|&&clade| clade > 0).map(|&clade| edge(clade)).collect();
        let mut tree = Tree::from_edges(&self.names, &edges);
        for node in 0..tree.nodes().len() {
            tree.set_length(node, tree.nodes()[node].length.filter(|length| !length.is_nan()));
        }
        let trees_with = |split: Split| {
            let sides = [split, self.clades[0].hash.wrapping_sub(split)];
            sides
                .iter()
                .find_map(|side| self.clade_of.get(side))
                .map(|&clade| self.clades[clade as usize].trees)
        };
        label_branches(&mut tree, |split| Some(percent(trees_with(split)?, total)));
        tree
    }
}
