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
    let depths = match measure {
        Measure::Length => tree.depths(|node| tree.length(node)),
        Measure::Branches => {
            let steps = branch_steps(tree);
            tree.depths(|node| steps[node])
        }
    };
    let mut distances = Vec::with_capacity(pair_count(tree.leaves().count()));
    let mut leaf_depths: Vec<f64> = Vec::new();
    visit_leaves(tree, |leaf, forks| {
        let own = depths[leaf];
        let path = |(other, &fork): (&f64, &u32)| (own + other - 2.0 * depths[fork as usize]).max(0.0) as f32;
        distances.extend(leaf_depths.iter().zip(forks).map(path));
        leaf_depths.push(own);
    });
    distances
}

/// Visits the leaves from left to right, each with its last common ancestors with the leaves before it.
pub fn visit_leaves(tree: &Tree, mut visit: impl FnMut(usize, &[u32])) {
    let (mut first_leaves, mut forks) = (vec![0; tree.nodes().len()], Vec::new());
    for (index, node) in tree.nodes().iter().enumerate() {
        first_leaves[index] = forks.len();
        if let Some(parent) = node.parent {
            forks[first_leaves[parent]..].fill(parent as u32);
        }
        if tree.is_leaf(index) {
            visit(index, &forks);
            forks.push(0);
        }
    }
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
