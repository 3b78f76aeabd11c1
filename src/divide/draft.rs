//! An unrooted binary tree on some of the taxa.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::tree::{Edge, Renumbering, Topology, Tree};

/// Lengths are `f32`, so that a part that was stored and one that was not give the same tree.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Branch {
    pub ends: [usize; 2],
    pub length: f32,
    #[serde(rename = "local_support", skip_serializing_if = "Option::is_none")]
    pub support: Option<f32>,
}

impl Branch {
    pub fn new(ends: [usize; 2], length: f64) -> Self {
        Self { ends, length: length as f32, support: None }
    }

    /// This and `other` end to end, between `ends`. Either one's support stands for the split that remains.
    fn joined(self, other: Self, ends: [usize; 2]) -> Self {
        let support = self.support.into_iter().chain(other.support).reduce(f32::max);
        Self { ends, length: self.length + other.length, support }
    }
}

/// It has three leaves or more, which are its first nodes, and hangs from leaf 0.
#[derive(Clone)]
pub struct Draft {
    /// For each leaf.
    pub taxa: Vec<usize>,
    /// From parent to child, in preorder.
    pub branches: Vec<Branch>,
    /// With no negative length.
    pub topology: Topology,
    /// For each node, a place in `branches`.
    stems: Vec<u32>,
}

impl Draft {
    pub fn new(taxa: Vec<usize>, branches: &[Branch]) -> Self {
        let edge = |branch: &Branch| Edge { ends: branch.ends, length: branch.length.max(0.0).into() };
        let topology = Topology::from_edges(&branches.iter().map(edge).collect::<Vec<_>>());
        let descent = topology.descent();
        let mut stems = vec![0; topology.nodes()];
        descent.iter().zip(0..).for_each(|(&[_, child], place)| stems[child] = place);
        let mut ordered = branches.to_vec();
        for branch in branches {
            // A child comes after its parent.
            let place = u32::max(stems[branch.ends[0]], stems[branch.ends[1]]) as usize;
            ordered[place] = Branch { ends: descent[place], ..*branch };
        }
        Self { taxa, branches: ordered, topology, stems }
    }

    /// From `branches` whose ends have any numbers, with `leaves` as the first nodes. Also returns each node's old
    /// number.
    pub fn renumbered(taxa: Vec<usize>, leaves: Vec<usize>, branches: &[Branch]) -> (Self, Vec<usize>) {
        let mut numbers = Renumbering::new(leaves);
        let renumber = |branch: &Branch| Branch { ends: branch.ends.map(|end| numbers.of(end)), ..*branch };
        let branches: Vec<Branch> = branches.iter().map(renumber).collect();
        (Self::new(taxa, &branches), numbers.origins)
    }

    /// `names` are those of `taxa`, and of the tree's leaves. Also returns the node of the tree that each node
    /// stands for: one with many children gives several, with empty branches between them.
    pub fn from_tree(tree: &Tree, taxa: Vec<usize>, names: &[String]) -> (Self, Vec<usize>) {
        let leaves: FxHashMap<&str, usize> = names.iter().map(String::as_str).zip(0..).collect();
        let (mut branches, mut origins) = (Vec::new(), vec![0; names.len()]);
        let fork = (0..tree.nodes().len()).find(|&node| tree.children(node).count() != 1).unwrap_or(0);
        // For each finished subtree, the branch up from its highest node, whose upper end is not yet known.
        let mut stems = vec![Branch::new([0, 0], 0.0); tree.nodes().len()];
        for (index, node) in tree.nodes().iter().enumerate().skip(fork).rev() {
            let mut stem = Branch::new([0, 0], tree.length(index));
            let mut below: VecDeque<Branch> = tree.children(index).map(|child| stems[child]).collect();
            if below.is_empty() {
                stem.ends[1] = leaves[node.label.as_str()];
                (origins[stem.ends[1]], stems[index]) = (index, stem);
                continue;
            }
            while below.len() > 1 + usize::from(index == fork) {
                let joint = origins.len();
                origins.push(index);
                branches.extend(below.drain(..2).map(|it| Branch { ends: [joint, it.ends[1]], ..it }));
                below.push_back(Branch::new([0, joint], 0.0));
            }
            if index == fork {
                branches.push(below[0].joined(below[1], [below[0].ends[1], below[1].ends[1]]));
            } else {
                stem.support = node.label.parse().ok();
                stems[index] = stem.joined(below[0], below[0].ends);
            }
        }
        (Self::new(taxa, &branches), origins)
    }

    /// `names` are those of its taxa.
    pub fn to_tree(&self, names: &[String]) -> Tree {
        let edge = |branch: &Branch| Edge { ends: branch.ends, length: branch.length.into() };
        let is_inner = |branch: &Branch| !branch.ends.iter().any(|&end| self.topology.is_leaf(end));
        let support = |branch: &Branch| branch.support.filter(|_| is_inner(branch)).map(f64::from);
        let (edges, supports): (Vec<_>, Vec<_>) =
            self.branches.iter().map(|it| (edge(it), support(it))).unzip();
        Tree::from_supported_edges(names, &edges, &supports)
    }

    /// The branch above `node`. For leaf 0, the one below.
    pub fn stem(&self, node: usize) -> &Branch {
        &self.branches[self.stems[node] as usize]
    }

    /// Leaf 0 is its own.
    pub fn parent(&self, node: usize) -> usize {
        self.stem(node).ends[0]
    }

    /// The same tree, with the numbers of `leaf` and leaf 0 exchanged.
    pub fn hanging_from(&self, leaf: usize) -> Self {
        let mut leaves: Vec<usize> = (0..self.taxa.len()).collect();
        leaves.swap(0, leaf);
        Self::renumbered(leaves.iter().map(|&leaf| self.taxa[leaf]).collect(), leaves, &self.branches).0
    }

    /// The branches that connect the three or more nodes that are tips, between nodes of this tree. Whatever hangs
    /// from a tip is dropped.
    pub fn induced(&self, is_tip: impl Fn(usize) -> bool) -> Vec<Branch> {
        let mut is_dropped = vec![false; self.topology.nodes()];
        for &Branch { ends: [parent, node], .. } in &self.branches[1..] {
            is_dropped[node] = is_dropped[parent] || is_tip(parent);
        }
        // A node with tips under one child holds the branch down to them; with tips under both, it is a joint.
        let (mut waiting, mut is_joint) = (vec![None; is_dropped.len()], vec![false; is_dropped.len()]);
        let mut kept = Vec::new();
        for &branch in self.branches.iter().rev().filter(|branch| !is_dropped[branch.ends[1]]) {
            let [parent, node] = branch.ends;
            let branch = match waiting[node] {
                _ if is_tip(node) || is_joint[node] => branch,
                Some(lower) => branch.joined(lower, [parent, lower.ends[1]]),
                None => continue,
            };
            if let Some(other) = waiting[parent].replace(branch) {
                kept.extend([other, branch]);
                is_joint[parent] = true;
            }
        }
        if is_tip(0) {
            kept.extend(waiting[0]);
        } else if let (Some(a), Some(b)) = (kept.pop(), kept.pop()) {
            kept.push(a.joined(b, [a.ends[1], b.ends[1]]));
        }
        kept
    }

    /// The length of the path from `leaf` to each node.
    pub fn path_lengths(&self, leaf: usize) -> Vec<f64> {
        let tree = &self.topology;
        let (mut lengths, mut waiting) = (vec![0.0; tree.nodes()], vec![[leaf, tree.neighbours(leaf)[0]]]);
        while let Some([from, node]) = waiting.pop() {
            lengths[node] = lengths[from] + tree.length(from, node);
            if !tree.is_leaf(node) {
                waiting.extend(tree.beyond(from, node).map(|next| [node, next]));
            }
        }
        lengths
    }
}

/// Of two sums of lengths; 1 if either is empty.
pub fn ratio(above: f64, below: f64) -> f64 {
    if above > 0.0 && below > 0.0 { above / below } else { 1.0 }
}
