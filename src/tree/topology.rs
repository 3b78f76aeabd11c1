//! An unrooted binary tree that can be rearranged in place.

use super::{Edge, Tree};
use crate::error::Result;

/// Fills the two unused places of a leaf.
const NONE: usize = usize::MAX;

/// Leaves come first. All numbers follow from the tree and its names alone, never from the order of rows.
#[derive(Clone, Debug)]
pub struct Topology {
    /// Each leaf's row in the matrix. Leaves with close numbers start close in the tree.
    rows: Vec<usize>,
    neighbours: Vec<[usize; 3]>,
    lengths: Vec<[f64; 3]>,
}

/// A node as it was.
pub struct Saved(usize, [usize; 3], [f64; 3]);

impl Topology {
    /// Needs three taxa or more. Nodes with more than three neighbours are resolved by empty branches.
    pub fn new(tree: &Tree, names: &[String]) -> Result<Self> {
        let tree = Tree::from_edges(names, &tree.edges(names)?);
        let row_of: rustc_hash::FxHashMap<&str, usize> = names.iter().map(String::as_str).zip(0..).collect();
        let rows: Vec<usize> = tree.leaf_names().iter().map(|name| row_of[name]).collect();
        let nodes = 2 * rows.len() - 2;
        let (mut next_leaf, mut next_inner) = (rows.len(), rows.len());
        let mut topology = Self { rows, neighbours: vec![[NONE; 3]; nodes], lengths: vec![[0.0; 3]; nodes] };

        let mut numbers = vec![NONE; tree.nodes().len()];
        for index in (0..numbers.len()).rev() {
            if tree.is_leaf(index) {
                next_leaf -= 1;
                numbers[index] = next_leaf;
                continue;
            }
            let branch = |child: usize| (numbers[child], tree.length(child));
            let mut branches: std::collections::VecDeque<_> = tree.children(index).map(branch).collect();
            let places = if index == 0 { 3 } else { 2 };
            while !branches.is_empty() {
                let count = if branches.len() == places { places } else { 2 };
                for (child, length) in branches.drain(..count) {
                    topology.link(next_inner, child, length);
                }
                if !branches.is_empty() {
                    branches.push_back((next_inner, 0.0));
                }
                next_inner += 1;
            }
            numbers[index] = next_inner - 1;
        }
        Ok(topology)
    }

    /// The binary tree of `edges`, with its numbers kept: leaf i has row i.
    pub fn from_edges(edges: &[Edge]) -> Self {
        let nodes = edges.len() + 1;
        let rows = (0..nodes / 2 + 1).collect();
        let mut topology = Self { rows, neighbours: vec![[NONE; 3]; nodes], lengths: vec![[0.0; 3]; nodes] };
        edges.iter().for_each(|&Edge { ends: [a, b], length }| topology.link(a, b, length));
        topology
    }

    pub fn to_tree(&self, names: &[String]) -> Tree {
        self.to_supported_tree(names, &[])
    }

    /// Labelled with the `supports` of [`Self::inner_branches`], if there are any.
    pub fn to_supported_tree(&self, names: &[String], supports: &[Option<f64>]) -> Tree {
        let end = |node: usize| self.rows.get(node).copied().unwrap_or(node);
        let edge = |[a, b]: [usize; 2]| Edge { ends: [end(a), end(b)], length: self.length(a, b) };
        Tree::from_supported_edges(names, &self.branches().map(edge).collect::<Vec<_>>(), supports)
    }

    pub fn leaves(&self) -> usize {
        self.rows.len()
    }

    pub fn nodes(&self) -> usize {
        self.neighbours.len()
    }

    pub fn rows(&self) -> &[usize] {
        &self.rows
    }

    pub fn is_leaf(&self, node: usize) -> bool {
        node < self.rows.len()
    }

    pub fn neighbours(&self, node: usize) -> &[usize] {
        &self.neighbours[node][..if self.is_leaf(node) { 1 } else { 3 }]
    }

    /// The two neighbours of an inner `node` other than `from`.
    pub fn beyond(&self, from: usize, node: usize) -> [usize; 2] {
        let place = self.place(node, from);
        [self.neighbours[node][(place + 1) % 3], self.neighbours[node][(place + 2) % 3]]
    }

    /// The roots of the four subtrees around an inner branch, two at each end.
    pub fn around(&self, [near, far]: [usize; 2]) -> [usize; 4] {
        let ([a, b], [c, d]) = (self.beyond(far, near), self.beyond(near, far));
        [a, b, c, d]
    }

    /// Every branch once, with its lower end first. Those of the leaves come before the inner ones.
    pub fn branches(&self) -> impl Iterator<Item = [usize; 2]> + '_ {
        (0..self.nodes())
            .flat_map(|a| self.neighbours(a).iter().filter(move |&&b| a < b).map(move |&b| [a, b]))
    }

    /// Every branch as parent and child, in preorder from leaf 0. The smaller clade comes first, so a walk in
    /// reverse has O(log n) clades waiting.
    pub fn descent(&self) -> Vec<[usize; 2]> {
        let walk = |sizes: &[usize]| {
            let (mut order, mut waiting) =
                (Vec::with_capacity(self.nodes()), vec![[0, self.neighbours[0][0]]]);
            while let Some([parent, node]) = waiting.pop() {
                order.push([parent, node]);
                if !self.is_leaf(node) {
                    let [a, b] = self.beyond(parent, node);
                    waiting
                        .extend(if sizes[a] < sizes[b] { [b, a] } else { [a, b] }.map(|child| [node, child]));
                }
            }
            order
        };
        let mut sizes = vec![1; self.nodes()];
        walk(&sizes).into_iter().rev().for_each(|[parent, node]| sizes[parent] += sizes[node]);
        walk(&sizes)
    }

    pub fn inner_branches(&self) -> impl Iterator<Item = [usize; 2]> + '_ {
        self.branches().filter(|&[lower, _]| !self.is_leaf(lower))
    }

    pub fn length(&self, a: usize, b: usize) -> f64 {
        self.lengths[a][self.place(a, b)]
    }

    /// A negative length counts as 0.
    pub fn total_length(&self) -> f64 {
        self.branches().map(|[a, b]| self.length(a, b).max(0.0)).sum()
    }

    pub fn mean_length(&self) -> f64 {
        self.total_length() / (self.nodes() - 1) as f64
    }

    pub fn set_length(&mut self, a: usize, b: usize, length: f64) {
        for (node, other) in [(a, b), (b, a)] {
            let place = self.place(node, other);
            self.lengths[node][place] = length;
        }
    }

    /// Moves `joint`, with the subtree at its neighbour `subtree`, to the middle of the branch `target`.
    pub fn regraft(&mut self, subtree: usize, joint: usize, target: [usize; 2]) {
        let [a, b] = self.beyond(subtree, joint);
        let closed = self.unlink(joint, a) + self.unlink(joint, b);
        self.link(a, b, closed);
        let half = self.unlink(target[0], target[1]) / 2.0;
        target.into_iter().for_each(|end| self.link(joint, end, half));
    }

    /// Exchanges the subtrees at the second ends of two branches.
    pub fn swap(&mut self, first: [usize; 2], second: [usize; 2]) {
        let lengths = [first, second].map(|[joint, subtree]| self.unlink(joint, subtree));
        self.link(second[0], first[1], lengths[0]);
        self.link(first[0], second[1], lengths[1]);
    }

    /// Records some nodes' branches, so that changes among those nodes can be undone.
    pub fn save<const N: usize>(&self, nodes: [usize; N]) -> [Saved; N] {
        nodes.map(|node| Saved(node, self.neighbours[node], self.lengths[node]))
    }

    pub fn restore(&mut self, saved: impl IntoIterator<Item = Saved>) {
        for Saved(node, neighbours, lengths) in saved {
            (self.neighbours[node], self.lengths[node]) = (neighbours, lengths);
        }
    }

    fn place(&self, node: usize, neighbour: usize) -> usize {
        let [first, second, _] = self.neighbours[node];
        if first == neighbour { 0 } else { 2 - usize::from(second == neighbour) }
    }

    fn link(&mut self, a: usize, b: usize, length: f64) {
        for (node, other) in [(a, b), (b, a)] {
            let place = self.place(node, NONE);
            (self.neighbours[node][place], self.lengths[node][place]) = (other, length);
        }
    }

    fn unlink(&mut self, a: usize, b: usize) -> f64 {
        let length = self.length(a, b);
        for (node, other) in [(a, b), (b, a)] {
            let place = self.place(node, other);
            self.neighbours[node][place] = NONE;
        }
        length
    }
}
