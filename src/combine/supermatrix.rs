//! The way from genes to a supermatrix, and the memory that it takes.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::average::average;
use super::paths::Measure;
use super::report::{coverage, describe_genes};
use super::stack::Stack;
use super::table::Table;
use super::taxa::{Matched, Member, match_taxa};
use super::{Combine, Combined, Gene, GeneData, SpeciesMap, internode, sweep};
use crate::context::Context;
use crate::distance::{DistanceOptions, Missing};
use crate::error::{Error, Result};
use crate::join::{self, JoinMethod};
use crate::matrix::pair_count;
use crate::threads::try_collect;
use crate::wording::counted;

/// For each row of each gene: its name, its places, and its entries in the solvers' vectors. A generous guess.
const BYTES_PER_ROW: u64 = 256;

#[derive(Clone, Debug, Default)]
pub struct CombineOptions {
    pub method: Combine,
    pub species_map: Option<Arc<SpeciesMap>>,
    /// For genes that are alignments. Its `variances` is not read.
    pub distance: DistanceOptions,
}

/// Combines genes into one matrix with variances, over the taxa that any of them holds.
pub fn combine(genes: &[Gene], options: &CombineOptions, ctx: &Context) -> Result<Combined> {
    if genes.is_empty() {
        return Err(Error::input("there is no gene to combine"));
    }
    let matched = match_taxa(genes, options.species_map.as_deref(), ctx)?;
    let method = options.method.resolve(&matched, ctx)?;
    let job = format!(
        "combining {} of {}",
        counted(matched.members.len(), "gene"),
        counted(matched.names.len(), "taxon")
    );
    ctx.require_memory(peak_bytes(&matched, method), &job)?;

    let mut missing = Missing::default();
    let (estimate, rates) = if method == Combine::Internode {
        internode::combine(&matched, ctx)?
    } else {
        let distance = DistanceOptions { variances: method == Combine::Weighted, ..options.distance.clone() };
        let stack = Stack::new(tables(&matched.members, &distance, ctx)?, matched.names.len());
        missing = stack.tables.iter().fold(missing, |sum, table| sum + table.missing);
        note_models(genes, &distance, missing, ctx)?;
        average(&stack, &matched, method, ctx)?
    };
    let Matched { members, names } = &matched;
    Ok(Combined {
        estimate,
        method,
        genes: describe_genes(members, rates),
        coverage: coverage(members, names),
        missing,
    })
}

/// The most bytes that [`combine`] holds beside the genes themselves.
pub fn memory_needed(genes: &[Gene], options: &CombineOptions, ctx: &Context) -> Result<u64> {
    let matched = match_taxa(genes, options.species_map.as_deref(), &ctx.muted())?;
    Ok(peak_bytes(&matched, options.method.resolve(&matched, &ctx.muted())?))
}

fn peak_bytes(Matched { members, names }: &Matched, method: Combine) -> u64 {
    let total = |size: fn(&Member) -> usize| members.iter().map(|member| size(member) as u64).sum::<u64>();
    let (held, pairs) = (total(|member| pair_count(member.taxa.len())), pair_count(names.len()) as u64);
    let most_rows = members.iter().map(|member| member.rows.len()).max().unwrap_or(0);
    let (largest, threads) =
        (pair_count(most_rows) as u64, rayon::current_num_threads().min(members.len()) as u64);
    let for_rows = BYTES_PER_ROW * total(|member| member.rows.len()) + sweep::memory_needed(names.len());
    match method {
        Combine::Internode => {
            32 * pairs + 8 * held.min(internode::BATCH_PAIRS as u64) + 8 * largest + for_rows
        }
        Combine::Weighted => {
            let joining = join::memory_needed(most_rows, JoinMethod::Bionj);
            8 * pairs + 20 * held + threads * (8 * largest + joining) + for_rows
        }
        _ => 8 * pairs + 4 * held + threads * 4 * largest + for_rows,
    }
}

fn tables(members: &[Member], options: &DistanceOptions, ctx: &Context) -> Result<Vec<Table>> {
    let done = AtomicU64::new(0);
    let table = |member| {
        ctx.progress("genes", done.fetch_add(1, Ordering::Relaxed) + 1, members.len() as u64)?;
        Table::new(member, Measure::Length, options, ctx)
    };
    try_collect(members.par_iter().map(table))
}

fn note_models(genes: &[Gene], options: &DistanceOptions, missing: Missing, ctx: &Context) -> Result<()> {
    let mut models = BTreeSet::new();
    for gene in genes {
        if let GeneData::Alignment(alignment) = &gene.data {
            let model = options.model.resolve(alignment.alphabet(), options.gamma);
            let model = model.map_err(|error| error.in_file(&gene.name))?;
            models.insert((alignment.alphabet().name(), model.describe(options.gamma)));
        }
    }

    for (alphabet, model) in &models {
        ctx.note(format!("{alphabet} genes; {model}"));
    }
    if let Some(causes) = missing.describe(options.min_overlap) {
        ctx.note(format!("within genes, {causes}"));
    }
    if !models.is_empty() && genes.iter().any(|gene| !gene.is_alignment() && gene.weight.is_none()) {
        ctx.warn("alignments weigh their number of sites, and the other genes only 1; give --weights");
    }
    Ok(())
}
