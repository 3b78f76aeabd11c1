//! Branches that no known distance supports.

use std::ops::Range;

use rayon::prelude::*;

use super::branches::{Branch, Branches};
use crate::error::Result;
use crate::matrix::DistanceMatrix;
use crate::tree::Tree;

/// For each node, whether the known distances say nothing for or against the inner branch above it.
///
/// Four subtrees can be paired in three ways, and a pairing is *measured* if a distance is known
/// within both its pairs. Choosing among the three takes two measured ones. With fewer, the lengths of
/// the four neighbouring branches alone can fit the distances between the subtrees, under any pairing.
///
/// Branches that end in a multifurcation are not judged. The time is at most quadratic.
pub fn unsupported_branches(tree: &Tree, matrix: &DistanceMatrix) -> Result<Vec<bool>> {
    let branches = Branches::new(tree, matrix)?;
    let (order, leaves) = (&branches.order, branches.order.leaves());
    let known = |a: usize, b: usize| !order.distance(a, b).is_nan();
    // A leaf's outermost partners tell whether it has any outside a subtree, without a search there.
    let outermost: Vec<[usize; 2]> = (0..leaves)
        .into_par_iter()
        .map(|a| [(0..a).find(|&b| known(a, b)), (a..leaves).rfind(|&b| known(a, b))].map(|b| b.unwrap_or(a)))
        .collect();
    let linked = |inner: &Range<usize>, other: &Range<usize>| {
        let within = other.end.saturating_sub(leaves)..other.start;
        if other.end >= leaves && within.contains(&inner.start) {
            outermost[inner.clone()].iter().flatten().any(|partner| !within.contains(partner))
        } else {
            inner.clone().any(|a| other.clone().any(|b| known(a, b)))
        }
    };
    let unsupported = |Branch { around: [a, b, c, d], .. }: &Branch| {
        let pairings = [[a, b, c, d], [a, c, b, d], [b, c, a, d]];
        pairings.iter().filter(|[w, x, y, z]| linked(w, x) && linked(y, z)).count() < 2
    };
    Ok(branches.for_nodes(tree, branches.list.par_iter().map(unsupported).collect()))
}
