//! The tree itself.

use std::ops::Range;

/// A node and the branch above it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Node {
    /// `None` for the root.
    pub parent: Option<usize>,
    /// A leaf's name, or an inner node's label such as its support. Empty if there is none.
    pub label: String,
    pub length: Option<f64>,
}

/// A phylogenetic tree. An unrooted one hangs from a node with three or more children.
#[derive(Clone, Debug, PartialEq)]
pub struct Tree {
    /// In preorder, so that no walk recurses: the root is 0, and a reverse loop meets children first.
    nodes: Vec<Node>,
    /// One past each node's last descendant.
    ends: Vec<usize>,
}

impl Tree {
    /// `nodes` must be in preorder.
    pub(crate) fn from_preorder(nodes: Vec<Node>) -> Self {
        assert!(!nodes.is_empty());
        let mut ends: Vec<usize> = (1..=nodes.len()).collect();
        for (index, node) in nodes.iter().enumerate().rev() {
            if let Some(parent) = node.parent {
                ends[parent] = ends[parent].max(ends[index]);
            }
        }
        Self { nodes, ends }
    }

    /// The tree below `root`, in which no node may be a child twice. The nodes' own parents are not read.
    pub(crate) fn from_children(root: usize, mut nodes: Vec<Node>, children: &[Vec<usize>]) -> Self {
        let (mut preorder, mut waiting) = (Vec::with_capacity(nodes.len()), vec![(root, None)]);
        while let Some((node, parent)) = waiting.pop() {
            waiting.extend(children[node].iter().rev().map(|&child| (child, Some(preorder.len()))));
            preorder.push(Node { parent, ..std::mem::take(&mut nodes[node]) });
        }
        Self::from_preorder(preorder)
    }

    pub(crate) fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub(crate) fn set_label(&mut self, node: usize, label: String) {
        self.nodes[node].label = label;
    }

    pub(crate) fn set_length(&mut self, node: usize, length: Option<f64>) {
        self.nodes[node].length = length;
    }

    /// `node` and all its descendants.
    pub(crate) fn subtree(&self, node: usize) -> Range<usize> {
        node..self.ends[node]
    }

    pub(crate) fn is_leaf(&self, node: usize) -> bool {
        self.ends[node] == node + 1
    }

    pub(crate) fn children(&self, node: usize) -> impl Iterator<Item = usize> + '_ {
        let within = move |child: usize| (child < self.ends[node]).then_some(child);
        std::iter::successors(within(node + 1), move |&child| within(self.ends[child]))
    }

    /// The leaves, from left to right.
    pub(crate) fn leaves(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.nodes.len()).filter(|&node| self.is_leaf(node))
    }

    /// The length of the branch above `node`, or 0 if it has none.
    pub(crate) fn length(&self, node: usize) -> f64 {
        self.nodes[node].length.unwrap_or(0.0)
    }

    /// For each node, the sum of `step` over the branches from the root down to it.
    pub(crate) fn depths(&self, step: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut depths = Vec::with_capacity(self.nodes.len());
        for (index, node) in self.nodes.iter().enumerate() {
            depths.push(node.parent.map_or(0.0, |parent| depths[parent] + step(index)));
        }
        depths
    }

    /// The leaves' names, in the order Newick has them.
    pub fn leaf_names(&self) -> Vec<&str> {
        self.leaves().map(|leaf| self.nodes[leaf].label.as_str()).collect()
    }
}
