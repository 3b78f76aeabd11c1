//! Transfer distances in O(n log³ n) for all branches at once, by heavy paths in both trees.
//!
//! For a set A of leaves and a replicate's node with the leaves B, |A| + |B| - 2 |A ∩ B| leaves must move to
//! turn one into the other, or n minus that to turn A into B's complement. A grows a leaf at a time up a heavy
//! path of the main tree, and each leaf lowers |B| - 2 |A ∩ B| along its path to the replicate's root.

use crate::tree::{Tree, leaf_counts};

/// For each of `nodes` of `tree`, the fewest leaves to move to make its branch one of `replicate`'s.
/// `leaf_of` gives the leaf of `tree` that has a name.
pub fn transfer_distances(
    tree: &Tree,
    nodes: &[usize],
    replicate: &Tree,
    leaf_of: impl Fn(&str) -> usize,
) -> Vec<u32> {
    let mut twin = vec![0; tree.nodes().len()];
    for leaf in replicate.leaves() {
        twin[leaf_of(&replicate.nodes()[leaf].label)] = leaf;
    }
    let mut slot_of = vec![None; twin.len()];
    nodes.iter().enumerate().for_each(|(slot, &node)| slot_of[node] = Some(slot));

    let (counts, mut balances) = (leaf_counts(tree), Balances::new(replicate));
    let mut distances = vec![0; nodes.len()];
    for path in heavy_paths(tree, &counts) {
        let Some(highest) = path.iter().position(|&node| slot_of[node].is_some()) else { continue };
        let change = |balances: &mut Balances, nodes: std::ops::Range<usize>, by: i32| {
            nodes.filter(|&node| tree.is_leaf(node)).for_each(|leaf| balances.add_above(twin[leaf], by));
        };
        let bottom = path[path.len() - 1];
        let mut held = bottom..bottom;
        for &node in path[highest..].iter().rev() {
            let subtree = tree.subtree(node);
            change(&mut balances, subtree.start..held.start, -2);
            change(&mut balances, held.end..subtree.end, -2);
            held = subtree;
            if let Some(slot) = slot_of[node] {
                let Span { lowest, highest, .. } = balances.whole();
                let (size, taxa) = (counts[node] as i32, counts[0] as i32);
                distances[slot] = (size + lowest).min(taxa - size - highest) as u32;
            }
        }
        change(&mut balances, held, 2);
    }
    distances
}

/// Paths that cover the tree, each from its top down through the children with the most leaves.
fn heavy_paths<'a>(tree: &'a Tree, counts: &[usize]) -> impl Iterator<Item = Vec<usize>> + 'a {
    let heavy: Vec<Option<usize>> =
        (0..counts.len()).map(|node| tree.children(node).max_by_key(|&child| counts[child])).collect();
    tree.nodes().iter().enumerate().filter_map(move |(top, node)| {
        let starts_path = node.parent.is_none_or(|parent| heavy[parent] != Some(top));
        starts_path.then(|| std::iter::successors(Some(top), |&node| heavy[node]).collect())
    })
}

/// Of a run of differences: their sum, and the lowest and highest of their running sums.
#[derive(Clone, Copy, Default)]
struct Span {
    sum: i32,
    lowest: i32,
    highest: i32,
}

/// A number for each node of a tree, held as differences along its heavy paths in a segment tree.
struct Balances {
    spans: Vec<Span>,
    /// For each node, its place and that of its path's top.
    places: Vec<(usize, usize)>,
    /// For each node, the parent of its path's top.
    above: Vec<Option<usize>>,
}

impl Balances {
    /// Each node starts at its number of leaves.
    fn new(tree: &Tree) -> Self {
        let counts = leaf_counts(tree);
        let width = counts.len().next_power_of_two();
        let (mut spans, mut places) = (vec![Span::default(); 2 * width], vec![(0, 0); counts.len()]);
        let mut above = vec![None; counts.len()];
        let (mut place, mut previous) = (0, 0);
        for path in heavy_paths(tree, &counts) {
            let top = place;
            for &node in &path {
                (places[node], above[node]) = ((place, top), tree.nodes()[path[0]].parent);
                let sum = counts[node] as i32 - previous;
                spans[width + place] = Span { sum, lowest: sum, highest: sum };
                (place, previous) = (place + 1, counts[node] as i32);
            }
        }
        let mut balances = Self { spans, places, above };
        (1..width).rev().for_each(|span| balances.merge(span));
        balances
    }

    fn whole(&self) -> Span {
        self.spans[1]
    }

    #[inline]
    fn merge(&mut self, span: usize) {
        let (left, right) = (self.spans[2 * span], self.spans[2 * span + 1]);
        self.spans[span] = Span {
            sum: left.sum + right.sum,
            lowest: left.lowest.min(left.sum + right.lowest),
            highest: left.highest.max(left.sum + right.highest),
        };
    }

    /// Adds `by` to `node` and all its ancestors.
    fn add_above(&mut self, node: usize, by: i32) {
        let mut next = Some(node);
        while let Some(node) = next {
            let (place, top) = self.places[node];
            self.add_from(top, by);
            if place + 1 < self.places.len() {
                self.add_from(place + 1, -by);
            }
            next = self.above[node];
        }
    }

    /// Adds `by` to the numbers at `place` and after it.
    fn add_from(&mut self, place: usize, by: i32) {
        let mut span = self.spans.len() / 2 + place;
        let sum = self.spans[span].sum + by;
        self.spans[span] = Span { sum, lowest: sum, highest: sum };
        while span > 1 {
            span /= 2;
            self.merge(span);
        }
    }
}
