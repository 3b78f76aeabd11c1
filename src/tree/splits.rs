//! Splits, as hashes of names that can be compared between trees with the same leaves.

use rustc_hash::FxHashSet;
use xxhash_rust::xxh3::xxh3_128;

use super::Tree;

/// A division of the leaves in two. It does not depend on the root or on any order.
pub type Split = u128;

/// For each node, the sum of `value` over the names of the leaves below it.
pub(super) fn sum_below<T: Copy + Default>(
    tree: &Tree,
    value: impl Fn(&str) -> T,
    add: fn(T, T) -> T,
) -> Vec<T> {
    let mut sums = vec![T::default(); tree.nodes().len()];
    for (index, node) in tree.nodes().iter().enumerate().rev() {
        if tree.is_leaf(index) {
            sums[index] = value(&node.label);
        }
        if let Some(parent) = node.parent {
            sums[parent] = add(sums[parent], sums[index]);
        }
    }
    sums
}

/// For each node, the number of leaves below it.
pub fn leaf_counts(tree: &Tree) -> Vec<usize> {
    sum_below(tree, |_| 1, |a, b| a + b)
}

/// For each node, a hash of the set of names below it.
pub fn leaf_set_hashes(tree: &Tree) -> Vec<u128> {
    sum_below(tree, |name| xxh3_128(name.as_bytes()), u128::wrapping_add)
}

/// For each node, the split of the branch above it, if that has two or more leaves on each side. The
/// two branches at the root of a rooted tree have the same split.
pub fn branch_splits(tree: &Tree) -> Vec<Option<Split>> {
    let (hashes, counts) = (leaf_set_hashes(tree), leaf_counts(tree));
    let split = |(&hash, &count): (&u128, &usize)| {
        (count >= 2 && counts[0] - count >= 2).then(|| hash.min(hashes[0].wrapping_sub(hash)))
    };
    hashes.iter().zip(&counts).map(split).collect()
}

/// The splits of the inner branches.
pub fn splits(tree: &Tree) -> FxHashSet<Split> {
    branch_splits(tree).into_iter().flatten().collect()
}
