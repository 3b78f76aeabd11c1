//! Runs a [`Joiner`] to its end, choosing the scan as it goes.

use rayon::prelude::*;

use super::joiner::Joiner;
use super::scan::{CompleteScan, DenseScan, PairScan, PrunedScan};
use super::{Accelerator, JoinMethod, JoinOptions, Joined, Scan};
use crate::context::Context;
use crate::error::Result;
use crate::matrix::{DistanceMatrix, Estimate, pair_count};
use crate::threads::{both, with_helper};

/// Bytes for each pair whose N* count is kept, with its place on the shortlist. Rounded up from their sizes.
const BYTES_PER_CANDIDATE: u64 = 200;
/// Bytes for each taxon in the vectors by slot, the tree and the tracked pairs. A generous guess.
const BYTES_PER_TAXON: u64 = 2048;

/// From this many nodes the dense scan takes seconds, and says so.
const SMALLEST_SLOW: u64 = if cfg!(test) { 300 } else { 1500 };
const NOTHING_STANDS_OUT: &str = "joining slowly: no pair stands out, so all are scored";

/// The peak of a pruned run in bytes, the input matrix included, but not given variances.
pub fn memory_needed(taxa: usize, method: JoinMethod) -> u64 {
    let variances = if matches!(method, JoinMethod::Nj | JoinMethod::Unj) { 0 } else { 4 };
    // The square takes 8 bytes a pair; two bit matrices and the strips' peaks take a little over 1.
    let pairs = pair_count(taxa) as u64;
    pairs.saturating_mul(9 + variances).saturating_add(pairs / 16 + BYTES_PER_TAXON * taxa as u64)
}

pub fn join(
    matrix: DistanceMatrix,
    variances: Option<&DistanceMatrix>,
    options: &JoinOptions,
    ctx: &Context,
) -> Result<Joined> {
    let spare_memory = spare_memory(matrix.taxa(), 1, options, ctx)?;
    // From inside the pool, a step's small parallel loops need no thread to be woken.
    rayon::scope(|_| run(Joiner::new(matrix, variances, options, ctx)?, options, spare_memory, ctx))
}

/// Builds a tree from each of several matrices of one size, which an accelerator advances together.
/// The outer error concerns the whole batch.
pub fn join_batch(
    estimates: Vec<Estimate>,
    options: &JoinOptions,
    ctx: &Context,
) -> Result<Vec<Result<Joined>>> {
    let taxa = estimates.iter().map(|estimate| estimate.matrix.taxa()).max().unwrap_or(0);
    let spare_memory = spare_memory(taxa, estimates.len(), options, ctx)?;
    let (matrices, variances): (Vec<_>, Vec<_>) =
        estimates.into_iter().map(|each| (each.matrix, each.variances)).unzip();
    let start = |(matrix, variances)| Joiner::new(matrix, Option::as_ref(variances), options, ctx);
    let started: Vec<Result<Joiner<'_>>> = matrices.into_par_iter().zip(&variances).map(start).collect();
    let mut joiners = Vec::new();
    let places: Vec<Result<()>> =
        started.into_iter().map(|joiner| joiner.map(|joiner| joiners.push(joiner))).collect();

    let mut options = options.clone();
    if options.scan == Scan::Dense
        && let Some(accelerator) = options.accelerator.take()
    {
        for same_size in joiners.chunk_by_mut(|a, b| a.nodes().count() == b.nodes().count()) {
            accelerator.advance(same_size, Scan::Dense, ctx)?;
        }
    }
    let trees: Result<Vec<Joined>> =
        joiners.into_par_iter().map(|joiner| run(joiner, &options, spare_memory, ctx)).collect();
    let mut trees = trees?.into_iter();
    Ok(places.into_iter().filter_map(|place| place.map(|()| trees.next()).transpose()).collect())
}

/// What each of `trees` may use beyond a pruned run.
fn spare_memory(taxa: usize, trees: usize, options: &JoinOptions, ctx: &Context) -> Result<u64> {
    let candidates = options.candidates.min(pair_count(taxa)) as u64;
    let needed = (memory_needed(taxa, options.method) + BYTES_PER_CANDIDATE * candidates) * trees as u64;
    ctx.require_memory(needed, &format!("joining {taxa} taxa"))?;
    Ok((ctx.max_memory - needed) / trees.max(1) as u64)
}

fn run(mut joiner: Joiner<'_>, options: &JoinOptions, spare_memory: u64, ctx: &Context) -> Result<Joined> {
    let (mut scans, report) = ("dense", |joiner: &Joiner<'_>| joiner.report(ctx));
    let require_dense_memory = |count: usize| {
        let bytes = (ctx.max_memory - spare_memory).saturating_add(DenseScan::memory_needed(count));
        ctx.require_memory(
            bytes,
            &format!("the dense scan of {count} taxa, which bounds could not prune or was asked for,"),
        )
    };
    if options.scan != Scan::Dense {
        scans = "pruned";
        if !joiner.is_done() && !joiner.nodes().is_complete() {
            let device = &options.accelerator;
            joiner.count_quartets_on(
                device.clone().and_then(|device| device.quartet_counter(joiner.nodes(), spare_memory)),
            );
            let scan = PrunedScan::new(&joiner, options, spare_memory);
            drive(&mut joiner, scan, |joiner| {
                device.as_deref().map_or(Ok(()), Accelerator::check)?;
                report(joiner)
            })?;
            joiner.count_quartets_on(None);
        }
        if joiner.nodes().is_complete() {
            let scan = CompleteScan::new(&joiner, true);
            drive(&mut joiner, scan, report)?;
        }
        if !joiner.is_done() {
            scans = "pruned, then dense";
        }
    }
    if let Some(accelerator) = options.accelerator.as_ref().filter(|_| !joiner.is_done()) {
        accelerator.advance(std::slice::from_mut(&mut joiner), options.scan, ctx)?;
    }
    if !joiner.is_done() && !joiner.nodes().is_complete() {
        require_dense_memory(joiner.nodes().width())?;
        let nodes = joiner.nodes().count() as u64;
        let phase = if options.scan == Scan::Dense { "joining, densely" } else { NOTHING_STANDS_OUT };
        if options.scan != Scan::Dense && nodes >= SMALLEST_SLOW {
            ctx.note(format!("{NOTHING_STANDS_OUT}; the time grows with the cube of the {nodes} nodes left"));
        }
        let scan = DenseScan::new(joiner.nodes(), ctx)?;
        // A step costs r², so progress in cubes moves evenly, and tells how long is left.
        let report = |joiner: &Joiner<'_>| match nodes {
            ..SMALLEST_SLOW => joiner.report(ctx),
            _ => ctx.progress(phase, nodes.pow(3) - (joiner.nodes().count() as u64).pow(3), nodes.pow(3)),
        };
        drive(&mut joiner, scan, report)?;
    }
    if !joiner.is_done() {
        let scan = CompleteScan::new(&joiner, options.scan != Scan::Dense);
        drive(&mut joiner, scan, report)?;
    }
    Ok(joiner.finish(scans, ctx))
}

/// Joins until the tree is done, the scan gives up, or the last missing distance is filled.
fn drive(
    joiner: &mut Joiner<'_>,
    mut scan: impl PairScan,
    report: impl Fn(&Joiner<'_>) -> Result<()>,
) -> Result<()> {
    let was_complete = joiner.nodes().is_complete();
    let mut joined = false;
    while !joiner.is_done() && joiner.nodes().is_complete() == was_complete {
        let worth_sharing = joiner.nodes().is_worth_sharing();
        let step = || {
            let shortlist = both(worth_sharing, || scan.shortlist(joiner, joined), || joiner.catch_up()).0?;
            if let Some(order) = joiner.compact() {
                scan.rearrange(joiner.nodes(), &order);
            }
            joiner.advance(&shortlist.best_first());
            Some(())
        };
        if with_helper(worth_sharing, step).is_none() {
            break;
        }
        report(joiner)?;
        joined = true;
    }
    Ok(())
}
