//! The part of a tree between the splits that the other tree has too.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::table::Table;
use crate::tree::Tree;

/// A node of a region, which are kept in preorder.
struct Part {
    leaves: u64,
    children: Vec<usize>,
    /// One past the last descendant.
    end: usize,
    /// Where the region stops: a number that is the same in both trees.
    tip: Option<usize>,
}

pub struct Region {
    parts: Vec<Part>,
    all_leaves: u64,
}

impl Region {
    /// The nodes from `top` down to those that have a `tip` number. `counts` are each node's leaves.
    pub fn new(tree: &Tree, counts: &[usize], top: usize, tip: impl Fn(usize) -> Option<usize>) -> Self {
        let mut parts: Vec<Part> = Vec::new();
        let mut pending = vec![(top, None::<usize>)];
        while let Some((node, parent)) = pending.pop() {
            let (here, tip) = (parts.len(), parent.and(tip(node)));
            if let Some(parent) = parent {
                parts[parent].children.push(here);
            }
            if tip.is_none() {
                pending.extend(tree.children(node).map(|child| (child, Some(here))));
            }
            parts.push(Part { leaves: counts[node] as u64, children: Vec::new(), end: here + 1, tip });
        }
        for index in (0..parts.len()).rev() {
            parts[index].end = parts[index].children.last().map_or(index + 1, |&last| parts[last].end);
        }
        Self { parts, all_leaves: counts[0] as u64 }
    }

    fn anchors(&self) -> impl Iterator<Item = &Part> {
        self.parts.iter().filter(|part| part.tip.is_none())
    }

    /// The leaves beyond each of an anchor's branches; the one upwards is last.
    fn sides(&self, anchor: &Part) -> Vec<u64> {
        let below = anchor.children.iter().map(|&child| self.parts[child].leaves);
        below.chain([self.all_leaves - anchor.leaves]).collect()
    }

    /// The resolved quartets, once for each anchor that they have here.
    fn anchored_quartets(&self) -> i128 {
        let pairs = |leaves: u64| i128::from(leaves) * (i128::from(leaves) - 1) / 2;
        let at = |anchor| {
            let sides = self.sides(anchor);
            let together: i128 = sides.iter().map(|&side| pairs(side)).sum();
            let apart_elsewhere = |side| pairs(self.all_leaves - side) - (together - pairs(side));
            sides.iter().map(|&side| pairs(side) * apart_elsewhere(side)).sum::<i128>()
        };
        self.anchors().map(at).sum()
    }

    /// Which of `anchor`'s sides holds the part at `place`.
    fn side_of(&self, anchor: &Part, place: usize) -> usize {
        match anchor.children.partition_point(|&child| child <= place) {
            after @ 1.. if place < anchor.end => after - 1,
            _ => anchor.children.len(),
        }
    }
}

/// Four times the number of quartets that differ within a region, given as each tree has it.
pub fn fourfold_difference(ours: &Region, theirs: &Region) -> i128 {
    if ours.anchors().count() == 1 && theirs.anchors().count() == 1 {
        return 0;
    }
    let our_tips: FxHashMap<usize, usize> =
        ours.parts.iter().enumerate().filter_map(|(place, part)| Some((part.tip?, place))).collect();
    let places: Vec<Option<usize>> = theirs.parts.iter().map(|part| Some(our_tips[&part.tip?])).collect();
    let anchors = ours.parts.par_iter().with_min_len(32).filter(|part| part.tip.is_none());
    if ours.anchors().chain(theirs.anchors()).all(|anchor| anchor.children.len() == 2) {
        let agreeing: i128 = anchors
            .map_init(Vec::new, |below, anchor| binary_agreement(ours, anchor, theirs, &places, below))
            .sum();
        return 2 * (ours.anchored_quartets() - agreeing);
    }
    let common: i128 = anchors.map(|anchor| overlap(ours, anchor, theirs, &places)).sum();
    2 * (ours.anchored_quartets() + theirs.anchored_quartets()) - common
}

/// The quartets at `anchor` that have the same shape in `theirs`, when every node has three sides.
fn binary_agreement(
    ours: &Region,
    anchor: &Part,
    theirs: &Region,
    places: &[Option<usize>],
    below: &mut Vec<[u64; 3]>,
) -> i128 {
    let sides = ours.sides(anchor);
    let mut twice = 0_u128;
    for (part, place) in theirs.parts.iter().zip(places).rev() {
        let mut sum = [0; 3];
        if let Some(place) = *place {
            sum[ours.side_of(anchor, place)] = part.leaves;
        } else {
            let [left, right] = [(); 2].map(|()| below.pop().unwrap_or_default());
            sum = std::array::from_fn(|side| left[side] + right[side]);
            let cells = [left, right, std::array::from_fn(|side| sides[side] - sum[side])];
            for [i, k, m] in [[0, 1, 2], [1, 2, 0], [2, 0, 1]] {
                for [j, l, p] in [[0, 1, 2], [1, 2, 0], [2, 0, 1]] {
                    let together = cells[i][j].wrapping_mul(cells[i][j].wrapping_sub(1));
                    let apart = cells[k][l] * cells[m][p] + cells[k][p] * cells[m][l];
                    twice += u128::from(together) * u128::from(apart);
                }
            }
        }
        below.push(sum);
    }
    below.clear();
    (twice / 2) as i128
}

/// The sum of [`Table::overlap`] between `anchor` and each anchor of `theirs`.
fn overlap(ours: &Region, anchor: &Part, theirs: &Region, places: &[Option<usize>]) -> i128 {
    let sides = ours.sides(anchor);
    let mut table = Table::default();
    let mut above = sides.clone();
    // Each finished subtree's leaves by side, as (side, leaves), and where each subtree's list starts.
    let (mut counts, mut starts) = (Vec::new(), Vec::new());
    let mut total = 0;
    for (part, place) in theirs.parts.iter().zip(places).rev() {
        if let Some(place) = *place {
            starts.push(counts.len());
            counts.push((ours.side_of(anchor, place), part.leaves));
            continue;
        }
        table.reset(sides.len(), part.children.len() + 1);
        above.copy_from_slice(&sides);
        for column in 1..=part.children.len() {
            for (side, leaves) in counts.drain(starts.pop().unwrap_or(0)..) {
                table.add(side, column, leaves);
                above[side] -= leaves;
            }
        }
        starts.push(counts.len());
        for (side, (&all, &above)) in sides.iter().zip(&above).enumerate() {
            table.add(side, 0, above);
            counts.extend((above < all).then_some((side, all - above)));
        }
        total += table.overlap();
    }
    total
}
