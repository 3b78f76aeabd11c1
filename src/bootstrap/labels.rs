//! Percentages as the labels of branches.

use crate::context::Context;
use crate::tree::{Split, Tree, branch_splits};

pub fn warn_of_fallen(fallen_apart: u64, replicates: u64, ctx: &Context) {
    if fallen_apart > 0 {
        ctx.warn(format!(
            "{fallen_apart} of {replicates} replicates fell apart into groups with no known distance between them; \
             they support no branch, so no value can exceed {}",
            percent(replicates - fallen_apart, replicates)
        ));
    }
}

pub fn label_branches(tree: &mut Tree, label: impl Fn(Split) -> Option<String>) {
    for (node, split) in branch_splits(tree).into_iter().enumerate() {
        if !tree.is_leaf(node) {
            tree.set_label(node, split.and_then(&label).unwrap_or_default());
        }
    }
}

/// To one decimal, which is left out if it is 0. Only the whole is 100.
pub fn percent(part: u64, whole: u64) -> String {
    let tenths = (2000 * u128::from(part) + u128::from(whole)) / (2 * u128::from(whole));
    match if part < whole { tenths.min(999) } else { tenths } {
        tenths if tenths % 10 == 0 => (tenths / 10).to_string(),
        tenths => format!("{}.{}", tenths / 10, tenths % 10),
    }
}
