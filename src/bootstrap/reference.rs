//! What one replicate gives each branch of the main tree.

use rustc_hash::{FxHashMap, FxHashSet};

use super::transfer::transfer_distances;
use crate::choice::choice;
use crate::error::{Error, Result};
use crate::matrix::require_distinct;
use crate::tree::{Node, Split, Tree, branch_splits, leaf_counts};

choice! {
    /// What a support value measures.
    #[derive(Default)]
    pub enum SupportKind {
        /// The share of replicates that have the branch (Felsenstein 1985).
        #[default]
        Felsenstein = "felsenstein",
        /// One minus the share of its smaller side that must move to give a replicate's nearest branch (Lemoine and others 2018).
        Transfer = "transfer",
    }
}

pub struct Score {
    pub points: Vec<u32>,
    pub fell_apart: bool,
}

/// The tree whose branches are to be supported.
pub struct Reference<'a> {
    tree: &'a Tree,
    leaf_of: FxHashMap<&'a str, usize>,
    pub branch_of: FxHashMap<Split, usize>,
    /// For each branch, a node below it.
    nodes: Vec<usize>,
    /// For each branch, the most points that a replicate can give.
    pub full_points: Vec<u32>,
}

impl<'a> Reference<'a> {
    pub fn new(tree: &'a Tree, kind: SupportKind) -> Result<Self> {
        require_distinct(&tree.leaf_names())?;
        let leaf_of = tree.leaves().map(|leaf| (tree.nodes()[leaf].label.as_str(), leaf)).collect();
        let (mut branch_of, mut nodes) = (FxHashMap::default(), Vec::new());
        for (node, split) in branch_splits(tree).into_iter().enumerate() {
            if let Some(split) = split.filter(|split| !branch_of.contains_key(split)) {
                branch_of.insert(split, nodes.len());
                nodes.push(node);
            }
        }
        let counts = leaf_counts(tree);
        let full_points = |&node: &usize| match kind {
            SupportKind::Felsenstein => 1,
            SupportKind::Transfer => counts[node].min(counts[0] - counts[node]) as u32 - 1,
        };
        Ok(Self { tree, leaf_of, branch_of, full_points: nodes.iter().map(full_points).collect(), nodes })
    }

    pub fn taxa(&self) -> usize {
        self.leaf_of.len()
    }

    /// The tree with no inner branch.
    pub fn star(&self) -> Tree {
        let mut names = self.tree.leaf_names();
        names.sort_unstable();
        let leaves =
            names.into_iter().map(|name| Node { parent: Some(0), label: name.to_owned(), length: None });
        Tree::from_preorder(std::iter::once(Node::default()).chain(leaves).collect())
    }

    /// Fails unless `names`, those of `holder`, are the tree's leaves.
    pub fn require_taxa(&self, names: &[impl AsRef<str>], holder: &str) -> Result<()> {
        require_distinct(names)?;
        let differs = |problem: &str, name: &str| {
            Err(Error::input(format!("{holder} {problem}; all must have the same taxa")).for_taxon(name))
        };
        if let Some(name) = names.iter().map(AsRef::as_ref).find(|name| !self.leaf_of.contains_key(name)) {
            return differs("has this taxon, but the main tree does not", name);
        }
        if names.len() == self.taxa() {
            return Ok(());
        }
        let names: FxHashSet<&str> = names.iter().map(AsRef::as_ref).collect();
        differs(
            "lacks this taxon",
            self.leaf_of.keys().filter(|&name| !names.contains(name)).min().unwrap_or(&""),
        )
    }

    pub fn score(&self, replicate: &Tree, fell_apart: bool) -> Result<Score> {
        self.require_taxa(&replicate.leaf_names(), "the replicate")?;
        let mut points = vec![0; self.nodes.len()];
        for split in branch_splits(replicate).into_iter().flatten() {
            if let Some(&branch) = self.branch_of.get(&split) {
                points[branch] = self.full_points[branch];
            }
        }
        // A branch that is absent is at least one move away, which leaves nothing of a single point.
        let open: Vec<usize> =
            (0..points.len()).filter(|&branch| points[branch] == 0 && self.full_points[branch] > 1).collect();
        if !open.is_empty() {
            let nodes: Vec<usize> = open.iter().map(|&branch| self.nodes[branch]).collect();
            let distances = transfer_distances(self.tree, &nodes, replicate, |name| self.leaf_of[name]);
            for (branch, distance) in open.into_iter().zip(distances) {
                points[branch] = self.full_points[branch] - distance;
            }
        }
        Ok(Score { points, fell_apart })
    }
}
