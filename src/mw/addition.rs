//! Stepwise addition from one start pair (the paper's step B).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::growing::{Graft, GrowingTree};
use super::weights::Weighted;
use crate::context::Context;
use crate::error::Result;
use crate::tree::Edge;

/// A finished tree, and its weighted squared error in the units of [`Weighted::error_units`].
pub struct Fit {
    pub error: u128,
    pub edges: Vec<Edge>,
}

/// A taxon that is not in the tree yet.
struct Waiting {
    taxon: usize,
    /// Its weights to the taxa in the tree (equation 10), in halves.
    score: u32,
    /// Its error when last tried. A new leaf adds a term and opens no place that the old leaves could tell
    /// from an old one, so the error can only have grown since.
    error: u64,
}

/// Gives up, with `None`, once a lower bound of the final error is `hopeless`.
pub fn grow(
    weighted: &Weighted,
    start: [usize; 2],
    hopeless: impl Fn(u128) -> bool,
    ctx: &Context,
) -> Result<Option<Fit>> {
    let taxa = weighted.table.taxa();
    let mut tree = GrowingTree::new(start, weighted.table.get(start[0], start[1]));
    let score = |taxon| start.iter().map(|&leaf| weighted.halves(leaf, taxon)).sum();
    let mut waiting: Vec<Waiting> = (0..taxa)
        .filter(|taxon| !start.contains(taxon))
        .map(|taxon| Waiting { taxon, score: score(taxon), error: 0 })
        .collect();
    let mut error = 0;
    while let Some((index, graft)) = choose(weighted, &mut tree, &mut waiting) {
        ctx.check_stop()?;
        let added = waiting.swap_remove(index);
        tree.add(added.taxon, graft);
        error += u128::from(added.error);
        waiting.iter_mut().for_each(|other| other.score += weighted.halves(added.taxon, other.taxon));
        if hopeless(error + waiting.iter().map(|other| u128::from(other.error)).sum::<u128>()) {
            return Ok(None);
        }
    }
    Ok(Some(Fit { error, edges: tree.edges(taxa) }))
}

/// The next taxon: the highest score, then the least error, then the most weight in all, then by name.
/// Only those whose old error could still win are tried again.
fn choose(weighted: &Weighted, tree: &mut GrowingTree, waiting: &mut [Waiting]) -> Option<(usize, Graft)> {
    let highest = waiting.iter().map(|each| each.score).max()?;
    let rank = |each: &Waiting| (Reverse(each.error), weighted.totals[each.taxon], Reverse(each.taxon));
    let tied = waiting.iter().enumerate().filter(|(_, each)| each.score == highest);
    let mut queue: BinaryHeap<_> = tied.map(|(index, each)| (rank(each), index)).collect();
    let mut best = None;
    while let Some((hope, index)) = queue.pop()
        && best.is_none_or(|(best_rank, _, _)| hope > best_rank)
    {
        let each = &mut waiting[index];
        let graft = tree.best_graft(weighted, each.taxon);
        each.error = each.error.max(weighted.error_units(graft.error));
        if best.is_none_or(|(best_rank, _, _)| rank(each) > best_rank) {
            best = Some((rank(each), index, graft));
        }
    }
    best.map(|(_, index, graft)| (index, graft))
}
