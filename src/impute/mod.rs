//! Estimates for missing distances.

mod bounds;
mod from_tree;
#[cfg(test)]
pub mod naive;
mod rounds;
mod table;
#[cfg(test)]
mod tests;

pub use rounds::{Rule, fill, warn_if_slow};
pub use table::{MISSING, Table};

use crate::choice::choice;
use crate::context::Context;
use crate::error::Result;
use crate::matrix::{DistanceMatrix, components, describe_components, name_ranks, pairs};
use crate::tree::Tree;
use crate::wording::counted;

/// In a message: enough to find the cause.
const PAIRS_SHOWN: usize = 3;

choice! {
    /// How missing distances are estimated.
    pub enum Impute {
        /// The most that the four-point condition allows.
        Additive = "additive",
        /// The most that the ultrametric inequality allows; assumes a molecular clock.
        Ultrametric = "ultrametric",
        /// The path length in the default tree of the matrix alone; the most accurate.
        Tree = "tree",
    }
}

/// Gives the tree of a connected matrix. It is passed in, since some methods themselves impute.
pub type BuildTree = fn(DistanceMatrix, &Context) -> Result<Tree>;

/// Fills what `method` can, and warns of the rest. Known distances stay as they are.
pub fn impute(
    mut matrix: DistanceMatrix,
    method: Impute,
    build: BuildTree,
    ctx: &Context,
) -> Result<DistanceMatrix> {
    let gaps = matrix.missing_pairs();
    if gaps == 0 {
        return Ok(matrix);
    }
    match method {
        Impute::Additive => fill_by_rule(&mut matrix, Rule::Additive, ctx)?,
        Impute::Ultrametric => fill_by_rule(&mut matrix, Rule::Ultrametric, ctx)?,
        Impute::Tree => from_tree::fill(&mut matrix, build, ctx)?,
    }
    let left = matrix.missing_pairs();
    ctx.note(format!("imputed {} of {gaps} missing distances", gaps - left));
    if left > 0 {
        ctx.warn(describe_unfilled(&matrix, left));
    }
    Ok(matrix)
}

fn fill_by_rule(matrix: &mut DistanceMatrix, rule: Rule, ctx: &Context) -> Result<()> {
    let job = format!("imputing distances among {} taxa", matrix.taxa());
    ctx.require_memory(Table::memory_needed(matrix), &job)?;
    let mut table = Table::new(matrix);
    warn_if_slow(&job, rule.seconds(&table, ctx.simd), "--impute tree is far faster", ctx);
    fill(&mut table, rule, ctx)?;
    let ranks = name_ranks(matrix.names());
    for (i, &rank) in ranks.iter().enumerate() {
        let filled = table.row(rank);
        for j in (0..i).filter(|&j| !table.is_given(rank, ranks[j]) && filled[ranks[j]] != MISSING) {
            matrix.set(i, j, filled[ranks[j]]);
        }
    }
    Ok(())
}

fn describe_unfilled(matrix: &DistanceMatrix, left: usize) -> String {
    let names = matrix.names();
    let examples: Vec<String> = pairs(matrix.taxa())
        .filter(|&(i, j)| matrix.value(i, j).is_nan())
        .take(PAIRS_SHOWN)
        .map(|(i, j)| format!("'{}' to '{}'", names[j], names[i]))
        .collect();
    let groups = components(matrix);
    let cause = match groups.len() {
        1 => "no quartet around them has its other five distances; --impute tree fills them".to_owned(),
        count => {
            format!(
                "known distances leave the taxa in {count} groups:\n{}",
                describe_components(names, &groups)
            )
        }
    };
    let more = if left > PAIRS_SHOWN { ", ..." } else { "" };
    format!("{} could not be filled ({}{more}): {cause}", counted(left, "distance"), examples.join(", "))
}
