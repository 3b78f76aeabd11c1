//! The few leaves that stand for all that lies beyond a branch.

use super::draft::{Branch, Draft};

/// A leaf, and the length of the path to it.
#[derive(Clone, Copy)]
struct Reach {
    leaf: u32,
    length: f32,
}

/// For each side of each branch, the leaf from which a distance says most: the near and well covered one.
pub struct Representatives<'a> {
    draft: &'a Draft,
    /// From each node, among the leaves below it.
    below: Vec<Reach>,
    /// From each node's parent, among the other leaves.
    above: Vec<Reach>,
    /// Added to paths, so that coverage and the number of branches count among empty branches too.
    mean_length: f64,
}

/// The top of the subtree beyond a branch.
pub struct Outsiders {
    /// That branch and those beyond it. Each last one has the length that takes it on to its leaf.
    pub branches: Vec<Branch>,
    /// The far end of each last branch, and the leaf that stands for the subtree there.
    pub tips: Vec<(usize, usize)>,
}

impl<'a> Representatives<'a> {
    /// `coverage` is by taxon.
    pub fn new(draft: &'a Draft, coverage: &[f32]) -> Self {
        let tree = &draft.topology;
        let mean_length = tree.mean_length().max(f32::MIN_POSITIVE.into());
        // The variance of a distance grows with its length, and falls with its sites.
        let variance = |reach: &Reach| {
            (f64::from(reach.length) + mean_length) / f64::from(coverage[draft.taxa[reach.leaf as usize]])
        };
        let better = |a: Reach, b: Reach| if variance(&b) < variance(&a) { b } else { a };
        let across = |reach: Reach, a, b| Reach { length: reach.length + tree.length(a, b) as f32, ..reach };

        let mut below: Vec<Reach> =
            (0..tree.nodes() as u32).map(|leaf| Reach { leaf, length: 0.0 }).collect();
        let inner = || draft.branches.iter().map(|branch| branch.ends).filter(|ends| !tree.is_leaf(ends[1]));
        for [parent, node] in inner().rev() {
            let [a, b] = tree.beyond(parent, node).map(|child| across(below[child], node, child));
            below[node] = better(a, b);
        }
        let mut above = vec![below[0]; tree.nodes()];
        for [parent, node] in inner() {
            let ([a, b], upper) = (tree.beyond(parent, node), across(above[node], parent, node));
            for (child, sibling) in [(a, b), (b, a)] {
                above[child] = better(upper, across(below[sibling], node, sibling));
            }
        }
        Self { draft, below, above, mean_length }
    }

    /// Opens the subtree at `far`, away from `near`, at its nearest nodes until it has `count` subtrees or only leaves.
    pub fn beyond(&self, [near, far]: [usize; 2], count: usize) -> Outsiders {
        let tree = &self.draft.topology;
        let branch = |[a, b]: [usize; 2], more: f32| Branch::new([a, b], tree.length(a, b) + f64::from(more));
        let (mut last, mut branches) = (vec![([near, far], 0.0)], Vec::new());
        while last.len() < count {
            let inner = (0..last.len()).filter(|&place| !tree.is_leaf(last[place].0[1]));
            let Some(nearest) = inner.min_by(|&a, &b| f64::total_cmp(&last[a].1, &last[b].1)) else { break };
            let ([from, node], depth) = last.remove(nearest);
            branches.push(branch([from, node], 0.0));
            let step = |next| ([node, next], depth + tree.length(node, next) + self.mean_length);
            last.extend(tree.beyond(from, node).map(step));
        }
        let mut tips = Vec::with_capacity(last.len());
        for ([from, node], _) in last {
            let reach = if self.draft.parent(node) == from { self.below[node] } else { self.above[from] };
            branches.push(branch([from, node], reach.length));
            tips.push((node, reach.leaf as usize));
        }
        Outsiders { branches, tips }
    }
}
