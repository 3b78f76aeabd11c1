//! Missing distances as path lengths in a tree.

use super::BuildTree;
use crate::context::Context;
use crate::error::Result;
use crate::matrix::{DistanceMatrix, components, matrix_bytes};
use crate::tree::{Edge, neighbours};

/// Each connected group gets a tree of its own, so pairs across groups stay missing.
pub fn fill(matrix: &mut DistanceMatrix, build: BuildTree, ctx: &Context) -> Result<()> {
    let held = matrix_bytes(matrix.taxa());
    for group in components(matrix) {
        let inner = ctx.beside(held, matrix_bytes(group.len()), "imputing from a tree")?;
        let part = matrix.select(&group);
        if part.missing_pairs() == 0 {
            continue;
        }
        let names = part.names().to_vec();
        let tree = build(part, &inner)?;
        fill_from_edges(matrix, &group, &tree.edges(&names)?, ctx)?;
    }
    Ok(())
}

/// Leaf `i` of `edges` is taxon `group[i]`. O(n) a taxon.
fn fill_from_edges(
    matrix: &mut DistanceMatrix,
    group: &[usize],
    edges: &[Edge],
    ctx: &Context,
) -> Result<()> {
    let neighbours = neighbours(edges);
    for (start, &from) in group.iter().enumerate() {
        ctx.progress("imputing", start as u64 + 1, group.len() as u64)?;
        let mut pending = vec![(start, start, 0.0_f64)];
        while let Some((node, previous, path)) = pending.pop() {
            // Always summing from the earlier name keeps the rounding free of the row order.
            if let Some(&to) = group.get(node)
                && matrix.value(from, to).is_nan()
                && matrix.names()[from] < matrix.names()[to]
            {
                matrix.set(from, to, (path as f32).clamp(0.0, f32::MAX).abs());
            }
            let onward = neighbours[node].iter().filter(|&&(next, _)| next != previous);
            pending.extend(onward.map(|&(next, length)| (next, node, path + length)));
        }
    }
    Ok(())
}
