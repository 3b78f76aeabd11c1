//! Mean numbers of branches between taxa (ASTRID; Vachaspati & Warnow 2015).
//!
//! Trees are measured a batch at a time, so that memory does not grow with their number.

use rayon::prelude::*;

use super::entries::{Packer, supermatrix_entry, supermatrix_terms};
use super::paths::Measure;
use super::stack::Stack;
use super::sweep::weighted;
use super::table::{Pair, Table};
use super::taxa::{Matched, Member};
use crate::context::Context;
use crate::distance::DistanceOptions;
use crate::error::Result;
use crate::matrix::{Estimate, packed_index, pair_count};
use crate::threads::try_collect;

/// A batch ends with the tree that takes it past this many pairs: 4 MB of distances. Not tuned.
pub const BATCH_PAIRS: usize = 1 << 20;

/// Returns the estimate, and each gene's rate if the trees have lengths.
pub fn combine(matched: &Matched, ctx: &Context) -> Result<(Estimate, Vec<Option<f64>>)> {
    let mut sums = vec![[0.0; 3]; pair_count(matched.names.len())];
    in_batches(matched, Measure::Branches, ctx, |stack| {
        stack.add_to(0..stack.taxa, &mut sums, |gene| {
            let weight = stack.tables[gene].weight;
            move |pair: Pair| supermatrix_terms(weight, pair.distance, pair.distance)
        });
    })?;
    let mut packer = Packer::new(&matched.names);
    packer.extend(sums.into_iter().map(supermatrix_entry));
    let has_lengths = matched.members.iter().all(|member| member.gene.has_distances());
    let rates = if has_lengths { rates(matched, ctx)? } else { vec![None; matched.members.len()] };
    Ok((packer.finish(), rates))
}

/// The sum of each tree's path lengths, over the sum of all trees' mean lengths for the same pairs.
fn rates(matched: &Matched, ctx: &Context) -> Result<Vec<Option<f64>>> {
    let mut sums = vec![[0.0; 2]; pair_count(matched.names.len())];
    let mut totals = Vec::new();
    in_batches(matched, Measure::Length, ctx, |stack| {
        stack.add_to(0..stack.taxa, &mut sums, |gene| {
            let weight = stack.tables[gene].weight;
            move |pair: Pair| weighted(weight, pair.distance)
        });
        totals
            .extend(stack.map_genes(|_, table| table.distances.iter().copied().map(f64::from).sum::<f64>()));
    })?;
    let means: Vec<f64> = sums.into_iter().map(|[weight, sum]| sum / weight).collect();
    let rate = |(Member { taxa, .. }, total): (&Member, f64)| {
        let mean = |i: usize, j: usize| means[packed_index(taxa[i] as usize, taxa[j] as usize)];
        let expected: f64 = (0..taxa.len()).map(|i| (0..i).map(|j| mean(i, j)).sum::<f64>()).sum();
        (expected > 0.0).then(|| total / expected)
    };
    Ok(matched.members.par_iter().zip(totals).map(rate).collect())
}

fn in_batches(matched: &Matched, measure: Measure, ctx: &Context, mut add: impl FnMut(&Stack)) -> Result<()> {
    let (members, options) = (&matched.members, DistanceOptions::default());
    let (mut start, mut pairs) = (0, 0);
    for (last, member) in members.iter().enumerate() {
        pairs += pair_count(member.rows.len());
        if pairs >= BATCH_PAIRS || last + 1 == members.len() {
            let tables =
                members[start..=last].par_iter().map(|member| Table::new(member, measure, &options, ctx));
            add(&Stack::new(try_collect(tables)?, matched.names.len()));
            (start, pairs) = (last + 1, 0);
            ctx.progress("gene trees", start as u64, members.len() as u64)?;
        }
    }
    Ok(())
}
