//! The genes that an alignment's gaps show, and their distances, each gene at its own rate.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::{Combine, CombineOptions, Gene, GeneData, combine};
use crate::alignment::{Alignment, Partition};
use crate::context::Context;
use crate::distance::{DistanceOptions, Missing, estimate_pooled};
use crate::error::Result;
use crate::matrix::Estimate;

/// Rates come from the pairs of this many taxa, which leaves them an error of a few percent.
const SAMPLED_TAXA: usize = 256;

/// At least two genes with all the alignment's rows, or `None` if it is one gene, or of DNA and protein together.
pub fn find_genes(alignment: &Alignment) -> Option<Vec<Gene>> {
    let ranges = Some(alignment.genes_from_gaps()).filter(|ranges| ranges.len() > 1)?;
    let gene = |sites: std::ops::Range<usize>| {
        let name = format!("{}-{}", sites.start + 1, sites.end);
        let part = Partition { name, sites: (sites.start as u32..sites.end as u32).collect() };
        let gene = Some(alignment.partition(&part)).filter(|gene| gene.alphabet() == alignment.alphabet())?;
        Some(Gene { name: part.name, weight: None, data: GeneData::Alignment(gene) })
    };
    ranges.into_iter().map(gene).collect()
}

/// The distances of genes that [`find_genes`] gave, or of some of their rows.
pub fn rated_distances(
    genes: &[Gene],
    rates: &[f32],
    options: &DistanceOptions,
    ctx: &Context,
) -> Result<(Estimate, Missing)> {
    let rated = genes.iter().filter_map(Gene::alignment).zip(rates.iter().copied());
    estimate_pooled(&rated.collect::<Vec<_>>(), options, ctx)
}

/// Of genes that [`find_genes`] gave, or of a replicate of them.
pub fn gene_rates(genes: &[Gene], options: &DistanceOptions, ctx: &Context) -> Result<Vec<f32>> {
    let alignments: Vec<&Alignment> = genes.iter().filter_map(Gene::alignment).collect();
    let sample = best_covered(&alignments);
    let sampled: Vec<Gene> = genes.iter().filter_map(|gene| gene.with_rows(&sample)).collect();
    let distance = DistanceOptions { accelerator: None, ..options.clone() };
    let rating = CombineOptions { method: Combine::Mean, species_map: None, distance };
    let rates = combine(&sampled, &rating, &ctx.muted())?.genes;
    let rate = |gene: &Gene| rates.iter().find(|rated| rated.name == gene.name).and_then(|rated| rated.rate);
    Ok(genes.iter().map(|gene| rate(gene).unwrap_or(1.0) as f32).collect())
}

/// For each gene, those of its taxa that have the most sites in all, so that every gene is compared with others.
fn best_covered(genes: &[&Alignment]) -> Vec<usize> {
    let mut taxa: Vec<usize> = (0..genes[0].taxa()).collect();
    let sites = |taxon: usize| genes.iter().map(|gene| gene.residues(taxon)).sum::<usize>();
    taxa.sort_by_cached_key(|&taxon| (Reverse(sites(taxon)), &genes[0].names()[taxon]));
    let mut holders: Vec<_> =
        genes.iter().map(|gene| taxa.iter().filter(|&&taxon| gene.residues(taxon) > 0)).collect();
    let mut sample = BTreeSet::new();
    for _ in 0..SAMPLED_TAXA {
        if sample.len() < SAMPLED_TAXA {
            sample.extend(holders.iter_mut().filter_map(Iterator::next));
        }
    }
    sample.into_iter().collect()
}
