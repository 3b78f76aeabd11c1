//! Shortest triplet clustering (Vinh & von Haeseler 2005), whose equation numbers are used here.

mod cluster;
mod forest;
#[cfg(test)]
mod tests;
mod triplets;

use crate::context::Context;
use crate::error::{Error, Result};
use crate::impute::{Rule, Table, fill};
use crate::matrix::{DistanceMatrix, require_connected};
use crate::tree::Tree;

/// The STC tree, with `representatives` taxa standing for each subtree. Negative lengths are kept.
pub fn build(matrix: &DistanceMatrix, representatives: usize, ctx: &Context) -> Result<Tree> {
    if representatives == 0 {
        return Err(Error::usage("--representatives must be at least 1"));
    }
    let taxa = matrix.taxa();
    let set_size = representatives.min(taxa);
    // A node holds its representatives, and its outsiders while it is visited: each at most 4k of 16 bytes.
    let sets = 128 * set_size as u64 * taxa as u64;
    ctx.require_memory(Table::memory_needed(matrix) + sets, &format!("STC on {taxa} taxa"))?;
    require_connected(matrix)?;
    let table = completed(matrix, ctx)?;
    Ok(Tree::from_edges(table.names(), &cluster::cluster(&table, set_size, ctx)?))
}

/// The full additive rule would cost O(n⁴), and its least of so many noisy bounds is far too low.
/// The ultrametric rule leaves no gap in a connected matrix.
fn completed(matrix: &DistanceMatrix, ctx: &Context) -> Result<Table> {
    let mut table = Table::new(matrix);
    if table.gaps() > 0 && fill(&mut table, Rule::NearbyAdditive, ctx)? > 0 {
        fill(&mut table, Rule::Ultrametric, ctx)?;
    }
    Ok(table)
}
