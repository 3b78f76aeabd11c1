//! Cuts a tree into connected regions, each seen with a few outsiders beyond every cut.
//!
//! A stored tree must be cut again just as it was, so the cuts and the regions' numbers are part of the format of
//! `--parts`.

use std::ops::Range;

use super::draft::{Branch, Draft};
use super::outsiders::Representatives;

/// A region has at least the largest size over this, which leaves a choice of long branches to cut.
const SIZE_RANGE: usize = 4;

/// For each cut. They add about 5% to the work on parts of 2,000; not tuned.
const MOST_OUTSIDERS: usize = 32;

pub struct Regions<'a> {
    pub whole: &'a Draft,
    /// The region of each node.
    pub of_node: Vec<u32>,
    /// The highest inner node of each region.
    tops: Vec<usize>,
    /// About how many leaves each has, outsiders included.
    pub sizes: Vec<usize>,
    representatives: Representatives<'a>,
    outsiders: usize,
}

pub struct Region {
    /// Its own leaves come first, and then the outsiders of each cut.
    pub draft: Draft,
    /// The node of the whole tree that each node is, or that an outsider stands for.
    pub origins: Vec<usize>,
    pub own_leaves: usize,
    /// Its own inner nodes, as nodes of the whole tree.
    pub joints: Vec<usize>,
    pub cuts: Vec<Cut>,
}

pub struct Cut {
    /// In the whole tree, with the region's own end first.
    pub ends: [usize; 2],
    /// As leaves of the region, those nearest to the cut first.
    pub outsiders: Range<usize>,
}

impl<'a> Regions<'a> {
    /// No region has more than `size` leaves, outsiders included.
    pub fn new(whole: &'a Draft, size: usize, coverage: &[f32]) -> Self {
        let outsiders = MOST_OUTSIDERS.min(size / (2 * SIZE_RANGE));
        let (is_top, weights) = cut(whole, size, outsiders);
        let mut regions = Self {
            whole,
            of_node: vec![0; is_top.len()],
            tops: Vec::new(),
            sizes: Vec::new(),
            representatives: Representatives::new(whole, coverage),
            outsiders,
        };
        for &Branch { ends: [parent, node], .. } in &whole.branches {
            regions.of_node[node] = regions.of_node[parent];
            if parent == 0 || is_top[node] {
                regions.of_node[node] = regions.tops.len() as u32;
                regions.tops.push(node);
                regions.sizes.push(weights[node] + outsiders);
            }
        }
        regions
    }

    pub fn region(&self, index: usize) -> Region {
        let (tree, top) = (&self.whole.topology, self.tops[index]);
        let (mut own, mut joints, mut cuts, mut branches) = (Vec::new(), vec![top], Vec::new(), Vec::new());
        let mut waiting: Vec<[usize; 2]> = tree.neighbours(top).iter().map(|&next| [top, next]).collect();
        while let Some([from, node]) = waiting.pop() {
            if self.of_node[node] as usize != index {
                cuts.push([from, node]);
                continue;
            }
            branches.push(Branch::new([from, node], tree.length(from, node)));
            if tree.is_leaf(node) {
                own.push((node, node));
            } else {
                joints.push(node);
                waiting.extend(tree.beyond(from, node).map(|next| [node, next]));
            }
        }
        let (own_leaves, mut tips) = (own.len(), own);
        let open = |ends| {
            let (first, outsiders) = (tips.len(), self.representatives.beyond(ends, self.outsiders));
            branches.extend(outsiders.branches);
            tips.extend(outsiders.tips);
            Cut { ends, outsiders: first..tips.len() }
        };
        let cuts = cuts.into_iter().map(open).collect();
        let (leaves, taxa) = tips.into_iter().map(|(node, leaf)| (node, self.whole.taxa[leaf])).unzip();
        let (draft, origins) = Draft::renumbered(taxa, leaves, &branches);
        Region { draft, origins, own_leaves, joints, cuts }
    }
}

/// For each node, whether the branch above it is cut, and the leaves and outsiders below it in its region.
///
/// From the leaves up, a clade that grows too large loses the subtree with the longest stem among those that are
/// large enough. Few taxa are placed on the wrong side of a long branch.
fn cut(whole: &Draft, size: usize, outsiders: usize) -> (Vec<bool>, Vec<usize>) {
    let tree = &whole.topology;
    let (mut is_top, mut weights) = (vec![false; tree.nodes()], vec![1; tree.nodes()]);
    if tree.leaves() <= size {
        return (is_top, weights);
    }
    let children = |node: usize| tree.beyond(whole.parent(node), node);
    for node in whole.branches.iter().rev().map(|branch| branch.ends[1]).filter(|&it| !tree.is_leaf(it)) {
        weights[node] =
            children(node).iter().map(|&it| if is_top[it] { outsiders } else { weights[it] }).sum();
        while weights[node] + outsiders > size {
            let (mut large, mut visited) = (vec![node], 0);
            while let Some(&upper) = large.get(visited) {
                let is_large = |it: &usize| !is_top[*it] && weights[*it] >= size / SIZE_RANGE;
                large.extend(children(upper).into_iter().filter(is_large));
                visited += 1;
            }
            let stem = |it: usize| tree.length(whole.parent(it), it);
            let longer = |a: usize, b: usize| if stem(b) > stem(a) { b } else { a };
            let Some(top) = large[1..].iter().copied().reduce(longer) else { break };
            is_top[top] = true;
            let (lost, mut upper) = (weights[top] - outsiders, top);
            while upper != node {
                upper = whole.parent(upper);
                weights[upper] -= lost;
            }
        }
    }
    (is_top, weights)
}
