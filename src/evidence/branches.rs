//! The four subtrees around each inner branch.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::LeafOrder;
use crate::error::Result;
use crate::matrix::DistanceMatrix;
use crate::tree::{Tree, branch_splits};

/// An inner branch that parts subtrees A and B from C and D.
pub struct Branch {
    /// The node below it, in the unrooted tree.
    pub node: usize,
    /// The places of A, B, C and D. If D holds the root, its range goes round past the last place.
    pub around: [Range<usize>; 4],
}

/// The inner branches of a tree taken as unrooted, but for those that end in a multifurcation.
pub struct Branches<'a> {
    pub unrooted: Tree,
    pub order: LeafOrder<'a>,
    pub list: Vec<Branch>,
}

impl<'a> Branches<'a> {
    pub fn new(tree: &Tree, matrix: &'a DistanceMatrix) -> Result<Self> {
        let unrooted = tree.unrooted();
        let order = LeafOrder::new(&unrooted, matrix)?;
        let branch = |node: usize| {
            let parent = unrooted.nodes()[node].parent?;
            let spans = |of: usize| {
                let others = unrooted.children(of).filter(|&child| child != node);
                others.take(3).map(|child| order.span(child)).collect::<Vec<_>>()
            };
            let [a, b] = spans(node).try_into().ok()?;
            let (mut far_side, above) = (spans(parent), order.span(parent));
            if parent != 0 {
                far_side.push(above.end..order.leaves() + above.start);
            }
            let [c, d] = far_side.try_into().ok()?;
            Some(Branch { node, around: [a, b, c, d] })
        };
        let list = (0..unrooted.nodes().len()).filter_map(branch).collect();
        Ok(Self { unrooted, order, list })
    }

    /// Gives each node of `tree`, however that is rooted, the value of the listed branch above it.
    pub fn for_nodes<T: Copy + Default>(&self, tree: &Tree, values: Vec<T>) -> Vec<T> {
        let splits = branch_splits(&self.unrooted);
        let by_split: FxHashMap<_, T> =
            self.list.iter().map(|branch| splits[branch.node]).zip(values).collect();
        branch_splits(tree).iter().map(|split| by_split.get(split).copied().unwrap_or_default()).collect()
    }
}
