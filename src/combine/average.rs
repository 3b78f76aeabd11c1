//! Scaling the genes' distances and averaging them, with a warning for each gene whose scale is in doubt.

use super::entries::{supermatrix_entry, supermatrix_terms};
use super::rates::{Overlap, balanced_scales};
use super::stack::Stack;
use super::table::Pair;
use super::taxa::Matched;
use super::{Combine, sdm, sweep, weighted};
use crate::context::Context;
use crate::error::Result;
use crate::matrix::Estimate;
use crate::wording::named;

/// With fewer shared taxa, offsets alone can explain any difference in rate.
const TAXA_FOR_A_RATE: usize = 4;

/// Returns the estimate and each gene's rate.
pub fn average(
    stack: &Stack,
    matched: &Matched,
    method: Combine,
    ctx: &Context,
) -> Result<(Estimate, Vec<Option<f64>>)> {
    let overlap = Overlap::new(stack);
    let mut scales = balanced_scales(stack, &overlap, ctx)?;
    let deformed = |scales: &[f64], offsets: &[f64]| {
        let terms = |gene: usize| {
            let (weight, scale, offsets) =
                (stack.tables[gene].weight, scales[gene], stack.of_gene(gene, offsets));
            move |Pair { rows: [i, j], distance, .. }| {
                supermatrix_terms(weight, scale * distance, scale * distance + offsets[i] + offsets[j])
            }
        };
        sweep::estimate(stack, &matched.names, terms, supermatrix_entry)
    };
    if method != Combine::Mean && stack.genes() > 1 {
        warn_of_thin_overlap(&overlap, matched, ctx);
    }
    let estimate = match method {
        Combine::Mean => deformed(&vec![1.0; stack.genes()], &vec![0.0; stack.rows()]),
        Combine::Weighted => weighted::combine(stack, &scales, &matched.names, ctx)?,
        _ => {
            let fit = sdm::fit(stack, &overlap, scales, method == Combine::Sdm, ctx)?;
            warn_of_genes(
                "the least-squares scale collapsed to about zero or less, so a ratio of distances is used \
                 (--combine auto is safe from this)",
                fit.collapsed,
                matched,
                ctx,
            );
            if !fit.converged {
                ctx.warn("the genes overlap so little that their scales did not settle; try --combine auto");
            }
            scales = fit.scales;
            deformed(&scales, &fit.offsets)
        }
    };
    let rate =
        |(gene, scale): (usize, f64)| (overlap.is_linked(gene) || stack.genes() == 1).then(|| 1.0 / scale);
    Ok((estimate, scales.into_iter().enumerate().map(rate).collect()))
}

fn warn_of_thin_overlap(overlap: &Overlap, matched: &Matched, ctx: &Context) {
    let sharing = |taxa: std::ops::Range<usize>| {
        (0..matched.members.len()).filter(move |&gene| taxa.contains(&overlap.shared_taxa[gene]))
    };
    let unscaled = "too few taxa are shared to find a scale (no other gene has a positive distance for any \
                    of the same pairs), so the distances are taken as they are";
    warn_of_genes(unscaled, sharing(0..1), matched, ctx);
    let unsure =
        format!("fewer than {TAXA_FOR_A_RATE} taxa are shared with other genes, so the scale is unsure");
    warn_of_genes(&unsure, sharing(1..TAXA_FOR_A_RATE), matched, ctx);
    let largest = overlap.groups.iter().rev().max_by_key(|group| group.len());
    for group in overlap.groups.iter().filter(|&group| Some(group) != largest) {
        let apart = "no pair of taxa is shared with the other genes, so both sets are taken to have one rate";
        warn_of_genes(apart, group.iter().copied(), matched, ctx);
    }
}

fn warn_of_genes(problem: &str, genes: impl IntoIterator<Item = usize>, matched: &Matched, ctx: &Context) {
    let names: Vec<&String> = genes.into_iter().map(|gene| &matched.members[gene].gene.name).collect();
    if !names.is_empty() {
        ctx.warn(format!("{} {}: {problem}", if names.len() == 1 { "gene" } else { "genes" }, named(names)));
    }
}
