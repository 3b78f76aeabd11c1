//! Bootstrap replicates of the data, built by the main tree's plan.

use rustc_hash::FxHashSet;

use super::dataset::Dataset;
use super::options::{Components, TreeOptions};
use super::planning;
use super::report::BootstrapReport;
use super::run::Run;
use super::source::Source;
use crate::bootstrap::{Bootstrap, BootstrapOptions, Fingerprint, Replicates, Replicator, Support};
use crate::context::Context;
use crate::divide::{Division, Ranked, Subsets};
use crate::error::{Error, ErrorKind, Result};
use crate::join::{JoinOptions, Scan};
use crate::matrix::{DistanceMatrix, matrix_bytes};
use crate::memory::SparePages;
use crate::plan::Plan;
use crate::refine::{Criterion, Observations};
use crate::tree::Tree;

/// Kept pages stay allocated while the next replicate is drawn, which only small ones can afford. Both limits
/// are cautious guesses: a join's bytes, and how many times a replicate must fit in memory.
const MOST_BYTES_REUSED: u64 = 1 << 30;
const ROOM_FOR_REUSE: u64 = 16;

/// Settles the seed and opens the replicates' file, before the main tree is built from `matrix`.
pub fn prepare(
    wanted: BootstrapOptions,
    source: &dyn Source,
    matrix: &DistanceMatrix,
    plan: &Plan,
    ctx: &Context,
) -> Result<Bootstrap> {
    let print = wanted.file.as_ref().map(|_| fingerprint(source, matrix, plan)).unwrap_or_default();
    Ok(Bootstrap::prepare(&wanted, print, ctx)?.of_revision(plan.revision))
}

/// The matrix stands for the species map, the model and all else that went into it.
pub fn fingerprint(source: &dyn Source, matrix: &DistanceMatrix, plan: &Plan) -> Fingerprint {
    source.fingerprint().matrix(matrix).text(&plan.signature()).text(&source.signature())
}

/// Runs the replicates, and labels `tree` with their support. Divided work draws them from its `subsets`.
pub fn label(
    tree: &mut Tree,
    prepared: Bootstrap,
    subsets: Option<&dyn Subsets>,
    dataset: &mut Dataset<'_>,
    plan: &Plan,
    options: &TreeOptions,
    run: &mut Run,
) -> Result<()> {
    run.report.seed = prepared.seed();
    if run.report.criterion == Some(Criterion::Likelihood) {
        run.ctx.note("each replicate gets a likelihood search too; --criterion local is faster");
    }
    let counted = run.timed("bootstrap", |run| match subsets {
        Some(subsets) => count_divided(prepared, tree, subsets, plan, options, run),
        None => count(prepared, tree, &mut *dataset.source, plan, options, run),
    })?;
    counted.label(tree);
    let Support { replicates, fallen_apart, .. } = counted;
    run.report.bootstrap = Some(BootstrapReport { replicates, fallen_apart });
    let step = run.report.plan.iter_mut().find(|step| step.stage == planning::BOOTSTRAP_STAGE);
    if let Some((step, wanted)) = step.zip(options.bootstrap) {
        *step = planning::bootstrap_step(dataset, Some(replicates), run.report.seed, wanted);
    }
    Ok(())
}

fn count_divided(
    prepared: Bootstrap,
    tree: &Tree,
    subsets: &dyn Subsets,
    plan: &Plan,
    options: &TreeOptions,
    run: &Run,
) -> Result<Support> {
    let (leaves, engine) = (FxHashSet::from_iter(tree.leaf_names()), options.for_joining(run));
    let build = |drawn: Ranked, ctx: &Context| {
        let division = Division::new(&drawn, plan, &engine, ctx)?;
        let mut taxa = division.taxa();
        taxa.retain(|&taxon| leaves.contains(division.name(taxon)));
        let grown = (taxa.len() == leaves.len()).then(|| division.grow(&taxa, None)).transpose()?;
        let whole = grown.filter(|grown| grown.rest.is_empty()).map(|grown| grown.tree);
        whole.ok_or_else(|| Error::new(ErrorKind::Disconnected, "the replicate fell apart"))
    };
    let replicator = Replicator {
        build: &|batch, ctx| Ok(batch.into_iter().map(|drawn| build(drawn, ctx)).collect()),
        batch: 1,
        most_workers: None,
        bytes_each: plan.memory_needed(subsets.names().len()) + subsets.bytes(),
    };
    let ctx = run.ctx.beside(subsets.bytes(), 0, "the bootstrap")?;
    prepared.run(tree, |rng, ctx| subsets.resampled(rng, ctx).map(Ranked::new), &replicator, &ctx)
}

fn count(
    prepared: Bootstrap,
    tree: &Tree,
    source: &mut dyn Source,
    plan: &Plan,
    options: &TreeOptions,
    run: &mut Run,
) -> Result<Support> {
    let ctx = run.ctx.clone();
    let leaves: FxHashSet<&str> = tree.leaf_names().into_iter().collect();
    let is_part = options.input.components == Components::Largest && leaves.len() < run.report.taxa;
    let trimmed = |mut observed: Observations| {
        if is_part {
            let names = observed.estimate.matrix.names();
            let kept: Vec<usize> =
                (0..names.len()).filter(|&taxon| leaves.contains(names[taxon].as_str())).collect();
            observed.estimate = observed.estimate.select(&kept);
        }
        observed
    };
    let is_given = options.bootstrap == Some(Replicates::Given);
    let resampler = (!is_given).then(|| source.resampler(plan.distances, &ctx)).transpose()?;
    let drawing = resampler.as_ref().map_or(matrix_bytes(run.report.taxa), |resampler| resampler.bytes);
    let trimming = if is_part { 2 * matrix_bytes(leaves.len()) } else { 0 };
    let (building, drawing) = (plan.memory_needed(leaves.len()), drawing + trimming);
    let reuses = building <= MOST_BYTES_REUSED && building + drawing <= ctx.max_memory / ROOM_FOR_REUSE;
    let engine = JoinOptions { spare_pages: reuses.then(SparePages::default), ..options.for_joining(run) };
    let is_dense = plan.method.joining().is_some() && engine.scan == Scan::Dense;
    let batches = run.devices.share_out(leaves.len()).filter(|_| is_dense);
    let replicator = Replicator {
        build: &|batch, ctx| {
            Ok(plan.run_batch(batch, &engine, ctx)?.into_iter().map(|built| Ok(built?.tree)).collect())
        },
        batch: batches.map_or(1, |batches| batches.size),
        most_workers: batches.map(|batches| batches.at_once),
        bytes_each: if reuses { building + drawing } else { building.max(drawing) },
    };
    if let Some(resampler) = &resampler {
        return prepared.run(tree, |rng, ctx| (resampler.draw)(rng, ctx).map(trimmed), &replicator, &ctx);
    }
    drop(resampler);
    let later = std::iter::from_fn(|| source.next(plan.distances, run).transpose());
    prepared.run_given(tree, later.map(|given| Ok(trimmed(given?).estimate.matrix)), &replicator, &ctx)
}
