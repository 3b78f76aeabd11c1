//! The distances between the leaves of a gene tree.

use crate::matrix::pair_count;
use crate::tree::Tree;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    /// The sum of the branch lengths, or 0 if that is negative.
    Length,
    /// The number of branches in the unrooted tree.
    Branches,
}

/// A packed lower triangle over the leaves from left to right, in O(1) a pair.
pub fn leaf_distances(tree: &Tree, measure: Measure) -> Vec<f32> {
    let nodes = tree.nodes();
    let steps: Vec<f64> = match measure {
        Measure::Length => nodes.iter().map(|node| node.length.unwrap_or(0.0)).collect(),
        Measure::Branches => branch_steps(tree),
    };
    let mut distances = Vec::with_capacity(pair_count(tree.leaves().count()));
    let (mut depths, mut first_leaves) = (vec![0.0; nodes.len()], vec![0; nodes.len()]);
    // For each leaf so far: its depth, and that of its last common ancestor with the current node.
    let (mut leaf_depths, mut fork_depths) = (Vec::<f64>::new(), Vec::new());
    for (index, node) in nodes.iter().enumerate() {
        first_leaves[index] = leaf_depths.len();
        if let Some(parent) = node.parent {
            depths[index] = depths[parent] + steps[index];
            fork_depths[first_leaves[parent]..].fill(depths[parent]);
        }
        if tree.is_leaf(index) {
            let path = |(other, fork): (&f64, &f64)| (depths[index] + other - 2.0 * fork).max(0.0) as f32;
            distances.extend(leaf_depths.iter().zip(&fork_depths).map(path));
            leaf_depths.push(depths[index]);
            fork_depths.push(0.0);
        }
    }
    distances
}

/// 1 for each branch, but 0 below a node of two neighbours, which an unrooted tree does not have.
fn branch_steps(tree: &Tree) -> Vec<f64> {
    let mut children = vec![0_u32; tree.nodes().len()];
    tree.nodes().iter().filter_map(|node| node.parent).for_each(|parent| children[parent] += 1);
    let step = |parent: Option<usize>| f64::from(parent.is_some_and(|parent| children[parent] > 1));
    let mut steps: Vec<f64> = tree.nodes().iter().map(|node| step(node.parent)).collect();
    if let Some(root) = children.iter().position(|&count| count > 1).filter(|&root| children[root] == 2) {
        steps[root + 1] = 0.0;
    }
    steps
}
