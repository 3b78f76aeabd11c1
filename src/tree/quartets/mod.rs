//! The exact quartet distance between trees of any degrees.
//!
//! A resolved quartet ab|cd has two anchors: the node where a, b and the path to c and d meet, and its
//! mirror image. Quartets are counted for each pair of anchors, one in each tree (Bryant et al. 2000).
//! The splits that the trees share cut both into the same regions, and only anchors of one region can
//! hold a common quartet. So the cost is the sum of the regions' squared sizes: near linear for
//! similar trees, and quadratic for unrelated ones.

mod region;
mod table;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Tree, leaf_counts, leaf_set_hashes};
use region::Region;

/// The share of quartets that differ between two trees with the same, distinct leaves.
pub fn distance(first: &Tree, second: &Tree) -> f64 {
    let leaves = first.leaves().count() as i128;
    if leaves < 4 {
        return 0.0;
    }
    let quartets = leaves * (leaves - 1) * (leaves - 2) * (leaves - 3) / 24;
    differing(first, second) as f64 / quartets as f64
}

fn differing(first: &Tree, second: &Tree) -> i128 {
    // With a common root, a shared split is a shared set of leaves.
    let root = first.leaf_names()[0];
    let trees = [first, second].map(|tree| {
        let tree = tree.unrooted();
        let leaf = tree.leaves().find(|&leaf| tree.nodes()[leaf].label == root);
        tree.rooted_above(leaf.unwrap_or(0), 0.5)
    });
    let in_second: FxHashMap<u128, usize> = leaf_set_hashes(&trees[1]).into_iter().zip(0..).collect();
    let twins: Vec<Option<usize>> =
        leaf_set_hashes(&trees[0]).iter().map(|hash| in_second.get(hash).copied()).collect();
    let mut is_shared = vec![false; trees[1].nodes().len()];
    twins.iter().flatten().for_each(|&node| is_shared[node] = true);
    let counts = trees.each_ref().map(leaf_counts);

    let fourfold = |(top, twin): (usize, &Option<usize>)| {
        let twin = twin.filter(|_| top != 0 && !trees[0].is_leaf(top))?;
        let ours = Region::new(&trees[0], &counts[0], top, |node| twins[node]);
        let theirs = Region::new(&trees[1], &counts[1], twin, |node| is_shared[node].then_some(node));
        Some(region::fourfold_difference(&ours, &theirs))
    };
    twins.par_iter().enumerate().filter_map(fourfold).sum::<i128>() / 4
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::matrix::pairs;
    use crate::simulate;

    /// With unit lengths, the smallest of the three sums of two paths gives a quartet's shape.
    fn naive(first: &Tree, second: &Tree) -> i128 {
        let paths = [first, second].map(|tree| {
            let mut tree = tree.clone();
            (0..tree.nodes().len()).for_each(|node| tree.set_length(node, Some(1.0)));
            simulate::path_lengths(&tree)
        });
        let mut differing = 0;
        for (a, b) in pairs(paths[0].taxa()) {
            for (c, d) in pairs(b) {
                let shapes = paths.each_ref().map(|paths| {
                    let sums = [[a, b, c, d], [a, c, b, d], [a, d, b, c]]
                        .map(|[i, j, k, l]| paths.value(i, j) + paths.value(k, l));
                    sums.map(|sum| sums.iter().all(|&other| sum <= other))
                });
                differing += i128::from(shapes[0] != shapes[1]);
            }
        }
        differing
    }

    #[test]
    fn the_count_is_that_of_looking_at_every_quartet() {
        let mut rng = simulate::rng(1);
        for case in 0..400 {
            let taxa = rng.random_range(4..26);
            let first = simulate::random_tree(taxa, &mut rng);
            let mut second =
                if case % 2 == 0 { simulate::random_tree(taxa, &mut rng) } else { first.clone() };
            let leaves: Vec<usize> = second.leaves().collect();
            let [a, b] = [(); 2].map(|()| leaves[rng.random_range(0..taxa)]);
            let labels = [a, b].map(|leaf| second.nodes()[leaf].label.clone());
            second.set_label(a, labels[1].clone());
            second.set_label(b, labels[0].clone());
            let [first, second] = [first, second].map(|tree| {
                let share = [0.0, 0.0, 0.3, 0.7, 1.0][rng.random_range(0..5)];
                let lost: Vec<bool> = tree.nodes().iter().map(|_| rng.random_bool(share)).collect();
                tree.collapsed(|node| lost[node])
            });
            assert_eq!(differing(&first, &second), naive(&first, &second), "case {case}");
        }
    }

    #[test]
    fn counts_pass_64_bits() {
        let star = |names: &[String]| format!("({})", names.join(","));
        let names = simulate::taxon_names(200_000);
        let halves = format!("({},{});", star(&names[..100_000]), star(&names[100_000..]));
        let [first, second] = [star(&names), halves].map(|text| Tree::from_newick(&text).unwrap());
        assert_eq!(differing(&first, &second), (100_000_i128 * 99_999 / 2).pow(2));
    }
}
